"""The loads of a model on one mesh."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.load_grid import LoadGrid, gauss_rule, load_grids
from shellcap.model.loads import (
    EdgeLoad,
    Formula,
    Intensity,
    RingLoad,
    SurfaceLoad,
    Traction,
    intensity_at,
    varies_around,
)
from shellcap.model.pieces import DEGREE
from shellcap.model.statics import traction
from shellcap.model.supports import COMPONENT, Freedom
from shellcap.solvers.builtin.series.basis import (
    CIRCUMFERENTIAL,
    GAUSS_POINTS,
    GAUSS_WEIGHTS,
    Circumference,
    lagrange,
)
from shellcap.solvers.builtin.series.constraints import AXIAL, RADIAL
from shellcap.solvers.builtin.series.points import Points
from shellcap.solvers.builtin.series.space import Space
from shellcap.solvers.builtin.wall.forms import SLOTS, VALUE
from shellcap.solvers.builtin.wall.pressure import pressure_force


@dataclass(frozen=True, eq=False)
class Loading:
    """The scaled loads at a load of one, or the constant ones."""

    dead: Floats
    """The nodal forces of those that keep their direction."""
    pressure: Floats | None
    """The pressure that follows the wall, at each point, times ds dtheta."""
    on_rings: list[RingLoad]

    @cached_property
    def on_wall(self) -> bool:
        """Whether any of them acts on the wall itself."""
        return self.pressure is not None or bool(self.dead.any())

    def plus(self, other: "Loading", factor: float) -> "Loading":
        """These and a multiple of some others."""
        pressure = self.pressure
        if other.pressure is not None:
            pressure = factor * other.pressure + (0.0 if pressure is None else pressure)
        on_rings = [*self.on_rings, *(load.times(factor) for load in other.on_rings)]
        return Loading(self.dead + factor * other.dead, pressure, on_rings)


def loading_of(space: Space, reference: Floats, constant: bool) -> Loading:
    """Gather the constant or the scaled loads. `reference` holds the slots of the unloaded wall."""
    meridian, around, points = space.meridian, space.circumference, space.points
    model, wall = meridian.model, meridian.model.wall(meridian.all_circles)
    conjugates, pressure = np.zeros((SLOTS, points.count)), np.zeros(points.count)
    loads = [load for load in model.loads if load.constant == constant]
    for load in (load for load in loads if isinstance(load, SurfaceLoad)):
        intensity = _at_points(points, _on_circles(space, load)) * points.weights
        if load.kind is not Traction.PRESSURE:
            for component, size in zip((RADIAL, AXIAL), traction(load.kind, wall).T * wall.r, strict=True):
                conjugates[3 * component + VALUE] += intensity * size[points.circle]
        elif load.follower:
            pressure += intensity
        else:
            conjugates += pressure_force(intensity, reference)
    dead = space.forces(conjugates[:, None])
    waves = space.family.waves(around, around.theta)[0, CIRCUMFERENTIAL.astype(int)].real
    for edge in (load for load in loads if isinstance(load, EdgeLoad) and meridian.junction(load.at)):
        at, node = model.wall(model.place(edge.at)), meridian.node(edge.at)
        harmonics = _harmonics(around, load_grids(model, edge)[edge.at.segment], at.point)[0]
        force = np.polyval(harmonics[::-1], np.exp(1j * around.theta)).real * around.weights * at.r
        direction = np.zeros(6)
        if edge.freedom is Freedom.ROTATION:
            # A couple is a force that turns the director towards the tangent.
            direction[3::2] = at.tangent[0]
        else:
            direction[COMPONENT[edge.freedom]] = 1.0
        dead[0, node] += (waves @ force).T * direction
    on_rings = [load for load in loads if isinstance(load, RingLoad) and meridian.junction(load.at)]
    return Loading(dead, pressure if pressure.any() else None, on_rings)


def _at_points(points: Points, harmonics: np.ndarray) -> Floats:
    """The sum of each circle's harmonics, without those that its angles would mistake for others."""
    turn, highest = np.exp(1j * points.angles)[points.angle], points.highest[points.element]
    total = np.zeros(points.count, complex)
    for order in reversed(range(harmonics.shape[1])):
        total = total * turn + harmonics[points.circle, order] * (order <= highest)
    return total.real


def _on_circles(space: Space, load: SurfaceLoad) -> np.ndarray:
    """The harmonics of an intensity on each circle, such that these integrate it exactly even where it jumps.

    In each element it is replaced by the cubic that is nearest in the mean square. That has the same
    resultant and moments, so a load need not end on an element boundary.
    """
    meridian, intensity = space.meridian, load.intensity
    values = np.zeros((len(meridian.all_circles), _orders(space.circumference, intensity)), complex)
    grids = load_grids(meridian.model, load)
    for index, rows in meridian.circles.by_segment():
        if index in grids and not isinstance(intensity, Formula):
            values[rows] = intensity
        elif grid := grids.get(index):
            ends = meridian.divisions[index]
            s, lengths = gauss_rule(np.union1d(ends, grid.s[grid.s > ends[0]]), DEGREE)
            element = np.clip(np.searchsorted(ends, s) - 1, 0, len(ends) - 2)
            size = np.diff(ends)[element]
            shares = lagrange(2 * (s - ends[element]) / size - 1, GAUSS_POINTS)[0] / GAUSS_WEIGHTS
            sampled = _harmonics(space.circumference, grid, grid.segment.curve.at(s).point)
            parts = (shares * (2 * lengths / size)[:, None])[..., None] * sampled[:, None]
            np.add.at(values, rows.reshape(-1, DEGREE)[element], parts)
    return values


def _orders(around: Circumference, intensity: Intensity) -> int:
    """How many harmonics of an intensity a series takes."""
    return around.highest + 1 if around.period and varies_around(intensity) else 1


def _harmonics(around: Circumference, grid: LoadGrid, places: Floats) -> np.ndarray:
    """For each (r, z), the c with which a load is the real part of the sum of c[n] exp(i n theta)."""
    if (count := _orders(around, grid.intensity)) == 1:
        return intensity_at(grid.intensity, places, grid.angles[:1])
    (theta, arcs), orders = grid.around(count), np.arange(0, count, around.period)
    waves = np.exp(-1j * np.outer(theta, orders)) * np.outer(arcs, np.where(orders, 2, 1)) / (2 * np.pi)
    harmonics = np.zeros((len(places), count), complex)
    harmonics[:, orders] = (intensity_at(grid.intensity, places, theta) @ waves.view(float)).view(complex)
    return harmonics
