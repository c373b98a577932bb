"""What every picture of a shape is made of: the cells of its grid that are wall, and its pieces in space."""

from dataclasses import replace
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.meshing.blocks.mesh import BlockMesh
from shellcap.meshing.blocks.whole import unfolded_pieces, whole_grid
from shellcap.model.imperfection import Eigenmode
from shellcap.model.local import RigidPatches
from shellcap.model.mode import ModeShape
from shellcap.model.outline import extents, is_open
from shellcap.model.pieces import Kind, Piece
from shellcap.model.problem import Problem
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.model.surface import deviation, to_cartesian, to_cylindrical
from shellcap.model.symmetry import symmetry_of
from shellcap.solvers.builtin.elements.geometry import ALONG, Surface
from shellcap.solvers.builtin.elements.rungs import rung

BESIDE_AN_ARC = 0.02
"""An arc of an edge that is held is shown by the wall beside it, up to this share of the radius."""
DEEPEST_DRAWN = 0.4
"""Of the depth of a plate. A larger amplitude would lay it flat as it tilts with the wall."""


class Cover(IntEnum):
    """What lies in a cell of a grid."""

    WALL, NOTHING, SUPPORT = range(3)


class Drawn(NamedTuple):
    """A piece as the pictures show it. Each array is shaped as its nodes are."""

    piece: Piece
    points: Floats
    movement: Floats
    """In x, y and z. The wall is drawn to move along its normal alone, and a plate stays on it."""
    deflection: Floats


def cover(model: Model, shape: ModeShape) -> Ints:
    """The `Cover` of each cell of a grid. Where the shape has a piece of wall instead, it is nothing."""
    places, theta = shape.places, (shape.theta[1:] + shape.theta[:-1]) / 2
    within = np.diff(places.segment) == 0
    middles = Places(places.segment[:-1], places.s[:-1] + within * np.diff(places.s) / 2)
    found = np.where(is_open(model, middles, theta), Cover.NOTHING, Cover.WALL)
    boxes = {piece.feature: piece.tip for piece in shape.pieces if piece.kind is Kind.WALL}
    for number, extent in enumerate(extents(model)):
        along = extent.run.distances(middles)[:, None] - extent.centre
        around = np.abs(extent.feature.off_centre(theta))
        if (box := boxes.get(number)) is not None:
            half_angle = np.abs(extent.feature.off_centre(box[..., 1])).max()
            found[(along > box[..., 0].min()) & (along < box[..., 0].max()) & (around < half_angle)] = (
                Cover.NOTHING
            )
        elif isinstance(extent.feature, RigidPatches):
            found[(np.abs(along) < extent.feature.height / 2) & (around < extent.half_angle)] = Cover.SUPPORT
    for arcs in model.arcs:
        away = np.abs(middles.s - model.place(arcs.at).s) - np.diff(places.s) / 2
        near = (middles.segment == arcs.at.segment) & (away < BESIDE_AN_ARC * model.bounds[0])
        found[np.ix_(near, np.abs(arcs.off_centre(theta)) < arcs.half_angle)] = Cover.SUPPORT
    return found


def points_of(model: Model, mode: ModeShape | None, pieces: tuple[Piece, ...]) -> list[Floats]:
    """x, y and z of the nodes of some pieces, with the model's imperfection, which may be a `mode`."""
    surface, features, found = Surface(model, mode) if pieces else None, extents(model), []
    for piece in pieces:
        assert surface
        at = piece.coordinates.reshape(-1, 4)
        vectors = surface.off_grid(piece.feature, piece.kind, features[piece.feature], at, ALONG)
        found.append((vectors[:, 0] + vectors[:, 2]).reshape(piece.displacement.shape))
    return found


def drawn_pieces(model: Model, shape: ModeShape) -> list[Drawn]:
    """Those of a shape, on the perfect shell."""
    features, found = extents(model), []
    webs = {piece.feature: piece for piece in shape.pieces if piece.kind is Kind.WEB}
    for piece, points in zip(shape.pieces, points_of(model.perfect(), None, shape.pieces), strict=True):
        extent, foot = features[piece.feature], piece.displacement[:, :, :1]
        if piece.kind is Kind.WALL:
            foot = piece.displacement
        elif piece.kind is Kind.FLANGE:
            foot = (
                webs[piece.feature].at(extent, piece.root.reshape(-1, 4) * [1, 1, 0, 0]).reshape(foot.shape)
            )
        outwards = replace(piece, kind=Kind.WALL).normals(extent)
        moved = piece.displacement - foot + (foot * outwards).sum(axis=-1, keepdims=True) * outwards
        found.append(
            Drawn(piece, points, to_cartesian(moved, piece.coordinates[..., 1]), piece.deflection(extent))
        )
    return found


def deepest_drawn(model: Model) -> float:
    """The largest amplitude at which a shape's plates can be drawn, in mm."""
    plates = [*(each.plate for each in model.stringers), *(each.frame for each in model.openings)]
    return DEEPEST_DRAWN * min((plate.depth for plate in plates if plate), default=np.inf)


@lru_cache(maxsize=2)
def planned_blocks(problem: Problem, mode: ModeShape | None) -> BlockMesh:
    """The first mesh of elements around whose result can stand."""
    return BlockMesh(rung(problem, replace(symmetry_of(problem.model, mode), mirrored=False), 1).lines)


def at_rest(mesh: BlockMesh) -> ModeShape:
    """A shape that has the nodes of a mesh all round, and does not move."""
    (places, theta), pieces = whole_grid(mesh.lines), tuple(each.piece for each in unfolded_pieces(mesh))
    z = mesh.lines.model.wall(places).z
    return ModeShape(places, z, theta, np.zeros((len(z), len(theta), 3)), pieces)


def imperfection_on(shape: ModeShape, model: Model, mode: ModeShape | None) -> ModeShape:
    """How far a model's imperfection moves the nodes of some shape."""
    before, after = points_of(model.perfect(), None, shape.pieces), points_of(model, mode, shape.pieces)
    pieces = (
        replace(piece, displacement=to_cylindrical(moved - points, piece.coordinates[..., 1]))
        for piece, points, moved in zip(shape.pieces, before, after, strict=True)
    )
    return replace(
        shape, displacement=deviation(model, shape.places, shape.theta, mode), pieces=tuple(pieces)
    )


def with_pieces(problem: Problem, mode: ModeShape) -> ModeShape:
    """A mode with the holes and the plates of a problem. If it is of the wall alone, they move with that."""
    model = problem.model.perfect()
    if mode.pieces or not (model.openings or model.stringers):
        return mode
    small, mesh = 1e-3 * model.thinnest, planned_blocks(replace(problem, model=model), None)
    return imperfection_on(at_rest(mesh), replace(model, eigenmode=Eigenmode(1, small)), mode).times(
        1 / small
    )
