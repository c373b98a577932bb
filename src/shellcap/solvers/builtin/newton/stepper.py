"""One step along a path by arc length: predict, find equilibrium, and test the new state for stability.

The length of a change du of the unknowns is dimensionless:

    ds^2 = (f . du / w)^2 + du . M du / (u . M u + c P w),   M = S K^-1 S

P is the load, f the forces of a load of one, w the displacement on which they have done work, K the tangent,
and -S the stress stiffness. The first term is the relative growth of w. It alone would be displacement
control, which passes a limit point but no snap-back. The second is the relative growth of the buckle: M
weighs each mode by the inverse square of its margin, so it picks out one that is about to buckle, however
small a part of the shell that takes. The buckle goes on growing where both P and w turn back.

As in Riks (1979), a step goes along the path's tangent, and then seeks equilibrium in the plane normal to it.
"""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from shellcap.arrays import Floats
from shellcap.errors import SolverError
from shellcap.model.mode import ModeShape
from shellcap.solvers.builtin.newton.equilibrium import Corrector, Linearised
from shellcap.solvers.builtin.newton.protocol import TINY_MOVEMENT, State, Structure, Tangent
from shellcap.solvers.path.lanczos import buckling_margin
from shellcap.solvers.path.sense import sense_of
from shellcap.solvers.path.steps import FIRST_OF_BUCKLING, FIRST_OF_EXTENT, SAFE_STEP, Station, levels_off
from shellcap.solvers.response import MOST_KINK_YIELD, Point

Margins = dict[Hashable, tuple[float, Floats]]
Tested = dict[Hashable, tuple[float, float]]

LEAST_BUCKLE = 0.01
"""c in the arc length. It keeps the relative growth of next to no buckle from ruling a step."""
OWN = None
"""The key of the path's own symmetry class."""
NO_BUCKLE = 1.0
"""With a wider margin than this no buckle is forming, and the second term of the arc length is left out."""
LEAST_SNAP = 0.1
"""In thicknesses. A wall that snaps through moves by several times as much."""
HAIR = 1e-4
"""The share of a step over which a rate is taken."""
BOTH_SIDES = 0.01
"""And that of the first step over which a second derivative is."""
TRUSTED = 0.5
"""A symmetry class is tested again once the load has used this share of its margin."""
FIRST_OF_BENDING = 0.025
"""The second derivative alone may deform the shell by this share of its limit in the first step."""


@dataclass(frozen=True, eq=False)
class Footing:
    """A state of equilibrium, with what the next step needs."""

    state: State
    chord: Floats
    """The change of the unknowns and the load in the step that led here."""
    slope: Floats
    """The derivative of the unknowns and the load by the arc length."""
    normal: Floats
    """Its product with a change of the unknowns is the arc length gained."""
    curvature: Floats | float = 0.0
    """Half the second derivative, from a parabola through the state before."""
    travel: float = 0.0
    """The displacement w on which the load has done work."""
    gauge: Floats | None = None
    buckling: Margins = field(default_factory=dict)
    """The margin and its mode in each symmetry class that was tested."""
    tested: Tested = field(default_factory=dict)
    """The load and the margin at each class's last test. It is empty until the path levels off."""

    def predicted(self, arc: float) -> Floats:
        """The unknowns and the load further on."""
        return self.state.values + arc * (self.slope + arc * self.curvature)


