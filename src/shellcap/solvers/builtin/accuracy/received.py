"""Has a mesh received the problem? Each load and imperfection is compared with what the mesh keeps of it."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.polynomial import legendre

from shellcap.arrays import Floats
from shellcap.model.koiter import STUBBIEST, most_waves, shortest_half_wave, stubbiest_waves
from shellcap.model.load_grid import BINS, LoadGrid, gauss_rule, load_grids
from shellcap.model.loads import EdgeLoad, Formula, SurfaceLoad, Traction, intensity_at, varies_around
from shellcap.model.mode import ModeShape
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.model.surface import deviation, mid_surface
from shellcap.solvers.builtin.accuracy.buckles import wave_numbers
from shellcap.solvers.builtin.accuracy.protocol import Demand, Mesh, Surface, elements_of
from shellcap.solvers.response import Cause

LOST = 0.03
"""The most that a mesh may lose of a load or of an imperfection, as a share of its size."""
POINTS = 4
"""Every element keeps a load or a bed at so many Gauss points along the meridian, or at more."""


def lost_loads(model: Model, mesh: Mesh, *, plastic: bool) -> list[Demand]:
    """What a mesh lacks in order to feel every load at its full strength."""
    demands: list[Demand] = []
    for load in model.loads:
        if isinstance(load, SurfaceLoad | EdgeLoad) and isinstance(load.intensity, Formula):
            grids = load_grids(model, load)
            # A load that is slight on a thick wall may decide on a thin one.
            strength = {index: min(grid.segment.thickness) ** 2 for index, grid in grids.items()}
            peak = max(float(np.abs(grid.values).max()) / strength[index] for index, grid in grids.items())
            for index, grid in grids.items() if peak else ():
                if isinstance(load, SurfaceLoad):
                    mean = max(_mean(each) / strength[other] for other, each in grids.items())
                    demands += _along(
                        model, index, grid, mesh.divisions[index], mean * strength[index], plastic
                    )
                if varies_around(load.intensity):
                    demands += _around(
                        model, index, grid, mesh, _fading(load, plastic), peak * strength[index]
                    )
    return demands


def _mean(grid: LoadGrid) -> float:
    """Along the meridian, of the load's greatest size around."""
    return float(np.average(np.abs(grid.values).max(axis=1), weights=np.diff(grid.s)))


def _along(
    model: Model, index: int, grid: LoadGrid, ends: Floats, mean: float, plastic: bool
) -> Iterator[Demand]:
    """An element takes the cubic that is nearest to a load. A short one spreads the rest no further than the
    wall itself would, which is by a half-wave, or by a few thicknesses if it can form a hinge."""
    s, weights = gauss_rule(np.union1d(ends, grid.s[grid.s > ends[0]]), POINTS)
    wall, element = model.wall(Places.on(index, s)), np.searchsorted(ends, s).clip(1, len(ends) - 1) - 1
    half_wave = np.minimum(shortest_half_wave(wall), np.maximum(grid.segment.length / 8, wall.thickness))
    values = intensity_at(
        grid.intensity, wall.point, grid.angles[np.unique(np.abs(grid.values).argmax(axis=1))]
    )
    spread = STUBBIEST * wall.thickness if plastic else 2 * half_wave
    for number in np.unique(element[np.diff(ends)[element] > spread]):
        own, length = element == number, ends[number + 1] - ends[number]
        basis = legendre.legvander(2 * (s[own] - ends[number]) / length - 1, POINTS - 1)
        kept = basis * (2 * np.arange(POINTS) + 1) @ (basis.T * weights[own] / length @ values[own])
        lost = np.abs(values[own] - kept).max(axis=1)
        at, wave = float(s[own][lost.argmax()]), float(half_wave[own][lost.argmax()])
        if min(lost.max(), lost @ weights[own] / wave) > LOST * max(
            LOST * mean, np.abs(kept[lost.argmax()]).max()
        ):
            yield Demand(Cause.LOAD, index, at - wave, at + wave, wave)
            if plastic:  # A hinge may form under it.
                yield Demand(Cause.LOAD, index, at, at, min(grid.segment.thickness))


