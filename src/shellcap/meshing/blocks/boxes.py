"""The rectangle of the grid that each opening replaces, and the part of the shell that is meshed."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.local import Opening, Repeated, Stringers
from shellcap.model.outline import Extent, extents, smooth_runs, step_between, unbroken
from shellcap.model.run import Run
from shellcap.model.shell import Model

MARGIN = 0.6
"""Between an opening and its box, as a share of its lesser size."""
NEAREST, FURTHEST = 0.2, 1.4
"""A joint within these multiples of that margin becomes the edge of the box."""
SHARED = 0.45
"""The share of the gap to its neighbour that a box may take."""


@dataclass(frozen=True, eq=False)
class Box:
    """A rectangle about the first of some openings."""

    opening: Opening
    run: Run
    centre: float
    low: float
    high: float
    half_angle: float


@dataclass(frozen=True)
class Sector:
    """The part of the circle that is meshed. Turning it, and `reflected` in its sides, gives the whole."""

    start: float
    period: int
    reflected: bool

    @property
    def copies(self) -> int:
        """How many such parts there are."""
        return self.period * (1 + self.reflected)

    @property
    def end(self) -> float:
        """Its last angle."""
        return self.start + math.tau / self.copies

    def within(self, angles: Floats) -> Floats:
        """Those of some angles that lie in it or on its sides, moved by whole turns."""
        moved = (angles - self.start + 1e-9) % math.tau + self.start - 1e-9
        return moved[moved <= self.end + 1e-9].clip(self.start, self.end)


def surfaces(model: Model) -> list[Run]:
    """The walls that are meshed in one piece. An eccentric joint that no feature crosses divides them."""
    pieces: list[list[int]] = []
    runs = smooth_runs(model)
    features = extents(model, runs)
    for run in runs:
        pieces.append([run.segments[0]])
        for u, (before, after) in zip(run.starts[1:-1], pairwise(run.segments), strict=True):
            t = model.segments[after].thickness[0]
            crossed = any(each.run is run and each.low - t < u < each.high + t for each in features)
            if step_between(model, before, after) > 1e-6 and not crossed:
                pieces.append([])
            pieces[-1].append(after)
    return [Run(model, tuple(piece)) for piece in pieces]


def boxes_of(features: list[Extent]) -> list[Box]:
    """One for each family of openings, clear of every other feature and of every branch."""
    return [_box(each, each.feature, features) for each in features if isinstance(each.feature, Opening)]


def _box(extent: Extent, opening: Opening, features: list[Extent]) -> Box:
    run, usual = extent.run, MARGIN * min(opening.width, opening.height)
    room = [math.inf, math.inf, usual]
    for other in (each for each in features if each.run is run):
        along, around = extent.gaps(other)
        side = 2 if around >= along else int(other.low > extent.centre)
        if SHARED * max(along, around) < FURTHEST * usual:
            room[side] = min(room[side], SHARED * max(along, around))
    margins = []
    for gaps, most in zip((extent.low - run.starts, run.starts - extent.high), room, strict=False):
        near = (gaps > np.where(unbroken(run), 0.0, NEAREST * usual)) & (gaps < min(FURTHEST * usual, most))
        margins.append(float(gaps[near].min()) if near.any() else min(usual, most))
    half_angle = extent.half_angle + room[2] / run.wall(np.array([extent.low, extent.high])).r.max()
    return Box(opening, run, extent.centre, extent.low - margins[0], extent.high + margins[1], half_angle)


def clear_angle(features: list[Extent], boxes: list[Box]) -> float | None:
    """A meridian that is as far as may be from every feature, or None if each one meets some."""
    spans: list[tuple[Repeated, float]] = [(box.opening, box.half_angle) for box in boxes]
    spans += [
        (each.feature, each.half_angle * (not isinstance(each.feature, Stringers))) for each in features
    ]
    if not spans:
        return 0.0
    edges = np.unique(
        [(a + side * half) % math.tau for each, half in spans for a in each.angles for side in (-1, 1)]
    )
    middles = edges + np.diff(edges, append=edges[0] + math.tau) / 2
    clear = np.min([np.abs(each.off_centre(middles)) - half for each, half in spans], axis=0)
    return float(middles[(clear >= clear.max() - 1e-9).argmax()]) if clear.max() > 0 else None
