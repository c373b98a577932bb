"""The path, the modified Southwell plot and the Convergence Indicator Plot of a plastic collapse load."""

from collections.abc import Sequence
from textwrap import fill, shorten
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shellcap.extraction import loading_branch
from shellcap.extraction.collapse import Collapse
from shellcap.extraction.southwell import indicator_plot
from shellcap.report.paper.sheet import FONT, SIDE_BY_SIDE, PaperFigure, dress
from shellcap.report.paper.widths import DOUBLE
from shellcap.report.path_points import chord_span, shown_indicators

_USED: dict[str, Any] = {"color": "tab:blue", "marker": "o", "markersize": 3, "linewidth": 1}
_LEFT_OUT: dict[str, Any] = {"color": "0.65", "marker": "x", "markersize": 3, "linewidth": 0.7}
_RESULT = "tab:red"
_PANELS = ("Load-displacement path", "Modified Southwell plot", "Convergence Indicator Plot")


def collapse_figure(
    collapse: Collapse, *, title: str = "", displacement_label: str = "Displacement", load_label: str = "Load"
) -> Figure:
    """Three panels that show how a collapse load was found, or why none was. All text is drawn as given."""
    figure = Figure(figsize=(13, 4.8), layout="constrained")
    panels = figure.subplots(1, 3)
    _draw_panels(panels, collapse, shorten(displacement_label, 60), shorten(load_label, 60))
    for axes, name in zip(panels, _PANELS, strict=True):
        axes.set_title(name)
        axes.grid(alpha=0.25)
    entries = {
        text: line for axes in panels for line, text in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(
        entries.values(), entries.keys(), loc="outside right center", fontsize="small", frameon=False
    )
    figure.suptitle(": ".join(filter(None, [title, collapse.summary])), parse_math=False)
    if collapse.note:
        figure.supxlabel(fill(collapse.note, 170), fontsize="small", parse_math=False)
    return figure


def collapse_for_paper(
    collapse: Collapse, displacement_label: str, load_label: str, width: float | None = None
) -> PaperFigure:
    """The same panels, with no title."""
    width = width or DOUBLE
    beside = width >= 1.25 * SIDE_BY_SIDE
    figure = PaperFigure.sized(width, 0.36 * width if beside else 170)
    panels = figure.subplots(*((1, 3) if beside else (3, 1)))
    _draw_panels(panels, collapse, displacement_label, load_label)
    entries: dict[str, Any] = {}
    for axes, letter in zip(panels, "abc", strict=True):
        dress(axes, axes.get_xlabel(), axes.get_ylabel())
        axes.set_title(f"({letter})", fontsize=FONT, loc="right")
        entries |= {text: handle for handle, text in zip(*axes.get_legend_handles_labels(), strict=True)}
    figure.legend_below(list(entries.items()))
    displacement, load = collapse.path
    points = shown_indicators(loading_branch.advancing(displacement, load), collapse.used)
    indicators = {
        "displacement": points.displacement,
        "indicator": points.indicator,
        "estimate": points.estimate,
    }
    parts = {"path": {"displacement": displacement, "load": load}, "indicator": indicators}
    figure.data = pd.concat(
        [pd.DataFrame({"series": name} | part) for name, part in parts.items()], ignore_index=True
    )
    return figure


def _draw_panels(
    panels: Sequence[Axes], collapse: Collapse, displacement_label: str, load_label: str
) -> None:
    path, southwell, indicator = panels
    _draw_path(path, collapse)
    _draw_southwell(southwell, collapse)
    _draw_indicator(indicator, collapse)
    path.set_xlabel(displacement_label, parse_math=False)
    for axes in panels:
        _draw_result(axes, collapse)
    for axes in (path, southwell):
        axes.set_ylabel(load_label, parse_math=False)


def _draw_path(axes: Axes, collapse: Collapse) -> None:
    displacement, load = collapse.path
    if collapse.note:
        axes.plot(displacement, load, label="Whole path", markevery=len(load) // 300 + 1, **_LEFT_OUT)
    axes.plot(
        np.append(0, collapse.used.displacement), np.append(0, collapse.used.load), label="Used", **_USED
    )


def _draw_southwell(axes: Axes, collapse: Collapse) -> None:
    whole, used = loading_branch.advancing(*collapse.path), collapse.used
    axes.plot(whole.load[len(used) :] / whole.displacement[len(used) :], whole.load[len(used) :], **_LEFT_OUT)
    axes.plot(used.load / used.displacement, used.load, **_USED)
    points = indicator_plot(used.displacement, used.load, chord_span(used))
    if collapse.load is not None and points.estimate.size:
        secant = used.load[-1] / used.displacement[-1]
        axes.plot([secant, 0], [used.load[-1], points.estimate[-1]], "k:", label="Last tangent")
    axes.set(xlabel="Secant stiffness")
    axes.set_xlim(0, 1.08 * used.elastic_stiffness if len(used) else 1)


def _draw_indicator(axes: Axes, collapse: Collapse) -> None:
    axes.set(xlabel="Convergence indicator ω", ylabel="Southwell estimate")
    points = shown_indicators(loading_branch.advancing(*collapse.path), collapse.used)
    if not points.estimate.size:
        axes.text(0.5, 0.5, "No points beyond yield", ha="center", transform=axes.transAxes)
        return
    used = points.displacement <= collapse.used.displacement[-1]
    for part, style in ((~used, _LEFT_OUT), (used, _USED)):
        axes.plot(points.indicator[part], points.estimate[part], **style)
    if collapse.criterion == "convergence_indicator" and collapse.load is not None and used.any():
        axes.plot([points.indicator[used][-1], 0], [points.estimate[used][-1], collapse.load], "k:")
    axes.axvline(0, color="k", linewidth=0.8)


def _draw_result(axes: Axes, collapse: Collapse) -> None:
    if collapse.load is not None and collapse.uncertainty is not None:
        low, high = collapse.load - collapse.uncertainty, collapse.load + collapse.uncertainty
        axes.axhline(collapse.load, color=_RESULT, linestyle="--", linewidth=1, label="Collapse load")
        axes.axhspan(low, high, color=_RESULT, alpha=0.12, linewidth=0, label="Uncertainty")
