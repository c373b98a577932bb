"""The elements and nodes along the meridian.

Every segment has nodes of its own, and the ends that meet in a joint are tied together afterwards. A joint
at which the slope changes has one more element, a *bracing*, and each rigid ring or pole has a spare node
for its six movements.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.meshing.rule import half_waves
from shellcap.model.outline import SMOOTH
from shellcap.model.pieces import DEGREE, NODES
from shellcap.model.segment import End, Places
from shellcap.model.shell import Model
from shellcap.solvers.builtin.series.basis import GAUSS_POINTS, GAUSS_WEIGHTS, lagrange

_AT_GAUSS_POINTS = lagrange(GAUSS_POINTS)


@dataclass(frozen=True)
class Junction:
    """A joint or a lone end, whose `ends` move with the first of them.

    The cross-section of a joint is rigid. It is spanned by two vectors: the first end's director a, and a
    vector b along that end's meridian. Every other director, and every eccentricity, is a fixed combination
    of the two, so all ties are linear. b is the last node of the `bracing`, an element in which b stands for
    the tangent of a wall: its stiffness keeps b of unit length, and square to a and to the joint's circle.
    """

    ends: tuple[End, ...]
    directors: Floats
    """The shares of a and b in each end's director."""
    offsets: Floats
    """Their shares in its distance from the first end."""
    bracing: int | None
    """The number of that element, if b is needed."""
    body: int | None
    """The spare node, if the joint is a rigid ring or a pole."""


class Meridian:
    """The mesh of a model, given the arc lengths of its element boundaries on each segment."""

    def __init__(self, model: Model, divisions: tuple[Floats, ...]) -> None:
        self.model, self.divisions = model, divisions
        self.halved = bool(divisions[0][0] > 0)
        """Whether the first node lies on the plane of symmetry of a mirrored shell."""
        self.places = Places.along([np.append(_within(s, NODES[:-1]), s[-1]) for s in divisions])
        """The nodes of the wall, which come first."""
        self.circles = Places.along([_within(s, GAUSS_POINTS) for s in divisions])
        """The Gauss points of the wall's elements, which come first."""
        self.lengths = np.concatenate([np.diff(s) for s in divisions])
        """Those of the wall's elements."""
        self._first_nodes = np.cumsum([0, *(DEGREE * (len(s) - 1) + 1 for s in divisions)])
        starts = [
            first + DEGREE * np.arange(len(s) - 1)
            for first, s in zip(self._first_nodes, divisions, strict=False)
        ]
        self._starts, self.nodes = np.concatenate(starts).tolist(), len(self.places)
        groups = dict.fromkeys(model.joined(end) for end in model.ends[self.halved :])
        self.junctions = [self._junction(ends) for ends in groups]
        self.element_nodes: Ints = np.add.outer(self._starts, np.arange(DEGREE + 1))
        self.braced = [junction for junction in self.junctions if junction.bracing is not None]

    @property
    def elements(self) -> int:
        """The number of elements, bracings included."""
        return len(self.element_nodes)

    def node(self, end: End) -> int:
        """The node at an end."""
        return int(self._first_nodes[end.segment + end.last]) - end.last

    def junction(self, end: End) -> Junction | None:
        """The junction of an end, unless that lies in the half which is not meshed."""
        return next((junction for junction in self.junctions if end in junction.ends), None)

    @cached_property
    def along(self) -> Floats:
        """The shape functions, shaped (elements, Gauss points, value or slope, nodes)."""
        table = np.zeros((self.elements, DEGREE, 2, DEGREE + 1))
        walls = len(self.lengths)
        table[:walls, :, 0], table[:walls, :, 1] = (
            _AT_GAUSS_POINTS[0],
            _AT_GAUSS_POINTS[1] * 2 / self.lengths[:, None, None],
        )
        table[walls:, :, 0, 0] = table[walls:, :, 1, -1] = 1.0
        return table

    @cached_property
    def all_circles(self) -> Places:
        """The Gauss points of every element. Those of a bracing lie at its joint."""
        extra = [self.model.place(junction.ends[0]) for junction in self.braced for _ in range(DEGREE)]
        parts = [self.circles, *extra]
        return Places(
            np.concatenate([part.segment for part in parts]), np.concatenate([part.s for part in parts])
        )

    @cached_property
    def weights(self) -> Floats:
        """The length that each Gauss point stands for.

        A bracing counts as one half-wave long. It is then (half-wave / t)^2 times as stiff in shear as the
        wall beside it is in bending.
        """
        bracings = half_waves(self.model, self.all_circles[len(self.circles) :: DEGREE])
        return np.outer(np.append(self.lengths, bracings) / 2, GAUSS_WEIGHTS).ravel()

    def _junction(self, ends: tuple[End, ...]) -> Junction:
        model = self.model
        rings = [ring.at for ring in model.rings]
        held = rings + [support.at for support in model.supports]
        ends = tuple(sorted(ends, key=lambda end: held.index(end) if end in held else len(held)))
        walls = [model.wall(model.place(end)) for end in ends]
        frame = np.array([walls[0].normal[0], walls[0].tangent[0]])
        directors = np.array([frame @ wall.normal[0] for wall in walls])
        offsets = np.array([frame @ (wall.point[0] - walls[0].point[0]) for wall in walls])
        bracing = body = None
        # Walls that are one surface share one director, the mitre of their normals.
        kinked = np.abs([directors[:, 1], offsets[:, 1] / walls[0].thickness[0]]).max() > math.sin(SMOOTH)
        if kinked and not model.is_pole(ends[0]):
            bracing = len(self._starts)
            self._starts.append(self.nodes)
            self.nodes += DEGREE + 1
        else:
            directors, offsets = np.sign(directors) * [1, 0], offsets * [1, 0]
        if ends[0] in rings or model.is_pole(ends[0]):
            body, self.nodes = self.nodes, self.nodes + 1
        return Junction(ends, directors, offsets, bracing, body)

    @cached_property
    def sequence(self) -> Ints:
        """The nodes that no element holds inside it, in an order that keeps neighbours close.

        It is breadth-first, as in the method of Cuthill and McKee (1969).
        """
        neighbours: dict[int, list[int]] = {}
        links = [(int(a), int(b)) for a, b in self.element_nodes[:, [0, -1]]]
        for junction in self.junctions:
            tied = [self.node(end) for end in junction.ends[1:]] + [junction.body] * (
                junction.body is not None
            )
            tied += [] if junction.bracing is None else [int(self.element_nodes[junction.bracing, 0])]
            links = [(self.node(junction.ends[0]), node) for node in tied if node is not None] + links
        for a, b in links:
            neighbours.setdefault(a, []).append(b)
            neighbours.setdefault(b, []).append(a)
        order, seen = [0], {0}
        for node in order:
            fresh = [other for other in dict.fromkeys(neighbours[node]) if other not in seen]
            order += fresh
            seen.update(fresh)
        return np.array(order)


def _within(boundaries: Floats, points: Floats) -> Floats:
    """The arc lengths of the same points, from -1 to 1, in each element."""
    return (boundaries[:-1, None] + np.diff(boundaries)[:, None] * (points + 1) / 2).ravel()
