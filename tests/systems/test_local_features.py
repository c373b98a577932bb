"""Openings, stringers and local supports that cannot be built, or cannot be solved, are refused by name."""

import re

import meshio
import numpy as np
import pytest

import shellcap
from shellcap.errors import InputError
from shellcap.model.eigenmodes import Imperfect
from shellcap.model.outline import is_open
from shellcap.report.plots.mode import draw_mode
from shellcap.report.shapes import Shapes
from shellcap.report.vtu import write_vtu
from shellcap.rules.strake_check import stretch_of, uniform_cylinder
from shellcap.solving.memory import InMemory
from shellcap.study.mapping import study_from

FOOT, ROUND = {"at": "wall.from", "hold": "BC1r"}, {"at": ["wall.from", "wall.to"], "hold": "BC2f"}
CAN = {
    "system": "shell",
    "analyses": "LBA",
    "lba_modes": 1,
    "material": {"E": 2e5, "fy": 250},
    "segments": {"name": "wall", "from": [40, 0], "to": [40, 50], "t": 1},
    "supports": [FOOT, ROUND],
    "load_cases": {"case": {"at": "wall.to", "axial": -1}},
}
HOLE, RIBS = {"z": 25, "width": 14}, {"over": "wall", "count": 4, "depth": 4, "t": 1}
ARCS = {"at": "wall.from", "hold": "axial", "count": 4, "width": 10}
PATCHES = {"over": "wall", "z": [0, 20], "hold": "BC1r", "count": 4, "width": 10}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"openings": HOLE | {"z": 45}}, "leaves the wall, which ends or changes its slope at z = 50"),
        ({"openings": HOLE | {"z": 60}}, "passes through z = 60"),
        ({"openings": HOLE | {"over": "wal"}}, "there is no segment `wal`"),
        ({"openings": HOLE | {"count": 18}}, "overlaps the next of its own"),
        ({"openings": HOLE | {"count": 2.5}}, "whole number"),
        ({"openings": HOLE | {"width": 1}}, "too small"),
        ({"openings": HOLE | {"shape": "rectangle", "corner_radius": 8}}, "half the lesser side"),
        ({"openings": [HOLE, HOLE | {"theta": 0.2}]}, "overlaps `openings` number 1"),
        ({"openings": HOLE, "stringers": RIBS}, "this stringer overlaps `openings` number 1"),
        (
            {"openings": HOLE, "stiffeners": {"over": "wall", "at": 20, "depth": 4, "t": 1}},
            "cuts the stiffener",
        ),
        ({"stringers": RIBS | {"count": 300}}, "overlaps the next of its own"),
        ({"stringers": RIBS | {"side": "inside", "depth": 40}}, "reach the axis"),
        ({"supports": [ROUND, ARCS | {"width": 70}]}, "4 supports 70 wide overlap"),
        ({"supports": [ROUND, ARCS, ARCS | {"theta": 0.1}]}, "overlaps `supports` number 2"),
        ({"supports": [ROUND, PATCHES, PATCHES | {"theta": 0.1}]}, "overlaps `supports` number 2"),
        ({"supports": [ROUND, {"at": "wall.from", "hold": "axial", "count": 4}]}, "needs a `width`"),
        ({"supports": [ARCS | {"count": 1, "hold": "radial"}]}, "free to move"),
        ({"supports": PATCHES | {"hold": "BC1f", "count": 2, "theta": 0.8}}, "it can tilt"),
        (
            {"openings": HOLE, "mesh": {"around": "series"}},
            "a series around cannot take a shell with `openings`",
        ),
        ({"openings": HOLE, "analyses": "GNA", "follow": {"to_displacement": 1}}, "cannot take `follow`"),
        ({"openings": HOLE, "mesh": {"elements_per_half_wave": 100}}, "a cell would need about"),
    ],
)
def test_it_is_refused_with_its_cause(keys, words):
    with pytest.raises(InputError, match=re.escape(words)):
        shellcap.solve(CAN | keys)


def test_a_hole_is_a_hole_in_the_pictures_and_has_no_hand_rule(tmp_path):
    campaign = InMemory(study_from(CAN | {"openings": HOLE}))
    campaign.solve()
    (outcome,) = campaign.outcomes().values()
    model, (mode,) = outcome.cell.problem.model, outcome.response.modes
    assert stretch_of(model, 0) is uniform_cylinder(model, "B") is None
    on_wall = np.abs(mode.normal(model))[~is_open(model, mode.places, mode.theta)]
    assert 0.9 < on_wall.max() < 1.001
    assert draw_mode(model, mode).data["u_normal"].isna().any()
    write_vtu(tmp_path / "mode.vtu", Shapes(Imperfect(outcome.cell.problem), [mode]))
    mesh = meshio.read(tmp_path / "mode.vtu")
    used = mesh.points[np.unique(mesh.cells[0].data)]
    assert np.linalg.norm(used - [40, 0, 25], axis=1).min() == pytest.approx(7, abs=0.5)
