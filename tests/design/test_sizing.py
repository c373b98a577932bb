"""The choice of designs, their masses, and the check that stops early. No path is solved here."""

import math
import random
from itertools import product
from types import SimpleNamespace

import pytest

from shellcap import InputError
from shellcap.design.designs import Designs
from shellcap.design.screening import screened
from shellcap.design.search import design_searches
from shellcap.design.sizing import Checked, LightestSearch
from shellcap.design.verdict import verdict_of
from shellcap.solvers.response import Response
from shellcap.study.study import load_study

CHECK = {"solver": "builtin", "analyses": ["GMNIA"], "design_check": {"k_GMNIA": 1}}


def search(lists, verdict, mass=sum, remedy=lambda design, weakest, heavier: heavier[0], **options):
    return LightestSearch(lists, mass, lambda design: Checked(verdict(design)), remedy, **options)


def weight(design):
    return sum((1 + axis / 7) * value for axis, value in enumerate(design))


def at_random(lists, seed):
    draw = random.Random(seed)
    return {design: draw.choice(["passes", *3 * ["fails", "no verdict"]]) for design in product(*lists)}


@pytest.mark.parametrize("seed", range(5))
def test_few_designs_give_what_brute_force_does_whatever_their_verdicts(seed):
    lists = [[4, 5, 6, 8], [3, 4, 6], [5, 6, 7, 9]]
    verdicts = at_random(lists, seed)
    best = min((design for design in verdicts if verdicts[design] == "passes"), key=weight)
    found = search(lists, verdicts.get, weight)
    assert found.exhaustive and weight(found.find()) == pytest.approx(weight(best))
    assert {design for design in verdicts if weight(design) < weight(best)} <= set(found.checked)


@pytest.mark.parametrize("seed", range(5))
def test_among_many_no_lighter_neighbour_passes(seed):
    lists = 4 * [[1, 2, 3, 4, 5]]
    verdicts = at_random(lists, seed) | {(1, 1, 1, 1): "no verdict", (5, 5, 5, 5): "passes"}
    found = search(lists, verdicts.get, weight)
    best = found.find()
    assert not found.exhaustive and verdicts[best] == "passes"
    for design in (design for design in verdicts if weight(design) < weight(best)):
        steps = sorted(a - b for a, b in zip(design, best, strict=True) if a != b)
        if len(steps) == 1 or steps == [-1, 1]:
            assert not found.checked[design].passes


@pytest.mark.parametrize("guided", [True, False])
def test_eight_courses_take_few_checks(guided):
    needed = (14, 12, 12, 10, 8, 6, 6, 5)

    def remedy(design, weakest, heavier):
        helping = (
            other
            for other in heavier
            if any(a < n and b > a for a, b, n in zip(design, other, needed, strict=True))
        )
        return next(helping) if guided else heavier[-1]

    def verdict(design):
        return "passes" if all(t >= least for t, least in zip(design, needed, strict=True)) else "fails"

    found = search(8 * [[5, 6, 8, 10, 12, 14, 16]], verdict, remedy=remedy)
    assert found.find() == needed and found.count == 7**8
    assert len(found.checked) < (100 if guided else 600)


def test_a_larger_value_may_be_the_lighter_and_nothing_may_pass():
    lists = [[100, 200, 400], [1, 2, 3]]

    def mass(design):
        return 100 / design[0] + design[1]

    found = search(lists, lambda design: "no verdict", mass, exhaustive=1)
    assert found.find() is None and next(iter(found.checked)) == (400, 1) and (100, 3) in found.checked


@pytest.mark.parametrize("weak", ["none", "weld", "mode", "shallow mode"])
@pytest.mark.parametrize("after_a_mode", [False, True])
def test_a_check_that_stops_early_has_the_verdict_of_the_whole(made_up, can, weak, after_a_mode):
    def answer(cell):
        model, factor = cell.problem.model, cell.parameters.get("amplitude_factor", 1)
        if not cell.problem.analysis.imperfect:
            return 1.5
        fails = {
            "weld": model.welds,
            "mode": model.eigenmode,
            "shallow mode": model.eigenmode and factor < 1,
        }.get(weak)
        return 1.05 if fails else 1.2 if model.eigenmode else 1.3

    keys = can({"at": "wall.to", "axial": -100}, imperfection={"at": 75})
    campaign, asked = made_up(answer, **keys | CHECK), []
    whole = verdict_of(campaign.checks[0], campaign.outcomes())

    def settle(cells):
        asked.append(cells[0].id)
        return campaign.outcome(cells[0])

    like = next(cell for cell in whole.search.cells.values() if cell.needs) if after_a_mode else None
    early = screened(design_searches(campaign.plan)[0], settle, like)
    assert early.finding == whole.finding == ("passes" if weak == "none" else "fails")
    assert len(set(asked)) == len(asked) and set(asked) <= whole.search.cells.keys()
    if weak == "none":
        assert early.design == whole.design and set(asked) == whole.search.cells.keys()
    else:
        paths = sum(campaign.plan.cells[name].problem.analysis.nonlinear for name in asked)
        assert (paths == 1) == (weak == ("mode" if after_a_mode else "weld"))
        assert len(asked) < len(whole.search.cells)


@pytest.fixture
def designs(desk, can):
    def designs(lists, **keys):
        wall = [{"name": "wall", "from": [1000, 0], "to": [1000, 3000], "t": "t"}]
        own = can({"external_pressure": 0.1}, grid={"t": 10, "quality_class": "B"}, segments=wall)
        return Designs(load_study(desk.write(**own | CHECK | keys)), lists)

    return designs


