"""The integration points of a mesh. They are ordered by element, then by angle, and last by Gauss point."""

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.model.pieces import DEGREE
from shellcap.solvers.builtin.series.basis import Circumference
from shellcap.solvers.builtin.series.meridian import Meridian


class Points:
    """The points of a mesh, given the `Circumference` of each wall element. Bracings take the finest."""

    def __init__(self, meridian: Meridian, around: list[Circumference]) -> None:
        self.meridian, self.finest = meridian, max(around, key=lambda each: each.highest)
        around = around + [self.finest] * (meridian.elements - len(around))
        distinct = list(dict.fromkeys(around))
        offsets = dict(
            zip(distinct, np.cumsum([0, *(each.count for each in distinct)]).tolist(), strict=False)
        )
        self.angles: Floats = np.concatenate([each.theta for each in distinct])
        """Those of each distinct circumference in turn."""
        self.first_angle: Ints = np.array([offsets[each] for each in around])
        """Where an element's angles begin in that list."""
        self.highest: Ints = np.array([each.highest for each in around])
        counts = np.array([each.count for each in around])
        self.starts: Ints = np.append(0, counts.cumsum())
        """For each element, and after the last, the number of angles before it. Each has four points."""
        element = np.repeat(np.arange(len(around)), counts)
        self.element: Ints = np.repeat(element, DEGREE)
        self.count = len(self.element)
        self.circle: Ints = DEGREE * self.element + np.arange(self.count) % DEGREE
        self.angle: Ints = np.repeat(
            np.arange(len(element)) + (self.first_angle - self.starts[:-1])[element], DEGREE
        )
        """The index of each point's circle among the meridian's, and of its angle in `angles`."""
        self.arcs: Floats = np.concatenate([each.weights for each in distinct])[self.angle]
        """The angle that each point stands for."""
        self.weights: Floats = meridian.weights[self.circle] * self.arcs
        """And its ds dtheta."""
        self.on_wall = DEGREE * int(self.starts[len(meridian.lengths)])
        """The number of the wall's points, which come before those of the bracings."""

    def by_circle(self, values: Floats) -> Floats:
        """Values (..., points) as (..., the wall's circles, angles), if all circles have the same angles."""
        lead, count = values.shape[:-1], self.finest.count
        by_angle = values[..., : self.on_wall].reshape(*lead, -1, count, DEGREE)
        return by_angle.swapaxes(-1, -2).reshape(*lead, -1, count)

    def along(self, theta: float) -> Ints:
        """The quad of each element that is nearest to a meridian."""
        away = np.abs((self.angles[self.angle[::DEGREE]] - theta + np.pi) % (2 * np.pi) - np.pi)
        return np.lexsort((away, self.element[::DEGREE]))[self.starts[:-1]]
