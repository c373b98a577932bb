"""Surface loads on the collars and the plates of a block mesh, and the pressure on its openings."""

import itertools

import numpy as np

from shellcap.arrays import Floats
from shellcap.meshing.sheet import GAUSS, shape_functions
from shellcap.model.load_grid import gauss_rule
from shellcap.model.loads import Formula, SurfaceLoad, Traction, intensity_on
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.model.statics import traction
from shellcap.model.surface import to_cartesian
from shellcap.solvers.local.sheet import BlockSheet

_SAMPLES, _WEIGHTS = gauss_rule(np.linspace(-1.0, 1.0, 6), 2)
"""Where a load that varies is sampled, in each direction of a facet or of a fan."""


def _intensity(model: Model, load: SurfaceLoad, places: Places, theta: Floats) -> Floats:
    found, loaded = np.zeros(len(theta)), np.isin(places.segment, load.over)
    if loaded.any():
        found[loaded] = intensity_on(load.intensity, model.wall(places).point[loaded], theta[loaded])
    return found


def off_grid(sheet: BlockSheet, load: SurfaceLoad) -> Floats:
    """A pressure, or the force on a square mm, at the four Gauss points of each facet that fills no cell.

    It is the bilinear load with the same resultant and moments, since the load itself may jump. Only its
    weight acts on a plate.
    """
    added, pressure = slice(len(sheet.cells), None), load.kind is Traction.PRESSURE
    found = np.zeros((len(sheet.facets[added]), 4, 1 if pressure else 3))
    varies = isinstance(load.intensity, Formula) or len(set(load.over)) < len(sheet.model.segments)
    samples = zip(_SAMPLES, _WEIGHTS, strict=True) if varies else zip(GAUSS, (1.0, 1.0), strict=True)
    for (x, across), (y, along) in itertools.product(samples, repeat=2) if len(found) else ():
        places, theta = sheet.within_added(np.array([x, y]))
        values = _intensity(sheet.model, load, places, theta)[:, None]
        if not pressure:
            wall = sheet.model.wall(places)._replace(thickness=sheet.thickness[added])
            values = values * to_cartesian(np.insert(traction(load.kind, wall), 1, 0.0, axis=1), theta)
        shares = np.outer(along * (1 + y / GAUSS), across * (1 + x / GAUSS)).ravel() / 4
        found += shares[:, None] * values[:, None]
    return found * (sheet.on_wall[added] | (load.kind is Traction.WEIGHT))[:, None, None]


def on_covers(sheet: BlockSheet, load: SurfaceLoad) -> Floats:
    """The forces of a pressure on the openings, passed along the rays from each centre to its edge."""
    found, reach = np.zeros_like(sheet.points), (1 + _SAMPLES) / 2
    line = np.linspace(-1, 1, sheet.order + 1).astype(int)[:, None]
    values, slopes = shape_functions(line, _SAMPLES[:, None])
    for run, centre, edge in sheet.covers:
        corners = np.stack([sheet.distances[edge], sheet.angles[edge]], axis=-1)
        rays, turning = values @ corners - centre, slopes[:, 0] @ corners
        fans = np.abs(rays[..., 0] * turning[..., 1] - rays[..., 1] * turning[..., 0]) * _WEIGHTS
        u, theta = (centre + reach[:, None] * rays[:, :, None]).reshape(-1, 2).T
        places = sheet.lines.runs[run].places(u)
        wall, sizes = sheet.model.wall(places), (fans[..., None] * reach * _WEIGHTS / 2).ravel()
        sizes = sizes * wall.r * _intensity(sheet.model, load, places, theta)
        forces = sizes[:, None] * to_cartesian(np.insert(wall.normal, 1, 0.0, axis=1), theta)
        np.add.at(found, edge, values.T @ forces.reshape(*fans.shape, -1, 3).sum(axis=2))
    return found
