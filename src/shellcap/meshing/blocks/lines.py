"""The circles and the meridians that divide the wall. They are a first guess, like those of `rule.py`."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shellcap.arrays import Floats
from shellcap.meshing.blocks.boxes import Box, Sector
from shellcap.meshing.rule import (
    SLIVER,
    MeshRule,
    Spot,
    Stretch,
    gaining,
    graded_points,
    half_waves,
    meridional_divisions,
    without_slivers,
)
from shellcap.model.local import Arcs, RigidPatches
from shellcap.model.outline import Extent, Quadrant
from shellcap.model.run import Run
from shellcap.model.segment import Wall
from shellcap.model.shell import Model

IN_A_BOX = 0.7
"""Elements beside an opening are sized for at most this share of half its box."""
AT_A_SUPPORT = 1.0
"""In thicknesses: the size at the edge of a local support, where stresses are singular and the wall slips."""
BESIDE_A_SUPPORT = 1.5
"""Buckles form within so many half-waves of a local support."""


class Band(NamedTuple):
    """A range of angles in which elements must resolve a half-wave, which is an angle too."""

    centre: float
    reach: float
    half_wave: float


@dataclass(frozen=True, eq=False)
class Lines:
    """The grid of a sector, and the features that lie on it."""

    model: Model
    rule: MeshRule
    sector: Sector
    runs: list[Run]
    features: list[Extent]
    boxes: list[Box]
    divisions: tuple[Floats, ...]
    """The arc lengths of the circles on each segment."""
    theta: Floats

    def circles(self, run: Run) -> Floats:
        """Their distances along a wall."""
        own = (
            start + self.divisions[index][1:] for start, index in zip(run.starts, run.segments, strict=False)
        )
        return np.concatenate([[0.0], *own])


def half_wave_at(run: Run, u: float) -> float:
    """The shortest that a wall can form along its meridian, at a distance."""
    return float(half_waves(run.model, run.places(np.array([u]).clip(0, run.length)))[0])


def along(model: Model, rule: MeshRule, features: list[Extent], boxes: list[Box]) -> tuple[Floats, ...]:
    """The arc lengths of the circles, with one at each edge of a box or of a patch."""
    spots, stretches = list(rule.spots), list(rule.stretches)

    def mark(run: Run, u: float, reach: float = 0.0, size: float = math.inf) -> None:
        r, z = run.wall(np.array([u])).point[0].tolist()
        spots.append(Spot((r, z), reach, size, boundary=True))

    for box in boxes:
        run, straight = box.run, Quadrant(box.opening).side
        size = min(half_wave_at(run, box.centre), IN_A_BOX * (box.high - box.low) / 2)
        for u in {box.low, box.centre - straight, box.centre, box.centre + straight, box.high}:
            mark(run, u)
        for index, start in zip(run.segments, run.starts, strict=False):
            if box.low < start + model.segments[index].length and box.high > start:
                stretches.append(Stretch(index, box.low - start, box.high - start, size))
    for each in (each for each in features if isinstance(each.feature, RigidPatches)):
        for u in np.clip([each.low, each.high], 0, each.run.length):
            mark(each.run, u, size=AT_A_SUPPORT * each.run.wall(np.array([u])).thickness[0])
            mark(each.run, u, BESIDE_A_SUPPORT * half_wave_at(each.run, u))
    for arcs in model.arcs:
        t = model.wall(model.place(arcs.at)).thickness[0]
        spots.append(Spot(model.point(arcs.at), 0.0, AT_A_SUPPORT * t))
    return meridional_divisions(model, replace(rule, spots=tuple(spots), stretches=tuple(stretches)))


def around(
    model: Model,
    rule: MeshRule,
    sector: Sector,
    features: list[Extent],
    boxes: list[Box],
    bands: Sequence[Band],
) -> Floats:
    """The angles of the meridians. One of the `bands` must reach all round."""
    marks = list(_marks(model, features, boxes))
    centres, reaches, sizes = np.array([*bands, *marks]).T

    def size(theta: Floats) -> Floats:
        away = np.abs((theta[:, None] - centres + np.pi) % math.tau - np.pi)
        return (sizes / rule.elements_per_half_wave + rule.rate * (away - reaches).clip(0)).min(axis=1)

    inside = sector.within(np.array([mark.centre for mark in marks]))
    r, thinnest = model.bounds[0], model.thinnest
    breaks = without_slivers(sector.start, sector.end, inside.tolist(), SLIVER * thinnest / r)
    changes = sector.within(np.concatenate([centres - reaches, centres + reaches]))
    spans = (
        graded_points(
            span, size, changes, partial(gaining, rule.rung, 2 * (span[1] - span[0]) * r / thinnest)
        )
        for span in pairwise(breaks)
    )
    return np.concatenate([[sector.start], *(points[1:] for points in spans)])


def _marks(model: Model, features: list[Extent], boxes: list[Box]) -> Iterator[Band]:
    """Each is centred on a meridian that the grid must have."""
    for box in boxes:
        r = float(box.run.wall(np.array([box.centre])).r[0])
        size, straight = (
            min(half_wave_at(box.run, box.centre) / r, IN_A_BOX * box.half_angle),
            Quadrant(box.opening).top,
        )
        for angle in box.opening.angles:
            yield Band(angle, box.half_angle, size)
            for offset in {-box.half_angle, -straight / r, straight / r, box.half_angle}:
                yield Band(angle + offset, 0.0, math.inf)
    supports: list[tuple[Arcs | RigidPatches, Wall]] = [
        (arcs, model.wall(model.place(arcs.at))) for arcs in model.arcs
    ]
    for each in features[len(boxes) :]:
        if isinstance(patches := each.feature, RigidPatches):
            supports.append((patches, each.run.wall(np.array([each.centre]))))
        else:
            yield from (Band(angle, 0.0, math.inf) for angle in each.feature.angles)
    for support, wall in supports:
        for angle in np.add.outer(support.angles, [-support.half_angle, support.half_angle]).ravel():
            yield Band(angle, 0.0, AT_A_SUPPORT * wall.thickness[0] / wall.r[0])
