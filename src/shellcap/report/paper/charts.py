"""The charts of a study: resistances and fitted parameters over its variables, and paths."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from shellcap.model.analysis import Analysis
from shellcap.report.findings import Findings
from shellcap.report.labels import displacement_label, load_label
from shellcap.report.paper.chart import IMPERFECTION, Chart, Held, Line, Panel, in_figures, stated
from shellcap.report.paper.symbols import axis_label, symbol
from shellcap.report.path_points import critical_displacement
from shellcap.report.sensitivity import CLASSES, amplitude_lines
from shellcap.report.tables.followed import course_points
from shellcap.rrd.curves import Curve
from shellcap.solvers.response import Response
from shellcap.store.outcome import Outcome

REFERENCES = ("R_cr", "R_pl", "none")
LENGTHS = ("omega", "big_omega", "Omega", "L_over_r", "L_over_R", "length", "L", "height", "H")
PARAMETERS = ("alpha_G", "alpha_I", "alpha", "beta", "lambda_0", "eta_0", "eta_p", "chi_h")
LOGARITHMIC_FROM = 10
"""An abscissa is logarithmic if its ends are in this ratio."""


@dataclass(frozen=True)
class Charts:
    """Makes the charts of some of a study's cells."""

    findings: Findings
    chosen: Collection[str]
    reference: str | None = None
    """One of `REFERENCES`, or None for what suits each chart."""

    def lengths(self) -> list[str]:
        """What a resistance is drawn over by default: a length that varies, or else each variable."""
        varying = _varying([self._held(outcome) for outcome in self._outcomes()])
        return [name for name in LENGTHS if name in varying][:1] or [
            n for n in varying if n not in IMPERFECTION
        ]

    def resistance(self, over: str) -> list[Chart]:
        """A line for each analysis and each combination of the other parameters."""
        outcomes = [outcome for outcome in self._outcomes() if _is_number(outcome.cell.parameters.get(over))]
        outcomes = [outcome for outcome in outcomes if not self._is_varied(outcome)]
        pairs = [(self._held(outcome), float(outcome.cell.parameters[over])) for outcome in outcomes]
        families: dict[str, list[Line]] = defaultdict(list)
        for held, members in _along(pairs, over, self.findings.plan.swept):
            cells = {pairs[index][1]: outcomes[index] for index in members}
            usual = "R_pl" if outcomes[members[0]].cell.problem.analysis.plastic else "R_cr"
            self._add_line(families, held, over, cells, usual)
        return [
            Chart(
                f"{words} over {symbol(over, math=False)}",
                over,
                axis_label(over),
                [y],
                lines,
                _scale(lines, over),
            )
            for reference, family in families.items()
            for words, y in [self._ordinate(reference, "resistance")]
            for lines in in_figures(family)
        ]

    def sensitivity(self) -> list[Chart]:
        """Over the amplitude, from the perfect shell on. Only a collapse load is relative to R_pl."""
        findings, charts = self.findings, []
        kinds: dict[tuple[Analysis, bool], dict[str, list[Line]]] = defaultdict(lambda: defaultdict(list))
        for (analysis, by_class, _), names in amplitude_lines(findings.plan, findings.outcomes).items():
            cells = {
                at: findings.outcomes[name] for at, name in names.items() if name in self.chosen or not at
            }
            if deepest := max(cells, default=0):
                amplitude = ("delta_over_t", "quality_class", "amplitude_factor")
                held = {k: v for k, v in self._held(cells[deepest]).items() if k not in amplitude}
                usual = "R_cr" if analysis.large_displacements else "R_pl"
                self._add_line(
                    kinds[analysis, by_class], held, "class" if by_class else "delta_over_t", cells, usual
                )
        for (_, by_class), families in kinds.items():
            x = (
                ("class", "Fabrication tolerance quality class")
                if by_class
                else ("delta_over_t", r"$\delta/t$")
            )
            for reference, family in families.items():
                words, y = self._ordinate(reference, "resistance")
                subject = "Imperfection sensitivity" + f", as {words}" * (reference != "none")
                charts += [
                    Chart(subject, *x, [y], part, ticks=CLASSES * by_class) for part in in_figures(family)
                ]
        return charts

    def variables(self) -> list[str]:
        """The numbers that differ between the capacity curves."""
        return _varying([curve.held for curve in self.curves()])

    def curves(self) -> list[Curve]:
        """The capacity curves that have a chosen cell."""
        return [c for c in self.findings.curves if any(outcome.cell.id in self.chosen for outcome in c.cells)]

    def parameters(self, over: str, method: str) -> list[Chart]:
        """A panel for each parameter of the capacity curves that any of them fixes."""
        curves = [curve for curve in self.curves() if _is_number(curve.held.get(over))]
        helds = [self.held_along(curve) for curve in curves]
        lines = [
            Line(
                held,
                sorted(
                    (_fitted(curves[index], over, method) for index in members), key=lambda row: row[over]
                ),
            )
            for held, members in _along([(held, float(held[over])) for held in helds], over, "")
            if len(members) > 1
        ]
        subject = (
            f"Parameters of the {method.replace('_', ' ')} capacity curves over {symbol(over, math=False)}"
        )
        charts = []
        for part in in_figures(lines):
            fixed = [
                n for n in PARAMETERS if any(math.isfinite(row[n]) for line in part for row in line.rows)
            ]
            shown = [name for name in fixed if name != "alpha" or not {"alpha_G", "alpha_I"} <= set(fixed)]
            if panels := [Panel(name, symbol(name), f"{name}_is") for name in shown]:
                charts.append(
                    Chart(subject, over, axis_label(over), panels, part, _scale(part, over), from_zero=False)
                )
        return charts

    def held_along(self, curve: Curve) -> Held:
        """The parameters of a capacity curve, with its analysis and the form of its imperfection."""
        held = self._held(curve.cells[0]) if curve.cells else {}
        return {"analysis": str(curve.analysis)} | {k: v for k, v in held.items() if k == "form"} | curve.held

    def paths(self, *, by_structure: bool) -> list[Chart]:
        """The paths together, each marked at its resistance. Or those of each structure together.

        Each monitor has a further chart, in which it is the abscissa.
        """
        families: dict[tuple[str, str, object], list[Line]] = defaultdict(list)
        for name in (name for name in self.findings.outcomes if name in self.chosen):
            outcome = self.findings.outcomes[name]
            if outcome.cell.problem.analysis.nonlinear and outcome.response and len(outcome.response.path):
                reference = self.reference or "none"
                divisor = self._divisor(outcome, reference)
                structure = self.findings.plan.points[name].geometry if by_structure else None
                if math.isfinite(divisor):
                    held = self._held(outcome) | (
                        {"solver": outcome.cell.solver} if self.findings.plan.twins else {}
                    )
                    families[displacement_label(outcome.cell.problem.model), reference, structure].append(
                        Line(held, _path_rows(outcome, reference, divisor))
                    )
        abscissae = {
            name: f"Movement of {name.replace('_', ' ')} (mm)"
            for name in self.findings.study.settings.monitors
        }
        return [
            Chart(_path_subject(lines, x), x, words, [self._ordinate(reference, "load")[1]], lines)
            for (label, reference, _), family in families.items()
            for x, words in ({"displacement": label} | abscissae).items()
            for lines in in_figures([line for line in family if x in line.rows[0]])
        ]

    def _outcomes(self) -> list[Outcome]:
        twins = set(self.findings.plan.twins.values())
        return [o for name, o in self.findings.outcomes.items() if name in self.chosen and name not in twins]

    def _is_varied(self, outcome: Outcome) -> bool:
        """Whether a search has changed its loads or wall, or picked its mode. It would hide the study's."""
        point = self.findings.plan.points[outcome.cell.id]
        loads = point.held_factor != 1 or point.following or point.held_alone or point.plain
        return loads or outcome.cell.problem.numerics.focus is not None

    def _held(self, outcome: Outcome) -> Held:
        return {"analysis": str(outcome.cell.problem.analysis)} | stated(
            self.findings.plan.points[outcome.cell.id]
        )

    def _add_line(
        self, families: dict[str, list[Line]], held: Held, x: str, cells: dict[float, Outcome], usual: str
    ) -> None:
        """Under its reference, if it has two points. One that lacks its usual reference is drawn without."""
        solved = [outcome for outcome in cells.values() if outcome.resistance.value is not None]
        reference = self.reference or usual
        if not self.reference and not all(math.isfinite(self._divisor(each, usual)) for each in solved):
            reference = "none"
        rows = []
        for at, outcome in sorted(cells.items()):
            value, divisor = outcome.resistance.value or math.nan, self._divisor(outcome, reference)
            relative = (
                {} if reference == "none" else {reference: divisor, f"R_over_{reference}": value / divisor}
            )
            rows.append({x: at, "resistance": value, **relative, **standing(outcome)})
        column = self._ordinate(reference, "resistance")[1].column
        is_reference = reference != "none" and all(row[column] == 1 for row in rows)
        if is_reference and not self.reference:
            rows, reference = (
                [{k: v for k, v in row.items() if k not in (usual, column)} for row in rows],
                "none",
            )
        if sum(math.isfinite(row.get(column, row["resistance"])) for row in rows) > 1:
            families[reference].append(Line(held, rows))

    def _divisor(self, outcome: Outcome, reference: str) -> float:
        """The closed form, or else the study's own LBA or MNA. It is NaN if there is neither."""
        if reference == "none":
            return 1.0
        plan = self.findings.plan
        point, plastic = plan.points[outcome.cell.id], reference == "R_pl"
        if closed := plan.closed_forms(point)[plastic]:
            return closed
        cell, factor = plan.reference(Analysis.MNA if plastic else Analysis.LBA, point)
        return factor * ((cell and self.findings.outcomes[cell.id].resistance.value) or math.nan)

    def _ordinate(self, reference: str, absolute: str) -> tuple[str, Panel]:
        if reference == "none":
            return "Resistance", Panel(absolute, load_label(self.findings.study.system))
        if absolute == "load":
            return "Load", Panel(f"load_over_{reference}", f"Load / {symbol(reference)}")
        return f"R/{reference}", Panel(f"R_over_{reference}", symbol(f"R_over_{reference}"))


