"""`modes: worst`: the search for the mode and the sign that leave a shell weakest, at one amplitude.

The cell that a study asks for is never solved itself. It takes the result of the trial that governs.
"""

from dataclasses import replace

from shellcap.design.candidates import of_modes, of_ripples
from shellcap.design.deformation import Limits
from shellcap.design.local_modes import catalogue_of
from shellcap.design.seeking import Seeking
from shellcap.extraction.resistance import Criterion, Resistance
from shellcap.solvers.response import Course, Ending
from shellcap.store.outcome import Outcome, Status
from shellcap.store.record import Record, Trial
from shellcap.study.cell import Cell
from shellcap.study.plan import Plan


def is_sought(cell: Cell) -> bool:
    """Whether a cell stands for the worst mode."""
    return bool(cell.problem.model.eigenmode and cell.problem.model.eigenmode.searched_signs)


class ModeSearch(Seeking):
    """The search behind one such cell."""

    def __init__(self, plan: Plan, cell: Cell) -> None:
        super().__init__(plan, cell.problem.analysis, cell.solver, Limits())
        point, mode = plan.points[cell.id], cell.problem.model.eigenmode
        assert point.imperfection is not None and mode is not None
        self.cell, self._signs = cell, mode.searched_signs
        self._point = replace(point, imperfection=replace(point.imperfection, worst=False))
        self._catalogue = catalogue_of(self, point)
        self._followed: Outcome | None = None

    @property
    def typical(self) -> Cell:
        """Its own."""
        return self.cell

    def _replay(self) -> None:
        self._start()
        catalogue = self._catalogue
        self.solved(catalogue.first_cells)
        point, signs = self._point, self._signs
        modes = list(of_modes(point, catalogue.modes(), signs, round_=catalogue.round, gauged=False))
        modes += of_ripples(point, catalogue.ripples(), signs, gauged=False)
        for wall in catalogue.plain_walls:
            modes += self._of_plain_wall(point, wall.modes(), signs, round_=wall.round, checking=False)
        self._descend(modes, {}, amplitudes=False)
        self._followed = None
        if (
            tracking := self.cell.problem.tracking
        ) and self.governing:  # Only the path that governs is followed.
            (self._followed,) = self.solved(
                [self.plan.followed(self.plan.cells[self.governing.outcome.cell.id], tracking)]
            )

    def answer(self, cell: Cell) -> Outcome:
        """The outcome of the cell, which is given with its revision."""
        if not self.settled:
            return Outcome(cell, Status.PENDING, Resistance(Criterion.NONE))
        if not (trial := self.governing or next(iter(self.trials.values()), None)):
            cause = f"its imperfection is a mode of {self._catalogue.numbered.id}, which has none"
            return Outcome(
                cell,
                Status.FAILED,
                Resistance(Criterion.NONE, note=cause),
                Record(None, 0.0, cell.revision, cause),
            )
        found, record = trial.outcome, trial.outcome.record
        assert record is not None
        shape = self.plan.points[found.cell.id].imperfection
        readings: dict[str, float | str] = {"same_as": found.cell.id, "sign_used": shape.sign if shape else 1}
        response = record.response and replace(record.response, readings=record.response.readings | readings)
        if response and (followed := self._followed):
            failed = Course(response.path, ending=Ending.FAILED, cause=followed.resistance.note)
            response = replace(response, course=followed.response.course if followed.response else failed)
        origin = record.origin and replace(record.origin, problem=cell.origin.problem)
        trials = tuple(map(self._listed, self.trials))
        record = replace(
            record, response=response, seconds=0.0, revision=cell.revision, origin=origin, trials=trials
        )
        parameters = cell.parameters | ({"mode_name": shape.mode_name} if shape and shape.mode_name else {})
        outdated = any(each.outcome.outdated for each in self.trials.values())
        cell = replace(cell, needs=found.cell.needs, parameters=parameters)
        return replace(found, cell=cell, record=record, outdated=outdated)

    def _listed(self, name: str) -> Trial:
        (candidate, _), outcome = self.candidates[name], self.trials[name].outcome
        mode, shape, found = candidate.mode, candidate.point.imperfection, outcome.resistance
        assert mode is not None and shape is not None
        error = outcome.response.discretisation_error if outcome.response else None
        note = "; ".join(filter(None, [found.note, outcome.doubt]))
        doubted = self.may_govern(self.trials[name])
        return Trial(
            mode.number,
            mode.waves,
            shape.sign,
            str(found.criterion),
            found.value,
            error,
            note,
            mode.name or "",
            name,
            doubted,
        )
