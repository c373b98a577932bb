"""Write the manual's reference of keys, commands and Python names from the code: make reference"""

import inspect
import json
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import typer
from pydantic.fields import FieldInfo

import shellcap
from shellcap.cli.app import app
from shellcap.schema import is_axis, is_one_or_more
from shellcap.study.json_schema import choices
from shellcap.study.keys import Branch, study_keys
from shellcap.systems import systems

DOCS = Path(__file__).parents[1]
NOTICE = "<!-- `make reference` writes this page from the code. Edit the code, and not the page. -->"

Row = tuple[str, ...]


def table(header: Row, rows: Iterable[Row]) -> str:
    """A Markdown table, or nothing if there are no rows."""
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]]) if lines[1:] else ""


def page(blocks: Iterable[str]) -> str:
    return "\n\n".join(filter(None, [NOTICE, *blocks])) + "\n"


KEYS = """\
# Keys of a study file

This page lists every key that a study may have. [The study file](study-file.md) explains how they work
together, and [Systems](systems.md) and [Any shell of revolution](shell.md) explain those of each
structure. Units are N, mm, MPa and tonnes.

A dot stands for nesting, so `material.E` is written `material: {E: 210000}`. `NAME` is a name of your
choice, and `[]` marks a list of entries. An *axis* takes a number, a list or a
[range](study-file.md#axes). A key marked *required* must be there whenever the section that holds it is."""
UNIFORM = "axial", "band", "bending", "brackets", "columns", "combined"
DECIDED_LATER = {
    "imperfection.form": "`weld`, but a design check searches",
    "imperfection.modes": "`1`, but a design check searches",
    "imperfection.signs": "`[1, -1]`, or `1` for a measured shape",
}
"""Defaults that depend on other keys, which a field's own default does not show."""


def key_rows(branch: Branch, prefix: str = "") -> Iterator[Row]:
    for name, inner in branch.keys.items():
        path = prefix + name
        yield f"`{path}`", f"{_meaning(inner.info)} {_values(inner.info)}".strip(), _default(path, inner)
        if inner.entry and name == "actions":
            yield "`actions.NAME`", "The same keys as under `load_cases.NAME`.", ""
        elif inner.entry:
            yield from key_rows(inner.entry, f"{path}.NAME{'[]' * inner.entry.listed}.")
        elif not is_axis(inner.info) and name != "analysis_grids":
            yield from key_rows(inner, f"{path}{'[]' * inner.listed}.")


def _meaning(info: FieldInfo) -> str:
    return (info.description or "").replace("<", r"\<")


def _values(info: FieldInfo) -> str:
    if allowed := ", ".join(f"`{word}`" for word in choices(info)):
        return f"{'One or more of' if is_one_or_more(info) else 'It may be'} {allowed}."
    return "An axis." * is_axis(info)


def _default(path: str, branch: Branch) -> str:
    info = branch.info
    if path in DECIDED_LATER:
        return DECIDED_LATER[path]
    if info.is_required():
        return "" if "by default" in _meaning(info).lower() else "Required"
    value = info.get_default(call_default_factory=True)
    if branch.is_section or value in (None, (), {}):
        return ""
    value = value[0] if isinstance(value, tuple) and len(value) == 1 else value
    return f"`{value:g}`" if isinstance(value, float) else f"`{json.dumps(value).replace(chr(34), '')}`"


def keys_page() -> Iterator[str]:
    rows = {name: list(key_rows(study_keys(system))) for name, system in systems().items()}
    groups = {"Every system": tuple(rows), "Every uniform cylinder": UNIFORM}
    groups |= {f"`system: {name}`": (name,) for name in rows}
    header, listed = ("Key", "Meaning", "Default"), {name: set[Row]() for name in rows}
    yield KEYS
    for title, names in groups.items():
        own = [row for row in rows[names[0]] if all(row in rows[n] and row not in listed[n] for n in names)]
        for name in names:
            listed[name].update(own)
        yield f"## {title}"
        if names == UNIFORM:
            yield f"These are the systems {', '.join(f'`{name}`' for name in names)}."
        yield table(header, own)


COMMANDS = """\
# Commands

This page lists every command with its arguments and options, as `shellcap COMMAND --help` does.
[Running a study](running.md) explains the main ones, and their [exit codes](running.md#exit-codes)."""


