"""The eigenmodes among which a search chooses, each under a name that a study can give to solve it again."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from shellcap.design.regions import Profile, Region, Regions
from shellcap.design.trials import Search
from shellcap.model.analysis import Analysis
from shellcap.model.focus import PLAIN, Carrier, Focus
from shellcap.model.symmetry import load_symmetry
from shellcap.solvers.response import Response
from shellcap.store.outcome import Outcome
from shellcap.study.cell import Cell
from shellcap.study.grid import GridPoint
from shellcap.study.plan import NUMBERED

NUMBERED_BY_A_PROGRAM = 8
"""How many of the lowest modes a solver lists that is costlier than the built-in one."""
DRIVEN = 0.6
"""Hoop compression and shear drive a mode from this share of its energy. In a sphere they have a half."""
BESIDE = (0.8, 0.9, 1.1, 1.2, 1.3, 1.4, 1.6)
"""A bay also offers the modes with these multiples of the waves of its lowest."""
FEWER = 1.25
"""A ring-stiffened shell offers modes with fewer waves still, from two upwards in this ratio."""
OVERALL = "overall"
"""Their group. They bend the rings, and so belong to no bay."""
SAME_PACKET = 1e-7
"""Eigenvalues that agree so closely belong to one packet of waves. Distinct modes come within some 1e-5."""


@dataclass(frozen=True)
class Mode:
    """One mode of one LBA."""

    source: str
    """The id of that LBA."""
    number: int | None
    name: str | None
    """In place of a number."""
    eigenvalue: float
    waves: int
    z: float
    """The height of its crest."""
    segment: int | None
    hoop_or_shear: float
    """Their share in the energy that drives it."""
    paired: bool = False
    """Whether its two signs also stand for the same packet of waves in another phase."""


def modes_in(outcome: Outcome) -> list[Mode]:
    """Those of an LBA. Where a solver does not say what drives each, the lowest stands for all."""
    response, focus = outcome.response or Response(), outcome.cell.problem.numerics.focus
    usual = sum(float(response.readings.get(name, 0.0)) for name in ("hoop_share", "shear_share"))
    plain = PLAIN * ("local_features" in outcome.cell.parameters)
    return [
        Mode(
            outcome.cell.id,
            None if focus or plain else index + 1,
            plain + focus.name if focus else f"{plain}{index + 1}" if plain else None,
            eigenvalue,
            waves,
            z,
            response.buckle_segments[index] if response.buckle_segments else None,
            response.hoop_or_shear[index] if response.hoop_or_shear else usual,
        )
        for index, (eigenvalue, (z, waves)) in enumerate(
            zip(response.eigenvalues, response.buckles, strict=False)
        )
        if eigenvalue > 0
    ]


class Catalogue:
    """The modes of one structure under one load case.

    They are the lowest by their numbers; the lowest of each region that could govern and has none of those;
    and under loads that are the same all round, the lowest axisymmetric mode of each such strake, and some
    with other wave numbers in each such bay, or with few waves across its rings.

    Args:
        search: Asks for its cells.
        point: The structure and its load case, or the held loads of that alone.
        within: The segments to which the study confines the modes, if any.
        design_load: The factor on the scaled loads at which they are weighed against any held ones.
    """

    def __init__(
        self, search: Search, point: GridPoint, within: Sequence[str] = (), design_load: float = 1.0
    ) -> None:
        self._search, plan = search, search.plan
        self._names = within
        self._modes_of = partial(
            plan.modes_of, point.geometry, held_alone=point.held_alone, plain=point.plain
        )
        geometry = plan.study.system.mode_source(point.geometry)
        source = GridPoint(geometry, held_alone=point.held_alone, plain=point.plain)
        plastic = replace(source, fy=point.fy, hardening=point.hardening)
        self.model = plan.grid.model(Analysis.GMNA if point.fy else Analysis.GNA, plastic)
        self.round = not load_symmetry(self.model).period
        """Whether the loads are the same all round."""
        self.sources: list[Outcome] = []
        """The LBAs behind the last `modes`."""
        self.plain_walls: list[Catalogue] = []
        """The modes of the same shell without its local features, if it has any, in one or two parts."""
        self._regions: tuple[Profile, Regions] | None = None
        builtin = plan.study.settings.solver == "builtin" or point.plain
        self.numbered = self._modes_of(count=NUMBERED if builtin else NUMBERED_BY_A_PROGRAM)
        weighed = replace(source, held_factor=1 / design_load) if self.model.holds_loads else source
        self._linear = plan.trial(Analysis.LA, weighed, "builtin")

    @property
    def first_cells(self) -> list[Cell]:
        """Those that need no other result."""
        return [self.numbered, self._linear]

    def regions(self) -> Regions:
        """The parts of the shell, or of it those that the study names."""
        response = self._search.solved([self._linear])[0].response
        profile = response.profile if response else {}
        if self._regions is None or self._regions[0] != profile:
            named = [n for n, segment in enumerate(self.model.segments) if segment.name in self._names]
            self._regions = profile, Regions(self.model, self._read(profile), named)
        return self._regions[1]

    def _read(self, profile: Profile) -> Profile:
        return profile

    def wall_regions(self) -> list[Regions]:
        """Those that say where welds matter, and which parts the search has no room for."""
        return [self.regions()]

    def weld_lines(self) -> list[list[float]]:
        """For each place that needs a weld of its own, the heights to try, with the likeliest first."""
        return []

    def ripples(self) -> list[list[tuple[float, Mode]]]:
        """At the same heights, the mode of the plain wall that has its crest there. Ask for `modes` first."""
        return []

    def lacks_a_ripple(self) -> bool:
        """Whether meridional compression buckles the wall at a support, where the plain wall has none."""
        return False

    def listed(self) -> list[Mode]:
        """The numbered ones."""
        modes = modes_in(self._search.solved([self.numbered])[0])
        names = [segment.name for segment in self.model.segments]
        return [m for m in modes if not self._names or m.segment is None or names[m.segment] in self._names]

    def modes(self) -> list[tuple[Hashable, Mode]]:
        """Each with its region, and by rising eigenvalue within one. Modes that lie in no rival share two."""
        found = self.listed()
        rivals = self.regions().rivals if found or self._names else []
        self.sources = self._search.solved([self.numbered])
        for wanted in (self._lowest, self._beside):
            foci = dict.fromkeys(focus for region in rivals for focus in wanted(region, _own(found, region)))
            outcomes = self._search.solved(self._modes_of(focus.name) for focus in foci)
            self.sources += outcomes
            found += [mode for outcome in outcomes for mode in modes_in(outcome)]
        overall = self._overall(found, rivals)
        found.sort(key=lambda mode: mode.eigenvalue)
        homes = [next((r for r in rivals if _own([m], r)), m.hoop_or_shear < DRIVEN) for m in found]
        return [*zip(homes, found, strict=True), *((OVERALL, mode) for mode in overall)]

    def bow(self) -> list[Mode]:
        """The mode in which it buckles as a column, if it has one."""
        (outcome,) = self._search.solved([self._modes_of(PLAIN * bool(self.plain_walls) + Carrier.BOW)])
        self.sources = [outcome]
        return [mode for mode in modes_in(outcome) if mode.waves == 1]

    def _overall(self, found: list[Mode], rivals: Sequence[Region]) -> list[Mode]:
        """The modes with fewer waves than the bays offer. The first is the lowest in which the rings buckle.

        An oval ring is bent by the pressure, and can yield at a small share of its buckling load.
        """
        own = [mode.waves for bay in rivals if not bay.meridional for mode in _own(found, bay)]
        if not (self.round and own and any(len(joint.ends) > 2 for joint in self.model.joints)):
            return []
        waves = dict.fromkeys(round(2 * FEWER**power) for power in range(max(own)))
        fewest = min((n for n in own if n > 1), default=0)
        outcomes = self._search.solved(self._modes_of(Focus(n).name) for n in waves if n < fewest)
        self.sources += outcomes
        modes = [mode for outcome in outcomes for mode in modes_in(outcome)]
        # With more waves than the rings' own mode, the eigenvalue rises, until the bays take over.
        troughs = [mode for mode, after in pairwise(modes) if mode.eigenvalue < after.eigenvalue]
        first = min(troughs, key=lambda mode: mode.eigenvalue, default=None)
        return sorted(modes, key=lambda mode: mode is not first)

    def _lowest(self, region: Region, own: list[Mode]) -> Iterator[Focus]:
        if not own and (heights := self._part(region.heights)):
            yield Focus(None, heights)
        if self.round and region.meridional and not any(mode.waves == 0 for mode in own):
            yield Focus(0, self._part(region.heights))

    def _beside(self, region: Region, own: list[Mode]) -> Iterator[Focus]:
        if self.round and own and not region.meridional:
            waves = {round(share * min(own, key=lambda mode: mode.eigenvalue).waves) for share in BESIDE}
            wanted = sorted(waves - {0, 1} - {mode.waves for mode in own})
            yield from (Focus(each, self._part(region.heights)) for each in wanted)

    def _part(self, heights: tuple[float, float]) -> tuple[float, float] | None:
        """None if they hold the whole shell."""
        _, low, high = self.model.bounds
        return None if heights[0] <= low and high <= heights[1] else heights


def in_one_phase(modes: Sequence[tuple[Hashable, Mode]]) -> list[tuple[Hashable, Mode]]:
    """Some modes by rising eigenvalue, less each that only repeats the one before it a quarter of a wave on.

    A packet of many waves under a load that varies round the shell is listed twice: first with a crest where
    the load is greatest, and then with a node there. The two signs of the first put the dent nearest to that
    place and furthest from it. The second lies between those, and has no symmetry, so it costs far more.
    """
    kept: list[tuple[Hashable, Mode]] = []
    for region, mode in modes:
        home, last = kept[-1] if kept else (None, None)
        alike = last and (home, last.source) == (region, mode.source)
        if last and alike and math.isclose(last.eigenvalue, mode.eigenvalue, rel_tol=SAME_PACKET):
            kept[-1] = home, replace(last, paired=True)
        else:
            kept.append((region, mode))
    return kept


def _own(modes: Sequence[Mode], region: Region) -> list[Mode]:
    return [m for m in modes if region.holds(m.z) and (m.hoop_or_shear < DRIVEN) == region.meridional]
