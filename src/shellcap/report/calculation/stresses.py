"""The part of a calculation that gives each strake's linear stresses, beside the hand rule of Annex D."""

import numpy as np
import pandas as pd

from shellcap.design.hand_rule import Linear, strake_checks
from shellcap.design.sites import AT_A_CORNER
from shellcap.model.segment import End
from shellcap.report.calculation.check import Check
from shellcap.report.calculation.structure import pieces_by_name
from shellcap.report.calculation.wording import NOTHING, Table, number, stress, utilisation
from shellcap.rules.strake_check import WITHOUT_CLASS


def stress_table(check: Check, analyses: list[Linear]) -> Table:
    """The extreme stresses of each strake, under the load case that gives it the highest von Mises stress."""
    rows, ratios, tables = [], [], [(linear.case, pd.DataFrame(linear.profile)) for linear in analyses]
    for name, pieces in pieces_by_name(check.model).items():
        parts = [(case, table[table["segment"] == name]) for case, table in tables]
        if all(part.empty for _, part in parts):
            continue  # It lies within a local support.
        case, part = max(parts, key=lambda pair: pair[1]["von_mises"].max())
        membrane = part[["N_s", "N_theta", "N_stheta"]].div(part["t"], axis=0)
        extremes = [
            " to ".join(dict.fromkeys(_signed(v) for v in membrane[n].agg(["min", "max"])))
            for n in ("N_s", "N_theta")
        ]
        highest = float(part["von_mises"].max())
        ratios.append(highest / check.model.segments[pieces[0]].material.first_yield)
        values = stress(membrane["N_stheta"].abs().max()), stress(highest), utilisation(ratios[-1])
        rows.append([name, case * (len(analyses) > 1), *extremes, *values])
    headings = ["#Meridional (MPa)", "#Hoop (MPa)", "#Shear (MPa)", "#Surface von Mises (MPa)", "#Over f_y"]
    caption = (
        "At the design load of the worst case, tension positive. The first three are membrane stresses. The "
        "surface stress includes local bending at edges and joints, so a ratio over 1 is first yield, "
        "not collapse."
    )
    if check.model.local_features:
        caption += " Only some meridians of the wall are read, and no stringer or frame."
    readings = [each.outcome.response.readings for each in analyses if each.outcome.response]
    if in_plates := max((float(each.get("plate_stress", 0.0)) for each in readings), default=0.0):
        caption += f" The highest in those is {stress(check.verdict.design_load * in_plates)} MPa."
    if check.model.arcs or check.model.all_patches or check.model.stringers:
        caption += (
            f" Within {AT_A_CORNER:g} thicknesses of a local support or the end of a stringer, an elastic "
            "stress depends on the mesh, and is left out."
        )
    return Table([check.part.capitalize(), "Load case", *headings], rows, caption, _highest(ratios))


def _signed(value: float) -> str:
    return stress(round(value, 1) + 0.0)


def _highest(values: list[float]) -> list[int]:
    return [int(np.argmax(values))] * (len(values) > 1)


def hand_table(check: Check, analyses: list[Linear]) -> tuple[Table, float] | None:
    """Annex D for each strake that it covers, and the highest utilisation; None if it covers none."""
    (depth, grade), rows, found = check.search.amplitude, [], []
    grade, covered = grade or WITHOUT_CLASS, set()
    results = [
        (index, each, linear.case)
        for linear in analyses
        for index, each in strake_checks(check.search, linear)
    ]
    for name, pieces in pieces_by_name(check.model).items():
        # A stiffener parts a strake, whose pieces then lie in different bays.
        for index in sorted(pieces, key=lambda index: -check.model.point(End(index, False))[1]):
            if not (checks := [(each, case) for number_, each, case in results if number_ == index]):
                continue
            covered.add(name)
            heights = sorted(check.model.point(End(index, last))[1] for last in (False, True))
            label = f"{name}, z = {number(heights[0])} to {number(heights[1])}" if len(pieces) > 1 else name
            worst, case = max(checks, key=lambda pair: pair[0].utilisation)
            pairs = zip(worst.stresses, worst.resistances, strict=True)
            ratios = [
                f"{stress(acting)} / {stress(design)}" if round(acting, 1) else NOTHING
                for acting, design in pairs
            ]
            rows.append(
                [
                    label,
                    case * (len(analyses) > 1),
                    worst.ends,
                    number(worst.length),
                    *ratios,
                    utilisation(worst.utilisation),
                ]
            )
            found.append(worst.utilisation)
    if not any(found):
        return None
    amplitude = f", and δ/t = {number(depth)} for meridional stress" if depth is not None else ""
    caption = (
        f"Compression or shear over its design resistance, at the worst point, for quality class {grade}"
        f"{amplitude}. Each {check.part} is a cylinder of its own thickness and of length L, the wall "
        "between the places that hold it round; a junction or a stiffener is assumed to do so. Hoop stress "
        "is that of the pressure alone. Against it, a stepped wall has the transformed length "
        "Σ h_i (t / t_i)^2.5 in place of L."
    )
    if len(covered) < len(pieces_by_name(check.model)):
        caption += (
            " The rule does not cover curved or flat segments, closed cones, or a wall with a free edge."
        )
    headings = ["Ends", "#L (mm)", "#Meridional (MPa)", "#Hoop (MPa)", "#Shear (MPa)", "#Utilisation"]
    return Table([check.part.capitalize(), "Load case", *headings], rows, caption, _highest(found)), max(
        found
    )
