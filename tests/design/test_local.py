"""A check of a shell with local features. Its linear analyses are real, and its paths made up."""

import html
import re
from dataclasses import replace

import numpy as np
import pytest

import shellcap
from shellcap.design.hand_rule import linear_analyses
from shellcap.design.verdict import verdict_of
from shellcap.model.gauges import GaugeKind, calibrate_mode
from shellcap.model.mode import ModeShape
from shellcap.model.outline import is_open
from shellcap.model.segment import Places
from shellcap.report.gathering import findings_of
from shellcap.report.page.document import write_page
from shellcap.solvers.response import EquilibriumPath, Point, Response
from shellcap.solving.memory import InMemory
from shellcap.study.mapping import study_from

FOOT, TOP = {"at": "wall.from", "hold": "BC1r"}, {"at": "wall.to", "ring": "clamped"}
CAN = {
    "system": "shell",
    "material": {"E": 2e5, "fy": 1000},
    "grid": {"quality_class": "B"},
    "segments": {"name": "wall", "from": [40, 0], "to": [40, 50], "t": 1},
    "supports": [FOOT, TOP],
    "load_cases": {"case": {"at": "wall.to", "V": 1e5}},
}
DOORS = CAN | {"openings": {"z": 25, "width": 10, "height": "14", "count": 4}}
ARCS = {"at": "wall.from", "hold": "axial", "count": 6, "width": 12}
LEGS = CAN | {"supports": [FOOT | {"hold": "BC2f"}, TOP, ARCS]}
HALF_WAVE = 2.444 * 40**0.5


def is_plain(cell):
    return not cell.problem.model.local_features


def tried(search):
    """The imperfections at their full amplitude."""
    shapes = (search.plan.points[name].imperfection for name in search.trials)
    return [shape for shape in shapes if shape and shape.factor == 1]


def test_a_door_gets_its_modes_with_both_signs_a_weld_and_the_worst_mode_of_the_plain_wall(judged):
    """The plain wall only chooses: its lower results do not count."""

    def answer(cell):
        chosen = cell.parameters.get("mode_name") == "plain/14"
        return 0.6 - 0.1 * chosen if is_plain(cell) else 1.5 - 0.2 * chosen

    verdict = judged(answer, **DOORS)
    shapes = tried(verdict.search)
    assert {(each.mode, each.sign) for each in shapes} >= {(1, 1), (1, -1)}
    assert {each.sign for each in shapes if each.mode_name == "plain/14"} == {1, -1}
    assert (25.0,) in {each.at for each in shapes}
    assert (verdict.finding, verdict.characteristic) == ("passes", pytest.approx(1.3, rel=0.002))
    assert any("no hand rule applies" in note for note in verdict.notes)


def test_the_second_sign_of_a_higher_mode_is_found_in_a_part_that_could_govern(judged):
    modes = [each.mode for each in tried(judged(**DOORS).search) if each.mode]
    weak = {"mode": max(modes), "sign": -1}.items()
    assert judged(lambda cell: 1.0 if weak <= cell.parameters.items() else 1.5, **DOORS).finding == "fails"


def test_a_weld_is_moved_to_its_worst_height_above_a_support(judged):
    worst = 5 / 3 * HALF_WAVE + 0.1

    def answer(cell):
        return min([2.0, *(1.5 + 0.01 * abs(weld.z - worst) for weld in cell.problem.model.welds)])

    verdict = judged(answer, **LEGS)
    assert verdict.governing.outcome.cell.problem.model.welds[0].z == pytest.approx(worst, abs=0.2)
    (linear,) = linear_analyses(verdict.search)
    whole = linear.outcome.response.profile
    assert linear.profile["von_mises"].max() < 0.7 * max(whole["von_mises"])
    assert set(linear.profile["theta"]) == set(whole["theta"])


def test_the_worst_mode_can_be_solved_again_by_its_name(made_up):
    keys = LEGS | {"imperfection": {"form": "eigenmode", "modes": "worst"}}
    campaign = made_up(lambda cell: 1.5 - 0.2 * (cell.parameters.get("mode_name") == "plain/14"), **keys)
    (found,) = (o for o in campaign.outcomes().values() if o.record and o.record.trials)
    assert found.cell.parameters["mode_name"] == "plain/14"
    again = made_up(lambda cell: 1.0, **keys | {"imperfection": {"form": "eigenmode", "modes": "plain/14"}})
    assert found.response.readings["same_as"] in again.plan.cells


def test_the_sheet_gives_each_feature_as_typed_and_the_peak_beside_a_kink(made_up):
    margins = (0.8, 0.5, 0.2, 0.02, 0.2, 0.3, 0.3)
    points = [Point(n, 0.4 * n, 1.0, margin, yielded=0.0) for n, margin in enumerate(margins, 1)]
    keys = LEGS | {"design_check": {"k_GMNIA": 1}, "imperfection": {"form": "weld", "at": 30}}
    campaign = made_up(lambda cell: Response(path=EquilibriumPath.through(points)), **keys)
    findings = findings_of(campaign)
    findings.folder.mkdir(parents=True, exist_ok=True)
    text = html.unescape(
        re.sub("<[^>]*>", "", write_page(replace(findings, modes=lambda *_: [])).read_text())
    )
    assert "at: wall.from; hold: axial; count: 6; width: 12" in text
    assert "6 at θ = 0°, z = 0: arcs of the edge, 12 wide; held: axial" in text
    assert "2.8; the failure above comes first, and decides" in text and "No hand rule applies" in text
    (row,) = findings.tables["verdicts"].itertuples()
    assert (row.criterion, row.R_GMNIA, row.peak) == (
        "kink",
        pytest.approx(1.6, rel=0.02),
        pytest.approx(2.8),
    )
    assert "the kink decides" in verdict_of(*campaign.checks, campaign.outcomes()).notes[-1]


