"""What a solver returns, in no solver's terms."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from enum import StrEnum

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.mode import ModeShape
from shellcap.revisions import CRITERIA

BRACKET = 0.005
"""A critical point or a collapse is located to this fraction of its load."""
PRECISION = 0.002
"""Or to this by the built-in solver, which is a small part of the error that is allowed to its mesh."""
MOST_KINK_YIELD = 0.5
"""Softening is put down to yield where more than this fraction of the thickness has yielded."""
WIDEST_KINK_MARGIN = 0.6
"""Or where the margin against buckling is wider than this."""
NEAR_SINGULAR = 0.1
"""A path that stops converging with a margin under this has met a snap, and not a fault of the model."""
CLOSING_WITHIN = 0.02
"""So has one whose margin, at the rate it was closing, would vanish within this fraction of the load."""
MOST_THINNING = 0.03
"""The change of area up to which strains count as small. A wall that stretches by more may be too strong."""
CRUSHING = "crushing"
"""The reading of the resistance of a crushed wall, less what it may have gained by growing thicker."""
MOST_ERROR = 0.01
"""A result is accurate if its estimated error of discretisation is at most this fraction of it."""
FAR_LOWER = 3 * MOST_ERROR
"""Two readings of a kink that differ by more than this are different events, and no scatter of one."""
DEFORMATION_THEORY = "deformation_theory"
"""The reading of the load at which a yielded wall buckles by that theory, if that limits the resistance."""
FLOW_THEORY_LEAD = 0.05
"""A resistance by flow theory counts up to this share above that load."""
IN_PROPORTION, IN_PROPORTION_BY = "in_proportion", "in_proportion_by"
"""The readings of a kink or a plateau that held loads would hide: its load, and which of the two it is."""
STRETCH = 20.5
"""A local displacement is that of a stretch of so many bending half-wavelengths. It is a cylinder with
omega = 50, on which the published kinks were read."""
NOTABLE_STRETCH = 0.2
"""A stretch counts if at first it moves by this share of the one that moves most."""
SPRINGS_AS_LOADS = "springs_as_loads"
"""The reading of an MNA in which the forces of springs have been scaled with the loads."""
COLLAPSE_ON_SPRINGS = "collapse_on_springs"
"""The reading of a GMNA or a GMNIA that holds the result of that MNA."""
CARRIED_ON_SPRINGS = "carried_on_springs"
"""The reading in its place if the MNA has found no collapse load: the highest load that it has carried."""


def without_noise(values: Floats) -> Floats:
    """Those that are mere rounding beside the largest are zero."""
    return np.where(np.abs(values) < 1e-9 * np.abs(values).max(), 0.0, values)


def static_readings(tip: Floats, base: Floats | None) -> dict[str, float | str]:
    """Name the six movements of a cantilever's loaded point and the six reactions of any base."""
    names = [f"tip_{kind}{axis}" for kind in ("u", "r") for axis in "xyz"]
    if base is None:
        return dict(zip(names, (tip + 0.0).tolist(), strict=True))
    names += [f"base_{kind}{axis}" for kind in ("F", "M") for axis in "xyz"]
    return dict(zip(names, (np.append(tip, base) + 0.0).tolist(), strict=True))


def about_to_snap(load: Floats, margin: Floats) -> bool:
    """Whether the last points of a path show that its margin against buckling is vanishing."""
    if margin[-1] < NEAR_SINGULAR:
        return True
    if len(load) < 2 or not margin[-2] > margin[-1]:
        return False
    return bool(margin[-1] * (load[-1] - load[-2]) / (margin[-2] - margin[-1]) < CLOSING_WITHIN * load[-1])


class Stop(StrEnum):
    """Why a solver stopped."""

    FINISHED = "finished"
    """It did all that it was asked, or its answer was known."""
    NO_CONVERGENCE = "no_convergence"
    """Not even the smallest step found equilibrium."""
    STEP_LIMIT = "step_limit"
    """It used up its steps, or deformed further than the model is valid."""
    CONSTANT_LOADS = "constant_loads"
    """The shell failed under its constant loads, before the others were applied."""


class Cause(StrEnum):
    """Why a solver could not accept its own result."""

    LOAD = "load"
    """The mesh has not received the whole load."""
    SHAPE = "shape"
    """Or the whole imperfect shape."""
    BUCKLE = "buckle"
    """The wall is near to buckling in waves that the mesh cannot form."""
    SINGULAR = "singular"
    """The problem has no limit to which finer meshes could converge."""
    CRITERION = "criterion"
    """Finer meshes or steps disagree on the event that ends the path."""
    SHEAR = "shear"
    """The wall carries more transverse shear than would make it yield, which shell theory leaves out."""
    TIPPING = "tipping"
    """A liquid that stayed level would add notably to a tilt of the shell."""


@dataclass(frozen=True)
class Doubt:
    """A check that a result has failed, with the evidence in words."""

    cause: Cause
    evidence: str


