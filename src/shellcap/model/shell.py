"""The model: all that a solver needs to know of a structure, in no solver's terms.

It is always the whole structure. The axis is z, upwards, and the angle theta starts at the x axis. A solver
may use a [symmetry](symmetry.py) to save time, provided that it tests the modes which break it.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.curves import Point, crossings, point_at
from shellcap.model.imperfection import Eigenmode, Measured, WeldDepression
from shellcap.model.loads import Load
from shellcap.model.local import Arcs, Opening, Plate, Repeated, RigidPatches, Stringers
from shellcap.model.segment import End, Joint, Places, Segment, Wall
from shellcap.model.springs import Bed, EdgeSprings, Springs
from shellcap.model.supports import Freedom, Patches, Ring, Support

Zone = tuple[float, float]
"""A range of heights, arc lengths or angles."""
Kind = TypeVar("Kind", bound=Load)
Part = TypeVar("Part", Segment, Plate)

ON_AXIS = 1e-6
"""An end is a pole if its radius is under this share of its segment's length."""
CLAMPING_STEP = 1.7
"""A wall that is so many times as thick is five times as stiff, and nearly clamps its neighbour."""
SHARPEST_RUN = np.radians(60.0)
"""A wall runs on through a joint at which it turns by no more than this."""


@dataclass(frozen=True)
class Model:
    """A shell of revolution with its supports, loads and imperfections.

    A rigid movement that the supports leave free must take no work from the loads. A solver holds it in a
    way that restrains nothing else.
    """

    segments: tuple[Segment, ...]
    joints: tuple[Joint, ...] = ()
    """Segments meet only at their ends, and only through these."""
    supports: tuple[Support, ...] = ()
    rings: tuple[Ring, ...] = ()
    loads: tuple[Load, ...] = ()
    patches: Patches | None = None
    welds: tuple[WeldDepression, ...] = ()
    eigenmode: Eigenmode | None = None
    measured: tuple[Measured, ...] = ()
    elastic_zones: tuple[Zone, ...] = ()
    """Heights between which the material never yields."""
    mirrored: bool = False
    """Whether the shell is one upright cylinder whose supports, loads and welds are symmetric about z = 0."""
    work_scale: float = 0.0
    """A path's displacement is the work of the loads at a load of one, over this. If zero, over their
    summed magnitudes, which makes it their mean movement in mm."""
    watched_height: float | None = None
    """If given, a path's displacement is instead the mean inward deflection at this height."""
    openings: tuple[Opening, ...] = ()
    stringers: tuple[Stringers, ...] = ()
    arcs: tuple[Arcs, ...] = ()
    rigid_patches: tuple[RigidPatches, ...] = ()
    springs: tuple[Springs, ...] = ()
    """A shell that has any is not `mirrored`."""

    @cached_property
    def beds(self) -> tuple[Bed, ...]:
        """The springs that are spread over the wall."""
        return tuple(each for each in self.springs if isinstance(each, Bed))

    @cached_property
    def edge_springs(self) -> tuple[EdgeSprings, ...]:
        """The others."""
        return tuple(each for each in self.springs if isinstance(each, EdgeSprings))

    @cached_property
    def all_patches(self) -> tuple[RigidPatches, ...]:
        """The rigid patches, with the brackets or columns of `patches` among them."""
        if not (given := self.patches):
            return self.rigid_patches
        centre = float(self.at_height((given.low + given.high) / 2).s[0])
        held = tuple(Freedom) if given.fixed else (Freedom.AXIAL,)
        own = RigidPatches(given.count, 0.0, 0, centre, given.high - given.low, given.half_angle, held)
        return own, *self.rigid_patches

    @property
    def local_features(self) -> tuple[Repeated, ...]:
        """All that keeps it from being a shell of revolution."""
        return *self.openings, *self.stringers, *self.arcs, *self.all_patches

    def loads_of(self, kind: type[Kind]) -> list[Kind]:
        """The loads of one class."""
        return [load for load in self.loads if isinstance(load, kind)]

    @property
    def holds_loads(self) -> bool:
        """Whether any load is constant."""
        return any(load.constant for load in self.loads)

    @property
    def lengths(self) -> Floats:
        """The length of each segment."""
        return self._lengths.copy()

    @cached_property
    def _lengths(self) -> Floats:
        return np.array([segment.length for segment in self.segments])

    @cached_property
    def thinnest(self) -> float:
        """The least thickness."""
        return min(min(segment.thickness) for segment in self.segments)

    @property
    def first_yield(self) -> float:
        """The least stress at which a material yields. Infinite if none can."""
        return min(segment.material.first_yield for segment in self.segments)

    def elastic(self) -> "Model":
        """The same shell, of materials that never yield."""
        return replace(self._with_flow(0), elastic_zones=())

    def perfect(self) -> "Model":
        """The same shell, with no imperfection."""
        return replace(self, welds=(), eigenmode=None, measured=())

    def unhardened(self) -> "Model":
        """The same shell, of materials that are perfectly plastic."""
        return self._with_flow(1)

    def _with_flow(self, points: int) -> "Model":
        """With only so many points of each flow curve."""

        def cut(part: Part) -> Part:
            return replace(part, material=replace(part.material, flow=part.material.flow[:points]))

        openings = tuple(replace(each, frame=each.frame and cut(each.frame)) for each in self.openings)
        stringers = tuple(replace(each, plate=cut(each.plate)) for each in self.stringers)
        return replace(self, segments=tuple(map(cut, self.segments)), openings=openings, stringers=stringers)

    def wall(self, places: Places) -> Wall:
        """The perfect wall at some places. It is kept with them, and so cannot be changed."""
        for segments, known in places.walls:
            if segments is self.segments:
                return known
        wall = Wall(*np.empty((2, len(places), 2)), *np.empty((4, len(places))))
        for index, rows in places.by_segment():
            segment, s = self.segments[index], places.s[rows]
            wall.point[rows], wall.tangent[rows], wall.curvature[rows] = segment.curve.at(s)
            wall.thickness[rows] = np.interp(s, (0.0, segment.length), segment.thickness)
            wall.E[rows], wall.nu[rows] = segment.material.E, segment.material.nu
        for values in wall:
            values.flags.writeable = False
        places.walls[:] = [(self.segments, wall)]
        return wall

    def sampled(self, count: int) -> Places:
        """Evenly spaced places on every segment, its ends included."""
        if count not in self._places:
            self._places[count] = Places.along(
                [np.linspace(0.0, each.length, count) for each in self.segments]
            )
        return self._places[count]

    def place(self, end: End) -> Places:
        """An end as one place."""
        if end not in self._places:
            self._places[end] = Places.on(end.segment, self.segments[end.segment].length * end.last)
        return self._places[end]

    @cached_property
    def _places(self) -> dict[End | int, Places]:
        return {}

    def point(self, end: End) -> Point:
        """r and z of an end."""
        return self._points[end.segment][end.last]

    @cached_property
    def _points(self) -> list[tuple[Point, Point]]:
        return [(point_at(each.curve, 0.0), point_at(each.curve, each.length)) for each in self.segments]

    def at_height(self, z: float) -> Places:
        """Every place at a height. A joint is there once for each of its ends, and a plate not at all."""
        low, high = self._boxes[..., 1]
        near = np.flatnonzero((low <= z) & (z <= high)).tolist()
        found = [(index, s) for index in near for s in crossings(self.segments[index].curve, z)]
        return Places(np.array([index for index, _ in found], dtype=int), np.array([s for _, s in found]))

    def least_distances(self, point: Point) -> Floats:
        """For each segment, a distance from a point that its mid-surface is sure to keep."""
        low, high = self._boxes
        return np.hypot(*np.maximum(np.maximum(low - point, point - high), 0.0).T)

    @cached_property
    def _boxes(self) -> Floats:
        """The least and the greatest (r, z) of each segment, widened by what may lie between its samples."""
        points = self.wall(self.sampled(33)).point.reshape(-1, 33, 2)
        margin = self._lengths[:, None] / 64
        return np.array([points.min(axis=1) - margin, points.max(axis=1) + margin])

    @cached_property
    def ends(self) -> list[End]:
        """Both ends of every segment."""
        return [End(index, last) for index in range(len(self.segments)) for last in (False, True)]

    def joined(self, end: End) -> tuple[End, ...]:
        """The ends of the joint that an end belongs to, or itself alone."""
        return self._joined.get(end, (end,))

    @cached_property
    def _joined(self) -> dict[End, tuple[End, ...]]:
        return {end: joint.ends for joint in reversed(self.joints) for end in joint.ends}

    def arm_at(self, end: End) -> float:
        """How far above an end the loads of its ring act. Zero where there is no ring."""
        return next((ring.arm for ring in self.rings if ring.at in self.joined(end)), 0.0)

    def is_pole(self, end: End) -> bool:
        """Whether an end closes on the axis."""
        return abs(self.point(end)[0]) < ON_AXIS * self.segments[end.segment].length

    @cached_property
    def runs(self) -> list[list[int]]:
        """The walls: chains of segments, each of which starts where the one before ends and runs on."""
        following: dict[int, int] = {}
        led: set[int] = set()
        for joint in self.joints:
            tangents = {end: self.wall(self.place(end)).tangent[0] for end in joint.ends}
            pairs = [(a, b) for a in joint.ends for b in joint.ends if a.last and not b.last]
            for a, b in sorted(pairs, key=lambda pair: -tangents[pair[0]] @ tangents[pair[1]]):
                free = a.segment not in following and b.segment not in led
                if free and tangents[a] @ tangents[b] >= np.cos(SHARPEST_RUN):
                    following[a.segment] = b.segment
                    led.add(b.segment)
        runs: list[list[int]] = []
        walked: set[int] = set()
        for first in sorted(range(len(self.segments)), key=lambda index: index in led):
            if first not in walked:
                runs.append([first])
                while following.get(runs[-1][-1], first) != first:
                    runs[-1].append(following[runs[-1][-1]])
                walked.update(runs[-1])
        return runs

    @cached_property
    def run_lengths(self) -> Floats:
        """For each segment, the length of the wall that it is a part of, up to any abrupt change of t."""
        lengths = np.zeros(len(self.segments))
        for run in self.runs:
            t = np.array([self.segments[index].thickness for index in run])
            steps = np.abs(np.log(t[1:, 0] / t[:-1, 1])) > np.log(CLAMPING_STEP)
            for part in np.split(run, np.flatnonzero(steps) + 1):
                lengths[part] = self._lengths[part].sum()
        lengths.flags.writeable = False
        return lengths

    @cached_property
    def bounds(self) -> tuple[float, float, float]:
        """The largest radius, and the lowest and highest z."""
        wall = self.wall(self.sampled(33))
        return float(wall.r.max()), float(wall.z.min()), float(wall.z.max())

    @property
    def size(self) -> float:
        """The greater of the diameter and the height."""
        radius, low, high = self.bounds
        return max(2 * radius, high - low)

    def yields(self, places: Places) -> np.ndarray:
        """Whether the material at each place can yield."""
        can = np.array([bool(segment.material.flow) for segment in self.segments])[places.segment]
        z: Floats = self.wall(places).z
        for low, high in self.elastic_zones:
            can &= (z < low) | (z > high)
        return can
