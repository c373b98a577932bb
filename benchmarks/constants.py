"""Count the solver's numbers and branches, beside the second release.

    python benchmarks/constants.py [--list] [COMMIT]

In the raw count, `named` and `inline`, a number counts wherever it is written, unless it is an inline 0, 1 or
2, or part of an index. So the coefficients of the theory count too. `tuned` and `guards` are those that
tuned.py finds, and `--list` shows each with its kind. A branch is an `if`, an `elif`, a conditional
expression or a filter of a comprehension. A COMMIT takes the place of today's source.

The folders of CalculiX and ABAQUS are not counted, nor is `solvers/local/`, which only they use.
"""

import ast
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path

from small_run import ROOT, SECOND_RELEASE, release
from tuned import classified

BUILTIN = "solvers/builtin/**/"
APART = {
    "Elements around": [
        *("solvers/builtin/elements/*", "meshing/blocks/*", "model/pieces"),
        *(BUILTIN + name for name in ("around", "spread")),
    ],
    "Springs": ["model/bedding", "solvers/springs", BUILTIN + "beds", BUILTIN + "springs"],
    "Paths past the resistance": [
        BUILTIN + name
        for name in ("bordered", "continuation", "buckled", "monitors", "onwards", "tracked", "widening")
    ],
    "Earlier criteria, for stored paths": ["store/earlier_criteria/*", "extraction/first_release"],
    "Decks of other solvers": [
        *("meshing/grid", "meshing/sheet", "meshing/part"),
        *(f"solvers/{name}" for name in ("cards", "ends", "estimate", "gauge", "grid", "loading", "modes")),
        *(f"solvers/{name}" for name in ("process", "sheet", "sheets", "templates")),
    ],
}
"""What the second release lacked, and what has no part in a new result of the series."""
ALIKE = {
    "Failure criteria": [f"extraction/{name}" for name in ("kink", "plateau", "events", "resistance")],
    "Reading a collapse load": [
        f"extraction/{name}" for name in ("asymptote", "collapse", "loading_branch", "path_end", "southwell")
    ],
    "Steps and iteration": [
        *(f"solvers/{name}" for name in ("steps", "tracing", "path/steps", "path/tracing")),
        *(BUILTIN + name for name in ("stepper", "equilibrium", "line_search", "following", "deformation")),
    ],
    "Checks of a result": [
        *("model/load_grid", "solvers/builtin/accuracy/*"),
        *(BUILTIN + name for name in ("refinement", "hidden", "tails", "hourglass", "precision", "frozen")),
        BUILTIN + "hoop_strain",
    ],
    "Guesses of the first mesh": [
        *("model/mesh", "model/koiter", "meshing/rule"),
        *(BUILTIN + name for name in ("series", "orders", "discretisation", "rungs", "terms", "scheme")),
        *(BUILTIN + name for name in ("survey", "guesses")),
    ],
    "The rest": ["extraction/*", "solvers/*", "solvers/path/*", BUILTIN + "*", "meshing/*", "model/outline"],
}
COLUMNS = ("tuned", "guards", "named", "inline", "branches")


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
    kinds = Counter(number.kind for number in classified(file))
    return found + Counter(tuned=kinds["tuned"], guards=kinds["guard"])


def files_of(checkout: Path) -> dict[str, list[Path]]:
    """Each file belongs to the first group that names it."""
    seen, found = set(), {}
    for group, patterns in (APART | ALIKE).items():
        files = {file for each in patterns for file in (checkout / "src/shellcap").glob(f"{each}.py")} - seen
        found[group], seen = sorted(files), seen | files
    return found


def by_group(checkout: Path) -> dict[str, Counter]:
    """The groups that both releases have, their sum, the others, and the sum of all."""
    found = {group: sum(map(counts, files), Counter()) for group, files in files_of(checkout).items()}
    alike, apart = ({group: found[group] for group in groups} for groups in (ALIKE, APART))
    like_for_like, whole = (sum(each.values(), Counter()) for each in (alike, found))
    return alike | {"LIKE FOR LIKE": like_for_like} | apart | {"ALL": whole}


def listed(checkout: Path) -> Iterator[str]:
    """A line for each number."""
    for group, files in files_of(checkout).items():
        for file in files:
            for kind, line, owner, text in classified(file):
                yield f"{kind:<6}{group:<36}{file.relative_to(checkout)}:{line} {owner} {text}"


def main(words: list[str]) -> None:
    """Print a line for each group, or for each number."""
    commits = [word for word in words if word != "--list"]
    with release(commits[0]) if commits else nullcontext(ROOT) as checkout:
        if "--list" in words:
            print(*listed(checkout), sep="\n")
            return
        with release(SECOND_RELEASE) as second:
            old, new = by_group(second), by_group(checkout)
    print(" " * 34, *(f"{name:^12}" for name in COLUMNS))
    for group in old:
        print(f"{group:<34}", *(f"{old[group][name]:>4} -> {new[group][name]:<4}" for name in COLUMNS))


if __name__ == "__main__":
    main(sys.argv[1:])
