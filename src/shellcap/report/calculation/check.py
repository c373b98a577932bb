"""One verdict with all the analyses of its structure."""

from dataclasses import dataclass
from functools import cached_property

from shellcap.design.hand_rule import at_design_load
from shellcap.design.search import DesignSearch
from shellcap.design.verdict import Verdict
from shellcap.model.shell import Model
from shellcap.report.calculation import wording
from shellcap.report.findings import Findings
from shellcap.report.tables.study import buckle_columns
from shellcap.store.outcome import Outcome
from shellcap.study.settings import DesignCheck


@dataclass(frozen=True)
class Check:
    """What each part of a calculation is written from."""

    findings: Findings
    verdict: Verdict

    @property
    def settings(self) -> DesignCheck:
        """The factors of the check."""
        assert self.findings.study.settings.design_check is not None
        return self.findings.study.settings.design_check

    @property
    def unit(self) -> str:
        """That of a resistance, as the study has it."""
        return self.findings.study.system.unit

    @property
    def search(self) -> DesignSearch:
        """Its trials."""
        return self.verdict.search

    @property
    def model(self) -> Model:
        """The perfect structure, with the materials of its GMNIA."""
        return self.search.model(self.search.structures[0])

    @property
    def part(self) -> str:
        """What a segment is called."""
        return self.findings.study.part

    @cached_property
    def load_cases(self) -> dict[str, Model]:
        """The perfect model under each load case as typed, or at a design load that has a unit."""
        factor = self.verdict.design_load if self.unit else 1.0
        cases: dict[str, Model] = {}
        for point in self.search.structures:
            name = str(dict(point.geometry.given).get("load_case", ""))
            cases.setdefault(name, at_design_load(self.search.model(point), factor))
        return cases

    def place(self, outcome: Outcome) -> str:
        """Where a cell buckles, or nothing if its solver left no mode."""
        if not (outcome.response and outcome.response.buckles):
            return ""
        model, columns = outcome.cell.problem.model, buckle_columns(outcome)
        z, waves = columns["buckle_height"], columns["waves"]
        words = [wording.height(model, z)]
        if len(model.segments) > 1 and "strake" in columns:
            words.append(f"in {self.part} {columns['strake']}")
        if any(abs(z - weld.z) < weld.half_wavelength for weld in model.welds):
            words.append("at a weld")
        if wording.has_waves(model):
            words.append(f"{waves} wave{'s' * (waves > 1)} around" if waves else "axisymmetric")
        return ", ".join(words)
