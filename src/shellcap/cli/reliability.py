"""`shellcap reliability`: the partial factor of the bending rule from a user's own tests."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shellcap.cli.figures import NoPlot
from shellcap.cli.options import Json
from shellcap.errors import InputError

if TYPE_CHECKING:
    from shellcap.reliability.result import Reliability

_FILES = {"summary": "summary.csv", "predictions": "predictions.csv", "figure": "test-against-predicted.png"}
_PAIR = "NAME=VALUE"
_BY_NAME = "of fy, E, nu, d or t, in place of the paper's. Repeat it for each."


def reliability(
    tests: Annotated[
        Path, typer.Argument(help="Table of r, t, length, fy, E and moment in N, mm and MPa (.csv or .xlsx).")
    ],
    quality_class: Annotated[
        list[str] | None, typer.Option(help="Class to assume: A, B or C.", show_default="each in turn")
    ] = None,
    rule: Annotated[
        Path | None,
        typer.Option(help="A rule.json of `shellcap characterise`, in place of the published rule."),
    ] = None,
    overstrength: Annotated[
        list[str] | None, typer.Option(metavar=_PAIR, help=f"Mean over nominal {_BY_NAME}")
    ] = None,
    cov: Annotated[
        list[str] | None, typer.Option(metavar=_PAIR, help=f"Coefficient of variation {_BY_NAME}")
    ] = None,
    k_n: Annotated[
        float | None, typer.Option(help="Characteristic fractile factor.", show_default="by number of tests")
    ] = None,
    k_dn: Annotated[
        float | None, typer.Option(help="Design fractile factor.", show_default="by number of tests")
    ] = None,
    samples: Annotated[int, typer.Option(help="Monte Carlo samples for each test.")] = 4000,
    seed: Annotated[int, typer.Option(help="Seed of the Monte Carlo samples.")] = 0,
    out: Annotated[
        Path | None, typer.Option(help="Folder for the tables and figure.", show_default="TESTS-reliability")
    ] = None,
    no_plot: NoPlot = False,
    as_json: Json = False,
) -> None:
    """Find the partial factor for bending from tests (EN 1990 Annex D). Exits with 1 if they give none."""
    from shellcap.characterisation.rule_file import read_rule
    from shellcap.reliability.bending import bending_reliability
    from shellcap.rules.bending import WANG

    folder = out or Path(f"{tests.stem}-reliability")
    files = {key: folder / name for key, name in _FILES.items()}
    if tests.resolve() in [path.resolve() for path in files.values()]:
        raise InputError(f"{tests}: the output would replace this file; choose another --out")
    result = bending_reliability(
        tests,
        rule=read_rule(rule).for_design(str(rule)) if rule else WANG,
        quality_classes=quality_class or ("A", "B", "C"),
        overstrength=_pairs("--overstrength", overstrength),
        cov=_pairs("--cov", cov),
        k_n=k_n,
        k_dn=k_dn,
        samples=samples,
        seed=seed,
    )
    if no_plot:
        files.pop("figure").unlink(missing_ok=True)  # It would belong to other numbers.
    _write(result, files, tests.name)
    if as_json:
        written = {key: str(path) for key, path in files.items()}
        typer.echo(json.dumps(result.as_dict() | {"files": written}, indent=2, allow_nan=False))
    else:
        typer.echo(f"{result}\n\nWritten to {folder}: {', '.join(path.name for path in files.values())}")
    if all(group.reason for group in result.groups):
        raise typer.Exit(1)


def _pairs(option: str, given: list[str] | None) -> dict[str, float]:
    pairs = {}
    for pair in given or []:
        name, _, value = (part.strip() for part in pair.partition("="))
        if name in pairs:
            raise InputError(f"{option} gives {name} twice")
        try:
            pairs[name] = float(value)
        except ValueError:
            raise InputError(f"{option} takes {_PAIR} with a number as the value, not {pair!r}") from None
    return pairs


def _write(result: "Reliability", files: dict[str, Path], title: str) -> None:
    from shellcap.store.atomic import replacing
    from shellcap.store.flat import write_csv

    write_csv(files["summary"], result.summary)
    write_csv(files["predictions"], result.tests)
    if "figure" in files:
        from shellcap.report.plots.reliability import reliability_figure

        with replacing(files["figure"]) as temporary:
            reliability_figure(result, title=title).savefig(temporary, dpi=130)
