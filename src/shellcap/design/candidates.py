"""The imperfections that a search may try on one structure under one load case."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from shellcap.design.descent import Shape
from shellcap.design.modes import DRIVEN, Mode
from shellcap.design.regions import Regions
from shellcap.errors import InputError
from shellcap.model.analysis import Analysis
from shellcap.model.imperfection import ModeKind
from shellcap.model.welds import apart
from shellcap.study.grid import GridPoint
from shellcap.study.plan import Plan
from shellcap.systems.system import Imperfection

NOTABLE_SHARE = 1 / 3
"""Of a mode's destabilising energy. It is under a half, which hoop compression supplies in a sphere."""
MOST_WELD_SETS, RIVAL_WELD = 4, 0.9
"""The most sets of close welds. They cover those within this share of the highest utilisation."""
_AUTO = ("lgx", "lgtheta")


@dataclass(frozen=True)
class Candidate:
    """One imperfection at its full amplitude."""

    point: GridPoint
    shape: Shape
    mode: Mode | None = None
    source: str | None = None
    """The id of the LBA whose mode it is."""

    def at(self, factor: float) -> GridPoint:
        """Its point at a share of that amplitude."""
        assert self.point.imperfection is not None
        return replace(
            self.point,
            imperfection=replace(self.point.imperfection, factor=self.point.imperfection.factor * factor),
        )


def of_modes(
    point: GridPoint,
    modes: Sequence[tuple[Hashable, Mode]],
    signs: Sequence[int],
    *,
    round_: bool,
    gauged: bool,
) -> Iterator[Candidate]:
    """Each mode with each sign that makes a difference.

    Args:
        point: Its imperfection has the amplitude and the study's gauges.
        modes: Each with its region.
        signs: Those that the study allows.
        round_: Whether the loads are the same all round. A wavy mode is then reversed by turning it.
        gauged: Whether a quality class gives each mode the gauge of its own kind of stress.
    """
    assert point.imperfection is not None
    for region, mode in modes:
        named = replace(point.imperfection, mode=mode.number, mode_name=mode.name)
        named = _with_own_gauge(named, mode) if gauged and named.quality_class else named
        shape = Shape(
            (replace(point, imperfection=None), region),
            mode.number or mode.name,
            mode.waves,
            round_,
            paired=mode.paired,
        )
        for sign in signs[:1] if round_ and mode.waves else signs:
            yield Candidate(replace(point, imperfection=replace(named, sign=sign)), shape, mode, mode.source)


def of_ripples(
    point: GridPoint, lines: Sequence[Sequence[tuple[float, Mode]]], signs: Sequence[int], *, gauged: bool
) -> Iterator[Candidate]:
    """The same for some modes, each of which is given at several heights."""
    for line in lines:
        for z, mode in line:
            for each in of_modes(point, [(line[0], mode)], signs, round_=False, gauged=gauged):
                yield replace(each, shape=replace(each.shape, height=z))


def _with_own_gauge(imperfection: Imperfection, mode: Mode) -> Imperfection:
    """sqrt(r t) / Q stands for the meridional gauge, and so will do only for a meridional mode."""
    nominal = not imperfection.gauges
    if mode.waves == 1:
        kind = ModeKind.SWAY
    elif mode.hoop_or_shear >= DRIVEN:
        kind = ModeKind.HOOP
    elif nominal and mode.hoop_or_shear >= NOTABLE_SHARE:
        kind = ModeKind.MIXED
    else:
        return imperfection if nominal else replace(imperfection, gauges=_AUTO)
    gauges = () if nominal and mode.hoop_or_shear < NOTABLE_SHARE else _AUTO
    return replace(imperfection, kind=kind.value, gauges=gauges, at_least_nominal=nominal)


def _with_long_gauge(point: GridPoint) -> Imperfection:
    """The short gauge is a further tolerance, and no substitute."""
    welded = point.imperfection
    assert welded is not None
    return replace(welded, gauges=("lgx", "lgw")) if "lgw" in welded.gauges else welded


def of_one_weld(plan: Plan, point: GridPoint, heights: Sequence[float]) -> Iterator[Candidate]:
    """A weld by itself, at each of some heights."""
    group = replace(point, imperfection=None), tuple(heights)
    for z in heights:
        welded = replace(point, imperfection=replace(_with_long_gauge(point), at=(z,)))
        with suppress(InputError):  # The height may also cut a part that takes no weld.
            plan.grid.model(Analysis.GMNIA, welded)
            yield Candidate(welded, Shape(group, z, height=z))


def of_welds(plan: Plan, point: GridPoint, regions: Regions) -> Iterator[Candidate]:
    """All the welds together, and where some are close, sets of them that lie apart.

    A wall with no junction gets one weld where it is nearest to buckling from meridional compression.
    """
    welded = _with_long_gauge(point)
    placed, solver = [welded], plan.study.settings.solver
    if not (welded.at or plan.study.system.has_junctions()):
        placed = [replace(welded, at=(region.weakest,)) for region in regions.rivals if region.meridional]
    for imperfection in placed:
        with suppress(InputError):  # A height that the search chose may also cut a part that takes no weld.
            welds = plan.trial(
                Analysis.GMNIA, replace(point, imperfection=imperfection), solver
            ).problem.model.welds
            used = [round(regions.at(weld.z), 6) for weld in welds]
            left = sorted(range(len(welds)), key=lambda number: -used[number])
            sets: list[tuple[int, ...]] = [()]
            while len(sets) <= MOST_WELD_SETS and left and used[left[0]] >= RIVAL_WELD * max(used):
                if len(
                    chosen := apart(welds, [*left, *(n for n in range(len(welds)) if n not in left)])
                ) == len(welds):
                    break
                sets.append(chosen)
                left = [number for number in left if number not in chosen]
            for chosen in sets:
                whole = replace(point, imperfection=replace(imperfection, welds=chosen))
                yield Candidate(whole, Shape((replace(point, imperfection=None), whole.imperfection)))
