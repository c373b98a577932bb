"""What an audit found, and whether that is good enough."""

import math

import pandas as pd
from audit.table import LABELS, REFERENCES, REPEATS, sure

TOO_HIGH, STEADY, ALIKE = 0.03, 0.005, 0.02
MOST_FLAGGED, MOST_WITHOUT, MOST_UNCHECKED = 0.01, 0.002, 0.01
"""As shares of all cells."""
LISTED = math.inf
"""The limit of a finding that is listed, and fails nothing."""


def _any(columns):
    return pd.concat(list(columns), axis=1).any(axis=1)


def _checked(cells):
    return _any(sure(cells, name) for name in REFERENCES)


def unsettled(cells):
    """The numbers of the cells that have no resistance, or have neither a flag nor a reference."""
    return cells.index[(cells["own.doubt"] == "") & ~(sure(cells, "own") & _checked(cells))].tolist()


def findings(cells):
    """By name, the cells of each finding and the most that are allowed."""
    own, count = sure(cells, "own"), len(cells)
    over = {name: cells[f"over.{name}"].where(own & sure(cells, name)) for name in REFERENCES}
    # A restatement is an input like any other, so it must not be too high either.
    lowest = pd.concat([cells[f"{n}.value"].where(sure(cells, n)) for n in ("own", *REFERENCES)], axis=1)
    restated = cells["restated.value"].where(sure(cells, "restated")) / lowest.min(axis=1) - 1
    high = _any([restated > TOO_HIGH, *(each > TOO_HIGH for each in over.values())])
    low = _any(over[name] < -TOO_HIGH for name in ("plain", "calculix"))
    missing = _any(cells[f"tried.{name}"] & ~sure(cells, name) for name in REFERENCES)
    unchecked = own & ~_checked(cells)
    unsteady = _any(
        cells[f"tried.{name}"] & ((cells[f"over.{name}"].abs() > STEADY) | (sure(cells, name) != own))
        for name in REPEATS
    )
    return {
        "more than 3% too high without a flag, as drawn or as restated": (high, 0),
        "flagged": (cells["own.doubt"] != "", MOST_FLAGGED * count),
        "without a resistance": (cells["own.value"].isna(), MOST_WITHOUT * count),
        "unflagged, and held against no reference": (unchecked, MOST_UNCHECKED * count),
        "moved by over 0.5%, or with another flag, when solved again": (unsteady, 0),
        "more than 3% under a plain solution or CalculiX": (low, LISTED),
        "over 2% from the elements around, either way": (over["elements"].abs() > ALIKE, 0),
        "with another reference that is missing or flagged": (own & missing & ~unchecked, LISTED),
        "between 1% and 3% from their restatement": ((over["restated"].abs() > 0.01) & ~high, LISTED),
    }


def described(number, cell):
    """A line for the cell, and one for each solution of it."""
    lines = [f"  {number}: {' '.join(cell[LABELS])}"]
    for name in ("own", *(name for name in (*REFERENCES, *REPEATS) if cell[f"tried.{name}"])):
        value, doubt = cell[f"{name}.value"], cell[f"{name}.doubt"]
        words = [cell[f"{name}.criterion"], cell[f"{name}.how"], doubt and f"FLAG: {doubt}"]
        if math.isnan(value):
            words.append(cell[f"{name}.note"])
        excess = cell[f"over.{name}"]
        excess = "" if name == "own" or math.isnan(excess) else f"{excess:+.1%}"
        lines.append(f"      {name:9}{value:<12.5g}{excess:>8}  {'; '.join(filter(None, words))}")
    return "\n".join(lines)


def _overview(cells):
    kinds = cells.groupby("kind")["seconds"].agg(cells="size", mean_seconds="mean", most_seconds="max")
    print(kinds.round(1).to_string(), end="\n\n")
    for name in (*REFERENCES, *REPEATS):
        over = cells[f"over.{name}"][sure(cells, "own") & sure(cells, name)]
        if tried := cells[f"tried.{name}"].sum():
            print(f"{name}: {len(over)} compared of {tried} tried, {over.min():+.2%} to {over.max():+.2%}")
    own, others = cells["seconds"].sum() / 60, cells["other_seconds"].sum() / 60
    print(f"{len(cells)} cells in {own:.1f} processor minutes, and {others:.1f} for the other parts")


def passes(cells, seed):
    """Print the findings, with every cell that counts against them."""
    _overview(cells)
    found = findings(cells)
    for name, (which, most) in found.items():
        print(f"\n{which.sum()} {name}" + (f" (at most {most:g})" if most < LISTED else ""))
        for number, cell in cells[which].iterrows():
            print(described(number, cell))
        if which.any():
            print(f'  make audit ARGS="--seed {seed} --only {",".join(map(str, cells.index[which]))}"')
    return all(which.sum() <= most for which, most in found.values())
