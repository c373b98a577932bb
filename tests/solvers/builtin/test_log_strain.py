"""A wall that is strained past yield: its forces against a real plate's, and its stability in its plane."""

import numpy as np
import pytest
from scipy.optimize import brentq

import shellcap
from shellcap.model.material import Material
from shellcap.solvers.builtin.wall.forms import CARTESIAN, MEMBRANE, PRINCIPAL, STRAINS
from shellcap.solvers.builtin.wall.section import Section

E, NU, FY = 200000.0, 0.3, 250.0
YIELD_STRAIN = FY / E


def section(points=4):
    steel = Material(E, NU, ((0.0, FY),))
    return Section(np.ones(points), [steel], np.zeros(points, int), np.ones(points, bool), 9, large=True)


def stretched(along, around):
    strains = np.zeros((STRAINS, 4))
    strains[MEMBRANE] = (PRINCIPAL @ [along, around, 0.0])[:, None]
    return strains


def forces(state):
    return state.resultants[MEMBRANE, 0] @ PRINCIPAL


def squashed(shortening, ratio):
    """The wall and its state, after steps in which the force around is kept at a ratio of that along."""
    wall = section()
    history, steps = wall.virgin, np.linspace(0.0, -shortening, 30)[1:]
    for along in [*steps, steps[-1] * (1 + 1e-6)]:

        def state(around, along=along, history=history):
            return wall.respond(stretched(along, around), history)

        last = state(brentq(lambda around: forces(state(around))[:2] @ [-ratio, 1], -0.2, 0.2, xtol=1e-15))
        history = last.history
    return wall, last


@pytest.mark.parametrize("shortening", [-0.02, -0.005, 0.005, 0.02])
def test_a_plate_carries_its_yield_stress_on_a_section_that_keeps_its_volume(shortening):
    stretch = np.sqrt(1 - 2 * shortening)
    carried = stretch * abs(forces(squashed(shortening, 0.0)[1])[0])
    assert carried == pytest.approx(FY / stretch, rel=2 * YIELD_STRAIN + 5 * shortening**2)


@pytest.mark.parametrize("ratio", [-0.8, -0.4, 0.0, 0.25, 0.5, 0.9])
@pytest.mark.parametrize("hencky", [False, True])
def test_a_wall_without_hardening_forms_no_band_in_its_plane_under_compression(ratio, hencky):
    """Hill's (1962) condition: the acoustic tensor is positive for every normal of a band."""
    wall, state = squashed(4 * YIELD_STRAIN, ratio)
    tangent = wall.tangent(state.by_deformation_theory() if hencky else state)
    moduli = (CARTESIAN.T @ tangent[:36, 0].reshape(6, 6) @ CARTESIAN)[:3, :3]
    for angle in np.linspace(0, np.pi / 2, 361):
        c, s = np.cos(angle), np.sin(angle)
        rates = np.array([[c, 0], [0, s], [s, c]])
        acoustic = rates.T @ moduli @ rates + forces(state) @ [c * c, s * s, 2 * c * s] * np.eye(2)
        assert np.linalg.eigvalsh(acoustic)[0] > 0


def test_the_tangent_is_the_derivative_of_the_forces():
    wall, step = section(400), 1e-9
    strains = np.random.default_rng(0).normal(0.0, 0.01, (STRAINS, 400))
    moduli = wall.tangent(wall.respond(strains, wall.virgin))[:36].reshape(6, 6, -1)
    for column, change in enumerate(step * np.eye(STRAINS)[:6, :, None]):
        ahead, behind = (wall.respond(strains + side * change, wall.virgin).resultants for side in (1, -1))
        assert (ahead - behind)[:6] / (2 * step) == pytest.approx(moduli[:, column], abs=FY / 100)


def test_a_wall_that_is_far_from_yield_follows_hookes_law_in_greens_strain():
    wall, strains = section(), stretched(-0.6 * YIELD_STRAIN, 0.1 * YIELD_STRAIN)
    assert np.array_equal(wall.respond(strains, wall.virgin).resultants, wall.stiffness * strains)


def test_a_stocky_welded_tube_reaches_the_moment_that_solid_elements_give():
    """CalculiX, with finite strains and its default bricks, gives 1.506e6. A wall that slips gives 1.41e6."""
    grid = {"r_over_t": 30, "omega": 8, "delta_over_t": 0.4}
    study = {"system": "bending", "analyses": ["GMNIA"], "material": {"E": E, "fy": 460}, "grid": grid}
    found = shellcap.solve(study).cells.iloc[0]
    assert found.peak == pytest.approx(1.506e6, rel=0.01)
    assert 0.96 * found.peak < found.resistance < found.peak and "crushed" in found.note


def test_a_bulge_under_a_held_pressure_near_yield_gains_no_strength_by_stretching():
    """CalculiX, with finite strains and its default bricks, gives 1.0115. Green's strain would give 1.07."""
    study = {
        "system": "shell",
        "analyses": ["GMNA"],
        "material": {"E": E, "fy": FY},
        "segments": [{"name": "wall", "from": [50, 0], "to": [50, 60], "t": 1}],
        "supports": [{"at": "wall.from", "hold": "BC1r"}, {"at": "wall.to", "ring": "clamped"}],
        "load_cases": {"full": [{"at": "wall.to", "V": 13869}, {"internal_pressure": 4.5, "constant": True}]},
    }
    assert shellcap.solve(study).cells.resistance[0] == pytest.approx(1.0115, rel=0.015)