class ArcStepper:
    """Steps along the path of a structure.

    Args:
        structure: The shell.
        origin: The state of equilibrium at a load of zero.
        hint: The load at which the critical point is expected.
        ceiling: A load at which a step stops exactly, if it gets so far.
    """

    passes_snaps = True

    def __init__(
        self, structure: Structure, origin: State, hint: float | None = None, ceiling: float = math.inf
    ) -> None:
        self._structure, self._ceiling = structure, ceiling
        self.watched = list(structure.watched)
        """The other symmetry classes that are tested at each step."""
        self._zero = float(structure.control @ origin.unknowns)
        linearised = Linearised.of(structure.tangent(origin), origin)
        response = linearised.by_load
        if linearised.tangent.negatives or not np.isfinite(response).all():
            raise SolverError("the unloaded shell has no stiffness against some movement")
        if not response.any():
            raise SolverError("the scaled loads do not move the shell")
        slope = self._first_load(origin, linearised, hint) * linearised.direction
        curvature = self._first_curvature(origin, slope, linearised)
        if curvature.any():
            # A tube that flattens, say, is far weaker than its linear response shows.
            virgin = structure.at_rest().section.history
            bent = structure.extent(structure.state(curvature[:-1], slope[-1], virgin))
            share = min(FIRST_OF_BENDING / bent, 1.0) if bent else 1.0
            slope, curvature = math.sqrt(share) * slope, share * curvature
        normal = origin.unit_load / (origin.unit_load @ slope[:-1])
        self._origin = Footing(origin, 0 * slope, slope, normal, curvature)
        self._factorised = {self._origin: linearised}
        """The tangents at both ends of the last step. Those of a whole path would fill the memory."""

    def _first_curvature(self, origin: State, slope: Floats, linearised: Linearised) -> Floats:
        """From the residuals on both sides. A wall that turned along a straight line would stretch."""
        if not self._structure.large or origin.section.flow is not None:
            return 0 * slope
        sides = (origin.values + side * BOTH_SIDES * slope for side in (1, -1))
        ahead, behind = (self._structure.state(each[:-1], each[-1], origin.section.history) for each in sides)
        residual = (ahead.residual + behind.residual - 2 * origin.residual) / (2 * BOTH_SIDES**2)
        return np.append(linearised.tangent.solve(residual), 0.0)

    def _first_load(self, origin: State, linearised: Linearised, hint: float | None) -> float:
        """The load after an arc length of one from the origin, scaled by the linear response."""
        structure, response = self._structure, linearised.by_load
        tiny = TINY_MOVEMENT / math.sqrt(structure.weights @ response**2)
        alone = structure.state(tiny * response, tiny, structure.at_rest().section.history)
        factors = [structure.first_yield(alone)]
        if structure.large:
            factors += [FIRST_OF_EXTENT / structure.extent(alone), (hint or math.inf) / tiny]
            loaded = structure.state(origin.unknowns + tiny * response, tiny, origin.section.history)
            margins = [
                buckling_margin(linearised.tangent.solve, structure.tangent(loaded).softening, len(response))
            ]
            others = (structure.other(loaded, key) for key in self.watched)
            margins += [_margin(other) for other in others if not other.negatives]
            factors += [FIRST_OF_BUCKLING * margin for margin, _ in margins]
        load = min(tiny * min(factors), self._ceiling)
        if not math.isfinite(load):
            raise SolverError("the shell can neither yield nor buckle")
        return load

    def step(self, start: Station[Footing] | None, arc: float) -> Station[Footing] | None:
        """Go an arc length further from a station, or from the origin. None if no equilibrium is found."""
        footing = start.state if start else self._origin
        self._factorised = {footing: self._linearised(footing)}
        with np.errstate(all="ignore"):  # Iterations that diverge may overflow, and are then given up.
            state = self._corrected(
                footing, footing.predicted(arc), footing.normal, self._structure.large and arc > SAFE_STEP
            )
        found = self._surveyed(footing, state) if state else None
        # Iterations that have left their plane may end on the part of the path that lies behind.
        behind = found and found.point.stable == 1 and not found.behind > 0
        return None if behind else found

    def arc_between(self, start: Station[Footing], other: Station[Footing]) -> float:
        """How far another station lies ahead of `start`."""
        return float(start.state.normal @ (other.state.state.unknowns - start.state.state.unknowns))

    def unstable(self, station: Station[Footing], classes: Iterable[Hashable]) -> list[Hashable]:
        """Those of some symmetry classes in which a station has lost its stability."""
        if not (classes := [key for key in classes if key not in station.state.buckling]):
            return []
        loading = self._loading_at(station.state)
        return [key for key in classes if self._structure.other(loading, key).negatives]

    def buckles_by_deformation_theory(self, station: Station[Footing]) -> bool:
        """Whether a station that is stable by flow theory is unstable, in any class, by Hencky's."""
        if station.state.state.section.flow is None:
            return False
        state = self._structure.by_deformation_theory(self._loading_at(station.state))
        return any(self._tangent(state, key).negatives for key in (OWN, *self._structure.classes))

    def watch(self, station: Station[Footing], classes: Iterable[Hashable]) -> Station[Footing]:
        """Watch the weakest of some classes that are stable at a station, and give it that margin."""
        footing = station.state
        loading = self._loading_at(footing)
        found = {key: _margin(self._structure.other(loading, key)) for key in classes}
        key = min(found, key=lambda each: found[each][0])
        self.watched += [key] * (key not in self.watched)
        footing.buckling[key] = found[key]
        return replace(station, point=replace(station.point, margin=min(station.point.margin, found[key][0])))

    def mode_shape(self, footing: Footing) -> ModeShape | None:
        """The mode that is nearest to buckling. One that the path is driving has the sign of the movement."""
        if not footing.buckling:
            return None
        key, (_, mode) = min(footing.buckling.items(), key=lambda item: item[1][0])
        tangent = self._tangent(footing.state, key)
        sense = sense_of(mode, footing.slope[:-1], tangent.softening) if key is OWN else 0.0
        return tangent.mode_shape(mode, sense=sense)

    def _tangent(self, state: State, key: Hashable) -> Tangent:
        return self._structure.tangent(state) if key is OWN else self._structure.other(state, key)

    def _linearised(self, footing: Footing) -> Linearised:
        if footing in self._factorised:
            return self._factorised[footing]
        loading = self._loading_at(footing)
        return Linearised.of(self._structure.tangent(loading), loading)

    def _corrected(
        self, start: Footing, guess: Floats, normal: Floats | None, long: bool = False
    ) -> State | None:
        before = start.state
        if guess[-1] > self._ceiling:
            share = (self._ceiling - before.load) / (guess[-1] - before.load)
            guess, normal = before.values + share * (guess - before.values), None
            guess[-1] = self._ceiling
        travel = start.travel + abs(before.unit_load @ (guess[:-1] - before.unknowns))
        corrector = Corrector(self._structure, before, normal, abs(guess[-1]) * travel, long)
        state = corrector.equilibrium(guess, self._linearised(start))
        if state and state.load > self._ceiling:
            return self._corrected(start, state.values, None)
        return state

    def _surveyed(self, start: Footing, state: State) -> Station[Footing]:
        """Judge a new state, and find the direction in which the path leaves it."""
        structure, chord = self._structure, state.values - start.state.values
        travel = start.travel + float(state.unit_load @ chord[:-1])
        loading = loading_state(structure, state, chord)
        linearised = Linearised.of(structure.tangent(loading), loading)
        tangent, response = linearised.tangent, linearised.by_load
        measures, gauge = structure.measures(start.state, state, start.gauge)
        deep = measures["yielded"] > MOST_KINK_YIELD
        buckling, tested = self._buckling(start, loading, tangent, deep) if structure.large else ({}, {})
        normal = state.unit_load * (state.unit_load @ response) / travel**2
        if buckling and buckling[OWN][0] < NO_BUCKLE:
            pushed = tangent.softening(state.unknowns - self._origin.state.unknowns)
            so_far = pushed @ tangent.solve(pushed) + LEAST_BUCKLE * abs(state.load * travel)
            normal = normal + linearised.buckle.forces / so_far
        # Past a limit point the response to more load points back along the path.
        forwards = 1.0 if not tangent.negatives or start.normal @ response > 0 else -1.0
        rate = forwards / math.sqrt(abs(normal @ response))
        slope, normal = rate * linearised.direction, rate * normal
        behind = float(normal @ chord[:-1])
        measures["displacement"] -= self._zero
        point = Point(load=state.load, **measures)
        curvature = (behind * slope - chord) / behind**2
        footing = Footing(state, chord, slope, normal, curvature, travel, gauge, buckling, tested)
        self._factorised[footing] = linearised
        if not structure.large:
            return Station(point, footing, rate, behind, 0.0)
        point = replace(
            point,
            stable=float(bool(buckling)),
            margin=min((margin for margin, _ in buckling.values()), default=math.nan),
            stiffness=self._stiffness(footing, point, HAIR * abs(behind)),
            driven_margin=linearised.buckle.margin if buckling and not point.yielded else math.nan,
        )
        to_yield = 0.0 if point.yielded else max(structure.first_yield(state) - 1, 0.0)
        tangents = (start.normal @ chord[:-1]) * start.slope, behind * slope
        jumped = _jumped(*(structure.movements(state, change[:-1]) for change in (chord, *tangents)))
        return Station(point, footing, rate, behind, structure.extent(state), to_yield, jumped)

    def _buckling(self, start: Footing, loading: State, own: Tangent, deep: bool) -> tuple[Margins, Tested]:
        """A `Footing`'s margins, or none if a class is unstable; and its record of tests.

        While the margin closes as fast as the stresses grow, a class that has buckled stays so, and a test
        at the end finds it. Once it closes more slowly, a class may buckle and then recover, or form a kink.
        From there on a class is tested whenever it may have become the weakest, or has used half its margin.

        In a wall with `deep` yield, a buckle that is forming unloads its neighbours, and so stiffens them.
        No margin then foretells the next, and every class is tested at every step.
        """
        earlier, found = start.buckling, Margins()

        def stable(key: Hashable) -> bool:
            tangent = own if key is OWN else self._structure.other(loading, key)
            if not tangent.negatives:
                found[key] = _margin(tangent, earlier[key][1] if key in earlier else None)
            elif key not in (OWN, *self.watched):
                self.watched.append(key)
            return key in found

        if not all(map(stable, (OWN, *self.watched))):
            return {}, {}
        least = min(margin for margin, _ in found.values())
        waiting = set() if deep and least < NO_BUCKLE else self._waiting(start, loading.load, least)
        if waiting is None:
            return found, {}
        if not all(stable(key) for key in self._structure.classes if key not in waiting | found.keys()):
            return {}, {}
        return found, start.tested | {key: (loading.load, margin) for key, (margin, _) in found.items()}

    def _waiting(self, start: Footing, load: float, least: float) -> set[Hashable] | None:
        """The classes whose last test still holds at a load and a margin. None if no test is due yet."""
        if not start.buckling:
            return None
        weakest = min(start.buckling, key=lambda key: start.buckling[key][0])
        if not (start.tested or levels_off((start.state.load, start.buckling[weakest][0]), (load, least))):
            return None
        return {
            key
            for key, (then, margin) in start.tested.items()
            if load < then * min(1 + TRUSTED * margin, (1 + margin) / (1 + least)) and key != weakest
        }

    def _loading_at(self, footing: Footing) -> State:
        if footing in self._factorised:
            return self._factorised[footing].state
        return loading_state(self._structure, footing.state, footing.chord)

    def _stiffness(self, footing: Footing, point: Point, arc: float) -> float:
        """The slope of the load over the local displacement, with the sign of the load's own change."""
        change = arc * footing.slope
        moved = abs(
            self._structure.gauged(footing.state, change[:-1], footing.gauge) - point.local_displacement
        )
        return float(change[-1] / moved) if moved else math.nan


def _jumped(chord: Floats, first: Floats, last: Floats) -> bool:
    """Whether some place has moved in a step as neither the first nor the last tangent would have it.

    On a smooth path the chord lies between the two. A part that snaps through does not, however little of
    the work it takes.
    """
    beyond = np.linalg.norm(chord - (first + last) / 2, axis=1) - np.linalg.norm(first - last, axis=1) / 2
    return bool(beyond.max() > LEAST_SNAP)


def loading_state(structure: Structure, state: State, chord: Floats) -> State:
    """The state whose tangent decides stability: that of Hill's (1958) comparison solid.

    The consistent tangent of a plastic step is the softer the longer that step was. That of a further step of
    next to no length, along the `chord` of the last, depends on the state alone.
    """
    if state.section.flow is None or not structure.large:
        return state
    values = state.values + HAIR * chord
    return structure.state(values[:-1], values[-1], state.section.history)


def _margin(tangent: Tangent, earlier: Floats | None = None) -> tuple[float, Floats]:
    return buckling_margin(tangent.solve, tangent.softening, tangent.size, earlier)
