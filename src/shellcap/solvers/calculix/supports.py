"""The joints, supports, rings and patches of a mesh, as linear equations between its movements.

They act on [fibres](fibres.py), as they would on a shell.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.model.loads import EdgeLoad
from shellcap.model.segment import End, Joint
from shellcap.model.shell import Model
from shellcap.model.supports import Freedom, Movement, Ring
from shellcap.solvers.calculix.constraints import Equation, terms
from shellcap.solvers.calculix.control import Control
from shellcap.solvers.calculix.fibres import Fibres
from shellcap.solvers.calculix.local import LocalTies
from shellcap.solvers.calculix.mesh import SolidMesh
from shellcap.solvers.ends import fixed_end, held_ends
from shellcap.solvers.local.sheet import BlockSheet

_AXES = np.eye(3)


def _evenly_held(model: Model) -> Model:
    """A mirrored shell without a hold along z that only one ring has, since that merely stops it sliding."""
    if all(Movement.Z in ring.held for ring in model.rings):
        return model
    rings = (replace(ring, held=tuple(m for m in ring.held if m != Movement.Z)) for ring in model.rings)
    return replace(model, rings=tuple(rings))


class Supports:
    """What holds the whole structure, on the nodes of a part. It says nothing of symmetry."""

    def __init__(self, mesh: SolidMesh, control: Control) -> None:
        self.mesh, self.control, sheet = mesh, control, mesh.sheet
        self.model = model = _evenly_held(sheet.model) if sheet.part.upper_half else sheet.model
        self._fibres = Fibres(mesh)
        self.fixed: dict[str, Ints] = {}
        """The sets of nodes that are held in every direction."""
        if (base := fixed_end(model)) in sheet.rows:
            assert base is not None
            self.fixed["BASE"] = mesh.nodes_at(sheet.grid[sheet.rows[base]])
        if model.patches and model.patches.fixed:
            covered = model.patches.covers(sheet.wall.z[:, None], sheet.theta)
            self.fixed["COLUMN"] = mesh.nodes_at(sheet.grid[covered])
        self.fixing = [
            terms(n, axis) for nodes in self.fixed.values() for n in nodes.tolist() for axis in _AXES
        ]
        """Their equations. These come before a ring's, which would tie such a node to its versines."""
        self.others: list[Equation] = [
            *self._straight_edges(),
            *(equation for joint in model.joints for equation in self._joint(joint)),
            *self._supports(),
            *self._brackets(),
            *(LocalTies(self._fibres, sheet) if isinstance(sheet, BlockSheet) else ()),
        ]
        """The other equations that do not belong to a ring."""

    def rings(self, state: Floats | None = None) -> Iterator[Equation]:
        """The equations of the rings: for a path, or for a small movement from a `state` of the control."""
        for index in self.control.rings:
            ring = self.model.rings[index]
            yield from (self.control.held(index, movement) for movement in ring.held)
            yield from self._ring(index, ring, self.control.turn(index, state))

    def _rim(self, end: End) -> list[int]:
        """The points of an end. The far side of a sector that is not reflected repeats the near one."""
        sheet = self.mesh.sheet
        return sheet.grid[sheet.rows[end], : len(sheet.theta) - (not sheet.part.reflected)].tolist()

    def _straight_edges(self) -> Iterator[Equation]:
        model, mesh, sheet = self.model, self.mesh, self.mesh.sheet
        ends = held_ends(model) + [load.at for load in model.loads_of(EdgeLoad)]
        ends += [springs.at for springs in model.edge_springs]
        for joint in model.joints:
            if len({mesh.lattice[self._rim(end), 0].tobytes() for end in joint.ends}) > 1:
                ends += joint.ends
        for end in dict.fromkeys(end for end in ends if end in sheet.rows):
            for point in (point for point in self._rim(end) if sheet.used[point]):
                yield from self._fibres.straight(point, mesh.turning(point), self._fibres.axes(point)[1])

    def _joint(self, joint: Joint) -> Iterator[Equation]:
        """An opening may have taken a part of its circle."""
        first, *others = map(self._rim, joint.ends)
        for pair in (pair for rim in others for pair in zip(first, rim, strict=True)):
            if self.mesh.sheet.used[list(pair)].all():
                yield from self._fibres.joined(*pair)

    def _supports(self) -> Iterator[Equation]:
        sheet, fibres = self.mesh.sheet, self._fibres
        holds = [(each.held, self._rim(each.at)) for each in self.model.supports if each.at in sheet.rows]
        holds += [(arcs.held, sheet.on_arcs(arcs).tolist()) for arcs in self.model.arcs]
        for held, points in holds:
            for point in points:
                for freedom, direction in zip(Freedom, fibres.axes(point), strict=False):
                    if freedom in held:
                        yield fibres.middle(point, direction)
                if Freedom.ROTATION in held:
                    yield fibres.across(point, self.mesh.turning(point))

    def _brackets(self) -> Iterator[Equation]:
        """A bracket is a very stiff patch of bricks, held up at its centre."""
        patches, sheet = self.model.patches, self.mesh.sheet
        if patches and not patches.fixed:
            row = int(np.abs(sheet.wall.z - (patches.low + patches.high) / 2).argmin())
            for point in sheet.grid[row, : len(sheet.theta) - (not sheet.part.reflected)].tolist():
                if abs(math.remainder(sheet.angles[point], 2 * math.pi / patches.count)) < 1e-9:
                    yield self._fibres.middle(point, _AXES[2])

    def _ring(self, index: int, ring: Ring, turn: Floats) -> Iterator[Equation]:
        mesh, fibres, following = self.mesh, self._fibres, self.control.following
        centre = mesh.sheet.wall.z[mesh.sheet.rows[ring.at]] * _AXES[2]
        for point in self._rim(ring.at):
            inner, outer = (mesh.coordinates[fibres.faces(point)] - centre) @ turn.T
            for axis in _AXES:
                yield fibres.middle(point, axis) + following(index, (inner + outer) / 2, axis)
            if ring.clamped:
                along = turn @ mesh.turning(point)
                yield fibres.across(point, along) + following(index, outer - inner, along, 0.0)
