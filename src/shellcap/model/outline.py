"""Where the local features of a wall lie, by the distance u along a smooth wall and the angle theta."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.local import Opening, RigidPatches, Stringers
from shellcap.model.run import Run, runs_of
from shellcap.model.segment import End, Places
from shellcap.model.shell import Model

SMOOTH = math.radians(3.0)
"""Walls that meet at less than this angle are one surface."""
Feature = Opening | Stringers | RigidPatches


class Extent(NamedTuple):
    """The least rectangle that holds the first of some features."""

    feature: Feature
    run: Run
    low: float
    high: float
    half_angle: float

    @property
    def centre(self) -> float:
        """Along the wall."""
        return (self.low + self.high) / 2

    @property
    def radius(self) -> float:
        """The least, of those at its ends and its centre."""
        u = np.array([self.low, self.centre, self.high]).clip(0, self.run.length)
        return float(self.run.wall(u).r.min())

    def gaps(self, other: "Extent") -> tuple[float, float]:
        """The clear distances, along and around, to the nearest of some other features on the same wall."""
        own = self.feature
        angle = (
            np.abs(other.feature.off_centre(own.angles)).min() if other is not self else math.tau / own.count
        )
        around = (angle - self.half_angle - other.half_angle) * min(self.radius, other.radius)
        return max(other.low - self.high, self.low - other.high), float(around)


def step_between(model: Model, before: int, after: int) -> float:
    """How far the mid-surface jumps from one segment to the next, over the mean of their thicknesses."""
    first, second = (model.wall(model.place(end)) for end in (End(before, True), End(after, False)))
    return float(2 * np.linalg.norm(first.point - second.point) / (first.thickness + second.thickness)[0])


def unbroken(run: Run) -> np.ndarray:
    """Whether each end and each joint of a wall must stay a whole circle: it is held, loaded or branched."""
    model = run.model
    parts = *model.supports, *model.rings, *model.arcs, *model.springs, *model.loads
    used = {getattr(part, "at", None) for part in parts}
    joints = (set(model.joined(End(index, True))) for index in run.segments[:-1])
    return np.array([True, *(len(ends) > 2 or bool(used & ends) for ends in joints), True])


def smooth_runs(model: Model) -> list[Run]:
    """The walls, cut at each change of slope and wherever two plates miss each other."""
    pieces: list[list[int]] = []
    for run in runs_of(model, SMOOTH):
        pieces.append([run.segments[0]])
        for before, after in pairwise(run.segments):
            if step_between(model, before, after) > 1:
                pieces.append([])
            pieces[-1].append(after)
    return [Run(model, tuple(piece)) for piece in pieces]


def extents(model: Model, runs: list[Run] | None = None) -> list[Extent]:
    """Those of a model's openings, then of its stringers, and then of its rigid patches."""
    features: list[Feature] = [*model.openings, *model.stringers, *model.all_patches]
    walls = runs or (smooth_runs(model) if features else [])
    return [_extent(feature, walls) for feature in features]


def _extent(feature: Feature, runs: list[Run]) -> Extent:
    index = feature.over[0] if isinstance(feature, Stringers) else feature.segment
    run = next(run for run in runs if index in run.segments)
    start = float(run.starts[run.segments.index(index)])
    if isinstance(feature, Stringers):
        plate, high = feature.plate, start + float(run.model.lengths[list(feature.over)].sum())
        found, width = Extent(feature, run, start, high, 0.0), (plate.flange or (plate.t,))[0]
    else:
        centre = start + feature.s
        found = Extent(feature, run, centre - feature.height / 2, centre + feature.height / 2, 0.0)
        if isinstance(feature, RigidPatches):
            return found._replace(half_angle=feature.half_angle)
        width = feature.width
    return found._replace(half_angle=width / 2 / max(found.radius, 1e-9 * width))


class Quadrant:
    """A quarter of an opening's edge, from the middle of its side to the middle of its top.

    Its parameter is the arc length of a rectangle, and the eccentric angle of an ellipse.
    """

    def __init__(self, opening: Opening) -> None:
        self._a, self._b, self._corner = opening.width / 2, opening.height / 2, opening.corner
        self.side, self.top = (half - (opening.corner or half) for half in (self._b, self._a))
        """The lengths of its straight parts."""
        turning = np.pi / 2 * (opening.corner or 1.0)
        self.middle, self.end = self.side + turning / 2, self.side + turning + self.top
        """The parameters half way round the corner, and at the end."""

    def at(self, parameter: Floats) -> tuple[Floats, Floats]:
        """The distances from the opening's centre, along and around."""
        if self._corner is None:
            return self._b * np.sin(parameter), self._a * np.cos(parameter)
        angle = np.clip((parameter - self.side) / self._corner, 0.0, np.pi / 2)
        along = np.minimum(parameter, self.side) + self._corner * np.sin(angle)
        return along, np.minimum(self.end - parameter, self.top) + self._corner * np.cos(angle)

    def depth(self, along: Floats, around: Floats) -> Floats:
        """Roughly how far inside the edge some points lie, from their distances to the centre."""
        if self._corner is None:
            return (1 - np.hypot(along / self._b, around / self._a)) * min(self._a, self._b)
        x, y = np.abs(along) - self.side, np.abs(around) - self.top
        return self._corner - np.hypot(x.clip(0), y.clip(0)) - np.maximum(x, y).clip(max=0)


def is_open(model: Model, places: Places, theta: Floats) -> np.ndarray:
    """Whether there is no wall at some places and angles, shaped (places, angles). An edge is wall."""
    r, found = model.wall(places).r[:, None], np.zeros((len(places), np.shape(theta)[-1]), bool)
    for extent in extents(model) if model.openings else ():
        if isinstance(opening := extent.feature, Opening):
            along = extent.run.distances(places)[:, None] - extent.centre
            found |= Quadrant(opening).depth(along, opening.off_centre(theta) * r) > 1e-6 * opening.width
    return found
