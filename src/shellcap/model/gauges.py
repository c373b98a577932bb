"""Virtual gauges: the amplitude at which an imperfection just meets a tolerance of prEN 1993-1-6.

The method is that of Sadowski and Seidel (2023), sections 8 and 9. A gauge is laid on the outside of the
wall, and the tolerance amplitude delta_0 is the deepest gap under it. On a curved meridian the gauge is a
template of the intended curve. The radius in a gauge's length is that of the hoop curvature, r / cos(beta).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.curves import nearest, point_at
from shellcap.model.imperfection import DRAFT, TOLERANCE_OF_2007, WeldDepression
from shellcap.model.mode import ModeShape
from shellcap.model.outline import is_open
from shellcap.model.run import Run, runs_of, turn
from shellcap.model.segment import Places, Wall
from shellcap.model.shell import Model

SLOPE_CHANGE = math.radians(0.5)
"""From this angle between two strakes, a straight gauge mostly measures the junction itself."""
CALIBRATED_KINKS = (math.radians(-0.15), math.radians(1.6))
"""The sharpest concave and convex turns at which Sadowski and Seidel (2023) calibrate a weld, rounded up."""
CORNER = math.radians(10.0)
"""No gauge is laid across a sharper junction: its corner alone is several times any tolerance."""
FLATTEST = 0.5
"""The curved gauge lies along a parallel, so it fits only where cos(beta) is at least this."""
NEAR_AXIS = 0.2
"""Nor is it laid within this share of the wall's largest radius of the axis, where it shrinks to nothing."""
STILL = 0.02
"""No dimple is sought where a mode moves by less than this share of its crest."""
WORST_NODES = 120
"""The nodes round which the wall is measured finely."""
COARSE_SAMPLES, SAMPLES = 6, 48
"""The positions along a gauge at which its ends are sought: at every node, and round the worst ones."""
STRAIGHT = 1e-6
"""A straight gauge is taken as an arc of this angle, so that one formula serves both kinds."""
DIMPLE_TOLERANCE = {"A": 0.006, "B": 0.010, "C": 0.016}
CURVED_TOLERANCE = {"A": 0.008, "B": 0.017, "C": 0.036}
"""delta_0 over the length of a straight gauge and of the curved one, by quality class."""


class GaugeKind(StrEnum):
    """The gauges of the standard."""

    LONG = "lgx"
    SHORT = "lgw"
    CURVED = "lgtheta"

    def length(self, r: Floats, t: Floats, height: float) -> Floats:
        """Eqs 12, 19 and 14, where `height` is that of the whole segment."""
        if self is GaugeKind.CURVED:
            return np.minimum(2.3 * (height**2 * r * t) ** 0.25, r)
        return 4 * np.sqrt(r * t) if self is GaugeKind.LONG else 25 * t

    def gap(self, quality_class: str, length: Floats, t: Floats, edition: str = DRAFT) -> Floats:
        """delta_0, under a gauge of some length on a wall of some thickness."""
        if edition != DRAFT:
            return TOLERANCE_OF_2007[quality_class] * np.maximum(length, 25 * t)
        return (CURVED_TOLERANCE if self is GaugeKind.CURVED else DIMPLE_TOLERANCE)[quality_class] * length


@dataclass(frozen=True)
class Calibration:
    """How one weld or one mode was scaled. Lengths are in mm."""

    gauge: GaugeKind
    z: float
    length: float
    delta_0: float
    delta_m: float
    """The mathematical amplitude: the depth of a weld, or the largest normal displacement of a mode."""


def calibrate_weld(
    model: Model,
    weld: WeldDepression,
    quality_class: str,
    gauge: GaugeKind,
    *,
    nominal_at_kink: bool = False,
    bounded_kink: bool = False,
    edition: str = DRAFT,
) -> Calibration:
    """Solve Eq. 18 for the depth at which a weld leaves the gap delta_0 under a gauge centred on it.

    A junction that turns by phi stands (l/2) tan(phi/2) proud of the gauge's ends, so
    delta_m (1 - depth at the ends / delta_m) = delta_0 + (l/2) tan(phi/2).

    Args:
        model: The perfect shell.
        weld: Its place, direction and half-wavelength. Its amplitude is not read.
        quality_class: A, B or C.
        gauge: One of the straight gauges.
        nominal_at_kink: Take delta_m = delta_0 where the slope changes. That also holds where a concave
            junction alone would use up the tolerance, and so leave no weld at all.
        bounded_kink: Keep to `CALIBRATED_KINKS`. Beyond them the junction alone would set the depth: several
            tolerances if it is convex, and next to nothing if it is concave. A sharper convex one then counts
            as the limit, and a sharper concave one takes delta_m = delta_0.
        edition: Whose tolerances apply.
    """
    run, distance, kink = _beside(model, weld)
    length = float(_lengths(run, gauge, np.array([distance]))[0])
    t = run.wall(np.clip(distance + np.array([-1e-6, 1e-6]), 0.0, run.length)).thickness.min()
    target, half = float(gauge.gap(quality_class, np.array(length), t, edition)), length / 2
    crossed = kink if abs(kink) <= CORNER else 0.0
    crossed = min(crossed, CALIBRATED_KINKS[1]) if bounded_kink else crossed
    at_ends = WeldDepression(weld.point, 1.0, weld.half_wavelength).depth(np.array(half))
    depth = float((target + half * math.tan(crossed / 2)) / (1 - at_ends))
    nominal = depth <= 0 or (nominal_at_kink and abs(kink) >= SLOPE_CHANGE)
    nominal |= bounded_kink and crossed < CALIBRATED_KINKS[0]
    return Calibration(gauge, weld.z, length, target, target if nominal else depth)


