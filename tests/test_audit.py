"""The references of `make audit` are themselves right, and its summary fails what it should."""

import math
from dataclasses import replace

import numpy as np
import pytest
from audit.bounds import least_bound
from audit.cells import Drawn, drawn
from audit.restating import rescaled, split, turned, upside_down
from audit.solving import planned, prepared, result
from audit.summary import findings, unsettled
from audit.table import table

from shellcap.model.eigenmodes import Imperfect
from shellcap.model.imperfection import Eigenmode, Measured, WeldDepression
from shellcap.model.mode import ModeShape
from shellcap.model.segment import Places
from shellcap.model.surface import mid_surface

R, T, FY = 100.0, 4.0, 250.0
STRENGTH = 2 / math.sqrt(3) * FY * T
WALL = {"name": "wall", "from": [R, 0], "to": [R, 200], "t": T}
BASE, RING = {"at": "wall.from", "hold": "BC1r"}, {"at": "wall.to", "ring": "clamped"}


def study(analysis, loads, supports=(BASE,), segments=(WALL,)):
    keys = {"system": "shell", "analyses": analysis, "material": {"E": 2e5, "fy": FY, "density": 7.85e-9}}
    keys |= {"segments": list(segments), "supports": list(supports), "load_cases": {"case": loads}}
    return Drawn("test", keys | {"lba_modes": 1}, {})


def test_a_restated_shell_buckles_at_the_same_load():
    neck = {"name": "neck", "from": [R, 200], "to": [0.8 * R, 260], "centre": [0, 200], "t": [T, 3]}
    loads = [{"external_pressure": "(1 + z / r) * (1 + 0.3 * cos(theta))", "over": "wall"}]
    loads += [{"friction": 0.5}, {"weight": 1000}, {"at": "wall.to", "axial": -50, "moment": 200}]
    loads.append({"at": "neck.to", "Q": 2e4, "M": 3e6, "V": 5e4})
    cell, ready = prepared(study("LBA", loads, (BASE, RING | {"at": "neck.to"}), (WALL, neck)), 60)
    model, _ = rescaled(*upside_down(*turned(*split(ready.problem.model, None, 0.4), math.pi)), 2.5)
    other = Imperfect(replace(ready.problem, model=model))
    assert result(cell, other, 60)["value"] == pytest.approx(result(cell, ready, 60)["value"], rel=0.005)


def test_a_kink_stays_when_the_shell_is_turned_off_its_plane_of_symmetry():
    """The mode that turns the dents about the axis is then the weakest, and takes no part in the path."""
    cone = {"name": "wall", "from": [1000, 0], "to": [400, 745], "t": 5.8}
    supports = {"at": "wall.from", "hold": "BC1f"}, {"at": "wall.to", "hold": "BC2f"}
    dented = study("GNIA", [{"external_pressure": 0.1}], supports, (cone,))
    dented.keys.update(grid={"delta_over_t": 0.66}, imperfection={"form": "eigenmode", "signs": 1})
    cell, ready = prepared(dented, 60)
    model, mode = turned(ready.problem.model, ready.mode, 0.9)
    other = replace(ready, problem=replace(ready.problem, model=model), mode=mode)
    own, restated = (result(cell, each, 60) for each in (ready, other))
    assert own["criterion"] == restated["criterion"] == "kink"
    assert restated["value"] == pytest.approx(own["value"], rel=0.01)


def test_a_restated_shell_has_the_same_imperfect_shape():
    model = planned(study("LBA", [{"external_pressure": 1}]))[0].problem.model
    s, theta = np.linspace(0, 200, 41), np.linspace(0, math.tau, 73)
    field = np.sin(s[:, None, None] / 50 + 2 * theta[:, None] + [0, 1, 2])
    mode = ModeShape(Places.on(0, s), s, theta, field)
    model = replace(model, eigenmode=Eigenmode(1, 2.0), welds=(WeldDepression((R, 120), 1.0, 50.0),))
    survey = Measured(0, (0, 50, 200), ((0, 1), (1, 2), (0, 0)), ((0, 0), (0, 1), (0, 3)), 50)
    at, angles = np.array([90.0, 130, 190]), np.array([0.3, 2, 4])

    def points(state, segment=0, s=at, angles=angles):
        return mid_surface(state[0], Places.on(segment, s), angles, state[1])

    assert points(split(model, mode, 0.4), 1, at - 80) == pytest.approx(points((model, mode)), abs=1e-3)
    state = replace(model, measured=(survey,)), mode
    assert points(rescaled(*state, 3), s=3 * at) == pytest.approx(3 * points(state))
    assert points(upside_down(*state), s=200 - at) == pytest.approx(points(state) * [1, 1, -1])
    quarter = points(turned(*state, math.pi / 2), angles=angles + math.pi / 2)
    assert quarter[..., [1, 0, 2]] * [1, -1, 1] == pytest.approx(points(state), abs=1e-3)


@pytest.mark.parametrize(
    ("loads", "supports", "expected"),
    [
        ([{"at": "wall.to", "axial": "-1 if cos(50 * theta) > 0.5 else 0"}], [BASE], STRENGTH),
        ([{"at": "wall.to", "M": 1}], [BASE, RING], 4 * R**2 * STRENGTH * (1 + T / R)),
        ([{"at": "wall.to", "Q": 1}], [BASE, RING], 4 * R**2 * STRENGTH * (1 + T / R) / 200),
        ([{"at": "wall.to", "T": 1}], [BASE, RING], math.pi * R**2 * STRENGTH * (1 + T / R)),
        ([{"friction": 1}, {"friction": 2, "constant": True}], [BASE], STRENGTH * (1 + T / R) / 200 - 2),
        # A ring load of 0.4 N/mm, with hinges sqrt(r t) apart.
        ([{"internal_pressure": "1 if 70 < z < 70.4 else 0"}], [BASE], 2 * STRENGTH * (T / R) ** 0.5 / 0.4),
    ],
)
def test_a_bound_is_its_closed_form(loads, supports, expected):
    problem = planned(study("MNA", loads, supports))[0].problem
    assert least_bound(problem)[0] == pytest.approx(expected, rel=0.01)


def test_a_cell_depends_on_its_seed_and_number_alone():
    assert drawn(2, 7) == drawn(2, 7) != drawn(2, 8)
    assert all(planned(drawn(2, number))[0] for number in range(5))


def test_a_cell_is_too_high_only_where_neither_side_has_a_flag():
    def row(number, own, **references):
        labels = {"number": number, "kind": "", "system": "", "analysis": "", "shape": "", "seconds": 0}
        return labels | {"own": own} | references

    one, more, flagged = {"value": 1.0}, {"value": 1.04}, {"doubt": "its mesh"}
    rows = [row(0, more, bound=one), row(1, one, restated=more), row(2, one, plain=more)]
    rows += [row(3, more | flagged, plain=one), row(4, more, plain=one | flagged), row(5, {"value": None})]
    cells = table(dict(enumerate(rows)))
    found = [list(cells.index[which]) for which, _ in findings(cells).values()]
    assert found[:6] == [[0, 1], [3], [5], [4], [], [2]]
    assert unsettled(cells) == [4, 5]
