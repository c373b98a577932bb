"""Find equilibrium on a plane that cuts the path, with the load as one more unknown (Riks, 1979).

With the residual r, the forces f of a load of one, the tangent K and the plane's normal q, a correction is

    du = K^-1 (r + dP f),   with dP such that q . du = 0.

A factorisation costs as much as several corrections, so K is kept for as long as Anderson's acceleration
(Walker and Ni, 2011) converges quickly with it.
"""

import math
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shellcap.arrays import Floats
from shellcap.solvers.builtin.newton.anderson import mixed_step
from shellcap.solvers.builtin.newton.line_search import line_search
from shellcap.solvers.builtin.newton.protocol import State, Structure, Tangent

TOLERANCE = 1e-11
"""The energy of the last correction over the work of the load. A small buckle holds very little of that."""
YIELDING_TOLERANCE = 1e-8
"""The same in a yielding wall, whose last iterations would only settle which few fibres unload."""
PATIENCE, SLOW = 3, 0.1
"""A tangent is worn out when so many iterations have not cut the energy of the correction to this share."""
FAR = 1e-4
"""With more error than this, an iterate's stresses are mostly those of a turn that has stretched the wall.
They would make its tangent indefinite, so the stresses of the step's start take their place, as in the mixed
Newton method of Magisano, Leonetti and Garcea (2017)."""
MOST_TANGENTS = 14
"""A step that needs more factorisations is cheaper in two halves."""
FRUITLESS = 4
"""So is a long one, once so many of its own tangents in a row have not cut the least error to the share
`SLOW`. Most such steps have gone past a snap, where their plane holds no equilibrium."""
MOST_SETBACKS = 2
"""How often a step may change its plane, or meet a tangent that is of no use."""
MOST_NEGATIVES = 1
"""Just past a limit point a tangent has one negative eigenvalue. More come from stresses out of balance."""


class Buckle(NamedTuple):
    """The shape b = K^-1 S K^-1 f, which the stresses add to the response to more load.

    Unlike the weakest mode, it has every symmetry of the loaded shell, whichever of them a mesh uses.
    """

    forces: Floats
    """S b, which measures its amplitude."""
    margin: float
    """Its Rayleigh quotient b'Kb / b'Sb."""


@dataclass(frozen=True)
class Linearised:
    """A tangent, with its response to the load."""

    tangent: Tangent
    state: State
    by_load: Floats

    @classmethod
    def of(cls, tangent: Tangent, state: State) -> "Linearised":
        """Factorise a tangent of a state."""
        return cls(tangent, state, tangent.solve(state.unit_load))

    @cached_property
    def direction(self) -> Floats:
        """The change of the unknowns, and last of the load, under a load of one."""
        return np.concatenate((self.by_load, (1.0,)))

    @cached_property
    def _compliance(self) -> float:
        return float(self.by_load @ self.state.unit_load)

    @cached_property
    def buckle(self) -> Buckle:
        """The one that the load is driving."""
        pushed = self.tangent.softening(self.by_load)
        shape = self.tangent.solve(pushed)
        forces = self.tangent.softening(shape)
        released = float(shape @ forces)
        return Buckle(forces, float(shape @ pushed) / released if released > 0 else math.inf)

    def correction(self, residual: Floats, normal: Floats | None) -> Floats:
        """The change of the unknowns, and last of the load, that balances a residual.

        It lies in the plane of `normal`. Without one, the load is held.
        """
        if normal is None:
            return np.append(self.tangent.solve(residual), 0.0)
        # Where the path is level, K^-1 r and K^-1 f are huge and nearly cancel. Single precision would
        # lose their difference, so the part of r that the load can balance is taken out first.
        load = -(self.by_load @ residual) / self._compliance
        change = self.tangent.solve(residual + load * self.state.unit_load)
        back_to_plane = -(normal @ change) / (normal @ self.by_load)
        correction = back_to_plane * self.direction
        correction[:-1] += change
        correction[-1] += load
        return correction


@dataclass(frozen=True)
class _Iterate:
    state: State
    correction: Floats
    force: Floats
    """What the correction balances."""
    error: float
    """The energy of the correction, over the work of the load."""


class _Run(Enum):
    """How the iterations with one tangent ended."""

    CONVERGED = auto()
    PROGRESSED = auto()
    """They slowed down, but came nearer to equilibrium."""
    STUCK = auto()
    """No iterate was much better than the first."""
    LOST = auto()
    """The forces were not finite."""


