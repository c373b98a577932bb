"""What a solution will take, from the number of its elements. The constants are estimates."""

from shellcap.model.problem import Problem
from shellcap.model.symmetry import symmetry_of
from shellcap.solvers.builtin.elements.rungs import rung
from shellcap.solvers.builtin.series.forecast import LEAST_MEGABYTES, LEAST_SECONDS, SOLUTIONS, STEPS

SECONDS_PER_ELEMENT = 1.5e-3
"""Of one step."""
CLASSES_PER_PATH = 10
"""Testing so many further symmetry classes takes as long as the path itself."""


def forecast(problem: Problem) -> tuple[float, float]:
    """Roughly the seconds and the megabytes of rung 2. An eigenmode is taken to break every symmetry."""
    analysis, grid = problem.analysis, rung(problem, symmetry_of(problem.model), 2)
    steps = SOLUTIONS.get(analysis, STEPS / problem.numerics.step_scale) * (1 + analysis.hardens)
    classes = grid.lines.sector.period / 2 * grid.lines.rule.buckles
    seconds = SECONDS_PER_ELEMENT * steps * grid.elements * (1 + classes / CLASSES_PER_PATH)
    return LEAST_SECONDS + seconds, LEAST_MEGABYTES + grid.megabytes
