"""The segments of a study as curves with thicknesses and materials, before they are joined."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.curves import Arc, Curve, Line, Point, Spline
from shellcap.model.material import Material, bilinear_flow
from shellcap.model.segment import Segment
from shellcap.model.shell import ON_AXIS
from shellcap.systems.local_keys import OwnMaterial
from shellcap.systems.shell.keys import SegmentKeys
from shellcap.systems.system import Case, Key
from shellcap.systems.terms import Scope, Written

SLIVER = 0.02
"""A segment that is shorter than this share of its thickness is a slip of rounding."""
ROUNDED_ARC = 0.005
"""The ends of an arc may differ in their distance from its centre by this share, and by a thickness."""
MOST_SLENDER = 1e6
"""The largest r/t. A wall then buckles in some 900 waves around, and a solution must hold them all."""
_UNSET = Material(1.0, 0.0)


@dataclass(frozen=True)
class Stuff:
    """The numbers in which a segment's material differs from the study's."""

    E: float | None = None
    nu: float | None = None
    fy: float | None = None
    density: float | None = None

    @classmethod
    def of(cls, keys: OwnMaterial, scope: Scope, key: Key) -> "Stuff":
        """Its values at a point of the grid."""
        values = {name: scope.number(term, (*key, name)) for name, term in keys if term is not None}
        for name, value in values.items():
            if name == "nu" and not 0 <= value < 0.5:
                raise scope.refusal((*key, name), f"must be at least 0 and under 0.5, not {value:g}")
            if name in ("E", "fy") or value < 0:
                scope.positive(value, (*key, name))
        return cls(**values)

    def material(self, case: Case) -> Material:
        """With an E or an fy of its own it is bilinear, at the study's hardening."""
        E, flow = self.E or case.material.E, case.material.flow
        if case.fy and (self.E or self.fy):
            flow = bilinear_flow(E, self.fy or case.fy, case.hardening)
        return Material(E, case.material.nu if self.nu is None else self.nu, flow)


@dataclass(frozen=True)
class Part:
    """A segment as the study draws it. Its material is set for each analysis, from its `stuff`."""

    name: str
    curve: Curve
    thickness: tuple[float, float]
    stuff: Stuff
    key: Key
    stiffener: bool = False

    @cached_property
    def outline(self) -> Floats:
        """Its mid-surface as a polyline."""
        count = 2 if isinstance(self.curve, Line) else 129
        return self.curve.at(np.linspace(0.0, self.curve.length, count)).point

    @cached_property
    def box(self) -> Floats:
        """The least and the greatest (r, z) of a box that holds all its metal."""
        margin = max(self.thickness) + (0 if isinstance(self.curve, Line) else 1e-3) * self.curve.length
        return np.array([self.outline.min(axis=0) - margin, self.outline.max(axis=0) + margin])

    def thickness_at(self, s: float) -> float:
        """At an arc length."""
        first, last = self.thickness
        return first + (last - first) * s / self.curve.length

    def piece(self, low: float, high: float) -> Segment:
        """The segment between two arc lengths."""
        if (low, high) == (0.0, self.curve.length):
            return Segment(self.name, self.curve, self.thickness, _UNSET)
        thickness = self.thickness_at(low), self.thickness_at(high)
        return Segment(self.name, self.curve.part(low, high), thickness, _UNSET)


def drawn(keys: SegmentKeys, name: str, scope: Scope, key: Key) -> Part:
    """One segment at a point of the grid, or a refusal if it is no shell."""

    def point(pair: tuple[float | Written, ...], *place: str | int) -> Point:
        r, z = (scope.number(term, (*key, *place)) for term in pair)
        return r, z

    thickness = scope.positive(keys.t[0], (*key, "t")), scope.positive(keys.t[-1], (*key, "t"))
    first, last = (
        [point(pair, end)] if pair else [] for pair, end in ((keys.start, "from"), (keys.to, "to"))
    )
    points = [*first, *(point(pair, "points", n) for n, pair in enumerate(keys.points)), *last]
    chords, least = sum(map(math.dist, points, points[1:])), SLIVER * max(thickness)
    if chords < least:
        hint = "draw a whole circle as two halves" if keys.centre else "remove it"
        raise scope.refusal(key, f"`{name}` is a sliver: its ends are {chords:.3g} apart; {hint}")
    points = [(0.0 if abs(r) < ON_AXIS * chords else r, z) for r, z in points]
    if keys.centre:
        curve: Curve = _arc(points[0], points[1], point(keys.centre, "centre"), min(thickness), scope, key)
    else:
        points = points[:1] + [b for a, b in pairwise(points) if math.dist(a, b) > ON_AXIS * chords]
        curve = Spline(tuple(points)) if len(points) > 2 else Line(points[0], points[1])
    return checked(
        Part(name, curve, thickness, Stuff.of(keys.material, scope, (*key, "material")), key), scope
    )


def _arc(start: Point, end: Point, centre: Point, thickness: float, scope: Scope, key: Key) -> Arc:
    """Where rounding leaves the ends at two radii, that of a pole holds, and otherwise that of the start."""
    first, last = math.dist(start, centre), math.dist(end, centre)
    if abs(first - last) > min(ROUNDED_ARC * first, thickness):
        cause = f"it is {first:.6g} from `from` and {last:.6g} from `to`, so no arc about it joins them"
        raise scope.refusal((*key, "centre"), cause)
    return replace(Arc.between(start, end, centre), radius=last if end[0] == 0 else first)


def checked(part: Part, scope: Scope) -> Part:
    """A part that keeps off the axis between its ends, and is thinner than its radii, but not by too much."""
    if not (length := part.curve.length):
        raise scope.refusal(part.key, f"`{part.name}` is so small that its ends coincide")
    trace = part.curve.at(np.linspace(0.0, length, 3 if isinstance(part.curve, Line) else 257))
    r, middle = trace.point[:, 0], len(trace.point) // 2
    if r.min() < -ON_AXIS * length or r[1:-1].min() < ON_AXIS * length:
        cause = f"`{part.name}` meets or crosses the axis; points are [r, z], and only an end may have r = 0"
        raise scope.refusal(part.key, cause)
    curvature = max(abs(trace.curvature[middle]), abs(trace.tangent[middle, 1]) / r[middle])
    if (t := part.thickness_at(length / 2)) * curvature > 1:
        cause = f"`{part.name}` is {t:g} thick on a radius of {1 / curvature:.4g}; give every length in mm"
        raise scope.refusal((*part.key, "t"), cause)
    thickness = np.linspace(*part.thickness, len(r))
    if (r > MOST_SLENDER * thickness).any():
        at = int((r - MOST_SLENDER * thickness).argmax())
        cause = f"`{part.name}` is {thickness[at]:g} thick at r = {r[at]:.6g}"
        raise scope.refusal((*part.key, "t"), f"{cause}; the limit of r/t is {MOST_SLENDER:,.0f}")
    return part
