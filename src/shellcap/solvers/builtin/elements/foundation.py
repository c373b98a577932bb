"""The springs between a model and the ground, gathered at the nodes of its quadrilaterals.

The nodes are the points of Lobatto's rule, so this is an integration of the seventh degree.
"""

from collections.abc import Iterator

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.meshing.blocks.mesh import THETA, U
from shellcap.model.bedding import as_load, bed_directions, edge_direction, edge_stiffness, never_negative
from shellcap.model.pieces import NODES
from shellcap.model.springs import Bed, EdgeSprings
from shellcap.model.supports import Freedom
from shellcap.model.surface import to_cartesian
from shellcap.solvers.builtin.elements.loading import LINE_WEIGHTS, on_surface
from shellcap.solvers.builtin.elements.quads import Quads
from shellcap.solvers.builtin.elements.shapes import GAUSS, POINTS, SHAPES, SIDE, VECTORS
from shellcap.solvers.builtin.elements.ties import Ties
from shellcap.solvers.builtin.series.basis import lagrange

Part = tuple[Ints, Floats, Floats]
"""Some vectors, with the stiffness of a spring on each and its direction."""


class Foundation:
    """The energy of a spring is k (u . e)^2 / 2 for a vector's change u and a fixed direction e."""

    def __init__(self, quads: Quads, ties: Ties) -> None:
        model = quads.mesh.lines.model
        parts = [part for bed in model.beds for part in _of_bed(bed, quads, ties)]
        parts += [_of_edge(springs, ties) for springs in model.edge_springs]
        self._stiffness = np.zeros((len(ties.reference), 3, 3))
        """That of each vector."""
        for vectors, stiffness, directions in parts:
            products = stiffness[..., None, None] * directions[..., None] * directions[..., None, :]
            np.add.at(self._stiffness, vectors.ravel(), products.reshape(-1, 3, 3))
        vectors, first = np.unique(ties.of_elements, return_index=True)
        self.in_elements = np.zeros((quads.count, VECTORS, 3, 3))
        """The same, in the first element that has each vector."""
        self.in_elements.reshape(-1, 3, 3)[first] = self._stiffness[vectors]

    def forces(self, field: Floats) -> Floats:
        """Those that the springs need in order to follow a change of the vectors."""
        return np.einsum("vij,vj->vi", self._stiffness, field)


def _of_bed(bed: Bed, quads: Quads, ties: Ties) -> Iterator[Part]:
    mesh = quads.mesh
    areas = quads.patches * mesh.lines.model.wall(quads.places).r.reshape(-1, POINTS)
    shares = never_negative((on_surface(quads, ties, as_load(bed))[0] * areas) @ SHAPES[0])
    for number, run in enumerate(mesh.lines.runs):
        if len(own := np.flatnonzero((quads.sheet == number) & shares.any(axis=1))):
            nodes = quads.nodes[own].ravel()
            directions = bed_directions(bed, run.wall(mesh.coordinates[nodes, U].clip(0, run.length)))
            yield (
                ties.position[nodes],
                shares[own].ravel(),
                to_cartesian(directions, mesh.coordinates[nodes, THETA]),
            )


def _of_edge(springs: EdgeSprings, ties: Ties) -> Part:
    lines, line = ties.mesh.lines, ties.edge(springs.at)
    theta, model = ties.mesh.coordinates[line, THETA], lines.model
    lengths = np.diff(lines.theta) / 2 * model.point(springs.at)[0] * lines.sector.copies
    if arcs := springs.arcs:
        lengths = lengths * (np.abs(arcs.off_centre(theta[:, SIDE // 2])) < arcs.half_angle)
    stiffness = edge_stiffness(model, springs) * np.outer(lengths, LINE_WEIGHTS @ lagrange(GAUSS, NODES)[0])
    vectors = ties.position[line] + (springs.freedom is Freedom.ROTATION)
    return vectors, stiffness, to_cartesian(edge_direction(model, springs), theta)
