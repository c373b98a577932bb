"""Some of the cells, solved again with elements around. They share only the wall theory with the series."""

import time
from dataclasses import replace

from audit.cells import drawn
from audit.references import CELL_LIMIT
from audit.solving import prepared, result, solver


def with_elements(problem):
    return replace(problem, numerics=replace(problem.numerics, around="elements"))


def forecast(study, problem):
    """The seconds that the elements are expected to take."""
    return solver().cost(with_elements(problem)).seconds


def on_elements(seed, number, patience):
    """The same cell, with the same imperfect shape, at the default settings."""
    started, (cell, ready) = time.process_time(), prepared(drawn(seed, number), CELL_LIMIT * patience)
    if not isinstance(ready, dict):
        ready = replace(ready, problem=with_elements(ready.problem))
    return {"elements": result(cell, ready, CELL_LIMIT * patience), "seconds": time.process_time() - started}
