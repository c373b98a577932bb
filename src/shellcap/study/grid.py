"""The points of a study's grid, and the levels of it that each analysis depends on."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from shellcap.model.analysis import Analysis
from shellcap.model.loads import RingLoad, scaled
from shellcap.model.material import Material, bilinear_flow, tabulated_flow
from shellcap.model.plain import plain
from shellcap.model.shell import Model
from shellcap.schema import rounded
from shellcap.study.imperfections import imperfections
from shellcap.study.study import Study
from shellcap.systems.system import Case, Geometry, Imperfection, ImpossibleCase, Value


@dataclass(frozen=True)
class GridPoint:
    """One value of each level of Wang et al. (2020). A level that does not apply is None."""

    geometry: Geometry
    fy: float | None = None
    hardening: float | None = None
    imperfection: Imperfection | None = None
    held_factor: float = 1.0
    """A design check's factor on the constant loads."""
    following: bool = False
    """Whether a design check lets the loads on every ring turn with it."""
    held_alone: bool = False
    """Whether the constant loads are scaled and the others left out, to find the modes that they drive."""
    plain: bool = False
    """Whether the local features are left out, to find the modes of the [plain wall](../model/plain.py)."""

    def seen_by(self, analysis: Analysis) -> "GridPoint":
        """The same point, without the levels that an analysis ignores."""
        return GridPoint(
            self.geometry,
            self.fy if analysis.plastic else None,
            self.hardening if analysis.hardens else None,
            self.imperfection if analysis.imperfect else None,
            self.held_factor,
            self.following,
            self.held_alone,
            self.plain,
        )

    def at_full_amplitude(self) -> "GridPoint":
        """The same point, with no factor on its imperfection."""
        return replace(self, imperfection=self.imperfection and replace(self.imperfection, factor=1.0))


class Grid:
    """The axes of a study, with repeated values dropped. They are made when they are first walked."""

    def __init__(self, study: Study) -> None:
        self._study = study

    @cached_property
    def _geometries(self) -> list[Geometry]:
        return list(dict.fromkeys(self._study.system.geometries()))

    @cached_property
    def imperfections(self) -> list[Imperfection]:
        """Every shape that the study names, at every amplitude."""
        return imperfections(self._study.settings, self._study.system)

    def points(self, analysis: Analysis) -> Iterator[GridPoint]:
        """The points at which an analysis runs."""
        variant = self._study.variants.get(analysis)
        return self._at(analysis, dict.fromkeys(variant.geometries()) if variant else self._geometries)

    def structures(self, analysis: Analysis) -> Iterator[GridPoint]:
        """The same points, each once and without an imperfection."""
        variant = self._study.variants.get(analysis)
        geometries = dict.fromkeys(variant.geometries()) if variant else self._geometries
        return self._at(Analysis(analysis.replace("I", "")), geometries)

    def first(self, analysis: Analysis) -> GridPoint:
        """The first of them."""
        return next(self._at(analysis, self.corners(analysis)[:1]))

    def corners(self, analysis: Analysis) -> list[Geometry]:
        """An analysis's first geometry, and those at the ends of its axes."""
        return self._study.variants.get(analysis, self._study.system).corners()

    def _at(self, analysis: Analysis, geometries: Iterable[Geometry]) -> Iterator[GridPoint]:
        levels = product(
            geometries,
            dict.fromkeys(self._study.yield_stresses) if analysis.plastic else [None],
            dict.fromkeys(self._study.settings.grid.hardening) if analysis.hardens else [None],
            self.imperfections if analysis.imperfect else [None],
        )
        return (GridPoint(*values) for values in levels)

    def case(self, analysis: Analysis, point: GridPoint) -> Case:
        """What a system needs to model an analysis at a point."""
        given = self._study.settings.material
        if point.fy is None:
            material = Material(given.E, given.nu)
        elif given.stress_strain and analysis.hardens:
            material = Material(given.E, given.nu, tabulated_flow(given.E, given.stress_strain))
        else:
            material = Material(given.E, given.nu, bilinear_flow(given.E, point.fy, point.hardening or 0.0))
        return Case(
            analysis,
            point.geometry,
            material,
            point.fy,
            point.imperfection,
            given.density,
            point.hardening or 0.0,
        )

    def model(self, analysis: Analysis, point: GridPoint) -> Model:
        """The model of an analysis at a point, or an `InputError` at the key that makes it impossible."""
        try:
            model = self._study.system.model(self.case(analysis, point))
        except ImpossibleCase as error:
            raise self._study.document.error(error.key, str(error)) from None
        model = plain(model) if point.plain else model
        if point.held_alone:
            held = (replace(load, constant=False) for load in model.loads if load.constant)
            return replace(model, loads=tuple(held))
        if point.held_factor == 1 and not point.following:
            return model
        loads = (scaled(load, point.held_factor) if load.constant else load for load in model.loads)
        turning = {ring.at for ring in model.rings if point.following}
        return replace(
            model,
            loads=tuple(
                replace(load, follower=True) if isinstance(load, RingLoad) and load.at in turning else load
                for load in loads
            ),
        )

    def parameters(self, point: GridPoint) -> dict[str, Value]:
        """The columns of a point in the table of cells."""
        columns: dict[str, Value | None] = dict(point.geometry.given_columns + point.geometry.derived_columns)
        columns |= {"fy": point.fy, "hardening": point.hardening}
        if imperfection := point.imperfection:
            amplitude = imperfection.nominal_amplitude(point.geometry)
            columns["delta_over_t"] = None if amplitude is None else rounded(amplitude)
            columns |= imperfection.columns
        columns |= {"held_factor": rounded(point.held_factor)} if point.held_factor != 1 else {}
        columns |= {"loads": "follower"} if point.following else {}
        columns |= {"mode_loads": "held"} if point.held_alone else {}
        columns |= {"local_features": "left out"} if point.plain else {}
        return {name: value for name, value in columns.items() if value is not None}
