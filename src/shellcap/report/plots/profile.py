"""The figure of a linear analysis: displacements, stress resultants and surface stresses."""

from typing import Any

import numpy as np
import pandas as pd

from shellcap.report.paper.sheet import FONT, SIDE_BY_SIDE, SMALL_FONT, PaperFigure, dress
from shellcap.report.paper.widths import DOUBLE
from shellcap.report.profiles import Meridian
from shellcap.report.style import COLOURS

NAMED_FROM = 0.06
"""A segment is named if it takes this share of the axis."""
_BESIDE: dict[str, Any] = {"loc": "center left", "bbox_to_anchor": (1, 0.5)}
_ABOVE: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1.1), "ncols": 2, "borderaxespad": 0}


def draw_profile(meridian: Meridian, width: float | None = None) -> PaperFigure:
    """Four panels along one meridian, with a faint line at each joint."""
    width = width or DOUBLE
    figure = PaperFigure.sized(width, 190 if width >= SIDE_BY_SIDE else 220)
    panels = figure.subplots(len(meridian.panels), sharex=True)
    for axes, (label, lines) in zip(panels, meridian.panels.items(), strict=True):
        for (name, values), colour in zip(lines.items(), COLOURS, strict=False):
            axes.plot(meridian.along, values, color=colour, linewidth=1, label=name)
        for _, start, _ in meridian.segments[1:]:
            axes.axvline(start, color="0.85", linewidth=0.5, zorder=0)
        axes.axhline(0, color="0.6", linewidth=0.5, zorder=0)
        dress(axes, y=label.replace(" (", "\n("))
        axes.grid(False)
        if lines:
            axes.legend(fontsize=SMALL_FONT, frameon=False, **(_BESIDE if width >= SIDE_BY_SIDE else _ABOVE))
    whole = np.nanmax(meridian.along) - np.nanmin(meridian.along)
    for name, start, end in meridian.segments:
        if abs(end - start) >= NAMED_FROM * whole:
            style = {"ha": "center", "size": 8, "color": "0.4", "parse_math": False}
            panels[0].text((start + end) / 2, 1.03, name, transform=panels[0].get_xaxis_transform(), **style)
    panels[-1].set_xlabel(meridian.label, fontsize=FONT)
    columns = {f"{label}, {name}": y for label, lines in meridian.panels.items() for name, y in lines.items()}
    figure.data = pd.DataFrame({meridian.label: meridian.along} | columns)
    return figure
