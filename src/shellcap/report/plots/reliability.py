"""Tests against the resistances that a rule predicts for them."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shellcap.reliability.calibration import Calibration
from shellcap.reliability.prediction import Prediction
from shellcap.reliability.result import Reliability
from shellcap.reliability.specimens import ALL

_MARKERS = "os^Dv<>"
_MOST_NAMED = 12


def reliability_figure(result: Reliability, *, title: str = "") -> Figure:
    """For each quality class, test against prediction, and their ratio. All text is drawn as given."""
    count = len(result.predictions)
    figure = Figure(figsize=(max(4.3 * count, 7), 8.2), layout="constrained")
    panels = figure.subplots(2, count, squeeze=False, sharex="row", sharey="row", height_ratios=(3, 2))
    for (name, tests), (moments, ratios) in zip(result.predictions.items(), panels.T, strict=True):
        _draw_tests(moments, ratios, tests)
        _draw_lines(moments, ratios, result[name, ALL], tests)
        moments.set(xscale="log", yscale="log", xlabel="Predicted moment, N mm")
        ratios.set_xlabel("Slenderness d/(tε²)")
    for axes in panels.flat:
        axes.grid(alpha=0.25)
    panels[0, 0].set_ylabel("Test moment, N mm")
    panels[1, 0].set_ylabel("Test / predicted")
    entries = {line.get_gid(): line for axes in panels[0] for line in axes.lines if line.get_gid()}
    legend = figure.legend(
        entries.values(), [""] * len(entries), loc="outside lower center", ncols=max(3, 2 * count)
    )
    # Set afterwards, as a legend may drop a label that starts with an underscore.
    for text, label in zip(legend.get_texts(), entries, strict=True):
        text.set(text=label, parse_math=False, fontsize="small")
    figure.suptitle(" against ".join(filter(None, [title, result.rule])), parse_math=False, wrap=True)
    return figure


def _draw_tests(moments: Axes, ratios: Axes, tests: Sequence[Prediction]) -> None:
    def draw(chosen: list[Prediction], label: str | None, **style: object) -> None:
        observed = np.array([test.specimen.moment for test in chosen])
        predicted = np.array([test.predicted for test in chosen])
        slenderness = [test.specimen.slenderness for test in chosen]
        moments.plot(predicted, observed, linestyle="", gid=label)[0].set(**style)
        ratios.plot(slenderness, observed / predicted, linestyle="")[0].set(**style)

    for index, subset in enumerate(dict.fromkeys(test.specimen.subset for test in tests)):
        chosen = [test for test in tests if test.specimen.subset == subset]
        label = f"{subset[:24]} ({len(chosen)})" if index < _MOST_NAMED else None
        draw(chosen, label, marker=_MARKERS[index % len(_MARKERS)], markersize=4, color=f"C{index % 10}")
    if outside := [test for test in tests if test.outside]:
        draw(outside, "Outside the rule's range", marker="o", markersize=10, fillstyle="none", color="k")


def _draw_lines(moments: Axes, ratios: Axes, group: Calibration, tests: Sequence[Prediction]) -> None:
    lines = [(1.0, "Test = predicted", "-", "0.5")]
    finding = "no partial factor"
    if group.b and group.gamma_M:
        lines += [(group.b, "Mean, b", "--", "k")]
        lines += [(1 / group.gamma_M, "Design value", ":", "tab:red")]
        finding = f"b = {group.b:.2f}, $V_\\delta$ = {group.V_delta:.2f}, $\\gamma_M$ = {group.gamma_M:.2f}"
        finding += f"\n({group.gamma_M_with_overstrength:.2f} with credit for overstrength)"
    observed = [test.specimen.moment for test in tests]
    ends = np.array([min(observed) / 1.5, max(observed) * 1.5])
    for slope, label, style, color in lines:
        moments.plot(ends, slope * ends, linestyle=style, color=color, linewidth=1, gid=label, zorder=1)
        ratios.axhline(slope, linestyle=style, color=color, linewidth=1, zorder=1)
    moments.set_title(f"Class {group.quality_class}: {finding}", fontsize="medium")
