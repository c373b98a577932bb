"""The shell as a rigid body: the sum of its loads, and the movements that its supports leave free."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.bedding import bed_directions, bedded_places
from shellcap.model.curves import point_at
from shellcap.model.load_grid import gauss_rule, load_grids
from shellcap.model.loads import (
    Load,
    RingLoad,
    SurfaceLoad,
    Traction,
    intensity_at,
)
from shellcap.model.segment import End, Places, Wall
from shellcap.model.shell import Model
from shellcap.model.supports import COMPONENT, Freedom, Movement
from shellcap.model.surface import to_cartesian

BALANCED = 1e-4
"""Loads balance if their sum is under this share of their magnitudes."""
_UNCOUPLED = [
    [Movement.Z],
    [Movement.ABOUT_Z],
    [Movement.X, Movement.ABOUT_Y],
    [Movement.Y, Movement.ABOUT_X],
]
"""The groups of movements that supports which are evenly spread hold each by themselves."""


def traction(kind: Traction, wall: Wall) -> Floats:
    """The radial and axial force on a square mm of the perfect wall, under an intensity of one."""
    if kind is Traction.WEIGHT:
        return np.outer(wall.thickness, [0.0, -1.0])
    return wall.normal if kind is Traction.PRESSURE else -wall.tangent


def _point_loads(model: Model, load: Load) -> Iterator[tuple[Floats, Floats, Floats]]:
    """A load as positions, forces and couples in x, y and z, each shaped (points, 3)."""
    if isinstance(load, RingLoad):
        position = np.array([[0.0, 0.0, model.point(load.at)[1] + model.arm_at(load.at)]])
        yield position, load.forces[None, :3], load.forces[None, 3:]
        return
    for index, grid in load_grids(model, load).items():
        s, lengths = gauss_rule(grid.s, 3) if isinstance(load, SurfaceLoad) else (grid.s[:1], np.ones(1))
        wall, (theta, arcs) = model.wall(Places.on(index, s)), grid.around()
        size = intensity_at(load.intensity, wall.point, theta) * np.outer(wall.r * lengths, arcs)
        position, force, couple = np.zeros((3, *size.shape, 3))
        position[..., ::2] = wall.point[:, None]
        if isinstance(load, SurfaceLoad):
            force[..., ::2] = size[..., None] * traction(load.kind, wall)[:, None]
        elif load.freedom is Freedom.ROTATION:
            couple[..., 1] = -size
        else:
            force[..., COMPONENT[load.freedom]] = size
        position, force, couple = (to_cartesian(v, theta).reshape(-1, 3) for v in (position, force, couple))
        yield position, force, couple


@lru_cache(maxsize=16)
def load_sum(model: Model, constant: bool) -> tuple[Floats, float]:
    """The held loads, or the scaled ones at a load of one, summed.

    Returns their three forces and three moments about the origin, and the sum of their magnitudes as a
    force. There a moment counts as the forces that it sets up at the shell's largest radius.
    """
    total, magnitude = np.zeros(6), 0.0
    for load in model.loads:
        for position, force, couple in _point_loads(model, load) if load.constant == constant else ():
            total += np.append(force.sum(axis=0), (np.cross(position, force) + couple).sum(axis=0))
            magnitude += np.linalg.norm(force, axis=1).sum()
            magnitude += np.linalg.norm(couple, axis=1).sum() / model.bounds[0]
    return total, float(magnitude)


def work_scale(model: Model) -> float:
    """What the work of the scaled loads is divided by, to give a path's displacement."""
    return model.work_scale or load_sum(model, constant=False)[1]


def _on_axis(z: float) -> Floats:
    """The six movements of the point of the axis at a height, by those of the origin."""
    rates = np.eye(6)
    rates[Movement.X, Movement.ABOUT_Y], rates[Movement.Y, Movement.ABOUT_X] = z, -z
    return rates


def held_movements(model: Model, at: End, held: tuple[Freedom, ...]) -> list[Movement]:
    """The movements of an edge as a whole, or of a pole, that some held freedoms prevent."""
    sideways, tilt = [Movement.X, Movement.Y], [Movement.ABOUT_X, Movement.ABOUT_Y]
    edge = not model.is_pole(at)
    prevented = {
        Freedom.RADIAL: sideways,
        Freedom.CIRCUMFERENTIAL: sideways + [Movement.ABOUT_Z] * edge,
        Freedom.AXIAL: [Movement.Z] + tilt * edge,
        Freedom.ROTATION: tilt,
    }
    return sorted({movement for freedom in held for movement in prevented[freedom]})


