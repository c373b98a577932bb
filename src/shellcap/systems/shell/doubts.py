"""What can be solved for, but is probably not what the author of a drawn shell meant."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from shellcap.model.loads import Formula, Load, SurfaceLoad, Traction
from shellcap.model.shell import Model
from shellcap.readers.magnitudes import MODULI, STRESS_UNITS, THINNEST, YIELD_STRESSES, unlike
from shellcap.systems.load_cases import Entry
from shellcap.systems.shell.frame import UPRIGHT, Frame
from shellcap.systems.shell.load_keys import LoadKeys
from shellcap.systems.system import Key

_OUTSIDE = "the outside is on the right, walking from `from` to `to`; see `shellcap draw`"
SHALLOWEST = 0.005
"""As a share of a shell's height. A level given in metres fills a thousandth of it."""


def odd_units(frame: Frame) -> Iterator[tuple[Key, str]]:
    """A thickness that looks like metres or inches, and a segment's material in another unit than MPa."""
    thinnest = min(frame.parts, key=lambda part: min(part.thickness))
    if (t := min(thinnest.thickness)) < THINNEST:
        yield (
            (*thinnest.key, "t"),
            f"{t:g} looks like metres or inches; results are labelled in mm, N and MPa",
        )
    for part in {part.key: part for part in frame.parts}.values():
        for name, value, usual in (("E", part.stuff.E, MODULI), ("fy", part.stuff.fy, YIELD_STRESSES)):
            if value and (cause := unlike(value, "MPa", *usual, STRESS_UNITS)):
                yield (*part.key, "material", name), cause


def stubby_parts(frame: Frame) -> Iterator[tuple[Key, str]]:
    """The first segment, or plate of a ring, that is shorter than it is thick."""
    for part in frame.parts:
        if part.curve.length < (1 - 1e-9) * (t := sum(part.thickness) / 2):
            size = f"{part.curve.length:.4g} long and {t:g} thick"
            yield part.key, f"`{part.name}` is {size}, so shell theory describes it only roughly"
            return


def shallow_fillings(frame: Frame, loads: Sequence[Load], section: str) -> Iterator[tuple[Key, str]]:
    """A liquid or a solid that barely covers the floor. The study gives its loads under `section`."""
    _, low, high = frame.model.bounds
    formulas = [load.intensity for load in loads if isinstance(load, SurfaceLoad)]
    levels = {dict(each.parameters).get("level") for each in formulas if isinstance(each, Formula)}
    for level in sorted(level for level in levels if level and 0 < level < SHALLOWEST * (high - low)):
        yield (section,), f"a level of {level:g} looks like metres; it is read as mm"


def open_tops(model: Model, entries: Iterable[Entry[LoadKeys]]) -> Iterator[tuple[Key, str]]:
    """A wind that takes the top to be closed, where the upper half has no roof and nothing in its place."""
    radius, low, high = model.bounds
    wall, middle = model.wall(model.sampled(9)), (low + high) / 2
    roofed = wall.r[wall.z >= middle].min() < radius / 2
    ends = [*(support.at for support in model.supports), *(ring.at for ring in model.rings)]
    if roofed or any(model.point(end)[1] > middle for end in ends):
        return
    for entry in (entry for entry in entries if entry.keys.wind and not entry.keys.top):
        cause = "the wall is drawn with an open top, where the wind adds suction inside"
        yield (*entry.key, "top"), f"{cause}; give `top: open`, `vented` or `closed` beside `wind`"


def parted_winds(entries: Iterable[Entry[LoadKeys]]) -> Iterator[tuple[Key, str]]:
    """A wind with suction inside, in a list of loads that gives other segments another wind."""
    winds = [entry for entry in entries if entry.keys.wind]
    for entry in (entry for entry in winds if entry.keys.top in ("open", "vented")):
        beside = (other for other in winds if other.key[:-1] == entry.key[:-1])
        if any(set(other.keys.over) != set(entry.keys.over) for other in beside):
            cause = "the air inside has one suction, but each `wind` sets that of its own segments"
            yield (*entry.key, "top"), f"{cause}; give the whole wall one `wind`, which may vary with z"
            return


def turned_faces(frame: Frame, loads: Sequence[Load], welded: bool) -> Iterator[tuple[Key, str]]:
    """Walls that seem drawn backwards, where that turns a pressure, a weld or a stringer the other way."""
    model = frame.model
    pressures = [load for load in loads if isinstance(load, SurfaceLoad) and load.kind is Traction.PRESSURE]
    groups = [set(frame.walls)] if welded else [set(load.over) for load in pressures]
    sided = {index for group in groups for index in group}
    for first, second in frame.pairs():
        if first.last == second.last and any({first.segment, second.segment} <= g for g in groups):
            names = f"`{frame.names[first.segment]}` and `{frame.names[second.segment]}`"
            yield (
                frame.parts[second.segment].key,
                f"{names} have their outsides on opposite faces: {_OUTSIDE}",
            )
            return
    places = model.sampled(33).within(frame.walls)
    wall = model.wall(places)
    widest = int(np.argmax(wall.r + UPRIGHT * model.size * np.abs(wall.normal[:, 0])))
    if (index := int(places.segment[widest])) in sided and wall.normal[widest, 0] < -UPRIGHT:
        yield frame.parts[index].key, f"the outside of `{frame.names[index]}` faces the axis: {_OUTSIDE}"
