"""Imperfection sensitivity: the resistance over the amplitude, with all else held."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from shellcap.model.analysis import Analysis
from shellcap.rrd.curves import describe
from shellcap.store.outcome import Outcome
from shellcap.study.grid import GridPoint
from shellcap.study.plan import Plan
from shellcap.systems.system import Parameters

LINES_PER_FIGURE = 10
CLASSES = ("perfect", "A", "B", "C")
"""The axis where gauges set the amplitudes, so that a structure has no one delta/t."""
_PERFECT = {Analysis.MNIA: Analysis.MNA, Analysis.GNIA: Analysis.GNA, Analysis.GMNIA: Analysis.GMNA}
_AMPLITUDE = ("delta_over_t", "quality_class", "amplitude_factor")


@dataclass(frozen=True)
class SensitivityPoint:
    """One cell. `value` is None where it has no resistance."""

    amplitude: float
    value: float | None
    cell: str
    criterion: str


@dataclass(frozen=True)
class SensitivityGroup:
    """The lines of one plot, by their labels."""

    title: str
    reference: str
    """What the resistances are divided by: "cr" or "pl" for a closed form, or "" for nothing."""
    by_class: bool
    """Whether an amplitude is a place in `CLASSES`, and not delta/t."""
    lines: dict[str, list[SensitivityPoint]]


def amplitude_lines(
    plan: Plan, outcomes: Mapping[str, Outcome]
) -> dict[tuple[Analysis, bool, Parameters], dict[float, str]]:
    """The cell at each amplitude, by the analysis, whether the amplitude is a class, and what is held.

    The perfect shell is at 0, if the study has it.
    """
    members: dict[tuple[Analysis, bool, Parameters], dict[float, str]] = defaultdict(dict)
    for name, outcome in outcomes.items():
        cell, point = outcome.cell, plan.points[name]
        if point.imperfection and name not in plan.trials and cell.solver == plan.study.settings.solver:
            depth, factor = cell.parameters.get("delta_over_t"), point.imperfection.factor
            if depth is not None:
                members[cell.problem.analysis, False, _held(point)][float(depth) * factor] = name
            elif factor == 1 and point.imperfection.quality_class:
                place = CLASSES.index(str(point.imperfection.quality_class))
                members[cell.problem.analysis, True, _held(point)][place] = name
    for (analysis, _, _), cells in members.items():
        perfect = plan.cell(_PERFECT[analysis], plan.points[next(iter(cells.values()))])
        if perfect and perfect.problem.analysis is _PERFECT[analysis]:
            cells.setdefault(0.0, perfect.id)
    return members


def sensitivity_groups(plan: Plan, outcomes: Mapping[str, Outcome]) -> list[SensitivityGroup]:
    """A line wherever two amplitudes have a resistance. The perfect shell counts as one."""
    kinds: dict[tuple[Analysis, str, bool], dict[Parameters, list[SensitivityPoint]]] = defaultdict(dict)
    for (analysis, by_class, held), cells in amplitude_lines(plan, outcomes).items():
        reference, line = _line(plan, outcomes, analysis, cells)
        if sum(point.value is not None for point in line) > 1:
            kinds[analysis, reference, by_class][held] = line
    return [
        SensitivityGroup(title, reference, by_class, figure)
        for (analysis, reference, by_class), lines in kinds.items()
        for title, figure in _figures(analysis, lines, plan.swept)
    ]


def _held(point: GridPoint) -> Parameters:
    assert point.imperfection is not None
    levels = [*point.geometry.given_columns, ("fy", point.fy), ("hardening", point.hardening)]
    levels += point.imperfection.columns.items()
    return tuple((name, value) for name, value in levels if value is not None and name not in _AMPLITUDE)


def _line(
    plan: Plan, outcomes: Mapping[str, Outcome], analysis: Analysis, cells: dict[float, str]
) -> tuple[str, list[SensitivityPoint]]:
    point = plan.points[next(iter(cells.values()))]
    critical, plastic = plan.closed_forms(point)
    reference, divisor = ("pl", plastic) if analysis.plastic else ("cr", critical)
    line = []
    for amplitude, name in sorted(cells.items()):
        found = outcomes[name].resistance
        value = None if found.value is None else found.value / (divisor or 1.0)
        line.append(SensitivityPoint(amplitude, value, name, str(found.criterion)))
    return reference if divisor else "", line


def _figures(
    analysis: Analysis, lines: dict[Parameters, list[SensitivityPoint]], swept: str
) -> list[tuple[str, dict[str, list[SensitivityPoint]]]]:
    """All lines together if few. Otherwise those of a figure differ only in the swept parameter."""
    families: dict[Parameters, list[Parameters]] = defaultdict(list)
    for held in lines:
        family = tuple(item for item in held if item[0] not in (swept, "mode", "mode_strake", "sign"))
        families[family if len(lines) > LINES_PER_FIGURE else ()].append(held)
    figures = []
    for members in families.values():
        for start in range(0, len(members), LINES_PER_FIGURE):
            group = members[start : start + LINES_PER_FIGURE]
            shared = dict(item for item in group[0] if all(item in held for held in group))
            title = [str(analysis), describe(shared)]
            if swept not in shared and len(members) > LINES_PER_FIGURE:
                title.append(f"part {start // LINES_PER_FIGURE + 1}")
            labelled = {_label(held, shared): lines[held] for held in group}
            figures.append((", ".join(filter(None, title)), labelled))
    return figures


def _label(held: Parameters, shared: Mapping[str, object]) -> str:
    own = {name: value for name, value in held if name not in shared}
    return describe(own) or ("eigenmode" if "sign" in shared else "weld")