def _beside(model: Model, weld: WeldDepression) -> tuple[Run, float, float]:
    """The wall that a weld lies on, its distance along that, and the angle by which the wall turns there."""

    def approach(index: int) -> tuple[float, float]:
        s = nearest(curve := model.segments[index].curve, weld.point)
        return s, math.dist(point_at(curve, s), weld.point)

    least = model.least_distances(weld.point)
    reach = approach(int(least.argmin()))[1] + model.wall(model.sampled(2)).thickness.reshape(-1, 2).max(
        axis=1
    )
    near = np.flatnonzero(least <= reach)
    along, away = np.array([approach(index) for index in near.tolist()]).T
    walls = model.wall(Places(near, along))
    touched = away <= away.min() + walls.thickness
    row = int(np.where(touched, np.abs(walls.normal @ weld.normal), -1.0).argmax())
    index = int(near[row])
    run = Run(model, tuple(next(run for run in model.runs if index in run)))
    distance = float(run.distances(Places.on(index, along[row]))[0])
    for joint in np.flatnonzero(np.abs(run.starts[1:-1] - distance) <= walls.thickness[row])[:1]:
        return run, float(run.starts[joint + 1]), turn(model, *run.segments[joint : joint + 2])
    return run, distance, 0.0


def _lengths(run: Run, gauge: GaugeKind, distance: Floats) -> Floats:
    """The length of a gauge at some distances along a wall. At a step it is that of the thinner side."""

    def length(wall: Wall) -> Floats:
        at_pole = np.abs(wall.curvature) * (wall.r < wall.thickness)
        radius = 1 / np.maximum(np.abs(wall.hoop_curvature), np.maximum(at_pole, 1e-12))
        # On a plate the radius is infinite, and a gauge spans the whole shell.
        longest = wall.r if gauge is GaugeKind.CURVED else max(run.model.size, 25 * wall.thickness.max())
        return np.minimum(gauge.length(radius, wall.thickness, run.length), longest)

    before, after = (run.wall(np.clip(distance + side, 0.0, run.length)) for side in (-1e-6, 1e-6))
    return np.minimum(length(before), length(after))


def calibrate_mode(
    model: Model,
    mode: ModeShape,
    sign: int,
    quality_class: str,
    gauges: tuple[GaugeKind, ...],
    *,
    edition: str = DRAFT,
    runs: Sequence[Run] = (),
) -> Calibration:
    """The amplitude at which a normalised mode first meets the tolerance of any gauge, laid anywhere.

    Args:
        model: The perfect shell.
        mode: Its mode, with a largest normal displacement of 1.
        sign: 1 if that crest points outwards, -1 if inwards.
        quality_class: A, B or C.
        gauges: Those to try. `delta_m` is infinite if the mode leaves no gap under any.
        edition: Whose tolerances apply.
        runs: The walls that are measured, each by itself. By default all, cut at their corners.
    """
    walls = [_DentedWall(run, mode, sign) for run in runs or runs_of(model, CORNER)]
    found = (wall.calibrated(gauge, quality_class, edition) for gauge in gauges for wall in walls)
    return min(found, key=lambda calibration: calibration.delta_m)


