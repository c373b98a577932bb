"""The rows of an audit as one table, with a line for each cell."""

import pandas as pd

REFERENCES = ("restated", "bound", "plain", "calculix", "elements")
REPEATS = ("nudged", "generic")
FIELDS = ("value", "criterion", "doubt", "note", "how", "seconds")
LABELS = ["kind", "system", "analysis", "shape"]


def table(rows, *other_parts):
    """Columns such as `plain.value` for every solution, and `over.plain` for the cell's excess over it."""
    merged = []
    for number, row in sorted(rows.items()):
        others = [part[number] for part in other_parts if number in part]
        row = {key: value for each in (*others, row) for key, value in each.items()}
        row["other_seconds"] = sum(other["seconds"] for other in others)
        merged.append(row | {f"tried.{name}": name in row for name in (*REFERENCES, *REPEATS)})
    cells = pd.json_normalize(merged).set_index("number")
    for name in ("own", *REFERENCES, *REPEATS):
        for field in FIELDS:
            column = cells.get(f"{name}.{field}", pd.Series(index=cells.index, dtype=object))
            is_number = field in ("value", "seconds")
            cells[f"{name}.{field}"] = column.astype(float) if is_number else column.fillna("").astype(str)
        cells[f"over.{name}"] = cells["own.value"] / cells[f"{name}.value"] - 1
        cells = cells.copy()
    return cells


def sure(cells, name):
    """Where a solution has a resistance and no flag."""
    return cells[f"{name}.value"].notna() & (cells[f"{name}.doubt"] == "")


def write_csv(cells, path):
    """Each cell's resistance, with the percentage by which it exceeds each reference that has no flag."""
    short = cells[LABELS].assign(
        resistance=cells["own.value"], criterion=cells["own.criterion"], flag=cells["own.doubt"]
    )
    for name in (*REFERENCES, *REPEATS):
        short[f"percent_over_{name}"] = (100 * cells[f"over.{name}"].where(sure(cells, name))).round(2) + 0.0
    short.to_csv(path, float_format="%.5g")
