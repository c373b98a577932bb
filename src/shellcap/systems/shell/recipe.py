"""Any shell of revolution, drawn as segments and loaded by a list of loads."""

import math
from bisect import bisect
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Annotated, Any

from pydantic import Field

from shellcap.model.curves import Line, nearest, point_at
from shellcap.model.loads import RingLoad
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.schema import Axis, Name, OneOrMore, suggestion
from shellcap.systems.imperfections import imperfect
from shellcap.systems.load_cases import Factors, LoadCases
from shellcap.systems.local_keys import OpeningKeys, StringerKeys
from shellcap.systems.shell import doubts, features, parameters
from shellcap.systems.shell.frame import UPRIGHT, Frame, end_named, named
from shellcap.systems.shell.holding import check_held, supports_of
from shellcap.systems.shell.intensities import switches
from shellcap.systems.shell.joining import Link, Station, joined
from shellcap.systems.shell.keys import SegmentKeys, StiffenerKeys, SupportKeys, Tie
from shellcap.systems.shell.load_doubts import odd_loads
from shellcap.systems.shell.load_keys import ON_SURFACE, LoadKeys
from shellcap.systems.shell.loading import Loading
from shellcap.systems.shell.meridian import Part, drawn
from shellcap.systems.shell.springs import odd_beds
from shellcap.systems.shell.stiffeners import MOST_RINGS, add_rings, ring_count
from shellcap.systems.system import (
    Case,
    Geometry,
    Imperfection,
    ImpossibleCase,
    Key,
    Parameters,
    System,
    Terms,
)
from shellcap.systems.terms import Scope, Term, Written, expressions_in

MOST_SEGMENTS = 500
MOST_WELDS = 1000
MOST_CORNERS = 65
"""The first point of a grid, and all the corners of six axes."""


