"""Rules in a study's own parameters, from made studies whose every resistance is known."""

import json
import re
import shutil
import subprocess
from itertools import product
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import yaml
from typer.testing import CliRunner

import shellcap
from shellcap.characterisation.own_study import derive_own_rules
from shellcap.characterisation.region import Region
from shellcap.characterisation.typesetting import formula
from shellcap.cli.app import app
from shellcap.report.plots.own_rule import draw_own_rules

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
STRESSES = np.geomspace(10, 2000, 7).round().tolist()
SHELL = {"omega": 30, "delta_over_t": 0.2, "fy": 355}


def known(omega, delta_over_t, fy):
    """The columns of curves.csv. The interaction is of Merchant and Rankine's kind, which no form holds."""
    kappa, critical = 1 / (1 + 0.15 * delta_over_t**2), 800 / np.sqrt(omega)
    plastic, elastic = kappa * fy / np.sqrt(3), 0.98 * critical / (1 + 0.6 * delta_over_t**0.7)
    power = 2 / delta_over_t**0.25
    return {
        "resistance": (plastic**-power + elastic**-power) ** (-1 / power),
        "R_pl": plastic,
        "R_cr": critical,
        "kappa": kappa,
        "R_elastic": elastic,
        "R_perfect_elastic": 0.98 * critical,
        "slenderness": np.sqrt(plastic / critical),
    }


def stored(folder, cases=("torsion",), length="omega", swept="fy", **axes):
    """What `Results` would hold. The length may be renamed, and a second load case is half as strong."""
    axes = {"omega": [20, 60], "delta_over_t": [0.1, 1], "fy": STRESSES} | axes
    rows = [
        {"load_case": case, "t": 1.0, "hardening": 0.0}
        | dict(zip(axes, point, strict=True))
        | {name: value / (1 + n * name.lower().startswith("r")) for name, value in known(*point).items()}
        for n, case in enumerate(cases)
        for point in product(*axes.values())
    ]
    curves = pd.DataFrame(rows).assign(analysis="GMNIA", status="done", criterion="kink", label="a curve")
    curves["curve"] = curves.groupby(["load_case", *(name for name in axes if name != swept)]).ngroup()
    curves["cell"] = [f"gmnia-{number}" for number in curves.index]
    names = ["alpha", "alpha_G", "alpha_I", "beta", "lambda_0", "lambda_p", "chi_h", "eta_0", "eta_p"]
    fits = curves.drop_duplicates("curve")[["curve", "analysis", "delta_over_t"]]
    fits = fits.assign(**dict.fromkeys(names, 0.5), missing="")
    grid = {length if name == "omega" else name: values for name, values in axes.items()}
    study = {
        "system": "shell",
        "analyses": ["GMNIA"],
        "material": {"E": 200000},
        "grid": grid | {"t": 1, "L": f"10 * {length} * t"},
        "curves": {"sweep": swept, "plastic_reference": "imperfect"},
        "segments": [{"name": "wall", "from": [100, 0], "to": [100, "L"], "t": "t"}],
        "supports": [{"at": "wall.from", "hold": "BC1r"}],
        "load_cases": {case: [{"external_pressure": 1}] for case in cases},
    }
    return SimpleNamespace(
        file=folder / "study.h5",
        study=yaml.safe_dump(study),
        files={},
        attributes={"name": "s", "system": "shell", "quantity": "load factor", "resistance_unit": ""},
        curves=curves.rename(
            columns={"omega": f"grid_{length}" if length in curves.columns.drop("omega") else length}
        ),
        fits=pd.concat(fits.assign(method=method) for method in ("lower_bound", "least_squares")),
        cells=curves[["cell"]].assign(doubtful=False),
    )


@pytest.fixture(scope="module")
def bound(tmp_path_factory):
    results = stored(tmp_path_factory.mktemp("own"), omega=[20, 35, 60], delta_over_t=[0.1, 0.3, 1])
    return derive_own_rules(results, "lower_bound", None)


@pytest.fixture(scope="module")
def fresh(bound):
    """Random shells in the region, each with its calculation."""
    points = np.exp(np.random.default_rng(0).uniform(np.log([20, 0.1, 10]), np.log([60, 1, 2000]), (50, 3)))
    shells = [dict(zip(SHELL, point.tolist(), strict=True)) for point in points]
    return [(shell, shellcap.design_rule(bound.rule, **shell)) for shell in shells]


