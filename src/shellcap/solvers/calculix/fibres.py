"""Linear equations on fibres, the lines of nodes through a wall or a plate.

They act as they would on a shell: on the movement of a fibre's middle, and on its rotation. The wall stays
free to change its thickness. A fibre is known by its point of the sheet.
"""

import math
from collections.abc import Iterator

import numpy as np

from shellcap.arrays import Floats
from shellcap.solvers.calculix.constraints import Equation, Terms, terms
from shellcap.solvers.calculix.mesh import SolidMesh

DISTINCT_FIBRES = 0.1
"""Fibres that differ by less than about twice this angle are taken as parallel when they carry an arm."""


class Fibres:
    """Those of one mesh."""

    def __init__(self, mesh: SolidMesh) -> None:
        self.mesh = mesh

    def axes(self, point: int) -> Floats:
        """Radial, circumferential and axial."""
        cos, sin = math.cos(self.mesh.sheet.angles[point]), math.sin(self.mesh.sheet.angles[point])
        return np.array([[cos, sin, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0]])

    def faces(self, point: int) -> list[int]:
        """Its inner node and its outer one."""
        return self.mesh.lattice[point, [0, -1]].tolist()

    def vector(self, point: int) -> Floats:
        """From the first of those to the second."""
        inner, outer = self.mesh.coordinates[self.faces(point)]
        return outer - inner

    def middle(self, point: int, direction: Floats) -> Terms:
        """The movement of a fibre's middle along a direction. That of a halved one is its inner node."""
        inner, outer = self.faces(point)
        if self.mesh.halved[point]:
            return terms(inner, direction.tolist())
        half = (direction / 2).tolist()
        return terms(inner, half) + terms(outer, half)

    def across(self, point: int, direction: np.ndarray) -> Terms:
        """The movement of its outer node from its inner one."""
        inner, outer = self.faces(point)
        return terms(outer, direction.tolist()) + terms(inner, (-direction).tolist())

    def straight(self, point: int, *directions: Floats) -> Iterator[Equation]:
        """A fibre that carries a force stays straight, so that the whole thickness bears it."""
        inner, *between, outer = self.mesh.fibre(point)
        for index, node in enumerate(between, start=1):
            share = index / (len(between) + 1)
            for direction in directions:
                weights = ((node, 1.0), (inner, share - 1), (outer, -share))
                yield [term for at, weight in weights for term in terms(at, (weight * direction).tolist())]

    def joined(self, first: int, other: int) -> Iterator[Equation]:
        """A fibre turns about the circumference as the first does, and moves with a rigid arm from it.

        The arm is written as a sum of the two fibres, so that it turns with them through any angle. What is
        left of it, along a wall that runs straight on, turns with the first about the circumference.
        """
        mesh = self.mesh
        if self.faces(other) == self.faces(first):
            return
        turning, around = mesh.turning(first), self.axes(first)[1]
        yield self.across(other, mesh.turning(other)) + self.across(first, -turning)
        faces = mesh.coordinates[[self.faces(first), self.faces(other)]]
        fibres, arm = faces[:, 1] - faces[:, 0], faces[1].mean(axis=0) - faces[0].mean(axis=0)
        lengths = np.linalg.norm(fibres, axis=1)
        shares = np.linalg.lstsq((fibres / lengths[:, None]).T, arm, rcond=DISTINCT_FIBRES)[0] / lengths
        rest = (arm - shares @ fibres) @ turning
        for axis in np.eye(3):
            yield [
                *self.middle(other, axis),
                *self.middle(first, -axis),
                *self.across(first, -shares[0] * axis - rest * np.cross(around, axis)),
                *self.across(other, -shares[1] * axis),
            ]
