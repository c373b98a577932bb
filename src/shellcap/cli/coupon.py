"""`shellcap coupon`: the stress-strain curve that a study takes from a coupon test."""

import json
from pathlib import Path

import typer

from shellcap.cli.figures import NoPlot, Plot, figure_target, save_figure
from shellcap.cli.options import Json, StudyOrResults


def coupon(study: StudyOrResults, as_json: Json = False, plot: Plot = None, no_plot: NoPlot = False) -> None:
    """List and draw the curve that a study makes of its coupon test, beside the test's record."""
    from shellcap.readers.snapshot import snapshot
    from shellcap.solving.archived import study_at
    from shellcap.study.coupon import CouponFile, reduce_coupon

    target = figure_target(plot, no_plot, Path(f"{study.stem}-coupon.png"))
    loaded = study_at(study)
    material, named = loaded.settings.material, loaded.document.data["material"].get("stress_strain")
    if not isinstance(named, str | dict):
        raise loaded.document.error(("material", "stress_strain"), "the study names no file of a coupon test")
    folder = loaded.document.path.absolute().parent
    given = CouponFile.given(named, {"folder": folder})
    with snapshot(folder, loaded.files):
        test = reduce_coupon(given, material.E, material.fy)
    if target:
        from shellcap.report.plots.coupon import coupon_figure

        save_figure(coupon_figure(test, material.E, given.file.name), target)
    if as_json:
        fields = {
            "stress_strain": test.pairs,
            "measure": test.measure,
            "remarks": [remark.text for remark in test.remarks],
            "figure": str(target) if target else None,
        }
        typer.echo(json.dumps(fields, indent=2))
    else:
        rows = [f"{strain:11.6f}  {stress:17.2f}" for strain, stress in test.pairs]
        typer.echo(
            "\n".join(["true strain  true stress [MPa]", *rows, *[f"Figure: {target}"] * bool(target)])
        )
