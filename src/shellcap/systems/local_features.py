"""Openings, stringers and local supports from their keys, and the check that they fit the wall."""

import math
from collections.abc import Sequence
from itertools import combinations_with_replacement

import numpy as np

from shellcap.model.local import Opening, Plate, RigidPatches, Stringers
from shellcap.model.outline import Extent, extents, smooth_runs, unbroken
from shellcap.model.run import Run
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.schema import suggestion
from shellcap.systems.local_keys import OpeningKeys, StringerKeys
from shellcap.systems.system import Key
from shellcap.systems.terms import Scope, Written

MOST_REPEATS = 1000
SIDES = {"outside": 1, "inside": -1, "centred": 0}
_KINDS = {Opening: "opening", Stringers: "stringer", RigidPatches: "rigid patch"}


def count_of(term: float | Written, scope: Scope, key: Key) -> int:
    """How many times a feature repeats."""
    count = scope.number(term, key)
    if not 1 <= count <= MOST_REPEATS or abs(count - round(count)) > 1e-9:
        raise scope.refusal(key, f"must be a whole number from 1 to {MOST_REPEATS:,}, not {count:g}")
    return round(count)


def segments_named(model: Model, names: Sequence[str], scope: Scope, key: Key) -> list[int]:
    """The pieces of some segments."""
    known = [segment.name for segment in model.segments]
    for name in (name for name in names if name not in known):
        raise scope.refusal(key, f"there is no segment `{name}`; {suggestion(name, known)}")
    return [index for index, name in enumerate(known) if name in names]


def place_at(model: Model, among: Sequence[int], z: float, scope: Scope, key: Key) -> tuple[Run, float]:
    """The smooth wall on which some segments pass through a height, and the distance along it."""
    places = model.at_height(z).within(among)
    found: dict[tuple[Run, float], tuple[Run, float]] = {}
    for run in smooth_runs(model):
        found |= {
            (run, round(u / model.thinnest, 6)): (run, u) for u in run.distances(places) if np.isfinite(u)
        }
    if len(found) != 1:
        cause = f"{len(found)} walls pass through z = {z:g}; name one in `over`"
        raise scope.refusal(key, cause if found else f"no segment of `over` passes through z = {z:g}")
    ((run, u),) = found.values()
    return run, float(u)


def opening_of(keys: OpeningKeys, model: Model, walls: Sequence[int], scope: Scope, key: Key) -> Opening:
    """A frame is of the material of the wall at the opening's centre."""
    among = segments_named(model, keys.over, scope, (*key, "over")) or walls
    run, u = place_at(model, among, scope.number(keys.z, (*key, "z")), scope, (*key, "z"))
    centre, width = run.places(np.array([u])), scope.positive(keys.width, (*key, "width"))
    height = width if keys.height is None else scope.positive(keys.height, (*key, "height"))
    index, t, frame, corner = int(centre.segment[0]), float(model.wall(centre).thickness[0]), None, None
    if keys.frame:
        depth, own = (
            scope.positive(getattr(keys.frame, size), (*key, "frame", size)) for size in ("depth", "t")
        )
        frame, t = Plate(depth, own, SIDES[keys.frame.side], model.segments[index].material), max(t, own)
    if min(width, height) < 2 * t:
        raise scope.refusal(
            key, f"an opening of {width:g} by {height:g} is too small for a plate {t:g} thick"
        )
    if keys.shape == "rectangle":
        corner = scope.number(keys.corner_radius or 0.0, (*key, "corner_radius"))
        if not 0 <= corner <= min(width, height) / 2:
            cause = f"must lie between 0 and half the lesser side, {min(width, height) / 2:g}"
            raise scope.refusal((*key, "corner_radius"), cause)
        corner = max(corner, t)
    count, theta = count_of(keys.count, scope, (*key, "count")), scope.number(keys.theta, (*key, "theta"))
    return Opening(count, theta, index, float(centre.s[0]), width, height, corner, frame)


