"""Openings, stringers and local supports: the built-in elements against CalculiX's bricks."""

import math
from dataclasses import replace

from solvers.featured import FEATURED
from validation.reference import ROOT, Dispute, Origin, Reference, study_in

DENTED = {"grid": {"delta_over_t": 0.5}, "imperfection": {"form": "eigenmode", "signs": 1}}
MILD = {"material": {"E": 2e5, "fy": 250}}
COARSE_BRICKS = Dispute("the default bricks are too strong; on finer ones it is 2.6%", (-0.035, -0.03))


def highest(cell, results):
    """CalculiX raises the load of a silo, so its path ends on a plastic plateau without a criterion."""
    return cell.resistance if cell.status == "done" else cell.peak


def on_both(name, study, analysis, source):
    study = study | {"analyses": [analysis]}
    return Reference(f"{name} {analysis}", study, "load factor", math.nan, 0.03, Origin.CALCULIX, source)


def example(name, analysis):
    study = study_in(f"config/{name}.yaml")
    if "strakes" in study:
        study["strakes"] = str(ROOT / "config" / study["strakes"])
    found = on_both(name, study, analysis, f"config/{name}.yaml")
    if (name, analysis) == ("door", "GMNIA"):
        return replace(found, dispute=COARSE_BRICKS)
    return replace(found, read=highest) if name == "silo-on-columns" else found


def small(name, analysis, **keys):
    return on_both(f"small shell, {name}:", FEATURED[name] | keys, analysis, "tests/solvers/featured.py")


LOCAL_FEATURES = [
    *(example(name, each) for name in ("door", "stringers", "silo-on-columns") for each in ("LBA", "GMNIA")),
    *(small(name, "LBA") for name in FEATURED),
    small("framed door", "GNIA", **DENTED),
    small("flat stringers", "MNA", **MILD),
]
