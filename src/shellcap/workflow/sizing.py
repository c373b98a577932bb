"""Size a study: check the designs that the search asks for, and end with a run of the one that it chooses."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

import pandas as pd

from shellcap.design.designs import Designs, Values
from shellcap.design.screening import screened
from shellcap.design.sizing import IMPOSSIBLE, Checked, LightestSearch
from shellcap.design.verdict import Finding, Verdict, verdict_of
from shellcap.errors import InputError, ShellcapError
from shellcap.report.sizing import Sizing, design_line, mass_words, proof_words
from shellcap.solving.campaign import Campaign
from shellcap.store.flat import write_csv
from shellcap.store.outcome import Outcome, Status
from shellcap.study.cell import Cell
from shellcap.study.document import key_name
from shellcap.study.study import Study
from shellcap.systems.table_columns import column_of
from shellcap.workflow.launch import launch, side_by_side
from shellcap.workflow.profiles import Profile
from shellcap.workflow.progress import Watcher
from shellcap.workflow.run import Run

TABLE = "sizing.csv"
_COLUMNS = ("mass", "verdict", "utilisation", "cell", "reason")


class Sizer:
    """Solves the cells of each design in the study's own folder, where any run finds them again.

    Args:
        study: One with a design check.
        lists: The values to choose from, by parameter.
        cores: How many cells to solve at once. None stands for all cores.
        say: Takes a line for each design that is checked.
        watch: Takes the cells as they finish.
    """

    def __init__(
        self,
        study: Study,
        lists: Mapping[str, Iterable[float] | float],
        cores: int | None = None,
        say: Callable[[str], None] = lambda line: None,
        watch: Watcher = lambda finished: None,
    ) -> None:
        self._designs, self._say, self._watch = Designs(study, lists), say, watch
        self._profile = Profile.named(None)
        self._cores = self._profile.workers(cores)
        self._attempted: set[str] = set()
        self._refusals: list[InputError] = []
        self._last_failure: Cell | None = None
        self.summary = ""
        """That of the chosen design's run."""

    def size(self, exhaustive: int) -> Sizing:
        """Find the design, and write its results and the table of all that were checked."""
        designs, folder = self._designs, self._designs.study.folder
        as_written = designs.mass_as_written()
        search = LightestSearch(designs.lists, designs.mass, self._check, designs.remedy, exhaustive)
        best = search.find()
        if len(self._refusals) == len(search.checked):
            raise self._refusals[0]
        limit = designs.mass(best) if best else math.inf
        lighter = [
            c.verdict for values, c in search.checked.items() if not best or designs.mass(values) < limit
        ]
        whole = search.exhaustive or len(search.checked) == search.count
        proof = proof_words(lighter, len(search.checked), search.count, found=bool(best), exhaustive=whole)
        proved, table = whole and Finding.OPEN not in lighter, self._table(search.checked)
        folder.mkdir(parents=True, exist_ok=True)
        write_csv(folder / TABLE, table)
        if not best:
            return Sizing(None, None, None, None, as_written, proved, proof, None, table)
        comment = f"Sized by shellcap. The mass is {mass_words(limit, as_written)}.\n# {proof}"
        utilisation = self._run(designs.study_at(best, comment))
        saved, page = as_written - limit, folder / "report.html"
        return Sizing(self._named(best), utilisation, limit, saved, as_written, proved, proof, page, table)

    def _named(self, values: Values) -> dict[str, float]:
        return dict(zip(self._designs.names, values, strict=True))

    def _check(self, values: Values) -> Checked:
        try:
            checked = self._judged(self._designs.at(values).study)
        except InputError as error:
            self._refusals.append(error)
            possible = math.isfinite(self._designs.mass(values))  # Then it is only beyond what can be solved.
            checked = Checked(str(Finding.OPEN) if possible else IMPOSSIBLE, reason=str(error))
        self._say(design_line(self._named(values), self._designs.mass(values), checked))
        return checked

    def _judged(self, study: Study) -> Checked:
        for key, cause in study.unusual():  # It bars a pass, whatever the cells would give.
            return Checked(
                str(Finding.OPEN), reason=f"a unit or a sign is in doubt at {key_name(key)}: {cause}"
            )
        campaign, verdicts = Campaign(study, grow=False), []
        for search in campaign.checks:
            verdicts.append(screened(search, partial(self._settle, campaign), self._last_failure))
            if verdicts[-1].finding is Finding.FAILS:
                break
        checked = _checked(verdicts)
        if checked.verdict == Finding.FAILS and checked.weakest:
            self._last_failure = checked.weakest.outcome.cell
        return checked

    def _settle(self, campaign: Campaign, wanted: Sequence[Cell]) -> Outcome:
        """As in a run, a cell that has failed before is tried once more."""

        def is_due(cell: Cell) -> bool:
            unsolved = campaign.outcome(cell).status in (Status.PENDING, Status.FAILED)
            return unsolved and cell.id not in self._attempted

        if is_due(wanted[0]):
            cells = list(filter(is_due, wanted))[: self._cores]
            self._attempted |= {cell.id for cell in cells}
            side_by_side(Run(campaign, self._cores, only=[cell.id for cell in cells]), self._watch)
        if (outcome := campaign.standing(wanted[0])).status is Status.PENDING:
            raise ShellcapError(f"{outcome.cell.id} was left to a later rerun; size again once that is over")
        return outcome

    def _run(self, study: Study) -> float | None:
        """Do what `shellcap run` does, and return the utilisation of the verdicts that it has written."""
        run = Run(Campaign(study), self._cores)
        run.check_solvers()
        self.summary = launch(run, self._cores, self._profile, (), self._watch).summary
        campaign = run.campaign.afresh()
        outcomes = campaign.outcomes()
        if not (checked := _checked([verdict_of(search, outcomes) for search in campaign.checks])).passes:
            raise ShellcapError(
                "the chosen design no longer passes, since a cell was solved again; size again"
            )
        return checked.utilisation

    def _table(self, checked: Mapping[Values, Checked]) -> pd.DataFrame:
        names = [f"grid_{name}" if name in _COLUMNS else column_of(name) for name in self._designs.names]
        rows = []
        for values, each in checked.items():
            mass, cell = self._designs.mass(values), each.weakest.outcome.cell.id if each.weakest else ""
            known = (mass if math.isfinite(mass) else None, each.verdict, each.utilisation, cell, each.reason)
            rows.append((*values, *known))
        return pd.DataFrame(rows, columns=[*names, *_COLUMNS])


def _checked(verdicts: Sequence[Verdict]) -> Checked:
    """A design passes only if all its verdicts do, as for several quality classes."""
    order = [Finding.PASSES, Finding.OPEN, Finding.FAILS]
    worst = max(verdicts, key=lambda verdict: (order.index(verdict.finding), _utilisation(verdict) or 0.0))
    if worst.finding is Finding.OPEN:
        reason = "; ".join(f"{doubt.reason}: {doubt.next_step}" for doubt in worst.doubts[:1])
        return Checked(str(worst.finding), None, reason, worst.governing)
    assert worst.governing is not None
    return Checked(str(worst.finding), _utilisation(worst), _criterion(worst), worst.governing)


def _criterion(verdict: Verdict) -> str:
    assert verdict.governing is not None
    case = verdict.governing.outcome.cell.parameters.get("load_case")
    return verdict.governing.criterion + f", under {case}" * bool(case)


def _utilisation(verdict: Verdict) -> float | None:
    """By the lowest result so far. There is none if the held loads alone are too much."""
    check, lowest = verdict.search.check, verdict.governing.value if verdict.governing else None
    return verdict.design_load * check.gamma_M1 / (check.k * lowest) if lowest else None
