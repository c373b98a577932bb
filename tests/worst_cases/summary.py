"""What the rows of some checks come to."""

import pandas as pd

MOST_SHORTFALL = 0.03
"""How far under R_GMNIA the grid may find a resistance."""
LEAST_DECIDED, LEAST_GRID, MOST_MEDIAN = 0.95, 100, 30
"""The share of checks that must get a resistance, the trials of a grid, and the GMNIAs of a median search."""
_WORDS = ["kind", "verdict", "shape", "grid_shape", "doubts"]
_NUMBERS = ["R_GMNIA", "R_grid", "GMNIAs", "grid", "grid_resisting", "search_seconds", "seconds"]


def table(rows):
    """A line for each check. `shortfall` is the share by which the grid's lowest lies under R_GMNIA."""
    found = pd.DataFrame(rows).set_index("number").sort_index()
    found = found.reindex(columns=[*_WORDS, "decided", *_NUMBERS, "study"])
    found = found.astype(dict.fromkeys(_NUMBERS, float)).fillna({"grid": 0, "grid_resisting": 0})
    found[_WORDS] = found[_WORDS].astype(object).fillna("")
    found.insert(found.columns.get_loc("R_grid") + 1, "shortfall", 1 - found["R_grid"] / found["R_GMNIA"])
    return found.assign(decided=found["decided"].eq(True))


def lines(checks):
    """Each check, with what is needed to repeat one that was missed."""
    for row in checks.itertuples():
        yield (
            f"{row.Index:3} {row.kind:10}{row.verdict:11}R_GMNIA {row.R_GMNIA:<10.4g} of {row.GMNIAs:3.0f} "
            f"GMNIAs; {-row.shortfall:+6.1%} on a grid of {row.grid:3.0f}; {row.seconds:4.0f} s"
        )
        if row.doubts:
            yield f"      {row.doubts}"
        if row.shortfall > MOST_SHORTFALL:
            yield f"      The search has {row.shape}, and the grid {row.grid_shape}.\n      {row.study}"


def demands(checks):
    """Each figure in words, and whether it is good enough."""
    missed, decided = (checks["shortfall"] > MOST_SHORTFALL).sum(), checks["decided"].sum()
    median, least = checks["GMNIAs"].median(), checks["grid"].min()
    return {
        f"In {missed} of {len(checks)} the grid finds over {MOST_SHORTFALL:.0%} less, "
        f"and it finds {max(checks['shortfall'].max(), 0):.1%} less at most.": missed == 0,
        f"{decided} of {len(checks)} have a resistance.": decided >= LEAST_DECIDED * len(checks),
        f"The median search takes {median:g} GMNIAs, and the longest {checks['GMNIAs'].max():g}.": (
            median <= MOST_MEDIAN
        ),
        f"The least grid has {least:g} trials, and each has a resistance in "
        f"{checks['grid_resisting'].min():g} or more.": least >= LEAST_GRID,
    }


def cost(checks):
    """The processor time of all the checks, and the mean of each kind."""
    means = checks.groupby("kind", sort=False)["seconds"].mean()
    kinds = ", ".join(f"{kind} {seconds:.0f} s" for kind, seconds in means.items())
    return f"They took {checks['seconds'].sum() / 60:.1f} minutes of one core. On average: {kinds}."
