"""A discrete shell as the following of a path sees it."""

from collections.abc import Hashable
from weakref import WeakValueDictionary

import numpy as np

from shellcap.arrays import Floats
from shellcap.meshing.rule import half_waves
from shellcap.model.pieces import DEGREE
from shellcap.model.statics import work_scale
from shellcap.solvers.builtin.newton.loaded import LARGEST_CHORD, Loaded
from shellcap.solvers.builtin.newton.stretches import Stretches
from shellcap.solvers.builtin.series.basis import POSITION, Family
from shellcap.solvers.builtin.series.constraints import RADIAL
from shellcap.solvers.builtin.series.shell import Shell, State, Stresses
from shellcap.solvers.builtin.series.tangent import Stiffness, Tangent
from shellcap.solvers.builtin.wall.forms import MEMBRANE, VALUE
from shellcap.solvers.path.steps import LARGEST_STRAIN


class LoadedShell(Loaded[Shell, State, Stresses]):
    """A shell under its loads."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        others = shell.discretisation.others if shell.large else []
        self._families: dict[Hashable, Family] = {family.key: family for family in others}
        self.classes = list(self._families)
        # An axisymmetric path has no buckles of its own.
        self.watched = [family.key for family in others if family.name == "waves" and family.along >= 0]
        self._last: Stiffness | None = None
        self._in_use: WeakValueDictionary[int, Stiffness] = WeakValueDictionary()
        """The stiffness of each state, by its identity, for as long as a tangent of it is kept."""
        scale = work_scale(shell.model)
        self.control = self._control(shell.at_rest().unit_load / scale * (1 + shell.meridian.halved))
        meridian = shell.meridian
        waves = meridian.lengths / half_waves(shell.model, meridian.circles).reshape(-1, DEGREE).mean(axis=1)
        rows = np.minimum(np.arange(meridian.elements), len(waves))
        self._stretches = Stretches(waves, rows, scale, meridian.halved)
        self.weights, self._thickness = self._weights(), shell.model.wall(shell.meridian.places).thickness

    def _control(self, by_work: Floats) -> Floats:
        shell, height = self.shell, self.shell.model.watched_height
        if height is None:
            return by_work
        control = np.zeros(shell.space.shape)
        node = np.abs(shell.model.wall(shell.meridian.places).z - height).argmin()
        control[0, node, 0, RADIAL] = -1.0
        return shell.path.constraints.reduced(control, shell.rates_at_rest)

    def _weights(self) -> Floats:
        meridian, family = self.shell.meridian, self.shell.space.family
        lengths = np.zeros(meridian.nodes)
        np.add.at(
            lengths, meridian.element_nodes[: len(meridian.lengths)], meridian.lengths[:, None] / (DEGREE + 1)
        )
        weights = np.zeros(self.shell.space.shape)
        mean_square = np.where(family.orders[0], 0.5, 1.0)
        weights[..., POSITION] = np.outer(lengths / lengths.sum(), mean_square)[..., None]
        return weights.ravel() * self.shell.path.constraints.free

    def tangent(self, state: State, family: Family | None = None) -> Tangent:
        """The tangent of a state, by default in the symmetry class of the path."""
        stiffness = self._in_use.get(id(state))
        if stiffness is None:
            stiffness = Stiffness(self.shell, state, state.stresses if self.large else None)
            self._in_use[id(state)] = stiffness
        return Tangent(self._turn_to(stiffness), family or self.shell.space.family, self._growing(state))

    def _turn_to(self, stiffness: Stiffness) -> Stiffness:
        if self._last and self._last is not stiffness:
            self._last.shrink()
        self._last = stiffness
        return stiffness

    def guide(self, state: State, balanced: State) -> Tangent:
        """A tangent in the shape of `state`, but with the stresses of `balanced`, scaled to its load."""
        stresses, growing = self._scaled_to(state.load, balanced)
        stiffness = self._turn_to(Stiffness(self.shell, state, stresses))
        return Tangent(stiffness, self.shell.space.family, growing)

    def other(self, state: State, key: Hashable) -> Tangent:
        """Its tangent in another symmetry class."""
        return self.tangent(state, self._families[key])

    def measures(self, before: State, after: State, gauge: Floats | None) -> tuple[dict[str, float], Floats]:
        """A `Point`'s displacement, local displacement, yielding and stress, and the next step's gauge."""
        section, moved = (
            self.shell.section,
            (after.field - before.field)[0, self.shell.meridian.element_nodes],
        )
        local, gauge = self._stretches.read([before, after], moved, self._origin, gauge)
        return {
            "displacement": float(self.control @ after.unknowns),
            "local_displacement": local,
            "yielded": section.most_yielded(after.strains, after.section),
            "stress": section.highest_stress(after.strains, after.section, slice(self.shell.points.on_wall)),
            "rotation": self._rotation(after),
        }, gauge

    def _rotation(self, state: State) -> float:
        turn = (state.change[VALUE::3, : self.shell.points.on_wall] ** 2).reshape(2, 3, -1)[1].sum(axis=0)
        return float(2 * np.arcsin(min(np.sqrt(turn.max()) / 2, 1.0))) if self.large else np.nan

    def gauged(self, state: State, change: Floats, gauge: Floats | None) -> float:
        """The local displacement after a small further change of the unknowns."""
        moved = self.shell.path.constraints.field(change, state.rates)[0, self.shell.meridian.element_nodes]
        return self._stretches.read([state], moved, self._origin, gauge)[0]

    def movements(self, state: State, change: Floats) -> Floats:
        """A small change of the unknowns, as the terms of each node's movement over its thickness."""
        field = self.shell.path.constraints.field(change, state.rates)[0, : len(self._thickness), :, POSITION]
        return field.reshape(len(field), -1) / self._thickness[:, None]

    def extent(self, state: State) -> float:
        """How far a state has deformed. At 1 the model is no longer valid."""
        walls = slice(self.shell.points.on_wall)
        squares = (state.change[VALUE::3, walls] ** 2).reshape(2, 3, -1).sum(axis=1)
        movement, turn = np.sqrt(squares.max(axis=1))
        strain = np.abs(state.strains[MEMBRANE, walls]).max()
        return float(max(strain / LARGEST_STRAIN, turn / LARGEST_CHORD, movement / self.shell.model.size))

    def area_changes(self, state: State) -> Floats:
        """The share by which the mid-surface has grown in area at each point."""
        # The first membrane strain is the sum of the two direct ones, over the root of two.
        return np.sqrt(2) * state.strains[MEMBRANE.start, : self.shell.points.on_wall]
