"""Which designs to check, in search of the lightest that passes. It sees nothing but masses and verdicts.

A thicker wall can be the weaker one: it weighs more, draws load, and has a deeper tolerance. So no design is
ever judged by another. Few designs are checked from the lightest up, which proves the first that passes to
be the lightest. Among many, the search makes two moves:

1. Climb. From the lightest, take the next heavier value of one parameter, until a design passes.
2. Trim. Check the lighter neighbours from the lightest up, and start again from the first that passes. A
   neighbour has any other value of one parameter, or the next heavier of one and the next lighter of another.

Both spend most of their checks on designs that fail, which are far cheaper than those that pass.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations, product

from shellcap.design.designs import Values
from shellcap.design.trials import Trial
from shellcap.design.verdict import Finding

EXHAUSTIVE = 128
"""Up to so many designs, all that are lighter than the answer are checked."""
IMPOSSIBLE = "impossible"
"""In place of a verdict, for values that make no structure."""


@dataclass(frozen=True)
class Checked:
    """What has come of one design."""

    verdict: str
    utilisation: float | None = None
    """The design load over R_d. For a design that fails it is a lower bound, since its check was stopped."""
    reason: str = ""
    weakest: Trial | None = None

    @property
    def passes(self) -> bool:
        """Whether it may be chosen. No verdict is no pass."""
        return self.verdict == Finding.PASSES


class LightestSearch:
    """The same verdicts always lead to the same designs, so a search resumes by being made again.

    Args:
        lists: The values of each parameter.
        mass: That of a design. It is infinite if the design is impossible.
        check: Judges a design.
        remedy: Given a design, its weakest trial and some heavier designs, guesses which of those helps most.
        exhaustive: The most designs among which the answer is proved. A single list always is.
    """

    def __init__(
        self,
        lists: Sequence[Sequence[float]],
        mass: Callable[[Values], float],
        check: Callable[[Values], Checked],
        remedy: Callable[[Values, Trial | None, Sequence[Values]], Values],
        exhaustive: int = EXHAUSTIVE,
    ) -> None:
        self._lists, self._mass, self._check, self._remedy = (
            [list(each) for each in lists],
            mass,
            check,
            remedy,
        )
        self.count = math.prod(map(len, lists))
        """How many designs there are."""
        self.exhaustive = self.count <= max(exhaustive, *map(len, lists))
        """Whether it leaves out no design that is lighter than its answer."""
        self.checked: dict[Values, Checked] = {}
        """In the order in which they were."""

    def find(self) -> Values | None:
        """The lightest design that it finds to pass, if any."""
        if self.exhaustive:
            return self._first_to_pass(product(*self._lists))
        middle = tuple(values[len(values) // 2] for values in self._lists)
        for axis, values in enumerate(self._lists):  # A wider spacing of rings is the lighter one.
            self._lists[axis] = sorted(values, key=lambda value: self._mass(_with(middle, axis, value)))
        best = self._climb()
        while best and (lighter := self._first_to_pass(self._lighter_neighbours(best))):
            best = lighter
        return best

    def _judged(self, design: Values) -> Checked:
        if design not in self.checked:
            self.checked[design] = self._check(design)
        return self.checked[design]

    def _first_to_pass(self, designs: Iterable[Values]) -> Values | None:
        in_turn = sorted(set(designs), key=lambda design: (self._mass(design), design))
        return next((design for design in in_turn if self._judged(design).passes), None)

    def _climb(self) -> Values | None:
        """If nothing passes on the way, it ends with the heaviest design and its neighbours."""
        design = tuple(values[0] for values in self._lists)
        while not (found := self._judged(design)).passes:
            heavier = [other for axis in range(len(design)) if (other := self._step(design, axis, 1))]
            if not (possible := [other for other in heavier if math.isfinite(self._mass(other))] or heavier):
                return self._first_to_pass(self._lighter_neighbours(design))
            design = self._remedy(design, found.weakest, possible)
        return design

    def _step(self, design: Values, axis: int, steps: int) -> Values | None:
        values = self._lists[axis]
        place = values.index(design[axis]) + steps
        return _with(design, axis, values[place]) if 0 <= place < len(values) else None

    def _lighter_neighbours(self, design: Values) -> Iterator[Values]:
        others = [_with(design, axis, value) for axis, values in enumerate(self._lists) for value in values]
        for up, down in permutations(range(len(design)), 2):
            if (raised := self._step(design, up, 1)) and (traded := self._step(raised, down, -1)):
                others.append(traded)
        return (other for other in others if self._mass(other) < self._mass(design))


def _with(design: Values, axis: int, value: float) -> Values:
    return (*design[:axis], value, *design[axis + 1 :])
