"""What a figure shows, before it is drawn."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from shellcap.report.paper.symbols import phrase, told_apart
from shellcap.report.tables.study import apart
from shellcap.rrd.fit import CurveFit
from shellcap.rrd.points import CurvePoints
from shellcap.rules.comparison import PublishedCurve
from shellcap.study.grid import GridPoint
from shellcap.systems.system import Value
from shellcap.words import counted

MOST_LINES = 8
IMPERFECTION = (
    "form",
    "delta_over_t",
    "quality_class",
    "amplitude_factor",
    "mode",
    "modes",
    "mode_strake",
    "sign",
)
Held = dict[str, Value]


@dataclass(frozen=True)
class Line:
    """Some points, and the parameters that are constant along them."""

    held: Held
    rows: Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class Panel:
    """One ordinate."""

    column: str
    label: str
    marks: str = "criterion"
    """The column that gives each point its marker."""


@dataclass(frozen=True)
class Chart:
    """Lines over one abscissa. All labels are mathtext."""

    subject: str
    """What it shows, in words."""
    x: str
    label: str
    panels: Sequence[Panel]
    lines: Sequence[Line]
    scale: str = "linear"
    ticks: Sequence[str] = ()
    """Words in place of the numbers 0, 1, 2 and so on."""
    from_zero: bool = True

    @property
    def table(self) -> pd.DataFrame:
        """A row for each point, after the name and the parameters of its line."""
        own = told_apart([line.held for line in self.lines])[1]
        return pd.DataFrame(
            apart(line.held, row) | {"line": phrase(named, math=False)}
            for line, named in zip(self.lines, own, strict=True)
            for row in line.rows
        ).pipe(lambda table: table[["line", *table.columns.drop("line")]])

    @property
    def caption(self) -> str:
        """The subject, what all lines share, and what qualifies them."""
        return caption(self.subject, told_apart([line.held for line in self.lines])[0], self.table)


@dataclass(frozen=True)
class ShownCurve:
    """A capacity curve, as its figure shows it."""

    held: Held
    points: CurvePoints
    fits: Sequence[CurveFit] = ()
    published: PublishedCurve | None = None
    cells: Sequence[Mapping[str, Any]] = ()
    """Further columns of each point."""
    unruled: str = ""
    """Why no published rule applies, if its shell has local features."""


def caption(subject: str, shared: Mapping[str, Value], table: pd.DataFrame | None = None) -> str:
    """A first draft of a figure's caption. `table` may have the columns of a cell's status and marks."""
    sentences = [": ".join(filter(None, [subject, phrase(shared, math=False)]))]
    rows = (
        pd.DataFrame(table).reindex(columns=["cell", "status", "doubtful", "outdated"]).dropna(subset="cell")
    )
    rows = rows.drop_duplicates("cell")
    for chosen, words in (
        (rows["status"].notna() & (rows["status"] != "done"), "Without a resistance"),
        (rows["doubtful"].eq(True), "Doubtful, and perhaps too high"),
        (rows["outdated"].eq(True), "Solved by earlier numerics"),
    ):
        if chosen.any():
            sentences.append(f"{words}: {counted(int(chosen.sum()), 'cell')}")
    return ". ".join(sentences) + "."


def stated(point: GridPoint) -> Held:
    """A point's parameters as the study states them, and the form of its imperfection."""
    given: dict[str, Value | None] = {
        **dict(point.geometry.given_columns),
        "fy": point.fy,
        "hardening": point.hardening,
    }
    if found := point.imperfection:
        given["form"] = "weld depression" if found.is_weld else "measured" if found.survey else "eigenmode"
        given |= found.columns
    return {name: value for name, value in given.items() if value is not None}


def in_figures(lines: Sequence[Line], most: int = MOST_LINES) -> list[list[Line]]:
    """Part some lines into figures: first by the parameter with the fewest values, the imperfection last."""
    if len(lines) <= most:
        return [list(lines)] if lines else []
    counts = {
        name: len({line.held.get(name) for line in lines})
        for name in dict.fromkeys(n for e in lines for n in e.held)
    }
    varying = [name for name, count in counts.items() if 1 < count < len(lines)]
    if not varying:
        return [list(lines[start : start + most]) for start in range(0, len(lines), most)]
    everywhere = [name for name in varying if all(name in line.held for line in lines)]
    name = min(
        everywhere or varying, key=lambda name: (name in IMPERFECTION, name == "analysis", counts[name])
    )
    parts = defaultdict(list)
    for line in lines:
        parts[line.held.get(name)].append(line)
    return [figure for part in parts.values() for figure in in_figures(part, most)]
