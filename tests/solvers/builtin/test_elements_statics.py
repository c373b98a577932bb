"""The movements and the reactions of a cantilever of elements."""

import math

import pytest
from solvers.builtin.cells import shell, wall

TUBE, ENDS = (
    [wall(40, 10, 110, 2)],
    [{"at": "wall.from", "hold": "BC1r"}, {"at": "wall.to", "ring": "clamped"}],
)
STEEL = {"material": {"E": 2e5, "fy": 250, "density": 7.85e-9}}


@pytest.mark.parametrize("loads", [{"Q": 30, "M": 500, "V": 70}, {"Q": 30, "T": 900}, {"V": 70}])
def test_they_are_those_of_the_series(loads):
    series, elements = (
        shell("LA", TUBE, ENDS, {"at": "wall.to"} | loads, {"weight": 9}, mesh={"around": around}, **STEEL)
        for around in ("series", "elements")
    )
    for kind in ("tip_u", "tip_r", "base_F", "base_M"):
        expected, found = (each[[kind + axis for axis in "xyz"]].tolist() for each in (series, elements))
        assert found == pytest.approx(expected, rel=2e-3, abs=1e-12)


def test_a_frame_has_weight_and_an_opening_has_none():
    hole = {"z": 60, "width": 16, "frame": {"depth": 10, "t": 3}}
    loads = {"at": "wall.to", "Q": 0.001}, {"weight": 1}
    whole, holed = (shell("LA", TUBE, ENDS, *loads, **STEEL, **keys) for keys in ({}, {"openings": hole}))
    added = (math.pi * 16 * 10 * 3 - math.pi * 8**2 * 2) * 7.85e-9 * 9810
    assert holed["base_Fz"] - whole["base_Fz"] == pytest.approx(added, rel=0.01)
    assert holed["base_My"] - whole["base_My"] == pytest.approx(-40 * added, rel=0.02)
    assert holed["base_Fx"] == pytest.approx(-0.001)
