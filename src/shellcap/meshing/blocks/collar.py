"""The rings of elements between an opening and its box.

Each point of the box is joined by a straight ray to one of the opening's edge. Rays are level wherever a
joint of the wall meets that edge steeply, so that no element there has two thicknesses.
"""

import math
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from shellcap.arrays import Floats
from shellcap.meshing.blocks.boxes import Box
from shellcap.meshing.blocks.lines import Lines, half_wave_at
from shellcap.meshing.rule import gaining, graded_points
from shellcap.model.outline import Quadrant

AT_THE_EDGE = 0.5
"""The first ring is sized for this share of a half-wave, or of the radius of the edge."""
MOST_LAYERS = 100
LEVEL_UP_TO, CORNER_BEYOND = 0.85, 0.25
"""On an ellipse a ray is made level up to this share of the half height, and the corner's ray then starts
so much further round, in radians."""


class Rays(NamedTuple):
    """(u, theta) on the rays through some points of each element, shaped (elements, points, 2)."""

    edge: Floats
    box: Floats
    tangent: Floats
    """The direction of the edge."""


def rays(lines: Lines, box: Box, angle: float, shares: Floats) -> Rays:
    """Those of the opening that is centred at an angle, as far as they lie in the sector.

    `shares` run from 0 to 1 across an element.
    """
    found = [np.array(part) for part in _half_sides(lines, box, angle, shares)]
    return Rays(*np.concatenate(found, axis=1))


def _half_sides(lines: Lines, box: Box, angle: float, shares: Floats) -> Iterator[Rays]:
    quadrant, run = Quadrant(box.opening), box.run
    r = float(run.wall(np.array([box.centre])).r[0])
    for (up, u), side in product(((-1, box.low), (1, box.high)), (-1, 1)):
        circles = _between(lines.circles(run), box.centre, u)
        meridians = _between(lines.theta, angle, angle + side * box.half_angle)
        if len(meridians) < 2:
            continue
        distances, offsets = np.abs(circles - circles[0]), r * np.abs(meridians - meridians[0])
        knots, parameters = _pinned(box, quadrant, up, distances[-1])
        straight = [quadrant.top] if 0 < quadrant.top < offsets[-1] else []
        on_top = [quadrant.end, *(quadrant.end - each for each in straight), parameters[-1]]
        for on_box, on_edge in (
            (np.broadcast_arrays(circles, meridians[-1]), np.interp(distances, knots, parameters)),
            (
                np.broadcast_arrays(circles[-1], meridians),
                np.interp(offsets, [0, *straight, offsets[-1]], on_top),
            ),
        ):
            parameter, step = between(on_edge, shares), 1e-6 * quadrant.end
            points = []
            for along, around in map(quadrant.at, (parameter, parameter + step, parameter - step)):
                distance = circles[0] + up * along
                radius = run.wall(distance.ravel()).r.reshape(distance.shape)
                points.append(np.stack([distance, meridians[0] + side * around / radius], axis=-1))
            outer = np.stack([between(each, shares) for each in on_box], axis=-1)
            yield Rays(points[0], outer, up * side * (points[1] - points[2]) / step)


def _pinned(box: Box, quadrant: Quadrant, up: int, length: float) -> tuple[list[float], list[float]]:
    """Distances along the side of the box, and the parameters of the edge that their rays meet."""
    if box.opening.corner is not None:
        level = [0.0, quadrant.side] if quadrant.side else [0.0]
        return [*level, length], [*level, quadrant.middle]
    half = box.opening.height / 2
    joints = sorted(x for x in up * (box.run.starts - box.centre) if 1e-3 * half < x < LEVEL_UP_TO * half)
    angles = [0.0, *(math.asin(x / half) for x in joints)]
    return [0.0, *joints, length], [*angles, max(quadrant.middle, angles[-1] + CORNER_BEYOND)]


def _between(values: Floats, first: float, last: float) -> Floats:
    """Some rising values, from the one nearest to `first` to the one nearest to `last`."""
    a, b = (int(np.abs(values - each).argmin()) for each in (first, last))
    return values[a : b + 1] if a <= b else values[b : a + 1][::-1]


def between(borders: Floats, shares: Floats) -> Floats:
    """The points at some shares of each interval, shaped (intervals, shares)."""
    return borders[:-1, None] + np.diff(borders)[:, None] * shares


def layers(lines: Lines, box: Box) -> Floats:
    """The borders of the rings, as shares of a ray."""
    opening, rule, run = box.opening, lines.rule, box.run
    r, half_wave = float(run.wall(np.array([box.centre])).r[0]), half_wave_at(run, box.centre)
    along, around = Quadrant(opening).at(np.array(Quadrant(opening).middle))
    longest = math.hypot(
        max(box.high - box.centre, box.centre - box.low) - along, box.half_angle * r - around
    )
    first = AT_THE_EDGE * min(half_wave, opening.corner or min(opening.width, opening.height) / 2)
    widest = np.diff(_between(lines.circles(run), box.low, box.high)).max()

    def size(x: Floats) -> Floats:
        return np.minimum(first / rule.elements_per_half_wave + rule.rate * x, widest)

    points = graded_points((0.0, longest), size, np.zeros(1), partial(gaining, rule.rung, MOST_LAYERS))
    return points / longest
