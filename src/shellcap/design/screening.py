"""A design check that stops as soon as it is sure to fail.

A check fails if any one of its trials lies under the design load, whatever the others give. So its cells are
taken one at a time, the likeliest to fail first. Only the check's own cells count as evidence.
"""

from collections.abc import Callable, Collection, Mapping, Sequence

from shellcap.design.search import DesignSearch
from shellcap.design.verdict import Finding, Verdict, verdict_of
from shellcap.model.analysis import Analysis
from shellcap.store.outcome import Outcome, judge
from shellcap.store.record import Record
from shellcap.study.cell import Cell

Settle = Callable[[Sequence[Cell]], Outcome]
_OF_A_TRIAL = ("load_case", "held_factor", "mode", "mode_name", "mode_loads", "sign", "amplitude_factor")


def screened(search: DesignSearch, settle: Settle, like: Cell | None) -> Verdict:
    """The verdict of a search, which is over unless it fails.

    It sees a cell only once it has asked for it, so what else is stored has no say in where it stops.

    Args:
        search: That of one design.
        settle: Gives the outcome of the first of some cells. It may solve the others beside it.
        like: The trial that failed an earlier design.
    """
    seen: dict[str, Outcome] = {}
    if like and like.needs and (failed := _by_a_first_mode(search, settle, like, seen)):
        return failed
    while (verdict := _so_far(search, seen)).finding is not Finding.FAILS and not search.settled:
        wanted = _in_turn(search, seen, like)
        seen[wanted[0].id] = settle(wanted)
    return verdict


def _so_far(search: DesignSearch, known: Mapping[str, Outcome]) -> Verdict:
    def outcome(cell: Cell) -> Outcome:
        return known.get(cell.id) or judge(cell, None)

    search.grow(outcome)
    return verdict_of(search, {name: outcome(cell) for name, cell in search.cells.items()})


def _by_a_first_mode(
    search: DesignSearch, settle: Settle, like: Cell, seen: dict[str, Outcome]
) -> Verdict | None:
    """The verdict, if one of the first modes that a search tries fails it. What is solved is added to `seen`.

    A search begins with the perfect shell and the welds. But its first modes follow from the linear analyses
    alone, so they can be found while those paths are taken to have no result.
    """
    _so_far(search, seen)
    paths = [cell for cell in search.cells.values() if cell.problem.analysis.nonlinear]
    if any(cell.needs for cell in paths):
        return None  # The study names modes, and those come first anyway.
    put_off = {cell.id: judge(cell, Record(None, 0.0, cell.revision, "it is put off")) for cell in paths}
    while True:
        _so_far(search, put_off | seen)
        wanted = _in_turn(search, put_off | seen, like)
        if not wanted or (wanted[0].problem.analysis.nonlinear and not wanted[0].needs):
            return None
        seen[wanted[0].id] = settle(wanted)
        if wanted[0].needs:
            verdict = _so_far(search, put_off | seen)
            return verdict if verdict.finding is Finding.FAILS else None


def _in_turn(search: DesignSearch, seen: Collection[str], like: Cell | None) -> list[Cell]:
    """The cells that it still wants, each replaced by the LBA that it needs until that is solved."""

    def turn(cell: Cell) -> tuple[int, ...]:
        analysis, given = cell.problem.analysis, cell.parameters
        unlike = sum(given.get(key) != like.parameters.get(key) for key in _OF_A_TRIAL) if like else 0
        return (
            not analysis.large_displacements,
            analysis is not Analysis.GMNIA,
            unlike,
            "amplitude_factor" in given,
        )

    wanted = sorted((cell for cell in search.cells.values() if cell.id not in seen), key=turn)
    ready = (search.cells[cell.needs] if cell.needs and cell.needs not in seen else cell for cell in wanted)
    return list({cell.id: cell for cell in ready}.values())
