"""The kink of a path: a buckle that forms without a snap, and past which the load goes on rising.

As the buckle forms, the margin against buckling closes to a minimum m0, at the displacement w0, and opens
again. The kink is the first state at which

    (m / m0 - 1 - y m0) (w / w0 - 1) = m0^2 (1/10 + y),

where m is the widest margin since that minimum, up to 2 m0, and y the share of the thickness that had yielded
there, since yielding makes a wide margin ragged. A narrow dip therefore gives the load at its bottom, as the
bifurcation does which it becomes at m0 = 0. A dip that fills up gives an ever higher load, until it has no
effect. So the resistance does not jump as a kink appears or fades.

This is asked of two margins: that of the weakest mode, and that of the buckle which the load is driving.
A weaker mode that takes no part in the path would otherwise hide that buckle.

A buckle can also grow so gradually that the margin stays narrow and never reopens. An elastic state with the
load P and the margin m expects to buckle at about P / (1 - m). A path that gets well past that load owes it
to the buckle which has formed, so its kink lies there at the latest.
"""

import numpy as np

from shellcap.arrays import Floats
from shellcap.solvers.response import EquilibriumPath

SHARP_LOSS, SHARP_WINDOW = 1 / 3, 0.1
"""Without a margin, a kink takes the first share of the stiffness while the load rises by the second."""
STAYS_STIFF, STAYS_STEADY = 0.15, 0.8
"""One such window later, the path has the first share of its initial stiffness, and the second share of its
stiffness half a window before. On the way to a limit point or to plastic collapse it would have less."""
OUTLIVED = 1.05
"""Well past is by this factor. A shell that stiffens as it is loaded can bifurcate a few per cent late."""
SCATTER = 0.1
"""From mesh to mesh, m / m0 differs by up to this times y. That is empirical, from deeply dented walls."""
SAMPLES = 2000
"""The places at which a path is interpolated."""


def kink(path: EquilibriumPath, scatter: float = 0.0) -> float | None:
    """The load at the first kink of a rising, stable path, were each m / m0 larger by `scatter` times y."""
    travel = np.abs(np.diff(path.movement, prepend=0.0)).cumsum()
    if not (np.diff(travel, prepend=0.0) > 0).all():
        return None
    if np.isnan(path.margin).all():
        return _by_stiffness(travel, path.load)
    reached = (
        _reopened(travel[dip:], margin[dip:], np.nan_to_num(path.yielded[dip + 1]), scatter)
        for margin in (path.margin, path.driven_margin)
        for dip in np.flatnonzero((margin[1:-1] < margin[:-2]) & (margin[1:-1] <= margin[2:]))
    )
    first = min(filter(None, reached), default=None)
    loads = (first and float(np.interp(first, travel, path.load)), _outlived(path))
    return min(filter(None, loads), default=None)


def _outlived(path: EquilibriumPath) -> float | None:
    """The load that is well past the least at which an elastic state expected to buckle, if it is reached."""
    near = (path.margin < 1) & ~(path.yielded > 0)
    load = OUTLIVED * float((path.load[near] / (1 - path.margin[near])).min(initial=np.inf))
    return load if load < path.load[-1] else None


def _reopened(travel: Floats, margin: Floats, yielded: float, scatter: float) -> float | None:
    """The displacement at the kink of a dip, whose lowest point is the second.

    Beside an imperfect bifurcation the margin is a hyperbola, so its square is fitted by a parabola. That
    may halve the least margin of an elastic wall. Yielding closes a margin abruptly, so the fit then counts
    for less. Where the margin was not measured, it does not count as wider.
    """
    w, squares = travel / travel[1] - 1, np.nan_to_num(margin.clip(max=1 / np.finfo(np.float32).eps)) ** 2
    parabola = np.polyfit(w[:3], squares[:3], 2)
    bottom = -parabola[1] / (2 * parabola[0])
    beyond = bottom + (w[-1] - bottom) * np.linspace(0.0, 1.0, SAMPLES) ** 2
    fitted = np.where(beyond < w[2], np.polyval(parabola, beyond), np.interp(beyond, w, squares))
    widest = np.maximum.accumulate(np.sqrt(np.maximum(fitted, squares[1] / 4 ** (1 - yielded))))
    least = widest[0]
    gained = np.minimum(widest / least, 2) - 1 - yielded * (least - min(scatter, least))
    opened = gained * (beyond - bottom) / (1 + bottom) > least**2 * (1 / 10 + yielded)
    return float((1 + beyond[opened.argmax()]) * travel[1]) if opened.any() else None


def _by_stiffness(travel: Floats, load: Floats) -> float | None:
    """The first sharp drop of stiffness, if the path then goes on steadily."""
    if len(load) < 2:
        return None
    rises = np.diff(load, prepend=0.0)
    middles, chords = load - rises / 2, rises / np.diff(travel, prepend=0.0)

    def stiffness(at: Floats) -> Floats:
        return np.interp(at, middles, chords)

    at = np.linspace(middles[0], middles[-1], SAMPLES)
    dropped = stiffness(at) <= (1 - SHARP_LOSS) * stiffness(at / (1 + SHARP_WINDOW))
    later = at[dropped.argmax()] * (1 + SHARP_WINDOW * np.array([0.5, 1.0]))
    halfway, after = stiffness(later)
    steady = later[-1] <= middles[-1] and after >= max(STAYS_STIFF * chords[0], STAYS_STEADY * halfway)
    return float(at[dropped.argmax()]) if dropped.any() and steady else None
