"""List the modes that an eigensolver has found: each in one symmetry class, and a rotated pair once."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.mode import ModeShape
from shellcap.model.outline import extents
from shellcap.model.pieces import Piece
from shellcap.model.problem import CLUSTER, MOST_IN_CLUSTER, TIE, Numerics, Problem
from shellcap.model.shell import Model
from shellcap.model.statics import free_movements
from shellcap.model.supports import Movement
from shellcap.model.surface import to_cartesian, to_cylindrical
from shellcap.model.symmetry import Symmetry, load_symmetry
from shellcap.solvers.local.modes import mirror_image, normalised, positions
from shellcap.solvers.response import Response

NOTABLE = 0.3
"""The part of a mode in one class is a mode too. It is kept if it is this share of the whole."""
PURE = 1e-6
"""A mode lies in one class already if less than this share of it lies in others."""
ALIKE = 0.999
"""Two shapes are one, turned about the axis, if their spectra are so well correlated."""
_ANGLES = np.linspace(0.0, 2 * np.pi, 512, endpoint=False)


@dataclass(frozen=True)
class _Mode:
    value: float
    shape: ModeShape
    around: int
    along: int
    """1 if it is symmetric about theta = 0 and z = 0, -1 if antisymmetric, and 0 if the shell is not."""

    @cached_property
    def spectrum(self) -> Floats:
        """The size of each harmonic on each circle, which turning does not change."""
        lines = self.shape.displacement.transpose(0, 2, 1).reshape(-1, len(self.shape.theta))
        sizes = np.abs(np.fft.rfft([np.interp(_ANGLES, self.shape.theta, line) for line in lines])).ravel()
        return sizes / np.linalg.norm(sizes)


def modes_wanted(numerics: Numerics) -> int:
    """The most modes that an LBA lists."""
    return max(numerics.modes, MOST_IN_CLUSTER * numerics.cluster)


def listed(problem: Problem, found: Iterable[tuple[float, ModeShape]]) -> Response:
    """The response of an LBA, from positive eigenvalues and their modes on the whole of a symmetric grid."""
    symmetry, numerics = load_symmetry(problem.model), problem.numerics
    parts = [
        part
        for value, shape in found
        for part in _by_class(problem.model, value, steadied(problem.model, shape), symmetry)
    ]
    parts.sort(key=lambda mode: mode.value * (1 + TIE * ((mode.around < 0) + (mode.along < 0))))
    limit = (1 + CLUSTER) * min((mode.value for mode in parts), default=0.0)
    kept: list[_Mode] = []
    for mode in parts:
        wanted = len(kept) < numerics.modes or (len(kept) < modes_wanted(numerics) and mode.value <= limit)
        if wanted and not any(_same(mode, other, symmetry) for other in kept):
            kept.append(mode)
    values = sorted(mode.value for mode in kept)
    if values:
        values[0] = min(mode.value for mode in parts)
    return Response(eigenvalues=tuple(values), modes=tuple(normalised(problem.model, m.shape) for m in kept))


def steadied(model: Model, shape: ModeShape) -> ModeShape:
    """A mode less the rigid movement that depends on where a solver has pinned the shell."""
    free = free_movements(model)
    if model.mirrored:
        free = np.vstack([free, np.eye(6)[Movement.Z]])
    if not len(free):
        return shape
    circles = np.insert(model.wall(shape.places).point, 1, 0.0, axis=1)[:, None] + 0 * shape.theta[:, None]
    points = to_cartesian(circles, shape.theta)
    rigid = np.array([to_cylindrical(row[:3] + np.cross(row[3:], points), shape.theta) for row in free])
    shares = np.linalg.lstsq(rigid[:, :, 1:].reshape(len(free), -1).T, shape.displacement[:, 1:].ravel())[0]
    movement, pieces = shares @ free, []
    for piece in shape.pieces:
        moved = movement[:3] + np.cross(movement[3:], positions(piece, extents(model)[piece.feature]))
        pieces.append(
            replace(piece, displacement=piece.displacement - to_cylindrical(moved, piece.coordinates[..., 1]))
        )
    return replace(
        shape, displacement=shape.displacement - np.tensordot(shares, rigid, 1), pieces=tuple(pieces)
    )


def _by_class(model: Model, value: float, shape: ModeShape, symmetry: Symmetry) -> Iterator[_Mode]:
    """Where eigenvalues are equal, a solver returns any mixture of their modes."""
    whole = shape.displacement
    for around in (1, -1) if symmetry.reflected else (0,):
        half = (whole + around * whole[:, ::-1] * [1, -1, 1]) / (1 + abs(around))
        for along in (1, -1) if symmetry.mirrored else (0,):
            part = (half + along * half[::-1] * [1, 1, -1]) / (1 + abs(along))
            if np.linalg.norm(part) > NOTABLE * np.linalg.norm(whole):
                mixed = np.linalg.norm(whole - part) > PURE * np.linalg.norm(whole)
                pieces = _in_class(model, shape.pieces, around) if mixed else shape.pieces
                yield _Mode(value, replace(shape, displacement=part, pieces=pieces), around, along)


def _in_class(model: Model, pieces: tuple[Piece, ...], around: int) -> tuple[Piece, ...]:
    images = (mirror_image(piece, extents(model)[piece.feature]) for piece in pieces)
    pairs = zip(pieces, images, strict=True)
    return tuple(
        replace(piece, displacement=(piece.displacement + around * image) / 2) for piece, image in pairs
    )


def _same(mode: _Mode, other: _Mode, symmetry: Symmetry) -> bool:
    can_be = mode.along == other.along and (mode.around == other.around or symmetry.period != 1)
    return (
        can_be and abs(mode.value / other.value - 1) < TIE and float(mode.spectrum @ other.spectrum) > ALIKE
    )
