"""Assemble the sides of the elements, and factorise them with `rslab`.

Its pivoted L D L' gives the inertia. With that of the inner nodes, this numbers the negative eigenvalues.
"""

from functools import cached_property
from typing import Any

import numpy as np
import rslab
from scipy import sparse

from shellcap.arrays import Floats, Ints
from shellcap.solvers.builtin.elements.stiffness import ADDRESSES, PIVOTS, ROW_ENTRIES, Condensed
from shellcap.solvers.builtin.elements.ties import Ties
from shellcap.solvers.builtin.kernels.compiled import compiled


class Unknowns:
    """Those of one symmetry class: first the sides of the elements, and then each field's inner nodes.

    Args:
        ties: The vectors.
        spread: The matrix that gives each field's outer vectors from the first unknowns.
    """

    def __init__(self, ties: Ties, spread: Any) -> None:
        self._ties, self.spread, self.fields = ties, spread, spread.shape[0] // (3 * ties.count)
        self.outer = spread.shape[1]
        self.size = self.outer + self.fields * 3 * (len(ties.reference) - ties.count)
        self.gather = sparse.csr_array(spread.T)
        entries = (3 * ties.of_elements[..., None] + np.arange(3)).reshape(len(ties.of_elements), -1)
        self.rows: Ints = np.pad(entries, ((0, 0), (0, 1)), constant_values=ties.reference.size).take(
            ROW_ENTRIES, 1
        )
        """The entry of a field that each row of each element stands for. Padding is past the last."""
        on_springs = (3 * ties.springs.vectors[:, None] + np.arange(3)[:, None]).reshape(
            len(ties.springs.vectors), -1
        )
        starts = 3 * ties.count * np.arange(self.fields)[:, None, None]
        self.places = [starts + each for each in (self.rows[:, PIVOTS:], on_springs)]
        """The rows of `spread` for each element and each spring, shaped (fields, blocks, rows of a block)."""

    def field(self, unknowns: Floats) -> Floats:
        """The change of every vector, shaped (fields, vectors, 3)."""
        parts = self.spread @ unknowns[: self.outer], unknowns[self.outer :]
        return np.concatenate([part.reshape(self.fields, -1, 3) for part in parts], axis=1)

    def reduced(self, forces: Floats) -> Floats:
        """Its transpose."""
        forces, count = forces.reshape(self.fields, -1, 3), self._ties.count
        return np.concatenate([self.gather @ forces[:, :count].ravel(), forces[:, count:].ravel()])

    @cached_property
    def pattern(self) -> tuple[Ints, Ints, Any]:
        """The lower triangle by columns, and its ordering."""
        rows = [places.reshape(-1, places.shape[2]) for places in self.places]
        starts = np.cumsum([0, *(each.shape[1] for each in rows for _ in each)])
        blocks = sparse.csr_array(
            (np.ones(starts[-1], np.float32), np.concatenate(rows, axis=None), starts),
            (len(starts) - 1, self.spread.shape[0]),
        )
        touched = blocks @ abs(self.spread).astype(bool).astype(np.float32)
        lower = sparse.tril(touched.T @ touched, format="csc").astype(float)
        lower.sort_indices()
        rslab.set_threads(1)
        analysed = rslab.analyze(lower, path="ldlt", ordering="amf", force_accept=True)
        return lower.indptr.astype(np.int64), lower.indices.astype(np.int32), analysed


class Factors:
    """Those of one class."""

    def __init__(self, condensed: Condensed, unknowns: Unknowns) -> None:
        (starts, rows, analysed), spread = unknowns.pattern, unknowns.spread
        values, ties = np.zeros(len(rows)), (spread.indptr.astype(np.int64), spread.indices.astype(np.int64))
        springs = condensed.springs.reshape(len(condensed.springs), -1)
        on_springs = np.arange(springs.shape[1]).reshape(condensed.springs.shape[1:])
        for blocks, places in zip(
            ((condensed.panels, ADDRESSES), (springs, on_springs)), unknowns.places, strict=True
        ):
            for own in places:
                _scatter(*blocks, own, *ties, spread.data, starts, rows, values)
        self._condensed, self._unknowns = condensed, unknowns
        self._factors = analysed.factor(values) if np.isfinite(values).all() else None
        self.negatives = unknowns.size
        if self._factors:
            self.negatives = unknowns.fields * condensed.negatives + sum(self._factors.inertia[1:])

    def solve(self, forces: Floats) -> Floats:
        """The movements under some forces."""
        if self._factors is None or not np.isfinite(forces).all():
            return np.full(len(forces), np.nan)
        unknowns, (outer, inner) = self._unknowns, np.split(forces, [self._unknowns.outer])
        held = unknowns.spread.shape[0] // unknowns.fields
        values = np.pad(inner.reshape(unknowns.fields, -1), ((0, 0), (held, 1)))
        self._condensed.inwards(unknowns.rows, values)
        sides = self._factors.solve(outer + unknowns.gather @ values[:, :held].ravel())
        values[:, :held] = (unknowns.spread @ sides).reshape(unknowns.fields, -1)
        self._condensed.outwards(unknowns.rows, values)
        return np.append(sides, values[:, held:-1])


@compiled
def _scatter(
    blocks: Floats, addresses: Ints, places: Ints, tie_starts: Ints, tie_unknowns: Ints, ties: Floats,
    starts: Ints, rows: Ints, values: Floats,
) -> None:  # fmt: skip
    """Add T'KT of each block to a lower triangle, in the order of its unknowns."""
    most = 0
    for block in range(len(blocks)):
        most = max(most, (tie_starts[places[block] + 1] - tie_starts[places[block]]).sum())
    unknown, local, weight = np.empty(most, np.int64), np.empty(most, np.int64), np.empty(most)
    for block in range(len(blocks)):
        count = 0
        for row in range(places.shape[1]):
            for tie in range(tie_starts[places[block, row]], tie_starts[places[block, row] + 1]):
                at = count
                while at and unknown[at - 1] > tie_unknowns[tie]:
                    unknown[at], local[at], weight[at] = unknown[at - 1], local[at - 1], weight[at - 1]
                    at -= 1
                unknown[at], local[at], weight[at] = tie_unknowns[tie], row, ties[tie]
                count += 1
        first = 0
        for a in range(count):
            if unknown[a] > unknown[first]:
                first = a
            at, line = starts[unknown[a]], addresses[local[a]]
            for b in range(first, count):
                while rows[at] < unknown[b]:
                    at += 1
                values[at] += weight[a] * weight[b] * blocks[block, np.uint64(line[local[b]])]
