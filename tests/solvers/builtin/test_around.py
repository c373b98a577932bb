"""The choice between a series and elements around."""

import pytest
from solvers.builtin.cells import shell, wall
from solvers.builtin.test_elements import FOOT, TOP, keys_of

from shellcap.solvers.builtin import around
from shellcap.solvers.builtin.around import Around, candidates
from shellcap.solvers.builtin.series.scheme import Series
from shellcap.solving.memory import InMemory
from shellcap.study.mapping import study_from

PEAKS = "-exp(6 * cos(6 * theta) - 6)"
WIND, TORQUE = {"wind": 0.001}, {"at": "wall.to", "T": 1}


@pytest.mark.parametrize(
    ("r", "loads", "expected"),
    [
        (100, [WIND, TORQUE], [Around.SERIES]),
        (1200, [WIND], [Around.SERIES, Around.ELEMENTS]),
        (1200, [WIND, TORQUE], [Around.ELEMENTS, Around.SERIES]),
    ],
)
def test_the_elements_take_over_where_a_thin_wall_has_no_symmetry(r, loads, expected):
    keys = keys_of("GNA", [wall(r, 0, r, 1)], [FOOT, {"at": "wall.to", "ring": "clamped"}], *loads)
    (planned,) = InMemory(study_from(keys)).plan.cells.values()
    assert candidates(planned.problem) == expected


def test_the_elements_give_a_sure_result_where_the_series_cannot_afford_one(monkeypatch):
    def solved():
        return shell("LBA", [wall(40, 0, 30, 1)], [FOOT, TOP], {"at": "wall.to", "axial": PEAKS})

    expected = solved()
    monkeypatch.setattr(Series, "most_megabytes", 0)
    assert solved()["doubtful"]
    monkeypatch.setattr(around, "WORTH_COMPARING", 0)
    found = solved()
    assert (found["doubtful"], found["around"]) == (False, "elements")
    assert found["resistance"] == pytest.approx(expected["resistance"], rel=0.01)
