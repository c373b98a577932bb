"""The guesses that a series and the elements around share: the meridian and the layers of each rung.

Nothing here guarantees a result. The constants are empirical, mostly from welded tubes in bending, and only
place the first rung where most shells need it.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from shellcap.meshing.rule import DEEP_WELD, FINER_ALONG, MeshRule, Spot, Stretch, half_waves, mesh_rule
from shellcap.model.analysis import Analysis
from shellcap.model.bedding import most_bedded_waves
from shellcap.model.koiter import STUBBIEST, most_waves
from shellcap.model.problem import Problem
from shellcap.model.shell import Model
from shellcap.model.symmetry import Symmetry
from shellcap.solvers.builtin.accuracy.buckles import HINGE
from shellcap.solvers.builtin.accuracy.protocol import Demand

ELEMENTS_PER_HALF_WAVE = 1.0
"""On rung 1, the coarsest whose result can stand. Rung 0 only measures its error."""
BUCKLE_LAYERS, HINGE_LAYERS = 9, 13
"""Points through a yielding wall, with large and with small displacements. Every second rung adds four."""
GROWTH = 0.8
"""Of the element size per unit distance from a fine zone, at one element to a half-wave."""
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
        spots=_hinge_spots(problem, symmetry, per_half_wave),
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


def buckle_waves(model: Model) -> float:
    """The most waves to the circle that a buckle is expected to have: Koiter's, or those of a bed."""
    return max(float(most_waves(model.wall(model.sampled(9))).max()), most_bedded_waves(model))


def _hinge_spots(problem: Problem, symmetry: Symmetry, per_half_wave: float) -> tuple[Spot, ...]:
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
