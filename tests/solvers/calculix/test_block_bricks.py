"""Real CalculiX on openings, stringers and local supports, against the built-in solver's elements."""

import math

import numpy as np
import pytest
from solvers.featured import FEATURED, problem_of

import shellcap
from shellcap.model.eigenmodes import Imperfect
from shellcap.model.outline import extents
from shellcap.solvers.calculix import output
from shellcap.solvers.calculix.program import Program, find_ccx
from shellcap.solvers.estimate import estimate, rough_resistance
from shellcap.solvers.job import Installation
from shellcap.solvers.registry import solver_named
from shellcap.solving.attempts import job_for

pytestmark = pytest.mark.calculix
COARSE = {"mesh": {"elements_per_half_wave": 1.5}}


def solved(problem, folder, name="calculix"):
    return solver_named(name, Installation()).solve(job_for(Imperfect(problem), folder))


@pytest.mark.parametrize("name", FEATURED)
def test_the_two_solvers_agree_on_the_work_of_the_loads(tmp_path, name):
    problem = problem_of(FEATURED[name] | COARSE, "LA")
    found = solved(problem, tmp_path).path.displacement[0]
    assert found == pytest.approx(estimate(problem.model).compliance, rel=0.015)


def test_the_two_solvers_agree_on_tees_whose_ends_are_held(tmp_path):
    problem = problem_of(FEATURED["held tees"], "LBA")
    own, other = (solved(problem, tmp_path, solver) for solver in ("builtin", "calculix"))
    assert other.eigenvalues[0] == pytest.approx(own.eigenvalues[0], rel=0.015)


@pytest.mark.parametrize("name", ["framed door", "twisted stringers, with a ring"])
def test_the_two_solvers_agree_on_the_lowest_mode_and_its_scale(tmp_path, name):
    problem = problem_of(FEATURED[name], "LBA")
    own, other = (solved(problem, tmp_path, solver) for solver in ("builtin", "calculix"))
    assert other.eigenvalues[0] == pytest.approx(own.eigenvalues[0], rel=0.015)
    assert len(own.modes[0].pieces) == len(other.modes[0].pieces) > 0
    features, pairs = (
        extents(problem.model),
        list(zip(own.modes[0].pieces, other.modes[0].pieces, strict=True)),
    )
    wanted = np.concatenate([piece.displacement.ravel() for piece, _ in pairs])
    # A wave round the stringers may stand at any angle, so it is a sum of itself and of itself turned.
    turned = [
        np.concatenate(
            [b.at(features[a.feature], a.coordinates.reshape(-1, 4) + turn * np.eye(4)[1]) for a, b in pairs]
        ).ravel()
        for turn in features[0].feature.angles[:2]
    ]
    fitted = np.linalg.lstsq(np.transpose(turned), wanted)[0] @ turned
    assert np.linalg.norm(fitted - wanted) < 0.05 * np.linalg.norm(wanted)
    assert np.linalg.norm(turned[0]) == pytest.approx(np.linalg.norm(wanted), rel=0.1)


def test_the_deck_of_the_whole_shell_runs_by_itself_and_buckles_as_its_half(tmp_path):
    problem = problem_of(FEATURED["framed door"] | COARSE, "LBA")
    half = solved(problem, tmp_path).eigenvalues[0]
    solver_named("calculix", Installation()).write_deck(job_for(Imperfect(problem), tmp_path))
    assert Program(find_ccx(), tmp_path, math.inf).run("whole", (tmp_path / "job.inp").read_text())
    factors = output.buckling_factors(tmp_path / "whole.dat")
    assert factors[factors > 0].min() * rough_resistance(problem) / 2 == pytest.approx(half, rel=0.002)


def test_the_two_solvers_agree_on_the_path_of_welded_stringers():
    keys = FEATURED["flat stringers"] | {"analyses": "GNIA"}
    keys |= {"grid": {"delta_over_t": 0.5}, "imperfection": {"form": "weld", "at": [25]}}
    own, other = (shellcap.solve(keys | {"solver": name}).cells.iloc[-1] for name in ("builtin", "calculix"))
    assert other.resistance == pytest.approx(own.resistance, rel=0.02)
