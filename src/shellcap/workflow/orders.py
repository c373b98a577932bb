"""The files through which one run tells its jobs what to do. They lie in `.runs/<token>/` and go with it."""

import json
from base64 import b64decode, b64encode
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from pydantic import TypeAdapter

from shellcap.solvers.job import Installation
from shellcap.store.atomic import write_text
from shellcap.store.record import RESULT
from shellcap.study.cell import Cell
from shellcap.workflow.manifest import Manifest

if TYPE_CHECKING:
    from shellcap.solving.campaign import Campaign


INPUTS = "inputs.json"


@dataclass(frozen=True)
class Task:
    """A cell, and the seconds after which it counts as hung."""

    cell: Cell
    time_limit: float
    stamp: int = 0
    """The `result_stamp` of the cell when the run was planned."""
    twin: "Task | None" = None
    """The elastic analysis whose response may serve the cell. It is settled first, by whichever job."""


@dataclass(frozen=True)
class Order:
    """The work of one job."""

    tasks: tuple[Task, ...]
    installation: Installation
    fingerprints: dict[str, str]
    """The templates' digests when the run was planned, by analysis."""
    needed_revisions: dict[str, str]
    curves: tuple[int, ...] = ()
    """The adaptive curves to follow until they are settled, once the tasks are done."""
    names: tuple[str, ...] = ()
    """The parameters by which progress lines name a cell."""
    seeker: int | None = None
    """If given, the job follows every search, and begins with the one of this number."""


def task_for(campaign: "Campaign", cell: Cell, stamp: int) -> Task:
    """The task of solving a cell."""
    return Task(cell, campaign.time_limit(cell), stamp)


def write_inputs(run: Path, files: Mapping[str, bytes]) -> None:
    """Keep the tables that a study names, as they were read."""
    write_text(run / INPUTS, json.dumps({name: b64encode(data).decode() for name, data in files.items()}))


def campaign_of_run(run: Path, *, grow: bool = True) -> "Campaign":
    """The study as it stood when a run began, whatever has become of its file and its tables."""
    from shellcap.solving.campaign import Campaign
    from shellcap.study.study import load_study

    manifest = Manifest.read(run)
    files = {name: b64decode(text) for name, text in json.loads((run / INPUTS).read_bytes()).items()}
    study = load_study(
        Path(manifest.study_path), solver=manifest.solver, text=manifest.study_text, files=files
    )
    return Campaign(study, run.absolute().parents[1], grow=grow)


ORDER = TypeAdapter(Order)


def order_file(run: Path, batch: int | str) -> Path:
    """Where a job finds its order."""
    return run / f"batch-{batch}.json"


def progress_file(run: Path, batch: int | str) -> Path:
    """Where a job notes each cell that it finishes."""
    return run / f"batch-{batch}.progress"


def running_file(run: Path, batch: int | str) -> Path:
    """Where a job notes what its present cell is doing."""
    return run / f"batch-{batch}.running"


def starts_file(run: Path, batch: int | str) -> Path:
    """Where a job notes each cell that it begins."""
    return run / f"batch-{batch}.started"


def result_stamp(folder: Path) -> int:
    """When a cell's result was written, in nanoseconds, or 0 if it has none."""
    try:
        return (folder / RESULT).stat().st_mtime_ns
    except OSError:
        return 0
