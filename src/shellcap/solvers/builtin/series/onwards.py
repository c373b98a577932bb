"""Take a path on from its resistance to the displacement that a study asks for.

The path is traced again from rest, on the mesh that decided the resistance. Whenever a mode breaks that
mesh's symmetry, or a fold outgrows it, the path starts again on a mesh that can hold it. So no plastic strain
is ever moved from one mesh to another.
"""

import logging
import time
from dataclasses import dataclass, field, replace
from typing import Any

from shellcap.arrays import Floats
from shellcap.model.pieces import DEGREE
from shellcap.model.tracking import Tracking
from shellcap.solvers.builtin.newton.continuation import Aim, Continuation, Fork, Impasse, Merger, Waypoint
from shellcap.solvers.builtin.newton.following import under_constant_loads
from shellcap.solvers.builtin.newton.stepper import loading_state
from shellcap.solvers.builtin.series.buckled import BuckledShell
from shellcap.solvers.builtin.series.discretisation import Discretisation
from shellcap.solvers.builtin.series.monitors import Monitors
from shellcap.solvers.builtin.series.shell import Shell
from shellcap.solvers.builtin.series.widening import refined, widened, with_every_term
from shellcap.solvers.job import Job
from shellcap.solvers.response import Ending, Point

MOST_STEPS = 1000
"""Of one path, at a `step_scale` of 1."""
MOST_MESHES = 8
MOST_MEGABYTES, MOST_OPERATIONS = 1000, 1e10
"""Of a mesh, and of one of its factorisations. A path takes several hundred of those."""
OVERLAP = 1.02
"""On another mesh, a bifurcation is expected within this factor on its displacement."""

_log = logging.getLogger(__name__)


@dataclass
class Onwards:
    """The points of a path beyond a given one, and why they end."""

    points: list[Point] = field(default_factory=list)
    readings: list[Floats] = field(default_factory=list)
    """Those of the monitors at each point."""
    remarks: list[str] = field(default_factory=list)
    """What happened at each bifurcation."""
    ending: Ending = Ending.REACHED
    cause: str = ""


@dataclass(frozen=True)
class _Start:
    """A mesh, with what earlier paths vouch for as in `Continuation`, and the `sense` of `Aim`."""

    mesh: Discretisation
    vouched: float
    forks: int = 0
    sense: float = 1.0


def onwards(job: Job, tracking: Tracking, mesh: Discretisation, joint: Point, load: float) -> Onwards:
    """The path beyond its stable point `joint`. `load` is the highest up to there. No failure is raised."""
    assert tracking.to_displacement is not None
    model, steps = job.problem.model, job.problem.numerics.step_scale
    strain = joint.stress / max(segment.material.E for segment in model.segments)
    aim = Aim(tracking.to_displacement, load, abs(joint.displacement), strain, steps, job.deadline)
    fuller = with_every_term(mesh)
    start: _Start | None = _Start(fuller if _affordable(fuller) else mesh, joint.displacement)
    walks: list[_Walk] = []
    while start:
        walks.append(_Walk(job, tracking, aim, joint, last=len(walks) + 1 == MOST_MESHES))
        start = walks[-1].along(start, the_same_all_round=not mesh.symmetry.period)
    found = walks[-1].found
    if found.ending is Ending.TIME_LIMIT and len(walks) > 1:  # The path before may have come further.
        longer = max(found, walks[-2].found, key=lambda each: len(each.points))
        return replace(longer, ending=found.ending, cause=found.cause)
    return found


def _affordable(mesh: Discretisation) -> bool:
    """The other classes are tested only while the path is stable, so their arithmetic is left out."""
    own = ((DEGREE + 1) ** 3 - 1) / 3 * (6 * mesh.path.terms) ** 3 * mesh.elements
    return mesh.megabytes <= MOST_MEGABYTES and own <= MOST_OPERATIONS


