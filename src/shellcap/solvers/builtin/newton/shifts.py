"""Between which loads the modes of an LBA are sought, and which of them are one."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from shellcap.arrays import Floats
from shellcap.solvers.builtin.newton.protocol import Tangent

SHIFT = 0.93
"""The modes are sought from this fraction of the lowest eigenvalue, from where they lie well apart."""
DEEPEST_CUT = 0.5
"""A shift that proves too high is lowered by ever larger cuts, but to no less than this share at once."""
TWINS = 1e-5
"""Eigenvalues of one class that agree to this share are one mode, turned about the axis."""

Factorised = TypeVar("Factorised", bound=Tangent)


def ceiling_of(strains: Floats) -> float:
    """The factor at which some membrane strains would reach 100%. An eigenvalue beyond it means nothing."""
    return float(1 / max(np.abs(strains).max(), 1e-300))


def lowered(tangent_at: Callable[[float], Factorised], shift: float) -> tuple[Factorised, float]:
    """A shift, lowered until the pivots prove that it lies under every eigenvalue, after its tangent."""
    cut = SHIFT**2
    while (tangent := tangent_at(shift)).negatives:
        shift, cut = shift * cut, max(cut**2, DEEPEST_CUT)
    return tangent, shift
