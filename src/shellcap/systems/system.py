"""What a structural system is given, and what it provides."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from shellcap.model.analysis import Analysis
from shellcap.model.imperfection import DRAFT, class_amplitude
from shellcap.model.material import Material
from shellcap.model.shell import Model
from shellcap.scans.survey import Survey
from shellcap.schema import Section
from shellcap.systems.table_columns import column_of

Value = int | float | str
Parameters = tuple[tuple[str, Value], ...]
Key = tuple[str | int, ...]
"""A place in a study file."""
Terms = tuple[float | str, ...]
"""Numbers, or expressions in a study's own parameters."""


@dataclass(frozen=True)
class Geometry:
    """Levels 3 and 4 of a point of the grid."""

    given: Parameters
    """As the study states them. A capacity curve varies one and holds the others."""
    derived: Parameters = ()

    @property
    def given_columns(self) -> Parameters:
        """The given parameters, under the names that they have in the results."""
        return tuple((column_of(name), value) for name, value in self.given)

    @property
    def derived_columns(self) -> Parameters:
        """The same for those that follow from them."""
        return tuple((column_of(name), value) for name, value in self.derived)

    def number(self, name: str) -> float:
        """The value of one parameter."""
        return float(dict(self.derived + self.given)[name])


@dataclass(frozen=True)
class Imperfection:
    """Level 2 of a point of the grid. The amplitude is a `delta_over_t` or a `quality_class`."""

    delta_over_t: float | None = None
    quality_class: str | None = None
    mode: int | None = None
    """The number of an LBA mode."""
    sign: int = 1
    strake: str | None = None
    """In place of a number: the first mode that lies in this strake."""
    factor: float = 1.0
    """On the amplitude."""
    gauges: tuple[str, ...] = ()
    """The gauges that calibrate a quality class. Without any, delta/t = sqrt(r/t) / Q."""
    nominal_at_kinks: bool = False
    worst: bool = False
    """Whether the mode and its sign are to be sought. A system models it as mode 1."""
    survey: Survey | None = None
    """A measured shape. Without an amplitude it is taken as measured."""
    at: Terms = ()
    """The heights of the welds, where the study chooses them."""
    mode_name: str | None = None
    """In place of a number: the [name](../model/focus.py) of a mode."""
    edition: str = DRAFT
    """Whose tolerances a quality class stands for."""
    kind: str = ""
    """The `ModeKind` that a design check has found a mode to be of."""
    at_least_nominal: bool = False
    """Whether a mode that gauges scale keeps at least the amplitude that it would have without them."""
    as_one_shape: bool = False
    """Whether welds that lie close together are scaled as one shape."""
    welds: tuple[int, ...] = ()
    """If given, only the welds with these numbers, from 0, are built."""
    bounded_kinks: bool = False
    """Whether a change of slope counts in a weld's calibration only as far as that has been published."""
    of_held_loads: bool = False
    """Whether its mode is one of the constant loads alone."""

    @property
    def is_eigenmode(self) -> bool:
        """Whether it is a mode of the LBA."""
        return bool(self.mode or self.strake or self.mode_name)

    @property
    def is_weld(self) -> bool:
        """Whether it is a weld depression."""
        return not (self.is_eigenmode or self.survey)

    def nominal_amplitude(self, geometry: Geometry) -> float | None:
        """delta/t, where the whole structure has one value and no gauge sets it."""
        r_over_t = dict(geometry.derived + geometry.given).get("r_over_t")
        if self.quality_class and r_over_t and not self.gauges:
            return class_amplitude(self.quality_class, float(r_over_t), self.edition)
        return self.delta_over_t

    @property
    def columns(self) -> dict[str, Value]:
        """Its parameters as a study states them."""
        columns = {"delta_over_t": self.delta_over_t, "quality_class": self.quality_class, "mode": self.mode}
        columns |= {"mode_strake": self.strake, "sign": None if self.is_weld else self.sign}
        columns |= {"scan": self.survey.scan.name if self.survey else None}
        columns |= {"amplitude_factor": None if self.factor == 1 else self.factor}
        columns |= {"mode_name": self.mode_name, "mode_kind": self.kind or None}
        columns |= {"mode_loads": "held" if self.of_held_loads else None}
        columns |= {"weld_set": "+".join(str(number + 1) for number in self.welds) or None}
        columns |= {"mode": None, "sign": None, "modes": "worst"} if self.worst else {}
        return {name: value for name, value in columns.items() if value is not None}


