"""The unloaded, imperfect shell at the nodes of a mesh. A plate moves and turns with the wall under it."""

import math
from dataclasses import replace

import numpy as np

from shellcap.arrays import Floats
from shellcap.meshing.blocks.mesh import BESIDE, HEIGHT, THETA, BlockMesh, Role, U
from shellcap.model.mode import ModeShape
from shellcap.model.run import Run
from shellcap.model.segment import Places
from shellcap.model.shell import ON_AXIS, Model
from shellcap.model.surface import deviation, to_cartesian

PER_HALF_WAVE = 8
"""The samples of a measured shape, through which splines then run."""
_STEP = 1e-3
"""In thicknesses: the step over which a slope is taken."""


class Surface:
    """The imperfect mid-surface, at places that each have an angle of their own."""

    def __init__(self, model: Model, mode: ModeShape | None) -> None:
        from scipy.interpolate import RectBivariateSpline

        self._model, self._welded = model, replace(model, eigenmode=None, measured=())
        self._splines: dict[int, list[RectBivariateSpline]] = {}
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
    vectors = np.empty((len(mesh.coordinates), 2, 3))
    for number, sheet in enumerate(mesh.sheets):
        own, run = mesh.sheet == number, mesh.lines.runs[sheet.run]
        at, direction = mesh.coordinates[own], mesh.directions[own]
        point, along, around, normal = surface.frames(run, at[:, U], at[:, THETA])
        if (plate := sheet.plate) is None:
            vectors[own] = np.stack([point, normal], axis=1)
            continue
        beside = unit(np.cross(direction[:, :1] * along + direction[:, 1:] * around, normal))
        height = at[:, HEIGHT].copy()
        if sheet.role is not Role.FRAME:
            faces = [run.model.wall(run.places(at[:, U], lean)).thickness for lean in (-1e-6, 1e-6)]
            height += plate.side * np.mean(faces, axis=0) / 2
        if plate.flange and sheet.role is Role.FLANGE:
            height += plate.side * plate.flange[1] / 2
        point += height[:, None] * normal + at[:, [BESIDE]] * beside
        vectors[own] = np.stack([point, normal if sheet.role is Role.FLANGE else beside], axis=1)
    return vectors
