"""Openings and local supports, against other elements in another program."""

import math
import re

import numpy as np
import pytest
from scipy.spatial import KDTree
from solvers.builtin.cells import cell, wall
from solvers.builtin.test_elements import FOOT, TOP, keys_of, meshed, sure

import shellcap
from shellcap.solvers.builtin.elements.shapes import ORDER, on_grid
from shellcap.solvers.calculix.program import Program, find_ccx

pytestmark = pytest.mark.calculix
SERENDIPITY = np.array([(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)])


def as_shells(own, height, force):
    """A deck of four S8R for each quadrilateral, clamped at its foot and compressed at its pinned top."""
    even, quads = np.linspace(-1, 1, 5), own.quads
    points = on_grid(even, even)[0][:, ORDER] @ (quads.reference[:, ::2] + quads.centres)
    picked = np.array([5 * (SERENDIPITY[:, 0] + i) + SERENDIPITY[:, 1] + j for i in (0, 2) for j in (0, 2)])
    points = points[:, picked].reshape(-1, 3)
    same = np.array([min(near) for near in KDTree(points).query_ball_point(points, 1e-3)])
    kept, numbers = np.unique(same, return_inverse=True)
    points, elements, t = points[kept], numbers.reshape(-1, 8), quads.thickness[:, 0].repeat(4)
    lines = ["*NODE", *(f"{n + 1},{x:.7f},{y:.7f},{z:.7f}" for n, (x, y, z) in enumerate(points))]
    for number, thickness in enumerate(np.unique(t)):
        lines.append(f"*ELEMENT,TYPE=S8R,ELSET=E{number}")
        lines += [",".join(map(str, [n + 1, *elements[n] + 1])) for n in np.flatnonzero(t == thickness)]
        lines += [f"*SHELL SECTION,ELSET=E{number},MATERIAL=STEEL", f"{thickness}"]
    lines += ["*MATERIAL,NAME=STEEL", "*ELASTIC", "200000,0.3", "*BOUNDARY"]
    foot, top = (np.abs(points[:, 2] - z) < 1e-6 for z in (0, height))
    lines += [f"{n + 1},1,3" for n in np.flatnonzero(foot)] + [f"{n + 1},1,2" for n in np.flatnonzero(top)]
    loads = np.zeros(len(points))
    for side in elements[:, [[0, 4, 1], [1, 5, 2], [2, 6, 3], [3, 7, 0]]].reshape(-1, 3):
        if top[side].all():
            loads[side] += (
                force * np.linalg.norm(np.diff(points[side], axis=0), axis=1).sum() * np.array([1, 4, 1]) / 6
            )
    lines += [
        "*STEP",
        "*BUCKLE",
        "3,1e-4",
        "*CLOAD",
        *(f"{n + 1},3,{-loads[n]:.6f}" for n in np.flatnonzero(top)),
    ]
    return "\n".join([*lines, "*END STEP", ""])


@pytest.mark.parametrize("frame", [None, {"depth": 6, "t": 1.5}])
def test_a_door_buckles_as_in_the_shell_elements_of_calculix(tmp_path, frame):
    door = {"z": 45, "width": 24, "height": 44, "frame": frame}
    supports = [FOOT | {"hold": "BC1f"}, TOP]
    keys = keys_of(
        "LBA", [wall(60, 0, 110, 1)], supports, {"at": "wall.to", "axial": -1}, openings=door, lba_modes=1
    )
    found = sure(shellcap.solve(keys).cells.iloc[0])
    deck = as_shells(meshed(keys | {"mesh": {"elements_per_half_wave": 1.6}}), 110, found / 2)
    assert Program(find_ccx(), tmp_path, math.inf).run("job", deck)
    factors = re.findall(r"^\s+\d+\s+(\S+)\s*$", (tmp_path / "job.dat").read_text(), re.MULTILINE)
    assert min(map(float, factors)) == pytest.approx(2, rel=0.02)


def test_brackets_buckle_as_in_solid_elements():
    own, solid = (
        cell("brackets", "LBA", {"r_over_t": 100}, solver=name, lba_modes=1)
        for name in ("builtin", "calculix")
    )
    assert sure(own) == pytest.approx(solid["resistance"], rel=0.02)
