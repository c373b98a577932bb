"""Loads whose sign or unit is probably not what their author meant. No design check passes on one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from shellcap.model.loads import GRAVITY, EdgeLoad, Load, RingLoad, SurfaceLoad, Traction, intensity_at
from shellcap.model.shell import Model
from shellcap.model.supports import Freedom, Movement
from shellcap.readers.magnitudes import LOAD_STRESSES, WEIGHT_FACTORS
from shellcap.systems.load_cases import Entry
from shellcap.systems.shell.load_keys import Contents, LoadKeys, Solid
from shellcap.systems.shell.loading import Loading
from shellcap.systems.system import Key

UNIT_WEIGHTS = (3e-7, 2.5e-4)
"""In N per cubic mm: from half that of liquid hydrogen to nearly twice that of mercury."""
MOST_THRUST = 2.0
"""A pull on an end may be so many times the thrust of its pressure, since their factors may differ."""
_RANGES = {"K": (0.1, 2.0), "mu": (0.05, 1.5), "weight": WEIGHT_FACTORS}
_AROUND = np.linspace(0.0, 2 * np.pi, 72, endpoint=False)
_SIGNS = {
    "internal_pressure": (1, "it sucks the wall inwards; a positive one pushes it outwards"),
    "external_pressure": (-1, "it pushes the wall outwards; a positive one pushes it inwards"),
}

Doubt = tuple[Key, str]


def odd_loads(
    model: Model, loading: Loading, entries: Sequence[Entry[LoadKeys]], factor: float
) -> Iterator[Doubt]:
    """Those of one load case, judged with their factors. `model` has its supports, and `factor` is F_d."""
    named = [(entry, name, loading.loads_of(entry, name)) for entry in entries for name in entry.keys.loads]
    pressures = [load for *_, loads in named for load in loads if _is_pressure(load)]
    for entry, name, loads in named:
        key, design = (*entry.key, name), 1.0 if entry.keys.constant else factor
        if isinstance(contents := getattr(entry.keys, name), Contents):
            yield from _odd_contents(loading, contents, entry, key)
        elif name == "weight" and loads:
            weight = design * max(_over_unit(loading, entry, name, loads[0]).flat, key=abs)
            yield from _outside(key, weight, "a factor on self-weight", entry.preface)
        for cause in _odd_signs(model, loading, entry, name, loads, pressures):
            yield key, entry.preface + cause
        for load in (load for load in loads if isinstance(load, RingLoad)):
            yield from ((key, entry.preface + cause) for cause in _too_small(model, load, design))


def _odd_signs(
    model: Model,
    loading: Loading,
    entry: Entry[LoadKeys],
    name: str,
    loads: Sequence[Load],
    pressures: Sequence[Load],
) -> Iterator[str]:
    """Of one key's loads. The load case's `pressures` may pull the wall by their thrust on its end."""
    if name == "wind" and loads:
        outside = replace(entry, keys=entry.keys.model_copy(update={"top": None}))
        if _is_negative(_over_unit(loading, outside, name, loading.loads_of(outside, name)[0])):
            yield "it is negative everywhere, so it sucks where the wind strikes; a positive one pushes there"
    if name in _SIGNS and any(_is_negative(_SIGNS[name][0] * _values(model, load)) for load in loads):
        yield f"it is negative everywhere, so {_SIGNS[name][1]}"
    for load in loads:
        if _pulls(model, load) and not _is_thrust(model, load, pressures):
            advice = "a positive V acts downwards" if name == "V" else "a positive one acts upwards"
            yield f"it pulls on the wall, which no buckling check needs; {advice}"
        if name == "friction" and _lifts(model, load):
            yield "it lifts the wall; a positive one acts towards the segment's `from`"


def _is_negative(values: np.ndarray) -> bool:
    return bool(values.min() < 0 >= values.max())


def _is_pressure(load: Load) -> bool:
    return isinstance(load, SurfaceLoad) and load.kind is Traction.PRESSURE


def _values(model: Model, load: Load) -> np.ndarray:
    assert not isinstance(load, RingLoad)
    places = model.place(load.at) if isinstance(load, EdgeLoad) else model.sampled(33).within(load.over)
    return intensity_at(load.intensity, model.wall(places).point, _AROUND)


def _over_unit(loading: Loading, entry: Entry[LoadKeys], name: str, load: Load) -> np.ndarray:
    """The values of the key behind a surface load, be it a number or an expression, times its factor."""
    assert isinstance(load, SurfaceLoad)
    model, units = loading.frame.model, loading.unit_loads(entry, name)
    unit = _values(model, next(u for u in units if isinstance(u, SurfaceLoad) and u.over == load.over))
    return np.asarray(_values(model, load)[unit != 0] / unit[unit != 0])


def _pulls(model: Model, load: Load) -> bool:
    """Whether an axial load lifts the wall all round, at its top or above all that holds it down."""
    if isinstance(load, SurfaceLoad):
        return False
    holds = [each.at for each in model.supports if Freedom.AXIAL in each.held]
    holds += [each.at for each in model.edge_springs if each.freedom is Freedom.AXIAL]
    holds += [ring.at for ring in model.rings if Movement.Z in ring.held]
    z, near = model.point(load.at)[1], 1e-6 * model.size
    above = bool(holds) and all(z > model.point(end)[1] + near for end in holds)
    if z < model.bounds[2] - near and not above:
        return False
    if isinstance(load, RingLoad):
        return load.axial < 0
    return load.freedom is Freedom.AXIAL and _values(model, load).min() >= 0


def _is_thrust(model: Model, load: Load, pressures: Sequence[Load]) -> bool:
    """Whether the pressures beside a pull on an end could give that pull, on a lid as wide as the shell."""
    assert not isinstance(load, SurfaceLoad)
    wall, beside = model.wall(model.place(load.at)), np.zeros((1, len(_AROUND)))
    for each in pressures:
        if isinstance(each, SurfaceLoad) and load.at.segment in each.over:
            beside = beside + intensity_at(each.intensity, wall.point, _AROUND)
    if isinstance(load, RingLoad):
        pull = -load.axial
    else:
        pull = 2 * math.pi * float(wall.r[0] * _values(model, load).mean())
    return bool(pull <= MOST_THRUST * math.pi * model.bounds[0] ** 2 * beside.max())


def _lifts(model: Model, load: Load) -> bool:
    assert isinstance(load, SurfaceLoad)
    upwards = -_values(model, load) * model.wall(model.sampled(33).within(load.over)).tangent[:, 1:]
    return bool(upwards.min() >= 0 < upwards.max())


def _outside(key: Key, value: float, what: str, preface: str = "") -> Iterator[Doubt]:
    low, high = _RANGES[str(key[-1])]
    if not low <= value <= high:
        yield key, f"{preface}{value:g} is read as {what}, which is usually from {low:g} to {high:g}"


def _odd_contents(loading: Loading, contents: Contents, entry: Entry[LoadKeys], key: Key) -> Iterator[Doubt]:
    name, factor, unit, water = ("unit_weight", 1.0, "N/mm3", "9.81e-6")
    if contents.unit_weight is None:
        name, factor, unit, water = ("density", GRAVITY, "t/mm3", "1e-9")
    value = entry.factor * loading.scope.number(getattr(contents, name), (*key, name))
    if not UNIT_WEIGHTS[0] <= factor * value <= UNIT_WEIGHTS[1]:
        yield (*key, name), f"{entry.preface}{value:g} is read as {unit}, in which water has {water}"
    if contents.level is not None:
        level = loading.scope.number(contents.level, (*key, "level"))
        if level <= loading.frame.model.bounds[1]:
            yield (*key, "level"), f"{level:g} lies under the whole shell, so nothing is loaded"
    if isinstance(contents, Solid):
        for name, what in (("K", "the lateral pressure ratio"), ("mu", "the coefficient of wall friction")):
            yield from _outside(
                (*key, name), loading.scope.number(getattr(contents, name), (*key, name)), what
            )


def _too_small(model: Model, load: RingLoad, factor: float) -> Iterator[str]:
    """One load on a ring, by the stress that beam theory gives it in the wall there."""
    wall = model.wall(model.place(load.at))
    if model.is_pole(load.at):
        return
    r, area = float(wall.r[0]), 2 * math.pi * float(wall.r[0] * wall.thickness[0])
    moment = abs(load.moment) + abs(load.shear) * (model.bounds[2] - model.bounds[1])
    stress = factor * (abs(load.axial) + (2 * moment + abs(load.torque)) / r + 2 * abs(load.shear)) / area
    if stress < LOAD_STRESSES[0]:
        unit, others = ("N", "kN or MN") if load.axial or load.shear else ("N mm", "N m or kN m")
        yield f"it is read as {unit}, and causes a stress of {stress:.2g} MPa; it looks like {others}"
