"""The collapse load that limits a GMNA or a GMNIA on springs, whichever solver follows its path."""

import os
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

from shellcap.extraction.plateau import handed_to_springs
from shellcap.extraction.resistance import is_answered, resistance_of
from shellcap.model.analysis import Analysis
from shellcap.model.bedding import has_soft_springs
from shellcap.model.loads import RingLoad
from shellcap.model.problem import Numerics, Problem
from shellcap.model.shell import Model
from shellcap.solvers.job import Installation, Job
from shellcap.solvers.registry import solver_named
from shellcap.solvers.response import COLLAPSE_ON_SPRINGS, EquilibriumPath, Response

BEYOND = 1.05
"""A path goes on to this multiple of that limit, since a kink under it shows only some steps later."""


def is_limited(problem: Problem) -> bool:
    """Whether springs could go on taking the load of a wall that has collapsed."""
    return problem.analysis.hardens and has_soft_springs(problem.model)


def with_collapse(problem: Problem, response: Response) -> Response:
    """A response with the collapse load among its readings, if its path has yielded far enough to need it."""
    if not (is_limited(problem) and handed_to_springs(response.path, 0.0) is not None):
        return response
    return replace(response, readings=response.readings | {COLLAPSE_ON_SPRINGS: _collapse(problem.model)})


def limited(job: Job) -> Job:
    """A job that knows that limit, so that it stops there and refines its mesh for it."""
    problem = job.problem

    def answered(path: EquilibriumPath) -> bool:
        if handed_to_springs(path, 0.0) is not None:
            limit = handed_to_springs(path, _collapse(problem.model))
            if limit is not None and path.load.max() >= BEYOND * limit:
                return True
        return job.answered(path)

    return replace(
        job,
        answered=answered,
        resistance=lambda response: resistance_of(problem.analysis, with_collapse(problem, response)),
    )


def _collapse(model: Model) -> float:
    return _of_perfect(_perfectly_plastic(model))


def _perfectly_plastic(model: Model) -> Model:
    """The model of the MNA, which every imperfection of one shell shares."""
    loads = (replace(load, follower=False) if isinstance(load, RingLoad) else load for load in model.loads)
    return replace(model.unhardened(), loads=tuple(loads), welds=(), eigenmode=None, measured=())


@lru_cache(maxsize=32)
def _of_perfect(model: Model) -> float:
    """Where the MNA does not converge on a load, the highest that it has carried is a lower bound too."""
    answered, resistance = partial(is_answered, Analysis.MNA), partial(resistance_of, Analysis.MNA)
    job = Job(
        Problem(model, Analysis.MNA, Numerics()), Path(os.devnull), None, answered, resistance=resistance
    )
    found = resistance(solver_named("builtin", Installation()).solve(job))
    return found.value or found.peak or 0.0
