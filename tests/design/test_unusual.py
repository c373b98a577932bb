"""Nothing passes while a unit or a sign is in doubt."""

import pytest

from shellcap.study.study import load_study

GRAIN = {"unit_weight": 9e-6, "K": 0.6, "mu": 0.4}
TOP = {"at": "wall.to"}
RINGED = {"supports": [{"at": "wall.from", "hold": "BC1r"}, TOP | {"ring": "clamped"}]}


def warnings(desk, keys, **check):
    material = {"E": 2e5, "fy": 355, "density": 7.85e-9}
    return load_study(
        desk.write(**keys, analyses="GMNIA", material=material, design_check={"k_GMNIA": 1} | check)
    ).warnings


@pytest.mark.parametrize(
    ("load", "key"),
    [
        ({"external_pressure": -0.1}, "external_pressure"),
        ({"internal_pressure": "-0.001 * z"}, "internal_pressure"),
        ({"janssen": GRAIN | {"unit_weight": 9e-9}}, "janssen.unit_weight"),
        ({"janssen": GRAIN | {"mu": 22}}, "janssen.mu"),
        ({"liquid": {"density": 1000}}, "liquid.density"),
        ({"weight": 7.85e-9}, "weight"),
        ({"weight": "-1.35 * 1"}, "weight"),
        ({"weight": "0.001 * (1 + z / 300)"}, "weight"),
        ({"wind": -0.001}, "wind"),
        ({"wind": "-1e-5 * z"}, "wind"),
        ({"wind": "-1e-5 * z", "top": "open"}, "wind"),
        ({"friction": -0.1}, "friction"),
        (TOP | {"axial": 50}, "axial"),
        (TOP | {"V": -5e4}, "V"),
        (TOP | {"V": 50}, "V"),
        (TOP | {"M": 2000}, "M"),
    ],
)
def test_an_odd_load_is_warned_of_until_it_is_confirmed(desk, can, load, key):
    keys, name = can(load, **RINGED), f"load_cases.one.{key}"
    (warning,) = warnings(desk, keys)
    assert f", {name}: " in warning and not warnings(desk, keys, confirmed=name)


def test_usual_loads_are_not(desk, can):
    loads = [{"janssen": GRAIN}, {"weight": 1.35}, TOP | {"axial": -20}, TOP | {"V": 5e4}, {"wind": 0.001}]
    assert not warnings(desk, can(*loads, **RINGED))
    assert not warnings(desk, can(TOP | {"V": 1}, **RINGED), design_load=5e4)


@pytest.mark.parametrize("pull", [{"axial": 50}, {"V": -3.2e4}])
def test_only_a_pressure_at_an_end_explains_a_pull_on_it(desk, can, pull):
    assert not warnings(desk, can(TOP | pull, {"internal_pressure": 1}, **RINGED))
    for other in ({"internal_pressure": 0.1}, {"internal_pressure": "1 - z / 150"}, {"janssen": GRAIN}):
        assert "pulls on the wall" in warnings(desk, can(TOP | pull, other, **RINGED))[0]


def test_a_load_that_lifts_a_wall_under_a_roof_is_warned_of(desk, can):
    keys = can(TOP | {"axial": 50})
    keys["segments"].append({"name": "roof", "from": [100, 150], "to": [0, 190], "t": 1})
    assert "pulls on the wall" in warnings(desk, keys)[0]
    keys["load_cases"]["one"] = [TOP | {"axial": -50}, {"weight": "1.35 * 1"}, {"wind": "1e-5 * z"}]
    assert not warnings(desk, keys)


def test_a_doubt_bars_a_pass_and_names_its_key(judged, can):
    keys = can(TOP | {"axial": -100}, material={"E": 2e8, "fy": 355}, imperfection={"form": "weld", "at": 75})
    found = judged(**keys)
    assert (found.finding, found.design) == ("no verdict", None)
    assert "looks like kPa" in found.doubts[0].reason and "`material.E`" in found.doubts[0].next_step
    found = judged(check={"confirmed": "material.E"}, **keys)
    assert found.finding == "passes" and "`material.E`" in found.notes[-1]


def test_each_structure_of_a_grid_is_judged_by_its_own_values(desk, can):
    keys = can({"external_pressure": "p"}, grid={"p": [0.1, -0.1], "quality_class": "B"})
    campaign = desk.campaign(**keys, analyses="GMNIA", design_check={"k_GMNIA": 1})
    found = [campaign.study.unusual([check.structures[0].geometry]) for check in campaign.checks]
    assert [len(each) for each in found] == [0, 1]


def test_loads_far_under_the_resistance_are_taken_for_other_units(judged, can):
    keys = can(TOP | {"axial": -0.1}, imperfection={"form": "weld", "at": 75})
    assert "other units" in judged(lambda cell: 1500.0, **keys).doubts[0].reason
    assert judged(lambda cell: 1500.0, {"confirmed": "design_check.design_load"}, **keys).finding == "passes"
