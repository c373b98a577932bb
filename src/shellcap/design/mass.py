"""The mass of a shell, with its rings, its stringers and the frames of its openings."""

import math

import numpy as np
from scipy.special import ellipe

from shellcap.model.local import Opening, Plate, Stringers
from shellcap.model.outline import extents
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.study.study import Study
from shellcap.systems.shell.recipe import Shell
from shellcap.systems.system import Geometry
from shellcap.systems.terms import Scope

STEEL = 7.85e-9
"""The density, in tonnes per cubic mm, of a study that gives none."""
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(32)
_SLICES = 256
"""An opening that crosses strakes is weighed in so many."""


def mass_of(study: Study, geometry: Geometry, model: Model) -> float:
    """In tonnes. Each plate counts as its mid-surface times its thickness, and a rigid ring as nothing."""
    usual, system = study.settings.material.density or STEEL, study.system
    of_segments, of_stringers = [usual] * len(model.segments), [usual] * len(model.stringers)
    if isinstance(system, Shell):
        of_segments = [part.stuff.density or usual for part in system.loading(geometry, usual).frame.parts]
        own = (keys.material.density or usual for keys in system.stringers)
        of_stringers = [Scope(geometry).number(term, ("stringers",)) for term in own]
    mass = sum(density * _segment(model, index) for index, density in enumerate(of_segments))
    for stringers, density in zip(model.stringers, of_stringers, strict=True):
        mass += density * _stringers(model, stringers)
    for opening, extent in zip(model.openings, extents(model), strict=False):
        share = (np.arange(_SLICES) + 0.5) / _SLICES - 0.5
        places = extent.run.places(extent.centre + opening.height * share)
        per_area = model.wall(places).thickness * np.array(of_segments)[places.segment]
        hole = opening.height * float(np.mean(per_area * _widths(opening, opening.height * share)))
        frame = of_segments[opening.segment] * _area(opening.frame) * _edge(opening) if opening.frame else 0.0
        mass += opening.count * (frame - hole)
    return mass


def _segment(model: Model, index: int) -> float:
    half = model.lengths[index] / 2
    wall = model.wall(Places.on(index, half * (1 + _POINTS)))
    return float(2 * math.pi * half * _WEIGHTS @ (wall.r * wall.thickness))


def _stringers(model: Model, stringers: Stringers) -> float:
    return stringers.count * _area(stringers.plate) * float(model.lengths[list(stringers.over)].sum())


def _area(plate: Plate) -> float:
    return plate.depth * plate.t + (math.prod(plate.flange) if plate.flange else 0.0)


def _widths(opening: Opening, above: np.ndarray) -> np.ndarray:
    """Those of an opening, at some distances above its centre."""
    if opening.corner is None:
        return np.asarray(opening.width * np.sqrt(1 - (2 * above / opening.height) ** 2))
    into_corner = np.maximum(np.abs(above) - (opening.height / 2 - opening.corner), 0.0)
    return np.asarray(opening.width - 2 * (opening.corner - np.sqrt(opening.corner**2 - into_corner**2)))


def _edge(opening: Opening) -> float:
    if opening.corner is not None:
        return 2 * (opening.width + opening.height) - (8 - 2 * math.pi) * opening.corner
    short, long = sorted((opening.width, opening.height))
    return float(2 * long * ellipe(1 - (short / long) ** 2))