def lowest(study, *names):
    """The LBA behind each of some modes."""
    keys = {
        "analyses": "GNIA",
        "lba_modes": 1,
        "imperfection": {"form": "eigenmode", "modes": names, "signs": 1},
    }
    campaign = InMemory(study_from(study | keys))
    sources = [campaign.plan.cells[cell.needs] for cell in campaign.plan.cells.values() if cell.needs]
    return [campaign.settle(cell) for cell in sources]


def test_a_mode_within_some_heights_is_that_of_the_series_away_from_the_features():
    walls = [CAN["segments"] | {"t": 1.5}, {"name": "top", "from": [40, 50], "to": [40, 100], "t": 1}]
    study = CAN | {"segments": walls, "supports": [FOOT, TOP | {"at": "top.to"}]}
    study |= {"load_cases": {"case": {"at": "top.to", "V": 1e5}}}
    study |= {"stringers": {"over": "top", "count": 8, "depth": 1, "t": 0.3}}
    real, plain = (each.resistance.value for each in lowest(study, "z0..40", "plain/z0..40"))
    assert real == pytest.approx(plain, rel=0.005) and plain > 2 * 7.6


def test_a_mode_across_stringers_moves_them_and_one_between_does_not():
    study = CAN | {"stringers": {"over": "wall", "count": 10, "depth": 3, "t": 1, "ends": "held"}}
    shares = []
    for outcome in lowest(study, "across", "between"):
        (mode,), model = outcome.response.modes, outcome.cell.problem.model
        shares.append(np.abs(mode.at(mode.places, model.stringers[0].angles)[..., 0]).max())
    assert shares[0] > 0.9 and shares[1] < 0.1


@pytest.mark.parametrize(
    ("study", "name", "words"),
    [
        (DOORS, "n0", "`plain/n0` is that of its plain wall"),
        (DOORS, "plates", "needs stringers or a frame"),
        (DOORS, "plain/across", "no mode `across`"),
        (DOORS, "plain/0", "no name of a mode"),
        (CAN, "plain/1", "leave out `plain/`"),
    ],
)
def test_a_name_that_the_shell_cannot_have_is_refused(study, name, words):
    with pytest.raises(shellcap.InputError, match=f"imperfection.modes: .*{re.escape(words)}"):
        lowest(study, name)


def test_a_gauge_neither_bridges_an_opening_nor_reads_its_inside():
    """Under a slot the wall is straight but tilted, above it too, and only the two together make a dent."""
    slot = {"z": 25, "width": 200, "height": 6, "shape": "rectangle", "theta": 0}
    (cell,) = InMemory(study_from(CAN | {"analyses": "LBA", "openings": slot})).plan.cells.values()
    model, places, theta = (
        cell.problem.model,
        Places.on(0, np.linspace(0, 50, 201)),
        np.linspace(0, 2 * np.pi, 73),
    )
    moved = np.zeros((len(places), len(theta), 3))
    moved[..., 0] = np.outer(np.abs(places.s - 25) / 25 - 1, np.cos(theta).clip(0) ** 2)
    mode = ModeShape(places, places.s, theta, moved)
    assert is_open(model, places, theta)[100, np.cos(theta) > 0].all()
    open_, closed = (
        calibrate_mode(each, mode, 1, "B", (GaugeKind.LONG,)).delta_m
        for each in (model, replace(model, openings=()))
    )
    assert closed == pytest.approx(0.5, rel=0.02) and open_ > 100 * closed


def test_stringers_on_a_wall_that_is_drawn_downwards_are_warned_of():
    """They would stand inside it."""
    study = CAN | {"analyses": "LBA", "stringers": {"over": "wall", "count": 4, "depth": 3, "t": 1}}
    assert not study_from(study).warnings
    downwards = {"segments": CAN["segments"] | {"from": [40, 50], "to": [40, 0]}}
    with pytest.warns(UserWarning, match="faces the axis"):
        study_from(study | downwards)


def test_a_wall_that_only_its_brackets_compress_gets_no_pass_without_a_ripple(judged):
    brackets = {"over": "wall", "z": [18, 26], "hold": "axial", "count": 4, "width": 10}
    hung = CAN | {"supports": [{"at": ["wall.from", "wall.to"], "hold": "BC2f"}, brackets]}
    verdict = judged(**hung | {"load_cases": {"case": {"at": "wall.from", "axial": -100}}})
    assert verdict.finding == "no verdict"
    assert ["no ripple" in doubt.reason for doubt in verdict.doubts] == [True]


@pytest.mark.parametrize(("theta", "count", "warned"), [(0.3, 1, False), (3.14, 1, True), (3.14, 2, False)])
@pytest.mark.filterwarnings("ignore:.*lies away from it")
def test_a_door_that_no_load_case_of_a_tower_compresses_is_in_doubt(theta, count, warned, root):
    tower = {"system": "tower", "analyses": "LBA", "material": {"E": 2e5}}
    tower |= {"strakes": str(root / "config/door-strakes.csv"), "load_cases": {"storm": {"M": -3e10}}}
    study = study_from(tower | {"openings": [{"z": 1900, "width": 750, "theta": theta, "count": count}]})
    assert [key for key, _ in study.unusual()] == [("openings", 0, "theta")] * warned
