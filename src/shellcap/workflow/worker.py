"""One job of a run: solve a batch of cells, one after another."""

from collections import deque
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from pydantic import ValidationError

from shellcap.errors import InputError, ShellcapError
from shellcap.model.analysis import Analysis
from shellcap.solvers.registry import solver_named
from shellcap.solving.attempts import clear, crashed, prepared, solve_cell, unsolved
from shellcap.solving.reuse import reused
from shellcap.store.atomic import writing
from shellcap.store.deaths import WORKER_LOG, deaths, last_words_kept
from shellcap.store.locks import locked
from shellcap.store.modes import read_modes
from shellcap.store.outcome import Status, judge
from shellcap.store.overrides import requested_revision
from shellcap.store.record import Record, cell_folder, record_of, write_record
from shellcap.store.soundness import place_modes, remove_obstacles
from shellcap.study.cell import Cell
from shellcap.workflow.leftovers import remove_scratch
from shellcap.workflow.orders import (
    ORDER,
    Task,
    campaign_of_run,
    order_file,
    progress_file,
    result_stamp,
    running_file,
    starts_file,
    task_for,
)
from shellcap.workflow.progress import COMPILED, COMPILING, label, progress_line
from shellcap.workflow.running import stages_noted

if TYPE_CHECKING:
    from shellcap.solving.campaign import Campaign

MOST_DEATHS = 2
"""A cell that has killed its job this often is recorded as failed, so that the rest of the batch can run."""


