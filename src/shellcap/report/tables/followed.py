"""What the tables, the figures and the summary say of paths with `follow` or `monitors`."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from shellcap.extraction.resistance import Resistance
from shellcap.model.problem import Problem
from shellcap.report.path_points import shown_critical_displacement
from shellcap.solvers.response import Ending, Response
from shellcap.store.outcome import Outcome

MOST_NAMED = 10
_STOPS = "its path stops short"


def follow_columns(outcome: Outcome) -> dict[str, Any]:
    """How far a cell's path was followed, and why no further."""
    course = outcome.response.course if outcome.response else None
    if not (course and course.ending):
        return {}
    last = float(course.path.displacement[-1]) if len(course.path) else 0.0
    return {"followed_to": last, "follow_end": str(course.ending)}


def follow_remarks(outcome: Outcome) -> Iterator[str]:
    """The bifurcations on its way; and last, where and why it stops short."""
    if not (course := outcome.response.course if outcome.response else None):
        return
    if course.remarks:
        yield "when followed on, " + ", and ".join(course.remarks[:MOST_NAMED])
    if course.ending not in (None, Ending.REACHED):
        path = course.path
        at = (
            f" at a displacement of {path.displacement[-1]:.4g} and a load of {path.load[-1]:.4g}"
            if len(path)
            else ""
        )
        yield f"{_STOPS}{at}: {course.cause}"


def follow_summary(cells: pd.DataFrame) -> str:
    """How many paths have come as far as was asked, and where the first few others stop."""
    if "follow_end" not in cells:
        return ""
    followed = cells[cells["follow_end"].notna()]
    short = followed[followed["follow_end"] != Ending.REACHED]
    lines = [f"Paths followed to their displacement: {len(followed) - len(short):,} of {len(followed):,}"]
    lines += [
        f"  {row.cell}: {row.note[row.note.index(_STOPS) :]}" for row in short.head(MOST_NAMED).itertuples()
    ]
    return "\n".join(
        lines + [f"  and {len(short) - MOST_NAMED:,} more in cells.csv"] * (len(short) > MOST_NAMED)
    )


def course_points(problem: Problem, response: Response, found: Resistance) -> list[dict[str, Any]]:
    """The points of a figure: the origin, the path, and the resistance in its place on the way up."""
    assert response.course is not None
    path, monitors = response.course.path, response.course.monitors
    start = math.nan if problem.model.holds_loads else 0.0  # Constant loads have moved a monitor already.
    columns = {"displacement": np.append(0.0, path.displacement), "load": np.append(0.0, path.load)}
    columns |= {name: np.append(start, values) for name, values in monitors.items()}
    marks = ["", *np.where(path.stable == 0, "unstable", "").tolist()]
    rows = [
        {name: float(values[index]) for name, values in columns.items()} | {"criterion": mark}
        for index, mark in enumerate(marks)
    ]
    if found.value is None:
        return rows
    moved = columns["displacement"]
    back = np.flatnonzero(np.diff(moved) <= 0)
    onward = slice(int(back[0]) + 1 if back.size else len(moved))
    at = min(shown_critical_displacement(response, found.value), moved[onward][-1])
    critical = {name: float(np.interp(at, moved[onward], values[onward])) for name, values in columns.items()}
    index = int(np.searchsorted(moved[onward], at, side="right"))
    return [*rows[:index], critical | {"load": found.value, "criterion": str(found.criterion)}, *rows[index:]]
