"""A small analysis on the side, by the built-in solver, which a cell of any solver may need."""

import os
from functools import partial
from pathlib import Path

from shellcap.extraction.resistance import is_answered, resistance_of
from shellcap.model.analysis import Analysis
from shellcap.model.problem import Numerics, Problem
from shellcap.model.shell import Model
from shellcap.solvers.activity import doing
from shellcap.solvers.job import Installation, Job
from shellcap.solvers.registry import solver_named
from shellcap.solvers.response import Response


def solved_aside(model: Model, analysis: Analysis) -> Response:
    """The response of a shell that needs no eigenmode, with the usual numerics."""
    answered, resistance = partial(is_answered, analysis), partial(resistance_of, analysis)
    job = Job(Problem(model, analysis, Numerics()), Path(os.devnull), None, answered, resistance=resistance)
    with doing(f"an {analysis} of the perfect shell"):
        return solver_named("builtin", Installation()).solve(job)
