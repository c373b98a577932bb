"""The ladder of ever longer series: a first guess, and what the checks have demanded of it.

Nothing here guarantees a result. The constants are empirical, mostly from welded tubes in bending, and only
place the first rung where most shells need it.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shellcap.meshing.rule import (
    Spot,
    buckles_locally,
    fine_spots,
    meridional_divisions,
    mesh_rule,
)
from shellcap.model.analysis import Analysis
from shellcap.model.koiter import stubbiest_waves
from shellcap.model.problem import Problem
from shellcap.model.symmetry import Symmetry
from shellcap.solvers.builtin.accuracy.buckles import PACKET, ROOM
from shellcap.solvers.builtin.accuracy.protocol import Demand, elements_of
from shellcap.solvers.builtin.guesses import ELEMENTS_PER_HALF_WAVE, layers_of_rung, rule_of_rung
from shellcap.solvers.builtin.series.basis import PLAIN
from shellcap.solvers.builtin.series.discretisation import Discretisation
from shellcap.solvers.builtin.series.orders import REACH, element_orders, off_the_edges
from shellcap.solvers.builtin.series.terms import Series, holding, series
from shellcap.solvers.response import Cause

FINER_AROUND = 1.3
"""From one rung to the next. That more than halves the error of a result that has begun to converge."""
POINTS_IF_LARGE, POINTS_IF_SMALL = 1.0, 2.0
"""Integration points around, for each term. With large displacements, more points than terms ask more of the
membrane strains than the series can give, and it locks. With small ones they serve to find a yield front."""
FAR_TERMS, LONGER_IF_BENT = 6.0, 3.0
"""Where a tube only ovalises, it needs so many terms, and its elements may be so many times as long."""
FAR_TERMS_IF_SHALLOW = 8.0
"""A nearly perfect tube that flattens needs more, since its buckle follows the least change of its shape."""


def rung(
    problem: Problem,
    symmetry: Symmetry,
    number: int,
    concentration: float = 0.0,
    spots: tuple[Spot, ...] = (),
    demands: Sequence[Demand] = (),
) -> Discretisation:
    """One rung of the ladder. A study's `elements_per_half_wave` refines every rung, around as well.

    `concentration` and `spots` come from a survey. The `demands` are met with as many elements to a half-wave
    as the rest, so that each rung refines them too.
    """
    model, rule, analysis = problem.model, rule_of_rung(problem, symmetry, number, demands), problem.analysis
    asked = (1 + mesh_rule(problem, ELEMENTS_PER_HALF_WAVE).elements_per_half_wave) / 2
    fineness = asked * FINER_AROUND ** (number - 1)
    # Far from its welds and edges, a bent tube only ovalises.
    bending = concentration**2 if rule.graded and not (model.eigenmode or model.measured) else 0.0
    rule = replace(
        rule,
        longest=1 + (LONGER_IF_BENT - 1) * bending,
        spots=spots + rule.spots,
        upper_half=symmetry.mirrored,
    )
    # A buckle far shorter than the state varies is a class of its own, and needs no longer series.
    beyond = series(problem, symmetry, concentration, asked).most_waves
    packets = sorted({int(d.waves) for d in demands if d.cause is Cause.BUCKLE and d.waves > beyond})
    around = [
        replace(d, waves=math.ceil(ROOM * fineness / min(asked, 1.0) * d.waves))
        for d in demands
        if d.waves and not (d.cause is Cause.BUCKLE and d.waves in packets)
    ]
    guess = series(problem, symmetry, concentration, fineness)
    terms = holding(Series(math.ceil(guess.most_waves)) if packets else guess, around, symmetry.period)
    highest, stretch, plain = terms
    points = POINTS_IF_LARGE if analysis.large_displacements else POINTS_IF_SMALL
    shortest = int(stubbiest_waves(model.wall(model.sampled(3))))
    divisions, layers = meridional_divisions(model, rule), layers_of_rung(analysis, number)
    found = Discretisation(divisions, symmetry, highest, stretch, points, layers, shortest, plain, number)
    if packets := [waves for waves in packets if ROOM * waves > highest]:
        band = math.ceil(fineness * (PACKET + symmetry.waves))
        return replace(found, packets=tuple(packets), band=min(band, highest))
    if not bending or analysis is Analysis.LA:
        return found
    oval = FAR_TERMS_IF_SHALLOW if plain > PLAIN and not buckles_locally(model, rule) else FAR_TERMS
    far = highest + bending * (oval * math.sqrt(fineness) - highest)
    likely = list(fine_spots(model, rule))
    if model.welds and analysis.large_displacements:  # It is expected to buckle at a weld.
        likely = [*off_the_edges(model, likely), *rule.spots]
    orders = element_orders(model, found.divisions, likely, fineness * REACH, far, highest)
    segment, low, high = elements_of(found)
    for demand in (*around, *(demand for demand in demands if not demand.waves)):
        within = (segment == demand.segment) & (high > demand.low) & (low < demand.high)
        orders[within] = np.maximum(orders[within], terms.order_for(demand) if demand.waves else highest)
    return replace(found, orders=orders)
