"""The linear response to the loads, and the linear buckling analysis."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from shellcap.arrays import Floats
from shellcap.errors import SolverError
from shellcap.model.problem import CLUSTER, MOST_IN_CLUSTER, TIE
from shellcap.solvers.activity import doing
from shellcap.solvers.builtin.newton.shifts import SHIFT, TWINS, ceiling_of, lowered
from shellcap.solvers.builtin.series.basis import SYMMETRIC, Family
from shellcap.solvers.builtin.series.eigenvalues import Eigenpair, lowest
from shellcap.solvers.builtin.series.shell import Shell, State
from shellcap.solvers.builtin.series.tangent import Stiffness, Tangent
from shellcap.solvers.builtin.wall.forms import MEMBRANE
from shellcap.solvers.process import check_deadline
from shellcap.solvers.response import PRECISION, Response, Stop

FINE, ROUGH = 1e-5, 1e-2
"""The residual of a mode that may become an imperfection, and of one whose load alone is wanted."""
GUESS_RESIDUAL, GUESS_ITERATIONS = 0.05, 24
"""Of a first estimate, which only places the shift."""
ITERATIONS, ITERATIONS_PER_MODE, SHARED_BY = 80, 4, 4
"""The most iterations of a search, and more for each mode. Single harmonics, which are searched side by side,
share the modes out as if there were so many of them."""


def linear_states(shell: Shell) -> tuple[State, State]:
    """Equilibrium under the scaled loads at a load of one, and under the constant loads, each by itself."""
    rest = shell.at_rest()
    tangent = Tangent(Stiffness(shell, rest, None), shell.space.family, rest.stresses, exact=True)
    if tangent.negatives:
        raise SolverError("the unloaded shell has no stiffness against some movement")

    def under(constant: bool) -> State:
        loading, history = shell.constant if constant else shell.scaled, rest.section.history
        forces = shell.state(rest.unknowns, 1.0, history, None, loading).unit_load
        return shell.state(tangent.solve(forces), 1.0, history, None, loading)

    return under(False), under(True) if shell.model.holds_loads else rest


@dataclass(frozen=True)
class _Mode:
    value: float
    family: Family
    pair: Eigenpair

    @property
    def waves(self) -> int:
        return int(np.abs(self.family.orders[self.pair.member]).max())

    @property
    def rank(self) -> float:
        broken = (self.family.along == -1) + (not (self.family.phases == SYMMETRIC).any())
        return self.value * (1 + TIE * broken)


class Buckling:
    """The loads m at which K + G(constant loads) + m G(scaled loads) is singular, in every symmetry class.

    The negative pivots of that matrix count the eigenvalues under m. So a class that has none under the
    highest one wanted is passed over, and a search starts from a shift that is proved to lie under them all.

    Args:
        shell: With small displacements.
        count: How many modes to find.
        cluster: Whether to add those within `CLUSTER` of the lowest.
        deadline: The `time.monotonic()` at which to give up with an error.
        tolerance: The residual at which a mode has converged.
    """

    def __init__(
        self,
        shell: Shell,
        count: int,
        cluster: bool = False,
        deadline: float = math.inf,
        tolerance: float = FINE,
    ) -> None:
        self._shell, self._count, self._cluster, self._tolerance = shell, count, cluster, tolerance
        self._interrupt = partial(check_deadline, deadline)
        self.scaled, self.constant = linear_states(shell)
        self._by_harmonics = not shell.space.circumference.period
        self._rest = shell.at_rest()
        self._stiffnesses: dict[float, Stiffness] = {}

    def response(self) -> Response:
        """The eigenvalues and their modes."""
        families = self._families()
        held = self.constant.load
        if held and any(self._tangent(family, 0.0).negatives for family in families):
            return Response(Stop.CONSTANT_LOADS)
        ceiling = ceiling_of(self.scaled.strains[MEMBRANE, : self._shell.points.on_wall])
        modes: list[_Mode] = []
        for family in families:
            bound = self._bound([mode.value for mode in modes])
            if not modes:
                modes = self._search(family, min(self._guess(family), ceiling), ceiling)
            elif self._tangent(family, min(bound, ceiling)).negatives:
                found = self._search(family, modes[0].value, min(bound, ceiling))
                modes = sorted(modes + found, key=lambda mode: mode.value)
        return self._listed(modes)

    def _families(self) -> list[Family]:
        discretisation = self._shell.discretisation
        return sorted(
            [discretisation.path, *discretisation.others],
            key=lambda family: (-family.members, family.name != "path"),
        )

    def _tangent(self, family: Family, load: float, exact: bool = False) -> Tangent:
        self._interrupt()
        if load not in self._stiffnesses:
            stresses = self.constant.stresses.plus(self.scaled.stresses, load)
            self._stiffnesses = dict(list(self._stiffnesses.items())[-1:])
            self._stiffnesses[load] = Stiffness(self._shell, self._rest, stresses)
        return Tangent(self._stiffnesses[load], family, self.scaled.stresses, exact)

    def _guess(self, family: Family) -> float:
        """A rough lowest eigenvalue, which errs high."""
        tangent = self._tangent(family, 0.0)
        pairs = lowest(tangent, lambda values: values == values.min(), GUESS_RESIDUAL, GUESS_ITERATIONS)
        return pairs[0].value if pairs else math.inf

    def _bound(self, values: list[float]) -> float:
        """The load under which modes are wanted, given some eigenvalues in rising order."""
        if len(values) < self._count:
            return math.inf
        return max(values[self._count - 1] * (1 + 2 * TIE), values[0] * (1 + CLUSTER * self._cluster))

    def _search(self, family: Family, guess: float, bound: float) -> list[_Mode]:
        tangent, shift = lowered(partial(self._tangent, family, exact=True), SHIFT * guess)

        def wanted(estimates: Floats) -> np.ndarray:
            values = estimates + shift
            picked = values <= np.sort(values, axis=None)[: self._count][-1]
            if self._cluster:
                first = np.arange(values.shape[1]) < (1 if self._by_harmonics else MOST_IN_CLUSTER)
                picked |= first & (values <= (1 + CLUSTER) * values.min())
            return picked & ((values <= bound) | (values == values.min()))

        count = self._count + (MOST_IN_CLUSTER if self._cluster else 0)
        most = ITERATIONS + ITERATIONS_PER_MODE * count // (SHARED_BY if family.members > 1 else 1)
        with doing(f"seeking modes above a load of {shift:.4g}"):
            pairs = lowest(tangent, wanted, self._tolerance, most, self._interrupt)
        if (
            pairs
            and not pairs[0].converged
            and self._tangent(family, (1 - PRECISION) * (pairs[0].value + shift)).negatives
        ):
            raise SolverError("the search for the lowest eigenvalue did not converge")
        modes: list[_Mode] = []
        for pair in (pair for pair in pairs if pair.value + shift <= bound):
            # Under torsion a class holds each mode twice, turned about the axis.
            twins = (
                m
                for m in modes
                if m.pair.member == pair.member and math.isclose(m.pair.value, pair.value, rel_tol=TWINS)
            )
            if not (self._by_harmonics and not self._shell.space.circumference.reflected and any(twins)):
                modes.append(_Mode(pair.value + shift, family, pair))
        return modes

    def _listed(self, modes: list[_Mode]) -> Response:
        if not modes:
            return Response()
        modes = sorted(modes, key=lambda mode: mode.rank)
        kept, limit = modes[: self._count], (1 + CLUSTER) * min(mode.value for mode in modes)
        for mode in (mode for mode in modes[self._count :] if self._cluster and mode.value <= limit):
            known = any(
                mode.family is other.family and mode.pair.member == other.pair.member for other in kept
            )
            has_room = (not known) if self._by_harmonics else len(kept) < MOST_IN_CLUSTER
            if has_room:
                kept.append(mode)
        tangents, waves = [self._tangent(mode.family, 0.0) for mode in kept], max(mode.waves for mode in kept)
        # An axisymmetric mode cannot draw on hoop compression, so its neighbours are asked too.
        each = [tangent.drivers(mode.pair.vector) for tangent, mode in zip(tangents, kept, strict=True)]
        drivers = (shares for shares, mode in zip(each, kept, strict=True) if mode.value <= limit)
        return Response(
            eigenvalues=tuple(
                sorted(mode.value for mode in modes)[: self._count]
                + sorted(mode.value for mode in kept[self._count :])
            ),
            modes=tuple(
                tangent.mode_shape(mode.pair.vector, waves)
                for tangent, mode in zip(tangents, kept, strict=True)
            ),
            readings=max(drivers, key=lambda shares: sum(map(float, shares.values()))),
            hoop_or_shear=tuple(sum(map(float, shares.values())) for shares in each),
        )
