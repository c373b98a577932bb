"""The doubt about a shell that its liquid could tip over, whichever solver has solved it.

A liquid's pressure is fixed to the wall, so its weight turns with a vessel that tilts. A real liquid stays
level: a tilt phi adds the pressure phi gamma r cos(theta), which tilts the vessel further. An LA under that
pressure gives the share of the tilt that it adds. At a share of 1 the shell tips over, or buckles as a
column. The estimate is exact for a rigid vessel on springs, and up to 31% too high for a cantilever.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from shellcap.extraction.resistance import resistance_of
from shellcap.model.analysis import Analysis
from shellcap.model.loads import HYDROSTATIC, Formula, SurfaceLoad, intensity_at
from shellcap.model.problem import Problem
from shellcap.model.shell import Model
from shellcap.solvers.response import Cause, Doubt, Response
from shellcap.solving.aside import solved_aside

MOST_ON_A_PATH = 0.1
"""The share up to which EN 1993-1-1 lets a frame's sway be left out, from memory."""
MOST_IN_AN_LBA = 0.7
"""An eigenvalue is wrong only if the shell tips over first. The rest is a margin for the estimate."""


def with_tipping(problem: Problem, response: Response) -> Response:
    """A response with that doubt, if the liquid adds a notable share to a tilt at its resistance."""
    analysis, model = problem.analysis, problem.model
    if not ((analysis is Analysis.LBA or analysis.large_displacements) and _liquids(model)):
        return response
    if not (resistance := resistance_of(analysis, response).value):
        return response
    share = _share(model, constant=True) + resistance * _share(model, constant=False)
    if share <= (MOST_IN_AN_LBA if analysis is Analysis.LBA else MOST_ON_A_PATH):
        return response
    evidence = (
        f"its liquid then weighs about {share:.2g} times what would tip it over, "
        "and no solver lets a liquid stay level as the shell tilts"
    )
    return replace(response, doubts=(*response.doubts, Doubt(Cause.TIPPING, evidence)))


def _liquids(model: Model) -> list[tuple[SurfaceLoad, float, float]]:
    """Each with its unit weight, times any factor, and its level."""
    found = []
    for load in model.loads_of(SurfaceLoad):
        if isinstance(formula := load.intensity, Formula) and HYDROSTATIC in formula.text:
            level = dict(formula.parameters)["level"]
            gamma = intensity_at(formula, np.array([[model.bounds[0], level - 1]]), np.zeros(1)).item()
            found.append((load, gamma, level))
    return found


def _share(model: Model, *, constant: bool) -> float:
    """That of the held liquids, or of the others at a load of one."""
    liquids = [each for each in _liquids(model) if each[0].constant == constant]
    loads = tuple(
        SurfaceLoad(load.kind, _under_a_tilt(gamma, level), load.over) for load, gamma, level in liquids
    )
    perfect = replace(model.elastic().perfect(), loads=loads)
    return _tilt(perfect, max(level for *_, level in liquids)) if liquids else 0.0


def _under_a_tilt(gamma: float, level: float) -> Formula:
    values = ("gamma", gamma), ("level", level)
    return Formula("gamma * r * cos(theta) if z < level else 0", values, (level,))


@lru_cache(maxsize=32)
def _tilt(model: Model, level: float) -> float:
    """That of the highest wetted circle, of those that are at least half as wide as the widest."""
    profile = solved_aside(model, Analysis.LA).profile
    r, z, axial, degrees = (np.array(profile[name]) for name in ("r", "z", "u_z", "theta"))
    names = {model.segments[index].name for load in model.loads_of(SurfaceLoad) for index in load.over}
    wetted = np.isin(profile["segment"], list(names)) & (z <= level) & (degrees == 0)
    rows = np.flatnonzero(wetted & (r >= r[wetted].max(initial=0.0) / 2))
    if not len(rows):
        return 0.0
    top = rows[z[rows].argmax()]
    return max(float(-axial[top] / r[top]), 0.0)