class Worker:
    """Solves the cells of one order that no one else has solved."""

    def __init__(self, run: Path, batch: str) -> None:
        self._garbled = ShellcapError(
            f"{order_file(run, batch)}: differs from the study; start the run again"
        )
        try:
            self._order = ORDER.validate_json(order_file(run, batch).read_bytes())
        except ValidationError as error:
            raise self._garbled from error
        self._run, self._study_folder = run, run.absolute().parents[1]
        self._progress, self._starts = progress_file(run, batch), starts_file(run, batch)
        self._running = running_file(run, batch)
        names = {task.cell.solver for task in self._order.tasks}
        self._solvers = {name: solver_named(name, self._order.installation) for name in names}
        self._started, self._finished = _cells_in(self._starts), set(_cells_in(self._progress))

    def work(self) -> None:
        """Cells that have killed this job go last, and after them those that another run is solving."""
        self._check_order()
        tasks = [task for task in self._order.tasks if task.cell.id not in self._finished]
        tasks.sort(key=lambda task: self._started.count(task.cell.id))
        for task in [task for task in tasks if not self._settle(task, wait=False)]:
            self._settle(task, wait=True)
        if self._order.curves:
            self._follow_curves()
        if self._order.seeker is not None:
            self._follow_searches(self._order.seeker)

    def _check_order(self) -> None:
        """A problem must have come through the order's file unchanged, or its id would name another."""
        if not self._order.tasks:
            return
        fingerprint = cache(self._solvers[self._order.tasks[0].cell.solver].fingerprint)
        for analysis, planned in self._order.fingerprints.items():
            if fingerprint(Analysis(analysis)) != planned:
                raise InputError("a template has changed since this run began; start the run again")
        cells = (each.cell for task in self._order.tasks for each in (task, task.twin) if each)
        if not all(cell.is_as_planned(fingerprint(cell.problem.analysis)) for cell in cells):
            raise self._garbled

    def _follow_curves(self) -> None:
        """Solve what the curves ask for, until they ask for no more."""
        campaign = campaign_of_run(self._run, grow=False)
        for curve in (campaign.curves[number] for number in self._order.curves):
            while not curve.grow(campaign.latest):
                wanted = [each for cell in curve.cells.values() for each in campaign.wanted_for(cell)]
                if not self._advance(campaign, wanted, wait=True):
                    break  # A later rerun has taken them over.

    def _follow_searches(self, first: int) -> None:
        """Solve whatever a search asks for. Wait for another job's cell only if nothing else is left."""
        campaign = campaign_of_run(self._run, grow=False)
        left = deque(campaign.searches)
        left.rotate(-first)
        idle = 0
        while left:
            if left[0].grow(campaign.latest):
                left.popleft()
            elif self._advance(campaign, list(left[0].cells.values()), wait=idle >= len(left)):
                idle = 0
            elif idle >= len(left):
                left.popleft()  # A later rerun has taken its cells over.
            else:
                idle += 1
                left.rotate(-1)

    def _advance(self, campaign: "Campaign", wanted: list[Cell], *, wait: bool) -> bool:
        """Settle some pending cells, or if it is to `wait`, one. Return whether any is settled."""

        def is_pending(cell: Cell) -> bool:
            return campaign.outcome(cell).status is Status.PENDING

        self._order.needed_revisions.update({cell.id: campaign.revised(cell).revision for cell in wanted})
        pending = list(filter(is_pending, wanted))
        for cell in pending:
            if is_pending(cell) and not (cell.needs and is_pending(campaign.plan.cells[cell.needs])):
                self._solvers[cell.solver] = campaign.solver(cell.solver)
                self._settle(task_for(campaign, campaign.revised(cell), 0), wait=wait)
                if wait and not is_pending(cell):
                    break
        return not (pending and all(map(is_pending, pending)))

    def _settle(self, task: Task, *, wait: bool) -> bool:
        cell = task.cell
        if task.twin and not self._answer(task.twin) and not self._settle(task.twin, wait=wait):
            return False
        folder = cell_folder(self._study_folder, cell.id)
        remove_obstacles(folder)
        with locked(folder, wait=wait) as held:
            if not held:
                return False
            if requested_revision(self._study_folder, cell) != cell.revision:
                _note(self._progress, f"{cell.id} {label(cell, self._order.names)}  left to a later rerun")
                return True
            place_modes(folder)
            stored = self._answer(task)
            record = stored or self._attempt(task, folder)
        if self._order.seeker is not None and stored:
            return True  # The job that solved it has said so.
        line = progress_line(judge(cell, record), self._order.names)
        try:
            _note(self._progress, f"{cell.id} {line}")
        except ShellcapError as error:
            raise ShellcapError(f"{error}, after {line}") from error
        print(line, flush=True)
        return True

    def _answer(self, task: Task) -> Record | None:
        """The stored record, if it settles a task. A failure does if it came after the run was planned."""
        record = record_of(task.cell, self._study_folder)
        if not (record and record.revision == task.cell.revision):
            return None
        fresh = result_stamp(cell_folder(self._study_folder, task.cell.id)) != task.stamp
        return record if record.response or fresh else None

    def _attempt(self, task: Task, folder: Path) -> Record:
        """Solve a cell, and store its result or else the cause."""
        cell = task.cell
        if len(causes := deaths(folder, self._run.name)) >= MOST_DEATHS:
            failure = f"its job was killed twice: {causes[-1]} (see {WORKER_LOG})"
            record = Record(None, 0.0, cell.revision, failure)
        else:
            _note(self._starts, cell.id)
            try:
                with last_words_kept(folder, self._run.name):
                    record = self._from_twin(task, folder) or self._solve(task, folder)
                    return self._stored(task, folder, record)
            except (ShellcapError, OSError) as error:
                if isinstance(error, OSError):
                    error.filename = error.filename or str(folder)
                record = unsolved(cell, error)
            except Exception as error:
                record = Record(None, 0.0, cell.revision, crashed(error, folder))
        if not self._order.installation.keep_scratch:
            remove_scratch(folder)
        return self._stored(task, folder, record)

    def _stored(self, task: Task, folder: Path, record: Record) -> Record:
        """A failure gives way to a result that another run has stored, on a disk with no locks."""
        if not record.response and (found := self._answer(task)) and found.response:
            return found
        write_record(folder, record)
        return record

    def _from_twin(self, task: Task, folder: Path) -> Record | None:
        if not task.twin:
            return None
        twin = task.twin.cell
        source = cell_folder(self._study_folder, twin.id)
        solved = record_of(twin, self._study_folder)
        record = reused(
            task.cell,
            twin,
            solved,
            lambda: read_modes(source, twin.problem.model),
            partial(self._solve, task, folder),
        )
        if record:
            clear(folder)
        return record

    def _check_solver(self, name: str) -> None:
        """The built-in one may compile, which is no part of a cell's time or of the run's pace."""
        if name != "builtin":
            self._solvers[name].check()
            return
        from shellcap.solvers.builtin.kernels.compiling import compiling_told

        with compiling_told(
            partial(_note, self._progress, COMPILING), partial(_note, self._progress, COMPILED)
        ):
            self._solvers[name].check()

    def _solve(self, task: Task, folder: Path) -> Record:
        cell = task.cell
        self._check_solver(cell.solver)
        ready = prepared(cell, self._study_folder, self._order.needed_revisions.get(cell.needs or "", ""))
        with stages_noted(self._running, cell.id, label(cell, self._order.names)):
            return solve_cell(cell, self._solvers[cell.solver], folder, ready, task.time_limit)


def _note(path: Path, line: str) -> None:
    with writing(path), path.open("a", encoding="utf-8") as stream:
        print(line, file=stream)


def _cells_in(notes: Path) -> list[str]:
    lines = notes.read_text(encoding="utf-8", errors="replace").splitlines() if notes.exists() else []
    return [line.partition(" ")[0] for line in lines]
