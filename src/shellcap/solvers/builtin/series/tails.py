"""How much of a mode lies in the last terms of its series.

Two short series can agree by chance, when both are too short for the multiples that a deep buckle feeds.
"""

import numpy as np

from shellcap.model.mode import ModeShape
from shellcap.model.symmetry import Symmetry
from shellcap.solvers.builtin.series.families import path_family
from shellcap.solvers.builtin.series.shell import Shell

LONGEST_TAIL = 0.02
"""The share of a resolved shape that its last terms may hold. Two rungs that agreed by chance had 0.026."""
NEGLIGIBLE = 2e-3
"""A normalised mode is of size 1. A part of it that is smaller than this has no tail worth measuring."""


def tail_of(shell: Shell, mode: ModeShape) -> float:
    """The normal displacement in the last two orders or the last period, as a share of what is allowed."""
    highest, period = shell.discretisation.highest, shell.discretisation.symmetry.period
    if not period or mode.waves > highest + period:
        return 0.0
    normal = mode.normal(shell.model)[-len(shell.meridian.places) :, :-1]
    # A mode of another class may have other orders and phases than the path.
    family = path_family(Symmetry(1, reflected=False), highest + period // 2)
    both = family.fit(normal[..., None], shell.space.circumference, mode.theta[:-1])
    amplitude = np.linalg.norm(both.reshape(len(normal), -1, 2), axis=2).max(axis=0)
    last = amplitude[highest - max(period, 2) + 1 :].max(initial=0.0)
    return float(last / max(amplitude[2:].max(), NEGLIGIBLE)) / LONGEST_TAIL
