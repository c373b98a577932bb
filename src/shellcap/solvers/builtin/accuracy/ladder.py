"""Solve a problem on ever finer meshes, until one passes checks that share none of their guesses.

A result is accepted when its mesh

1. has [received](received.py) the whole load and the whole shape, and [each bed](beds.py),
2. can [form every buckle](buckles.py) that is critical just under the resistance, and
3. [agrees](convergence.py) with the next coarser rung.

What the first two find lacking becomes a `Demand`, which every later mesh meets. Only where that would take
too much does the result carry a doubt, which names the check.
"""

import logging
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from shellcap.errors import SolverError
from shellcap.model.analysis import Analysis
from shellcap.model.loads import RingLoad
from shellcap.model.segment import End, Places
from shellcap.model.shell import Model
from shellcap.model.statics import point_supports
from shellcap.solvers.activity import doing
from shellcap.solvers.builtin.accuracy.beds import lost_beds
from shellcap.solvers.builtin.accuracy.buckles import unformed_buckles
from shellcap.solvers.builtin.accuracy.convergence import Result, is_ragged, standing
from shellcap.solvers.builtin.accuracy.protocol import Demand, Mesh, Scheme, Trial
from shellcap.solvers.builtin.accuracy.received import lost_loads, lost_shape
from shellcap.solvers.job import Job
from shellcap.solvers.process import check_deadline
from shellcap.solvers.response import (
    CRUSHING,
    DEFORMATION_THEORY,
    FLOW_THEORY_LEAD,
    IN_PROPORTION,
    IN_PROPORTION_BY,
    MOST_ERROR,
    Cause,
    Doubt,
    Response,
)

NEAR_CRITICAL = 1 - 2 * MOST_ERROR
"""At this share of the resistance, no wave that the mesh cannot form may be unstable."""
MOST_RUNGS, MOST_REPAIRS = 8, 8
"""The rungs of the ladder, and how often one mesh is refined to meet demands."""
USUAL_MEGABYTES, MOST_GROWTH, MOST_OPERATIONS = 650, 10, 2e11
"""A mesh may take the first memory, or so many times that of rung 1, within what its scheme allows; and so
much arithmetic in a factorisation. A small shell then stays within 1 GB."""
AT_A_POINT = 8.0
"""A result under a load at a point must stay as it is when the element there shrinks by this factor."""

_EVIDENCE = {
    Cause.LOAD: "{loads} varies more sharply {} than the finest mesh that it can afford",
    Cause.SHAPE: "its imperfection varies more sharply {} than the finest mesh that it can afford",
    Cause.BUCKLE: "it is near to buckling {} in waves too short for the finest mesh that it can afford",
}
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Rung:
    """One mesh, solved and checked."""

    number: int
    mesh: Mesh
    trial: Trial
    response: Response
    result: Result
    unmet: Sequence[Demand]
    demands: int
    """How many demands its mesh was made with."""


