"""Shells on which the first mesh guesses wrongly. Each is held against statics, or stated in a second way."""

import math

import numpy as np
import pytest
from solvers.builtin.cells import cell, cells, shell, wall

from shellcap.solvers.builtin.accuracy import ladder

FOOT = [{"at": "wall.from", "hold": "BC1r"}]
TUBE = [*FOOT, {"at": "wall.to", "ring": "clamped"}]


def sure(found):
    assert not found["doubtful"], found["note"]
    return found["resistance"]


@pytest.mark.parametrize("count", [37, 50])
def test_pads_carry_no_more_than_the_steel_under_them(count):
    """Under a pad the wall yields at fy t at least, and in plane strain at 2 / sqrt(3) times that."""
    load = {"axial": f"-1000 if cos({count} * theta) > 0.5 else 0", "at": "wall.to"}
    found = shell("MNA", [wall(800, 0, 200, 10)], [*FOOT, {"at": "wall.to", "hold": "BC2r"}], load)
    assert 2.5 <= sure(found) <= 1.02 * 2.5 * 2 / math.sqrt(3)


def test_a_wall_that_is_crushed_under_pads_gains_nothing_by_growing_thicker():
    load = {"axial": "-1000 if cos(37 * theta) > 0.5 else 0", "at": "wall.to"}
    found = shell("GMNA", [wall(800, 0, 200, 10)], [*FOOT, {"at": "wall.to", "hold": "BC2r"}], load)
    assert 2.5 <= sure(found) <= 1.02 * 2.5 * 2 / math.sqrt(3) < found["peak"]
    assert "the wall is crushed" in found["note"]


def test_a_smooth_band_that_no_level_marks_is_found():
    band, walls = "15 * exp(-((z - 6170) / 15)**2)", [wall(900, 0, 17000, 9)]
    smooth, marked = (
        sure(shell("MNA", walls, FOOT, {"internal_pressure": f"1 + {extra}"}))
        for extra in (band, f"({band} if 6110 < z < 6230 else 0)")
    )
    assert smooth == pytest.approx(marked, rel=0.01)
    assert smooth < 0.4 * 250 * 9 / 900


def test_a_hinge_forms_under_a_narrow_load_that_lies_inside_a_short_element():
    band, walls = "0.136 * exp(-((z - 1039) / 15.7)**2)", [wall(1000, 0, 2492, 12.7)]
    held = [*FOOT, {"at": "wall.to", "hold": "BC2f"}]
    smooth, marked = (
        sure(shell("GMNA", walls, held, {"external_pressure": f"0.01 + {extra}"}))
        for extra in (band, f"({band} if 900 < z < 1039 or 1039 <= z < 1180 else 0)")
    )
    assert smooth == pytest.approx(marked, rel=0.005)


def test_a_long_tube_buckles_at_midspan_however_it_is_stated():
    r = 150
    as_bending = sure(cell("bending", "GNA", {"r_over_t": r, "big_omega": 0.8}))
    drawn = shell("GNA", [wall(r, 0, 0.8 * r**1.5, 1)], TUBE, {"M": 1, "at": "wall.to"})
    assert sure(drawn) == pytest.approx(as_bending, rel=0.01)


def test_the_far_side_buckles_as_the_near_side_would():
    def turned(sign):
        loads = {"M": sign * 1e8, "at": "wall.to"}, {"internal_pressure": f"{0.06 * sign} * cos(theta)"}
        return sure(shell("LBA", [wall(400, 0, 800, 2)], TUBE, *loads))

    assert turned(1) == pytest.approx(turned(-1), rel=0.005)


def test_a_strip_buckles_in_shear_at_the_neutral_axis():
    """Its waves are far shorter than Koiter's. A long plate with clamped edges has k = 8.98."""
    walls = [wall(150, 0, 100, 5), wall(150, 100, 110, 0.4, "strip"), wall(150, 110, 150, 5, "top")]
    held = [*FOOT, {"at": "top.to", "ring": "clamped"}]
    sheared = sure(shell("LBA", walls, held, {"Q": 1e5, "M": -45e5, "at": "top.to"}))
    twisted = sure(shell("LBA", walls, held, {"T": 300e5, "at": "top.to"}))
    plate = 8.98 * math.pi**2 * 2e5 * 0.4**3 / (12 * 0.91 * 10**2) / (1e5 / (math.pi * 150))
    assert twisted <= sheared <= 1.04 * twisted
    assert twisted == pytest.approx(plate, rel=0.05)


def test_the_hinge_of_a_deep_weld_is_found_from_any_first_mesh():
    grid = {"r_over_t": 50, "omega": 25, "delta_over_t": 1, "hardening": 0.001}
    usual, fine = (
        sure(cell("bending", "GMNIA", grid, 690, mesh={"elements_per_half_wave": n})) for n in (1, 2)
    )
    assert usual == pytest.approx(fine, rel=0.01)


