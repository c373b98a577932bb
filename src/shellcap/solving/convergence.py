"""Solve one cell on three meshes, beside the study and without changing its results."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from shellcap.errors import SolverError
from shellcap.extraction.richardson import MeshError, mesh_error
from shellcap.meshing.rule import FINER_ALONG
from shellcap.model.analysis import Analysis
from shellcap.solving.attempts import prepared, solve_cell
from shellcap.solving.campaign import Campaign
from shellcap.store.locks import locked
from shellcap.store.outcome import Outcome, judge
from shellcap.store.record import cell_folder, read_record, write_record
from shellcap.study.cell import Cell

RATIO = 1.5
"""From one mesh to the next: enough to show a change, while the third is still affordable."""
LEAST_SCATTER = 1e-4
"""As a fraction: the precision to which solvers print an eigenvalue or a displacement."""


@dataclass(frozen=True)
class Level:
    """The result on one mesh."""

    asked: float
    """The elements per half-wave that the solver was given."""
    outcome: Outcome

    @property
    def elements_per_half_wave(self) -> float:
        """Those of the result. The built-in solver may have refined the mesh that it was given."""
        response = self.outcome.response
        rung = int(response.readings.get("rung", 1)) if response else 1
        return self.asked * FINER_ALONG ** (rung - 1)

    @property
    def value(self) -> float | None:
        """The resistance, or the stiffness of an LA."""
        record = self.outcome.record
        if self.outcome.cell.problem.analysis is Analysis.LA and record and record.response:
            return float(record.response.path.load[0] / record.response.path.displacement[0])
        return self.outcome.resistance.value


def levels(campaign: Campaign, cell: Cell) -> Iterator[Level]:
    """The cell's own mesh and two finer ones, each refined from the mesh on which the last one ended.

    An eigenmode imperfection keeps its shape.
    An outdated result is not compared with those of today's numerics, so its mesh is solved again beside it.
    """
    outdated = campaign.outcome(campaign.plan.cells[cell.id]).outdated
    solver = campaign.solver(cell.solver)
    mesh = cell.problem.numerics.elements_per_half_wave or solver.elements_per_half_wave
    campaign.cost(_with_mesh(cell, mesh * RATIO**2))  # A mesh that is too large is refused before any solve.
    revision = campaign.cells[cell.needs].revision if cell.needs else ""
    if cell.needs and not campaign.record(campaign.cells[cell.needs]):
        cause = f"its imperfection is a mode of {cell.needs}, which has no result"
        raise SolverError(f"{cell.id}: {cause}; run the study first")
    each = cell
    for _ in range(3):
        folder = campaign.folder / "convergence" / cell.id / f"{mesh:.4g}"
        folder = cell_folder(campaign.folder, cell.id) if each is cell and not outdated else folder
        with locked(folder):
            record = read_record(folder)
            if not (
                record
                and record.response
                and (record.revision, record.origin) == (cell.revision, cell.origin)
            ):
                solver.check()
                try:
                    ready = prepared(each, campaign.folder, revision)
                except SolverError as error:
                    raise SolverError(f"{cell.id}: {error}; run the study first") from None
                record = solve_cell(each, solver, folder, ready, campaign.time_limit(each))
                write_record(folder, record)
        yield (level := Level(mesh, judge(each, record)))
        mesh = RATIO * level.elements_per_half_wave
        each = _with_mesh(cell, mesh)


def _with_mesh(cell: Cell, mesh: float) -> Cell:
    numerics = replace(cell.problem.numerics, elements_per_half_wave=mesh)
    return replace(cell, problem=replace(cell.problem, numerics=numerics, tracking=None))


def estimate(found: list[Level]) -> MeshError:
    """The error of the cell's own mesh."""
    coarse, middle, fine = (level.value for level in found)
    if coarse is None or middle is None or fine is None:
        return MeshError(None, None, None, "a mesh gave no result")
    responses = [level.outcome.response for level in found]
    counts = [response.elements for response in responses if response]
    if any(0 < more <= fewer for fewer, more in pairwise(counts)):
        own = responses[0].discretisation_error if responses[0] else None
        basis = "a finer mesh had no more elements" + ", so this is the cell's own estimate" * (
            own is not None
        )
        return MeshError(None, None, own, basis)
    even = all(level.elements_per_half_wave == level.asked for level in found[1:])
    scatter = max(LEAST_SCATTER * fine, *(level.outcome.resistance.uncertainty or 0.0 for level in found[1:]))
    return mesh_error((coarse, middle, fine), RATIO if even else None, scatter)
