"""The linear response to the loads, and the linear buckling analysis."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigs

from shellcap.arrays import Floats
from shellcap.errors import SolverError
from shellcap.model.focus import Carrier, Focus
from shellcap.model.mode import ModeShape
from shellcap.model.problem import CLUSTER, MOST_IN_CLUSTER, TIE
from shellcap.solvers.activity import doing
from shellcap.solvers.builtin.elements.classes import Class
from shellcap.solvers.builtin.elements.focus import focused
from shellcap.solvers.builtin.elements.shell import Shell, State, Tangent
from shellcap.solvers.builtin.elements.stiffness import Condensed
from shellcap.solvers.builtin.newton.shifts import SHIFT, TWINS, ceiling_of, lowered
from shellcap.solvers.builtin.wall.forms import MEMBRANE, PRINCIPAL
from shellcap.solvers.path.lanczos import buckling_margin, noise
from shellcap.solvers.process import check_deadline
from shellcap.solvers.response import PRECISION, Response, Stop

TOLERANCE, BASIS, RESTARTS = 1e-4, 30, 30
"""Of Arnoldi's method: the residual of a mode, the vectors kept beyond twice the modes, and its restarts."""


def linear_states(shell: Shell) -> tuple[State, State]:
    """Equilibrium under the scaled loads at a load of one, and under the constant loads, each by itself."""
    rest = shell.at_rest()
    tangent = Tangent(shell, rest, shell.condensed(rest, None), shell.classes[0], rest.stresses)
    if tangent.negatives:
        raise SolverError("the unloaded shell has no stiffness against some movement")
    scaled, constant = (
        shell.state(tangent.solve(shell.at_rest(loading).unit_load), 1.0, rest.section.history, None, loading)
        for loading in (shell.scaled, shell.constant)
    )
    return scaled, constant


@dataclass(frozen=True)
class _Mode:
    value: float
    kind: Class
    vector: Floats

    @property
    def rank(self) -> float:
        return self.value * (1 + TIE * ((self.kind.parity < 0) + bool(self.kind.shift)))


