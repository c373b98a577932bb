"""The columns of a linear analysis along some meridians."""

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.solvers.builtin.wall.forms import BENDING, MEMBRANE, PRINCIPAL, SHEAR
from shellcap.solvers.builtin.wall.material import von_mises

ROWS_PER_ELEMENT = 8
"""So that a peak of stress between two rows is missed by under 1%."""
ROWS = np.linspace(-1.0, 1.0, ROWS_PER_ELEMENT + 1)


def profile_places(divisions: tuple[Floats, ...]) -> Places:
    """The rows of each element, both its ends included."""
    return Places.along([(s[:-1, None] + np.diff(s)[:, None] * (ROWS + 1) / 2).ravel() for s in divisions])


def cartesian(principal: Floats) -> Floats:
    """Stresses from their sum, difference and shear."""
    return np.einsum("ij,i...->j...", PRINCIPAL, principal)


def profile_of(
    model: Model, places: Places, degrees: Floats, moved: Floats, resultants: Floats
) -> tuple[dict[str, list], Ints]:
    """The columns, and the places that they keep. The fields are shaped (components, places, angles)."""
    wall = model.wall(places)
    t = wall.thickness[:, None]
    direct, bending = resultants[MEMBRANE] / t, 6 * resultants[BENDING] / t**2
    forces, moments = (cartesian(resultants[part]) for part in (MEMBRANE, BENDING))
    columns = {
        "s": places.s[:, None],
        "r": wall.r[:, None],
        "z": wall.z[:, None],
        "theta": degrees,
        "t": t,
    }
    columns |= dict(zip(("u_r", "u_theta", "u_z"), moved, strict=True))
    columns["u_normal"] = moved[0] * wall.normal[:, :1] + moved[2] * wall.normal[:, 1:]
    names = ("s", "theta", "stheta")
    columns |= {f"N_{name}": force for name, force in zip(names, forces, strict=True)}
    columns |= {f"M_{name}": moment for name, moment in zip(names, moments, strict=True)}
    columns["Q_s"] = resultants[SHEAR.start]
    faces = {"outer": direct + bending, "inner": direct - bending}
    for face, surface in faces.items():
        columns |= {
            f"sigma_{name}_{face}": stress for name, stress in zip(names, cartesian(surface), strict=True)
        }
    columns["von_mises"] = np.maximum(*map(von_mises, faces.values()))
    # Two elements share the row between them, and it takes their mean.
    shared = np.flatnonzero((np.diff(places.s) < 1e-9 * wall.thickness[1:]) & (np.diff(places.segment) == 0))
    kept = np.setdiff1d(np.arange(len(places)), shared + 1)
    profile: dict[str, list] = {
        "segment": [model.segments[index].name for index in places.segment[kept]] * len(degrees)
    }
    for name, column in columns.items():
        values = np.broadcast_to(column, (len(places), len(degrees))).copy()
        values[shared] = (values[shared] + values[shared + 1]) / 2
        profile[name] = values[kept].T.ravel().tolist()
    return profile, kept
