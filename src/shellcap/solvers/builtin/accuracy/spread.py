"""Could quadrilaterals miss a buckle? The [law of the waves](buckles.py) is asked in both their directions.

Stresses are singular at the corner of a support, so some wave is unstable there on any mesh. A wave counts
only if enough of the wall round it is unstable in waves as short, so that a buckle has room.
"""

from collections.abc import Iterator

import numpy as np

from shellcap.arrays import Floats
from shellcap.solvers.builtin.accuracy.protocol import FORMED, Demand, LoadedWall, Spread
from shellcap.solvers.response import Cause

ROOM = 0.5
"""A buckle needs this share of the square of its half-wave, within a half-wave of its centre."""


def unformed_spread(state: LoadedWall, spread: Spread, unstable: Floats, wanted: Floats) -> Iterator[Demand]:
    """A demand for each element that cannot form a wave which has room.

    Args:
        state, spread: The points.
        unstable, wanted: At each, the largest wave numbers per mm, along and around, that are unstable and
            that a finer mesh should form.
    """
    from scipy.spatial import KDTree

    for axis in range(2):
        numbers, per_element = unstable[axis], spread.per_element
        excess = (numbers * spread.sizes[:, axis] / (FORMED * np.pi)).reshape(-1, per_element)
        if not len(blind := np.flatnonzero(excess.max(axis=1) > 1)):
            continue
        tree = KDTree(spread.positions)
        for point in (blind * per_element + excess[blind].argmax(axis=1)).tolist():
            # The longest wave that the element cannot form has the most of the wall on its side.
            for number in np.geomspace(numbers[point], FORMED * np.pi / spread.sizes[point, axis], 3):
                half_wave = np.pi / number
                near = np.array(tree.query_ball_point(spread.positions[point], half_wave))
                area = np.minimum(spread.spacings[near[numbers[near] >= number]], 2 * half_wave).prod(axis=1)
                if area.sum() >= ROOM * half_wave * min(half_wave, spread.widths[point]):
                    yield _demand(state, spread, point, axis, float(wanted[axis, point]))
                    break


def _demand(state: LoadedWall, spread: Spread, point: int, axis: int, number: float) -> Demand:
    first = point - point % spread.per_element
    own = state.places[first : first + spread.per_element]
    segment, theta = int(state.places.segment[point]), spread.theta[first : first + spread.per_element]
    s = own.s[own.segment == segment]
    where = Cause.BUCKLE, segment, float(s.min()), float(s.max())
    if axis == 0:
        return Demand(*where, half_wave=np.pi / number)
    waves = number * float(np.hypot(*spread.positions[point, :2]))
    return Demand(*where, waves=waves, theta=float(theta.mean()), reach=float(np.ptp(theta) / 2))
