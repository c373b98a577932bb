"""Elements around, against the series, against themselves stated another way, and against closed forms."""

import math

import numpy as np
import pytest
from solvers.builtin.cells import shell, wall

import shellcap
from shellcap.meshing.blocks.mesh import BlockMesh
from shellcap.model.statics import load_sum
from shellcap.model.symmetry import Symmetry
from shellcap.solvers.builtin.elements.geometry import Surface
from shellcap.solvers.builtin.elements.rungs import rung
from shellcap.solvers.builtin.elements.shell import Shell, Tangent
from shellcap.solving.memory import InMemory
from shellcap.study.mapping import study_from

FOOT, TOP = {"at": "wall.from", "hold": "BC1r"}, {"at": "wall.to", "hold": "BC2f"}
RING, VACUUM = {"at": "wall.to", "ring": "clamped"}, {"external_pressure": 1}
CAN = [wall(40, 0, 50, 1)]
CAP = [{"name": "wall", "from": [50, 0], "to": [0, 100 - 7500**0.5], "centre": [0, -(7500**0.5)], "t": 1}]
CONE = [*CAN, {"name": "cone", "from": [40, 50], "to": [25, 70], "t": 1}]
DENTED = {"grid": {"delta_over_t": 0.5}, "imperfection": {"form": "eigenmode", "signs": 1}}
WINDOW = {"z": 25, "width": 14, "height": 18, "shape": "rectangle", "frame": {"depth": 5, "t": 1}}


def sure(found):
    assert not found["doubtful"], found["note"]
    return found["resistance"]


def keys_of(analysis, segments, supports, *loads, **more):
    keys = {"system": "shell", "analyses": analysis, "material": {"E": 2e5, "fy": 250, "density": 7.85e-9}}
    return keys | {"segments": segments, "supports": supports, "load_cases": {"case": list(loads)}} | more


def meshed(keys, large=False):
    (cell,) = InMemory(study_from(keys)).plan.cells.values()
    grid = rung(cell.problem, Symmetry(1, reflected=False), 0)
    return Shell(BlockMesh(grid.lines), Surface(cell.problem.model, None), 9, large)


@pytest.mark.parametrize(
    ("analysis", "segments", "supports", "load", "keys"),
    [
        ("LBA", CAN, [FOOT, RING], {"at": "wall.to", "M": 1e5}, {}),
        ("LBA", CAN, [FOOT, RING], {"at": "wall.to", "T": 1e5}, {}),
        ("LBA", CONE, [FOOT], VACUUM, {"stiffeners": {"over": "wall", "count": 1, "depth": 4, "t": 1}}),
        ("GNA", CAP, [FOOT], VACUUM, {}),
        ("MNA", CAN, [FOOT, TOP], VACUUM, {}),
        ("GMNIA", CAN, [FOOT, TOP], VACUUM, DENTED),
    ],
)
def test_elements_agree_with_the_series(analysis, segments, supports, load, keys):
    series, elements = (
        sure(shell(analysis, segments, supports, load, mesh={"around": around}, **keys))
        for around in ("series", "elements")
    )
    assert elements == pytest.approx(series, rel=0.01)


def test_the_tangent_is_the_rate_of_the_forces():
    """With a frame, T stringers, a ring and a pressure that follows the wall, in a shape far from rest."""
    ribs = {"over": "wall", "count": 1, "theta": 3, "depth": 4, "t": 1, "flange": {"width": 4, "t": 1}}
    whole = meshed(keys_of("GNA", CAN, [FOOT, TOP], VACUUM, stringers=ribs | {"ends": "held"}), large=True)
    framed = meshed(keys_of("GNA", CAN, [FOOT, RING], {"at": "wall.to", "V": 1}, openings=WINDOW), large=True)
    for own in (whole, framed):
        start, step = np.random.default_rng(0).standard_normal((2, own.path.size)) * [[1e-3], [1e-7]]
        before, state, after = (
            own.state(start + n * step, 2.0, own.section.virgin, None) for n in (-1, 0, 1)
        )
        tangent = Tangent(own, state, own.condensed(state, state.stresses), own.classes[0], state.stresses)
        found = tangent.solve((before.residual - after.residual) / 2)
        assert np.linalg.norm(found - step) < 0.01 * np.linalg.norm(step)


