"""The part of a calculation that gives the perfect shell's references, and every trial of the search."""

import math
from collections.abc import Iterator
from typing import Any

from shellcap.design.trials import Trial
from shellcap.model.analysis import Analysis
from shellcap.report.calculation import wording
from shellcap.report.calculation.check import Check
from shellcap.report.calculation.wording import Table, number
from shellcap.study.grid import GridPoint

MOST_COLOURED = 5
"""The shapes that the plot tells apart. The others are grey."""
Shape = tuple[str, str]
"""A load case and an imperfection, in words."""


def by_shape(check: Check) -> dict[Shape, list[Trial]]:
    """The GMNIAs, the weakest shape first and each from its deepest amplitude."""
    found: dict[Shape, list[Trial]] = {}
    for trial in sorted(check.search.trials.values(), key=lambda t: math.inf if t.value is None else t.value):
        if trial.outcome.cell.problem.analysis is Analysis.GMNIA:
            found.setdefault((wording.load_case(trial.outcome), wording.shape(trial.outcome)), []).append(
                trial
            )
    return {shape: sorted(trials, key=lambda t: -(t.amplitude or 0.0)) for shape, trials in found.items()}


def _quantity(check: Check) -> tuple[float, str]:
    factor, unit = wording.engineers_unit(check.unit)
    return factor, check.findings.study.system.quantity.capitalize() + (f" ({unit})" if unit else "")


def _remark(check: Check, trial: Trial) -> str:
    name = trial.outcome.cell.id
    if trial.sure:
        return "outdated" * trial.outcome.outdated
    if name in check.search.in_doubt:
        return "may be too high" if trial.value is not None else "may govern"
    return "in doubt, and repeated beside" if name in check.search.covered else "in doubt, but cannot govern"


def shown_peak(check: Check, trial: Trial) -> float | None:
    """The highest computed load of a shell with local features, which may buckle stably well under it."""
    return trial.outcome.resistance.peak if trial.value and check.model.local_features else None


def reference_table(check: Check) -> Table:
    """The LBA, the MNA and the GMNA of each load case."""
    search, (factor, quantity), rows, cells = check.search, _quantity(check), [], []
    for point in search.structures:
        linear = (search.references[kind, point] for kind in (Analysis.LBA, Analysis.MNA))
        found = [(o, o.resistance.value, "none", "may be too high" * bool(o.doubt)) for o in linear]
        cases = (case for case in search.cases if case.geometry == point.geometry)
        found += [
            (t.outcome, t.value, t.criterion, _remark(check, t)) for t in map(search.perfect, cases) if t
        ]
        for outcome, value, criterion, remark in found:
            cells.append(outcome.cell.id)
            rows.append(
                [
                    str(outcome.cell.problem.analysis),
                    wording.load_case(outcome) * (len(search.cases) > 1),
                    number(value and factor * value),
                    wording.error(outcome),
                    wording.criterion(outcome, criterion),
                    check.place(outcome),
                    remark,
                ]
            )
    headings = ["Analysis", "Load case", f"#{quantity}", "#Error", "Criterion", "Buckle", "Remark"]
    caption = "The perfect shell. The error is that of discretisation, as the solver estimates it."
    marked = [
        row for row, name in enumerate(cells) if search.governing and name == search.governing.outcome.cell.id
    ]
    return Table(headings, rows, " ".join([caption, *_slenderness(check)]), marked, cells)


def _slenderness(check: Check) -> Iterator[str]:
    if (governing := check.verdict.governing) and governing.value:
        at = check.findings.plan.points[governing.outcome.cell.id]
        point = GridPoint(at.geometry, at.fy, at.hardening)
        critical, plastic = (
            check.search.references[k, point].resistance.value for k in (Analysis.LBA, Analysis.MNA)
        )
        if critical and plastic:
            slenderness, chi = math.sqrt(plastic / critical), governing.value / plastic
            yield (
                f"For a capacity curve, λ = √(MNA / LBA) = {slenderness:.3f}, and the lowest "
                f"result is χ = {chi:.3f} times the MNA."
            )


def trial_table(check: Check) -> Table:
    """A row for each GMNIA."""
    (factor, quantity), shapes, cells, marked = _quantity(check), by_shape(check), [], []
    rows: list[list[str]] = []
    several = len({case for case, _ in shapes}) > 1
    for (case, shape), trials in shapes.items():
        for place, trial in enumerate(trials):
            marked += [len(rows)] * (trial is check.verdict.governing)
            cells.append(trial.outcome.cell.id)
            rows.append(
                [
                    trial.outcome.cell.id.partition("-")[2][:6],
                    case * (several and not place),
                    shape * (not place),
                    number(trial.amplitude),
                    number(trial.value and factor * trial.value),
                    number((peak := shown_peak(check, trial)) and factor * peak),
                    wording.error(trial.outcome),
                    wording.criterion(trial.outcome, trial.criterion),
                    _remark(check, trial),
                ]
            )
    headings = [
        "Cell",
        "Load case",
        "Imperfection",
        "#δ_m (mm)",
        f"#{quantity}",
        "#Peak",
        "#Error",
        "Criterion",
        "Remark",
    ]
    caption = (
        "Every GMNIA, the weakest shape first. The search spans the shapes at the "
        "tolerance, tries the neighbours "
        "of the weakest, and then smaller amplitudes. A cell can be opened and "
        "solved again by the start of its id."
    )
    if check.model.local_features:
        caption += " The peak is the highest load on the computed path, and is no resistance."
    return Table(headings, rows, caption, marked, cells)


def trial_plot(check: Check) -> dict[str, Any]:
    """The resistances over the amplitude, as the page's script draws them."""
    shapes, factor, governing = by_shape(check), _quantity(check)[0], check.verdict.governing
    several = len({case for case, _ in shapes}) > 1
    lines = [
        {
            "label": ", ".join(filter(None, [shape, case * several])) if place < MOST_COLOURED else "",
            "points": [
                [t.amplitude, factor * t.value, t.outcome.cell.id, t.sure]
                for t in trials
                if t.value is not None and t.amplitude is not None
            ],
        }
        for place, ((case, shape), trials) in enumerate(shapes.items())
    ]
    perfect = [
        t.value for case in check.search.cases if (t := check.search.perfect(case)) and t.value is not None
    ]
    return {
        "lines": [line for line in lines if line["points"]],
        "perfect": factor * min(perfect) if perfect else None,
        "needed": factor * check.verdict.design_load * check.settings.gamma_M1 / check.settings.k,
        "lowest": [governing.amplitude, factor * (governing.value or 0.0)] if governing else None,
    }
