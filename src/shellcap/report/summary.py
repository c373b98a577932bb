"""The few lines that end a run."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from shellcap.report.calculation.wording import load, subject
from shellcap.report.cautions import cautions, excused
from shellcap.report.labels import is_static
from shellcap.report.tables.followed import follow_summary
from shellcap.report.tables.study import FITTED, SIGNS
from shellcap.study.study import Study
from shellcap.words import counted

MOST_ROWS = 24
MOST_PROBLEMS = 10
MOST_FILES = 10
ROUND_OFF = 1e-10


_STAND_INS = ("mode_loads", "local_features")
"""The columns that mark a search's cell whose loads or whose wall are not the study's."""
_SHAPES = ("mode", "mode_name", "mode_strake", "modes", "amplitude_factor")


def summary(study: Study, tables: Mapping[str, pd.DataFrame], files: Sequence[Path]) -> str:
    """The results if they are few, the fitted parameters, what went wrong, and where everything is."""
    cells, name, unit = tables["cells"], study.settings.name, study.system.unit
    counts = ", ".join(f"{count} {status}" for status, count in cells["status"].value_counts().items())
    parts = [f"{name}: {counts}", _results(_shown(tables), unit), _fits(tables["fits"], tables["curves"])]
    parts += [
        _statics(cells),
        _modes(tables["modes"].head(0 if "of_search" in cells else None), study.part),
        _search(tables["search"]),
        _verdicts(tables["verdicts"], unit, study.part),
    ]
    parts += [follow_summary(cells), _cross_check(tables["cross_check"])]
    parts += [_problems(cells[~excused(tables)], files[0].parent)]
    parts += ["\n".join(f"Caution: {caution}" for caution in cautions(tables))]
    shown = [str(path) for path in files[:MOST_FILES]]
    shown += [f"and {len(files) - MOST_FILES} more"] if len(files) > MOST_FILES else []
    return "\n\n".join([*filter(None, parts), "Results:\n" + "\n".join(f"  {line}" for line in shown)])


def _statics(cells: pd.DataFrame) -> str:
    names = [name for name in cells if is_static(name)]
    varied = cells.reindex(columns=["held_factor", *_STAND_INS]).replace("", None).notna().any(axis=1)
    rows = cells[(cells["analysis"] == "LA") & ~varied]
    if not names or len(rows) > MOST_ROWS:
        return ""
    values = rows.set_index("load_case" if "load_case" in rows else "cell")[names]
    reactions = values.filter(like="base_").abs()
    if not reactions.empty:
        values = values.mask(reactions.reindex(columns=names) < ROUND_OFF * reactions.max(axis=None), 0.0)
    return "LA (N, mm, rad, t):\n" + _text(values.round(9).T.reset_index(names=""))


def _modes(modes: pd.DataFrame, part: str) -> str:
    if modes.empty or "strake" not in modes or len(modes) > MOST_ROWS:
        return ""
    table = modes.filter(["load_case", "mode", "eigenvalue", "waves", "buckle_height", "strake"])
    return "LBA modes:\n" + _text(table.rename(columns={"strake": part}), 5)


def _search(trials: pd.DataFrame) -> str:
    if trials.empty or trials["cell"].nunique() > MOST_ROWS:
        return ""
    lines = []
    for cell, tried in trials.groupby("cell", sort=False):
        worst, first = tried[tried["governs"]].iloc[0], tried.iloc[0]
        names = [
            f"{row['mode']:.0f}" if pd.notna(row["mode"]) else row["mode_name"] for row in (worst, first)
        ]
        usual = f"{first['resistance']:.4g}" if pd.notna(first["resistance"]) else "none"
        waves = counted(worst["waves"], "wave")
        lines.append(
            f"  {cell}: mode {names[0]} ({waves}, sign {worst['sign']:+d}) gives "
            f"{worst['resistance']:.4g} and mode {names[1]} {usual}, of {counted(len(tried), 'trial')}"
        )
    return "\n".join(["The worst modes:", *lines])


def _verdicts(verdicts: pd.DataFrame, unit: str, part: str) -> str:
    lines = []
    for row in verdicts.head(MOST_ROWS).to_dict("records"):
        checked = subject(
            {name: row[name] for name in verdicts.loc[:, :"verdict"].columns[:-1] if pd.notna(row[name])}
        )
        lines.append(f"Design check, {checked}: {row['verdict'].upper()}")
        shown = row | {name: load(row.get(name), unit) for name in ("R_k", "R_d", "design_load", "R_GMNIA")}
        if pd.notna(row["R_d"]):
            lines.append("  R_k = {R_k}, R_d = {R_d}, design load = {design_load}".format_map(shown))
        if row["case"]:
            shown["criterion"] = row["criterion"].replace("_", " ")
            lines.append(
                "  Lowest: {R_GMNIA} ({criterion}) with {case}; {cell}, of {trials} trials".format_map(shown)
            )
        if pd.notna(row.get("buckle_height")):
            within = f", in {part} {row['strake']}" if pd.notna(row.get("strake")) else ""
            lines.append(f"  It buckles {row['place']}{within}")
        lines += [f"  Note: {note}" for note in row["notes"].splitlines()]
    return "\n".join(lines)


def _cross_check(checks: pd.DataFrame) -> str:
    if checks.empty:
        return ""
    compared, differing = checks["difference"].dropna(), checks[checks["differs"]]
    lines = [f"Cross-check: {len(compared)} of {len(checks)} compared, {len(differing)} beyond the tolerance"]
    if len(compared):
        lines[0] += f"; differences from {compared.min():+.1%} to {compared.max():+.1%}"
    lines += [
        f"  {row.cell} ({row.criterion}) is {row.difference:+.1%} from {row.check_cell}"
        for row in differing.head(MOST_PROBLEMS).itertuples()
    ]
    return "\n".join(lines)


def _text(table: pd.DataFrame, digits: int = 4) -> str:
    return table.to_string(index=False, na_rep="-", float_format=lambda value: f"{value:.{digits}g}")


def _shown(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The cells less the trials of searches. Of a design check, that leaves the perfect shell."""
    cells = tables["cells"]
    if "of_search" not in cells:
        return cells
    if tables["verdicts"].empty:
        return cells[~cells["of_search"]]
    named = (cells.reindex(columns=["mode_name", *_STAND_INS]).astype(object).fillna("") != "").any(axis=1)
    return cells[(cells["analysis"] != "GMNIA") & ~named]


