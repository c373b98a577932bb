"""Which shapes to try next, and at which amplitudes. It sees nothing but resistances.

Amplitudes lie on a lattice: step k is 0.9^k times the tolerance. There are three moves:

1. Scout. The first shape of every group is tried at the tolerance, and so is every axisymmetric mode. In a
   group that comes within `RIVAL` of the lowest resistance, a few more shapes span its wave numbers.
   Under loads that vary round the shell, a mode's neighbours say little of it, so if those few differ by
   more than `CLOSE`, all are tried.
2. Descend. A shape within `CLOSE` of the lowest, with no weaker neighbour, has its neighbours tried.
3. Search the amplitudes of the leading shapes. A resistance falls with the amplitude until the buckle no
   longer snaps, and may then jump up. So the amplitude is halved down to `SHALLOW`, and an interval is split
   for as long as it could hide a resistance under the lowest by more than `TOLERANCE`.

The shares are empirical. `make worst-cases` holds them against an exhaustive grid.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

RATIO = 0.9
HALF, LAST_STEP = 7, 42
"""The steps that about halve an amplitude, and that of the smallest, which is 1.2% of the tolerance."""
RIVAL, CLOSE, TOLERANCE = 1.25, 1.08, 0.015
LEADERS, VALLEYS = 3, 4
"""So many of the shapes within `CLOSE` have their amplitudes searched, and so many their neighbours."""
SHALLOW, DEEP = 0.3, 1.0
"""As delta/t. Deeper than the second, a shape may stiffen the wall, so its resistance alone says little."""
SAME = 1e-4
"""Two results of the same shell, seen in a mirror, agree so closely."""
STEEPEST = 0.5
"""A resistance falls no faster than the amplitude to this power."""
GENTLEST = 1 / 3
"""A loss that grows as this power of the amplitude follows Koiter's laws, the gentlest of which has 1/2."""


def factor(step: float) -> float:
    """The share of the tolerance at a step.

    >>> [factor(step) for step in (0, 1, 7)]
    [1.0, 0.9, 0.478]
    """
    return float(f"{RATIO**step:.3g}")


@dataclass(frozen=True)
class Shape:
    """What the descent knows of an imperfection. Shapes are listed by rising eigenvalue."""

    group: Hashable
    """Shapes are neighbours only within one: a region of the wall under one load case, or some welds."""
    mode: Hashable = None
    """The same for both signs of a mode."""
    waves: int | None = None
    """Round the shell, if it is a mode."""
    pure: bool = True
    """Whether it has that wave number alone. If not, its order says as much of it as its waves do."""
    height: float | None = None
    """Its level, if its group is of one shape at several."""
    step: int = 0
    """That at which it was worst on the plain wall, if it is a mode of that."""
    paired: bool = False
    """Whether it stands for two modes, and so is never scouted with one sign alone."""


class Result(NamedTuple):
    """Of one trial."""

    value: float
    """Infinite if it has no resistance."""
    depth: float
    """Its delta/t."""


class Lowest(NamedTuple):
    """The least result of one shape."""

    value: float
    step: int


Known = Mapping[int, Mapping[int, Result]]
"""By the shape's place in the list, and by the step."""