class Shell(System):
    """A resistance is the factor on the loads of a load case that are not constant."""

    quantity = "load factor"
    unit = ""
    gauged = True

    grid: dict[str, Axis[Term]] = Field(
        default={}, description="Your own parameters: numbers, or one expression in the others."
    )
    segments: Annotated[OneOrMore[SegmentKeys], Field(max_length=MOST_SEGMENTS)] = Field(
        description="The meridian. Segments join where an end meets another segment."
    )
    joints: tuple[Tie, ...] = Field(
        default=(),
        description="Eccentric joints: an end, tied to another end or to the nearest point of a segment.",
        examples=[[["ring.from", "wall"]]],
    )
    stiffeners: OneOrMore[StiffenerKeys] = Field(
        default=(),
        description="Flat or T rings at a spacing.",
        examples=[{"over": "wall", "spacing": 2000, "depth": 120, "t": 10}],
    )
    stringers: OneOrMore[StringerKeys] = Field(
        default=(),
        description="Flat or T ribs along the meridian.",
        examples=[{"over": "wall", "count": 24, "depth": 60, "t": 6}],
    )
    openings: OneOrMore[OpeningKeys] = Field(
        default=(),
        description="Holes, with or without a frame.",
        examples=[{"over": "wall", "z": 1500, "width": 800, "height": 2000}],
    )
    supports: OneOrMore[SupportKeys] = Field(default=(), description="What holds the shell.")
    floating: bool = Field(default=False, description="Its loads balance, so it needs no axial support.")
    load_cases: dict[str, OneOrMore[LoadKeys]] = Field(default={}, description="Lists of loads, by name.")
    actions: dict[str, OneOrMore[LoadKeys]] = Field(
        default={},
        description="Lists of loads without their factors, by name.",
        examples=[{"P": [{"external_pressure": 0.05}]}],
    )
    combinations: dict[str, Factors] = Field(
        default={},
        description="Load cases, each as the factors on some actions.",
        examples=[{"ultimate": {"P": 1.5}}],
    )
    modes_from: Name | None = Field(
        default=None, description="Take every eigenmode from this load case's LBA."
    )

    @property
    def cases(self) -> LoadCases[LoadKeys]:
        """Its load cases and its combinations."""
        return LoadCases(self.load_cases, self.actions, self.combinations)

    def check(self, weld_heights: Terms) -> None:
        """The rules that hold at every point of the grid."""
        if len(weld_heights) > MOST_WELDS:
            cause = f"this is {len(weld_heights):,} welds; the limit is {MOST_WELDS:,}"
            raise ImpossibleCase(("imperfection", "at"), cause)
        parameters.check_names(self.grid, self._expressions(weld_heights))
        for name in self._idle(weld_heights):
            if len(set(self.grid[name])) > 1:
                raise ImpossibleCase(("grid", name), self._idleness(name))
        keys: list[Key] = [("segments", n) for n in range(len(self.segments))]
        keys += [("stiffeners", n) for n in range(len(self.stiffeners))]
        first: dict[str, Key] = {}
        for name, key in zip(names := self.strake_names(), keys, strict=True):
            if first.setdefault(name, key) != key:
                raise ImpossibleCase((*key, "name"), f"the name `{name}` is used twice")
        self.cases.check(self.modes_from)
        for key, word in self._used_ends():
            end_named(names[: len(self.segments)], word, key)

    def _expressions(self, weld_heights: Terms) -> list[tuple[Key, Written]]:
        return [*expressions_in(self), *expressions_in(weld_heights, ("imperfection", "at"))]

    def _idle(self, weld_heights: Terms) -> list[str]:
        """The parameters, given as numbers, that no expression uses."""
        used = {name for _, written in self._expressions(weld_heights) for name in written.expression.names}
        return [name for name, axis in self.grid.items() if name not in used and isinstance(axis[0], float)]

    @staticmethod
    def _idleness(name: str) -> str:
        hint = suggestion(name, ("hardening", "delta_over_t", "quality_class"))
        return f"no expression uses `{name}`, so it changes nothing" + f"; {hint}" * hint.endswith("?")

    def doubts(self, weld_heights: Terms) -> Iterator[tuple[Key, str]]:
        """Judged at the first point of the grid."""
        yield from ((("grid", name), self._idleness(name)) for name in self._idle(weld_heights))
        with suppress(ImpossibleCase):  # Planning refuses it.
            yield from doubts.stubby_parts(self._frame(self._first_cases()[0]))

    def unusual(
        self, geometries: Sequence[Geometry], welded: bool, density: float | None, design_load: float | None
    ) -> Iterator[tuple[Key, str]]:
        """Loads are judged only in a design check. Elsewhere they may be mere references."""
        with suppress(ImpossibleCase):  # Planning refuses it.
            cases = geometries or self._first_cases()
            loads = [load for geometry in cases for load in self._with_loads(geometry, density).loads]
            yield from doubts.odd_units(frame := self._frame(cases[0]))
            yield from doubts.shallow_fillings(frame, loads, "actions" if self.actions else "load_cases")
            yield from doubts.open_tops(self._with_loads(cases[0], density), self.cases.typed())
            sided = self.stringers or any(
                each.frame and each.frame.side != "centred" for each in self.openings
            )
            yield from doubts.parted_winds(self.cases.typed())
            yield from doubts.turned_faces(frame, loads, welded or bool(sided))
            for geometry in cases if design_load else ():
                name, loading = str(geometry.given[-1][1]), self.loading(geometry, density)
                model = self._with_loads(geometry, density)
                yield from odd_beds(self.supports, loading.frame, loading.scope)
                yield from odd_loads(
                    model, loading, self.cases.entries(name, loading.scope), design_load or 1.0
                )

    def loading(self, geometry: Geometry, density: float | None) -> Loading:
        """What turns the entries of a load case into loads, at a point of the grid."""
        frame = self._frame(geometry)
        return Loading(frame, supports_of(self.supports, frame)[1], Scope(geometry), density)

    def _first_cases(self) -> list[Geometry]:
        first = next(parameters.corners(self.grid))
        return [self.geometry((*first, ("load_case", name))) for name in self.cases.names]

    @classmethod
    def grid_with(cls, grid: Mapping[str, Any], axes: Mapping[str, Any]) -> dict[str, Any]:
        """An analysis may give other values to a parameter, but bring no new one."""
        for name in (name for name in axes if name not in grid):
            raise ImpossibleCase(
                ("grid", name), f"the grid has no parameter `{name}`; {suggestion(name, grid)}"
            )
        return {**grid, **axes}

    def own_parameters(self) -> list[str]:
        """The names of the grid."""
        return list(self.grid)

    def geometries(self) -> list[Geometry]:
        """Every combination of the parameters, under each load case."""
        points = parameters.combinations(self.grid)
        return [self.geometry((*given, ("load_case", name))) for given in points for name in self.cases.names]

    def geometry_count(self) -> int:
        """How many there are."""
        return math.prod(len(set(axis)) for axis in self.grid.values()) * len(self.cases.names)

    def segment_count(self) -> int:
        """With its rings, and the pieces into which they cut the wall."""
        with suppress(ImpossibleCase):  # Planning refuses it.
            return len(self._frame(self._corners[0]).parts)
        return len(self.segments)

    def corners(self) -> list[Geometry]:
        """The ends of the grid."""
        return list(self._corners)

    @cached_property
    def _corners(self) -> list[Geometry]:
        """Under the first load case. After the first come any with too many rings, to be refused early."""
        case = ("load_case", self.cases.names[0])
        points = dict.fromkeys(islice(parameters.corners(self.grid), MOST_CORNERS))
        corners = [self.geometry((*given, case)) for given in points]
        return corners[:1] + sorted(corners[1:], key=self._has_few_rings) if self.stiffeners else corners

    def _has_few_rings(self, geometry: Geometry) -> bool:
        """Whether the drawn parts are possible, and their rings within the limit."""
        scope, names = Scope(geometry), self.strake_names()
        try:
            self._families([drawn(keys, names[n], scope, ()) for n, keys in enumerate(self.segments)], scope)
        except ImpossibleCase:
            return False
        return True

    def geometry(self, given: Parameters) -> Geometry:
        """With the parameters that follow from the given ones."""
        return Geometry(given, parameters.derived(self.grid, given))

    def strake_names(self) -> list[str]:
        """Those of the segments, and then of the families of rings."""
        names = [keys.name or f"segment{number}" for number, keys in enumerate(self.segments, 1)]
        return names + [
            keys.name or f"rings{n if n > 1 else ''}" for n, keys in enumerate(self.stiffeners, 1)
        ]

    def has_junctions(self) -> bool:
        """At every corner of the grid."""
        with suppress(ImpossibleCase):  # Planning refuses it.
            return all(self._frame(geometry).junctions() for geometry in self._corners)
        return True

    def mode_source(self, geometry: Geometry) -> Geometry:
        """The same shell under the load case that `modes_from` names."""
        if self.modes_from is None:
            return geometry
        return replace(geometry, given=(*geometry.given[:-1], ("load_case", self.modes_from)))

    def collapse_is_proportional(self) -> bool:
        """Not under a held load, nor where a segment keeps a yield stress of its own."""
        held = any(entry.keys.constant for entry in self.cases.typed())
        materials = [
            keys.material for part in (self.segments, self.stiffeners, self.stringers) for keys in part
        ]
        return not held and all(material.fy is None for material in materials)

    def model(self, case: Case) -> Model:
        """The model of one case."""
        frame, model = self._frame(case.geometry), self._loaded(case.geometry, case.density)
        pieces = zip(model.segments, frame.parts, strict=True)
        turns = case.analysis.large_displacements
        model = replace(
            model,
            segments=tuple(replace(segment, material=part.stuff.material(case)) for segment, part in pieces),
            loads=tuple(
                replace(load, follower=False) if isinstance(load, RingLoad) and not turns else load
                for load in model.loads
            ),
        )
        model = features.of_materials(model, self.stringers, case) if model.local_features else model
        if (imperfection := case.imperfection) is None:
            return model
        walls = named(frame.names, [imperfection.strake], ()) if imperfection.strake else frame.walls
        return imperfect(model, imperfection, _welds(frame, imperfection, Scope(case.geometry)), walls)

    @cached_property
    def _frames(self) -> dict[Parameters, Frame]:
        return {}

    @cached_property
    def _models(self) -> dict[Geometry, Model]:
        return {}

    def _loaded(self, geometry: Geometry, density: float | None) -> Model:
        """The perfect shell with its supports and loads. Every analysis at a point of the grid shares it."""
        if geometry not in self._models:
            model, name = self._with_loads(geometry, density), str(geometry.given[-1][1])
            check_held(model, Scope(geometry), self.cases.key(name), self.floating)
            self._models[geometry] = model
        return self._models[geometry]

    def _with_loads(self, geometry: Geometry, density: float | None) -> Model:
        """The same, not yet known to be held, which takes far longer to find."""
        frame, scope, name = self._frame(geometry), Scope(geometry), str(geometry.given[-1][1])
        supports, rings = supports_of(self.supports, frame)
        loads = Loading(frame, rings, scope, density).loads(
            self.cases.entries(name, scope), self.cases.key(name)
        )
        model = replace(frame.model, supports=supports, rings=rings, loads=loads)
        return features.added(model, self.openings, self.stringers, self.supports, frame, scope)

    def _frame(self, geometry: Geometry) -> Frame:
        """The joined segments. Every load case shares them, and so can share its modes."""
        if (numbers := geometry.given[:-1]) not in self._frames:
            scope, names = Scope(geometry), self.strake_names()
            for name in (name for name, value in scope.values.items() if math.isnan(value)):
                raise scope.refusal(("grid", name), "this is not a finite number")
            parts = [drawn(keys, names[n], scope, ("segments", n)) for n, keys in enumerate(self.segments)]
            own, cuts = names[: len(parts)], list(self._edges_of_loads(parts, scope))
            links = [_link(parts, own, tie, ("joints", n)) for n, tie in enumerate(self.joints)]
            for n, (keys, carriers) in enumerate(self._families(parts, scope)):
                links += add_rings(keys, names[len(own) + n], carriers, parts, scope, ("stiffeners", n))
            model, sources = joined(parts, links, cuts, scope)
            used = tuple(word for _, word in self._used_ends())
            self._frames[numbers] = Frame(model, tuple(parts[index] for index in sources), used)
        return self._frames[numbers]

    def _families(self, parts: Sequence[Part], scope: Scope) -> list[tuple[StiffenerKeys, list[int]]]:
        """Each family of rings with the drawn parts that carry it, unless there are too many rings."""
        names, families, rings = [part.name for part in parts], [], 0.0
        for n, keys in enumerate(self.stiffeners):
            families.append((keys, carriers := named(names, keys.over, ("stiffeners", n, "over"))))
            rings += ring_count(keys, [parts[index] for index in carriers], scope, ("stiffeners", n))
        if rings > MOST_RINGS:
            count = f"{rings:,.0f}" if rings < 1e9 else "over a billion"
            raise scope.refusal(("stiffeners",), f"this is {count} rings in all; the limit is {MOST_RINGS:,}")
        return families

    def _used_ends(self) -> Iterator[tuple[Key, str]]:
        for number, support in enumerate(self.supports):
            yield from ((("supports", number, "at"), word) for word in support.at)
        yield from (((*entry.key, "at"), entry.keys.at) for entry in self.cases.typed() if entry.keys.at)

    def _edges_of_loads(self, parts: Sequence[Part], scope: Scope) -> Iterator[Station]:
        """Where a load or a bed jumps on a flat plate. The mesh follows heights, which cannot tell."""
        lines = {n: part.curve for n, part in enumerate(parts) if isinstance(part.curve, Line)}
        plates = [n for n, line in lines.items() if abs(line.end[1] - line.start[1]) <= UPRIGHT * line.length]
        loads = (entry.keys for entry in self.cases.typed())
        spread = [(keys.over, [getattr(keys, name) for name in ON_SURFACE]) for keys in loads]
        spread += [(keys.over, list(keys.stiffnesses.values())) for keys in self.supports if not keys.at]
        for over, terms in spread:
            for index in (n for n in plates if not over or parts[n].name in over):
                for term in (term for term in terms if isinstance(term, Written)):
                    yield from (
                        Station(index, s) for s in switches(term.expression, scope.values, lines[index])
                    )