def _is_number(value: object) -> bool:
    return isinstance(value, int | float)


def _varying(helds: Sequence[Held]) -> list[str]:
    names = dict.fromkeys(name for held in helds for name, value in held.items() if _is_number(value))
    return [
        n for n in names if n not in ("mode", "sign") and len({held[n] for held in helds if n in held}) > 1
    ]


def _along(points: Sequence[tuple[Held, float]], over: str, swept: str) -> Iterable[tuple[Held, list[int]]]:
    """The lines through some points, each given by its stated parameters and its abscissa.

    An abscissa that follows from the stated parameters is varied by one of them: a length before any other,
    and the one that a capacity curve sweeps after all others.
    """

    def lines(varied: str) -> dict[tuple, list[int]]:
        found = defaultdict(list)
        for index, (held, _) in enumerate(points):
            found[tuple(item for item in held.items() if item[0] not in (varied, over))].append(index)
        return found

    def varies(name: str) -> bool:
        return any(len({points[index][1] for index in line}) > 1 for line in lines(name).values())

    names = sorted(
        _varying([held for held, _ in points]), key=lambda n: (n != over, n not in LENGTHS, n == swept)
    )
    return [(dict(held), members) for held, members in lines(next(filter(varies, names), over)).items()]


def _scale(lines: Sequence[Line], x: str) -> str:
    values = [row[x] for line in lines for row in line.rows]
    return "log" if 0 < LOGARITHMIC_FROM * min(values) <= max(values) and x != "delta_over_t" else "linear"


