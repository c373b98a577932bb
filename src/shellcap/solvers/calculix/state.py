"""The state of the wall, from the tables that CalculiX prints."""

from functools import cached_property
from pathlib import Path

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.errors import SolverError
from shellcap.model.statics import work_scale
from shellcap.solvers.calculix.deck import Deck
from shellcap.solvers.calculix.output import tables
from shellcap.solvers.calculix.tangent import von_mises

_TENSOR = [[0, 3, 4], [3, 1, 5], [4, 5, 2]]


class Printout:
    """The last tables of a .dat file, checked against the mesh so that no truncated one is used.

    Args:
        path, deck: The file, and the deck that it is the output of.
        nonlinear: Whether it is that of a nonlinear step.
    """

    def __init__(self, path: Path, deck: Deck, *, nonlinear: bool) -> None:
        self._path, self._deck = path, deck
        self._large = nonlinear and deck.analysis.large_displacements
        self._plastic = nonlinear and deck.analysis.plastic
        self._tables = {(table.quantity, table.set_name): table.rows for table in tables(path)}

    def _rows(self, quantity: str, set_name: str, count: int) -> Floats:
        rows = self._tables.get((quantity, set_name))
        if rows is None or len(rows) != count:
            raise SolverError(f"{self._path.name}: the {quantity} of set {set_name} are missing or cut short")
        return rows

    @cached_property
    def control(self) -> Floats:
        """The state of the control nodes."""
        control = self._deck.control
        return control.state(self._rows("displacements", "CONTROL", len(control.nodes))[:, 1:], self._large)

    @cached_property
    def displacements(self) -> Floats:
        """The displacements of the wall's nodes."""
        return self._rows("displacements", "WALL", len(self._deck.mesh.coordinates))[:, 1:]

    @cached_property
    def stress(self) -> Floats:
        """The stress tensors, shaped (elements, 8, 3, 3)."""
        rows = self._rows("stresses", "BRICKS", 8 * len(self._deck.mesh.bricks))
        return rows[:, 2:][:, _TENSOR].reshape(-1, 8, 3, 3)

    @cached_property
    def plastic_strain(self) -> Floats:
        """The equivalent plastic strains, shaped (elements, 8)."""
        count = 8 * len(self._deck.mesh.bricks)
        if not self._plastic:
            return np.zeros(count).reshape(-1, 8)
        return self._rows("equivalent plastic strain", "BRICKS", count)[:, 2].reshape(-1, 8)

    def reactions(self, set_name: str, nodes: Ints, load: float, constant: float) -> Floats:
        """The forces on a set from its supports and from the scaled edge loads. They are zero elsewhere.

        CalculiX prints the forces of the bricks. So those of any springs are added, and the other loads are
        taken off, at the given factors.
        """
        mesh, scaled, held = self._deck.mesh, self._deck.scaled, self._deck.constant
        others = load * (scaled.surface + scaled.distributed) + constant * (
            held.surface + held.distributed + held.edges
        )
        found = np.zeros_like(mesh.coordinates)
        found[nodes] = (
            self._rows("forces", set_name, len(nodes))[:, 1:]
            - mesh.nodal(others, constant * held.moments)[nodes]
        )
        if springs := self._deck.springs:
            found[nodes] += springs.forces(self.displacements)[nodes]
        return found

    @cached_property
    def displacement(self) -> float:
        """That of the path."""
        deck, model, scaled = self._deck, self._deck.model, self._deck.scaled
        sheet = deck.mesh.sheet
        if model.watched_height is not None:
            return float((deck.mesh.nodal(sheet.inwards_at(model.watched_height)) * self.displacements).sum())
        forces = deck.mesh.nodal(scaled.edges + scaled.surface + scaled.distributed, scaled.moments)
        on_rings = deck.control.forces(scaled.rings) * deck.control.levers * self.control
        return float(
            ((forces * self.displacements).sum() + on_rings.sum()) / sheet.part.fraction / work_scale(model)
        )

    def yielded(self) -> float:
        """The largest fraction of the points through the thickness that have yielded."""
        by_fibre = self.plastic_strain.reshape(-1, 2 * self._deck.mesh.layers, 4) > 0
        return float(by_fibre.mean(axis=1).max())


def surface_stress(deck: Deck, stress: Floats, *, yielded: bool = False) -> Floats:
    """Each element's largest von Mises stress, extrapolated to its faces unless the wall has yielded."""
    stress = np.where(deck.rigid[:, None, None, None], 0.0, stress).reshape(-1, 2, 4, 3, 3)
    if not yielded:
        mean = stress.mean(axis=1, keepdims=True)
        stress = mean + np.sqrt(3) * (stress - mean)
    return von_mises(stress).max(axis=(1, 2))
