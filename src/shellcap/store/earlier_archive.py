"""The records and overrides of a `study.h5` from the first two releases, which kept only tables and paths."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from shellcap.errors import InputError
from shellcap.solvers.response import PATH_COLUMNS, EquilibriumPath, Response, Stop
from shellcap.store.outcome import judge
from shellcap.store.overrides import Override, Refinement
from shellcap.store.record import Record, Trial
from shellcap.store.results import Results
from shellcap.study.cell import Cell, Origin
from shellcap.systems.table_columns import column_of

_NOT_READINGS = {
    *("cell", "analysis", "solver", "status", "criterion", "resistance", "uncertainty", "peak", "note"),
    *("discretisation_error", "outdated", "doubtful", "doubt", "R_cr", "R_pl", "elements", "nodes", "mass"),
    *("solver_version", "numerics", "shellcap_version", "seconds", "solver_seconds", "override"),
    *("buckle_height", "waves", "strake", "cluster"),
}
"""The columns of their tables of cells that are neither parameters nor readings."""


class EarlierArchive:
    """Rebuilds them from the tables."""

    def __init__(self, results: Results) -> None:
        self._results = results

    @cached_property
    def _rows(self) -> dict[str, dict[str, Any]]:
        return {row["cell"]: row for row in _filled(self._results.cells)}

    def overrides(self) -> dict[str, Override]:
        """Those that changed a setting, which the column `override` gives in words."""
        return {name: self._override(name) for name, row in self._rows.items() if "override" in row}

    def _override(self, cell: str) -> Override:
        pairs = [word.partition("=") for word in self._rows[cell]["override"].split()]
        try:
            return Override(
                request=cell, refinement=Refinement.checked(**{key: text for key, _, text in pairs})
            )
        except InputError as error:
            raise InputError(f"{self._results.file}: the override of {cell} is damaged ({error})") from None

    def record(self, cell: Cell) -> Record | None:
        """That of a cell. Why its path ended was not kept, but shows in the resistance that it gave."""
        row = self._rows.get(cell.id)
        if row is None or row["status"] == "pending":
            return None
        record = Record(
            None,
            row.get("seconds", 0.0),
            cell.revision,
            release=row.get("shellcap_version", "0.1.0"),
            override=cell.override,
        )
        if row["status"] in ("failed", "skipped"):
            return replace(record, failure=row.get("note", ""), skipped=row["status"] == "skipped")
        origin = Origin(int(row.get("numerics", 0))) if row["outdated"] else cell.origin
        record = replace(record, origin=origin, trials=self._trials(cell))
        response = self._response(cell, row)
        candidates = [replace(record, response=replace(response, stop=stop)) for stop in Stop]
        return next((each for each in candidates if _gives(cell, each, row)), candidates[0])

    def _response(self, cell: Cell, row: dict[str, Any]) -> Response:
        modes = _filled(_of(self._results.modes, cell)) or [row] * ("waves" in row)
        stresses = _of(self._results.stresses, cell)
        profile = stresses.loc[:, "segment":].dropna(axis=1, how="all") if len(stresses) else {}
        path, eigenvalues = (self._results._stored(group, cell.id) for group in ("paths", "eigenvalues"))
        points = pd.DataFrame(path).reindex(columns=PATH_COLUMNS)
        segments = [segment.name for segment in cell.problem.model.segments]
        named = all(mode.get("strake") in segments for mode in modes)
        return Response(
            path=EquilibriumPath(*points.to_numpy(float).T),
            eigenvalues=() if eigenvalues is None else tuple(eigenvalues.tolist()),
            buckles=tuple((mode["buckle_height"], int(mode["waves"])) for mode in modes),
            buckle_segments=tuple(segments.index(mode["strake"]) for mode in modes if named),
            elements=int(row.get("elements", 0)),
            nodes=int(row.get("nodes", 0)),
            version=row.get("solver_version", ""),
            solver_seconds=row.get("solver_seconds", 0.0),
            readings={
                k: v for k, v in row.items() if k not in _NOT_READINGS and column_of(k) not in cell.parameters
            },
            discretisation_error=row.get("discretisation_error"),
            profile={str(name): column.tolist() for name, column in profile.items()},
            criteria=int(row.get("numerics", 2)),
        )

    def _trials(self, cell: Cell) -> tuple[Trial, ...]:
        return tuple(
            Trial(
                *(int(row["mode"]), int(row["waves"]), int(row["sign"]), row["criterion"]),
                *(row.get("resistance"), row.get("discretisation_error"), row.get("note", "")),
            )
            for row in _filled(_of(self._results.search, cell))
        )


def _of(table: pd.DataFrame, cell: Cell) -> pd.DataFrame:
    return table[table["cell"] == cell.id] if len(table) else table


def _filled(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows, each without its empty fields."""
    rows = table.to_dict("records")
    return [{name: value for name, value in row.items() if pd.notna(value) and value != ""} for row in rows]


def _gives(cell: Cell, record: Record, row: dict[str, Any]) -> bool:
    found = judge(cell, record).resistance
    if found.value is None:
        return "resistance" not in row and found.note in row.get("note", "")
    return found.criterion == row["criterion"] and bool(
        np.isclose(found.value, row.get("resistance", 0), atol=0)
    )
