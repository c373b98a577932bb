"""Buckling modes as VTU files, for ParaView."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.model.mode import ModeShape
from shellcap.model.outline import extents
from shellcap.model.pieces import Kind
from shellcap.model.shell import Model
from shellcap.model.surface import to_cartesian
from shellcap.report.shapes import Shapes
from shellcap.report.skin import Cover, cover, imperfection_on, points_of, with_pieces
from shellcap.store.atomic import replacing

PARTS = {Kind.WALL: 0, Kind.FRAME: 1, Kind.WEB: 2, Kind.FLANGE: 3}
SUPPORTED = 4
"""The values of the field `part`."""


class _Block(NamedTuple):
    """Some quadrilaterals. The first four have a row for each point, and the others one for each of them."""

    points: Floats
    theta: Floats
    normals: Floats
    fields: Floats
    """Shaped (points, fields, 3). These and the normals are in cylindrical components."""
    quads: Ints
    thickness: Floats
    segment: Ints
    part: Ints


def write_vtu(path: Path, shapes: Shapes) -> None:
    """Write the whole imperfect mid-surface and its plates, with each mode and the imperfection as fields."""
    import meshio

    model, problem = shapes.model, shapes.solved.problem
    modes = [with_pieces(problem, mode) for mode in shapes.modes]
    fields = [*modes, imperfection_on(modes[0], model, shapes.solved.mode)]
    blocks = [_grid(model, fields), *_pieces(model, fields)]
    firsts = np.cumsum([0, *(len(block.points) for block in blocks)])
    blocks = [block._replace(quads=block.quads + first) for block, first in zip(blocks, firsts, strict=False)]
    whole = _Block(*map(np.concatenate, zip(*blocks, strict=True)))
    used, quads = _merged(whole, len(blocks[0].points), 1e-6 * model.thinnest)
    vectors = to_cartesian(whole.fields[used], whole.theta[used, None])
    names = [f"mode_{n + 1}" for n in range(len(modes))] + ["imperfection"] * problem.analysis.imperfect
    point_data: dict[str, np.ndarray] = {}
    for n, name in enumerate(names):
        point_data[name] = vectors[:, n].astype("f4")
        point_data[f"{name}_normal"] = (whole.fields[used, n] * whole.normals[used]).sum(axis=1).astype("f4")
    cell_data = {"thickness": [whole.thickness], "segment": [whole.segment.astype("i4")]}
    cell_data |= {"part": [whole.part.astype("i4")]} if model.local_features else {}
    mesh = meshio.Mesh(whole.points[used] + vectors[:, -1], [("quad", quads)], point_data, cell_data)
    with replacing(path) as temporary:
        mesh.write(temporary, file_format="vtu")


def _quads(numbers: Ints) -> Ints:
    """The corners of the cells of some grids."""
    below, above = numbers[..., :-1, :], numbers[..., 1:, :]
    return np.stack([below[..., :-1], below[..., 1:], above[..., 1:], above[..., :-1]], axis=-1)


def _grid(model: Model, fields: list[ModeShape]) -> _Block:
    places, theta, covered = fields[0].places, fields[0].theta[:-1], cover(model, fields[0])
    wall, count = model.wall(places), len(theta)
    quads = _quads(count * np.arange(len(places))[:, None] + np.arange(count + 1) % count)
    kept = (np.diff(places.segment) == 0)[:, None] & (covered != Cover.NOTHING)
    rows, angles = np.nonzero(kept)[0], np.tile(theta, len(places))
    points, normals = (np.insert(each, 1, 0.0, axis=1).repeat(count, 0) for each in (wall.point, wall.normal))
    moved = np.stack([field.at(places, theta).reshape(-1, 3) for field in fields], axis=1)
    thickness = (wall.thickness[rows] + wall.thickness[rows + 1]) / 2
    part = SUPPORTED * (covered[kept] == Cover.SUPPORT)
    return _Block(
        to_cartesian(points, angles),
        angles,
        normals,
        moved,
        quads[kept],
        thickness,
        places.segment[rows],
        part,
    )


def _pieces(model: Model, fields: list[ModeShape]) -> Iterator[_Block]:
    pieces, features = fields[0].pieces, extents(model)
    for n, (piece, points) in enumerate(zip(pieces, points_of(model.perfect(), None, pieces), strict=True)):
        extent, at = features[piece.feature], piece.coordinates.reshape(-1, 4)
        normals, points = piece.normals(extent).reshape(-1, 3), points.reshape(-1, 3)
        quads = _quads(np.arange(len(at)).reshape(piece.displacement.shape[:-1])).reshape(-1, 4)
        facing = np.cross(
            points[quads[:, 2]] - points[quads[:, 0]], points[quads[:, 3]] - points[quads[:, 1]]
        )
        backwards = (facing * to_cartesian(normals, at[:, 1])[quads[:, 0]]).sum(axis=1) < 0
        quads[backwards] = quads[backwards, ::-1]
        places = extent.run.places(extent.centre + at[quads, 0].mean(axis=1))
        thickness = model.wall(places).thickness
        if plate := piece.plate(extent):
            t = plate.flange[1] if plate.flange and piece.kind is Kind.FLANGE else plate.t
            thickness = np.full(len(quads), t)
        moved = np.stack([field.pieces[n].displacement.reshape(-1, 3) for field in fields], axis=1)
        part = np.full(len(quads), PARTS[piece.kind])
        yield _Block(points, at[:, 1], normals, moved, quads, thickness, places.segment, part)


def _merged(whole: _Block, on_grid: int, tolerance: float) -> tuple[Ints, Ints]:
    """The points that are used, and the corners among those. A piece shares its points within its part."""
    from scipy.spatial import KDTree

    same, part = np.arange(len(whole.points)), np.zeros(len(whole.points))
    part[whole.quads] = whole.part[:, None] % SUPPORTED
    if len(same) > on_grid:
        pairs = KDTree(np.column_stack([whole.points / tolerance, 2 * part])).query_pairs(
            1, output_type="ndarray"
        )
        pairs = pairs[pairs[:, 1] >= on_grid]
        np.minimum.at(same, pairs[:, 1], pairs[:, 0])
    used, corners = np.unique(same[whole.quads], return_inverse=True)
    return used, corners.reshape(-1, 4).astype("i4")
