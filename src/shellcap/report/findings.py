"""All that is known of a study, from which its files, figures and page are written."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from shellcap.design.verdict import Verdict
from shellcap.model.mode import ModeShape
from shellcap.model.shell import Model
from shellcap.report.sensitivity import SensitivityGroup, sensitivity_groups
from shellcap.rrd.curves import Curve
from shellcap.solvers.job import Solver
from shellcap.store.outcome import Outcome
from shellcap.study.plan import Plan
from shellcap.study.study import Study


@dataclass(frozen=True)
class Findings:
    """The cells of a study, judged and tabulated."""

    folder: Path
    plan: Plan
    solver: Callable[[str], Solver]
    outcomes: Mapping[str, Outcome]
    """In the order of the table of cells."""
    curves: list[Curve]
    tables: Mapping[str, pd.DataFrame]
    verdicts: Sequence[Verdict]
    modes: Callable[[str, Model], list[ModeShape]]
    """Gives the mode shapes of a cell."""

    @property
    def study(self) -> Study:
        """The study that was planned."""
        return self.plan.study

    @cached_property
    def parameters(self) -> list[str]:
        """The parameters of the cells, in the order of `cells.csv`."""
        return list(dict.fromkeys(name for o in self.outcomes.values() for name in o.cell.parameters))

    @cached_property
    def stated(self) -> list[str]:
        """The parameters, less those that only follow from others."""
        geometries = {point.geometry for point in self.plan.points.values()}
        given = {name for geometry in geometries for name, _ in geometry.given_columns}
        derived = {name for geometry in geometries for name, _ in geometry.derived_columns} - given
        return [name for name in self.parameters if name not in derived]

    @cached_property
    def drawn_curves(self) -> list[Curve]:
        """The capacity curves, unless each is a single structure and so no curve at all."""
        return self.curves if any(len(curve.cells) > 1 for curve in self.curves) else []

    @cached_property
    def sensitivity(self) -> list[SensitivityGroup]:
        """The resistances over the amplitude of the imperfection."""
        return sensitivity_groups(self.plan, self.outcomes)
