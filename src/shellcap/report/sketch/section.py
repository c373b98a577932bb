"""A dimensioned section of a model through its axis, with its supports, loads and outside face."""

from collections.abc import Mapping, Sequence
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from shellcap.arrays import Floats
from shellcap.model.curves import Line
from shellcap.model.loads import Load, SurfaceLoad, Traction, levels_of
from shellcap.model.segment import Places, Wall
from shellcap.model.shell import Model
from shellcap.model.supports import Freedom, Support
from shellcap.report.sketch.features import draw_cuts, draw_elevation
from shellcap.report.sketch.labels import INK, QUIET, SMALL, SUPPORT, Label, apart, length, write_labels
from shellcap.report.sketch.loads import Arrow, load_arrows, load_words
from shellcap.report.sketch.springs import marked_springs

SLENDEREST = 8.0
"""A shell that is higher than this many diameters is drawn with its radii enlarged."""
ARROW = 0.06
"""The length of a full arrow, as a share of the drawing. Other symbols are sized by it."""
MOST_LABELS = 24
_OUTSIDE = "#E69F00"
_LOADS = ("#0072B2", "#D55E00", "#CC79A7", "#332288", "#56B4E9", "#882255")
_ROUND = {Freedom.RADIAL, Freedom.CIRCUMFERENTIAL}


def sketch(models: Mapping[str, Model], title: str = "") -> Figure:
    """A figure of some models side by side, each under its name, such as that of its load case.

    A shell with local features is also seen from outside, in a last panel.
    """
    first = next(iter(models.values()))
    (radius, low, high), count = first.bounds, len(models) + bool(first.local_features)
    height = float(np.clip(2.2 + 3.0 * (high - low) / (2 * radius), 3.0, 7.0))
    figure = Figure(figsize=(5.6 * count, height), layout="constrained")
    panels = figure.subplots(1, count, squeeze=False)[0]
    for axes, (name, model) in zip(panels, models.items(), strict=False):
        draw_meridian(axes, model)
        axes.set_title(name, fontsize=9, parse_math=False)
    if first.local_features:
        draw_elevation(panels[-1], first)
    figure.suptitle(title, fontsize=10, parse_math=False, wrap=True)
    return figure


def draw_meridian(axes: Axes, model: Model, *, loads: bool = True, legend: bool = True) -> None:
    """Draw a model's section, with theta = 0 on the right. Its ordinate is z in mm.

    Args:
        axes: Where to draw. Its ticks become the radii and heights of the segments' ends.
        model: The shell. Of its imperfections, the places of the welds are shown.
        loads: Whether to draw the loads.
        legend: Whether to explain the symbols and give the loads' values, under the drawing.
    """
    drawing = _Drawing(axes, model)
    drawing.walls()
    drawing.supports()
    draw_cuts(axes, model, drawing.stretch, 0.1 * drawing.unit)
    for number, load in enumerate(model.loads if loads else ()):
        drawing.load(load, _LOADS[number % len(_LOADS)])
    drawing.names()
    drawing.dimensions()
    if legend:
        words, symbols = list(drawing.key), list(drawing.key.values())
        place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0.0), "borderaxespad": 4.0}
        axes.legend(symbols, words, frameon=False, fontsize=SMALL, ncols=1 + (len(words) > 4), **place)


def support_words(support: Support) -> str:
    """The name of an edge condition in EN 1993-1-6, or else the freedoms that it holds."""
    held = set(support.held)
    if held >= _ROUND:
        return f"BC{1 if Freedom.AXIAL in held else 2}{'r' if Freedom.ROTATION in held else 'f'}"
    return f"{', '.join(support.held)} held"


