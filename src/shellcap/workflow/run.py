"""One run of a study: the cells that are left to solve, packed into jobs."""

import json
import math
import uuid
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from shellcap.solving.campaign import Campaign
from shellcap.store.atomic import write_text, writing
from shellcap.store.locks import locked
from shellcap.store.outcome import OUTDATED_ADVICE, has_narrow_search, is_solved
from shellcap.store.overrides import Override, write_override
from shellcap.store.record import cell_folder
from shellcap.study.cell import Cell
from shellcap.words import core_time, counted
from shellcap.workflow.batches import MOST_JOBS, SHORTEST_JOB, SHORTEST_QUEUED_JOB, Batch, pack
from shellcap.workflow.changes import Changes
from shellcap.workflow.leftovers import discard, mark_as_local, sweep
from shellcap.workflow.manifest import MANIFEST, Manifest
from shellcap.workflow.orders import ORDER, Order, Task, order_file, result_stamp, task_for, write_inputs
from shellcap.workflow.progress import telling_names
from shellcap.workflow.selection import outdated_requests

ADAPTIVE_CELLS = 20
"""About how many cells an adaptive curve takes."""
USUAL_TRIALS, SIDE_BY_SIDE = 20, 4
"""About how many trials a search takes, and how many of them it asks for at once."""


