"""A quick linear look at a shell with local features, on the built-in solver's coarsest elements."""

import math
import os
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from shellcap.meshing.rule import Spot, half_waves
from shellcap.model.analysis import Analysis
from shellcap.model.problem import Numerics, Problem
from shellcap.model.shell import Model
from shellcap.solvers.builtin.elements.scheme import Elements
from shellcap.solvers.builtin.series.survey import Survey
from shellcap.solvers.job import Job
from shellcap.solvers.local.grid import on_local_supports
from shellcap.solvers.response import Response

AT_A_CORNER = 2.0
"""Yielding has begun to spread at about this multiple of the load that yields the corner of a support."""
REACH = 3.0
"""Buckles spread so many half-waves from the crest of the lowest mode."""


@lru_cache(maxsize=8)
def _response(model: Model, analysis: Analysis) -> Response:
    elements = Elements(Job(Problem(model, analysis, Numerics()), Path(os.devnull)))
    return elements.solve(elements.mesh(0, ()), None).response


class LocalSurvey:
    """Its properties are those of `Estimate`. They size meshes and steps, and decide no result."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._perfect = model.elastic().perfect()
        self._plain = None if on_local_supports(model) else Survey(replace(model, openings=(), stringers=()))

    @property
    def compliance(self) -> float:
        """The path's displacement under a load of one."""
        return float(_response(self._perfect, Analysis.LA).path.displacement[0])

    @property
    def first_yield(self) -> float:
        """The factor at which the scaled loads alone would yield more than the corner of a support."""
        scaled = replace(self._perfect, loads=tuple(each for each in self._model.loads if not each.constant))
        stress = float(_response(scaled, Analysis.LA).path.stress[0])
        return (1.0 if self._plain else AT_A_CORNER) * self._model.first_yield / max(stress, 1e-300)

    @property
    def buckling(self) -> float:
        """The lowest buckling load of the perfect shell. Infinite if it has none."""
        return min(_response(self._perfect, Analysis.LBA).eigenvalues, default=math.inf)

    @property
    def concentration(self) -> float:
        """That of the same shell without its features."""
        return self._plain.concentration if self._plain else 0.0

    @property
    def spots(self) -> tuple[Spot, ...]:
        """The crest of the lowest mode, and where the shell would buckle without its features."""
        found = list(self._plain.spots if self._plain else ())
        for mode in _response(self._perfect, Analysis.LBA).modes[:1]:
            crest = mode.places[[mode.crest]]
            r, z = self._model.wall(crest).point[0].tolist()
            found.append(Spot((r, z), REACH * float(half_waves(self._model, crest)[0])))
        return tuple(found)
