"""The figures of one cell, for a paper."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from shellcap.errors import ShellcapError
from shellcap.extraction.collapse import plastic_collapse
from shellcap.model.eigenmodes import Imperfect
from shellcap.report.figure_files import Drawing
from shellcap.report.figures import chart_drawings
from shellcap.report.findings import Findings
from shellcap.report.labels import displacement_label, load_label
from shellcap.report.paper.chart import caption, stated
from shellcap.report.paper.charts import Charts
from shellcap.report.profiles import meridians
from shellcap.report.shapes import ShapeReader, Shapes, has_modes
from shellcap.report.skin import with_pieces
from shellcap.solving.archived import NO_SHAPES
from shellcap.store.modes import NoShapes
from shellcap.store.outcome import Outcome

if TYPE_CHECKING:
    from shellcap.report.paper.sheet import PaperFigure


def readable_shapes(
    findings: Findings, names: Iterable[str], notes: list[str]
) -> Iterator[tuple[Outcome, Shapes]]:
    """Some cells with their shapes. What cannot be read is told in the `notes`."""
    read = ShapeReader(findings.modes)
    for outcome in (findings.outcomes[name] for name in names):
        try:
            shapes = read(outcome)
        except NoShapes:
            shapes = Shapes(Imperfect(outcome.cell.problem), [])
        except ShellcapError as error:
            notes.append(f"{outcome.cell.id} is left out: {error}")
            continue
        if has_modes(outcome) and not shapes.modes and NO_SHAPES not in notes:
            notes.append(NO_SHAPES)
        yield outcome, shapes


def cell_drawings(
    folder: Path, findings: Findings, outcome: Outcome, shapes: Shapes, width: float | None = None
) -> list[Drawing]:
    """Whichever a cell has of a path, a collapse load, a first mode and linear stresses."""
    from shellcap.report.plots.collapse import collapse_for_paper
    from shellcap.report.plots.mode import draw_mode
    from shellcap.report.plots.profile import draw_profile

    cell, response, analysis = outcome.cell, outcome.response, outcome.cell.problem.analysis
    held = {"analysis": str(analysis)} | stated(findings.plan.points[cell.id])
    drawings = chart_drawings(
        Charts(findings, {cell.id}).paths(by_structure=False), folder / f"{cell.id}-path", width
    )

    def add(name: str, subject: str, data: object, draw: Callable[[], "PaperFigure"]) -> None:
        text = caption(subject, held)
        drawings.append(
            Drawing(folder / f"{cell.id}-{name}.png", [text, data, width], partial(_captioned, draw, text))
        )

    if response and analysis.nonlinear and len(response.path) and not analysis.large_displacements:
        collapse = plastic_collapse(response.path.displacement, response.path.load)
        if outcome.resistance.value is None:
            collapse = replace(collapse, load=None, uncertainty=None, note=outcome.resistance.note)
        labels = displacement_label(shapes.model), load_label(findings.study.system)
        subject = "; ".join(filter(None, [collapse.summary, collapse.note.rstrip(".")]))
        add("collapse", subject, response.path, partial(collapse_for_paper, collapse, *labels, width))
    if response and response.profile:
        meridian = meridians(shapes.model, response.profile)[0]
        subject = f"The meridian at θ = {round(meridian.theta, 1):g}°, under a load of one"
        add("stresses", subject, response.profile, partial(draw_profile, meridian, width))
    for mode in shapes.modes[:1]:
        add(
            "mode",
            "Buckling mode",
            mode,
            partial(draw_mode, shapes.model, with_pieces(cell.problem, mode), width),
        )
    return drawings


def _captioned(draw: Callable[[], "PaperFigure"], text: str) -> "PaperFigure":
    figure = draw()
    figure.caption = text
    return figure
