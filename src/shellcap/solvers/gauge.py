"""The movement of cross-sections, measured from the displacements of their nodes."""

import math

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.meshing.sheet import Sheet
from shellcap.model.loads import SurfaceLoad, Traction
from shellcap.model.surface import to_cylindrical
from shellcap.solvers.response import NOTABLE_STRETCH, STRETCH

OVERLAP = 4
"""So many stretches overlap at each height."""
UPRIGHT = 0.5
"""A wall has cross-sections if the cosine of its slope is nowhere under this."""


class Gauge:
    """Measures a path's local displacement, so that a long tube hides no kink.

    That is the movement across whichever stretch has softened most, scaled to be the path's displacement
    at the first reading. A mirrored shell has one stretch, at its middle. The movement is shortening,
    bending and twisting, each weighted by its share of the energy at that first reading.

    Only a tube that is loaded at its ends has such a gauge. Any other shell has no `rows`.
    """

    def __init__(self, sheet: Sheet) -> None:
        self._sheet, self.rows = sheet, _sections(sheet)
        self._weights: Floats | None = None

    def __call__(self, displacement: float, moved: Floats, *, large: bool) -> float:
        """Given the path's displacement, and those of the `rows`, shaped (rows, columns, 3)."""
        sheet, span = self._sheet, min(OVERLAP, len(self.rows) - 1)
        width = sheet.widths
        _, around, axial = np.moveaxis(to_cylindrical(moved, sheet.theta), -1, 0)
        x = sheet.points[sheet.grid[self.rows], 0] + large * moved[..., 0]
        lever = width * np.cos(sheet.theta)
        tilt = np.arctan2(-(axial - (axial @ width)[:, None]) @ lever, (x - (x @ width)[:, None]) @ lever)
        radius, nu = sheet.wall.r[self.rows], sheet.wall.nu[self.rows]
        sections = (
            np.column_stack([axial @ width, tilt, around @ width / radius]) * sheet.part.kept[[2, 4, 5]]
        )
        gyration = np.column_stack(
            [np.ones(len(radius)), radius / math.sqrt(2), radius / np.sqrt(2 + 2 * nu)]
        )
        across = (sections[span:] - sections[:-span]) * gyration[span:]
        if self._weights is None:
            size = np.linalg.norm(across, axis=1, keepdims=True)
            self._weights = (
                displacement * across / np.where(size > NOTABLE_STRETCH * size.max(), size**2, np.inf)
            )
        return float((across * self._weights).sum(axis=1).max())


def _sections(sheet: Sheet) -> Ints:
    model, wall = sheet.model, sheet.wall
    run = max(model.runs, key=lambda run: sum(model.segments[index].length for index in run))
    rows = np.unique(np.append(sheet.first_rows, sheet.first_rows + sheet.order))
    rows = rows[np.isin(sheet.places.segment[rows], run) & sheet.used[sheet.grid[rows]].all(axis=1)]
    pressed = any(
        load.kind is not Traction.WEIGHT and not load.constant for load in model.loads_of(SurfaceLoad)
    )
    if pressed or model.all_patches or model.arcs or np.abs(wall.tangent[rows, 1]).min() < UPRIGHT:
        return rows[:0]
    z, stretch = wall.z[rows], STRETCH * float(wall.half_wavelength[rows[0]])
    if model.mirrored:
        heights = np.array([0.0, stretch / 2])
    else:
        heights = np.linspace(z.min(), z.max(), math.ceil(OVERLAP * np.ptp(z) / stretch) + 1)
    return rows[list(dict.fromkeys(np.abs(z - heights[:, None]).argmin(axis=1).tolist()))]
