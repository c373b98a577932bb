"""Follow an equilibrium path by arc length, up to its first critical point.

Every state is tested for stability, and only stable ones are stepped on from. `steps.py` sizes the steps so
that no kink or snap is jumped. The search ends with a stable state and an unstable one close together.
"""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Generic, Protocol

from shellcap.solvers.activity import doing
from shellcap.solvers.path.steps import (
    FALLING_REACH,
    FURTHEST_TREND,
    INSIDE,
    LONGEST_STEP,
    MOST_SHORTFALL,
    Plan,
    Reason,
    State,
    Station,
    approach,
    distance_to_buckling,
    limits,
    too_abrupt,
)
from shellcap.solvers.process import check_deadline
from shellcap.solvers.response import MOST_KINK_YIELD, WIDEST_KINK_MARGIN, EquilibriumPath, Point, Stop

MOST_ATTEMPTS = 200
"""A search is given up after so many steps, which is several times what a path needs."""
CUT = 0.4
"""A step that fails, or is too abrupt, is tried again at this share of its length."""
SHORTEST_STEP = 1e-4
"""A solver that passes snaps is given up only when it fails in so short a step."""
SNAP_STEP = 0.015
"""Where the displacement is prescribed, a failure on a level path counts as a snap in so short a step."""
PEAK_ATTEMPTS, PEAK_STEP, PEAK_BRACKET = 3, 0.35, 0.03
"""Past a kink the resistance is known. The peak is worth so many steps, so long, and to this share."""
FURTHER_ATTEMPTS = 16
"""So many are spent on the one path of a cell that is kept."""
COLLAPSED = 1 / 3
"""A yielded wall with less than this share of its first secant stiffness has no peak of any interest."""

_log = logging.getLogger(__name__)


class Stepper(Protocol[State]):
    """A solver that can step along a path."""

    @property
    def passes_snaps(self) -> bool:
        """Whether it can find equilibrium where the displacement turns back."""

    def step(self, start: Station[State] | None, arc: float) -> Station[State] | None:
        """Go an arc length further from a station. Return None if equilibrium is not found.

        From rest, where `start` is None, a length of one is the solver's own choice of a first step.
        """

    def arc_between(self, start: Station[State], other: Station[State]) -> float:
        """How far another station lies ahead of `start`, in the measure of a step from there."""


class Outcome(StrEnum):
    """What came of an attempt."""

    ACCEPTED = "accepted"
    TOO_ABRUPT = "too abrupt"
    PAST_CRITICAL = "past the critical point"
    NO_EQUILIBRIUM = "no equilibrium"


@dataclass(frozen=True)
class _Obstacle(Generic[State]):
    """The nearest place ahead at which an attempt has failed."""

    arc: float
    """From the last station."""
    beyond: Station[State] | None = None
    """The state there, if one was found. It lies past the critical point."""
    approached: bool = False
    """Whether a shorter step has succeeded since."""