WALL = 2 * math.pi * 1000 * 3000 * 8
DOOR = {"z": 1500, "width": 400, "height": 600}


@pytest.mark.parametrize(
    ("keys", "added"),
    [
        ({}, 0),
        (
            {
                "stiffeners": {
                    "over": "wall",
                    "count": 2,
                    "depth": 100,
                    "t": 6,
                    "material": {"density": 2 * 7.85e-9},
                }
            },
            2 * 2 * math.pi * (1104**2 - 1004**2) * 6,
        ),
        (
            {
                "stringers": {
                    "over": "wall",
                    "count": 12,
                    "depth": 60,
                    "t": 5,
                    "flange": {"width": 40, "t": 4},
                }
            },
            12 * 3000 * (300 + 160),
        ),
        ({"openings": DOOR | {"count": 2}}, -2 * math.pi * 200 * 300 * 8),
        ({"openings": DOOR | {"frame": {"depth": 200, "t": 20}}}, 1586.54 * 4000 - math.pi * 200 * 300 * 8),
        (
            {
                "openings": DOOR
                | {"shape": "rectangle", "corner_radius": 100, "frame": {"depth": 100, "t": 20}}
            },
            (1200 + 200 * math.pi) * 2000 - (240000 - (4 - math.pi) * 1e4) * 8,
        ),
    ],
)
def test_all_the_metal_is_weighed(designs, keys, added):
    assert designs({"t": [8]}, **keys).mass((8.0,)) / 7.85e-9 - WALL == pytest.approx(added, rel=1e-3, abs=1)


def test_a_dome_and_a_taper_are_weighed(designs):
    wall = {"name": "wall", "from": [1000, 0], "to": [1000, 3000], "t": ["t", 4]}
    dome = {"from": [1000, 3000], "to": [0, 4000], "centre": [0, 3000], "t": 4}
    found = designs({"t": [12]}, segments=[wall, dome], material={"E": 7e4, "fy": 200, "density": 2.7e-9})
    assert found.mass((12.0,)) == pytest.approx(2.7e-9 * (WALL + 2 * math.pi * 1e6 * 4))


@pytest.mark.parametrize(("z", "thickened"), [(400, 0), (1000, 1), (1500, 1), (2600, 2)])
def test_the_course_that_buckles_is_thickened_and_at_a_weld_the_thinner(designs, z, thickened):
    courses = [
        {"name": name, "from": [1000, 1000 * n], "to": [1000, 1000 * (n + 1)], "t": name}
        for n, name in enumerate("abc")
    ]
    keys = {"segments": courses, "supports": {"at": "a.from", "hold": "BC1r"}}
    found = designs(
        dict.fromkeys("abc", (4, 6, 8)), grid=dict.fromkeys("abc", 8) | {"quality_class": "B"}, **keys
    )
    heavier = [(8.0, 4.0, 4.0), (6.0, 6.0, 4.0), (6.0, 4.0, 6.0)]
    weakest = SimpleNamespace(outcome=SimpleNamespace(response=Response(buckles=((z, 9),))))
    assert found.remedy((6.0, 4.0, 4.0), weakest, heavier) == heavier[thickened]


def test_a_design_keeps_the_text_of_its_study(tmp_path):
    text = """\
system: axial  # a tube
analyses: [GMNIA]
material: {E: 210000, fy: 355}
radius: 500
length: 500
thickness: 4  # as built
grid: {quality_class: C}
design_check: {k_GMNIA: 1, design_load: 3e6}
"""
    listed = text.replace("thickness: 4  # as built\n", "").replace(
        "{quality_class: C}", "\n  thickness:\n  - 3\n  - 4\n  quality_class: C"
    )
    for written in (listed, text):
        (tmp_path / "tube.yaml").write_text(written)
        found = Designs(load_study(tmp_path / "tube.yaml"), {"thickness": [2.5]})
        assert found.mass((2.5,)) / found.mass_as_written() == pytest.approx(2.5 / 4)
        assert found.at((2.5,)).study.settings.name == "tube"
    assert found.at((2.5,)).study.document.text == text.replace("thickness: 4", "thickness: 2.5")


@pytest.mark.parametrize(
    ("lists", "keys", "cause"),
    [
        ({"T": [4]}, {}, "grid: there is no parameter `T` to size; did you mean `t`"),
        ({"fy": [235]}, {}, "`fy` changes no mass"),
        ({}, {}, "at least one parameter"),
        ({"t": []}, {}, "at least one value"),
        ({"t": "4,5"}, {}, "expected finite numbers"),
        ({"t": [math.nan]}, {}, "expected finite numbers"),
        ({"t": [4]}, {"design_check": None}, "design_check: sizing needs this key"),
        ({"u": [4]}, {"grid": {"t": [4, 5], "u": 1, "quality_class": "B"}}, "no expression uses `u`"),
        (
            {"t": [4]},
            {
                "grid": {"t": 4, "p": [1, 2], "quality_class": "B"},
                "load_cases": {"a": {"external_pressure": "p"}},
            },
            "one value of `p`",
        ),
        ({"t": [4]}, {"analysis_grids": {"GMNIA": {"t": 20}}}, "analysis_grids: a design has one geometry"),
    ],
)
def test_what_cannot_be_sized(designs, lists, keys, cause):
    with pytest.raises(InputError, match=cause):
        designs(lists, **keys)
