"""The keys `follow` and `monitors`."""

import re
from typing import Annotated, Literal

from pydantic import Field, model_validator

from shellcap.model.tracking import Component
from shellcap.schema import Name, Section, choice
from shellcap.systems.terms import Term

MOST_MONITORS = 50
TAKEN_NAMES = frozenset(
    {"displacement", "load", "stable", "margin", "local_displacement", "yielded", "stress", "stiffness"}
    | {"rotation", "cell", "analysis", "point", "line", "criterion", "status", "doubtful", "outdated"}
    | {"driven_margin", "load_over_R_cr", "load_over_R_pl"}
)
"""The columns that a path, its table and the data of its figures have already."""


class FollowKeys(Section):
    """Takes each path on past its critical point. The resistance stays."""

    to_displacement: Term = Field(description="The path's displacement at which to stop.", examples=[40])


class MonitorKeys(Section):
    """A point whose movement is a further field of each path."""

    at: Name | None = Field(default=None, description="An end, such as wall.to.", examples=["wall.to"])
    over: Name | None = Field(default=None, description="The segment on which `z` or `r` is sought.")
    z: Term | None = Field(default=None, description="The height of the point, in place of an end.")
    r: Term | None = Field(default=None, description="Or its radius, as on a plate.")
    theta: Term = Field(default=0.0, description="Its angle, in radians.")
    component: Annotated[Literal["radial", "circumferential", "axial", "normal"], choice(*Component)] = Field(
        description="The direction of the movement.", examples=["radial"]
    )

    @model_validator(mode="after")
    def _is_one_point(self) -> "MonitorKeys":
        if sum(each is not None for each in (self.at, self.z, self.r)) != 1:
            raise ValueError("give one of `at` (an end such as wall.to), `z` and `r`")
        if self.at and self.over:
            raise ValueError("`at` names its own segment; `over` goes with `z` or `r`")
        return self


def unfit_name(name: str) -> str:
    """Why a monitor cannot have a name, if it cannot."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,39}", name):
        return "a name starts with a letter, and has up to 40 letters, digits and underscores"
    return f"`{name}` is a column of the paths already" if name in TAKEN_NAMES else ""
