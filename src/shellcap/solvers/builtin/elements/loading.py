"""The loads of a model on a mesh of quadrilaterals.

A load that varies is replaced in each element by the quartic that is nearest to it, which has the same
resultant and moments. So it need not end on the side of an element.
"""

import math
from dataclasses import dataclass

import numpy as np

from shellcap.arrays import Floats
from shellcap.errors import Skipped
from shellcap.meshing.blocks.mesh import THETA, BlockMesh, U
from shellcap.model.load_grid import LoadGrid, gauss_rule, load_grids
from shellcap.model.loads import EdgeLoad, RingLoad, SurfaceLoad, Traction, intensity_at, intensity_on
from shellcap.model.pieces import NODES
from shellcap.model.run import Run
from shellcap.model.statics import traction
from shellcap.model.supports import COMPONENT, Freedom
from shellcap.model.surface import to_cartesian
from shellcap.solvers.builtin.accuracy.received import LOST
from shellcap.solvers.builtin.elements.quads import Quads
from shellcap.solvers.builtin.elements.shapes import GAUSS, ORDER, POINTS, SHAPES, SIDE, WEIGHTS, on_grid
from shellcap.solvers.builtin.elements.ties import Body, Ties
from shellcap.solvers.builtin.series.basis import lagrange

_FINE, _FINE_WEIGHTS = gauss_rule(np.linspace(-1.0, 1.0, SIDE + 1), SIDE)
"""Beside an opening, a load is sampled at these places in each direction."""
LINE_WEIGHTS = WEIGHTS.reshape(SIDE, SIDE).sum(axis=1) / 2
_TO_GAUSS = np.kron(*[lagrange(_FINE, GAUSS)[0] * _FINE_WEIGHTS[:, None] / LINE_WEIGHTS] * 2)


@dataclass(frozen=True, eq=False)
class Loading:
    """The scaled loads at a load of one, or the constant ones, on the whole shell."""

    dead: Floats
    """The forces on the vectors that keep their direction."""
    pressure: Floats
    """The pressure that follows the wall, weighted at each point."""
    on_bodies: list[tuple[Body, RingLoad]]

    def plus(self, other: "Loading", factor: float) -> "Loading":
        """These and a multiple of some others."""
        on_bodies = [*self.on_bodies, *((body, load.times(factor)) for body, load in other.on_bodies)]
        return Loading(self.dead + factor * other.dead, self.pressure + factor * other.pressure, on_bodies)

    def forces(self, quads: Quads, ties: Ties, change: Floats | None) -> Floats:
        """On the vectors, after some change of them that is not small."""
        forces = self.dead.copy()
        if self.pressure.any():
            shape = quads.reference if change is None else quads.reference + change[ties.of_elements]
            forces += summed(
                ties.of_elements[:, ::2], quads.pressure_forces(self.pressure, shape), len(forces)
            )
        for body, load in self.on_bodies:
            axes = np.eye(3) + (0.0 if change is None else change[body.first + 1 : body.first + 4])
            force, moment = load.forces.reshape(2, 3) @ (axes if load.follower else np.eye(3))
            forces[body.first] += force
            forces[body.first + 1 : body.first + 4] += np.cross(moment, axes) / 2
        return forces


def summed(vectors: np.ndarray, forces: Floats, count: int) -> Floats:
    """Forces on some vectors, added up on each of so many."""
    return np.stack(
        [np.bincount(vectors.ravel(), part.ravel(), count) for part in np.moveaxis(forces, -1, 0)], 1
    )


