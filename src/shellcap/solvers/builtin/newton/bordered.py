"""Newton's method on a plane that cuts the path, with a tangent that may be far from definite.

With the residual r, the forces f of a load of one, the plane's normal (q, c) and the forces g that hold a
buckle's place round the axis, a correction solves

    K du = r + dP f + m g,   q . du + c dP = 0,   g . du = 0.

Unlike [the corrector that finds a resistance](equilibrium.py), it lets the load pass through zero. Its
error is the squared length of a correction, plus the energy of that over the work of the load.
"""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from shellcap.arrays import Floats
from shellcap.solvers.builtin.newton.equilibrium import FAR, TOLERANCE, YIELDING_TOLERANCE
from shellcap.solvers.builtin.newton.line_search import fall, line_search
from shellcap.solvers.builtin.newton.protocol import State, Structure, Tangent

MOST_ITERATIONS = 24
QUICK = 0.03
"""A tangent is kept while each iteration cuts the error to this share."""
DIVERGED = 1e3
"""Iterations are given up once the error is so many times their first, which counts as at least `FAR`."""


class Buckling(Structure, Protocol):
    """What a path needs of a structure past its critical point."""

    def bending(self, change: Floats) -> Floats:
        """B times a change of the unknowns, where u . B u is about the mean square of its bending strain."""

    def with_stresses_of(self, state: Any, balanced: Any) -> Tangent:
        """A tangent in the shape of `state`, but with the stresses of `balanced`."""

    def spin(self, unknowns: Floats) -> Floats | None:
        """Forces that measure a turn of this shape about the axis, if the path is free to turn at no cost."""

    def failing(self, state: Any) -> Iterator[Hashable]:
        """The other symmetry classes in which a state is unstable."""


@dataclass(frozen=True)
class Metric:
    """The length of a change of the unknowns and the load, relative to the largest values so far:

        ds^2 = (dP / P)^2 + (dw / w)^2 + du . B du / b^2

    P is the load and w the displacement. b is the bending strain, which grows where both of them turn back.
    """

    structure: Buckling
    load: float
    displacement: float
    strain: float
    work: float
    """The scale of energies."""

    def normal(self, change: Floats) -> Floats:
        """The vector whose product with another change is their inner product."""
        control = self.structure.control / self.displacement
        forces = control * (control @ change[:-1]) + self.structure.bending(change[:-1]) / self.strain**2
        return np.append(forces, change[-1] / self.load**2)

    def length(self, change: Floats) -> float:
        """ds."""
        return math.sqrt(abs(self.normal(change) @ change))

    def angle(self, first: Floats, second: Floats) -> float:
        """Between two changes, in radians."""
        cosine = float(self.normal(first) @ second) / (self.length(first) * self.length(second))
        return math.acos(min(max(cosine, -1.0), 1.0))


class Bordered:
    """A factorised tangent, in which the forces `spin`, if given, do no work."""

    def __init__(self, tangent: Tangent, state: State, spin: Floats | None) -> None:
        self.tangent = tangent
        self._spin = None if spin is None else (spin, tangent.solve(spin))
        self.direction = np.append(self._solve(state.unit_load), 1.0)
        """The change of the unknowns, and last of the load, under a load of one."""

    @property
    def negatives(self) -> int:
        """The negative eigenvalues that are left: one fewer than those of K if g . K^-1 g < 0."""
        return self.tangent.negatives - int(self._spin is not None and self._spin[0] @ self._spin[1] < 0)

    def _solve(self, forces: Floats) -> Floats:
        change = self.tangent.solve(forces)
        if self._spin is None:
            return change
        spin, turned = self._spin
        return change - (spin @ change) / (spin @ turned) * turned

    def correction(self, residual: Floats, plane: Floats) -> Floats:
        """The change of the unknowns and the load that balances a residual, within a plane."""
        change = np.append(self._solve(residual), 0.0)
        return change - (plane @ change) / (plane @ self.direction) * self.direction


def equilibrium(
    metric: Metric, start: State, guess: Floats, plane: Floats, spin: Floats | None
) -> State | None:
    """The state that one step from `start` reaches in the plane through a guess, or None if none is found."""
    structure = metric.structure

    def state_at(values: Floats) -> State:
        return structure.state(values[:-1], float(values[-1]), start.section.history)

    def judged(state: State, bordered: Bordered) -> tuple[Floats, float]:
        step = bordered.correction(state.residual, plane)
        energy = abs(step[:-1] @ (state.residual + step[-1] * state.unit_load))
        return step, energy / metric.work + metric.length(step) ** 2

    state, errors = state_at(guess), list[float]()
    if not np.isfinite(state.residual).all():
        return None
    # A guess turns the wall along straight lines, which stretches it, so its own stresses would mislead.
    first = structure.with_stresses_of(state, start) if structure.large else structure.tangent(state)
    bordered = Bordered(first, state, spin)
    for _ in range(MOST_ITERATIONS):
        step, error = judged(state, bordered)
        yielding = state.section.flow is not None
        if error <= (YIELDING_TOLERANCE if yielding else TOLERANCE):
            return state
        if not math.isfinite(error):
            return None
        if errors and error > QUICK * errors[-1]:
            bordered = Bordered(structure.tangent(state), state, spin)
            step, error = judged(state, bordered)
        errors.append(error)
        if not error < DIVERGED * max(errors[0], FAR):
            return None
        searched = yielding and fall(state, step, state.load + step[-1]) > 0
        state = line_search(state_at, state, step) if searched else state_at(state.values + step)
    return None
