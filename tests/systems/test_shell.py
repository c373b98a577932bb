"""What a study of `system: shell` makes of its keys. Nothing is solved here."""

import math
from itertools import pairwise

import numpy as np
import pytest

from shellcap import InputError
from shellcap.model.analysis import Analysis
from shellcap.model.loads import GRAVITY, intensity_at
from shellcap.model.segment import End
from shellcap.model.statics import load_sum
from shellcap.model.supports import Movement
from shellcap.study.plan import Plan
from shellcap.study.study import load_study

STUDY = """\
system: shell
analyses: LBA
material: {E: 200000, fy: 250, density: 8e-9}
grid: {R: 1000, H: 3000, t: 10}
segments:
  - {name: wall, from: [R, 0], to: [R, H], t: t}
  - {name: roof, from: [R, H], to: [0, H + R], centre: [0, H], t: 5}
supports:
  - {at: wall.from, hold: BC1r}
load_cases:
  A:
    - {external_pressure: 0.1}
"""
LOAD, ROOF = (
    "{external_pressure: 0.1}",
    "  - {name: roof, from: [R, H], to: [0, H + R], centre: [0, H], t: 5}\n",
)
WELDS = ("LBA", "GNIA"), ("t: 10}", "t: 10, delta_over_t: 0.5}")


FLAT, TEE = "over: wall, depth: 60, t: 6", "over: wall, depth: 60, t: 6, flange: {width: 50, t: 8}"


def rings(*families):
    return added("stiffeners:", *(f"  - {{{family}}}" for family in families))


def added(*lines):
    return "supports:", "\n".join([*lines, "supports:"])


@pytest.fixture
def plan(tmp_path):
    def plan(*changes):
        text = STUDY
        for old, new in changes:
            assert old in text
            text = text.replace(old, new, 1)
        (tmp_path / "s.yaml").write_text(text, encoding="utf-8")
        return Plan(load_study(tmp_path / "s.yaml"), lambda *_: "")

    return plan


@pytest.fixture
def model(plan):
    return lambda *changes: list(plan(*changes).cells.values())[-1].problem.model


def force(model, constant=False):
    return load_sum(model, constant)[0][:3]


def arms(model):
    return sorted(
        round(max(math.dist(*map(model.point, (j.ends[0], e))) for e in j.ends), 6) for j in model.joints
    )


def test_pressure_acts_on_the_outside_of_a_closed_dome(model):
    tank = model()
    assert [segment.length for segment in tank.segments] == pytest.approx([3000, 500 * math.pi])
    assert tank.is_pole(End(1, True)) and arms(tank) == [0]
    assert force(tank) == pytest.approx([0, 0, -0.1 * math.pi * 1e6], abs=1e-3)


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


