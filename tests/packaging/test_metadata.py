import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

PLATFORMS = {
    "Linux": {"sys_platform": "linux", "platform_machine": "x86_64"},
    "Intel Mac": {"sys_platform": "darwin", "platform_machine": "x86_64"},
    "Apple silicon": {"sys_platform": "darwin", "platform_machine": "arm64"},
}


def requirements(lines, platform):
    """Those that hold on a platform, each with its canonical name."""
    every = map(Requirement, lines)
    held = [one for one in every if not one.marker or one.marker.evaluate(PLATFORMS[platform])]
    return [(canonicalize_name(one.name), one) for one in held]


@pytest.fixture
def project(root):
    return tomllib.loads((root / "pyproject.toml").read_text())["project"]


def test_the_citation_agrees_with_the_package(root, project):
    citation = yaml.safe_load((root / "CITATION.cff").read_text())
    for key in ("version", "license", "authors"):
        assert citation[key] == project[key]


@pytest.mark.parametrize("platform", PLATFORMS)
def test_every_dependency_is_pinned_once_within_its_bounds_and_without_a_url(root, project, platform):
    pins = requirements((root / "constraints.txt").read_text().splitlines(), platform)
    assert all(not pin.url and [part.operator for part in pin.specifier] == ["=="] for _, pin in pins)
    versions = {name: str(pin.specifier).removeprefix("==") for name, pin in pins}
    assert len(versions) == len(pins)
    extras = [line for extra in project["optional-dependencies"].values() for line in extra]
    for name, needed in requirements(project["dependencies"] + extras, platform):
        assert versions[name] in needed.specifier


@pytest.mark.parametrize("platform", PLATFORMS)
def test_only_linux_needs_the_slurm_plugin(project, platform):
    names = dict(requirements(project["dependencies"], platform))
    assert ("snakemake-executor-plugin-slurm" in names) == (platform == "Linux")


def test_all_that_is_imported_is_declared_with_a_lower_bound(root, project):
    imported = set()
    for path in (root / "src").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module)
    foreign = {name.partition(".")[0] for name in imported} - sys.stdlib_module_names - {"shellcap"}
    bounded = {
        name for name, one in requirements(project["dependencies"], "Linux") if ">=" in str(one.specifier)
    }
    providers = packages_distributions()
    assert not {name for name in foreign if not bounded & set(map(canonicalize_name, providers[name]))}
