"""A model's loads on a meshed part, as consistent nodal forces."""

from dataclasses import dataclass, field

import numpy as np

from shellcap.arrays import Floats
from shellcap.meshing.sheet import FACET, GAUSS, Sheet, shape_functions
from shellcap.model.loads import (
    EdgeLoad,
    Formula,
    Intensity,
    Load,
    RingLoad,
    SurfaceLoad,
    Traction,
    intensity_at,
    varies_around,
)
from shellcap.model.shell import Model
from shellcap.model.statics import traction
from shellcap.model.supports import COMPONENT, Freedom
from shellcap.model.surface import to_cartesian
from shellcap.solvers.job import Unsupported
from shellcap.solvers.local.loads import off_grid, on_covers
from shellcap.solvers.local.sheet import BlockSheet

SAMPLES = 32
"""Of a load that varies around, across each facet."""


@dataclass
class Loading:
    """The constant loads, or the scaled ones at a load of one. Forces have x, y and z at each point."""

    edges: Floats
    """The forces on edges and poles."""
    moments: Floats
    """On edges, about the circumference, in the sense of `Freedom.ROTATION`."""
    surface: Floats
    """The forces of the surface loads that neither `pressures` nor gravity applies."""
    distributed: Floats
    """The forces that those two do apply, to the undeformed shell."""
    pressures: Floats
    """The outward pressure that follows each facet: the mean of that which acts there."""
    rings: list[tuple[int, RingLoad]] = field(default_factory=list)
    """Loads on the whole of a ring, with that ring's index."""


def _is_gravity(model: Model, load: Load) -> bool:
    weight = isinstance(load, SurfaceLoad) and load.kind is Traction.WEIGHT and not load.constant
    if not (weight and isinstance(load, SurfaceLoad)) or isinstance(load.intensity, Formula):
        return False
    return load.intensity > 0 and len(set(load.over)) == len(model.segments)


def unit_weight(model: Model) -> float:
    """The scaled weight that is the same throughout the shell, N per cubic mm. Decks apply it as gravity."""
    weights = [load.intensity for load in model.loads_of(SurfaceLoad) if _is_gravity(model, load)]
    return sum(weight for weight in weights if not isinstance(weight, Formula))


def ring_of(model: Model, load: RingLoad) -> int | None:
    """The index of the ring that carries a load, or None at a pole."""
    return next((i for i, ring in enumerate(model.rings) if ring.at in model.joined(load.at)), None)


def check_loads(model: Model) -> None:
    """Raise `Unsupported` for a load that nodal forces cannot stand for."""
    for load in model.loads_of(RingLoad):
        if ring_of(model, load) is None and (load.moment or load.torque or load.follower):
            cause = "a moment, a torque or a follower load on a pole needs the built-in solver, or a ring"
            raise Unsupported("load_cases", cause)


def loading(sheet: Sheet, *, constant: bool) -> Loading:
    """The part's share of the constant loads, or of the scaled ones."""
    edges, surface, distributed = np.zeros((3, *sheet.points.shape))
    found = Loading(edges, np.zeros(len(edges)), surface, distributed, np.zeros(len(sheet.facets)))
    for load in (load for load in sheet.model.loads if load.constant == constant):
        if isinstance(load, SurfaceLoad):
            _add_surface_load(found, sheet, load)
        elif load.at not in sheet.rows:
            continue
        elif isinstance(load, EdgeLoad):
            _add_edge_load(found, sheet, load)
        elif (ring := ring_of(sheet.model, load)) is not None:
            found.rings.append((ring, load))
        else:
            edges[sheet.grid[sheet.rows[load.at], 0]] += sheet.part.share * load.forces[:3]
    return found


def facet_functions(order: int) -> tuple[Floats, Floats]:
    """A facet's shape functions and their slopes at its four Gauss points, ordered along and then around."""
    return shape_functions(FACET[: 4 * order], np.array([(x, y) for y in GAUSS for x in GAUSS]))


def _around(sheet: Sheet, intensity: Intensity, circles: Floats) -> Floats:
    """An intensity at the Gauss angles, by a straight line fitted across each facet, since it may jump."""
    if not varies_around(intensity):
        return intensity_at(intensity, circles, sheet.inside(GAUSS)[1])
    offsets = (2 * np.arange(SAMPLES) + 1) / SAMPLES - 1
    samples = intensity_at(intensity, circles, sheet.inside(offsets)[1]).reshape(len(circles), -1, SAMPLES)
    fitted = np.vander(GAUSS, 2) @ np.linalg.pinv(np.vander(offsets, 2))
    return (samples @ fitted.T).reshape(len(circles), -1)


def _add_surface_load(found: Loading, sheet: Sheet, load: SurfaceLoad) -> None:
    values, slopes = facet_functions(sheet.order)
    tangents = slopes @ sheet.points[sheet.facets][:, None]
    area = np.cross(tangents[:, :, 0], tangents[:, :, 1])
    places, angles = sheet.inside(GAUSS)
    wall, loaded = sheet.model.wall(places), np.isin(places.segment, load.over)
    intensity = np.zeros((len(places), len(angles)))
    intensity[loaded] = _around(sheet, load.intensity, wall.point[loaded])

    def by_facet(grid: Floats) -> Floats:
        cells = grid.reshape(len(places) // 2, 2, len(angles) // 2, 2, -1).swapaxes(1, 2)
        own = cells.reshape(-1, 4, cells.shape[-1])[sheet.cells]
        return np.concatenate([own, off_grid(sheet, load)]) if isinstance(sheet, BlockSheet) else own

    def add(target: Floats, forces: Floats) -> None:
        np.add.at(target, sheet.facets, values.T @ forces)

    if load.kind is Traction.PRESSURE:
        pressure = by_facet(intensity)
        mean = load.follower * pressure.mean(axis=1, keepdims=True)
        found.pressures += mean.ravel()
        add(found.distributed, mean * area)
        add(found.surface, (pressure - mean) * area)
        if isinstance(sheet, BlockSheet):
            found.surface += on_covers(sheet, load)
    else:
        direction = np.insert(traction(load.kind, wall), 1, 0.0, axis=1)
        forces = by_facet(to_cartesian(intensity[..., None] * direction[:, None], angles))
        target = found.distributed if _is_gravity(sheet.model, load) else found.surface
        add(target, forces * np.linalg.norm(area, axis=-1, keepdims=True))


def _add_edge_load(found: Loading, sheet: Sheet, load: EdgeLoad) -> None:
    row, order, angles = sheet.rows[load.at], sheet.order, sheet.inside(GAUSS)[1]
    values = shape_functions(np.linspace(-1, 1, order + 1).astype(int)[:, None], GAUSS[:, None])[0]
    lengths = sheet.wall.r[row] * np.repeat(np.diff(sheet.theta[::order]) / 2, 2)
    size = _around(sheet, load.intensity, sheet.wall.point[[row]])[0] * lengths
    points = sheet.grid[row, np.arange(0, len(sheet.theta) - 1, order)[:, None] + np.arange(order + 1)]
    if load.freedom is Freedom.ROTATION:
        np.add.at(found.moments, points, size.reshape(-1, 2) @ values)
    else:
        forces = to_cartesian(np.outer(size, np.eye(3)[COMPONENT[load.freedom]]), angles)
        np.add.at(found.edges, points, values.T @ forces.reshape(-1, 2, 3))
