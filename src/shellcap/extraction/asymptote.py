"""Extend a Convergence Indicator Plot to indicator zero, where the load is the collapse load.

The plot is straight when the shortfall from the collapse load decays as a power of the displacement. Other
paths bend it, and a straight line then overshoots. So three tails are fitted to the end of the path:

    straight   P_pl - P  ~  w ** -n                  the line of Doerich and Rotter (2011a); a yielding beam
    rounded    P ** -n - P_pl ** -n  ~  w ** -n      ln P straight against ln(1 + omega); a hyperbola
    bent       P_pl - P  ~  (w + a) ** (-1 / shape)  shape 0: an exponential; below 0: level at a finite w

They are fitted to the loads, not to the indicators, which are differences and magnify noise.

Only the straight tail is published. The constants are shellcap's own: they were chosen on closed-form curves
with known plateaus, and tests/extraction/test_collapse.py measures the errors that they leave.
"""

from dataclasses import dataclass

import numpy as np

from shellcap.arrays import Floats
from shellcap.extraction.loading_branch import Branch
from shellcap.solvers.response import PRECISION

_ELASTIC = 0.995
"""A point is elastic while its secant stiffness keeps this share; solvers' rounding accounts for less."""
_NEAR, _MIDDLE, _WIDE = 1.15, 2.0, 3.0
"""Stretches at the end of a path, as ratios of the last displacement to the first. The near one is short
enough for any tail to hold on it, the middle one tests that tail, and a hyperbola must hold on the wide
one."""
_LEAST_RISE, _WIDE_RISE = 25.0, 150.0
"""The rise of load over a stretch, in units of the noise. Less hides its bend, or the change of its bend."""
_ONE_MORE_UNKNOWN = 4.0
"""What an unknown must take off the misfit to be believed: chi squared at 95%, for one degree of freedom."""
_TOWARDS_UNBENT = 1 / 3
"""How far an unconfirmed limit is moved towards the unbent tail's. Less than half, to err on the low side."""
_STRAIGHT_POWERS = (0.3, 40.0)
"""The range of n. A beam has 2; the ends are a tail that barely levels off, and one as good as level."""
_ROUNDED_POWERS = (0.5, 30.0)
"""Likewise, from a knee rounder than a hyperbola's (n = 1) to a nearly sharp one."""
_SHAPES = (-0.62, 1.3)
"""The bent tails: from a little past a parabola (-0.5) to a little past a hyperbola (1), so both lie
inside."""
_PLAUSIBLE = 25.0
"""The misfit above the least, in units of the noise squared, up to which a tail is kept: five deviations."""
_CONFIRMED_WITHIN = 4.0
"""A tail is confirmed if its misfit is within so many standard deviations of the mean of chi squared."""
_STRAIGHT_TRIALS, _ROUNDED_TRIALS, _SHAPE_TRIALS = 300, 100, 17
"""Points of the grids that are searched. The last two are searched again around what is plausible."""
_MARGIN = 1.05
"""About one step of the first grid of rounded tails, by which the second reaches past the plausible ones."""
_DECAY_REACH, _DECAY_TRIALS, _DECAY_PASSES = 2.0, 7, 8
"""The search for ln(decay). Each pass narrows it to one step of the last, which ends under 0.001."""
_WIDER = (1.3, 1.6, 2.0, 3.0, 5.0)
"""Ratios of the last displacement to the first, in the stretches tried when a short one is too noisy."""


@dataclass(frozen=True)
class Asymptote:
    """The load that a path tends to."""

    load: float
    doubt: float
    """How far the noise of the path, and the choice of tail, could move `load`."""
    confirmed: bool
    """Whether more points than there are unknowns lie on the tail, to within their noise."""
    misfit: float
    """The sum of the squared residuals, in units of the noise."""


def asymptote(branch: Branch, noise: float) -> Asymptote | None:
    """The limit of the simplest tail that the branch confirms. None if too little of it has yielded."""
    w, load = branch.displacement, branch.load
    elastic = np.flatnonzero(load / w > _ELASTIC * branch.elastic_stiffness)
    yielded = len(branch) - int(elastic[-1]) - 1
    if yielded < 4:
        return _straight(w[-3:], load[-3:], noise) if yielded >= 2 else None

    def end(ratio: float, least: int, rise: float = _LEAST_RISE) -> tuple[Floats, Floats, float]:
        """The last points that span a ratio of displacement, and a rise of so many times the noise.

        There are at `least` as many as the tail has unknowns (3, or 4 if bent), or one more to confirm it.
        """
        count = max(np.sum(w * ratio >= w[-1]), np.sum(load > load[-1] - rise * noise), least)
        count = min(count, yielded)
        return w[-count:], load[-count:], noise

    wide = end(_WIDE, 5, rise=_WIDE_RISE)
    rounded = _rounded(*wide)
    if rounded.confirmed and rounded.misfit < _bent(*wide).misfit + _ONE_MORE_UNKNOWN:
        return rounded

    bent = _bent(*end(_NEAR, 4))
    for count in sorted({len(end(ratio, 5)[0]) for ratio in _WIDER}):
        if bent.doubt < PRECISION * load[-1]:
            break
        wider = _bent(w[-count:], load[-count:], noise)
        if not wider.confirmed:
            break
        bent = wider

    near = end(_NEAR, 3)
    straight = _straight(*near).load
    limit = min(bent.load, straight)
    confirmed = _bent(*end(_MIDDLE, 5)).confirmed
    if not confirmed:
        # The bend is itself changing, so the limit lies between the bent tail and an unbent one.
        limit += max(min(_rounded(*near).load, straight) - limit, 0) * _TOWARDS_UNBENT
    return Asymptote(limit, bent.doubt + abs(bent.load - limit), confirmed, bent.misfit)