class _DentedWall:
    """One wall, displaced by a mode."""

    def __init__(self, run: Run, mode: ModeShape, sign: int) -> None:
        from scipy.interpolate import RectBivariateSpline

        distance = run.distances(mode.places)
        rows = np.argsort(distance, kind="stable")[: np.isfinite(distance).sum()]
        rows = rows[np.append(True, np.diff(distance[rows]) > 1e-9 * run.length)]
        self.run, self.distance, self.theta = run, distance[rows], mode.theta
        self.moves = np.abs(mode.normal(run.model)[rows]) > STILL
        self.moves &= ~is_open(run.model, mode.places[rows], mode.theta)
        self.radial, self.axial = (
            RectBivariateSpline(self.distance, self.theta, sign * moved, kx=min(3, len(rows) - 1))
            for moved in (mode.displacement[rows, :, 0], mode.displacement[rows, :, 2])
        )

    def calibrated(self, gauge: GaugeKind, quality_class: str, edition: str) -> Calibration:
        """Every node is measured coarsely, and then the wall round the worst of them finely."""
        wall = self.run.wall(self.distance)
        steep = (np.abs(wall.normal[:, 0]) >= FLATTEST) & (wall.r >= NEAR_AXIS * wall.r.max())
        nodes = np.argwhere(self.moves & (steep | (gauge is not GaugeKind.CURVED))[:, None])
        if not len(nodes):
            return Calibration(gauge, math.nan, math.nan, math.nan, math.inf)
        wall, length, gaps = self._measured(gauge, nodes, COARSE_SAMPLES)
        if edition != DRAFT:
            length = np.maximum(length, 25 * wall.thickness)
        around = np.mgrid[-0.5:0.51:0.25, -0.5:0.51:0.25].reshape(2, -1).T
        places = (nodes[np.argsort(-gaps / length)[:WORST_NODES], None] + around).reshape(-1, 2)
        wall, length, gaps = self._measured(gauge, places, SAMPLES)
        targets = gauge.gap(quality_class, length, wall.thickness, edition)
        worst = int((gaps / targets).argmax())
        target = float(targets[worst])
        amplitude = target / gaps[worst] if gaps[worst] > 1e-6 else math.inf
        return Calibration(gauge, float(wall.z[worst]), float(length[worst]), target, float(amplitude))

    def _measured(self, gauge: GaugeKind, nodes: np.ndarray, samples: int) -> tuple[Wall, Floats, Floats]:
        """The wall, gauge lengths and gaps at some fractional rows and columns of the mode."""
        distance = np.interp(nodes[:, 0], range(len(self.distance)), self.distance)
        theta = np.interp(nodes[:, 1], range(len(self.theta)), self.theta)[:, None]
        wall, length = self.run.wall(distance), _lengths(self.run, gauge, distance)
        reach, centre = length[:, None] * np.linspace(-1, 1, 2 * samples + 1), distance[:, None]
        if gauge is GaugeKind.CURVED:
            angles = reach / wall.r[:, None]
            moved = self._moved(wall, centre, theta + angles)
        else:
            # A gauge stops at an edge, but runs on over a pole.
            low, high = (
                np.array([0, self.run.length]) + np.multiply(self.run.poles, [-1, 1]) * self.run.length
            )
            along = np.clip(centre + reach, low, high)
            moved, angles = self._moved(wall, along, theta), STRAIGHT * (along - centre) / length[:, None]
        return wall, length, _gaps(moved, angles)

    def _moved(self, centre: Wall, distance: Floats, theta: Floats) -> Floats:
        """The displacement along the normal at each gauge's centre, so that the wall's curve is no dent."""
        beyond = (distance < 0) | (distance > self.run.length)
        distance = self.run.length - np.abs(self.run.length - np.abs(distance))
        theta = (theta + np.pi * beyond) % (2 * np.pi)
        radial = np.where(beyond, -1, 1) * self.radial.ev(distance, theta)
        moved = radial * centre.normal[:, :1] + self.axial.ev(distance, theta) * centre.normal[:, 1:]
        if self.run.model.openings:  # A gauge ends at an opening, as it does at an edge.
            along, around = (each.ravel() for each in np.broadcast_arrays(distance, theta))
            holes = is_open(self.run.model, self.run.places(along), around[:, None]).reshape(moved.shape)
            middle = holes.shape[1] // 2
            for side in (slice(middle, None), slice(middle, None, -1)):
                moved[:, side][np.logical_or.accumulate(holes[:, side], axis=1)] = np.nan
        return moved


def _gaps(wall: Floats, angles: Floats) -> Floats:
    """The deepest gap at the middle sample, under a gauge that rests on two samples within its length.

    An arc of the wall's radius lies at A cos + B sin from the perfect wall. Resting on w_a and w_b, at the
    angles a and b to either side, it passes the middle at (w_a sin b + w_b sin a) / sin(a + b).
    """
    middle = wall.shape[1] // 2
    deepest = np.zeros(len(wall))
    for left in range(1, middle):
        right = np.arange(middle + 1, left + middle + 1)
        a, b = 1e-18 - angles[:, [left]], 1e-18 + angles[:, right]
        gauge = (wall[:, [left]] * np.sin(b) + wall[:, right] * np.sin(a)) / np.sin(a + b)
        deepest = np.fmax(deepest, np.fmax.reduce(gauge, axis=1) - wall[:, middle])
    return deepest