@pytest.mark.parametrize(
    ("load", "expected"),
    [
        ("{at: wall.to, axial: -2}", [0, 0, -4000 * math.pi]),
        ("{at: wall.to, radial: cos(theta)}", [1000 * math.pi, 0, 0]),
        ("{at: roof.to, V: 7, Q: 3}", [3, 0, -7]),
        ("{friction: 1e-3 if 1000 < z and z < 1001 else 0, over: wall}", [0, 0, -2 * math.pi]),
        ("{wind: 0.002}", [-0.002 * (0.28 + 0.04 * 2 / 4) * math.pi * 3e6, 0, 0]),
        ("{liquid: {density: 1e-9, level: H + R}}", [0, 0, 9.81e-6 * math.pi * 1e9 / 3]),
    ],
)
def test_the_sum_of_a_load(model, load, expected):
    assert force(model((LOAD, load))) == pytest.approx(expected, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("ends", ["from: [R, 0], to: [R, H]", "from: [R, H], to: [R, 0]"])
def test_the_wall_carries_what_janssen_s_solid_does_not_put_on_the_floor(model, ends):
    silo = model(
        ("from: [R, 0], to: [R, H]", ends), (LOAD, "{janssen: {unit_weight: 9e-6, K: 0.5, mu: 0.4}}")
    )
    pressure = silo.loads[0].intensity
    outwards = (
        intensity_at(pressure, np.array([[1000.0, 0.0]]), np.zeros(1))
        * silo.wall(silo.sampled(2)).normal[0, 0]
    )
    assert -force(silo)[2] == pytest.approx(math.pi * 1e6 * (9e-6 * 3000 - outwards.item() / 0.5))


def test_the_mesh_is_told_where_a_load_jumps(model):
    band = model((LOAD, "{external_pressure: 1 if abs(z - 1234) < 0.5 else 0}"))
    assert band.loads[0].intensity.levels == pytest.approx([1233.5, 1234, 1234.5])
    lid = model(
        (ROOF, "  - {from: [R, H], to: [0, H], t: 20}\n"), (LOAD, "{external_pressure: 1 if r < 40 else 0}")
    )
    assert lid.segments[-1].length == pytest.approx(40) and force(lid)[2] == pytest.approx(-1600 * math.pi)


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


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            [("to: [R, H], t", "to: [R, H - 50], t")],
            r"line 7, segments: the segments do not meet: .* is 50 from",
        ),
        ([("from: [R, 0]", "from: [-R, 0]")], r"line 6, segments: `wall` meets or crosses the axis"),
        ([added("  - {from: [R, H], to: [R, H + 1e-4], t: 5}")], r"line 8, segments: `segment3` is a sliver"),
        ([added("  - {from: [R, 900], to: [R, 2000], t: 5}")], r"line 8, .* overlap"),
        (
            [added("  - {from: [900, 900], to: [1100, 900], t: 5}", "joints: [[segment3.to, wall.to]]")],
            r"line 8, .* cross near",
        ),
        ([("centre: [0, H]", "centre: [0, H - 99]")], r"line 7, segments.centre: .* no arc"),
        ([("t: 5}", "t: t - 10}")], r"line 7, segments.t: must be positive, not 0 \(at R = 1000, H = 3000"),
        ([("t: 5}", "t: 5 mm}")], r"line 7, segments.t: .* leave a unit out"),
        ([("t: 5}", "t: T}")], r"line 7, .* letter case counts, so did you mean `t`"),
        ([("t: 5}", "t: z / 100}")], r"line 7, .*only a load"),
        ([("t: 5}", "thikness: 5}")], r"line 7, segments.thikness: unknown key"),
        ([("name: roof", "name: wall")], r"line 7, .* used twice"),
        ([("[0, H + R]", "[0, max(H, R)]")], r"line 7, segments.to: .* in quotes"),
        ([("0.1", "\"__import__('os').getcwd()\"")], r"line 12, .*external_pressure: .* is not allowed"),
        ([("0.1", "R.real")], r"line 12, .* is not allowed"),
        ([("0.1", "fy / 100")], r"line 12, .* `fy` cannot be used"),
        ([("0.1", "sqrt(z - 100)")], r"line 12, .* not finite at r = 1000, z = 0"),
        ([("0.1", "1 / r")], r"line 12, .* not finite at r = .*, z = 4000"),
        ([("0.1", "1 / (z - 1234.5)")], r"line 12, .* not finite at r = 1000, z = 1234.5"),
        ([("0.1", "r / 1e4"), ("t: 10", "t: 10, r: 1000")], r"line 12, .* both a parameter and the place"),
        ([("0.1", "0.1, constant: true")], r"line 11, load_cases.A: all its loads are `constant`"),
        ([("0.1", "0 * z")], r"line 11, .* are zero"),
        ([("0.1", "0.1, over: walls")], r"line 12, .* did you mean `wall`"),
        ([(LOAD, "{at: wall.from, axial: 1}")], r"line 11, .* a freedom that is held"),
        ([(LOAD, "{at: roof.to, axial: 1}")], r"line 12, .* is a pole"),
        ([(LOAD, "{at: wall.to, M: 1}")], r"line 12, .* needs a rigid ring"),
        ([(LOAD, "{wind: 1, over: roof}")], r"line 12, .* only for an upright cylinder"),
        ([(LOAD, "{weight: 1}"), (", density: 8e-9", "")], r"line 12, .* needs `material.density`"),
        ([("wall.from", "wall")], r"line 9, supports.at: `wall` is no end; write wall.from"),
        ([("BC1r", "BC2r")], r"line 8, supports: the shell is free to move along its axis"),
        ([("BC1r", "BC2r"), added("floating: true")], r"free to move: load case A would make it move along"),
        ([("BC1r", "axial"), (LOAD, "{wind: 1}")], r"free to move: .* sideways"),
        ([("BC1r", "axial"), (LOAD, "{at: wall.to, circumferential: 1}")], r"free to move: .* twist"),
        ([("t: 10", "t: 10, waves: 3")], r"line 4, grid.waves: `waves` is a column"),
        ([("t: 10", "t: 10, tan: 3")], r"line 4, grid.tan: .* meaning of its own"),
        ([("t: 10", "t: 10, E: [1e5, 2e5]")], r"line 4, grid.E: no expression uses `E`"),
        ([("H: 3000, t: 10", "H: 300 * t, t: H / 300")], r"line 4, .* depends on itself"),
        ([("t: 10", "t: log(R - H)")], r"line 4, grid.t: this is not a finite number"),
        ([added("curves: {sweep: h}")], r"line 8, curves.sweep: .* did you mean `H`"),
        ([added("analysis_grids: {LBA: {L: 5}}")], r"analysis_grids.LBA.L: the grid has no parameter"),
        ([*WELDS, (ROOF, "")], r"no junction for a weld"),
        (
            [*WELDS, added("imperfection: {at: 2 * H}")],
            r"line 8, imperfection.at: no wall passes through z = 6000",
        ),
    ],
)
def test_a_fault_is_refused_with_its_line_and_cause(plan, changes, message):
    with pytest.raises(InputError, match=rf"s\.yaml.*{message}"):
        plan(*changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ([("from: [R, H], to: [0, H + R]", "from: [0, H + R], to: [R, H]")], "outsides on opposite faces"),
        ([(ROOF, ""), ("from: [R, 0], to: [R, H]", "from: [R, H], to: [R, 0]")], "faces the axis"),
        ([("t: 10", "t: 10, hardning: 0.01")], "did you mean `hardening`"),
        ([("t: 5}", "t: 0.005}")], "looks like metres"),
        ([added("  - {name: stub, from: [R, 900], to: [R + 6, 900], t: 8}")], "`stub` is 6 long and 8 thick"),
        ([rings("over: wall, count: 1, depth: 10, t: 30")], "`rings` is 10 long and 30 thick"),
        (
            [(LOAD, LOAD + "\n    - {liquid: {unit_weight: 1e-5, level: 2}}")],
            "a level of 2 looks like metres",
        ),
    ],
)
def test_a_likely_slip_gives_one_warning(plan, changes, message):
    (warning,) = plan(*changes).study.warnings
    assert message in warning and not plan().study.warnings


