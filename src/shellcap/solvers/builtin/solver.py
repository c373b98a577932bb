"""The built-in solver behind the common interface. Its numerics are imported only when it solves."""

import time
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from shellcap.errors import Skipped, SolverError
from shellcap.meshing.rule import Divisions, meridional_divisions, mesh_rule
from shellcap.model.analysis import Analysis
from shellcap.model.bedding import has_soft_springs
from shellcap.model.problem import Problem
from shellcap.model.shell import Model
from shellcap.revisions import REVISIONS
from shellcap.solvers.builtin.around import AROUND, Around, candidates, forecasts, lacks_a_mesh
from shellcap.solvers.builtin.guesses import ELEMENTS_PER_HALF_WAVE
from shellcap.solvers.job import SHELL_OF_REVOLUTION, Cost, Installation, Job, Unsupported, check_taken
from shellcap.solvers.response import SPRINGS_AS_LOADS, Response

DEEPEST_WELD = 0.15
"""As delta/r. The meridian's radius of curvature is then 2 t; twice as deep, results are 13% too high."""
MOST_MEMORY_MB = 32_000
"""A cell that would need more is refused before the run: its mesh was probably asked for by mistake."""
FOLLOWING, FOLLOWING_MB = 30, 1400
"""A path that is followed on takes roughly so many times as long, and may take so much memory."""
LOCAL_FEATURES = frozenset({"openings", "stringers", "arcs", "rigid_patches", "patches"})
"""The fields of `Model` that only elements around can take."""


class Builtin:
    """Solves shells in this process."""

    takes = SHELL_OF_REVOLUTION | LOCAL_FEATURES | {"springs"}
    licence_tokens = 0
    elements_per_half_wave: float = ELEMENTS_PER_HALF_WAVE

    def __init__(self, installation: Installation) -> None:
        """Nothing is installed."""

    def check(self) -> None:
        """Compile the inner loops, or load them, so that this takes none of a cell's time."""
        _warm_up()

    def fingerprint(self, analysis: Analysis) -> str:
        """It has no templates."""
        return ""

    def cost(self, problem: Problem) -> Cost:
        """A forecast, made without meshing."""
        _check(problem)
        costs = list(forecasts(problem).values())
        seconds, memory = costs[0][0], max(megabytes for _, megabytes in costs)
        if memory > MOST_MEMORY_MB:
            cause = (
                f"a cell would need about {memory / 1000:,.0f} GB; the limit is {MOST_MEMORY_MB // 1000} GB"
            )
            raise Unsupported("mesh", cause)
        if problem.tracking and problem.tracking.to_displacement:
            seconds, memory = FOLLOWING * seconds, max(memory, FOLLOWING_MB)
        return Cost(seconds, memory, 0.2)

    def divisions(self, problem: Problem) -> Divisions:
        """The first mesh whose result can stand. Each element is a whole ring."""
        rule = mesh_rule(problem, ELEMENTS_PER_HALF_WAVE)
        return Divisions(meridional_divisions(problem.model, rule), np.array([0.0, 2 * np.pi]))

    def write_deck(self, job: Job) -> None:
        """It has none."""
        raise Unsupported(
            "solver", "the built-in solver needs no deck; give --solver calculix or --solver abaqus"
        )

    def recover(self, job: Job) -> None:
        """Nothing is solved elsewhere."""

    def solve(self, job: Job) -> Response:
        """Run the analysis, on as fine a mesh as it needs."""
        started = time.perf_counter()
        _check(job.problem)
        _check_welds(job.problem.model)
        first, *others = candidates(job.problem)
        response = _solved(job, first)
        if others and lacks_a_mesh(response):
            with suppress(SolverError, MemoryError):
                second = _solved(job, others[0])
                if second.discretisation_error is not None and not lacks_a_mesh(second):
                    response = second
        analysis = job.problem.analysis
        if analysis.plastic and not analysis.large_displacements and has_soft_springs(job.problem.model):
            response = replace(response, readings=response.readings | {SPRINGS_AS_LOADS: 1.0})
        return replace(
            response, version=str(REVISIONS["builtin"]), solver_seconds=time.perf_counter() - started
        )


def _solved(job: Job, around: Around) -> Response:
    from shellcap.solvers.builtin.accuracy.ladder import Ladder
    from shellcap.solvers.builtin.series.scheme import Series
    from shellcap.solvers.builtin.series.tracked import TrackedSeries

    if around is Around.ELEMENTS:
        from shellcap.solvers.builtin.elements.scheme import Elements

        response = Ladder(job, Elements(job)).climb()
        if job.problem.model.local_features:
            return response
        return replace(response, readings={**response.readings, AROUND: str(around)})
    if tracking := job.problem.tracking:
        tracked = TrackedSeries(job, tracking)
        response = Ladder(job, tracked).climb()
        return replace(response, course=tracked.course(response))
    return Ladder(job, Series(job)).climb()


def _check(problem: Problem) -> None:
    check_taken(problem.model, Builtin.takes, "the built-in solver")
    if problem.numerics.around == "series":
        check_taken(problem.model, Builtin.takes - LOCAL_FEATURES, "a series around", "mesh")
    if problem.tracking and Around.ELEMENTS in candidates(problem):
        raise Unsupported("solver", "elements around cannot take `follow` or `monitors`")


def plain_solution(job: Job) -> Response:
    """A reference: on even meshes of the whole length, with all terms everywhere, and in half the steps."""
    from shellcap.solvers.builtin.accuracy.ladder import Ladder
    from shellcap.solvers.builtin.series.scheme import Series

    numerics = replace(job.problem.numerics, step_scale=job.problem.numerics.step_scale / 2)
    job = replace(job, problem=replace(job.problem, numerics=numerics))
    return Ladder(job, Series(job, plain=True)).climb()


def _check_welds(model: Model) -> None:
    if any(abs(weld.amplitude) > DEEPEST_WELD * weld.point[0] for weld in model.welds):
        raise Skipped(f"a weld deeper than {DEEPEST_WELD} r is no thin shell; use solver: calculix")


@cache
def _warm_up() -> None:
    from shellcap.solvers.builtin.series.warm_up import warm_up

    warm_up()
