"""The pipeline on a shell's own parameters."""

import pytest
from PIL import Image
from typer.testing import CliRunner

import shellcap
from shellcap import InputError
from shellcap.cli.app import app
from shellcap.cli.starter import starter_files
from shellcap.study.examples import GALLERY
from shellcap.study.study import load_study
from shellcap.systems.table_columns import RESERVED_COLUMNS, SHARED_COLUMNS
from shellcap.workflow.selection import find_cell

CAP = {
    "system": "shell",
    "solver": "builtin",
    "material": {"E": 200000, "fy": 250},
    "segments": [
        {
            "from": ["r * sin(alpha)", 0],
            "to": [0, "r - r * cos(alpha)"],
            "centre": [0, "-r * cos(alpha)"],
            "t": "t",
        }
    ],
    "supports": [{"at": "segment1.from", "hold": "BC1r"}],
    "load_cases": {"p": [{"external_pressure": 1}]},
}


@pytest.fixture
def command(desk, monkeypatch):
    monkeypatch.chdir(desk.folder)
    return lambda *arguments: CliRunner().invoke(app, arguments, catch_exceptions=False).stdout


def test_a_drawn_cylinder_is_the_band_at_its_whole_length():
    common = {"analyses": "LBA", "material": {"E": 210000}}
    band = {
        "system": "band",
        "thickness": 10,
        "grid": {"r_over_t": 1000, "L_over_r": 2, "h_over_r": [1.99999, 2]},
    }
    wall = {"name": "wall", "from": [1e4, 0], "to": [1e4, 2e4], "t": 10}
    drawn = {"system": "shell", "segments": wall, "load_cases": {"p": {"external_pressure": 1}}}
    drawn |= {"supports": {"at": ["wall.from", "wall.to"], "hold": "BC2f"}, "floating": True}
    expected = shellcap.solve(common | drawn).cells.resistance[0]
    assert expected == pytest.approx(0.92 * 210000 / 2 / 1000**2.5, rel=0.02)
    assert shellcap.solve(common | band).cells.resistance.tolist() == pytest.approx([expected] * 2, rel=0.002)


def test_an_adaptive_curve_runs_over_a_thickness_and_no_column_hides_a_parameter():
    grid = {"r": 1000, "alpha": 0.15, "t": {"from": 3, "to": 9, "tolerance": 0.2}}
    found = shellcap.solve(CAP | {"analyses": ["LA", "GMNA"], "grid": grid})
    assert {3, 9} < set(found.curves.t) and (found.curves.status == "done").all()
    assert found.cells.query("analysis == 'GNA'").t.min() == 3  # The thin end is the elastic one.
    assert set(found.fits.grid_alpha) == {0.15} and set(found.stresses.grid_r) == {1000}
    assert set(found.cells) - {*grid, "fy", "hardening"} <= RESERVED_COLUMNS | SHARED_COLUMNS


def test_a_cell_is_found_by_its_own_parameters(desk):
    grid, variant = {"r": 1000, "alpha": [0.2, 0.3], "t": [4, 6]}, {"GNA": {"t": 4}}
    campaign = desk.campaign(**CAP, analyses=["LBA", "GNA"], grid=grid, analysis_grids=variant)
    assert len(campaign.cells) == 6
    assert find_cell(campaign, ["alpha=0.3", "t=6"]).problem.model.segments[0].thickness == (6, 6)


def test_init_offers_each_example(command, desk):
    command("init", "silo", "mine.yaml")
    assert load_study(desk.folder / "mine.yaml").system.strake_names()[0] == "strake5"
    for example in GALLERY:
        for path, text in starter_files(example, desk.file, "s").items():
            path.write_text(text, encoding="utf-8")
        study = load_study(desk.file)
        assert (study.settings.name, study.warnings) == ("s", [])


def test_draw_sketches_the_chosen_structure_and_solves_nothing(command, desk):
    desk.write(**CAP, grid={"r": 1000, "alpha": [0.2, 1.2], "t": 4})
    command("draw", "s.yaml")
    assert [path.name for path in desk.results.iterdir()] == ["sketch.png"]
    assert min(Image.open(desk.results / "sketch.png").size) > 200
    command("draw", "s.yaml", "alpha=1.2", "-o", "deep.svg")
    words = (desk.folder / "deep.svg").read_text(encoding="utf-8")
    assert all(
        text in words for text in ("alpha = 1.2", "BC1r", "External pressure 1 MPa", "637.6", "Outside")
    )
    with pytest.raises(InputError, match=r"no alpha=3; it has 0.2, 1.2"):
        command("draw", "s.yaml", "alpha=3")
