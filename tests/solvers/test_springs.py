"""Springs, against closed forms, against held edges, and each back end against the others."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from solvers.abaqus.readback import Input, blocks_of, cylindrical_axes, rigid
from solvers.builtin.cells import shell, wall
from solvers.builtin.test_elements import CAN, FOOT, RING, TOP, VACUUM, keys_of, sure
from solvers.featured import problem_of

import shellcap
from shellcap.model.load_grid import gauss_rule
from shellcap.solvers.job import Installation, Job
from shellcap.solvers.registry import solver_named
from shellcap.solving import sprung as limits

E, NU, FY = 2e5, 0.3, 250
ALL_FOUR = {"radial": 50, "circumferential": 300, "axial": 200, "rotation": 2000}
EDGE = {"at": "wall.from", "springs": ALL_FOUR}
SOIL = {"over": "wall", "z": [0, 30], "springs": {"normal": "4 * (30 - z)", "along": 5, "around": 3}}
UP, GUIDED = {"at": "wall.from", "hold": "axial"}, RING | {"hold": "BC2f"}
AXIAL, SIDEWAYS = {"at": "wall.to", "axial": -1}, {"at": "wall.to", "Q": 1e3, "V": 1e4}
CONE = [{"name": "wall", "from": [40, 0], "to": [25, 40], "t": 1}]
WELD = {"grid": {"delta_over_t": 0.5}, "imperfection": {"form": "weld", "at": [25]}, "fy": 1000}
ELEMENTS = {"mesh": {"around": "elements"}}


def bed(**springs):
    return {"over": "wall", "springs": springs}


def bending_stiffness(t):
    return E * t**3 / (12 * (1 - NU**2))


def movement(segments, supports, load, **keys):
    """The mean movement under a load."""
    found = shellcap.solve(keys_of("LA", segments, supports, load, **keys))
    return found.path(found.cells.cell[0]).displacement.iloc[0]


@pytest.mark.parametrize("ratio", [1, 8, 60])
def test_a_bed_raises_the_classical_load(ratio):
    """Its buckles are up to 2.8 times as short as those that the mesh would otherwise be made for."""
    r, t = 500, 0.5
    ends = {"at": ["wall.from", "wall.to"], "hold": ["rotation", "circumferential"]}
    found = shell("LBA", [wall(r, 0, 300, t)], [UP, ends, bed(normal=ratio * E * t / r**2)], AXIAL)
    classical = E * t**2 / (r * math.sqrt(3 * (1 - NU**2)))
    assert sure(found) == pytest.approx(classical * math.sqrt(1 + ratio), rel=0.01)


def test_a_bedded_ring_buckles_in_many_waves():
    r, t, k = 200, 0.5, 2.0
    ends = {"at": ["wall.from", "wall.to"], "hold": ["axial", "rotation"]}
    found = shell("LBA", [wall(r, 0, 20, t)], [ends, bed(normal=k)], VACUUM)
    n = np.arange(2, 200)
    in_hoops = ((n**2 - 1) * bending_stiffness(t) / r**3 + k * r / (n**2 - 1)).min()
    # The bed takes its share of the pressure.
    assert sure(found) == pytest.approx(in_hoops * (1 + k * r**2 * (1 - NU**2) / (E * t)), rel=0.01)


@pytest.mark.parametrize("keys", [{}, ELEMENTS])
def test_a_pile_is_a_beam_on_an_elastic_foundation(keys):
    """Hetenyi's long beam under an end force. Equal springs across and around leave the section round."""
    r, t, k, force = 20, 2, 1e-3, 100
    per_length = 2 * math.pi * r * k
    beta = (per_length / (4 * E * math.pi * r**3 * t)) ** 0.25
    supports = [UP, RING, bed(normal=k, around=k)]
    found = movement([wall(r, 0, 7 / beta, t)], supports, {"at": "wall.to", "Q": force}, **keys)
    assert found == pytest.approx(2 * force * beta / per_length, rel=0.005)


def test_a_pile_settles_as_a_bar_on_its_shaft_and_its_toe():
    r, t, length, shaft, toe = 20, 2, 4000, 0.03, 150
    decay = math.sqrt(shaft / (E * t))
    ratio, fading = toe / (E * t * decay), math.tanh(decay * length)
    supports = [{"at": "wall.from", "springs": {"axial": toe}}, bed(along=shaft)]
    expected = (1 + ratio * fading) / (ratio + fading) / (E * t * decay)
    assert movement([wall(r, 0, length, t)], supports, AXIAL) == pytest.approx(expected, rel=0.002)


@pytest.mark.parametrize("keys", [{}, ELEMENTS])
def test_edge_springs_follow_the_theory_of_edge_bending(keys):
    r, t, radial, turning = 400, 1, 6.0, 1500.0
    D = bending_stiffness(t)
    beta = (E * t / (4 * D * r**2)) ** 0.25
    edge = 2 * beta * D * np.array([[2 * beta**2, beta], [beta, 1]]) + np.diag([radial, turning])
    supports = [UP, {"at": "wall.to", "springs": {"radial": radial, "rotation": turning}}]
    found = movement([wall(r, 0, 200, t)], supports, {"at": "wall.to", "radial": 1}, **keys)
    assert found == pytest.approx(np.linalg.inv(edge)[0, 0], rel=0.005)


