"""How far to go along a correction. Unloading stiffens a yielding wall abruptly."""

from collections.abc import Callable

from shellcap.arrays import Floats
from shellcap.solvers.builtin.newton.protocol import State

MOST_SEARCHES, OVERSHOOT, SHORTEST_CUT = 6, 0.8, 0.2
"""A line search has so many tries to bring the upward slope of the energy under this share of the downward
one at its start, and each try keeps at least this share of the length (Crisfield, 1991, section 9.2)."""


def fall(state: State, step: Floats, load: float) -> float:
    """How fast the energy under a load falls along a step."""
    return float(step[:-1] @ state.residual + (load - state.load) * (step[:-1] @ state.unit_load))


def line_search(state_at: Callable[[Floats], State], start: State, step: Floats) -> State:
    """Go along a step of the unknowns and the load, about as far as the energy falls."""
    load = start.load + step[-1]
    first, length = abs(fall(start, step, load)), 1.0
    for _ in range(MOST_SEARCHES):
        state = state_at(start.values + length * step)
        if not (there := fall(state, step, load)) < -OVERSHOOT * first:
            break
        length *= max(SHORTEST_CUT, first / (first - there))
    return state
