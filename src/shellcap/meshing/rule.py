"""Where the element boundaries lie along the meridian: Koiter's size where buckles form, graded away.

This is a first guess. The built-in solver measures its error and refines it.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.analysis import Analysis
from shellcap.model.bedding import bed_wave_numbers
from shellcap.model.curves import Point, nearest, point_at
from shellcap.model.koiter import STUBBIEST, shortest_half_wave
from shellcap.model.loads import SurfaceLoad, levels_of
from shellcap.model.problem import Problem
from shellcap.model.segment import Places, Wall
from shellcap.model.shell import Model, Zone

DEEP_WELD = 0.05
"""The delta/t from which a weld, and not an edge, decides where the shell buckles."""
FEWEST_ALONG = 5.5
"""A short wall is meshed as if it formed this many half-waves, for its edges then shape the buckle."""
HINGE_REFINEMENT = 2.0
"""A plastic hinge is shorter than a buckle."""
STEEPEST_GROWTH = 0.6
"""The most that the size of elements grows per unit distance from a fine zone."""
POLE_SIZE = 0.3
"""At a pole a half-wave is taken as this share of the usual, since a force or an apex is singular there."""
FINER_ALONG = 1.4
"""From one rung to the next. That more than halves the error of a result that has begun to converge."""
SLIVER = 0.01
"""No element is shorter than this share of a half-wave, unless its whole segment is."""

# The reach of each fine zone, in bending half-wavelengths.
AT_EDGE, AT_WELD, AT_LEVEL = 1.0, 2.0, 1.5
"""Where something holds the buckles in place, it need only cover the bending beside an edge or a joint, a
weld depression, and the edge of a load."""
SPREAD, SPREAD_AT_MIDSPAN = 4.0, 6.0
"""Where nothing does, buckles spread so far from an edge, a shallow weld or a peak of stress, and from a
perfect midspan."""


@dataclass(frozen=True)
class Spot:
    """A circle near which elements are small."""

    point: Point
    reach: float
    """Elements are fine up to this distance from it, mm."""
    half_wave: float = math.inf
    """The length that they must resolve there, if it is less than the wall's shortest buckle."""
    boundary: bool = False
    """Whether it lies on an element boundary, as a weld or the edge of a load does."""


class Stretch(NamedTuple):
    """A part of one segment, between two arc lengths, in which elements must resolve a half-wave."""

    segment: int
    low: float
    high: float
    half_wave: float


@dataclass(frozen=True)
class MeshRule:
    """How fine a mesh is."""

    elements_per_half_wave: float
    graded: bool = True
    """If not, the whole shell has the protocol's element size."""
    buckles: bool = True
    """Whether the analysis can form buckles. If not, only the boundary layers need small elements."""
    spots: tuple[Spot, ...] = ()
    """Beside those that the model implies, such as where a linear analysis finds the highest stress."""
    upper_half: bool = False
    """Whether only the half of a mirrored shell above z = 0 is meshed."""
    growth: float | None = None
    """Of the element size, per unit distance from a fine zone. By default 1 / `elements_per_half_wave`."""
    longest: float = 1.0
    """A factor on the size of the longest elements."""
    stretches: tuple[Stretch, ...] = ()
    rung: int = 0
    """How many coarser meshes it is to be compared with. It has more elements than they in every span."""

    @property
    def rate(self) -> float:
        """The growth in force."""
        return self.growth or min(STEEPEST_GROWTH, 1.0 / self.elements_per_half_wave)


def mesh_rule(problem: Problem, default_per_half_wave: float) -> MeshRule:
    """The mesh rule of a problem, given the solver's own number of elements per half-wave."""
    buckles = problem.analysis is Analysis.LBA or problem.analysis.large_displacements
    per_half_wave = problem.numerics.elements_per_half_wave or default_per_half_wave
    return MeshRule(per_half_wave, problem.numerics.graded, buckles)


@dataclass(frozen=True)
class Divisions:
    """The element boundaries of a structured mesh."""

    s: tuple[Floats, ...]
    """The arc lengths on each segment."""
    theta: Floats

    @property
    def along(self) -> int:
        """The number of elements along the meridian."""
        return sum(len(s) - 1 for s in self.s)

    @property
    def count(self) -> int:
        """The number of elements in one layer."""
        return self.along * (len(self.theta) - 1)


