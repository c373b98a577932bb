"""The trials of a search. Each is an ordinary cell, and a search knows nothing but their outcomes.

The same outcomes always lead to the same cells. So a search keeps no state: it is replayed from its start,
and stops at the first round that still has a cell to solve.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from shellcap.design.deformation import Limits
from shellcap.extraction.resistance import first_past
from shellcap.solvers.response import MOST_THINNING, Stop
from shellcap.store.outcome import Outcome, Status
from shellcap.study.cell import Cell
from shellcap.study.plan import Plan

UNFINISHED = 0.9
"""A path that met no criterion has no estimate of its error. This share of its last stable load counts."""
UNDER_HELD_LOADS = "constant_loads"
"""The criterion of a shell that fails before any scaled load is applied. Its resistance is zero."""


class Waiting(Exception):
    """The next choice needs a result that is not there yet."""


@dataclass(frozen=True)
class Trial:
    """A cell as a search judges it."""

    outcome: Outcome
    value: float | None
    """Its resistance, or the load at a limit of deformation if that is lower."""
    criterion: str
    floor: float
    """The least that its resistance may truly be. It is `value`, unless the result is in doubt."""

    @classmethod
    def of(cls, outcome: Outcome, limits: Limits) -> "Trial":
        """Apply the limits of deformation to a cell's stored path."""
        response, value, criterion = (
            outcome.response,
            outcome.resistance.value,
            str(outcome.resistance.criterion),
        )
        if response is None or outcome.status is Status.FAILED:
            return cls(outcome, None, criterion, 0.0)
        if response.stop is Stop.CONSTANT_LOADS:
            return cls(outcome, 0.0, UNDER_HELD_LOADS, 0.0)
        if (limit := limits.reached(response.path)) and (value is None or limit[0] < value):
            value, criterion = limit
        if response.doubts or (outcome.outdated and (outcome.doubt or outcome.status is not Status.DONE)):
            return cls(outcome, value, criterion, 0.0)
        if value is None:
            stable = response.path.load[: first_past(response.path)]
            return cls(outcome, None, criterion, UNFINISHED * float(stable.max(initial=0.0)))
        if not outcome.doubt:
            return cls(outcome, value, criterion, value)
        thinning = float(response.readings.get("thinning", 0.0))
        error = (response.discretisation_error or 0.0) + thinning * (thinning > MOST_THINNING)
        faint = outcome.resistance.faint_kink
        floor = max(1 - error, 0.0) * min(value, faint or value)
        return cls(outcome, value, criterion, floor if error or faint else 0.0)

    @property
    def sure(self) -> bool:
        """Whether it has a resistance that is in no doubt."""
        return self.value == self.floor

    @property
    def amplitude(self) -> float | None:
        """The largest deviation that its imperfection was given, in mm. None until a gauge has scaled it."""
        model, response = self.outcome.cell.problem.model, self.outcome.response
        if mode := model.eigenmode:
            calibrated = response.readings.get("delta_m") if response else None
            if mode.quality_class and calibrated is None:
                return None
            return abs(mode.amplitude) * float(calibrated or 1.0)
        depths = [abs(weld.amplitude) for weld in model.welds]
        around = np.linspace(0.0, 2 * np.pi, 721)
        depths += [float(np.abs(each.deviation(np.array(each.s), around)).max()) for each in model.measured]
        return max(depths, default=0.0)


class Search:
    """What every search shares: the cells that it has asked for, and its replay."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.cells: dict[str, Cell] = {}
        """Those that it has asked for, each after any that it needs."""
        self.settled = False

    def grow(self, outcome: Callable[[Cell], Outcome]) -> bool:
        """Add cells to the plan as far as the results allow. Return whether the search is over."""
        self._outcome, self.cells, self.settled = outcome, {}, False
        try:
            self._replay()
        except Waiting:
            return False
        self.settled = True
        return True

    def _replay(self) -> None:
        raise NotImplementedError

    def asked(self, cells: Iterable[Cell]) -> list[Outcome]:
        """The outcomes of some cells that can be solved side by side, pending or not."""
        wanted = list(cells)
        for cell in wanted:
            if cell.needs:
                self.cells.setdefault(cell.needs, self.plan.cells[cell.needs])
            self.cells.setdefault(cell.id, cell)
        return [self._outcome(cell) for cell in wanted]

    def solved(self, cells: Iterable[Cell]) -> list[Outcome]:
        """The same, or `Waiting` while one is pending."""
        found = self.asked(cells)
        if any(outcome.status is Status.PENDING for outcome in found):
            raise Waiting
        return found
