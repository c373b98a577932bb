"""The unloaded, imperfect shell at the nodes of a mesh.

A plate moves and turns with the wall under it, unless the imperfection is a mode that has its own pieces.
"""

import math
from dataclasses import replace

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.meshing.blocks.mesh import THETA, BlockMesh, U
from shellcap.meshing.blocks.whole import collar_nodes
from shellcap.model.local import Stringers
from shellcap.model.mode import ModeShape
from shellcap.model.outline import Extent
from shellcap.model.pieces import SHARES, Kind, quartics
from shellcap.model.run import Run
from shellcap.model.segment import Places
from shellcap.model.shell import ON_AXIS, Model
from shellcap.model.surface import deviation, to_cartesian

PER_HALF_WAVE = 8
"""The samples of a measured shape, through which splines then run."""
ALONG = np.array([[1.0, 0.0]])
"""The direction of a meridian, in u and theta."""
_STEP = 1e-3
"""In thicknesses: the step over which a slope is taken."""


class Surface:
    """The imperfect mid-surface, at places that each have an angle of their own."""

    def __init__(self, model: Model, mode: ModeShape | None) -> None:
        from scipy.interpolate import RectBivariateSpline

        self._model, self._welded = model, replace(model, eigenmode=None, measured=())
        self._splines: dict[int, list[RectBivariateSpline]] = {}
        amplitude, pieces = (model.eigenmode.amplitude, mode.pieces) if model.eigenmode and mode else (0, ())
        self.pieces = {(piece.feature, piece.kind): piece.times(amplitude) for piece in pieces}
        self.plain = Surface(replace(model, eigenmode=None), None) if pieces else self
        """The surface without a mode that has pieces."""
        if not (model.eigenmode or model.measured):
            return
        places, theta = (mode.places, mode.theta) if mode else _survey_grid(model)
        moved = deviation(replace(model, welds=()), places, theta, mode)[:, :-1]
        turns = np.concatenate([theta[:-1] + turn * math.tau for turn in (-1, 0, 1)])
        for index, rows in places.by_segment():
            self._splines[index] = [
                RectBivariateSpline(places.s[rows], turns, np.tile(part, 3), kx=min(3, len(rows) - 1))
                for part in np.moveaxis(moved[rows], -1, 0)
            ]

    def points(self, places: Places, theta: Floats) -> Floats:
        """x, y and z."""
        points = deviation(self._welded, places, np.zeros(1), None)[:, 0]
        points[:, ::2] += self._model.wall(places).point
        for index, rows in places.by_segment() if self._splines else ():
            points[rows] += np.stack(
                [each.ev(places.s[rows], theta[rows] % math.tau) for each in self._splines[index]], 1
            )
        return to_cartesian(points, theta)

    def frames(self, run: Run, u: Floats, theta: Floats) -> Floats:
        """The points, their rates by u and by theta, and the normals. At a joint, the mean of its sides."""
        found, hair = [], _STEP * self._model.thinnest
        for places in (run.places(u, lean) for lean in (-(hair**2), hair**2)):
            wall, lengths = self._model.wall(places), self._model.lengths[places.segment]
            ahead, behind = (np.clip(places.s + step, 0.0, lengths) for step in (hair, -hair))
            along = np.subtract(*(self.points(Places(places.segment, s), theta) for s in (ahead, behind)))
            step = hair / self._model.bounds[0]
            around = self.points(places, theta + step) - self.points(places, theta - step)
            normal, poles = np.cross(around, along), np.abs(wall.r) < ON_AXIS * lengths
            normal[poles] = to_cartesian(np.insert(wall.normal[poles], 1, 0.0, axis=1), theta[poles])
            found.append(
                [
                    self.points(places, theta),
                    along / (ahead - behind)[:, None],
                    around / step / 2,
                    unit(normal),
                ]
            )
        mean = np.mean(found, axis=0)
        mean[-1] /= (mean[-1] ** 2).sum(axis=1, keepdims=True)  # The mitre of two normals.
        return mean

    def off_grid(self, feature: int, kind: Kind, extent: Extent, at: Floats, direction: Floats) -> Floats:
        """Some points of a piece, each with its director and its further movement.

        The first two are without a mode that has pieces, and the third is what that adds.

        Args:
            feature, kind, extent: The piece.
            at: The coordinates of the points on it.
            direction: That of a plate's root there, in u and theta.
        """
        run, u, theta = extent.run, extent.centre + at[:, 0], at[:, 1]
        foot, height = np.zeros((len(at), 1)), at[:, 2:3]
        if isinstance(extent.feature, Stringers):
            plate, faces = extent.feature.plate, (run.places(u, lean) for lean in (-1e-6, 1e-6))
            foot += plate.side * sum(run.model.wall(face).thickness[:, None] for face in faces) / 4
            height = height + (
                plate.side * plate.flange[1] / 2 if plate.flange and kind is Kind.FLANGE else 0
            )
        point, along, around, normal = self.plain.frames(run, u, theta)
        beside = unit(np.cross(direction[:, :1] * along + direction[:, 1:] * around, normal))
        moved = np.zeros_like(point)
        if self.pieces:
            moved += to_cartesian(self.pieces[feature, kind].at(extent, at), theta)
        if self.pieces and isinstance(extent.feature, Stringers):
            # The wall is a spline through the mode, and the foot must stand on that.
            dented, _, _, turned = self.frames(run, u, theta)
            moved += dented - point + foot * (turned - normal)
            moved -= to_cartesian(self.pieces[feature, Kind.WEB].at(extent, at * [1, 1, 0, 0]), theta)
        point += (foot + height) * normal + at[:, 3:] * beside
        return np.stack([point, normal if kind in (Kind.WALL, Kind.FLANGE) else beside, moved], axis=1)


