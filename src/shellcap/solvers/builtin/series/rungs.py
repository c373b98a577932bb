"""The ladder of ever finer meshes: a first guess, and what the checks have demanded of it.

Nothing here guarantees a result. The constants are empirical, mostly from welded tubes in bending, and only
place the first rung where most shells need it.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shellcap.meshing.rule import (
    DEEP_WELD,
    FINER_ALONG,
    MeshRule,
    Spot,
    Stretch,
    buckles_locally,
    fine_spots,
    half_waves,
    meridional_divisions,
    mesh_rule,
)
from shellcap.model.analysis import Analysis
from shellcap.model.problem import Problem
from shellcap.model.symmetry import Symmetry
from shellcap.solvers.builtin.accuracy.buckles import HINGE, PACKET, ROOM, STUBBIEST
from shellcap.solvers.builtin.accuracy.protocol import Demand, elements_of
from shellcap.solvers.builtin.series.basis import PLAIN
from shellcap.solvers.builtin.series.discretisation import Discretisation
from shellcap.solvers.builtin.series.orders import REACH, element_orders, off_the_edges
from shellcap.solvers.builtin.series.terms import Series, holding, series
from shellcap.solvers.response import Cause

ELEMENTS_PER_HALF_WAVE = 1.0
"""On rung 1, the coarsest whose result can stand. Rung 0 only measures its error."""
FINER_AROUND = 1.3
"""From one rung to the next. That more than halves the error of a result that has begun to converge."""
POINTS_IF_LARGE, POINTS_IF_SMALL = 1.0, 2.0
"""Integration points around, for each term. With large displacements, more points than terms ask more of the
membrane strains than the series can give, and it locks. With small ones they serve to find a yield front."""
BUCKLE_LAYERS, HINGE_LAYERS = 9, 13
"""Points through a yielding wall, with large and with small displacements. Every second rung adds four."""
GROWTH = 0.8
"""Of the element size per unit distance from a fine zone, at one element to a half-wave."""
FAR_TERMS, LONGER_IF_BENT = 6.0, 3.0
"""Where a tube only ovalises, it needs so many terms, and its elements may be so many times as long."""
FAR_TERMS_IF_SHALLOW = 8.0
"""A nearly perfect tube that flattens needs more, since its buckle follows the least change of its shape."""
FOLD = 0.35
"""Elements at an edge or a joint that may yield are sized for this share of a half-wave, or of a
quarter of a short segment."""
WELD_FOLD, SHARPEST_FOLD, BLUNTEST_FOLD = 0.175, 0.12, 0.5
"""At a weld, for the first share over its delta/t, since a deeper one folds more sharply; within two
bounds."""


def rule_of_rung(problem: Problem, symmetry: Symmetry, number: int, demands: Sequence[Demand]) -> MeshRule:
    """The study's rule along the meridian, as one rung and its `demands` refine it."""
    rule = mesh_rule(problem, ELEMENTS_PER_HALF_WAVE)
    own = rule.elements_per_half_wave
    per_half_wave = own * FINER_ALONG ** (number - 1)
    return replace(
        rule,
        elements_per_half_wave=per_half_wave,
        growth=GROWTH / per_half_wave,
        spots=hinge_spots(problem, symmetry, per_half_wave),
        rung=number,
        stretches=tuple(
            Stretch(d.segment, d.low, d.high, min(d.half_wave * min(own, 1.0), d.longest * per_half_wave))
            for d in demands
            if not d.waves
        ),
    )


def layers_of_rung(analysis: Analysis, number: int) -> int:
    """The points through a wall that can yield."""
    return (BUCKLE_LAYERS if analysis.large_displacements else HINGE_LAYERS) + 4 * (number // 2)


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
    own = mesh_rule(problem, ELEMENTS_PER_HALF_WAVE).elements_per_half_wave
    per_half_wave, fineness = rule.elements_per_half_wave, (1 + own) / 2 * FINER_AROUND ** (number - 1)
    # Far from its welds and edges, a bent tube only ovalises.
    bending = concentration**2 if rule.graded and not (model.eigenmode or model.measured) else 0.0
    rule = replace(
        rule,
        longest=1 + (LONGER_IF_BENT - 1) * bending,
        spots=spots + rule.spots,
        upper_half=symmetry.mirrored,
    )
    # A buckle far shorter than the state varies is a class of its own, and needs no longer series.
    beyond = series(problem, symmetry, concentration, (1 + own) / 2).most_waves
    packets = sorted({int(d.waves) for d in demands if d.cause is Cause.BUCKLE and d.waves > beyond})
    around = [
        replace(d, waves=math.ceil(ROOM * fineness / min((1 + own) / 2, 1.0) * d.waves))
        for d in demands
        if d.waves and not (d.cause is Cause.BUCKLE and d.waves in packets)
    ]
    guess = series(problem, symmetry, concentration, fineness)
    terms = holding(Series(math.ceil(guess.most_waves)) if packets else guess, around, symmetry.period)
    highest, stretch, plain = terms
    points = POINTS_IF_LARGE if analysis.large_displacements else POINTS_IF_SMALL
    wall = model.wall(model.sampled(3))
    shortest = int(np.pi * (wall.r / wall.thickness).max() / STUBBIEST)
    divisions, layers = meridional_divisions(model, rule), layers_of_rung(analysis, number)
    found = Discretisation(
        divisions, symmetry, highest, stretch, points, layers, shortest, per_half_wave, plain, number
    )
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


def hinge_spots(problem: Problem, symmetry: Symmetry, per_half_wave: float) -> tuple[Spot, ...]:
    """Where a wall that yields folds into a hinge, which is shorter than a buckle.

    That is at a deep weld, and may be at any edge or joint. Those are refined only where that costs little.
    """
    model, spots = problem.model, []
    if not problem.analysis.plastic:
        return ()
    for weld in model.welds if problem.analysis.hardens else ():
        if (depth := abs(weld.amplitude) / model.thinnest) >= DEEP_WELD:
            fold = min(max(WELD_FOLD / depth, SHARPEST_FOLD), BLUNTEST_FOLD)
            half_wave = max(
                fold * weld.half_wavelength / math.sqrt(2), HINGE * model.thinnest * per_half_wave
            )
            spots.append(Spot(weld.point, 0.0, half_wave))
    for end in () if symmetry.period else model.ends:
        bay = model.segments[end.segment].length / 4
        half_wave = FOLD * min(
            float(half_waves(model, model.place(end))[0]), max(bay, STUBBIEST * model.thinnest)
        )
        spots.append(Spot(model.point(end), 0.0, half_wave))
    return tuple(spots)
