"""The figures that a run leaves in its `figures` folder."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from shellcap.report.figure_files import Drawing
from shellcap.report.findings import Findings
from shellcap.report.paper.chart import Chart, ShownCurve
from shellcap.report.paper.charts import Charts, standing
from shellcap.rrd.curves import Curve, describe
from shellcap.rules.comparison import PublishedCurve, published_curve, stress_design_curve
from shellcap.rules.coverage import not_covered
from shellcap.study.study import Study

if TYPE_CHECKING:
    from shellcap.report.paper.sheet import PaperFigure

Item = TypeVar("Item")
CURVES_PER_FIGURE = 10
MOST_FIGURES = 12
_IMPERFECTION = {"delta_over_t", "quality_class", "mode", "sign"}
_OURS = re.compile(r"(capacity-curves|sensitivity)(-\d+)?\.(png|pdf|csv|txt)")


def curve_groups(curves: Sequence[Curve]) -> list[tuple[str, list[Curve]]]:
    """The curves of each figure, under what they share: all together if few, else a geometry at a time."""
    families: dict[object, list[Curve]] = defaultdict(list)
    for curve in curves:
        geometry = tuple(item for item in curve.held.items() if item[0] not in _IMPERFECTION)
        families[geometry if len(curves) > CURVES_PER_FIGURE else None].append(curve)
    groups = [
        family[start : start + CURVES_PER_FIGURE]
        for family in families.values()
        for start in range(0, len(family), CURVES_PER_FIGURE)
    ]
    return [(describe(_shared(group)), group) for group in groups]


def _shared(group: list[Curve]) -> dict:
    return {
        name: value for name, value in group[0].held.items() if all(c.held.get(name) == value for c in group)
    }


def drawn_groups(curves: Sequence[Curve]) -> list[tuple[str, list[Curve]]]:
    """The groups that get a figure: all, or a sample spread evenly from the first to the last."""
    return spread(curve_groups(curves), MOST_FIGURES)


def spread(items: Sequence[Item], most: int) -> list[Item]:
    """All the items, or a sample spread evenly from the first to the last.

    >>> spread(range(9), 3)
    [0, 4, 8]
    """
    if len(items) <= most:
        return list(items)
    return [items[index * (len(items) - 1) // max(most - 1, 1)] for index in range(most)]


def undrawn_note(curves: Sequence[Curve]) -> str:
    """A line for the summary, if some curves have no figure."""
    drawn = sum(len(group) for _, group in drawn_groups(curves))
    if drawn == len(curves):
        return ""
    return f"The figures show {drawn:,} of the {len(curves):,} curves. curves.csv and fits.csv hold them all."


def published(study: Study, curve: Curve) -> PublishedCurve | None:
    """What the published rule for the study's system gives along a curve, if there is such a rule."""
    if study.system_name == "shell":
        return stress_design_curve(curve)
    material = study.settings.material
    constants = {"E": material.E, "nu": material.nu, "thickness": getattr(study.system, "thickness", 1.0)}
    return published_curve(study.system_name, constants | curve.held, curve.points)


def unruled(curves: Sequence[Curve]) -> str:
    """A sentence that says why no rule is drawn beside some curves, if that is for their local features."""
    causes = (not_covered(outcome.cell.problem.model) for curve in curves for outcome in curve.cells[:1])
    return next((f"No hand rule applies: {cause}." for cause in causes if cause), "")


def write_study_figures(findings: Findings, *, paper: bool = False) -> list[Path]:
    """Draw the capacity curves, and for a paper the sensitivity too. Outdated figures are removed.

    A study of one cell has no curve to show, so only a paper gets its one point.
    """
    folder, charts = findings.folder / "figures", Charts(findings, findings.outcomes.keys())
    groups = drawn_groups(findings.curves if paper else findings.drawn_curves)
    curves = _of_groups(charts, groups, folder, None)
    sensitivity = chart_drawings(spread(charts.sensitivity(), MOST_FIGURES), folder / "sensitivity", None)
    wanted = {drawing.png.stem for drawing in curves + sensitivity}
    for path in folder.glob("*"):
        if _OURS.fullmatch(path.name) and path.stem not in wanted:
            path.unlink(missing_ok=True)
    always, for_paper = (curves, sensitivity) if len(findings.outcomes) > 1 else ([], curves + sensitivity)
    for drawing in for_paper:
        if not drawing.is_current():
            drawing.remove()
    return [path for drawing in always + for_paper * paper for path in drawing.write(paper=paper)]


def curve_drawings(
    charts: Charts, curves: Sequence[Curve], folder: Path, width: float | None
) -> list[Drawing]:
    """The figures of some capacity curves."""
    return _of_groups(charts, curve_groups(curves), folder, width)


def _of_groups(
    charts: Charts, groups: Sequence[tuple[str, list[Curve]]], folder: Path, width: float | None
) -> list[Drawing]:
    drawings = []
    for number, (_, group) in enumerate(groups, start=1):
        shown = [
            ShownCurve(
                charts.held_along(curve),
                curve.points,
                curve.fits,
                published(charts.findings.study, curve),
                list(map(standing, curve.cells)),
                unruled([curve]),
            )
            for curve in group
        ]
        png = _numbered(folder / "capacity-curves", number)
        drawings.append(Drawing(png, [shown, width], partial(_curves, shown, width)))
    return drawings


def chart_drawings(charts: Sequence[Chart], name: Path, width: float | None) -> list[Drawing]:
    """The figures of some charts, under one name with a number from the second on."""
    return [
        Drawing(_numbered(name, number), [chart, width], partial(_lines, chart, width))
        for number, chart in enumerate(charts, start=1)
    ]


def _numbered(name: Path, number: int) -> Path:
    return name.with_name(f"{name.name}{f'-{number}' if number > 1 else ''}.png")


def _curves(curves: Sequence[ShownCurve], width: float | None) -> "PaperFigure":
    from shellcap.report.plots.curves import draw_capacity_curves

    return draw_capacity_curves(curves, width)


def _lines(chart: Chart, width: float | None) -> "PaperFigure":
    from shellcap.report.paper.chart_plot import draw_chart

    return draw_chart(chart, width)