@dataclass
class Corrector:
    """The iterations of one step."""

    structure: Structure
    start: State
    """The state of equilibrium at the start of the step."""
    normal: Floats | None
    """The normal of the plane in which the unknowns move, or None to hold the load."""
    work: float
    """The load times the displacement on which it does work: the scale of all energies."""
    long: bool = False
    """Whether the step may have passed a snap, and could well be halved."""

    def equilibrium(self, guess: Floats, linearised: Linearised) -> State | None:
        """Iterate from a guess of the unknowns and the load, first with the tangent of an earlier state.

        Returns None if the iterations fail.
        """
        state, setbacks, fresh = self._state(guess), 0, False
        least: list[float] = []
        for _ in range(MOST_TANGENTS):
            run, tried = self._iterate(state, linearised)
            if run is _Run.CONVERGED:
                return tried[-1].state
            if run is _Run.LOST:
                return None
            # An earlier tangent is left out, since in a yielding wall it is too stiff to measure the error.
            if fresh or least:
                least.append(min(*least[-1:], *(iterate.error for iterate in tried), math.inf))
            if self.long and len(least) > FRUITLESS and least[-1] > SLOW * least[-1 - FRUITLESS]:
                return None
            # Newton's own step may look worse and yet be right: it stretches the wall as it turns it.
            newton = run is _Run.STUCK and fresh
            onwards = tried[1] if newton else self._best(tried)
            state, renewed = onwards.state, self._renewed(onwards)
            if newton and tried[0].error < FAR and self.normal is not None and self.structure.large:
                # So near to equilibrium, it is likely that the plane misses a path that turns sharply at a
                # snap. A plane that holds the buckle at the size which it has now reached cannot.
                self.normal, setbacks = renewed.buckle.forces, setbacks + 1
            fresh = renewed.tangent.negatives <= MOST_NEGATIVES
            if fresh:
                linearised = renewed
            else:
                setbacks += 1
            if setbacks > MOST_SETBACKS:
                return None
        return None

    def _renewed(self, iterate: _Iterate) -> Linearised:
        structure, state = self.structure, iterate.state
        far = structure.large and iterate.error > FAR
        return Linearised.of(structure.guide(state, self.start) if far else structure.tangent(state), state)

    def _state(self, values: Floats) -> State:
        return self.structure.state(values[:-1], float(values[-1]), self.start.section.history)

    def _judged(self, state: State, linearised: Linearised) -> _Iterate:
        correction = linearised.correction(state.residual, self.normal)
        force = state.residual + correction[-1] * state.unit_load
        error = abs(correction[:-1] @ force) / self.work + (correction[-1] / state.load) ** 2
        return _Iterate(state, correction, force, error)

    def _iterate(self, state: State, linearised: Linearised) -> tuple[_Run, list[_Iterate]]:
        """Iterate with one tangent for as long as that pays."""
        tolerance = TOLERANCE if state.section.flow is None else YIELDING_TOLERANCE
        tried: list[_Iterate] = []
        while math.isfinite(state.residual @ state.residual):
            tried.append(last := self._judged(state, linearised))
            errors = [iterate.error for iterate in tried]
            if not math.isfinite(last.error):
                break
            if last.error <= tolerance:
                return _Run.CONVERGED, tried
            if len(tried) > PATIENCE and min(errors[-PATIENCE:]) > SLOW * min(errors[:-PATIENCE]):
                progressed = tried[0].state.section.flow is not None or min(errors) < SLOW * errors[0]
                return _Run.PROGRESSED if progressed else _Run.STUCK, tried
            step = _anderson(tried)
            if state.section.flow is None:
                state = self._state(state.values + step)
            else:
                downhill = step[:-1] @ last.force > 0
                state = line_search(self._state, state, step if downhill else last.correction)
        return _Run.LOST, tried

    @staticmethod
    def _best(tried: list[_Iterate]) -> _Iterate:
        """In a yielding wall that is the last, since each line search has lowered the energy."""
        if tried[0].state.section.flow is not None:
            return tried[-1]
        return min(tried, key=lambda iterate: iterate.error)


def _anderson(tried: list[_Iterate]) -> Floats:
    """The step from the last iterate to the mixture of the corrected ones whose own correction is least."""
    if len(tried) == 1:
        return tried[0].correction
    rows = [row for each in tried for row in (each.state.values, each.correction, each.force)]
    return mixed_step(np.concatenate(rows).reshape(len(tried), -1))
