"""A path's local displacement: the work done on the stretch of wall that has softened most.

The load of a long shell does most of its work far from the buckle, which would hide a kink. By the
principle of virtual work, the elements of any stretch take the work f'du from their nodal forces f. Per unit
of load, that is the relative movement of the stretch's ends, in the units of the path's displacement.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from shellcap.arrays import Floats
from shellcap.solvers.response import NOTABLE_STRETCH, STRETCH


class Stretches:
    """Stretches of the meridian that overlap by three quarters.

    Args:
        waves: The length of each element along the meridian, in half-waves of a buckle.
        rows: The number of that length for each element of the mesh, or -1 where it takes no part.
        scale: Divides work into displacement.
        halved: Whether the lengths are those of the upper half of a mirrored shell.
    """

    def __init__(self, waves: Floats, rows: np.ndarray, scale: float, halved: bool = False) -> None:
        ends = np.append(0.0, (waves / math.sqrt(2)).cumsum())
        total = ends[-1] * (1 + halved)
        length = min(STRETCH, total)
        count = 2 * math.ceil(2 * (total - length) / length) + 1
        starts = np.linspace(0.0, total - length, count)[:, None] - ends[-1] * halved

        def up_to(place: Floats) -> Floats:
            return np.sign(place) * np.clip((np.abs(place) - ends[:-1]) / np.diff(ends), 0.0, 1.0)

        self._shares = np.pad((up_to(starts + length) - up_to(starts)) / scale, ((0, 0), (0, 1))).take(
            rows, 1
        )
        """Of each element's work in each stretch. One that spans the plane of symmetry counts some twice."""

    def read(
        self, states: Sequence[Any], moved: Floats, origin: Any | None, readings: Floats | None
    ) -> tuple[float, Floats]:
        """The local displacement after a step, and the readings that the next step goes on from.

        Each element has `moved` under the mean forces `by_element` of some `states`, less those of the
        `origin`, which bears the constant loads alone. The two rows of the readings hold each stretch's
        movement so far, and the factor that made it the largest at first.
        """
        moved = moved.reshape(self._shares.shape[1], -1)

        def work(state: Any) -> Floats:
            return np.einsum("ek,ek->e", state.by_element.reshape(moved.shape), moved)

        held = work(origin) if origin else 0.0
        works = [(work(state) - held) / state.load for state in states if state.load]
        taken = self._shares @ sum(works, np.zeros(len(moved))) / max(len(works), 1)
        if readings is None or not readings[1].any():
            largest = taken.max()
            factors = np.where(taken > NOTABLE_STRETCH * largest, largest / np.where(taken, taken, 1), 0.0)
            readings = np.array([0 * taken, factors])
        readings = np.array([readings[0] + taken, readings[1]])
        return float((readings[0] * readings[1]).max()), readings
