"""A shell's joined segments, found by the names that its study uses."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Protocol

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.curves import Line
from shellcap.model.segment import End, Places
from shellcap.model.shell import Model
from shellcap.schema import suggestion
from shellcap.systems.shell.meridian import Part
from shellcap.systems.system import ImpossibleCase, Key

WIDEST_RING = 0.25
"""A drawn branch is a stiffener only if it stays within this share of its radius from its joint."""
ACROSS = 0.75
"""A branch leaves the wall if the cosine between them is under this."""
UPRIGHT = 1e-3
"""The largest slope of a wall that counts as a cylinder, and of one that counts as a plate."""


def named(names: Sequence[str], wanted: Sequence[str], key: Key) -> list[int]:
    """Where some names stand in a list, in the order in which they are wanted."""
    places: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        places.setdefault(name, []).append(index)
    for name in wanted:
        if name not in places:
            raise ImpossibleCase(key, f"there is no segment `{name}`; {suggestion(name, names)}")
    return [index for name in dict.fromkeys(wanted) for index in places[name]]


def end_named(names: Sequence[str], word: str, key: Key) -> End:
    """The end that a word such as `wall.to` stands for, among segments or their pieces."""
    name, _, side = word.rpartition(".")
    if not name or side.lower() not in ("from", "to"):
        example = word if word in names else name if name in names else names[0]
        raise ImpossibleCase(key, f"`{word}` is no end; write {example}.from or {example}.to")
    pieces, last = named(names, [name], key), side.lower() == "to"
    return End(pieces[-1 if last else 0], last)


class Named(Protocol):
    """All that supports need to know of a structure."""

    @property
    def model(self) -> Model:
        """Its segments and joints."""

    @property
    def walls(self) -> list[int]:
        """The segments that are no stiffeners."""

    def end(self, word: str, key: Key) -> End:
        """The end that a word stands for."""


@dataclass(frozen=True)
class Frame:
    """Segments and joints, with the part of the study that each segment comes from."""

    model: Model
    parts: tuple[Part, ...]
    used: tuple[str, ...]
    """The ends at which the study has a support or a load."""

    @cached_property
    def names(self) -> list[str]:
        """That of each segment."""
        return [part.name for part in self.parts]

    def end(self, word: str, key: Key) -> End:
        """An end of a drawn segment."""
        return end_named([part.name for part in self.parts if not part.stiffener], word, key)

    @cached_property
    def walls(self) -> list[int]:
        """The segments that are no stiffeners, neither of the shorthand nor small, free branches."""
        stiffeners = {index for index, part in enumerate(self.parts) if part.stiffener}
        ends = [end for joint in self.model.joints for end in joint.ends if end.segment not in stiffeners]
        for end in ends:
            stiffeners |= self._ring_from(end)
        return [index for index in range(len(self.parts)) if index not in stiffeners]

    @cached_property
    def cylinders(self) -> list[int]:
        """The walls that are straight and upright."""
        straight = [index for index in self.walls if isinstance(self.model.segments[index].curve, Line)]
        return [index for index in straight if abs(self._away(End(index, False))[0]) <= UPRIGHT]

    def _away(self, end: End) -> Floats:
        """The direction in which a segment leaves its end."""
        return self.model.wall(self.model.place(end)).tangent[0] * (-1 if end.last else 1)

    def _ring_from(self, root: End) -> set[int]:
        """The segments that hang on a joint by one end, if they are a stiffener."""
        model, others = self.model, set(self.model.joined(root)) - {root}
        centre, branch, waiting = np.array(model.point(root)), set[int](), [root]
        while waiting:
            if (index := waiting.pop().segment) not in branch:
                branch.add(index)
                for end in {End(index, False), End(index, True)} - {root}:
                    if end in others or np.linalg.norm(model.point(end) - centre) > WIDEST_RING * centre[0]:
                        return set()
                    waiting += model.joined(end)
        across = any(abs(self._away(root) @ self._away(end)) < ACROSS for end in others)
        runs_on = any(self._away(root) @ self._away(end) <= -ACROSS for end in others)
        length, used = model.lengths, self._used_segments
        lesser = length[list(branch)].sum() < length.sum() / 2 or bool(used - branch)
        return branch if across and not runs_on and lesser and not branch & used else set()

    @cached_property
    def _used_segments(self) -> set[int]:
        return {self.end(word, ()).segment for word in set(self.used)}

    @cached_property
    def _pair_at(self) -> dict[End, list[End]]:
        return {end: pair for pair in self.pairs() for end in self.model.joined(pair[0])}

    @cached_property
    def _walls(self) -> set[int]:
        return set(self.walls)

    def pairs(self) -> Iterator[list[End]]:
        """At each joint, the two ends of walls that are most nearly in line."""
        for joint in self.model.joints:
            ends = [end for end in joint.ends if end.segment in self._walls]
            if len(ends) > 1:
                bends = {(a, b): float(self._away(a) @ self._away(b)) for a, b in combinations(ends, 2)}
                first, second = min(bends, key=bends.__getitem__)
                yield [first, second]

    def junctions(self) -> list[Places]:
        """The sides of each circle on which two segments are welded together, where a wall is curved."""
        model, found = self.model, []
        for pair in self.pairs():
            if len({id(self.parts[end.segment]) for end in model.joined(pair[0])}) > 1:
                found.append(self._sides(pair))
        return [sides for sides in found if np.abs(model.wall(sides).normal[:, 0]).max() > UPRIGHT]

    def circles(self, z: float) -> list[Places]:
        """The sides of each circle in which the walls pass through a height. A pole is none."""
        model = self.model
        places = model.at_height(z)
        found = {}
        for row in (row for row, index in enumerate(places.segment.tolist()) if index in self._walls):
            index = int(places.segment[row])
            share = places.s[row] / model.segments[places.segment[row]].length
            end = End(index, bool(share > 0.5))
            if min(share, 1 - share) > 1e-6:
                found[index, row] = places[[row]]
            elif not model.is_pole(end):
                pair = self._pair_at.get(end, [end])
                found[pair[0].segment, -1 - pair[0].last] = self._sides(pair)
        return list(found.values())

    def _sides(self, ends: Collection[End]) -> Places:
        lengths = [self.model.segments[end.segment].length * end.last for end in ends]
        return Places(np.array([end.segment for end in ends]), np.array(lengths, dtype=float))
