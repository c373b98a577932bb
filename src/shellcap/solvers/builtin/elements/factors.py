"""Condense the inner nodes of each element, assemble the rest, and factorise it with `rslab`.

Its pivoted L D L' gives the inertia. With that of the inner nodes, this numbers the negative eigenvalues.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import rslab
from scipy import sparse

from shellcap.arrays import Floats, Ints
from shellcap.solvers.builtin.elements.shapes import INNER, OUTER
from shellcap.solvers.builtin.elements.ties import Ties
from shellcap.solvers.builtin.kernels.compiled import compiled

_OUTSIDE, _INSIDE = slice(OUTER), slice(OUTER, None)


class Condensed:
    """The elements without their inner nodes, and the springs. Every symmetry class shares them."""

    def __init__(self, count: int, matrices: Iterable[tuple[slice, Floats]], springs: Floats) -> None:
        inner, outer = 3 * INNER, 3 * OUTER
        self.sides, self.solved = np.empty((count, outer, outer)), np.empty((count, inner, outer + inner))
        """The stiffness of each element's sides; and its inner nodes' movements under each outer unknown,
        and then under each inner force."""
        self.springs, self.negatives = springs, 0
        for part, matrix in matrices:
            within = matrix[:, :, _INSIDE, :, _INSIDE].reshape(-1, inner, inner)
            coupling = matrix[:, :, _INSIDE, :, _OUTSIDE].reshape(-1, inner, outer)
            try:
                np.linalg.cholesky(within)
            except np.linalg.LinAlgError:
                scales = np.abs(np.einsum("eii->ei", within)) ** -0.5
                scaled = np.nan_to_num(within * scales[:, None] * scales[..., None])
                self.negatives += int((np.linalg.eigvalsh(scaled) <= 0).sum())
            self.solved[part, :, outer:] = inverse = np.linalg.inv(within)
            self.solved[part, :, :outer] = moved = -inverse @ coupling
            # Written so, an error of the inverse enters only by its square.
            sides = coupling.mT @ moved + moved.mT @ (coupling + within @ moved)
            self.sides[part] = matrix[:, :, _OUTSIDE, :, _OUTSIDE].reshape(-1, outer, outer) + sides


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
        self._gather = sparse.csr_array(spread.T)
        self.places = [self._places(each) for each in (ties.of_elements[:, _OUTSIDE], ties.springs.vectors)]
        """The rows of `spread` for each element and each spring, shaped (fields, blocks, rows of a block)."""

    def _places(self, vectors: Ints) -> Ints:
        first = (3 * vectors[:, None] + np.arange(3)[:, None]).reshape(len(vectors), -1)
        return np.array([first + 3 * field * self._ties.count for field in range(self.fields)])

    def field(self, unknowns: Floats) -> Floats:
        """The change of every vector, shaped (fields, vectors, 3)."""
        parts = self.spread @ unknowns[: self.outer], unknowns[self.outer :]
        return np.concatenate([part.reshape(self.fields, -1, 3) for part in parts], axis=1)

    def reduced(self, forces: Floats) -> Floats:
        """Its transpose."""
        forces, count = forces.reshape(self.fields, -1, 3), self._ties.count
        return np.concatenate([self._gather @ forces[:, :count].ravel(), forces[:, count:].ravel()])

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
        for blocks, places in zip((condensed.sides, condensed.springs), unknowns.places, strict=True):
            for own in places:
                _scatter(blocks, own, *ties, spread.data, starts, rows, values)
        self._solved, self._unknowns = condensed.solved, unknowns
        self._factors = analysed.factor(values) if np.isfinite(values).all() else None
        self.negatives = unknowns.size
        if self._factors:
            self.negatives = unknowns.fields * condensed.negatives + sum(self._factors.inertia[1:])

    def solve(self, forces: Floats) -> Floats:
        """The movements under some forces."""
        if self._factors is None or not np.isfinite(forces).all():
            return np.full(len(forces), np.nan)
        unknowns, places, outer = self._unknowns, self._unknowns.places[0], 3 * OUTER
        inner = (
            forces[unknowns.outer :].reshape(*places.shape[:2], INNER, 3).mT.reshape(*places.shape[:2], 1, -1)
        )
        passed = (inner @ self._solved)[:, :, 0]
        summed = np.bincount(places.ravel(), passed[..., :outer].ravel(), unknowns.spread.shape[0])
        sides = self._factors.solve(forces[: unknowns.outer] + unknowns.spread.T @ summed)
        within = (
            passed[..., outer:]
            + (self._solved[..., :outer] @ (unknowns.spread @ sides)[places][..., None])[..., 0]
        )
        return np.append(sides, within.reshape(-1, 3, INNER).mT)


@compiled
def _scatter(
    blocks: Floats, places: Ints, tie_starts: Ints, tie_unknowns: Ints, ties: Floats, starts: Ints,
    rows: Ints, values: Floats,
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
            at, line = starts[unknown[a]], blocks[block, local[a]]
            for b in range(first, count):
                while rows[at] < unknown[b]:
                    at += 1
                values[at] += weight[a] * weight[b] * line[local[b]]
