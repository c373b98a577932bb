"""Supports on arcs of an edge, and rigid patches of the wall."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from shellcap.model.local import Arcs, RigidPatches
from shellcap.model.shell import Model
from shellcap.model.supports import Freedom
from shellcap.systems.local_features import count_of, half_angle_of, place_at, segments_named
from shellcap.systems.shell.frame import Named
from shellcap.systems.shell.keys import SupportKeys
from shellcap.systems.system import Key
from shellcap.systems.terms import Scope


def arcs_of(given: Sequence[SupportKeys], frame: Named, model: Model, scope: Scope) -> tuple[Arcs, ...]:
    """Those of a model that has its rings."""
    found = []
    for keys, key, count, theta, width, held in _local(given, scope):
        for word in keys.at:
            end = frame.end(word, (*key, "at"))
            if model.is_pole(end) or any(ring.at in model.joined(end) for ring in model.rings):
                raise scope.refusal(
                    (*key, "at"), f"`{word}` is a pole or a rigid ring, which has no arcs to hold"
                )
            half_angle = half_angle_of(width, count, model.place(end), model, scope, (*key, "width"))
            found.append((Arcs(count, theta, end, held, half_angle), key))
    for (first, earlier), (second, key) in combinations(found, 2):
        gap = np.abs(first.off_centre(second.angles)).min() - first.half_angle - second.half_angle
        if first.at == second.at and gap < -1e-9 and set(first.held) & set(second.held):
            raise scope.refusal(key, f"this support overlaps `supports` number {int(earlier[1]) + 1}")
    return tuple(arcs for arcs, _ in found)


def patches_of(given: Sequence[SupportKeys], model: Model, scope: Scope) -> dict[Key, RigidPatches]:
    """By their keys."""
    found = {}
    for keys, key, count, theta, width, held in _local(given, scope):
        if keys.z:
            among = segments_named(model, keys.over, scope, (*key, "over"))
            ends = [place_at(model, among, scope.number(z, (*key, "z")), scope, (*key, "z")) for z in keys.z]
            (run, first), (other, last) = ends
            if run.segments != other.segments or abs(last - first) < model.thinnest:
                raise scope.refusal(
                    (*key, "z"), "give two heights on one smooth wall, at least a thickness apart"
                )
            centre = run.places(np.array([(first + last) / 2]))
            half_angle = half_angle_of(width, count, centre, model, scope, (*key, "width"))
            place = int(centre.segment[0]), float(centre.s[0])
            found[key] = RigidPatches(count, theta, *place, abs(last - first), half_angle, held)
    return found


def _local(
    given: Sequence[SupportKeys], scope: Scope
) -> Iterator[tuple[SupportKeys, Key, int, float, float, tuple[Freedom, ...]]]:
    for number, keys in enumerate(given):
        if keys.width is not None:
            key: Key = ("supports", number)
            count = count_of(1.0 if keys.count is None else keys.count, scope, (*key, "count"))
            theta, width = (
                scope.number(keys.theta or 0.0, (*key, "theta")),
                scope.positive(keys.width, (*key, "width")),
            )
            yield keys, key, count, theta, width, tuple(each for each in Freedom if each in keys.held)
