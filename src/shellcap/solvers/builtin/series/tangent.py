"""The stiffness of a state, and its matrix in each symmetry class."""

from functools import cached_property
from itertools import product

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.mode import ModeShape
from shellcap.solvers.builtin.series.basis import POSITION, Family
from shellcap.solvers.builtin.series.factorisation import Condensed, Factors
from shellcap.solvers.builtin.series.shell import Shell, State, Stresses
from shellcap.solvers.builtin.wall import kinematics, ring
from shellcap.solvers.builtin.wall.forms import ALONG_FORCE, HOOP_FORCE, SHEAR_FORCE, STRAINS
from shellcap.solvers.builtin.wall.pressure import pressure_times

POINTS_PER_WAVE = 10
"""A mode is stored at this many angles to its shortest wave, which a cubic spline follows within 0.1%."""


class Stiffness:
    """The stiffness of a state's material and of some `stresses`, before assembly. All families share it."""

    def __init__(self, shell: Shell, state: State, stresses: Stresses | None) -> None:
        self.shell, self.state, self.stresses = shell, state, stresses
        self._at_points: Floats | None = None
        self._condensed: dict[tuple[str, bool], Condensed] = {}
        """The two families of one name differ only at the plane z = 0 and at a ring, so they share this."""

    def factors(self, tangent: "Tangent") -> Factors:
        """Assemble and factorise one family."""
        shell, unknowns, key = self.shell, tangent.unknowns, (tangent.family.name, tangent.exact)
        if key not in self._condensed:
            if self._at_points is None:
                self._at_points = shell.stiffness(self.state, self.stresses)
            self._keep_own()
            self._condensed[key] = Condensed(unknowns.layout, self._at_points, tangent.exact)
            if shell.foundation:
                shell.foundation.stiffen_edges(self._condensed[key], unknowns.layout, unknowns.space)
        ties, extra = unknowns.constraints.tie_weights(self.state.rates), tangent.turning(self.stresses)
        return Factors(self._condensed[key], unknowns.layout, ties, extra)

    def shrink(self) -> None:
        """Let go of all but the elements of the path's own family."""
        self._at_points = None
        self._keep_own()

    def _keep_own(self) -> None:
        own = self.shell.space.family.name
        self._condensed = {key: each for key, each in self._condensed.items() if key[0] == own}


class Tangent:
    """A stiffness in one family. It is factorised when first needed.

    Args:
        stiffness: The matrix K.
        family: The symmetry class.
        growing: The stresses that grow with the load. Their stiffness is -S, so that K - m S is singular
            when they have grown by the share m.
        exact: Whether `solve` works in double precision.
    """

    def __init__(self, stiffness: Stiffness, family: Family, growing: Stresses, exact: bool = False) -> None:
        self.shell, self.state, self.growing, self.exact = stiffness.shell, stiffness.state, growing, exact
        self.unknowns, self.family = self.shell.unknowns_of(family), family
        self.size = family.members * len(self.unknowns.constraints.free)
        self._stiffness = stiffness
        self._pressed = bool(growing.pressure.any())

    @cached_property
    def factors(self) -> Factors:
        """Its factors."""
        return self._stiffness.factors(self)

    @property
    def negatives(self) -> int:
        """The number of negative eigenvalues."""
        return int(self.factors.by_member.sum())

    def solve(self, forces: Floats) -> Floats:
        """The inverse of K times some forces."""
        return self.factors.solve(forces)

    def turning(self, stresses: Stresses | None) -> list[tuple[int, int, float]]:
        """The entries that some stresses add between the rotations of each ring."""
        entries = []
        for index, body in enumerate(self.unknowns.constraints.bodies if stresses else ()):
            assert stresses is not None
            movement, forces = self.state.movements[index], stresses.on_bodies[index]
            for (i, row), (j, column) in product(body.turns.items(), repeat=2):
                entries.append((row, column, ring.turning_stiffness(movement, forces, i, j)))
        return entries

    @cached_property
    def _growing_on_rings(self) -> list[tuple[int, int, float]]:
        return self.turning(self.growing)

    def slots(self, vector: Floats) -> Floats:
        """The change of the slots under a small change of the unknowns."""
        return self.unknowns.space.gradient(self.unknowns.constraints.field(vector, self.state.rates))

    def softening(self, vector: Floats) -> Floats:
        """S times a vector, without assembling S."""
        slots = self.slots(vector)
        conjugates = kinematics.stress_times(self.growing.resultants, slots)
        if self._pressed:
            current = self.shell.kinematics.current(self.state.change)
            conjugates += pressure_times(self.growing.pressure, current, slots)
        forces = self.unknowns.constraints.reduced(self.unknowns.space.forces(conjugates), self.state.rates)
        for row, column, value in self._growing_on_rings:
            forces[row] += value * vector[column]
        return -forces

    def drivers(self, vector: Floats) -> dict[str, float | str]:
        """The shares of hoop compression and of shear in the energy that the stresses release in a mode."""
        slots, released = self.slots(vector), []
        for row in (ALONG_FORCE, HOOP_FORCE, SHEAR_FORCE):
            alone = self.growing.resultants * (np.arange(STRAINS) == row)[:, None]
            released.append(max(0.0, -float((slots * kinematics.stress_times(alone, slots)).sum())))
        total = sum(released) or 1.0
        return {"hoop_share": released[1] / total, "shear_share": released[2] / total}

    def mode_shape(self, vector: Floats, waves: int = 0, *, sense: float = 0.0) -> ModeShape:
        """The strongest member of a vector as a normalised shape, on angles that resolve at least `waves`."""
        shell, around = self.shell, self.shell.space.circumference
        field = self.unknowns.constraints.field(vector, self.state.rates)[
            :, : len(shell.meridian.places), :, POSITION
        ]
        member = int(np.abs(field).max(axis=(1, 2, 3)).argmax())
        waves = max(int(np.abs(self.family.orders[member]).max()), waves, 4)
        theta = around.theta_at(np.linspace(0.0, 2 * np.pi, POINTS_PER_WAVE * waves + 1))
        moved = self.family.values(field[member], around, theta, member)
        shape = ModeShape.whole(shell.model, shell.meridian.places, theta, moved, along=self.family.along)
        return shape.normalised(shell.model, sense)
