"""The collapse load that limits a GMNA or a GMNIA on springs, whichever solver follows its path."""

from dataclasses import replace
from functools import lru_cache

from shellcap.extraction.plateau import handed_to_springs
from shellcap.extraction.resistance import resistance_of
from shellcap.model.analysis import Analysis
from shellcap.model.bedding import has_soft_springs
from shellcap.model.loads import RingLoad
from shellcap.model.problem import Problem
from shellcap.model.shell import Model
from shellcap.solvers.job import Job
from shellcap.solvers.response import CARRIED_ON_SPRINGS, COLLAPSE_ON_SPRINGS, EquilibriumPath, Response, Stop
from shellcap.solving.aside import solved_aside

BEYOND = 1.05
"""A path goes on to this multiple of that limit, since a kink under it shows only some steps later."""


def is_limited(problem: Problem) -> bool:
    """Whether springs could go on taking the load of a wall that has collapsed."""
    return problem.analysis.hardens and has_soft_springs(problem.model)


def with_collapse(problem: Problem, response: Response) -> Response:
    """A response with the collapse load among its readings, if its path has yielded far enough to need it."""
    if not (is_limited(problem) and handed_to_springs(response.path, 0.0) is not None):
        return response
    name, limit = _limit(problem.model)
    return replace(response, readings=response.readings | {name: limit})


def limited(job: Job) -> Job:
    """A job that knows that limit, so that it stops there and refines its mesh for it."""
    problem = job.problem

    def answered(path: EquilibriumPath) -> bool:
        if handed_to_springs(path, 0.0) is not None:
            limit = handed_to_springs(path, _limit(problem.model)[1])
            if limit is not None and path.load.max() >= BEYOND * limit:
                return True
        return job.answered(path)

    return replace(
        job,
        answered=answered,
        resistance=lambda response: resistance_of(problem.analysis, with_collapse(problem, response)),
    )


def _limit(model: Model) -> tuple[str, float]:
    """The name of its reading, and its value. Every imperfection of one shell shares the MNA."""
    loads = (replace(load, follower=False) if isinstance(load, RingLoad) else load for load in model.loads)
    return _of_perfect(replace(model.unhardened().perfect(), loads=tuple(loads)))


@lru_cache(maxsize=32)
def _of_perfect(model: Model) -> tuple[str, float]:
    """Where the MNA does not converge on a load, the highest that it has carried is a lower bound too."""
    response = solved_aside(model, Analysis.MNA)
    found = resistance_of(Analysis.MNA, response)
    if found.value or response.stop is Stop.CONSTANT_LOADS:
        return COLLAPSE_ON_SPRINGS, found.value or 0.0
    return CARRIED_ON_SPRINGS, found.peak or 0.0
