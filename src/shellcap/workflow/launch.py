"""Start the jobs of a planned run, and follow them. Snakemake schedules all but the smallest runs."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import IO

from shellcap.disk import check_space
from shellcap.errors import ShellcapError, in_words
from shellcap.processes import Process, can_fork, forked, guarded, has_process_groups, signal_group
from shellcap.resources import shipped
from shellcap.store.atomic import write_text
from shellcap.workflow.manifest import RETRIES, SUMMARY
from shellcap.workflow.profiles import Profile
from shellcap.workflow.progress import COMPILED, COMPILING, Finished, ProgressReader, Watcher
from shellcap.workflow.run import Run

LOG = "snakemake.log"
WARNING = "shellcap: warning: "
SNAKEMAKE = (
    "import gc; gc.disable(); from snakemake.cli import main; gc.freeze(); gc.set_threshold(50_000); "
    "gc.enable(); main()"
)
"""`python -m snakemake`, less the searches for garbage among its modules."""
SECONDS_TO_CANCEL = 120
"""How long Snakemake gets, after an interrupt, to finish a submission and cancel its cluster jobs."""
SECONDS_TO_STOP = 1
"""How long local jobs get."""
SMALL_RUN = 5.0
"""Core-seconds. Starting Snakemake and its interpreters would take longer than more cores could save."""
TICK = 0.25
"""Seconds between looks at the jobs' progress."""
NEEDS_POSIX = """\
a run needs Linux or macOS; on Windows, use WSL. Or, on Windows itself:
  with ABAQUS: `shellcap deck`, solve the decks, then `shellcap collect`;
  with any solver: `shellcap.solve(study)` in Python."""


@dataclass(frozen=True)
class Ended:
    """How a run ended."""

    summary: str
    sound: bool


def launch(run: Run, cores: int, profile: Profile, extra: Sequence[str], watch: Watcher) -> Ended:
    """Solve and collect. `watch` is called at every look, with the cells that have finished since."""
    if (run.batches or extra) and not has_process_groups():
        raise ShellcapError(NEEDS_POSIX)
    small = len(run.batches) == 1 or sum(batch.seconds for batch in run.batches) < SMALL_RUN
    small |= cores == 1 and bool(run.searches)
    with run.started():
        if extra or (run.batches and (profile.chosen or not small)):
            return _by_snakemake(run, cores, profile, extra, watch)
        if run.batches:
            _by_workers(run, [range(len(run.batches))], watch)
        from shellcap.workflow.collection import collect

        collected = collect(run.campaign.afresh() if run.batches else run.campaign)
    return Ended(collected.summary, collected.sound)


def side_by_side(run: Run, watch: Watcher) -> None:
    """Solve a few cells at once, each job in a process of its own, and collect nothing."""
    if not has_process_groups():
        raise ShellcapError(NEEDS_POSIX)
    run.check_solvers()
    if can_fork() and any(cell.solver == "builtin" for cell in run.cells):
        _load_builtin_solver(run, watch)
    with run.started():
        _by_workers(run, [[number] for number in range(len(run.batches))], watch)


def _load_builtin_solver(run: Run, watch: Watcher) -> None:
    """Forks inherit it. Loading it in each would take longer than a small cell does."""
    from shellcap.solvers.builtin.kernels.compiling import compiling_told

    with compiling_told(*(partial(watch, [Finished(news, "")]) for news in (COMPILING, COMPILED))):
        run.campaign.solver("builtin").check()


def _by_snakemake(run: Run, cores: int, profile: Profile, extra: Sequence[str], watch: Watcher) -> Ended:
    study_folder = run.campaign.folder.absolute()
    command = [sys.executable, "-c", SNAKEMAKE, "--snakefile", str(shipped("Snakefile"))]
    command += ["--directory", str(study_folder), "--profile", str(profile.folder), "--nolock"]
    command += ["--config", f"run={run.folder.relative_to(run.campaign.folder)}"]
    command += ["--jobs" if profile.queued else "--cores", str(cores), *extra]
    grace = SECONDS_TO_CANCEL if profile.queued else SECONDS_TO_STOP
    # A new file, so that a run that is still going cannot write into this one's log.
    (study_folder / LOG).unlink(missing_ok=True)
    with (study_folder / LOG).open("a+b") as log:
        with (
            _warnings_passed_on(study_folder / LOG) as pass_on,
            guarded(command, grace=grace, stdout=log, stderr=subprocess.STDOUT) as snakemake,
            _interruptible(snakemake, grace),
        ):
            _follow(snakemake, ProgressReader(run.folder), watch, pass_on)
        if not (run.folder / SUMMARY).is_file():
            error = _stopped_early(run, "Snakemake", snakemake.returncode, log)
            raise ShellcapError(f"{error} See {run.campaign.folder / LOG}.")
    return Ended((run.folder / SUMMARY).read_text(encoding="utf-8"), snakemake.returncode == 0)


