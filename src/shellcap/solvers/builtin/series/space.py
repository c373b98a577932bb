"""Fields on the wall, from their coefficients to their values and derivatives at the integration points.

A field's coefficients are shaped (members, nodes, terms, 6). Its gradient has 18 slots at each point: the
value, the derivative by s and the derivative by theta of each component. Arrays of slots are shaped
(18, copies, points). The four Gauss points at one angle of an element make a quad.
"""

from copy import copy as shallow_copy
from typing import NamedTuple

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.model.pieces import DEGREE
from shellcap.model.segment import End
from shellcap.solvers.builtin.kernels.compiled import compiled
from shellcap.solvers.builtin.kernels.lanes import LANES, item, lane, load, spread, store, sums
from shellcap.solvers.builtin.series.basis import Family
from shellcap.solvers.builtin.series.points import Points
from shellcap.solvers.builtin.wall.forms import SLOTS


class Shapes(NamedTuple):
    """The shape functions, as the compiled loops take them.

    Those around are of two *kinds*: 1 for a circumferential component, and 0 for the others. Each kind lists
    only its *live* terms, which are not zero all round.
    """

    nodes: Ints
    """Those of each element."""
    along: Floats
    """Shaped (elements, value or slope, nodes, Gauss points)."""
    around: Floats
    """Shaped (members, parts, kinds, angles, value or slope, live terms and some zeros)."""
    live: Ints
    """The numbers of the live terms of each kind."""
    counts: Ints
    """How many of them a node has, shaped (elements, nodes, kinds). The middle node has the most."""
    starts: Ints
    first_angle: Ints
    """Both as in `Points`."""


class Space:
    """The shape functions of one family on one mesh.

    Each member has one copy of the slots. A travelling one has two, the real and the imaginary part of its
    wave, whose mean energy in one period is that of the mode all round.
    """

    def __init__(self, points: Points, family: Family) -> None:
        self.points, self.family = points, family
        self.meridian, self.circumference = meridian, around = points.meridian, points.finest
        self.shape = (family.members, meridian.nodes, family.terms, 6)
        self.node_terms = self._node_terms()
        """How many terms each node has. The inner nodes of a bracing have none."""
        values = family.waves(around, points.angles)
        slopes = 1j * around.wave_numbers(family.orders, points.angles)[:, None] * values
        waves = np.stack([values, slopes], axis=2).transpose(0, 1, 4, 2, 3)
        parts = [waves.real]
        if family.travelling and around.reflected and not around.period:
            # Such a state couples no even slot with an odd one, so one copy can hold both parts.
            parts = [(waves.real + waves.imag) / np.sqrt(2)]
        elif family.travelling:
            parts = [waves.real / np.sqrt(2), waves.imag / np.sqrt(2)]
        tables = np.zeros((family.members, len(parts), 2, len(points.angles), 2, family.terms + LANES))
        live, counts = np.zeros((2, family.terms), np.int64), []
        for kind in range(2):
            terms = np.flatnonzero(family.alive[:, kind])
            live[kind, : len(terms)] = terms
            tables[:, :, kind, ..., : len(terms)] = np.stack(parts, axis=1)[:, :, kind][..., terms]
            counts.append(np.searchsorted(terms, self.node_terms[meridian.element_nodes]))
        along = np.ascontiguousarray(meridian.along.transpose(0, 2, 3, 1))
        self.shapes = Shapes(
            meridian.element_nodes,
            along,
            tables,
            live,
            np.stack(counts, -1),
            points.starts,
            points.first_angle,
        )
        self.on_rings: dict[End, Floats] = {}
        """Room for the `affine_coefficients` of each ring."""

    def mirrored(self, family: Family) -> "Space":
        """That of a family which differs only in its symmetry about z = 0. They share their tables."""
        twin = shallow_copy(self)
        twin.family = family
        return twin

    def _node_terms(self) -> Ints:
        meridian, family = self.meridian, self.family
        terms, walls = np.full(meridian.nodes, family.terms), meridian.element_nodes[: len(meridian.lengths)]
        highest = self.points.highest[: len(walls)]
        if highest.min() < self.circumference.highest:
            np.minimum.at(terms, walls, np.searchsorted(family.orders[0], highest, side="right")[:, None])
        terms[meridian.element_nodes[len(walls) :, 1:DEGREE]] = 0
        return terms

    def gradient(self, field: Floats) -> Floats:
        """The slots of a field at every point."""
        return _to_slots(*self.shapes, field.reshape(self.shape))

    def element_forces(self, conjugates: Floats) -> Floats:
        """The transpose of `gradient` in each element, shaped (members, elements, nodes, terms * 6)."""
        return _from_slots(*self.shapes, conjugates)

    def summed(self, by_element: Floats) -> Floats:
        """Those forces added up at the nodes."""
        return _add_up(by_element, self.meridian.element_nodes, self.shape[1]).reshape(self.shape)

    def forces(self, conjugates: Floats) -> Floats:
        """The nodal forces of what does work on the slots."""
        return self.summed(self.element_forces(conjugates))


