"""The eigenmodes among which a search chooses on a shell with openings, stringers or local supports.

Its lowest modes all lie at one feature, and each comes in as many phases as that feature repeats. So it
offers a few distinct modes at each feature, and leaves the rest to the [plain wall](../model/plain.py).
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from shellcap.design.modes import DRIVEN, Catalogue, Mode, modes_in
from shellcap.design.regions import MOST_OF_A_KIND, RIVAL_STRAKE, Profile, Region, Regions, rounded_outwards
from shellcap.design.sites import (
    PITCH,
    Site,
    has_slender_panels,
    has_slender_plates,
    sites_of,
    without_corners,
)
from shellcap.design.trials import Search
from shellcap.model.analysis import Analysis
from shellcap.model.focus import PLAIN, Carrier, Focus
from shellcap.model.local import Stringers
from shellcap.model.symmetry import load_symmetry
from shellcap.study.cell import Cell
from shellcap.study.grid import GridPoint

MOST_AT_A_SITE = 4
"""So many of the lowest distinct modes of each kind are offered."""
COPY = 0.03
"""A mode stands for a less symmetric one at the same level whose eigenvalue is within this share."""
RAISED = 1.1
"""From this factor on its utilisation, the plain wall no longer stands for a strake."""
RIPPLE = 1.0
"""In bending half-wavelengths: the heights that drive a ripple. From 0.8 to 1.2 its crest lies in their
middle, and beyond that a node."""
PANEL_WAVES = 0.4
"""From so many waves to a stringer, a mode lies between them. It takes a half to leave all straight."""


def catalogue_of(
    search: Search, point: GridPoint, within: Sequence[str] = (), design_load: float = 1.0
) -> Catalogue:
    """The one that suits a structure. The arguments are those of `Catalogue`."""
    local = search.plan.grid.model(Analysis.LBA, GridPoint(point.geometry)).local_features
    return (LocalCatalogue if local else Catalogue)(search, point, within, design_load)


class LocalCatalogue(Catalogue):
    """The modes of one such structure under one load case."""

    def __init__(
        self, search: Search, point: GridPoint, within: Sequence[str] = (), design_load: float = 1.0
    ) -> None:
        super().__init__(search, point, within, design_load)
        names = [segment.name for segment in self.model.segments]
        self._sites = [
            s for s in sites_of(self.model) if not within or {names[n] for n in s.segments} & {*within}
        ]
        # Without its stringers a strake would seem the weakest, and hide those that have none.
        stiffened = {names[index] for each in self.model.stringers for index in each.over}
        wanted = dict.fromkeys(within or names)
        parts = [[name for name in wanted if (name in stiffened) == side] for side in (False, True)]
        self.plain_walls = [
            Catalogue(search, replace(point, plain=True), part, design_load) for part in parts if part
        ]

    @property
    def first_cells(self) -> list[Cell]:
        """With those of the plain wall."""
        return [*super().first_cells, *(cell for each in self.plain_walls for cell in each.first_cells)]

    def _read(self, profile: Profile) -> Profile:
        return {name: column.tolist() for name, column in without_corners(self.model, profile).items()}

    def wall_regions(self) -> list[Regions]:
        """Those of the plain wall, so that the stress at a feature hides no other part."""
        return [each.regions() for each in self.plain_walls]

    def weld_lines(self) -> list[list[float]]:
        """For each opening and support."""
        return [list(line) for line in self._lines()]

    def ripples(self) -> list[list[tuple[float, Mode]]]:
        """For each opening and support that lies in meridional compression."""
        lines = []
        for line, site in self._lines().items():
            reach, round_ = RIPPLE * site.half_wave / 2, self.plain_walls[0].round
            names = {
                z: PLAIN
                + Focus(0 if round_ else None, rounded_outwards(self.model, z - reach, z + reach)).name
                for z in line
                if any(regions.at(z) for regions in self.wall_regions())
            }
            outcomes = self._search.solved(map(self._modes_of, names.values()))
            self.sources += outcomes
            lines.append([(z, mode) for z, o in zip(names, outcomes, strict=True) for mode in modes_in(o)])
        return lines

    def lacks_a_ripple(self) -> bool:
        """That is so where the load hangs from brackets, which push up into the wall."""
        meridional = [mode for mode in self.listed() if mode.hoop_or_shear < DRIVEN]
        return any(
            site.is_support
            and any(_holds(site.heights, mode) for mode in meridional)
            and not any(regions.at(z) for regions in self.wall_regions() for z in line)
            for line, site in self._lines().items()
        )

    def _lines(self) -> dict[tuple[float, ...], Site]:
        found = self.listed()
        crests = ((site, next((m.z for m in found if _holds(site.heights, m)), None)) for site in self._sites)
        return {line: site for site, crest in crests if (line := tuple(site.levels(crest)))}

    def modes(self) -> list[tuple[Hashable, Mode]]:
        """By rising eigenvalue, each with its site and its kind. Of the others, only the lowest are kept."""
        found = self._distinct(self.listed())
        if not (found or self._names):
            self.sources = self._search.solved([self.numbered])
            return []
        zones = [site.heights for site in self._sites] + [region.heights for region in self._raised()]
        foci = [
            Focus(None, heights)
            for heights in zones
            if self._part(heights) and not any(_holds(heights, mode) for mode in found)
        ]
        foci += [focus for site in self._sites for focus in self._of_stringers(site, found)]
        foci += [Focus(carrier=Carrier.PLATES.value)] * has_slender_plates(self.model)
        self.sources = self._search.solved(
            [self.numbered, *(self._modes_of(f.name) for f in dict.fromkeys(foci))]
        )
        groups: dict[Hashable, list[Mode]] = defaultdict(list)
        for mode in found:
            home = next((heights for heights in zones if _holds(heights, mode)), None)
            own = groups[home, mode.hoop_or_shear < DRIVEN]
            own += [mode] * (len(own) < (MOST_AT_A_SITE if home else 1))
        groups |= {mode.name: [mode] for outcome in self.sources[1:] for mode in modes_in(outcome)}
        pairs = [(group, mode) for group, modes in groups.items() for mode in modes]
        return sorted(pairs, key=lambda pair: pair[1].eigenvalue)

    def _distinct(self, modes: list[Mode]) -> list[Mode]:
        """A mode with n waves on N features repeats gcd(n, N) times, and its GMNIA costs that much less."""
        period = load_symmetry(self.model).period

        def stands_for(one: Mode, other: Mode) -> bool:
            half_wave = self.model.wall(self.model.at_height(other.z)).half_wavelength.min(initial=math.inf)
            return (
                math.gcd(one.waves, period) > math.gcd(other.waves, period)
                and math.isclose(one.eigenvalue, other.eigenvalue, rel_tol=COPY)
                and abs(one.z - other.z) <= PITCH * half_wave
                and max(one.hoop_or_shear, other.hoop_or_shear) < DRIVEN
            )

        return [mode for mode in modes if not any(stands_for(other, mode) for other in modes)]

    def _raised(self) -> list[Region]:
        """The strakes without a feature that could govern, since a feature concentrates their stress."""
        plain = {
            each.segments: each.utilisation for regions in self.wall_regions() for each in regions.strakes
        }
        featured = {index for site in self._sites for index in site.segments}
        others = [each for each in self.regions().strakes if not featured & set(each.segments)]
        least = RIVAL_STRAKE * max((each.utilisation for each in others), default=0.0)
        raised = [e for e in others if e.utilisation >= max(least, RAISED * plain.get(e.segments, 0.0))]
        return sorted(raised, key=lambda each: -float(f"{each.utilisation:.6g}"))[:MOST_OF_A_KIND]

    def _of_stringers(self, site: Site, found: list[Mode]) -> Iterator[Focus]:
        """Whichever of the modes across and between them the numbered ones lack."""
        if isinstance(stringers := site.feature, Stringers):
            heights = self._part(site.heights)
            between = {m.waves >= PANEL_WAVES * stringers.count for m in found if _holds(site.heights, m)}
            if False not in between:
                yield Focus(None, heights, Carrier.ACROSS.value)
            if True not in between and has_slender_panels(self.model, stringers):
                yield Focus(None, heights, Carrier.BETWEEN.value)


def _holds(heights: tuple[float, float], mode: Mode) -> bool:
    return heights[0] <= mode.z <= heights[1]