def design(*words):
    return CliRunner().invoke(app, ["design", *map(str, words)], catch_exceptions=False).stdout


def test_the_command_needs_only_the_studys_parameters_and_gives_each_reference(bound):
    words = [f"{name}={value}" for name, value in SHELL.items()]
    found = json.loads(design("rule", bound.folder / "rule.json", *words, "t=1", "L=300", "--json"))
    steps, right = {step["name"]: step["value"] for step in found["steps"]}, known(**SHELL)
    expected = [355 / np.sqrt(3), right["R_cr"], right["kappa"], 0.98]
    assert [steps[name] for name in ("R_pl", "R_cr", "kappa", "alpha_G")] == pytest.approx(expected, rel=2e-3)
    assert steps["alpha_I"] == pytest.approx(right["R_elastic"] / right["R_perfect_elastic"], rel=0.03)
    assert found["resistance"] == shellcap.design_rule(bound.rule, **SHELL).resistance
    assert found["design_resistance"] == pytest.approx(found["resistance"] / 1.1)
    assert found["in_region"] and not found["warnings"]
    assert "factor chi kappa R_pl" in design("rule", bound.folder / "rule.json", *words)


def test_a_lower_bound_holds_between_the_cells(bound, fresh):
    ratios = np.array([known(**shell)["resistance"] / found.resistance for shell, found in fresh])
    assert bound.is_lower_bound and ratios.min() > 0.995 and ratios.mean() < 1.06
    assert [test.variable for test in bound.rules[0].left_out] == ["omega", "fy", "delta_over_t"]
    assert len(draw_own_rules(bound).axes[0].lines) == 18


def test_its_curves_obey_the_limits_of_doerich_and_rotter(fresh):
    for _, found in fresh:
        ratio, span, eta_p = 1 / found["beta"] - 1, 1 - found["lambda_0"] / found["lambda_p"], found["eta_p"]
        assert eta_p <= 2 * ratio * span + 1e-12
        assert found["eta_0"] <= 3 * ratio * span**2 + eta_p * (1 + eta_p) / 2 + 1e-12
        assert found["chi"] <= found["alpha"] / found["lambda"] ** 2 + 1e-12


def as_python(latex):
    """Read a printed formula as a person would, by no code of the product."""
    for old, new in [
        (r"\\delta/t", "delta_over_t"),
        (r"f_y", "fy"),
        (r"\\left|\\right|\\bar|\\mathrm", ""),
        (r"_\{+(\w+)\}\}?(?<!\}\}\})", r"_\1"),
        (r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1) / (\2))"),
        (r"\\frac\{1\}", "1 / "),
        (r"\\,|\\times", "*"),
    ]:
        latex = re.sub(old, new, latex)
    return latex.translate(str.maketrans({"{": "(", "}": ")", "^": "**", "\\": ""}))


def test_the_printed_equations_are_the_rule(bound, fresh):
    text = (bound.folder / "rule.md").read_text()
    equations = re.findall(r"^\$\$\n(.*)\n\$\$$", text, re.MULTILINE)
    assert all(equation in (bound.folder / "rule.tex").read_text() for equation in equations)
    forms = dict(as_python(equation).split(" = ", 1) for equation in equations[2:12])
    factor = float(re.search(r"R_\{k\} = (\S+)", text)[1])
    for shell, found in fresh:
        v = SimpleNamespace(**{name: eval(form, {"ln": np.log, **shell}) for name, form in forms.items()})
        alpha, at = v.alpha_G * v.alpha_I, np.sqrt(v.kappa * v.R_pl / v.R_cr)
        end = np.sqrt(alpha / (1 - v.beta))
        start, ratio = min(v.lambda_0, 0.9 * end), 1 / v.beta - 1
        eta_p = min(v.eta_p, 2 * ratio * (1 - start / end), 8 * v.eta_0)
        eta_0 = min(v.eta_0, 3 * ratio * (1 - start / end) ** 2 + eta_p * (1 + eta_p) / 2)
        chi = shellcap.CapacityCurve(alpha, v.beta, start, v.chi_h, eta_0, eta_p).chi(at)
        assert factor * min(chi, alpha / at**2) * v.kappa * v.R_pl == pytest.approx(found.resistance)


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("a - (b - c)", r"a - \left(b - c\right)"),
        ("a * -b", r"a \, \left(-b\right)"),
        ("-a * b + c", r"-a \, b + c"),
        ("(-a)**2 / (b**c)**2", r"\frac{\left(-a\right)^{2}}{\left(b^{c}\right)^{2}}"),
        ("2 * r_over_t**2", r"2 \, \left(r/t\right)^{2}"),
        ("clip(lambda, 0, 1)", r"\min\left(\max\left(\lambda,\ 0\right),\ 1\right)"),
        ("a if 1 < x <= 2 else b", r"\begin{cases} a & 1 < x \le 2 \\ b & \text{otherwise} \end{cases}"),
    ],
)
def test_a_formula_keeps_its_meaning_in_latex(text, latex):
    assert formula(text, {}) == latex


