"""The meshed mid-surface of a part: a grid of places and angles, with facets of four or eight points."""

from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from shellcap.arrays import Floats, Ints
from shellcap.meshing.part import Part
from shellcap.meshing.rule import Divisions
from shellcap.model.local import Arcs
from shellcap.model.material import Material
from shellcap.model.mode import ModeShape
from shellcap.model.segment import End, Places
from shellcap.model.shell import Model
from shellcap.model.surface import mid_surface, to_cartesian, to_cylindrical

FACET = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (0, -1), (1, 0), (0, 1), (-1, 0)])
"""A facet's corners and then its mid-sides, around and along. They run anticlockwise, seen from outside."""
GAUSS = legendre.leggauss(2)[0]
SAME_POINT = 1e-6
"""Ends coincide if they lie within this share of their thickness."""


def shape_functions(nodes: Ints, points: Floats) -> tuple[Floats, Floats]:
    """The linear or serendipity functions of a line, a facet or a brick, and their slopes.

    Args:
        nodes, points: The natural coordinates of its nodes, and of the points at which they are wanted.

    Returns:
        Arrays shaped (points, nodes) and (points, axes, nodes).
    """
    axes, sides = nodes.shape[1], (nodes == 0).any(axis=1)

    def at(point: np.ndarray) -> np.ndarray:
        product = np.prod(np.where(nodes == 0, 1 - point**2, (1 + nodes * point) / 2), axis=1)
        return np.where(sides | ~sides.any(), product, product * (nodes @ point - axes + 1))

    # A complex step differentiates a polynomial to round-off.
    slopes = [[at(point + 1e-30j * axis).imag / 1e-30 for axis in np.eye(axes)] for point in points]
    return np.array([at(point) for point in points]), np.array(slopes)


