"""The verdict, on searches whose resistances are made up."""

import pytest

from shellcap import InputError
from shellcap.design.verdict import verdict_of
from shellcap.solvers.response import Cause, Doubt, Response, Stop

TUBE = {"system": "axial", "grid": {"r_over_t": 50, "omega": 8, "quality_class": "B"}}
LOAD = 5e4
DOUBTED = {"doubts": (Doubt(Cause.BUCKLE, "its mesh is too coarse"),)}


def share(cell):
    return cell.parameters.get("amplitude_factor", 1)


def usual(cell):
    """The welds are the weakest, at 1.2 times the design load."""
    return LOAD * (1.2 if cell.problem.model.welds else 1.7) / share(cell) ** 0.2


def tube(judged, answer=usual, **check):
    return judged(answer, {"design_load": LOAD} | check, **TUBE)


def test_the_lowest_trial_governs(judged):
    found = tube(judged, k_GMNIA=0.95)
    assert (found.finding, found.design) == ("passes", pytest.approx(0.95 * 1.2 * LOAD / 1.1))
    assert found.governing.outcome.cell.problem.model.welds and not found.notes
    assert tube(judged, k_GMNIA=0.9).finding == "fails"
    assert tube(judged, k_GMNIA=1.3, k_from="test").characteristic == 1.2 * LOAD


@pytest.mark.parametrize("k", [0.8, 1.2])
def test_a_model_that_misses_the_known_result_is_refused(judged, k):
    with pytest.raises(InputError, match=r"design_check: .* 0.8 < k_GMNIA < 1.2"):
        tube(judged, k_GMNIA=k)


def test_the_perfect_shell_bounds_the_resistance(judged):
    found = tube(judged, lambda cell: LOAD * (2 if cell.problem.analysis == "GMNIA" else 1.05))
    assert (found.finding, found.characteristic) == ("fails", 1.05 * LOAD)


def test_the_amplitude_is_searched_under_a_delta_over_t_too(judged):
    def answer(cell):
        return LOAD * (1.6 if share(cell) > 0.5 or not cell.needs else 1 / (0.5 + share(cell)))

    keys = TUBE | {"grid": {"r_over_t": 50, "omega": 8, "delta_over_t": 1}}
    found = judged(answer, {"design_load": LOAD}, **keys)
    assert found.finding == "fails" and LOAD <= found.characteristic < 1.03 * LOAD


def test_a_deformation_beyond_the_limit_sets_the_resistance(judged):
    def answer(cell):
        return {"load": 3 * LOAD, "rotation": 0.3 if cell.needs else 0.01}

    found = tube(judged, answer)
    assert (found.governing.criterion, found.characteristic) == ("largest_rotation", pytest.approx(LOAD))
    assert tube(judged, answer, largest_rotation=0.12).characteristic == pytest.approx(1.2 * LOAD)


def test_nothing_passes_with_a_result_missing(judged):
    found = tube(judged, lambda cell: None if cell.needs else usual(cell))
    assert (found.finding, found.design) == ("no verdict", None)
    assert "it crashed" in found.doubts[0].reason and "rerun" in found.doubts[0].next_step
    assert tube(judged, lambda cell: None if cell.needs else LOAD).finding == "fails"


def test_a_search_that_has_not_begun_says_so(desk):
    campaign = desk.campaign(**TUBE, analyses=["GMNIA"], design_check={"k_GMNIA": 1, "design_load": LOAD})
    (doubt,) = verdict_of(*campaign.checks, campaign.outcomes()).doubts
    assert "not yet solved" in doubt.reason and doubt.next_step == "run the study"


@pytest.mark.parametrize(
    ("doubt", "welded", "finding"),
    [
        ({"discretisation_error": 0.02}, True, "no verdict"),
        ({"discretisation_error": 0.02}, False, "passes"),
        ({"discretisation_error": 0.4}, False, "no verdict"),
        (DOUBTED, False, "no verdict"),
    ],
)
def test_a_result_in_doubt_bars_a_pass_if_it_could_be_the_lowest(judged, doubt, welded, finding):
    def answer(cell):
        doubted = bool(cell.problem.model.welds if welded else cell.needs)
        return {"load": usual(cell)} | (doubt if doubted else {})

    assert tube(judged, answer).finding == finding


def test_a_lone_doubt_is_settled_by_a_trial_beside_it_and_its_value_still_counts(judged):
    def answer(cell):
        return {"load": usual(cell)} | (DOUBTED if cell.problem.model.welds and share(cell) == 1 else {})

    found = tube(judged, answer)
    (beside,) = found.search.covered.values()
    assert (found.finding, found.characteristic) == ("passes", 1.2 * LOAD)
    assert share(found.search.trials[beside].outcome.cell) == 0.979


