"""The elements around on the door of config/door.yaml: python benchmarks/door.py [growth] [calculix]

`growth` times one step on ever finer grids, and fits the power of the unknowns at which it grows.
`calculix` times the whole GMNIA beside CalculiX, whose mesh is refined until it is as accurate.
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
MESHES, AS_ACCURATE = (1.25, 1.8, 2.5, 3.5), 0.01
"""CalculiX's elements to a half-wave, and how near it must come to the built-in solver's result."""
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
    """Print each run. Only the time of CalculiX's last mesh counts, but that of the whole built-in ladder."""
    with tempfile.TemporaryDirectory() as folder:
        own, cells = run(Path(folder), DOOR, "builtin")
        (cell,) = cells.query("analysis == 'GMNIA'").itertuples()
        print(
            f"built-in: {cell.resistance:.4f}, in {own.seconds:.0f} s and {own.megabytes:.0f} MB", flush=True
        )
        for mesh in MESHES:
            other, cells = run(Path(folder), DOOR | {"mesh": {"elements_per_half_wave": mesh}}, "calculix")
            error = cells.query("analysis == 'GMNIA'").resistance.item() / cell.resistance - 1
            ratio = other.seconds / own.seconds
            print(f"CalculiX, {mesh} to a half-wave: {error:+.1%}, and {ratio:.1f} times as long", flush=True)
            if abs(error) <= AS_ACCURATE:
                break
    print(f"The targets are {LEAST_RATIO} times, within {MOST_MEGABYTES} MB")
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
