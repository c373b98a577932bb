"""Linear springs between a shell and the ground. They push and pull alike, and keep their directions."""

from dataclasses import dataclass

from shellcap.model.loads import Intensity
from shellcap.model.local import Arcs
from shellcap.model.segment import End
from shellcap.model.supports import Freedom


@dataclass(frozen=True)
class EdgeSprings:
    """Against one freedom of an edge."""

    at: End
    freedom: Freedom
    stiffness: float
    """Per mm of edge: N/mm, or N mm per radian."""
    arcs: Arcs | None = None
    """If given, they act on these alone. The model lists them among its own."""


@dataclass(frozen=True)
class Bed:
    """Springs all over some segments, as in Winkler's foundation."""

    direction: str
    """One of `DIRECTIONS`, on the perfect wall."""
    stiffness: Intensity
    """N/mm per square mm of the mid-surface. It is the same all round, and nowhere negative."""
    over: tuple[int, ...]


DIRECTIONS = NORMAL, ALONG, AROUND = "normal", "along", "around"
"""Across the wall, along its meridian, and round its circle."""

Springs = EdgeSprings | Bed
