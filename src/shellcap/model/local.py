"""What makes a wall differ from one meridian to the next: openings, stringers and local supports.

Each repeats `count` times, evenly, with the first centred at `theta`. Lengths are in mm, along the
mid-surface.
"""

from dataclasses import dataclass

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.material import Material
from shellcap.model.segment import End
from shellcap.model.supports import Freedom


@dataclass(frozen=True)
class Repeated:
    """Equal things round the axis."""

    count: int
    theta: float

    @property
    def angles(self) -> Floats:
        """The centre of each."""
        return self.theta + 2 * np.pi / self.count * np.arange(self.count, dtype=float)

    def off_centre(self, theta: Floats) -> Floats:
        """The angle from the nearest centre, with its sign."""
        pitch = 2 * np.pi / self.count
        return (theta - self.theta + pitch / 2) % pitch - pitch / 2

    @property
    def reflected(self) -> bool:
        """Whether they are symmetric about the plane theta = 0."""
        return bool(abs(np.sin(self.count * self.theta)) < 1e-9)


@dataclass(frozen=True)
class Plate:
    """A strip that stands square on the wall."""

    depth: float
    t: float
    side: int
    """1 outside, -1 inside, and 0 if it is centred on the wall."""
    material: Material
    flange: tuple[float, float] | None = None
    """The width and the thickness of a flange that makes it a T."""


@dataclass(frozen=True)
class Opening(Repeated):
    """A hole, centred at an arc length of a segment. It may run on into the next ones.

    A pressure on it is carried by its edge, as if a door closed it that had no stiffness.
    """

    segment: int
    s: float
    width: float
    height: float
    corner: float | None = None
    """The radius of a rectangle's corners. An ellipse has none."""
    frame: Plate | None = None
    """Its mid-surface lies on the edge, and its depth counts from the mid-surface of the wall."""


@dataclass(frozen=True)
class Stringers(Repeated):
    """Ribs along some segments that follow one another. Their depth counts from the face of the wall."""

    over: tuple[int, ...]
    plate: Plate
    held: bool = False
    """Whether the section at each end stays plane, and moves with the wall's edge."""


@dataclass(frozen=True)
class Arcs(Repeated):
    """Some freedoms of an edge, held on parts of its circle."""

    at: End
    held: tuple[Freedom, ...]
    half_angle: float


@dataclass(frozen=True)
class RigidPatches(Repeated):
    """Parts of the wall that move as bodies, each centred at an arc length of a segment."""

    segment: int
    s: float
    height: float
    half_angle: float
    held: tuple[Freedom, ...]
    """At the centre. `ROTATION` stands for all three."""
