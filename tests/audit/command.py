"""Solve random cells at the default settings, and hold each against independent references.

A run goes on from its records in results/audit/, unless the solver has changed. See docs/audit.md.
"""

import argparse
import logging
import os
from pathlib import Path

import yaml
from audit import calculix, elements, summary
from audit.calculix import on_calculix
from audit.cells import drawn
from audit.elements import on_elements
from audit.records import FOLDER, Records, source_digest
from audit.references import audited
from audit.sample import chosen
from audit.steadiness import generic, generic_environment, nudged
from audit.table import table, write_csv

SECOND_CHANCE = 10
"""A cell that runs out of time before it has a resistance and a reference gets so many times as long."""


def _numbers(text):
    return [int(number) for number in text.split(",")]


def _options():
    parser = argparse.ArgumentParser(prog="make audit ARGS=", description=__doc__)
    add = parser.add_argument
    add("--seed", type=int, default=1)
    add("--cells", type=int, default=1000)
    add("--calculix", type=int, default=40, metavar="N", help="how many of them to solve on CalculiX too")
    add("--elements", type=int, default=100, metavar="N", help="and how many with elements around")
    add("--nudged", type=int, default=0, metavar="N", help="how many of them to test for steadiness")
    add("--part", choices=["builtin", "calculix", "elements", "nudged", "generic"], help="solve this alone")
    add("--summary", action="store_true", help="solve nothing, and sum up what is recorded so far")
    add("--only", type=_numbers, metavar="N,N", help="show these cells and solve them, with any --part")
    add("--debug", action="store_true", help="with --only, log the solver's steps")
    add("--patience", type=float, default=1.0, help="a factor on the time limits")
    add("--digest", default=source_digest(), help="use the records of another state of the source")
    add("--cores", type=int, default=os.cpu_count())
    add("--table", type=Path, help="a CSV file with a line for each cell")
    return parser.parse_args()


def _show(given):
    """Nothing is recorded."""
    logging.basicConfig(format="%(name)s: %(message)s")
    logging.getLogger("shellcap").setLevel(logging.DEBUG if given.debug else logging.WARNING)
    others = {"calculix": [on_calculix], "elements": [on_elements], "nudged": [nudged]}
    tasks = [audited, *others.get(given.part, [])]
    for number in given.only:
        study = drawn(given.seed, number)
        print(yaml.safe_dump(study.keys, sort_keys=False, default_flow_style=None, width=110))
        for name, text in study.files.items():
            print(f"# {name}\n{text}")
        parts = [{number: {"number": number} | task(given.seed, number, given.patience)} for task in tasks]
        cell = table(*parts).loc[number]
        print(
            summary.described(number, cell), f"\n      in {cell['seconds'] + cell['other_seconds']:.1f} s\n"
        )


def _solve(given, records):
    def complete(task, numbers, environment=()):
        records.complete(audited, numbers, given.cores, given.patience)
        records.complete(task, numbers, given.cores, given.patience, environment)

    repeated = range(min(given.nudged, given.cells))
    if given.part in (None, "builtin"):
        complete(audited, range(given.cells))
        unsettled = summary.unsettled(table(records.rows(audited)))
        records.complete(audited, unsettled, given.cores, SECOND_CHANCE * given.patience)
    if given.part in (None, "nudged"):
        complete(nudged, repeated)
    if given.part in (None, "generic"):
        complete(generic, repeated, generic_environment(FOLDER))
    if given.part in (None, "calculix"):
        complete(on_calculix, chosen(given.seed, given.cells, given.calculix, calculix.forecast))
    if given.part in (None, "elements"):
        complete(on_elements, chosen(given.seed, given.cells, given.elements, elements.forecast))


def main():
    given = _options()
    if given.only:
        return _show(given)
    records = Records(given.seed, given.digest)
    if not given.summary:
        _solve(given, records)
    rows = {number: row for number, row in records.rows(audited).items() if number < given.cells}
    if not rows:
        return f"{records.folder} holds no cells"
    cells = table(rows, *map(records.rows, (on_calculix, on_elements, nudged, generic)))
    if given.table:
        write_csv(cells, given.table)
    passed = summary.passes(cells, given.seed)
    done = f"{len(cells)} of {given.cells} cells, with {cells['tried.calculix'].sum()} on CalculiX"
    done += f" and {cells['tried.elements'].sum()} on elements around"
    print(f"\n{'Passed' if passed else 'FAILED'} on {done}. The records are in {records.folder}.")
    return 0 if passed else 1
