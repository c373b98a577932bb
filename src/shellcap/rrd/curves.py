"""Gather the cells of a study into capacity curves."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from shellcap.model.analysis import Analysis
from shellcap.rrd.fit import METHODS, CurveFit, fit_curve
from shellcap.rrd.points import CurvePoints
from shellcap.rrd.symbols import SYMBOLS
from shellcap.store.outcome import Outcome
from shellcap.study.grid import GridPoint
from shellcap.study.plan import Plan
from shellcap.systems.system import Parameters, Value


@dataclass(frozen=True)
class Curve:
    """One capacity curve, with its fits."""

    analysis: Analysis
    held: dict[str, Value]
    """The parameters that are constant along it."""
    cells: tuple[Outcome, ...]
    points: CurvePoints
    kappa: tuple[float, ...]
    """The imperfect plastic resistance over the perfect one, where an MNIA gives it."""
    fits: tuple[CurveFit, ...]


def describe(parameters: Mapping[str, Value]) -> str:
    """Parameters in the field's symbols.

    >>> describe({"omega": 50.0, "quality_class": "A"})
    'ω = 50, class = A'
    """
    values = {name: value if isinstance(value, str) else f"{value:.6g}" for name, value in parameters.items()}
    return ", ".join(f"{SYMBOLS.get(name, name)} = {value}" for name, value in values.items())


def capacity_curves(plan: Plan, outcomes: Mapping[str, Outcome]) -> list[Curve]:
    """A curve for each combination of the parameters that are not swept."""
    swept = plan.swept
    groups: dict[tuple[Analysis, Parameters], list[tuple[float, GridPoint]]] = defaultdict(list)
    for analysis in plan.curve_analyses:
        for point in plan.points_of(analysis):
            given = _given(point)
            if swept in given:
                value = float(given.pop(swept))
                groups[analysis, tuple(given.items())].append((value, point))
    common = set.intersection(*(set(held) for _, held in groups)) if len(groups) > 1 else set()
    curves = []
    for (analysis, held), members in groups.items():
        label = describe({name: value for name, value in held if (name, value) not in common})
        label = label if analysis.imperfect else ", ".join(filter(None, ["perfect", label]))
        members.sort(key=lambda member: member[0])
        curves.append(_curve(plan, outcomes, analysis, dict(held), label or "imperfect", swept, members))
    return curves


def _given(point: GridPoint) -> dict[str, Value]:
    """A point's parameters as the study states them."""
    given: dict[str, Value | None] = dict(point.geometry.given_columns)
    given |= {"fy": point.fy, "hardening": point.hardening}
    if imperfection := point.imperfection:
        given |= imperfection.columns
    return {name: value for name, value in given.items() if value is not None}


def _interpolated_kappa(plan: Plan, outcomes: Mapping[str, Outcome], points: list[GridPoint]) -> np.ndarray:
    """kappa hardly depends on the length, so MNIAs on a grid of their own give it for any, by r/t."""
    known: dict[float, float] = {}
    for point in plan.points_of(Analysis.MNIA):
        cell, plastic = plan.cell(Analysis.MNIA, point), plan.closed_forms(point)[1]
        if point.imperfection == points[0].imperfection and cell and plastic:
            at, collapse = point.geometry.number("r_over_t"), outcomes[cell.id].resistance.value
            if collapse:
                known[at] = min(known.get(at, np.inf), collapse / plastic)
    if not known:
        return np.full(len(points), np.nan)
    r_over_t, kappa = np.array(sorted(known.items())).T
    wanted = np.log([point.geometry.number("r_over_t") for point in points])
    return np.interp(wanted, np.log(r_over_t), kappa, left=np.nan, right=np.nan)


def _curve(
    plan: Plan,
    outcomes: Mapping[str, Outcome],
    analysis: Analysis,
    held: dict[str, Value],
    label: str,
    swept: str,
    members: list[tuple[float, GridPoint]],
) -> Curve:
    points = [point for _, point in members]

    def computed(kind: Analysis) -> np.ndarray:
        cells, factors = zip(*(plan.reference(kind, point) for point in points), strict=True)
        return (
            np.array([outcomes[cell.id].resistance.value if cell else None for cell in cells], float)
            * factors
        )

    critical, plastic = np.array([plan.closed_forms(point) for point in points], float).T
    critical = np.where(np.isnan(critical), computed(Analysis.LBA), critical)
    plastic = np.where(np.isnan(plastic), computed(Analysis.MNA), plastic)
    kappa = computed(Analysis.MNIA) / plastic if analysis.imperfect else np.ones(len(points))
    if np.isnan(kappa).any() and Analysis.MNIA in plan.study.variants:
        kappa = np.where(np.isnan(kappa), _interpolated_kappa(plan, outcomes, points), kappa)
    settings = plan.study.settings.curves
    cells = tuple(outcomes[cell.id] for point in points if (cell := plan.cell(analysis, point)))
    curve_points = CurvePoints(
        label=label,
        swept=swept,
        values=np.array([value for value, _ in members]),
        resistance=computed(analysis),
        plastic=plastic * kappa if settings.plastic_reference == "imperfect" else plastic,
        critical=critical,
        elastic=computed(Analysis.GNIA if analysis.imperfect else Analysis.GNA),
        perfect_elastic=computed(Analysis.GNA),
        criteria=tuple(str(outcome.resistance.criterion) for outcome in cells),
        plastic_reference=settings.plastic_reference,
    )
    fits = tuple(fit_curve(curve_points, method, settings.restrictions) for method in METHODS)
    return Curve(analysis, held, cells, curve_points, tuple(kappa), fits)
