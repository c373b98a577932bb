"""The matrices K - m S of a state in each symmetry class."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from shellcap.arrays import Floats, Ints
from shellcap.solvers.calculix.classes import Class, Field, classes_of, constraints_of, phase
from shellcap.solvers.calculix.constraints import Equation
from shellcap.solvers.calculix.control import VERSINE_Y
from shellcap.solvers.calculix.matrix import Bordered, Cholesky, SparseFactors, combined
from shellcap.solvers.calculix.supports import Supports
from shellcap.solvers.local.sheet import BlockSheet


@dataclass(frozen=True)
class _Basis:
    """Turns the unknowns of some classes into all the movements, as `near` plus the phase times `far`."""

    kinds: list[Class]
    near: sparse.csr_array
    far: sparse.csr_array | None
    orders: list[Ints]
    """Orders of the unknowns that may give a narrow band. Those of the control nodes are left out."""


class _Reduced:
    """A matrix on a basis: A + cos(phi) (B + B') + i sin(phi) (B - B'), for the phase exp(i phi)."""

    def __init__(self, matrix: sparse.csr_array, basis: _Basis) -> None:
        if basis.near.shape[0] > matrix.shape[0]:
            matrix = sparse.block_diag([matrix, matrix], format="csr")
        left = basis.near.conj().T.tocsr() @ matrix
        self.terms = [left @ basis.near]
        if basis.far is not None:
            across = left @ basis.far
            self.terms[0] += basis.far.T.tocsr() @ matrix @ basis.far
            self.terms += [across + across.T, across - across.T]
        self.bands: list[Bordered] = []


@dataclass(frozen=True)
class Pencil:
    """K and S in one class."""

    kind: Class
    _phase: complex
    _basis: _Basis
    _stiffness: _Reduced
    _softening: _Reduced
    _order: Ints

    @property
    def size(self) -> int:
        """The number of unknowns."""
        return len(self._order)

    @property
    def dtype(self) -> np.dtype:
        """Their type, real or complex."""
        return np.result_type(self._basis.near.dtype, *self._weights)

    @property
    def _weights(self) -> list[complex]:
        return [1.0] if self._basis.far is None else [1.0, self._phase.real, 1j * self._phase.imag]

    def factorised(self, shift: float) -> "Solver | None":
        """What solves with K - shift S, or None unless that is positive definite."""
        if not self._stiffness.bands:
            found = SparseFactors.of(self.stiffness - shift * self.softening if shift else self.stiffness)
            return Solver(found, self._order) if found else None
        parts = list(zip(self._weights, self._stiffness.bands, strict=True))
        if shift:
            parts += [
                (-shift * w, band) for w, band in zip(self._weights, self._softening.bands, strict=True)
            ]
        factors = Cholesky.of(combined(parts))
        return Solver(factors, self._order) if factors else None

    @cached_property
    def stiffness(self) -> sparse.csr_array:
        """K."""
        return self._summed(self._stiffness)

    @cached_property
    def softening(self) -> sparse.csr_array:
        """S."""
        return self._summed(self._softening)

    def movements(self, vector: np.ndarray) -> np.ndarray:
        """All the movements that some unknowns stand for."""
        far = self._basis.far
        return self._basis.near @ vector + (0.0 if far is None else self._phase * (far @ vector))

    def _summed(self, matrix: _Reduced) -> sparse.csr_array:
        first, *others = matrix.terms
        return sum((w * term for w, term in zip(self._weights[1:], others, strict=True)), first)


@dataclass(frozen=True)
class Solver:
    """Applies the inverse of a factorised matrix."""

    factors: Cholesky | SparseFactors
    order: Ints

    def __call__(self, forces: np.ndarray) -> np.ndarray:
        """The displacements under some forces."""
        found = np.empty_like(forces)
        found[self.order] = self.factors.solve(forces[self.order])
        return found


class Pencils:
    """The classes of one mesh.

    Args:
        supports: What holds it.
        driving: The equations that hold the movement which drives a path, in that path's own class.
        every: As for `classes_of`.
    """

    def __init__(self, supports: Supports, driving: list[Equation], *, every: bool) -> None:
        self._supports, self._driving, self._sheet = supports, driving, supports.mesh.sheet
        self.kinds = classes_of(self._sheet, every=every)
        self._bases = self._bases_at(None)

    def __call__(
        self,
        stiffness: sparse.csr_array,
        softening: sparse.csr_array,
        control: Floats | None = None,
        first: Class | None = None,
    ) -> Iterator[Pencil]:
        """K and S in every class, from the `first`. `control` is the state of rings that may have turned."""
        turned = control is not None and control[:, 3:6].any() and not self._sheet.part.slice
        for basis in sorted(
            self._bases_at(control) if turned else self._bases, key=lambda b: first not in b.kinds
        ):
            matrices = _Reduced(stiffness, basis), _Reduced(softening, basis)
            # Rings of elements round an opening, and plates on the wall, leave no narrow band.
            blocks = isinstance(self._sheet, BlockSheet)
            order = np.arange(basis.near.shape[1]) if blocks else _banded(matrices, basis)
            for kind in sorted(basis.kinds, key=lambda kind: kind != first):
                yield Pencil(kind, phase(self._sheet, kind.waves), basis, *matrices, order)

    def _bases_at(self, control: Floats | None) -> list[_Basis]:
        """From two waves on, the classes of a sector that is not reflected differ only in their phase."""

        def family(kind: Class) -> Class:
            return replace(kind, waves=min(kind.waves, 2)) if kind.field is Field.COMPLEX else kind

        return [self._basis(list(kinds), control) for _, kinds in groupby(self.kinds, key=family)]

    def _basis(self, kinds: list[Class], state: Floats | None) -> _Basis:
        mesh, control, kind = self._supports.mesh, self._supports.control, kinds[0]
        phased = kind.field is Field.COMPLEX and kind.waves >= 2
        found = constraints_of(
            self._supports, replace(kind, waves=0) if phased else kind, state, still_axis=phased
        )
        if kind == self.kinds[0]:
            found.add(self._driving)
        matrix, left = found.basis()
        unknown = ~np.isin(left % control.size, control.places[:, VERSINE_Y:])
        matrix, (copy, movement) = matrix[:, unknown], np.divmod(left[unknown], control.size)
        nodes = (movement // 3)[movement < mesh.coordinates.size]
        wall = np.flatnonzero(movement < mesh.coordinates.size)
        # The imaginary part of a field carries on where its real part ends.
        columns = np.where(copy[wall], 2 * mesh.columns.max() - mesh.columns[nodes], mesh.columns[nodes])
        orders = [wall[np.argsort(key, kind="stable")] for key in (nodes, columns)]
        if not phased:
            return _Basis(kinds, matrix, None, orders)
        beyond = np.zeros((control.size // 3, 3))
        beyond[: control.first][mesh.columns == mesh.columns.max()] = 1.0
        far = (sparse.diags_array(beyond.ravel()) @ matrix).tocsr()
        return _Basis(kinds, matrix - far, far, orders)


def _banded(matrices: tuple[_Reduced, _Reduced], basis: _Basis) -> Ints:
    """Choose the order of the unknowns with the narrowest band, and store the matrices in it."""
    terms, wall = [term for matrix in matrices for term in matrix.terms], np.sort(basis.orders[0])
    size, narrowest = terms[0].shape[0], (math.inf, wall, wall)
    border = np.setdiff1d(np.arange(size), wall)
    pattern = sum(map(abs, terms[1:]), abs(terms[0]))[wall][:, wall]
    for order in [*basis.orders, wall[reverse_cuthill_mckee(pattern, symmetric_mode=True)]]:
        rank = np.argsort(np.append(order, border))
        reach = np.repeat(rank[wall], np.diff(pattern.indptr)) - rank[wall][pattern.indices]
        narrowest = min(narrowest, (int(np.abs(reach).max()) + 1, order, rank), key=lambda choice: choice[0])
    width, order, rank = narrowest
    for matrix in matrices:
        matrix.bands = [Bordered.of(term.tocsr(), rank, len(wall), int(width)) for term in matrix.terms]
    return np.append(order, border)