def _fading(load: SurfaceLoad | EdgeLoad, plastic: bool) -> int:
    """Beyond Koiter's number of waves, the effect of a load of n waves falls as this power of 1 / n.

    A load on an edge acts in full there. One along the wall is gathered over r / n. A pressure is carried by
    bending, whose moments fall as the square, and whose membrane forces as the fourth power.
    """
    if isinstance(load, EdgeLoad):
        return 0
    return 1 if load.kind is not Traction.PRESSURE else 2 if plastic else 4


def _around(
    model: Model, index: int, grid: LoadGrid, mesh: Mesh, fading: int, peak: float
) -> Iterator[Demand]:
    wall, (segment, low, high) = model.wall(Places.on(index, grid.s)), elements_of(mesh)
    koiter, shortest = max(most_waves(wall).max(), 2.0), stubbiest_waves(wall)
    held = mesh.waves(np.linspace(0.0, np.pi, 9)).min(axis=1)
    for row, needed in _needed_waves(grid, fading, float(koiter), shortest, LOST * peak):
        first, last = grid.s[row[0]], grid.s[row[-1] + 1]
        if (held[(segment == index) & (low <= last) & (high >= first)] < needed).any():
            yield Demand(Cause.LOAD, index, first, last, waves=needed)


@lru_cache(maxsize=64)
def _needed_waves(
    grid: LoadGrid, fading: int, koiter: float, shortest: float, tolerance: float
) -> list[tuple[np.ndarray, int]]:
    """The rows of a grid that need so many waves, before every peak of the load is felt near its place."""
    orders = np.arange(grid.spectrum.shape[1])
    felt = np.minimum(koiter / orders.clip(1), 1.0) ** fading * np.exp(-((orders / shortest) ** 2))
    spectrum = grid.spectrum * felt * np.where(orders, BINS / 2, BINS)
    tails = np.abs(spectrum[:, ::-1]).cumsum(axis=1)[:, ::-1] * 2 / BINS
    for waves in [*wave_numbers(BINS // 4)[::-1].tolist(), 1, 0]:
        if len(rows := np.flatnonzero(tails[:, waves + 1] > tolerance)):
            worst = spectrum[tails[:, waves + 1].argmax()]
            whole, kept = np.fft.irfft(worst, BINS), np.fft.irfft(worst[: waves + 1], BINS)
            near = np.array([np.roll(kept, k * BINS // (8 * waves + 8)) for k in range(-4, 5)])
            if max((whole - near.max(axis=0)).max(), (near.min(axis=0) - whole).max()) > tolerance:
                return [(rows, int(min(n for n in (1, *wave_numbers(BINS)) if n > waves)))]
    return []


def lost_shape(model: Model, mode: ModeShape | None, mesh: Mesh, surface: Surface) -> list[Demand]:
    """What a mesh lacks in order to have the imperfect shape. An error at its nodes is one around."""
    error = np.linalg.norm(surface.position - mid_surface(model, surface.places, surface.theta, mode), axis=2)
    depth = np.linalg.norm(deviation(model, surface.places, surface.theta, mode), axis=2).max()
    # The error of a curved meridian itself is no part of an imperfection, however small that is.
    tolerance, demands = LOST * max(depth, LOST * model.thinnest), []
    (segment, low, high), waves = elements_of(mesh), mesh.waves(surface.theta)
    for element in np.unique(surface.element[error.max(axis=1) > tolerance]):
        at_nodes = error[(surface.element == element) & ~surface.between].max(axis=0)
        where, angle = (Cause.SHAPE, int(segment[element]), low[element], high[element]), at_nodes.argmax()
        if at_nodes[angle] > tolerance / 2:
            demands.append(Demand(*where, waves=waves[element, angle] + 1, theta=surface.theta[angle]))
        else:
            demands.append(Demand(*where, half_wave=(high[element] - low[element]) / 2))
    return demands
