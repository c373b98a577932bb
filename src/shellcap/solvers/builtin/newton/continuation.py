"""Take a path through its critical points, by arc length. Nothing here has any part in a resistance.

The load turns where the number of negative pivots changes by one. Where that number changes and the load does
not turn, the step has crossed a bifurcation, or has jumped to a neighbouring path. Shorter steps tell which.

A stable path that meets a bifurcation leaves along the mode: the first step prescribes the mode's amplitude
and finds the load. Of the two senses, that with the lower load is taken. A path that is unstable already
keeps to its branch.

That branch may end, where its buckle vanishes on a path of more symmetry: the load then turns with no change
of the pivots. Beyond lies only its own mirror image, so it goes on along that other path.
"""

import logging
import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from shellcap.arrays import Floats
from shellcap.solvers.activity import doing
from shellcap.solvers.builtin.newton.bordered import Bordered, Buckling, Metric, equilibrium
from shellcap.solvers.builtin.newton.protocol import State
from shellcap.solvers.builtin.newton.stepper import loading_state
from shellcap.solvers.path.lanczos import buckling_margin
from shellcap.solvers.process import check_deadline
from shellcap.solvers.response import PRECISION, Point

LONGEST_ARC, SHORTEST_ARC = 0.15, 1e-5
"""A path is given up where not even the shortest step finds equilibrium."""
FEWEST_STEPS = 40
"""Past the resistance, no step covers more of the whole displacement than one of so many."""
AIMED_TURN, MOST_TURN = 0.15, 0.35
"""The radians by which the path should turn in a step, and those at which the step is taken again."""
CORNER, YIELDING_CORNER = 2e-4, 4e-3
"""So short a step may turn by any angle. A path has true corners where fibres start to yield or to unload."""
CLOSE = 0.01
"""The arc within which a change of the pivots is located."""
BRANCH_ARCS, LONGEST_SWITCH = (0.02, 0.005, 0.06, 0.001), 0.2
"""The amplitudes of a mode that are tried in turn, as arcs; and how long the step may then turn out."""
LEAST_BENDING = 0.1
"""The least bending strain b, over the largest strain at the resistance. A membrane state has none."""

_log = logging.getLogger(__name__)


class Impasse(Exception):
    """A path cannot go on. The message says why."""


@dataclass(frozen=True)
class Aim:
    """Where a path is to go, and the size of its steps."""

    to_displacement: float
    load: float
    displacement: float
    strain: float
    """These three are the values at the resistance."""
    step_scale: float = 1.0
    deadline: float = math.inf
    sense: float = 1.0
    """Where a branch ends on another path, 1 takes that the way in which the wall bends further."""


@dataclass(frozen=True, eq=False)
class Waypoint:
    """A state of equilibrium, with what the next step needs."""

    state: State
    point: Point
    chord: Floats
    """The change of the unknowns and the load in the step that led here."""
    slope: Floats
    """The way onwards."""
    negatives: int
    """In the path's own symmetry class."""
    failing: Hashable | None = None
    """Another class that is unstable."""
    gauge: Floats | None = None

    @property
    def stable(self) -> bool:
        """In every class."""
        return not self.negatives and self.failing is None

    @property
    def rising(self) -> bool:
        """Whether the load grows onwards."""
        return bool(self.slope[-1] > 0)


@dataclass(frozen=True)
class Fork:
    """A bifurcation at which a stable path has lost its stability."""

    before: Waypoint
    """The last stable state."""
    key: Hashable | None
    """The symmetry class of its mode, or None for the path's own."""
    taken: bool
    """Whether the path has gone onto the buckled branch. It cannot if that is of another class."""


@dataclass(frozen=True)
class Merger:
    """The end of a buckled branch."""

    load: float


def _yielding(*ends: Waypoint) -> bool:
    return any(end.state.section.flow is not None for end in ends)


def _rejoins(last: Waypoint, found: Waypoint) -> bool:
    return last.rising != found.rising and last.negatives == found.negatives and not _yielding(last, found)


