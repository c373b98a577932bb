"""A design check that stops as soon as it is sure to fail.

A check fails if any one of its trials lies under the design load, whatever the others give. So its cells are
taken one at a time, the likeliest to fail first. Only the check's own cells count as evidence.
"""

from collections.abc import Callable, Collection, Sequence

from shellcap.design.search import DesignSearch
from shellcap.design.verdict import Finding, Verdict, verdict_of
from shellcap.model.analysis import Analysis
from shellcap.store.outcome import Outcome, judge
from shellcap.study.cell import Cell

_OF_A_TRIAL = ("load_case", "held_factor", "mode", "mode_name", "mode_loads", "sign", "amplitude_factor")


def screened(search: DesignSearch, settle: Callable[[Sequence[Cell]], Outcome], like: Cell | None) -> Verdict:
    """The verdict of a search, which is over unless it fails.

    It sees a cell only once it has asked for it, so what else is stored has no say in where it stops.

    Args:
        search: That of one design.
        settle: Gives the outcome of the first of some cells. It may solve the others beside it.
        like: The trial that failed an earlier design.
    """
    seen: dict[str, Outcome] = {}

    def outcome(cell: Cell) -> Outcome:
        return seen.get(cell.id) or judge(cell, None)

    while True:
        search.grow(outcome)
        verdict = verdict_of(search, {name: outcome(cell) for name, cell in search.cells.items()})
        if search.settled or verdict.finding is Finding.FAILS:
            return verdict
        wanted = _in_turn(search, seen, like)
        seen[wanted[0].id] = settle(wanted)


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
