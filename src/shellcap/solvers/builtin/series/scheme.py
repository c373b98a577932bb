"""The series as the [ladder](../accuracy/ladder.py) sees it: its meshes, and its solution on each."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np

from shellcap.model.analysis import Analysis
from shellcap.model.bedding import for_collapse
from shellcap.model.pieces import NODES
from shellcap.model.segment import Places
from shellcap.model.surface import to_cartesian
from shellcap.model.symmetry import symmetry_of
from shellcap.solvers.builtin.accuracy.protocol import (
    SAMPLES,
    Demand,
    LoadedWall,
    Surface,
    Trial,
    elements_of,
)
from shellcap.solvers.builtin.accuracy.trials import Path, Solved
from shellcap.solvers.builtin.newton.loaded import under_spring_forces
from shellcap.solvers.builtin.series.basis import POSITION, lagrange
from shellcap.solvers.builtin.series.discretisation import Discretisation
from shellcap.solvers.builtin.series.focus import FocusedBuckling
from shellcap.solvers.builtin.series.frozen import loaded_wall
from shellcap.solvers.builtin.series.linear import FINE, ROUGH, Buckling, linear_states
from shellcap.solvers.builtin.series.rungs import rung
from shellcap.solvers.builtin.series.shell import Shell
from shellcap.solvers.builtin.series.static import linear_analysis
from shellcap.solvers.builtin.series.structure import LoadedShell
from shellcap.solvers.builtin.series.survey import survey
from shellcap.solvers.builtin.series.tails import tail_of
from shellcap.solvers.builtin.wall.forms import MEMBRANE
from shellcap.solvers.job import Job


class Series:
    """The series of one job. A `plain` one makes no saving but the symmetries around."""

    most_megabytes: float = 1800

    def __init__(self, job: Job, *, plain: bool = False) -> None:
        self._job, problem, self._plain = job, job.problem, plain
        symmetry = symmetry_of(problem.model, job.mode)
        if plain or problem.analysis is Analysis.LA:
            symmetry = replace(symmetry, mirrored=False)
        if plain:
            first = partial(
                rung, replace(problem, numerics=replace(problem.numerics, graded=False)), symmetry
            )
        else:
            seen = survey(problem.model)
            first = partial(rung, problem, symmetry, concentration=seen.concentration, spots=seen.spots)
        self._rung = cache(first)
        self._shell = lru_cache(maxsize=2)(
            partial(Shell, problem.model, large=problem.analysis.large_displacements, mode=job.mode)
        )

    def mesh(self, rung: int, demands: Sequence[Demand]) -> Discretisation:
        """The shape functions of a rung."""
        return self._rung(rung, demands=tuple(demands))

    def surface(self, mesh: Any) -> Surface:
        """The unloaded wall, on angles between those at which it was fitted."""
        shell, (segment, low, high) = self._shell(mesh), elements_of(mesh)
        around = shell.space.circumference
        theta = replace(around, count=2 * around.count).theta if around.period else around.theta
        nodal = shell.reference[shell.meridian.element_nodes[: len(low)]][..., POSITION]
        sampled = np.einsum("pn,entc->eptc", lagrange(SAMPLES)[0], nodal).reshape(-1, *nodal.shape[2:])
        s = low[:, None] + (high - low)[:, None] * (SAMPLES + 1) / 2
        element, sample = np.divmod(np.arange(s.size), len(SAMPLES))
        position = to_cartesian(shell.space.family.values(sampled, around, theta), theta)
        return Surface(Places(segment[element], s.ravel()), element, sample >= len(NODES), theta, position)

    def solve(self, mesh: Any, earlier: tuple[Any, float | None] | None) -> Trial:
        """The analysis on one of these meshes."""
        shell, analysis = self._shell(mesh), self._job.problem.analysis
        if analysis is Analysis.LA:
            return Solved(linear_analysis(shell), *_sizes(shell))
        if analysis is Analysis.LBA:
            return _Buckled(shell, self._job)
        if shell.foundation and not analysis.large_displacements:
            bare = Shell(for_collapse(shell.model), mesh, large=False, mode=self._job.mode)
            shell = under_spring_forces(bare, shell, linear_states(shell))
        return _Traced(
            self.structure(shell), self._job, mesh.rung, _sizes(shell), None if self._plain else earlier
        )

    def structure(self, shell: Shell) -> LoadedShell:
        """A shell under its loads, as a path sees it."""
        return LoadedShell(shell)


class _Buckled(Solved):
    """An LBA. Of rung 0 only one load is wanted."""

    def __init__(self, shell: Shell, job: Job) -> None:
        numerics = job.problem.numerics
        self._shell = shell
        self._focus = focus = numerics.focus
        self._buckling = (
            FocusedBuckling(shell, focus, job.deadline, FINE if shell.discretisation.rung else ROUGH)
            if focus
            else Buckling(shell, numerics.modes, numerics.cluster, job.deadline)
            if shell.discretisation.rung
            else Buckling(shell, 1, deadline=job.deadline, tolerance=ROUGH)
        )
        super().__init__(self._buckling.response(), *_sizes(shell))

    def wall(self, load: float, *, hencky: bool) -> LoadedWall | None:
        if self._focus and (self._focus.waves is not None or self._focus.carrier):
            return None  # Other waves may well buckle sooner.
        scaled, constant = self._buckling.scaled, self._buckling.constant
        forces = (constant.section.resultants + load * scaled.section.resultants)[MEMBRANE]
        stresses = constant.stresses.plus(scaled.stresses, load)
        return loaded_wall(self._shell, self._shell.at_rest(), stresses, forces)


class _Traced(Path):
    def loaded_wall(self, state: Any, nearest: Any, factor: float) -> LoadedWall:
        stresses, forces = (
            nearest.stresses.plus(nearest.stresses, factor - 1),
            nearest.section.resultants[MEMBRANE],
        )
        return loaded_wall(self.structure.shell, state, stresses, factor * forces)

    def tail(self) -> float:
        return tail_of(self.structure.shell, self.response.modes[0]) if self.response.modes else 0.0


def _sizes(shell: Shell) -> tuple[int, int]:
    return shell.discretisation.elements, len(shell.meridian.places)
