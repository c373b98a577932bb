"""The loads of a model in its sketch: arrows where they act, and their values in words."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.loads import (
    EdgeLoad,
    Formula,
    Load,
    RingLoad,
    SurfaceLoad,
    Traction,
    intensity_at,
    levels_of,
)
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.model.supports import Freedom

SIDES = np.array([0.0, np.pi])
"""The angles of the right and the left side of a sketch."""
ARROWS = 14
"""Along a wall that is as long as the shell is large."""
_AROUND = np.linspace(0.0, 2 * np.pi, 72, endpoint=False)


class Arrow(NamedTuple):
    """An arrow at a point (r, z), with r negative on the left. The longest of a load has a length of one."""

    point: Floats
    vector: Floats
    couple: bool = False
    """Whether it is the axis of a moment, or with no length, a moment in the plane of the sketch."""
    sense: float = 1.0
    """Of one with no length: 1 for a clockwise moment, or for a force out of the page."""


def load_words(model: Model, load: Load) -> str:
    """A load's kind and size at a load factor of one, such as "External pressure 5 kPa, held"."""
    if isinstance(load, RingLoad):
        forces = [("Q", load.shear, "N"), ("M", load.moment, "Nmm")]
        forces += [("V", load.axial, "N"), ("T", load.torque, "Nmm")]
        sense = -1 if model.mirrored and not load.at.last else 1  # The mirror image of the upper load.
        words = ", ".join(f"{name} = {_sized(sense * value, unit)}" for name, value, unit in forces if value)
    elif isinstance(load, SurfaceLoad) and load.kind is Traction.WEIGHT:
        words = "Self-weight"
    else:
        values = _intensities(model, load)
        largest = float(values.flat[np.abs(values).argmax()])
        name, unit = _kind(load, largest)
        varies = " up to" if isinstance(load.intensity, Formula) and np.ptp(np.abs(values)) else ""
        words = f"{name}{varies} {_sized(abs(largest), unit)}"
        if name.endswith("pressure") and values.min() < 0 < values.max():
            inwards, outwards = _sized(-values.min(), unit), _sized(values.max(), unit)
            words = f"Pressure from {inwards} inwards to {outwards} outwards"
        words += ", varying around" * bool(np.ptp(values, axis=1).any())
        if isinstance(load, EdgeLoad) and load.freedom is Freedom.AXIAL and not np.ptp(values):
            words += f" ({_sized(2 * np.pi * model.point(load.at)[0] * abs(largest), 'N')} in all)"
    return words + ", held" * load.constant


def _kind(load: SurfaceLoad | EdgeLoad, largest: float) -> tuple[str, str]:
    if isinstance(load, EdgeLoad):
        if load.freedom is Freedom.ROTATION:
            return "Edge moment", "Nmm/mm"
        return f"{load.freedom.capitalize()} edge load", "N/mm"
    if load.kind is Traction.FRICTION:
        return "Friction", "MPa"
    return "Internal pressure" if largest > 0 else "External pressure", "MPa"


def _sized(value: float, unit: str) -> str:
    """A value in the unit that an engineer would choose for its size."""
    if unit == "N" and abs(value) >= 1e3:
        value, unit = value / 1e3, "kN"
    elif unit == "Nmm" and abs(value) >= 1e5:
        value, unit = value / 1e6, "kNm"
    elif unit == "MPa" and abs(value) < 0.1:
        value, unit = value * 1e3, "kPa"
    return f"{float(f'{value:.4g}'):,.10g} {unit}"


def _intensities(model: Model, load: SurfaceLoad | EdgeLoad) -> Floats:
    if isinstance(load, EdgeLoad):
        return intensity_at(load.intensity, model.wall(model.place(load.at)).point, _AROUND)
    parts = [model.sampled(33), *map(model.at_height, _between_levels(load))]
    points = np.vstack([model.wall(part.within(load.over)).point for part in parts])
    return intensity_at(load.intensity, points, _AROUND)


def _between_levels(load: SurfaceLoad) -> list[float]:
    """The middle of each band of a load, which may be too narrow for even samples to meet."""
    levels = np.array(levels_of(load.intensity))
    return ((levels[1:] + levels[:-1]) / 2).tolist()


def load_arrows(model: Model, load: Load) -> Iterator[Arrow]:
    """The arrows of a load, on the sides theta = 0 and pi."""
    if isinstance(load, RingLoad):
        yield from _ring_arrows(model, load)
        return
    if isinstance(load, EdgeLoad):
        wall = model.wall(model.place(load.at))
        direction = {Freedom.RADIAL: (1.0, 0.0), Freedom.AXIAL: (0.0, 1.0)}.get(load.freedom, (0.0, 0.0))
        directions = np.array([direction])
    elif load.kind is Traction.WEIGHT:
        yield Arrow(np.array([0.0, np.mean(model.bounds[1:])]), np.array([0.0, -1.0]))
        return
    else:
        wall = model.wall(_arrow_places(model, load))
        directions = wall.normal if load.kind is Traction.PRESSURE else -0.6 * wall.tangent
    shares = intensity_at(load.intensity, wall.point, SIDES) / (np.abs(_intensities(model, load)).max() or 1)
    bends = isinstance(load, EdgeLoad) and load.freedom is Freedom.ROTATION
    for point, along, sides in zip(wall.point, directions, shares, strict=True):
        for mirror, share in zip(([1, 1], [-1, 1]), sides, strict=True):
            if abs(share) > 0.05:
                yield Arrow(point * mirror, share * along * mirror, bends, -np.sign(share) * mirror[0])


def _arrow_places(model: Model, load: SurfaceLoad) -> Places:
    """Evenly spaced along the loaded segments, taken one after another."""
    over = np.array(load.over)
    starts = np.cumsum([0.0, *(model.segments[index].length for index in over)])
    count = max(3, round(ARROWS * starts[-1] / model.size))
    along = (np.arange(count) + 0.5) * starts[-1] / count
    rows = np.searchsorted(starts, along) - 1
    parts = [Places(over[rows], along - starts[rows]), *map(model.at_height, _between_levels(load))]
    places = Places(*(np.concatenate([getattr(part, name) for part in parts]) for name in ("segment", "s")))
    return places.within(load.over)


def _ring_arrows(model: Model, load: RingLoad) -> Iterator[Arrow]:
    point = np.array([0.0, model.point(load.at)[1] + model.arm_at(load.at)])
    if load.shear:
        yield Arrow(point, np.array([1.5 * np.sign(load.shear), 0.0]))
    if load.axial:
        yield Arrow(point, np.array([0.0, -1.5 * np.sign(load.axial)]))
    if load.moment:
        yield Arrow(point, np.zeros(2), couple=True, sense=np.sign(load.moment))
    if load.torque:
        yield Arrow(point, np.array([0.0, 2.2 * np.sign(load.torque)]), couple=True)
