"""The keys with which a study loads a shell."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from shellcap.schema import Name, OneOrMore, Section, choice
from shellcap.systems.terms import Term

PRESSURES = ("internal_pressure", "external_pressure", "liquid", "janssen", "wind")
ON_SURFACE = (*PRESSURES, "friction", "weight")
ON_EDGE = ("radial", "circumferential", "axial", "moment")
ON_RING = ("Q", "M", "V", "T")
VARYING = frozenset({*ON_SURFACE, *ON_EDGE} - {"liquid", "janssen"})
"""The keys whose expressions may use r, z and theta."""


class Contents(Section):
    """A liquid, or what a solid shares with one."""

    unit_weight: Term | None = Field(default=None, description="N per cubic mm; 9.81e-6 for water.")
    density: Term | None = Field(default=None, description="Tonnes per cubic mm, in place of a unit weight.")
    level: Term | None = Field(default=None, description="The height of its surface; the top by default.")

    @model_validator(mode="after")
    def _has_one_weight(self) -> "Contents":
        if (self.unit_weight is None) == (self.density is None):
            raise ValueError("give either `unit_weight` or `density`")
        return self


class Solid(Contents):
    """A bulk solid in a silo."""

    K: Term = Field(description="The lateral pressure ratio.")
    mu: Term = Field(description="The coefficient of wall friction.")


class LoadKeys(Section):
    """Loads on some segments, or on one end."""

    internal_pressure: Term | None = Field(default=None, description="MPa, towards the outside.")
    external_pressure: Term | None = Field(default=None, description="MPa, from the outside.")
    friction: Term | None = Field(default=None, description="MPa along the meridian, towards `from`.")
    weight: Term | None = Field(default=None, description="A factor on self-weight.")
    liquid: Contents | None = Field(default=None, description="Hydrostatic pressure on the inside.")
    janssen: Solid | None = Field(default=None, description="Janssen's pressure and friction in a silo.")
    wind: Term | None = Field(default=None, description="The stagnation pressure on a cylinder, MPa.")
    top: Annotated[Literal["closed", "vented", "open"] | None, choice("closed", "vented", "open")] = Field(
        default=None,
        description="With `wind`: closed by default. A vented or an open top adds suction inside.",
    )
    height: Term | None = Field(
        default=None, description="With `wind`: that of the whole structure, if not all of it is drawn."
    )
    over: OneOrMore[Name] = Field(default=(), description="The loaded segments; all by default.")
    at: Name | None = Field(default=None, description="The loaded end, such as wall.to.")
    radial: Term | None = Field(default=None, description="N per mm of edge, outwards.")
    circumferential: Term | None = Field(default=None, description="N per mm, anticlockwise from above.")
    axial: Term | None = Field(default=None, description="N per mm of edge, upwards.")
    moment: Term | None = Field(default=None, description="N mm per mm, anticlockwise in the r-z plane.")
    Q: Term | None = Field(default=None, description="On a ring or a pole: N towards theta = 0.")
    M: Term | None = Field(default=None, description="On a ring: N mm, in the sense of Q's moment.")
    V: Term | None = Field(default=None, description="On a ring or a pole: N downwards.")
    T: Term | None = Field(default=None, description="On a ring: the torque, N mm.")
    constant: bool = Field(default=False, description="Apply it first, and hold it.")
    follower: bool | None = Field(
        default=None, description="Whether it turns with the shell. By default only a pressure does."
    )

    def given(self, names: tuple[str, ...]) -> list[str]:
        """Those of some keys that have a value."""
        return [name for name in names if getattr(self, name) is not None]

    @property
    def loads(self) -> list[str]:
        """The keys that give it a load."""
        return self.given(ON_SURFACE + ON_EDGE + ON_RING)

    @model_validator(mode="after")
    def _acts_in_one_place(self) -> "LoadKeys":
        surface, end = self.given(ON_SURFACE), self.given(ON_EDGE + ON_RING)
        if not (surface or end):
            raise ValueError(f"give a load: one of {', '.join(ON_SURFACE + ON_EDGE + ON_RING)}")
        if surface and end:
            raise ValueError(f"`{surface[0]}` acts on a surface and `{end[0]}` on an end; list them apart")
        if surface and self.at:
            raise ValueError(f"`{surface[0]}` acts `over` segments, not `at` an end")
        if end and (self.over or not self.at):
            raise ValueError(f"`{end[0]}` needs `at`, an end such as wall.to, and takes no `over`")
        if self.wind is None and (extra := self.given(("top", "height"))):
            raise ValueError(f"`{extra[0]}` says how a wind acts, and needs `wind` beside it")
        if self.follower and not self.given(PRESSURES + ON_RING):
            raise ValueError("only a pressure and the loads on a ring can follow the shell")
        return self
