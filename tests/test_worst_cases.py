"""The command that holds the design search against a grid, on rows that are already kept."""

import json

import pandas as pd
import pytest
from design.conftest import MadeUp
from worst_cases.__main__ import main
from worst_cases.checking import checks, records_of
from worst_cases.drawing import drawn
from worst_cases.grid import grid_shapes

from shellcap.study.mapping import study_from

GOOD = {"kind": "axial", "verdict": "passes", "decided": True, "doubts": "", "R_GMNIA": 1.0, "R_grid": 0.98}
GOOD |= {"GMNIAs": 20, "grid": 100, "grid_resisting": 100, "seconds": 1.0, "study": {}, "patience": 0}


def run(*rows):
    folder = records_of(7).folder
    folder.mkdir(parents=True)
    lines = [json.dumps(row | {"number": number}) for number, row in enumerate(rows)]
    (folder / f"{checks.__name__}.jsonl").write_text("\n".join([*lines, '{"number": 9, "ki']))
    return main(["--seed", "7", "--checks", str(len(rows)), "--table", "checks.csv"])


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_kept_rows_are_summed_up_and_not_solved_again(capsys):
    assert run(GOOD, GOOD | {"GMNIAs": 30, "grid": 120}) == 0
    printed = capsys.readouterr().out
    assert "takes 25 GMNIAs" in printed and "least grid has 100 trials" in printed
    assert pd.read_csv("checks.csv").shortfall.tolist() == pytest.approx([0.02, 0.02])


@pytest.mark.parametrize("fault", [{"R_grid": 0.96}, {"grid": 99}, {"decided": False}, {"GMNIAs": 41}])
def test_each_demand_can_fail_the_run(fault, capsys):
    assert run(GOOD, GOOD | fault) == 1
    assert capsys.readouterr().out.count("NOT MET") == 1


def test_a_check_that_raised_fails_the_run():
    raised = {"kind": "silo", "verdict": "error", "doubts": "KeyError()", "seconds": 1.0, "patience": 0}
    assert run(*[GOOD] * 39, raised) == 1


def test_the_grid_gives_a_mode_the_amplitude_that_the_search_gives_it():
    """With a shallower one it would find nothing worse, whatever the search had missed."""
    kind, keys = drawn(7, 1)
    campaign = MadeUp(study_from(keys), lambda cell: 1.2)
    campaign.solve()
    searched = {each.point for each, _ in campaign.checks[0].candidates.values() if each.mode}
    numbered = {point for point in searched if point.imperfection.mode}
    assert kind == "vacuum" and numbered and numbered <= {each.point for each in grid_shapes(campaign)}
