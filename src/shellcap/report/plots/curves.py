"""Capacity curves in traditional and modified form."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from shellcap.arrays import Floats
from shellcap.report.paper.chart import ShownCurve, caption
from shellcap.report.paper.sheet import DOUBT, DOUBTFUL, FONT, SIDE_BY_SIDE, PaperFigure, dress, key
from shellcap.report.paper.symbols import phrase, told_apart
from shellcap.report.paper.widths import DOUBLE
from shellcap.report.style import COLOURS, MARKERS
from shellcap.report.tables.study import apart
from shellcap.rrd.fit import CurveFit
from shellcap.rrd.points import CurvePoints
from shellcap.rules.comparison import PublishedCurve

Curves = Sequence[ShownCurve]

_LINES = {"lower_bound": "-", "least_squares": "--"}
_PUBLISHED: dict[str, Any] = {"linewidth": 3.5, "alpha": 0.3, "solid_capstyle": "butt", "zorder": 1.8}
_EXTRAPOLATED: dict[str, Any] = {"linewidth": 2, "alpha": 0.4, "linestyle": ":", "zorder": 1.8}


def draw_capacity_curves(curves: Curves, width: float | None = None) -> PaperFigure:
    """Draw chi against slenderness and against R/Rcr: a colour a curve, a marker shape a criterion.

    A fit is drawn over the ranges that it fixes. The legend counts the points that have no place in the plot,
    and a tick on the slenderness axis marks each one that has a slenderness but no resistance. A design
    rule's curve is a pale band of the same colour.
    """
    width = width or DOUBLE
    beside = width >= SIDE_BY_SIDE
    figure = PaperFigure.sized(width, 25 + 0.33 * width if beside else 40 + 0.95 * width)
    traditional, modified = figure.subplots(*((1, 2) if beside else (2, 1)), sharey=True)
    reach, (shared, names) = _slenderness_reach(curves), told_apart([curve.held for curve in curves])
    tables = [_table(curve, phrase(own, math=False), reach) for curve, own in zip(curves, names, strict=True)]
    for curve, table, colour in zip(curves, tables, cycle(COLOURS)):
        _draw_points(traditional, modified, curve.points, colour)
        marked = [(table["series"] == fit.method, {"ls": _LINES[fit.method], "lw": 1}) for fit in curve.fits]
        for chosen, style in [*marked, (table["doubtful"].eq(True), DOUBT)]:
            for axes, x in ((traditional, "slenderness"), (modified, "R_over_R_cr")) * bool(chosen.any()):
                axes.plot(table[x][chosen], table["chi"][chosen], color=colour, **style)
        if curve.published:
            _draw_published(traditional, modified, curve.published, colour)
    kappa = any(curve.points.plastic_reference == "imperfect" for curve in curves)
    _label_axes(traditional, modified, reach, kappa, beside)
    if not any(curve.points.plottable.any() for curve in curves):
        for axes in (traditional, modified):
            axes.text(0.5, 0.5, "No resistances to show", ha="center", transform=axes.transAxes)
    lines = [
        (label, Line2D([], [], color=colour, linewidth=3))
        for curve, own, colour in zip(curves, names, cycle(COLOURS))
        if (label := _curve_label(phrase(own), curve, kappa))
    ]
    figure.legend_below([*lines, *key(_styles(curves))])
    figure.data = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
    figure.caption = caption("Capacity curves in (a) traditional and (b) modified form", shared, figure.data)
    figure.caption += "".join(dict.fromkeys(f" {curve.unruled}" for curve in curves if curve.unruled))
    return figure


def _table(curve: ShownCurve, name: str, reach: float) -> pd.DataFrame:
    """The points of a curve, and then those of each line that is drawn through or beside them."""
    points = curve.points
    computed = pd.DataFrame(
        apart(
            curve.held | {points.swept: points.values},
            {
                "slenderness": points.slenderness,
                "chi": points.chi,
                "R_over_R_cr": points.resistance_over_critical,
            },
        )
    )
    cells = pd.DataFrame(curve.cells) if curve.cells else pd.DataFrame({"doubtful": False}, computed.index)
    parts = {"computed": computed.assign(**cells.to_dict("list") | {"criterion": points.criteria})}
    lines: dict[str, tuple[Floats, Floats]] = {
        fit.method: (at := _line_slenderness(fit, reach), fit.chi(at)) for fit in curve.fits
    }
    if rule := curve.published:
        for words, chosen in (("", rule.in_range), (", out of its range", ~rule.in_range)):
            lines[rule.source + words] = (rule.slenderness[chosen], rule.chi[chosen])
    for series, (at, chi) in lines.items():
        if np.isfinite(chi).any():
            parts[series] = pd.DataFrame({"slenderness": at, "chi": chi, "R_over_R_cr": chi * at**2})
    table = pd.concat(
        [part.assign(line=name, series=series) for series, part in parts.items()], ignore_index=True
    )
    return table[["line", "series", *table.columns.drop(["line", "series"])]]


def _slenderness_reach(curves: Curves) -> float:
    """The end of the slenderness axis."""
    known = [value for curve in curves for value in curve.points.slenderness if np.isfinite(value)]
    known += [fit.lambda_p for curve in curves for fit in curve.fits if np.isfinite(fit.lambda_p)]
    return 1.06 * max(known, default=2.0)


def _line_slenderness(fit: CurveFit, reach: float) -> Floats:
    """Slendernesses that include the corners of the curve."""
    corners = np.array([fit.lambda_0, fit.lambda_p])
    return np.union1d(np.linspace(0, reach, 200), corners[np.isfinite(corners)])


def _criteria(points: CurvePoints) -> np.ndarray:
    return np.array([name if name in MARKERS else "none" for name in points.criteria], dtype=str)


def _unsolved(points: CurvePoints) -> Floats:
    """The slenderness of each point that has no resistance."""
    return points.slenderness[np.isfinite(points.slenderness) & ~points.plottable]


def _draw_points(traditional: Axes, modified: Axes, points: CurvePoints, colour: str) -> None:
    size = 4.5 if points.plottable.sum() <= 20 else 2.8
    for criterion, marker in MARKERS.items():
        chosen = points.plottable & (_criteria(points) == criterion)
        if chosen.any():
            for axes, x in ((traditional, points.slenderness), (modified, points.resistance_over_critical)):
                axes.plot(x[chosen], points.chi[chosen], marker, color=colour, ms=size, mfc="none", mew=0.8)
    if (unsolved := _unsolved(points)).size:
        edge = traditional.get_xaxis_transform()
        traditional.plot(unsolved, np.full_like(unsolved, 0.025), "|", color=colour, ms=7, transform=edge)


def _draw_published(traditional: Axes, modified: Axes, rule: PublishedCurve, colour: str) -> None:
    for chosen, style in ((rule.in_range, _PUBLISHED), (~rule.in_range, _EXTRAPOLATED)):
        if chosen.any():
            chi = np.where(chosen, rule.chi, np.nan)
            traditional.plot(rule.slenderness, chi, color=colour, **style)
            modified.plot(chi * rule.slenderness**2, chi, color=colour, **style)


def _label_axes(traditional: Axes, modified: Axes, reach: float, kappa: bool, beside: bool) -> None:
    plastic = r"\kappa R_\mathrm{pl}" if kappa else r"R_\mathrm{pl}"
    ordinate = rf"$\chi = R\,/\,{f'({plastic})' if kappa else plastic}$"
    dress(traditional, rf"$\lambda = \sqrt{{{plastic}\,/\,R_\mathrm{{cr}}}}$", ordinate)
    dress(modified, r"$R\,/\,R_\mathrm{cr}$", "" if beside else ordinate)
    traditional.set_xlim(0, reach)
    modified.set_xlim(0, 1.06 * modified.dataLim.x1 if np.isfinite(modified.dataLim.x1) else 1)
    traditional.set_ylim(0, 1.05 * max(1.05, modified.dataLim.y1))
    for axes, letter in ((traditional, "(a)"), (modified, "(b)")):
        axes.set_title(letter, fontsize=FONT, loc="left")
        axes.axhline(1, color="0.6", linewidth=0.6, zorder=1)


def _curve_label(name: str, curve: ShownCurve, kappa: bool) -> str:
    points, remarks = curve.points, []
    if kappa and points.plastic_reference == "perfect":
        remarks.append("\N{GREEK SMALL LETTER KAPPA} = 1")
    if left_out := int(np.sum(~points.plottable)):
        remarks.append(f"{left_out} of {len(points.values)} points left out")
    if any(fit.curve is None for fit in curve.fits):
        remarks.append("fit incomplete")
    return f"{name} ({'; '.join(remarks)})" if name and remarks else name or "; ".join(remarks)


def _styles(curves: Curves) -> dict[str, dict[str, Any]]:
    """The marker shapes and line styles that are in use, by their meanings."""
    criteria = {name for curve in curves for name in _criteria(curve.points)[curve.points.plottable]}
    methods = {f.method for curve in curves for f in curve.fits if np.isfinite([f.beta, f.chi_h]).any()}
    styles: dict[str, dict[str, Any]] = {
        name: {"marker": m} for name, m in MARKERS.items() if name in criteria
    }
    styles |= {name: {"linestyle": line} for name, line in _LINES.items() if name in methods}
    styles = {"no criterion" if name == "none" else name.replace("_", " "): s for name, s in styles.items()}
    if any(_unsolved(curve.points).size for curve in curves):
        styles["no resistance"] = {"marker": "|"}
    if any(cell["doubtful"] for curve in curves for cell in curve.cells):
        styles[DOUBTFUL] = DOUBT
    rules = [curve.published for curve in curves if curve.published]
    valid = {rule.source: _PUBLISHED | {"linestyle": "-"} for rule in rules if rule.in_range.any()}
    if not all(rule.in_range.all() for rule in rules):
        valid["out of its range" if valid else f"{rules[0].source}, out of range"] = _EXTRAPOLATED
    return styles | valid
