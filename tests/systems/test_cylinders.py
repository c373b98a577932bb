"""The band load, the combined load and the local supports."""

import math

import pytest

from shellcap import InputError
from shellcap.model.analysis import Analysis
from shellcap.model.section import critical_force, plastic_moment
from shellcap.rules import band, tube

STEEL = {"E": 200000, "nu": 0.3, "fy": 250}


@pytest.mark.parametrize(("x", "expected"), [(1, 2.313), (2, 1.458), (4, 1.122), (8, 1.024)])
def test_the_collapse_pressure_of_a_band(solve, x, expected):
    grid = {"r_over_t": 400, "h_over_r": x / 20}
    found = solve(solver="builtin", system="band", analyses=["MNA"], material=STEEL, grid=grid).resistance
    assert found.value * 400 / 250 == pytest.approx(expected, rel=0.02)
    assert found.value < band.calladine_pressure(250, 400, 1, 20 * x)


def test_a_band_runs_from_a_ring_load_to_a_uniform_pressure(solve):
    def pressure(h_over_r):
        grid = {"r_over_t": 400, "h_over_r": h_over_r}
        return solve(solver="builtin", system="band", analyses=["LBA"], grid=grid).resistance.value

    assert pressure(0.001) == pytest.approx(5 * pressure(0.005), rel=0.005)
    assert pressure(4) == pytest.approx(0.92 * 2e5 / 4 / 400**2.5, rel=0.03)


@pytest.mark.calculix
def test_the_two_solvers_agree_on_a_band(solve):
    keys = {"system": "band", "analyses": ["GNA"], "grid": {"r_over_t": 30, "L_over_r": 2, "h_over_r": 0.3}}
    own, other = (solve(**keys, solver=solver).resistance for solver in ("builtin", "calculix"))
    assert (own.criterion, own.value) == (other.criterion, pytest.approx(other.value, rel=0.03))


@pytest.mark.parametrize(("r_over_t", "h_over_r", "fy"), [(200, 0.1, 2.5), (20, 0.3, 300)])
def test_a_stocky_shell_carries_its_collapse_pressure_and_not_that_of_its_fold(solve, r_over_t, h_over_r, fy):
    grid = {"r_over_t": r_over_t, "h_over_r": h_over_r, "fy": fy}
    keys = {"solver": "builtin", "system": "band", "grid": grid}
    plastic = solve(**keys, analyses=["MNA"]).resistance.value
    found = solve(**keys, analyses=["GMNA"]).resistance
    # The first path is level to 0.1% for so long that it may dip there, and that is a limit point.
    assert found.criterion in ("plateau", "limit_point")
    assert found.value == pytest.approx(plastic, rel=0.015)


@pytest.mark.parametrize(
    "keys",
    [
        {"outer_diameter": 1010, "thickness": 10, "length": 3000, "grid": {"quality_class": "B"}},
        {"grid": {"radius": 500, "thickness": 10, "length": 3000, "quality_class": "B"}},
        {"radius": 500, "thickness": 10, "grid": {"L_over_r": 6, "quality_class": "B"}},
    ],
)
def test_a_tube_in_millimetres_is_the_cell_of_its_proportions(desk, keys):
    common = {"solver": "builtin", "analyses": ["GNIA"]}
    expected = desk.only_cell(
        **common, thickness=10, grid={"r_over_t": 50, "L_over_r": 6, "quality_class": "B"}
    )
    cell = desk.only_cell(**common, **keys)
    assert cell.id == expected.id and cell.parameters.items() >= expected.parameters.items()


def test_a_curve_sweeps_the_thickness_of_a_real_tube(desk):
    keys = {"outer_diameter": 1000, "length": 4000, "grid": {"thickness": [4, 20]}}
    plan = desk.campaign(solver="builtin", analyses=["GMNA"], **keys).plan
    assert plan.swept == "thickness" and plan.curve_analyses
    expected = [plastic_moment(460, 498, 4), plastic_moment(460, 490, 20)]
    assert [plan.closed_forms(point)[1] for point in plan.points.values()] == pytest.approx(expected)


