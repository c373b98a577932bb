"""Hold the search of random design checks against an exhaustive grid: make worst-cases ARGS="--seed 7".

Each check is kept under results/worst-cases as it ends, so the same command with the same seed resumes.
"""

import argparse
import random
import sys
from pathlib import Path

from worst_cases import summary
from worst_cases.checking import checks, records_of


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="worst_cases", description=__doc__)
    parser.add_argument("--checks", type=int, default=40)
    parser.add_argument("--first", type=int, default=0, help="the number of the first check")
    parser.add_argument("--seed", type=int, default=random.randrange(100, 10**6), help="fresh by default")
    parser.add_argument("--cores", type=int, default=1)
    parser.add_argument("--table", type=Path, help="write a line for each check to this CSV file")
    given = parser.parse_args(arguments)
    if min(given.checks, given.cores) < 1:
        parser.error("--checks and --cores must be at least 1")
    records, numbers = records_of(given.seed), range(given.first, given.first + given.checks)
    print(f"Seed {given.seed}, kept in {records.folder}. To resume, give --seed {given.seed}.", flush=True)
    records.complete(checks, numbers, given.cores, patience=0)
    rows = records.rows(checks)
    table = summary.table([rows[number] for number in numbers])
    demands = summary.demands(table)
    print(*summary.lines(table), sep="\n")
    print(*(words + "  NOT MET" * (not met) for words, met in demands.items()), summary.cost(table), sep="\n")
    if given.table:
        table.drop(columns="study").to_csv(given.table, float_format="%.6g")
    return int(not all(demands.values()))


if __name__ == "__main__":
    sys.exit(main())
