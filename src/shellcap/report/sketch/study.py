"""The sketch of one structure of a study, with a panel for each of its load cases."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from shellcap.errors import InputError
from shellcap.model.analysis import Analysis
from shellcap.model.shell import Model
from shellcap.report.figure_files import SCREEN_DPI
from shellcap.report.sketch.section import sketch
from shellcap.report.style import FORMATS
from shellcap.rrd.curves import describe
from shellcap.schema import suggestion
from shellcap.store.atomic import replacing
from shellcap.study.grid import Grid
from shellcap.study.study import Study
from shellcap.systems.system import Geometry, Value

MOST_PANELS = 4


def write_sketch(study: Study, where: Sequence[str], path: Path) -> None:
    """Draw the first structure of a study that has some values of its parameters.

    Args:
        study: The study.
        where: Those values, each as `key=value`.
        path: The file to write, in one of `FORMATS`.
    """
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path}: name a file that ends in {', '.join(FORMATS)}")
    geometries = _matching(study, where)
    structure = _structure(geometries[0])
    cases = {_case(g): g for g in reversed(geometries) if _structure(g) == structure}
    models = {name: _model(study, cases[name]) for name in list(reversed(cases))[:MOST_PANELS]}
    title = ": ".join(filter(None, [study.settings.name, describe(structure)]))
    if len(cases) > MOST_PANELS:
        title += f" ({MOST_PANELS} of {len(cases)} load cases; choose another with load_case=NAME)"
    with replacing(path) as temporary:
        figure = sketch(models, title)
        figure.savefig(temporary, format=path.suffix[1:].lower(), dpi=SCREEN_DPI, bbox_inches="tight")


def _structure(geometry: Geometry) -> dict[str, Value]:
    return {name: value for name, value in geometry.given if not isinstance(value, str)}


def _case(geometry: Geometry) -> str:
    return f"Load case {name}" if (name := dict(geometry.given).get("load_case")) else ""


def _matching(study: Study, where: Sequence[str]) -> list[Geometry]:
    geometries, place = study.system.geometries(), study.document.path
    for term in (term for word in where for term in word.replace(",", " ").split()):
        key, _, wanted = term.partition("=")
        known = dict.fromkeys(name for geometry in geometries for name, _ in geometry.given)
        if key not in known:
            raise InputError(f"{place}: the structure has no parameter `{key}`; {suggestion(key, known)}")
        values = [dict(geometry.given).get(key) for geometry in geometries]
        geometries = [g for g, value in zip(geometries, values, strict=True) if _is(value, wanted)]
        if not geometries:
            listed = ", ".join(
                f"{v:g}" if isinstance(v, float) else str(v) for v in dict.fromkeys(values) if v
            )
            raise InputError(f"{place}: the grid has no {term}; it has {listed[:200]}")
    return geometries


def _is(value: Value | None, wanted: str) -> bool:
    try:
        return value == wanted or (
            isinstance(value, float) and math.isclose(value, float(wanted), rel_tol=1e-5)
        )
    except ValueError:
        return False


def _model(study: Study, geometry: Geometry) -> Model:
    """With the study's first imperfection, if it has one, so that the welds show."""
    grid = Grid(study)
    analysis = Analysis.GNIA if any(a.imperfect for a in study.settings.analyses) else Analysis.LA
    return grid.model(analysis, replace(next(grid.points(analysis)), geometry=geometry))
