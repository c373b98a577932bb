"""The figures of a characterisation, after Figs 7, 8 and 14 of Wang et al. (2020)."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from shellcap.characterisation.assessment import overestimated
from shellcap.characterisation.forms import CURVE_PARAMETERS, FittedForm
from shellcap.characterisation.result import Characterisation
from shellcap.report.paper.sheet import PaperFigure
from shellcap.report.paper.widths import DOUBLE
from shellcap.rules.wang import SOURCE

_LABELS = {
    "alpha_G": r"$\alpha_G$",
    "alpha_I": r"$\alpha_I$",
    "beta": r"$\beta$",
    "lambda_0": r"$\lambda_0$",
    "chi_h": r"$\chi_h$",
    "eta_0": r"$\eta_0$",
    "eta_p": r"$\eta_p$",
    "kappa": r"$\kappa$",
    "big_omega": r"$\Omega$",
    "delta_over_t": r"$\delta/t$",
    "r_over_t": r"$r/t$",
}
_FITTED: dict[str, Any] = {"linewidth": 1.1}
_PUBLISHED: dict[str, Any] = {"linewidth": 1.0, "linestyle": "--", "alpha": 0.7}
_COMPUTED: dict[str, Any] = {"marker": "o", "linestyle": "none", "ms": 4, "mfc": "none", "mew": 0.9}
_VARYING = _COMPUTED | {"marker": "^"}
_KEY: dict[str, Any] = {"fontsize": 8, "frameon": False}
_MOST_LINES = 8

Colours = dict[str, Any]


def draw_parameters(result: Characterisation, over: str) -> PaperFigure:
    """A panel for each curve parameter over "big_omega" or "delta_over_t", with a colour for the other."""
    series, other = ("amplitude", "delta_over_t") if over == "big_omega" else ("length", "big_omega")
    figure = _figure(result, "Parameters of the capacity curve", 215)
    *panels, spare = figure.subplots(4, 2).flat
    table = result.parameters
    colours = _colours(table, series, other)
    for axes, name in zip(panels, CURVE_PARAMETERS, strict=True):
        rows = table[table["parameter"] == name]
        _panel(axes, result.rule.forms[name], rows, over, series, colours, result.rule.ranges[over])
    spare.axis("off")
    handles = _swatches(colours) + _key(bool(table["length_varies"].any()))
    spare.legend(handles=handles, loc="center", ncols=2, **_KEY)
    return figure


def draw_kappa(result: Characterisation) -> PaperFigure | None:
    """kappa over delta/t and over r/t; None if no MNIA gives it."""
    table = result.kappa.dropna(subset="computed")
    if table.empty:
        return None
    table = table.assign(thickness=[f"r/t = {value:.4g}" for value in table["r_over_t"]])
    figure = _figure(result, "Plastic moment of the imperfect cylinder", 115)
    views = (("delta_over_t", "thickness", "r_over_t"), ("r_over_t", "amplitude", "delta_over_t"))
    for axes, (over, series, other) in zip(figure.subplots(1, 2), views, strict=True):
        colours = _colours(table, series, other)
        _panel(axes, result.rule.forms["kappa"], table, over, series, colours, result.rule.ranges[over])
        axes.legend(
            handles=_swatches(colours), loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=3, **_KEY
        )
    figure.legend(handles=_key(False), loc="outside lower center", ncols=3, **_KEY)
    return figure


def draw_conservatism(result: Characterisation) -> PaperFigure:
    """GMNIA over each rule against slenderness, with a cross on each cell that is overestimated."""
    figure = _figure(result, "GMNIA over the rule", 100)
    cells = result.cells.assign(slenderness=np.sqrt(result.cells["M_pl"] / result.cells["M_cr"]))
    colours = _colours(cells, "amplitude", "delta_over_t")
    cross: dict[str, Any] = {"marker": "x", "linestyle": "none", "color": "#D55E00", "ms": 4, "mew": 0.8}
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    for axes, (name, found) in zip(panels, result.conservatism.items(), strict=True):
        for label, rows in cells.groupby("amplitude"):
            axes.plot(rows["slenderness"], rows[f"over_{name}"], color=colours[label], **_COMPUTED)
        unsafe = cells[overestimated(cells[f"over_{name}"])]
        axes.plot(unsafe["slenderness"], unsafe[f"over_{name}"], **cross)
        axes.axhline(1, color="0.3", linewidth=0.8)
        counts = f"{found.overestimated} of {found.cells} overestimated" if found.cells else "not fixed"
        axes.set_title(f"{SOURCE if name == 'published' else 'Fitted'}: {counts}", fontsize=9, loc="left")
        _dress(axes, r"$\sqrt{M_\mathrm{pl}/M_\mathrm{cr}}$", "GMNIA / rule" if name == "fitted" else "")
    handles = [*_swatches(colours), Line2D([], [], label="overestimated", **cross)]
    figure.legend(handles=handles, loc="outside lower center", ncols=5, **_KEY)
    return figure


def _figure(result: Characterisation, subject: str, height: float) -> PaperFigure:
    figure = PaperFigure.sized(DOUBLE, height)
    figure.caption = f"{subject}, for the {result.rule.method.replace('_', ' ')} rule."
    return figure


def _colours(table: pd.DataFrame, series: str, by: str) -> Colours:
    labels = table.groupby(series)[by].median().sort_values().index
    return dict(zip(labels, colormaps["viridis"](np.linspace(0, 0.88, len(labels))), strict=True))


def _lined(colours: Colours) -> list[str]:
    """The series that get lines and a place in the legend: all, or some spread from the first to the last."""
    labels = list(colours)
    return [
        labels[index] for index in np.unique(np.linspace(0, len(labels) - 1, _MOST_LINES).round()).astype(int)
    ]


def _panel(
    axes: Axes,
    form: FittedForm,
    table: pd.DataFrame,
    over: str,
    series: str,
    colours: Colours,
    span: tuple[float, float],
) -> None:
    """The computed values, and both rules at each series' median value of the other variable."""
    (other,) = set(form.quantity.variables) - {over}
    logarithmic = over != "delta_over_t"
    low, high = (0.8 * span[0], 1.25 * span[1]) if span[0] == span[1] else span
    along = np.geomspace(low, high, 200) if logarithmic else np.linspace(low, high, 100)
    lines: dict[str, list[tuple[Any, Any]]] = {"fitted": [], "published": []}
    for label, rows in table.groupby(series):
        varies = rows.get("length_varies", pd.Series(False, rows.index))
        for part, style in ((rows[~varies], _COMPUTED), (rows[varies], _VARYING)):
            if len(part):
                axes.plot(part[over], part["computed"], color=colours[label], zorder=3, **style)
        if label in _lined(colours):
            at = {"r_over_t": rows["r_over_t"].median(), over: along, other: rows[other].median()}
            lines["fitted"].append((form(at), colours[label]))
            lines["published"].append((form.quantity.published(at), colours[label]))
    for found, style in ((lines["fitted"], _FITTED), (lines["published"], _PUBLISHED)):
        shared = len(found) > 1 and all(np.allclose(y, found[0][0], equal_nan=True) for y, _ in found)
        for values, colour in [(found[0][0], "0.15")] if shared else found:
            axes.plot(along, values, color=colour, **style)
    if logarithmic:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_minor_locator(NullLocator())
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    if form.unfixed:
        axes.set_title(f"not fixed: {', '.join(form.unfixed)}", fontsize=8, loc="right", color="#D55E00")
    _dress(axes, _LABELS[over], _LABELS[form.quantity.name])


def _dress(axes: Axes, x: str, y: str) -> None:
    axes.set(xlabel=x, ylabel=y)
    axes.grid(color="0.92", linewidth=0.5)
    axes.tick_params(labelsize=8)
    axes.ticklabel_format(axis="y", useOffset=False)


def _swatches(colours: Colours) -> list[Line2D]:
    return [Line2D([], [], color=colours[label], linewidth=3, label=label) for label in _lined(colours)]


def _key(varying: bool) -> list[Line2D]:
    styles = {"computed": _COMPUTED} | ({r"computed, $\Omega$ varies": _VARYING} if varying else {})
    styles |= {"fitted": _FITTED, SOURCE: _PUBLISHED}
    return [Line2D([], [], color="0.15", label=label, **style) for label, style in styles.items()]


FIGURES: dict[str, Callable[[Characterisation], PaperFigure | None]] = {
    "parameters-over-length": partial(draw_parameters, over="big_omega"),
    "parameters-over-amplitude": partial(draw_parameters, over="delta_over_t"),
    "kappa": draw_kappa,
    "conservatism": draw_conservatism,
}