def _by_workers(run: Run, shares: Sequence[Sequence[int]], watch: Watcher) -> None:
    """A process of its own does each share of the jobs, so that a cell that kills it is retried."""
    progress = ProgressReader(run.folder)
    # The heading takes a block of the disk, in which a worker can still say that the disk is full.
    write_text(run.folder / "worker.log", "Output of the worker:\n")
    with (run.folder / "worker.log").open("a+b") as log:
        for _ in range(1 + RETRIES * len(run.batches)):
            with ExitStack() as running:
                workers = [running.enter_context(_worker(run, share, log)) for share in shares]
                for worker in workers:
                    running.enter_context(_interruptible(worker, SECONDS_TO_STOP))
                # What the report needs is imported while the worker solves.
                import_module("shellcap.workflow.collection")
                if len(run.campaign.cells) > 1 and run.campaign.plan.curve_analyses:
                    import_module("matplotlib.figure")
                for worker in workers:
                    _follow(worker, progress, watch)
            if not (codes := [worker.returncode for worker in workers if worker.returncode]):
                return
        raise ShellcapError(_stopped_early(run, "the worker", codes[0], log))


def _worker(run: Run, jobs: Sequence[int], log: IO[bytes]) -> AbstractContextManager[Process]:
    words = ["solve", str(run.folder.absolute()), *map(str, jobs)]
    if can_fork():
        from shellcap.workflow.__main__ import main

        return forked(partial(main, *words), grace=SECONDS_TO_STOP, log=log)
    command = [sys.executable, "-m", "shellcap.workflow", *words]
    return guarded(command, grace=SECONDS_TO_STOP, cwd=run.campaign.folder, stdout=log, stderr=log)


def _follow(
    process: Process, progress: ProgressReader, watch: Watcher, also: Callable[[], None] = lambda: None
) -> None:
    while process.returncode is None:
        with suppress(subprocess.TimeoutExpired):
            process.wait(TICK)
        watch(progress.new())
        also()


@contextmanager
def _interruptible(process: Process, grace: int) -> Iterator[None]:
    """However this process is stopped, the other gets time to tidy up. More Ctrl-Cs do not shorten it."""
    try:
        yield
    except BaseException:
        signal_group(process.group, signal.SIGINT)
        deadline = time.monotonic() + grace
        while process.returncode is None and time.monotonic() < deadline:
            with suppress(subprocess.TimeoutExpired, KeyboardInterrupt):
                process.wait(TICK)
        raise


@contextmanager
def _warnings_passed_on(log: Path) -> Iterator[Callable[[], None]]:
    """Show the new ones at each call and at the end, such as that a job may never start."""
    with log.open("rb") as stream:

        def pass_on() -> None:
            whole, _, unfinished = stream.read().rpartition(b"\n")
            stream.seek(-len(unfinished), os.SEEK_CUR)
            for line in whole.decode(errors="replace").splitlines():
                if line.startswith(WARNING):
                    print(line, file=sys.stderr, flush=True)

        try:
            yield pass_on
        finally:
            pass_on()


def _stopped_early(run: Run, who: str, code: int, log: IO[bytes]) -> str:
    log.seek(0)
    cause = _why_unfinished(run, who, code, log.read().decode(errors="replace"))
    return f"the run stopped early: {cause}\nFinished cells are kept, and the same command resumes."


def _why_unfinished(run: Run, who: str, code: int, log: str) -> str:
    """A job's own words if there are any. A full disk may have swallowed them."""
    logs = [*(path.read_text(errors="replace") for path in run.folder.glob("batch-*.log")), log]
    lines = [line for text in logs for line in text.splitlines() if line.strip()]
    if own := [line for line in lines if line.startswith("shellcap: ") and not line.startswith(WARNING)]:
        return own[0].removeprefix("shellcap: ")
    try:
        check_space(run.campaign.folder)
    except OSError as error:
        return in_words(error)
    if code < 0:
        return f"{who} was killed by signal {-code}"
    if "Traceback (most recent call last):" in lines:
        lines = [line for line in lines if not line.startswith(("Traceback", " "))]
    return "\n".join([f"{who} said:", *lines[-8:]])