@pytest.mark.parametrize(
    ("analysis", "load", "keys"),
    [
        ("LBA", SIDEWAYS, {}),
        ("LBA", {"at": "wall.to", "T": 1e5}, ELEMENTS),
        ("MNA", VACUUM, {}),
        ("GMNIA", SIDEWAYS, WELD),
    ],
)
def test_very_stiff_springs_hold_an_edge(analysis, load, keys):
    stiff = {"at": "wall.from", "springs": dict.fromkeys(ALL_FOUR, 1e14)}
    held, sprung = (sure(shell(analysis, CAN, [foot, RING], load, **keys)) for foot in (FOOT, stiff))
    assert sprung == pytest.approx(held, rel=0.002)


def test_very_stiff_springs_hold_arcs():
    arcs = {"at": "wall.from", "count": 6, "width": 12}
    held, sprung = (
        movement(CAN, [TOP, arcs | how], AXIAL) for how in ({"hold": "axial"}, {"springs": {"axial": 1e14}})
    )
    assert sprung == pytest.approx(held, rel=0.002)


def test_soft_springs_on_arcs_carry_the_load_by_their_length():
    arcs = {"at": "wall.from", "count": 6, "width": 12, "springs": {"axial": 1}}
    assert movement(CAN, [TOP, arcs], AXIAL) == pytest.approx(2 * math.pi * 40 / (6 * 12), rel=0.002)


@pytest.mark.parametrize(
    "narrow", ["300 * exp(-((z - 130) / 0.3) ** 2) / sqrt(pi) / 0.3", "500 if abs(z - 130) < 0.3 else 0"]
)
def test_a_narrow_bed_acts_as_a_line_of_springs(narrow):
    """One has no border that a mesh could follow, and lies where the first mesh is coarse."""
    whole, cut = [wall(100, 0, 300, 1)], [wall(100, 0, 130, 1, "low"), wall(100, 130, 300, 1)]
    line = [{"at": ["low.from", "wall.to"], "hold": "BC1f"}, {"at": "low.to", "springs": {"radial": 300}}]
    spread = [{"at": ["wall.from", "wall.to"], "hold": "BC1f"}, bed(normal=narrow)]
    assert sure(shell("LBA", whole, spread, VACUUM)) == pytest.approx(
        sure(shell("LBA", cut, line, VACUUM)), rel=0.005
    )


@pytest.mark.parametrize("keys", [{}, ELEMENTS])
def test_a_bedded_wall_collapses_when_its_hoops_yield(keys):
    """The bed is as stiff as the hoops, and so takes half of the pressure until then."""
    found = shell("MNA", CAN, [UP, bed(normal=E / 40**2)], VACUUM, **keys)
    assert sure(found) == pytest.approx(2 * FY / 40, rel=0.002)
    assert "a lower bound" in found["note"]


def test_a_pile_collapses_under_its_greatest_elastic_moment():
    """By Hetenyi that is 0.3224 Q / beta. Springs that went on taking load would let it carry any force."""
    r, t, k = 20, 2, 1e-3
    beta = (2 * math.pi * r * k / (4 * E * math.pi * r**3 * t)) ** 0.25
    supports = [UP, RING, bed(normal=k, around=k)]
    found = shell("MNA", [wall(r, 0, 7 / beta, t)], supports, {"at": "wall.to", "Q": 1})
    assert sure(found) == pytest.approx(4 * r**2 * t * FY * beta / 0.3224, rel=0.015)


def test_a_bed_does_not_carry_a_wall_that_has_collapsed():
    """The path of this dented wall stays stable up to nearly twice that load."""
    supports, dented = [EDGE, TOP, bed(normal=10)], {"form": "eigenmode", "signs": 1}
    found = shell("GMNIA", CAN, supports, VACUUM, grid={"delta_over_t": 0.5}, imperfection=dented)
    assert found["criterion"] == "plateau"
    assert sure(found) == pytest.approx(sure(shell("MNA", CAN, supports, VACUUM)), rel=0.002)


def test_an_mna_that_ends_early_gives_a_lower_bound_and_no_plateau(monkeypatch):
    solved = limits.solved_aside
    monkeypatch.setattr(limits, "solved_aside", lambda *task: replace(r := solved(*task), path=r.path[:2]))
    monkeypatch.setattr(limits, "_of_perfect", cache(limits._of_perfect.__wrapped__))
    supports, dented = [EDGE, TOP, bed(normal=10)], {"form": "eigenmode", "signs": 1}
    found = shell("GMNIA", CAN, supports, VACUUM, grid={"delta_over_t": 0.5}, imperfection=dented)
    assert found["criterion"] == "carried_load"
    assert found["carried_on_springs"] <= found["resistance"] < sure(shell("MNA", CAN, supports, VACUUM))


