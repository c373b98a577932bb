"""Solve one cell, trying again if that may help, and record what came of it."""

import os
import shutil
import time
import traceback
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from shellcap.errors import ShellcapError, Skipped, SolverError, in_words
from shellcap.extraction.resistance import is_answered, resistance_of
from shellcap.model.eigenmodes import Imperfect, with_eigenmode
from shellcap.model.mode import ModeShape
from shellcap.solvers.job import Job, Solver
from shellcap.solvers.response import Response
from shellcap.solving.sprung import is_limited, limited, with_collapse
from shellcap.solving.tipping import with_tipping
from shellcap.store.deaths import WORKER_LOG
from shellcap.store.locks import LOCK
from shellcap.store.modes import read_modes
from shellcap.store.outcome import Status, judge
from shellcap.store.record import Record, cell_folder, read_record
from shellcap.store.soundness import MODES, RESULT, STAGED
from shellcap.study.cell import Cell

SMALLER_STEPS = 0.4
"""The factor on the steps of a second attempt, after a path that met no criterion."""
FIRST_ATTEMPT = "attempt-1"
NO_FOLDER = Path(os.devnull)
"""The folder of a job whose solver writes no files."""


def prepared(cell: Cell, study_folder: Path, revision: str) -> Imperfect:
    """A cell's problem, with the mode that it needs from the given revision of its LBA."""
    if not cell.needs:
        return with_source(cell, None)
    folder = cell_folder(study_folder, cell.needs)
    record = read_record(folder)
    solved = record and record.response and record.revision == revision
    if record and record.response and not solved:
        raise SolverError(f"its imperfection is a mode of {cell.needs}, whose rerun has no result")
    return with_source(cell, read_modes(folder, cell.problem.model) if solved else None)


def with_source(cell: Cell, modes: Sequence[ModeShape] | None) -> Imperfect:
    """A cell's problem, given the modes of the LBA that it needs, or None if that has no result."""
    if not (cell.needs and cell.problem.model.eigenmode):
        return Imperfect(cell.problem)
    if modes is None:
        raise SolverError(f"its imperfection is a mode of {cell.needs}, which has no result")
    return with_eigenmode(cell.problem, modes)


def job_for(ready: Imperfect, folder: Path) -> Job:
    """The job of a prepared cell."""
    analysis = ready.problem.analysis
    answered, resistance = partial(is_answered, analysis), partial(resistance_of, analysis)
    job = Job(ready.problem, folder, ready.mode, answered, resistance=resistance)
    return limited(job) if is_limited(job.problem) else job


def with_readings(response: Response, ready: Imperfect) -> Response:
    """A response that also says how its eigenmode was chosen and scaled, and what its solver leaves out."""
    response = with_tipping(ready.problem, response)
    return replace(response, readings={**response.readings, **dict(ready.readings)})


def solve_cell(
    cell: Cell, solver: Solver, folder: Path | None, ready: Imperfect, time_limit: float
) -> Record:
    """Solve a prepared cell. The built-in solver needs no folder."""
    if folder:
        clear(folder)
    record = _best_attempt(cell, solver, job_for(ready, folder or NO_FOLDER), time_limit)
    return replace(record, response=record.response and with_readings(record.response, ready))


def unsolved(cell: Cell, error: ShellcapError | OSError) -> Record:
    """The record of a cell that an error has kept from its solver."""
    return Record(None, 0.0, cell.revision, in_words(error), skipped=isinstance(error, Skipped))


def _best_attempt(cell: Cell, solver: Solver, job: Job, time_limit: float) -> Record:
    """A cell that crashes or hangs is tried once more; one with no critical point, in smaller steps.

    If the second attempt crashes, the path of the first is kept.
    """
    first = _attempt(cell, solver, job, time_limit)
    status = judge(cell, first).status
    if status is Status.DONE:
        return first
    if status is Status.UNRESOLVED:
        numerics = replace(job.problem.numerics, step_scale=SMALLER_STEPS * job.problem.numerics.step_scale)
        job = replace(job, problem=replace(job.problem, numerics=numerics))
    if job.folder != NO_FOLDER:
        _set_aside(job.folder)
    second = _attempt(cell, solver, job, 2 * time_limit)
    kept = first if first.response and not second.response else second
    return replace(kept, seconds=first.seconds + second.seconds, attempts=2)


def _set_aside(folder: Path) -> None:
    earlier = _solver_files(folder)
    (folder / FIRST_ATTEMPT).mkdir()
    for path in earlier:
        path.rename(folder / FIRST_ATTEMPT / path.name)


def clear(folder: Path) -> None:
    """Remove the files of earlier attempts. A result stays until a new one replaces it."""
    for path in _solver_files(folder):
        shutil.rmtree(path) if path.is_dir() and not path.is_symlink() else path.unlink()


def _solver_files(folder: Path) -> list[Path]:
    kept = (LOCK, RESULT, MODES, WORKER_LOG)
    return [path for path in folder.iterdir() if not (path.name in kept or path.match(STAGED))]


def _attempt(cell: Cell, solver: Solver, job: Job, time_limit: float) -> Record:
    started, response, failure = time.monotonic(), None, ""
    try:
        response = with_collapse(job.problem, solver.solve(replace(job, deadline=started + time_limit)))
    except (Skipped, OSError):
        raise
    except ShellcapError as error:
        failure = str(error)
    except Exception as error:
        failure = crashed(error, job.folder)
    seconds = time.monotonic() - started
    return Record(response, seconds, cell.revision, failure, origin=cell.origin, override=cell.override)


def crashed(error: Exception, folder: Path) -> str:
    """An error that nothing foresaw, in words. Its traceback is kept in the cell's folder."""
    kind = "it ran out of memory" if isinstance(error, MemoryError) else type(error).__name__
    failure = ": ".join(filter(None, [kind, str(error)]))
    if folder != NO_FOLDER:
        with suppress(OSError):
            (folder / "error.log").write_text("".join(traceback.format_exception(error)), encoding="utf-8")
            failure += " (see error.log)"
    return failure
