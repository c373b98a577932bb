"""A cylinder on rigid, fixed columns that are engaged in its wall, compressed evenly at its top edge."""

from typing import Annotated

from pydantic import Field

from shellcap.model.shell import Zone
from shellcap.schema import Axis, Number, Positive
from shellcap.systems.cylinder import CylinderGrid
from shellcap.systems.supported import SupportedCylinder
from shellcap.systems.system import Geometry


class ColumnGrid(CylinderGrid):
    """The defaults are those of Doerich and Rotter (2011), section 9."""

    usual_length = 2.0

    h_over_L: Axis[Annotated[Number, Field(ge=0.001, lt=1)]] = Field(
        default=(0.25,), description="The share of the height over which a column is engaged."
    )
    d_over_sqrt_rt: Axis[Positive] = Field(default=(1.5,), description="Half of a column's width.")


class Columns(SupportedCylinder):
    """The wall is fixed wherever it meets a column."""

    fixed = True

    grid: ColumnGrid = ColumnGrid()

    def heights(self, geometry: Geometry) -> Zone:
        """Where a column begins and ends."""
        return 0.0, geometry.number("h_over_L") * self.length(geometry)


SYSTEM = Columns
