"""A study: its file, read and checked."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from shellcap.errors import InputError
from shellcap.model.analysis import Analysis
from shellcap.readers.remarks import Remark, Unusual
from shellcap.readers.snapshot import snapshot
from shellcap.resources import shipped
from shellcap.schema import AdaptiveRange, suggestion
from shellcap.study.document import Document, Key, key_name
from shellcap.study.imperfections import imperfection_count
from shellcap.study.keys import Branch, keys_of, study_keys
from shellcap.study.limits import check_cells
from shellcap.study.measured import scan_remarks
from shellcap.study.messages import explain
from shellcap.study.settings import Settings, SharedGrid
from shellcap.study.spelling import read_study_document
from shellcap.study.tracking import check_tracking
from shellcap.study.units import unfactored_weights, unit_warnings
from shellcap.systems import systems
from shellcap.systems.system import Geometry, ImpossibleCase, System

MOST_ERRORS_SHOWN = 8
_MOST_EXPLAINED = 100


@dataclass(frozen=True)
class AdaptiveAxis:
    """The axis along which the workflow places cells itself. The grid holds only its ends."""

    name: str
    low: float
    high: float
    tolerance: float


@dataclass(frozen=True)
class Study:
    """A valid study."""

    document: Document
    settings: Settings
    system_name: str
    system: System
    variants: dict[Analysis, System]
    """The system on the grid of each analysis that has its own."""
    adaptive: AdaptiveAxis | None
    files: Mapping[str, bytes] = field(default_factory=dict, compare=False, repr=False)
    """The tables that it names, as they were read, by their paths from its folder."""
    remarks: Sequence[tuple[Key, Remark]] = field(default=(), compare=False, repr=False)
    """What the readers of those tables have to say, under the key that names each."""

    @property
    def warnings(self) -> list[str]:
        """Values that look like other units, and doubts about its tables, each with its place."""
        doubts = [*self.unusual(), *self.system.doubts(self.settings.imperfection.at)]
        doubts += unfactored_weights(self.settings, self.system)
        doubts += [
            (key, remark.text)
            for key, remark in self.remarks
            if remark.warning and not isinstance(remark, Unusual)
        ]
        doubts += [(("imperfection", "file"), cause) for cause in scan_remarks(self.settings, self.system)[1]]
        return [f"{self.document.place(key)}: {cause}" for key, cause in doubts]

    def unusual(self, geometries: Sequence[Geometry] = ()) -> list[tuple[Key, str]]:
        """The warnings that bar a design check from passing, less those that the study confirms.

        A shell is judged at some `geometries`, or else at the first point of its grid.
        """
        settings, check = self.settings, self.settings.design_check
        welded = "weld" in settings.imperfection.form and any(each.imperfect for each in settings.analyses)
        design_load = (check.design_load or 1.0) if check else None
        doubts = unit_warnings(settings, self.system)
        doubts += self.system.unusual(geometries, welded, settings.material.density, design_load)
        doubts += [(key, remark.text) for key, remark in self.remarks if isinstance(remark, Unusual)]
        return [(key, cause) for key, cause in doubts if not (check and key_name(key) in check.confirmed)]

    @property
    def notes(self) -> list[str]:
        """How its tables were read."""
        notes = [(key, remark.text) for key, remark in self.remarks if not remark.warning]
        notes += [(("imperfection", "file"), text) for text in scan_remarks(self.settings, self.system)[0]]
        return [f"{self.document.place(key)}: {text}" for key, text in notes]

    @property
    def part(self) -> str:
        """What a segment of its shell is called."""
        return "strake" if self.system_name == "tower" else "segment"

    @property
    def folder(self) -> Path:
        """Where its results go, under the working folder."""
        return Path("results") / self.settings.name

    @cached_property
    def axes(self) -> list[str]:
        """The names of the numbers that can vary along a capacity curve."""
        given = (item for geometry in self.system.corners() for item in geometry.given)
        return [*dict.fromkeys(name for name, value in given if not isinstance(value, str)), "fy"]

    @cached_property
    def swept(self) -> str:
        """The one that does, if any."""
        if word := self.settings.curves.sweep:
            alike = [name for name in self.axes if name.lower() == word.lower()]
            return alike[0] if len(alike) == 1 and not self.system.own_parameters() else word
        if self.adaptive:
            return self.adaptive.name
        return "fy" if len(set(self.yield_stresses)) > 1 else self.system.usual_sweep()

    @property
    def yield_stresses(self) -> tuple[float, ...]:
        """The values of fy, from the grid or the material. There are none in an elastic study."""
        fy = self.settings.material.fy
        return self.settings.grid.fy or (() if fy is None else (fy,))

    def cell_count(self, analysis: Analysis) -> int:
        """At how many points of the grid an analysis runs. None of them is made to count it."""
        count = self.variants.get(analysis, self.system).geometry_count()
        count *= len(set(self.yield_stresses)) if analysis.plastic else 1
        count *= len(set(self.settings.grid.hardening)) if analysis.hardens else 1
        return count * (imperfection_count(self.settings, self.system) if analysis.imperfect else 1)


def load_study(
    path: Path,
    *,
    solver: str | None = None,
    text: str | None = None,
    files: Mapping[str, bytes] | None = None,
    name: str | None = None,
) -> Study:
    """Read a study file, or raise `InputError` with all that is wrong in it. `solver` replaces its own.

    Notes and warnings go to stderr, unless `text` gives the content that a run has read already. `files`
    then gives that of its tables. `name` stands for that of the file, in a study that has none of its own.
    """
    document = read_study_document(path, text)
    with snapshot(path.absolute().parent, files) as read:
        study = replace(_study_in(document, solver, name or path.stem), files=read)
    listed = sum(map(study.cell_count, set(study.settings.analyses)))
    check_cells(document, listed, study.system.segment_count())
    for note in study.notes if text is None else ():
        print(f"shellcap: note: {note}", file=sys.stderr)
    for warning in study.warnings if text is None else ():
        print(f"shellcap: warning: {warning}", file=sys.stderr)
    _check_together(study)
    return study


def _study_in(document: Document, solver: str | None, usual_name: str) -> Study:
    data = {"name": usual_name} | document.data | ({"solver": solver} if solver else {})
    name = data.pop("system")
    system_type = systems()[name]
    keys = study_keys(system_type)
    adaptive = _take_adaptive_axis(data, document, keys)
    shared, own = _split(data, system_type)
    remarks: list[tuple[Key, Remark]] = [((), remark) for remark in document.remarks]
    settings, system = _validated(document, keys, (), (Settings, shared), (system_type, own), remarks=remarks)
    with _placed(document):
        system.check(settings.imperfection.at)
    variants = {}
    for analysis, axes in settings.analysis_grids.items():
        if "grid" not in system_type.model_fields:
            raise document.error(("analysis_grids",), f"a {name} has no geometric axes")
        place = ("analysis_grids", str(analysis))
        with _placed(document, place):
            grid = system_type.grid_with(own.get("grid", {}), axes)
            (variants[analysis],) = _validated(document, keys, place, (system_type, own | {"grid": grid}))
            variants[analysis].check(settings.imperfection.at)
    return Study(document, settings, name, system, variants, adaptive, remarks=remarks)


@contextmanager
def _placed(document: Document, place: Key = ()) -> Iterator[None]:
    """Show what a system refuses with its file and line. A `place` stands for its grid."""
    try:
        yield
    except ImpossibleCase as error:
        key = (*place, *error.key[1:]) if place else error.key
        raise document.error(key, str(error)) from None


def _validated(
    document: Document,
    keys: Branch,
    place: Key,
    *parts: tuple[type[BaseModel], Any],
    remarks: list[tuple[Key, Remark]] | None = None,
) -> list[Any]:
    """Some data as their schemas' models. With a `place`, errors are shown there, less their first key."""
    found: list[Any] = []
    errors: list[ErrorDetails] = []
    context = {"folder": document.path.absolute().parent, "remarks": [] if remarks is None else remarks}
    for schema, part in parts:
        try:
            found.append(schema.model_validate(part, context=context))
        except ValidationError as failure:
            details = [e for e in failure.errors() if e["type"] != "too_short" or not e["input"]]
            errors += details
    if errors:
        errors.sort(key=lambda error: error["type"] != "extra_forbidden")  # These often cause the rest.
        lines = dict.fromkeys(explain(error, document, keys, place) for error in errors[:_MOST_EXPLAINED])
        raise InputError("\n".join(list(lines)[:MOST_ERRORS_SHOWN]))
    return found


