"""A tower on supports of its own: a foundation that gives, or the soil round a pile."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from shellcap.model.segment import End
from shellcap.model.shell import Model
from shellcap.model.springs import DIRECTIONS
from shellcap.model.statics import free_movements
from shellcap.model.supports import Movement
from shellcap.systems.shell.frame import end_named
from shellcap.systems.shell.holding import check_held, supports_of
from shellcap.systems.shell.keys import SupportKeys
from shellcap.systems.shell.springs import odd_beds, springs_of
from shellcap.systems.system import ImpossibleCase, Key
from shellcap.systems.terms import Scope, expressions_in

BASE = "base"
"""The bottom of the lowest strake."""


@dataclass(frozen=True)
class _Strakes:
    """The `Named` of a tower."""

    model: Model

    @property
    def walls(self) -> list[int]:
        return list(range(len(self.model.segments)))

    def end(self, word: str, key: Key) -> End:
        if word == BASE:
            return End(0, False)
        if "." not in word:
            raise ImpossibleCase(key, f"`{word}` is no edge; write {BASE}, or a strake with .from or .to")
        end = end_named([segment.name for segment in self.model.segments], word, key)
        if end == End(len(self.model.segments) - 1, True):
            raise ImpossibleCase(key, "the top of a tower takes its loads, so it can have no support")
        return end


def check_supports(given: Sequence[SupportKeys]) -> None:
    """Refuse what only a `shell` can have."""
    for number, keys in enumerate(given):
        if keys.ring or keys.width is not None:
            cause = "a tower's supports go all round and have no `ring`; use `system: shell` for others"
            raise ImpossibleCase(("supports", number), cause)
    for key, written in expressions_in(tuple(given), ("supports",)):
        if key[-1] not in DIRECTIONS:
            raise ImpossibleCase(key, f"a tower has no parameters, so `{written}` must be a number")
        if not written.expression.names <= {"r", "z"}:
            raise ImpossibleCase(key, f"a tower has no parameters, so `{written}` may hold only r and z")


def highest_support(model: Model, given: Sequence[SupportKeys]) -> float:
    """The height of the highest edge that is held or sprung, or else of the base."""
    edges = ((word, ("supports", number, "at")) for number, keys in enumerate(given) for word in keys.at)
    return max((model.point(_Strakes(model).end(*edge))[1] for edge in edges), default=0.0)


def odd_soil(model: Model, given: Sequence[SupportKeys], scope: Scope) -> Iterator[tuple[Key, str]]:
    """The beds round some strakes whose unit is in doubt."""
    return odd_beds(given, _Strakes(model), scope)


def stood(model: Model, given: Sequence[SupportKeys], scope: Scope, case: Key) -> Model:
    """A loaded tower on those supports alone."""
    strakes = _Strakes(model)
    model = replace(model, supports=supports_of(given, strakes)[0], springs=springs_of(given, strakes, scope))
    free = free_movements(model)
    if free[:, Movement.Z].any():
        cause = "nothing holds the tower up; give its `base` an `axial` hold or springs, or the soil `along`"
        raise ImpossibleCase(("supports",), cause)
    check_held(model, scope, case, floating=False)
    return model