def half_waves(model: Model, places: Places) -> Floats:
    """The shortest half-wave that each place can form along the meridian. It is always finite."""
    wall, reach = model.wall(places), model.run_lengths[places.segment]
    short = np.maximum(reach / FEWEST_ALONG, np.minimum(reach, STUBBIEST * wall.thickness))
    waves = np.minimum(shortest_half_wave(wall), short)
    if model.beds:  # Its stiffness adds to that of the hoops, and a half-wave goes as their sum^(-1/4).
        bedded = (waves**-4 + (bed_wave_numbers(model, places) / np.pi) ** 4) ** -0.25
        waves = np.minimum(waves, np.maximum(bedded, STUBBIEST * wall.thickness))
    for shape in model.measured:
        waves = np.where(places.segment == shape.segment, np.minimum(waves, shape.half_wave), waves)
    return waves


def buckles_locally(model: Model, rule: MeshRule) -> bool:
    """Whether a deep weld or a patch holds the buckles in place, or else none can form."""
    deep = any(abs(weld.amplitude) >= DEEP_WELD * model.thinnest for weld in model.welds)
    return deep or not rule.buckles or model.patches is not None


def fine_spots(model: Model, rule: MeshRule) -> Iterator[Spot]:
    """Edges, joints, welds, the borders of loads, beds and elastic zones, and a mirrored shell's midspan."""

    def spots(places: Places, reach: float, share: float = math.inf) -> Iterator[Spot]:
        waves, points = half_waves(model, places), model.wall(places).point.tolist()
        for (r, z), wave in zip(points, waves.tolist(), strict=True):
            yield Spot((r, z), reach * math.sqrt(2) * wave, share * wave, boundary=True)

    local = buckles_locally(model, rule)
    at_edge, at_weld = (AT_EDGE, AT_WELD) if local else (SPREAD, SPREAD)
    for end in model.ends:
        yield from spots(model.place(end), 0.0 if model.patches else at_edge)
        if model.is_pole(end):
            yield from spots(model.place(end), 0.0, POLE_SIZE)
    for weld in model.welds:
        yield Spot(weld.point, at_weld * weld.half_wavelength, boundary=True)
    for z in (z for load in model.loads_of(SurfaceLoad) for z in levels_of(load.intensity)):
        yield from spots(model.at_height(z), AT_LEVEL)
    for z in sorted({z for bed in model.beds for z in levels_of(bed.stiffness)}):
        yield from spots(model.at_height(z), AT_LEVEL)
    for z in np.ravel(model.elastic_zones).tolist():
        yield from spots(model.at_height(z), 0.0)
    if model.mirrored:
        # Ovalisation draws the buckles of a long tube to its midspan.
        yield from spots(model.at_height(0.0), at_edge if local or model.welds else SPREAD_AT_MIDSPAN)
    yield from rule.spots


def meridional_divisions(model: Model, rule: MeshRule) -> tuple[Floats, ...]:
    """The arc lengths of the element boundaries on each segment."""
    spots = list(fine_spots(model, rule))
    table = np.array([(*spot.point, spot.reach, spot.half_wave) for spot in spots])
    return tuple(_divided(model, index, rule, spots, table) for index in range(len(model.segments)))


