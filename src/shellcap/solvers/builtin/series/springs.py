"""The springs of a model on one mesh: a bed at the integration points, and the rest at the edges' nodes."""

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.model.bedding import (
    bed_directions,
    bed_grids,
    edge_direction,
    edge_stiffness,
    kept_by_elements,
)
from shellcap.model.pieces import DEGREE
from shellcap.model.supports import Freedom
from shellcap.solvers.builtin.series.basis import CIRCUMFERENTIAL, DIRECTOR, POSITION
from shellcap.solvers.builtin.series.factorisation import Condensed
from shellcap.solvers.builtin.series.layout import Layout
from shellcap.solvers.builtin.series.space import Space
from shellcap.solvers.builtin.wall.forms import PAIRS, SLOTS, VALUE

_MOVEMENTS = slice(VALUE, SLOTS // 2, 3)
"""The slots of the position's value."""
_KINDS = CIRCUMFERENTIAL.astype(int)


class Foundation:
    """Their energy is k (u . e)^2 / 2 for a movement u and a fixed direction e, in any state.

    Args:
        space: The family of the path.
    """

    def __init__(self, space: Space) -> None:
        self._space, meridian, points = space, space.meridian, space.points
        model, wall = meridian.model, meridian.model.wall(meridian.circles)
        on_circles = np.zeros((len(meridian.all_circles), 3, 3))
        for bed in model.beds:
            stiffness, directions = np.zeros(len(wall.r)), bed_directions(bed, wall)
            for index, grid in bed_grids(model, bed).items():
                kept = kept_by_elements(bed, grid, meridian.divisions[index], DEGREE)
                stiffness[meridian.circles.segment == index] = kept.ravel()
            on_circles[: len(wall.r)] += np.einsum("p,pi,pj->pij", stiffness * wall.r, directions, directions)
        self._bed: Floats = np.moveaxis(on_circles[points.circle], 0, -1) * points.weights
        """Between the three movements of each point, weighted."""
        self._edges: dict[tuple[int, bool], Floats] = {}
        """Between the six components of an element's first or last node, per unit angle."""
        firsts = np.cumsum([0, *(len(s) - 1 for s in meridian.divisions)])
        for springs in model.edge_springs:
            at, direction = springs.at, np.zeros(6)
            direction[DIRECTOR if springs.freedom is Freedom.ROTATION else POSITION] = edge_direction(
                model, springs
            )
            key = int(firsts[at.segment + at.last]) - at.last, at.last
            matrix = edge_stiffness(model, springs) * model.point(at)[0] * np.outer(direction, direction)
            self._edges[key] = self._edges.get(key, 0.0) + matrix
        self._on_path = [self._in_field(*key) for key in self._edges]

    def forces(self, field: Floats, change: Floats | None = None) -> Floats:
        """The nodal forces that they need in order to follow a field, whose slots may be known already."""
        change = self._space.gradient(field)[:, 0] if change is None else change
        conjugates = np.zeros_like(change)
        conjugates[_MOVEMENTS] = np.einsum("ijp,jp->ip", self._bed, change[_MOVEMENTS])
        forces = self._space.forces(conjugates[:, None])
        for node, places, matrix in self._on_path:
            forces[0, node].reshape(-1)[places] += matrix @ field[0, node].ravel()[places]
        return forces

    def stiffen_points(self, stiffness: Floats) -> None:
        """Add the beds to the stiffness between the slots."""
        for i, j in zip(*np.tril_indices(3), strict=True):
            stiffness[:, PAIRS[3 * i + VALUE, 3 * j + VALUE]] += self._bed[i, j].reshape(-1, DEGREE)

    def stiffen_edges(self, condensed: Condensed, layout: Layout, space: Space, share: float = 1.0) -> None:
        """Add a share of the edges' springs to what is left between the ends of any family's elements."""
        for element, last in self._edges:
            matrices = self._matrices(element, last, space, layout.shapes.around)
            rows, columns = np.tril_indices(size := matrices.shape[1])
            row = rows + last * size
            places = layout.end_starts[element] + row * (row + 1) // 2 + columns + last * size
            condensed.between_ends[:, places] += share * matrices[:, rows, columns]

    def _matrices(self, element: int, last: bool, space: Space, around: Floats) -> Floats:
        """Those of one edge in each member. The rows run by component, and then by live term."""
        points, counts = space.points, space.shapes.counts[element].max(axis=0)[_KINDS]
        arcs = points.arcs[::DEGREE][points.starts[element] : points.starts[element + 1]]
        angles = slice(points.first_angle[element], points.first_angle[element] + len(arcs))
        waves = np.concatenate(
            [around[:, :, kind, angles, 0, :count] for kind, count in zip(_KINDS, counts, strict=True)], -1
        )
        component = np.arange(6).repeat(counts)
        products = ((waves * arcs[:, None]).mT @ waves).sum(axis=1)
        return products * self._edges[element, last][np.ix_(component, component)]

    def _in_field(self, element: int, last: bool) -> tuple[int, Ints, Floats]:
        """An edge's node, the place there of each row of its matrix on the path, and that matrix."""
        shapes = self._space.shapes
        counts = shapes.counts[element].max(axis=0)
        places = [6 * shapes.live[kind, : counts[kind]] + c for c, kind in enumerate(_KINDS)]
        matrix = self._matrices(element, last, self._space, shapes.around)[0]
        return int(shapes.nodes[element, DEGREE * last]), np.concatenate(places), matrix