def test_the_edge_of_an_opening_carries_the_pressure_on_it():
    load = {"internal_pressure": "1 + cos(theta - 0.3) * z / 50"}
    own = meshed(keys_of("LA", CAN, [FOOT], load, openings=WINDOW | {"theta": 0.5}))
    forces = own.scaled.forces(own.quads, own.ties, None)[own.ties.is_point].sum(axis=0)
    assert forces == pytest.approx(load_sum(own.model, False)[0][:3], abs=1.0)


def test_the_stress_at_a_round_hole():
    """At beta = 1 it is 4.156 in the membrane and -0.857 in bending, by an independent series solution."""
    r, t = 1000, 2
    hole = {"z": 4000, "width": 2 * math.sqrt(8 * r * t / math.sqrt(12 * 0.91))}
    foot = {"at": "wall.from", "hold": ["axial", "circumferential"]}
    keys = keys_of("LA", [wall(r, 0, 8000, t)], [foot], {"at": "wall.to", "axial": t}, openings=hole)
    campaign = InMemory(study_from(keys))
    campaign.solve()
    (outcome,) = campaign.outcomes().values()
    side = np.argmax((profile := outcome.response.profile)["von_mises"])
    assert profile["N_s"][side] / t == pytest.approx(4.156, rel=0.01)
    assert 6 * profile["M_s"][side] / t**2 == pytest.approx(-0.857, rel=0.01)


def test_the_classes_of_a_sector_hold_every_mode_of_the_whole_shell():
    """Three holes have six sectors. Turned, they have three, and listed one by one, the whole circle."""
    hole = {"z": 25, "width": 14}
    apart = [hole | {"theta": 0.4 + math.tau / 3 * n} for n in range(3)]
    mirrored, turned, whole = (
        shellcap.solve(keys_of("LBA", CAN, [FOOT, TOP], VACUUM, openings=holes, lba_modes=1)).cells.iloc[0]
        for holes in (hole | {"count": 3}, hole | {"count": 3, "theta": 0.4}, apart)
    )
    assert sure(mirrored) == pytest.approx(sure(whole), rel=0.005)
    assert sure(turned) == pytest.approx(sure(whole), rel=0.005)


def smeared(r, length, t, spacing, depth, width, side):
    """The least force per mm of a simply supported cylinder with nu = 0 and E = 1, by Sanders's theory.

    The stringers are spread over the wall. Each row holds a strain or a slope by the amplitudes of u, v, w.
    """
    area, arm, plate = depth * width / spacing, side * (t + depth) / 2, t**3 / 12
    twisting = depth * width**3 / 3 * (1 - 0.63 * width / depth) / 2 / spacing
    (u, v, w), loads = np.eye(3), []
    for a, b in ((m * np.pi / length, n / r) for m in range(1, 6) for n in range(30)):
        turn = v / r + b * w
        sideways, twist = v + arm * turn, a * b * w + (3 * a * v + b * u) / (4 * r)
        energies = [(t, a * u), (t, b * v + w / r), (t / 2, a * v - b * u)]
        energies += [(plate, a * a * w), (plate, b * turn), (2 * plate, twist)]
        energies += [(area, arm * a * a * w - a * u), (area * depth**2 / 12, a * a * w)]
        energies += [(area * width**2 / 12, a * a * sideways), (twisting, a * turn)]
        works = [(t + area, w), (t, v), (area, sideways), (area * (depth**2 + width**2) / 12, turn)]
        stiffness, work = (sum(k * np.outer(row, row) for k, row in each) for each in (energies, works))
        loads.append((t + area) / a**2 / np.linalg.eigvals(np.linalg.solve(stiffness, work)).real.max())
    return min(loads)


