"""The part of a calculation that gives each load as it was typed, and what it comes to."""

import math
from collections.abc import Iterator
from dataclasses import replace

from shellcap.model.loads import Formula, Load, RingLoad, SurfaceLoad, Traction
from shellcap.model.shell import Model
from shellcap.model.statics import load_sum
from shellcap.report.calculation import wording
from shellcap.report.calculation.actions import as_typed, times_action
from shellcap.report.calculation.check import Check
from shellcap.report.calculation.structure import edge_words
from shellcap.report.calculation.wording import Table, number
from shellcap.report.sketch.loads import load_words
from shellcap.systems.shell.recipe import Shell

_NEGLIGIBLE = 1e-4
"""A sum of loads under this share of their magnitudes is the error of summing them."""


def load_table(check: Check) -> Table:
    """Each load of each case, and what the case adds up to."""
    rows = []
    for case, model in check.load_cases.items():
        lines = list(_lines(check, case, model))
        lines += [("", total, "the whole shell") for total in [_total(model)] if total]
        rows += [["" if row else case, *line] for row, line in enumerate(lines)]
    words = []
    if not check.unit and check.verdict.design_load != 1:
        words.append(
            "These are the loads as typed. The design loads are F_d = "
            f"{number(check.verdict.design_load)} times "
            "those that are not held."
        )
    if any(model.loads_of(RingLoad) for model in check.load_cases.values()):
        words.append("Q is a shear force, M a moment, V an axial force in compression, and T a torque.")
    return Table(["Load case", "As typed", "Load" if words else "Design load", "On"], rows, " ".join(words))


def _lines(check: Check, case: str, model: Model) -> Iterator[tuple[str, str, str]]:
    study = check.findings.study
    if not isinstance(study.system, Shell):
        yield from dict.fromkeys(("", _load(model, load), _acts_on(model, load)) for load in model.loads)
        return
    geometry = next(
        p.geometry for p in check.search.structures if dict(p.geometry.given)["load_case"] == case
    )
    loading = study.system.loading(geometry, study.settings.material.density)
    for entry in study.system.cases.entries(case, loading.scope):
        keys, action = entry.keys, entry.key[0] == "actions"
        for name in keys.loads:
            loads = loading.loads_of(entry, name)
            words = [_load(model, load) for load in loads] or ["zero"]
            if name == "weight" and loads:
                own = _weight(model, loading.unit_loads(entry, name))
                total = _weight(model, loads)
                times = f"{number(total / own)} \N{MULTIPLICATION SIGN} {wording.load(own, 'N')}"
                words = [f"Self-weight{', held' * keys.constant}: {times} = {wording.load(total, 'N')}"]
            if name == "wind" and loads:
                height = number(loading.wind_height(keys, entry.key))
                words.append(f"The structure is {height} mm high, and its top is {keys.top or 'closed'}.")
            places = dict.fromkeys(_acts_on(model, load) for load in loads)
            source = f"{times_action(entry.factor, str(entry.key[1]))}, " * action
            typed = as_typed(study.document, entry.key, [name])
            yield source + typed, "\n".join(words), "; ".join(places)


def _weight(model: Model, loads: list[Load]) -> float:
    return load_sum(replace(model, loads=tuple(loads)), loads[0].constant)[1]


def _load(model: Model, load: Load) -> str:
    words = load_words(model, load)
    if isinstance(load, SurfaceLoad) and load.kind is Traction.WEIGHT:
        weight = load_sum(replace(model, loads=(load,)), load.constant)[1]
        return f"{words}, {wording.load(weight, 'N')} in all"
    if not isinstance(load, RingLoad) and isinstance(formula := load.intensity, Formula):
        values = "".join(f", {name} = {number(value)}" for name, value in formula.parameters)
        sense = ", outwards" if isinstance(load, SurfaceLoad) and load.kind is Traction.PRESSURE else ""
        text = formula.text.replace("+ -", "- ").replace("theta", "θ").replace(" * ", "·")
        return f"{words}.\nIn N and mm{sense}: {text}{values}"
    return words


def _acts_on(model: Model, load: Load) -> str:
    if isinstance(load, SurfaceLoad):
        whole = len(load.over) == len(model.segments)
        return (
            "the whole shell"
            if whole
            else ", ".join(dict.fromkeys(model.segments[i].name for i in load.over))
        )
    return "both ends" if model.mirrored else f"the {edge_words(model, load.at).lower()}"


def _total(model: Model) -> str:
    """The resultants about the lowest point of the axis. A checker compares them with the reactions."""
    (scaled, size), (held, more) = load_sum(model, False), load_sum(model, True)
    x, y, z, about_x, about_y, about_z = scaled + held
    base, least = model.bounds[1], _NEGLIGIBLE * (size + more)
    forces = {"downwards" if z < 0 else "upwards": abs(z), "sideways": math.hypot(x, y)}
    moments = {
        "overturning at the base": math.hypot(about_x + base * y, about_y - base * x),
        "in torsion": abs(about_z),
    }
    words = [f"{wording.load(value, 'N')} {name}" for name, value in forces.items() if value > least]
    words += [
        f"{wording.load(v, 'N mm')} {name}" for name, v in moments.items() if v > least * model.bounds[0]
    ]
    return f"Together: {'; '.join(words)}" if words else ""
