"""The figure of a rule in a study's own parameters."""

from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.lines import Line2D

from shellcap.characterisation.own_study import OwnCharacterisation
from shellcap.report.paper.chart import Held, caption
from shellcap.report.paper.sheet import PaperFigure, dress, key
from shellcap.report.paper.symbols import phrase, told_apart
from shellcap.report.paper.widths import MIDDLE
from shellcap.report.style import COLOURS

_DOTS: dict[str, Any] = {"marker": "o", "linestyle": "none", "ms": 4, "mfc": "none"}


def draw_own_rules(result: OwnCharacterisation) -> PaperFigure:
    """The cells on their rule's capacity curves, and below that each cell over its rule."""
    figure = PaperFigure.sized(MIDDLE, 130)
    above, below = figure.subplots(2, sharex=True, height_ratios=[2, 1])
    figure.data = result.cells.dropna(subset="slenderness")
    curves = [points for _, points in figure.data.groupby("curve", sort=False)]
    shared, names = told_apart([_held(result, points) for points in curves])
    lines = []
    for points, own, colour in zip(curves, names, cycle(COLOURS)):
        above.plot(points["slenderness"], points["resistance"] / points["R_pl"], color=colour, **_DOTS)
        below.plot(points["slenderness"], points["over_fitted"], color=colour, **_DOTS)
        above.plot(*result.along(points), color=colour, linewidth=1.0)
        if own and len(curves) <= len(COLOURS):
            lines.append((phrase(own), Line2D([], [], color=colour, linewidth=3)))
    below.axhline(1.0, color="black", linewidth=0.6)
    above.set_ylim(bottom=0)
    below.set_xlim(left=0)
    dress(above, y=r"$\chi = R\,/\,(\kappa R_\mathrm{pl})$")
    dress(below, r"$\lambda = \sqrt{\kappa R_\mathrm{pl}\,/\,R_\mathrm{cr}}$", "Computed / rule")
    figure.legend_below([*lines, *key({"computed": _DOTS, "rule": {"linestyle": "-"}})])
    figure.caption = caption(
        f"The cells, and the {result.method.replace('_', ' ')} rule", shared, figure.data
    )
    return figure


def _held(result: OwnCharacterisation, points: pd.DataFrame) -> Held:
    """The rule's parameters that have one value along a curve."""
    names = [*(name for rule in result.rules for name in rule.family), *result.rule.variables]
    columns = {name: points.get(f"grid_{name}", points.get(name)) for name in names}
    return {name: c.iloc[0] for name, c in columns.items() if c is not None and c.nunique(dropna=False) == 1}
