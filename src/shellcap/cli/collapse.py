"""`shellcap collapse`: the plastic collapse load of a user's own load-displacement table."""

import json
from pathlib import Path
from typing import Annotated

import typer

from shellcap.cli.figures import NoPlot, Plot, figure_target, save_figure
from shellcap.cli.options import Json

_COLUMN = "The heading, or the number from 1, of the column of the"


def collapse(
    curve: Annotated[
        Path, typer.Argument(help="Table of displacement and load from an MNA (text or .xlsx).")
    ],
    displacement: Annotated[str | None, typer.Option(help=f"{_COLUMN} displacement.")] = None,
    load: Annotated[str | None, typer.Option(help=f"{_COLUMN} load.")] = None,
    table: Annotated[
        str | None, typer.Option(help="The number or the sheet of the table, in a file that holds several.")
    ] = None,
    as_json: Json = False,
    plot: Plot = None,
    no_plot: NoPlot = False,
) -> None:
    """Find the plastic collapse load of a load-displacement curve. Exits with 1 if the curve shows none."""
    from shellcap.extraction.collapse import plastic_collapse
    from shellcap.readers.curves import read_curve

    target = figure_target(plot, no_plot, Path(f"{curve.stem}-collapse.png"))
    read = read_curve(curve, displacement=displacement, load=load, table=table)
    result = plastic_collapse(read.displacement, read.load)

    if target:
        from shellcap.report.plots.collapse import collapse_figure

        labels = {f"{name}_label": heading for name, heading in read.headings.items()}
        save_figure(collapse_figure(result, title=curve.name, **labels), target)

    if as_json:
        fields = {
            "plastic_load": result.load,
            "uncertainty": result.uncertainty,
            "criterion": result.criterion,
            "converged": result.converged,
            "note": result.note,
            "figure": str(target) if target else None,
            "columns": read.headings,
            "unit": read.load_unit or None,
            "remarks": [read.taken, *(remark.text for remark in read.remarks)],
        }
        typer.echo(json.dumps(fields, indent=2))
    else:
        unit = f"Loads are in {read.load_unit}." if read.load_unit else ""
        remarks = [f"{'Warning' if warning else 'Note'}: {text}" for text, warning in read.remarks]
        lines = [result.summary, result.note, f"Read: {read.taken}. {unit}".strip(), *remarks]
        lines.append(f"Figure: {target}" if target else "")
        typer.echo("\n".join(filter(None, lines)))
    if result.load is None:
        raise typer.Exit(1)
