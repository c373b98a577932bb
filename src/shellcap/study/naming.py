"""Find the cells that a user names."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path

from shellcap.errors import InputError
from shellcap.schema import suggestion
from shellcap.study.cell import Cell
from shellcap.systems.table_columns import column_of


class NoSuchCell(InputError):
    """No cell fits some words."""


def terms_of(words: Sequence[str]) -> list[str]:
    """Ids and `key=value` pairs, which commas or spaces may part."""
    return [term for word in words for term in word.replace(",", " ").split()]


def named_cells(cells: Collection[Cell], terms: Sequence[str], place: Path) -> list[Cell]:
    """The cells that have any one of the ids, and for each key any one of its values.

    The start of an id will do, with or without its analysis. An id or a value that no cell has is an error.
    """
    known = dict.fromkeys(name for cell in cells for name in columns_of(cell))
    chosen: dict[str, set[str]] = defaultdict(set)
    for term in terms:
        key, is_pair, value = term.partition("=")
        key = column_of(key) if column_of(key) in known else key
        if not is_pair:
            key, fitting = (
                "",
                {c.id for c in cells if c.id.startswith(term) or c.id.split("-")[1].startswith(term)},
            )
        elif key in known:
            fitting = {cell.id for cell in cells if _equal(columns_of(cell).get(key), value)}
        else:
            raise InputError(f"{place}: no cell has a parameter `{key}`; {suggestion(key, known)}")
        if not fitting:
            raise NoSuchCell(f"{place}: no cell matches {term}; cells.csv lists them")
        chosen[key] |= fitting
    if found := [cell for cell in cells if all(cell.id in fitting for fitting in chosen.values())]:
        return found
    raise NoSuchCell(f"{place}: no cell matches {' '.join(terms)}; cells.csv lists them")


def columns_of(cell: Cell) -> dict[str, float | str]:
    """All the pairs that a cell can be named by."""
    return {"analysis": cell.problem.analysis} | cell.named_by


def _equal(value: float | str | None, wanted: str) -> bool:
    if value is None or isinstance(value, str):
        return value is not None and value.lower() == wanted.lower()
    try:
        return math.isclose(value, float(wanted), rel_tol=1e-5)
    except ValueError:
        return False
