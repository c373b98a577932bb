"""The part of an element's hoop strain that its Gauss points cannot see.

The hoop strain is a quartic along an element, and the quartic Legendre polynomial P4 is zero at all four
Gauss points. Left out, it would be an hourglass mode, in which a long element buckles too soon. So its
amplitude is taken from the nodes, as an assumed strain,

    e4 = x2 . u2 / r^2,   with the energy  E t e4^2 L / 18  per mm around,

where u2 is the P4 part of the movement's derivative by theta, and x2 the mean of the wall's own. That is
what exact integration would add, so it stiffens no mode beyond what the mesh itself does. It is faded out
in short elements, which bend too stiffly to need it, and with the share of the wall that has yielded.
"""

import numpy as np
from numpy.polynomial import legendre

from shellcap.arrays import Floats, Ints
from shellcap.model.koiter import shortest_half_wave
from shellcap.model.pieces import DEGREE
from shellcap.solvers.builtin.kernels.compiled import compiled
from shellcap.solvers.builtin.kernels.lanes import LANES
from shellcap.solvers.builtin.series.basis import GAUSS_POINTS, GAUSS_WEIGHTS
from shellcap.solvers.builtin.series.space import Space
from shellcap.solvers.builtin.wall.forms import AROUND, VALUE
from shellcap.solvers.builtin.wall.section import History

QUARTIC = GAUSS_WEIGHTS * legendre.legval(GAUSS_POINTS, [0, 0, 0, 1]) / 4
"""Its product with the slopes at the Gauss points, times the element's length, is the amplitude of P4."""


class QuarticHoops:
    """That strain at each angle of each element of a path's `space`."""

    def __init__(self, space: Space) -> None:
        points, meridian, lengths = space.points, space.meridian, space.meridian.lengths
        wall = meridian.model.wall(meridian.circles[1::DEGREE])
        fading = np.maximum(1 - (shortest_half_wave(wall) / lengths) ** 2, 0.0)
        stiffness = np.zeros(meridian.elements)
        stiffness[: len(lengths)] = fading * wall.E * wall.thickness * (lengths / wall.r) ** 3 / 9
        self._elastic = (stiffness[points.element] * points.arcs)[::DEGREE]
        self._shapes, self._by_node = space.shapes, space.shapes.along[:, 1] @ QUARTIC
        self._history: History | None = None
        self._stiffness = self._elastic

    def resist(self, field: Floats, slots: Floats, history: History, by_element: Floats) -> Floats:
        """Add its forces to the elements' own. Returns x2 and the stiffness at each angle of each element."""
        if history is not self._history:
            self._history, self._stiffness = history, self._elastic.copy()
            self._stiffness[history.quads] *= (history.fibres[:, :, -1] == 0).mean(axis=(1, 2))
        nodes, _, around, *rest = self._shapes
        return _resist(
            nodes, self._by_node, around[0, 0], *rest, field[0], slots, self._stiffness, by_element[0]
        )


@compiled
def _resist(
    nodes: Ints, by_node: Floats, around: Floats, live: Ints, counts: Ints, starts: Ints, first_angle: Ints,
    field: Floats, slots: Floats, stiffness: Floats, forces: Floats,
) -> Floats:  # fmt: skip
    found = np.zeros((len(stiffness), LANES))
    quartic, rates, resisted = np.empty((3, 3, live.shape[1]))
    for element in range(len(nodes)):
        if not stiffness[starts[element] : starts[element + 1]].max() > 0:
            continue
        terms = counts[element, DEGREE // 2]
        for c in range(3):
            for n in range(terms[c % 2]):
                quartic[c, n] = resisted[c, n] = 0.0
                for a in range(DEGREE + 1):
                    quartic[c, n] += by_node[element, a] * field[nodes[element, a], live[c % 2, n], c]
        for quad in range(starts[element], starts[element + 1]):
            angle, x2, strain = first_angle[element] + quad - starts[element], found[quad], 0.0
            for p in range(LANES * quad, LANES * (quad + 1)):
                x2[0] += (slots[AROUND, p] - slots[3 + VALUE, p]) / LANES
                x2[1] += (slots[3 + AROUND, p] + slots[VALUE, p]) / LANES
                x2[2] += slots[6 + AROUND, p] / LANES
            x2[3] = stiffness[quad]
            # The radial and the circumferential direction turn into each other with theta.
            for c, turned in enumerate((x2[1], -x2[0], 0.0)):
                for n in range(terms[c % 2]):
                    rates[c, n] = turned * around[c % 2, angle, 0, n] + x2[c] * around[c % 2, angle, 1, n]
                    strain += rates[c, n] * quartic[c, n]
            for c in range(3):
                for n in range(terms[c % 2]):
                    resisted[c, n] += stiffness[quad] * strain * rates[c, n]
        for a in range(DEGREE + 1):
            for c in range(3):
                for n in range(terms[c % 2]):
                    forces[element, a, 6 * live[c % 2, n] + c] += by_node[element, a] * resisted[c, n]
    return found