def standing(outcome: Outcome) -> dict[str, Any]:
    """The columns that say which cell a point is, and how far it can be relied on."""
    found = {
        "criterion": str(outcome.resistance.criterion),
        "cell": outcome.cell.id,
        "status": str(outcome.status),
    }
    return found | {"doubtful": bool(outcome.doubt), "outdated": outcome.outdated}


def _fitted(curve: Curve, over: str, method: str) -> dict[str, Any]:
    fit = next(fit for fit in curve.fits if fit.method == method)
    row: dict[str, Any] = {over: curve.held[over]}
    for name in PARAMETERS:
        kind = fit.bounds[name].relation if name in fit.bounds else "fitted"
        row |= {name: getattr(fit, name), f"{name}_is": kind if math.isfinite(getattr(fit, name)) else ""}
    return row | {"doubtful": any(outcome.doubt for outcome in curve.cells)}


def _path_subject(lines: Sequence[Line], x: str) -> str:
    over = "" if x == "displacement" else f" over the monitor {x}"
    if len(lines) > 1:
        return f"Equilibrium paths{over}"
    loads = [row["load"] for row in lines[0].rows if row["criterion"] not in ("", "unstable")]
    return f"Equilibrium path{over}" + "".join(f", with R = {load:.4g}" for load in loads)


def _course_rows(
    outcome: Outcome, response: Response, reference: str, divisor: float
) -> list[dict[str, Any]]:
    """The same for a path that has monitors, or has been followed on. Its unstable parts may be long."""
    return [
        row
        | ({} if reference == "none" else {f"load_over_{reference}": row["load"] / divisor})
        | standing(outcome)
        | {"criterion": row["criterion"]}
        for row in course_points(outcome.cell.problem, response, outcome.resistance)
    ]


def _path_rows(outcome: Outcome, reference: str, divisor: float) -> list[dict[str, Any]]:
    """From the origin. The resistance is a further point, or marks the last if that falls short of it."""
    assert outcome.response is not None
    if outcome.response.course:
        return _course_rows(outcome, outcome.response, reference, divisor)
    path, found = outcome.response.path, outcome.resistance
    marks = np.where(path.stable == 0, "unstable", "").tolist()
    points = [(0.0, 0.0, ""), *zip(path.displacement.tolist(), path.load.tolist(), marks, strict=True)]
    if found.value is not None and (reached := np.flatnonzero(path.load >= found.value)).size:
        points.insert(
            reached[0] + 1, (critical_displacement(path, found.value), found.value, str(found.criterion))
        )
    elif found.value is not None:
        points += [(points[-1][0], math.nan, ""), (points[-1][0], found.value, str(found.criterion))]
    return [
        {"displacement": displacement, "load": load}
        | ({} if reference == "none" else {f"load_over_{reference}": load / divisor})
        | standing(outcome)
        | {"criterion": mark}
        for displacement, load, mark in points
    ]
