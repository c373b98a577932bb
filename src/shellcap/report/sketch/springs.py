"""The springs of a sketch, and the words for them."""

from collections.abc import Iterator
from itertools import groupby
from textwrap import shorten

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.bedding import bed_grids, bedded_places, stiffness_on
from shellcap.model.loads import Formula
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.model.springs import Bed, EdgeSprings
from shellcap.model.supports import Freedom

_COIL = np.array([[0, 0.2, 0.28, 0.43, 0.57, 0.72, 0.8, 1], [0, 0, 0.16, -0.16, 0.16, -0.16, 0, 0]]).T
"""A spring of unit length, along and across."""
_GROUND = np.array([[1, -0.22], [1, 0.22]])


def edge_words(springs: EdgeSprings) -> str:
    """Their direction and their stiffness."""
    unit = "N mm/rad" if springs.freedom is Freedom.ROTATION else "N/mm"
    return f"{springs.freedom} {springs.stiffness:.4g} {unit} per mm"


def bed_words(model: Model, bed: Bed) -> str:
    """Its direction and its greatest stiffness."""
    grids = bed_grids(model, bed).values()
    most = max(stiffness_on(bed, np.vstack([g.points, g.segment.curve.at(g.s).point])).max() for g in grids)
    values = stiffness_on(bed, model.wall(bedded_places(model, bed)).point)
    varies = isinstance(bed.stiffness, Formula) and np.ptp(values) > 0
    return f"{bed.direction} {'up to ' * bool(varies)}{most:.3g} N/mm\N{SUPERSCRIPT THREE}"


def marked_springs(model: Model, size: float, stretch: Floats) -> Iterator[tuple[list[Floats], str]]:
    """For each edge and each bedded stretch of wall: the lines of its coils, and its words in the legend.

    A coil is `size` long on a drawing whose r and z are multiplied by `stretch`.
    """

    def coil(point: Floats, direction: Floats) -> list[Floats]:
        axes = np.array([direction, direction[::-1] * [-1, 1]]) * size / stretch
        return [point + line @ axes for line in (_COIL, _GROUND)]

    for at in dict.fromkeys(springs.at for springs in model.edge_springs):
        own, point = [each for each in model.edge_springs if each.at == at], np.array(model.point(at))
        away = 1.0 if point[1] > np.mean(model.bounds[1:]) + 1e-9 * model.size else -1.0
        directions = {(0.0, away) if each.freedom is Freedom.AXIAL else (1.0, 0.0) for each in own}
        lines = [line for direction in sorted(directions) for line in coil(point, np.array(direction))]
        yield lines, f"Springs at z = {point[1]:.6g}: {', '.join(map(edge_words, own))}"
    for _, group in groupby(model.beds, lambda bed: bed.over):
        beds = list(group)
        if len(places := _spaced(model, beds, 0.7 * size)):
            wall = model.wall(places)
            lines = [line for pair in zip(wall.point, wall.normal, strict=True) for line in coil(*pair)]
            words = ", ".join(bed_words(model, bed) for bed in beds)
            names = ", ".join(dict.fromkeys(model.segments[index].name[:30] for index in beds[0].over))
            yield lines, f"Springs over {shorten(names, 60).replace('$', '')}: {words}"


def _spaced(model: Model, beds: list[Bed], gap: float) -> Places:
    """Places on some beds, about a gap apart. However narrow a bed is, it has one."""
    lengths, last = [np.zeros(0)] * len(model.segments), np.full(2, np.inf)
    for index in beds[0].over:
        known = [bedded_places(model, bed).within([index]).s for bed in beds]
        s = np.union1d(np.concatenate(known), np.linspace(0.0, model.segments[index].length, 129))
        points = model.segments[index].curve.at(s).point
        for row in np.flatnonzero(sum(stiffness_on(bed, points) for bed in beds)):
            if np.linalg.norm(points[row] - last) >= gap:
                lengths[index], last = np.append(lengths[index], s[row]), points[row]
    return Places.along(lengths)
