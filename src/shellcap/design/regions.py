"""The strakes and the bays that could govern, from the membrane stresses of an LA.

An LBA lists the modes of the weakest part first, and may list no others. But another part can be more
sensitive to imperfections, or yield sooner. So each part gets a rough utilisation,

    u = sqrt((sigma / (alpha sigma_cr))^2 + (sigma_v / f_y)^2),

with the critical stresses and the reduction factors of Annex D in class B. It only chooses where to look.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.gauges import CORNER
from shellcap.model.run import Run, bays_of
from shellcap.model.segment import Places
from shellcap.model.shell import Model

RIVAL_STRAKE, RIVAL_BAY = 0.75, 0.5
"""A part could govern from this share of the highest u of its kind. That of a bay is the rougher estimate."""
RIVAL_KIND = 0.35
"""And from this share of the highest u of any kind."""
MOST_OF_A_KIND = 8
LEAST_COMPRESSION = 0.1
"""Of the von Mises stress. A wall with less does not buckle from it."""
MOST_HOOP = 3.0
"""A wall with so many times as much hoop compression as meridional buckles as a bay."""
SHORTEST = 3.0
"""In bending half-wavelengths. A shorter strake buckles together with its neighbours."""
ALIKE = 0.01
"""Bays whose lengths and utilisations agree so closely are copies of each other."""
_SHARES = (np.arange(9) + 0.5) / 9

Profile = Mapping[str, Sequence[float] | Sequence[str]]


@dataclass(frozen=True)
class Region:
    """A part of the wall that could buckle by itself."""

    segments: tuple[int, ...]
    heights: tuple[float, float]
    meridional: bool
    """Whether it is a strake in meridional compression, and not a bay in hoop compression or shear."""
    utilisation: float
    weakest: float
    """The height at which a weld would do most harm."""

    def holds(self, z: float) -> bool:
        """Whether a height lies within it."""
        return self.heights[0] <= z <= self.heights[1]


class Regions:
    """The parts of one perfect shell, whose materials may yield, under the stresses of its LA."""

    def __init__(self, model: Model, profile: Profile, within: Sequence[int] = ()) -> None:
        self._model, self._profile = model, {name: np.asarray(column) for name, column in profile.items()}
        wanted = set(within or range(len(model.segments))) if profile else set()
        self.strakes = [found for index in sorted(wanted) if (found := self._strake(index))]
        bays = [
            found
            for bay in bays_of(model, CORNER)
            if wanted & set(bay.segments) and (found := self._bay(bay))
        ]
        least = RIVAL_KIND * max((region.utilisation for region in self.strakes + bays), default=0.0)
        kinds = _distinct(self.strakes, RIVAL_STRAKE, least), _distinct(bays, RIVAL_BAY, least)
        self.rivals = [region for kind in kinds for region in kind[:MOST_OF_A_KIND]]
        """Those that could govern, the likeliest of each kind first."""
        self.left_out = [region for kind in kinds for region in kind[MOST_OF_A_KIND:]]

    @property
    def are_notable(self) -> bool:
        """Whether its loads could matter beside others that make the shell fail. With no LA they could."""
        return not self._profile or any(region.utilisation >= RIVAL_KIND for region in self.rivals)

    @property
    def evenness_over_radius(self) -> float:
        """The most, in any strake, of the compression that is the same all round, over the greatest and r."""
        found = [0.0]
        for strake in self.strakes:
            places, (along, *_) = self._stresses(strake.segments[0])
            even = (along.max(axis=0) + along.min(axis=0)) / 2
            if along.max() > 0:
                found.append(float((even / self._model.wall(places).r).max() / along.max()))
        return max(found) * (max(found) * self._model.size > 1e-6)

    def at(self, z: float) -> float:
        """The utilisation in meridional compression of the worst strake at a height."""
        near = 1e-9 * self._model.size
        spans = ((each, self._span(each.segments)) for each in self.strakes)
        return max(
            (each.utilisation for each, (low, high) in spans if low - near <= z <= high + near), default=0.0
        )

    def _stresses(self, index: int) -> tuple[Places, Floats]:
        """Meridional and hoop compression and shear along a segment, shaped (3, meridians, places)."""
        model, profile, length = self._model, self._profile, self._model.lengths[index]
        rows = np.flatnonzero(profile["segment"] == model.segments[index].name)
        # Stiffeners cut a wall into pieces that share its name.
        there = model.wall(Places.on(index, profile["s"][rows].clip(0, length))).point
        away = np.hypot(there[:, 0] - profile["r"][rows], there[:, 1] - profile["z"][rows])
        rows = rows[away <= 1e-6 * model.size]
        meridians = [rows[profile["theta"][rows] == theta] for theta in np.unique(profile["theta"][rows])]
        found = np.array(
            [
                [
                    np.interp(length * _SHARES, profile["s"][m], profile[name][m] / profile["t"][m])
                    for m in meridians
                ]
                for name in ("N_s", "N_theta", "N_stheta")
            ]
        ).reshape(3, len(meridians), len(_SHARES))
        return Places.on(index, length * _SHARES), np.array([-found[0], -found[1], np.abs(found[2])])

    def _yielding(self, index: int, stresses: Floats) -> tuple[Floats, Floats]:
        along, hoop, shear = stresses
        equivalent = np.sqrt(along**2 - along * hoop + hoop**2 + 3 * shear**2)
        return equivalent, equivalent / self._model.segments[index].material.first_yield

    def _strake(self, index: int) -> Region | None:
        places, stresses = self._stresses(index)
        wall, (equivalent, yielding) = self._model.wall(places), self._yielding(index, stresses)
        if not stresses.size or (wall.half_wavelength > self._model.size).any():
            return None
        # A dome buckles in short waves from hoop compression too.
        domed = wall.curvature > 0.25 * np.abs(wall.hoop_curvature)
        compression = np.maximum(stresses[0], domed * stresses[1])
        slenderness = 1 / (np.abs(wall.hoop_curvature).clip(1e-12) * wall.thickness)
        alpha = 0.62 / (1 + 1.91 * (np.sqrt(slenderness) / 25) ** 1.44)
        used = np.hypot(compression * slenderness / (0.605 * alpha * wall.E), yielding)
        driven = compression > np.maximum(LEAST_COMPRESSION * equivalent, stresses[1] / MOST_HOOP)
        used = np.where(driven, used, 0.0).max(axis=0)
        if not used.any():
            return None
        near_the_worst = np.flatnonzero(used >= (1 - ALIKE) * used.max())
        worst = near_the_worst[np.abs(_SHARES[near_the_worst] - 0.5).argmin()]
        low, high = self._span((index,))
        more = max(SHORTEST * float(wall.half_wavelength[worst]) - self._model.lengths[index], 0.0) / 2
        heights = rounded_outwards(self._model, low - more, high + more)
        return Region(
            (index,),
            heights,
            True,
            float(used.max()),
            rounded_outwards(self._model, *[float(wall.z[worst])] * 2)[0],
        )

    def _bay(self, bay: Run) -> Region | None:
        wall, used = bay.wall(bay.length * _SHARES), []
        low, high = self._span(bay.segments)
        curvature, t, E = (
            float(np.abs(each).mean()) for each in (wall.hoop_curvature, wall.thickness, wall.E)
        )
        if high - low < t or curvature * self._model.size < 1e-3:
            return None
        thin, short = t * curvature, 1 / (curvature * bay.length)
        critical = E * max(0.92 * short * thin**1.5, 0.275 * thin**2), 0.75 * E * short**0.5 * thin**1.25
        for index in bay.segments:
            stresses = self._stresses(index)[1]
            # The hoop force at an edge is too local to buckle a bay.
            stresses[1] = np.median(stresses[1], axis=1, keepdims=True)
            equivalent, yielding = self._yielding(index, stresses)
            hoop, shear = np.maximum(stresses[1], 0.0), stresses[2]
            elastic = np.hypot(hoop / critical[0], shear / critical[1]) / 0.65
            driven = np.maximum(hoop, shear) > LEAST_COMPRESSION * equivalent
            used.append(float(np.hypot(elastic, driven * yielding).max(initial=0.0)))
        if not any(used):
            return None
        return Region(
            bay.segments, rounded_outwards(self._model, low, high), False, max(used), (low + high) / 2
        )

    def _span(self, segments: Sequence[int]) -> tuple[float, float]:
        z = self._model.wall(self._model.sampled(33).within(segments)).z
        return float(z.min()), float(z.max())


def rounded_outwards(model: Model, low: float, high: float) -> tuple[float, float]:
    """Two heights, to about four digits of the shell's size, so that a name stays short."""
    digits = max(3 - math.floor(math.log10(model.size)), 0)
    low, high = (round(z * 10**digits, 6) for z in (low, high))
    return math.floor(low) / 10**digits, math.ceil(high) / 10**digits


def _distinct(regions: Sequence[Region], share: float, least: float) -> list[Region]:
    """The rivals among some regions of one kind, less those that another already covers."""
    least = max(least, share * max((region.utilisation for region in regions), default=0.0))
    kept: list[Region] = []
    for region in sorted(regions, key=lambda region: -float(f"{region.utilisation:.6g}")):
        if region.utilisation >= least and not any(_covers(other, region) for other in kept):
            kept.append(region)
    return kept


def _covers(one: Region, other: Region) -> bool:
    lengths = [region.heights[1] - region.heights[0] for region in (one, other)]
    shared = min(one.heights[1], other.heights[1]) - max(one.heights[0], other.heights[0])
    copy = math.isclose(*lengths, rel_tol=ALIKE) and math.isclose(
        one.utilisation, other.utilisation, rel_tol=ALIKE
    )
    return (copy and not one.meridional) or shared > 0.5 * lengths[1]
