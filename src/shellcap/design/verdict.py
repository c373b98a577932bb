"""The verdict of the GMNIA check, as in Sadowski and Seidel (2023), Eqs 1 and 2 and section 10."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum

from shellcap.design.doubt import Doubt
from shellcap.design.plausibility import comparisons
from shellcap.design.relevance import lacks, narrowings
from shellcap.design.search import DesignSearch
from shellcap.design.trials import Trial
from shellcap.model.analysis import Analysis
from shellcap.rules.coverage import not_covered
from shellcap.solvers.response import MOST_ERROR, Cause
from shellcap.store.outcome import OUTDATED_ADVICE, Outcome, Status
from shellcap.study.document import key_name
from shellcap.systems.system import Parameters
from shellcap.words import counted

MOST_RESERVE = 100.0
"""R_GMNIA over the design load.

Loads that are a thousand times too small leave more, and no real design does.
"""
_DESIGN_LOAD = ("design_check", "design_load")


class Finding(StrEnum):
    """What a check concludes."""

    PASSES = "passes"
    FAILS = "fails"
    OPEN = "no verdict"


@dataclass(frozen=True)
class Verdict:
    """The check of one structure at one tolerance. With any doubt it has no resistances."""

    search: DesignSearch
    finding: Finding
    characteristic: float | None
    design: float | None
    doubts: tuple[Doubt, ...]
    notes: tuple[str, ...]

    @property
    def parameters(self) -> Parameters:
        """What tells it from the others of its study."""
        return self.search.parameters

    @property
    def governing(self) -> Trial | None:
        """The trial with the lowest resistance."""
        return self.search.governing

    @property
    def design_load(self) -> float:
        """In the unit of a resistance."""
        return self.search.check.design_load or 1.0


def verdict_of(search: DesignSearch, outcomes: Mapping[str, Outcome]) -> Verdict:
    """Judge a search as far as it has grown. `outcomes` hold every cell of the study."""
    check, lowest = search.check, search.governing.value if search.governing else None
    remarks: list[str | Doubt] = [*_about_the_input(search, lowest), *_about_the_results(search, outcomes)]
    if search.settled and lowest != 0:
        remarks += lacks(search)
    if lowest and not any(isinstance(remark, Doubt) for remark in remarks):
        remarks += comparisons(search, lowest)
    doubts = tuple(dict.fromkeys(remark for remark in remarks if isinstance(remark, Doubt)))
    notes = (*_notes(search, outcomes), *(remark for remark in remarks if isinstance(remark, str)))
    if lowest is not None and check.k * lowest / check.gamma_M1 < (check.design_load or 1.0):
        finding = Finding.FAILS
    else:
        finding = Finding.OPEN if doubts or lowest is None else Finding.PASSES
    # With a doubt left, the lowest result so far is no resistance: the true one may be lower still.
    if doubts or lowest is None:
        return Verdict(search, finding, None, None, doubts, notes)
    return Verdict(search, finding, check.k * lowest, check.k * lowest / check.gamma_M1, doubts, notes)


def _about_the_input(search: DesignSearch, lowest: float | None) -> Iterator[Doubt]:
    study = search.plan.study
    unusual = dict(study.unusual([point.geometry for point in search.structures]))
    if search.settled and lowest and (reserve := lowest / (search.check.design_load or 1.0)) > MOST_RESERVE:
        cause = f"the shell carries {reserve:,.0f} times its design load, so the loads may be in other units"
        if not (unusual or key_name(_DESIGN_LOAD) in search.check.confirmed):
            unusual[_DESIGN_LOAD] = cause
    for key, cause in unusual.items():
        place = study.document.place(key).replace(str(study.document.path), study.document.path.name)
        step = f"correct it, or if it is meant, add `{key_name(key)}` to `design_check.confirmed`"
        yield Doubt(f"a unit or a sign is in doubt at {place}: {cause}", step)


def _about_the_results(search: DesignSearch, outcomes: Mapping[str, Outcome]) -> Iterator[Doubt]:
    if not search.settled:
        left = sum(outcomes[name].status is Status.PENDING for name in search.cells)
        yield Doubt(
            f"the search is not over: {counted(left, 'analysis is', 'analyses are')} not yet solved",
            "run the study",
        )
    if search.governing and search.governing.value == 0 and search.governing.sure:
        return  # Nothing can be lower.
    needed = [*search.sources, *(o for (kind, _), o in search.references.items() if kind is not Analysis.MNA)]
    if failed := [outcome for outcome in needed if outcome.status is Status.FAILED]:
        reason = (
            f"{failed[0].cell.id}, from which it chooses imperfections, has "
            f"failed: {failed[0].resistance.note}"
        )
        yield Doubt(reason, "mend the cause, and run the study again")
    unsure = [trial.outcome for trial in search.in_doubt.values()]
    if lacking := [outcome for outcome in unsure if outcome.resistance.value is None]:
        first = lacking[0]
        count = counted(len(lacking), "analysis has", "analyses have")
        reason = f"{count} no resistance and may govern, such as {first.cell.id}: {first.resistance.note}"
        yield Doubt(reason, f"try `shellcap rerun STUDY {first.cell.id} --step-scale 0.3`")
    if doubtful := [outcome for outcome in unsure if outcome.resistance.value is not None]:
        first = doubtful[0]
        step = f"try `shellcap rerun STUDY {first.cell.id} --elements-per-half-wave 2`"
        if first.response and any(doubt.cause is Cause.TIPPING for doubt in first.response.doubts):
            step = "stiffen the shaft or the foundation, or check their sway with the liquid's weight as `V`"
        reason = f"{len(doubtful)} of its results may be too high, such as {first.cell.id}: {first.doubt}"
        yield Doubt(reason, "solve them again with `shellcap run --outdated`" if first.outdated else step)


def _of_local_features(search: DesignSearch) -> Iterator[str]:
    if not (cause := not_covered(search.model(search.structures[0]))):
        return
    yield f"no hand rule applies: {cause}"
    trial = search.governing
    if (
        trial
        and trial.value
        and (rise := (trial.outcome.resistance.peak or 0.0) / trial.value) > 1 + MOST_ERROR
    ):
        yield (
            f"the {trial.criterion.replace('_', ' ')} decides. The computed load rises on to {rise:.2f} "
            "times that, which is not counted"
        )
    if search.screened:
        yield (
            f"{counted(len(search.screened), 'GMNIA')} of the plain wall, without the local features, chose "
            "which of its modes to try on the real shell. None of them counts as a resistance"
        )


def _notes(search: DesignSearch, outcomes: Mapping[str, Outcome]) -> Iterator[str]:
    if narrowed := list(narrowings(search)):
        yield (
            f"the study narrows the search to {', and to '.join(narrowed)}. Another imperfection may be worse"
        )
    if search.left_out:
        heights = ", ".join(
            f"{low:g} to {high:g}" for low, high in sorted(region.heights for region in search.left_out)
        )
        yield (
            f"the parts at z = {heights} are less utilised than those that were "
            "tried, and got no mode of their own"
        )
    yield from _of_local_features(search)
    if outdated := sum(outcomes[name].outdated for name in search.trials):
        yield f"{outdated} of its results are outdated: {OUTDATED_ADVICE}"
    if len(search.cases) > len(search.structures):
        yield (
            "the constant loads were tried as given and times gamma_M1 / k = "
            f"{search.check.gamma_M1 / search.check.k:.4g}, "
            "so that they have the margin of the others. R_d and the utilisation concern those others"
        )
    if search.check.confirmed:
        yield (
            "the author confirms the unusual values of "
            f"{', '.join(f'`{key}`' for key in search.check.confirmed)}"
        )