def _survey_grid(model: Model) -> tuple[Places, Floats]:
    half_wave = min(
        min(shape.half_wave for shape in model.measured), model.wall(model.sampled(3)).half_wavelength.min()
    )
    counts = np.ceil(PER_HALF_WAVE * (1 + model.lengths / half_wave)).astype(int)
    waves = max(len(shape.cosines[0]) for shape in model.measured) + 2
    places = Places.along(
        [np.linspace(0.0, length, count) for length, count in zip(model.lengths, counts, strict=True)]
    )
    return places, np.linspace(0.0, math.tau, 2 * PER_HALF_WAVE * waves + 1)


def unit(vectors: Floats) -> Floats:
    """Of length one."""
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def nodal_vectors(mesh: BlockMesh, surface: Surface) -> Floats:
    """The position and the director of each node, shaped (nodes, 2, 3)."""
    vectors, parts = np.zeros((len(mesh.coordinates), 3, 3)), []
    for number, sheet in enumerate(mesh.sheets):
        own = np.flatnonzero(mesh.sheet == number)
        if sheet.plate:
            parts.append((sheet.feature, Kind[sheet.role.name], own, mesh.directions[own]))
        else:
            frames = surface.frames(mesh.lines.runs[sheet.run], *mesh.coordinates[own][:, [U, THETA]].T)
            vectors[own, 0], vectors[own, 1] = frames[0], frames[-1]
    if surface.pieces:
        parts += [(feature, Kind.WALL, own, ALONG) for feature, own in collar_nodes(mesh)]
    for feature, kind, own, direction in parts:
        extent = mesh.lines.features[feature]
        at = mesh.coordinates[own, U:] - [extent.centre, 0, 0, 0]
        vectors[own] = surface.off_grid(feature, kind, extent, at, direction)
    if surface.pieces:
        _bend(mesh, vectors, np.concatenate([own for _, _, own, _ in parts]), surface.plain)
    return vectors[:, :2].copy()


def _bend(mesh: BlockMesh, vectors: Floats, nodes: Ints, plain: Surface) -> None:
    """Give some nodes their further movements, and turn their directors as their elements then turn."""
    before, elements = vectors[:, 0].copy(), mesh.elements[mesh.on_grid :]
    vectors[:, 0] += vectors[:, 2]
    for number, run in enumerate(mesh.lines.runs):
        rim = np.setdiff1d(elements[mesh.sheet[elements] == number], nodes)
        if len(rim):
            before[rim] = plain.frames(run, *mesh.coordinates[rim][:, [U, THETA]].T)[0]
    slopes, normals = quartics(SHARES, 1), np.zeros((2, *before.shape))
    for summed, points in zip(normals, (before[elements], vectors[elements, 0]), strict=True):
        own = unit(np.cross(np.einsum("pa,eabc->epbc", slopes, points), slopes @ points))
        np.add.at(summed, elements, own * np.sign((own * vectors[elements, 1]).sum(axis=-1, keepdims=True)))
    vectors[nodes, 1] += unit(normals[1, nodes]) - unit(normals[0, nodes])
