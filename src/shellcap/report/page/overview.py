"""What the page says first: the study in a few facts, and the doubts about it."""

from collections import Counter
from datetime import date
from importlib.metadata import version

import pandas as pd

from shellcap.report.cautions import cautions
from shellcap.report.figures import unruled
from shellcap.report.findings import Findings
from shellcap.report.labels import column_label
from shellcap.report.page.packing import Json
from shellcap.report.page.terms import COLUMNS
from shellcap.store.outcome import Status
from shellcap.systems.table_columns import column_of

MOST_VALUES_LISTED = 9


def overview(findings: Findings) -> Json:
    """The values that the templates put into words."""
    study, cells, checks = findings.study, findings.tables["cells"], findings.tables["cross_check"]
    statuses = Counter(outcome.status for outcome in findings.outcomes.values())
    versions = cells.loc[cells["solver_version"] != "", ["solver", "solver_version"]].drop_duplicates()
    solvers = [f"{name}, version {number}" for name, number in versions.itertuples(index=False)]
    own = list(map(column_of, study.system.own_parameters()))
    labels = {name: column_label(name, "", own) for name in findings.stated}
    return {
        "study": study,
        "version": version("shellcap"),
        "total": len(cells),
        "statuses": {str(status): statuses[status] for status in Status if statuses[status]},
        "analyses": {name: _criteria(rows) for name, rows in cells.groupby("analysis", sort=False)},
        "solvers": solvers or [study.settings.solver],
        "seconds": float(cells["seconds"].sum()),
        "axes": {labels[name]: values for name, values in _axes(findings).items()},
        "axis_meanings": {
            label: "" if name in own else COLUMNS.get(name, "") for name, label in labels.items()
        },
        "doubtful": int(cells["doubtful"].sum()),
        "date": date.today().isoformat(),
        "warnings": [
            text.replace(str(study.document.path), study.document.path.name) for text in study.warnings
        ],
        "read_as": [remark.text for _, remark in study.remarks if not remark.warning],
        "cautions": cautions(findings.tables),
        "unruled": unruled(findings.drawn_curves),
        "largest_error": cells["discretisation_error"].max()
        if cells["discretisation_error"].count()
        else None,
        "compared": 0 if checks.empty else int(checks["difference"].notna().sum()),
        "differing": 0 if checks.empty else int(checks["differs"].sum()),
    }


def _criteria(rows: pd.DataFrame) -> Json:
    decided = rows.loc[rows["resistance"].notna(), "criterion"].value_counts()
    return {"cells": len(rows), "criteria": decided.to_dict()}


def _axes(findings: Findings) -> dict[str, str]:
    """The values of each parameter that the study states."""
    axes = {}
    for name in findings.stated:
        column = findings.tables["cells"][name]
        if len(values := (column.fillna(1.0) if name == "amplitude_factor" else column.dropna()).unique()):
            numeric = not isinstance(values[0], str)
            words = [f"{value:g}" for value in sorted(values)] if numeric else list(values)
            many = f"{len(words)} values from {words[0]} to {words[-1]}"
            axes[name] = ", ".join(words) if len(words) <= MOST_VALUES_LISTED else many
    return axes
