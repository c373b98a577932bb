"""Fit a rule to the campaign's published cells, and draw the figures of docs/campaign.md."""

import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import shellcap
from shellcap.store.hdf5 import write_study
from shellcap.study.study import load_study

KEPT = ("conservatism.csv", "overestimated.csv", "rule.json", "coefficients.csv")


def plateau_figure(cells: pd.DataFrame) -> Figure:
    """Modified capacity curves against the perfect Mpl, on which first yield shows at pi/4."""
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    lengths = (("omega", "ω", 20), ("big_omega", "Ω", 1), ("big_omega", "Ω", 10))
    for axes, (name, symbol, length) in zip(figure.subplots(1, 3, sharey=True), lengths, strict=True):
        for delta, curve in cells[np.isclose(cells[name], length)].groupby("delta_over_t"):
            curve = curve.sort_values("r_over_t")
            ratios = curve.resistance / curve.M_cr, curve.resistance / curve.M_pl
            axes.plot(*ratios, ".-", ms=2, lw=0.8, label=f"δ/t = {delta:g}")
        axes.axhline(np.pi / 4, color="0.4", ls="--", lw=0.8, label="first yield")
        axes.set(title=f"{symbol} = {length}", xlabel="M / Mcr", xlim=(0, 1.05), ylim=(0, 1.1))
    figure.axes[0].set_ylabel("M / Mpl")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    return figure


def publish(study_file: Path, page: Path) -> None:
    """The tables go through a `study.h5` without paths, which is all that `characterise` needs."""
    study = load_study(study_file)
    cells, fits = (pd.read_csv(page / f"{name}.csv") for name in ("cells", "fits"))
    cells = cells.assign(fy=study.settings.material.fy, hardening=study.settings.grid.hardening[0])
    tables = {
        "cells": cells,
        "fits": fits,
        "curves": cells.dropna(subset="curve")[["curve", "cell", "slenderness"]],
    }
    with tempfile.TemporaryDirectory() as folder:
        write_study(Path(folder, "study.h5"), study, tables, [])
        found = shellcap.characterise(folder)
        for path in found.folder.iterdir():
            if path.suffix == ".png" or path.name in KEPT:
                shutil.copy(path, page)
    plateau_figure(found.cells).savefig(page / "first-yield.png", dpi=130)
    ratios = (found.parameters.computed / found.parameters.published).groupby(found.parameters.parameter)
    print(found, "Computed over published:", ratios.quantile([0.1, 0.5, 0.9]).unstack().round(2), sep="\n\n")
    print(cells.status.value_counts().to_dict(), f"{cells.doubtful.sum()} doubtful")
