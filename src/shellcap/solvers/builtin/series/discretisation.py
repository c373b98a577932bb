"""A mesh along the meridian with a series around it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.model.pieces import DEGREE
from shellcap.model.symmetry import Symmetry
from shellcap.solvers.builtin.guesses import BUCKLE_LAYERS
from shellcap.solvers.builtin.series.basis import PLAIN, Circumference, Family
from shellcap.solvers.builtin.series.families import other_families, packet, path_family

FACTORS_KEPT = 4
"""About how many factorisations a path holds at once."""
BYTES_PER_ENTRY, BYTES_PER_POINT = 54, 20_000
"""The factors of an element, over the square of a node's unknowns; and all that is kept at a point."""


@dataclass(frozen=True, eq=False)
class Discretisation:
    """The shape functions of one solution."""

    divisions: tuple[Floats, ...]
    symmetry: Symmetry
    highest: int
    """The highest order of the series."""
    stretch: float = 1.0
    points_per_term: float = 1.5
    layers: int = BUCKLE_LAYERS
    """The points through a yielding wall."""
    shortest: int = 0
    """The order of the shortest waves that a shell of this thickness can form."""
    plain: int = PLAIN
    """The orders up to this one are not stretched."""
    rung: int = 1
    """Its place on the ladder."""
    orders: Ints | None = None
    """The highest order of each element, where that may be lower than `highest`."""
    packets: tuple[int, ...] = ()
    """The middle orders of some bands beyond the series, which must then be the same in all elements."""
    band: int = 0
    """How far each of those reaches to both sides."""

    def __str__(self) -> str:
        around = f"orders up to {self.highest}, stretch {self.stretch:.2f}, packets {self.packets}"
        return f"{self.elements} elements, {around}"

    @cached_property
    def path(self) -> Family:
        """The terms of the path."""
        return path_family(self.symmetry, self.highest)

    @cached_property
    def others(self) -> list[Family]:
        """The other symmetry classes."""
        bands = (packet(self.symmetry, waves, self.band) for waves in self.packets)
        return [*other_families(self.symmetry, self.highest, self.shortest), *bands]

    @cached_property
    def circumferences(self) -> list[Circumference]:
        """The series of each element, with its integration points."""
        period, reflected = self.symmetry.period, self.symmetry.reflected

        def up_to(order: int) -> Circumference:
            terms = np.searchsorted(self.path.orders[0], order, side="right")
            count = math.ceil(self.points_per_term * terms) if period else 1
            return Circumference(count, period, reflected, order, self.stretch, self.plain)

        orders = [self.highest] * self.elements if self.orders is None else self.orders.tolist()
        distinct = {order: up_to(order) for order in set(orders)}
        return [distinct[order] for order in orders]

    @property
    def elements(self) -> int:
        """Their number along the meridian."""
        return sum(len(s) - 1 for s in self.divisions)

    def waves(self, theta: Floats) -> Floats:
        """The most waves to the circle that each element holds at some angles."""
        if not self.symmetry.period:
            return np.full((self.elements, len(theta)), np.inf)
        orders = np.array([each.highest for each in self.circumferences])
        return self.circumferences[0].wave_numbers(orders, theta)

    @cached_property
    def _blocks(self) -> tuple[Floats, int]:
        """For each element, a node's unknowns in the largest family; and that family's members."""
        family = max([self.path, *self.others], key=lambda each: each.members * each.terms**2)
        shares = np.ones(self.elements) if self.orders is None else (self.orders + 1) / (self.highest + 1)
        return 6 * family.terms * shares, family.members

    @property
    def operations(self) -> float:
        """The arithmetic of one factorisation: each element eliminates four of its five nodes."""
        blocks, members = self._blocks
        return members * ((DEGREE + 1) ** 3 - 1) / 3 * float((blocks**3).sum())

    @property
    def megabytes(self) -> float:
        """The memory of the factors, the stiffness at the points, and the states of a path."""
        blocks, members = self._blocks
        factors = FACTORS_KEPT * members * BYTES_PER_ENTRY * float((blocks**2).sum())
        return (factors + DEGREE * sum(each.count for each in self.circumferences) * BYTES_PER_POINT) / 1e6