def _straight(w: Floats, load: Floats, noise: float) -> Asymptote:
    power = np.geomspace(*_STRAIGHT_POWERS, _STRAIGHT_TRIALS)[:, None]
    limit, fitted = _regress((w / w[0]) ** -power, load)
    return _weigh(limit, np.sum((fitted - load) ** 2, axis=-1), noise, freedom=len(w) - 3)


def _rounded(w: Floats, load: Floats, noise: float) -> Asymptote:
    lowest, highest = _ROUNDED_POWERS
    for _ in range(2):
        power = np.geomspace(lowest, highest, _ROUNDED_TRIALS)[:, None]
        limit, fitted = _regress((w / w[0]) ** -power, (load / load[-1]) ** -power)
        limit, fitted = (load[-1] * np.maximum(v, 1e-9) ** (-1 / power) for v in (limit[:, None], fitted))
        misfit = np.sum((fitted - load) ** 2, axis=-1)
        plausible = power[misfit < misfit.min() + _PLAUSIBLE * noise**2]
        lowest, highest = plausible.min() / _MARGIN, plausible.max() * _MARGIN
    return _weigh(limit[:, 0], misfit, noise, freedom=len(w) - 3)


def _bent(w: Floats, load: Floats, noise: float) -> Asymptote:
    lowest, highest = _SHAPES
    for _ in range(2):
        shapes = np.linspace(lowest, highest, _SHAPE_TRIALS)
        limit, misfit = _best_decay(w, load, np.where(np.abs(shapes) < 1e-6, 1e-6, shapes))
        plausible, step = shapes[misfit < misfit.min() + _PLAUSIBLE * noise**2], shapes[1] - shapes[0]
        lowest, highest = max(plausible.min() - step / 2, lowest), min(plausible.max() + step / 2, highest)
    return _weigh(limit, misfit, noise, freedom=len(w) - 4)


def _best_decay(w: Floats, load: Floats, shapes: Floats) -> tuple[Floats, Floats]:
    """The limit and misfit of each shape at its best decay, ln(first shortfall / last shortfall)."""
    fraction = (w - w[0]) / (w[-1] - w[0])
    shape, rows = shapes[:, None, None], np.arange(len(shapes))
    log_decay, reach = np.zeros(len(shapes)), _DECAY_REACH
    for _ in range(_DECAY_PASSES):
        trials = log_decay[:, None] + reach * np.linspace(-1, 1, _DECAY_TRIALS)
        stretch = np.exp(shape * np.exp(trials)[:, :, None])
        limit, fitted = _regress((1 - fraction + stretch * fraction) ** (-1 / shape), load)
        misfit = np.sum((fitted - load) ** 2, axis=-1)
        nearest = np.argmin(misfit, axis=1)
        log_decay, reach = trials[rows, nearest], reach / (_DECAY_TRIALS // 2)
    return limit[rows, nearest], misfit[rows, nearest]


def _regress(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The intercepts and the fitted values of least-squares lines, along the last axis."""
    x_mean, y_mean = x.mean(axis=-1, keepdims=True), y.mean(axis=-1, keepdims=True)
    x = x - x_mean
    slope = np.sum(x * (y - y_mean), axis=-1, keepdims=True) / np.sum(x * x, axis=-1, keepdims=True)
    return (y_mean - slope * x_mean)[..., 0], y_mean + slope * x


def _weigh(limit: Floats, misfit: Floats, noise: float, freedom: int) -> Asymptote:
    """The mean and the spread of candidate limits, weighted by their likelihood."""
    least = misfit.min()
    weight = np.exp((least - misfit) / (2 * max(noise**2, least / max(freedom, 1))))
    mean = np.average(limit, weights=weight)
    scatter = np.sqrt(np.average((limit - mean) ** 2, weights=weight))
    confirmed = freedom > 0 and least <= noise**2 * (freedom + _CONFIRMED_WITHIN * np.sqrt(2 * freedom))
    return Asymptote(float(mean), float(2 * scatter), bool(confirmed), float(least / noise**2))