@compiled
def _to_slots(
    nodes: Ints, along: Floats, around: Floats, live: Ints, counts: Ints, starts: Ints, first_angle: Ints,
    field: Floats,
) -> Floats:  # fmt: skip
    """A component of the position and the same of the director are of one kind, and are taken together."""
    members, parts, _, angles, _, width = around.shape
    points, block = LANES * starts[-1], 6 * field.shape[2]
    slots, circle = np.empty((SLOTS, members * parts, points)), np.empty(4 * LANES * width)
    row = members * parts * points
    for member in range(members):
        for element in range(len(nodes)):
            for c in range(3):
                kind = c % 2
                terms = max(counts[element, 0, kind], counts[element, 2, kind])
                for n in range(terms):
                    x = x_along = d = d_along = spread(0.0)
                    for a in range(DEGREE + 1):
                        at = (member * field.shape[1] + nodes[element, a]) * block + 6 * live[kind, n] + c
                        value, slope = (
                            load(along, 40 * element + 4 * a),
                            load(along, 40 * element + 20 + 4 * a),
                        )
                        x, x_along = x + item(field, at) * value, x_along + item(field, at) * slope
                        d, d_along = d + item(field, at + 3) * value, d_along + item(field, at + 3) * slope
                    for k, quad in enumerate((x, x_along, d, d_along)):
                        store(circle, 16 * n + 4 * k, quad)
                for copy in range(member * parts, (member + 1) * parts):
                    for t in range(starts[element + 1] - starts[element]):
                        table = ((2 * copy + kind) * angles + first_angle[element] + t) * 2 * width
                        s0 = s1 = s2 = s3 = s4 = s5 = spread(0.0)
                        for n in range(terms):
                            wave, turn = item(around, table + n), item(around, table + width + n)
                            x, d = load(circle, 16 * n), load(circle, 16 * n + 8)
                            s0, s1, s2 = s0 + wave * x, s1 + wave * load(circle, 16 * n + 4), s2 + turn * x
                            s3, s4, s5 = s3 + wave * d, s4 + wave * load(circle, 16 * n + 12), s5 + turn * d
                        at = 3 * c * row + copy * points + LANES * (starts[element] + t)
                        for k, (position, director) in enumerate(((s0, s3), (s1, s4), (s2, s5))):
                            store(slots, at + k * row, position)
                            store(slots, at + (9 + k) * row, director)
    return slots


@compiled
def _from_slots(
    nodes: Ints, along: Floats, around: Floats, live: Ints, counts: Ints, starts: Ints, first_angle: Ints,
    slots: Floats,
) -> Floats:  # fmt: skip
    members, parts, _, angles, _, width = around.shape
    points = LANES * starts[-1]
    forces, row = np.zeros((members, len(nodes), DEGREE + 1, 6 * live.shape[1])), members * parts * points
    own = np.empty(6 * LANES * parts * angles)
    for member in range(members):
        for element in range(len(nodes)):
            count = starts[element + 1] - starts[element]
            for c in range(3):
                kind = c % 2
                for part in range(parts):
                    for t in range(count):
                        at = 3 * c * row + (member * parts + part) * points + LANES * (starts[element] + t)
                        for k in range(3):
                            store(own, 24 * (part * count + t) + 4 * k, load(slots, at + k * row))
                            store(own, 24 * (part * count + t) + 12 + 4 * k, load(slots, at + (9 + k) * row))
                for n in range(max(counts[element, 0, kind], counts[element, 2, kind])):
                    s0 = s1 = s2 = s3 = s4 = s5 = spread(0.0)
                    for part in range(parts):
                        table = (
                            ((2 * (member * parts + part) + kind) * angles + first_angle[element]) * 2 * width
                        )
                        for t in range(count):
                            wave, turn = item(around, table + n), item(around, table + width + n)
                            at, table = 24 * (part * count + t), table + 2 * width
                            s0, s1 = s0 + wave * load(own, at), s1 + wave * load(own, at + 4)
                            s3, s4 = s3 + wave * load(own, at + 12), s4 + wave * load(own, at + 16)
                            s2, s5 = s2 + turn * load(own, at + 8), s5 + turn * load(own, at + 20)
                    place = np.uint64(6 * live[kind, n] + c)
                    for a in range(DEGREE + 1):
                        value, slope = (
                            load(along, 40 * element + 4 * a),
                            load(along, 40 * element + 20 + 4 * a),
                        )
                        x, d = value * (s0 + s2) + slope * s1, value * (s3 + s5) + slope * s4
                        both = sums(x, d, x, d)
                        forces[member, element, a, place] = lane(both, 0)
                        forces[member, element, a, place + np.uint64(3)] = lane(both, 1)
    return forces


@compiled
def _add_up(by_element: Floats, nodes: Ints, count: int) -> Floats:
    forces = np.zeros((len(by_element), count, by_element.shape[3]))
    for member in range(len(forces)):
        for element in range(len(nodes)):
            for a in range(DEGREE + 1):
                node = nodes[element, a]
                for k in range(forces.shape[2]):
                    forces[member, node, k] += by_element[member, element, a, k]
    return forces
