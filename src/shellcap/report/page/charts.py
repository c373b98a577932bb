"""The capacity curves and the imperfection sensitivity, as data. A cell is given by its row."""

from collections.abc import Mapping

import numpy as np

from shellcap.report.figures import curve_groups, published
from shellcap.report.findings import Findings
from shellcap.report.page.packing import Json, number, numbers
from shellcap.report.tables.study import FITTED, SIGNS
from shellcap.rrd.curves import Curve
from shellcap.rrd.fit import CurveFit
from shellcap.rules.comparison import PublishedCurve

FIT_SAMPLES = 30
"""In each of a fit's two curved ranges."""
RULE_SAMPLES = 80


def capacity_charts(findings: Findings, rows: Mapping[str, int]) -> list[Json]:
    """The same groups of curves as the figures have, but all of them."""
    charts = []
    for title, group in curve_groups(findings.drawn_curves):
        known = np.concatenate(
            [[*curve.points.slenderness, *(fit.lambda_p for fit in curve.fits)] for curve in group]
        )
        reach = 1.06 * max(known[np.isfinite(known)], default=2.0)
        curves = [_curve(curve, rows, reach, published(findings.study, curve)) for curve in group]
        kappa = any(curve.points.plastic_reference == "imperfect" for curve in group)
        charts.append({"title": title, "kappa": kappa, "reach": reach, "curves": curves})
    return charts


def _curve(curve: Curve, rows: Mapping[str, int], reach: float, rule: PublishedCurve | None) -> Json:
    points = curve.points
    return {
        "label": points.label,
        "rows": [rows[outcome.cell.id] for outcome in curve.cells],
        "slenderness": numbers(points.slenderness),
        "chi": numbers(points.chi),
        "fits": [_fit(fit, reach) for fit in curve.fits],
        "rule": rule and _rule(rule),
    }


def _fit(fit: CurveFit, reach: float) -> Json:
    corners = np.unique([0.0, reach, *(at for at in (fit.lambda_0, fit.lambda_p) if np.isfinite(at))])
    at = np.unique(np.linspace(corners[:-1], corners[1:], FIT_SAMPLES))
    bounds = map(fit.bounds.get, FITTED)
    return {
        "method": fit.method,
        "slenderness": numbers(at, 4),
        "chi": numbers(fit.chi(at), 4),
        "parameters": [number(getattr(fit, name), 6) for name in FITTED],
        "bounds": [bound and [SIGNS[bound.relation], number(bound.other_end)] for bound in bounds],
        "overestimate": number(fit.max_overestimate),
        "remarks": [*fit.missing, *fit.notes],
    }


def _rule(rule: PublishedCurve) -> Json:
    edges = np.flatnonzero(np.diff(rule.in_range))
    kept = np.unique([*np.linspace(0, len(rule.chi) - 1, RULE_SAMPLES).astype(int), *edges, *edges + 1])
    return {
        "source": rule.source,
        "slenderness": numbers(rule.slenderness[kept], 4),
        "chi": numbers(rule.chi[kept], 4),
        "inRange": rule.in_range[kept].astype(int).tolist(),
    }


def sensitivity_charts(findings: Findings, rows: Mapping[str, int]) -> list[Json]:
    """Each line is its label and its points: amplitude, value and row."""
    return [
        {
            "title": group.title,
            "reference": group.reference,
            "byClass": group.by_class,
            "lines": [
                [label, [[number(p.amplitude, 5), number(p.value, 5), rows[p.cell]] for p in line]]
                for label, line in group.lines.items()
            ],
        }
        for group in findings.sensitivity
    ]
