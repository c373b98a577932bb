"""The factors of Hermitian matrices: banded ones with a few full rows at their end, and sparse ones."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, sparse


@dataclass(frozen=True)
class Bordered:
    """The lower triangle of a matrix. Row i of `band` holds column i from the diagonal down."""

    band: np.ndarray
    border: np.ndarray
    """The last rows, in full."""

    @classmethod
    def of(cls, matrix: sparse.csr_array, rank: np.ndarray, banded: int, width: int) -> "Bordered":
        """From a sparse matrix.

        Args:
            matrix: Only its lower triangle is read, after renumbering.
            rank: The new number of each unknown.
            banded, width: The number of unknowns in the band, and its diagonals, the main one included.
        """
        rows, columns = np.repeat(rank, np.diff(matrix.indptr)), rank[matrix.indices]
        band = np.zeros((banded, width), dtype=matrix.dtype)
        inside = (rows >= columns) & (rows < banded)
        band.ravel()[(columns * (width - 1) + rows)[inside]] = matrix.data[inside]
        border, last = np.zeros((len(rank) - banded, len(rank)), dtype=matrix.dtype), rows >= banded
        border[rows[last] - banded, columns[last]] = matrix.data[last]
        return cls(band, border)


def combined(parts: list[tuple[complex, Bordered]]) -> Bordered:
    """The sum of some matrices, each times its factor."""
    dtype = np.result_type(*(factor for factor, _ in parts), *(part.band for _, part in parts))
    band, border = np.zeros(parts[0][1].band.shape, dtype), np.zeros(parts[0][1].border.shape, dtype)
    for factor, part in parts:
        band += factor * part.band
        border += factor * part.border
    return Bordered(band, border)


@dataclass(frozen=True)
class Cholesky:
    """The factors of a bordered matrix."""

    band: np.ndarray
    border: np.ndarray
    solved_border: np.ndarray
    schur: np.ndarray

    @classmethod
    def of(cls, matrix: Bordered) -> "Cholesky | None":
        """Factorise a matrix, which is overwritten. Return None unless it is positive definite."""
        factorise, solve = linalg.get_lapack_funcs(("pbtrf", "pbtrs"), (matrix.band,))
        band, failed = factorise(matrix.band.T, lower=1, overwrite_ab=1)
        if failed:
            return None
        border, corner = np.split(matrix.border, [len(matrix.band)], axis=1)
        solved = solve(band, border.conj().T, lower=1)[0] if border.size else border.T
        schur = corner - border @ solved
        return cls(band, border, solved, schur) if (np.linalg.eigvalsh(schur) > 0).all() else None

    def solve(self, forces: np.ndarray) -> np.ndarray:
        """The displacements under some forces."""
        banded = self.band.shape[1]
        first = linalg.get_lapack_funcs("pbtrs", (self.band,))(self.band, forces[:banded], lower=1)[0]
        if not len(self.schur):
            return first
        last = np.linalg.solve(self.schur, forces[banded:] - self.border @ first)
        return np.concatenate([first - self.solved_border @ last, last])


@dataclass(frozen=True)
class SparseFactors:
    """L D L' by `rslab`. A complex matrix A + i B is factorised as the real [[A, -B], [B, A]]."""

    factors: Any
    doubled: bool

    @classmethod
    def of(cls, matrix: sparse.csr_array) -> "SparseFactors | None":
        """Factorise a matrix. Return None unless it is positive definite."""
        import rslab

        if doubled := np.iscomplexobj(matrix):
            matrix = sparse.block_array([[matrix.real, -matrix.imag], [matrix.imag, matrix.real]])
        lower = sparse.tril(matrix, format="csc")
        lower.sort_indices()
        if not (np.isfinite(lower.data).all() and (lower.diagonal() > 0).all()):
            return None
        rslab.set_threads(1)
        factors = rslab.analyze(lower, path="ldlt", ordering="amf", force_accept=True).factor(lower.data)
        return None if sum(factors.inertia[1:]) else cls(factors, doubled)

    def solve(self, forces: np.ndarray) -> np.ndarray:
        """The displacements under some forces."""
        if not self.doubled:
            return self.factors.solve(np.ascontiguousarray(forces))
        return [1, 1j] @ self.factors.solve(np.append(forces.real, forces.imag)).reshape(2, -1)
