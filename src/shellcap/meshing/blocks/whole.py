"""The whole shell that the mesh of a sector stands for: its grid, and the pieces that lie off the grid."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.meshing.blocks.boxes import Sector
from shellcap.meshing.blocks.collar import layers
from shellcap.meshing.blocks.lines import Lines
from shellcap.meshing.blocks.mesh import BESIDE, HEIGHT, THETA, BlockMesh, Role, U, across, strips
from shellcap.model.pieces import Kind, Piece
from shellcap.model.segment import Places


class Unfolded(NamedTuple):
    """A piece at rest, and where each of its strips comes from."""

    piece: Piece
    nodes: Ints
    """Those of the sector's mesh, shaped as the piece's."""
    periods: Ints
    reflected: np.ndarray
    """Whether each strip is reflected in the sector's first plane, before it moves on by its periods."""


def nodes_between(borders: Floats) -> Floats:
    """The nodes of a row of elements, each once."""
    return np.append(across(borders)[:, :-1], borders[-1])


def all_round(sector: Sector, own: Floats) -> Floats:
    """Some angles of a sector and all their images, from 0 to 2 pi."""
    sides = [own, 2 * sector.start - own] if sector.reflected else [own]
    theta = np.unique(np.add.outer(sides, math.tau / sector.period * np.arange(sector.period)) % math.tau)
    least = 0.1 * np.diff(own).min()
    theta = theta[(np.diff(theta, prepend=0.0) > least) & (theta < math.tau - least)]
    return np.concatenate([[0.0], theta, [math.tau]])


def whole_grid(lines: Lines) -> tuple[Places, Floats]:
    """The circles and the meridians through the nodes."""
    places = Places.along([nodes_between(s) for s in lines.divisions])
    return places, all_round(lines.sector, nodes_between(lines.theta))


def unfolded_pieces(mesh: BlockMesh) -> list[Unfolded]:
    """The wall round each family of openings, and each family of plates."""
    return [_unfolded(mesh, *found) for found in (*_collars(mesh), *_plates(mesh))]


def collar_nodes(mesh: BlockMesh) -> Iterator[tuple[int, Ints]]:
    """For each family of openings, the nodes of the wall that lie inside its box."""
    for feature, _, root, tip, shares in _collars(mesh):
        yield feature, np.unique(_nodes(mesh, root, tip, shares[:-1]))


def _nodes(mesh: BlockMesh, root: Floats, tip: Floats, shares: Floats) -> Ints:
    nodes = mesh.nodes_at(root[:, :, None] + shares[:, None] * (tip - root)[:, :, None])
    assert nodes.min() >= 0, "a piece has missed the nodes of its mesh"
    return nodes


def _collars(mesh: BlockMesh) -> Iterator[tuple[int, Kind, Floats, Floats, Floats]]:
    for number, box in enumerate(mesh.lines.boxes):
        edge, outer = (
            np.concatenate([each[2] for each in sides if each[0] == number])
            for sides in (mesh.edges, mesh.rims)
        )
        yield number, Kind.WALL, edge, outer, nodes_between(layers(mesh.lines, box))


def _plates(mesh: BlockMesh) -> Iterator[tuple[int, Kind, Floats, Floats, Floats]]:
    shares = nodes_between(np.linspace(0.0, 1.0, strips(mesh.lines) + 1))
    for number, sheet in enumerate(mesh.sheets):
        if not (plate := sheet.plate):
            continue
        feet = mesh.coordinates[
            np.concatenate([f.nodes for f in mesh.folds if mesh.sheet[f.nodes[0, 0]] == number])
        ]
        if sheet.role is Role.FLANGE and plate.flange:
            reaches = np.outer([-0.5, 0.5], plate.flange[0] * np.eye(5)[BESIDE])
        else:
            reaches = np.outer([plate.side] if plate.side else [-0.5, 0.5], plate.depth * np.eye(5)[HEIGHT])
        root, tip = np.tile(feet, (len(reaches), 1, 1)), np.concatenate([feet + each for each in reaches])
        meshed = mesh.nodes_at(tip[:, 0]) >= 0
        yield sheet.feature, Kind[sheet.role.name], root[meshed], tip[meshed], shares


def _unfolded(
    mesh: BlockMesh, feature: int, kind: Kind, root: Floats, tip: Floats, shares: Floats
) -> Unfolded:
    sector, nodes = mesh.lines.sector, _nodes(mesh, root, tip, shares)
    # A web in a plane of symmetry is its own image.
    in_plane = np.isclose(root[:, :1, THETA], [sector.start, sector.end], 0, 1e-9).any(axis=1) & (
        kind is Kind.WEB
    )
    images = np.flatnonzero(~in_plane & sector.reflected)
    strip = np.tile(np.append(np.arange(len(root)), images), sector.period)
    periods, place = np.divmod(np.arange(len(strip)), len(root) + len(images))
    reflected = place >= len(root)
    ends, sense = np.array([root[strip], tip[strip]]), np.where(reflected, -1, 1)[:, None]
    ends[..., U] -= mesh.lines.features[feature].centre
    ends[..., THETA] = sector.start + sense * (ends[..., THETA] - sector.start)
    ends[..., THETA] += math.tau / sector.period * periods[:, None]
    ends[..., BESIDE] *= sense
    at_rest = np.zeros((*nodes[strip].shape, 3))
    piece = Piece(feature, kind, ends[0, ..., U:], ends[1, ..., U:], shares, at_rest)
    return Unfolded(piece, nodes[strip], periods, reflected)
