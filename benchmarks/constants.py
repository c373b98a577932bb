"""Count the solver's numbers and branches, beside the second release: python benchmarks/constants.py

A number counts wherever it is written, in a named constant or inline, unless it is 0, 1 or 2, or part of an
index. So the coefficients of the theory count with the tuned values, on both sides alike. A branch is an
`if`, an `elif`, a conditional expression or a filter of a comprehension.
"""

import ast
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from small_run import ROOT, SECOND_RELEASE, release

SERIES = ("solvers/builtin", "solvers/builtin/series")
GROUPS = {
    "Failure criteria": [f"extraction/{name}" for name in ("kink", "plateau", "events", "resistance")],
    "Steps and iteration": [
        *(f"solvers/{name}" for name in ("steps", "tracing", "path/steps", "path/tracing")),
        *(f"solvers/builtin/**/{name}" for name in ("stepper", "equilibrium", "following", "deformation")),
    ],
    "Checks of a result": [
        *("model/load_grid", "solvers/builtin/accuracy/*"),
        *(
            f"{folder}/{name}"
            for folder in SERIES
            for name in ("refinement", "hidden", "tails", "hourglass", "precision", "frozen", "hoop_strain")
        ),
    ],
    "Guesses of the first mesh": [
        *("model/mesh", "meshing/rule"),
        *(
            f"{folder}/{name}"
            for folder in SERIES
            for name in ("series", "orders", "discretisation", "rungs", "terms", "scheme", "survey")
        ),
    ],
    "Elements around": ["solvers/builtin/elements/*", "meshing/blocks/*"],
    "Earlier criteria, for stored paths": ["store/earlier_criteria/*", "extraction/first_release"],
    "Paths past the resistance": [
        f"solvers/builtin/*/{name}"
        for name in ("bordered", "continuation", "buckled", "monitors", "onwards", "tracked", "widening")
    ],
    "The rest": ["extraction/*", "solvers/*", "solvers/path/*", "solvers/builtin/**/*", "meshing/*"],
}
COLUMNS = ("named", "inline", "branches")


def numbers(node: ast.AST) -> Iterator[float]:
    """Those that count, under a node."""
    if isinstance(node, ast.Constant) and type(node.value) in (int, float) and node.value not in (0, 1, 2):
        yield node.value
    for child in ast.iter_child_nodes(node):
        if not (isinstance(node, ast.Subscript) and child is node.slice):
            yield from numbers(child)


def counts(file: Path) -> Counter:
    """Of one module. A named constant counts whatever its value."""
    found, tree = Counter(), ast.parse(file.read_text())
    for statement in tree.body:
        if isinstance(statement, ast.Assign | ast.AnnAssign):
            values = (each.value for each in ast.walk(statement) if isinstance(each, ast.Constant))
            found["named"] += sum(type(value) in (int, float) for value in values)
        else:
            found["inline"] += len(list(numbers(statement)))
    for node in ast.walk(tree):
        found["branches"] += isinstance(node, ast.If | ast.IfExp) + len(getattr(node, "ifs", ()))
    return found


def by_group(checkout: Path) -> dict[str, Counter]:
    """Each file counts in the first group that names it."""
    seen, found = set(), {}
    for group, patterns in GROUPS.items():
        files = {file for each in patterns for file in (checkout / "src/shellcap").glob(f"{each}.py")} - seen
        found[group], seen = sum(map(counts, files), Counter()), seen | files
    return found | {"All": sum(found.values(), Counter())}


def main() -> None:
    """Print a line for each group."""
    with release(SECOND_RELEASE) as second:
        old, new = by_group(second), by_group(ROOT)
    for group in old:
        print(f"{group:<36}", *(f"{name} {old[group][name]:>3} -> {new[group][name]:<5}" for name in COLUMNS))


if __name__ == "__main__":
    main()
