"""The [descent](descent.py) on a shell with local features, where each trial is costly.

A mode there is one buckle, whose sign matters and whose neighbours say little of it. But the shapes are few:

1. The first of every group is tried with both signs.
2. In a group that comes within `RIVAL` of the lowest resistance, so is every other mode. A weld or a ripple
   is moved up or down for as long as that weakens the shell.
3. Amplitudes are searched for the weakest shape of each leading group, and wherever one is deep or seems to
   strengthen the shell.
"""

from collections.abc import Iterator, Mapping

from shellcap.design.descent import CLOSE, DEEP, LAST_STEP, LEADERS, TOLERANCE, Descent, Known, Lowest


class LocalDescent(Descent):
    """The choices among the shapes of such a shell."""

    def _first(self, members: list[int]) -> list[int]:
        return self._signs[members[0]]

    def _spanning(self, members: list[int]) -> list[int]:
        return members if self._shapes[members[0]].height is None else []

    def _rugged(self, known: Known, lowest: Mapping[int, float], best: float) -> Iterator[list[int]]:
        return iter(())

    def _neighbours(self, index: int) -> list[int]:
        """The other sign of a mode, or else the same shape at the levels above and below."""
        if self._shapes[index].height is None:
            return [other for other in self._signs[index] if other != index]
        sign = self._signs[index].index(index)
        line = [self._signs[n][sign] for n in self._modes(self._groups[self._shapes[index].group])]
        line.sort(key=lambda n: self._shapes[n].height or 0.0)
        place = line.index(index)
        return line[max(place - 1, 0) : place] + line[place + 1 : place + 2]

    def _deep(self, known: Known, best: float) -> Iterator[tuple[int, int]]:
        """And the amplitude at which a shape was worst on the plain wall."""
        yield from ((index, self._shapes[index].step) for index in known)
        yield from super()._deep(known, best)

    def _descents(self, known: Known, ranked: Mapping[int, Lowest], best: float) -> Iterator[tuple[int, int]]:
        for index, _ in self._rivalling(ranked, best):
            yield from ((other, ranked[index].step) for other in self._neighbours(index))
        yield from super()._descents(known, ranked, best)

    def _leaders(self, known: Known, ranked: Mapping[int, Lowest], best: float) -> Iterator[tuple[int, int]]:
        if not (self._amplitudes and ranked):
            return
        rivals = sorted((index for index, _ in self._rivalling(ranked, best)), key=list(ranked).index)
        for place, index in enumerate(rivals):
            value, perfect = ranked[index].value, self._perfect.get(self._shapes[index].group)
            strengthens = perfect is not None and value > (1 + TOLERANCE) * perfect
            deep = max(result.depth for result in known[index].values()) > DEEP
            if (place < LEADERS and value <= CLOSE * best) or strengthens or deep:
                yield from ((index, step) for step in self._steps(index, known[index], best))
        yield rivals[0], min(ranked[rivals[0]].step + 1, LAST_STEP)
