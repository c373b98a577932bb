"""Each cell measures its own error, and no small change of a study changes its resistance much."""

import numpy as np
import pytest
from solvers.builtin.cells import cell

from shellcap.solvers.builtin.accuracy import ladder


@pytest.mark.parametrize(
    ("grid", "fy", "converged"),
    [
        ({"r_over_t": 361, "omega": 19.1, "delta_over_t": 1.47}, 235, 5.117e7),
        ({"r_over_t": 230.2, "omega": 16.38, "delta_over_t": 2.748}, 355, 2.680e7),
        ({"r_over_t": 117, "omega": 117, "delta_over_t": 3}, 460, 7.781e6),
    ],
)
def test_deep_welds_whose_coarse_meshes_agree_are_refined(grid, fy, converged):
    """The references are converged within 1%. Meshes that ignored the hinge were 3% to 6% too high."""
    found = cell("bending", "GMNIA", grid | {"hardening": 0.001}, fy)
    assert found["resistance"] == pytest.approx(converged, rel=0.012)
    assert found["discretisation_error"] <= 0.01


@pytest.mark.parametrize(
    ("grid", "converged"),
    [
        ({"r_over_t": 474.7, "big_omega": 4, "delta_over_t": 1}, 5.128e7),
        ({"r_over_t": 313.36, "big_omega": 8, "delta_over_t": 0.1}, 5.570e7),
    ],
)
def test_a_very_long_tube_that_swings_far_needs_no_further_rung(grid, converged):
    """The references are of unstretched series of 32 terms, which hold a rigid shift exactly."""
    found = cell("bending", "GNIA", grid)
    assert found["resistance"] == pytest.approx(converged, rel=0.005)
    assert found["rung"] == 1


@pytest.mark.parametrize(("r_over_t", "big_omega"), [(123, 9)])
def test_the_long_elements_of_a_nearly_perfect_tube_do_not_buckle_first(r_over_t, big_omega):
    """Wang et al. (2020), Eq. 11, give 0.5 Mcr for a long tube. An hourglass mode would take 5% from that."""
    found = cell("bending", "GNIA", {"r_over_t": r_over_t, "big_omega": big_omega, "delta_over_t": 0.01})
    assert found["resistance"] / found["R_cr"] == pytest.approx(0.5, rel=0.025)
    assert not found["doubtful"]


def test_a_clamped_edge_buckles_before_a_weld_that_is_next_to_nothing():
    """The first mesh expects the buckle at the weld, and has few terms at the edges."""
    grid = {"r_over_t": 300, "omega": 50}
    found = cell("bending", "GNIA", grid | {"delta_over_t": 0.0005})
    assert found["resistance"] == pytest.approx(cell("bending", "GNA", grid)["resistance"], rel=0.01)


def test_a_class_that_fails_later_does_not_hide_a_kink():
    """The margin is least at 270 kN, and opens by only a fifteenth. Another class then fails at 397 kN."""
    mode = {"form": "eigenmode", "modes": 2, "signs": 1}
    found = cell(
        "axial",
        "GNIA",
        {"r_over_t": 320.2, "omega": 17.01, "delta_over_t": 0.6841},
        imperfection=mode,
        ends="pinned",
    )
    assert found["criterion"] == "kink" and not found["doubtful"]
    assert 270e3 < found["resistance"] < 305e3


def test_a_ragged_slope_on_the_way_to_collapse_is_no_plateau():
    """The wall yields a few fibres at a time, and then collapses at its plastic limit load."""
    grid = {"r_over_t": 200, "L_over_r": 4, "h_over_r": 0.3}
    found, limit = (cell("band", analysis, grid, fy=20)["resistance"] for analysis in ("GMNA", "MNA"))
    assert found == pytest.approx(limit, rel=0.01)


def test_a_ring_of_buckles_that_turns_freely_has_buckled():
    """The margin against turning it vanishes at 43.2e6 on every mesh, but rounding decides its sign."""
    found = cell("bending", "GNIA", {"r_over_t": 136.548, "omega": 5, "delta_over_t": 1})
    assert found["resistance"] == pytest.approx(43.2e6, rel=0.005) and not found["doubtful"]


def test_a_limit_point_that_fades_into_a_gradual_buckle_gains_little():
    """At 0.2 t the path turns over. At 0.4 t it only bends, and stays stable up to a quarter more."""
    grid, keys = {"r_over_t": 30, "omega": 8}, {"imperfection": {"form": "eigenmode", "signs": 1}}
    sharp, gradual = (cell("axial", "GNIA", grid | {"delta_over_t": d}, **keys) for d in (0.2, 0.4))
    assert (sharp["criterion"], gradual["criterion"]) == ("limit_point", "kink")
    assert gradual["resistance"] < 1.125 * sharp["resistance"]


def test_an_eigenmode_gets_the_multiples_of_its_waves():
    """Without 2n and 3n waves this is 327 kN. With ten multiples it is 213.1."""
    mode = {"form": "eigenmode", "modes": 1, "signs": 1}
    found = cell("axial", "GMNIA", {"r_over_t": 196, "omega": 24.3, "delta_over_t": 1.75}, imperfection=mode)
    assert found["resistance"] == pytest.approx(213.1e3, rel=0.012)


