"""All that the following of a path needs to know of a discrete shell."""

from collections.abc import Hashable, Sequence
from typing import Any, Protocol

from shellcap.arrays import Floats
from shellcap.model.mode import ModeShape

TINY_MOVEMENT = 1e-5
"""In mm. Any real shell is linear while its wall has moved so little."""

History = Any
"""The plastic strains, which are passed on and never looked into."""


class SectionState(Protocol):
    """The material's part of a state."""

    @property
    def history(self) -> History:
        """What the next step starts from."""

    @property
    def flow(self) -> object | None:
        """None if nothing is yielding."""


class State(Protocol):
    """The shell at some values of its unknowns, in equilibrium or not."""

    @property
    def unknowns(self) -> Floats:
        """The movements from the unloaded shell."""

    @property
    def load(self) -> float:
        """The factor on the scaled loads."""

    @property
    def values(self) -> Floats:
        """The unknowns, and last the load."""

    @property
    def residual(self) -> Floats:
        """The unbalanced forces on the unknowns."""

    @property
    def unit_load(self) -> Floats:
        """The forces of a load of one on the unknowns."""

    @property
    def section(self) -> SectionState:
        """The state of the material."""


class Tangent(Protocol):
    """The tangent stiffness K of a state under load control, definite or not."""

    @property
    def negatives(self) -> int:
        """The number of its negative eigenvalues. A stable state has none."""

    @property
    def size(self) -> int:
        """The number of its unknowns."""

    def solve(self, forces: Floats) -> Floats:
        """The inverse of K times some forces, perhaps only to single precision."""

    def softening(self, vector: Floats) -> Floats:
        """S times a vector, where -S is the stress stiffness of the scaled loads' share of the stresses."""

    def mode_shape(self, vector: Floats, *, sense: float = 0.0) -> ModeShape:
        """A small change of the unknowns as a shape of the mid-surface, with a sign as in `normalised`."""


class Structure(Protocol):
    """One problem on one mesh."""

    @property
    def large(self) -> bool:
        """Whether displacements are large, so that stability can be lost."""

    @property
    def control(self) -> Floats:
        """The displacement of a path is `control @ unknowns`."""

    @property
    def weights(self) -> Floats:
        """`weights @ change**2` is the mean square movement of the wall, in mm^2."""

    @property
    def classes(self) -> Sequence[Hashable]:
        """The keys of the symmetry classes other than that of the path."""

    @property
    def watched(self) -> Sequence[Hashable]:
        """Those that are likely to buckle first, and so are tested at every step."""

    def at_rest(self) -> State:
        """The unloaded shell."""

    def state(self, unknowns: Floats, load: float, history: History) -> State:
        """The state that is reached in one step from a history."""

    def tangent(self, state: Any) -> Tangent:
        """The tangent of one of this structure's states, in the symmetry class of the path."""

    def by_deformation_theory(self, state: Any) -> State:
        """The same state, with the tangent that its yielding fibres would have by Hencky's theory."""

    def guide(self, state: Any, balanced: Any) -> Tangent:
        """A tangent in the shape of `state`, but with the stresses of `balanced`, scaled to its load."""

    def other(self, state: Any, key: Hashable) -> Tangent:
        """Its tangent in another symmetry class."""

    def measures(self, before: Any, after: Any, gauge: Floats | None) -> tuple[dict[str, float], Floats]:
        """A `Point`'s displacement, local displacement, yielding and stress, and the next step's gauge."""

    def gauged(self, state: Any, change: Floats, gauge: Floats | None) -> float:
        """The local displacement after a small further change of the unknowns."""

    def movements(self, state: Any, change: Floats) -> Floats:
        """A small change of the unknowns, with a row for each place whose length is its movement over t."""

    def extent(self, state: Any) -> float:
        """How far a state has deformed. At 1 the model is no longer valid."""

    def first_yield(self, state: Any) -> float:
        """By what factor the stresses of a state could grow until first yield; infinite if elastic."""

    def holding(self, scaled: float = 0.0) -> "Structure | None":
        """If some loads are constant, the same shell with those and a multiple of the others all scaled."""
