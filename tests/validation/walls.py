"""Holes and stringers: the stress at a round hole, and the buckling of shells that were built and tested."""

import math

import numpy as np
from validation.reference import Dispute, Origin, Reference

INCH, PSI, POUND, KILOGRAM = 25.4, 6.894757e-3, 4.448222, 9.80665
R, T, LENGTH = 1000, 0.5, 40_000
SERIES = Origin.UNPUBLISHED, "a series solution for an endless shallow cylinder"
CARD = Origin.SECOND_HAND, "Card and Jones (1966), by Donnell's theory with smeared stringers"
WELLER = Origin.SECOND_HAND, "Weller and Singer (1977), as recomputed by panels"
SMEARED_TOLERANCE = 0.07
"""Donnell's theory lies up to 4% over a better one, and the references leave out all bending at the ends."""
SMEARED = Dispute(
    "smeared theory is too high here; CalculiX meets a clamped one within 0.2%", (-0.105, -0.065)
)
LOADED_END = Dispute("the load on the wall buckles it between the stringers at its ends", (-0.38, -0.36))


def hole(beta, membrane, bending, top):
    """Stresses along its edge, over the far stress."""
    radius = beta * math.sqrt(8 * R * T / math.sqrt(12 * (1 - 0.3**2)))
    study = {"system": "shell", "analyses": ["LA"], "material": {"E": 2e5, "fy": 250}}
    study["segments"] = [{"name": "wall", "from": [R, 0], "to": [R, LENGTH], "t": T}]
    study["openings"] = [{"z": LENGTH / 2, "width": 2 * radius}]
    study["supports"] = [{"at": "wall.from", "hold": ["axial", "circumferential"]}]
    study["load_cases"] = {"pulled": [{"at": "wall.to", "axial": T}]}

    def row(name, value, column, factor, along, around):
        def read(cell, results):
            rows = results.stresses
            away = np.hypot(rows.z - LENGTH / 2 - along, R * np.radians(rows.theta) - around)
            return factor * rows[column].iloc[away.argmin()]

        return Reference(f"hole, beta {beta}: {name}", study, "stress ratio", value, 0.02, *SERIES, read)

    yield row("membrane at the side", membrane, "N_s", 1 / T, 0, radius)
    yield row("bending at the side", bending, "M_s", 6 / T**2, 0, radius)
    yield row("membrane at the top", top, "N_theta", 1 / T, radius, 0)


def stiffened(r, length, t, count, depth, width, side, material, *, clamped=False):
    """Under 1 N/mm. The references assume a membrane state, so a simply supported end must have one too.

    The stringers' share of the load is gathered at their roots, and a moment moves it to their centroid.
    """
    study = {"system": "shell", "analyses": ["LBA"], "lba_modes": 1, "material": material | {"fy": 400}}
    study["segments"] = [{"name": "wall", "from": [r, 0], "to": [r, length], "t": t}]
    study["stringers"] = [{"over": "wall", "count": count, "depth": depth, "t": width, "side": side}]
    study["stringers"][0]["ends"] = "held"
    if clamped:
        supports = [{"at": "wall.from", "hold": "BC1r"}, {"at": "wall.to", "ring": "clamped"}]
        loads = [{"at": "wall.to", "V": math.tau * r}]
        return study | {"supports": supports, "load_cases": {"axial": loads}}
    share = 1 / (1 + t * math.tau * r / count / (depth * width))
    moment = share * (t + depth) / 2 * (1 if side == "outside" else -1)
    gathered = f"(1 + cos({count} * theta))**3 / 2.5"
    loads = [
        {"at": f"wall.{end}", "axial": f"{sign} * (1 + {share} * ({gathered} - 1))"}
        | {"moment": f"{sign * moment} * {gathered}"}
        for end, sign in (("from", 1), ("to", -1))
    ]
    supports = [{"at": ["wall.from", "wall.to"], "hold": "BC2f"}]
    return study | {"supports": supports, "floating": True, "load_cases": {"axial": loads}}


def card(side, t, length, simply_supported, clamped, disputed=()):
    """In inches and pounds."""
    sizes = 9.55 * INCH, length * INCH, t * INCH, 60, (0.33 - t) * INCH, 0.097 * INCH
    for ends, value in (("simply supported", simply_supported), ("clamped", clamped)):
        study = stiffened(*sizes, side, {"E": 10.5e6 * PSI, "nu": 0.32}, clamped=ends == "clamped")
        name = f"Card, {side}, L {length}, {ends}"
        dispute = SMEARED if value in disputed else None
        yield Reference(name, study, "N/mm", value * POUND / INCH, SMEARED_TOLERANCE, *CARD, dispute=dispute)


def weller(name, t, r_over_t, length_over_r, count, width, depth, force, *, clamped=False, dispute=None):
    """In millimetres and kilograms."""
    r, material = r_over_t * t, {"E": 7500 * KILOGRAM}
    study = stiffened(r, length_over_r * r, t, count, depth, width, "outside", material, clamped=clamped)
    value = force * KILOGRAM / (math.tau * r)
    return Reference(name, study, "N/mm", value, SMEARED_TOLERANCE, *WELLER, dispute=dispute)


WALLS = [
    *hole(0.25, 3.095, -0.102, -1.069),
    *hole(0.5, 3.356, -0.320, -1.164),
    *hole(1, 4.156, -0.857, -1.154),
    *hole(1.5, 5.045, -1.298, -0.873),
    *hole(2, 5.883, -1.610, -0.476),
    *hole(3, 7.378, -2.006, 0.183),
    *card("outside", 0.0283, 38.0, 1145, 2036),
    *card("inside", 0.0277, 38.0, 687, 997, disputed=(687, 997)),
    *card("outside", 0.0275, 23.75, 1326, 2595),
    *card("inside", 0.0280, 23.75, 722, 1226, disputed=(722,)),
    weller("AS-34", 0.254, 472, 1.080, 84, 0.969, 1.252, 3393),
    weller("AS-27M2", 0.204, 591, 0.652, 56, 1.530, 1.293, 3436, dispute=LOADED_END),
    # Its buckles lie between the stringers, and so feel little of the ends, which pass the load into both.
    weller("AS-27M2, clamped", 0.204, 591, 0.652, 56, 1.530, 1.293, 3436, clamped=True),
]
