"""The part of a calculation that gives each action, its factors, and the combination that governs."""

from collections.abc import Sequence
from typing import Any

from shellcap.design.trials import Trial
from shellcap.report.calculation import wording
from shellcap.report.calculation.check import Check
from shellcap.report.calculation.wording import NOTHING, Table
from shellcap.study.document import Document
from shellcap.systems.load_cases import LoadCases
from shellcap.systems.shell.recipe import Shell
from shellcap.systems.system import Key
from shellcap.systems.terms import Scope
from shellcap.systems.tower import Tower


def action_tables(check: Check) -> list[Table]:
    """The actions as they were typed, and their combinations. There are none if the study has no action."""
    cases = _cases(check)
    if not cases.actions:
        return []
    document, rows = check.findings.study.document, []
    for entry in (entry for entry in cases.typed() if entry.key[0] == "actions"):
        rows.append(["" if entry.key[2] else str(entry.key[1]), as_typed(document, entry.key)])
    return [Table(["Action", "As typed, in N, mm and MPa"], rows), _combination_table(check, cases)]


def _combination_table(check: Check, cases: LoadCases[Any]) -> Table:
    governing, rows, marked = check.verdict.governing, [], []
    for row, name in enumerate(cases.names):
        governs = governing is not None and _case_of(governing) == name
        trials = (trial for trial in check.search.trials.values() if _case_of(trial) == name)
        lowest = min((trial.value for trial in trials if trial.value is not None), default=None)
        result = NOTHING if lowest is None else wording.load(lowest, check.unit)
        marked += [row] * governs
        rows.append([name, _sum(check, name) or "a load case, as typed", result, "governs" * governs])
    caption = (
        "The search goes furthest where the results are lowest, so only the lowest of all is a resistance."
    )
    headings = ["Combination", "Factors and actions", "#Lowest result", "In the verdict"]
    return Table(headings, rows, caption * (len(rows) > 1), marked)


def case_words(check: Check, trial: Trial) -> str:
    """What loads a trial, such as "combination storm (1.35 x G + 1.5 x W)", if the study names that."""
    name, varied = _case_of(trial), wording.load_case(trial.outcome)
    if name in _cases(check).combinations:
        return f"combination {name} ({_sum(check, name)}){varied.removeprefix(name)}"
    return varied and f"load case {varied}"


def times_action(factor: float, action: str) -> str:
    """An action with its factor."""
    return f"{factor:.6g} \N{MULTIPLICATION SIGN} {action}"


def as_typed(document: Document, entry: Key, names: Sequence[str] = ()) -> str:
    """Some keys of one entry in a list, as of loads, or all of them."""
    *path, number = entry
    listed: Any = document.data
    for word in path:
        listed = listed[word]
    keys = listed[int(number)] if isinstance(listed, list) else listed
    return "; ".join(f"{key}: {_typed(keys[key])}" for key in names or keys)


def _typed(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} = {_typed(each)}" for name, each in value.items())
    if isinstance(value, list):
        return ", ".join(map(_typed, value))
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _cases(check: Check) -> LoadCases[Any]:
    system = check.findings.study.system
    return system.cases if isinstance(system, Shell | Tower) else LoadCases({}, {}, {})


def _case_of(trial: Trial) -> str:
    return str(trial.outcome.cell.parameters.get("load_case", ""))


def _sum(check: Check, name: str) -> str:
    factors = _cases(check).factors(name, Scope(check.search.structures[0].geometry))
    terms, study = [times_action(factor, action) for action, factor in factors.items()], check.findings.study
    if terms and isinstance(study.system, Tower) and study.system.design_loads(name).weight is None:
        terms += [times_action(1, "self-weight")] * bool(study.settings.material.density)
    return " + ".join(terms)
