"""Modes in which stringers and frames bend: their shape, their scale, their file, and their imperfections."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.sparse.linalg import LinearOperator, eigs
from solvers.builtin.cells import wall

from shellcap.meshing.blocks.mesh import BlockMesh, Role
from shellcap.model.eigenmodes import with_eigenmode
from shellcap.model.imperfection import Eigenmode
from shellcap.model.surface import to_cartesian
from shellcap.model.symmetry import Symmetry, symmetry_of
from shellcap.solvers.builtin.elements.geometry import Surface, nodal_vectors
from shellcap.solvers.builtin.elements.linear import Buckling, linear_states
from shellcap.solvers.builtin.elements.rungs import rung
from shellcap.solvers.builtin.elements.shell import Shell, Tangent
from shellcap.solvers.path.lanczos import noise
from shellcap.solving.memory import InMemory
from shellcap.store.modes import packed_modes, read_modes
from shellcap.study.mapping import study_from

E, NU, DEPTH, T, LENGTH, R, WALL, COUNT = 2e5, 0.0, 30.0, 0.3, 100.0, 100.0, 5.0, 4
FIN = {"over": "wall", "count": COUNT, "depth": DEPTH, "t": T, "ends": "held"}
CLAMPED = [{"at": "wall.from", "hold": "BC1r"}, {"at": "wall.to", "ring": "clamped"}]


def problem_of(segments, supports, load, **features):
    keys = {"system": "shell", "analyses": "LBA", "material": {"E": E, "nu": NU, "fy": 250}}
    keys |= {"segments": segments, "supports": supports, "load_cases": {"case": [load]}}
    (cell,) = InMemory(study_from(keys | features)).plan.cells.values()
    return cell.problem


def shell_of(problem, number, mode=None, large=False, symmetry=None):
    lines = rung(problem, symmetry or symmetry_of(problem.model, mode), number).lines
    return Shell(BlockMesh(lines), Surface(problem.model, mode), 5, large)


def buckled(problem, number, count=1):
    return Buckling(shell_of(problem, number), count, False, math.inf).response()


def dented(problem, eigenmode):
    return replace(problem, model=replace(problem.model, eigenmode=eigenmode))


def outstand(half_waves):
    """Levy's solution for a plate that is clamped along one side and free along the other.

    It gives the buckling stress, and the shape across, which is 1 at the free edge.
    """
    m = half_waves * math.pi / LENGTH
    rigidity = E * T**2 / 12 / (1 - NU**2)

    def rates(stress, y):
        a, b = (math.sqrt(m * math.sqrt(stress / rigidity) + sign * m**2) for sign in (1, -1))
        roots = np.array([a, -a, 1j * b, -1j * b])
        mixtures = np.array([[1, 1, -1, -1], [1 / a, -1 / a, 1j / b, -1j / b]])
        return np.array([(mixtures * roots**n @ np.exp(np.outer(roots, y))).real for n in range(4)])

    def free_edge(stress):
        w, slope, bend, third = rates(stress, [DEPTH])[..., 0]
        return np.array([bend - NU * m**2 * w, third - (2 - NU) * m**2 * slope])

    usual = math.pi**2 * rigidity / DEPTH**2
    stress = brentq(lambda stress: np.linalg.det(free_edge(stress)), usual, 2 * usual)
    mixture = free_edge(stress)[0, ::-1] * [1, -1]
    return stress, lambda y: mixture @ rates(stress, y)[0] / (mixture @ rates(stress, [DEPTH])[0])


@pytest.fixture(scope="module")
def finned():
    """Four thin fins on a stout tube, under a load that stresses both by 1 MPa."""
    load = {"at": "wall.to", "V": math.tau * R * WALL + COUNT * DEPTH * T}
    problem = problem_of([wall(R, 0, LENGTH, WALL)], CLAMPED, load, stringers=FIN)
    return problem, buckled(problem, 2)


def test_a_slender_stringer_buckles_as_an_outstand(finned):
    (problem, response), (stress, across) = finned, outstand(2)
    assert response.eigenvalues[0] == pytest.approx(stress, rel=0.02)
    (mode,) = response.modes
    (web,) = mode.pieces
    assert np.abs(mode.normal(problem.model)).max() < 0.01
    along, theta, height, _ = web.coordinates.reshape(-1, 4).T
    expected, found = np.sin(math.tau * along / LENGTH) * across(height), web.displacement[..., 1].ravel()
    crests = [
        found[own] @ expected[own] / (expected[own] @ expected[own])
        for own in (theta == np.unique(theta)[:, None])
    ]
    assert len(crests) == COUNT and np.abs(crests).max() == pytest.approx(1, abs=0.02)
    assert found == pytest.approx(
        np.array(crests)[np.unique(theta, return_inverse=True)[1]] * expected, abs=0.03
    )


def test_the_bow_of_an_outstand_doubles_at_half_its_buckling_load(finned):
    """On another mesh than that of the mode. A bow of w grows by w P / (Pcr - P)."""
    (problem, response), bow = finned, 0.02 * T
    shell = shell_of(dented(problem, Eigenmode(1, bow)), 3, response.modes[0], large=True)
    unknowns, load = np.zeros(shell.path.size), response.eigenvalues[0] / 2
    for _ in range(4):
        state = shell.state(unknowns, load, shell.section.virgin, None)
        tangent = Tangent(
            shell, state, shell.condensed(state, state.stresses), shell.classes[0], state.stresses
        )
        unknowns = unknowns + tangent.solve(state.residual)
    sideways = to_cartesian(np.eye(3)[1], shell.mesh.coordinates[:, 2])
    before, growth = (
        (vectors[shell.ties.position] * sideways).sum(axis=1)
        for vectors in (shell.ties.reference, state.field)
    )
    assert np.abs(before).max() == pytest.approx(bow, rel=0.03)
    assert growth == pytest.approx(before, abs=0.02 * bow)


def test_a_gauge_on_the_wall_does_not_fold_a_stringer_over(finned):
    """Class A allows a gap of 0.006 times 4 sqrt(r t), or 0.54, which is less than a twist of 1 in 50."""
    problem, response = finned
    found = {
        grade: dict(
            with_eigenmode(dented(problem, Eigenmode(1, 1, "", grade, ("lgx",))), response.modes).readings
        )
        for grade in "AC"
    }
    assert found["A"]["gauge"] == "twist" and found["A"]["delta_m"] == pytest.approx(DEPTH / 50)
    assert (
        found["C"]["gauge"] == "lgx" and DEPTH / 50 < found["C"]["delta_m"] <= 0.016 * 4 * (R * WALL) ** 0.5
    )


CAN, ENDS = (
    [wall(40, 0, 20, 1), wall(40, 20, 50, 0.8, "up")],
    [{"at": ["wall.from", "up.to"], "hold": "BC1r"}],
)
TEE = {"over": ["wall", "up"], "count": 3, "depth": 8, "t": 0.5, "flange": {"width": 6, "t": 0.5}}
HOLE = {"z": 25, "width": 14, "height": 18, "frame": {"depth": 10, "t": 0.4}}


@pytest.mark.parametrize(
    "features",
    [{"stringers": TEE}, {"stringers": TEE | {"side": "inside", "theta": 0.3}}, {"openings": HOLE}],
)
def test_a_stored_mode_is_read_back_as_an_eigenvector_of_the_whole_shell(features, tmp_path):
    """It is unfolded from a sector, and then evaluated on another mesh, which knows no symmetry."""
    problem = problem_of(CAN, ENDS, {"external_pressure": 1}, **features)
    (tmp_path / "modes.npz").write_bytes(packed_modes(buckled(problem, 1).modes))
    whole = shell_of(problem, 0, symmetry=Symmetry(1, reflected=False))
    rest, stresses = whole.at_rest(), linear_states(whole)[0].stresses
    tangent = Tangent(whole, rest, whole.condensed(rest, None), whole.classes[0], stresses)
    operator = LinearOperator((tangent.size,) * 2, lambda v: tangent.solve(tangent.softening(v)), dtype=float)
    vectors = eigs(operator, 12, which="LR", v0=noise(tangent.size), tol=1e-3)[1].T
    fields = np.array([whole.path.field(each.real + each.imag)[0] for each in vectors])
    positions, directors = (fields[:, whole.ties.position + n] for n in (0, 1))
    perfect = nodal_vectors(whole.mesh, Surface(problem.model, None))
    (mode,) = read_modes(tmp_path, problem.model)
    surface = Surface(dented(problem, Eigenmode(1, 1e-3)).model, mode)
    moved, turned = 1e3 * (nodal_vectors(whole.mesh, surface) - perfect).swapaxes(0, 1)
    shares = np.linalg.lstsq(positions.reshape(len(fields), -1).T, moved.ravel())[0]
    assert np.abs(moved[whole.mesh.roles != Role.WALL]).max() > 0.5
    assert np.abs(moved - np.tensordot(shares, positions, 1)).max() < 0.04
    # An imperfection's directors are normal to it, whereas those of a mode have sheared.
    assert np.abs(turned - np.tensordot(shares, directors, 1)).max() < 0.15 * np.abs(turned).max()
