"""What the page draws of a shell besides a plain grid: its holes, its plates and its local supports."""

from collections.abc import Iterator

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.model.mode import ModeShape
from shellcap.model.pieces import DEGREE, Kind
from shellcap.model.shell import Model
from shellcap.report.page.packing import Json, number, numbers, quantised
from shellcap.report.skin import drawn_pieces

MOST_NODES = 40_000
"""Of a piece that is drawn with every node along its strips. Across them, every second will always do."""


def packed_cover(covered: Ints) -> Json:
    """The `Cover` of each cell, as the distinct rows and the number of each."""
    patterns, rows = np.unique(covered, axis=0, return_inverse=True)
    return {
        "patterns": ["".join(map(str, each)) for each in patterns.tolist()],
        "rows": rows.ravel().tolist(),
    }


def borders(covered: Ints, axis: int) -> Ints:
    """The rows (0) or the columns (1) of a grid at which its cover changes."""
    return np.flatnonzero(np.diff(covered, axis=axis).any(axis=1 - axis)) + 1


def packed_pieces(
    model: Model, shape: ModeShape, largest: float, *, with_points: bool = True
) -> Iterator[Json]:
    """Each is a list of small grids. Its movements and values are over the `largest`, unless that is 0."""
    for piece, points, movement, deflection in drawn_pieces(model, shape):
        nodes = np.arange(deflection.size).reshape(deflection.shape)[
            :, :: 1 + (deflection.size > 2 * MOST_NODES), ::2
        ]
        if piece.kind is Kind.WALL:  # Its rows and columns must turn as those of the wall do.
            first, second = ((piece.coordinates[:, a, b] - piece.root[:, 0]).T for a, b in ((1, 0), (0, 1)))
            backwards = first[0] * second[1] < first[1] * second[0]
            nodes = np.where(backwards[:, None, None], nodes[:, ::-1], nodes)
        packed: Json = {"kind": piece.kind, "shape": nodes.shape, "lineEvery": DEGREE // 2}
        if with_points:
            low, high = points.min(axis=(0, 1, 2)), points.max(axis=(0, 1, 2))
            packed["centre"] = numbers((low + high) / 2, 7)
            packed["points"] = _scaled(points.reshape(-1, 3)[nodes] - (low + high) / 2, "<i2")
        if largest:
            packed["movements"] = _scaled(movement.reshape(-1, 3)[nodes] / largest, "i1")
            packed["values"] = quantised(np.clip(deflection.ravel()[nodes] / largest, -1, 1), "i1")
        yield packed


def _scaled(values: Floats, kind: str) -> list[float | str | None]:
    size = float(np.abs(values).max()) or 1.0
    return [number(size), quantised(values / size, kind)]
