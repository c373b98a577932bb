"""Small values for a first study of any system, cut from the shipped studies."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any

from pydantic import TypeAdapter, ValidationError

from shellcap.errors import InputError
from shellcap.resources import shipped
from shellcap.schema import Axis, is_axis, rounded
from shellcap.study.json_schema import choices
from shellcap.study.keys import Branch, study_keys
from shellcap.study.spelling import read_study_document
from shellcap.systems import systems

MOST_ROWS = 3
"""Of a table that a study names."""
GALLERY = (
    *("silo", "tank", "cap", "head", "stiffened", "junction", "torsion"),
    *("door", "silo-on-columns", "stringers", "monopile"),
)
"""The shipped studies that `shellcap init` writes as they are."""


@dataclass(frozen=True)
class Example:
    """The data of a study, and the text of each table that it names."""

    data: dict[str, Any]
    tables: dict[str, str]


def small_example(system: str, name: str) -> Example:
    """The system's shipped study, cut down. A system that has none borrows from the others and its fields."""
    keys, studies = study_keys(systems()[system]), _shipped_studies()
    if system == "shell":
        return Example(studies["tank"] | {"name": name}, {})
    own = [study for study in studies.values() if study["system"] == system]
    source = studies.get(system) or (studies["demo"] if not own or studies["demo"] in own else own[0])
    data = {"name": name, "system": system, "solver": source.get("solver", "builtin")}
    data |= {"analyses": source["analyses"], "material": dict(source["material"])}
    data |= {key: source[key] for key in systems()[system].model_fields if key in source}
    axes = keys.keys["grid"].keys
    data["grid"] = {key: value for key, value in source.get("grid", {}).items() if key in axes}
    if "fy" not in data["grid"]:
        data["material"].setdefault("fy", sample(keys, ("material", "fy")))
    _complete(data, keys, ())
    data["grid"] = _few_values(data["grid"], axes)
    tables = {}
    for key, text in _tables(data).items():
        data[key] = f"{name}-{key}.csv"
        tables[data[key]] = "".join(text.splitlines(keepends=True)[: 1 + MOST_ROWS])
    return Example(data, tables)


def shipped_tables(example: str) -> dict[str, str]:
    """The text of each table that a shipped study names, by the name of its file."""
    data = _shipped_studies()[example]
    return {data[key]: text for key, text in _tables(data).items()}


def _tables(data: dict[str, Any]) -> dict[str, str]:
    """The text of the shipped tables that a study names, by their keys."""
    return {
        key: shipped("config", value).read_text(encoding="utf-8")
        for key, value in data.items()
        if isinstance(value, str) and value.endswith(".csv") and shipped("config", value).is_file()
    }


def sample(keys: Branch, path: tuple[str, ...]) -> Any:
    """A value for a key: its field's example, its default, or what a shipped study gives. Else None."""
    info = keys.at(path).info
    if info.examples:
        return info.examples[0]
    if not info.is_required() and (default := info.get_default(call_default_factory=True)) not in (None, ()):
        return default
    for study in _shipped_studies().values():
        value: Any = study
        for part in path:
            value = value.get(part) if isinstance(value, dict) else None
        if value is not None:
            return value[0] if isinstance(value, list) and is_axis(info) else value
    return None


@cache
def _shipped_studies() -> dict[str, dict[str, Any]]:
    studies = {}
    for path in sorted(shipped("config").glob("*.yaml")):
        try:
            studies[path.stem] = read_study_document(path).data
        except InputError:
            continue  # A checkout may hold a user's drafts here too.
    return studies


def _complete(data: dict[str, Any], keys: Branch, path: tuple[str, ...]) -> None:
    """Give a value to each needed key that lacks one."""
    for name, branch in keys.at(path).keys.items():
        if branch.is_section and (name in data or branch.info.is_required()):
            data[name] = dict(data.get(name, {}))
            _complete(data[name], keys, (*path, name))
        elif name not in data and branch.info.is_required():
            value = sample(keys, (*path, name))
            data[name] = _within_bounds(branch) if value is None else value


def _within_bounds(branch: Branch) -> Any:
    """The first of some plain values that a field takes."""
    model: Any = branch.info.annotation
    adapter: TypeAdapter[Any] = TypeAdapter(Annotated[model, None, *branch.info.metadata])
    for value in (*choices(branch.info), 1, 0.5, 0.1, 10, 100, 1000, 0.01, 0):
        with suppress(ValidationError):
            adapter.validate_python(value)
            return value
    return None


def _few_values(grid: dict[str, Any], axes: dict[str, Branch]) -> dict[str, Any]:
    """Three values from within the longest axis, and the first of every other."""
    expand: TypeAdapter[Any] = TypeAdapter(Axis[float])
    values = {
        name: expand.validate_python(_ends(axis))
        for name, axis in grid.items()
        if is_axis(axes[name].info) and axis is not None
    }
    longest = max(values, key=lambda name: len(values[name]), default=None)
    for name, axis in values.items():
        kept = dict.fromkeys(axis[len(axis) * n // 4] for n in (1, 2, 3)) if len(axis) > 3 else axis
        grid = grid | {name: [rounded(value, 3) for value in (kept if name == longest else axis[:1])]}
    return grid


def _ends(axis: Any) -> Any:
    return [axis["from"], axis["to"]] if isinstance(axis, dict) and "tolerance" in axis else axis