def loading_of(quads: Quads, ties: Ties, constant: bool) -> Loading:
    """Gather the constant or the scaled loads."""
    model = quads.mesh.lines.model
    dead, pressure, on_bodies = np.zeros_like(ties.reference), np.zeros_like(quads.weights), []
    for load in (load for load in model.loads if load.constant == constant):
        if isinstance(load, RingLoad):
            on_bodies.append((ties.rings[load.at], load))
        elif isinstance(load, EdgeLoad):
            dead += _on_edge(ties, load)
        else:
            intensity, on_covers = on_surface(quads, ties, load)
            if load.kind is Traction.PRESSURE:
                weighted = intensity * quads.weights * quads.on_wall[:, None]
                pressure += weighted * load.follower
                forces = quads.pressure_forces(weighted * (not load.follower), quads.reference)
                dead += on_covers
            else:
                forces = SHAPES[0].T @ (intensity[..., None] * _traction(quads, load.kind))
            dead += summed(ties.of_elements[:, ::2], forces, len(dead))
    return Loading(dead, pressure, on_bodies)


def _traction(quads: Quads, kind: Traction) -> Floats:
    """The force at each point under an intensity of one. A plate weighs as the wall does that carries it."""
    wall = quads.mesh.lines.model.wall(quads.places)
    own = traction(kind, wall._replace(thickness=quads.thickness.ravel()))
    directions = to_cartesian(np.insert(own, 1, 0.0, axis=1), quads.coordinates[..., THETA].ravel())
    plates = quads.areas * (kind is Traction.WEIGHT)
    areas = np.where(quads.on_wall[:, None], quads.patches * wall.r.reshape(-1, POINTS), plates)
    return directions.reshape(-1, POINTS, 3) * areas[..., None]


def _projection(borders: Floats, cells: Floats) -> tuple[Floats, Floats]:
    """Samples within some cells, and what turns them into values at the Gauss points between some borders."""
    x, weights = gauss_rule(np.union1d(borders, cells[(cells > borders[0]) & (cells < borders[-1])]), SIDE)
    element = np.clip(np.searchsorted(borders, x) - 1, 0, len(borders) - 2)
    size = np.diff(borders)[element]
    shares = lagrange(2 * (x - borders[element]) / size - 1, GAUSS)[0] / LINE_WEIGHTS
    matrix = np.zeros((len(borders) - 1, SIDE, len(x)))
    matrix[element, :, np.arange(len(x))] = shares * (2 * weights / size)[:, None]
    return x, matrix.reshape(-1, len(x))


def _round_circles(mesh: BlockMesh, grid: LoadGrid, points: Floats) -> Floats:
    """A load on the circles through some points, at the Gauss points of each column of elements."""
    theta, matrix = _projection(
        mesh.lines.theta, np.concatenate([grid.theta + n * math.tau for n in range(3)])
    )
    return intensity_at(grid.intensity, points, theta) @ matrix.T


def _on_edge(ties: Ties, load: EdgeLoad) -> Floats:
    mesh, model = ties.mesh, ties.mesh.lines.model
    wall, line, theta = model.wall(model.place(load.at)), ties.edge(load.at), mesh.lines.theta
    values = _round_circles(mesh, load_grids(model, load)[load.at.segment], wall.point).reshape(-1, SIDE)
    angles, arcs = (each.reshape(-1, SIDE) for each in gauss_rule(theta, SIDE))
    turns = load.freedom is Freedom.ROTATION
    # A couple is a force that turns the director towards the tangent.
    direction = np.insert(wall.tangent[0], 1, 0.0) if turns else np.eye(3)[COMPONENT[load.freedom]]
    forces = to_cartesian(direction, angles) * (values * arcs * wall.r * mesh.lines.sector.copies)[..., None]
    return summed(ties.position[line] + turns, lagrange(GAUSS, NODES)[0].T @ forces, len(ties.reference))


