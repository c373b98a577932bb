"""The loads of a load case, as those of a model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from shellcap.model.loads import (
    GRAVITY,
    EdgeLoad,
    Formula,
    Intensity,
    Load,
    RingLoad,
    SurfaceLoad,
    Traction,
    scaled,
)
from shellcap.model.segment import End, Wall
from shellcap.model.supports import Freedom, Ring
from shellcap.systems.load_cases import Entry
from shellcap.systems.shell import shorthands
from shellcap.systems.shell.frame import Frame, named
from shellcap.systems.shell.intensities import edge_intensity, intensity
from shellcap.systems.shell.load_keys import ON_EDGE, ON_RING, ON_SURFACE, PRESSURES, LoadKeys
from shellcap.systems.system import ImpossibleCase, Key
from shellcap.systems.terms import Scope, Written

_PLAIN = {
    "internal_pressure": (Traction.PRESSURE, 1.0),
    "external_pressure": (Traction.PRESSURE, -1.0),
    "friction": (Traction.FRICTION, 1.0),
}
_FREEDOMS = dict(zip(ON_EDGE, Freedom, strict=True))


@dataclass(frozen=True)
class Loading:
    """Turns the entries of a load case into loads on one shell."""

    frame: Frame
    rings: tuple[Ring, ...]
    scope: Scope
    density: float | None
    """That of the study's material."""

    def loads(self, entries: Sequence[Entry[LoadKeys]], case: Key) -> tuple[Load, ...]:
        """The loads of a case, less those that are zero. One at least is scaled."""
        loads = [load for entry in entries for load in self._of_entry(entry)]
        if all(load.constant for load in loads):
            held = entries and all(entry.keys.constant for entry in entries)
            cause = "are `constant`" if held else "that are scaled are zero"
            raise self.scope.refusal(
                case, f"all its loads {cause}, so a resistance would be a factor on nothing"
            )
        return tuple(loads)

    def loads_of(self, entry: Entry[LoadKeys], name: str) -> list[Load]:
        """Those of one key of an entry."""
        others = (other for other in entry.keys.loads if other != name)
        return self._of_entry(replace(entry, keys=entry.keys.model_copy(update=dict.fromkeys(others))))

    def unit_loads(self, entry: Entry[LoadKeys], name: str) -> list[Load]:
        """The same if that key were 1, and had no factor."""
        return self.loads_of(Entry(entry.keys.model_copy(update={name: 1.0}), entry.key), name)

    def _of_entry(self, entry: Entry[LoadKeys]) -> list[Load]:
        """The factor is on the finished loads, since a pressure is not proportional to a level, K or mu."""
        acting = self._on_end if entry.keys.at else self._on_surface
        return [scaled(load, entry.factor) for load in acting(entry.keys, entry.key)]

    def _on_surface(self, keys: LoadKeys, entry: Key) -> Iterator[SurfaceLoad]:
        for name in keys.given(ON_SURFACE):
            over = self._over(keys, name, entry)
            for kind, size, segments in self._tractions(keys, name, over, (*entry, name)):
                follower = keys.follower is not False or kind is not Traction.PRESSURE
                if size and segments:
                    yield SurfaceLoad(kind, size, tuple(segments), follower, keys.constant)

    def _over(self, keys: LoadKeys, name: str, entry: Key) -> list[int]:
        frame, upright = self.frame, name in ("janssen", "wind")
        usual = frame.walls if name in (*PRESSURES, "friction") else list(range(len(frame.parts)))
        over = sorted(named(frame.names, keys.over, (*entry, "over"))) or (
            frame.cylinders if upright else usual
        )
        if upright and not (over and set(over) <= set(frame.cylinders)):
            cause = f"`{name}` holds only for an upright cylinder; give other walls a pressure of their own"
            raise ImpossibleCase((*entry, name), cause)
        return over

    def _tractions(
        self, keys: LoadKeys, name: str, over: list[int], key: Key
    ) -> Iterator[tuple[Traction, Intensity, list[int]]]:
        """What one key puts on some segments: each kind of traction, its size and where it acts."""
        if name in _PLAIN:
            kind, sign = _PLAIN[name]
            yield kind, self._intensity(getattr(keys, name), sign, over, key), over
        elif name == "weight":
            for density, segments in self._by_density(over, key).items():
                yield (
                    Traction.WEIGHT,
                    self._intensity(keys.weight or 0.0, GRAVITY * density, segments, key),
                    segments,
                )
        elif name == "liquid" and keys.liquid:
            yield Traction.PRESSURE, shorthands.liquid(keys.liquid, self._wall(over), self.scope, key), over
        else:
            if name == "janssen" and keys.janssen:
                sizes = shorthands.janssen(keys.janssen, self._wall(over), self.scope, key)
            else:
                stagnation = self._intensity(keys.wind or 0.0, 1.0, over, key)
                wall, height, top = self._wall(over), self.wind_height(keys, key[:-1]), keys.top or "closed"
                sizes = {Traction.PRESSURE: shorthands.wind(stagnation, wall, height, top, self.scope, key)}
            # A solid presses from the axis and drags downwards, whichever way its wall is drawn.
            rising = [index for index in over if self._rises(index)]
            for kind, size in sizes.items():
                yield kind, size, rising
                yield kind, _reversed(size), sorted(set(over) - set(rising))

    def wind_height(self, keys: LoadKeys, entry: Key) -> float:
        """The height of the whole structure, which shapes the wind round it."""
        if keys.height is None:
            return self.frame.model.bounds[2] - self.frame.model.bounds[1]
        height = self.scope.positive(keys.height, (*entry, "height"))
        if height < (1 - 1e-6) * (least := float(np.ptp(self._wall(self._over(keys, "wind", entry)).z))):
            cause = f"{height:g} is under the {least:g} mm of the loaded wall; give that of the structure"
            raise self.scope.refusal((*entry, "height"), cause)
        return height

    def _rises(self, index: int) -> bool:
        model = self.frame.model
        return bool(model.wall(model.place(End(index, False))).tangent[0, 1] > 0)

    def _wall(self, over: list[int]) -> Wall:
        return self.frame.model.wall(self.frame.model.sampled(33).within(over))

    def _intensity(self, term: float | Written, factor: float, over: list[int], key: Key) -> Intensity:
        return intensity(term, factor, [self.frame.model.segments[n].curve for n in over], self.scope, key)

    def _by_density(self, over: list[int], key: Key) -> dict[float, list[int]]:
        groups: dict[float, list[int]] = {}
        for index in over:
            own = self.frame.parts[index].stuff.density
            if (density := self.density if own is None else own) is None:
                raise ImpossibleCase(key, "self-weight needs `material.density`, which is 7.85e-9 for steel")
            groups.setdefault(density, []).append(index)
        return groups

    def _on_end(self, keys: LoadKeys, entry: Key) -> Iterator[Load]:
        model, scope = self.frame.model, self.scope
        end = self.frame.end(keys.at or "", (*entry, "at"))
        for name in keys.given(ON_EDGE):
            term, key = getattr(keys, name), (*entry, name)
            if model.is_pole(end):
                raise ImpossibleCase(
                    key, f"`{keys.at}` is a pole, with no edge; give a force as V (down) or Q"
                )
            if size := edge_intensity(term, model.point(end), scope, key):
                yield EdgeLoad(end, _FREEDOMS[name], size, keys.constant)
        ring = next((ring for ring in self.rings if ring.at in model.joined(end)), None)
        for name in keys.given(ON_RING):
            if not (ring or (model.is_pole(end) and name in ("Q", "V"))):
                hint = (
                    "a pole takes only Q and V"
                    if model.is_pole(end)
                    else "add one to the supports, as `ring: clamped`"
                )
                raise ImpossibleCase((*entry, name), f"`{name}` needs a rigid ring at `{keys.at}`; {hint}")
        Q, M, V, T = (scope.number(getattr(keys, name) or 0.0, (*entry, name)) for name in ON_RING)
        if keys.follower and keys.given(ON_RING) and not ring:
            raise ImpossibleCase((*entry, "follower"), "a force on a pole keeps its direction")
        if Q or M or V or T:
            yield RingLoad(ring.at if ring else end, M, V, Q, T, bool(keys.follower), keys.constant)


def _reversed(size: Intensity) -> Intensity:
    return replace(size, text=f"-({size.text})") if isinstance(size, Formula) else -size
