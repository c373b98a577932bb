"""The terms that a shell is likely to need around. This is a first guess, whose error the ladder measures."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.meshing.rule import mesh_rule
from shellcap.model.problem import Problem
from shellcap.model.shell import Model
from shellcap.model.symmetry import Symmetry
from shellcap.solvers.builtin.accuracy.protocol import Demand
from shellcap.solvers.builtin.guesses import ELEMENTS_PER_HALF_WAVE, buckle_waves
from shellcap.solvers.builtin.series.basis import PLAIN, Circumference
from shellcap.solvers.response import Cause

FEWEST_TERMS = 9
"""Enough for ovalisation and for a yield front."""
MULTIPLES = 4.5
"""A mode of n waves feeds 2n, 3n and 4n as it deepens, so the series holds at least this many multiples."""
FEWER_PER_DEPTH = 0.8
"""Beside a weld of depth delta, a buckle has Koiter's number of waves over 1 + this times delta/t."""
FEW_WAVES, TERMS_PER_WAVE = 5.0, 0.25
"""Beyond so many waves to the circle, a packet holds more of them, and needs so many terms for each."""
BEYOND_KOITER = (1.25, 6)
"""(a, b) of the highest order a n + b, for Koiter's n waves. A buckle spreads over neighbouring orders."""
STRETCH, BENT_TERMS, BENT_WAVES = 0.85, 13, 2.0
"""A buckle under bending is a packet of some four waves, however short they are. With n waves to the circle,
a stretch of the first figure times the root of n fits it. The series then needs so many terms, and must reach
so many times n on the compressed side."""
FLATTENING = 2.0
"""From this length, over r sqrt(r/t), a tube flattens so far that it needs the next plain harmonic too."""


def highest_order(koiter: float) -> float:
    """The order at which a series can hold a buckle of Koiter's number of waves."""
    return BEYOND_KOITER[0] * koiter + BEYOND_KOITER[1]


def whole_order(waves: Floats | float) -> Ints:
    """The next whole number, unless only rounding has put some waves above one."""
    return np.ceil(waves - 1e-9).astype(np.int64)


class Series(NamedTuple):
    """The terms around, as in `Circumference`."""

    highest: int
    stretch: float = 1.0
    plain: int = PLAIN

    @property
    def most_waves(self) -> float:
        """Those of its last term at theta = 0."""
        return self.plain + (self.highest - self.plain) * self.stretch

    def order_for(self, demand: Demand) -> int:
        """The order whose term has a demand's waves at its angle. A term is slowest at theta = pi."""
        theta = np.array([np.pi if demand.theta is None else demand.theta])
        around = Circumference(1, stretch=self.stretch, plain=self.plain)
        pace = around.wave_numbers(np.array(self.plain + 1), theta)[0] - self.plain
        return int(whole_order(min(demand.waves, self.plain) + max(demand.waves - self.plain, 0) / pace))


def holding(guess: Series, demands: Sequence[Demand], period: int) -> Series:
    """The shortest series that holds some demanded waves, and those of a guess at theta = 0."""
    if not demands:
        return guess
    demands = [*demands, Demand(Cause.BUCKLE, 0, 0, 0, waves=guess.most_waves, theta=0)]
    choices = (guess._replace(stretch=guess.stretch**power) for power in (1.0, 0.5, 0.0))
    best = min(each._replace(highest=max(map(each.order_for, set(demands)))) for each in choices)
    return best._replace(highest=-(-best.highest // max(period, 1)) * max(period, 1))


def series(problem: Problem, symmetry: Symmetry, concentration: float, fineness: float) -> Series:
    """The terms that resolve the shortest buckles wherever the wall is compressed.

    `concentration` is 1 if only the side theta = 0 is compressed, and 0 if all sides are.
    """
    model, rule = problem.model, mesh_rule(problem, ELEMENTS_PER_HALF_WAVE)
    koiter = buckle_waves(model)
    if not symmetry.period:
        return Series(math.ceil(highest_order(koiter)))
    waves = highest_order(koiter) if rule.buckles else FEWEST_TERMS + 1
    if model.eigenmode or model.measured:
        waves = max(waves, 2 * symmetry.waves)
    waves = max(waves, min(symmetry.waves + 2, 2 * waves))
    if symmetry.period > 1:
        return Series(symmetry.period * math.ceil(fineness * max(waves / symmetry.period, MULTIPLES) - 0.5))
    if rule.graded and rule.buckles and concentration and not model.measured:
        return _bent_series(model, koiter, waves, concentration, fineness)
    return Series(int(whole_order(fineness * waves)))


def _bent_series(model: Model, koiter: float, waves: float, concentration: float, fineness: float) -> Series:
    """The series of a shell that buckles on one side. All round, it would need so many `waves`."""
    depth = min((abs(weld.amplitude) / model.thinnest for weld in model.welds), default=0.0)
    own = koiter / (1 + FEWER_PER_DEPTH * concentration * depth)
    stretch = 1 + concentration * max(STRETCH * math.sqrt(own) - 1, 0.0)
    imposed = waves > highest_order(koiter)
    reached = waves if imposed else concentration * BENT_WAVES * own + (1 - concentration) * waves
    packet = BENT_TERMS + TERMS_PER_WAVE * max(own - FEW_WAVES, 0.0)
    terms = max(min(packet, waves), PLAIN + (reached - PLAIN) / stretch)
    if fineness > 1 and not model.eigenmode:
        # The error of a packet falls by a like factor with each further term, so equal steps are enough.
        fineness += concentration * (1 + math.log(fineness) - fineness)
    wall = model.wall(model.sampled(3))
    flattens = model.size > FLATTENING * (wall.r**1.5 / np.sqrt(wall.thickness)).max()
    return Series(int(whole_order(fineness * terms)), stretch, PLAIN + int(flattens))
