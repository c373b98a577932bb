"""The results of a linear analysis along the meridian, arranged as the page and the figure both show them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from shellcap.arrays import Floats, Ints
from shellcap.model.local import Opening
from shellcap.model.outline import extents, is_open
from shellcap.model.shell import Model
from shellcap.report.shapes import is_upright

PANELS: dict[str, tuple[float, dict[str, str]]] = {
    "Displacement (mm)": (1.0, {"u_r": "radial", "u_z": "axial", "u_theta": "circumferential"}),
    "Membrane force (kN/m)": (1.0, {"N_s": "meridional", "N_theta": "hoop", "N_stheta": "shear"}),
    "Bending moment (kNm/m)": (1e-3, {"M_s": "meridional", "M_theta": "hoop"}),
    "Surface stress (MPa)": (
        1.0,
        {
            "sigma_s_outer": "meridional, outside",
            "sigma_s_inner": "meridional, inside",
            "sigma_theta_outer": "hoop, outside",
            "sigma_theta_inner": "hoop, inside",
            "von_mises": "von Mises",
        },
    ),
}
"""Each label, with the factor from N and mm to its unit, and the name of each column's line."""
_ROUND_OFF = 1e-6
"""A line under this share of its panel's largest is left out."""


@dataclass(frozen=True)
class Meridian:
    """One meridian. A NaN between two segments, or in an opening, breaks each line there."""

    theta: float
    """In degrees."""
    along: Floats
    label: str
    segments: list[tuple[str, float, float]]
    """Each name, and where its segment starts and ends."""
    panels: dict[str, dict[str, Floats]]


def meridians(model: Model, profile: Mapping[str, Sequence], factor: float = 1.0) -> list[Meridian]:
    """The meridians of `Response.profile` at a load `factor`, with the most compressed one first."""
    table = pd.DataFrame(profile)
    by_height = len(model.runs) == 1 and is_upright(model, model.runs[0])
    height = "Height above midspan (mm)" if model.mirrored else "Height (mm)"
    found = []
    for theta, rows in sorted(table.groupby("theta"), key=lambda group: group[1]["N_s"].min()):
        s, names = rows["s"].to_numpy(), rows["segment"].to_numpy()
        starts = np.flatnonzero((np.diff(s) < 0) | (names[1:] != names[:-1])) + 1
        before = np.zeros(len(s))
        before[starts] = s[starts - 1] - s[starts]
        points = rows[["r", "z"]].to_numpy(float)
        gaps = _gaps(model, points, float(theta))
        across = np.intersect1d(starts, gaps)
        before[across] += np.linalg.norm(points[across] - points[across - 1], axis=1)
        breaks = np.union1d(starts, gaps)
        along = rows["z"].to_numpy(float) if by_height else s + before.cumsum()
        pieces = zip(names[np.append(0, starts)], np.split(along, starts), strict=True)
        segments = [(str(name), float(piece[0]), float(piece[-1])) for name, piece in pieces]
        panels = {}
        for label, (unit, lines) in PANELS.items():
            sizes = rows.reindex(columns=list(lines)).abs().max()
            shown = sizes.index[sizes > _ROUND_OFF * sizes.max()]
            panels[label] = {
                lines[n]: np.insert(factor * unit * rows[n].to_numpy(), breaks, np.nan) for n in shown
            }
        label = height if by_height else "Distance along the segments (mm)"
        found.append(Meridian(float(theta), np.insert(along, breaks, np.nan), label, segments, panels))
    return found


def _gaps(model: Model, points: Floats, degrees: float) -> Ints:
    """The rows of a meridian, given by their r and z, that come first after an opening."""
    found = []
    for extent in (each for each in extents(model) if isinstance(each.feature, Opening)):
        if is_open(
            model, centre := extent.run.places(np.array([extent.centre])), np.radians([degrees])
        ).any():
            away = np.linalg.norm(points - model.wall(centre).point, axis=1)
            found.append(
                1 + (away[1:] + away[:-1] - np.linalg.norm(np.diff(points, axis=0), axis=1)).argmin()
            )
    return np.array(found, int)
