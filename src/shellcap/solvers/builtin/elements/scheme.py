"""Elements around as the [ladder](../accuracy/ladder.py) sees them: their grids, and the solution on each."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from shellcap.arrays import Floats
from shellcap.meshing.blocks.mesh import THETA, BlockMesh, Role, across
from shellcap.model.analysis import Analysis
from shellcap.model.bedding import for_collapse
from shellcap.model.focus import Carrier
from shellcap.model.pieces import NODES
from shellcap.model.segment import Places
from shellcap.model.surface import mid_surface
from shellcap.model.symmetry import symmetry_of
from shellcap.solvers.builtin.accuracy import protocol
from shellcap.solvers.builtin.accuracy.protocol import SAMPLES, Demand, LoadedWall, Spread, Trial, elements_of
from shellcap.solvers.builtin.accuracy.trials import Path, Solved
from shellcap.solvers.builtin.elements.geometry import Surface
from shellcap.solvers.builtin.elements.linear import Buckling, linear_states
from shellcap.solvers.builtin.elements.rungs import Grid, rung
from shellcap.solvers.builtin.elements.shapes import POINTS, SHAPES, SIDE, WEIGHTS
from shellcap.solvers.builtin.elements.shell import Shell, State
from shellcap.solvers.builtin.elements.static import linear_analysis
from shellcap.solvers.builtin.elements.structure import LoadedShell, rows_of
from shellcap.solvers.builtin.newton.loaded import under_spring_forces
from shellcap.solvers.builtin.series.basis import lagrange
from shellcap.solvers.builtin.wall.forms import BENDING, CARTESIAN, MEMBRANE, PRINCIPAL
from shellcap.solvers.job import Job

MOST_MEGABYTES = 3500
"""With the libraries, a cell then stays within 4 GB."""


class Elements:
    """The grids of one job."""

    most_megabytes: float = MOST_MEGABYTES

    def __init__(self, job: Job) -> None:
        self._job, model = job, job.problem.model
        self._rung = cache(partial(rung, job.problem, replace(symmetry_of(model, job.mode), mirrored=False)))
        self._surface = Surface(model, job.mode)

    def mesh(self, rung: int, demands: Sequence[Demand]) -> Grid:
        """The grid of a rung."""
        return self._rung(rung, tuple(demands))

    def surface(self, mesh: Any) -> protocol.Surface:
        """The unloaded wall as the grid has it. Beside an opening the elements are finer than that."""
        (segment, low, high), columns = elements_of(mesh), mesh.lines.theta
        nodes = Places(segment.repeat(SIDE), (low[:, None] + (high - low)[:, None] * (1 + NODES) / 2).ravel())
        nodal = mid_surface(self._job.problem.model, nodes, across(columns).ravel(), self._job.mode)
        shapes, shares = lagrange(SAMPLES)[0], (1 + SAMPLES) / 2
        sampled = np.einsum(
            "pa,eafbc,qb->epfqc", shapes, nodal.reshape(len(low), SIDE, -1, SIDE, 3), shapes, optimize=True
        )
        s, theta = (
            low[:, None] + (high - low)[:, None] * shares,
            columns[:-1, None] + np.diff(columns)[:, None] * shares,
        )
        element, sample = np.divmod(np.arange(s.size), len(SAMPLES))
        places, position = Places(segment[element], s.ravel()), sampled.reshape(s.size, theta.size, 3)
        return protocol.Surface(places, element, sample >= SIDE, theta.ravel(), position)

    def solve(self, mesh: Any, earlier: tuple[Any, float | None] | None) -> Trial:
        """The analysis on one of these grids."""
        job, analysis, number = self._job, self._job.problem.analysis, mesh.lines.rule.rung
        shell = Shell(BlockMesh(mesh.lines), self._surface, mesh.layers, analysis.large_displacements)
        sizes = shell.quads.count, len(shell.mesh.coordinates)
        if analysis is Analysis.LA:
            return Solved(linear_analysis(shell), *sizes)
        if analysis is Analysis.LBA:
            return _Buckled(shell, job, number, sizes)
        if shell.foundation and not analysis.large_displacements:
            lines = replace(mesh.lines, model=for_collapse(shell.model))
            bare = Shell(BlockMesh(lines), self._surface, mesh.layers, large=False)
            shell = under_spring_forces(bare, shell, linear_states(shell))
        return _Traced(LoadedShell(shell), job, number, sizes, earlier)


class _Buckled(Solved):
    """An LBA. Of rung 0 only one load is wanted."""

    def __init__(self, shell: Shell, job: Job, number: int, sizes: tuple[int, int]) -> None:
        numerics = job.problem.numerics
        self._shell, self._focus = shell, numerics.focus
        self._buckling = Buckling(
            shell, numerics.modes if number else 1, numerics.cluster and number > 0, job.deadline, self._focus
        )
        super().__init__(self._buckling.response(), *sizes)

    def wall(self, load: float, *, hencky: bool) -> LoadedWall | None:
        if self._focus and self._focus.carrier == Carrier.ACROSS:
            return None  # The wall under a stringer does not buckle by itself.
        state = self._buckling.state_at(load)
        return loaded_wall(self._shell, state, state.section.resultants[MEMBRANE])


class _Traced(Path):
    def loaded_wall(self, state: Any, nearest: Any, factor: float) -> LoadedWall:
        return loaded_wall(self.structure.shell, state, factor * nearest.section.resultants[MEMBRANE])


def loaded_wall(shell: Shell, state: State, forces: Floats) -> LoadedWall:
    """The shape and the material of a state, under some membrane forces."""
    quads, lines, shape = shell.quads, shell.mesh.lines, shell.shape(state.field)[1]
    moduli = quads.by_element(shell.section.tangent(state.section)[:36]).reshape(-1, 6, 6)
    curvatures = quads.by_element(quads.strains(shape, shape)[BENDING]).reshape(-1, 3) / 2
    positions = SHAPES[0] @ quads.reference[:, ::2] + quads.centres
    lengths, roles = np.linalg.norm(quads.spans, axis=3), shell.mesh.roles[quads.nodes[:, 0]]
    sizes = 2 * np.abs(quads.spans).max(axis=2)
    # The grid decides only the length of a plate's elements. Those across it go by the rung.
    sizes[roles != Role.WALL, :, 1] = 0.0
    forces = quads.by_element(forces)
    for _, extent, angle in shell.mesh.patches():
        forces = forces * ~shell.mesh.on_patch(extent, angle, quads.coordinates)[..., None]
    spread = Spread(
        POINTS,
        positions.reshape(-1, 3),
        quads.coordinates[..., THETA].ravel(),
        quads.thickness.ravel(),
        sizes.reshape(-1, 2),
        (lengths * np.sqrt(WEIGHTS)[:, None]).reshape(-1, 2),
        np.hypot(*positions.reshape(-1, 3)[:, :2].T) * (lines.sector.end - lines.sector.start),
        (roles == Role.WALL).repeat(POINTS),
    )
    return LoadedWall(
        quads.places,
        rows_of(quads.places, lines.divisions),
        forces.reshape(-1, 3) @ PRINCIPAL,
        np.linalg.solve(PRINCIPAL, curvatures.T).T,
        CARTESIAN.T @ moduli @ CARTESIAN,
        spread,
    )
