"""The tables of a study: its cells, the points of its curves, and their fitted parameters."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from shellcap.design.relevance import ARBITRARY_MODE, has_arbitrary_mode
from shellcap.extraction.cluster import cluster_size
from shellcap.model.analysis import Analysis
from shellcap.model.problem import CLUSTER
from shellcap.report.tables.followed import follow_columns, follow_remarks
from shellcap.rrd.curves import Curve
from shellcap.rrd.fit import CurveFit
from shellcap.store.outcome import Outcome
from shellcap.store.record import Trial
from shellcap.study.plan import Plan
from shellcap.systems.table_columns import PREFIX

FITTED = ("alpha", "alpha_G", "alpha_I", "beta", "lambda_0", "lambda_p", "chi_h", "eta_0", "eta_p")
SIGNS = {"at_most": "≤", "at_least": "≥", "estimated": "≈"}
"""What stands before a value that is only a bound or an estimate."""
_NUMBERS = (
    "resistance",
    "uncertainty",
    "discretisation_error",
    "numerics",
    "peak",
    "R_cr",
    "R_pl",
    "elements",
    "nodes",
    "seconds",
    "solver_seconds",
)


def apart(parameters: Mapping[str, Any], columns: Mapping[str, Any]) -> dict[str, Any]:
    """A row's parameters and then its own columns. A parameter that has a column's name gets a prefix.

    >>> apart({"R": 900, "t": 8}, {"t": 5})
    {'R': 900, 'grid_t': 8, 't': 5}
    """
    return {PREFIX + name if name in columns else name: v for name, v in parameters.items()} | dict(columns)


def cell_table(plan: Plan, outcomes: Iterable[Outcome]) -> pd.DataFrame:
    """A row for each cell. R_cr and R_pl are the closed forms, where the system has them."""
    heads, parameters, tails = [], [], []
    mass = plan.study.system.mass(plan.study.settings.material.density or 0.0)
    by_id = {outcome.cell.id: outcome for outcome in outcomes}
    for outcome in by_id.values():
        cell, resistance, record = outcome.cell, outcome.resistance, outcome.record
        heads.append(
            {
                "cell": cell.id,
                "analysis": str(cell.problem.analysis),
                "solver": cell.solver,
                "status": str(outcome.status),
                "criterion": str(resistance.criterion),
                "resistance": resistance.value,
            }
        )
        parameters.append(cell.parameters)
        critical, plastic = plan.closed_forms(plan.points[cell.id])
        response = record.response if record else None
        tails.append(
            {
                "uncertainty": resistance.uncertainty,
                "discretisation_error": response and response.discretisation_error,
                "outdated": outcome.outdated,
                "doubtful": bool(outcome.doubt),
                "peak": resistance.peak,
                "R_cr": critical,
                "R_pl": plastic,
                "elements": response and response.elements,
                "nodes": response and response.nodes,
                "solver_version": response.version if response else "",
                "numerics": record.origin.numerics if response and record and record.origin else None,
                "shellcap_version": record.release if record else "",
                "seconds": record and record.seconds,
                "solver_seconds": response and response.solver_seconds,
                "override": cell.override,
                "note": "; ".join(filter(None, _remarks(plan, outcome, by_id))),
            }
            | ({"of_search": cell.id in plan.trials} if plan.trials else {})
            | buckle_columns(outcome)
            | follow_columns(outcome)
            | ({"cluster": cluster_size(response)} if response and response.eigenvalues else {})
            | (response.readings if response else {})
            | ({"mass": mass} if mass and cell.problem.analysis is Analysis.LA else {})
        )
    table = pd.concat([pd.DataFrame(rows) for rows in (heads, parameters, tails)], axis=1)
    return table.astype(dict.fromkeys(_NUMBERS, float))


def _remarks(plan: Plan, outcome: Outcome, outcomes: Mapping[str, Outcome]) -> Iterator[str]:
    yield outcome.resistance.note
    if outcome.doubt:
        yield f"may be too high: {outcome.doubt}"
    if (size := cluster_size(outcome.response)) > 1:
        yield f"eigenvalues cluster: at least {size} modes lie within {CLUSTER:.0%} of the lowest"
    searched = outcome.cell.id in plan.trials or plan.study.settings.design_check
    if not searched and has_arbitrary_mode(outcome, outcomes):
        yield f"its mode is {ARBITRARY_MODE}"
    yield from follow_remarks(outcome)
    if outcome.outdated:
        yield "outdated: other numerics solved it"
    if outcome.resistance.value is not None and outcome.cell.solver != "builtin":
        yield "this solver gives no estimate of its discretisation error, but `shellcap converge` does"
        problem = outcome.cell.problem
        if problem.analysis.large_displacements and problem.model.holds_loads:
            yield "on this solver the held loads can hide a kink or a plateau; compare with the built-in one"


def buckle_columns(outcome: Outcome, index: int = 0) -> dict[str, Any]:
    """Where one of a cell's modes is deepest, by height and by strake or segment, and its wave number."""
    model, response = outcome.cell.problem.model, outcome.response
    if not (response and response.buckles):
        return {}
    height, waves = response.buckles[index]
    columns = {"buckle_height": height, "waves": waves}
    if [segment.name for segment in model.segments] == ["wall"]:
        return columns
    known = response.buckle_segments
    segment = known[index] if known else model.at_height(height).segment[-1]
    return columns | {"strake": model.segments[segment].name}


