"""What a study of `system: shell` refuses or warns of, and the near misses that it keeps."""

import pytest
from systems.shell.studies import FLAT, LOAD, ROOF, TEE, WELDS, added, rings

from shellcap import InputError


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
