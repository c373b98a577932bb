"""`shellcap init` and `shellcap schema`."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from shellcap.errors import InputError


def init(
    system: Annotated[
        str | None,
        typer.Argument(
            help="bending, axial, combined, band, brackets, columns, tower or shell; or an example: "
            "silo, tank, cap, head, stiffened, junction, torsion, door, silo-on-columns, stringers "
            "or monopile.",
            show_default="bending",
        ),
    ] = None,
    file: Annotated[Path | None, typer.Argument(help="Where to write.", show_default="study.yaml")] = None,
    named: Annotated[str | None, typer.Option("--system", help="The system, as an option.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace files that exist.")] = False,
) -> None:
    """Write a small, commented study that runs as it is, and a schema for your editor beside it."""
    from shellcap.cli.starter import starter_files
    from shellcap.store.atomic import write_text
    from shellcap.study.commented import SCHEMA_FILE
    from shellcap.study.examples import GALLERY
    from shellcap.study.json_schema import schema_text

    system, given = _chosen(system, file, named)
    file = given or Path("study.yaml")
    name = system if system in GALLERY and not given else file.stem
    files, schema_file = starter_files(system, file, name), file.parent / SCHEMA_FILE
    if schema_file in files:
        raise InputError(f"{file}: the schema takes this name; choose another for the study")
    if force or not os.path.lexists(schema_file):
        files[schema_file] = schema_text()
    for path in files:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: this is a folder or a device; name a file, such as study.yaml")
        if os.path.lexists(path) and not force:
            raise InputError(f"{path}: it exists already; name another file, or replace it with --force")
    for path, text in reversed(files.items()):
        write_text(path, text)
    typer.echo(f"Wrote {', '.join(map(str, files))}")
    if schema_file not in files:
        typer.echo(f"Kept {schema_file}; `shellcap schema` prints the current one")
    typer.echo(f"See it with: shellcap draw {shlex.quote(str(file))}")
    typer.echo(f"Run it with: shellcap run {shlex.quote(str(file))}")


def schema() -> None:
    """Print the JSON schema of study files."""
    from shellcap.study.json_schema import schema_text

    typer.echo(schema_text(), nl=False)


def _chosen(first: str | None, file: Path | None, named: str | None) -> tuple[str, Path | None]:
    """The system, and the file if one is named. A single argument is the file if it cannot be a system."""
    from shellcap.schema import suggestion
    from shellcap.study.examples import GALLERY
    from shellcap.systems import systems

    known = [*systems(), *GALLERY]
    if first and not file and first.lower() not in known and (named or {".", os.sep} & set(first)):
        file, first = Path(first), None
    if first and named and first.lower() != named.lower():
        raise InputError(f"two systems are given, {first} and {named}; give one")
    system = (first or named or "bending").lower()
    if system not in known:
        raise InputError(f"unknown system {system!r}; {suggestion(system, known)}")
    if file and file.is_dir():
        raise InputError(f"{file}: this is a folder; name a file, such as {file / 'study.yaml'}")
    return system, file