class Run:
    """Plans a run without touching the disk.

    `again` holds new overrides, and limits the run to them. `outdated` adds the outdated cells to a run.
    `only` limits it to some cells that need no unsolved one, and then it follows no search.
    """

    def __init__(
        self,
        campaign: Campaign,
        cores: int,
        *,
        queued: bool = False,
        again: dict[str, Override] | None = None,
        outdated: bool = False,
        only: Sequence[str] = (),
    ) -> None:
        self.campaign, self._again = campaign, outdated_requests(campaign) if outdated else again or {}
        self._queued = queued
        campaign.request(self._again)
        self.folder = campaign.folder / ".runs" / uuid.uuid4().hex[:12]
        wanted = campaign.cells.values() if again is None else self._affected(again)
        self.cells: list[Cell] = []
        self.outdated = 0
        """How many results it leaves although they are outdated."""
        self._sort([campaign.cells[name] for name in only] or wanted)
        self._stamps = {cell.id: result_stamp(cell_folder(campaign.folder, cell.id)) for cell in self.cells}
        self.costs = {cell.id: campaign.cost(cell) for cell in self.cells}
        searches = [] if only else campaign.searches
        self.searches = [search for search in searches if self.costs.keys() & search.cells.keys()]
        """Those that may ask for more cells."""
        self.batches = (
            self._curve_batches() if campaign.curves else pack(self.cells, self.costs, cores, queued=queued)
        )
        self.batches += self._seekers(cores) if self.searches and not campaign.curves else []
        self._changes = None if again is None else Changes(campaign, self.cells)
        study = campaign.study
        self.manifest = Manifest(
            str(study.document.path.absolute()),
            study.document.text,
            study.settings.solver,
            [self._job(batch) for batch in self.batches],
        )

    def check_solvers(self) -> None:
        """Raise `SolverError` if a solver that has work to do is missing. Only jobs load the built-in one."""
        names = {cell.solver for cell in self.cells} | {search.solver for search in self.searches}
        for name in names - {"builtin"}:
            self.campaign.solver(name).check()

    def forecast(self) -> str:
        """The number of cells, and the time and disk space that they will take."""
        total = Counter(cell.problem.analysis for cell in self.campaign.cells.values())
        left = Counter(cell.problem.analysis for cell in self.cells)
        lines = [
            f"  {analysis:<6}{counted(count, 'cell') + ' ' * (count == 1):>15}{left[analysis]:>9,} to solve"
            for analysis, count in total.items()
        ]
        seconds = sum(job["seconds"] * job["threads"] for job in self.manifest.jobs)
        disk = sum(cost.disk_mb for cost in self.costs.values())
        curves = counted(len(self.campaign.unsettled), "adaptive curve will", "adaptive curves will each")
        adaptive = f"  {curves} grow to about {ADAPTIVE_CELLS} cells"
        unsettled = sum(not search.settled for search in self.searches)
        searches = counted(unsettled, "search will", "searches will each")
        outdated = f"  {counted(self.outdated, 'result is', 'results are')} outdated: {OUTDATED_ADVICE}"
        return "\n".join(
            [
                f"{self.campaign.study.settings.name}: {counted(total.total(), 'cell')}, "
                f"{left.total():,} to solve in {counted(len(self.batches), 'job')}",
                *lines,
                *[adaptive] * bool(self.campaign.unsettled),
                *[f"  {searches} add about {USUAL_TRIALS} trials for a load case"] * bool(unsettled),
                *[outdated] * bool(self.outdated),
                f"Estimated: {core_time(seconds)} and {math.ceil(disk):,} MB of disk",
            ]
        )

    def last_words(self, summary: str) -> str:
        """The study's summary, or after a rerun what has changed."""
        return self._changes.text(summary) if self._changes else summary

    @contextmanager
    def started(self) -> Iterator[None]:
        """Tidy up after dead runs, and write the overrides and the jobs' orders. The orders go at the end."""
        study_folder = self.campaign.folder
        with ExitStack() as running:
            with locked(study_folder):
                sweep(study_folder, self.folder.parent)
                running.callback(discard, study_folder, self.folder)
                running.enter_context(locked(self.folder))
                if not self._queued:
                    mark_as_local(self.folder)
                for cell, override in self._again.items():
                    write_override(study_folder, cell, override)
            names = telling_names(self.campaign.plan) if self.batches else ()
            for number, batch in enumerate(self.batches):
                with writing(path := order_file(self.folder, number)):
                    path.write_bytes(ORDER.dump_json(self._order(batch, names)))
            write_inputs(self.folder, self.campaign.study.files)
            write_text(self.folder / MANIFEST, json.dumps(vars(self.manifest)))
            yield

    def _curve_batches(self) -> list[Batch]:
        """A job for each adaptive curve that has work to do. Its later cells are placed in the job itself."""
        batches = []
        for number, curve in enumerate(self.campaign.curves):
            wanted = (each.id for cell in curve.cells.values() for each in self.campaign.wanted_for(cell))
            if names := tuple(name for name in dict.fromkeys(wanted) if name in self.costs):
                cost = max((self.costs[name] for name in names), key=lambda cost: cost.seconds)
                seconds = cost.seconds * max(ADAPTIVE_CELLS - len(curve.cells), len(names), 4)
                solver = self.campaign.study.settings.solver
                batches.append(Batch(solver, names, (), 2 * seconds, 2 * cost.memory_mb, (number,)))
        return batches

    def _seekers(self, cores: int) -> list[Batch]:
        """Jobs that replay the searches once the other jobs are done, and claim cells through their locks."""
        costs = [
            self.campaign.cost(replace(search.typical, solver=search.solver)) for search in self.searches
        ]
        left = [
            1 if search.settled else max(USUAL_TRIALS - len(search.trials), SIDE_BY_SIDE)
            for search in self.searches
        ]
        seconds = sum(count * cost.seconds for count, cost in zip(left, costs, strict=True))
        worthwhile = math.ceil(seconds / (SHORTEST_QUEUED_JOB if self._queued else SHORTEST_JOB))
        count = min(cores, SIDE_BY_SIDE * len(self.searches), worthwhile, MOST_JOBS)
        solver, memory = self.campaign.study.settings.solver, 2 * max(cost.memory_mb for cost in costs)
        after = tuple(range(len(self.batches)))
        return [
            Batch(solver, (), after, 2 * seconds / count, memory, seeker=number) for number in range(count)
        ]

    def _affected(self, names: Collection[str]) -> list[Cell]:
        """Some cells, those that depend on them, and those that they need."""
        cells = self.campaign.cells
        needed = {cells[name].needs for name in names}
        return [
            cell for cell in cells.values() if cell.id in names or cell.needs in names or cell.id in needed
        ]

    def _sort(self, cells: Iterable[Cell]) -> None:
        """Tell the cells to solve from those that are kept although they are outdated."""
        outdated: set[str | None] = set()
        for cell in (cell for cell in cells if not self.campaign.search_for(cell)):
            record = self.campaign.record(cell)
            if record is None or not is_solved(cell, record):
                self.cells.append(cell)
            elif record.origin != cell.origin or has_narrow_search(record) or cell.needs in outdated:
                outdated.add(cell.id)
        self.outdated = len(outdated)

    def _job(self, batch: Batch) -> dict[str, object]:
        installation = self.campaign.installation(batch.solver)
        resources = {
            "threads": installation.cpus,
            "tokens": self.campaign.solver(batch.solver).licence_tokens,
        }
        return {"after": batch.after, "seconds": batch.seconds, "memory_mb": batch.memory_mb} | resources

    def _task(self, cell: Cell) -> Task:
        task = task_for(self.campaign, cell, self._stamps.get(cell.id, 0))
        twin = self.campaign.elastic_twin(cell)
        return replace(task, twin=self._task(twin)) if twin else task

    def _order(self, batch: Batch, names: tuple[str, ...]) -> Order:
        campaign = self.campaign
        cells = [campaign.cells[name] for name in batch.cells]
        own = [cell for cell in cells if cell.solver == batch.solver]
        analyses = {cell.problem.analysis for cell in own}
        return Order(
            tuple(map(self._task, own)),
            campaign.installation(batch.solver),
            {analysis: campaign.plan.fingerprint(batch.solver, analysis) for analysis in analyses},
            {cell.needs: campaign.cells[cell.needs].revision for cell in cells if cell.needs},
            batch.curves,
            names,
            batch.seeker,
        )
