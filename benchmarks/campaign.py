"""Solve the campaign of Wang et al. (2020), and publish it in docs/campaign: make campaign

It is one ordinary run of `config/wang-2020.yaml`, so the same command resumes it. With ARGS=--publish nothing
is solved, and the rule and the figures are made again from the published tables.
"""

import argparse
import resource
from pathlib import Path

from campaign_page import publish

import shellcap

ROOT = Path(__file__).parents[1]
STUDY, PAGE = ROOT / "config" / "wang-2020.yaml", ROOT / "docs" / "campaign"
CELLS = ["cell", "analysis", "status", "criterion", "resistance", "discretisation_error", "doubtful"]
CELLS += ["r_over_t", "omega", "big_omega", "delta_over_t", "waves", "seconds", "curve", "slenderness"]


def solve() -> shellcap.Results:
    """Solve what is missing or outdated, and say what that has cost, even if it is interrupted."""
    try:
        return shellcap.run_study(STUDY, outdated=True)
    finally:
        own, jobs = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
        hours = (sum(own[:2]) + sum(jobs[:2])) / 3600
        print(f"{hours:.2f} core-hours, and {jobs.ru_maxrss / 1000:.0f} MB in the largest job")


def write_tables(results: shellcap.Results) -> None:
    """Keep the columns that a reader or a rule needs."""
    fits = results.fits[results.fits.analysis == "GMNIA"].drop(columns=["label", "notes"])
    points = results.curves.loc[results.curves.curve.isin(fits.curve), ["cell", "curve", "slenderness"]]
    cells = results.cells.merge(points.drop_duplicates("cell"), on="cell", how="left")[CELLS]
    tables = {"cells": cells.round({"seconds": 2, "discretisation_error": 5}), "fits": fits}
    for name, table in tables.items():
        table.to_csv(PAGE / f"{name}.csv", index=False, float_format="%.7g")


def main() -> None:
    """Solve, and then publish."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--publish", action="store_true", help="solve nothing")
    if not parser.parse_args().publish:
        write_tables(solve())
    publish(STUDY, PAGE)


if __name__ == "__main__":
    main()
