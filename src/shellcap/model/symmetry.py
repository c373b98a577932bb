"""The symmetries of a loaded, imperfect shell, found from its loads and its shape.

A path keeps every symmetry until a mode that breaks one becomes unstable. So a solver may follow it on a
part of the shell, but must test the stability of every class of modes.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.load_grid import LoadGrid, load_grids
from shellcap.model.loads import EdgeLoad, RingLoad
from shellcap.model.mode import ModeShape
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.model.supports import Freedom
from shellcap.model.surface import deviation

SHAPE_NOISE = 2e-3
"""A part of an imperfection under this share of its amplitude is put down to its interpolation."""
LOAD_NOISE = 1e-9
"""The same for a load, whose formula has no error but round-off."""
NOTABLE = 0.01
"""A harmonic of a load or a shape needs resolving from this share of the largest."""
_ANGLES = np.linspace(0.0, 2 * np.pi, 512, endpoint=False)


@dataclass(frozen=True)
class Symmetry:
    """What leaves the loads, the supports and the imperfect shape as they are."""

    period: int = 0
    """They repeat this many times round the axis. 0 means that they are the same all round."""
    reflected: bool = True
    """Whether they are symmetric about the plane theta = 0."""
    mirrored: bool = False
    """Whether they are symmetric about the plane z = 0."""
    waves: int = 0
    """The highest harmonic that they hold to a notable extent."""

    def shared_with(self, other: "Symmetry") -> "Symmetry":
        """The symmetry of two things together."""
        return Symmetry(
            math.gcd(self.period, other.period),
            self.reflected and other.reflected,
            self.mirrored and other.mirrored,
            max(self.waves, other.waves),
        )


def symmetry_of(model: Model, mode: ModeShape | None = None) -> Symmetry:
    """The symmetry of a model. An eigenmode imperfection whose `mode` is not given is taken to have none."""
    found = load_symmetry(model)
    if model.eigenmode and mode is None:
        return Symmetry(1, False, False, found.waves)
    if model.eigenmode or model.measured:
        places = mode.places if mode else _measured_places(model)
        moved = deviation(model, places, _ANGLES, mode)
        mirrored = model.mirrored
        if mirrored:
            opposite = deviation(model, Places.on(0, model.segments[0].length - places.s), _ANGLES, mode)
            mirrored = bool(np.abs(opposite * [1, 1, -1] - moved).max() <= SHAPE_NOISE * np.abs(moved).max())
        even = np.moveaxis(moved, -1, 0)
        found = found.shared_with(_of_samples(np.vstack([even[0], even[2]]), even[1], mirrored))
    return found


def load_symmetry(model: Model) -> Symmetry:
    """The symmetry of the perfect shell under its loads."""
    found = Symmetry(mirrored=model.mirrored)
    for feature in model.local_features:
        found = found.shared_with(Symmetry(feature.count, feature.reflected))
    for load in model.loads:
        if isinstance(load, RingLoad):
            bends = int(load.bends)
            own = Symmetry(bends, not load.torque, True, bends)
        else:
            turns = isinstance(load, EdgeLoad) and load.freedom is Freedom.CIRCUMFERENTIAL
            own = _of_load(tuple(load_grids(model, load).values()), -1 if turns else 1)
        found = found.shared_with(own)
    return found


@lru_cache(maxsize=64)
def _of_load(grids: tuple[LoadGrid, ...], parity: int) -> Symmetry:
    """Its spectrum proposes a period, which holds only if the load is the same in every cell of its grids.

    A reflection multiplies a symmetric load by its `parity`.
    """
    amplitude = np.max([np.abs(grid.spectrum).max(axis=0) for grid in grids], axis=0)
    noise = LOAD_NOISE * max(np.abs(grid.values).max() for grid in grids)

    def kept(turn: float, side: int = 1, factor: int = 1) -> bool:
        return all(np.abs(g.at(side * g.angles + turn) - factor * g.values).max() <= noise for g in grids)

    period = 0
    if any(np.ptp(grid.values, axis=1).max() > noise for grid in grids):
        strongest = int(amplitude[1:].argmax()) + 1
        period = next(
            n for n in range(strongest, 0, -1) if n == 1 or (strongest % n == 0 and kept(2 * np.pi / n))
        )
    notable = np.flatnonzero(amplitude > NOTABLE * amplitude.max())
    return Symmetry(period, kept(0.0, -1, parity), True, int(notable.max(initial=0)))


def _measured_places(model: Model) -> Places:
    segments = np.concatenate([np.full(len(shape.s), shape.segment) for shape in model.measured])
    return Places(segments, np.concatenate([shape.s for shape in model.measured]))


def _of_samples(even: Floats, odd: Floats, mirrored: bool) -> Symmetry:
    """From rows of values at evenly spaced angles. A reflection keeps `even` ones and reverses `odd` ones."""
    spectrum = np.vstack([np.fft.rfft(even), 1j * np.fft.rfft(odd)])
    amplitude = np.abs(spectrum).max(axis=0)
    present, notable = (
        np.flatnonzero(amplitude > share * amplitude.max()) for share in (SHAPE_NOISE, NOTABLE)
    )
    reflected = bool(np.abs(spectrum.imag).max() <= SHAPE_NOISE * amplitude.max())
    return Symmetry(math.gcd(*present.tolist()), reflected, mirrored, int(notable.max(initial=0)))
