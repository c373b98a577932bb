"""Has a mesh received each bed of springs?

An element smears a narrow or a steep bed over its length. It would then resist a rotation that the real one
allows, so this test is stricter than [that of a load](received.py).
"""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial import legendre

from shellcap.model.bedding import bed_grids, kept_by_elements, stiffness_on
from shellcap.model.koiter import shortest_half_wave
from shellcap.model.load_grid import gauss_rule
from shellcap.model.loads import Formula
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.model.springs import Bed
from shellcap.solvers.builtin.accuracy.buckles import HINGE
from shellcap.solvers.builtin.accuracy.protocol import Demand, Mesh
from shellcap.solvers.builtin.accuracy.received import LOST, POINTS
from shellcap.solvers.response import Cause

_TO_TERMS = np.linalg.inv(legendre.legvander(legendre.leggauss(POINTS)[0], POINTS - 1))


def lost_beds(model: Model, mesh: Mesh) -> list[Demand]:
    """What a mesh lacks in order to have each bed where it is."""
    varying = (bed for bed in model.beds if isinstance(bed.stiffness, Formula))
    return [demand for bed in varying for demand in _misplaced(model, bed, mesh)]


def _misplaced(model: Model, bed: Bed, mesh: Mesh) -> Iterator[Demand]:
    """An element may misplace the share `LOST` of its own springs.

    It may also misplace any that are slight both beside the whole bed and beside the wall, whose stiffness
    over a half-wave h is about D (pi / h)^4 h. One that is no longer than a hinge is as good as a line.
    """
    grids = bed_grids(model, bed)
    whole = sum(float(np.diff(grid.s) @ np.abs(grid.values[:, 0])) for grid in grids.values())
    for index, grid in grids.items():
        ends = mesh.divisions[index]
        s, lengths = gauss_rule(np.union1d(ends, grid.s), POINTS)
        wall, element, sizes = model.wall(Places.on(index, s)), np.searchsorted(ends[1:-1], s), np.diff(ends)
        terms = kept_by_elements(bed, grid, ends, POINTS) @ _TO_TERMS.T
        basis = legendre.legvander(2 * (s - ends[element]) / sizes[element] - 1, POINTS - 1)
        stiffness = stiffness_on(bed, wall.point)
        error = np.abs(stiffness - (basis * terms[element]).sum(axis=1))
        lost, own = (np.bincount(element, values * lengths) for values in (error, stiffness))
        half_wave = np.minimum(shortest_half_wave(wall), model.size)
        of_wall = float((wall.E * wall.thickness**3 / 12 * np.pi**4 / half_wave**3).min())
        line = HINGE * min(grid.segment.thickness)
        wanting = (lost > LOST * np.maximum(own, LOST * min(whole, of_wall))) & (sizes > line)
        for number in np.flatnonzero(wanting):
            at, size = float(s[np.where(element == number, error, -1.0).argmax()]), float(sizes[number])
            yield Demand(Cause.LOAD, index, at - size / 8, at + size / 8, max(size / 4, line / 2))