def test_one_reference_mna_serves_every_yield_stress(desk):
    grid = {"r_over_t": 100, "h_over_r": 0.2, "fy": [100, 300]}
    plan = desk.campaign(system="band", analyses=["GMNA"], grid=grid).plan
    assert [cell.problem.analysis for cell in plan.cells.values()] == ["GMNA", "GMNA", "LBA", "MNA"]
    (first, one), (second, three) = (plan.reference(Analysis.MNA, p) for p in list(plan.points.values())[:2])
    assert (first, one, three) == (second, 1, 3)


@pytest.mark.parametrize("n", [0.1, 0.5, 0.9])
def test_moment_and_force_meet_the_exact_interaction(solve, n):
    m = float(tube.exact_moment(n, 1 / 31))
    grid = {"r_over_t": 15, "L_over_r": 6, "n_over_m": n / m}
    found = solve(solver="builtin", system="combined", analyses=["MNA"], grid=grid).resistance
    assert found.value / plastic_moment(460, 15, 1) == pytest.approx(m, rel=0.01)


def test_a_long_tube_under_force_and_a_little_moment_stays_under_euler_s_load(solve):
    grid = {"r_over_t": 20, "L_over_r": 60, "n_over_m": 30}
    outcome = solve(solver="builtin", system="combined", analyses=["GNA"], grid=grid)
    force = outcome.resistance.value * outcome.cell.problem.model.loads[1].axial
    assert 0.7 < force / (math.pi**3 * 2e5 * 20**3 / 1200**2) < 1


@pytest.mark.calculix
def test_columns_that_almost_meet_carry_almost_the_classical_load(solve):
    grid = {"r_over_t": 50, "L_over_r": 1.5, "h_over_L": 0.1, "d_over_sqrt_rt": 1.6}
    wide = solve(system="columns", analyses=["LBA"], supports=12, grid=grid).resistance.value
    few = solve(system="columns", analyses=["LBA"], supports=3, grid=grid).resistance.value
    assert 0.85 < wide / critical_force(2e5, 0.3, 50, 1) < 1.1 and few < 0.7 * wide


@pytest.mark.calculix
def test_a_bracket_collapses_by_slipping_along_its_edges(solve):
    """Pure shear at its sides and plane strain at its ends give an upper bound, which a fine mesh nears."""
    grid, root = {"r_over_t": 30, "L_over_r": 2.5, "h_over_sqrt_rt": 2}, 30**0.5
    found = solve(system="brackets", analyses=["MNA"], grid=grid, mesh={"elements_per_half_wave": 1})
    slip = 4 * 460 * (2 * 2 * root + 2 * 2 * 2 * root) / 3**0.5
    assert found.resistance.value == pytest.approx(slip, rel=0.1)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"system": "brackets", "grid": {"r_over_t": 200, "d_over_sqrt_rt": 20}}, "run into each other"),
        ({"system": "columns", "grid": {"r_over_t": 50, "h_over_L": 0.9}}, "too little wall"),
        ({"system": "band", "grid": {"r_over_t": 50, "h_over_r": 5}}, "grid.h_over_r"),
        ({"radius": 500, "length": 3000, "grid": None}, "radius: a dimension in mm needs the `thickness`"),
        ({"radius": 500, "thickness": 5}, "radius: `grid.r_over_t` gives this already"),
        ({"radius": 0.5, "thickness": 5, "length": 3000, "grid": None}, "radius: .* every length in mm"),
        ({"radius": 1e-310, "thickness": 5, "length": 3000, "grid": None}, "radius: .* every length in mm"),
        ({"radius": 500, "thickness": 5, "length": 3, "grid": None}, "length: .* a shell needs omega"),
        ({"imperfection": {"at": 5}}, "imperfection.at: this system places its welds itself"),
    ],
)
def test_what_cannot_be_modelled_is_refused_by_name(desk, keys, message):
    with pytest.raises(InputError, match=message):
        campaign = desk.campaign(**keys)
        campaign.cost(*campaign.cells.values())
