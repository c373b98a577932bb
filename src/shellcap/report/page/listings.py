"""The tables of the page."""

from itertools import compress
from math import nan

import pandas as pd

from shellcap.extraction.resistance import Criterion
from shellcap.report.calculation.wording import has_waves
from shellcap.report.cautions import excused
from shellcap.report.findings import Findings
from shellcap.report.labels import is_static
from shellcap.report.page.packing import AT_LEAST
from shellcap.report.page.terms import CLUSTERED, DOUBTFUL, OUTDATED
from shellcap.report.summary import ROUND_OFF

_RATIOS = {"over_critical": "R_cr", "over_plastic": "R_pl"}
_GAUGE = ["mode_used", "gauge", "gauge_z", "gauge_length", "delta_0", "delta_m"]


def telling_parameters(findings: Findings) -> list[str]:
    """The stated parameters that tell the cells apart."""
    cells = findings.tables["cells"]
    return [name for name in findings.stated if cells[name].nunique(dropna=name in ("fy", "hardening")) > 1]


def listings(findings: Findings, telling: list[str]) -> dict[str, pd.DataFrame]:
    """Each table that has rows, by the name under which the templates place it."""
    tables, cells = findings.tables, _without_round_off(findings.tables["cells"])
    local = {name for name, outcome in findings.outcomes.items() if not has_waves(outcome.cell.problem.model)}
    cells = _as_shown(cells, local).assign(caution=_cautions(cells)).drop(columns=["outdated", "doubtful"])
    cells = cells.assign(**_lower_bounds(cells), **cells[["elements", "nodes"]].replace(0.0, nan))
    cells = cells.drop(columns=["solver_seconds", "of_search"], errors="ignore").assign(
        seconds=cells["seconds"].round(2), peak=cells["peak"].mask(cells["peak"] == cells["resistance"])
    )
    for name, reference in _RATIOS.items():
        cells.insert(cells.columns.get_loc("uncertainty"), name, cells["resistance"] / cells[reference])
    idle = [name for name in findings.parameters if name not in telling and name != "load_case"]
    named = ["cell", "analysis", *telling]
    failed = cells["status"].isin(["failed", "unresolved"]) & ~excused(tables)
    found = {
        "cells": cells,
        "failures": cells.loc[failed, [*named, "status", "note"]],
        "modes": _modes(_as_shown(tables["modes"], local), idle, cells),
        "search": _search(_as_shown(tables["search"], set()), idle, findings),
        "welds": tables["welds"],
        "scans": tables["scans"],
        "verdicts": tables["verdicts"],
        "trials": _as_shown(tables["trials"].drop(columns=[*idle, "may_govern"], errors="ignore"), set()),
        "cross_check": _checks(tables["cross_check"].drop(columns=idle, errors="ignore")),
    }
    if "delta_m" in cells:
        found["eigenmodes"] = cells[cells["delta_m"].notna()].filter(list(dict.fromkeys(named + _GAUGE)))
    if readings := [name for name in cells if is_static(name)]:
        found["statics"] = cells.loc[cells["analysis"] == "LA", ["cell", *telling, *readings]]
        if "load_case" in cells:
            found["statics"] = found["statics"].assign(load_case=cells["load_case"])
    return {name: table for name, table in found.items() if not table.empty}


def _lower_bounds(cells: pd.DataFrame) -> dict[str, pd.Series]:
    """Which rows hold a collapse load that is only the last load of a rising path, or a cluster's size."""
    carried = (cells["criterion"] == Criterion.CONVERGENCE_INDICATOR) & (cells["resistance"] == cells["peak"])
    bounds = {name: carried & cells[reference].notna() for name, reference in _RATIOS.items()}
    bounds["resistance"] = carried
    if "cluster" in cells:
        bounds["cluster"] = cells["cluster"] > 1
    return {AT_LEAST.format(name): rows for name, rows in bounds.items()}


def _modes(modes: pd.DataFrame, idle: list[str], cells: pd.DataFrame) -> pd.DataFrame:
    """The modes of a doubtful LBA are doubtful too."""
    if modes.empty:
        return modes
    doubtful = cells.loc[cells["caution"].str.contains(DOUBTFUL), "cell"]
    modes = modes.assign(caution=modes["cell"].isin(doubtful).map({True: DOUBTFUL, False: ""}))
    return modes.drop(columns=[name for name in idle if name != "mode"], errors="ignore")


def _search(trials: pd.DataFrame, idle: list[str], findings: Findings) -> pd.DataFrame:
    """Each trial with the LBA whose mode it took."""
    if trials.empty:
        return trials
    trials = trials.drop(columns=[name for name in idle if name not in ("mode", "sign")], errors="ignore")
    pairs = zip(trials["trial"], trials["cell"], strict=True)
    sources = [findings.outcomes[own or name].cell.needs for own, name in pairs]
    trials = trials.drop(columns="doubtful")
    trials.insert(trials.columns.get_loc("mode") + 1, "mode_of", sources)
    return trials


def _as_shown(table: pd.DataFrame, local: set[str]) -> pd.DataFrame:
    """Errors in per cent, truth in words, and no count of waves for a buckle on one side of a shell."""
    if "waves" in table:
        table = table.assign(waves=table["waves"].mask(table["cell"].isin(local)))
    if "discretisation_error" in table:
        table = table.assign(discretisation_error=(100 * table["discretisation_error"]).round(3))
    if "governs" in table:
        table = table.assign(governs=table["governs"].map({True: "yes", False: ""}))
    return table


def _cautions(cells: pd.DataFrame) -> list[str]:
    clustered = cells["cluster"] > 1 if "cluster" in cells else [False] * len(cells)
    marks = zip(cells["doubtful"], cells["outdated"], clustered, strict=True)
    return [", ".join(compress((DOUBTFUL, OUTDATED, CLUSTERED), row)) for row in marks]


def _without_round_off(cells: pd.DataFrame) -> pd.DataFrame:
    """A reading that is round-off beside the others of its kind is shown as zero."""
    for kind in ("tip_", "base_"):
        readings = cells.filter(regex=f"^{kind}")
        if not readings.empty:
            small = readings.abs().lt(ROUND_OFF * readings.abs().max(axis=1), axis=0)
            cells = cells.assign(**readings.mask(small, 0.0))
    return cells


def _checks(checks: pd.DataFrame) -> pd.DataFrame:
    if checks.empty:
        return checks
    differs = checks["differs"].map({True: "yes", False: "no"}).mask(checks["difference"].isna(), "")
    return checks.assign(difference=(100 * checks["difference"]).round(2), differs=differs)