def test_so_is_a_doubt_about_a_cell_that_only_the_study_asks_for(judged):
    def answer(cell):
        welded = bool(cell.problem.model.welds)
        return {"load": LOAD * (2 if welded else 1.2)} | (DOUBTED if welded and share(cell) == 0.9 else {})

    assert tube(judged, answer).finding == "passes"


def carrying(capacity):
    """A wall that fails under so much axial load in all."""

    def answer(cell):
        held, scaled = (
            sum(-x.intensity for x in cell.problem.model.loads if x.constant is c) for c in (True, False)
        )
        return (capacity - held) / scaled if capacity > held else Response(Stop.CONSTANT_LOADS)

    return answer


@pytest.mark.parametrize("held", [0, 90])
@pytest.mark.parametrize(("capacity", "finding"), [(121, "fails"), (123, "passes"), (95, "fails")])
def test_a_held_load_has_the_margin_of_any_other(judged, can, held, capacity, finding):
    """100 N/mm needs 100 * 1.1 / 0.9 = 122.2, however much of it is held."""
    loads = [{"axial": -held, "at": "wall.to", "constant": True}, {"axial": held - 100, "at": "wall.to"}]
    found = judged(
        carrying(capacity), {"k_GMNIA": 0.9}, **can(*loads, imperfection={"form": "weld", "at": 75})
    )
    assert found.finding == finding and found.design is not None


def test_a_shell_whose_lba_buckles_under_its_held_loads_does_not_pass(judged, can):
    found = judged(**can({"external_pressure": 3, "constant": True}, {"axial": -100, "at": "wall.to"}))
    assert found.finding == "no verdict" and "constant loads alone" in found.doubts[0].reason


def test_a_held_load_is_tried_on_the_modes_that_it_drives_itself(judged, can):
    """No mode of the scaled load is like the long waves of a vacuum."""

    def answer(cell):
        return Response(Stop.CONSTANT_LOADS) if cell.parameters.get("mode_loads") == "held" else 5.0

    keys = can({"external_pressure": 1, "constant": True}, {"internal_pressure": 0.2})
    assert judged(answer, **keys).finding == "fails"
    found = judged(answer, **keys | {"imperfection": {"form": "weld", "at": 75}})
    assert found.finding == "no verdict" and "held loads cause hoop compression" in found.doubts[0].reason


def test_a_slight_held_load_brings_no_modes_of_its_own(judged, can):
    found = judged(**can({"external_pressure": 0.01, "constant": True}, {"axial": -100, "at": "wall.to"}))
    assert not any("mode_loads" in trial.outcome.cell.parameters for trial in found.search.trials.values())


def test_parts_are_weighed_at_the_design_load_where_a_load_is_held(judged, can):
    """At a factor of 1 the unit load is nothing beside the held one, and its strake would get no weld."""
    keys = can({"external_pressure": 0.1, "constant": True}, {"axial": -0.001, "at": "wall.to"})
    found = judged(check={"design_load": 1e5}, **keys)
    assert any(trial.outcome.cell.problem.model.welds for trial in found.search.trials.values())


def test_a_held_load_that_helps_gets_no_factor(judged, can):
    loads = [{"internal_pressure": 0.5, "constant": True}, {"axial": -100, "at": "wall.to"}]
    keys = can(*loads, imperfection={"form": "weld", "at": 75})
    assert judged(lambda cell: 2.1 * cell.problem.model.loads[0].intensity, **keys).characteristic == 1.05


def test_loads_that_follow_a_tower_are_tried_and_the_lower_result_stands(judged, desk):
    keys = desk.tower(grid={"quality_class": "A"}, imperfection={"form": "weld"})
    found = judged(lambda cell: 1.0 if cell.problem.model.loads[0].follower else 1.25, **keys)
    assert (found.finding, found.search.following_change) == ("fails", pytest.approx(-0.2))


def test_a_result_far_above_the_references_is_explained_or_gives_no_verdict(judged, can):
    """The can buckles near 1.5 MPa, and Annex D gives it about 0.8."""
    found = judged(lambda cell: 3.0, **can({"external_pressure": 1}))
    assert found.finding == "no verdict" and "times the resistance by Annex D" in found.doubts[0].reason
    found = judged(lambda cell: 3.0, **can({"external_pressure": "z / 150"}))
    assert found.finding == "passes" and "highest stress to act everywhere" in found.notes[-1]
    assert "times the LBA" in judged(lambda cell: 9.0, **can({"external_pressure": "z / 150"})).notes[0]
