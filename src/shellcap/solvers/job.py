"""What a solver is asked to do, and what every solver offers."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Protocol

from shellcap.defaults import default_of, differs
from shellcap.errors import SolverError
from shellcap.meshing.rule import Divisions
from shellcap.model.analysis import Analysis
from shellcap.model.mode import ModeShape
from shellcap.model.problem import Problem
from shellcap.model.shell import Model
from shellcap.solvers.response import EquilibriumPath, Response

SHELL_OF_REVOLUTION = frozenset(
    {"segments", "joints", "supports", "rings", "loads", "welds", "eigenmode", "measured"}
    | {"elastic_zones", "mirrored", "work_scale", "watched_height"}
)
"""The fields of `Model` that every solver takes."""


@dataclass(frozen=True)
class Installation:
    """Where a solver and its templates are. None of this is part of the problem."""

    command: str | None = None
    templates: dict[str, Path] = field(default_factory=dict)
    """A user's own templates, by the name of the shipped one that each replaces."""
    keep_scratch: bool = False
    cpus: int = 1
    tokens: int | None = None
    """The licence tokens of one job, where the site's rule is not the usual one."""


class Judged(Protocol):
    """What a solver may know of a resistance."""

    @property
    def value(self) -> float | None:
        """The load, if there is one."""

    @property
    def criterion(self) -> str:
        """What decided it."""


@dataclass(frozen=True)
class Job:
    """One problem to solve in one folder."""

    problem: Problem
    folder: Path
    mode: ModeShape | None = None
    """The normalised LBA mode of an eigenmode imperfection."""
    answered: Callable[[EquilibriumPath], bool] = lambda path: False
    """Says whether a path so far fixes the result, so that the solver may stop."""
    deadline: float = math.inf
    """The `time.monotonic()` at which the job counts as hung."""
    resistance: Callable[[Response], Judged] | None = None
    """The resistance that a response shows, so that the solver can measure its own error."""


@dataclass(frozen=True)
class Cost:
    """A rough forecast, made without meshing."""

    seconds: float
    memory_mb: float
    disk_mb: float
    """What stays on disk afterwards."""


class Unsupported(SolverError):
    """A solver cannot take a problem. `key` is the study key to change."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(cause)
        self.key = key


def check_size(elements: float, limit: int) -> None:
    """Refuse a mesh far beyond any real use."""
    if elements > limit:
        raise Unsupported("mesh", f"a cell would have about {elements:,.0f} elements; the limit is {limit:,}")


def check_taken(model: Model, taken: frozenset[str], solver: str, key: str = "solver") -> None:
    """Refuse a model that sets a field which a solver would ignore, for that would solve another shell."""
    others = [each for each in fields(model) if each.name not in taken]
    if given := [f"`{each.name}`" for each in others if differs(getattr(model, each.name), default_of(each))]:
        raise Unsupported(key, f"{solver} cannot take a shell with {' and '.join(given)}")


class Solver(Protocol):
    """A back end."""

    takes: frozenset[str]
    """The fields of `Model` that it reads. It refuses a model in which any other is not at its default."""
    licence_tokens: int
    """What one running job takes from a licence server."""
    elements_per_half_wave: float
    """Its mesh, unless the study has its own."""

    def check(self) -> None:
        """Raise `SolverError` if the solver cannot be started here."""

    def fingerprint(self, analysis: Analysis) -> str:
        """A digest of the templates that an analysis uses."""

    def cost(self, problem: Problem) -> Cost:
        """What a problem will take. Raise `Unsupported` if the solver cannot take it at all."""

    def divisions(self, problem: Problem) -> Divisions:
        """The element boundaries of a problem's mesh."""

    def solve(self, job: Job) -> Response:
        """Run the analysis, or raise `SolverError`."""

    def write_deck(self, job: Job) -> None:
        """Write `job.inp`, which runs without shellcap. Raise `Unsupported` if the solver has no decks."""

    def recover(self, job: Job) -> Response | None:
        """Read the result of that deck, if it has been solved elsewhere and its files are in the folder."""