class Descent:
    """The choices among some shapes.

    Args:
        shapes: The candidates.
        perfect: The resistance of the perfect shell, by group, where it is known.
        amplitudes: Whether they are searched, or all at step 0.
    """

    def __init__(
        self, shapes: Sequence[Shape], perfect: Mapping[Hashable, float], *, amplitudes: bool = True
    ) -> None:
        self._shapes, self._perfect, self._amplitudes = shapes, perfect, amplitudes
        self._groups: dict[Hashable, list[int]] = defaultdict(list)
        for index, shape in enumerate(shapes):
            self._groups[shape.group].append(index)
        self._signs: dict[int, list[int]] = {}
        """For each shape, those of its mode. The first stands for the mode."""
        self._branch: dict[int, int] = {}
        """How many lower modes of its group have the same waves."""
        for members in self._groups.values():
            for index in members:
                self._signs[index] = [n for n in members if shapes[n].mode == shapes[index].mode]
                alike = [shapes[n].mode for n in members if shapes[n].waves == shapes[index].waves]
                self._branch[index] = list(dict.fromkeys(alike)).index(shapes[index].mode)

    def next_round(self, known: Known) -> list[tuple[int, int]]:
        """The shapes and steps that are wanted and not yet known. With none, the search is over."""
        found = (
            (index, Lowest(*min((r.value, step) for step, r in known[index].items()))) for index in known
        )
        ranked = dict(
            sorted((pair for pair in found if math.isfinite(pair[1].value)), key=lambda pair: pair[::-1])
        )
        lowest = {index: each.value for index, each in ranked.items()}
        best = min(lowest.values(), default=math.inf)
        if best <= 0:
            return []

        def new(pairs: Iterator[tuple[int, int]]) -> list[tuple[int, int]]:
            return [(index, step) for index, step in dict.fromkeys(pairs) if step not in known.get(index, ())]

        def scouts(modes: Iterator[list[int]]) -> list[tuple[int, int]]:
            signs = (self._signs[n] if self._shapes[n].paired else [n] for some in modes for n in some)
            return new((index, 0) for some in signs for index in some)

        # Each move waits for those before it, which may show it to be needless.
        return (
            scouts(map(self._first, self._groups.values()))
            or scouts(map(self._spanning, self._rivals(lowest, best)))
            or scouts(map(self._modes, self._rugged(known, lowest, best)))
            or new(self._deep(known, best))
            or new(self._descents(known, ranked, best))
            or new(self._leaders(known, ranked, best))
        )

    def _first(self, members: list[int]) -> list[int]:
        round_ = [n for n in members if self._shapes[n].pure and self._shapes[n].waves == 0]
        return [members[0], *(index for index in round_ if self._branch[index] < 2)]

    def _rivals(self, lowest: Mapping[int, float], best: float) -> list[list[int]]:
        """The groups that may yet govern. One that has given no resistance so far cannot be ruled out."""
        least = [min(lowest.get(n, math.inf) for n in members) for members in self._groups.values()]
        pairs = zip(self._groups.values(), least, strict=True)
        return [members for members, value in pairs if value <= RIVAL * best or math.isinf(value)]

    def _rugged(self, known: Known, lowest: Mapping[int, float], best: float) -> Iterator[list[int]]:
        """The leading groups whose modes have no one wave number, and differ widely."""
        for members in self._groups.values():
            values = [
                known[n][0].value for n in members if 0 in known.get(n, ()) and not self._shapes[n].pure
            ]
            leads = min(lowest.get(n, math.inf) for n in members) <= CLOSE * best
            if values and leads and max(values) > CLOSE * min(values):
                yield members

    def _modes(self, members: list[int]) -> list[int]:
        return [index for index in members if self._signs[index][0] == index]

    def _spanning(self, members: list[int]) -> list[int]:
        modes = [index for index in self._modes(members) if self._shapes[index].waves is not None]
        if not modes:
            return []
        if not self._shapes[modes[0]].pure:
            return [*modes[:2], *modes[3::4], *self._signs[modes[0]]]
        main = sorted((n for n in modes if not self._branch[n] and self._waves(n) > 1), key=self._waves)
        own = self._waves(modes[0])
        more = [index for index in main if self._waves(index) > own]
        second = [index for index in modes if self._branch[index] == 1]
        return [*main[:1], *more[len(more) // 2 :][:1], *more[-1:], *second[:1]]

    def _waves(self, index: int) -> int:
        return self._shapes[index].waves or 0

    def _neighbours(self, index: int) -> list[int]:
        """The other sign; the next modes by waves, or else by order; and the next with the same waves."""
        signs, modes = self._signs[index], self._modes(self._groups[self._shapes[index].group])
        own, found = signs[0], []
        if not self._shapes[index].pure:
            found = modes[max(modes.index(own) - 1, 0) : modes.index(own) + 2]
        elif self._waves(own):  # An axisymmetric mode acts as no other does.
            line = sorted((n for n in modes if self._branch[n] == self._branch[own]), key=self._waves)
            found = line[max(line.index(own) - 1, 0) : line.index(own) + 2]
        alike = [n for n in modes if self._waves(n) == self._waves(own)]
        found += [n for n in alike if abs(self._branch[n] - self._branch[own]) == 1]
        same_sign = [self._signs[n][min(signs.index(index), len(self._signs[n]) - 1)] for n in found]
        return [other for other in dict.fromkeys([*signs, *same_sign]) if other != index]

    def _descents(self, known: Known, ranked: Mapping[int, Lowest], best: float) -> Iterator[tuple[int, int]]:
        """The neighbours of each weakest shape, at its worst amplitude.

        Where that is not the tolerance, the scouts were too deep to rank their group, and are repeated there.
        """
        places = {index: place for place, index in enumerate(ranked)}

        def is_weakest(index: int) -> bool:
            return all(places.get(other, math.inf) > places[index] for other in self._neighbours(index))

        close = (index for index, lowest in ranked.items() if lowest.value <= CLOSE * best)
        leading = list(filter(is_weakest, close))[:VALLEYS]
        for index, members in self._rivalling(ranked, best):
            if step := ranked[index].step:
                leading.append(index)
                yield from ((other, step) for other in members if list(known.get(other, ())) == [0])
        for index in leading:
            yield from ((other, ranked[index].step) for other in self._neighbours(index))

    def _rivalling(self, ranked: Mapping[int, Lowest], best: float) -> Iterator[tuple[int, list[int]]]:
        """The weakest shape of each group that may yet govern, with that group."""
        for members in self._groups.values():
            weakest = next((index for index in ranked if index in members), None)
            if weakest is not None and ranked[weakest].value <= RIVAL * best:
                yield weakest, members

    def _deep(self, known: Known, best: float) -> Iterator[tuple[int, int]]:
        """The amplitudes of each group's first shape, if its result at the tolerance says little."""
        for first, *_ in self._groups.values() if self._amplitudes else ():
            if known[first][0].depth > DEEP or math.isinf(known[first][0].value):
                yield from ((first, step) for step in self._steps(first, known[first], best))

    def _leaders(self, known: Known, ranked: Mapping[int, Lowest], best: float) -> Iterator[tuple[int, int]]:
        """The amplitudes of the leading shapes, and the weakest of all at 90%, as the standard asks."""
        if not (self._amplitudes and ranked):
            return
        close: list[int] = []
        for index, lowest in ranked.items():
            if lowest.value <= CLOSE * best and not any(self._mirrors(known, index, n) for n in close):
                close.append(index)
        for index in [*close[:LEADERS], *(weakest for weakest, _ in self._rivalling(ranked, best))]:
            yield from ((index, step) for step in self._steps(index, known[index], best))
        yield close[0], min(ranked[close[0]].step + 1, LAST_STEP)

    def _mirrors(self, known: Known, one: int, other: int) -> bool:
        """Whether they are the signs of a mode that a symmetry of the loads reverses, and so one shell."""
        values = [
            (known[one][step].value, known[other][step].value)
            for step in known[one].keys() & known[other].keys()
        ]
        return (
            bool(values)
            and other in self._signs[one]
            and all(math.isclose(*pair, rel_tol=SAME) for pair in values)
        )

    def _steps(self, index: int, results: Mapping[int, Result], best: float) -> Iterator[int]:
        """The amplitudes of one shape that are still in question."""
        yield 0
        last = max(results)
        perfect, value = self._perfect.get(self._shapes[index].group), results[last].value
        others = min((result.value for step, result in results.items() if step != last), default=math.inf)
        unsettled = value < (1 - TOLERANCE / 3) * others or value > (1 + TOLERANCE) * (perfect or math.inf)
        if last < LAST_STEP and (last < HALF or results[last].depth > SHALLOW or unsettled):
            yield (last // HALF + 1) * HALF
        best = min(best, perfect or math.inf)
        for deep, shallow in pairwise(sorted(results)):
            pair = results[shallow].value, results[deep].value
            if shallow - deep > 1 and _least(*pair, shallow - deep - 1, perfect) < (1 - TOLERANCE) * best:
                yield (deep + shallow) // 2


def _least(shallow: float, deep: float, steps: int, perfect: float | None) -> float:
    """The least resistance that may lie so many steps deeper than a `shallow` result, before a `deep` one.

    By Koiter's laws the loss, R_perfect / R - 1, grows no faster than the amplitude. Where the two results do
    not fall as those laws say, and the shape does harm, only `STEEPEST` is relied on. A small loss makes a
    small fall, so the fall is judged by the loss too.
    """
    growth = RATIO**-steps
    if perfect is None:
        return shallow / growth**STEEPEST
    loss = max(perfect / shallow - 1, 0.0)
    expected = max((1 - TOLERANCE) * shallow, perfect / (1 + loss * (growth / RATIO) ** GENTLEST))
    if deep > expected and shallow < (1 - TOLERANCE) * perfect:
        return shallow / growth**STEEPEST
    return perfect / (1 + growth * loss)
