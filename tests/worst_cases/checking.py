"""One check against its grid, as a row that is kept on disk."""

import hashlib
import time
from pathlib import Path

from audit.records import Records, source_digest
from worst_cases.drawing import drawn, solved
from worst_cases.grid import grid_trials

import shellcap
from shellcap.design.verdict import verdict_of
from shellcap.model.analysis import Analysis
from shellcap.report.calculation import wording

FOLDER = Path("results/worst-cases")


def records_of(seed):
    """The rows of one seed, for this state of the solver, the search and the draw."""
    package, here = Path(shellcap.__file__).parent, Path(__file__).parent
    files = [path for name in ("design", "study") for path in sorted(package.glob(f"{name}/*.py"))]
    files += [here / f"{name}.py" for name in ("checking", "drawing", "grid")]
    digest = hashlib.sha256(source_digest().encode() + b"".join(path.read_bytes() for path in files))
    records = Records(seed, digest.hexdigest()[:8])
    records.folder = FOLDER / records.folder.name
    return records


def checks(seed, number, patience):
    """The row of one check. It has no limit of time, since a grid that is cut short shows nothing."""
    started, (kind, keys) = time.process_time(), drawn(seed, number)
    try:
        row = _held_against_the_grid(keys)
    except Exception as error:  # It counts against the run, and the other checks go on.
        row = {"verdict": "error", "doubts": repr(error)}
    return {"kind": kind, **row, "seconds": round(time.process_time() - started, 1), "study": keys}


def _held_against_the_grid(keys):
    started, campaign = time.process_time(), solved(keys)
    (search,) = campaign.checks
    verdict = verdict_of(search, campaign.outcomes())
    row = {
        "verdict": str(verdict.finding),
        "decided": verdict.design is not None,
        "doubts": "; ".join(doubt.reason for doubt in verdict.doubts),
        "GMNIAs": sum(cell.problem.analysis is Analysis.GMNIA for cell in campaign.plan.cells.values()),
        "search_seconds": round(time.process_time() - started, 1),
    }
    grid = {trial.outcome.cell.id: trial for trial in grid_trials(campaign)}
    resisting = [trial for trial in grid.values() if trial.value is not None]
    lowest = min(resisting, key=lambda trial: trial.value, default=None)
    row |= {"grid": len(grid), "grid_resisting": len(resisting)}
    for name, shape, trial in (("R_GMNIA", "shape", search.governing), ("R_grid", "grid_shape", lowest)):
        row |= {name: trial.value, shape: wording.imperfection(trial.outcome)} if trial else {}
    return row
