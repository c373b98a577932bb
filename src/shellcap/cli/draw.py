"""`shellcap draw`."""

from pathlib import Path
from typing import Annotated

import typer

from shellcap.cli.options import StudyOrResults


def draw(
    study: StudyOrResults,
    where: Annotated[
        list[str] | None,
        typer.Argument(help="key=value pairs that choose a point of the grid.", show_default="the first"),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", help="A PNG, PDF or SVG file.", show_default="results/NAME/sketch.png"
        ),
    ] = None,
) -> None:
    """Sketch the meridian with its dimensions, supports, loads and outside face. Nothing is solved."""
    from shellcap.report.sketch.study import write_sketch
    from shellcap.solving.archived import study_at

    loaded = study_at(study)
    path = output or loaded.folder / "sketch.png"
    write_sketch(loaded, where or [], path)
    typer.echo(f"Wrote {path}")
