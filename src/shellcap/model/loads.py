"""What acts on the whole structure at a load of one. Forces are in N and moments in N mm.

A `constant` load is applied first and held. The load factor multiplies the others.
"""

from dataclasses import dataclass, replace
from enum import StrEnum
from functools import lru_cache
from typing import TypeGuard

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.segment import End
from shellcap.model.supports import Freedom
from shellcap.readers.expression import Expression
from shellcap.readers.intervals import Interval

GRAVITY = 9810.0
"""mm per square second."""
HYDROSTATIC = "gamma * max(level - z, 0)"
"""The formula of a liquid's pressure."""

_compiled = lru_cache(maxsize=256)(Expression)


@dataclass(frozen=True)
class Formula:
    """An intensity that varies: an expression in r, z and theta, with theta from -pi to pi."""

    text: str
    parameters: tuple[tuple[str, float], ...] = ()
    """The values of its other names."""
    levels: tuple[float, ...] = ()
    """The heights at which it is known to jump or to bend, where the mesh is fine."""


Intensity = float | Formula


def intensity_at(intensity: Intensity, point: Floats, theta: Floats) -> Floats:
    """An intensity on the circles through some points (r, z), shaped (circles, angles)."""
    shape = (len(point), np.shape(theta)[-1])
    if not isinstance(intensity, Formula):
        return np.full(shape, float(intensity))
    place = {"r": point[:, :1], "z": point[:, 1:], "theta": (theta + np.pi) % (2 * np.pi) - np.pi}
    return np.broadcast_to(_compiled(intensity.text)(dict(intensity.parameters) | place), shape)


def intensity_on(intensity: Intensity, point: Floats, theta: Floats) -> Floats:
    """An intensity at some points (r, z), each with an angle of its own."""
    return intensity_at(intensity, point, theta[:, None])[:, 0]


def bounds_of(formula: Formula, points: Interval, theta: Interval) -> Floats:
    """Bounds on a formula between two arrays of (r, z) and two of angles, shaped (2, circles, angles)."""
    ranges: dict[str, Interval] = {name: (np.float64(value),) * 2 for name, value in formula.parameters}
    ranges |= {name: (points[0][:, [k]], points[1][:, [k]]) for k, name in enumerate("rz")} | {"theta": theta}
    bounds = _compiled(formula.text).bounds(ranges)
    return np.nan_to_num([np.broadcast_to(each, (len(points[0]), len(theta[0]))) for each in bounds]).clip(
        -1e150, 1e150
    )


def varies_around(intensity: Intensity) -> TypeGuard[Formula]:
    """Whether an intensity may depend on theta."""
    return isinstance(intensity, Formula) and "theta" in intensity.text


def levels_of(intensity: Intensity) -> tuple[float, ...]:
    """The heights at which an intensity is known to jump or to bend."""
    return intensity.levels if isinstance(intensity, Formula) else ()


class Traction(StrEnum):
    """The kinds of load on a surface."""

    PRESSURE = "pressure"
    """MPa towards the outside, so that an internal pressure is positive."""
    FRICTION = "friction"
    """MPa along the meridian, towards the segment's start. It keeps its direction."""
    WEIGHT = "weight"
    """N per cubic mm of wall, downwards."""


@dataclass(frozen=True)
class SurfaceLoad:
    """A load on the mid-surface of some segments."""

    kind: Traction
    intensity: Intensity
    over: tuple[int, ...]
    follower: bool = True
    """Whether a pressure stays normal to the wall as that deforms."""
    constant: bool = False


@dataclass(frozen=True)
class EdgeLoad:
    """A force or a moment per mm of an edge. It keeps its direction."""

    at: End
    freedom: Freedom
    intensity: Intensity
    constant: bool = False


@dataclass(frozen=True)
class RingLoad:
    """Loads on the axis, carried into the wall by the rigid ring or the pole at an end."""

    at: End
    moment: float = 0.0
    """About y. On top of a shell it compresses the side theta = 0."""
    axial: float = 0.0
    """Downwards."""
    shear: float = 0.0
    """Along x."""
    torque: float = 0.0
    follower: bool = False
    """Whether they turn with the ring."""
    constant: bool = False

    @property
    def forces(self) -> Floats:
        """The three forces and three moments, along and about x, y and z."""
        return np.array([self.shear, 0.0, -self.axial, 0.0, self.moment, self.torque])

    @property
    def bends(self) -> bool:
        """Whether they bend the shell as a beam, and so single out one side of it."""
        return bool(self.moment or self.shear)

    def times(self, factor: float) -> "RingLoad":
        """A multiple of them."""
        moment, axial, shear, torque = (
            factor * v for v in (self.moment, self.axial, self.shear, self.torque)
        )
        return replace(self, moment=moment, axial=axial, shear=shear, torque=torque)


Load = SurfaceLoad | EdgeLoad | RingLoad


def scaled(load: Load, factor: float) -> Load:
    """A multiple of a load."""
    if factor == 1:
        return load
    if isinstance(load, RingLoad):
        return load.times(factor)
    if isinstance(load.intensity, Formula):
        return replace(load, intensity=replace(load.intensity, text=f"{factor!r} * ({load.intensity.text})"))
    return replace(load, intensity=factor * load.intensity)