COMPARED = [
    ("LBA", CAN, [EDGE, RING], VACUUM, {}),
    ("LBA", CONE, [SOIL, TOP], VACUUM, {}),
    ("LBA", CAN, [EDGE, bed(normal=375), TOP], AXIAL, {}),
    ("GMNIA", CAN, [EDGE, bed(normal=60), GUIDED], {"at": "wall.to", "V": 1e3}, WELD),
]


@pytest.mark.parametrize(
    ("analysis", "segments", "supports", "load", "keys"),
    [*COMPARED, ("LBA", CAN, [SOIL, RING], SIDEWAYS, {})],
)
def test_elements_agree_with_the_series(analysis, segments, supports, load, keys):
    series, elements = (
        sure(shell(analysis, segments, supports, load, **keys, **around)) for around in ({}, ELEMENTS)
    )
    assert elements == pytest.approx(series, rel=0.01)


@pytest.mark.calculix
@pytest.mark.parametrize(("analysis", "segments", "supports", "load", "keys"), COMPARED)
def test_calculix_agrees_with_the_series(analysis, segments, supports, load, keys):
    series, solids = (
        shell(analysis, segments, supports, load, **keys, solver=solver)["resistance"]
        for solver in ("builtin", "calculix")
    )
    assert solids == pytest.approx(series, rel=0.01 if analysis == "LBA" else 0.03)


@pytest.mark.calculix
@pytest.mark.parametrize("features", [{}, {"openings": {"z": 24, "width": 12, "height": 20}}])
def test_calculix_moves_as_far(features):
    built_in, solids = (
        movement(CAN, [EDGE, SOIL, RING], SIDEWAYS, solver=solver, **features)
        for solver in ("builtin", "calculix")
    )
    assert solids == pytest.approx(built_in, rel=0.01)


def stiffness_of_deck(deck):
    """That of its springs against the six rigid movements, by the keywords' meaning in the manual."""
    slopes = {
        o["NAME"]: math.radians(float(rows[1][1])) for key, o, rows in deck.blocks if key == "ORIENTATION"
    }
    nodes = {
        o["ELSET"]: [int(row[1]) - 1 for row in rows] for key, o, rows in deck.blocks if key == "ELEMENT"
    }
    total = np.zeros((6, 6))
    for _, options, ((direction,), (stiffness,)) in (block for block in deck.blocks if block[0] == "SPRING"):
        for point in deck.points[nodes[options["ELSET"]]]:
            axes = np.eye(3)
            if "ORIENTATION" in options:
                cos, sin = (f(slopes[options["ORIENTATION"]]) for f in (math.cos, math.sin))
                axes = np.array([[cos, 0, -sin], [0, 1, 0], [sin, 0, cos]]) @ cylindrical_axes(point)
            row = np.kron(np.eye(2), axes)[int(direction) - 1] @ rigid(point)
            total += float(stiffness) * np.outer(row, row)
    return total


def test_the_springs_of_an_abaqus_deck_are_those_of_the_model(tmp_path):
    closed = [{"name": "wall", "from": [40, 0], "to": [0, 30], "t": 1}]
    keys = keys_of("LA", closed, [EDGE, bed(normal="1 + z / 10", along=5, around=3)], VACUUM)
    keys["mesh"] = {"elements_per_half_wave": 4}
    solver_named("abaqus", Installation()).write_deck(Job(problem_of(keys, "LA"), tmp_path))
    text = (tmp_path / "job.inp").read_text()
    assert text.rindex("*SPRING") < text.index("*STEP")
    # meshio knows no SPRING1, so it reads the deck without them.
    (tmp_path / "wall.inp").write_text(text[: text.index("** Springs")])
    deck = Input(tmp_path / "wall.inp")
    deck.blocks = blocks_of(text[text.index("** Springs") : text.index("*STEP")])

    expected, normal, along = np.zeros((6, 6)), np.array([0.6, 0, 0.8]), np.array([-0.8, 0, 0.6])
    springs = [(40, 0, np.eye(6)[axis], k) for axis, k in zip((0, 1, 2, 4), ALL_FOUR.values(), strict=True)]
    for s, length in zip(*gauss_rule(np.array([0.0, 50.0]), 6), strict=True):
        for direction, k in ((normal, 1 + 0.06 * s), (along, 5), (np.eye(3)[1], 3)):
            springs.append((40 - 0.8 * s, 0.6 * s, np.pad(direction, (0, 3)), k * length))
    for r, z, direction, k in springs:
        for angle in np.arange(8) * math.pi / 4:
            point = np.array([r * math.cos(angle), r * math.sin(angle), z])
            row = direction @ np.kron(np.eye(2), cylindrical_axes(point)) @ rigid(point)
            expected += k * r * math.pi / 4 * np.outer(row, row)
    scale = np.sqrt(np.outer(expected.diagonal(), expected.diagonal()))
    assert stiffness_of_deck(deck) / scale == pytest.approx(expected / scale, abs=0.005)
