"""The movements of a sheet's points as a `ModeShape`: its grid, its pieces and its scale."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shellcap.arrays import Floats
from shellcap.meshing.blocks.boxes import Box
from shellcap.meshing.blocks.lines import half_wave_at
from shellcap.meshing.blocks.mesh import THETA
from shellcap.meshing.blocks.whole import unfolded_pieces
from shellcap.meshing.sheet import FACET, Sheet, facets_of, shape_functions
from shellcap.model.local import Stringers
from shellcap.model.mode import ModeShape
from shellcap.model.outline import Extent, Quadrant, extents, is_open
from shellcap.model.pieces import SHARES, Kind, Piece, quartics
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.model.surface import to_cartesian, to_cylindrical
from shellcap.solvers.local.sheet import BlockSheet

NEIGHBOURS = 40
"""A value beside an opening is interpolated from so many points of its collar."""
FADING = 0.6
"""A mode is carried on into an opening, so that splines can run through it. It fades out over this share of
a half-wave."""
NEAR_A_CREST = np.linspace(-1.0, 1.0, 17)
"""Where a crest is sought, between the neighbours of a point."""
REFLECTED = np.array([1, -1, 1])
_QUADRATICS = shape_functions(np.array([[-1], [0], [1]]), 2 * SHARES[:, None] - 1)[0]


def on_grid(sheet: Sheet, values: np.ndarray) -> np.ndarray:
    """Vectors at a sheet's points, as cylindrical components on its grid. They run on into each opening."""
    found = to_cylindrical(sheet.on_grid(values), sheet.theta)
    for box in sheet.lines.boxes if isinstance(sheet, BlockSheet) else ():
        assert isinstance(sheet, BlockSheet)
        _fill(sheet, box, values, found.reshape(-1, 3))
    return found


