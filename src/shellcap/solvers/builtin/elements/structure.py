"""A shell of quadrilaterals as the following of a path sees it."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from shellcap.arrays import Floats
from shellcap.meshing.blocks.mesh import THETA
from shellcap.meshing.rule import half_waves
from shellcap.model.segment import Places
from shellcap.model.statics import work_scale
from shellcap.model.surface import to_cartesian
from shellcap.solvers.builtin.elements.loading import summed
from shellcap.solvers.builtin.elements.shapes import POINTS, SHAPES
from shellcap.solvers.builtin.elements.shell import Shell, State, Stresses, Tangent
from shellcap.solvers.builtin.elements.stiffness import Condensed
from shellcap.solvers.builtin.newton.loaded import LARGEST_CHORD, Loaded
from shellcap.solvers.builtin.newton.stretches import Stretches
from shellcap.solvers.builtin.wall.forms import MEMBRANE
from shellcap.solvers.path.steps import LARGEST_STRAIN


class LoadedShell(Loaded[Shell, State, Stresses]):
    """A shell under its loads. The methods are those of `Structure`."""

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        model = shell.model
        self.classes: list[Hashable] = list(shell.classes[1:]) if shell.large else []
        self.watched: list[Hashable] = []
        self._last: tuple[State, Condensed] | None = None
        scale, quads, ties = work_scale(model), shell.quads, shell.ties
        self.control = shell.at_rest().unit_load / scale if model.watched_height is None else self._inwards()
        areas = summed(
            ties.of_elements[:, ::2], (quads.areas @ SHAPES[0])[..., None].repeat(3, 2), len(ties.reference)
        )
        outer = areas[: ties.count].ravel() @ shell.path.spread.power(2)
        self.weights: Floats = np.append(outer, areas[ties.count :]) / quads.areas.sum()
        divisions = shell.mesh.lines.divisions
        middles = Places.along([(s[1:] + s[:-1]) / 2 for s in divisions])
        waves = np.concatenate([np.diff(s) for s in divisions]) / half_waves(model, middles)
        self._stretches = Stretches(waves, rows_of(quads.places, divisions)[POINTS // 2 :: POINTS], scale)
        self._thickness = quads.thickness.min(axis=1)[:, None, None]

    def _inwards(self) -> Floats:
        """What gives the mean inward deflection at the height that is watched."""
        shell, lines = self.shell, self.shell.mesh.lines
        place = shell.model.at_height(shell.model.watched_height or 0.0)[:1]
        number, run = next((n, run) for n, run in enumerate(lines.runs) if place.segment[0] in run.segments)
        nodes = np.unique(shell.mesh.circle(number, float(run.distances(place)[0])))
        nodes, forces = nodes[nodes >= 0], np.zeros_like(shell.ties.reference)
        forces[shell.ties.position[nodes]] = to_cartesian(-np.eye(3)[0], shell.mesh.coordinates[nodes, THETA])
        return shell.path.reduced(forces) / len(nodes)

    def tangent(self, state: State) -> Tangent:
        """The tangent of a state in the symmetry class of the path."""
        return self.other(state, self.shell.classes[0])

    def other(self, state: State, key: Any) -> Tangent:
        """Its tangent in any class."""
        if not self._last or self._last[0] is not state:
            self._last = None  # Its memory is free for the next.
            self._last = state, self.shell.condensed(state, state.stresses if self.large else None)
        return Tangent(self.shell, state, self._last[1], key, self._growing(state))

    def guide(self, state: State, balanced: State) -> Tangent:
        """A tangent in the shape of `state`, but with the stresses of `balanced`, scaled to its load."""
        stresses, growing = self._scaled_to(state.load, balanced)
        self._last = None
        return Tangent(
            self.shell, state, self.shell.condensed(state, stresses), self.shell.classes[0], growing
        )

    def measures(self, before: State, after: State, gauge: Floats | None) -> tuple[dict[str, float], Floats]:
        """A `Point`'s displacement, local displacement, yielding and stress, and the next step's gauge."""
        moved = (after.field - before.field)[self.shell.ties.of_elements]
        local, gauge = self._stretches.read([before, after], moved, self._origin, gauge)
        section, turn = self.shell.section, self._largest(after)[1]
        return {
            "displacement": float(self.control @ after.unknowns),
            "local_displacement": local,
            "yielded": section.most_yielded(after.strains, after.section),
            "stress": section.highest_stress(after.strains, after.section),
            "rotation": float(2 * np.arcsin(min(turn / 2, 1.0))) if self.large else np.nan,
        }, gauge

    def _largest(self, state: State) -> Floats:
        """The largest change of a position, and of a director."""
        changes = np.linalg.norm(state.field[self.shell.ties.of_elements], axis=2)
        return changes.reshape(-1, 2).max(axis=0)

    def gauged(self, state: State, change: Floats, gauge: Floats | None) -> float:
        """The local displacement after a small further change of the unknowns."""
        moved = self.shell.path.field(change)[0, self.shell.ties.of_elements]
        return self._stretches.read([state], moved, self._origin, gauge)[0]

    def movements(self, state: State, change: Floats) -> Floats:
        """A small change of the unknowns, as each node's movement over its thickness."""
        moved = self.shell.path.field(change)[0, self.shell.ties.of_elements[:, ::2]]
        return (moved / self._thickness).reshape(-1, 3)

    def _mean_strains(self, state: State) -> Floats:
        """Each element's membrane strains. Those at the corner of a support have no bound, and no meaning."""
        quads = self.shell.quads
        shares = quads.areas / quads.areas.sum(axis=1, keepdims=True)
        return np.einsum("epk,ep->ek", quads.by_element(state.strains[MEMBRANE]), shares)

    def extent(self, state: State) -> float:
        """How far a state has deformed. At 1 the model is no longer valid."""
        (movement, turn), strain = self._largest(state), np.abs(self._mean_strains(state)).max()
        return float(max(strain / LARGEST_STRAIN, turn / LARGEST_CHORD, movement / self.shell.model.size))

    def area_changes(self, state: State) -> Floats:
        """The share by which each element has grown in area."""
        return np.sqrt(2) * self._mean_strains(state)[:, 0]


def rows_of(places: Places, divisions: tuple[Floats, ...]) -> np.ndarray:
    """The element along the meridian in which each place lies."""
    rows, firsts = np.zeros(len(places), int), np.cumsum([0, *(len(s) - 1 for s in divisions)])
    for index, own in places.by_segment():
        rows[own] = firsts[index] + np.searchsorted(divisions[index][1:-1], places.s[own])
    return rows
