"""The tables of a design check: how the welds were calibrated, and the verdicts."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from shellcap.design.trials import Trial
from shellcap.design.verdict import Verdict
from shellcap.model.curves import crossings
from shellcap.model.imperfection import WeldDepression
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.report.calculation import wording
from shellcap.report.shapes import segments_near
from shellcap.report.tables.study import apart, buckle_columns
from shellcap.study.plan import Plan
from shellcap.systems.imperfections import measured_welds


def weld_table(plan: Plan) -> pd.DataFrame:
    """A row for each weld that a gauge calibrates, in each structure and quality class."""
    rows = {}
    for name, cell in plan.cells.items():
        point, model = plan.points[name], cell.problem.model
        shape = point.imperfection
        if shape and shape.gauges and shape.factor == 1 and not shape.welds:
            structure = {
                key: value for key, value in point.geometry.given_columns if not isinstance(value, str)
            }
            for weld, found, gap in measured_welds(model, shape)[::-1]:
                if found:
                    row = apart(structure, {"quality_class": shape.quality_class, "z": weld.z})
                    row |= {"junction": _junction(model, weld), "gauge": str(found.gauge)}
                    row |= {"gauge_length": found.length, "delta_0": gap, "delta_m": weld.amplitude}
                    rows[tuple(row.values())] = row | {"c_delta": weld.amplitude / gap if gap else np.nan}
    return pd.DataFrame(rows.values())


def _junction(model: Model, weld: WeldDepression) -> str:
    """The strakes or segments that a weld joins, from above. It is empty on a plain cylinder."""
    if len(model.segments) == 1:
        return ""
    thickest = float(model.wall(model.sampled(3)).thickness.max())
    met = [
        (index, s)
        for index in segments_near(model, weld.point, 2 * thickest)
        for s in crossings(model.segments[index].curve, weld.z)
    ]
    places = Places(np.array([index for index, _ in met], int), np.array([s for _, s in met]))
    wall = model.wall(places)
    near = places.segment[np.abs(wall.r - weld.point[0]) <= 2 * wall.thickness.max(initial=0.0)]
    return " / ".join(dict.fromkeys(model.segments[index].name for index in near[::-1]))


def verdict_table(verdicts: Sequence[Verdict]) -> pd.DataFrame:
    """A row for each verdict, with the governing case and where it buckles."""
    table = pd.DataFrame(
        apart(
            dict(verdict.parameters),
            {
                "verdict": str(verdict.finding),
                "R_k": verdict.characteristic,
                "R_d": verdict.design,
                "design_load": verdict.design_load,
                **(_governing(verdict.governing) if verdict.governing else {"case": ""}),
                "trials": len(verdict.search.trials),
                "edition": verdict.search.check.edition,
                "notes": "\n".join([*map(str, verdict.doubts), *verdict.notes]),
            },
        )
        for verdict in verdicts
    )
    return table if table.empty else table.astype({"R_k": float, "R_d": float})


def _governing(trial: Trial) -> dict[str, Any]:
    outcome = trial.outcome
    case = ", ".join(filter(None, [wording.imperfection(outcome), wording.load_case(outcome)]))
    found = {"cell": outcome.cell.id, "case": case, "criterion": trial.criterion}
    if buckle := buckle_columns(outcome):
        buckle["place"] = wording.height(outcome.cell.problem.model, buckle["buckle_height"])
    return found | {"R_GMNIA": trial.value, "peak": outcome.resistance.peak} | buckle


def trial_table(verdicts: Sequence[Verdict]) -> pd.DataFrame:
    """A row for each trial of each check, with the resistance that it has under the limits of deformation."""
    table = pd.DataFrame(
        {"cell": name, "analysis": str(trial.outcome.cell.problem.analysis)}
        | apart(
            dict(verdict.parameters) | trial.outcome.cell.parameters,
            {
                "imperfection": wording.shape(trial.outcome),
                "amplitude": trial.amplitude,
                "criterion": trial.criterion,
                "resistance": trial.value,
                "peak": trial.outcome.resistance.peak,
                "governs": trial is verdict.governing,
                "may_govern": name in verdict.search.in_doubt,
            },
        )
        for verdict in verdicts
        for name, trial in verdict.search.trials.items()
    )
    return table if table.empty else table.astype({"amplitude": float, "resistance": float, "peak": float})