def _divided(model: Model, index: int, rule: MeshRule, spots: list[Spot], table: Floats) -> Floats:
    segment, per_half_wave = model.segments[index], rule.elements_per_half_wave
    middle = point_at(segment.curve, segment.length / 2)
    beyond = np.linalg.norm(table[:, :2] - middle, axis=1) - table[:, 2]
    # The segment's own ends are spots, so one that lies much further away than they do has no say.
    longest = float(half_waves(model, Places.on(index, [0.0, segment.length])).max())
    close = np.flatnonzero(beyond <= 1.5 * segment.length + longest / (per_half_wave * rule.rate))
    centres, reaches, own_waves = table[close, :2], table[close, 2], table[close, 3]
    hinges = 1.0 if rule.buckles or model.patches else HINGE_REFINEMENT
    scanned = any(shape.segment == index for shape in model.measured)

    low, high, demanded = (
        np.array([each[1:] for each in rule.stretches if each.segment == index]).reshape(-1, 3).T
    )

    def size(s: Floats) -> Floats:
        outside = np.maximum(np.maximum(low - s[:, None], s[:, None] - high), 0.0)
        stretched = (demanded / per_half_wave + rule.rate * outside).min(axis=1, initial=np.inf)
        places = Places.on(index, s)
        wall, waves = model.wall(places), half_waves(model, places) / hinges
        beyond = np.maximum(np.linalg.norm(wall.point[:, None] - centres, axis=2) - reaches, 0.0)
        graded = (np.minimum(waves[:, None], own_waves) / per_half_wave + rule.rate * beyond).min(axis=1)
        largest = np.maximum(waves, rule.longest * _longest(wall)) if rule.graded and not scanned else waves
        return np.minimum(np.minimum(graded, stretched), largest / per_half_wave)

    near = [(nearest(segment.curve, spots[k].point), spots[k]) for k in close]
    near = [
        (s, spot)
        for s, spot in near
        if math.dist(point_at(segment.curve, s), spot.point) <= spot.reach + segment.length
    ]
    on_wall = [
        s
        for s, spot in near
        if spot.boundary and math.dist(point_at(segment.curve, s), spot.point) < 1e-3 * segment.thickness[0]
    ]
    start = segment.length / 2 if rule.upper_half else 0.0
    least = SLIVER * float(half_waves(model, Places.on(index, [start, segment.length, *on_wall])).min())
    breaks = without_slivers(start, segment.length, on_wall, least)
    marks = np.array([s + side * spot.reach for s, spot in near for side in (-1, 1)] + [*low, *high])
    points = (
        graded_points(
            span, size, marks, partial(gaining, rule.rung, 2 * (span[1] - span[0]) / min(segment.thickness))
        )
        for span in pairwise(breaks)
    )
    return np.concatenate([[start], *(each[1:] for each in points)])


def gaining(rung: int, most: float, count: float) -> int:
    """A count of elements, rounded up to exceed that of the rung before, but not beyond `most`."""
    gained = gaining(rung - 1, most, count / FINER_ALONG) + 1 if rung else 1
    return max(math.ceil(count), min(gained, max(int(most), 1)))


def _longest(wall: Wall) -> Floats:
    """The longest half-wave that matters far from any disturbance.

    Long-wave modes and ovalisation vary over about r sqrt(r/t) on a cylinder. On a cone or a plate stresses
    vary over the distance from the axis, and on a curved meridian over its radius.
    """
    widening = np.abs(wall.tangent[:, 0]) / np.maximum(wall.r, wall.thickness)
    ovalising = np.sqrt(wall.thickness / np.maximum(wall.r, wall.thickness) ** 3)
    return 1 / np.maximum.reduce([2 * ovalising, 3 * widening, 5 * np.abs(wall.curvature)])


def without_slivers(start: float, end: float, marks: list[float], least: float) -> list[float]:
    """The two ends, and those marks between them that keep `least` from each other."""
    kept = [start]
    for mark in sorted(marks):
        if kept[-1] + least <= mark <= end - least:
            kept.append(mark)
    return [*kept, end]


def graded_points(
    span: Zone, size: Callable[[Floats], Floats], marks: Floats, rounded: Callable[[float], int] = math.ceil
) -> Floats:
    """Points across a span that lie at most `size` apart. The size may change quickly near the `marks`.

    The count of elements up to x is the integral of 1 / size, and the points lie at equal steps of it. It is
    summed on an even grid, and on one that closes in geometrically on each mark.
    """
    marks = np.unique(np.clip(np.append(marks, span), *span))
    near = (marks[:, None] + size(marks)[:, None] * np.sinh(np.linspace(-9, 9, 73))).ravel()
    x = np.unique(np.clip(np.concatenate([np.linspace(*span, 65), near]), *span))
    density = 1.0 / size(x)
    count = np.concatenate([[0.0], np.cumsum(np.diff(x) * 0.5 * (density[1:] + density[:-1]))])
    elements = max(1, rounded(count[-1] - 1e-6))
    return np.interp(np.linspace(0.0, count[-1], elements + 1), count, x)
