"""The figures that a user asks for, from the command line or from Python."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from shellcap.errors import InputError
from shellcap.report.figure_files import Drawing
from shellcap.report.figures import MOST_FIGURES, chart_drawings, curve_drawings, spread
from shellcap.report.findings import Findings
from shellcap.report.paper.charts import REFERENCES, Charts
from shellcap.report.paper.widths import width_in_mm
from shellcap.rrd.fit import METHODS
from shellcap.schema import suggestion
from shellcap.store.outcome import Status
from shellcap.study.naming import named_cells, terms_of
from shellcap.systems.table_columns import column_of

NEEDS = {
    "capacity-curves": "a GMNIA or a GMNA along a swept parameter",
    "resistance": "two resistances that differ in that parameter alone",
    "sensitivity": "resistances at two amplitudes of one imperfection, of which the perfect shell may be one",
    "parameters": "two capacity curves that differ in that parameter alone",
    "paths": "a solved nonlinear analysis",
    "cell": "a solved cell",
}
"""The kinds of figure, and what a study must have for each."""


@dataclass(frozen=True)
class Choice:
    """A request for figures. `shellcap.figures` describes its fields."""

    kind: str | None = None
    cells: Sequence[str] = ()
    over: str | None = None
    relative_to: str | None = None
    method: str = "lower_bound"
    width: float | str | None = None

    def __post_init__(self) -> None:
        for name, value, known in (
            ("kind of figure", self.kind, NEEDS),
            ("reference resistance", self.relative_to, REFERENCES),
            ("method", self.method, METHODS),
        ):
            if value is not None and value not in list(known):
                raise InputError(f"there is no {name} {value!r}; choose from {', '.join(known)}")
        if self.over and self.kind not in (None, "resistance", "parameters"):
            raise InputError(
                f"only resistance and parameters are drawn over a chosen parameter, and not {self.kind}"
            )
        if self.kind == "cell" and not terms_of(self.cells):
            raise InputError("name the cells to draw, by their ids or by key=value pairs")
        width_in_mm(self.width)


@dataclass
class Chosen:
    """The figures of a request, not yet drawn."""

    drawings: list[Drawing] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def choose(findings: Findings, choice: Choice, folder: Path) -> Chosen:
    """Raise `InputError`, with the reason, if the study has none of them."""
    place, outcomes = findings.study.document.path, findings.outcomes
    if all(outcome.status is Status.PENDING for outcome in outcomes.values()):
        raise InputError(f"{place}: no cell of this study is solved; run it first, from this folder")
    if choice.over and column_of(choice.over) in findings.parameters:
        choice = replace(choice, over=column_of(choice.over))
    if choice.over and choice.over not in findings.parameters:
        hint = suggestion(choice.over, findings.parameters)
        raise InputError(f"{place}: no cell has a parameter `{choice.over}`; {hint}")
    cells = named_cells([outcome.cell for outcome in outcomes.values()], terms_of(choice.cells), place)
    charts, chosen = Charts(findings, {cell.id for cell in cells}, choice.relative_to), Chosen()
    usual = ["resistance", "parameters"] if choice.over else [kind for kind in NEEDS if kind != "cell"]
    kinds = [choice.kind] if choice.kind else usual
    for kind in kinds:
        for drawings in _drawings(kind, charts, choice, folder, chosen.notes):
            chosen.drawings += spread(drawings, MOST_FIGURES)
            if len(drawings) > MOST_FIGURES:
                name = drawings[0].png.stem
                chosen.notes.append(
                    f"{name}: {MOST_FIGURES} of {len(drawings):,} figures; name cells to get the others."
                )
    if not chosen.drawings:
        needs = "; ".join(f"{kind} needs {NEEDS[kind]}" for kind in kinds)
        if choice.relative_to in REFERENCES[:2]:
            needs += f"; {choice.relative_to} needs a closed form, or an LBA for R_cr and an MNA for R_pl"
        raise InputError(f"{place}: these cells give no such figure: {needs}")
    return chosen


def _drawings(
    kind: str, charts: Charts, choice: Choice, folder: Path, notes: list[str]
) -> Iterator[list[Drawing]]:
    """The figures of one kind, in sets that share a name."""
    width, over = width_in_mm(choice.width), [choice.over] if choice.over else []
    if kind == "capacity-curves":
        curves = [curve for curve in charts.curves() if choice.kind or len(curve.cells) > 1]
        yield curve_drawings(charts, curves, folder, width)
    elif kind == "resistance":
        for name in over or charts.lengths():
            yield chart_drawings(charts.resistance(name), folder / f"resistance-over-{name}", width)
    elif kind == "parameters":
        for name in over or charts.variables():
            yield chart_drawings(
                charts.parameters(name, choice.method), folder / f"parameters-over-{name}", width
            )
    elif kind == "sensitivity":
        yield chart_drawings(charts.sensitivity(), folder / kind, width)
    elif kind == "paths":
        yield chart_drawings(charts.paths(by_structure=not terms_of(choice.cells)), folder / kind, width)
    else:
        from shellcap.report.cell_files import cell_drawings, readable_shapes

        names = [name for name in charts.findings.outcomes if name in charts.chosen]
        if len(names) > MOST_FIGURES:
            raise InputError(
                f"{len(names):,} cells match; name at most {MOST_FIGURES} to be drawn one by one"
            )
        for outcome, shapes in readable_shapes(charts.findings, names, notes):
            yield cell_drawings(folder, charts.findings, outcome, shapes, width)
