"""The load cases of a study: those that it lists, and those that it combines from actions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

from pydantic import Field

from shellcap.schema import suggestion
from shellcap.systems.system import ImpossibleCase, Key
from shellcap.systems.terms import Scope, Term, Written

Keys = TypeVar("Keys")
Factors = Annotated[dict[str, Term], Field(min_length=1)]
"""Those of one combination, by the names of its actions."""


@dataclass(frozen=True)
class Entry(Generic[Keys]):
    """One item of a list of loads, as a load case takes it."""

    keys: Keys
    key: Key
    """Where the study gives it."""
    factor: float = 1.0

    @property
    def preface(self) -> str:
        """What a message about its load starts with, if that is not as typed."""
        return "" if self.factor == 1 else f"with its factor of {self.factor:g}, "


@dataclass(frozen=True)
class LoadCases(Generic[Keys]):
    """The keys `load_cases`, `actions` and `combinations`. Each combination is a load case."""

    listed: Mapping[str, Sequence[Keys]]
    actions: Mapping[str, Sequence[Keys]]
    combinations: Mapping[str, Mapping[str, float | Written]]

    @property
    def names(self) -> list[str]:
        """Those of all the cases, the listed ones first."""
        return [*self.listed, *self.combinations]

    def key(self, name: str) -> Key:
        """Where the study gives a case."""
        return ("combinations" if name in self.combinations else "load_cases", name)

    def check(self, modes_from: str | None) -> None:
        """Refuse a name that stands for nothing or for two things, and an action that would be left out."""
        for name, factors in self.combinations.items():
            if name in self.listed:
                raise ImpossibleCase(self.key(name), f"a load case is named `{name}` too")
            for action in (action for action in factors if action not in self.actions):
                hint = suggestion(action, self.actions) if self.actions else "list its loads under `actions`"
                raise ImpossibleCase((*self.key(name), action), f"there is no action `{action}`; {hint}")
        for action in self.actions:
            if not any(action in factors for factors in self.combinations.values()):
                advice = "give it a factor under `combinations`, which may be 0, or remove it"
                raise ImpossibleCase(("actions", action), f"no combination uses `{action}`; {advice}")
        if not self.names:
            raise ImpossibleCase(("load_cases",), "this key is needed, or else `actions` and `combinations`")
        if modes_from is not None and modes_from not in self.names:
            cause = f"there is no load case `{modes_from}`; {suggestion(modes_from, self.names)}"
            raise ImpossibleCase(("modes_from",), cause)

    def factors(self, name: str, scope: Scope) -> dict[str, float]:
        """The factor on each action that a case names. A listed case names none."""
        terms = self.combinations.get(name, {})
        return {action: scope.number(term, (*self.key(name), action)) for action, term in terms.items()}

    def entries(self, name: str, scope: Scope) -> list[Entry[Keys]]:
        """The loads of one case, less those of an action with a factor of zero."""
        if name in self.listed:
            return list(_entries(self.listed[name], self.key(name)))
        factors = {action: factor for action, factor in self.factors(name, scope).items() if factor}
        return [
            entry
            for action, factor in factors.items()
            for entry in _entries(self.actions[action], ("actions", action), factor)
        ]

    def typed(self) -> Iterator[Entry[Keys]]:
        """Every load that the study gives, once and with no factor."""
        for section, lists in (("load_cases", self.listed), ("actions", self.actions)):
            for name, loads in lists.items():
                yield from _entries(loads, (section, name))


def _entries(loads: Sequence[Keys], key: Key, factor: float = 1.0) -> Iterator[Entry[Keys]]:
    return (Entry(keys, (*key, number), factor) for number, keys in enumerate(loads))
