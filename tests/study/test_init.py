import json
import re
import sys
from pathlib import Path

import pytest
from jsonschema import Draft7Validator
from typer.testing import CliRunner

import shellcap.systems
from shellcap import InputError
from shellcap.cli.app import app
from shellcap.solving.campaign import Campaign
from shellcap.study.document import read_document
from shellcap.study.study import load_study
from shellcap.systems import systems

OWN_SYSTEM = '''\
"""A tube that a user has added."""
from typing import Annotated, Literal
from pydantic import Field
from shellcap.schema import Axis, Number
from shellcap.systems.axial import Axial
from shellcap.systems.cylinder import CylinderGrid

class Grid(CylinderGrid):
    share: Axis[Annotated[Number, Field(gt=0, lt=1)]] = Field(description="A share of something.")

class Own(Axial):
    grid: Grid
    kind: Literal["open", "closed"]
    ribs: int = Field(examples=[6])

SYSTEM = Own
'''


@pytest.fixture
def command(desk, monkeypatch):
    monkeypatch.chdir(desk.folder)
    return lambda *arguments: CliRunner().invoke(app, arguments, catch_exceptions=False).stdout


@pytest.mark.parametrize("system", systems())
def test_each_system_gets_a_small_valid_study(command, system):
    command("init", system, "neue Übung/first try.yaml")
    path = Path("neue Übung/first try.yaml")
    campaign = Campaign(load_study(path))
    assert not campaign.study.warnings
    assert 0 < sum(campaign.cost(cell).seconds for cell in campaign.cells.values()) < 30
    assert campaign.study.settings.solver == "builtin"

    text = path.read_text()
    schema = path.parent / re.match(r"# yaml-language-server: \$schema=(.+)", text)[1]
    validator = Draft7Validator(json.loads(schema.read_text()))
    validator.validate(campaign.study.document.data)
    everything = read_document(path, re.sub(r"(?m)^( {0,4})# (?= *\w+:( |$))", r"\1", text)).data
    assert everything["mesh"]["graded"] is True
    validator.validate(everything)


def test_a_system_in_one_new_file(command, tmp_path, monkeypatch):
    (tmp_path / "own.py").write_text(OWN_SYSTEM)
    monkeypatch.setattr(shellcap.systems, "__path__", [*shellcap.systems.__path__, str(tmp_path)])
    systems.cache_clear()
    try:
        command("init", "own")
        study = load_study(Path("study.yaml"))
        assert (study.system.ribs, study.system.kind, study.system.grid.share) == (6, "open", (0.5,))
        assert "A share of something." in study.document.text
        assert "A share of something." in command("schema")
    finally:
        systems.cache_clear()
        sys.modules.pop("shellcap.systems.own", None)


@pytest.mark.parametrize(
    ("arguments", "file", "system"),
    [
        ([], "study.yaml", "bending"),
        (["a (2).yaml"], "a (2).yaml", "bending"),
        (["--system", "Axial", "2024.yaml"], "2024.yaml", "axial"),
    ],
)
def test_ways_to_name_the_system_and_the_file(command, arguments, file, system):
    command("init", *arguments)
    assert load_study(Path(file)).system_name == system


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["towr"], "did you mean `tower`"), (["band", "--system", "axial"], "two systems"), (["."], "a folder")],
)
def test_bad_arguments(command, arguments, message):
    with pytest.raises(InputError, match=message):
        command("init", *arguments)


@pytest.mark.parametrize("name", ["study.yaml", "study-strakes.csv"])
def test_nothing_is_overwritten_unless_forced(command, name):
    Path(name).write_text("mine")
    with pytest.raises(InputError, match=f"{name}: it exists already"):
        command("init", "tower")
    assert {path.name: path.read_text() for path in Path().iterdir()} == {name: "mine"}
    command("init", "tower", "--force")
    assert Path(name).read_text() != "mine"


@pytest.mark.parametrize(
    ("arguments", "name"), [(["junction"], "junction"), (["junction", "study.yaml"], "study"), ([], "study")]
)
def test_an_example_keeps_its_name_unless_a_file_is_named(command, arguments, name):
    command("init", *arguments)
    assert load_study(Path("study.yaml")).settings.name == name


def test_the_form_of_an_imperfection_comes_before_the_keys_of_a_scan(command):
    command("init")
    keys = re.findall(r"(?m)^[# ]{2,4}(\w+):", Path("study.yaml").read_text().partition("imperfection:")[2])
    assert keys[0] == "form" and keys.index("signs") < keys.index("file") < keys.index("columns")


def test_a_second_study_keeps_the_schema_file(command):
    Path("study.schema.json").write_text("{}")
    assert "Kept study.schema.json" in command("init", "axial")
    assert Path("study.schema.json").read_text() == "{}"
