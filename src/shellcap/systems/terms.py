"""A number in a study that may be written as an expression in the study's parameters."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated, Any

from pydantic import BaseModel, PlainValidator, WithJsonSchema

from shellcap.readers.expression import Expression
from shellcap.systems.system import Geometry, ImpossibleCase, Key

LARGEST = 1e15
"""No length, stress or load of a structure is greater."""

_compiled = lru_cache(maxsize=1024)(Expression)


class Written(str):
    """The text of an expression that holds a name."""

    @property
    def expression(self) -> Expression:
        """What evaluates it."""
        return _compiled(str(self))


def _term(value: Any) -> float | Written:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError("expected a number or an expression")
    if isinstance(value, str):
        if value.lstrip("+-").lower() in (".inf", ".nan"):
            raise ValueError("this is not a finite number")
        if re.fullmatch(r"[-+]?[.\d]++([eE][-+]?\d+)?+ ?[a-zA-Z][\w/]*", value):
            raise ValueError(f"`{value[:40]}`: leave a unit out, and write a product with `*`")
        if value.count("(") != value.count(")"):
            raise ValueError(f"a bracket of `{value[:40]}` is open; put an expression with commas in quotes")
        expression = _compiled(value)
        if expression.names:
            return Written(expression.text)
        value = float(expression({}))
    if not abs(value) <= LARGEST:
        raise ValueError("this is not a finite number")
    return float(value)


Term = Annotated[
    float | Written,
    PlainValidator(_term),
    WithJsonSchema({"anyOf": [{"type": "number"}, {"type": "string"}]}),
]


def expressions_in(value: Any, key: Key = ()) -> Iterator[tuple[Key, Written]]:
    """Every expression in a part of a study, with its key."""
    if isinstance(value, Written):
        yield key, value
    elif isinstance(value, BaseModel):
        for name, field in type(value).model_fields.items():
            yield from expressions_in(getattr(value, name), (*key, field.alias or name))
    elif isinstance(value, dict | tuple):
        for part, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from expressions_in(item, (*key, part))


class Scope:
    """The parameters at one point of the grid. What it refuses names that point."""

    def __init__(self, geometry: Geometry) -> None:
        numbers = {name: value for name, value in geometry.given if not isinstance(value, str)}
        self.values = {name: float(value) for name, value in (numbers | dict(geometry.derived)).items()}
        self._where = ", ".join(f"{name} = {value:g}" for name, value in numbers.items())

    def refusal(self, key: Key, cause: str) -> ImpossibleCase:
        """The error to raise for a key."""
        return ImpossibleCase(key, f"{cause} (at {self._where})" if self._where else cause)

    def number(self, term: float | str, key: Key) -> float:
        """The value of a term."""
        value = float(term.expression(self.values)) if isinstance(term, Written) else float(term)
        if math.isnan(value) or abs(value) > LARGEST:
            raise self.refusal(key, f"`{term}` is not a finite number")
        return value + 0.0

    def positive(self, term: float | Written, key: Key) -> float:
        """The value of a term that must be above zero."""
        if (value := self.number(term, key)) <= 0:
            raise self.refusal(key, f"must be positive, not {value:g}")
        return value
