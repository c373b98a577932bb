"""What joins the sheets and holds them: linear equations between vectors, and springs on their products.

A *vector* is a node's position or director, or one that a joint or a rigid body adds. The cross-section of a
joint is spanned by two vectors, as [in the series](../series/meridian.py). A body moves by the shift of its
centre and the change of its three axes. Every tie is then linear, however large the rotations. Stiff springs
keep the lengths of those vectors and the angles between them.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from shellcap.arrays import Floats, Ints
from shellcap.meshing.blocks.mesh import THETA, BlockMesh, Role, U
from shellcap.model.outline import SMOOTH
from shellcap.model.pieces import NODES
from shellcap.model.segment import End
from shellcap.model.statics import held_movements
from shellcap.model.supports import COMPONENT, Freedom, Movement
from shellcap.model.surface import to_cartesian
from shellcap.solvers.builtin.elements.geometry import unit
from shellcap.solvers.builtin.elements.shapes import FEWER, ORDER, OUTER, SIDE
from shellcap.solvers.builtin.elements.springs import Springs
from shellcap.solvers.builtin.series.basis import lagrange

STIFF_JOINT, STIFF_BODY = 100.0, 1000.0
"""A joint's springs are of so many times E t^2 per mm, and a body's of so many times E t by the area of wall
that it strains. Each is then about a thousand times as stiff as the wall."""


@dataclass(frozen=True)
class Body:
    """A rigid ring, a pole or a rigid patch."""

    first: int
    """The vector of its centre. Those of its axes follow."""
    angle: float | None
    """That of a patch. The others lie on the axis."""


class Ties:
    """The vectors of a mesh. Those that no element holds inside it come first.

    Args:
        mesh: The elements.
        nodal: The position and the director of each node. They are changed to satisfy the ties exactly.
    """

    def __init__(self, mesh: BlockMesh, nodal: Floats) -> None:
        self.mesh, self._model = mesh, mesh.lines.model
        nodes = mesh.elements.reshape(len(mesh.elements), -1)[:, ORDER]
        outer, self._inner = np.unique(nodes[:, : OUTER // 2]), nodes[:, OUTER // 2 :].ravel()
        self._nodal, self._position = nodal, np.full(len(nodal), -1)
        self._position[outer] = 2 * np.arange(len(outer))
        self._added: list[Floats] = []
        self.count = 2 * len(outer)
        """Of the vectors that are not condensed."""
        self.braces: list[Ints] = []
        """For each joint that has a second vector, that vector at each node of its circle, or -1."""
        self.bodies: list[Body] = []
        self.rings: dict[End, Body] = {}
        self._equations: list[tuple[Ints, Floats]] = []
        self._springs: list[Springs] = []
        self._tie_joints()
        self._tie_plates()
        self._carry_bodies()
        self._hold_edges()
        self.position = self._position
        """The vector of each node's position. That of its director is the next."""
        self.position[self._inner] = self.count + 2 * np.arange(len(self._inner))
        self.of_elements: Ints = (self.position[nodes][..., None] + np.arange(2)).reshape(len(nodes), -1)
        self.reference = np.concatenate(
            [nodal[outer].reshape(-1, 3), *self._added, nodal[self._inner].reshape(-1, 3)]
        )
        self.is_point = np.isin(
            np.arange(len(self.reference)), [*self.position, *(b.first for b in self.bodies)]
        )
        self.springs = Springs.joined(self._springs)

    @property
    def equations(self) -> Any:
        """A sparse row for each."""
        rows = (
            sparse.csr_array(
                (
                    weights.ravel(),
                    (
                        np.arange(len(weights)).repeat(weights[0].size),
                        (3 * vectors[..., None] + np.arange(3)).ravel(),
                    ),
                ),
                (len(weights), 3 * self.count),
            )
            for vectors, weights in self._equations
            if len(weights)
        )
        return sparse.vstack([sparse.csr_array((1, 3 * self.count)), *rows])

    def edge(self, end: End) -> Ints:
        """The nodes of an end, shaped (elements around, nodes)."""
        nodes = self.mesh.circle(*self._circle_of(end))
        assert nodes.min() >= 0, "an opening's box has taken a part of an edge"
        return nodes

    def _circle_of(self, end: End) -> tuple[int, float]:
        """The wall on which an end lies, and its distance along that."""
        runs = self.mesh.lines.runs
        number, run = next((number, run) for number, run in enumerate(runs) if end.segment in run.segments)
        return number, float(run.starts[run.segments.index(end.segment) + end.last])

    def _add(self, vectors: Floats) -> Ints:
        self._added.append(vectors)
        self.count += len(vectors)
        return np.arange(self.count - len(vectors), self.count)

    def _hold(self, vectors: Ints, directions: Floats) -> None:
        """The sum over some vectors of their changes along some directions vanishes, in each row."""
        self._equations.append((vectors, np.broadcast_to(directions, (*vectors.shape, 3))))

    def _tie(self, tied: Ints, *terms: tuple[Ints | int, Floats | float]) -> None:
        """Some vectors change as the sum of some multiples of others."""
        vectors = np.stack(np.broadcast_arrays(tied, *(each for each, _ in terms)), axis=1)
        weights = np.stack(np.broadcast_arrays(-np.ones(len(tied)), *(each for _, each in terms)), axis=1)
        for axis in np.eye(3):
            self._hold(vectors, weights[..., None] * axis)

    def _stiffness(self, line: Ints, t: float) -> Floats:
        """That of a spring at each node of some sides of elements."""
        lengths = np.linalg.norm(np.diff(self._nodal[line, 0], axis=1), axis=2).mean(axis=1)
        modulus = max(segment.material.E for segment in self._model.segments)
        return np.repeat(STIFF_JOINT * modulus * t**2 * lengths, SIDE)

    def _tie_joints(self) -> None:
        model = self._model
        for joint in (joint for joint in model.joints if not model.is_pole(joint.ends[0])):
            # Within one wall the ends share their nodes, and an opening may cross them.
            first, *others = {self._circle_of(end): end for end in joint.ends}.values()
            if others:
                t = max(model.wall(model.place(end)).thickness[0] for end in joint.ends)
                self._tie_circles(self.edge(first), [self.edge(end) for end in others], t)

    def _tie_circles(self, line: Ints, others: list[Ints], t: float) -> None:
        nodes, where = np.unique(line, return_index=True)
        (x, a), own = self._nodal[nodes].swapaxes(0, 1), self._position[nodes]
        b = unit(np.cross(a, to_cartesian(np.eye(3)[1], self.mesh.coordinates[nodes, THETA])))
        frame, tied = (
            np.stack([a / (a * a).sum(axis=1, keepdims=True), b], axis=1),
            [each.ravel()[where] for each in others],
        )
        offsets, directors = (
            np.einsum("nvc,knc->kvn", frame, self._nodal[tied, k] - (k == 0) * x) for k in (0, 1)
        )
        spanning = [own + 1]
        if max(
            np.abs(directors[:, 1]).mean(axis=1).max(), np.abs(offsets[:, 1]).mean(axis=1).max() / t
        ) > math.sin(SMOOTH):
            spanning.append(self._add(b))
            self._brace(line, nodes, spanning[1], t)
        else:
            directors = np.sign(directors)
        span = np.array([a, b])[: len(spanning)]
        for other, offset, director in zip(
            tied, offsets[:, : len(span)], directors[:, : len(span)], strict=True
        ):
            self._nodal[other, 0] = x + np.einsum("vn,vnc->nc", offset, span)
            self._nodal[other, 1] = np.einsum("vn,vnc->nc", director, span)
            self._tie(self._position[other], (own, 1.0), *zip(spanning, offset, strict=True))
            self._tie(self._position[other] + 1, *zip(spanning, director, strict=True))

    def _brace(self, line: Ints, nodes: Ints, vectors: Ints, t: float) -> None:
        """Keep a joint's second vector of unit length, and square to its first and to its circle."""
        at_nodes = np.full(len(self._nodal), -1)
        at_nodes[nodes] = vectors
        self.braces.append(at_nodes)
        x, b, stiffness = self._position[line], at_nodes[line], self._stiffness(line, t)
        self._springs += [Springs.between(b.ravel(), other.ravel(), stiffness) for other in (b, x + 1)]
        values, slopes = lagrange(FEWER, NODES)
        lengths = np.linalg.norm(slopes @ self._nodal[line, 0], axis=2, keepdims=True)
        left = np.broadcast_to(np.pad(values, ((0, 0), (0, SIDE))), (len(line), len(FEWER), 2 * SIDE))
        right = np.pad(slopes, ((0, 0), (SIDE, 0))) / lengths
        both, each = np.hstack([b, x]).repeat(len(FEWER), axis=0), stiffness[::SIDE].repeat(len(FEWER))
        self._springs.append(Springs(both, left.reshape(both.shape), right.reshape(both.shape), each))

    def _tie_plates(self) -> None:
        """A plate's root keeps its angle to its host. It may shear along the root, and so twists as a bar."""
        mesh = self.mesh
        for fold in mesh.folds:
            nodes, where = np.unique(fold.nodes, return_index=True)
            hosts, sheet = fold.hosts.ravel()[where], mesh.sheets[mesh.sheet[nodes[0]]]
            across = nodes if sheet.role is Role.FLANGE else hosts
            self._on_arm(nodes, hosts, [across])
            assert sheet.plate
            stiffness = self._stiffness(fold.nodes, sheet.plate.t)
            own, host = (self._position[each.ravel()] + 1 for each in fold)
            self._springs.append(Springs.between(own, host, stiffness))
        for number, sheet in enumerate(mesh.sheets):
            if sheet.held:
                self._keep_ends_plane(number)

    def _on_arm(self, nodes: Ints, hosts: Ints, spanning: list[Ints]) -> None:
        """Tie some positions to those of their hosts, by arms that are sums of some nodes' directors."""
        directors = self._nodal[spanning, 1]
        arms = ((self._nodal[nodes, 0] - self._nodal[hosts, 0]) * directors).sum(axis=2) / (directors**2).sum(
            axis=2
        )
        self._tie(
            self._position[nodes],
            (self._position[hosts], 1.0),
            *zip(self._position[spanning] + 1, arms, strict=True),
        )

    def _keep_ends_plane(self, number: int) -> None:
        mesh, sheet = self.mesh, self.mesh.sheets[number]
        u = np.where(mesh.sheet == number, mesh.coordinates[:, U], np.nan)
        nodes = np.flatnonzero(np.isclose(u, np.nanmin(u), 1e-12) | np.isclose(u, np.nanmax(u), 1e-12))
        at = mesh.coordinates[nodes] * [0, 1, 1, 0, 0]
        hosts = mesh.nodes_at(at + np.eye(5)[0] * sheet.run)
        roots = mesh.nodes_at(at + np.eye(5)[0] * (number - (sheet.role is Role.FLANGE)))
        self._on_arm(nodes, hosts, [hosts, roots] if sheet.role is Role.FLANGE else [hosts])

    def _body(self, nodes: Ints, centre: Floats, angle: float | None, clamped: bool, area: float) -> Body:
        """Let some nodes move as one. `area` is about that of the wall which the body could strain."""
        first, *axes = self._add(np.vstack([centre, np.eye(3)])).tolist()
        self._tie(
            self._position[nodes], (first, 1.0), *zip(axes, (self._nodal[nodes, 0] - centre).T, strict=True)
        )
        if clamped:
            self._tie(self._position[nodes] + 1, *zip(axes, self._nodal[nodes, 1].T, strict=True))
        wall = max(max(segment.thickness) * segment.material.E for segment in self._model.segments)
        left, right = np.take(axes, np.tril_indices(3))
        self._springs.append(Springs.between(left, right, np.full(len(left), STIFF_BODY * wall * area)))
        self.bodies.append(Body(first, angle))
        return self.bodies[-1]

    def _hold_body(self, body: Body, movements: list[int], axes: Floats) -> None:
        """Along and about some of three directions."""
        for movement in movements:
            if movement < Movement.ABOUT_X:
                self._hold(np.array([[body.first]]), axes[movement])
            else:
                self._hold(body.first + np.array([[1, 2, 3]]), np.cross(axes[movement % 3], np.eye(3)))

    def _carry_bodies(self) -> None:
        model, mesh = self._model, self.mesh
        rings = {ring.at: ring for ring in model.rings}
        poles = {model.joined(end)[0] for end in model.ends if model.is_pole(end)}
        for end in (end for end in model.ends if end in rings or end in poles):
            ring, (r, z), wall = rings.get(end), model.point(end), model.wall(model.place(end))
            nodes = np.unique([self.edge(each) for each in ([end] if ring else model.joined(end))])
            t, centre = wall.thickness[0], np.array([0.0, 0.0, z + (ring.arm if ring else 0.0)])
            body = self._body(nodes, centre, None, not ring or ring.clamped, (r + t) ** 2)
            self.rings |= dict.fromkeys(model.joined(end), body)
            freedoms = tuple(f for each in model.supports if each.at in model.joined(end) for f in each.held)
            held = [*(ring.held if ring else [Movement.ABOUT_Z]), *held_movements(model, end, freedoms)]
            self._hold_body(body, [int(each) for each in held], np.eye(3))
        for patches, extent, angle in mesh.patches():
            nodes = np.flatnonzero(mesh.on_patch(extent, angle, mesh.coordinates) & (self._position >= 0))
            (r, z), axes = (
                extent.run.wall(np.array([extent.centre])).point[0],
                to_cartesian(np.eye(3), np.array(angle)),
            )
            size = max(patches.height, 2 * r * patches.half_angle)
            body = self._body(nodes, r * axes[0] + z * axes[2], angle, True, size**2)
            turns = [3, 4, 5] * (Freedom.ROTATION in patches.held)
            self._hold_body(
                body, [COMPONENT[each] for each in patches.held if each in COMPONENT] + turns, axes
            )

    def _hold_edges(self) -> None:
        model, theta = self._model, self.mesh.coordinates[:, THETA]
        held = [(each.held, self.edge(each.at)) for each in model.supports if each.at not in self.rings]
        for arcs in model.arcs:
            line = self.edge(arcs.at)
            within = np.abs(arcs.off_centre(theta[line[:, SIDE // 2]])) < arcs.half_angle
            held.append((arcs.held, line[within]))
        for freedoms, line in held:
            nodes = np.unique(line)
            for freedom in freedoms:
                if freedom is Freedom.ROTATION:
                    vectors = self._position[nodes] + 1
                    directions = unit(
                        np.cross(self._nodal[nodes, 1], to_cartesian(np.eye(3)[1], theta[nodes]))
                    )
                else:
                    vectors, directions = (
                        self._position[nodes],
                        to_cartesian(np.eye(3)[COMPONENT[freedom]], theta[nodes]),
                    )
                self._hold(vectors[:, None], directions[:, None])
