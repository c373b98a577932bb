"""Rings, patches, eccentric joints and the roots of plates as kinematic couplings, and what is held.

No direction is both coupled and held, or coupled twice, for ABAQUS calls that an overconstraint.
"""

import math

import numpy as np

from shellcap.arrays import Ints
from shellcap.model.local import Arcs, RigidPatches
from shellcap.model.outline import extents
from shellcap.model.segment import End, Joint
from shellcap.model.shell import Model
from shellcap.model.statics import free_movements
from shellcap.model.supports import Freedom, Patches
from shellcap.solvers.abaqus.mesh import ShellMesh
from shellcap.solvers.ends import fixed_end, held_ends
from shellcap.solvers.job import Unsupported
from shellcap.solvers.local.sheet import BlockSheet

ALL = (1, 2, 3, 4, 5, 6)
REACH = 0.5
"""In thicknesses: a patch that ends so near an edge may be meshed up to it."""
_ON_EDGE = {Freedom.RADIAL: (1,), Freedom.CIRCUMFERENTIAL: (2,), Freedom.AXIAL: (3,), Freedom.ROTATION: (5,)}
"""In cylindrical directions."""
_AT_POLE = _ON_EDGE | {Freedom.RADIAL: (1, 2), Freedom.CIRCUMFERENTIAL: (1, 2), Freedom.ROTATION: (4, 5)}


def check_supports(model: Model) -> None:
    """Raise `Unsupported` where couplings would overconstrain a joint."""
    for ring in model.rings:
        if sum(end in model.joined(ring.at) for end in held_ends(model)) > 1:
            raise Unsupported("supports", "ABAQUS takes no further support on the joint of a rigid ring")
    for joint in model.joints:
        points = [model.point(end) for end in held_ends(model) if end in joint.ends]
        if any(math.dist(point, points[0]) > 1e-9 * model.size for point in points):
            raise Unsupported("supports", "ABAQUS takes supports on only one end of an eccentric joint")
    for extent, patches in zip(extents(model)[::-1], model.rigid_patches[::-1], strict=False):
        run, free = extent.run, set(patches.held) != set(Freedom)
        ends = [End(run.segments[0], False), *(End(index, True) for index in run.segments)]
        reach = REACH * model.thinnest
        met = {
            each
            for end, u in zip(ends, run.starts, strict=True)
            if extent.low - reach <= u <= extent.high + reach
            for each in model.joined(end)
        }
        holds = [each.at for each in model.supports] + [a.at for a in model.arcs if _overlap(a, patches)]
        if met & {ring.at for ring in model.rings}:
            raise Unsupported("supports", "ABAQUS takes no rigid patch that reaches a rigid ring")
        if free and met & set(holds):
            raise Unsupported("supports", "ABAQUS takes a rigid patch on a held edge only if it is fixed")


def _overlap(arcs: Arcs, patches: RigidPatches) -> bool:
    return bool(np.abs(arcs.off_centre(patches.angles)).min() <= arcs.half_angle + patches.half_angle + 1e-9)


