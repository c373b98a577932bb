"""The manual's examples run, its links lead somewhere, and it names what the product has."""

import importlib
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer
import yaml
from typer.testing import CliRunner

import shellcap
import shellcap.systems
from shellcap.characterisation.forms_file import read_forms
from shellcap.cli.app import app
from shellcap.model.section import critical_moment
from shellcap.solving.attempts import prepared, solve_cell
from shellcap.solving.campaign import Campaign
from shellcap.store.outcome import judge
from shellcap.study.keys import study_keys
from shellcap.study.study import load_study
from shellcap.systems import systems

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
TUTORIAL, OWN_SYSTEM = DOCS / "tutorial.md", DOCS / "adding-a-system.md"
CONE, FORMS = DOCS / "cone.md", DOCS / "characterisation.md"
SHIPPED = [path for path in sorted((ROOT / "config").glob("*.yaml")) if path.name != "wang-2020.yaml"]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return [body for kind, body in FENCED.findall(text_of(page)) if kind == language]


def studies(page):
    """The text of each study on a page. A block without a `system` changes the study above it."""
    study = None
    for body in blocks(page, "yaml"):
        keys = yaml.safe_load(body)
        if "system" in keys:
            study = keys
            yield body
        elif page != FORMS:
            study = study | keys
            yield yaml.safe_dump(study)


def commands(page):
    """The words of each `shellcap` command on a page, without that word."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("shellcap ")]


def planned(path, folder):
    campaign = Campaign(load_study(path), folder / "results")
    assert not campaign.study.warnings
    assert sum(campaign.cost(cell).seconds for cell in campaign.cells.values()) > 0
    return campaign


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_a_shipped_study_is_planned(path, tmp_path):
    planned(path, tmp_path)


@pytest.mark.parametrize(
    ("page", "study"),
    [
        pytest.param(page, study, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, study in enumerate(studies(page), 1)
        if page != OWN_SYSTEM
    ],
)
def test_a_study_in_the_manual_is_planned(page, study, tmp_path):
    shutil.copytree(ROOT / "config", tmp_path, dirs_exist_ok=True)
    names = yaml.safe_load(study).get("templates", {}).values()
    for name, template in zip(names, blocks(page, "jinja"), strict=False):
        (tmp_path / name).write_text(template, encoding="utf-8")
    (tmp_path / "example.yaml").write_text(study, encoding="utf-8")
    planned(tmp_path / "example.yaml", tmp_path)


def test_the_forms_in_the_manual_are_read(tmp_path):
    (tmp_path / "forms.yaml").write_text(blocks(FORMS, "yaml")[0], encoding="utf-8")
    assert set(read_forms(tmp_path / "forms.yaml")) == {"alpha_G", "alpha_I", "chi_h"}


def typed(page, folder):
    """Run all the commands of a page in a shell, and return what they print."""
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    command = ["sh", "-ec", "".join(blocks(page, "sh"))]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def save_files(page, folder):
    """Those that a page asks its reader to save."""
    for name, body in re.findall(
        r"[Ss]ave\sthis\sas\s`(\S+)`:\n\n```\w+\n(.*?)```", text_of(page), re.DOTALL
    ):
        (folder / name).write_text(body, encoding="utf-8")


def run_python(page):
    for number, body in enumerate(blocks(page, "python"), 1):
        exec(compile(body, f"{page.stem}-{number}", "exec"), {})


def parse(words):
    command = typer.main.get_command(app)
    while words[0] in getattr(command, "commands", {}):
        command, words = command.commands[words[0]], words[1:]
    command.make_context("shellcap", words)


def run_briefly(words):
    """Run a command without solving. One that must solve, or needs a long run's results, is only parsed."""
    if words[0] in ("size", "converge", "collect", "characterise") or words[:2] == ["design", "rule"]:
        parse(words)
        return
    dry = ["--dry-run"] * (words[0] in ("run", "rerun"))
    done = CliRunner().invoke(app, [words[0], *dry, *words[1:]], catch_exceptions=False)
    assert done.exit_code == 0, f"{shlex.join(words)}\n{done.output}"


