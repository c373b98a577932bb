"""The wind on an open or a vented top, and on a structure that is higher than its loaded wall."""

import numpy as np
import pytest

from shellcap import InputError
from shellcap.model.loads import intensity_at

WALL = {"name": "wall", "from": [1000, 0], "to": [1000, 2000], "t": 4}
ROOF = {"name": "roof", "from": [1000, 2000], "to": [0, 2500], "t": 4}
BASE = {"at": "wall.from", "hold": "BC1r"}
THETA, Z = np.linspace(-3, 3, 13), np.array([[500.0], [2000.0]])


def tank(desk, *loads, segments=(WALL,), supports=(BASE,)):
    keys = {"system": "shell", "solver": "builtin", "grid": None, "segments": segments, "supports": supports}
    return desk.campaign(**keys, load_cases={"one": loads})


def inward_pressure(campaign):
    (cell,) = campaign.cells.values()
    points = np.column_stack([[1000, 1000], Z])
    return -sum(intensity_at(load.intensity, points, THETA) for load in cell.problem.model.loads)


def coefficient(d_over_h):
    """C_p of EN 1993-4-1, Annex C."""
    terms = (-0.54 + 0.16 * d_over_h, 0.28 + 0.04 * d_over_h, 1.04 - 0.2 * d_over_h)
    terms += (0.36 - 0.05 * d_over_h, -0.14 + 0.05 * d_over_h)
    return sum(term * np.cos(k * THETA) for k, term in enumerate(terms))


@pytest.mark.parametrize(("top", "suction"), [("closed", 0), ("vented", 0.4), ("Open", 0.6)])
@pytest.mark.parametrize(("wind", "q"), [(0.002, 0.002 + 0 * Z), ("1e-6 * z", 1e-6 * Z)])
def test_the_suction_inside_is_uniform(desk, top, suction, wind, q):
    campaign = tank(desk, {"wind": wind, "top": top})
    assert inward_pressure(campaign) == pytest.approx(q * coefficient(1) + suction * 0.002)
    assert not campaign.study.warnings


@pytest.mark.parametrize(("keys", "height"), [({}, 2500), ({"height": 8000}, 8000), ({"height": 2000}, 2000)])
def test_the_whole_height_shapes_the_wind(desk, keys, height):
    campaign = tank(desk, {"wind": 0.002} | keys, segments=(WALL, ROOF))
    assert inward_pressure(campaign)[0] == pytest.approx(0.002 * coefficient(2000 / height))
    assert not campaign.study.warnings


def test_the_suction_of_an_open_top_cannot_be_given_strake_by_strake(desk):
    strakes = WALL, {"name": "high", "from": [1000, 2000], "to": [1000, 3000], "t": 4}
    winds = {"wind": 0.001, "top": "open", "over": "wall"}, {"wind": 0.002, "top": "open", "over": "high"}
    ((key, cause),) = tank(desk, *winds, segments=strakes).study.unusual()
    assert key == ("load_cases", "one", 0, "top") and "one suction" in cause
    assert not tank(desk, *(wind | {"top": "closed"} for wind in winds), segments=strakes).study.warnings


def test_a_wall_that_is_drawn_open_must_say_what_its_top_is(desk):
    ((key, cause),) = tank(desk, {"wind": 0.002}).study.unusual()
    assert key == ("load_cases", "one", 0, "top") and "`top: open`" in cause
    assert not tank(desk, {"wind": 0.002}, supports=(BASE, {"at": "wall.to", "hold": "BC2f"})).study.warnings


@pytest.mark.parametrize(
    ("load", "cause"),
    [
        ({"wind": 0.002, "height": 2}, "one.height: 2 is under the 2000 mm"),
        ({"wind": 0.002, "top": "opne"}, "did you mean `open`"),
        ({"external_pressure": 0.002, "top": "open"}, "`top` .* needs `wind`"),
        ({"wind": 0.002, "height": "z"}, "unknown name `z`"),
    ],
)
def test_what_is_refused(desk, load, cause):
    with pytest.raises(InputError, match=cause):
        tank(desk, load)