class Ladder:
    """The meshes of one job."""

    def __init__(self, job: Job, scheme: Scheme) -> None:
        self._job, self._scheme, self._model = job, scheme, job.problem.model
        self._demands: list[Demand] = []
        self._megabytes = scheme.most_megabytes
        self._last: _Rung | None = None

    def climb(self) -> Response:
        """The response that stands, with its error and its doubts."""
        first = self._receiving(1)[0]
        self._megabytes = min(max(USUAL_MEGABYTES, MOST_GROWTH * first.megabytes), self._megabytes)
        rungs = [self._solve(0)]
        try:
            while not _settled(rungs) and (number := self._next(rungs[-1])):
                rungs.append(self._solve(number))
                self._repair(rungs)
        except (SolverError, MemoryError) as failure:
            _log.debug("the ladder ends, since %s", failure)
            if len(rungs) == 1:
                raise
        index, error = standing([rung.result for rung in rungs])
        kept, doubts = rungs[index], self._doubts(rungs[-1].unmet)
        if kept.result.value and error is None:
            doubts.append(Doubt(Cause.CRITERION, "no second mesh ends its path by the same criterion"))
        doubts += self._singular(kept) + self._sheared(kept)
        response = self._with_peak(kept)
        readings = response.readings | {"rung": kept.number}
        return replace(response, discretisation_error=error, doubts=tuple(doubts), readings=readings)

    def _next(self, rung: _Rung) -> int | None:
        """The next rung, if it can be afforded."""
        number = rung.number + 1
        if number == 1 or (
            number < MOST_RUNGS and self._affordable(self._scheme.mesh(number, self._demands))
        ):
            return number
        return None

    def _repair(self, rungs: list[_Rung]) -> None:
        """Solve the last rung again until it has no demands. The one before is to be its coarser twin."""
        for _ in range(MOST_REPAIRS):
            if not rungs[-1].unmet or rungs[-1].demands == len(self._demands):
                break
            rungs[-1] = self._solve(rungs[-1].number)
        if not _settled(rungs) and rungs[-2].demands < rungs[-1].demands:
            rungs[-2] = self._solve(rungs[-2].number, twin=True)

    def _affordable(self, mesh: Mesh) -> bool:
        return mesh.megabytes <= self._megabytes and mesh.operations <= MOST_OPERATIONS

    def _granted(self, number: int, demands: Sequence[Demand]) -> bool:
        """Add some demands, unless the rung that is to meet them would then take too much."""
        granted = bool(demands) and self._affordable(
            self._scheme.mesh(max(number, 1), [*self._demands, *demands])
        )
        self._demands += demands if granted else ()
        if demands:
            _log.debug("%d demands %s, such as %s", len(demands), "met" if granted else "refused", demands[0])
        return granted

    def _receiving(self, number: int) -> tuple[Mesh, list[Demand]]:
        """A rung's mesh, refined until it has received the problem; and what it still lacks."""
        model, lost = self._model, []
        for repairs in range(MOST_REPAIRS + 1):
            mesh = self._scheme.mesh(number, self._demands)
            if not number:
                break
            lost = lost_loads(model, mesh, plastic=self._job.problem.analysis.plastic)
            lost += lost_beds(model, mesh)
            if model.welds or model.eigenmode or model.measured:
                lost += lost_shape(model, self._job.mode, mesh, self._scheme.surface(mesh))
            if repairs == MOST_REPAIRS or not self._granted(number, lost):
                break
        return mesh, lost

    def _solve(self, number: int, *, twin: bool = False) -> _Rung:
        """Solve and check one rung. What it lacks is demanded of every later mesh, unless it is a `twin`."""
        check_deadline(self._job.deadline)
        (mesh, unmet), last = self._receiving(number), self._last
        stage = f"mesh {number + 1} ({mesh.elements} elements)"
        with doing(stage):
            trial = self._scheme.solve(mesh, (last.trial, last.result.value) if last else None)
        with doing(f"checking {stage}"):
            self._last = self._checked(number, mesh, trial, unmet, twin)
        return self._last

    def _checked(self, number: int, mesh: Mesh, trial: Trial, unmet: Sequence[Demand], twin: bool) -> _Rung:
        analysis, response, demands, states = (
            self._job.problem.analysis,
            trial.response,
            len(self._demands),
            [],
        )
        value, criterion = self._measure(response)
        if len(response.path) and (event := trial.in_proportion(value or response.path.load.max())):
            readings = {**response.readings, IN_PROPORTION: event[0], IN_PROPORTION_BY: event[1]}
            response = replace(response, readings=readings)
            value, criterion = self._measure(response)
        if analysis.hardens and len(response.path):
            highest = (value or response.path.load.max()) / (1 + FLOW_THEORY_LEAD)
            if hencky := trial.deformation_buckling(highest):
                response = replace(response, readings=response.readings | {DEFORMATION_THEORY: hencky})
                value, criterion = self._measure(response)
            states.append(trial.wall(NEAR_CRITICAL * (hencky or highest), hencky=True))
        if value and DEFORMATION_THEORY not in response.readings:
            states.append(trial.wall(NEAR_CRITICAL * value, hencky=False))
        if value and (crushing := trial.crushing(value)):
            response = replace(response, readings=response.readings | {CRUSHING: crushing})
            value, criterion = self._measure(response)
        if value and (thinning := trial.thinning(value)) is not None:
            response = replace(response, readings=response.readings | {"thinning": thinning})
        checked = [state for state in states if state and not twin]
        hidden = [each for state in checked for each in unformed_buckles(self._model, mesh, state)]
        self._granted(number, hidden)
        # The mode of a hinge gathers at one point, however long the series is.
        hinged = any(math.isfinite(demand.longest) for demand in self._demands)
        tail = 0.0 if hinged or DEFORMATION_THEORY in response.readings else trial.tail()
        collapse = analysis.plastic and not analysis.large_displacements
        result = Result(value, criterion, tail, collapse, criterion == "kink" and is_ragged(response.path))
        _log.debug("rung %d, %s: %s", number, mesh, result)
        return _Rung(number, mesh, trial, response, result, [*unmet, *hidden], demands)

    def _measure(self, response: Response) -> tuple[float | None, str]:
        """What must converge: the resistance with its criterion, or the stiffness of a linear analysis."""
        if self._job.problem.analysis is Analysis.LA:
            return float(response.path.displacement[0]), ""
        judged = self._job.resistance(response) if self._job.resistance else None
        return (judged.value, judged.criterion) if judged else (None, "")

    def _with_peak(self, rung: _Rung) -> Response:
        """A rung's response, with its path taken on to the peak. That may not move the resistance."""
        with suppress(SolverError), doing("on to the peak"):
            longer = replace(rung.response, path=rung.trial.with_peak().path)
            if self._measure(longer)[0] == rung.result.value:
                return longer
        return rung.response

    def _doubts(self, unmet: Sequence[Demand]) -> list[Doubt]:
        """One for each check that has failed, with a place at which it has."""
        doubts, loads = [], "its load or its bed" if self._model.beds else "its load"
        for cause, demand in {demand.cause: demand for demand in unmet}.items():
            z = self._model.wall(Places.on(demand.segment, (demand.low + demand.high) / 2)).z[0]
            place = f"on `{self._model.segments[demand.segment].name}` near z = {z:.4g}"
            doubts.append(Doubt(cause, _EVIDENCE[cause].format(place, loads=loads)))
        return doubts

    def _singular(self, rung: _Rung) -> list[Doubt]:
        """A point can take no force in shell theory, so a support or a load there may have no limit."""
        model, advice = self._model, "at a point; spread it over a small circle"
        if point_supports(model):
            return [Doubt(Cause.SINGULAR, f"it has no sure resistance, since a support holds it {advice}")]
        poles = _loaded_poles(model)
        if not (poles and rung.result.value) or self._job.problem.analysis is Analysis.LA:
            return []
        self._demands += [_shrinking(rung.mesh, pole) for pole in poles]
        with suppress(SolverError):
            finer = self._solve(rung.number).result.value
            if finer and finer >= (1 - 2 * MOST_ERROR) * rung.result.value:
                return []
        return [Doubt(Cause.SINGULAR, f"its resistance depends on the mesh, since a load acts {advice}")]

    def _sheared(self, rung: _Rung) -> list[Doubt]:
        """The wall's law keeps transverse shear elastic. At a point or a corner, that has no finite value."""
        if not rung.result.value or self._model.local_features or _loaded_poles(self._model):
            return []
        if (used := rung.trial.shearing(rung.result.value)) <= 1:
            return []
        evidence = f"its wall carries {used:.2f} times the transverse shear at which it would yield"
        return [Doubt(Cause.SHEAR, f"{evidence}, and is too thick for shell theory there")]


def _loaded_poles(model: Model) -> set[End]:
    return {load.at for load in model.loads_of(RingLoad) if model.is_pole(load.at)}


def _shrinking(mesh: Mesh, pole: End) -> Demand:
    ends = mesh.divisions[pole.segment][:: -1 if pole.last else 1]
    return Demand(Cause.SINGULAR, pole.segment, ends[0], ends[0], abs(ends[1] - ends[0]) / AT_A_POINT)


def _settled(rungs: Sequence[_Rung]) -> bool:
    """Whether a further rung could add nothing: the last two agree, or neither has a value."""
    error = standing([rung.result for rung in rungs])[1]
    without_value = len(rungs) > 1 and not (rungs[-1].result.value or rungs[-2].result.value)
    return without_value or (error is not None and error <= MOST_ERROR)
