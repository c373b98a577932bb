"""The keys with which a study draws a shell and holds it."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from shellcap.model.springs import DIRECTIONS
from shellcap.model.supports import Freedom
from shellcap.schema import Name, OneOrMore, Section, choice
from shellcap.systems.local_keys import FlangeKeys, OwnMaterial
from shellcap.systems.terms import Term, Written

_ROUND = (Freedom.RADIAL, Freedom.CIRCUMFERENTIAL)
EDGE_CONDITIONS = {
    "BC1r": (*_ROUND, Freedom.AXIAL, Freedom.ROTATION),
    "BC1f": (*_ROUND, Freedom.AXIAL),
    "BC2r": (*_ROUND, Freedom.ROTATION),
    "BC2f": _ROUND,
    "BC3": (),
}
"""What each boundary condition of EN 1993-1-6 holds."""
Held = Annotated[
    Literal["radial", "circumferential", "axial", "rotation", "BC1r", "BC1f", "BC2r", "BC2f", "BC3"],
    choice(*Freedom, *EDGE_CONDITIONS),
]


def _two(what: str) -> BeforeValidator:
    def pair(value: Any) -> Any:
        if not (isinstance(value, list | tuple) and len(value) == 2):
            raise ValueError(f"expected {what}; put an expression with commas in quotes")
        return value

    return BeforeValidator(pair)


def _one_or_two(value: tuple[Any, ...]) -> tuple[Any, ...]:
    if len(value) > 2:
        raise ValueError("give one thickness, or two for a taper; to sweep it, name a parameter of the grid")
    return value


Pair = Annotated[tuple[Term, ...], Field(min_length=2, max_length=2), _two("a point [r, z]")]
Heights = Annotated[tuple[Term, ...], Field(min_length=2, max_length=2), _two("two heights [low, high]")]
Tie = Annotated[tuple[Name, ...], _two("an end and what it is tied to, such as [ring.from, wall]")]


class SegmentKeys(Section):
    """A straight line, an arc or a spline of the mid-surface."""

    name: Name | None = Field(default=None, description="What supports and loads call it.")
    start: Pair | None = Field(default=None, alias="from", description="Its first point, [r, z].")
    to: Pair | None = Field(default=None, description="Its last point. The outside is on the right.")
    centre: Pair | None = Field(default=None, description="Makes it the shorter arc about this point.")
    points: Annotated[tuple[Pair, ...], Field(max_length=2000)] = Field(
        default=(), description="Makes it a spline through these points."
    )
    t: Annotated[OneOrMore[Term], AfterValidator(_one_or_two)] = Field(
        description="Its thickness, or those at its two ends."
    )
    material: OwnMaterial = Field(default=OwnMaterial(), description="What differs from the study's.")

    @model_validator(mode="after")
    def _is_one_curve(self) -> "SegmentKeys":
        if self.centre and self.points:
            raise ValueError("give `centre` for an arc or `points` for a spline, not both")
        if not self.points and not (self.start and self.to):
            raise ValueError("a segment needs `from` and `to`, each as [r, z]")
        return self


class StiffenerKeys(Section):
    """Equal rings, each a flat bar or a T, that stand square on a face of the wall."""

    name: Name | None = Field(default=None, description="What loads call them.")
    over: OneOrMore[Name] = Field(description="The segments that carry them, walked one after another.")
    spacing: Term | None = Field(default=None, description="The distance between rings, along the wall.")
    first: Term | None = Field(default=None, description="The distance to the first; one spacing by default.")
    count: Term | None = Field(default=None, description="How many there are. Alone, it makes equal bays.")
    at: OneOrMore[Term] = Field(default=(), description="Their heights, in place of a spacing.")
    depth: Term = Field(description="Of the web, from the face of the wall to its tip or its flange.")
    t: Term = Field(description="The thickness of the web.")
    flange: FlangeKeys | None = Field(default=None, description="Makes each ring a T.")
    side: Annotated[Literal["outside", "inside"], choice("outside", "inside")] = Field(
        default="outside", description="The face that they stand on."
    )
    material: OwnMaterial = Field(default=OwnMaterial(), description="What differs from the study's.")

    @model_validator(mode="after")
    def _are_placed(self) -> "StiffenerKeys":
        if bool(self.at) == (self.spacing is not None or self.count is not None):
            raise ValueError("give a `spacing` or a `count`, or else the heights in `at`")
        if self.first is not None and self.spacing is None:
            raise ValueError("`first` needs a `spacing`")
        return self


class SpringKeys(Section):
    """The stiffness of linear springs, which also pull. The first four act at an edge, the rest on a wall."""

    radial: Term | None = Field(default=None, description="N/mm per mm of edge.")
    circumferential: Term | None = Field(default=None, description="N/mm per mm of edge.")
    axial: Term | None = Field(default=None, description="N/mm per mm of edge.")
    rotation: Term | None = Field(default=None, description="N mm per radian, per mm of edge.")
    normal: Term | None = Field(default=None, description="Across the wall, N/mm per square mm.")
    along: Term | None = Field(default=None, description="Along the meridian, N/mm per square mm.")
    around: Term | None = Field(default=None, description="Round the wall, N/mm per square mm.")


class SupportKeys(Section):
    """What holds an edge or a pole, some arcs of an edge or some rigid patches; or springs under the wall."""

    at: OneOrMore[Name] = Field(default=(), description="An end, such as wall.from.")
    hold: OneOrMore[Held] = Field(default=(), description="Freedoms, or an edge condition of EN 1993-1-6.")
    springs: SpringKeys | None = Field(
        default=None,
        description="In place of `hold`: at an edge, or `over` a wall, where they may vary with r and z.",
        examples=[{"axial": 500}],
    )
    ring: Annotated[Literal["clamped", "pinned"] | None, choice("clamped", "pinned")] = Field(
        default=None, description="A rigid ring. It moves as a body, but for what `hold` prevents."
    )
    count: Term | None = Field(default=None, description="How many arcs or patches there are; 1 by default.")
    width: Term | None = Field(
        default=None, description="Of each, round the wall. It makes the support local."
    )
    theta: Term | None = Field(default=None, description="The angle of the first one's centre; 0 by default.")
    over: OneOrMore[Name] = Field(
        default=(), description="In place of `at`: the segments that have patches or springs."
    )
    z: Heights | None = Field(
        default=None, description="The heights between which each patch lies, or the springs."
    )

    @model_validator(mode="after")
    def _does_something(self) -> "SupportKeys":
        if not (self.hold or self.ring or self.stiffnesses):
            raise ValueError("give `hold` or `ring`, or a stiffness in `springs`")
        if self.stiffnesses and not self.at:
            return self._is_a_bed()
        for name in (name for name in self.stiffnesses if name in DIRECTIONS):
            raise ValueError(f"`{name}` springs act `over` a wall; at an edge give {', '.join(Freedom)}")
        for name in (name for name in self.stiffnesses if name in self.held):
            raise ValueError(f"`{name}` is held, so springs on it would do nothing")
        if bool(self.at) == bool(self.over) or bool(self.over) != bool(self.z):
            raise ValueError("give an end in `at`, or else `over` and `z` for a rigid patch of the wall")
        if self.width is None and (self.over or self.count is not None or self.theta is not None):
            raise ValueError("a local support needs a `width`")
        if self.width is not None and self.ring:
            raise ValueError("a `ring` goes all round, so it takes no `width`")
        return self

    def _is_a_bed(self) -> "SupportKeys":
        for name, term in self.stiffnesses.items():
            if name not in DIRECTIONS:
                raise ValueError(
                    f"`{name}` springs act `at` an edge; over a wall give {', '.join(DIRECTIONS)}"
                )
            if isinstance(term, Written) and "theta" in term.expression.names:
                raise ValueError("springs are the same all round, so they cannot vary with theta")
        if self.hold or self.ring or (self.width, self.count, self.theta) != (None,) * 3:
            raise ValueError("springs over a wall go all round, and take only `over` and `z` beside them")
        return self

    @property
    def stiffnesses(self) -> dict[str, float | Written]:
        """Those of its springs, by direction."""
        return {name: term for name, term in self.springs or () if term is not None}

    @property
    def held(self) -> set[Freedom]:
        """The freedoms that it holds."""
        named = (EDGE_CONDITIONS[word] if word in EDGE_CONDITIONS else [Freedom(word)] for word in self.hold)
        return set().union(*named)
