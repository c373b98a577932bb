"""A model's springs on a meshed part, at the Gauss points of its facets and of its edges."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.meshing.sheet import GAUSS, Sheet, shape_functions
from shellcap.model.bedding import (
    as_load,
    bed_directions,
    bed_grids,
    edge_stiffness,
    for_collapse,
    kept_by_elements,
    never_negative,
)
from shellcap.model.loads import Traction
from shellcap.model.problem import Problem
from shellcap.model.segment import Places
from shellcap.model.springs import Bed, EdgeSprings
from shellcap.model.supports import COMPONENT, Freedom
from shellcap.solvers.job import Unsupported
from shellcap.solvers.loading import facet_functions
from shellcap.solvers.local.loads import off_grid
from shellcap.solvers.local.sheet import BlockSheet

_FIRST_STEP = re.compile(r"^\*STEP\b", re.IGNORECASE | re.MULTILINE)
_RESTART = re.compile(r"^\*RESTART *, *READ", re.IGNORECASE | re.MULTILINE)


class Spread(NamedTuple):
    """The springs of one bed, or of one freedom of an edge. Each array has a row for each spring."""

    points: Ints
    """Those of the sheet that it lies between."""
    shares: Floats
    """Their shape functions there."""
    stiffness: Floats
    theta: Floats
    directions: Floats
    """In cylindrical components."""
    turns: bool = False
    """Whether they resist a rotation about their direction, and not a movement along it."""


def check_springs(problem: Problem, solver: str) -> None:
    """Raise `Unsupported` for an MNA, whose load would never level off on springs that stay in the deck."""
    model, analysis = problem.model, problem.analysis
    if analysis.plastic and not analysis.large_displacements and for_collapse(model).springs != model.springs:
        cause = (
            f"{solver} cannot take an {analysis} of a shell with `springs`; use the built-in solver for it"
        )
        raise Unsupported("solver", cause)


def with_cards(deck: str, cards: str) -> str:
    """A deck with some model data before its first step. No template writes them, so none can lose them."""
    if _RESTART.search(deck) or not (step := _FIRST_STEP.search(deck)):
        return deck
    return deck[: step.start()] + cards + deck[step.start() :]


def spread_springs(sheet: Sheet) -> Iterator[Spread]:
    """Those that have any stiffness."""
    for each in sheet.model.springs:
        found = _of_bed(sheet, each) if isinstance(each, Bed) else _of_edge(sheet, each)
        kept = found.stiffness > 0
        shares, stiffness, theta, directions = (
            values[kept] for values in (found.shares, found.stiffness, found.theta, found.directions)
        )
        yield Spread(found.points[kept], shares, stiffness, theta, directions, found.turns)


def _of_bed(sheet: Sheet, bed: Bed) -> Spread:
    model, (values, slopes) = sheet.model, facet_functions(sheet.order)
    places, angles = sheet.inside(GAUSS)
    on_rows = np.zeros(len(places))
    for index, grid in bed_grids(model, bed).items():
        ends = sheet.places.s[sheet.places.segment == index][:: sheet.order]
        on_rows[places.segment == index] = kept_by_elements(bed, grid, ends, len(GAUSS)).ravel()
    ring, column = np.divmod(sheet.cells, len(angles) // 2)
    rows, columns = 2 * ring[:, None] + [0, 0, 1, 1], 2 * column[:, None] + [0, 1, 0, 1]
    stiffness, segment, s, theta = on_rows[rows], places.segment[rows], places.s[rows], angles[columns]
    if isinstance(sheet, BlockSheet):
        within = [sheet.within_added(np.array([x, y])) for y in GAUSS for x in GAUSS]
        added = never_negative(off_grid(sheet, replace(as_load(bed), kind=Traction.PRESSURE))[..., 0])
        stiffness = np.vstack([stiffness, added])
        segment = np.vstack([segment, np.transpose([each.segment for each, _ in within])])
        s = np.vstack([s, np.transpose([each.s for each, _ in within])])
        theta = np.vstack([theta, np.transpose([each for _, each in within])])
    tangents = slopes @ sheet.points[sheet.facets][:, None]
    areas = np.linalg.norm(np.cross(tangents[:, :, 0], tangents[:, :, 1]), axis=-1)
    return Spread(
        sheet.facets.repeat(len(values), axis=0),
        np.tile(values, (len(sheet.facets), 1)),
        (stiffness * areas).ravel(),
        theta.ravel(),
        bed_directions(bed, model.wall(Places(segment.ravel(), s.ravel()))),
    )


def _of_edge(sheet: Sheet, springs: EdgeSprings) -> Spread:
    row, order, theta = sheet.rows[springs.at], sheet.order, sheet.inside(GAUSS)[1]
    values = shape_functions(np.linspace(-1, 1, order + 1).astype(int)[:, None], GAUSS[:, None])[0]
    sides = np.arange(0, len(sheet.theta) - 1, order)[:, None] + np.arange(order + 1)
    lengths = sheet.wall.r[row] * np.repeat(np.diff(sheet.theta[::order]) / 2, len(GAUSS))
    if arcs := springs.arcs:
        lengths *= np.abs(arcs.off_centre(theta)) < arcs.half_angle
    return Spread(
        sheet.grid[row, sides].repeat(len(GAUSS), axis=0),
        np.tile(values, (len(sides), 1)),
        edge_stiffness(sheet.model, springs) * lengths,
        theta,
        np.tile(np.eye(3)[COMPONENT.get(springs.freedom, 1)], (len(theta), 1)),
        springs.freedom is Freedom.ROTATION,
    )
