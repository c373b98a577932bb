"""The walls, joints and imperfections that a study of `system: shell` makes of its keys."""

import math
from itertools import pairwise

import numpy as np
import pytest
from systems.shell.studies import LOAD, ROOF, WELDS, added, arms, force

from shellcap.model.analysis import Analysis
from shellcap.model.loads import GRAVITY
from shellcap.model.segment import End
from shellcap.model.statics import load_sum
from shellcap.model.supports import Movement


def test_parameters_keep_their_case_and_may_follow_from_others(plan):
    grid = "R: 1000, r: [1, 2], lambda: radians(45), H: 3 * T * tan(lambda), T: R * r, t: 10"
    cells = plan(("R: 1000, H: 3000, t: 10", grid)).cells.values()
    assert [(c.parameters["r"], c.parameters["T"]) for c in cells] == [(1, 1000), (2, 2000)]
    assert [cell.problem.model.segments[0].length for cell in cells] == pytest.approx([3000, 6000])


@pytest.mark.parametrize("ends", ["", "from: [R, H], to: [0, H + R / 2], "])
def test_a_spline_may_repeat_its_ends(model, ends):
    points = [
        [1000 * math.cos(a), 3000 + 500 * math.sin(a)] for a in np.linspace(0, math.pi / 2, 21).tolist()
    ]
    head = model((ROOF, f"  - {{{ends}points: {points}, t: [5, 3]}}\n"))
    assert head.segments[1].length == pytest.approx(1211.056, rel=1e-5)  # A quarter of the ellipse.
    assert head.is_pole(End(1, True)) and head.segments[1].thickness == (5, 3)


def test_a_torus_closes_on_itself(model):
    halves = "  - {from: [R, 400], to: [R, 0], centre: [R, 200], t: 5}\n"
    torus = model(
        (ROOF, halves), ("to: [R, H], t: t", "to: [R, 400], centre: [R, 200], t: t"), ("H: 3000, ", "")
    )
    assert arms(torus) == [0, 0] and torus.bounds == pytest.approx((1200, 0, 400))
    assert force(torus) == pytest.approx(0, abs=1e-3)


def test_an_arc_with_rounded_ends_keeps_its_pole(model):
    assert model(("to: [0, H + R]", "to: [0,4000.4]")).point(End(1, True)) == pytest.approx((0, 4000.4))


def test_a_branch_cuts_a_tapered_wall_and_takes_no_pressure(model):
    shell = model(
        ("t: t}", "t: [12, 6]}"), added("  - {name: ring, from: [R, 1000], to: [R + 90, 1000], t: 8}")
    )
    assert [s.thickness for s in shell.segments[:2]] == [(12, 10), (10, 6)]
    assert sorted(len(joint.ends) for joint in shell.joints) == [2, 3]
    assert [shell.segments[index].name for index in shell.loads[0].over] == ["wall", "wall", "roof"]


def test_a_hopper_with_an_outlet_is_a_wall(model):
    shell = model(added("  - {name: hopper, from: [200, 200], to: [R, 1500], t: 8}"))
    assert len(shell.loads[0].over) == len(shell.segments) == 4


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["  - {name: ring, from: [R + 5, 900], to: [R + 90, 900], t: 8}"], [0, 5]),
        (["  - {name: stub, from: [R, 900], to: [R + 6, 900], t: 8}"], [0, 0]),
        (
            ["  - {name: ring, from: [R + 30, 900], to: [R + 90, 900], t: 8}", "joints: [[ring.from, wall]]"],
            [0, 30],
        ),
        (["  - {name: ring, from: [R, H - 1], to: [R + 90, H - 1], t: 8}"], [1]),
    ],
)
def test_eccentric_joints(model, lines, expected):
    assert arms(model(added(*lines))) == expected


def test_both_legs_of_a_box_join_the_wall(model):
    corners = ["[R + 5, 900]", "[R + 80, 900]", "[R + 80, 1000]", "[R + 5, 1000]"]
    legs = [f"  - {{from: {a}, to: {b}, t: 4}}" for a, b in pairwise(corners)]
    assert arms(model(added(*legs))) == [0, 0, 0, 5, 5]


def test_t_rings_stand_on_the_face_and_weigh_what_their_metal_does(model):
    tees = (
        "stiffeners: {over: wall, spacing: 999.999, depth: 80, t: 6, side: inside, flange: {width: 50, t: 8}}"
    )
    plain, stiff = (
        model(*more, (LOAD, f"{LOAD}\n    - {{weight: 1, constant: true}}")) for more in ([], [added(tees)])
    )
    metal = 2 * 2 * math.pi * (955 * 80 * 6 + 911 * 50 * 8)
    assert force(plain, True)[2] - force(stiff, True)[2] == pytest.approx(metal * 8e-9 * GRAVITY)
    assert arms(stiff) == [0, 4, 4, 5, 5] and force(stiff) == pytest.approx(force(plain), abs=1e-3)


def test_a_segment_keeps_its_own_material_and_each_fy_then_needs_its_own_mna(plan):
    changes = ("LBA", "GMNA"), ("t: 10}", "t: 10, fy: [200, 400], hardening: 0.01}")
    own = plan(*changes, ("t: 5}", "t: 5, material: {E: 70000, fy: 120}}"))
    wall, roof = (segment.material for segment in next(iter(own.cells.values())).problem.model.segments)
    assert (wall.E, wall.first_yield, roof.E, roof.first_yield) == (2e5, 200, 7e4, 120)
    assert roof.hardening_modulus(np.zeros(1)) == pytest.approx(700 / 0.99)
    held = plan(*changes, (LOAD, f"{LOAD}\n    - {{weight: 1, constant: true}}"))
    assert [len(found.points_of(Analysis.MNA)) for found in (plan(*changes), own, held)] == [1, 2, 2]


def test_a_ring_is_held_as_a_body(model):
    top = "BC1r}\n  - {at: wall.to, ring: pinned, hold: [Radial, rotation]}"
    shell = model((ROOF, ""), ("BC1r}", top), (LOAD, "{at: wall.to, V: 2 * R, T: 5}"))
    assert shell.rings[0].held == (Movement.X, Movement.Y, Movement.ABOUT_X, Movement.ABOUT_Y)
    assert load_sum(shell, False)[0].tolist() == [0, 0, -2000, 0, 0, 5] and len(shell.supports) == 1


def test_a_weld_lies_at_each_junction_or_at_the_heights_given(model):
    cone = ("centre: [0, H], ", "")
    (weld,) = model(*WELDS, cone).welds
    assert weld.normal == pytest.approx((math.cos(math.pi / 8), math.sin(math.pi / 8)))
    assert (weld.amplitude, weld.half_wavelength) == pytest.approx(
        (2.5, 2.444 * (5000 * 2**0.5) ** 0.5), rel=1e-3
    )
    welds = model(*WELDS, added("imperfection: {at: [H / 2, H]}")).welds
    assert [(weld.z, weld.amplitude) for weld in welds] == [(1500, 5), (3000, 2.5)]


def test_an_eigenmode_is_sized_by_its_segment_and_never_by_a_stiffener(model):
    thin = "stiffeners: {over: wall, count: 2, depth: 50, t: 1}"
    modes = [
        model(*WELDS, added(thin, f"imperfection: {{form: eigenmode, signs: 1{own}}}"))
        for own in ("", ", segments: wall")
    ]
    assert [(m.eigenmode.amplitude, m.eigenmode.strake) for m in modes] == [(2.5, ""), (5, "wall")]
