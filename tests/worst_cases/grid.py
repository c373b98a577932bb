"""An exhaustive grid of imperfections, which shares none of the search's choices."""

from dataclasses import replace
from itertools import product

import numpy as np
from worst_cases.summary import LEAST_GRID

from shellcap.design.deformation import Limits
from shellcap.design.trials import Trial
from shellcap.model.analysis import Analysis
from shellcap.study.imperfections import gauges_of, weld_shape
from shellcap.systems.system import Imperfection

MODES = 24
"""More than the search lists."""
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


def grid_trials(campaign):
    """Every mode by its number, at each amplitude, with both signs where the two are different shells."""
    plan, study, (search,) = campaign.plan, campaign.study, campaign.checks
    (point,), grade = search.structures, search.amplitude[1]
    source = plan.modes_of(point.geometry, count=MODES)
    gauges = gauges_of(study.settings, study.system, "eigenmode")
    gauges = ("lgx", "lgtheta") if study.system_name == "band" else gauges
    lba = campaign.settle(source).response
    shapes = [
        Imperfection(quality_class=grade, mode=number, sign=sign, gauges=gauges)
        for number, ((_, waves), mode) in enumerate(zip(lba.buckles, lba.modes, strict=True), 1)
        for sign in ((1,) if _reverses(study, source.problem.model, mode, waves) else (1, -1))
    ]
    wanted = [*product(shapes[:1], FACTORS + SHALLOW)]
    if study.system.has_junctions():
        weld = replace(weld_shape(study.settings, study.system), quality_class=grade)
        wanted += product([weld], FACTORS + SHALLOW)
    wanted += product(shapes[1:], FACTORS[:-1])
    if len(wanted) < LEAST_GRID:
        wanted += product(shapes[1:], FACTORS[-1:])
    cells = [
        plan.trial(
            Analysis.GMNIA,
            replace(point, imperfection=replace(shape, factor=factor)),
            "builtin",
            source.id if shape.mode else None,
        )
        for shape, factor in wanted
    ]
    return [Trial.of(campaign.settle(cell), Limits(search.check.largest_rotation)) for cell in cells]
