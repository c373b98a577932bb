"""How a job tells its run what a long cell is doing.

The job keeps a note of its present stage. The run reads the notes in a process of its own, so it goes on
showing them however long one stage takes.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from pathlib import Path

from shellcap.solvers.activity import activity_told
from shellcap.workflow.orders import running_file

LONG = 8.0
"""A cell is shown once it has run for so many seconds."""
LOOK = 1.0
"""The seconds between two readings of the notes. A cell notes no stage before it has run for as long."""


@contextmanager
def stages_noted(note: Path, cell: str, label: str) -> Iterator[None]:
    """Keep a note of the stage that a cell is at. No cell fails for want of one."""
    started = time.monotonic()

    def write(activity: str) -> None:
        with suppress(OSError):
            note.write_text(f"{cell} {label}{activity}\n", encoding="utf-8")

    def told(activity: str) -> None:
        if time.monotonic() - started > LOOK:
            write(f": {activity}")

    write("")
    try:
        with activity_told(told):
            yield
    finally:
        with suppress(OSError):
            note.unlink()


class RunningCells:
    """Reads the notes of a run's jobs. It times them itself, since a cluster's clocks may differ."""

    def __init__(self, run: Path, clock: Callable[[], float] = time.monotonic) -> None:
        self._run, self._clock, self._read = run, clock, -LOOK
        self._notes: dict[Path, tuple[str, str, float]] = {}
        """Each job's cell, its words, and when that cell was first seen."""

    def lines(self) -> list[str]:
        """One for each long cell, the longest first."""
        if (now := self._clock()) >= self._read + LOOK:
            self._read, notes = now, self._run.glob(running_file(self._run, "*").name)
            self._notes = {path: note for path in notes if (note := self._note(path, now))}
        return [
            f"running for {timedelta(seconds=int(now - since))}  {words}"
            for _, words, since in sorted(self._notes.values(), key=lambda note: note[2])
            if now - since >= LONG
        ]

    def _note(self, path: Path, now: float) -> tuple[str, str, float] | None:
        known = self._notes.get(path)
        try:
            text = path.read_text(encoding="utf-8", errors="replace")
        except OSError:
            return None
        if not text.endswith("\n"):
            return known  # It is being written.
        cell, _, words = text.rstrip().partition(" ")
        return cell, words, known[2] if known and known[0] == cell else now
