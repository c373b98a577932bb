"""Imports run against the flow of data, as docs/architecture.md says."""

import re

import pytest

ORDERS = {
    "shellcap": "readers model meshing scans systems study solvers extraction store rrd rules design solving "
    "jobs reliability characterisation report workflow cli",
    "shellcap.solvers": "path builtin calculix abaqus",
    "shellcap.solvers.builtin": "kernels wall newton accuracy series elements",
    "shellcap.report": "calculation page",
}
FORBIDDEN = {
    "shellcap.solvers": ["shellcap.systems", "shellcap.study"],
    # What accepts a result may share none of the guesses that made its mesh.
    "shellcap.solvers.builtin.accuracy": [
        "shellcap.meshing",
        "shellcap.solvers.builtin.guesses",
        "shellcap.solvers.builtin.series",
        "shellcap.solvers.builtin.elements",
    ],
}


def offenders(root, package, others):
    """The files of a package that import from some others."""
    pattern = re.compile(rf"^\s*(?:from|import) (?:{'|'.join(map(re.escape, others))})\b", re.MULTILINE)
    files = list(root.joinpath("src", *package.split(".")).rglob("*.py"))
    assert files, package
    return [path for path in files if pattern.search(path.read_text())]


@pytest.mark.parametrize("parent", ORDERS)
def test_a_package_imports_only_from_those_before_it(root, parent):
    order = [f"{parent}.{name}" for name in ORDERS[parent].split()]
    for place, package in enumerate(order[:-1]):
        assert not offenders(root, package, order[place + 1 :])


@pytest.mark.parametrize("package", FORBIDDEN)
def test_a_package_knows_nothing_that_would_bias_it(root, package):
    assert not offenders(root, package, FORBIDDEN[package])
