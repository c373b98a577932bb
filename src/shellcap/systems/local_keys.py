"""The keys of openings and stringers, which a `shell` and a `tower` share."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from shellcap.schema import Name, OneOrMore, Section, choice
from shellcap.systems.terms import Term


class OwnMaterial(Section):
    """What differs from the study's material."""

    E: Term | None = Field(default=None, description="Young's modulus, MPa.")
    nu: Term | None = Field(default=None, description="Poisson's ratio.")
    fy: Term | None = Field(default=None, description="The yield stress, MPa.")
    density: Term | None = Field(default=None, description="Tonnes per cubic mm.")


class FlangeKeys(Section):
    """The flange of a T."""

    width: Term = Field(description="Along the wall, mm.")
    t: Term = Field(description="Its thickness, mm.")


class FrameKeys(Section):
    """A plate round the edge of an opening, normal to the wall."""

    depth: Term = Field(description="Its whole depth, mm.")
    t: Term = Field(description="Its thickness, mm.")
    side: Annotated[Literal["centred", "outside", "inside"], choice("centred", "outside", "inside")] = Field(
        default="centred", description="Where it lies, from the mid-surface of the wall."
    )


class OpeningKeys(Section):
    """Equal holes, evenly spaced round the wall."""

    over: OneOrMore[Name] = Field(
        default=(), description="The segments to look in for its centre; by default all."
    )
    z: Term = Field(description="The height of its centre.")
    theta: Term = Field(default=0.0, description="The angle of its centre, in radians.")
    width: Term = Field(description="Round the wall, along the mid-surface.")
    height: Term | None = Field(default=None, description="Along the meridian; by default the width.")
    shape: Annotated[Literal["ellipse", "rectangle"], choice("ellipse", "rectangle")] = Field(
        default="ellipse", description="That of its edge."
    )
    corner_radius: Term | None = Field(default=None, description="Of a rectangle; at least one thickness.")
    count: Term = Field(default=1.0, description="How many there are.")
    frame: FrameKeys | None = Field(default=None, description="A plate round its edge.")

    @model_validator(mode="after")
    def _has_corners(self) -> "OpeningKeys":
        if self.corner_radius is not None and self.shape != "rectangle":
            raise ValueError("`corner_radius` needs `shape: rectangle`")
        return self


class StringerKeys(Section):
    """Equal ribs along the meridian, each a flat bar or a T, that stand square on a face of the wall."""

    over: OneOrMore[Name] = Field(description="The segments that carry them, one after another.")
    count: Term = Field(description="How many there are, evenly spaced.")
    theta: Term = Field(default=0.0, description="The angle of the first, in radians.")
    depth: Term = Field(description="Of the web, from the face of the wall to its tip or its flange.")
    t: Term = Field(description="The thickness of the web.")
    flange: FlangeKeys | None = Field(default=None, description="Makes each a T.")
    side: Annotated[Literal["outside", "inside"], choice("outside", "inside")] = Field(
        default="outside", description="The face that they stand on."
    )
    ends: Annotated[Literal["free", "held"], choice("free", "held")] = Field(
        default="free", description="A held end stays plane, and moves and turns with the edge of the wall."
    )
    material: OwnMaterial = Field(default=OwnMaterial(), description="What differs from the study's.")