def _local_holds(model: Model) -> Iterator[Floats]:
    """What each freedom of the arcs and the rigid patches moves by, under the six movements of the origin."""
    on_arcs = [(arcs, arcs.held) for arcs in model.arcs]
    on_arcs += [(each.arcs, (each.freedom,)) for each in model.edge_springs if each.arcs]
    holds = [
        (model.point(arcs.at), np.add.outer(arcs.angles, [-arcs.half_angle, 0, arcs.half_angle]), held, [1])
        for arcs, held in on_arcs
    ]
    for each in model.all_patches:
        centre = point_at(model.segments[each.segment].curve, each.s)
        holds.append((centre, each.angles, each.held, [0, 1, 2]))
    for (r, z), angles, held, turns in holds:
        for angle in angles.ravel():
            axes = to_cartesian(np.eye(3), np.array(angle))
            for freedom in held:
                if freedom is Freedom.ROTATION:
                    yield from np.pad(axes[turns], ((0, 0), (3, 0)))
                else:
                    axis = axes[COMPONENT[freedom]]
                    yield np.append(axis, np.cross(r * axes[0] + z * axes[2], axis))


def _spring_holds(model: Model) -> Iterator[Floats]:
    """The same for the springs that go all round. Nine circles of a bed stand for it on each segment."""
    for each in (each for each in model.edge_springs if not each.arcs):
        yield from _on_axis(model.point(each.at)[1])[held_movements(model, each.at, (each.freedom,))]
    for bed in model.beds:
        places = bedded_places(model, bed)
        for _, rows in places.by_segment():
            wall = model.wall(places[rows[np.linspace(0, len(rows) - 1, 9).astype(int)]])
            for angle in np.linspace(0.0, 2 * np.pi, 3, endpoint=False)[:, None]:
                axes = to_cartesian(bed_directions(bed, wall), angle)
                points = to_cartesian(np.insert(wall.point, 1, 0.0, axis=1), angle)
                yield from np.hstack([axes, np.cross(points, axes)])


def free_movements(model: Model) -> Floats:
    """The rigid movements that no support or spring resists, as rows of the six movements of the origin.

    Each row is one of: along z; about z; along x or y; or about y or x, through some point of the axis.
    Only one or two local supports leave any others.
    """
    rows = [np.zeros(6)]
    for support in model.supports:
        rows += list(_on_axis(model.point(support.at)[1])[held_movements(model, support.at, support.held)])
    for ring in model.rings:
        rows += list(_on_axis(model.point(ring.at)[1] + ring.arm)[list(ring.held)])
    scale = np.repeat([model.size, 1.0], 3)
    held, free = np.array([*rows, *_local_holds(model), *_spring_holds(model)]) * scale, []
    held /= np.maximum(np.abs(held).max(axis=1, keepdims=True), 1e-300)
    few = any(each.count < 3 for each in (*model.arcs, *model.rigid_patches))
    for group in [list(Movement)] if few else _UNCOUPLED:
        _, values, vectors = np.linalg.svd(held[:, group])
        rank = int((values > 1e-9).sum())
        for vector in vectors[rank:] if rank else np.eye(len(group)):
            free.append(np.eye(6)[group].T @ np.where(np.abs(vector) > 1e-9, vector, 0.0) * scale)
    return np.array(free).reshape(-1, 6)


def unbalanced_movements(model: Model) -> Floats:
    """The free movements on which the held loads or the scaled ones do work. A sound model has none."""
    free = free_movements(model)
    driven = np.zeros(len(free), dtype=bool)
    for constant in (False, True) if len(free) else ():
        total, magnitude = load_sum(model, constant)
        driven |= np.abs(free @ total) > BALANCED * magnitude * model.size
    return free[driven]


def point_supports(model: Model) -> list[End]:
    """The poles whose support does more than remove a rigid movement on which the loads do no work.

    A hole whose radius is less than the wall's thickness counts as a pole.
    """
    walls = (model.wall(model.place(support.at)) for support in model.supports)
    at_poles = [
        each for each, wall in zip(model.supports, walls, strict=True) if wall.r[0] < wall.thickness[0]
    ]
    if not at_poles:
        return []
    rest = replace(model, supports=tuple(each for each in model.supports if each not in at_poles))
    holds = sum(len(held_movements(model, support.at, support.held)) for support in at_poles)
    determinate = len(free_movements(rest)) - len(free_movements(model)) == holds
    return [] if determinate and not len(unbalanced_movements(rest)) else [each.at for each in at_poles]