def test_a_yielded_tube_that_wrinkles_beside_its_weld_and_recovers_does_so_in_a_half_model_too():
    """The wrinkle is antisymmetric about midspan. It unloads once the weld folds, 3% further on."""
    r, length, grid = 54.86, 26.35 * math.sqrt(54.86), {"delta_over_t": 0.2041, "hardening": 0}
    half = cell("bending", "GMNIA", grid | {"r_over_t": r, "omega": 26.35}, 460, ends="pinned")
    whole = cell(
        "shell",
        "GMNIA",
        grid,
        460,
        segments=[wall(r, 0, 0.7 * length, 1), wall(r, 0.7 * length, length, 1, "top")],
        supports=[{"at": "wall.from", "hold": "BC1f"}, {"at": "top.to", "ring": "pinned"}],
        load_cases={"bent": [{"M": 1, "at": "top.to"}]},
        imperfection={"form": "weld", "at": length / 2},
    )
    assert sure(half) == pytest.approx(sure(whole), rel=0.01)


def test_a_roof_buckles_on_the_hinge_at_its_eaves_from_any_first_mesh():
    """The hinge lies at the end of an element, where no Gauss point of a long one sees it."""
    walls = [wall(1000, 0, 1108, 8.88), {"name": "roof", "from": [1000, 1108], "to": [0, 1493.5], "t": 11.55}]
    keys = {"segments": walls, "supports": [{"at": "wall.from", "hold": "BC1f"}]}
    keys["load_cases"] = {"vacuum": [{"external_pressure": 0.1}]}
    usual, fine = (
        sure(cell("shell", "GMNA", {}, 690, mesh={"elements_per_half_wave": n}, **keys)) for n in (1, 6)
    )
    assert usual == pytest.approx(fine, rel=0.01)


def test_a_support_at_a_point_gives_no_sure_number():
    dome = [{"name": "dome", "from": [300, 0], "to": [0, 300], "centre": [0, 0], "t": 4}]
    found = shell("LBA", dome, [{"at": "dome.to", "hold": "BC1r"}], {"external_pressure": 0.1})
    assert found["doubtful"] and "a support holds it at a point" in found["note"]


def test_flow_theory_counts_for_little_more_than_a_slight_imperfection_leaves():
    """A flat ring in hoop compression twists, which flow theory resists with the elastic shear modulus."""
    ring = [{"name": "web", "from": [800, 0], "to": [890, 0], "t": 9}]
    given = (
        ring,
        [{"at": "web.from", "hold": ["axial", "circumferential"]}],
        {"radial": -250, "at": "web.from"},
    )
    perfect = shell("GMNA", *given, grid={"hardening": 0.02})
    mode = {"form": "eigenmode", "modes": 1, "signs": 1}
    slight = shell("GMNIA", *given, grid={"hardening": 0.02, "delta_over_t": 0.001}, imperfection=mode)
    assert sure(perfect) == pytest.approx(sure(slight), rel=0.05)
    assert "deformation theory" in perfect["note"]


def test_rounding_decides_nothing_in_a_nearly_perfect_tube():
    found = cells("bending", "GNIA", {"r_over_t": [80, 80.0001], "big_omega": 9, "delta_over_t": 0.01})
    assert np.ptp(found["resistance"]) < 0.002 * found["resistance"].min() and not found["doubtful"].any()


def test_the_resistance_of_a_short_tube_in_torsion_is_smooth_in_its_imperfection():
    keys = {
        "segments": [wall(80, 0, 90, 1)],
        "supports": TUBE,
        "load_cases": {"T": [{"at": "wall.to", "T": 1}]},
    }
    mode = {"form": "eigenmode", "modes": 1, "signs": 1}
    found = cells("shell", "GNIA", {"delta_over_t": [0.4, 0.5, 0.75]}, imperfection=mode, **keys)
    assert np.ptp(found["resistance"]) < 0.04 * found["resistance"].min() and not found["doubtful"].any()


def test_a_check_that_cannot_be_met_names_its_cause(monkeypatch):
    monkeypatch.setattr(ladder, "MOST_OPERATIONS", 0)
    r = 150
    tube = shell("GNA", [wall(r, 0, 0.8 * r**1.5, 1)], TUBE, {"M": 1, "at": "wall.to"})
    assert tube["doubtful"] and "near to buckling on `wall`" in tube["note"]
    band = {"internal_pressure": "1 + 15 * exp(-((z - 6170) / 15)**2)"}
    assert (
        "its load varies more sharply on `wall`" in shell("MNA", [wall(900, 0, 17000, 9)], FOOT, band)["note"]
    )


def test_a_small_band_on_a_thin_course_is_not_lost_beside_a_large_load():
    walls, band = (
        [wall(500, 0, 1000, 20), wall(500, 1000, 6000, 1, "thin")],
        "0.2 * exp(-((z - 3655) / 15)**2)",
    )
    together = shell("GNA", walls, FOOT, {"external_pressure": f"8 * exp(-(z / 150)**2) + {band}"})
    alone = shell("GNA", walls, FOOT, {"external_pressure": f"{band} if 3595 < z < 3715 else 0"})
    assert sure(together) == pytest.approx(sure(alone), rel=0.01)


