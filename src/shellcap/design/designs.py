"""The designs among which a sizing chooses: a study with one value from each of some lists."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real

import numpy as np

from shellcap.design.mass import mass_of
from shellcap.design.trials import Trial
from shellcap.errors import InputError
from shellcap.model.analysis import Analysis
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.schema import rounded, suggestion
from shellcap.study.grid import Grid, GridPoint
from shellcap.study.settings import SharedGrid
from shellcap.study.study import Study
from shellcap.study.variation import Place, with_values
from shellcap.systems.cylinder import Cylinder
from shellcap.systems.shell.recipe import Shell
from shellcap.systems.system import Geometry

Values = tuple[float, ...]
"""One from each list, in the order of the lists."""


@dataclass(frozen=True)
class Design:
    """One structure."""

    study: Study
    model: Model
    mass: float
    """In tonnes."""


class Designs:
    """Raises `InputError` unless a study has a design check, and the lists leave one structure to check."""

    def __init__(self, study: Study, lists: Mapping[str, Iterable[float] | float]) -> None:
        self.study, error = study, study.document.error
        if not study.settings.design_check:
            raise error(("design_check",), "sizing needs this key, to say what a design must pass")
        if study.variants:
            raise error(("analysis_grids",), "a design has one geometry, so remove this key to size it")
        if not lists:
            raise InputError("give the values to choose from for at least one parameter, as in t=4,5,6,8")
        self._places = [_place_of(study, name) for name in lists]
        self.names = list(lists)
        self.lists = [_numbers(name, values) for name, values in lists.items()]
        for name, axis in _axes(study).items():
            if len(set(axis)) > 1 and name not in lists:
                raise error(("grid", name), f"a design has one value of `{name}`; size it too, or give one")
        self.at = lru_cache(maxsize=256)(self._at)
        """The design with some values, or `InputError` if there can be no such structure."""
        self._masses: dict[Values, float] = {}

    def _at(self, values: Values) -> Design:
        study = self.study_at(values)
        return _design(study, study.system.geometries()[0])

    def study_at(self, values: Values, comment: str = "") -> Study:
        """The study of one design."""
        return with_values(self.study, dict(zip(self._places, values, strict=True)), comment)

    def mass(self, values: Values) -> float:
        """That of a design, which is infinite if it is impossible."""
        if values not in self._masses:
            try:
                self._masses[values] = self.at(values).mass
            except InputError:
                self._masses[values] = math.inf
        return self._masses[values]

    def mass_as_written(self) -> float:
        """That of the study's own structure. Of several, the heaviest at the ends of its axes counts."""
        return max(_design(self.study, geometry).mass for geometry in self.study.system.corners())

    def remedy(self, values: Values, weakest: Trial | None, heavier: Sequence[Values]) -> Values:
        """Of some heavier designs, the one that most likely helps where a trial has buckled.

        It changes the wall nearest to the buckle; of equals the thinner wall, and then adds the least mass.
        """
        response = weakest.outcome.response if weakest else None

        def unfitness(other: Values) -> tuple[float, ...]:
            if not (response and response.buckles and math.isfinite(self.mass(other))):
                return math.inf, math.inf, self.mass(other)
            change = _nearest_change(self.at(values).model, self.at(other).model, response.buckles[0][0])
            return *change, self.mass(other)

        return min(heavier, key=unfitness)


def _design(study: Study, geometry: Geometry) -> Design:
    model = Grid(study).model(Analysis.LA, GridPoint(geometry))
    return Design(study, model, rounded(mass_of(study, geometry, model), 10))


def _nearest_change(model: Model, other: Model, z: float) -> tuple[float, float]:
    """How many whole half-waves from a height two models differ, and the first one's thickness there."""
    kept = {(segment.curve, segment.thickness) for segment in other.segments}
    changed = {n for n, each in enumerate(model.segments) if (each.curve, each.thickness) not in kept}
    changed |= {n for each in model.stringers if each not in other.stringers for n in each.over}
    changed |= {each.segment for each in model.openings if each not in other.openings}
    found = [(math.inf, math.inf)]
    for index in changed:
        wall = model.wall(Places.on(index, np.linspace(0.0, model.lengths[index], 9)))
        away, t = max(wall.z.min() - z, z - wall.z.max(), 0.0), float(wall.thickness.min())
        found.append((away // min(wall.half_wavelength.min(), model.size / 10), t))
    return min(found)


def _axes(study: Study) -> dict[str, Sequence[object]]:
    """The values of each geometric axis."""
    system = study.system
    return dict(system.grid) if isinstance(system, Shell | Cylinder) else {}


def _place_of(study: Study, name: str) -> Place:
    """Where the study gives a parameter."""
    system, error = study.system, study.document.error
    if isinstance(system, Shell):
        known = {each: ("grid", each) for each in system.grid}
    elif isinstance(system, Cylinder):
        known = {each: ("grid", each) for each, axis in _axes(study).items() if axis}
        known.setdefault("thickness", ("thickness",))  # type: ignore[arg-type]
    else:
        raise error(("system",), f"a {study.system_name} has no parameters to size; draw it as a `shell`")
    if name in SharedGrid.model_fields:
        raise error(("grid", name), f"`{name}` changes no mass, so it cannot be sized")
    if name not in known:
        hint = suggestion(name[:80], known) if known else "name one under `grid`, and use it as a `t`"
        raise error(("grid",), f"there is no parameter `{name[:80]}` to size; {hint}")
    if ("grid", name) in dict(system.doubts(study.settings.imperfection.at)):
        raise error(("grid", name), f"no expression uses `{name}`, so there is nothing to size")
    return known[name]


def _numbers(name: str, given: Iterable[float] | float) -> list[float]:
    values = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not values:
        raise InputError(f"{name}: give at least one value to choose from")
    numbers: list[float] = []
    for value in values:
        if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
            raise InputError(f"{name}: expected finite numbers to choose from, not {str(value)[:40]!r}")
        numbers.append(rounded(float(value)))
    return sorted(set(numbers))
