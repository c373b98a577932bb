"""Decks that go out to be solved elsewhere, and the results that come back."""

from dataclasses import dataclass, field
from pathlib import Path

from shellcap.design.worst import is_sought
from shellcap.errors import SolverError
from shellcap.model.eigenmodes import Imperfect
from shellcap.solvers.job import Unsupported
from shellcap.solving.attempts import clear, job_for, prepared, solve_cell, unsolved, with_readings
from shellcap.solving.campaign import Campaign
from shellcap.solving.sprung import with_collapse
from shellcap.store.locks import locked
from shellcap.store.outcome import Status, is_solved
from shellcap.store.record import RESULT, Record, cell_folder, record_of, write_record
from shellcap.store.soundness import remove_obstacles
from shellcap.study.cell import Cell, digest

EXPORTED = ".exported"
"""Marks a folder whose deck has gone out. It holds the cell's revision at that time, and on a second line
the digest of its origin."""


@dataclass
class Decks:
    """What became of a request for decks."""

    written: list[Path] = field(default_factory=list)
    solved: int = 0
    waiting: int = 0
    """Cells whose imperfection is the mode of an LBA that has no result yet."""
    searching: bool = False
    """Whether a search will ask for more cells, once these have their results."""


def write_decks(campaign: Campaign) -> Decks:
    """Write `job.inp` for every cell that is not solved. Output that has come back is never overwritten."""
    adopt_results(campaign)
    decks = Decks()
    for cell in campaign.cells.values():
        campaign.cost(cell)
    _solve_aids(campaign)
    decks.searching = any(not search.settled for search in campaign.searches)
    for cell in (
        cell for cell in campaign.cells.values() if not is_sought(cell) and not _is_aid(campaign, cell)
    ):
        folder = cell_folder(campaign.folder, cell.id)
        if is_solved(cell, record_of(cell, campaign.folder)):
            decks.solved += 1
        elif ready := _prepared(campaign, cell):
            remove_obstacles(folder, EXPORTED)
            with locked(folder):
                if (folder / RESULT).exists() and not _is_exported(cell, folder):
                    clear(folder)
                try:
                    campaign.solver(cell.solver).write_deck(job_for(ready, folder))
                except Unsupported as error:
                    raise campaign.study.document.error((error.key,), str(error)) from None
                (folder / EXPORTED).write_text(f"{cell.revision}\n{digest(cell.origin)}")
            decks.written.append(folder / "job.inp")
        else:
            decks.waiting += 1
    return decks


def adopt_results(campaign: Campaign) -> int:
    """Store the results of finished jobs that lie in the folders of unsolved cells, and count them.

    The plan then grows by what its searches ask for next.
    """
    adopted = _adopted(campaign)
    if adopted:
        campaign.grow()
    return adopted


def _is_aid(campaign: Campaign, cell: Cell) -> bool:
    """Whether it is a linear analysis by which the built-in solver guides another. It has no deck."""
    return cell.solver == "builtin" != campaign.study.settings.solver and not cell.problem.analysis.nonlinear


def _solve_aids(campaign: Campaign) -> None:
    """They take seconds, and a search cannot choose its next decks without them."""
    while aids := [
        cell
        for cell in campaign.cells.values()
        if _is_aid(campaign, cell) and not _has_answer(campaign, cell)
    ]:
        for cell in aids:
            with locked(folder := cell_folder(campaign.folder, cell.id)):
                try:
                    solver, limit = campaign.solver("builtin"), campaign.time_limit(cell)
                    record = solve_cell(cell, solver, folder, Imperfect(cell.problem), limit)
                except SolverError as error:
                    record = unsolved(cell, error)
                write_record(folder, record)
        campaign.grow()


def _has_answer(campaign: Campaign, cell: Cell) -> bool:
    return campaign.outcome(campaign.plan.cells[cell.id]).status is not Status.PENDING


def _adopted(campaign: Campaign) -> int:
    adopted = 0
    for cell in sorted(campaign.cells.values(), key=lambda cell: cell.needs is not None):
        folder = cell_folder(campaign.folder, cell.id)
        if not (folder / "job.dat").is_file():
            continue
        fresh = not (cell.revision or (folder / RESULT).exists())
        if not (fresh or _is_exported(cell, folder)) or is_solved(cell, record_of(cell, campaign.folder)):
            continue
        with locked(folder, wait=False) as held:
            if held and (record := _recovered(campaign, cell, folder)):
                write_record(folder, record)
                adopted += 1
    return adopted


def _recovered(campaign: Campaign, cell: Cell, folder: Path) -> Record | None:
    if (ready := _prepared(campaign, cell)) is None:
        return None
    try:
        response = campaign.solver(cell.solver).recover(job_for(ready, folder))
    except SolverError as error:
        return unsolved(cell, error)
    except (OSError, ArithmeticError, LookupError, ValueError) as error:
        return unsolved(cell, SolverError(f"its output files are damaged ({type(error).__name__}: {error})"))
    if response is None:
        return None
    mark = _mark(folder)
    origin = cell.origin if mark is None or mark[1:] == [digest(cell.origin)] else None
    return Record(
        with_readings(with_collapse(ready.problem, response), ready), 0.0, cell.revision, origin=origin
    )


def _mark(folder: Path) -> list[str] | None:
    path = folder / EXPORTED
    return path.read_text(encoding="utf-8", errors="replace").split("\n") if path.is_file() else None


def _is_exported(cell: Cell, folder: Path) -> bool:
    return (mark := _mark(folder)) is not None and mark[0] == cell.revision


def _prepared(campaign: Campaign, cell: Cell) -> Imperfect | None:
    """None while the mode that a cell needs is missing."""
    if cell.needs and not record_of(campaign.cells[cell.needs], campaign.folder):
        return None
    try:
        return prepared(cell, campaign.folder, campaign.cells[cell.needs].revision if cell.needs else "")
    except SolverError:
        return None
