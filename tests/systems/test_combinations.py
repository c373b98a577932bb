"""A combination is the load case with its factors multiplied in by hand. Nothing is solved here."""

import numpy as np
import pytest

from shellcap import InputError
from shellcap.model.analysis import Analysis
from shellcap.model.loads import RingLoad, intensity_at
from shellcap.study.grid import Grid, GridPoint
from shellcap.study.study import load_study

TOP = {"at": "wall.to"}
GRAIN = {"K": 0.6, "mu": 0.4, "level": 250}
SHELL = {
    "system": "shell",
    "solver": "builtin",
    "analyses": ["GMNIA"],
    "material": {"E": 2e5, "fy": 355, "density": 7.85e-9},
    "grid": {"f": 1.5, "quality_class": "B"},
    "segments": [{"name": "wall", "from": [100, 0], "to": [100, 300], "t": "f / 1.5"}],
    "supports": [{"at": "wall.from", "hold": "BC1r"}, TOP | {"ring": "clamped"}],
    "design_check": {"k_GMNIA": 1},
}
LOADS = [
    lambda f: {"internal_pressure": f * 0.1},
    lambda f: {"external_pressure": f"{f} * 0.1 * max(cos(theta), z / 300)", "follower": False},
    lambda f: {"friction": f * 0.01, "weight": f},
    lambda f: {"liquid": {"density": f * 1e-9, "level": 200}},
    lambda f: {"janssen": GRAIN | {"unit_weight": f * 9e-6}},
    lambda f: {"wind": f * 0.001},
    lambda f: {"wind": f"{f} * 1e-5 * z"},
    lambda f: TOP | {"axial": -f * 10, "radial": f, "circumferential": 2 * f, "moment": f"{f} * cos(theta)"},
    lambda f: TOP | {"Q": f * 1e3, "M": f * 1e6, "V": f * 1e4, "T": f * 2e5},
]


def studied(desk, **keys):
    return load_study(desk.write(**SHELL | keys))


def models(study):
    points = (GridPoint(geometry, 355, 0, held_factor=1.1) for geometry in study.system.geometries())
    return [Grid(study).model(Analysis.GMNA, point) for point in points]


def described(load):
    """A load's values on some circles, and all else about it."""
    if isinstance(load, RingLoad):
        return load.forces, (load.at, load.follower, load.constant)
    points = np.column_stack([np.full(7, 100), np.linspace(0, 300, 7)])
    rest = vars(load) | {"intensity": getattr(load.intensity, "levels", ())}
    return intensity_at(load.intensity, points, np.linspace(-3, 3, 9)), rest


@pytest.mark.parametrize("held", [False, True])
@pytest.mark.parametrize("load", LOADS)
def test_a_factor_multiplies_every_kind_of_load(desk, load, held):
    keys = {
        "load_cases": {"by_hand": [load(1.5) | {"constant": held}, TOP | {"V": 0.9 * 2e4}]},
        "actions": {"A": [load(1) | {"constant": held}], "B": TOP | {"V": 2e4}, "C": {"weight": 1}},
        "combinations": {"combined": {"A": "f", "B": 0.9, "C": 0}},
    }
    by_hand, combined = models(studied(desk, **keys))
    for one, other in zip(map(described, by_hand.loads), map(described, combined.loads), strict=True):
        assert other[1] == one[1] and other[0] == pytest.approx(one[0], rel=1e-12) and one[0].any()


@pytest.mark.parametrize(
    ("load", "factor", "key"),
    [
        ({"external_pressure": 0.1}, -1.5, "external_pressure"),
        ({"external_pressure": -0.1}, -1.5, None),
        ({"wind": 0.001}, -1, "wind"),
        ({"weight": 1}, 135, "weight"),
        ({"weight": 1.35}, 2.5, "weight"),
        ({"weight": 1}, 1.35, None),
        ({"liquid": {"unit_weight": 1e-5}}, -1, "liquid.unit_weight"),
        ({"janssen": GRAIN | {"unit_weight": 9e-9}}, 1.5, "janssen.unit_weight"),
        ({"janssen": GRAIN | {"unit_weight": 9e-6, "mu": 1.4}}, 1.5, None),
        (TOP | {"V": 5e4}, -1, "V"),
        (TOP | {"V": 5e4}, 0.001, "V"),
    ],
)
def test_a_load_is_doubted_with_its_factor(desk, load, factor, key):
    keys = {"actions": {"A": [load]}, "combinations": {"one": {"A": factor}}}
    found = studied(desk, **keys).warnings
    assert len(found) == bool(key)
    if key:
        assert f"actions.A.{key}: with its factor of {factor:g}, " in found[0]
        check = {"k_GMNIA": 1, "confirmed": f"actions.A.{key}"}
        assert not studied(desk, **keys, design_check=check).warnings


