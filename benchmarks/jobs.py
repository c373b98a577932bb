"""Design checks beside config/demo.yaml: python benchmarks/jobs.py [STUDY_OR_FOLDER ...] [--most RATIO]

Each figure is a whole `shellcap run` on one core, from an empty folder to the report. The demo is run first,
and each study's CPU time and peak memory are given as ratios to it. A folder stands for its *.yaml files.
By default the studies are the two design checks among the examples.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import pandas as pd
from scale import Usage, measure
from small_run import ROOT

DEMO = ROOT / "config/demo.yaml"
EXAMPLES = [ROOT / f"config/{name}.yaml" for name in ("monopile", "tower")]
MOST_RATIO, MOST_MEGABYTES = 5.0, 2000
DECIDED = ("passes", "fails")


def run(study: Path) -> tuple[Usage, list[str], int]:
    """Solve a study from nothing. With its usage come its verdicts and the number of its GMNIAs."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command = ("-m", "shellcap", "run", str(study.resolve()), "--cores", "1")
        usage = measure(folder, *command, variables={"PYTHONPATH": str(ROOT / "src")}, codes=(0, 1))
        if not (cells := next(folder.rglob("cells.csv"), None)):
            raise SystemExit(f"{study} has no results:\n{usage.output}")
        table = cells.with_name("verdicts.csv")
        verdicts = pd.read_csv(table).verdict.tolist() if table.exists() else []
        return usage, verdicts, int(pd.read_csv(cells).analysis.eq("GMNIA").sum())


def main() -> int:
    """Print a line for each study. Each must reach a verdict within the time and the memory."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, default=EXAMPLES, metavar="STUDY_OR_FOLDER")
    parser.add_argument("--most", type=float, default=MOST_RATIO, help="the CPU time allowed, in demos")
    given, studies, met = parser.parse_args(), [], []
    for path in given.paths:
        found = sorted(path.glob("*.yaml")) if path.is_dir() else [path]
        if not (found and found[0].is_file()):
            parser.error(f"{path} is neither a study nor a folder of studies")
        studies += found
    demo = run(DEMO)[0]
    print(f"The demo takes {demo.seconds:.0f} s and {demo.megabytes:.0f} MB.")
    print(f"The targets are {given.most:g} times that time, and {MOST_MEGABYTES} MB.", flush=True)
    for study in studies:
        usage, verdicts, count = run(study)
        ratio, decided = usage.seconds / demo.seconds, bool(verdicts) and set(verdicts) <= set(DECIDED)
        met.append(decided and ratio <= given.most and usage.megabytes <= MOST_MEGABYTES)
        print(
            f"{study.stem}: {', '.join(verdicts) or 'no design check'}, after {count} GMNIAs; "
            f"{usage.seconds:.0f} s, {ratio:.2f} times the demo; {usage.megabytes:.0f} MB, "
            f"{usage.megabytes / demo.megabytes:.2f} times the demo{'' if met[-1] else '  NOT MET'}",
            flush=True,
        )
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
