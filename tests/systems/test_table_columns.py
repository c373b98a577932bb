"""A column that a release adds takes no name away from a study."""

import hashlib

import pytest

import shellcap
from shellcap.systems.system import Imperfection
from shellcap.systems.table_columns import RESERVED_COLUMNS, SHARED_COLUMNS
from shellcap.workflow.collection import collect
from shellcap.workflow.progress import OF_TRIALS
from shellcap.workflow.run import Run
from shellcap.workflow.selection import find_cell
from shellcap.workflow.worker import Worker


def can(grid, height, *loads, **keys):
    return {
        "system": "shell",
        "solver": "builtin",
        "grid": grid,
        "segments": [{"name": "wall", "from": [60, 0], "to": [60, height], "t": 1}],
        "supports": [{"at": "wall.from", "hold": "BC1r"}, {"at": "wall.to", "hold": "BC2f"}],
        "load_cases": {"one": [{"axial": -100, "at": "wall.to"}, *loads]},
    } | keys


def solved(desk, keys):
    run = Run(desk.campaign(**keys), 1)
    with run.started():
        for number in range(len(run.batches)):
            Worker(run.folder, str(number)).work()
    collect(run.campaign.afresh())
    return shellcap.Results(desk.results)


def test_the_refused_names_are_those_of_the_second_release():
    digest = hashlib.sha256(" ".join(sorted(RESERVED_COLUMNS)).encode()).hexdigest()
    assert digest[:12] == "faf32233e6fd", "add a new column to SHARED_COLUMNS"


def test_every_column_of_a_search_is_listed():
    shape = Imperfection(mode=1, mode_name="n0", strake="a", kind="hoop", welds=(0,), of_held_loads=True)
    assert {*shape.columns, *OF_TRIALS} <= RESERVED_COLUMNS | SHARED_COLUMNS


@pytest.mark.parametrize("name", sorted(SHARED_COLUMNS))
def test_a_parameter_keeps_its_cells_and_its_name_in_commands(desk, name):
    plain = desk.campaign(**can({"h": [40, 50]}, "h", analyses="LBA"))
    campaign = desk.campaign(**can({name: [40, 50]}, name, analyses="LBA"))
    assert list(campaign.cells) == list(plain.cells)
    for word in (name, f"grid_{name}"):
        assert find_cell(campaign, [f"{word}=50"]).id == find_cell(plain, ["h=50"]).id


def test_a_check_keeps_such_parameters_apart_from_its_own_columns(desk):
    names = [*sorted(SHARED_COLUMNS), "trials", "edition", "amplitude"]
    keys = can(
        dict.fromkeys(names, 2) | {"quality_class": "A"},
        " + ".join(names),
        {"axial": -20, "at": "wall.to", "constant": True},
        analyses="GMNIA",
        imperfection={"form": "eigenmode", "modes": "n0", "signs": 1},
        design_check={"k_GMNIA": 1},
    )
    found = solved(desk, keys)
    for table in (found.cells, found.trials, found.verdicts):
        assert (table[[f"grid_{name}" for name in SHARED_COLUMNS]] == 2).all(axis=None)
    assert set(found.cells) - {*names, "fy", "hardening", "delta_over_t", "quality_class"} <= {
        *RESERVED_COLUMNS,
        *SHARED_COLUMNS,
        *(f"grid_{name}" for name in SHARED_COLUMNS),
    }
    assert set(found.cells.held_factor.dropna()) == {1.1} and set(found.cells.amplitude) == {2}
    (verdict,) = found.verdicts.itertuples()
    assert (verdict.verdict, verdict.edition, verdict.grid_edition) == ("passes", "draft", 2)


def test_a_curve_and_a_figure_run_over_such_a_parameter(desk):
    keys = can({"caution": [30, 40, 50]}, "caution", analyses="GMNA", curves={"sweep": "caution"})
    assert solved(desk, keys).curves.grid_caution.tolist() == [30, 40, 50]
    assert shellcap.figures(desk.results, "resistance", over="caution")