def _fill(sheet: BlockSheet, box: Box, values: np.ndarray, found: np.ndarray) -> None:
    """Interpolate the points of the grid that lie in the boxes of one family of openings."""
    from scipy.interpolate import RBFInterpolator

    run, opening = box.run, box.opening
    r, u, around = (
        float(run.wall(np.array([box.centre])).r[0]),
        sheet.distances,
        opening.off_centre(sheet.angles),
    )
    inside = np.isin(sheet.places.segment[sheet.nearest_on_grid // len(sheet.theta)], run.segments)
    inside &= (u > box.low - 1e-6) & (u < box.high + 1e-6) & (np.abs(around) < box.half_angle + 1e-9)
    at, wanted = np.column_stack([u, r * sheet.angles]), np.flatnonzero((inside & ~sheet.used)[: len(found)])
    known = np.intersect1d(np.flatnonzero(inside), sheet.facets[sheet.on_wall])
    known = known[np.unique(at[known].round(5), axis=0, return_index=True)[1]]
    moved, nearby = to_cylindrical(values[known], sheet.angles[known]), min(NEIGHBOURS, len(known))
    depth = Quadrant(opening).depth(u[wanted] - box.centre, around[wanted] * run.wall(u[wanted]).r).clip(0)
    fading = np.exp(-((depth / (FADING * half_wave_at(run, box.centre))) ** 4))
    found[wanted] = RBFInterpolator(at[known], moved, nearby, kernel="cubic")(at[wanted]) * fading[:, None]


def pieces_of(
    sheet: Sheet, values: np.ndarray, phase: complex = 1.0, part: complex = 1.0
) -> tuple[Piece, ...]:
    """The collars and the plates all round the shell, from the movements U of a sheet's points.

    U gains the `phase` in each period, and its reflection is conjugate. The shape is Re(`part` U).
    """
    return tuple(_pieces(sheet, values, phase, part)) if isinstance(sheet, BlockSheet) else ()


def _pieces(sheet: BlockSheet, values: np.ndarray, phase: complex, part: complex) -> Iterator[Piece]:
    mesh = sheet.mesh
    elements = mesh.elements[mesh.on_grid :]
    known = values[sheet.point_of[elements[:, ::2, ::2]]]
    if sheet.order == 2:
        sides = np.moveaxis(facets_of(np.moveaxis(known, -1, 0), np.zeros(1, int), 2)[:, :, 0], 0, 1)
        known[:, 1, 1] = sides @ shape_functions(FACET, np.zeros((1, 2)))[0][0]
    field = np.zeros((len(mesh.coordinates), 3), values.dtype)
    field[elements] = np.einsum("pa,qb,eabc->epqc", _QUADRATICS, _QUADRATICS, known, optimize=True)
    field = to_cylindrical(field, mesh.coordinates[:, THETA])
    for piece, nodes, periods, reflected in unfolded_pieces(mesh):
        moved = field[nodes]
        moved[reflected] = moved[reflected].conj() * REFLECTED
        yield replace(piece, displacement=(moved.T * part * phase**periods).T.real)


def positions(piece: Piece, extent: Extent) -> Floats:
    """x, y and z of a piece's nodes on the perfect shell."""
    along, theta, height, beside = piece.coordinates.reshape(-1, 4).T
    wall = extent.run.wall(extent.centre + along)
    if isinstance(extent.feature, Stringers):
        plate = extent.feature.plate
        flange = plate.flange[1] if plate.flange and piece.kind is Kind.FLANGE else 0.0
        height = height + plate.side * (wall.thickness + flange) / 2
    r, z = (wall.point + height[:, None] * wall.normal).T
    return to_cartesian(np.column_stack([r, beside, z]), theta).reshape(piece.displacement.shape)


def mirror_image(piece: Piece, extent: Extent) -> Floats:
    """The displacements of a piece whose mesh is symmetric about theta = 0, reflected in that plane."""
    from scipy.spatial import KDTree

    points = positions(piece, extent).reshape(-1, 3)
    images = KDTree(points).query(points * REFLECTED)[1]
    return (piece.displacement.reshape(-1, 3)[images] * REFLECTED).reshape(piece.displacement.shape)


def from_zero(theta: Floats, values: Floats) -> tuple[Floats, Floats]:
    """A grid that goes once round from any angle, as one that starts at theta = 0."""
    from scipy.interpolate import CubicSpline

    if theta[0] == 0:
        return theta, values
    angles, least = np.sort(theta[:-1] % math.tau), 0.1 * np.diff(theta).min()
    angles = np.concatenate([[0.0], angles[(angles > least) & (angles < math.tau - least)], [math.tau]])
    closed = np.concatenate([values[:, :-1], values[:, :1]], axis=1)
    return angles, CubicSpline(theta, closed, axis=1, bc_type="periodic")(angles)


def normalised(model: Model, shape: ModeShape, sense: float = 0.0) -> ModeShape:
    """As `ModeShape.normalised`, but the crest is sought on the wall alone, up to each opening's edge."""
    if not model.openings:
        return shape.normalised(model, sense)
    sizes = np.abs(shape.normal(model)) * ~is_open(model, shape.places, shape.theta)
    row, column = np.unravel_index(sizes.argmax(), sizes.shape)
    rows = np.flatnonzero(shape.places.segment == shape.places.segment[row])
    places = Places.on(
        int(shape.places.segment[row]), np.interp(row + NEAR_A_CREST, rows, shape.places.s[rows])
    )
    theta = np.interp(column + NEAR_A_CREST, np.arange(len(shape.theta)), shape.theta)
    normal = np.einsum("ptc,pc->pt", shape.at(places, theta)[..., ::2], model.wall(places).normal)
    found, between = [normal[~is_open(model, places, theta)]], quartics((1 + NEAR_A_CREST) / 2)
    for piece in (piece for piece in shape.pieces if piece.kind is Kind.WALL):
        found.append((between @ piece.deflection(extents(model)[piece.feature])).ravel())
    values = np.concatenate(found)
    crest = float(values[(np.abs(values) >= (1 - 1e-5) * np.abs(values).max()).argmax()])
    return shape.over(model, sense * abs(crest) or crest)
