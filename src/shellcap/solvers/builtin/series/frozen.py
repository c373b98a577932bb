"""A state of the series as the checks see it: at its points, and frozen at one meridian.

A short wave feels only the meridian that it lies on, so a shell that is like that meridian all round tells
whether the wave is stable. That errs towards instability, and the less so the shorter the wave.
"""

import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.model.pieces import DEGREE
from shellcap.solvers.builtin.accuracy.buckles import wave_numbers
from shellcap.solvers.builtin.accuracy.protocol import LoadedWall, Meridians
from shellcap.solvers.builtin.series.basis import Circumference
from shellcap.solvers.builtin.series.factorisation import Condensed, Factors
from shellcap.solvers.builtin.series.families import single_waves
from shellcap.solvers.builtin.series.points import Points
from shellcap.solvers.builtin.series.shell import Shell, State, Stresses, Unknowns
from shellcap.solvers.builtin.series.space import Space
from shellcap.solvers.builtin.wall.forms import CARTESIAN, MEMBRANE, MODULI, PRINCIPAL

KEPT_IN_PLANE = 0.02
"""The wall keeps this share of its elastic membrane stiffness in the test. Without it, a wall that has
yielded right through would slip along bands in its own plane, which are no buckles."""
_ALL_ROUND = Circumference(1, period=0, reflected=False)


def loaded_wall(shell: Shell, state: State, stresses: Stresses, forces: Floats) -> LoadedWall:
    """The shape and the material of a state, under some stresses whose membrane `forces` are given too."""
    points, on_wall = shell.points, slice(shell.points.on_wall)
    moduli = shell.section.tangent(state.section)[:36, on_wall].T.reshape(-1, 6, 6)
    curvatures = shell.kinematics.curvatures(shell.kinematics.current(state.change))[:, on_wall]
    theta = points.finest.theta if points.finest.period else np.zeros(0)
    quads = np.array([points.along(angle) for angle in theta], int).reshape(
        len(theta), shell.meridian.elements
    )
    on_meridians = DEGREE * quads[:, : len(shell.meridian.lengths), None] + np.arange(DEGREE)
    return LoadedWall(
        shell.meridian.circles[points.circle[on_wall]],
        points.element[on_wall],
        forces[:, on_wall].T @ PRINCIPAL,
        np.linalg.solve(PRINCIPAL, curvatures).T,
        CARTESIAN.T @ moduli @ CARTESIAN,
        Meridians(theta, on_meridians, _Meridians(shell, state, stresses, quads).unstable),
    )


class _Meridians:
    """The meridians through some `quads` of each element."""

    def __init__(self, shell: Shell, state: State, stresses: Stresses, quads: Ints) -> None:
        self._shell, self._state, self._stresses, self._quads = shell, state, stresses, quads
        self._waves = wave_numbers(shell.discretisation.shortest + 1)

    @cached_property
    def _unknowns(self) -> Unknowns:
        shell, path = self._shell, self._shell.discretisation.path
        family = replace(single_waves(self._waves.tolist(), reflected=False), along=path.along)
        points = Points(shell.meridian, [_ALL_ROUND] * shell.discretisation.elements)
        return Unknowns(Space(points, family), shell.reference, path)

    @cached_property
    def _stiffnesses(self) -> tuple[Floats, Floats]:
        """At the points, per unit angle: with the stresses, and without."""
        shell = self._shell
        kept = np.zeros((MODULI.max() + 1, shell.points.count))
        kept[MODULI[MEMBRANE]] = KEPT_IN_PLANE * shell.section.stiffness[MEMBRANE]
        both = shell.stiffness(self._state, self._stresses, kept), shell.stiffness(self._state, None, kept)
        for each in both:
            each /= shell.points.arcs[::DEGREE, None, None]
            each[:, -1, :3] = self._state.hoops[:, :3]
        return both

    def unstable(self, meridian: int, stressed: np.ndarray, waves: Ints) -> np.ndarray:
        """As in `Meridians`."""
        quads, layout = self._quads[meridian], copy.copy(self._unknowns.layout)
        stressed = np.pad(stressed, (0, len(quads) - len(stressed)), constant_values=stressed.all())
        stiffness = np.where(stressed[:, None, None], *(each[quads] for each in self._stiffnesses))
        members = np.searchsorted(self._waves, waves).clip(max=len(self._waves) - 1)
        layout.shapes = layout.shapes._replace(around=layout.shapes.around[members])
        ties = self._unknowns.constraints.tie_weights(self._state.rates)
        condensed = Condensed(layout, stiffness, exact=False)
        if foundation := self._shell.foundation:
            foundation.stiffen_edges(condensed, layout, self._unknowns.space, 1 / (2 * np.pi))
        return Factors(condensed, layout, ties, []).by_member > 0
