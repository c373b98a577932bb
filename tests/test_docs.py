"""The manual's examples run, its links lead somewhere, and it names what the product has."""

import importlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import shellcap
import shellcap.systems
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
SHIPPED = [path for path in sorted((ROOT / "config").glob("*.yaml")) if path.name != "wang-2020.yaml"]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return [body for kind, body in FENCED.findall(text_of(page)) if kind == language]


def examples(language, pattern=""):
    return [
        pytest.param(page, body, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, body in enumerate(blocks(page, language), 1)
        if page != OWN_SYSTEM and re.search(pattern, body, re.MULTILINE)
    ]


def planned(path, folder):
    campaign = Campaign(load_study(path), folder / "results")
    assert not campaign.study.warnings
    assert sum(campaign.cost(cell).seconds for cell in campaign.cells.values()) > 0
    return campaign


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_a_shipped_study_is_planned(path, tmp_path):
    planned(path, tmp_path)


@pytest.mark.parametrize(("page", "study"), examples("yaml", "^system:"))
def test_a_study_in_the_manual_is_planned(page, study, tmp_path):
    shutil.copytree(ROOT / "config", tmp_path, dirs_exist_ok=True)
    names = yaml.safe_load(study).get("templates", {}).values()
    for name, template in zip(names, blocks(page, "jinja"), strict=False):
        (tmp_path / name).write_text(template, encoding="utf-8")
    (tmp_path / "example.yaml").write_text(study, encoding="utf-8")
    planned(tmp_path / "example.yaml", tmp_path)


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    """The folder in which the tutorial's commands have run, and what they printed."""
    folder = tmp_path_factory.mktemp("tutorial")
    (folder / "empty.conf").touch()
    # A module's fixture is made before `no_outside_cluster`, so it shuts out a real cluster itself.
    outside = ("SLURM", "SBATCH_", "SRUN_", "SQUEUE_", "SCANCEL_", "SACCT_", "SNAKEMAKE_")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(outside)}
    environment["SLURM_CONF"] = str(folder / "empty.conf")
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = ["sh", "-ec", "".join(blocks(TUTORIAL, "sh"))]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    shutil.copytree(ROOT / "config", folder / "config")
    return folder, done.stdout


def test_the_tutorial_and_the_python_examples_run(tutorial, monkeypatch):
    """One test, so that parallel workers do not each solve the tutorial."""
    (folder, printed), text = tutorial, text_of(TUTORIAL)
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
    for example in examples("python"):
        exec(compile(example.values[1], example.id, "exec"), {})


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
