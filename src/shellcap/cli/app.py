"""The `shellcap` command. Its commands import what they need when they run, so that it starts fast."""

import gc
import os
import signal
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from shellcap.cli import (
    characterise,
    collapse,
    converge,
    coupon,
    decks,
    design,
    draw,
    init,
    paper,
    read,
    reliability,
    report,
    restore,
    run,
    size,
    status,
)
from shellcap.errors import ShellcapError, in_words
from shellcap.resources import shipped


class _Commands(TyperGroup):
    """Typer's help would show `<bool>` after each flag, as if it took a value."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        commands: list[Any] = [self]
        for command in commands:
            commands += getattr(command, "commands", {}).values()
            for parameter in command.get_params(ctx):
                if getattr(parameter, "is_flag", False):
                    parameter.metavar = ""
        return super().parse_args(ctx, args)


app = typer.Typer(cls=_Commands, no_args_is_help=True, pretty_exceptions_enable=False, add_completion=False)
_PASSED_ON = {"allow_extra_args": True}
app.command()(init.init)
app.command()(draw.draw)
app.command(context_settings=_PASSED_ON)(run.run)
app.command()(status.status)
app.command()(run.rerun)
app.command()(size.size)
app.command()(converge.converge)
app.command()(decks.deck)
app.command()(decks.collect)
app.command()(report.report)
app.command()(paper.figures)
app.command()(restore.restore)
app.command()(read.read)
app.command()(collapse.collapse)
app.command()(coupon.coupon)
app.command()(reliability.reliability)
app.command()(characterise.characterise)
app.command()(init.schema)
app.add_typer(design.app, name="design")


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"shellcap {version('shellcap')}")
        raise typer.Exit


def _show_snakefile(wanted: bool) -> None:
    if wanted:
        typer.echo(shipped("Snakefile"))
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
    snakefile: Annotated[
        bool, typer.Option("--snakefile", callback=_show_snakefile, help="Show where the Snakefile is.")
    ] = False,
) -> None:
    """Parametric finite-element studies of shell buckling to EN 1993-1-6."""


def main() -> None:
    """Exit with 1 if a result is lacking, 2 on bad input or a missing solver, and 130 if interrupted."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(50_000)  # Most objects are those of imported modules, which are never garbage.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    try:
        app()
    except (ShellcapError, OSError) as error:
        typer.echo(f"shellcap: {in_words(error)}", err=True)
        sys.exit(2)
    finally:
        gc.freeze()  # Spares a last search for garbage, which takes a tenth of a small run.