class Tracer(Generic[State]):
    """Chooses the steps of one path. It logs each attempt, with its reason, at the level DEBUG.

    Args:
        stepper: The solver.
        plan: How to follow the path.
        answered: Says whether a path so far fixes the resistance, as it does past a kink or on a plateau.
        deadline: The `time.monotonic()` at which to give up with an error.
    """

    def __init__(
        self,
        stepper: Stepper[State],
        plan: Plan,
        answered: Callable[[EquilibriumPath], bool],
        deadline: float = math.inf,
    ) -> None:
        self._stepper, self._plan, self._answered, self._deadline = stepper, plan, answered, deadline
        self._obstacle: _Obstacle[State] | None = None
        self._closing: list[Point] = []
        self.stations: list[Station[State]] = []
        """The accepted states."""
        self.critical_state: State | None = None
        """The last stable state when the resistance became known."""

    @property
    def path(self) -> EquilibriumPath:
        """The stable points, and the one that closes the bracket if there is one."""
        return EquilibriumPath.through([station.point for station in self.stations] + self._closing)

    def run(self) -> Stop:
        """Trace the whole path and say why it ended."""
        stop = self.search()
        self.climb(stop)
        return stop

    def search(self, until: float = math.inf) -> Stop:
        """Step on until the critical point is bracketed, the path is answered, or its load is `until`."""
        stop = self._search(until) if self.stations or self._start() else Stop.NO_CONVERGENCE
        self.critical_state = self.stations[-1].state if self.stations else None
        return stop

    def go_back(self, index: int) -> None:
        """Learn that a station is unstable after all. The next search goes on from the one before it."""
        beyond, self.stations = self.stations[index], self.stations[:index]
        beyond = replace(beyond, point=replace(beyond.point, stable=0.0, margin=math.nan))
        self._obstacle, self._closing = None, []
        if self.stations and (arc := self._stepper.arc_between(self.stations[-1], beyond)) > 0:
            self._obstacle = _Obstacle(arc, beyond)

    def climb(self, stop: Stop) -> None:
        """After a search that a kink has ended, show in a few long steps how the load goes on rising."""
        if stop is not Stop.FINISHED or self._closing or not self._plan.stability:
            return
        rough = replace(self._plan, bracket=PEAK_BRACKET)
        for _ in range(PEAK_ATTEMPTS):
            last = self.stations[-1]
            if last.extent > 1 or self._collapsed():
                return
            closing = approach(last, distance_to_buckling(self.stations), MOST_SHORTFALL, rough)
            outcome, found = self._attempt(min(closing, PEAK_STEP), Reason.PEAK)
            if found is None or outcome is Outcome.PAST_CRITICAL:
                return
            self.stations.append(found)

    def to_peak(self) -> EquilibriumPath:
        """The path, taken on from a search until its peak is roughly bracketed or its steps are used up."""
        rough, longest = replace(self._plan, bracket=PEAK_BRACKET), PEAK_STEP
        for _ in range(0 if self._closing else FURTHER_ATTEMPTS):
            last = self.stations[-1]
            if last.extent > 1 or self._collapsed() or longest < PEAK_BRACKET:
                break
            arc = min(approach(last, distance_to_buckling(self.stations), MOST_SHORTFALL, rough), longest)
            outcome, found = self._attempt(arc, Reason.PEAK)
            if found is None or outcome is Outcome.PAST_CRITICAL:
                longest = CUT * arc
            else:
                self.stations.append(found)
                longest = min(longest / CUT**0.5, PEAK_STEP)
        return self.path

    def _attempt(self, arc: float, reason: str) -> tuple[Outcome, Station[State] | None]:
        check_deadline(self._deadline)
        last = self.stations[-1] if self.stations else None
        with doing(f"step {len(self.stations) + 1} from a load of {last.point.load if last else 0:.4g}"):
            found, outcome = self._stepper.step(last, arc), Outcome.ACCEPTED
        if found is None:
            outcome = Outcome.NO_EQUILIBRIUM
        elif self._plan.stability:
            if found.point.stable == 0 or found.point.load < (last.point.load if last else 0.0):
                outcome = Outcome.PAST_CRITICAL
            elif too_abrupt([*self.stations, found], arc):
                outcome = Outcome.TOO_ABRUPT
        _log.debug("step %.3g (%s): %s, %s", arc, reason, outcome, found and found.point)
        return outcome, found

    def _start(self) -> bool:
        """Take the first step, and say whether that succeeded."""
        arc = min(1.0, self._plan.step_scale)
        while arc > SHORTEST_STEP:
            outcome, found = self._attempt(arc, "the first")
            if found and outcome is Outcome.ACCEPTED:
                self.stations.append(found)
                return True
            arc *= CUT
        return False

    def _search(self, until: float) -> Stop:
        for _ in range(MOST_ATTEMPTS):
            last, obstacle = self.stations[-1], self._obstacle
            if obstacle and obstacle.beyond and self._brackets(obstacle.arc, obstacle.beyond.point):
                self._closing = [obstacle.beyond.point]
                return Stop.FINISHED
            if last.point.load >= until or self._answered(self.path):
                return Stop.FINISHED
            if last.extent > 1:
                break
            allowed = limits(self.stations, self._plan)
            if obstacle:
                allowed[Reason.OBSTACLE] = self._towards(obstacle)
            reason = min(allowed, key=allowed.__getitem__)
            arc = allowed[reason]
            outcome, found = self._attempt(arc, reason)
            while outcome is Outcome.TOO_ABRUPT:
                arc *= CUT
                outcome, found = self._attempt(arc, Reason.SOFTENING)
            if found is None:
                if arc <= self._shortest():
                    return Stop.NO_CONVERGENCE
                self._obstacle = _Obstacle(arc)
            elif outcome is Outcome.PAST_CRITICAL:
                if arc <= SHORTEST_STEP and not self._brackets(arc, found.point):
                    return Stop.NO_CONVERGENCE
                self._obstacle = _Obstacle(arc, found)
            else:
                self.stations.append(found)
                self._obstacle = obstacle and self._still_ahead(obstacle, arc)
        return Stop.STEP_LIMIT

    def _bracket_arc(self) -> float:
        """The arc within which a path that does not stiffen cannot rise by more than the bracket."""
        last = self.stations[-1]
        return min(last.arc_for(self._plan.bracket * last.point.load), LONGEST_STEP)

    def _brackets(self, arc: float, beyond: Point) -> bool:
        """Whether a state past the critical point, an arc ahead, is near enough to end the search."""
        highest = (1 + self._plan.bracket) * self.stations[-1].point.load
        reach = FALLING_REACH if beyond.stiffness < 0 else 1.0
        return arc <= reach * self._bracket_arc() and beyond.load <= highest

    def _shortest(self) -> float:
        """The step in which a failure to find equilibrium ends the path."""
        return SHORTEST_STEP if self._stepper.passes_snaps else min(self._bracket_arc(), SNAP_STEP)

    def _towards(self, obstacle: _Obstacle[State]) -> float:
        """Halve the way to an obstacle, unless the margin shows that the critical point is nearer."""
        if obstacle.beyond is None:
            # Halving never arrives, so the last short stretch is taken whole.
            close = min(self._bracket_arc(), SNAP_STEP) if obstacle.approached else self._shortest()
            return min(obstacle.arc, max(obstacle.arc / 2, close))
        across = INSIDE * self._bracket_arc()
        if obstacle.arc <= across:
            return obstacle.arc / 2
        if distance_to_buckling(self.stations) < obstacle.arc:
            return max(obstacle.arc - across, obstacle.arc / 2)
        return obstacle.arc / 2

    def _still_ahead(self, obstacle: _Obstacle[State], arc: float) -> _Obstacle[State] | None:
        """An obstacle as seen after a step of length `arc`, or None if it has proved to be none."""
        last = self.stations[-1]
        if obstacle.beyond:
            room = self._stepper.arc_between(last, obstacle.beyond)
            # A near state closes the bracket only if its load and the margin agree. Else it may lie on the
            # way back from a snap further on, or have been reached by other plastic strains.
            reach = FALLING_REACH * self._bracket_arc()
            level = abs(obstacle.beyond.point.load / last.point.load - 1) <= self._plan.bracket
            real = room > reach or (level and distance_to_buckling(self.stations) < FURTHEST_TREND * reach)
        else:
            # Far from buckling, the failed step was just too long.
            room = (obstacle.arc - arc) * last.behind / arc
            sudden = last.point.yielded > 0 and not self._stepper.passes_snaps
            wide = self._stepper.passes_snaps and last.point.margin > WIDEST_KINK_MARGIN
            near = sudden or (distance_to_buckling(self.stations) < FURTHEST_TREND * room and not wide)
            real = self._plan.stability and near
        return replace(obstacle, arc=room, approached=True) if real and room > 0 else None

    def _collapsed(self) -> bool:
        first, last = self.stations[0].point, self.stations[-1].point
        soft = last.load * first.displacement < COLLAPSED * first.load * last.displacement
        return soft and last.yielded > MOST_KINK_YIELD