def stringers_of(keys: StringerKeys, model: Model, scope: Scope, key: Key) -> Stringers:
    """They have the material of the first segment, until an analysis gives them theirs."""
    named = segments_named(model, keys.over, scope, (*key, "over"))
    run = next(run for run in smooth_runs(model) if named[0] in run.segments)
    rows = [row for row, index in enumerate(run.segments) if index in named]
    if len(rows) < len(named) or rows[-1] - rows[0] >= len(rows):
        cause = "these segments do not run on into each other within 3 degrees; give each its own stringers"
        raise scope.refusal((*key, "over"), cause)
    depth, t = (scope.positive(getattr(keys, size), (*key, size)) for size in ("depth", "t"))
    flange = None
    if keys.flange:
        flange = (
            scope.positive(keys.flange.width, (*key, "flange", "width")),
            scope.positive(keys.flange.t, (*key, "flange", "t")),
        )
    over = tuple(run.segments[row] for row in rows)
    wall = model.wall(model.sampled(9).within(over))
    if (wall.r + np.minimum(SIDES[keys.side] * wall.normal[:, 0], 0.0) * depth).min() < t:
        raise scope.refusal(key, "the stringers reach the axis")
    plate = Plate(depth, t, SIDES[keys.side], model.segments[over[0]].material, flange)
    count, theta = count_of(keys.count, scope, (*key, "count")), scope.number(keys.theta, (*key, "theta"))
    return Stringers(count, theta, over, plate, keys.ends == "held")


def check_fit(model: Model, keys: Sequence[Key], scope: Scope) -> None:
    """Refuse features that leave their wall or meet each other. `keys` lists them as `extents` does."""
    found = list(zip(extents(model), keys, strict=True))
    for extent, key in found:
        if not isinstance(extent.feature, Stringers):
            _check_on_wall(extent, scope, key)
    for (first, earlier), (second, key) in combinations_with_replacement(found, 2):
        pair = first.feature, second.feature
        # Stringers may run over a patch, and stand back to back on the two faces.
        sides = {each.plate.side for each in pair if isinstance(each, Stringers)}
        may_meet = len(sides) == 2 or set(map(type, pair)) == {Stringers, RigidPatches}
        least = 0.0 if all(isinstance(each, Stringers) for each in pair) else model.thinnest
        if first.run is second.run and not may_meet and max(second.gaps(first)) < least - 1e-9 * model.size:
            other = (
                "the next of its own" if first is second else f"`{earlier[0]}` number {int(earlier[1]) + 1}"
            )
            cause = f"this {_KINDS[type(second.feature)]} overlaps {other}, or leaves no wall between them"
            raise scope.refusal(key, cause)


def _check_on_wall(extent: Extent, scope: Scope, key: Key) -> None:
    run, model, is_hole = extent.run, extent.run.model, isinstance(extent.feature, Opening)
    kind, clear = _KINDS[type(extent.feature)], model.thinnest if is_hole else -1e-9 * model.size
    if extent.low < clear or extent.high > run.length - clear:
        z = run.wall(np.array([0.0 if extent.low < clear else run.length])).z[0]
        raise scope.refusal(key, f"this {kind} leaves the wall, which ends or changes its slope at z = {z:g}")
    for u in run.starts[unbroken(run)] if is_hole else ():
        if extent.low - clear < u < extent.high + clear:
            z = run.wall(np.array([u])).z[0]
            raise scope.refusal(key, f"this opening cuts the stiffener, support or loaded edge at z = {z:g}")


def half_angle_of(width: float, count: int, places: Places, model: Model, scope: Scope, key: Key) -> float:
    """That of each of some supports of a width, on a circle."""
    r = float(model.wall(places).r[0])
    if count * width >= math.tau * r:
        cause = f"{count} supports {width:g} wide overlap on a circle that is {math.tau * r:.6g} round"
        raise scope.refusal(key, cause)
    return width / 2 / r