def mode_table(outcomes: Iterable[Outcome]) -> pd.DataFrame:
    """A row for each mode of each LBA."""
    return pd.DataFrame(
        {"cell": outcome.cell.id, **outcome.cell.parameters, "mode": index + 1, "eigenvalue": eigenvalue}
        | buckle_columns(outcome, index)
        for outcome in outcomes
        if outcome.response
        for index, eigenvalue in enumerate(outcome.response.eigenvalues[: len(outcome.response.buckles)])
    )


def search_table(outcomes: Iterable[Outcome]) -> pd.DataFrame:
    """A row for each mode and sign that `modes: worst` has tried."""
    table = pd.DataFrame(
        {"cell": outcome.cell.id, "analysis": str(outcome.cell.problem.analysis), **outcome.cell.parameters}
        | vars(trial)
        | {"governs": _governs(trial, used)}
        for outcome in outcomes
        if outcome.record and outcome.response and (used := outcome.response.readings)
        for trial in outcome.record.trials
    )
    return table if table.empty else table.astype({"resistance": float, "discretisation_error": float})


def _governs(trial: Trial, used: Mapping[str, float | str]) -> bool:
    if trial.trial:
        return trial.trial == used.get("same_as")
    return (trial.mode, trial.sign) == (used.get("mode_used"), used.get("sign_used"))


def stress_table(outcomes: Iterable[Outcome]) -> pd.DataFrame:
    """A row for each place along the meridian of each LA."""
    parts = [
        pd.DataFrame({"cell": outcome.cell.id, **apart(outcome.cell.parameters, outcome.response.profile)})
        for outcome in outcomes
        if outcome.response and outcome.response.profile
    ]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def path_table(outcomes: Iterable[Outcome]) -> pd.DataFrame:
    """A row for each point of each path that has `follow` or `monitors`."""
    parts = [
        pd.DataFrame(
            {"cell": outcome.cell.id, "analysis": str(outcome.cell.problem.analysis)}
            | apart(outcome.cell.parameters, {"point": range(1, len(course.path) + 1)} | response.path_fields)
        )
        for outcome in outcomes
        if (response := outcome.response) and (course := response.course) and len(course.path)
    ]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def check_table(plan: Plan, outcomes: Mapping[str, Outcome]) -> pd.DataFrame:
    """A row for each cell that is cross-checked. The difference is relative to the second solver."""
    if not plan.study.settings.cross_check:
        return pd.DataFrame()
    table = pd.DataFrame(
        {
            "cell": name,
            "analysis": str(outcomes[name].cell.problem.analysis),
            **outcomes[name].cell.parameters,
            "criterion": str(outcomes[name].resistance.criterion),
            "resistance": outcomes[name].resistance.value or np.nan,
            "check_cell": twin,
            "check_criterion": str(outcomes[twin].resistance.criterion),
            "check_resistance": outcomes[twin].resistance.value or np.nan,
        }
        for name, twin in plan.twins.items()
    )
    if table.empty:
        return table
    difference = table["resistance"] / table["check_resistance"] - 1
    return table.assign(
        difference=difference, differs=difference.abs() > plan.study.settings.cross_check.tolerance
    )


def curve_table(curves: Sequence[Curve]) -> pd.DataFrame:
    """A row for each point of each curve. R_pl includes kappa where the reference is imperfect."""
    parts = [
        pd.DataFrame(
            _identity(number, curve)
            | apart(
                curve.held | {curve.points.swept: curve.points.values},
                {
                    "cell": [outcome.cell.id for outcome in curve.cells],
                    "status": [str(outcome.status) for outcome in curve.cells],
                    "criterion": curve.points.criteria,
                    "resistance": curve.points.resistance,
                    "R_cr": curve.points.critical,
                    "R_pl": curve.points.plastic,
                    "kappa": curve.kappa,
                    "R_elastic": curve.points.elastic,
                    "R_perfect_elastic": curve.points.perfect_elastic,
                    "slenderness": curve.points.slenderness,
                    "chi": curve.points.chi,
                    "R_over_R_cr": curve.points.resistance_over_critical,
                },
            )
        )
        for number, curve in enumerate(curves, start=1)
    ]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def fit_table(curves: Sequence[Curve]) -> pd.DataFrame:
    """A row for each fit. A parameter that the points do not fix is NaN, and `missing` says what to add."""
    return pd.DataFrame(
        _identity(number, curve)
        | apart(
            curve.held,
            {
                "method": fit.method,
                **{name: getattr(fit, name) for name in FITTED},
                "max_overestimate": fit.max_overestimate,
                "rms_error": fit.rms_error,
                "rms_error_constant_eta": fit.rms_error_constant_eta,
                **{relation: _bounded(fit, relation) for relation in SIGNS},
                "missing": " ".join(fit.missing),
                "notes": " ".join(fit.notes),
            },
        )
        for number, curve in enumerate(curves, start=1)
        for fit in curve.fits
    )


def _bounded(fit: CurveFit, relation: str) -> str:
    return " ".join(name for name in FITTED if name in fit.bounds and fit.bounds[name].relation == relation)


def _identity(number: int, curve: Curve) -> dict[str, Any]:
    points = curve.points
    names = {"curve": number, "label": points.label, "analysis": str(curve.analysis), "swept": points.swept}
    return names | {"plastic_reference": points.plastic_reference}