def _link(parts: Sequence[Part], names: Sequence[str], tie: tuple[str, ...], key: Key) -> Link:
    """A joint that the study states. Its end may be given first or second."""
    word, other = tie[::-1] if tie[0] in names else tie
    end = end_named(names, word, key)
    own = Station(end.segment, parts[end.segment].curve.length * end.last)
    if other in names:
        index = names.index(other)
        host = Station(index, nearest(parts[index].curve, point_at(parts[own.part].curve, own.s)))
    else:
        end = end_named(names, other, key)
        host = Station(end.segment, parts[end.segment].curve.length * end.last)
    if host == own or not all(
        point_at(parts[part].curve, s)[0] > 1e-6 * parts[part].curve.length for part, s in (host, own)
    ):
        raise ImpossibleCase(key, "a joint ties two circles together, not a pole or an end to itself")
    return host, own


def _welds(frame: Frame, imperfection: Imperfection, scope: Scope) -> list[Places]:
    """The sides of each weld: at the heights that the study gives, or else at every junction."""
    key = ("imperfection", "at")
    if not imperfection.is_weld or imperfection.delta_over_t == 0:
        return []
    if not imperfection.at:
        if junctions := frame.junctions():
            return junctions
        cause = (
            "the shell has no junction for a weld; give heights in `imperfection.at`, or `form: eigenmode`"
        )
        raise ImpossibleCase(("imperfection",), cause)
    welds = []
    for z in dict.fromkeys(scope.number(term, key) for term in imperfection.at):
        if not (circles := frame.circles(z)):
            raise scope.refusal(key, f"no wall passes through z = {z:g}")
        welds += circles
    walls = (frame.model.wall(sides) for sides in welds)
    _check_welds_apart(sorted((wall.z[0], wall.r[0], wall.thickness.min()) for wall in walls), scope, key)
    return welds


def _check_welds_apart(welds: Sequence[tuple[float, float, float]], scope: Scope, key: Key) -> None:
    """Refuse two within a thickness of each other. Each is its z, r and t, from the lowest up."""
    for index, (z, r, t) in enumerate(welds):
        for other_z, other_r, _ in welds[index + 1 : bisect(welds, (z + t,))]:
            if math.hypot(other_z - z, other_r - r) < t:
                cause = f"the welds at z = {z:.9g} and {other_z:.9g} overlap, and would count twice"
                raise scope.refusal(key, cause)
