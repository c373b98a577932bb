"""Whether a problem is solved with a series around, or with elements."""

from enum import StrEnum

from shellcap.model.problem import Problem
from shellcap.solvers.builtin.elements.forecast import forecast as elements_forecast
from shellcap.solvers.builtin.series.forecast import forecast as series_forecast
from shellcap.solvers.response import Cause, Response

WORTH_COMPARING = 15.0
"""In seconds. A series that is forecast to take less can afford the meshes it needs, and has no rival."""
MOST_MEGABYTES = 8000
"""A rival must be forecast to take no more. That is for rung 2, and it may well end on rung 1."""
AROUND = "around"
"""The reading that marks a result of the elements, on a shell that a series could have taken."""


class Around(StrEnum):
    """A description of the circumference."""

    SERIES = "series"
    ELEMENTS = "elements"

    def forecast(self, problem: Problem) -> tuple[float, float]:
        """Roughly its seconds and its megabytes."""
        return (series_forecast if self is Around.SERIES else elements_forecast)(problem)


def _allowed(problem: Problem) -> list[Around]:
    """Those that can take a problem, and that its study leaves open."""
    if problem.model.local_features:
        return [Around.ELEMENTS]
    if problem.numerics.around != "auto":
        return [Around(problem.numerics.around)]
    return [Around.SERIES] if problem.tracking or problem.numerics.focus else list(Around)


def forecasts(problem: Problem) -> dict[Around, tuple[float, float]]:
    """The `candidates`, each with its seconds and its megabytes.

    A series costs the cube of its terms, so the elements rival it where a thin wall has little symmetry.
    """
    usual, *rivals = _allowed(problem)
    alone = {usual: usual.forecast(problem)}
    if not rivals or alone[usual][0] < WORTH_COMPARING:
        return alone
    found = alone | {around: around.forecast(problem) for around in rivals}
    fitting = [around for around, (_, megabytes) in found.items() if megabytes <= MOST_MEGABYTES]
    return {around: found[around] for around in sorted(fitting, key=found.__getitem__)} or alone


def candidates(problem: Problem) -> list[Around]:
    """Those that may solve a problem, the cheaper first. The second is tried if the first is not sure."""
    allowed = _allowed(problem)
    return allowed if len(allowed) == 1 else list(forecasts(problem))


def lacks_a_mesh(response: Response) -> bool:
    """Whether a result is doubtful for a cause that another discretisation may remove."""
    causes = {doubt.cause for doubt in response.doubts}
    return not causes & {Cause.SINGULAR, Cause.SHEAR} and bool(causes or not response.accurate)


def has_elements(problem: Problem, response: Response | None) -> bool:
    """Whether the elements gave a response, or are to be tried first if there is none."""
    if response is None or problem.model.local_features:
        return candidates(problem)[0] is Around.ELEMENTS
    return AROUND in response.readings