def _take_adaptive_axis(data: dict[str, Any], document: Document, keys: Branch) -> AdaptiveAxis | None:
    """Find an axis that has a tolerance, and leave its two ends in the data."""
    grid: Any = data.get("grid")
    for name in grid if isinstance(grid, dict) else ():
        can = name == "fy" or name not in SharedGrid.model_fields
        if can and isinstance(grid[name], dict) and "tolerance" in grid[name]:
            try:
                axis = AdaptiveRange.model_validate(grid[name])
            except ValidationError as failure:
                error = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
                error["loc"] = ("grid", name, *error["loc"])
                raise InputError(explain(error, document, keys)) from None
            data["grid"] = grid | {name: [axis.start, axis.stop]}
            return AdaptiveAxis(name, axis.start, axis.stop, axis.tolerance)
    return None


def _split(data: dict[str, Any], system: type[BaseModel]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The shared keys and the system's own. The grid holds axes of both."""
    own = {key: value for key, value in data.items() if key in keys_of(system)}
    shared = {key: value for key, value in data.items() if key not in own}
    if isinstance(grid := own.get("grid"), dict):
        shared["grid"] = {key: value for key, value in grid.items() if key in SharedGrid.model_fields}
        own["grid"] = {key: value for key, value in grid.items() if key not in SharedGrid.model_fields}
    return shared, own


def _check_together(study: Study) -> None:
    """The rules that span several keys."""
    settings, error = study.settings, study.document.error
    grid, material = settings.grid, settings.material
    for analysis in settings.analyses:
        if analysis.plastic and not study.yield_stresses:
            raise error(("material", "fy"), f"{analysis} needs a yield stress")
        sized = grid.delta_over_t or grid.quality_class or settings.imperfection.form == ("measured",)
        if analysis.imperfect and not sized:
            raise error(("grid",), f"{analysis} needs an amplitude: give delta_over_t or quality_class")
    if material.stress_strain and (grid.fy or any(grid.hardening)):
        cause = "a table fixes the yield stress and the hardening; remove fy and hardening from the grid"
        raise error(("material", "stress_strain"), cause)
    if settings.cross_check and settings.cross_check.solver == settings.solver:
        raise error(("cross_check", "solver"), f"the study already runs on {settings.solver}; name another")
    with _placed(study.document):
        check_tracking(settings)
    if axis := study.adaptive:
        if not any(analysis.hardens for analysis in settings.analyses):
            raise error(
                ("grid", axis.name), "a tolerance places the points of a capacity curve: add GMNIA or GMNA"
            )
        for key in ("cross_check", "design_check", "analysis_grids"):
            if getattr(settings, key):
                raise error((key,), "this needs a fixed grid, and cannot go with a tolerance")
        if study.swept != axis.name:
            raise error(
                ("curves", "sweep"), f"the tolerance is on {axis.name}, so that is what a curve sweeps"
            )
    if settings.curves.sweep and study.swept not in study.axes:
        raise error(
            ("curves", "sweep"),
            f"the grid has no axis `{study.swept}`; {suggestion(study.swept, study.axes)}",
        )
    names, wanted = study.system.strake_names(), settings.imperfection.strakes
    for name in wanted if wanted != ("all",) or not names else ():
        if name not in names:
            hint = suggestion(name, names) if names else "only a tower or a shell has them"
            kind = "segment" if settings.imperfection.segments else "strake"
            raise error(("imperfection", f"{kind}s"), f"there is no {kind} `{name}`; {hint}")
    if check := settings.design_check:
        if Analysis.GMNIA not in settings.analyses:
            raise error(("design_check",), "the check needs GMNIA among the analyses")
        if study.system.unit and check.design_load is None:
            raise error(
                ("design_check", "design_load"),
                f"give the design {study.system.quantity}, in {study.system.unit}",
            )
    known = [
        path.relative_to(shipped("templates")).as_posix() for path in shipped("templates").glob("*/*.j2")
    ]
    stored = {study.document.path.absolute().parent / name for name in study.files}
    for name, path in settings.templates.items():
        if name not in known:
            raise error(("templates", name), f"no such template; {suggestion(name, known)}")
        if not (path in stored or path.is_file()):
            raise error(("templates", name), f"{path} is not a file")
