"""The facets of a block mesh: those of the grid that no opening replaces, and then collars and plates.

The grid keeps its rows, its joints and its poles. Each strake of a collar has points of its own, as each
segment has rows of its own, so that no facet has two thicknesses.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.meshing.blocks.lines import Lines
from shellcap.meshing.blocks.mesh import BESIDE, SHEET, THETA, BlockMesh, Role, U
from shellcap.meshing.blocks.whole import collar_nodes
from shellcap.meshing.part import Part
from shellcap.meshing.rule import Divisions
from shellcap.meshing.sheet import FACET, SAME_POINT, Sheet, facets_of, shape_functions, subdivided
from shellcap.model.material import Material
from shellcap.model.mode import ModeShape
from shellcap.model.segment import Places
from shellcap.model.supports import Freedom
from shellcap.model.surface import to_cartesian, to_cylindrical

_TURNED_OVER = np.array([0, 3, 2, 1, 7, 6, 5, 4])
_HAIR = 1e-6
"""In mm, or in radians: places that differ by less are one."""


class Patch(NamedTuple):
    """One rigid patch."""

    held: tuple[Freedom, ...]
    angle: float
    facets: Ints
    points: Ints
    weights: Floats
    """Those of the `points` in the movement of its centre."""


class Cover(NamedTuple):
    """One opening, as far as it lies in the part."""

    run: int
    centre: Floats
    """Its u and theta."""
    edge: Ints
    """The points of the sides of facets along its edge, shaped (sides, points)."""


def divisions_on(lines: Lines, order: int) -> Divisions:
    """The boundaries of the facets on a grid."""
    return Divisions(
        tuple(subdivided(s, 2 // order) for s in lines.divisions), subdivided(lines.theta, 2 // order)
    )


class BlockSheet(Sheet):
    """The points of the grid come first, even those that no facet uses. Pairs of points have the leading one
    first, and are shaped (pairs, 2)."""

    def __init__(self, lines: Lines, mode: ModeShape | None, part: Part, order: int) -> None:
        super().__init__(lines.model, mode, part, divisions_on(lines, order), order)
        self.lines, self.mesh = lines, (mesh := BlockMesh(lines))
        self.cells = np.flatnonzero(~self._boxed())
        # Every second node of a quartic lies at a corner, half way along a side, or at the centre.
        nodes = facets_of(mesh.elements[mesh.on_grid :, ::2, ::2], np.arange(0, 2, order), order)
        nodes = nodes.reshape(-1, 4 * order)
        self._sheets = np.append(np.full(len(self.cells), -1), mesh.sheet[nodes[:, 0]])
        self.on_wall = np.append(np.ones(len(self.cells), bool), mesh.roles[nodes[:, 0]] == Role.WALL)
        """Whether each facet is of the wall, and not of a plate."""
        self.facets = self.facets[self.cells]
        self._number(nodes, mode)
        self.seams = self._seams()
        """Where the strakes of a collar meet."""
        roots = [np.stack([fold.hosts, fold.nodes], axis=-1)[:, ::2].reshape(-1, 2) for fold in mesh.folds]
        pairs = self.point_of[np.vstack([np.zeros((0, 2), int), *roots])]
        self.folds: Ints = pairs[np.sort(np.unique(pairs[:, 1], return_index=True)[1])]
        """A point of the wall or of a web, and that of the plate which stands on it there."""
        self.plane_ends: Ints = np.vstack([np.zeros((0, 3), int), *self._plane_ends()])
        """For each point of a stringer's held end: that of the wall under it, itself, and its web's root."""
        self.patches = list(self._patches())
        sides = np.arange(0, 2, order)[:, None] + np.arange(order + 1)
        self.covers = [
            Cover(
                lines.runs.index(lines.boxes[box].run),
                np.array([lines.boxes[box].centre, angle]),
                self.point_of[mesh.nodes_at(edge[:, ::2])][:, sides].reshape(-1, order + 1),
            )
            for box, angle, edge in mesh.edges
        ]

    def _boxed(self) -> np.ndarray:
        places, theta = self.inside(np.zeros(1))
        boxed = np.zeros((len(places), len(theta)), bool)
        for box in self.lines.boxes:
            u = box.run.distances(places)
            boxed |= np.outer(
                (u > box.low) & (u < box.high), np.abs(box.opening.off_centre(theta)) < box.half_angle
            )
        return boxed.ravel()

    def _places(self, sheets: Ints, u: Floats, lean: Floats) -> Places:
        segment, s = np.zeros(len(u), int), np.zeros(len(u))
        runs = np.array([sheet.run for sheet in self.mesh.sheets])[sheets]
        for number, run in enumerate(self.lines.runs):
            own = runs == number
            segment[own] = run.places(u[own] + lean[own]).segment
            s[own] = u[own] - self._starts[segment[own]]
        return Places(segment, s)

    @cached_property
    def _starts(self) -> Floats:
        """The distance u to the start of each segment."""
        starts = np.zeros(len(self.model.segments))
        for run in self.lines.runs:
            starts[list(run.segments)] = run.starts[:-1]
        return starts

    def _near(self, places: Places, theta: Floats) -> tuple[Ints, np.ndarray]:
        """The nearest points of the grid, and whether they lie just there."""
        pitch = 2 * self.model.lengths.max()
        axes = self.places.segment * pitch + self.places.s, self.theta
        wanted = places.segment * pitch + places.s, theta
        row, column = (
            np.rint(np.interp(x, own, np.arange(len(own)))).astype(int)
            for x, own in zip(wanted, axes, strict=True)
        )
        misses = np.abs(axes[0][row] - wanted[0]) + self.wall.r[row] * np.abs(axes[1][column] - theta)
        return self.grid[row, column], misses < _HAIR

    def _number(self, nodes: Ints, mode: ModeShape | None) -> None:
        """Add the facets of some nodes of the mesh, and those of their points that the grid lacks."""
        mesh, model, added = self.mesh, self.model, slice(len(self.cells), None)
        at, count = mesh.coordinates, len(model.segments)
        middles = shape_functions(FACET[: 4 * self.order], np.zeros((1, 2)))[0][0] @ at[nodes]
        self._middles = (
            self._places(self._sheets[added], middles[:, U], np.zeros(len(nodes))),
            middles[:, THETA],
        )
        keys, facets = np.unique(
            count * nodes + (self._middles[0].segment * self.on_wall[added])[:, None], return_inverse=True
        )
        node, segment = np.divmod(keys, count)
        towards = self._starts[segment] + model.lengths[segment] / 2 - at[node, U]
        places = self._places(mesh.sheet[node], at[node, U], _HAIR * np.sign(towards))
        near, exact = self._near(places, at[node, THETA])
        gridded = mesh.roles == Role.WALL
        for _, inside in collar_nodes(mesh):
            gridded[inside] = False
        new = ~(exact & gridded[node] & (places.segment == segment))
        point = np.where(new, self.grid.size + new.cumsum() - 1, near)
        self._nodes, self.nearest_on_grid = node[new], np.append(self.grid, near[new])
        self.distances = np.append(
            np.repeat(self._starts[self.places.segment] + self.places.s, len(self.theta)), at[node[new], U]
        )
        """The u of each point."""
        self.angles = np.append(self.angles, at[node[new], THETA])
        self._place(places[new], segment[new], mode)
        facets = point[facets.reshape(nodes.shape)]
        self.facets = np.vstack([self.facets, self._upright(facets)])
        on_grid, exact = self._near(self._places(mesh.sheet, at[:, U], np.zeros(len(at))), at[:, THETA])
        self.point_of = np.full(len(at), -1)
        """The leading point at each node of the mesh."""
        self.point_of[node[::-1]] = point[::-1]
        exact &= gridded & self.used[on_grid]
        self.point_of[exact] = on_grid[exact]

    def _place(self, places: Places, segments: Ints, mode: ModeShape | None) -> None:
        """The positions and the fibres of the points that lie off the grid."""
        from shellcap.solvers.builtin.elements.geometry import Surface, nodal_vectors, unit

        mesh, model, nodes = self.mesh, self.model, self._nodes
        surface, theta, roles = Surface(model, mode), mesh.coordinates[nodes, THETA], mesh.roles[nodes]
        points, directors = nodal_vectors(mesh, surface)[nodes].swapaxes(0, 1)
        walls = roles == Role.WALL
        # At an eccentric joint, the mesh's node lies half way between the two strakes.
        sheets, u = mesh.sheet[nodes[walls]], mesh.coordinates[nodes[walls], U]
        sides = [
            surface.points(self._places(sheets, u, lean + 0 * u), theta[walls]) for lean in (-_HAIR, _HAIR)
        ]
        points[walls] += surface.points(places[walls], theta[walls]) - np.mean(sides, axis=0)
        s = (mesh.coordinates[nodes, U] - self._starts[segments]).clip(0, model.lengths[segments])
        t = np.where(
            walls, model.wall(Places(segments, s)).thickness, self._plate_thickness[mesh.sheet[nodes]]
        )
        points, fibres = (to_cylindrical(each, theta) for each in (points, t[:, None] * unit(directors)))
        planes = [
            (np.abs(theta - angle) < 1e-9) & (mesh.coordinates[nodes, BESIDE] == 0) & self.part.reflected
            for angle in self.theta[[0, -1]]
        ]
        halved = (planes[0] | planes[1]) & (roles == Role.WEB)
        for plane, inwards in zip(planes, (1, -1), strict=True):
            points[plane, 1] = fibres[plane, 1] = 0.0
            fibres[plane & halved] = np.outer(t[plane & halved], [0, inwards / 2, 0])
        near, far = (
            np.append(own, self.grid.size + np.flatnonzero(plane))
            for own, plane in zip(self.sides, planes, strict=True)
        )
        self.sides, self.points = (near, far), np.vstack([self.points, to_cartesian(points, theta)])
        self.fibres = to_cartesian(fibres, theta)
        """From one face to the other, at each point that lies off the grid."""
        self.halved = np.append(np.zeros(self.grid.size, bool), halved)
        """Whether a point is of a web that lies in a plane of symmetry. Its fibre starts on that plane."""

    @cached_property
    def _plate_thickness(self) -> Floats:
        """By the sheets of the mesh."""
        return np.array(
            [
                0.0 if not plate else plate.flange[1] if plate.flange and role is Role.FLANGE else plate.t
                for _, role, plate, *_ in self.mesh.sheets
            ]
        )

    def _upright(self, facets: Ints) -> Ints:
        """Those of a plate run anticlockwise about its fibres, as those of the wall do already."""
        corners, own = self.points[facets[:, :4]], (facets[:, 0] - self.grid.size).clip(0)
        normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
        over = ~self.on_wall[len(self.cells) :] & ((normals * self.fibres[own]).sum(axis=1) < 0)
        return np.where(over[:, None], facets[:, _TURNED_OVER[: facets.shape[1]]], facets)

    def _seams(self) -> Ints:
        pairs = np.column_stack([self.point_of[self._nodes], np.arange(self.grid.size, len(self.points))])
        return pairs[pairs[:, 0] != pairs[:, 1]]

    def _plane_ends(self) -> Iterator[Ints]:
        mesh = self.mesh
        for number, sheet in enumerate(mesh.sheets):
            if sheet.held:
                nodes = self._nodes[mesh.sheet[self._nodes] == number]
                u = mesh.coordinates[nodes, U]
                nodes = nodes[(u < u.min() + _HAIR) | (u > u.max() - _HAIR)]
                under, web = mesh.coordinates[nodes] * [0, 1, 1, 0, 0], number - (sheet.role is Role.FLANGE)
                hosts, roots = (mesh.nodes_at(under + np.eye(5)[SHEET] * each) for each in (sheet.run, web))
                yield self.point_of[np.column_stack([hosts, nodes, roots])]

    def _patches(self) -> Iterator[Patch]:
        cells, (places, theta) = np.arange(len(self.cells)), self.centres
        for patches, extent, angle in self.mesh.patches():
            at = np.zeros((len(cells), 5))
            at[:, SHEET], at[:, THETA] = self.lines.runs.index(extent.run), theta[cells]
            at[:, U] = extent.run.distances(places[cells])
            facets = cells[self.mesh.on_patch(extent, angle, at)]
            low, high = (
                np.column_stack([self.angles[points], self.distances[points]])
                for points in self.facets[facets][:, [0, 2]].T
            )
            offsets = (2 * np.array([angle, extent.centre]) - low - high) / (high - low)
            middle = np.abs(offsets).max(axis=1).argmin()
            weights = shape_functions(FACET[: 4 * self.order], offsets[[middle]])[0][0]
            yield Patch(patches.held, float(angle), facets, self.facets[facets[middle]], weights)

    @cached_property
    def centres(self) -> tuple[Places, Floats]:
        """The place and the angle of each facet's centre. Those of a plate are the wall's that carries it."""
        (own, theta), (more, angles) = super().centres, self._middles
        return Places(np.append(own.segment, more.segment), np.append(own.s, more.s)), np.append(
            theta, angles
        )

    @cached_property
    def thickness(self) -> Floats:
        """That of each facet, as far as it lies in the part."""
        plates = self._plate_thickness[self._sheets] / (1 + self.halved[self.facets[:, 0]])
        return np.where(self.on_wall, self.model.wall(self.centres[0]).thickness, plates)

    @cached_property
    def plates(self) -> dict[str, Ints]:
        """The facets of each family of webs, flanges or frames, by a name."""
        found: dict[str, Ints] = {}
        for number, sheet in enumerate(self.mesh.sheets):
            if sheet.plate:
                earlier = sum(name.startswith(sheet.role.name) for name in found)
                found[f"{sheet.role.name}_{earlier + 1}"] = np.flatnonzero(self._sheets == number)
        return found

    @cached_property
    def materials(self) -> list[tuple[Material, np.ndarray]]:
        """Those of the segments, and then of the plates."""
        found = [(material, chosen & self.on_wall) for material, chosen in super().materials]
        sheets = enumerate(self.mesh.sheets)
        return found + [
            (sheet.plate.material, self._sheets == number) for number, sheet in sheets if sheet.plate
        ]

    def within_added(self, natural: Floats) -> tuple[Places, Floats]:
        """The place and the angle at one pair of natural coordinates, in each facet that fills no cell."""
        added, weights = (
            slice(len(self.cells), None),
            shape_functions(FACET[: 4 * self.order], natural[None])[0][0],
        )
        u, theta = (each[self.facets[added]] @ weights for each in (self.distances, self.angles))
        return self._places(self._sheets[added], u, np.zeros(len(u))), theta

    def coinciding(self, pairs: Ints) -> Ints:
        """Those pairs of points that lie at one place."""
        gaps = np.linalg.norm(self.points[pairs[:, 0]] - self.points[pairs[:, 1]], axis=1)
        return pairs[gaps <= 1e3 * SAME_POINT * self.model.thinnest]

    def with_carried(self, points: Ints) -> Ints:
        """Some points of the wall, and those of plates that are tied to them."""
        pairs = np.vstack([self.folds, self.plane_ends[:, :2]])
        return np.union1d(points, pairs[np.isin(pairs[:, 0], points), 1])

    def nearest_used(self, points: Ints) -> Ints:
        """Some points, with any that no facet uses replaced by the nearest of the wall's."""
        from scipy.spatial import KDTree

        own = np.unique(self.facets[self.on_wall])
        nearest = own[KDTree(self.points[own]).query(self.points[points])[1]]
        return np.where(self.used[points], points, nearest)
