"""How the jobs tell a run of each cell that they finish, and how long the rest will take."""

import time
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from shellcap.store.outcome import Outcome, Status
from shellcap.study.cell import Cell
from shellcap.study.plan import Plan
from shellcap.workflow.orders import progress_file
from shellcap.workflow.running import RunningCells

COMPILING, COMPILED = "compiling", "compiled"
"""A job notes these in place of a cell's id, before and after it compiles the built-in solver."""
RUNNING = "running"
"""Stands in place of a cell's id at every look, for as long as a long cell runs."""


class Finished(NamedTuple):
    """A cell's id, and the line that says what came of it. Or `COMPILING`, `COMPILED` or `RUNNING`."""

    cell: str
    line: str


Watcher = Callable[[Sequence[Finished]], None]
OF_TRIALS = (
    "mode",
    "mode_name",
    "mode_loads",
    "local_features",
    "mode_kind",
    "sign",
    "weld_set",
    "amplitude_factor",
    "held_factor",
    "loads",
)
"""What tells apart the cells that a search has yet to ask for."""


def telling_names(plan: Plan) -> tuple[str, ...]:
    """The parameters that tell a study's cells apart; if none does, those of its one geometry."""
    geometries = {point.geometry for point in plan.points.values()}
    given = dict.fromkeys(name for geometry in geometries for name, _ in geometry.given_columns)
    derived = {name for geometry in geometries for name, _ in geometry.derived_columns} - given.keys()
    values = defaultdict(set)
    kinds = defaultdict(set)
    for cell in plan.cells.values():
        kinds[cell.problem.analysis].add(frozenset(pairs := cell.named_by))
        for name, value in pairs.items():
            values[name].add(value)
    # Such as `mode`, where some cells of an analysis have a weld instead.
    optional = {
        name for sets in kinds.values() for name in set().union(*sets) if any(name not in s for s in sets)
    }
    names = [name for name in values if (len(values[name]) > 1 or name in optional) and name not in derived]
    if plan.study.settings.design_check or "worst" in plan.study.settings.imperfection.modes:
        names += OF_TRIALS
    return tuple(dict.fromkeys([*names, plan.swept] if plan.study.adaptive else names or given))


def label(cell: Cell, names: Collection[str]) -> str:
    """A cell by its analysis and some parameters, in the words that `rerun` takes."""
    pairs = [
        f"{name}={value if isinstance(value, str) else format(value, '.6g')}"
        for name, value in cell.named_by.items()
        if name in names
    ]
    return " ".join([cell.problem.analysis, *pairs])


def found(outcome: Outcome, digits: int = 4) -> str:
    """A cell's resistance and criterion, or why it has none."""
    resistance = outcome.resistance
    if resistance.value is not None:
        mark = ", may be too high" if outcome.doubt else ""
        return f"{resistance.value:.{digits}g} ({resistance.criterion}{mark})"
    if outcome.status in (Status.DONE, Status.PENDING):
        return str(outcome.status)
    return f"{outcome.status}: {' '.join(resistance.note.split())}"


def progress_line(outcome: Outcome, names: Collection[str]) -> str:
    """A cell that went wrong is given with its id, which is the name of the folder that holds its logs."""
    seconds = outcome.record.seconds if outcome.record else 0.0
    where = "" if outcome.status is Status.DONE else f" [{outcome.cell.id}]"
    return f"{label(outcome.cell, names)}  {found(outcome)}{where}  {seconds:.1f} s"


class ProgressReader:
    """Reads the lines that a run's jobs append to their files."""

    def __init__(self, run: Path) -> None:
        self._run = run
        self._read: dict[Path, int] = defaultdict(int)
        self._seen: set[str] = set()
        self._running = RunningCells(run)

    def new(self) -> list[Finished]:
        """The cells that have finished since the last call, each once; and then the long ones that run."""
        finished = []
        for path in self._run.glob(progress_file(self._run, "*").name):
            if path.stat().st_size > self._read[path]:
                whole, end, _ = path.read_bytes()[self._read[path] :].rpartition(b"\n")
                self._read[path] += len(whole + end)
                for text in whole.decode(errors="replace").splitlines():
                    cell, _, line = text.partition(" ")
                    if cell not in self._seen:
                        self._seen.add(cell)
                        finished.append(Finished(cell, line))
        return finished + [Finished(RUNNING, line) for line in self._running.lines()]


class Pace:
    """The time left: the forecast at first, then the speed at which forecast work has been done.

    Args:
        costs: The forecast seconds of each planned cell. A cell that is placed later counts as their mean.
        total: The forecast seconds of the whole run.
        workers: How many jobs run at once.
        clock: The time in seconds.
    """

    def __init__(
        self,
        costs: Mapping[str, float],
        total: float,
        workers: int,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._costs, self._total, self._workers, self._clock = costs, total, workers, clock
        self._usual = sum(costs.values()) / max(len(costs), 1)
        self._started = self._latest = clock()
        self._done = 0.0
        self._paused: float | None = None

    def pause(self) -> None:
        """Leave the time from here out of the pace, until `resume` or the next finished cell."""
        self._paused = self._now()

    def resume(self) -> None:
        """Count the time again."""
        idle = self._clock() - self._now() if self._paused is not None else 0.0
        self._started, self._latest, self._paused = self._started + idle, self._latest + idle, None

    def _now(self) -> float:
        return self._clock() if self._paused is None else self._paused

    def finish(self, cell: str) -> None:
        """Count a cell's work as done."""
        self.resume()
        self._done += self._costs.get(cell, self._usual)
        self._latest = self._clock()

    @property
    def fraction(self) -> float:
        """How much of the work is done."""
        return min(self._done / self._total, 1.0) if self._total else 1.0

    @property
    def seconds_left(self) -> float:
        """It counts down between cells."""
        rate = (self._latest - self._started) / self._done if self._done else 1 / self._workers
        return max((self._total - self._done) * rate - (self._now() - self._latest), 0.0)
