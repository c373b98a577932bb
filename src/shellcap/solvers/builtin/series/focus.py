"""An LBA for one named mode: the lowest with some number of waves, or in some part of the wall."""

import copy
from dataclasses import replace

import numpy as np

from shellcap.arrays import Floats
from shellcap.errors import Skipped
from shellcap.model.focus import Carrier, Focus
from shellcap.solvers.builtin.series.basis import Family
from shellcap.solvers.builtin.series.families import single_waves
from shellcap.solvers.builtin.series.linear import Buckling
from shellcap.solvers.builtin.series.shell import Shell, Stresses
from shellcap.solvers.builtin.wall.forms import BENDING


class FocusedBuckling(Buckling):
    """The whole shell keeps its stiffness, but the scaled loads' stresses count only within the heights."""

    def __init__(self, shell: Shell, focus: Focus, deadline: float, tolerance: float) -> None:
        if focus.waves is not None and shell.discretisation.symmetry.period:
            raise Skipped(f"its loads vary round the shell, so no mode has exactly {focus.waves} waves")
        super().__init__(shell, 1, deadline=deadline, tolerance=tolerance)
        self._focus, model = focus, shell.model
        within = self._within(model.wall(shell.meridian.all_circles).z[shell.points.circle])
        if not within.any():
            raise Skipped(f"no wall lies within the heights of {focus.name}")
        bodies = np.array([model.point(body.junction.ends[0])[1] for body in shell.path.constraints.bodies])
        whole, section = self.scaled.stresses, self.scaled.section
        kept = Stresses(
            whole.resultants * within, whole.pressure * within, (whole.on_bodies.T * self._within(bodies)).T
        )
        self.scaled = replace(
            self.scaled, stresses=kept, section=replace(section, resultants=section.resultants * within)
        )
        if focus.carrier == Carrier.BOW:
            self._shell = _unbending(shell)

    def _within(self, z: Floats) -> np.ndarray:
        low, high = self._focus.heights or (-np.inf, np.inf)
        sides = (z, -z) if self._shell.discretisation.symmetry.mirrored else (z,)
        return np.any([(low <= side) & (side <= high) for side in sides], axis=0)

    def _families(self) -> list[Family]:
        waves, discretisation = self._focus.waves, self._shell.discretisation
        symmetry = discretisation.symmetry
        if self._focus.carrier == Carrier.BOW and not symmetry.period:
            waves = 1
        if waves is None:
            return super()._families()
        family = single_waves([waves], symmetry.reflected, "focus") if waves else discretisation.path
        return [replace(family, along=side) for side in ((1, -1) if symmetry.mirrored else (0,))]


def _unbending(shell: Shell) -> Shell:
    """The same shell, but (r / t)^2 times as stiff in the bending of its wall.

    Its wall then buckles at over 0.3 E, and a column, even one that only shears, at under 0.2 E.
    """
    wall, stiff = shell.model.wall(shell.meridian.all_circles), copy.copy(shell)
    stiff.section = copy.copy(shell.section)
    stiff.section.stiffness = shell.section.stiffness.copy()
    stiff.section.stiffness[BENDING] *= np.maximum(wall.r / wall.thickness, 1.0)[shell.points.circle] ** 2
    return stiff