def test_each_load_case_has_a_rule_and_a_users_names_stay_text(tmp_path):
    cases = ("one", r"50% \input{x} $a_b$ <i>ü風")
    results = stored(tmp_path, cases, length="kappa", fy=[10, 2000])
    result = derive_own_rules(results, "least_squares", None)
    shell = {"kappa": 20, "delta_over_t": 0.1, "fy": 10}
    first, second = (shellcap.design_rule(result.rule, load_case=case, **shell) for case in cases)
    assert first["R_cr"] == pytest.approx(2 * second["R_cr"], rel=1e-3) and first["kappa"] < 1
    with pytest.raises(shellcap.InputError, match="needs `load_case`; choose from "):
        shellcap.design_rule(result.rule, **shell)
    latex, markdown = ((result.folder / name).read_text(encoding="utf-8") for name in ("rule.tex", "rule.md"))
    assert r"50\% \textbackslash{}input\{x\} \$a\_b\$" in latex and r"\hat{\kappa}" in latex
    assert r"\\input{x} \$a_b\$ \<i\>" in markdown
    if shutil.which("pdflatex"):
        subprocess.run(["pdflatex", "-halt-on-error", "rule.tex"], cwd=result.folder, check=True, input="")


def test_a_weak_length_shows_when_it_is_left_out_and_becomes_a_margin(tmp_path):
    results = stored(tmp_path, omega=[20, 35, 60], delta_over_t=[0.1], fy=[10, 2000])
    results.curves.loc[results.curves["omega"] == 35, "resistance"] /= 1.1
    result = derive_own_rules(results, "lower_bound", None)
    (test,) = result.rules_as_dict()["rules"][0]["left_out"]
    assert (test["cells"], test["overestimated"]) == (2, 2) and test["minimum"] == pytest.approx(
        1 / 1.1, abs=0.01
    )
    assert result.conservatism["fitted"].minimum == pytest.approx(1.1, abs=0.015)
    assert "too few values of fy" in result.warnings[0]


def test_it_warns_of_unfixed_parameters_and_of_doubtful_and_lacking_cells(tmp_path):
    results = stored(tmp_path, swept="omega", fy=[355])
    results.fits.loc[results.fits["delta_over_t"] == 1, ["lambda_0", "eta_0"]] = np.nan
    results.cells.loc[0, "doubtful"], results.curves.loc[3, "status"] = True, "unresolved"
    rule = derive_own_rules(results, "lower_bound", None).folder / "rule.json"
    found = shellcap.design_rule(rule, omega=25, delta_over_t=0.15)
    said = " ".join(found.warnings)
    assert re.search("No curve at delta_over_t = 1 fixes lambda_0 and eta_0.* Sweep fy", said)
    assert "1 of the 4 cells are doubtful" in said and "1 of the 4 cells have no resistance" in said
    assert found.in_region and not shellcap.design_rule(rule, omega=50, delta_over_t=0.8).in_region
    other = shellcap.design_rule(rule, omega=25, delta_over_t=0.15, fy=710)
    assert other["R_pl"] == pytest.approx(2 * found["R_pl"]) and "fy = 710 is above" in other.warnings[0]


def test_a_close_neighbour_does_not_pass_for_a_test_of_a_wide_step(tmp_path):
    results = stored(tmp_path, omega=[20, 58, 60], delta_over_t=[0.1], fy=[10, 150, 2000])
    result = derive_own_rules(results, "lower_bound", None)
    found = shellcap.design_rule(result.folder / "rule.json", omega=35, fy=355)
    assert [text for text in found.warnings if "between omega = 20 and 58" in text]
    assert result.conservatism["fitted"].minimum >= 1.04


def test_a_rule_quotes_the_loads_that_its_factor_multiplies(bound):
    said = " ".join(shellcap.design_rule(bound.folder / "rule.json", **SHELL).notes)
    assert "held `constant`: [{external_pressure: 1}]" in said and "[{at: wall.from, hold: BC1r}]" in said
    assert "{external_pressure: 1}" in (bound.folder / "rule.md").read_text()