def test_a_ring_load_may_be_written_as_a_spike():
    """Only the force of so narrow a band matters."""
    spike, band = (
        sure(shell("MNA", [wall(900, 0, 17000, 9)], FOOT, {"internal_pressure": f"1 + {extra}"}))
        for extra in (
            "1000 * exp(-((z - 6170) / 0.3)**2)",
            f"({75 * math.sqrt(math.pi)} if 6168 < z < 6172 else 0)",
        )
    )
    assert spike == pytest.approx(band, rel=0.02)


@pytest.mark.parametrize("rise", [2.2, 3, 3.6])
def test_a_small_lid_snaps_whatever_the_rest_of_a_vessel_carries(rise):
    centre = [0, 4000 + rise - (rise**2 + 1e4) / (2 * rise)]
    walls = [
        wall(1000, 0, 3000, 10),
        {"name": "cone", "from": [1000, 3000], "to": [100, 4000], "t": 30},
        {"name": "lid", "from": [100, 4000], "to": [0, 4000 + rise], "t": 1.5, "centre": centre},
    ]
    lid = {"external_pressure": 0.1, "over": ["lid"]}
    alone = sure(shell("GNA", walls, FOOT, lid))
    for loads in ([{"external_pressure": 0.1}], [lid, {"axial": -150, "at": "wall.to"}]):
        assert alone * 0.98 < sure(shell("GNA", walls, FOOT, *loads)) < alone * 1.06


def test_a_thin_strip_between_thick_walls_is_refined_with_the_rest():
    walls = [wall(500, 0, 200, 20), wall(500, 200, 215, 0.5, "strip"), wall(500, 215, 400, 20, "top")]
    given = walls, [*FOOT, {"at": "top.to", "hold": "BC2r"}], {"external_pressure": 1, "over": ["strip"]}
    fine = shell("LBA", *given, mesh={"elements_per_half_wave": 3, "graded": False})
    assert sure(shell("LBA", *given)) == pytest.approx(sure(fine), rel=0.01)


def test_a_held_force_and_a_scaled_one_add_up():
    walls = [wall(100, 0, 400, 1)]
    whole = sure(shell("GNA", walls, TUBE, {"V": 1, "at": "wall.to"}))
    held = {"V": 0.88 * whole, "at": "wall.to", "constant": True}
    assert sure(shell("GNA", walls, TUBE, held, {"V": whole, "at": "wall.to"})) == pytest.approx(
        0.12, abs=0.005
    )


def test_a_class_of_modes_that_buckles_and_then_recovers_is_not_passed():
    """Deep dents stiffen this cone. Their own margin never closes, and the path is stable again at 120.

    In half the steps, on an even mesh, a test of the other classes happens to fall near 63.
    """
    keys = {
        "segments": [{"name": "wall", "from": [1000, 0], "to": [419, 1335], "t": 14.6}],
        "supports": [{"at": "wall.from", "hold": "BC1f"}, {"at": "wall.to", "hold": "BC2r"}],
        "load_cases": {"p": [{"external_pressure": 0.1}]},
        "imperfection": {"form": "eigenmode", "modes": 3, "signs": 1},
    }
    assert sure(cell("shell", "GNIA", {"delta_over_t": 1.42}, **keys)) == pytest.approx(62.5, rel=0.02)


@pytest.mark.parametrize("around", ["series", "elements"])
def test_holding_part_of_a_load_hides_no_kink(around):
    """The shell is elastic, so only the total load can matter. Its held path alone rises far beyond."""
    keys = {"imperfection": {"form": "eigenmode", "signs": 1}, "modes_from": "whole", "lba_modes": 1}
    plate = {"name": "wall", "from": [100, 0], "to": [500, 0], "t": 10}
    supports = [{"at": "wall.to", "hold": ["axial", "circumferential", "rotation"]}]
    push = {"at": "wall.to", "radial": -1000}
    cases = {"whole": [push], "held": [push, push | {"radial": -700, "constant": True}]}
    keys |= {"segments": [plate], "supports": supports, "load_cases": cases, "mesh": {"around": around}}
    whole, held = (row for _, row in cells("shell", "GNIA", {"delta_over_t": 0.3}, **keys).iterrows())
    assert whole["criterion"] == held["criterion"] == "kink"
    assert held["in_proportion"] == held["resistance"]
    assert 0.7 + sure(held) == pytest.approx(sure(whole), rel=0.005)


@pytest.mark.parametrize(("span", "doubtful"), [(60, True), (120, False)])
def test_a_span_that_would_shear_off_at_its_edges_is_flagged(span, doubtful):
    supports = [*FOOT, {"at": "wall.to", "hold": "BC2r"}]
    found = shell("MNA", [wall(1000, 0, span, 20)], supports, {"external_pressure": 1})
    sheared_off = 2 * 250 * 20 / math.sqrt(3) * (1 / span + 1 / 1000)
    assert (found["resistance"] > sheared_off) == found["doubtful"] == doubtful
    assert ("transverse shear" in found["note"]) == doubtful
