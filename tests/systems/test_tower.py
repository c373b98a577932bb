import shutil

import numpy as np
import pytest
from model.shells import shape

from shellcap import InputError
from shellcap.errors import Skipped
from shellcap.model.eigenmodes import with_eigenmode
from shellcap.report.tables.design import weld_table

# Sadowski and Seidel (2023), Table 7: delta_m for classes A, B and C, with the long and the short gauge.
TABLE_7 = {
    "102 / 103": ((3.57, 6.18, 10.08), (2.79, 4.82, 7.86)),
    "103 / 104": ((3.98, 6.63, 10.62), (3.09, 5.16, 8.25)),
    "107 / 108": ((4.36, 7.27, 11.64), (3.41, 5.69, 9.11)),
    "111 / 112": ((10.00, 13.18, 17.94), (7.84, 10.33, 14.06)),
    "112 / 113": ((4.76, 7.94, 12.71), (3.73, 6.22, 9.96)),
    "114 / 115": ((4.92, 8.20, 13.12), (3.84, 6.41, 10.25)),
}


def welds_of(desk, root, **imperfection):
    keys = desk.tower(analyses=["GMNIA"], grid={"quality_class": ["A", "B", "C"]}, imperfection=imperfection)
    shutil.copy(root / "config" / "tower-strakes.csv", desk.folder / "strakes.csv")
    return weld_table(desk.campaign(**keys).plan)


@pytest.mark.parametrize("gauge", [0, 1])
def test_the_gauges_reproduce_table_7(desk, root, gauge):
    welds = welds_of(desk, root, gauge=("lgx", "lgw")[gauge])
    assert len(welds) == 39
    for junction, published in TABLE_7.items():
        assert welds[welds.junction == junction].delta_m.tolist() == pytest.approx(published[gauge], rel=0.01)


def test_only_a_real_change_of_slope_takes_the_nominal_depth(desk, root):
    welds = welds_of(desk, root, at_slope_change="nominal")
    assert set(welds[welds.c_delta == 1].junction) == {"111 / 112"}


@pytest.mark.parametrize("degrees", [-3.6, -1.0, -0.1, 1.5, 3.6, 9])
def test_a_design_check_bounds_a_weld_at_a_change_of_slope(desk, degrees):
    keys = desk.tower(solver="builtin", analyses=["GMNIA"], grid={"quality_class": "B"})
    top = 180 - 300 * np.tan(np.radians(degrees))
    (desk.folder / "strakes.csv").write_text(
        f"id,h,r_top,r_bottom,t\ntop,300,{top},180,4\nfoot,300,180,180,5\n"
    )
    checked = keys | {"design_check": {"k_GMNIA": 1}}
    as_before = checked | {"imperfection": {"at_slope_change": "calibrated"}}
    bounded, *others = (
        weld_table(desk.campaign(**each).plan).c_delta[0] for each in (checked, as_before, keys)
    )

    def calibrated(angle):
        """The gap is 1% of the gauge, and its ends lie 2.3% of the depth outside the wall."""
        return (1 + 50 * np.tan(np.radians(angle) / 2)) / 1.023

    assert bounded == pytest.approx(1 if degrees < -0.15 else calibrated(min(degrees, 1.6)), rel=0.01)
    assert others == pytest.approx(2 * [1 if degrees < -1.2 else calibrated(degrees)], rel=0.01)


def test_the_first_mode_in_a_strake_is_taken(desk):
    imperfection = {"form": "eigenmode", "signs": 1, "strakes": "top"}
    keys = desk.tower(analyses=["GNIA"], imperfection=imperfection, grid={"delta_over_t": 0.2})
    _, cell = desk.campaign(**keys).cells.values()
    low, high = (
        shape(cell.problem.model, lambda wall, theta, k=k: np.outer(np.exp(k * wall.z), np.cos(4 * theta)))
        for k in (-0.01, 0.01)
    )
    assert dict(with_eigenmode(cell.problem, [low, low, high, high]).readings)["mode_used"] == 3
    with pytest.raises(Skipped, match="top"):
        with_eigenmode(cell.problem, [low])


def test_a_step_in_the_radius_is_an_eccentric_joint_under_one_weld(desk):
    keys, table = desk.tower(analyses=["GNIA"], grid={"delta_over_t": 0.5}), desk.folder / "strakes.csv"
    table.write_text("id,h,r_top,r_bottom,t\ntop,300,181,181,4\nfoot,300,180,180,6\n")
    model = desk.only_cell(**keys).problem.model
    assert [model.point(end) for end in model.joints[0].ends] == [(180, 300), (181, 300)]
    assert [(weld.point, weld.amplitude) for weld in model.welds] == [((180.5, 300), 2)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("foot,300,180", "foot,300,181", r"row 3: strake foot: r_top = 181 does not meet r_bottom = 180"),
        ("180,4", "180,-4", r"row 2: strake top: t must be positive, not -4"),
        ("r_bottom", "diameter", r"r_bottom"),
        ("foot", "top", r"row 3: strake top: its id is used twice"),
        ("top,300", "top,0.3", r"row 2: .* every length in mm"),
        ("180,5", "180,five", r"row 3"),
    ],
)
def test_a_bad_strake_table_is_named_with_its_row(desk, old, new, message):
    keys, table = desk.tower(), desk.folder / "strakes.csv"
    table.write_text(table.read_text().replace(old, new))
    with pytest.raises(InputError, match=rf"strakes\.csv.*{message}"):
        desk.campaign(**keys)


@pytest.mark.calculix
@pytest.mark.parametrize(
    ("analysis", "loads", "keys"),
    [
        ("LA", {"Q": -2e4, "M": 8e7, "V": 1e5, "T": 3e7}, {}),
        ("LBA", {"Q": 2e4, "V": 1e5, "T": 3e7}, {"lba_modes": 1}),
        ("GNIA", {"Q": 2e4, "M": 3e7, "V": 1e5}, {"grid": {"quality_class": "A"}, "follower_loads": True}),
    ],
)
def test_the_two_solvers_agree_on_a_kinked_tower(solve, desk, analysis, loads, keys):
    keys = desk.tower(analyses=[analysis], load_cases={"A": loads}, **keys)
    own, other = (solve(**keys, solver=solver) for solver in ("builtin", "calculix"))
    if analysis == "LA":
        assert len(other.record.response.readings) == 12
        for name, theirs in other.record.response.readings.items():
            round_off = {"base_F": 1, "base_M": 500, "tip_u": 1e-4, "tip_r": 1e-7}[name[:-1]]
            assert own.record.response.readings[name] == pytest.approx(theirs, rel=0.015, abs=round_off)
    else:
        assert own.resistance.value == pytest.approx(other.resistance.value, rel=0.03)