@dataclass(frozen=True)
class Case:
    """All that one analysis of one point of the grid depends on."""

    analysis: Analysis
    geometry: Geometry
    material: Material
    fy: float | None
    """None unless the analysis is plastic."""
    imperfection: Imperfection | None
    density: float | None = None
    hardening: float = 0.0
    """E_h / E, which `material` holds already."""


class ImpossibleCase(Exception):
    """A system cannot model a case. `key` is the study key to change."""

    def __init__(self, key: Key, cause: str) -> None:
        super().__init__(cause)
        self.key = key


class System(Section):
    """A structure and its load. The fields are the system's own keys in a study file."""

    quantity: ClassVar[str]
    """What a resistance is."""
    unit: ClassVar[str]
    gauged: ClassVar[bool] = False
    """Whether gauges calibrate a quality class unless the study says otherwise."""

    def check(self, weld_heights: Terms) -> None:
        """Raise `ImpossibleCase` if its keys do not fit each other, or the heights that welds are given."""
        if weld_heights:
            raise ImpossibleCase(
                ("imperfection", "at"), "this system places its welds itself; use `system: shell`"
            )

    def doubts(self, weld_heights: Terms) -> Iterator[tuple[Key, str]]:
        """Warnings of its own that bar no design check, given the study's weld heights."""
        return iter(())

    def unusual(
        self, geometries: Sequence[Geometry], welded: bool, density: float | None, design_load: float | None
    ) -> Iterator[tuple[Key, str]]:
        """Values whose unit or sign is in doubt.

        Args:
            geometries: Those to judge. Without any, the first.
            welded: Whether the study has welds.
            density: That of its material.
            design_load: That of its design check, if it has one.
        """
        return iter(())

    @classmethod
    def grid_with(cls, grid: Mapping[str, Any], axes: Mapping[str, Any]) -> dict[str, Any]:
        """The data of its grid, with the axes that one analysis has in place of some."""
        return {**grid, **axes}

    def own_parameters(self) -> list[str]:
        """The parameters that the study has named itself."""
        return []

    def usual_sweep(self) -> str:
        """The geometric axis along which capacity curves run, unless the study chooses one."""
        return ""

    def collapse_is_proportional(self) -> bool:
        """Whether its collapse load is proportional to fy."""
        return True

    @abstractmethod
    def geometries(self) -> list[Geometry]:
        """The geometries of the grid."""

    def geometry_count(self) -> int:
        """How many different ones there are. A system whose grid can be large counts without making them."""
        return len(set(self.geometries()))

    def segment_count(self) -> int:
        """How many segments its first model has at least, found without its loads."""
        return len(self.strake_names())

    def corners(self) -> list[Geometry]:
        """The first geometry, and those at the ends of the axes: where a grid that has a fault shows it."""
        return self.geometries()

    def geometry(self, given: Parameters) -> Geometry:
        """The geometry with some values of its axes."""
        return Geometry(given)

    @abstractmethod
    def model(self, case: Case) -> Model:
        """The model of one case."""

    def critical_resistance(self, geometry: Geometry, material: Material) -> float | None:
        """Rcr, where it has a closed form. Otherwise an LBA is scheduled."""
        return None

    def plastic_resistance(self, geometry: Geometry, fy: float) -> float | None:
        """Rpl, where it has a closed form. Otherwise an MNA is scheduled."""
        return None

    def strake_names(self) -> list[str]:
        """The strakes that a study can name."""
        return []

    def has_junctions(self) -> bool:
        """Whether it has places for welds, where a study gives no heights."""
        return True

    def mode_source(self, geometry: Geometry) -> Geometry:
        """The geometry whose LBA gives the eigenmodes of another."""
        return geometry

    def mass(self, density: float) -> float | None:
        """The mass in tonnes, where it is of interest."""
        return None
