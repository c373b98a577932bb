"""The value `model` of the templates. Its names are public, and are listed in docs/solvers.md."""

from dataclasses import dataclass, replace

import numpy as np

from shellcap.arrays import Floats
from shellcap.meshing.sheet import Sheet
from shellcap.model.analysis import Analysis
from shellcap.model.curves import point_at
from shellcap.model.imperfection import Eigenmode, WeldDepression
from shellcap.model.loads import RingLoad
from shellcap.model.material import Material
from shellcap.model.segment import End
from shellcap.model.strake import Strake
from shellcap.model.supports import Freedom
from shellcap.solvers.loading import Loading, unit_weight


@dataclass(frozen=True)
class Band:
    """An inward pressure (MPa) that follows the wall, at a load of one, and the heights that it spans."""

    low: float
    high: float
    pressure: float


@dataclass(frozen=True)
class ModelView:
    """A model as an upright wall of one material, loaded at its top. That is all of the seven systems."""

    material: Material
    strakes: tuple[Strake, ...]
    """The meshed segments."""
    height: float
    """The z of the top edge."""
    load: RingLoad
    """On the top ring."""
    band: Band | None
    """The pressure, if it has one value wherever it acts. The elements under it are the set BAND."""
    unit_weight: float
    top: str
    """How the top edge is held: clamped, pinned, round or free."""
    welds: tuple[WeldDepression, ...]
    eigenmode: Eigenmode | None
    share: float
    """The meshed fraction of the circumference."""


def model_view(sheet: Sheet, scaled: Loading) -> ModelView:
    """What the templates see of a meshed model."""
    model, strakes = sheet.model, []
    for segment in model.segments:
        start = segment.length / 2 * sheet.part.upper_half
        (r0, z0), (r1, z1) = (point_at(segment.curve, s) for s in (start, segment.length))
        strakes.append(Strake(z1 - z0, r0, r1, sum(segment.thickness) / 2, segment.name))
    top = max(model.ends, key=lambda end: model.point(end)[1])
    on_top = [load for _, load in scaled.rings if load.at in model.joined(top)]
    return ModelView(
        model.segments[0].material,
        tuple(strakes),
        model.point(top)[1],
        on_top[0] if on_top else RingLoad(top),
        _band(sheet, scaled.pressures),
        unit_weight(model),
        _edge(sheet, top),
        model.welds,
        model.eigenmode,
        sheet.part.share,
    )


def material_sets(sheet: Sheet, analysis: Analysis) -> dict[str, tuple[Material, np.ndarray]]:
    """Each material by its name, and which facets are made of it.

    The first segment's is PLASTIC where it can yield and ELASTIC elsewhere. Others end in _2, _3 and so on.
    """
    model, places, found = sheet.model, sheet.centres[0], {}
    z = model.wall(places).z
    allowed = np.full(len(z), analysis.plastic)
    for low, high in model.elastic_zones:
        allowed &= (z < low) | (z > high)
    for number, material in enumerate(dict.fromkeys(each for each, _ in sheet.materials), start=1):
        made = np.any([chosen for each, chosen in sheet.materials if each == material], axis=0)
        yields = allowed & bool(material.flow)
        suffix = f"_{number}" if number > 1 else ""
        found[f"PLASTIC{suffix}"] = material, made & yields
        found[f"ELASTIC{suffix}"] = replace(material, flow=()), made & ~yields
    return {name: pair for name, pair in found.items() if pair[1].any()}


def _band(sheet: Sheet, pressures: Floats) -> Band | None:
    values = np.unique(pressures[pressures != 0])
    if len(values) != 1:
        return None
    points = sheet.facets[pressures != 0]
    z = sheet.wall.z[points[points < sheet.grid.size] // len(sheet.theta)]
    if not len(z):
        return None
    low = -z.max() if sheet.part.upper_half and np.isclose(z.min(), 0.0) else z.min()
    return Band(float(low), float(z.max()), -float(values[0]))


def _edge(sheet: Sheet, end: End) -> str:
    for ring in sheet.model.rings:
        if ring.at == end:
            return "clamped" if ring.clamped else "pinned"
    held = {freedom for support in sheet.model.supports if support.at == end for freedom in support.held}
    if Freedom.AXIAL in held:
        return "clamped" if Freedom.ROTATION in held else "pinned"
    return "round" if Freedom.RADIAL in held else "free"
