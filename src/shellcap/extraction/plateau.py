"""The plateau of a path with large displacements: it levels off, and then rises by changing its shape.

A wall that has become a mechanism, or has buckled gradually, can fold into a stronger shape and carry
several times its collapse load. So once the slope s of a path is under 1/4, its load counts only up to

    P (1 + s / (1 - 4 s)),

times whatever the material has since gained by hardening. For a small s that is the modified Southwell
estimate of the collapse load (Holst et al., 2005), which a path on its way to a limit point does not reach.
The limit moves off smoothly as s nears 1/4, so the resistance does not jump as a plateau fades.

The slope is the tangent stiffness over the initial one while the wall is elastic, and over the secant once
it has yielded half through.
"""

import numpy as np

from shellcap.arrays import Floats
from shellcap.extraction.southwell import chords
from shellcap.solvers.response import MOST_KINK_YIELD, EquilibriumPath

STEEPEST = 1 / 4
"""A steeper path has not levelled off."""
SPAN = 0.1
"""The tangent is a chord over at least this range of ln w, which evens out the yielding of single fibres."""


def plateau(path: EquilibriumPath) -> float | None:
    """The load at which a rising, stable path has gained all that its flattest stretch so far allows."""
    w, load = path.movement, path.load
    if not (load[0] > 0 and (np.diff(w, prepend=0.0) > 0).all()):
        return None
    start, end = chords(w, SPAN)
    secant = np.sqrt(load[start] * load[end] / (w[start] * w[end]))
    plastic = np.fmin((path.yielded[start] + path.yielded[end]) / 2 / MOST_KINK_YIELD, 1.0)
    tangent = secant * np.log(load[end] / load[start]) / np.log(w[end] / w[start])
    slope = tangent / (plastic * secant + (1 - plastic) * np.maximum(_initial_stiffness(path), secant))
    start, end, slope = (each[slope < STEEPEST] for each in (start, end, slope))
    unhardened, limit = load / _hardening(path), np.full(len(path), np.inf)
    limit[end] = np.sqrt(unhardened[start] * unhardened[end]) * (1 + slope / (1 - slope / STEEPEST))
    limit = np.minimum.accumulate(limit)
    if not (passed := unhardened > limit).any():
        return None
    step = slice(passed.argmax() - 1, passed.argmax() + 1)
    return float(np.interp(limit[step][-1], unhardened[step], load[step]))


def handed_to_springs(path: EquilibriumPath, collapse: float) -> float | None:
    """The load at which a wall on springs has both yielded half through and passed its `collapse` load.

    From there on the springs take the load, and the path rises with their stiffness and never levels off.
    Hardening counts as it does for a plateau. A path that holds no yielding is taken to have yielded.
    """
    if not len(path):
        return None
    yielded, unhardened = np.nan_to_num(path.yielded, nan=1.0), path.load / _hardening(path)
    if not (passed := (yielded >= MOST_KINK_YIELD) & (unhardened >= collapse)).any():
        return None
    if (last := int(passed.argmax())) == 0:
        return float(collapse)
    step = slice(last - 1, last + 1)
    loads = [
        np.interp(limit, values[step], path.load[step])
        for limit, values in ((MOST_KINK_YIELD, yielded), (collapse, unhardened))
        if values[last - 1] < limit
    ]
    return float(max(loads))


def _initial_stiffness(path: EquilibriumPath) -> float:
    """The first secant, taken back to no load along Southwell's line. It is then free of the first step."""
    secant = path.load[0] / path.movement[0]
    return float(secant**2 / path.stiffness[0] if path.stiffness[0] > 0 else secant)


def _hardening(path: EquilibriumPath) -> Floats:
    """The factor by which the greatest stress has grown since first yield. It is 1 where that is unknown."""
    yielding = (path.yielded > 0) & np.isfinite(path.stress)
    return np.maximum.accumulate(np.where(yielding, path.stress / path.stress[yielding.argmax()], 1.0))
