"""A coupon's record, and the curve that the solvers follow."""

import numpy as np
from matplotlib.figure import Figure

from shellcap.report.style import COLOURS
from shellcap.study.coupon import Coupon

_YIELD_VIEW = 0.012
"""The strain up to which the second panel shows the knee."""


def coupon_figure(coupon: Coupon, E: float, title: str) -> Figure:
    """The whole test beside its start. `E` is the study's modulus, in MPa."""
    figure = Figure(figsize=(11, 4.5), layout="constrained")
    whole, start = figure.subplots(1, 2)
    strain, stress = np.array([(0.0, 0.0), *coupon.pairs]).T
    end = max(coupon.strain.max(), strain[-1])
    for axes in (whole, start):
        axes.plot(100 * coupon.strain, coupon.stress, color="0.6", lw=0.7, label=f"Record ({coupon.measure})")
        axes.plot(
            100 * strain, stress, "o-", color=COLOURS[0], ms=3, lw=1.2, label=f"Used (true), E = {E:g} MPa"
        )
        axes.plot([100 * strain[-1], 100 * end], [stress[-1]] * 2, ":", color=COLOURS[0])
        axes.set(xlabel="Strain [%]", ylabel="Stress [MPa]")
        axes.grid(alpha=0.25)
    start.set(xlim=(0, 100 * _YIELD_VIEW), ylim=(0, 1.2 * np.interp(_YIELD_VIEW, strain, stress)))
    whole.legend(loc="lower center")
    figure.suptitle(title, parse_math=False)
    return figure
