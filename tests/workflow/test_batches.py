"""Cells are dealt to jobs evenly, and those of one shape together."""

from collections import Counter

from shellcap.solvers.job import Cost
from shellcap.workflow.batches import pack


def packed(desk, r_over_t, seconds):
    grid = {"r_over_t": r_over_t, "omega": 20, "delta_over_t": {"from": 0.1, "to": 1, "count": 10}}
    cells = desk.campaign(solver="builtin", analyses=["GNIA"], grid=grid).cells
    costs = dict.fromkeys(cells, Cost(seconds, 100, 0))
    return cells, pack(list(cells.values()), costs, 2, queued=False)


def test_the_cells_of_one_shape_follow_each_other_in_one_job(desk):
    cells, batches = packed(desk, {"from": 50, "to": 500, "count": 20}, 0.5)
    assert [len(batch.cells) for batch in batches] == [100, 100]
    for batch in batches:
        shapes = [cells[name].problem.model.segments for name in batch.cells]
        assert set(Counter(shapes).values()) == {10}
        assert all(shapes[i] == shapes[i - i % 10] for i in range(len(shapes)))


def test_one_shape_still_fills_every_core(desk):
    assert [len(batch.cells) for batch in packed(desk, 100, 5.0)[1]] == [5, 5]
