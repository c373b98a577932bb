"""A model with the analysis to run on it: everything that affects a response."""

from dataclasses import dataclass

from shellcap.model.analysis import Analysis
from shellcap.model.focus import Focus
from shellcap.model.shell import Model
from shellcap.model.tracking import Tracking

CLUSTER = 0.05
"""Eigenvalues within this fraction of the lowest form its cluster."""
MOST_IN_CLUSTER = 24
"""The most modes of a cluster that an LBA lists, unless each has a wave number of its own."""
TIE = 1e-3
"""Eigenvalues this close cannot be told apart by a mesh, so the more symmetric mode is listed first."""


@dataclass(frozen=True)
class Numerics:
    """How finely a problem is resolved. The defaults leave the choice to the solver."""

    elements_per_half_wave: float | None = None
    graded: bool = True
    step_scale: float = 1.0
    """A factor on the size of the load steps."""
    modes: int = 1
    """The number of modes that an LBA finds."""
    cluster: bool = False
    """Whether an LBA also finds the distinct modes within `CLUSTER` of its lowest."""
    focus: Focus | None = None
    """The one mode that an LBA of the built-in solver finds in place of the lowest."""
    around: str = "auto"
    """How the built-in solver describes the circumference: by a `series`, by `elements`, or as it chooses."""


@dataclass(frozen=True)
class Problem:
    """One analysis of one model."""

    model: Model
    analysis: Analysis
    numerics: Numerics
    tracking: Tracking | None = None
