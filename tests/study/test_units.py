import re

import pytest

from shellcap.study.study import load_study

STEEL = {"E": 210000, "fy": 355}


def warnings_of(desk, capsys, **keys):
    desk.campaign(**keys)
    return capsys.readouterr().err.splitlines()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"material": STEEL | {"E": 210}}, "material.E: 210 looks like GPa.* 210000"),
        ({"material": STEEL | {"E": 2.1e11}}, "material.E: .* looks like Pa"),
        ({"material": STEEL | {"fy": 355e6}}, "material.fy: .* looks like Pa.* 355"),
        ({"material": STEEL | {"fy": 0.355}}, "material.fy: .* looks like GPa"),
        ({"material": STEEL | {"fy": 3550}}, "material.fy: 3550 is read as MPa"),
        (
            {"material": STEEL | {"E": 70000}, "grid": {"r_over_t": 20, "omega": 8, "fy": 9000}},
            "material.E: .* under ten times fy",
        ),
        ({"material": STEEL | {"density": 7850}}, "material.density: .* kg/m3.* 7.85e-09"),
        ({"material": STEEL | {"density": 7.85e-6}}, "material.density: .* kg/mm3"),
        ({"grid": {"r_over_t": 20, "omega": 8, "fy": [235, 0.355]}}, "grid.fy: 0.355 looks like GPa"),
        ({"thickness": 0.012}, "thickness: 0.012 looks like metres"),
        (
            {
                "analyses": "GMNIA",
                "thickness": 10,
                "grid": {"r_over_t": 20, "omega": 8, "quality_class": "A"},
                "design_check": {"k_GMNIA": 1, "design_load": 400},
            },
            "design_check.design_load: 400 is read as N mm",
        ),
    ],
)
def test_other_units_give_one_warning(desk, capsys, keys, message):
    (warning,) = warnings_of(desk, capsys, **keys)
    assert re.search(rf"warning: .*s\.yaml, line \d+, {message}", warning)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"load_cases": {"A": {"Q": 20, "M": 8e7}}}, "load_cases.A.Q: 20 is read as N, .* kN"),
        ({"load_cases": {"A": {"Q": 2e4, "M": 8e4}}}, "load_cases.A.M: .* kN m"),
        ({"load_cases": {"A": {"M": 8e7, "V": -0.1}}}, "load_cases.A.V: .* MN"),
        ({"top_flange": {"height": 0.6, "thickness": 8}}, "top_flange.height: 0.6 looks like metres"),
    ],
)
def test_a_tower_in_other_units(desk, capsys, keys, message):
    (warning,) = warnings_of(desk, capsys, **desk.tower(**keys))
    assert re.search(message, warning)


@pytest.mark.parametrize("row", ["a,2.3,2.07,2.13,0.013", "a,20,2070,2070,13"])
def test_strakes_in_metres(desk, capsys, row):
    keys = desk.tower()
    (desk.folder / "strakes.csv").write_text(f"id,h,r_top,r_bottom,t\n{row}\n")
    (warning,) = warnings_of(desk, capsys, **keys)
    assert re.search("strakes: strake a .* looks like metres", warning)


def test_no_shipped_study_gives_a_warning(root):
    assert [w for path in (root / "config").glob("*.yaml") for w in load_study(path).warnings] == []


@pytest.mark.parametrize(
    ("module", "arguments"),
    [("shellcap", ["run", "s.yaml"]), ("snakemake", ["--cores", "1", "--configfile", "s.yaml"])],
)
def test_a_dry_run_warns_on_stderr_and_goes_on(desk, root, module, arguments):
    desk.write(solver="builtin", analyses=["GMNA"], material={"E": 210, "fy": 355})
    snakefile = ["--snakefile", root / "Snakefile"] * (module == "snakemake")
    process = desk.start(*arguments, *snakefile, "--dry-run", module=module)
    _, err = process.communicate(timeout=120)
    assert process.returncode == 0, err
    assert err.count("material.E: 210 looks like GPa") == 1