def facets_of(grid: Ints, first_rows: Ints, order: int) -> Ints:
    """The points of each facet of some grids, shaped (..., rows, columns): ordered along, and then around."""
    around, along = ((FACET[: 4 * order] + 1) * order // 2).T
    rows, columns = np.meshgrid(first_rows, np.arange(0, grid.shape[-1] - 1, order), indexing="ij")
    return grid[..., rows.reshape(-1, 1) + along, columns.reshape(-1, 1) + around]


def subdivided(points: Floats, order: int) -> Floats:
    """Some rising points, with each interval cut into so many."""
    return np.interp(np.arange(order * (len(points) - 1) + 1) / order, np.arange(len(points)), points)


class Sheet:
    """Each segment has rows of its own, from its start to its end. The points are numbered row by row.

    Args:
        model, mode: The shell, and the shape of its eigenmode imperfection.
        part, divisions: What is meshed, and its element boundaries.
        order: 1 for facets of four points, and 2 for eight.
    """

    def __init__(
        self, model: Model, mode: ModeShape | None, part: Part, divisions: Divisions, order: int
    ) -> None:
        self.model, self.part, self.order = model, part, order
        lengths = [subdivided(s, order) for s in divisions.s]
        self.places, self.theta = Places.along(lengths), subdivided(divisions.theta, order)
        self.wall = model.wall(self.places)
        self.points = self.symmetric(mid_surface(model, self.places, self.theta, mode)).reshape(-1, 3)
        self.grid: Ints = np.arange(len(self.points)).reshape(len(self.places), -1)
        """The point in each row and column."""
        self.angles: Floats = np.tile(self.theta, len(self.places))
        """That of each point."""
        starts = np.cumsum([0, *map(len, lengths)])
        self.rows = {
            End(i, last): int(starts[i + last] - last) for i in range(len(lengths)) for last in (False, True)
        }
        """The row of each end that the part holds."""
        if part.upper_half:
            del self.rows[End(0, False)]
        self.poles = [row for end, row in self.rows.items() if model.is_pole(end)]
        self.first_rows = np.concatenate(
            [start + np.arange(0, len(s) - 1, order) for start, s in zip(starts, lengths, strict=False)]
        )
        """Where each ring of facets starts."""
        self.facets: Ints = facets_of(self.grid, self.first_rows, order)
        """The points of each."""
        self.cells: Ints = np.arange(len(self.facets))
        """The cell of the grid that each facet fills. Any facets that fill none come last."""
        self.sides: tuple[Ints, Ints] = self.grid[:, 0], self.grid[:, -1]
        """The points at its first and its last angle."""

    def symmetric(self, vectors: Floats) -> Floats:
        """Points or directions on the grid, less the round-off that takes them off a plane of symmetry."""
        cylindrical = to_cylindrical(vectors, self.theta)
        if self.part.reflected:
            cylindrical[:, [0, -1], 1] = 0.0
        else:
            cylindrical[:, -1] = cylindrical[:, 0]
        if self.part.upper_half:
            cylindrical[0, :, 2] = 0.0
        return to_cartesian(cylindrical, self.theta)

    @cached_property
    def used(self) -> np.ndarray:
        """Whether each point belongs to a facet."""
        return np.bincount(self.facets.ravel(), minlength=len(self.points)) > 0

    def inside(self, offsets: Floats) -> tuple[Places, Floats]:
        """The places and the angles at some natural coordinates of every ring and column of facets."""
        shares, first = (1 + offsets) / 2, self.first_rows
        low, high, theta = self.places.s[first], self.places.s[first + self.order], self.theta[:: self.order]
        s = low[:, None] + np.outer(high - low, shares)
        angles = theta[:-1, None] + np.outer(np.diff(theta), shares)
        return Places(np.repeat(self.places.segment[first], len(shares)), s.ravel()), angles.ravel()

    @cached_property
    def centres(self) -> tuple[Places, Floats]:
        """The place and the angle of each facet's centre."""
        places, angles = self.inside(np.zeros(1))
        rows, columns = np.divmod(self.cells, len(angles))
        return places[rows], angles[columns]

    @cached_property
    def materials(self) -> list[tuple[Material, np.ndarray]]:
        """That of each segment, and which facets are made of it."""
        segments = self.centres[0].segment
        return [(each.material, segments == index) for index, each in enumerate(self.model.segments)]

    @cached_property
    def widths(self) -> Floats:
        """The share of a circle that belongs to each column."""
        widths = np.gradient(self.theta)
        widths[[0, -1]] /= 2
        return widths / widths.sum()

    def inwards_at(self, height: float) -> Floats:
        """The weights on the points' displacements that give the mean inward one at a height."""
        weights = np.zeros((*self.grid.shape, 3))
        weights[np.abs(self.wall.z - height).argmin(), :, 0] = -self.widths
        return to_cartesian(weights, self.theta).reshape(-1, 3)

    def on_arcs(self, arcs: Arcs) -> Ints:
        """The points of the sides of facets that lie on some arcs."""
        sides = np.arange(0, len(self.theta) - 1, self.order)[:, None] + np.arange(self.order + 1)
        within = np.abs(arcs.off_centre(self.theta[sides].mean(axis=1))) < arcs.half_angle
        return self.grid[self.rows[arcs.at], np.unique(sides[within])]

    def coincide(self, row: int, other: int) -> bool:
        """Whether two rows lie on one circle of the perfect shell."""
        gap = np.abs(self.wall.point[row] - self.wall.point[other]).max()
        return bool(gap <= SAME_POINT * self.wall.thickness[row])

    def labels(self, shared: dict[int, int]) -> Ints:
        """A number for each point, alike where they are one: at a pole, a seam, or on `shared` rows."""
        labels = self.grid.copy()
        if self.part.closed:
            labels[:, -1] = labels[:, 0]
        labels[self.poles] = labels[self.poles, :1]
        labels[list(shared)] = labels[list(shared.values())]
        return np.append(labels, np.arange(labels.size, len(self.points)))

    def on_grid(self, values: np.ndarray) -> np.ndarray:
        """Vectors at the points, shaped as the grid. They are interpolated where no facet has a point."""
        found = values[: self.grid.size].copy()
        if self.order == 2:
            facets, weights = self.facets[: len(self.cells)], shape_functions(FACET, np.zeros((1, 2)))[0][0]
            found[facets[:, 0] + len(self.theta) + 1] = weights @ values[facets]
        return found.reshape(*self.grid.shape, 3)