class Supports:
    """The constraints of a mesh. Reference nodes are numbered after those of the wall."""

    def __init__(self, mesh: ShellMesh) -> None:
        self._mesh, model = mesh, mesh.sheet.model
        check_supports(model)
        self.references: list[list[float]] = []
        self.node_sets: dict[str, Ints] = {}
        self.couplings: list[tuple[str, str, int]] = []
        """A reference node or its set, the node or set that follows it, and the last direction tied."""
        self.restraints: dict[str, tuple[int, ...]] = {}
        self.rings: list[int] = []
        """The reference node of each of the model's rings."""
        self._coupled = np.zeros(len(mesh.coordinates) + 1, dtype=bool)
        self._turned: list[int] = []
        """The nodes whose directions are cylindrical."""
        self._leaders: dict[int, int] = {}
        """The node that each follows in all six directions."""
        self._rings(model)
        if model.patches:
            self._patches(model.patches)
        blocks = mesh.sheet if isinstance(mesh.sheet, BlockSheet) else None
        self._in_patches = self._rigid_patches(blocks) if blocks else set()
        for joint in model.joints:
            self._joint(model, joint)
        self._edges(model)
        if blocks:
            self._plates(blocks)
        self._pins(model)

    def _nodes(self, end: End) -> Ints:
        return np.unique(self._mesh.grid[self._mesh.sheet.rows[end]])

    def _couple(self, name: str, at: list[float], nodes: Ints, last: int, held: tuple[int, ...]) -> int:
        self.references.append(at)
        reference = len(self._mesh.coordinates) + len(self.references)
        self.node_sets |= {name: np.array([reference]), f"ON_{name}": np.unique(nodes)}
        self.couplings.append((name, f"ON_{name}", last))
        self.restraints[name], self._coupled[nodes] = held, True
        self._leaders |= dict.fromkeys(nodes.ravel().tolist() if last == 6 else (), reference)
        return reference

    def _rings(self, model: Model) -> None:
        """The highest is CONTROL, unless it is the fixed BASE."""
        top = max(model.rings, key=lambda ring: model.point(ring.at)[1], default=None)
        for number, ring in enumerate(model.rings, start=1):
            name = "BASE" if ring.at == fixed_end(model) else "CONTROL" if ring is top else f"RING_{number}"
            centre = [0.0, 0.0, model.point(ring.at)[1] + ring.arm]
            held = tuple(sorted(m + 1 for m in ring.held))
            self.rings.append(
                self._couple(name, centre, self._nodes(ring.at), 6 if ring.clamped else 3, held)
            )

    def _patches(self, patches: Patches) -> None:
        """A column is fixed. A bracket is held up at its centre."""
        mesh, sheet = self._mesh, self._mesh.sheet
        covered, middle = patches.covers(sheet.wall.z[:, None], sheet.theta), (patches.low + patches.high) / 2
        nearest = np.rint(sheet.theta * patches.count / (2 * np.pi)) % patches.count
        row = np.abs(sheet.wall.z - middle).argmin()
        for index in range(patches.count):
            column = np.abs(sheet.theta - 2 * np.pi * index / patches.count).argmin()
            x, y, _ = sheet.points[sheet.grid[row, column]].tolist()
            name = f"SUPPORT_{index + 1}" if index else "SUPPORT"
            nodes = mesh.grid[covered & (nearest == index)]
            self._couple(name, [x, y, middle], nodes, 6, ALL if patches.fixed else (3,))

    def _rigid_patches(self, sheet: BlockSheet) -> set[int]:
        """Each follows a node at its centre, whose directions are cylindrical. Return all that follow."""
        covered = set[int]()
        for number, patch in enumerate(sheet.patches, start=1):
            nodes = np.unique(self._mesh.nodes[sheet.facets[patch.facets]])
            held = {d for f in patch.held for d in ((4, 5, 6) if f is Freedom.ROTATION else _ON_EDGE[f])}
            centre = (patch.weights @ sheet.points[patch.points]).round(11).tolist()
            reference = self._couple(f"SUPPORT_{number}", centre, nodes, 6, tuple(sorted(held)))
            self._turned += [reference] * (len(held) < len(ALL))
            covered.update(nodes.tolist())
        return covered

    def _tie(self, leader: int, node: int) -> None:
        self.couplings.append((str(leader), str(node), 6))
        self._coupled[node], self._leaders[node] = True, leader

    def _plates(self, sheet: BlockSheet) -> None:
        """The seams of a collar, the held ends of stringers, and the roots of plates. No coupling is chained
        to another that ties all six directions."""
        pairs = np.vstack([sheet.seams, sheet.plane_ends[:, :2], sheet.folds])
        for leader, node in self._mesh.nodes[pairs].tolist():
            while leader in self._leaders:
                leader = self._leaders[leader]
            if leader != node and not self._coupled[node]:
                self._tie(leader, node)

    def _joint(self, model: Model, joint: Joint) -> None:
        """Ends that lie apart follow the one that is supported, or else the first, node by node."""
        supported = [end for end in held_ends(model) if end in joint.ends]
        rows = self._mesh.sheet.rows
        leading, *others = (self._mesh.grid[rows[end], :-1].tolist() for end in (*supported, *joint.ends))
        for a, b in (pair for nodes in others for pair in zip(leading, nodes, strict=True)):
            if b in self._in_patches:
                a, b = b, a
            if a and b and a != b and not self._coupled[b]:
                self._tie(a, b)

    def _edges(self, model: Model) -> None:
        base, turned = fixed_end(model), self._turned
        if base and "BASE" not in self.node_sets:
            self._couple("BASE", [0.0, 0.0, model.point(base)[1]], self._nodes(base), 6, ALL)
        for number, support in enumerate(model.supports, start=1):
            nodes, pole, z = self._nodes(support.at), model.is_pole(support.at), model.point(support.at)[1]
            name = {model.bounds[1]: "BOTTOM", model.bounds[2]: "TOP"}.get(z, "")
            name = name if name and name not in self.node_sets else f"EDGE_{number}"
            if len(nodes := nodes[~self._coupled[nodes]]):
                held = {direction for f in support.held for direction in (_AT_POLE if pole else _ON_EDGE)[f]}
                self.node_sets[name], self.restraints[name] = nodes, tuple(sorted(held))
                turned += [] if pole else nodes.tolist()
        for number, arcs in enumerate(model.arcs, start=1):
            nodes = np.unique(self._mesh.nodes[self._mesh.sheet.on_arcs(arcs)])
            if len(nodes := nodes[~self._coupled[nodes]]):
                self.node_sets[f"ARCS_{number}"] = nodes
                self.restraints[f"ARCS_{number}"] = tuple(sorted(_ON_EDGE[f][0] for f in arcs.held))
                turned += nodes.tolist()
        if turned:
            self.node_sets["CYLINDRICAL"] = np.unique(turned)

    def _pins(self, model: Model) -> None:
        """Hold one direction of one node for each free rigid movement. That restrains nothing else."""
        from scipy import linalg

        free, mesh = free_movements(model), self._mesh
        if not len(free):
            return
        # At theta = 0 and pi, cylindrical directions are those of x, y and z.
        usable = np.abs(np.sin(mesh.theta)) < 1e-9
        if isinstance(mesh.sheet, BlockSheet):  # Its grid may lack those angles, and a plate is too soft.
            usable = np.isin(np.arange(1, len(usable) + 1), np.setdiff1d(mesh.grid, self._turned))
        nodes = np.flatnonzero(usable & ~self._coupled[1:])
        moved = free[:, None, :3] + np.cross(free[:, None, 3:], mesh.coordinates[nodes])
        pivots = linalg.qr(moved.reshape(len(free), -1), mode="r", pivoting=True)[1][: len(free)]
        for number, pivot in enumerate(pivots.tolist(), start=1):
            self.node_sets[f"PIN_{number}"] = nodes[[pivot // 3]] + 1
            self.restraints[f"PIN_{number}"] = (pivot % 3 + 1,)
