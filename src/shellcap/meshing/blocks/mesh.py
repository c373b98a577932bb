"""The nodes and the elements: quartic quadrilaterals, on the wall and on each plate that stands on it.

A node is known by five coordinates: its sheet, the distance u and the angle theta of the place on the wall
that carries it, its height h over the root of its plate, and its distance beside that plate.
"""

import math
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.meshing.blocks.collar import Rays, between, layers, rays
from shellcap.meshing.blocks.lines import Lines
from shellcap.model.local import Plate, RigidPatches, Stringers
from shellcap.model.outline import Extent
from shellcap.model.pieces import SHARES

SHEET, U, THETA, HEIGHT, BESIDE = range(5)


class Role(IntEnum):
    """What a sheet is."""

    WALL, WEB, FLANGE, FRAME = range(4)


class Sheet(NamedTuple):
    """One wall, or one family of plates on it."""

    run: int
    role: Role = Role.WALL
    plate: Plate | None = None
    held: bool = False
    """Whether the sections at its ends stay plane."""
    feature: int = -1
    """A plate's place among the features."""


class Fold(NamedTuple):
    """The sides of elements along which a plate stands on another sheet, each shaped (sides, nodes)."""

    nodes: Ints
    hosts: Ints


class _Block(NamedTuple):
    coordinates: Floats
    """Shaped (elements, nodes, nodes, 5)."""
    direction: Floats | float = 0.0
    """That of a plate's root, in u and theta."""
    share: float = 1.0


