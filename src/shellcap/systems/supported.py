"""A cylinder on a few local supports (Doerich and Rotter, 2011, sections 5 and 9)."""

import math
from abc import abstractmethod
from typing import Annotated, ClassVar

from pydantic import Field

from shellcap.model.loads import EdgeLoad
from shellcap.model.shell import Model, Zone
from shellcap.model.supports import Freedom, Patches
from shellcap.schema import Count
from shellcap.systems.cylinder import BOTTOM, ROUND_ENDS, TOP, Cylinder
from shellcap.systems.imperfections import imperfect
from shellcap.systems.system import Case, Geometry, ImpossibleCase

WIDEST = 0.9
"""The largest share of the circumference that the supports may take, so that some wall is left to mesh."""


class SupportedCylinder(Cylinder):
    """Both edges are held round. A resistance is the whole load, on all the supports together.

    A weld lies one bending half-wavelength above the supports, unless a design check moves it.
    """

    quantity = "force"
    unit = "N"
    fixed: ClassVar[bool]
    """A fixed support stands at the base and is loaded from the top; the other kind, from the bottom."""

    supports: Annotated[Count, Field(ge=3, le=100)] = Field(default=4, description="How many there are.")

    @abstractmethod
    def heights(self, geometry: Geometry) -> Zone:
        """Where a support begins and ends."""

    def model(self, case: Case) -> Model:
        """The model of one case."""
        geometry, r, t = case.geometry, self.radius(case.geometry), self.wall_thickness(case.geometry)
        half_width, (low, high) = geometry.number("d_over_sqrt_rt") * math.sqrt(r * t), self.heights(geometry)
        if half_width >= WIDEST * math.pi / self.supports * r:
            cause = f"at r/t = {r / t:g} the supports run into each other"
            raise ImpossibleCase(("grid", "d_over_sqrt_rt"), cause)
        half_wave = self.half_wavelength(case)
        if high + 2 * half_wave > self.length(geometry):
            cause = f"at r/t = {r / t:g} the supports leave too little wall above them"
            raise ImpossibleCase(("grid",), cause)
        model = Model(
            self.wall(case, 0.0),
            supports=ROUND_ENDS,
            loads=(EdgeLoad(TOP if self.fixed else BOTTOM, Freedom.AXIAL, -1 / (2 * math.pi * r)),),
            patches=Patches(self.supports, low, high, half_width / r, self.fixed),
            work_scale=1.0,
        )
        heights = [float(z) for z in case.imperfection.at] if case.imperfection else []
        return imperfect(model, case.imperfection, heights or [high + half_wave])
