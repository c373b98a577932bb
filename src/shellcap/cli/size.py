"""`shellcap size`."""

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from shellcap.cli.options import Json, Solver, StudyFile
from shellcap.errors import InputError

if TYPE_CHECKING:
    from shellcap.workflow.progress import Finished

Lists = Annotated[
    list[str],
    typer.Argument(
        help="The values to choose from, as t=4,5,6,8, or t1,t2=4,5,6 for several.", show_default=False
    ),
]
Exhaustive = Annotated[
    int | None,
    typer.Option(min=1, help="Up to so many designs, check every one that is lighter.", show_default="128"),
]
Cores = Annotated[int | None, typer.Option("--cores", "-c", min=1, help="Cores at once.", show_default="all")]


def size(
    study: StudyFile,
    lists: Lists,
    exhaustive: Exhaustive = None,
    cores: Cores = None,
    as_json: Json = False,
    solver: Solver = None,
) -> None:
    """Find the lightest plates that pass the design check, and write their calculation."""
    from rich.console import Console

    from shellcap.cli.options import open_study
    from shellcap.cli.progress import COMPILING_NOTICE, Reminder
    from shellcap.design.sizing import EXHAUSTIVE
    from shellcap.workflow.progress import COMPILED, COMPILING, RUNNING
    from shellcap.workflow.sizing import Sizer

    chosen, console = _parsed(lists), Console(highlight=False, quiet=as_json)
    remind = Reminder(lambda lines: console.out(lines, style="dim"))

    def watch(finished: Sequence["Finished"]) -> None:
        for cell, line in finished:
            if cell == COMPILING:
                console.out(COMPILING_NOTICE)
            elif cell not in (COMPILED, RUNNING):
                console.out(f"    {line}", style="dim")
        remind(finished)

    sizer = Sizer(open_study(study, solver), chosen, cores, console.out, watch)
    try:
        found = sizer.size(exhaustive or EXHAUSTIVE)
    except KeyboardInterrupt:
        typer.echo("Interrupted. Finished cells are kept, and the same command resumes.", err=as_json)
        raise typer.Exit(130) from None
    verdicts = [part for part in sizer.summary.split("\n\n") if part.startswith("Design check")]
    typer.echo(
        json.dumps(found.as_json(), indent=2) if as_json else "\n" + "\n\n".join([*verdicts, str(found)])
    )
    raise typer.Exit(0 if found.values else 1)


def _parsed(words: Sequence[str]) -> dict[str, list[float]]:
    lists: dict[str, list[float]] = {}
    for word in words:
        names, _, values = word.partition("=")
        try:
            numbers = [float(value) for value in values.split(",")]
        except ValueError:
            raise InputError(
                f"`{word[:80]}`: write a parameter and its values with no spaces, as t=4,5,6.5"
            ) from None
        for name in names.split(","):
            if name in lists:
                raise InputError(f"`{name[:80]}` is given twice; list all its values at once")
            lists[name] = numbers
    return lists
