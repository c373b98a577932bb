"""Run a [descent](descent.py) on cells."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from shellcap.design.candidates import Candidate, of_modes
from shellcap.design.deformation import Limits
from shellcap.design.descent import LEADERS, RIVAL, Descent, Result, factor
from shellcap.design.local_descent import LocalDescent
from shellcap.design.modes import DRIVEN, Mode
from shellcap.design.trials import Search, Trial, Waiting
from shellcap.model.analysis import Analysis
from shellcap.store.outcome import Outcome, Status
from shellcap.study.cell import Cell
from shellcap.study.grid import GridPoint
from shellcap.study.plan import Plan

HARMLESS = 0.99
"""A trial in doubt does no harm if its resistance is sure to reach this share of the lowest."""


class Seeking(Search):
    """A search for the lowest resistance of one analysis on one solver."""

    def __init__(self, plan: Plan, analysis: Analysis, solver: str, limits: Limits) -> None:
        super().__init__(plan)
        self._analysis, self.solver, self._limits = analysis, solver, limits
        self.trials: dict[str, Trial] = {}
        """Those that are solved so far, by their cells' ids."""
        self.candidates: dict[str, tuple[Candidate, float]] = {}
        """For each cell that it has chosen or may repeat, its shape and its step."""
        self.screened: set[str] = set()
        """The trials of the plain wall, by which it has chosen among the modes of that. They do not count."""

    @property
    def governing(self) -> Trial | None:
        """The trial with the lowest resistance so far."""
        solved = (trial for trial in self.trials.values() if trial.value is not None)
        return min(solved, key=lambda trial: trial.value or 0.0, default=None)

    @property
    def typical(self) -> Cell:
        """A cell that costs about as much as its trials will."""
        raise NotImplementedError

    def may_govern(self, trial: Trial) -> bool:
        """Whether a trial is in doubt, and may truly lie under the lowest."""
        lowest = self.governing
        return not trial.sure and (lowest is None or trial.floor < HARMLESS * (lowest.value or 0.0))

    def _start(self) -> None:
        self.trials, self.candidates, self.screened = {}, {}, set()

    def _noted(self, cells: Iterable[Cell]) -> bool:
        """Ask for some trials, and keep those that are solved. Return whether all are."""
        outcomes = self.asked(cells)
        for outcome in outcomes:
            if outcome.status is not Status.PENDING and outcome.cell.id not in self.trials:
                self.trials[outcome.cell.id] = Trial.of(outcome, self._limits)
        return all(outcome.status is not Status.PENDING for outcome in outcomes)

    def _tried(self, wanted: Sequence[tuple[Candidate, float]]) -> list[Trial]:
        """Some shapes, each at a step of the lattice, or `Waiting`."""
        cells = [
            self.plan.trial(
                self._analysis,
                candidate.at(factor(step)),
                self.solver,
                candidate.source,
            )
            for candidate, step in wanted
        ]
        for cell, pair in zip(cells, wanted, strict=True):
            self.candidates.setdefault(cell.id, pair)
        if not self._noted(cells):
            raise Waiting
        return [self.trials[cell.id] for cell in cells]

    def _offset(self) -> float:
        """What is added to its resistances before shares of them are compared."""
        return 0.0

    def _is_local(self, point: GridPoint) -> bool:
        return bool(self.plan.grid.model(Analysis.LBA, point.seen_by(Analysis.LBA)).local_features)

    def _of_plain_wall(
        self,
        point: GridPoint,
        plain: Sequence[tuple[Hashable, Mode]],
        signs: Sequence[int],
        *,
        round_: bool,
        checking: bool,
    ) -> Iterator[Candidate]:
        """Of the modes of the plain wall, those that leave that wall weakest, which the series finds cheaply.

        The arguments are those of `of_modes`. A search that is `checking` has gauges, and seeks amplitudes.
        """
        screen, offer = _Screen(self), partial(of_modes, gauged=checking)
        stringers = self.plan.grid.model(Analysis.LBA, GridPoint(point.geometry)).stringers
        # The short waves of a stiffened wall are its own, and the plain one's would break its symmetry.
        stiffened = {index for each in stringers for index in each.over if round_}
        plain = [
            (r, m) for r, m in plain if not (m.segment in stiffened and m.waves and m.hoop_or_shear < DRIVEN)
        ]
        shapes = list(offer(replace(point, plain=True), plain, signs, round_=round_))
        screen._descend(shapes, {}, amplitudes=checking, offset=self._offset())
        self.screened |= screen.trials.keys()
        chosen, group = screen.weakest(), ("plain", tuple(plain[:1]))
        for place, (candidate, step) in enumerate(chosen):
            assert candidate.mode and candidate.point.imperfection
            own = [candidate.point.imperfection.sign] if place else signs
            for each in offer(point, [(group, candidate.mode)], own, round_=False):
                yield replace(each, shape=replace(each.shape, step=round(step)))
        # Stringers change which mode is worst, but least so the axisymmetric one, which is cheap to try.
        if stringers:
            lowest = {region: mode for region, mode in reversed(plain) if not mode.waves}
            left = [
                (mode, mode) for mode in lowest.values() if mode not in [each.mode for each, _ in chosen[:1]]
            ]
            yield from offer(point, left, signs, round_=False)

    def _descend(
        self,
        candidates: Sequence[Candidate],
        perfect: Mapping[Hashable, float],
        *,
        amplitudes: bool,
        offset: float = 0.0,
    ) -> None:
        """`offset` is added to every resistance before shares of them are compared."""
        shapes = [candidate.shape for candidate in candidates]
        local = candidates and self._is_local(candidates[0].point)
        descent = (LocalDescent if local else Descent)(
            shapes, {key: value + offset for key, value in perfect.items()}, amplitudes=amplitudes
        )
        known: dict[int, dict[int, Result]] = defaultdict(dict)
        while wanted := descent.next_round(known):
            trials = self._tried([(candidates[index], step) for index, step in wanted])
            for (index, step), trial in zip(wanted, trials, strict=True):
                depth = (trial.amplitude or 0.0) / trial.outcome.cell.problem.model.thinnest
                known[index][step] = Result(math.inf if trial.value is None else trial.value + offset, depth)
            if any(trial.value == 0 for trial in trials):
                return


class _Screen(Seeking):
    """A search on the plain wall, whose cells are those of another."""

    def __init__(self, search: Seeking) -> None:
        super().__init__(search.plan, search._analysis, "builtin", search._limits)
        self._search = search

    def asked(self, cells: Iterable[Cell]) -> list[Outcome]:
        return self._search.asked(cells)

    def weakest(self) -> list[tuple[Candidate, float]]:
        """That of each of the leading parts, with its step. A part with no result cannot be ruled out."""
        values = {name: math.inf if t.value is None else t.value for name, t in self.trials.items()}
        found: dict[Hashable, str] = {}
        for name in sorted(values, key=values.__getitem__):
            found.setdefault(self.candidates[name][0].shape.group, name)
        most = RIVAL * min(values.values(), default=0.0)
        names = [name for name in found.values() if values[name] <= most][:LEADERS]
        names += [name for name in found.values() if math.isinf(values[name])]
        return [self.candidates[name] for name in dict.fromkeys(names)]