def test_it_warns_of_a_perfect_shell_and_of_outdated_cells(tmp_path):
    results = stored(tmp_path, omega=[20], delta_over_t=[0.1], fy=[10, 2000])
    results.curves["analysis"] = results.fits["analysis"] = "GMNA"
    results.cells["outdated"] = [True, False]
    said = " ".join(
        shellcap.design_rule(derive_own_rules(results, "lower_bound", None).rule, fy=355).warnings
    )
    assert "for a perfect shell" in said and "1 of the 2 cells are outdated" in said


def test_a_region_has_a_gap_around_a_cell_with_no_resistance():
    cells = pd.DataFrame(product([1, 2, 4, 8], [-1, 0, 1]), columns=["a", "b"])
    region = Region.of(cells, (cells.a != 2) | (cells.b != 0))
    assert region.is_box and "no resistance at a = 2, b = 0" in region.fault({"a": 3, "b": 0.5})
    assert not any(region.fault({"a": a, "b": b}) for a, b in [(5, 0), (2, 1), (4, 0), (1, -1)])
    assert "surround" in region.fault({"a": 9, "b": 0}) and "surround" in region.fault({"a": -1, "b": 0})


def test_a_users_forms_replace_the_power_laws(tmp_path):
    (forms := tmp_path / "forms.yaml").write_text(
        "R_cr: {expression: a / sqrt(L), start: {a: 1000}}\nchi_h: 1\n"
        "alpha: {expression: a - b * delta_over_t, start: {a: 1, b: 0.1}}\n"
    )
    result = derive_own_rules(stored(tmp_path, fy=[10, 2000]), "lower_bound", forms)
    found = shellcap.design_rule(result.folder / "rule.json", **SHELL)
    assert found["R_cr"] == pytest.approx(known(**SHELL)["R_cr"], rel=1e-3) and found["alpha_G"] == 1
    assert result.is_lower_bound and re.search(r"alpha_I = \S+ - \S+ \* delta_over_t", str(result))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("omega=30 fy=355", "needs delta_over_t"),
        ("omega=30 fy=355 delta_over_t=0.2 Omeg=3", "no parameter `Omeg`; did you mean `omega`"),
        ("omega=30 fy=355 delta_over_t=0,2", "delta_over_t must be a finite number, not '0,2'"),
        ("omega=nan fy=355 delta_over_t=0.2", "omega must be a finite number"),
        ("omega=30 fy=-355 delta_over_t=0.2", "fy must be a finite number above zero"),
        (
            "omega=30 fy=355 delta_over_t=0.2 E=70000",
            "is for E = 200000 alone.*; run the study with that value$",
        ),
        ("omega=30 fy=355 delta_over_t=0.2 L=900", r"L = 10 \* omega \* t is 300, and not 900"),
        ("omega=30 fy=355 delta_over_t=0.2 load_case=wind", "no rule for load_case = wind"),
        ("omega=30 omega=40", "`omega` is given twice"),
        ("omega 30", "expected key=value"),
    ],
)
def test_a_wrong_parameter_is_named(bound, words, cause):
    with pytest.raises(shellcap.InputError, match=cause):
        design("rule", bound.folder / "rule.json", *words.split())


def test_a_damaged_file_is_named_and_the_bending_command_points_to_this_one(bound, tmp_path):
    text, path = (bound.folder / "rule.json").read_text(), tmp_path / "rule.json"
    for old, new, cause in [
        ('"format_version": 2', '"format_version": 3', "reads 1 to 2, not 3"),
        ('"kappa"', '"k"', "rules.0.forms: expected exactly"),
        ("c0 * fy", "c0 * open(fy)", "rules.0.forms.R_pl: `open"),
        ("10 * omega", "10 * q", "derived.L: `q` is not one of"),
        ('"corners": [', '"corners": [[1],', "rules.0.region: .* every variable"),
    ]:
        path.write_text(text.replace(old, new, 1))
        with pytest.raises(shellcap.InputError, match=cause):
            shellcap.design_rule(path, **SHELL)
    tube = "bending --r 90 --t 1 --length 900 --fy 355 --E 2e5 --delta-over-t 0.1 --rule"
    with pytest.raises(shellcap.InputError, match="apply it with `shellcap design rule`"):
        design(*tube.split(), bound.folder / "rule.json")
