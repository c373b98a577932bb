"""The stiffness matrix of an element, from the stiffness between the slots at its integration points.

A shape function is a polynomial N along the meridian times a wave f around it, so the sums are taken in turn:

1. Over the Gauss points, at each angle: M = sum of N C N, for each pair of nodes and of components. There are
   four such sums, since the row's wave and the column's may each be differentiated.
2. Y = M f, for every row.
3. Over the angles: K = Y'f. This is most of the work, and is a product of matrices.

The rows run by node, then by component, then by term. The inner nodes come first, as they are eliminated
first.
"""

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.model.pieces import DEGREE
from shellcap.solvers.builtin.kernels.columns import height
from shellcap.solvers.builtin.kernels.compiled import inlined
from shellcap.solvers.builtin.kernels.lanes import LANES, Quad, item, load, spread, store, sums
from shellcap.solvers.builtin.kernels.panels import tile
from shellcap.solvers.builtin.series.basis import CIRCUMFERENTIAL
from shellcap.solvers.builtin.series.hoop_strain import QUARTIC
from shellcap.solvers.builtin.wall.forms import ALONG, AROUND, PAIRS, SLOTS, VALUE

LOCAL_NODES = np.array([1, 2, 3, 0, 4])
"""The order of an element's nodes in its matrix."""
BLOCKS, INNER_BLOCKS = 6 * (DEGREE + 1), 6 * (DEGREE - 1)
"""A *block* is one component of one node."""
_KINDS = np.tile(CIRCUMFERENTIAL, DEGREE + 1).astype(np.int64)
_SOURCE = LANES * np.maximum(PAIRS, PAIRS.T)
_HOOP = LANES * (PAIRS.max() + 1)
_ANGLE = _HOOP + LANES
"""Where the quads of a pair of slots and of the `QuarticHoops` lie at one angle, and the size of that."""


@inlined
def _sum_along(stiffness: Floats, along: Floats, column: int, out: Floats) -> None:
    """M for one block of columns, as a quad of four sums for each block of rows and each angle."""
    b, j, count = column // 6, column % 6, len(stiffness)
    value, slope = load(along, LANES * LOCAL_NODES[b]), load(along, LANES * (DEGREE + 1 + LOCAL_NODES[b]))
    part = load(QUARTIC, 0) * slope
    quartic = sums(part, part, part, part) * load(QUARTIC, 0)
    for i in range(6):
        first = SLOTS * 3 * i + 3 * j
        for t in range(count):
            at = _ANGLE * t
            v0, v1 = _by_column(stiffness, at, first + SLOTS * VALUE, value, slope)
            s0, s1 = _by_column(stiffness, at, first + SLOTS * ALONG, value, slope)
            r0, r1 = _by_column(stiffness, at, first + SLOTS * AROUND, value, slope)
            if i < 3 and j < 3:
                # The quartic hoop strain has a row's slope alone, with its wave and with that wave's turn.
                (row_wave, row_turn), (wave, turn) = _hoop(stiffness, at, i), _hoop(stiffness, at, j)
                hoop = quartic * item(stiffness, at + _HOOP + 3)
                s0, s1 = s0 + hoop * (row_wave * wave), s1 + hoop * (row_wave * turn)
                h0, h1 = hoop * (row_turn * wave), hoop * (row_turn * turn)
            else:
                h0 = h1 = spread(0.0)
            for a in range(b + (i < j), DEGREE + 1):
                node = LANES * item(LOCAL_NODES, a)
                n, dn = load(along, node), load(along, node + LANES * (DEGREE + 1))
                store(
                    out,
                    LANES * ((6 * a + i) * count + t),
                    sums(n * v0 + dn * s0, n * v1 + dn * s1, n * r0 + dn * h0, n * r1 + dn * h1),
                )


@inlined
def _hoop(stiffness: Floats, at: int, component: int) -> tuple[float, float]:
    """The rates of x2 . u2 by one component of u, and by its derivative around."""
    turned = item(stiffness, at + _HOOP + abs(1 - component)) * (1.0 - 2 * component) * (component < 2)
    return turned, item(stiffness, at + _HOOP + component)


@inlined
def _by_column(stiffness: Floats, at: int, pair: int, value: Quad, slope: Quad) -> tuple[Quad, Quad]:
    """C N for one row's slot: what multiplies the column's wave, and what its derivative."""
    plain = value * load(stiffness, at + item(_SOURCE, pair + VALUE))
    plain += slope * load(stiffness, at + item(_SOURCE, pair + ALONG))
    return plain, value * load(stiffness, at + item(_SOURCE, pair + AROUND))


@inlined
def assemble(
    stiffness: Floats, along: Floats, waves: Floats, first: int, tops: Ints, terms: Ints, size: int,
    room: tuple[Floats, Floats, Floats], origins: Ints, matrix: Floats,
) -> None:  # fmt: skip
    """Write one member's `matrix` in panels. Whatever lies above its diagonal is left undefined.

    Args:
        stiffness: At each of the element's angles.
        along, waves: Its `Shapes.along`, and the member's `Shapes.around`, where its angles begin at `first`.
        tops, terms: The first row of each block, and its number of rows.
        size: The rows of the matrix, with those that only fill its panels. These are made zero.
        room: For M, for Y, and for the waves of one kind.
    """
    parts, _, angles, _, width = waves.shape
    summed, rows, columns = room
    count, high = len(stiffness), height(matrix)
    stride = size + high + LANES
    for column in range(BLOCKS):
        if not terms[column]:
            continue
        _sum_along(stiffness, along, column, summed)
        for part in range(parts):
            table, line = 2 * width * (2 * part * angles + first), 2 * part * count
            for row in range(column, BLOCKS):
                own, top = table + 2 * width * angles * item(_KINDS, row), line * stride + item(tops, row)
                for n in range(0, item(terms, row), LANES):
                    at, source, place = LANES * row * count, own + n, top + n
                    for _ in range(count):
                        wave, turn = load(waves, source), load(waves, source + width)
                        store(rows, place, item(summed, at) * wave + item(summed, at + 2) * turn)
                        store(rows, place + stride, item(summed, at + 1) * wave + item(summed, at + 3) * turn)
                        at, source, place = at + LANES, source + 2 * width, place + 2 * stride
                if row == INNER_BLOCKS - 1 or row == BLOCKS - 1:
                    for k in range(2 * count):
                        for n in range(0, high, LANES):
                            store(rows, top + terms[row] + k * stride + n, 0.0)
            own = table + 2 * width * angles * _KINDS[column]
            for k in range(2 * count):
                for n in range(0, terms[column], LANES):
                    store(columns, (line + k) * width + n, load(waves, own + k * width + n))
        for panel in range(tops[column] // high, size // high):
            for n in range(0, min(terms[column], high * (panel + 1) - tops[column]), LANES):
                at = origins[panel] + high * (tops[column] + n)
                tile(matrix, at, False, 1.0, rows, high * panel, stride, columns, n, width, 2 * parts * count)