class Continuation:
    """The path of a structure from its `origin`, where the scaled loads are zero.

    Up to the displacement `vouched`, or until it has taken `forks` bifurcations if that is not zero, an
    earlier path has shown that no other symmetry class fails first. They are not tested again there.
    """

    def __init__(self, structure: Buckling, origin: State, aim: Aim, vouched: float, forks: int = 0) -> None:
        self._structure, self._aim, self._vouched, self._due = structure, aim, vouched, forks
        self._origin, self._zero, self._taken = origin, float(structure.control @ origin.unknowns), 0
        slope = Bordered(structure.tangent(origin), origin, None).direction
        work = abs(origin.unit_load @ slope[:-1]) * aim.load**2
        bending = aim.load * math.sqrt(slope[:-1] @ structure.bending(slope[:-1]))
        strain = max(bending, LEAST_BENDING * aim.strain)
        self._metric = Metric(structure, aim.load, aim.displacement, strain, work)
        self._last = Waypoint(origin, Point(0.0, 0.0), 0 * slope, slope, 0)
        self._arc, self._ahead = LONGEST_ARC * aim.step_scale, 0.0
        """The next step, and the arc within which the pivots are known to change."""

    def __iter__(self) -> Iterator[Waypoint | Fork | Merger]:
        """Each state and each bifurcation in turn, up to the aim. Raises `Impasse` if it cannot go on."""
        while self._last.point.displacement < self._aim.to_displacement:
            last, found = self._last, self._next()
            if last.stable and not found.stable and found.rising == last.rising:
                branch = self._branch() if found.negatives else None
                yield Fork(last, None if found.negatives else found.failing, branch is not None)
                if branch:
                    found, self._arc = branch, self._metric.length(branch.chord)
            elif self._taken and _rejoins(last, found) and (main := self._main_path(found)):
                yield Merger(found.point.load)
                found, self._arc = main, self._metric.length(main.chord)
            if found.point.displacement > self._aim.to_displacement:
                found = self._landed(found) or found
            self._accept(found)
            yield found

    def _accept(self, found: Waypoint) -> None:
        self._last, metric, moved = found, self._metric, found.state.unknowns - self._origin.unknowns
        self._metric = replace(
            metric,
            load=max(metric.load, abs(found.point.load)),
            displacement=max(metric.displacement, abs(found.point.displacement)),
            strain=max(metric.strain, math.sqrt(moved @ self._structure.bending(moved))),
            work=max(metric.work, abs(found.point.load * float(found.state.unit_load @ moved))),
        )

    def _next(self) -> Waypoint:
        """The next state, in as long a step as the path allows."""
        last, metric, scale = self._last, self._metric, self._aim.step_scale
        slope = last.slope / metric.length(last.slope)
        speed, rise = (
            abs(float(rate)) + 1e-300 for rate in (self._structure.control @ slope[:-1], slope[-1])
        )
        close = min(CLOSE, PRECISION * metric.load / rise) if last.stable else CLOSE
        known = 0.0 if self._taken or not last.stable else self._aim.displacement - last.point.displacement
        furthest = max(scale * self._aim.to_displacement / FEWEST_STEPS, known)
        arc = min(self._arc, scale * LONGEST_ARC, furthest / speed)
        while arc >= SHORTEST_ARC:
            if self._ahead > 0:
                arc = min(arc, max(self._ahead / 2, close))
            found = self._step(slope, arc)
            _log.debug("arc %.3g: %s", arc, found and (found.point, found.negatives, found.failing))
            if found is None:
                arc /= 3
                continue
            turn = max(metric.angle(slope, found.chord), metric.angle(slope, found.slope))
            yielding = _yielding(last, found)
            corner = YIELDING_CORNER if yielding else CORNER
            odd = (found.negatives - last.negatives) % 2 == 1
            crossed = not yielding and odd != (found.rising != last.rising)
            if (turn > MOST_TURN and arc > corner) or metric.length(found.chord) > max(2 * arc, 5 * corner):
                arc /= 2
            elif arc > close and (crossed or (last.stable and not found.stable)):
                self._ahead = arc
            else:
                self._ahead = 0.0 if found.negatives != last.negatives else self._ahead - arc
                self._arc = max(
                    arc * min(max(scale * AIMED_TURN / (turn + 1e-9), 0.5), 2.0), min(corner, 2 * arc)
                )
                return found
        raise Impasse("not even the shortest step finds equilibrium")

    def _step(self, slope: Floats, arc: float) -> Waypoint | None:
        """Along a parabola, since a wall that turned in a straight line would stretch."""
        last, plane = self._last, self._metric.normal(slope)
        behind, guess = plane @ last.chord, last.state.values + arc * slope
        if behind > arc / 4 and last.state.section.flow is None:
            guess += (arc / behind) ** 2 * (behind * slope - last.chord)
        return self._reached(guess, plane)

    def _landed(self, beyond: Waypoint) -> Waypoint | None:
        """The state at the aim, which lies before another."""
        last, aim = self._last, self._aim.to_displacement * (1 + 1e-9)
        share = (aim - last.point.displacement) / (beyond.point.displacement - last.point.displacement)
        plane = np.append(self._structure.control, 0.0)
        return self._reached(last.state.values + share * beyond.chord, plane)

    def _branch(self) -> Waypoint | None:
        """The first state of the buckled branch. Its plane runs beside the path so far, and misses it."""
        last, metric = self._last, self._metric
        tangent = self._structure.tangent(loading_state(self._structure, last.state, last.chord))
        mode = np.append(buckling_margin(tangent.solve, tangent.softening, tangent.size)[1], 0.0)
        # Where both senses are alike, the mode's crest goes outwards, as it is stored.
        stored, own = (tangent.mode_shape(mode[:-1], sense=sense).displacement for sense in (0.0, 1.0))
        mode *= math.copysign(1.0, np.vdot(stored, own))
        along = last.chord if last.chord.any() else last.slope
        mode -= (metric.normal(along) @ mode) / metric.length(along) ** 2 * along
        if not (length := metric.length(mode)) > 0:
            return None
        for arc in BRANCH_ARCS:
            guesses = (last.state.values + side * arc / length * mode for side in (1, -1))
            both = (self._reached(guess, metric.normal(mode), self._taken + 1) for guess in guesses)
            if found := [each for each in both if each and metric.length(each.chord) < LONGEST_SWITCH]:
                self._taken, self._ahead = self._taken + 1, 0.0
                lowest = min(each.point.load for each in found) + 1e-6 * metric.load
                return next(each for each in found if each.point.load <= lowest)
        return None

    def _main_path(self, beyond: Waypoint) -> Waypoint | None:
        """A state of the path on which a branch has ended."""
        structure, metric, state = self._structure, self._metric, beyond.state
        along = Bordered(structure.tangent(state), state, metric.normal(beyond.chord)[:-1]).direction
        sense = self._aim.sense * along[:-1] @ structure.bending(state.unknowns - self._origin.unknowns)
        along *= math.copysign(1.0, sense) / metric.length(along)
        guess = state.values - beyond.chord / 2 + 2 * CLOSE * along
        found = self._reached(guess, metric.normal(along))
        return found if found and metric.length(found.state.values - guess) < CLOSE else None

    def _reached(self, guess: Floats, plane: Floats, forks: int = 0) -> Waypoint | None:
        """The state in a plane. `forks` counts the bifurcations behind it, if this step takes one."""
        check_deadline(self._aim.deadline)
        spin = self._structure.spin(guess[:-1])
        # Iterations that diverge may overflow, and are then given up.
        with np.errstate(all="ignore"), doing(f"past the resistance, at a load of {guess[-1]:.4g}"):
            state = equilibrium(self._metric, self._last.state, guess, plane, spin)
        return self._surveyed(state, spin, forks or self._taken) if state else None

    def _surveyed(self, state: State, spin: Floats | None, forks: int) -> Waypoint | None:
        """Judge a new state, and find the direction in which the path leaves it."""
        structure, last = self._structure, self._last
        chord = state.values - last.state.values
        loading = loading_state(structure, state, chord)
        bordered = Bordered(structure.tangent(loading), loading, spin)
        if not np.isfinite(bordered.direction).all():
            return None
        slope = math.copysign(1.0, self._metric.normal(chord) @ bordered.direction) * bordered.direction
        measures, gauge = structure.measures(last.state, state, last.gauge)
        measures["displacement"] -= self._zero
        point = Point(load=state.load, **measures)
        if not structure.large:
            return Waypoint(state, point, chord, chord, 0, None, gauge)
        vouched = point.displacement <= self._vouched and (not self._due or forks < self._due)
        negatives, failing = bordered.negatives, None
        if not (negatives or vouched):
            failing = next(structure.failing(loading), None)
        point = replace(point, stable=float(not negatives and failing is None))
        return Waypoint(state, point, chord, slope, negatives, failing, gauge)
