"""A line for each cell that finishes, over a bar with the time left and what the long cells are doing."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

from rich.console import RenderableType
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.text import Text

from shellcap.workflow.progress import COMPILED, COMPILING, RUNNING, Finished, Pace, Watcher
from shellcap.workflow.run import Run

COMPILING_NOTICE = "Compiling the solver, which takes about half a minute. Later runs do not need to."
REMINDER = 8.0
"""The seconds after which the long cells are listed again, where nothing can be redrawn."""
MOST_LISTED = 16


def long_cells(news: Sequence[Finished]) -> list[str]:
    """The lines of those that have run longest."""
    lines = [line for cell, line in news if cell == RUNNING]
    more = len(lines) - MOST_LISTED
    return lines[:MOST_LISTED] + [f"and {more} more"] * (more > 0)


class Reminder:
    """Says what the long cells are doing: at once, and then again every few seconds."""

    def __init__(self, say: Callable[[str], None], clock: Callable[[], float] = time.monotonic) -> None:
        self._say, self._clock, self._due = say, clock, clock()

    def __call__(self, news: Sequence[Finished]) -> None:
        """Take what one look has found."""
        if (lines := long_cells(news)) and self._clock() >= self._due:
            self._due = self._clock() + REMINDER
            self._say("\n".join(f"    {line}" for line in lines))


class _Bar(Progress):
    """A bar with some lines under it."""

    under: Sequence[str] = ()

    def get_renderables(self) -> Iterable[RenderableType]:
        yield from super().get_renderables()
        yield from (Text(line, style="dim") for line in self.under)


@contextmanager
def shown(run: Run, workers: int) -> Iterator[Watcher]:
    """Show a run's progress. Where there is no terminal to draw a bar in, each line has the time left."""
    costs = {cell: cost.seconds for cell, cost in run.costs.items()}
    at_once = max(min(workers, len(run.batches)), 1)
    pace = Pace(costs, sum(batch.seconds for batch in run.batches), at_once)
    total, done = None if run.campaign.unsettled or run.searches else len(run.cells), 0
    columns = (BarColumn(), TextColumn("{task.description}"), TimeElapsedColumn())
    # It is redrawn at each look and not by a thread, which would keep a small run from forking its worker.
    with _Bar(*columns, transient=True, auto_refresh=False) as bar:
        task = bar.add_task("", total=1.0)
        remind = Reminder(lambda lines: bar.console.out(lines, highlight=False))

        def left() -> str:
            return f"about {timedelta(seconds=round(pace.seconds_left))} left"

        def watch(finished: Sequence[Finished]) -> None:
            nonlocal done
            for cell, line in finished:
                if cell == COMPILING:
                    pace.pause()
                    bar.console.out(COMPILING_NOTICE, highlight=False)
                elif cell == COMPILED:
                    pace.resume()
                elif cell != RUNNING:
                    done += 1
                    pace.finish(cell)
                    ending = "" if bar.console.is_terminal or done == total else f"; {left()}"
                    bar.console.out(f"[{done}/{total or '?'}] {line}{ending}", highlight=False)
            if bar.console.is_interactive:
                bar.under = long_cells(finished)
            else:
                remind(finished)
            words = f"{done}/{total or '?'} cells, {left()}, after"
            bar.update(task, completed=pace.fraction, description=words, refresh=True)

        yield watch
