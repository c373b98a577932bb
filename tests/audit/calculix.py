"""Some of the cells, solved afresh on CalculiX's solid elements."""

import math
import resource
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from audit.cells import drawn
from audit.references import CELL_LIMIT
from audit.solving import HOUR, prepared, result, solver

MESHES, AGREES = (1.8, 2.5, 3.5, 4.9), 0.015
"""Elements to a half-wave. CalculiX has converged when two meshes in a row agree so well."""
LIMIT = 100
"""Seconds on the clock for all the meshes of a cell, at a patience of one."""


def with_mesh(problem, mesh):
    return replace(problem, numerics=replace(problem.numerics, elements_per_half_wave=mesh))


def forecast(study, problem):
    """The seconds that the second mesh is expected to take."""
    if study.kind == "pads" and study.keys["analyses"] != "LBA":
        return math.inf  # Their forecast is a few seconds, and they can take minutes.
    return solver("calculix").cost(with_mesh(problem, MESHES[1])).seconds


def _processor_seconds():
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def on_calculix(seed, number, patience):
    """The same cell, with the same imperfect shape, on ever finer meshes until two agree."""
    started, (cell, ready) = _processor_seconds(), prepared(drawn(seed, number), CELL_LIMIT * patience)
    if isinstance(ready, dict):
        return {"calculix": ready, "seconds": 0.0}
    deadline, values, found = time.monotonic() + LIMIT * patience, [], None

    def solve(job):
        return solver("calculix").solve(replace(job, deadline=deadline))

    for mesh in MESHES:
        with TemporaryDirectory() as folder:
            meshed = replace(ready, problem=with_mesh(ready.problem, mesh))
            last = result(replace(cell, solver="calculix"), meshed, HOUR, solve, Path(folder))
        values.append(last["value"])
        found = last if last["value"] or not found else found
        agreed = len(values) > 1 and all(values[-2:]) and abs(values[-2] / values[-1] - 1) <= AGREES
        if agreed or time.monotonic() > deadline:
            break
    found["how"] = "meshes give " + ", ".join(f"{value:.5g}" if value else "none" for value in values)
    if not agreed:
        found["doubt"] = "no two meshes agree"
    return {"calculix": found, "seconds": _processor_seconds() - started, "late": time.monotonic() > deadline}