@pytest.mark.parametrize("centre", [0, 0.3, math.pi])
def test_a_load_on_a_narrow_arc_is_kept_or_refused_wherever_it_lies(model, centre):
    def with_patch(size, half_angle):
        patch = f"{size} if cos(theta - {centre}) > cos({half_angle}) else 0"
        return model((LOAD, f'{LOAD}\n    - {{at: wall.to, axial: "{patch}"}}'))

    assert len(with_patch(-500, 0.03).loads) == 2
    assert len(with_patch(0, 0.03).loads) == 1
    with pytest.raises(InputError, match=r"axial: .* acts on only 0\.[23]\d* degrees"):
        with_patch(-500, 0.002)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            [rings(f"{FLAT}, spacing: 750", f"{FLAT}, count: 1")],
            r"10, .*`rings2` and `rings` overlap .*, 1500\]",
        ),
        (
            [rings(f"{FLAT}, at: [700, 900, 700]")],
            r"9, stiffeners: two of `rings` overlap near \[1035, 700\]",
        ),
        ([rings(f"{FLAT}, at: [700, 704]")], "9, .* overlap"),
        ([rings(f"{TEE}, at: [700, 740]")], "9, .* two of `rings flange` overlap"),
        (
            [rings(f"{TEE}, at: 700", "over: wall, depth: 99, t: 4, at: 720")],
            "10, .* and `rings flange` overlap",
        ),
        ([rings("over: roof, depth: 400, t: 20, side: inside, spacing: 25, count: 2")], "9, .* overlap"),
        (
            [added("  - {from: [R, 702], to: [R + 30, 702], t: 5}"), rings(f"{FLAT}, at: 700")],
            "10, .* overlap",
        ),
        (
            [added("  - {from: [R, 700], to: [0, 700], t: 9}"), rings(f"{FLAT}, at: 700, side: inside")],
            "10, .* overlap",
        ),
        (
            [added("  - {from: [R, 700], to: [900, 200], t: 4}"), rings(f"{FLAT}, at: 500, side: inside")],
            "10, .* cross",
        ),
        (
            [added(*(f"  - {{from: [R, {z}], to: [R + 90, {z}], t: 12}}" for z in (700, 708)))],
            "9, .* overlap",
        ),
        ([added(*["  - {from: [R, 700], to: [R + 9, 700], t: 12}"] * 2)], "9, .* overlap"),
        ([added("  - {from: [R + 6, 700], to: [R + 6, 900], t: 10}")], "8, .* overlap"),
        ([added("  - {from: [R, 700], to: [R + 7, 2900], t: 10}")], "8, .* overlap"),
        ([added("  - {from: [R, -2000], to: [R, 100], t: 10}")], r"8, .* overlap near \[1000, 50\]"),
        ([*WELDS, added("imperfection: {at: [700, 900, 700.5]}")], "8, .* z = 700 and 700.5 overlap"),
    ],
)
def test_parts_that_overlap_are_refused(plan, changes, message):
    with pytest.raises(InputError, match=rf"s\.yaml, line {message}"):
        plan(*changes)