def test_a_cell_that_runs_out_of_rungs_says_so(monkeypatch):
    monkeypatch.setattr(ladder, "MOST_OPERATIONS", 0)
    found = cell(
        "bending", "GMNIA", {"r_over_t": 230.2, "omega": 16.38, "delta_over_t": 2.748, "hardening": 0.001}
    )
    assert found["discretisation_error"] > 0.01
    assert found["doubtful"]


def drawn(seed):
    random = np.random.default_rng(seed)
    system, analysis = [("axial", "GMNIA"), ("bending", "GNIA"), ("band", "GMNIA"), ("axial", "MNIA")][
        seed % 4
    ]
    grid = {
        "r_over_t": random.uniform(40, 300),
        "omega": random.uniform(10, 30),
        "delta_over_t": random.uniform(0.1, 1),
    }
    return system, analysis, grid | ({"h_over_r": random.uniform(0.05, 0.5)} if system == "band" else {})


@pytest.mark.parametrize("seed", range(4))
def test_a_tiny_change_of_any_input_changes_little(seed):
    system, analysis, grid = drawn(seed)
    usual = cell(system, analysis, grid)["resistance"]
    nudged = [cell(system, analysis, grid | {name: value * 1.0002}) for name, value in grid.items()]
    nudged.append(cell(system, analysis, grid, fy=355.07))
    assert [each["resistance"] for each in nudged] == pytest.approx([usual] * len(nudged), rel=0.01)


@pytest.mark.filterwarnings("ignore:.*looks like")
@pytest.mark.parametrize("seed", range(4))
def test_scaling_all_lengths_changes_nothing(seed):
    system, analysis, grid = drawn(seed)
    power = {"axial": 2, "bending": 3, "band": 0}[system]
    scaled = [cell(system, analysis, grid, thickness=t)["resistance"] / t**power for t in (1, 0.003, 400)]
    assert scaled[1:] == pytest.approx([scaled[0]] * 2, rel=0.002)


def test_a_band_over_the_whole_length_makes_no_sliver():
    loads = [
        cell("band", "GNA", {"r_over_t": 1000, "L_over_r": 2, "h_over_r": h}, thickness=10)["resistance"]
        for h in (1.99, 1.99999, 2 - 1e-9, 2)
    ]
    assert loads == pytest.approx([0.00309 * 200 / 210] * 4, rel=0.01)


def test_a_yielded_junction_buckles_in_more_waves_than_koiters():
    """Tested only up to 1.2 n_max, this cone on a cylinder carried twice as much."""
    walls = [
        {"name": "wall", "from": [1000, -300], "to": [1000, 0], "t": 2},
        {"name": "cone", "from": [1000, 0], "to": [0, 577], "t": 2},
    ]
    supports, loads = (
        [{"at": "wall.from", "hold": ["axial", "rotation"]}],
        {"gas": [{"internal_pressure": 1}]},
    )
    found = cell("shell", "GMNA", {}, 300, segments=walls, supports=supports, load_cases=loads)
    assert found["waves"] > 2 * 0.909 * 500**0.5
    assert found["discretisation_error"] <= 0.01


def test_a_load_that_is_nearly_the_same_all_round_finds_the_short_waves_too():
    """A narrow flat ring in hoop compression has no Koiter wave number to size the series by."""
    ring = [{"name": "ring", "from": [100, 0], "to": [112, 0], "t": 0.5}]
    keys = {"segments": ring, "supports": [{"at": "ring.from", "hold": ["axial", "rotation"]}]}
    uniform, uneven = (
        cell("shell", "LBA", {}, load_cases={"squeezed": [{"at": "ring.from", "radial": load}]}, **keys)
        for load in (-1, "-1 - 0.001 * cos(2 * theta)")
    )
    assert uniform["waves"] > 12
    assert uneven["resistance"] == pytest.approx(uniform["resistance"], rel=0.01)


def swollen(**grid):
    walls = [
        {"name": "wall", "from": [100, -80], "to": [100, 0], "t": 1},
        {"name": "cone", "from": [100, 0], "to": [0, 70], "t": 1},
    ]
    supports, loads = [{"at": "wall.from", "hold": "BC1f"}], {"gas": [{"internal_pressure": 1}]}
    return cell("shell", "GMNA", grid, segments=walls, supports=supports, load_cases=loads)


def test_a_vessel_without_hardening_carries_no_more_than_the_yield_pressure_of_its_cylinder():
    """Its junction collapses at 1.34, and then rounds out until the wall necks."""
    assert 1.34 < swollen()["resistance"] < 2 / 3**0.5 * 355 / 100


def test_a_wall_that_stretches_far_is_doubtful():
    found = swollen(hardening=0.005)
    assert found["thinning"] > 0.1 and found["doubtful"] and "takes strains as small" in found["note"]


def test_the_lba_of_a_long_tube_settles_although_its_modes_fill_it():
    found = cell("bending", "LBA", {"r_over_t": 100, "omega": 200})
    assert found["resistance"] / found["R_cr"] == pytest.approx(1.011, rel=0.003)
    assert found["discretisation_error"] < 0.01 and found["elements"] < 40