@pytest.mark.parametrize("tower", [False, True])
@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (
            {"combinations": {"c": {"G": 1, "Wnd": 1}}},
            r"line \d+, combinations.c.Wnd: .*no action `Wnd`.*`Wind`",
        ),
        ({"combinations": {"c": {"G": 1}}}, r"line \d+, actions.Wind: no combination uses `Wind`"),
        ({"combinations": None}, "actions.G: no combination uses `G`"),
        ({"actions": None}, "no action `G`; list its loads under `actions`"),
        ({"combinations": {"c": {}}}, "combinations.c: give at least one value"),
        ({"combinations": {"c": {"G": 0, "Wind": 0}}}, "combinations.c: .*(are zero|none of Q)"),
        ({"combinations": {"c": {"G": "psi", "Wind": 1}}}, "psi"),
        ({"combinations": None, "actions": None}, "load_cases: this key is needed, or else `actions`"),
        ({"modes_from": "G"}, "no load case `G`; choose from c"),
    ],
)
def test_what_is_refused(desk, tower, keys, cause):
    base, at = (desk.tower(load_cases=None), {}) if tower else (SHELL, TOP)
    usual = {
        "actions": {"G": at | {"V": 1e5}, "Wind": at | {"Q": 2e4}},
        "combinations": {"c": {"G": 1, "Wind": 1}},
    }
    with pytest.raises(InputError, match=cause):
        desk.campaign(**base | usual | keys)


def test_a_combination_cannot_hide_a_load_case(desk):
    keys = desk.tower(actions={"G": {"V": 1e5}}, combinations={"A": {"G": 1}})
    with pytest.raises(InputError, match="a load case is named `A` too"):
        desk.campaign(**keys)


def test_a_tower_sums_its_actions_and_factors_its_weight(desk):
    actions = {
        "G": [{"V": 1e5}, {"weight": 1}],
        "W": {"Q": 2e4, "M": 4e7, "T": 1e7},
        "S": {"V": 2e4, "M": -1e7},
    }
    combined = desk.tower(
        load_cases=None, actions=actions, combinations={"A": {"G": 1.35, "W": -1.5, "S": 0.5}}
    )
    by_hand = desk.tower(load_cases={"A": {"Q": -3e4, "M": -6.5e7, "V": 1.45e5, "T": -1.5e7}})
    by_hand["material"]["density"] *= 1.35
    assert not desk.campaign(**combined).study.warnings
    assert desk.only_cell(**combined).id == desk.only_cell(**by_hand).id


def test_a_tower_keeps_its_weight_and_says_so(desk):
    keys = desk.tower(load_cases=None, actions={"G": {"V": 1e5}}, combinations={"A": {"G": 1.5}})
    (warning,) = desk.campaign(**keys).study.warnings
    assert "combinations.A" in warning and "factor of 1" in warning
    assert desk.only_cell(**keys).id == desk.only_cell(**desk.tower(load_cases={"A": {"V": 1.5e5}})).id
    with pytest.raises(InputError, match=r"actions\.G\.weight: self-weight needs `material.density`"):
        desk.campaign(**keys | {"material": {"E": 2e5}, "actions": {"G": {"V": 1e5, "weight": 1}}})


def test_a_factor_of_zero_leaves_out_the_weight_of_a_tower(desk):
    actions = {"G": {"V": 1e5, "weight": 1}, "W": {"Q": 2e4}}
    keys = desk.tower(load_cases=None, actions=actions, combinations={"A": {"G": 0, "W": 1}})
    by_hand = desk.tower(load_cases={"A": {"Q": 2e4, "weight": 0}})
    assert desk.only_cell(**keys).id == desk.only_cell(**by_hand).id


def test_a_small_action_of_a_tower_is_not_hidden_in_the_sum(desk):
    actions = {"G": {"V": 1e5, "weight": 1}, "S": {"V": 20}, "U": {"V": -2e5}}
    keys = desk.tower(actions=actions, combinations={"B": {"G": 1, "S": 1}, "C": {"G": 1, "U": 1}})
    keys |= {"analyses": "GMNIA", "grid": {"quality_class": "B"}, "design_check": {"k_GMNIA": 1}}
    small, lifting = load_study(desk.write(**keys)).warnings
    assert "actions.S.V" in small and "kN" in small and "combinations.C.V: it lifts" in lifting