@pytest.mark.parametrize(
    ("changes", "count"),
    [
        ([rings(f"{FLAT}, at: 700", f"{FLAT}, at: 700, side: inside")], 5),
        ([rings(f"{FLAT}, at: [700, 706]")], 6),
        ([rings(f"{TEE}, at: [700, 750]", "over: wall, depth: 40, t: 4, at: 715")], 12),
        ([rings(f"{TEE}, at: [0, H]", f"{FLAT}, at: H, side: inside")], 9),
        ([rings(f"{TEE.replace('wall', 'roof')}, count: 3, side: inside")], 14),
        ([added("  - {from: [R + 10, 700], to: [R + 10, 900], t: 10}")], 5),
    ],
)
def test_parts_that_only_touch_are_kept(model, changes, count):
    assert len(model(*changes).segments) == count


@pytest.mark.parametrize(
    ("load", "place"),
    [
        ("external_pressure: 'sqrt(abs(theta - 0.13) - 0.001)'", r"theta = 0.1[23]"),
        ("external_pressure: 'log((z - 1234.5)**2 - 1e-4)'", r"z = 1234.[45]"),
        ("friction: 'sqrt(hypot(z - 777, 1000 * (theta + 2)) - 0.5)'", r"z = 77[67].*theta = -2"),
        ("external_pressure: '1 / (theta - 1 / 7)**2'", "theta = 0.1429"),
        ("external_pressure: '1 / (1 + cos(theta - 1))'", "theta = -2.142"),
        ("external_pressure: 'log(abs(theta - 0.3))'", "theta = 0.3"),
        ("external_pressure: 'tan(z / 1000)', over: wall", "z = 1570.8"),
        ("external_pressure: 'acos(1.0001 * exp(-(z - 3333)**2))'", "z = 3333"),
        (
            "external_pressure: '(0 - lambda)**0.5 if (z - 20)**2 < 0.01 and theta > 3 else 1'",
            r"z = (19.9|20)",
        ),
        ("wind: '(cos(theta - 0.2) + 0.999999)**1.5'", "theta = -2.94"),
        ("at: wall.to, axial: 'sqrt(abs(theta - 0.13) - 0.001)'", r"z = 3000, theta = 0.1[23]"),
    ],
)
def test_a_load_that_is_no_number_anywhere_is_refused(plan, load, place):
    with pytest.raises(InputError, match=rf"line 12, load_cases.A.\w+: `.*` is not finite at .*{place}"):
        plan((LOAD, f"{{{load}}}"), ("t: 10", "t: 10, lambda: 2"))


@pytest.mark.parametrize(
    "load",
    [
        "sqrt(H + R - z)",
        "sqrt(1 - (r / R)**2)",
        "sqrt(abs(theta - 0.13))",
        "sqrt(z - H / 7) if z > H / 7 else 0",
        "max(cos(theta), 0)**1.5 * exp(-((z - 500) / 0.5)**2)",
        "1 / (1e-4 + (theta - 1)**2) + log(1 + z)",
        "sin(theta) / theta if abs(theta) > 1e-3 else 1",
    ],
)
def test_a_load_that_only_comes_near_a_fault_is_kept(model, load):
    assert model(("0.1", f"'{load}'")).loads[0].intensity.text == f"-1.0 * ({load})"
