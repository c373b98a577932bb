"""The words of a sketch: its lengths, and a column of labels with leaders."""

from collections.abc import Sequence
from textwrap import wrap
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from shellcap.arrays import Floats

INK, QUIET, SUPPORT = "#222222", "#777777", "#009E73"
SMALL = 8
"""The size of the lettering, in points."""


class Label(NamedTuple):
    """Some words, and the point that they name."""

    point: Floats
    words: str
    colour: str


def write_labels(axes: Axes, labels: Sequence[Label], x: float, line: float) -> None:
    """Write them from `x` on, moved up or down as little as will give each `line` of text its height."""
    from scipy.optimize import isotonic_regression

    labels = sorted(labels, key=lambda label: (label.point[1], -label.point[0]))
    texts = [
        [row for part in label.words.splitlines() for row in wrap(part, 32 if "\n" in label.words else 24)]
        for label in labels
    ]
    heights = line * (1 + 0.8 * (np.array([len(rows) for rows in texts]) - 1))
    steps = heights.cumsum() - heights / 2
    levels = isotonic_regression(np.array([label.point[1] for label in labels]) - steps).x + steps
    leader = {"arrowstyle": "-", "color": QUIET, "lw": 0.4, "shrinkB": 0, "relpos": (0, 0.5)}
    for (point, _, colour), rows, z in zip(labels, texts, levels, strict=True):
        style: dict[str, Any] = {"size": SMALL, "color": colour, "va": "center", "parse_math": False}
        axes.annotate(
            "\n".join(rows), tuple(point), (x, z), arrowprops=leader, annotation_clip=False, **style
        )
        axes.update_datalim([(x, z)])


def length(value: float) -> str:
    """A length in mm, to four digits or to the millimetre."""
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def apart(values: Sequence[float], least: float) -> list[float]:
    """The values that keep some distance from every earlier one that is kept."""
    kept: list[float] = []
    for value in values:
        if all(abs(value - other) >= least for other in kept):
            kept.append(value)
    return sorted(kept)
