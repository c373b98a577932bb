"""Held loads must not hide a kink or a plateau.

Both are read from the shape of a whole path, and the path of the scaled loads begins only where the held
ones have left the shell. So a load P counts only if the shell has neither on its way from rest to the same
loads, while the held loads and P times the scaled ones rise in proportion.
"""

from collections.abc import Callable
from functools import cache

from scipy.optimize import brentq

from shellcap.solvers.builtin.newton.protocol import Structure
from shellcap.solvers.response import PRECISION

BEYOND = 1.2
"""Once a kink is known to lie on the way, paths go on to this factor, so as to show how far off it is."""

Event = tuple[float, str]
"""A load, and the criterion that decided it."""


def in_proportion(
    structure: Structure, up_to: float, event_of: Callable[[Structure, float], Event | None]
) -> Event | None:
    """The highest load that counts, with the event that limits it. None if all count `up_to` some load.

    Args:
        structure: The shell.
        up_to: A factor on its scaled loads.
        event_of: Traces a structure up to a load, and gives the kink or the plateau on its path, if any.
    """

    def together(load: float, reach: float) -> Event | None:
        held = structure.holding(load)
        return event_of(held, reach) if held else None

    first = together(up_to, 1.0)
    if not first or first[0] > 1 - PRECISION:
        return None
    criteria = [first[1]]

    @cache
    def excess(load: float) -> float:
        """The loads over those of the event, less one. That is linear in the load where the two are alike."""
        # The held loads alone have been carried.
        event = first if load == up_to else together(load, BEYOND) if load else None
        criteria.extend(event[1:] if event else ())
        found = 1 / (event[0] if event else BEYOND) - 1
        return found if abs(found) > PRECISION / 2 else 0.0

    load = brentq(excess, 0.0, up_to, xtol=PRECISION**2 * up_to, rtol=PRECISION)
    return (load or PRECISION**2 * up_to), criteria[-1]
