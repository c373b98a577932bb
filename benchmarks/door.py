"""The elements around on the door of config/door.yaml: python benchmarks/door.py [growth] [calculix]

`growth` times one step on ever finer grids, and fits the power of the unknowns at which it grows.
`calculix` times the whole GMNIA beside CalculiX, each at its defaults.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import yaml
from small_run import ROOT
from speed import run

from shellcap.meshing.blocks.mesh import BlockMesh
from shellcap.model.symmetry import symmetry_of
from shellcap.solvers.builtin.elements.geometry import Surface
from shellcap.solvers.builtin.elements.rungs import rung
from shellcap.solvers.builtin.elements.shell import Shell
from shellcap.solvers.builtin.elements.structure import LoadedShell
from shellcap.solving.memory import InMemory
from shellcap.study.mapping import study_from

DOOR = yaml.safe_load((ROOT / "config/door.yaml").read_text())
DOOR |= {"name": "speed", "analyses": ["GMNIA"], "strakes": str(ROOT / "config" / DOOR["strakes"])}
RUNGS, MOST_POWER = range(5), 1.5
LEAST_RATIO, MOST_MEGABYTES = 5, 4000


def step(structure: LoadedShell) -> float:
    """The seconds of one factorisation, eight solutions and six states, which is the mixture of a path."""
    rest = structure.at_rest()
    started = time.process_time()
    tangent = structure.tangent(rest)
    moved = [tangent.solve(rest.unit_load) for _ in range(8)]
    for each in moved[:6]:
        structure.state(each, 1.0, rest.section.history)
    return time.process_time() - started


def growth() -> bool:
    """Print the time of a step on each rung, and the power."""
    cell, *_ = (cell for cell in InMemory(study_from(DOOR)).plan.cells.values() if cell.problem.model.welds)
    model, sizes, times = cell.problem.model, [], []
    for number in RUNGS:
        grid = rung(cell.problem, symmetry_of(model), number)
        structure = LoadedShell(Shell(BlockMesh(grid.lines), Surface(model, None), grid.layers, True))
        sizes.append(structure.shell.path.size)
        times.append(min(step(structure) for _ in range(2)))
        print(f"{sizes[-1]:>9,} unknowns: {times[-1] / times[0]:5.1f} times the first", flush=True)
    power = np.polyfit(np.log(sizes), np.log(times), 1)[0]
    print(f"A step grows as the power {power:.2f} of the unknowns; the target is at most {MOST_POWER}")
    return bool(power <= MOST_POWER)


def calculix() -> bool:
    """Print both runs. CalculiX's one mesh is the less accurate, so the ratio is a lower bound."""
    with tempfile.TemporaryDirectory() as folder:
        (own, cells), (other, checks) = (run(Path(folder), DOOR, name) for name in ("builtin", "calculix"))
    cell, check = (table.query("analysis == 'GMNIA'").iloc[0] for table in (cells, checks))
    ratio = other.seconds / own.seconds
    print(f"built-in: {cell.resistance:.4f} with an error of {cell.discretisation_error:.1%}, ", end="")
    print(f"in {own.seconds:.0f} s and {own.megabytes:.0f} MB; the target is {MOST_MEGABYTES} MB")
    print(f"CalculiX: {check.resistance / cell.resistance - 1:+.1%}, ", end="")
    print(f"and {ratio:.1f} times as long; the target is {LEAST_RATIO}")
    return ratio >= LEAST_RATIO and own.megabytes <= MOST_MEGABYTES


def main() -> int:
    """Run the parts that are named, or both."""
    parts = {part.__name__: part for part in (growth, calculix)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", choices=[[], *parts], metavar="PART")
    met = [parts[name]() for name in parser.parse_args().parts or parts]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
