"""Solve a whole study in this process, and keep its records in memory."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from shellcap.design.trials import Search
from shellcap.errors import ShellcapError
from shellcap.model.eigenmodes import Imperfect
from shellcap.solvers.activity import activity_told
from shellcap.solving.adaptive import AdaptiveCurve
from shellcap.solving.attempts import solve_cell, unsolved, with_source
from shellcap.solving.campaign import Campaign
from shellcap.solving.reuse import reused
from shellcap.store.outcome import Outcome, Status
from shellcap.store.overrides import Override
from shellcap.store.record import Record, with_buckles
from shellcap.study.cell import Cell
from shellcap.study.grid import GridPoint
from shellcap.study.study import Study

_log = logging.getLogger("shellcap")


class InMemory(Campaign):
    """A campaign that neither reads nor writes the study's folder."""

    def __init__(self, study: Study) -> None:
        self._records: dict[str, Record] = {}
        super().__init__(study, grow=False)

    def record(self, cell: Cell) -> Record | None:
        """What has come of a cell, with its modes."""
        return self._records.get(cell.id)

    def _stored_ids(self) -> Callable[[Cell, GridPoint], str]:
        return lambda cell, point: cell.id

    def _stored_overrides(self) -> dict[str, Override]:
        return {}

    def solve(self) -> None:
        """Solve every cell, and follow each adaptive curve and each search until it is settled."""
        for cell in self.plan.cells.values():
            self.cost(cell)  # A study that its solver cannot take is refused before any work.
        for solver in {self.study.settings.solver, *(cell.solver for cell in self.plan.cells.values())}:
            self.solver(solver).check()
        for cell in list(self.plan.cells.values()):
            self.settle(cell)
        followed: list[AdaptiveCurve | Search] = [*self.curves, *self.checks]
        for growing in followed:
            while not growing.grow(self.outcome):
                for cell in list(growing.cells.values()):
                    self.settle(cell)

    def settle(self, cell: Cell) -> Outcome:
        """Solve one cell of the plan, or the trials behind it."""
        while (found := self.outcome(cell)).status is Status.PENDING:
            for each in self.wanted_for(cell):
                self._settle(each)
        return found

    def _settle(self, cell: Cell) -> Record:
        if cell.id not in self._records:
            record = self._from_twin(cell) or self._solved(cell)
            response = record.response and with_buckles(record.response)
            self._records[cell.id] = replace(record, response=response)
        return self._records[cell.id]

    def _from_twin(self, cell: Cell) -> Record | None:
        if not (twin := self.elastic_twin(cell)):
            return None
        record = self._settle(twin)
        return reused(
            cell,
            twin,
            record,
            lambda: record.response.modes if record.response else (),
            lambda: self._solved(cell),
        )

    def _solved(self, cell: Cell) -> Record:
        limit = self.time_limit(cell)
        try:
            with _scratch(cell) as folder, activity_told(partial(_log.info, "%s: %s", cell.id)):
                return solve_cell(cell, self.solver(cell.solver), folder, self._prepared(cell), limit)
        except ShellcapError as error:
            return unsolved(cell, error)

    def _prepared(self, cell: Cell) -> Imperfect:
        source = self._settle(self.plan.cells[cell.needs]).response if cell.needs else None
        return with_source(cell, source.modes if source else None)


@contextmanager
def _scratch(cell: Cell) -> Iterator[Path | None]:
    """A folder for a solver that is a program of its own."""
    if cell.solver == "builtin":
        yield None
    else:
        with TemporaryDirectory(prefix="shellcap-") as folder:
            yield Path(folder)