class _Walk:
    """The path on one mesh. After the `last`, no other is tried."""

    def __init__(self, job: Job, tracking: Tracking, aim: Aim, joint: Point, *, last: bool) -> None:
        self._job, self._tracking, self._aim, self._joint, self._last = job, tracking, aim, joint, last
        self._taken, self._beyond, self._furthest = 0, False, 0.0
        self._merged = False
        self.found = Onwards()

    def along(self, start: _Start, *, the_same_all_round: bool) -> _Start | None:
        """Trace the path. Returns where to start again, if it needs another mesh."""
        _log.debug("onwards on %s, %s", start.mesh, start.mesh.symmetry)
        try:
            return self._traced(start, the_same_all_round)
        except Impasse as impasse:
            self._end(Ending.NO_CONVERGENCE, str(impasse))
        except Exception as failure:  # The resistance is decided, and no fault out here may cost it.
            _log.debug("the path has failed", exc_info=True)
            if time.monotonic() > self._aim.deadline:
                self._end(Ending.TIME_LIMIT, "the cell's time is up; raise `time_limit`")
            elif isinstance(failure, MemoryError):
                self._end(Ending.MESH_LIMIT, "it ran out of memory")
            else:
                self._end(Ending.FAILED, f"{type(failure).__name__}: {failure}")
        return None

    def _end(self, ending: Ending, cause: str) -> None:
        self.found.ending, self.found.cause = ending, cause

    def _traced(self, start: _Start, the_same_all_round: bool) -> _Start | None:
        job, aim = self._job, replace(self._aim, sense=start.sense)
        shell = Shell(job.problem.model, start.mesh, job.problem.analysis.large_displacements, job.mode)
        structure = BuckledShell(shell, the_same_all_round=the_same_all_round)
        monitors = Monitors(shell, self._tracking.monitors)
        origin: Any = structure.at_rest()
        if held := structure.holding():
            origin = under_constant_loads(structure, held, aim.step_scale, lambda path: False, aim.deadline)
        if origin is None:
            raise Impasse("the shell fails under its constant loads on the mesh of the buckled shape")
        for step, event in enumerate(Continuation(structure, origin, aim, start.vouched, start.forks)):
            if isinstance(event, Fork):
                again = self._at_fork(start, structure, event)
            elif isinstance(event, Merger):
                again, self._merged = None, True
                self.found.remarks.append(f"that branch ends on another at a load of {event.load:.4g}")
            else:
                again = self._at_state(start, structure, monitors, event)
            if again or self.found.ending is not Ending.REACHED:
                return again
            if step >= MOST_STEPS / aim.step_scale:
                self._end(Ending.STEP_LIMIT, f"it has used up its {step:,} steps")
                break
        return None

    def _at_fork(self, start: _Start, structure: BuckledShell, fork: Fork) -> _Start | None:
        before, self._beyond = fork.before, True
        where = f"at a load of {before.point.load:.4g}"
        if fork.taken:
            self._taken += 1
            self.found.remarks.append(f"it takes the buckled branch {where}")
            return None
        ending, cause = Ending.NO_CONVERGENCE, "no equilibrium is found on the buckled branch"
        if fork.key is not None:
            loading: Any = loading_state(structure, before.state, before.chord)
            mesh = widened(structure.shell.discretisation, structure.other(loading, fork.key))
            if _affordable(mesh) and not self._last:
                return _Start(mesh, OVERLAP * self._furthest, self._taken + 1, start.sense)
            ending, cause = Ending.MESH_LIMIT, "the buckled branch needs a larger mesh than can be afforded"
        if self._taken:
            self.found.remarks.append(f"it passes a further bifurcation {where}, since {cause}")
        else:
            self._end(ending, cause)
        return None

    def _at_state(
        self, start: _Start, structure: BuckledShell, monitors: Monitors, found: Waypoint
    ) -> _Start | None:
        state: Any = found.state
        point, self._furthest = found.point, max(self._furthest, found.point.displacement)
        self._beyond |= point.displacement > self._joint.displacement or not found.stable
        if not self._beyond:
            return None
        if structure.large and structure.extent(state) > 1:
            cause = "the wall would strain, turn or move further than the shell theory allows"
            self._end(Ending.MODEL_LIMIT, cause)
        elif point.displacement < 0 and point.load < 0:
            if self._merged and start.sense > 0 and not self._last:
                return replace(start, sense=-1.0)
            self._end(Ending.TURNED_BACK, "it has led back past the unloaded shell")
        elif structure.large and (mesh := refined(structure.shell, state)):
            if _affordable(mesh) and not self._last:
                return replace(start, mesh=mesh)
            self._end(Ending.MESH_LIMIT, "its folds need a finer mesh than can be afforded")
        else:
            self.found.points.append(point)
            self.found.readings.append(monitors(state.field))
        return None
