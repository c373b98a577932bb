"""The parts of a shape that no grid of places and angles can hold: the wall round a hole, and the plates.

A point of them has four coordinates: the distance along the wall from the centre of its feature, the angle
theta of the place that carries it, its height over the root of its plate, and its distance beside that plate.
"""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np
from numpy.polynomial import polynomial

from shellcap.arrays import Floats, Ints
from shellcap.model.local import Opening, Plate, Stringers
from shellcap.model.outline import Extent

NODES = np.array([-1.0, -math.sqrt(3 / 7), 0.0, math.sqrt(3 / 7), 1.0])
"""Where the nodes lie across an element, from -1 to 1: at the points of Gauss and Lobatto."""
SHARES = (1 + NODES) / 2
DEGREE = len(SHARES) - 1
_COEFFICIENTS = np.linalg.inv(np.vander(SHARES, increasing=True))
_CANDIDATES, _ITERATIONS = 8, 6
"""A point is sought on the strips of so many nearest nodes, by Newton's method."""


def quartics(shares: Floats, derivative: int = 0) -> Floats:
    """The polynomial of each node of an element, or a derivative of it, on a last axis."""
    coefficients = polynomial.polyder(_COEFFICIENTS, derivative)
    return shares[..., None] ** np.arange(len(coefficients)) @ coefficients


class Kind(StrEnum):
    """What a piece is."""

    WALL = "wall"
    """That between the edge of an opening and a rectangle of the grid."""
    FRAME = "frame"
    WEB = "web"
    FLANGE = "flange"


@dataclass(frozen=True, eq=False)
class Piece:
    """One kind of surface of one family of features, all round the shell.

    It is made of strips. Each is one quartic element long, and runs straight across from its root to its tip.
    """

    feature: int
    """Its place in `extents`."""
    kind: Kind
    root: Floats
    """The coordinates of the nodes at the foot of a plate, or at the edge of a hole: (strips, nodes, 4)."""
    tip: Floats
    shares: Floats
    """Where the nodes lie on the way across. Every fourth is the side of an element."""
    displacement: Floats
    """Radial, circumferential and axial at each node's theta, shaped (strips, nodes, shares, 3)."""

    @cached_property
    def coordinates(self) -> Floats:
        """Those of every node."""
        return self.root[:, :, None] + self.shares[:, None] * (self.tip - self.root)[:, :, None]

    def times(self, factor: float) -> "Piece":
        """The same with a multiple of its displacement."""
        return replace(self, displacement=factor * self.displacement)

    def plate(self, extent: Extent) -> Plate | None:
        """The plate that it is a part of, if it is no wall."""
        if isinstance(feature := extent.feature, Stringers):
            return feature.plate
        return feature.frame if isinstance(feature, Opening) and self.kind is Kind.FRAME else None

    def normals(self, extent: Extent) -> Floats:
        """Those of the perfect surface at each node, in cylindrical components.

        The wall's and a flange's point outwards, a web's anticlockwise, and a frame's away from its hole.
        """
        along, theta = np.moveaxis(self.coordinates[..., :2], -1, 0)
        wall = extent.run.wall(extent.centre + along.ravel())
        outwards, upwards = (
            np.insert(each, 1, 0.0, axis=1).reshape(*along.shape, 3) for each in (wall.normal, wall.tangent)
        )
        if self.kind in (Kind.WALL, Kind.FLANGE):
            return outwards
        r = wall.r.reshape(along.shape)
        du, dtheta = np.einsum("pn,sna...->...spa", quartics(SHARES, 1), self.coordinates[..., :2])
        normals = du[..., None] * np.eye(3)[1] - (r * dtheta)[..., None] * upwards
        sense = du if self.kind is Kind.WEB else du * extent.feature.off_centre(theta) - dtheta * along
        return normals * (np.sign(sense) / np.linalg.norm(normals, axis=-1))[..., None]

    def deflection(self, extent: Extent) -> Floats:
        """The wall's normal movement, or how far a plate bends from the tangent to its root, at each node."""
        moved = self.displacement
        if self.kind is not Kind.WALL:
            slope = quartics(np.zeros(1), 1) @ moved[:, :, : DEGREE + 1] / self.shares[DEGREE]
            moved = moved - moved[:, :, :1] - self.shares[:, None] * slope
        return (moved * self.normals(extent)).sum(axis=-1)

    def largest_deflection(self, extent: Extent) -> float:
        """Its size where it is largest, which may be between two nodes along a strip."""
        return float(np.abs(quartics(np.linspace(0.0, 1.0, 17)) @ self.deflection(extent)).max())

    def at(self, extent: Extent, points: Floats) -> Floats:
        """The displacements at the coordinates of some points on it."""
        strip, along, share = self._found(points, np.array([1.0, extent.radius, 1.0, 1.0]))
        borders = self.shares[::DEGREE]
        element = np.searchsorted(borders[1:-1], share)
        across = quartics((share - borders[element]) / np.diff(borders)[element])
        nodal = self.displacement[strip[:, None], :, DEGREE * element[:, None] + np.arange(DEGREE + 1)]
        return np.einsum("pn,pa,panc->pc", quartics(along), across, nodal)

    def _found(self, points: Floats, scale: Floats) -> tuple[Ints, Floats, Floats]:
        """The strip of each point, and the shares of its way along and across. `scale` turns all into mm."""
        from scipy.spatial import KDTree

        def embedded(at: Floats) -> Floats:
            return np.column_stack(
                [at[:, [0, 2, 3]], scale[1] * np.cos(at[:, 1]), scale[1] * np.sin(at[:, 1])]
            )

        nearest = KDTree(embedded(self.coordinates.reshape(-1, 4))).query(embedded(points), _CANDIDATES)[1]
        strips, node, column = np.unravel_index(nearest, self.displacement.shape[:3])
        root, reach = self.root[strips] - points[:, None, None], (self.tip - self.root)[strips] * scale
        root[..., 1] -= math.tau * np.round(root[..., :1, 1] / math.tau)
        root, shares = root * scale, np.stack([SHARES[node], self.shares[column]], axis=-1)
        for _ in range(_ITERATIONS):
            line = root + shares[..., 1, None, None] * reach
            values, rates = (quartics(shares[..., :1], derivative) for derivative in (0, 1))
            miss, slopes = values @ line, np.concatenate([rates @ line, values @ reach], axis=2)
            shares = np.clip(shares - np.linalg.solve(slopes @ slopes.mT, slopes @ miss.mT)[..., 0], 0.0, 1.0)
        best = np.arange(len(points)), np.linalg.norm(miss, axis=(2, 3)).argmin(axis=1)
        return strips[best], *shares[best].T
