"""What a solution will take, from the size of its elements' matrices."""

import math
from functools import lru_cache

import numpy as np

from shellcap.meshing.rule import FEWEST_ALONG, FINER_ALONG, mesh_rule
from shellcap.model.analysis import Analysis
from shellcap.model.koiter import shortest_half_wave
from shellcap.model.loads import RingLoad, varies_around
from shellcap.model.problem import Problem
from shellcap.model.segment import Places, Segment
from shellcap.model.shell import Model
from shellcap.solvers.builtin.guesses import ELEMENTS_PER_HALF_WAVE, buckle_waves
from shellcap.solvers.builtin.series.discretisation import BYTES_PER_ENTRY, FACTORS_KEPT
from shellcap.solvers.builtin.series.rungs import FINER_AROUND
from shellcap.solvers.builtin.series.terms import FEWEST_TERMS, MULTIPLES, highest_order

SECONDS_PER_ENTRY, SECONDS_PER_CUBE = 1.5e-7, 4e-10
"""The time of an element in one step, by the square and by the cube of a node's unknowns."""
ELEMENTS_IN_A_ZONE = 12
"""About how many a graded mesh has for each edge, joint or weld."""
SOLUTIONS, STEPS = {Analysis.LA: 2, Analysis.LBA: 12}, 20
"""About how many steps' work a linear analysis is, and a path."""
LEAST_SECONDS, LEAST_MEGABYTES = 0.15, 350
"""Of any cell: the meshing and the survey, and the process with its libraries."""
_SHARES = (np.arange(8) + 0.5) / 8


def forecast(problem: Problem) -> tuple[float, float]:
    """Roughly the seconds and the megabytes of a cell that needs one rung more than the least."""
    model, analysis = problem.model, problem.analysis
    rule = mesh_rule(problem, ELEMENTS_PER_HALF_WAVE)
    half_waves, waves = _extent(model.segments)
    zones = len(model.segments) + len(model.welds) + 1
    elements = (
        min(half_waves, zones * ELEMENTS_IN_A_ZONE) if rule.graded and not model.measured else half_waves
    )
    elements = (
        (elements / (1 + model.mirrored) + len(model.segments)) * rule.elements_per_half_wave * FINER_ALONG
    )
    highest = (
        (highest_order(waves) if rule.buckles else FEWEST_TERMS + 3) * (1 + rule.elements_per_half_wave) / 2
    )
    highest = max([highest, *(2 * (len(shape.cosines[0]) - 1) for shape in model.measured)])
    rings = model.loads_of(RingLoad)
    varies = any(varies_around(load.intensity) for load in model.loads if not isinstance(load, RingLoad))
    bends = any(load.bends for load in rings)
    members, terms = 1.0, FINER_AROUND * (math.sqrt(FEWEST_TERMS * highest) if bends else highest)
    if not (bends or varies or model.measured):
        members, terms = (1.0, 2 * MULTIPLES) if model.eigenmode else (highest if rule.buckles else 1.0, 1.0)
    block = 6 * terms * (2 if any(load.torque for load in rings) or model.measured else 1)
    solutions = SOLUTIONS.get(analysis, STEPS / problem.numerics.step_scale)
    per_step = SECONDS_PER_ENTRY * block**2 + SECONDS_PER_CUBE * block**3
    seconds = elements * members * solutions * (1 + analysis.plastic) * per_step
    memory = elements * members * FACTORS_KEPT * BYTES_PER_ENTRY * block**2 / 1e6
    return LEAST_SECONDS + seconds, LEAST_MEGABYTES + memory


@lru_cache(maxsize=4096)
def _extent(segments: tuple[Segment, ...]) -> tuple[float, float]:
    """The half-waves along a wall, and the most waves around it. Those of a taper are at its thin end."""
    model = Model(segments)
    within = model.wall(Places.along([length * _SHARES for length in model.lengths]))
    density = (1 / shortest_half_wave(within)).reshape(-1, len(_SHARES)).mean(axis=1)
    along = np.maximum(model.lengths * density, 2.0).sum()
    return max(float(along), FEWEST_ALONG), buckle_waves(model)
