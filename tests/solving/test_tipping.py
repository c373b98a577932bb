"""A resistance is doubtful where a liquid that stayed level could tip the shell over."""

import math
import re

import pytest

import shellcap

R, H, GAMMA = 500, 3000, 1e-5
WATER = {"liquid": {"unit_weight": GAMMA}}
FLOOR = {"name": "floor", "from": [0, 0], "to": [R, 0], "t": 80}
WALL = {"name": "wall", "from": [R, 0], "to": [R, H], "t": 20}
SHELL = {"system": "shell", "analyses": "LBA", "lba_modes": 1, "material": {"E": 2e5, "fy": 250}}


def solved(**keys):
    (cell,) = shellcap.solve(SHELL | keys).cells.itertuples()
    return cell


def share(cell):
    assert cell.doubtful
    return float(re.search(r"weighs about (\S+) times what would tip it over", cell.note)[1])


def tank(k, *loads, **keys):
    support = {"at": "wall.from", "hold": "BC2f", "springs": {"axial": k}}
    return solved(segments=[FLOOR, WALL], supports=support, load_cases={"one": loads}, **keys)


def tipping(k):
    """A rigid tank: the stiffness of its springs over W H / 2 and the term of the free surface."""
    return k * math.pi * R**3 / (GAMMA * math.pi * R**2 * (H**2 / 2 + R**2 / 4))


def test_a_tank_on_soft_springs_tips_over_under_its_eigenvalue():
    cell = tank(0.5, WATER)
    assert share(cell) == pytest.approx(cell.resistance / tipping(0.5), rel=0.05)


def test_a_held_liquid_counts_once_on_a_path():
    loads = WATER | {"constant": True}, {"at": "wall.to", "radial": -500}
    soft, firm = (tank(k, *loads, analyses="GMNA") for k in (0.3, 30))
    assert share(soft) == pytest.approx(1 / tipping(0.3), rel=0.05)
    assert firm.resistance > 0 and not firm.doubtful


def test_a_water_tower_is_a_column():
    stem = {"name": "stem", "from": [200, 0], "to": [200, 20000], "t": 20}
    bowl = [
        {"name": "lid", "from": [0, 20000], "to": [200, 20000], "t": 60},
        {"name": "cone", "from": [200, 20000], "to": [700, 20700], "t": 60},
    ]
    loads = {"one": WATER | {"over": ["lid", "cone"]}}
    cell = solved(segments=[stem, *bowl], supports={"at": "stem.from", "hold": "BC1r"}, load_cases=loads)
    weight = GAMMA * math.pi * 700 / 3 * (200**2 + 200 * 700 + 700**2)
    euler = math.pi**3 * 2e5 * 200**3 * 20 / (2 * 20500) ** 2 / weight
    assert 1 < share(cell) / (cell.resistance / euler) < 1.31
