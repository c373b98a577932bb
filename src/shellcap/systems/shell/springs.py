"""The springs of a study's supports, at its edges and over its wall."""

from collections.abc import Iterator, Sequence

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.bedding import bed_grids
from shellcap.model.load_grid import gauss_rule
from shellcap.model.loads import Formula, intensity_at
from shellcap.model.local import Arcs
from shellcap.model.shell import Model
from shellcap.model.springs import Bed, EdgeSprings, Springs
from shellcap.model.supports import Freedom
from shellcap.readers.magnitudes import STIFFEST_SOIL
from shellcap.systems.local_features import segments_named
from shellcap.systems.shell.frame import Named
from shellcap.systems.shell.holding import same_edge
from shellcap.systems.shell.intensities import intensity
from shellcap.systems.shell.keys import SupportKeys
from shellcap.systems.shell.local_supports import arcs_of
from shellcap.systems.system import Key
from shellcap.systems.terms import Scope, Written

ROUNDING = 1e-9
"""A stiffness that runs out to nothing may fall under zero by this share of its greatest value."""


def springs_of(given: Sequence[SupportKeys], frame: Named, scope: Scope) -> tuple[Springs, ...]:
    """Those of no stiffness are left out, so that a sweep may start from a shell without them."""
    found: list[Springs] = []
    for number, keys in enumerate(given):
        if keys.springs:
            found += (_at_edges if keys.at else _beds)(keys, frame, scope, ("supports", number))
    return tuple(each for each in found if each.stiffness)


def odd_beds(given: Sequence[SupportKeys], frame: Named, scope: Scope) -> Iterator[tuple[Key, str]]:
    """Those that look like MN or kN per cubic metre, in which the stiffness of soil is usually given."""
    for number, keys in enumerate(given):
        key: Key = ("supports", number)
        for bed in _beds(keys, frame, scope, key) if keys.springs and not keys.at else ():
            if (most := _samples(frame.model, bed)[1].max()) > STIFFEST_SOIL:
                cause = f"it reaches {most:g}, which is read as N/mm3 and is stiffer than any soil"
                yield (*key, "springs", bed.direction), f"{cause}; 1 MN/m3 is 0.001, and 1 kN/m3 is 1e-6"


def _at_edges(keys: SupportKeys, frame: Named, scope: Scope, key: Key) -> Iterator[Springs]:
    ends = [frame.end(word, (*key, "at")) for word in keys.at]
    local: Sequence[Arcs | None] = arcs_of([keys], frame, frame.model, scope) or [None] * len(ends)
    for number, (word, end, arcs) in enumerate(zip(keys.at, ends, local, strict=True)):
        for other in (n for n in range(number) if same_edge(frame.model, ends[n], end)):
            cause = f"`{keys.at[other]}` and `{word}` are one edge, so its springs would count twice"
            raise scope.refusal((*key, "at"), f"{cause}; name it once")
        if frame.model.is_pole(end):
            cause = f"`{word}` is a pole, which has no edge for springs; spread them `over` the wall near it"
            raise scope.refusal((*key, "at"), cause)
        for name, term in keys.stiffnesses.items():
            if (stiffness := scope.number(term, (*key, "springs", name))) < 0:
                raise scope.refusal((*key, "springs", name), f"a stiffness cannot be negative: {stiffness:g}")
            yield EdgeSprings(end, Freedom(name), stiffness, arcs)


def _beds(keys: SupportKeys, frame: Named, scope: Scope, key: Key) -> Iterator[Bed]:
    model = frame.model
    over = tuple(segments_named(model, keys.over, scope, (*key, "over")) or frame.walls)
    low, high = sorted(scope.number(z, (*key, "z")) for z in keys.z) if keys.z else (-np.inf, np.inf)
    heights = model.wall(model.sampled(33)).z.reshape(-1, 33)
    spans = {index: (heights[index].min(), heights[index].max()) for index in over}
    inside = [index for index, (first, last) in spans.items() if low <= first and last <= high]
    over = tuple(i for i, (first, last) in spans.items() if i in inside or max(low, first) < min(high, last))
    if not over:
        raise scope.refusal((*key, "z"), f"no wall of these springs lies between z = {low:g} and {high:g}")
    for name, term in keys.stiffnesses.items():
        own, curves = (*key, "springs", name), [model.segments[index].curve for index in over]
        cut = Written(f"({term}) if {low!r} <= z and z <= {high!r} else 0")
        bed = Bed(name, intensity(term if len(inside) == len(over) else cut, 1.0, curves, scope, own), over)
        _check_sign(model, bed, scope, own)
        yield bed


def _samples(model: Model, bed: Bed) -> tuple[Floats, Floats]:
    """Points (r, z) on a grid that finds a dip however narrow it is, and the stiffness at each."""
    grids = bed_grids(model, bed).values()
    points = np.vstack([g.segment.curve.at(np.append(g.s, gauss_rule(g.s, 3)[0])).point for g in grids])
    return points, np.nan_to_num(intensity_at(bed.stiffness, points, np.zeros(1))[:, 0])


def _check_sign(model: Model, bed: Bed, scope: Scope, key: Key) -> None:
    if not isinstance(bed.stiffness, Formula):
        if bed.stiffness < 0:
            raise scope.refusal(key, f"a stiffness cannot be negative: {bed.stiffness:g}")
        return
    points, values = _samples(model, bed)
    if values.min() < -ROUNDING * values.max():
        (r, z), hint = points[values.argmin()], "limit the springs with `z: [low, high]`, or with max(0, ...)"
        cause = f"a stiffness cannot be negative, but it is {values.min():.3g} at r = {r:.6g}, z = {z:.6g}"
        raise scope.refusal(key, f"{cause}; {hint}")
