"""Decks with openings, stringers and local supports: read back, and solved by other programs."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from solvers.abaqus.linear_shells import forces, solved
from solvers.abaqus.readback import Input, check_loads
from solvers.abaqus.test_deck import MANUAL
from solvers.featured import AXIAL, CAN, DOOR, FEATURED, FOOT, RING, TEE, TOP, problem_of, shell

import shellcap
from shellcap.model.outline import extents
from shellcap.model.statics import work_scale
from shellcap.model.surface import to_cylindrical
from shellcap.solvers.abaqus.deck import Deck
from shellcap.solvers.abaqus.mesh import ShellMesh
from shellcap.solvers.calculix.program import Program, find_ccx
from shellcap.solvers.estimate import estimate
from shellcap.solvers.job import Installation, Job
from shellcap.solvers.local.modes import positions
from shellcap.solvers.modes import listed
from shellcap.solvers.registry import solver_named
from shellcap.solvers.templates import Templates


def written(keys, folder, per_half_wave=2):
    problem = problem_of(keys | {"mesh": {"elements_per_half_wave": per_half_wave}}, "LA")
    solver_named("abaqus", Installation()).write_deck(Job(problem, folder))
    return Input(folder / "job.inp"), problem


@pytest.mark.parametrize("name", FEATURED)
def test_a_deck_solved_by_plain_shells_is_as_stiff_as_the_model(tmp_path, name):
    deck, problem = written(FEATURED[name], tmp_path, 3 if "windows" in name else 2)
    assert all(set(given) <= MANUAL[keyword] for keyword, given, _ in deck.blocks)
    assert deck.sections().all()
    moved = solved(deck)
    work = (moved * forces(deck)).sum() / work_scale(problem.model)
    assert work == pytest.approx(estimate(problem.model).compliance, rel=0.03)
    nodes, weights = Deck(Job(problem, tmp_path), Templates("abaqus", {})).monitor
    assert (moved[nodes - 1] * weights).sum() == pytest.approx(work, rel=0.05)


def test_the_pressure_on_an_opening_reaches_its_edge(tmp_path):
    pressure = {"internal_pressure": "(1 + cos(theta - 1)) * z / 50"}
    keys = shell(CAN, [FOOT], pressure, openings=DOOR | {"theta": 0.5, "width": 20, "height": 30})
    deck, problem = written(keys, tmp_path, 3)
    check_loads(deck, problem.model)


def test_plates_have_their_weight_and_a_hole_has_none(tmp_path):
    door = DOOR | {"theta": 0.4, "height": 12, "frame": {"depth": 4, "t": 1.2}}
    deck, _ = written(shell(CAN, [FOOT], {"weight": 1}, openings=door, stringers=TEE), tmp_path, 5)
    volume = math.tau * 30 * 50 - math.pi * 6**2 + math.tau * 6 * 4 * 1.2 + 8 * 50 * (4 * 0.8 + 3 * 0.6)
    assert -forces(deck)[:, 2].sum() == pytest.approx(7.85e-9 * 9810 * volume, rel=1e-3)


@pytest.mark.calculix
def test_calculix_reads_the_keywords_that_it_shares(tmp_path):
    """A deck without couplings. CalculiX's S4R is another element, so its S4 stands in."""
    supports = [FOOT | {"hold": "BC1f"}, TOP]
    deck, _ = written(shell(CAN, supports, AXIAL, openings=DOOR), tmp_path, 3)
    text = re.sub(
        r"^\*(PREPRINT|OUTPUT).*\n|, SUMMARY=NO|, 9$", "", deck.text.replace("S4R", "S4"), flags=re.M
    )
    assert Program(find_ccx(), tmp_path, math.inf).run("shared", text)
    rows = np.array(
        re.findall(r"^ +(\d+) +\S+ +\S+ +(\S+)\s*$", (tmp_path / "shared.dat").read_text(), re.M), float
    )
    assert rows[:, 1] == pytest.approx(solved(deck)[rows[:, 0].astype(int) - 1, 2], rel=0.02)


def test_a_mode_comes_back_in_its_symmetry_classes_with_its_plates():
    keys = shell(
        CAN, [FOOT, RING], {"at": "wall.to", "M": 1}, openings=DOOR | {"frame": {"depth": 4, "t": 1}}
    )
    problem = problem_of(
        keys | {"stringers": TEE | {"count": 2, "theta": math.pi / 2}, "lba_modes": 2}, "LBA"
    )
    problem = replace(problem, numerics=replace(problem.numerics, elements_per_half_wave=3))

    def field(points, parities):
        x, y, z = np.moveaxis(points, -1, 0) / 30
        return sum(np.stack([x * z * y**n, y ** (n + 1) * z, x * y**n], axis=-1) for n in parities)

    mesh = ShellMesh(problem, None)
    modes = listed(problem, [(1.0, mesh.mode_shape(field(mesh.coordinates, (0, 1))))]).modes
    assert len(modes) == 2
    for parity, mode in enumerate(modes):
        assert [str(piece.kind) for piece in mode.pieces] == ["wall", "frame", "web", "flange"]
        found = np.concatenate([piece.displacement.ravel() for piece in mode.pieces])
        points = [positions(piece, extents(problem.model)[piece.feature]) for piece in mode.pieces]
        wanted = np.concatenate(
            [
                to_cylindrical(field(at, [parity]), piece.coordinates[..., 1]).ravel()
                for at, piece in zip(points, mode.pieces, strict=True)
            ]
        )
        assert found == pytest.approx(wanted * (found @ wanted) / (wanted @ wanted), abs=2e-3)
        assert np.abs(mode.normal(problem.model)).max() == pytest.approx(1, abs=0.02)


PATCHES = {"over": "wall", "count": 4, "width": 6}
STAGGERED = [
    DOOR | {"z": z, "height": 8, "width": 45, "count": 3, "theta": a} for z, a in ((12, 0), (36, math.pi / 3))
]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            {"supports": [TOP, FOOT | {"hold": "BC2f"}, PATCHES | {"z": [0, 9], "hold": "axial"}]},
            "only if it is fixed",
        ),
        ({"supports": [RING, PATCHES | {"z": [40, 50], "hold": "BC1r"}]}, "reaches a rigid ring"),
        ({"openings": STAGGERED}, "one meridian that is clear"),
    ],
)
def test_what_a_deck_cannot_hold_is_refused_by_name(keys, words):
    with pytest.raises(shellcap.InputError, match=words):
        shellcap.solve(shell(CAN, [FOOT, TOP], {"friction": 1}, solver="abaqus", analyses="LA") | keys)
