"""The meshing protocol of Sadowski and Seidel (2023), section 3.1."""

import math
from dataclasses import dataclass

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.segment import Wall
from shellcap.model.strake import Strake, bending_half_wavelength

STUBBIEST = 3.0
"""In thicknesses. A shorter half-wave is no buckle of a shell: along the meridian it is a plastic hinge."""


@dataclass(frozen=True)
class KoiterEllipse:
    """The extremes of a strake's Koiter ellipse: the shortest buckles that it can form."""

    m_max: float
    """The most half-waves along the meridian."""
    n_max: float
    """The most full waves around the circumference."""

    def meridional_elements(self, per_half_wave: float) -> int:
        """The elements along the strake: M_min of Eq. 6.

        Args:
            per_half_wave: The elements that the shortest half-wave is to have.
        """
        return math.ceil(per_half_wave * self.m_max)

    def circumferential_elements(self, per_half_wave: float) -> int:
        """The elements round the whole circumference: N_min of Eq. 7.

        Args:
            per_half_wave: The elements that the shortest half-wave is to have.
        """
        return math.ceil(per_half_wave * 2 * self.n_max)


def koiter_ellipse(strake: Strake, nu: float) -> KoiterEllipse:
    """The shortest buckles of a strake, by Eqs 4 and 5 of Sadowski and Seidel (2023).

        m_max = sqrt(2) L / lambda        n_max = pi rho cos(beta) / (sqrt(2) lambda)

    Here L is the slant length, beta the slope, and lambda the bending half-wavelength at the mean radius of
    curvature rho.

    Args:
        strake: Its dimensions.
        nu: Poisson's ratio.

    >>> koiter_ellipse(Strake(2068, 2750, 2750, 15), 0.3).meridional_elements(10)
    59
    """
    rho = strake.mean_curvature_radius
    half_wave = bending_half_wavelength(rho, strake.thickness, nu)
    return KoiterEllipse(
        m_max=math.sqrt(2) * strake.slant_length / half_wave,
        n_max=math.pi * rho * math.cos(strake.slope) / (math.sqrt(2) * half_wave),
    )


def shortest_half_wave(wall: Wall) -> Floats:
    """The shortest half-wave of a buckle along the meridian, lambda / sqrt(2). Infinite on a plate."""
    return wall.half_wavelength / math.sqrt(2)


def most_waves(wall: Wall) -> Floats:
    """n_max at each place: the full waves of half-length sqrt(2) lambda that go round.

    Where the meridian is curved as well, buckles are as short around as along (Hutchinson, 1967, for the
    sphere), so its radius counts a quarter.
    """
    curvature = np.maximum(np.abs(wall.hoop_curvature), 4 * np.abs(wall.curvature))
    return wall.r * np.sqrt(curvature / wall.thickness / 2) * (3 * (1 - wall.nu**2)) ** 0.25


def stubbiest_waves(wall: Wall) -> float:
    """The most full waves that go round anywhere, if none is stubbier than a buckle can be."""
    return float(np.pi * (wall.r / wall.thickness).max() / STUBBIEST)