class _Drawing:
    """The parts of one sketch. Its abscissa is r times `stretch`."""

    def __init__(self, axes: Axes, model: Model) -> None:
        self.axes, self.model = axes, model
        self.radius, self.low, self.high = model.bounds
        height = self.high - self.low
        self.stretch = np.array([max(1.0, np.ceil(height / (2 * SLENDEREST * self.radius))), 1.0])
        self.reach = self.radius * self.stretch[0]
        self.unit = ARROW * max(2 * self.reach, 0.8 * height)
        self.key: dict[str, Line2D] = {}
        self.labels: list[tuple[Floats, str, str]] = []
        """What is named on the right: a point, its words and their colour."""

    def _traced(self, index: int) -> Wall:
        segment = self.model.segments[index]
        count = 2 if isinstance(segment.curve, Line) else 65
        return self.model.wall(Places.on(index, np.linspace(0.0, segment.length, count)))

    def _lines(self, lines: Sequence[Floats], colour: str, width: float, order: int = 3) -> None:
        """Lines of points (r, z), on both sides of the axis."""
        both = [line * self.stretch * mirror for line in lines for mirror in ([1, 1], [-1, 1])]
        self.axes.add_collection(LineCollection(both, colors=colour, linewidths=width, zorder=order))

    def walls(self) -> None:
        """The wall at its true thickness, its outside face, the arms of eccentric joints, and the welds."""
        model, walls = self.model, [self._traced(index) for index in range(len(self.model.segments))]
        halves = [wall.normal * wall.thickness[:, None] / 2 for wall in walls]
        solids = [np.vstack([w.point + h, (w.point - h)[::-1]]) for w, h in zip(walls, halves, strict=True)]
        both = [solid * self.stretch * mirror for solid in solids for mirror in ([1, 1], [-1, 1])]
        self.axes.add_collection(PolyCollection(both, facecolors="#BBBBBB", edgecolors="none", zorder=2))
        self._lines([wall.point for wall in walls], INK, 1.4, order=4)
        gap = 0.1 * self.unit / self.stretch
        faces = [wall.point + half + gap * wall.normal for wall, half in zip(walls, halves, strict=True)]
        self._lines(faces, _OUTSIDE, 1.0)
        self.key["Outside face"] = Line2D([], [], color=_OUTSIDE, linewidth=1.0)
        self._lines([np.array([model.point(end) for end in joint.ends]) for joint in model.joints], INK, 0.6)
        ends = [self.low - self.unit, self.high + self.unit]
        self.axes.plot([0, 0], ends, color=QUIET, linewidth=0.5, linestyle=(0, (12, 3, 2, 3)))
        if model.welds:
            r, z = (np.array([weld.point for weld in model.welds]) * self.stretch).T
            (self.key["Weld"],) = self.axes.plot([*r, *-r], [*z, *z], "o", ms=4, mfc="w", mec=INK, zorder=5)

    def supports(self) -> None:
        """Held edges, springs and rigid rings."""
        model = self.model
        for support in model.supports:
            point = self.stretch * model.point(support.at)
            for side in (1, -1):
                tip = [(0.0, 0.0), (-0.6, -1.0), (0.6, -1.0), (0.0, 0.0)]
                if Freedom.AXIAL not in support.held:
                    tip = [(0, 0), (side, -0.6), (side, 0.6), (0, 0)]
                face = SUPPORT if Freedom.ROTATION in support.held else "w"
                self.axes.plot(side * point[0], point[1], marker=tip, ms=16, mec=SUPPORT, mfc=face, zorder=3)
            self.labels.append((point, support_words(support), SUPPORT))
        for lines, words in marked_springs(model, 0.8 * self.unit, self.stretch):
            self._lines(lines, SUPPORT, 0.8)
            self.key[fill(words, 60)] = Line2D([], [], color=SUPPORT, linewidth=0.8)
        for ring in model.rings:
            r, z = model.point(ring.at)
            self._lines([np.array([(r, z), (0.0, z), (0.0, z + ring.arm)])], SUPPORT, 3.0)
            words = f"rigid ring, {'clamped' if ring.clamped else 'pinned'}"
            self.labels.append((self.stretch * (r, z), words, SUPPORT))

    def load(self, load: Load, colour: str) -> None:
        """The arrows of one load. Loads with the same words share a line of the legend, and its colour."""
        symbol = self.key.setdefault(
            load_words(self.model, load), Line2D([], [], color=colour, marker=">", ms=4)
        )
        for arrow in load_arrows(self.model, load):
            self._arrow(load, arrow, str(symbol.get_color()))

    def _arrow(self, load: Load, arrow: Arrow, colour: str) -> None:
        point, vector = arrow.point * self.stretch, arrow.vector * self.unit
        style = {"arrowstyle": "-|>", "color": colour, "lw": 0.8, "shrinkA": 0, "shrinkB": 0}
        outwards = 1.0 if point[1] >= (self.low + self.high) / 2 else -1.0
        if not vector.any() and not arrow.couple:
            self.axes.plot(
                *point,
                marker=r"$\odot$" if arrow.sense > 0 else r"$\otimes$",
                ms=11,
                mew=0.3,
                color=colour,
                zorder=6,
            )
            return
        if not vector.any():
            turn, across = arrow.sense, np.array([0.7 * self.unit, 0.0])
            tail, head = (point + side * turn * outwards * across for side in (-1, 1))
            style["connectionstyle"] = f"arc3,rad={-0.9 * turn}"
        elif isinstance(load, SurfaceLoad) and load.kind is Traction.FRICTION:
            tail = point - [0.25 * self.unit * np.sign(point[0]), 0.0]
            head = tail + vector
        else:
            pulls = not isinstance(load, SurfaceLoad) and vector[1] * outwards > 0
            tail, head = (point, point + vector) if pulls else (point - vector, point)
            if arrow.couple:
                self.axes.annotate("", head - 0.12 * vector, tail, arrowprops=style, size=SMALL)
        self.axes.annotate("", head, tail, arrowprops=style, size=SMALL, annotation_clip=False)
        self.axes.update_datalim([head, tail])

    def names(self) -> None:
        """Each segment's name and thickness, and each support's kind, in a column on the right."""
        named: dict[str, list[int]] = {}
        for index, segment in enumerate(self.model.segments):
            named.setdefault(segment.name, []).append(index)
        for name, pieces in list(named.items())[:: -(-len(named) // MOST_LABELS)]:
            middle = pieces[len(pieces) // 2]
            point = self.model.wall(Places.on(middle, 0.6 * self.model.segments[middle].length)).point[0]
            ends = self.model.segments[pieces[0]].thickness[0], self.model.segments[pieces[-1]].thickness[1]
            thickness = " to ".join(dict.fromkeys(f"{t:.4g}" for t in ends))
            self.labels.append((point * self.stretch, f"{name[:30]}, t = {thickness}", INK))
        labels = [Label(*label) for label in self.labels]
        write_labels(self.axes, labels, self.reach + 1.6 * self.unit, 0.7 * self.unit)

    def dimensions(self) -> None:
        """The ends of the segments as ticks on both axes, and the whole height."""
        axes, model, unit = self.axes, self.model, self.unit
        points = [model.point(end) for end in model.ends]
        if self.high - self.low > unit:
            x, style = -self.reach - 1.7 * unit, {"arrowstyle": "<->", "lw": 0.6, "shrinkA": 0, "shrinkB": 0}
            axes.annotate("", (x, self.low), (x, self.high), arrowprops=style, size=SMALL)
            words, middle = length(self.high - self.low), (self.low + self.high) / 2
            axes.text(x - 0.1 * unit, middle, words, rotation=90, ha="right", va="center", size=SMALL)
        elif self.high > self.low:
            words = f"{length(self.high - self.low)} high"
            axes.text(0.2 * unit, self.low - 0.3 * unit, words, va="top", size=SMALL)
        levels = [z for load in model.loads_of(SurfaceLoad) for z in levels_of(load.intensity)]
        levels = [0.0] * model.mirrored + levels + [z for bed in model.beds for z in levels_of(bed.stiffness)]
        wanted = [
            self.low,
            self.high,
            *(z for _, z in points),
            *(w.z for w in model.welds),
            *levels,
        ]
        heights = apart([z for z in wanted if self.low <= z <= self.high], 0.6 * unit)
        upright = [a for (a, _), (b, _) in zip(points[::2], points[1::2], strict=True) if a == b]
        radii = apart([*upright, self.radius, 0.0, *(r for r, _ in points)], 2.0 * unit / self.stretch[0])
        axes.set_yticks(heights, [length(z if abs(z) > 1e-9 * unit else 0.0) for z in heights])
        axes.set_xticks([r * self.stretch[0] for r in radii], [length(abs(round(r, 9))) for r in radii])
        enlarged = f", drawn {self.stretch[0]:.0f} times as large" * bool(self.stretch[0] > 1)
        axes.set_xlabel(f"r (mm){enlarged}", size=SMALL)
        axes.set_ylabel("z (mm)", size=SMALL)
        axes.tick_params(labelsize=SMALL)
        axes.grid(axis="y", color="#E4E4E4", linewidth=0.4)
        axes.spines[["top", "right"]].set_visible(False)
        axes.set(aspect="equal", axisbelow=True, xlim=(-self.reach - 2.8 * unit, self.reach + 1.5 * unit))
        axes.set_ylim(axes.dataLim.y0 - 0.2 * unit, axes.dataLim.y1 + 0.2 * unit)
