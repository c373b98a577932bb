"""The user's own parameters: their names, and their values at each point of the grid."""

import keyword
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import product

from shellcap.model.springs import DIRECTIONS
from shellcap.readers.expression import RESERVED
from shellcap.schema import rounded, suggestion
from shellcap.systems.shell.load_keys import VARYING
from shellcap.systems.system import ImpossibleCase, Key, Parameters
from shellcap.systems.table_columns import RESERVED_COLUMNS
from shellcap.systems.terms import Written

PLACE = frozenset({"r", "z", "theta"})
"""The names by which a load varies over the wall."""

Axes = Mapping[str, tuple[float | Written, ...]]


def check_names(axes: Axes, expressions: Iterable[tuple[Key, Written]]) -> None:
    """Refuse a parameter that cannot have its name, and an expression with a name that stands for nothing."""
    for name, values in axes.items():
        if cause := _unfit(name):
            raise ImpossibleCase(("grid", name), f"{cause}; give the parameter another name")
        if len(values) > 1 and any(isinstance(value, Written) for value in values):
            raise ImpossibleCase(("grid", name), "a list takes numbers alone; sweep a ratio in its place")
    for key, written in expressions:
        varies = key[0] in ("load_cases", "actions") and key[-1] in VARYING
        varies |= key[0] == "supports" and key[-1] in DIRECTIONS
        known = [*axes, *sorted(PLACE)] if varies else list(axes)
        for name in sorted(written.expression.names - set(known)):
            raise ImpossibleCase(key, _unknown(name, known))
    _in_order(axes)


def _unfit(name: str) -> str:
    if not name.isidentifier() or name.startswith("_") or name != unicodedata.normalize("NFKC", name):
        return "a name starts with a letter, and has only letters, digits and underscores"
    if name in RESERVED or (keyword.iskeyword(name) and name != "lambda"):
        return f"`{name}` has a meaning of its own in an expression"
    return f"`{name}` is a column of the results" if name in RESERVED_COLUMNS else ""


def _unknown(name: str, known: list[str]) -> str:
    if name in ("fy", "hardening", "delta_over_t", "quality_class"):
        return f"`{name}` cannot be used here, since analyses that ignore it share this geometry and load"
    if alike := [other for other in known if other.lower() == name.lower()]:
        return f"unknown name `{name}`; letter case counts, so did you mean `{alike[0]}`?"
    hint = suggestion(name, known)
    hint = hint if hint.endswith("?") else "give it a value under `grid`"
    return f"unknown name `{name}`; {hint}" + f" (only a load that is spread may vary with {name})" * (
        name in PLACE
    )


def _in_order(axes: Axes) -> dict[str, Written]:
    """The parameters that follow from others, each after those that it needs."""
    written = {name: values[0] for name, values in axes.items() if isinstance(values[0], Written)}
    try:
        order = list(TopologicalSorter({n: w.expression.names for n, w in written.items()}).static_order())
    except CycleError as error:
        cycle = error.args[1]
        raise ImpossibleCase(("grid", cycle[0]), f"it depends on itself: {' from '.join(cycle)}") from None
    return {name: written[name] for name in order if name in written}


def combinations(axes: Axes) -> list[Parameters]:
    """Every combination of the parameters that are given as numbers."""
    given = {
        name: dict.fromkeys(values) for name, values in axes.items() if not isinstance(values[0], Written)
    }
    return [tuple(zip(given, values, strict=True)) for values in product(*given.values())]


def corners(axes: Axes) -> Iterator[Parameters]:
    """The first combination, and then those of the least and the greatest value of each parameter."""
    given = {name: [v for v in values if isinstance(v, float)] for name, values in axes.items()}
    given = {name: values for name, values in given.items() if values}
    yield tuple((name, values[0]) for name, values in given.items())
    ends = (dict.fromkeys((min(values), max(values))) for values in given.values())
    yield from (tuple(zip(given, values, strict=True)) for values in product(*ends))


def derived(axes: Axes, given: Parameters) -> Parameters:
    """The parameters that follow from those. One that is not finite is NaN."""
    values, found = dict(given), _in_order(axes)
    for name, written in found.items():
        values[name] = float(written.expression(values))
    return tuple((name, rounded(float(values[name]), 15)) for name in axes if name in found)