def _results(cells: pd.DataFrame, unit: str) -> str:
    if len(cells) > MOST_ROWS:
        return _text(cells.groupby(["analysis", "criterion"], sort=False).size().reset_index(name="cells"))
    parameters = cells.loc[:, "resistance":"uncertainty"].iloc[:, 1:-1]
    lengths = [name for name in ("omega", "big_omega", "L_over_r") if name in parameters]
    simplest = min(lengths, key=lambda name: parameters[name].nunique(), default=None)
    varying = [
        n
        for n in parameters
        if parameters[n].nunique(dropna=n not in _SHAPES) > 1 and (n == simplest or n not in lengths)
    ]
    varying += ["solver"] * (cells["solver"].nunique() > 1)
    table = cells[["cell", "analysis", *varying, "criterion", "resistance"]].assign(
        **{"R/Rcr": cells["resistance"] / cells["R_cr"], "R/Rpl": cells["resistance"] / cells["R_pl"]}
    )
    table["peak"] = cells["peak"].where(
        (cells["criterion"] == "kink") & (cells["peak"] > cells["resistance"])
    )
    table["error"] = cells["discretisation_error"].map("{:.1%}".format, na_action="ignore")
    if cells["doubtful"].any():
        table[""] = cells["doubtful"].map({True: "may be too high", False: ""})
    empty = [name for name in ("R/Rcr", "R/Rpl", "peak", "error") if table[name].isna().all()]
    table = table.drop(columns=empty).rename(columns={"resistance": f"R [{unit}]" if unit else "load factor"})
    return _text(table) + "\nA peak is the highest load that was computed past a kink. The kink decides." * (
        "peak" in table
    )


def _fits(fits: pd.DataFrame, points: pd.DataFrame) -> str:
    if fits.empty or len(fits) > MOST_ROWS or points["curve"].is_unique:
        return ""
    lower = fits[fits["method"] == "lower_bound"]
    shown = pd.DataFrame(
        {"label": fit["label"]} | {name: _fitted(fit, name) for name in FITTED}
        for fit in lower.to_dict("records")
    )
    lines = ["Lower-bound capacity curves:", _text(shown)]
    if lower[list(SIGNS)].any(axis=None):
        lines.append("A value with a sign is only a bound or an estimate, as the notes in fits.csv explain.")
    if len(lacking := lower[lower["missing"] != ""]):
        lines.append(f"{lacking.iloc[0]['label']}: {lacking.iloc[0]['missing']}")
        lines.append("fits.csv says which points each curve lacks.")
    return "\n".join(lines)


def _fitted(fit: Mapping[str, Any], name: str) -> str:
    sign = next((sign for relation, sign in SIGNS.items() if name in fit[relation].split()), "")
    return "-" if pd.isna(fit[name]) else f"{sign}{fit[name]:.3g}"


def _problems(cells: pd.DataFrame, folder: Path) -> str:
    bad = cells[cells["status"].isin(["failed", "unresolved", "skipped"])].sort_values(
        "status", key=lambda s: s == "skipped", kind="stable"
    )
    lines = [
        f"  {row.analysis} {row.status}: {row.note} ({folder / 'cells' / row.cell})"
        for row in bad.head(MOST_PROBLEMS).itertuples()
    ]
    more = [f"  and {len(bad) - MOST_PROBLEMS} more in cells.csv"] if len(bad) > MOST_PROBLEMS else []
    return "\n".join(["No resistance, and left out of the curves:", *lines, *more]) if lines else ""