@pytest.mark.parametrize("side", [1, -1])
def test_close_stringers_act_as_if_they_were_smeared(side):
    """The ends are loaded through the centroid, so that the wall starts in a membrane state."""
    r, length, t, count, depth, width = 100, 80, 0.5, 60, 2.5, 0.4
    spacing = math.tau * r / count
    arm = side * (t + depth) / 2 / (1 + t * spacing / (depth * width))
    ends = [
        {"at": f"wall.{end}", "axial": sign, "moment": sign * arm} for end, sign in (("from", 1), ("to", -1))
    ]
    ribs = {"over": "wall", "count": count, "depth": depth, "t": width, "ends": "held"}
    ribs["side"] = "outside" if side > 0 else "inside"
    keys = keys_of("LBA", [wall(r, 0, length, t)], [{"at": ["wall.from", "wall.to"], "hold": "BC2f"}], *ends)
    keys |= {"stringers": ribs, "floating": True, "lba_modes": 1, "material": {"E": 2e5, "nu": 0, "fy": 250}}
    expected = 2e5 * smeared(r, length, t, spacing, depth, width, side)
    assert sure(shellcap.solve(keys).cells.iloc[0]) == pytest.approx(expected, rel=0.02)


def test_arcs_that_meet_hold_an_edge_as_one_support_does():
    half = {"at": "wall.from", "hold": ["axial"], "count": 6, "width": math.tau * 40 / 12}
    supports = [{"at": "wall.from", "hold": "BC2r"}, half, half | {"theta": math.tau / 12}, TOP]
    assert sure(shell("LBA", CAN, supports, VACUUM)) == pytest.approx(
        sure(shell("LBA", CAN, [FOOT, TOP], VACUUM)), rel=0.005
    )


def test_a_loaded_joint_just_above_an_opening_keeps_its_whole_circle():
    walls, supports = [wall(30, 0, 25, 1), wall(30, 25, 50, 1, "up")], [FOOT, TOP | {"at": "up.to"}]
    keys = keys_of("LA", walls, supports, {"at": "wall.to", "axial": -1}, openings={"z": 16.6, "width": 14})
    own = meshed(keys)
    heights = own.ties.reference[own.scaled.dead.any(axis=1), 2]
    assert heights == pytest.approx(25) and own.scaled.dead[:, 2].sum() == pytest.approx(-math.tau * 30)


def test_the_meshes_round_two_openings_in_a_cone_do_not_overlap():
    cone = [{"name": "wall", "from": [40, 0], "to": [15, 60], "t": 1}]
    for theta in (0.64, 0.665, 0.7):
        holes = [{"z": 18, "width": 14, "count": 2}, {"z": 34, "width": 14, "count": 2, "theta": theta}]
        own = meshed(keys_of("LA", cone, [FOOT, TOP], {"at": "wall.to", "axial": -1}, openings=holes))
        assert own.quads.areas.sum() == pytest.approx(math.pi * (55 * 65 - 4 * 7**2), rel=1e-4)


def test_two_patches_do_not_free_a_shell_that_its_foot_holds():
    patches = {"over": "wall", "z": [40, 45], "hold": ["radial"], "count": 2, "width": 8, "theta": 0.3}
    keys = keys_of("LA", CAN, [{"at": "wall.from", "hold": ["axial"]}, patches], {"weight": 1})
    assert len(InMemory(study_from(keys)).plan.cells) == 1


def test_an_opening_may_cross_a_joint_of_two_strakes():
    halves = [wall(40, 0, 22, 1, "low"), wall(40, 22, 50, 1)]
    keys = {"openings": [{"z": 25, "width": 14, "height": 18}]}
    whole, split = (
        sure(shell("LBA", segments, [FOOT | {"at": foot}, RING], {"at": "wall.to", "M": 1e5}, **keys))
        for segments, foot in ((CAN, "wall.from"), (halves, "low.from"))
    )
    assert split == pytest.approx(whole, rel=0.005)
