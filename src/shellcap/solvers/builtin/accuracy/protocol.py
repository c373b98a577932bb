"""All that the acceptance of a result needs to know of a discretisation."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.model.pieces import NODES
from shellcap.model.segment import Places
from shellcap.solvers.response import Cause, Response

FORMED = 1.5
"""An element can form so many half-waves, with an error of about 1% in their buckling load."""
SAMPLES = np.append(NODES, (NODES[1:] + NODES[:-1]) / 2)
"""Where a `Surface` samples each element, from -1 to 1."""


@dataclass(frozen=True)
class Demand:
    """What a check has found that a mesh must resolve, on one segment between two arc lengths."""

    cause: Cause
    segment: int
    low: float
    high: float
    half_wave: float = math.inf
    """Along the meridian, mm."""
    waves: float = 0.0
    """To the circle."""
    theta: float | None = None
    """The angle at which those waves lie, or None if they may lie anywhere."""
    longest: float = math.inf
    """The length of the elements, mm, which is the same on every rung."""
    reach: float = 0.0
    """The angle to each side of `theta` over which the waves lie, where that is known."""


class Mesh(Protocol):
    """The shape functions of one rung."""

    @property
    def divisions(self) -> tuple[Floats, ...]:
        """The arc lengths of the element boundaries on each segment."""

    @property
    def elements(self) -> int:
        """Their number."""

    @property
    def megabytes(self) -> float:
        """The memory that a solution takes."""

    @property
    def operations(self) -> float:
        """The arithmetic of one factorisation."""

    @property
    def packets(self) -> tuple[int, ...]:
        """Numbers of waves beyond its own, in which it can still form a buckle anywhere."""

    def waves(self, theta: Floats) -> Floats:
        """The most waves to the circle that it holds, shaped (elements along, angles). Infinite if all."""


class Surface(NamedTuple):
    """The unloaded wall as a mesh has it, at its nodes and half way between them."""

    places: Places
    element: Ints
    """That of each place."""
    between: np.ndarray
    """Whether each place lies between nodes."""
    theta: Floats
    position: Floats
    """x, y and z, shaped (places, angles, 3)."""


class Meridians(NamedTuple):
    """The points of a series, by their meridians."""

    theta: Floats
    points: Ints
    """Those that are nearest to each of those angles, shaped (angles, elements, points of each)."""
    unstable: Callable[[int, np.ndarray, Ints], np.ndarray]
    """Whether a shell that was all round like one of these meridians would buckle in each of some numbers of
    waves, if only some of its elements bore their stresses."""


class Spread(NamedTuple):
    """The points of quadrilaterals, element by element. Pairs of lengths are along and around."""

    per_element: int
    positions: Floats
    theta: Floats
    thickness: Floats
    sizes: Floats
    """Of each point's element."""
    spacings: Floats
    """The sides of the piece of it that the point stands for."""
    widths: Floats
    """Of the part of the circle that is meshed."""
    on_wall: np.ndarray
    """Whether each lies on the wall itself, and not on a plate that stands there."""


@dataclass(frozen=True)
class LoadedWall:
    """A state at the points of its wall. A tensor's components are those along, around, and of shear."""

    places: Places
    element: Ints
    """That of each point, counted along the meridian."""
    forces: Floats
    """The membrane forces per mm, shaped (points, 3)."""
    curvatures: Floats
    """Those of the deformed wall, with twice the twist."""
    moduli: Floats
    """The tangent stiffness against membrane and bending strains, shaped (points, 6, 6)."""
    around: Meridians | Spread
    """What tells whether a wave that is unstable at a point has the room to be a buckle."""


class Trial(Protocol):
    """A problem, solved on one mesh."""

    @property
    def response(self) -> Response:
        """What came of it."""

    def in_proportion(self, up_to: float) -> tuple[float, str] | None:
        """The load and the criterion of a kink or a plateau that its held loads hide, under a given load."""

    def deformation_buckling(self, up_to: float) -> float | None:
        """The load at which its yielded wall buckles by deformation theory, if that is under a given one."""

    def wall(self, load: float, *, hencky: bool) -> LoadedWall | None:
        """Its state at a load, with the tangent of flow theory or of Hencky's. None if that cannot buckle."""

    def thinning(self, load: float) -> float | None:
        """The largest share by which a wall that can yield has grown in area at a load."""

    def shearing(self, load: float) -> float:
        """The largest transverse shear on a circle of the wall at a load, over that which would yield it."""

    def crushing(self, up_to: float) -> float | None:
        """What it carries up to a load, less its gain from thickening. None if that is slight."""

    def tail(self) -> float:
        """The last terms around of its critical mode, over what a resolved mode has."""

    def with_peak(self) -> Response:
        """The response, with a path that a kink has ended taken on to its peak."""


class Scheme(Protocol):
    """A way to discretise one problem. Its guesses may save time, and decide nothing."""

    @property
    def most_megabytes(self) -> float:
        """The memory that no mesh may exceed."""

    def mesh(self, rung: int, demands: Sequence[Demand]) -> Mesh:
        """Each rung is finer than the last everywhere. From rung 1 on, it meets the demands."""

    def surface(self, mesh: Mesh) -> Surface:
        """The unloaded wall on one of these meshes."""

    def solve(self, mesh: Mesh, earlier: tuple[Trial, float | None] | None) -> Trial:
        """Solve on it. An `earlier` trial, with its resistance, may shorten the work."""


def elements_of(mesh: Mesh) -> tuple[Ints, Floats, Floats]:
    """The segment of each element along the meridian, and the arc lengths of its two ends."""
    segment = np.repeat(np.arange(len(mesh.divisions)), [len(s) - 1 for s in mesh.divisions])
    low, high = (np.concatenate([s[part] for s in mesh.divisions]) for part in (slice(-1), slice(1, None)))
    return segment, low, high