def on_surface(quads: Quads, ties: Ties, load: SurfaceLoad) -> tuple[Floats, Floats]:
    """A load's intensity at each point, and the forces that it would put on the edges of the openings."""
    mesh, lines = quads.mesh, quads.mesh.lines
    intensity, grids = np.zeros_like(quads.weights), load_grids(lines.model, load)
    covers, boxed = np.zeros_like(ties.reference), np.zeros(2)
    for number, run in enumerate(lines.runs):
        rows, circles = [], lines.circles(run)
        for index in run.segments:
            if grid := grids.get(index):
                s, matrix = _projection(lines.divisions[index], grid.s)
                rows.append(matrix @ _round_circles(mesh, grid, grid.segment.curve.at(s).point))
            else:
                rows.append(np.zeros((SIDE * len(lines.divisions[index][1:]), SIDE * len(lines.theta[1:]))))
        values = np.concatenate(rows).reshape(len(circles) - 1, SIDE, -1, SIDE).swapaxes(1, 2)
        own = np.flatnonzero(quads.sheet[: mesh.on_grid] == number)
        centres = quads.coordinates[own, POINTS // 2]
        cells = (
            np.searchsorted(circles, centres[:, U]) - 1,
            np.searchsorted(lines.theta, centres[:, THETA]) - 1,
        )
        intensity[own] = values[cells].reshape(-1, POINTS)
        totals = (
            values.reshape(*values.shape[:2], -1)
            @ WEIGHTS
            * np.outer(np.diff(circles), np.diff(lines.theta))
            / 4
        )
        totals[cells] = 0.0
        boxed += lines.sector.copies * np.array([totals.sum(), np.abs(totals).sum()])
    for number, sheet in enumerate(mesh.sheets):
        own = mesh.on_grid + np.flatnonzero(quads.sheet[mesh.on_grid :] == number)
        at = on_grid(_FINE, _FINE)[0][:, ORDER] @ mesh.coordinates[quads.nodes[own]]
        intensity[own] = _sampled(load, lines.runs[sheet.run], at) @ _TO_GAUSS
        boxed[0] -= (intensity[own] * quads.patches[own]).sum()
    for box, angle, edge in mesh.edges:
        forces, total = _on_cover(
            load, lines.boxes[box].run, np.array([lines.boxes[box].centre, angle]), edge
        )
        covers += summed(ties.position[mesh.nodes_at(edge)], lines.sector.copies * forces, len(covers))
        boxed[0] -= lines.sector.copies * total
    if abs(boxed[0]) > LOST * boxed[1] + 1e-9 * np.abs(intensity * quads.patches).sum():
        raise Skipped("a load varies too sharply beside an opening; spread it, or move it away")
    return intensity, covers


def _sampled(load: SurfaceLoad, run: Run, at: Floats) -> Floats:
    places = run.places(at[..., U].ravel())
    if not len(places):
        return np.zeros(at.shape[:-1])
    values = intensity_on(load.intensity, run.model.wall(places).point, at[..., THETA].ravel())
    return np.where(np.isin(places.segment, load.over), values, 0.0).reshape(at.shape[:-1])


def _on_cover(load: SurfaceLoad, run: Run, centre: Floats, edge: Floats) -> tuple[Floats, float]:
    """A pressure on an opening, passed along the rays from its centre to the nodes of its edge.

    The second value is its integral over u and theta.
    """
    values, slopes = lagrange(_FINE, NODES)
    reach, shares = values @ edge[..., U : THETA + 1] - centre, (1 + _FINE) / 2
    turning = slopes @ edge[..., U : THETA + 1]
    fans = np.abs(reach[..., 0] * turning[..., 1] - reach[..., 1] * turning[..., 0]) * _FINE_WEIGHTS
    at = np.insert(centre + shares[:, None] * reach[:, :, None], 0, 0.0, axis=-1)
    sizes = _sampled(load, run, at) * fans[..., None] * shares * _FINE_WEIGHTS / 2
    wall = run.wall(at[..., U].ravel())
    normals = to_cartesian(np.insert(wall.normal * wall.r[:, None], 1, 0.0, axis=1), at[..., THETA].ravel())
    return values.T @ (sizes[..., None] * normals.reshape(*sizes.shape, 3)).sum(axis=2), float(sizes.sum())
