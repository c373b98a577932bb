"""A structured mesh of four-node shells. Nodes and elements are numbered from 1.

It is always the whole shell, so ABAQUS's count of negative eigenvalues misses no mode.
"""

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.meshing.part import Part
from shellcap.meshing.rule import mesh_rule
from shellcap.model.mode import ModeShape
from shellcap.model.problem import Problem
from shellcap.model.symmetry import symmetry_of
from shellcap.solvers.local.modes import from_zero, on_grid, pieces_of
from shellcap.solvers.local.sheet import BlockSheet
from shellcap.solvers.sheets import sheet_of

ELEMENTS_PER_HALF_WAVE = 10
"""Linear elements need many to follow a half-wave. `shellcap converge` measures the error that is left."""


class ShellMesh:
    """Nodes on the imperfect mid-surface. Ends that meet in a circle share its nodes, as a frame does."""

    def __init__(self, problem: Problem, mode: ModeShape | None) -> None:
        model, rule = problem.model, mesh_rule(problem, ELEMENTS_PER_HALF_WAVE)
        self.symmetry = symmetry_of(model, mode)
        self.sheet = sheet = sheet_of(model, mode, Part(), rule, 1)
        joints = [[sheet.rows[end] for end in joint.ends] for joint in model.joints]
        shared = {row: next(r for r in rows if sheet.coincide(row, r)) for rows in joints for row in rows}
        labels = sheet.labels(shared)
        for pairs in (sheet.seams, sheet.folds) if isinstance(sheet, BlockSheet) else ():
            assert isinstance(sheet, BlockSheet)
            first, other = sheet.coinciding(pairs).T
            labels[other] = labels[first]
        _, first, nodes = np.unique(labels[sheet.used], return_index=True, return_inverse=True)
        self.nodes: Ints = np.zeros(len(labels), dtype=int)
        """That at each point of the sheet, or 0 where an opening has left none."""
        self.nodes[sheet.used] = 1 + nodes
        self.grid: Ints = self.nodes[sheet.grid]
        """The same on the sheet's grid. The last column repeats the first."""
        self.coordinates: Floats = sheet.points[sheet.used][first]
        self.theta: Floats = sheet.angles[sheet.used][first]
        """The angle of each node."""
        self.elements: Ints = self.nodes[sheet.facets]
        """Their nodes, anticlockwise seen from outside. A triangle at a pole repeats its last."""
        from_pole = self.elements[:, 0] == self.elements[:, 1]
        self.elements[from_pole] = np.roll(self.elements[from_pole], 2, axis=1)

    def nodal(self, values: Floats) -> Floats:
        """Vectors at the sheet's points, summed at the nodes."""
        found = np.zeros((len(self.coordinates), values.shape[-1]))
        np.add.at(found, self.nodes[self.sheet.used] - 1, values[self.sheet.used])
        return found

    def mode_shape(self, displacements: Floats) -> ModeShape:
        """Nodal displacements as a shape of the shell."""
        sheet = self.sheet
        moved = displacements[self.nodes - 1]
        theta, field = from_zero(sheet.theta, on_grid(sheet, moved))
        return ModeShape(sheet.places, sheet.wall.z, theta, field, pieces_of(sheet, moved))