@dataclass(frozen=True)
class Point:
    """One state of equilibrium. What a solver did not measure is NaN."""

    displacement: float
    """The movement on which the load does work: the end rotation (rad) or the shortening (mm)."""
    load: float
    """On the whole structure."""
    stable: float = np.nan
    """1 if the tangent stiffness is positive definite, 0 if not."""
    margin: float = np.nan
    """The fraction by which the present stresses could grow before the present stiffness vanished."""
    local_displacement: float = np.nan
    """As `displacement`, but over the length near the buckle alone, so that a long shell hides no kink."""
    yielded: float = np.nan
    """The fraction of the thickness that has yielded, where that fraction is largest."""
    stress: float = np.nan
    """The largest von Mises stress at the wall's surfaces, MPa."""
    stiffness: float = np.nan
    """The tangent of the load over `local_displacement`. It is negative where the load is falling."""
    rotation: float = np.nan
    """The largest angle by which the wall's normal has turned, in radians."""
    driven_margin: float = np.nan
    """The margin of the buckle that the load is driving, while the wall is elastic."""


@dataclass(frozen=True)
class EquilibriumPath:
    """Each field of `Point` along a path, in the order of loading. The origin is left out."""

    displacement: Floats
    load: Floats
    stable: Floats
    margin: Floats
    local_displacement: Floats
    yielded: Floats
    stress: Floats
    stiffness: Floats
    rotation: Floats
    driven_margin: Floats

    @classmethod
    def through(cls, points: Sequence[Point]) -> "EquilibriumPath":
        """The path through some points."""
        return cls(**{name: np.array([getattr(p, name) for p in points], float) for name in PATH_COLUMNS})

    def __len__(self) -> int:
        return len(self.load)

    def __getitem__(self, points: slice) -> "EquilibriumPath":
        return EquilibriumPath(*(getattr(self, name)[points] for name in PATH_COLUMNS))

    @property
    def movement(self) -> Floats:
        """The local displacement where the solver has measured it, and else the displacement."""
        return self.displacement if np.isnan(self.local_displacement).any() else self.local_displacement


PATH_COLUMNS = tuple(column.name for column in fields(Point))


class Ending(StrEnum):
    """Why a path that was followed on past its resistance ends."""

    REACHED = "reached"
    NO_CONVERGENCE = "no_convergence"
    MODEL_LIMIT = "model_limit"
    MESH_LIMIT = "mesh_limit"
    STEP_LIMIT = "step_limit"
    TIME_LIMIT = "time_limit"
    TURNED_BACK = "turned_back"
    FAILED = "failed"


@dataclass(frozen=True)
class Course:
    """A path as a study with `follow` or `monitors` wants to see it. No resistance is read from it."""

    path: EquilibriumPath
    monitors: dict[str, Floats] = field(default_factory=dict)
    """The movement of each, at every point of that path."""
    ending: Ending | None = None
    """None if it was not to be followed on."""
    cause: str = ""
    """Why it stops short, if it does."""
    remarks: tuple[str, ...] = ()
    """What happened at each bifurcation."""


@dataclass(frozen=True)
class Response:
    """The outcome of one analysis."""

    stop: Stop = Stop.FINISHED
    path: EquilibriumPath = field(default_factory=lambda: EquilibriumPath.through([]))
    eigenvalues: tuple[float, ...] = ()
    """The lowest positive buckling loads of an LBA, in rising order."""
    modes: tuple[ModeShape, ...] = ()
    """An LBA's modes, or the mode of a nonlinear analysis at its last stable point."""
    buckles: tuple[tuple[float, int], ...] = ()
    """The height of each mode's crest, and its circumferential wave number."""
    buckle_segments: tuple[int, ...] = ()
    """The segment in which each crest lies."""
    hoop_or_shear: tuple[float, ...] = ()
    """For each mode of an LBA, the share of hoop compression and shear in the energy that drives it."""
    elements: int = 0
    nodes: int = 0
    version: str = ""
    """The solver's version."""
    solver_seconds: float = 0.0
    """Time spent in the solver's own processes."""
    readings: dict[str, float | str] = field(default_factory=dict)
    """Further results by name, such as an LA's reactions at a load of one."""
    discretisation_error: float | None = None
    """The estimated relative error of the resistance that comes from the mesh. None where none was made."""
    profile: dict[str, list[float] | list[str]] = field(default_factory=dict)
    """An LA's displacements, stress resultants and surface stresses along the meridian, as named columns."""
    doubts: tuple[Doubt, ...] = ()
    """The checks of acceptance that it has failed."""
    criteria: int = CRITERIA
    """The revision of the failure criteria that ended its path. It may be too short for any others."""
    course: Course | None = None

    @property
    def shown_path(self) -> EquilibriumPath:
        """The path of the results and the figures. `path` is the one that decides the resistance."""
        return self.course.path if self.course else self.path

    @property
    def path_fields(self) -> dict[str, Floats]:
        """The columns of that path, and then its monitors."""
        columns = {name: getattr(self.shown_path, name) for name in PATH_COLUMNS}
        return columns | (self.course.monitors if self.course else {})

    @property
    def accurate(self) -> bool:
        """False if the solver estimated its error and could not bring it under `MOST_ERROR`."""
        return self.discretisation_error is None or self.discretisation_error <= MOST_ERROR
