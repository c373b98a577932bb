"""An exhaustive grid of imperfections, which shares none of the search's choices."""

from dataclasses import replace
from itertools import product

import numpy as np
from worst_cases.summary import LEAST_GRID

from shellcap.design.bows import SHORTEST_COLUMN
from shellcap.design.candidates import Candidate, of_modes
from shellcap.design.deformation import Limits
from shellcap.design.descent import Shape
from shellcap.design.modes import modes_in
from shellcap.design.trials import Trial
from shellcap.model.analysis import Analysis
from shellcap.model.symmetry import load_symmetry
from shellcap.study.imperfections import gauges_of, weld_shape
from shellcap.systems.system import Imperfection

MODES = 24
"""More than the search lists."""
FEW_WAVES = ("n0", "n2", "n3", "n4")
FACTORS = (1.0, 0.7, 0.45, 0.2)
"""All but the first lie between the search's amplitudes. The last is left out where so many modes have two
signs that the grid is large enough without it."""
SHALLOW = (0.85, 0.6, 0.3, 0.1)
"""For the welds and the lowest mode too."""


def _reverses(study, model, mode, waves):
    """Whether a turn or a mirror of the whole problem gives a mode its other sign."""
    if study.system_name != "bending":
        return bool(waves)
    normal = mode.normal(model)
    images = normal[::-1], normal[:, ::-1]  # In midspan, and in the plane of bending.
    return any(np.abs(normal + image).max() < 1e-9 for image in images)


def _sources(campaign, point):
    """The LBA of the numbered modes, and one for each mode that may lie far above those."""
    numbered = campaign.plan.modes_of(point.geometry, count=MODES)
    model = numbered.problem.model
    radius, low, high = model.bounds
    names = ("bow",) * (high - low > SHORTEST_COLUMN * radius) + FEW_WAVES * (not load_symmetry(model).period)
    return [numbered, *(campaign.plan.modes_of(point.geometry, name) for name in names)]


def grid_shapes(campaign):
    """Every mode at the tolerance of its own gauge, with both signs where the two are different shells."""
    study, (search,) = campaign.study, campaign.checks
    (point,), gauges = search.structures, gauges_of(study.settings, study.system, "eigenmode")
    point = replace(point, imperfection=Imperfection(quality_class=search.amplitude[1], gauges=gauges))
    for source in _sources(campaign, point):
        outcome = campaign.settle(source)
        for mode, shape in zip(modes_in(outcome), outcome.response.modes, strict=True):
            signs = (1,) if _reverses(study, source.problem.model, shape, mode.waves) else (1, -1)
            yield from of_modes(point, [(None, mode)], signs, round_=False, gauged=True)


def grid_trials(campaign):
    """Those shapes and the welds, each at several amplitudes."""
    study, (search,), shapes = campaign.study, campaign.checks, list(grid_shapes(campaign))
    wanted = [*product(shapes[:1], FACTORS + SHALLOW)]
    if study.system.has_junctions():
        weld = replace(weld_shape(study.settings, study.system), quality_class=search.amplitude[1])
        welded = Candidate(replace(search.structures[0], imperfection=weld), Shape(weld))
        wanted += product([welded], FACTORS + SHALLOW)
    wanted += product(shapes[1:], FACTORS[:-1])
    if len(wanted) < LEAST_GRID:
        wanted += product(shapes[1:], FACTORS[-1:])
    cells = [
        campaign.plan.trial(Analysis.GMNIA, each.at(factor), "builtin", each.source)
        for each, factor in wanted
    ]
    return [Trial.of(campaign.settle(cell), Limits(search.check.largest_rotation)) for cell in cells]
