"""A sector's fields at any place on the whole wall."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.meshing.blocks.mesh import THETA, U
from shellcap.meshing.blocks.whole import Unfolded, unfolded_pieces, whole_grid
from shellcap.model.mode import ModeShape
from shellcap.model.pieces import Piece
from shellcap.model.segment import Places
from shellcap.model.surface import to_cartesian, to_cylindrical
from shellcap.solvers.builtin.elements.classes import Class
from shellcap.solvers.builtin.elements.quads import Quads
from shellcap.solvers.builtin.elements.shapes import ORDER, POINTS, SHAPES, at_places, on_grid

CANDIDATES, ITERATIONS = 8, 8
"""A place beside an opening is sought in the elements of so many nearest points, by Newton's method."""
FADING = 0.6
"""A mode is carried on into an opening, so that splines can run through it. It fades out over this share of
an element."""
SEARCHED = np.linspace(-1.0, 1.0, 13)
"""Where each element is searched for the largest value of a field."""


class Found(NamedTuple):
    """Some places, by their elements."""

    element: Ints
    xi: Floats
    """The coordinates in that element, of the place or else of the nearest edge of an opening."""
    beyond: Floats
    """The rest of the way, in the same coordinates."""
    fading: Floats


class Sampler:
    """Finds the elements at a grid of places and angles."""

    def __init__(self, quads: Quads) -> None:
        self._quads, self._lines = quads, quads.mesh.lines

    def folded(self, theta: Floats) -> tuple[Floats, Ints, np.ndarray]:
        """Some angles in the sector, the periods by which they lie further on, and whether reflected."""
        sector = self._lines.sector
        pitch, offset = math.tau / sector.period, theta - sector.start
        periods = np.floor(offset / pitch + sector.reflected / 2).astype(int)
        rest = offset - periods * pitch
        return sector.start + np.abs(rest), periods, sector.reflected & (rest < 0)

    def find(self, places: Places, theta: Floats) -> Found:
        """Each pair of a place and an angle of the sector. At a joint, each side has its own element."""
        quads, lines, shape = self._quads, self._lines, (len(places), len(theta))
        found = Found(np.zeros(shape, int), np.zeros((*shape, 2)), np.zeros((*shape, 2)), np.ones(shape))
        column, eta = _within(lines.theta, theta)
        for number, run in enumerate(lines.runs):
            own = np.flatnonzero(np.isin(places.segment, run.segments))
            inwards = np.sign(lines.model.lengths[places.segment[own]] / 2 - places.s[own])
            u, circles = run.distances(places[own]) + 1e-9 * run.length * inwards, lines.circles(run)
            elements = np.flatnonzero(quads.sheet == number)
            regular, centres = elements[elements < quads.mesh.on_grid], quads.coordinates[:, POINTS // 2]
            table = np.full((len(circles), len(lines.theta)), -1)
            table[
                _within(circles, centres[regular, U])[0], _within(lines.theta, centres[regular, THETA])[0]
            ] = regular
            row, xi = _within(circles, u)
            found.element[own] = table[row[:, None], column]
            found.xi[own] = np.stack(np.broadcast_arrays(xi[:, None], eta), axis=-1)
            rows, columns = np.nonzero(found.element[own] < 0)
            if len(rows):
                beside = self._beside_openings(
                    elements[len(regular) :], np.stack([u[rows], theta[columns]], 1)
                )
                for whole, part in zip(found, beside, strict=True):
                    whole[own[rows], columns] = part
        return found

    def _beside_openings(self, elements: Ints, wanted: Floats) -> Found:
        from scipy.spatial import KDTree

        quads, scale = self._quads, np.array([1.0, self._lines.model.bounds[0]])
        points = quads.coordinates[elements][..., U : THETA + 1].reshape(-1, 2) * scale
        element = elements[KDTree(points).query(wanted * scale, CANDIDATES)[1].ravel() // POINTS]
        nodes = quads.mesh.coordinates[quads.nodes[element]][..., U : THETA + 1] * scale
        aim, xi = (wanted * scale).repeat(CANDIDATES, axis=0), np.zeros((len(element), 2))
        step = np.zeros_like(xi)
        for _ in range(ITERATIONS):
            xi = np.clip(xi + step, -1.0, 1.0)
            at, *slopes = np.einsum("kpn,pnc->kpc", at_places(xi)[..., ORDER], nodes)
            step = np.linalg.solve(np.stack(slopes, axis=-1), (aim - at)[..., None])[..., 0]
        misses = np.linalg.norm(aim - at, axis=1)
        best = misses.reshape(-1, CANDIDATES).argmin(axis=1) + CANDIDATES * np.arange(len(wanted))
        size = 2 * np.linalg.norm(slopes, axis=2).max(axis=0).mean()
        return Found(element[best], xi[best], step[best], np.exp(-((misses[best] / (FADING * size)) ** 2)))

    def movements(self, found: Found, positions: Floats) -> Floats:
        """Those of the places, from those of each element's nodes."""
        values, *slopes = at_places(found.xi.reshape(-1, 2))[..., ORDER]
        shapes = values + np.einsum("kpn,pk->pn", slopes, found.beyond.reshape(-1, 2))
        moved = np.einsum("pn,pnc->pc", shapes, positions[found.element.ravel()])
        return moved.reshape(*found.element.shape, 3) * found.fading[..., None]

    @cached_property
    def _grid(self) -> tuple[Places, Floats, Floats, Ints, Found]:
        """The nodes of the whole wall, the angles of the sector that they fold to, and their elements."""
        places, theta = whole_grid(self._lines)
        angles, which = np.unique(self.folded(theta)[0].round(10), return_inverse=True)
        return places, theta, angles, which, self.find(places, angles)

    def mode_shape(self, kind: Class, positions: Floats, sense: float) -> ModeShape:
        """The fields of a class as one shape, whose wall moves or whose plates bend by at most 1."""
        (places, theta, angles, which, found), model = self._grid, self._lines.model
        _, periods, reflected = self.folded(theta)
        fields = np.array([to_cylindrical(self.movements(found, each), angles) for each in positions])
        moved = np.einsum("tf,fptc->ptc", _shares(kind, periods, reflected), fields[:, :, which])
        moved[:, reflected, 1] *= -1
        shape = ModeShape(places, model.wall(places).z, theta, moved, tuple(self._pieces(kind, positions)))
        if not model.openings:
            return shape.normalised(model, sense)
        crest = self._crest(kind, positions)
        return shape.over(model, sense * abs(crest) or crest)

    @cached_property
    def _unfolded(self) -> list[Unfolded]:
        return unfolded_pieces(self._quads.mesh)

    def _pieces(self, kind: Class, positions: Floats) -> Iterator[Piece]:
        coordinates = self._quads.mesh.coordinates
        fields = np.empty((kind.fields, len(coordinates), 3))
        fields[:, self._quads.nodes] = positions
        fields = to_cylindrical(fields, coordinates[:, THETA])
        for piece, nodes, periods, reflected in self._unfolded:
            moved = np.einsum("sf,fs...->s...", _shares(kind, periods, reflected), fields[:, nodes])
            moved[reflected, ..., 1] *= -1
            yield replace(piece, displacement=moved)

    def _crest(self, kind: Class, positions: Floats) -> float:
        """The largest normal movement of the elements. At an opening it lies off the grid."""
        quads, shapes = self._quads, on_grid(SEARCHED, SEARCHED)[0][:, ORDER]
        wall = np.insert(self._lines.model.wall(quads.places).normal, 1, 0.0, axis=1)
        normals = to_cartesian(wall, quads.coordinates[..., THETA].ravel()).reshape(-1, POINTS, 3)
        normals = (shapes @ np.linalg.inv(SHAPES[0]) @ normals)[quads.on_wall]
        fields = ((shapes @ positions[:, quads.on_wall]) * normals).sum(axis=-1).reshape(kind.fields, -1)
        values = np.array([kind.turn(n)[0] for n in range(kind.sector.period)]) @ fields
        return float(values.ravel()[(np.abs(values) >= (1 - 1e-6) * np.abs(values).max()).argmax()])


def _shares(kind: Class, periods: Ints, reflected: np.ndarray) -> Floats:
    """What multiplies each field of a class, in some images of the sector."""
    distinct, which = np.unique(periods, return_inverse=True)
    turns = np.array([kind.turn(n)[0] for n in distinct])[which]
    return turns * np.where(reflected[:, None], np.diag(kind.mirror), 1)


def _within(borders: Floats, values: Floats) -> tuple[Ints, Floats]:
    """The interval of each value, and its coordinate there, from -1 to 1."""
    index = np.clip(np.searchsorted(borders, values) - 1, 0, len(borders) - 2)
    return index, 2 * (values - borders[index]) / np.diff(borders)[index] - 1
