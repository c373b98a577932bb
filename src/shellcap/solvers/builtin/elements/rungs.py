"""The ladder of ever finer grids: a first guess, and what the checks have demanded of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shellcap.arrays import Floats
from shellcap.errors import SolverError
from shellcap.meshing.blocks import lines
from shellcap.meshing.blocks.boxes import Sector, boxes_of, clear_angle, surfaces
from shellcap.meshing.blocks.collar import layers
from shellcap.meshing.blocks.lines import Band, Lines
from shellcap.meshing.blocks.mesh import strips
from shellcap.meshing.rule import mesh_rule
from shellcap.model.outline import extents
from shellcap.model.problem import Problem
from shellcap.model.symmetry import Symmetry
from shellcap.solvers.builtin.accuracy.protocol import FORMED, Demand
from shellcap.solvers.builtin.guesses import (
    ELEMENTS_PER_HALF_WAVE,
    buckle_waves,
    layers_of_rung,
    rule_of_rung,
)

FEWEST_WAVES = 6
"""Every grid resolves so many round the circle. Its elements are then round to within a millionth."""
MEGABYTES_PER_ELEMENT = 0.7
"""Roughly what a path holds at once."""


@dataclass(frozen=True, eq=False)
class Grid:
    """One rung, before its nodes are made. The properties are those of `Mesh`."""

    lines: Lines
    layers: int
    """The points through a wall that can yield."""
    packets = ()
    operations = 0.0

    def __str__(self) -> str:
        return f"{self.elements} elements in 1/{self.lines.sector.copies} of the shell"

    @property
    def divisions(self) -> tuple[Floats, ...]:
        """The arc lengths of the circles on each segment."""
        return self.lines.divisions

    @cached_property
    def elements(self) -> int:
        """About their number in the sector."""
        grid, copies = self.lines, self.lines.sector.copies
        count = sum(len(s) - 1 for s in grid.divisions) * (len(grid.theta) - 1.0)
        for box in grid.boxes:
            circles = grid.circles(box.run)
            rows = int(np.sum((circles > box.low) & (circles <= box.high)))
            columns = np.sum(np.abs(box.opening.off_centre(grid.theta[1:])) <= box.half_angle)
            rings = len(layers(grid, box)) - 1 + 2 * strips(grid) * bool(box.opening.frame)
            count += 2 * (rows * box.opening.count / copies + columns) * rings - rows * columns
        for stringers in grid.model.stringers:
            rows = sum(len(grid.divisions[index]) - 1 for index in stringers.over)
            count += (
                rows
                * strips(grid)
                * (3 if stringers.plate.flange else 1)
                * math.ceil(stringers.count / copies)
            )
        return math.ceil(count)

    @property
    def megabytes(self) -> float:
        """The memory that a solution takes."""
        return MEGABYTES_PER_ELEMENT * self.elements

    def waves(self, theta: Floats) -> Floats:
        """The most waves to the circle that each row of elements holds at some angles."""
        sector, borders = self.lines.sector, self.lines.theta
        pitch = math.tau / sector.period
        offset = (theta - sector.start) % pitch
        offset = np.minimum(offset, pitch - offset) if sector.reflected else offset
        widths = np.diff(borders)[np.searchsorted(borders[1:-1], sector.start + offset)]
        return np.tile(FORMED * np.pi / widths, (sum(len(s) - 1 for s in self.divisions), 1))


def rung(problem: Problem, symmetry: Symmetry, number: int, demands: Sequence[Demand] = ()) -> Grid:
    """One rung of the ladder. Each is finer than the last in both directions, and so are its `demands`."""
    model, rule = problem.model, rule_of_rung(problem, symmetry, number, demands)
    own = mesh_rule(problem, ELEMENTS_PER_HALF_WAVE).elements_per_half_wave
    runs = surfaces(model)
    features = extents(model, runs)
    boxes, waves = boxes_of(features), max(buckle_waves(model) * rule.buckles, FEWEST_WAVES)
    bands = [Band(0.0, np.pi, np.pi / waves)]
    for demand in (demand for demand in demands if demand.waves):
        reach = np.pi if demand.theta is None else max(demand.reach, np.pi / demand.waves)
        bands.append(Band(demand.theta or 0.0, reach, np.pi / demand.waves * min(own, 1.0)))
    # A shell that is the same all round repeats with each element. Its classes then hold every wave.
    most = max([waves, *(demand.waves for demand in demands)]) * rule.elements_per_half_wave
    period = symmetry.period or math.ceil(2 * most / (1 + symmetry.reflected))
    start = 0.0 if symmetry.reflected else clear_angle(features, boxes)
    if start is None:
        raise SolverError("every meridian meets an opening or a patch; leave one clear")
    sector, divisions = Sector(start, period, symmetry.reflected), lines.along(model, rule, features, boxes)
    theta = (
        lines.around(model, rule, sector, features, boxes, bands)
        if symmetry.period
        else np.array([start, sector.end])
    )
    return Grid(
        Lines(model, rule, sector, runs, features, boxes, divisions, theta),
        layers_of_rung(problem.analysis, number),
    )
