"""A displacement field of the wall and of the plates on it, such as a buckling mode."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.outline import extents
from shellcap.model.pieces import Kind, Piece
from shellcap.model.segment import Places
from shellcap.model.shell import Model


def _highest_crest(x: Floats, y: Floats) -> float:
    """The value of y of the largest magnitude, by a parabola through three nodes."""
    gaps, slopes, heights = np.diff(x), np.diff(y) / np.diff(x), y.copy()
    bend = np.diff(slopes) / (gaps[1:] + gaps[:-1])
    inner = np.flatnonzero(slopes[1:] * slopes[:-1] < 0)
    slope = slopes[inner] + bend[inner] * gaps[inner]
    heights[inner + 1] -= slope**2 / (4 * bend[inner])
    return float(heights[np.abs(heights).argmax()])


def _first_largest(values: Floats) -> tuple[int, int]:
    """The last row, and in it the first column, that holds the largest value to within round-off."""
    largest = values >= (1 - 1e-5) * values.max()
    row = int(np.flatnonzero(largest.any(axis=1))[-1])
    return row, int(largest[row].argmax())


@dataclass(frozen=True, eq=False)
class ModeShape:
    """Radial, circumferential and axial displacements of the whole shell, on a grid of places and angles."""

    places: Places
    """By segment, and along each from its start to its end."""
    z: Floats
    """The height of each place."""
    theta: Floats
    """From 0 to 2 pi, both included."""
    displacement: Floats
    """Shaped (places, angles, 3). It runs on smoothly into an opening, where it means nothing."""
    pieces: tuple[Piece, ...] = ()
    """The wall round each opening, and each frame and stringer."""

    @classmethod
    def whole(
        cls,
        model: Model,
        places: Places,
        theta: Floats,
        displacement: Floats,
        around: tuple[int, int] = (1, 1),
        along: int = 0,
    ) -> "ModeShape":
        """A shape that is known on a part of the shell, unfolded through its planes of symmetry.

        Args:
            model: The shell.
            places, theta, displacement: The part. Its angles run from 0 to 2 pi, or to a plane of symmetry.
            around: For the planes at the first and the last angle, 1 if the shape is symmetric, else -1.
            along: The same for the plane z = 0, or 0 if the part is not the upper half of a mirrored shell.
        """
        copies = round(2 * np.pi / theta[-1])
        if copies > 1:
            angles, parts = [theta], [displacement]
            for copy in range(1, copies):
                angles.append(2 * angles[-1][-1] - angles[-1][::-1])
                parts.append(around[copy % 2] * parts[-1][:, ::-1] * [1, -1, 1])
            theta = np.concatenate([theta[:1], *(angle[1:] for angle in angles)])
            displacement = np.concatenate([displacement[:, :1], *(part[:, 1:] for part in parts)], axis=1)
        if along:
            places = Places.on(0, np.append(model.segments[0].length - places.s[:0:-1], places.s))
            displacement = np.concatenate([along * displacement[:0:-1] * [1, 1, -1], displacement])
        return cls(places, model.wall(places).z, theta, displacement)

    def normal(self, model: Model) -> Floats:
        """The displacement along the outward normal of the perfect wall."""
        return np.einsum("ptc,pc->pt", self.displacement[..., ::2], model.wall(self.places).normal)

    def times(self, factor: float) -> "ModeShape":
        """A multiple of it."""
        pieces = tuple(piece.times(factor) for piece in self.pieces)
        return replace(self, displacement=factor * self.displacement, pieces=pieces)

    def bending(self, model: Model) -> tuple[float, Piece | None]:
        """The most that any plate bends from the tangent to its root, and that plate."""
        features, plates = extents(model), [piece for piece in self.pieces if piece.kind is not Kind.WALL]
        sizes = [piece.largest_deflection(features[piece.feature]) for piece in plates]
        return (max(sizes), plates[int(np.argmax(sizes))]) if plates else (0.0, None)

    def normalised(self, model: Model, sense: float = 0.0) -> "ModeShape":
        """The same shape, scaled so that its largest normal displacement is 1. It may have no openings.

        That is outwards, unless a `sense` of 1 keeps the shape's own sign, or one of -1 reverses it.

        A crest may lie between the nodes, along the shell and around it. Of crests that symmetry makes
        equal, the highest at the least angle is taken. A shape that only slides along the wall, such as
        the twist of a whole tube, is scaled by its largest displacement of any kind.
        """
        normal, largest = self.normal(model), float(np.abs(self.displacement).max())
        if np.abs(normal).max() < 1e-6 * largest:
            return self.over(model, largest * (sense or 1.0))
        row, column = _first_largest(np.abs(normal))
        rows = np.flatnonzero(self.places.segment == self.places.segment[row])
        along = abs(_highest_crest(self.places.s[rows], normal[rows, column]) / normal[row, column])
        around = abs(_highest_crest(self.theta, normal[row]) / normal[row, column])
        crest = sense * abs(normal[row, column]) or normal[row, column]
        return self.over(model, crest * along * around)

    def over(self, model: Model, crest: float) -> "ModeShape":
        """The shape divided by the crest of its wall, or by the bending of a plate if that is larger.

        A plate that only turns with the wall does not count, so a deep one leaves the wall its full depth.
        """
        size = math.copysign(max(abs(crest), self.bending(model)[0]), crest)
        pieces = tuple(piece.times(1 / size) for piece in self.pieces)
        return replace(self, displacement=self.displacement / size, pieces=pieces)

    @cached_property
    def crest(self) -> int:
        """The row that moves furthest in its meridional plane."""
        return _first_largest(np.hypot(self.displacement[..., 0], self.displacement[..., 2]))[0]

    @property
    def waves(self) -> int:
        """The strongest circumferential harmonic of that movement."""
        even = np.linspace(0.0, 2 * np.pi, 2048, endpoint=False)
        moved = [np.interp(even, self.theta, self.displacement[self.crest, :, axis]) for axis in (0, 2)]
        spectrum = np.linalg.norm(np.fft.rfft(moved), axis=0)
        spectrum[0] /= 2
        return int(spectrum.argmax())

    def at(self, places: Places, theta: Floats) -> Floats:
        """The displacements on another grid, by cubic splines."""
        from scipy.interpolate import CubicSpline

        along = np.empty((len(places), *self.displacement.shape[1:]))
        for index, rows in places.by_segment():
            own = self.places.segment == index
            along[rows] = CubicSpline(self.places.s[own], self.displacement[own], axis=0)(places.s[rows])
        along[:, -1] = along[:, 0]
        return CubicSpline(self.theta, along, axis=1, bc_type="periodic")(theta)
