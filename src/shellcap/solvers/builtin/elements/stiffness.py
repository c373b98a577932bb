"""The tangent of each element, with its inner nodes eliminated, in [panels](../kernels/panels.py).

A panel holds the three components of four vectors. The inner vectors come first, padded to whole panels.
Strains go in threes: those of the membrane, of bending, and of shear with the director's length. Each three
depend on only some of the vectors, and the products skip the rest.
"""

from collections.abc import Iterable

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.solvers.builtin.elements.shapes import OUTER, POINTS, QUADRATIC_FORMS, STRAINS, VECTORS
from shellcap.solvers.builtin.kernels.columns import blank, column, plus, put
from shellcap.solvers.builtin.kernels.compiled import compiled, inlined
from shellcap.solvers.builtin.kernels.lanes import LANES, item, load, store
from shellcap.solvers.builtin.kernels.panels import DEPTH, ROWS, backwards, factorise, forwards, tile

_BY_KIND = np.argsort(np.arange(VECTORS) % 2, kind="stable")
"""The positions, and then the directors."""
_PADDING = np.full(-(VECTORS - OUTER) % LANES, VECTORS)
_SEATS = np.concatenate([_BY_KIND[_BY_KIND >= OUTER], _PADDING, _BY_KIND[_BY_KIND < OUTER]])
PANELS = len(_SEATS) // LANES
SIZE, PIVOTS, SUMMED = ROWS * PANELS, ROWS * PANELS - 3 * OUTER, POINTS * STRAINS
"""The rows of a matrix, those that are eliminated, and the terms of each entry."""
ROW_ENTRIES: Ints = (
    (3 * _SEATS.reshape(PANELS, 1, LANES) + np.arange(3)[:, None]).ravel().clip(0, 3 * VECTORS)
)
"""The entry of an element's vectors that each row stands for. Padding is past the last."""
_ORIGINS, _FIRSTS = ROWS**2 * np.arange(PANELS + 1).cumsum(), np.zeros(PANELS, np.int64)
_ROW, _COLUMN = np.indices((SIZE, SIZE))
_LOWER = _ORIGINS[_ROW // ROWS] + ROWS * _COLUMN + _ROW % ROWS
ADDRESSES: Ints = np.where(_ROW >= _COLUMN, _LOWER, _LOWER.T)[PIVOTS:, PIVOTS:].copy()
"""Where each entry of the stiffness of an element's sides is kept."""
_ORDER = np.argsort(ROW_ENTRIES)[: 3 * VECTORS]
_ADDED_AT = np.where(_ROW >= _COLUMN, _LOWER, _ORIGINS[-1])[np.ix_(_ORDER, _ORDER)].reshape(VECTORS, 3, -1, 3)
"""The same for two vectors' components. What lies above the diagonal goes to a spare last entry."""
_IDLE = _LOWER.diagonal()[ROW_ENTRIES == 3 * VECTORS].copy()


def _packed_forms() -> tuple[Floats, Ints]:
    """The forms by panel, three strains and point; and the vectors on which each panel's three depend."""
    forms = np.pad(QUADRATIC_FORMS[..., _BY_KIND], ((0, 0), (0, 1), (0, 0)))[:, _SEATS]
    forms = forms.reshape(POINTS, 3, 3, PANELS, LANES, VECTORS).transpose(3, 1, 0, 5, 2, 4)
    used = np.asarray(forms.any(axis=(2, 4, 5)))
    spans = np.stack([used.argmax(axis=2), VECTORS - used[..., ::-1].argmax(axis=2)], axis=-1)
    spans *= used.any(axis=2, keepdims=True)
    parts = (forms[index][:, slice(*spans[index])].ravel() for index in np.ndindex(PANELS, 3))
    return np.concatenate(list(parts)), spans


_FORMS, _SPANS = _packed_forms()


class Condensed:
    """The elements without their inner nodes, and the springs. Every symmetry class shares them.

    Args:
        count: The number of elements.
        parts: For some elements at a time: which they are, their vectors, their weighted moduli, their
            `stress_matrix`, and the `pressure_turning` of their positions.
        springs: The tangent of each spring.
        ground: The stiffness between each element's vectors and the ground, shaped (elements, vectors, 3, 3).
    """

    def __init__(
        self,
        count: int,
        parts: Iterable[tuple[slice, Floats, Floats, Floats, Floats]],
        springs: Floats,
        ground: Floats | None = None,
    ) -> None:
        self.panels, self._signs = np.empty((count, _ORIGINS[-1] + 1)), np.empty((count, SIZE))
        self.springs, self.negatives = springs, 0
        for part, vectors, *terms in parts:
            padded = np.pad(vectors[:, _BY_KIND], ((0, 0), (0, 0), (0, LANES - 3)))
            terms.append(np.empty((0, 0, 0, 0)) if ground is None else ground[part])
            self.negatives += _condense(
                padded, *map(np.ascontiguousarray, terms), _FORMS, _SPANS, _ADDED_AT, _IDLE, _ORIGINS,
                _FIRSTS, self.panels[part], self._signs[part],
            )  # fmt: skip

    def inwards(self, rows: Ints, forces: Floats) -> None:
        """Pass the forces on the inner nodes to the sides, in place. `rows` says where each element's are."""
        _substitute(True, self.panels, self._signs, _ORIGINS, _FIRSTS, rows, forces)

    def outwards(self, rows: Ints, movements: Floats) -> None:
        """Turn what that left at the inner nodes into their movements, once those of the sides are known."""
        _substitute(False, self.panels, self._signs, _ORIGINS, _FIRSTS, rows, movements)


@inlined
def _rates(vectors: Floats, element: int, forms: Floats, spans: Ints, work: Floats, rates: Floats) -> None:
    """B, by panel and then by three strains, point and strain."""
    read = 0
    for group in range(3 * PANELS):
        first = item(spans, 2 * group)
        start, count = LANES * (VECTORS * element + first), item(spans, 2 * group + 1) - first
        for point in range(POINTS):
            tile(work, 0, False, 1.0, forms, read, ROWS, vectors, start, LANES, count)
            read, at = read + ROWS * count, 3 * ROWS * (POINTS * group + point)
            for strain in range(3):
                for component in range(3):
                    quad = load(work, ROWS * component + LANES * strain)
                    store(rates, at + ROWS * strain + LANES * component, quad)


@inlined
def _stressed(moduli: Floats, element: int, rates: Floats, stressed: Floats) -> None:
    """D B, in the same order. The last three strains are not coupled to the others."""
    for panel in range(PANELS):
        for point in range(POINTS):
            at, own = ROWS * (SUMMED * panel + 3 * point), STRAINS**2 * (POINTS * element + point)
            for i in range(STRAINS):
                total = blank(rates)
                for j in range(0 if i < 6 else 6, 6 if i < 6 else STRAINS):
                    rate = column(rates, at + ROWS * (3 * POINTS * (j // 3) + j % 3))
                    total = plus(total, item(moduli, own + STRAINS * i + j), rate)
                put(stressed, at + ROWS * (3 * POINTS * (i // 3) + i % 3), total)


@compiled
def _condense(
    vectors: Floats, moduli: Floats, stress: Floats, turning: Floats, ground: Floats, forms: Floats,
    spans: Ints, added_at: Ints, idle: Ints, origins: Ints, firsts: Ints, panels: Floats, signs: Floats,
) -> int:  # fmt: skip
    """Assemble B'DB and the stress stiffness, eliminate the inner nodes, and count the negative pivots."""
    rates, stressed = np.empty(SIZE * SUMMED), np.empty(SIZE * SUMMED)
    work, negative, negatives = np.empty(ROWS * LANES), np.empty(DEPTH, np.int64), 0
    for element in range(len(panels)):
        matrix = panels[element]
        _rates(vectors, element, forms, spans, work, rates)
        _stressed(moduli, element, rates, stressed)
        for panel in range(PANELS):
            skipped = 0 if spans[panel, 0, 1] else 3 * POINTS
            for j in range(0, ROWS * (panel + 1), LANES):
                left, right = ROWS * (SUMMED * panel + skipped), ROWS * (SUMMED * (j // ROWS) + skipped)
                tile(
                    matrix, origins[panel] + ROWS * j, False, 1.0, rates, left, ROWS, stressed,
                    right + j % ROWS, ROWS, SUMMED - skipped,
                )  # fmt: skip
        for n in range(stress.shape[1]):
            for m in range(VECTORS):
                for a in range(3):
                    matrix[np.uint64(added_at[n, a, m, a])] += stress[element, n, m]
        for a in range(turning.shape[1]):
            b, c = (a + 1) % 3, (a + 2) % 3
            for n in range(POINTS):
                for m in range(POINTS):
                    matrix[np.uint64(added_at[2 * n, b, 2 * m, c])] -= turning[element, a, n, m]
                    matrix[np.uint64(added_at[2 * n, c, 2 * m, b])] += turning[element, a, n, m]
        for n in range(ground.shape[1]):
            for a in range(3):
                for b in range(3):
                    matrix[np.uint64(added_at[n, a, n, b])] += ground[element, n, a, b]
        for at in idle:
            matrix[at] = 1.0
        negatives += factorise(matrix, origins, firsts, SIZE, PIVOTS, signs[element], negative)
    return negatives


@compiled
def _substitute(
    inwards: bool, panels: Floats, signs: Floats, origins: Ints, firsts: Ints, rows: Ints, values: Floats
) -> None:
    own = np.empty(SIZE)
    for element in range(len(panels)):
        for field in range(len(values)):
            for row in range(SIZE):
                own[row] = 0.0 if inwards and row >= PIVOTS else values[field, rows[element, row]]
            if inwards:
                forwards(panels[element], origins, firsts, PIVOTS, signs[element], own)
                for row in range(PIVOTS, SIZE):
                    values[field, rows[element, row]] += own[row]
            else:
                backwards(panels[element], origins, firsts, PIVOTS, own)
            for row in range(PIVOTS):
                values[field, rows[element, row]] = own[row]
