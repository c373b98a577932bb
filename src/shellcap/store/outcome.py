"""The state of one cell: its record, judged."""

from dataclasses import dataclass
from enum import StrEnum

from shellcap.extraction.resistance import Criterion, Resistance
from shellcap.model.analysis import Analysis
from shellcap.solvers.response import MOST_ERROR, MOST_THINNING, Response
from shellcap.store.earlier_criteria.resistance import stored_resistance
from shellcap.store.record import Record, Trial
from shellcap.store.superseded import NARROW_SEARCH, superseded_doubt
from shellcap.study.cell import Cell

OUTDATED_ADVICE = (
    "other numerics solved them, and they stay until `shellcap run --outdated` solves them again"
)


class Status(StrEnum):
    """How far a cell has come."""

    DONE = "done"
    UNRESOLVED = "unresolved"
    """It was solved, but met no criterion."""
    FAILED = "failed"
    SKIPPED = "skipped"
    """There was nothing to solve."""
    PENDING = "pending"


@dataclass(frozen=True)
class Outcome:
    """A cell with all that is known of it."""

    cell: Cell
    status: Status
    resistance: Resistance
    record: Record | None = None
    outdated: bool = False
    """Whether other numerics or templates than today's gave its response."""

    @property
    def response(self) -> Response | None:
        """What its solver returned."""
        return self.record.response if self.record else None

    @property
    def doubt(self) -> str:
        """Why its result may be too high, if it may. No design check passes on such a cell."""
        if not (self.record and self.status is Status.DONE):
            return ""
        cell = self.cell
        return doubt_about(
            self.record, self.resistance, cell.solver, cell.problem.analysis, eigenmode=bool(cell.needs)
        )


def doubt_about(
    record: Record, found: Resistance, solver: str, analysis: Analysis, *, eigenmode: bool
) -> str:
    """Why the resistance that was `found` in a record may be too high. It is empty if there is no reason."""
    if record.response and record.response.doubts:
        return "; ".join(doubt.evidence for doubt in record.response.doubts)
    if record.response and not record.response.accurate:
        error = record.response.discretisation_error
        return f"its discretisation error is estimated at {error:.1%}, which is over {MOST_ERROR:.0%}"
    if record.response and (thinning := float(record.response.readings.get("thinning", 0))) > MOST_THINNING:
        return f"its wall stretches by {thinning:.0%} in area, and the built-in solver takes strains as small"
    if found.faint_kink:
        return f"its yielded wall all but kinks at {found.faint_kink:.4g}, and may do so on another mesh"
    if unsure := [trial for trial in record.trials if _may_govern(trial, found.value or 0.0)]:
        return (
            f"mode {unsure[0].mode or unsure[0].mode_name} gave no accurate resistance, and may be the worst"
        )
    if has_narrow_search(record):
        return NARROW_SEARCH
    origin = record.origin
    return superseded_doubt(solver, origin.numerics, analysis, eigenmode=eigenmode) if origin else ""


def has_narrow_search(record: Record) -> bool:
    """Whether it holds a `modes: worst` of the second release."""
    return any(not trial.trial for trial in record.trials)


def _may_govern(trial: Trial, lowest: float) -> bool:
    """Whether a trial of a search failed, or is so inaccurate that it may lie under the `lowest`."""
    if trial.trial:
        return trial.doubtful
    if trial.resistance is None:
        return True
    error = trial.discretisation_error or 0.0
    return error > MOST_ERROR and trial.resistance * (1 - error) < lowest


def is_solved(cell: Cell, record: Record | None) -> bool:
    """Whether a record holds the response that a cell asks for. A failure may have been the machine's."""
    return bool(record and record.response and record.revision == cell.revision)


def judge(cell: Cell, record: Record | None) -> Outcome:
    """Extract the resistance of a record."""
    if record is None or record.revision != cell.revision:
        return Outcome(cell, Status.PENDING, Resistance(Criterion.NONE))
    if record.response is None:
        status = Status.SKIPPED if record.skipped else Status.FAILED
        return Outcome(cell, status, Resistance(Criterion.NONE, note=record.failure), record)
    try:
        resistance = stored_resistance(cell.problem.analysis, record.response)
    except (ArithmeticError, LookupError, ValueError) as error:
        note = f"no resistance can be extracted from its response ({type(error).__name__}: {error})"
        return Outcome(cell, Status.FAILED, Resistance(Criterion.NONE, note=note), record)
    done = resistance.value is not None or cell.problem.analysis is Analysis.LA
    status = Status.DONE if done else Status.UNRESOLVED
    return Outcome(
        cell, status, resistance, record, outdated=record.origin != cell.origin or has_narrow_search(record)
    )
