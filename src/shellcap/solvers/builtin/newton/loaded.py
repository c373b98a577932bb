"""How any discrete shell carries held loads beside the scaled ones."""

import copy
from dataclasses import dataclass, replace
from typing import Any, Generic, Self, TypeVar

import numpy as np

from shellcap.arrays import Floats
from shellcap.solvers.builtin.newton.protocol import History

LARGEST_CHORD = 1.3
"""The chord of a director's turn: 1.4 rad, short of the quarter turn at which a ring's angles fail."""


@dataclass(frozen=True)
class Summable:
    """Arrays that add field by field."""

    def plus(self, other: Self, factor: float = 1.0) -> Self:
        """These and a multiple of some others."""
        return type(self)(
            *(a + factor * b for a, b in zip(vars(self).values(), vars(other).values(), strict=True))
        )


Shell = TypeVar("Shell", bound=Any)
State = TypeVar("State", bound=Any)
Stresses = TypeVar("Stresses", bound=Summable)


def under_spring_forces(bare: Shell, sprung: Shell, elastic: tuple[Any, Any]) -> Shell:
    """Add to the loads of a shell the forces of the springs that it lacks, as an MNA needs them.

    Args:
        bare, sprung: The model `for_collapse` and the whole one, on the same mesh.
        elastic: The linear states of the whole one, under its scaled and its constant loads.
    """
    loadings = []
    for loading, state in zip((bare.scaled, bare.constant), elastic, strict=True):
        kept = bare.foundation.forces(state.field) if bare.foundation else 0.0
        loadings.append(replace(loading, dead=loading.dead - (sprung.foundation.forces(state.field) - kept)))
    bare.scaled, bare.constant = loadings
    return bare


class Loaded(Generic[Shell, State, Stresses]):
    """The methods of `Structure` that do not depend on how the shell is discretised."""

    control: Floats
    weights: Floats

    def __init__(self, shell: Shell) -> None:
        self.shell = shell
        self.large: bool = shell.large
        self._scaled, self._held = shell.scaled, shell.constant if shell.model.holds_loads else None
        self._origin: State | None = None
        """The state under the constant loads alone: the last one that was asked for at a load of zero."""

    def holding(self, scaled: float = 0.0) -> Self | None:
        """If some loads are constant, the same shell with those and a multiple of the others all scaled."""
        if self._held is None:
            return None
        alone = copy.copy(self)
        alone._scaled = self._held.plus(self._scaled, scaled) if scaled else self._held
        alone._held, alone._origin = None, None
        forces = alone.at_rest().unit_load
        alone.control = forces / (np.abs(forces).sum() or 1.0)
        return alone if forces.any() else None

    def at_rest(self) -> State:
        """The unloaded shell."""
        state: State = self.shell.state(0 * self.weights, 0.0, self.shell.section.virgin, None, self._scaled)
        return state

    def state(self, unknowns: Floats, load: float, history: History) -> State:
        """The state that is reached in one step from a history."""
        state: State = self.shell.state(unknowns, load, history, self._held, self._scaled)
        if self._held and load == 0:
            self._origin = state
        return state

    def by_deformation_theory(self, state: State) -> State:
        """A state whose tangents are those of Hencky's theory."""
        return replace(state, section=state.section.by_deformation_theory())

    def first_yield(self, state: State) -> float:
        """By what factor the stresses of a state could grow until first yield; infinite if elastic."""
        return float(self.shell.section.to_first_yield(state.strains))

    def _growing(self, state: State) -> Stresses:
        """The share of a state's stresses that the scaled loads have added."""
        stresses: Stresses = state.stresses
        return stresses.plus(self._origin.stresses, -1.0) if self._origin else stresses

    def _scaled_to(self, load: float, balanced: State) -> tuple[Stresses, Stresses]:
        """The stresses of a state, scaled to another load, and their growing share before that."""
        stresses, growing = balanced.stresses, self._growing(balanced)
        return stresses.plus(growing, load / balanced.load - 1) if balanced.load else stresses, growing