class Buckling:
    """The loads m at which K + G(constant loads) + m G(scaled loads) is singular, in every symmetry class.

    ARPACK seeks them from a shift that the pivots prove to lie under them all. The pivots also say which
    classes have none that is wanted, and confirm the lowest.
    """

    def __init__(
        self, shell: Shell, count: int, cluster: bool, deadline: float, focus: Focus | None = None
    ) -> None:
        self._shell, self._count, self._cluster, self._deadline = shell, count, cluster, deadline
        self.scaled, self.constant = linear_states(shell)
        self.scaled = focused(shell, self.scaled, focus) if focus else self.scaled
        self._rest = shell.at_rest()
        # A plate or a panel buckles much alike in every class, and these make the cheapest imperfections.
        alike = focus and focus.carrier in (Carrier.PLATES, Carrier.BETWEEN)
        self._across = bool(focus and focus.carrier == Carrier.ACROSS)
        self._classes = [kind for kind in shell.classes if kind.fields == 1 or not alike]
        self._condensed: dict[float, Condensed] = {}

    def response(self) -> Response:
        """The eigenvalues and their modes."""
        classes = self._classes
        if self._shell.model.holds_loads and any(self._tangent(kind, 0.0).negatives for kind in classes):
            return Response(Stop.CONSTANT_LOADS)
        ceiling = ceiling_of(self.scaled.strains[MEMBRANE])
        guesses = {kind: self._guess(kind) for kind in classes}
        shift, bound, modes = SHIFT * min(*guesses.values(), ceiling), ceiling, list[_Mode]()
        for kind in sorted(classes, key=guesses.__getitem__):
            wanted = (self._count + MOST_IN_CLUSTER * self._cluster) * (
                kind.fields if not kind.sector.reflected else 1
            )
            if bound < ceiling and not (wanted := min(wanted, self._tangent(kind, bound).negatives)):
                continue
            tangent, shift = lowered(partial(self._tangent, kind), shift)
            modes = sorted(
                [*modes, *self._lowest(tangent, shift, wanted, bound)], key=lambda mode: mode.value
            )
            if len(modes) >= self._count:
                bound = max(
                    modes[self._count - 1].value * (1 + 2 * TIE),
                    modes[0].value * (1 + CLUSTER * (self._cluster or self._across)),
                )
        proved = (1 - PRECISION) * (modes[0].value if modes else ceiling)
        if any(self._tangent(kind, proved).negatives for kind in classes):
            raise SolverError("the search for the lowest eigenvalue did not converge")
        return self._listed(modes) if modes else Response()

    def _tangent(self, kind: Class, load: float) -> Tangent:
        """Those of the last two loads are kept."""
        check_deadline(self._deadline)
        own = self._condensed.pop(load, None)
        self._condensed = dict(list(self._condensed.items())[-1:])
        stresses = self.constant.stresses.plus(self.scaled.stresses, load)
        with doing(f"seeking modes near a load of {load:.4g}"):
            self._condensed[load] = own = own or self._shell.condensed(self._rest, stresses)
            return Tangent(self._shell, self._rest, own, kind, self.scaled.stresses)

    def _guess(self, kind: Class) -> float:
        tangent = self._tangent(kind, 0.0)
        return buckling_margin(tangent.solve, tangent.softening, tangent.size)[0]

    def _lowest(self, tangent: Tangent, shift: float, count: int, bound: float) -> list[_Mode]:
        def applied(vector: Floats) -> Floats:
            check_deadline(self._deadline)
            return tangent.solve(tangent.softening(vector))

        if not (start := applied(noise(tangent.size))).any():
            return []
        operator, count = (
            LinearOperator((tangent.size,) * 2, applied, dtype=float),
            min(count, tangent.size // 4),
        )
        try:
            basis = min(2 * count + BASIS, tangent.size)
            inverses, vectors = eigs(
                operator, count, which="LR", v0=start, ncv=basis, maxiter=RESTARTS, tol=TOLERANCE
            )
        except ArpackNoConvergence as partly:
            inverses, vectors = partly.eigenvalues, partly.eigenvectors
        modes: list[_Mode] = []
        for inverse, vector in zip(inverses.real, vectors.T, strict=True):
            value = float(shift + 1 / inverse) if inverse > 0 else math.inf
            # Without a plane of symmetry, a class of two fields holds each mode twice, turned about the axis.
            doubled = tangent.kind.fields == 2 and not tangent.kind.sector.reflected
            if value <= bound and not (
                doubled and any(math.isclose(value, m.value, rel_tol=TWINS) for m in modes)
            ):
                modes.append(_Mode(value, tangent.kind, vector.real + vector.imag))
        return modes

    def _listed(self, modes: list[_Mode]) -> Response:
        limit, ranked = (1 + CLUSTER) * modes[0].value, sorted(modes, key=lambda mode: mode.rank)
        more = [
            mode for mode in ranked[self._count : MOST_IN_CLUSTER] if self._cluster and mode.value <= limit
        ]
        kept = ranked[: self._count] + more
        if self._across:  # Of nearly equal modes, that which repeats most often is the cheapest imperfection.
            near = (mode for mode in ranked if mode.value <= limit)
            kept = [max(near, key=lambda mode: math.gcd(mode.kind.shift or 1, mode.kind.sector.period))]
        each = [self._drivers(mode) for mode in kept]
        drivers = (shares for shares, mode in zip(each, kept, strict=True) if mode.value <= limit)
        hoop, shear = max(drivers, key=sum)
        return Response(
            eigenvalues=tuple(mode.value for mode in modes[: len(kept)]),
            modes=tuple(map(self._shape, kept)),
            readings={"hoop_share": hoop, "shear_share": shear},
            hoop_or_shear=tuple(map(sum, each)),
        )

    def _shape(self, mode: _Mode) -> ModeShape:
        shell = self._shell
        positions = shell.unknowns_of(mode.kind).field(mode.vector)[:, shell.ties.of_elements[:, ::2]]
        return shell.sampler.mode_shape(mode.kind, positions, 0.0)

    def _drivers(self, mode: _Mode) -> list[float]:
        """The shares of hoop compression and of shear in the energy that the stresses release in a mode."""
        shell, quads = self._shell, self._shell.quads
        changes = shell.unknowns_of(mode.kind).field(mode.vector)[:, shell.ties.of_elements]
        strains = sum(quads.by_element(quads.strains(change, change)[MEMBRANE]) for change in changes)
        forces = quads.by_element(self.scaled.section.resultants[MEMBRANE]) @ PRINCIPAL
        released = -np.einsum("epk,epk,ep->k", forces, strains @ np.linalg.inv(PRINCIPAL).T, quads.areas)
        return (released.clip(0)[1:] / (released.clip(0).sum() or 1.0)).tolist()

    def state_at(self, load: float) -> State:
        """The unloaded shape, with the resultants at a load."""
        resultants = self.constant.section.resultants + load * self.scaled.section.resultants
        return replace(self._rest, section=replace(self._rest.section, resultants=resultants))