class BlockMesh:
    """The elements of a sector. On the wall, an element's two directions turn as u and theta do."""

    def __init__(self, lines: Lines) -> None:
        from scipy.spatial import KDTree

        self.lines, self.sheets = lines, [Sheet(index) for index in range(len(lines.runs))]
        self.edges: list[tuple[int, float, Floats]] = []
        """For each opening, its box, its angle, and the coordinates along the sides of its edge."""
        self.rims: list[tuple[int, float, Floats]] = []
        """The same for the sides of its box."""
        self._roots: list[tuple[Floats, Floats]] = []
        grids = [self._grid(index) for index in range(len(lines.runs))]
        blocks = [*grids, *self._collars(), *self._stringers()]
        counts = [len(block.coordinates) for block in blocks]
        self.on_grid = sum(counts[: len(grids)])
        """So many elements, which come first, are rectangles of the grid."""
        self.shares = np.repeat([block.share for block in blocks], counts)
        """Of each element's section that belongs to the sector: a half, if it lies in a plane of symmetry."""
        points = np.concatenate([block.coordinates.reshape(-1, 5) for block in blocks])
        self._scale = np.array([1.0, 1, lines.model.bounds[0], 1, 1]) / [1.0, *[lines.model.thinnest] * 4]
        first = np.arange(len(points))
        pairs = KDTree(points * self._scale).query_pairs(1e-6, output_type="ndarray")
        np.minimum.at(first, pairs[:, 1], pairs[:, 0])
        kept, numbers = np.unique(first, return_inverse=True)
        self.coordinates: Floats = points[kept]
        self.elements: Ints = numbers.reshape(-1, len(SHARES), len(SHARES))
        shaped = (np.broadcast_to(b.direction, (*b.coordinates.shape[:-1], 2)).reshape(-1, 2) for b in blocks)
        self.directions: Floats = np.concatenate(list(shaped))[kept]
        self.sheet: Ints = self.coordinates[:, SHEET].astype(int)
        self.roles: Ints = np.array([sheet.role for sheet in self.sheets])[self.sheet]
        self._tree = KDTree(self.coordinates * self._scale)
        self.folds = [Fold(self.nodes_at(own), self.nodes_at(hosts)) for own, hosts in self._roots]

    def nodes_at(self, coordinates: Floats) -> Ints:
        """The node at each of some coordinates, or -1 where there is none."""
        distance, node = self._tree.query(coordinates * self._scale)
        return np.where(distance < 1e-4, node, -1)

    def circle(self, run: int, u: float) -> Ints:
        """The nodes on the grid's nearest circle to a distance, shaped (elements around, nodes)."""
        circles = self.lines.circles(self.lines.runs[run])
        nearest = circles[np.abs(circles - u).argmin()]
        return self.nodes_at(_coordinates(run, nearest, across(self.lines.theta)))

    def on_patch(self, extent: Extent, angle: float, coordinates: Floats) -> np.ndarray:
        """Whether some coordinates lie on the wall of the rigid patch that is centred at an angle."""
        lines = self.lines
        low, high = _nearest(lines.circles(extent.run), [extent.low, extent.high])
        first, last = _nearest(lines.theta, [angle - extent.half_angle, angle + extent.half_angle])
        offsets = np.abs(coordinates[..., U : THETA + 1] - [(low + high) / 2, (first + last) / 2])
        inside = (offsets <= np.array([high - low, last - first]) / 2 * (1 + 1e-9)).all(axis=-1)
        return inside & (coordinates[..., SHEET] == lines.runs.index(extent.run))

    def patches(self) -> Iterator[tuple[RigidPatches, Extent, float]]:
        """Each rigid patch in the sector, with its angle."""
        for extent in self.lines.features:
            if isinstance(patches := extent.feature, RigidPatches):
                yield from ((patches, extent, angle) for angle in self.lines.sector.within(patches.angles))

    def _grid(self, index: int) -> _Block:
        lines, run = self.lines, self.lines.runs[index]
        u, theta = across(lines.circles(run))[:, None, :, None], across(lines.theta)[:, None, :]
        points = _coordinates(index, u, theta).reshape(-1, len(SHARES), len(SHARES), 5)
        u, theta = points[:, 2, 2, U], points[:, 2, 2, THETA]
        boxed = np.zeros(len(points), bool)
        for box in (box for box in lines.boxes if box.run is run):
            boxed |= (u > box.low) & (u < box.high) & (np.abs(box.opening.off_centre(theta)) < box.half_angle)
        return _Block(points[~boxed])

    def _collars(self) -> Iterator[_Block]:
        for number, box in enumerate(self.lines.boxes):
            run, shares = (
                self.lines.runs.index(box.run),
                across(layers(self.lines, box))[:, None, :, None, None],
            )
            frame = box.opening.frame
            sheet = self._added(Sheet(run, Role.FRAME, frame, feature=number)) if frame else run
            for angle in self.lines.sector.within(box.opening.angles):
                found = rays(self.lines, box, angle, SHARES)
                points = found.edge[:, None] + shares * (found.box - found.edge)[:, None]
                yield _Block(_turned_alike(_coordinates(run, *np.moveaxis(points, -1, 0))))
                self.edges.append((number, angle, _coordinates(run, *np.moveaxis(found.edge, -1, 0))))
                self.rims.append((number, angle, _coordinates(run, *np.moveaxis(found.box, -1, 0))))
                if frame:
                    yield from self._frame(sheet, frame, found)

    def _frame(self, sheet: int, frame: Plate, found: Rays) -> Iterator[_Block]:
        u, theta = np.moveaxis(found.edge, -1, 0)
        self._roots.append((_coordinates(sheet, u, theta), _coordinates(self.sheets[sheet].run, u, theta)))
        for depth in [frame.side * frame.depth] if frame.side else [frame.depth / 2, -frame.depth / 2]:
            heights = self._strips(depth)[:, None, None, :]
            points = _coordinates(sheet, u[..., None], theta[..., None], heights)
            direction = np.broadcast_to(found.tangent[:, :, None], (*points.shape[:-1], 2))
            yield _Block(points.reshape(-1, *points.shape[2:]), direction.reshape(-1, *direction.shape[2:]))

    def _stringers(self) -> Iterator[_Block]:
        lines, sector, upwards = self.lines, self.lines.sector, np.array([1.0, 0.0])
        for number, extent in enumerate(lines.features):
            if not isinstance(stringers := extent.feature, Stringers):
                continue
            run, plate, circles = lines.runs.index(extent.run), stringers.plate, lines.circles(extent.run)
            low, high = _nearest(circles, [extent.low, extent.high])
            u, tip = across(circles[(circles >= low) & (circles <= high)]), plate.side * plate.depth
            web = self._added(Sheet(run, Role.WEB, plate, stringers.held, number))
            flange = (
                self._added(Sheet(run, Role.FLANGE, plate, stringers.held, number)) if plate.flange else web
            )
            for angle in _nearest(lines.theta, sector.within(stringers.angles)):
                sides = [
                    side for side, limit in ((-1, sector.start), (1, sector.end)) if abs(angle - limit) > 1e-9
                ]
                points = _coordinates(web, u[..., None], angle, self._strips(tip)[:, None, None, :])
                yield _Block(points.reshape(-1, *points.shape[2:]), upwards, len(sides) / 2)
                self._roots.append((_coordinates(web, u, angle), _coordinates(run, u, angle)))
                if plate.flange:
                    self._roots.append(
                        (_coordinates(flange, u, angle, tip), _coordinates(web, u, angle, tip))
                    )
                    for side in sides:
                        beside = self._strips(side * plate.flange[0] / 2)[:, None, None, :]
                        points = _coordinates(flange, u[..., None], angle, tip, beside)
                        yield _Block(points.reshape(-1, *points.shape[2:]), upwards)

    def _added(self, sheet: Sheet) -> int:
        self.sheets.append(sheet)
        return len(self.sheets) - 1

    def _strips(self, depth: float) -> Floats:
        """The nodes across a plate, which gains a strip of elements on every second rung."""
        return across(np.linspace(0.0, depth, strips(self.lines) + 1))


def strips(lines: Lines) -> int:
    """The number of elements across a web, and across half a flange or half a frame."""
    return max(math.ceil(lines.rule.elements_per_half_wave), 1 + (lines.rule.rung + 1) // 2)


def across(borders: Floats) -> Floats:
    """The nodes of the elements between some borders, shaped (elements, nodes)."""
    return between(borders, SHARES)


def _coordinates(*parts: Floats | float) -> Floats:
    return np.stack(np.broadcast_arrays(*parts, *[0.0] * (5 - len(parts))), axis=-1).astype(float)


def _nearest(values: Floats, wanted: Floats | list[float]) -> Floats:
    return values[np.abs(values - np.reshape(wanted, (-1, 1))).argmin(axis=1)]


def _turned_alike(points: Floats) -> Floats:
    """Elements whose second direction is reversed where it would not turn as theta does from u."""
    points = points.reshape(-1, len(SHARES), len(SHARES), 5)
    first, second = points[:, 3, 2] - points[:, 1, 2], points[:, 2, 3] - points[:, 2, 1]
    backwards = first[:, U] * second[:, THETA] < first[:, THETA] * second[:, U]
    return np.where(backwards[:, None, None, None], points[:, :, ::-1], points)