def command_blocks(command: Any, name: str) -> Iterator[str]:
    inner = getattr(command, "commands", {})
    arguments = [_argument(one) for one in command.params if one.param_type_name == "argument"]
    yield f"## {name}"
    yield command.help
    yield f"```text\n{' '.join([name, *arguments, '[OPTIONS]', *['COMMAND'] * bool(inner)])}\n```"
    yield table(("Argument or option", "Meaning", "Default"), map(_parameter, command.params))
    for word, one in inner.items():
        yield from command_blocks(one, f"{name} {word}")


def _argument(parameter: Any) -> str:
    word = parameter.name.upper() + "..." * (parameter.nargs == -1)
    return word if parameter.required else f"[{word}]"


def _parameter(parameter: Any) -> Row:
    names = [parameter.name.upper()] if parameter.param_type_name == "argument" else parameter.opts
    if parameter.required:
        default = "Required"
    elif isinstance(parameter.show_default, str):
        default = parameter.show_default
    else:
        default = "" if parameter.default is None or parameter.default is False else str(parameter.default)
    return ", ".join(f"`{name}`" for name in names), parameter.help or "", default


def commands_page() -> Iterator[str]:
    yield COMMANDS
    yield from command_blocks(typer.main.get_command(app), "shellcap")


PYTHON = """\
# Python names

This page lists every public name of the package `shellcap`, with its docstring. [Scripting in
Python](python.md) shows how they are used. Units are N, mm and MPa."""
SECTION = re.compile(r"(Args|Returns|Raises):\n(.*)", re.DOTALL)
ITEM = re.compile(r"^    (\w+): (.*(?:\n        .*)*)", re.MULTILINE)


def signature(name: str, function: Any) -> str:
    """A call without annotations. A default that is no plain value is shown as `...`."""
    parameters = []
    for one in inspect.signature(function).parameters.values():
        plain = one.default is one.empty or isinstance(one.default, str | int | float | tuple | None)
        if one.name != "self":
            parameters.append(one.replace(annotation=one.empty, default=one.default if plain else ...))
    return name + str(inspect.Signature(parameters)).replace("Ellipsis", "...")


def docstring_blocks(thing: Any) -> Iterator[str]:
    """A docstring in Google's style, as Markdown."""
    for paragraph in (inspect.getdoc(thing) or "").split("\n\n"):
        section = SECTION.fullmatch(paragraph)
        if paragraph.startswith(">>>"):
            yield f"```pycon\n{paragraph}\n```"
        elif not section:
            yield paragraph
        elif section[1] == "Returns":
            yield f"**Returns:** {' '.join(section[2].split())}"
        else:
            rows = [(f"`{name}`", " ".join(text.split())) for name, text in ITEM.findall(section[2])]
            yield table(("Parameter", "Meaning") if section[1] == "Args" else ("Raises", "When"), rows)


def member_blocks(kind: type) -> Iterator[str]:
    members = {name: member for name, member in vars(kind).items() if not name.startswith("_")}
    values = [name for name, member in members.items() if isinstance(member, property | cached_property)]
    yield table(("Attribute", "Holds"), [(f"`{n}`", " ".join(members[n].__doc__.split())) for n in values])
    for name, member in members.items():
        if inspect.isfunction(member):
            yield f"### {kind.__name__}.{name}"
            yield f"`{signature(name, member)}`"
            yield from docstring_blocks(member)


def python_page() -> Iterator[str]:
    yield PYTHON
    for name in sorted(shellcap.__all__, key=str.lower):
        thing = getattr(shellcap, name)
        is_error = inspect.isclass(thing) and issubclass(thing, Exception)
        yield f"## {name}"
        yield (
            f"An exception, derived from `{thing.__base__.__name__}`."
            if is_error
            else f"`{signature(name, thing)}`"
        )
        yield from docstring_blocks(thing)
        if inspect.isclass(thing):
            yield from member_blocks(thing)


def pages() -> dict[Path, str]:
    """The text of each generated page."""
    return {
        DOCS / "reference-keys.md": page(keys_page()),
        DOCS / "reference-commands.md": page(commands_page()),
        DOCS / "reference-python.md": page(python_page()),
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
