"""The start of a CalculiX GNA on brackets at r/t = 50. Its buckle forms stably, at 0.57 of the LBA."""

from dataclasses import replace

import numpy as np
import pytest

from shellcap.extraction.kink import kink
from shellcap.extraction.resistance import critical_point, resistance_of
from shellcap.model.analysis import Analysis
from shellcap.solvers.response import CRUSHING, DEFORMATION_THEORY, EquilibriumPath, Point, Response, Stop

STATES = [
    (0.751997, 456147, 2.950),
    (1.090396, 668782, 1.531),
    (1.581075, 981326, 0.402),
    (1.765484, 1095109, 0.141),
    (1.836512, 1137145, 0.219),
    (1.978566, 1223910, 0.286),
    (2.262676, 1401912, 0.325),
]
PATH = EquilibriumPath.through([Point(w, load, stable=1, margin=m, yielded=0) for w, load, m in STATES])


def test_without_a_local_gauge_the_margin_alone_shows_a_buckle():
    found = critical_point(replace(PATH, local_displacement=np.full(len(PATH), np.nan)), Stop.FINISHED)
    assert found.criterion == "kink"
    assert 981326 < found.value < 1137145


def test_a_dip_that_fills_up_gives_an_ever_higher_load_without_a_jump():
    """The margin is a hyperbola about w = 1, as beside an imperfect bifurcation."""
    w = np.linspace(0.05, 3, 300)

    def load(least):
        margin = np.hypot(least, 1 / w - 1)
        return kink(EquilibriumPath.through([Point(x, x, 1.0, m) for x, m in zip(w, margin, strict=True)]))

    loads = [load(least) for least in np.linspace(0.01, 0.7, 100)]
    assert loads[0] == pytest.approx(1, abs=0.01) and load(2.0) is None
    assert np.diff(loads).min() > -0.002 and np.diff(np.log(loads)).max() < 0.03


def test_a_path_that_nearly_buckled_gives_the_load_of_that_dip():
    """With these margins two meshes agreed on a tube that a finer one buckled at the dip, 3% lower."""
    loads, margins = (0.9, 0.965, 0.971, 0.983, 1.0), (0.3, 0.06, 0.049, 0.076, 0.008)
    path = EquilibriumPath.through([Point(P, P, 1.0, m) for P, m in zip(loads, margins, strict=True)])
    assert kink(path) == pytest.approx(0.975, abs=0.005)


@pytest.mark.parametrize(("yielded", "expected"), [(0, 1.05 * 1.25), (0.2, None)])
def test_an_elastic_path_counts_only_up_to_the_least_load_at_which_it_expected_to_buckle(yielded, expected):
    """The margin closes to 0.2 at a load of one, and then only slowly."""
    points = [Point(P, P, 1.0, max(1.2 / P - 1, 0.2 / P), yielded=yielded) for P in np.arange(1, 21) / 10]
    assert kink(EquilibriumPath.through(points)) == pytest.approx(expected)


def test_a_weaker_mode_does_not_hide_the_kink_of_the_buckle_that_the_load_drives():
    w = np.linspace(0.05, 1.5, 100)
    driven, weakest = np.hypot(0.1, 1 / w - 1), 0.9 * np.hypot(0.1, np.maximum(1 / w - 1, 0)) / w

    def load(**margins):
        rows = (dict(zip(margins, values, strict=True)) for values in zip(*margins.values(), strict=True))
        return kink(EquilibriumPath.through([Point(x, x, **row) for x, row in zip(w, rows, strict=True)]))

    hidden = np.minimum(driven, weakest)
    assert load(margin=hidden, driven_margin=driven) == load(margin=driven) < load(margin=hidden) / 1.03


@pytest.mark.parametrize(("yielded", "found"), [(0.0, True), (0.6, False)])
def test_the_ragged_wide_margin_of_a_yielded_wall_makes_no_kink(yielded, found):
    margins = (0.8, 0.55, 0.41, 0.5, 0.42, 0.4, 0.38, 0.36)
    points = [Point(1.3**n, 1.05**n, 1.0, m, yielded=yielded) for n, m in enumerate(margins)]
    assert (kink(EquilibriumPath.through(points)) is not None) == found


def nearly_kinked(widest, **readings):
    margins = [0.5, 0.35, 0.27, widest, widest, 0.27, 0.2, 0.12, 0.05]
    points = [Point(1.3**n, 1.08**n, 1.0, m, yielded=0.6) for n, m in enumerate(margins)]
    path = EquilibriumPath.through([*points, Point(1.3**9, 1.081**8, 0.0)])
    return resistance_of(Analysis.GMNIA, Response(path=path, readings=readings))


@pytest.mark.parametrize(("widest", "faint"), [(0.28, False), (0.305, True)])
def test_a_kink_that_only_the_scatter_of_the_margin_keeps_out_is_named(widest, faint):
    found = nearly_kinked(widest)
    assert found.value == pytest.approx(1.08**8, rel=0.01)
    assert (found.faint_kink is not None) == faint


@pytest.mark.parametrize("limit", [DEFORMATION_THEORY, CRUSHING])
@pytest.mark.parametrize(("load", "faint"), [(1.6, True), (1.05, False)])
def test_a_faint_kink_is_named_under_any_limit_that_lies_above_it(limit, load, faint):
    found = nearly_kinked(0.305, **{limit: load})
    assert found.value == pytest.approx(load, rel=0.051)
    assert (found.faint_kink is not None) == faint


def test_a_margin_that_yielding_closes_abruptly_is_not_taken_for_a_deeper_dip():
    """A strip in shear yields through in one step, and a few of its fibres then unload for a moment."""
    rows = [
        (1, 1.33, 0),
        (1.006, 0.46, 1),
        (1.013, 0.59, 1),
        (1.03, 0.46, 1),
        (1.11, 0.45, 1),
        (1.5, 0.44, 1),
    ]
    assert kink(EquilibriumPath.through([Point(w, w**0.05, 1.0, m, yielded=y) for w, m, y in rows])) is None