def test_the_tutorial_and_the_examples_that_build_on_it_run(tmp_path, monkeypatch):
    """One test, so that parallel workers do not each solve the tutorial."""
    folder, text = tmp_path / "reader", text_of(TUTORIAL)
    shutil.copytree(ROOT / "config", folder / "config")
    printed = typed(TUTORIAL, folder)
    assert yaml.safe_load(text_of(folder / "tube.yaml")) == yaml.safe_load(blocks(TUTORIAL, "yaml")[0])

    cells = shellcap.Results(folder / "results" / "tube").cells.query("analysis == 'GMNIA'")
    rows = re.findall(r"^\| (\d+) \| `(\w+)` \| (\S+) \| (\S+) \|$", text, re.MULTILINE)
    for (r_over_t, criterion, resistance, chi), cell in zip(rows, cells.itertuples(), strict=True):
        assert (cell.r_over_t, cell.criterion) == (float(r_over_t), criterion)
        assert cell.resistance == pytest.approx(float(resistance), rel=0.01)
        assert cell.resistance / cell.R_pl == pytest.approx(float(chi), abs=0.01)
    for shown, stated, tolerance in (
        (r"about (\S+)% too", r"differs by about (\S+)%", {"abs": 0.3}),
        (r"M_Rk +(\S+)", r"`M_Rk` is\s(\S+)", {"rel": 1e-3}),
    ):
        expected = pytest.approx(float(re.search(stated, text)[1]), **tolerance)
        assert float(re.search(shown, printed)[1]) == expected

    monkeypatch.chdir(folder)
    run_python(TUTORIAL)
    repeated = [words for words in commands(TUTORIAL) if "tube.yaml" in words]
    for page in (page for page in PAGES if page not in (TUTORIAL, OWN_SYSTEM)):
        own = shutil.copytree(folder, tmp_path / page.stem)
        monkeypatch.chdir(own)
        save_files(page, own)
        for words in commands(page):
            if words[0] == "init":
                (own / words[-1]).unlink(missing_ok=True)
            if words not in repeated:
                run_briefly(words)
            repeated += [words] * ("tube.yaml" in words)
        run_python(page)


@pytest.mark.manual
def test_the_cone_gives_the_numbers_on_its_page(tmp_path, monkeypatch, capsys):
    save_files(CONE, tmp_path)
    printed, text = typed(CONE, tmp_path), text_of(CONE)
    monkeypatch.chdir(tmp_path)
    results = shellcap.Results("results/cone")
    assert len(results.cells) == int(re.search(r"its (\d+) cells", text)[1])
    assert set(results.cells.status) == {"done"} and not results.cells.doubtful.any()

    points = results.curves.query("rho_over_t == 400 and delta_over_t == 0.5 and fy == 355")
    computed = points[["angle", "R_cr", "R_perfect_elastic", "R_pl", "resistance"]].to_numpy().ravel()
    table = re.findall(r"\d+", " ".join(re.findall(r"^\|[\d |]+\|$", text, re.MULTILINE)))
    assert computed == pytest.approx(list(map(float, table)), rel=0.01)

    run_python(CONE)
    by_rule, solved = float(re.search(r"R_Rk +(\S+)", printed)[1]), float(capsys.readouterr().out.split()[-1])
    assert by_rule == pytest.approx(float(re.search(r"`R_Rk` is (\d+)", text)[1]), rel=0.03)
    assert by_rule < solved == pytest.approx(float(re.search(r"GMNIA gives (\d+)", text)[1]), rel=0.01)


@pytest.fixture
def cantilever(tmp_path, monkeypatch):
    (tmp_path / "cantilever.py").write_text(blocks(OWN_SYSTEM, "python")[0], encoding="utf-8")
    monkeypatch.setattr(shellcap.systems, "__path__", [*shellcap.systems.__path__, str(tmp_path)])
    importlib.invalidate_caches()
    systems.cache_clear()
    yield
    systems.cache_clear()
    sys.modules.pop("shellcap.systems.cantilever", None)


def test_a_system_takes_one_file(cantilever, tmp_path):
    (tmp_path / "mast.yaml").write_text(blocks(OWN_SYSTEM, "yaml")[0], encoding="utf-8")
    campaign = planned(tmp_path / "mast.yaml", tmp_path)
    cell = next(cell for cell in campaign.cells.values() if cell.id.startswith("lba-"))
    record = solve_cell(cell, campaign.solver(cell.solver), tmp_path, prepared(cell, tmp_path, ""), 600)
    classical = critical_moment(200000, 0.3, 50, 1) / 500  # The force whose moment at the base is Mcr.
    assert 0.5 < judge(cell, record).resistance.value / classical < 1.5


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", FENCED.sub("", text_of(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_relative_links_resolve(page):
    broken = []
    for link in re.findall(r'(?:\]\(|src=")(?!\w+:)([^)"\s]+)', FENCED.sub("", text_of(page))):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert not broken


def test_the_readme_lists_every_page():
    assert not [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in text_of(PAGES[0])]


def quoted_words(*names):
    text = FENCED.sub("", "".join(text_of(DOCS / name) for name in names))
    return set(re.findall(r"\w+", " ".join(re.findall(r"`([^`]+)`", text))))


def test_every_key_and_system_is_described():
    def names(branch):
        return {name for key, inner in branch.keys.items() for name in (key, *names(inner))}

    keys = set(systems()).union(*(names(study_keys(system)) for system in systems().values()))
    pages = "study-file.md systems.md shell.md imperfections.md design-check.md capacity-curves.md"
    words = quoted_words(*pages.split(), "local-features.md", "springs.md") | {"from", "to", "spacing"}
    assert not {key for key in keys - words if not key.isupper()}


def test_every_public_name_is_described():
    assert not set(shellcap.__all__) - quoted_words("python.md")


def test_the_reference_is_that_of_the_code():
    pages = runpy.run_path(str(DOCS / "site" / "reference.py"))["pages"]()
    assert not [path.name for path, text in pages.items() if text_of(path) != text], "run `make reference`"
