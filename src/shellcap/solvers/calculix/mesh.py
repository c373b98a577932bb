"""A structured mesh of 20-node bricks.

Solids are used because CalculiX's shell elements do not converge on a rigid ring, and its S4R has
spurious buckling modes. Each segment is a block of its own, as thick as its wall on either side of the
mid-surface. Blocks share nodes where the wall runs on unchanged, and are tied by equations elsewhere.
"""

import math
from dataclasses import replace

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.errors import SolverError
from shellcap.meshing.grid import buckle_waves
from shellcap.meshing.part import Part
from shellcap.meshing.rule import MeshRule, mesh_rule
from shellcap.meshing.sheet import Sheet
from shellcap.model.mode import ModeShape
from shellcap.model.problem import Problem
from shellcap.model.shell import Model
from shellcap.model.surface import outward_normals, to_cartesian
from shellcap.model.symmetry import Symmetry
from shellcap.solvers.calculix import brick
from shellcap.solvers.local.sheet import BlockSheet
from shellcap.solvers.sheets import sheet_of

ELEMENTS_PER_HALF_WAVE = 2.5
"""Quadratic bricks, so a half-wave has five intervals between nodes. `shellcap converge` measures the
error."""
SLICE_REFINEMENT = 1.6
"""A slice costs little, so it is finer by this factor. At the usual size, buckles that are hemmed in by
tension, as in a knuckle or at a junction, come out 2% to 3% too strong."""
SLICE_WAVES = 4.0
"""A slice is as narrow as the elements of a mesh for this many times the waves of Koiter's buckles."""
SMOOTH = 1e-4
"""A wall runs on unchanged where its fibres differ by less than this share of their length."""
APEX_REACH = 2.0
"""The fibres beside an apex lean towards it over this many times the distance that its own has moved."""


def layers(problem: Problem) -> int:
    """Elements through the thickness. One integrates an elastic wall exactly; yielding needs two."""
    return 2 if problem.analysis.plastic else 1


def brick_rule(problem: Problem, *, sliced: bool) -> MeshRule:
    """How fine the mesh of a slice, or of any other part, is along the meridian."""
    rule = mesh_rule(problem, ELEMENTS_PER_HALF_WAVE)
    finer = SLICE_REFINEMENT if sliced and rule.buckles else 1.0
    return replace(rule, elements_per_half_wave=finer * rule.elements_per_half_wave)


def least_part(problem: Problem, symmetry: Symmetry) -> Part:
    """The smallest part that holds the whole path. A slice is narrow enough for any buckle."""
    if symmetry.period:
        return Part(symmetry.period, symmetry.reflected, symmetry.mirrored)
    per_half_wave = mesh_rule(problem, ELEMENTS_PER_HALF_WAVE).elements_per_half_wave
    count = 2 * math.ceil(per_half_wave * SLICE_WAVES * buckle_waves(problem.model))
    return Part(count, upper_half=symmetry.mirrored, slice=True)


def wide_part(problem: Problem, symmetry: Symmetry) -> Part:
    """A part with room for what a user's template may add: half of the circumference, or one feature."""
    count = symmetry.period if problem.model.local_features else 1
    return Part(count, symmetry.reflected, symmetry.mirrored)


class SolidMesh:
    """Nodes on a lattice of the sheet's points and of levels through the wall, counted from 0.

    The imperfect wall keeps its thickness along its own normal.
    """

    def __init__(self, problem: Problem, mode: ModeShape | None, part: Part) -> None:
        self.layers = layers(problem)
        self.sheet = sheet = sheet_of(problem.model, mode, part, brick_rule(problem, sliced=part.slice), 2)
        fibres, labels = _fibres(sheet, mode).reshape(-1, 3), sheet.labels(_shared_rows(sheet.model, sheet))
        self.halved = np.zeros(len(labels), dtype=bool)
        """Whether a fibre is half of a web's, from the plane of symmetry that the web lies in."""
        if isinstance(sheet, BlockSheet):
            fibres, self.halved = np.vstack([fibres, sheet.fibres]), sheet.halved
            first, other = sheet.coinciding(sheet.seams).T
            t = np.linalg.norm(fibres, axis=1)
            alike = np.abs(t[first] - t[other]) < SMOOTH * t[first]
            labels[other[alike]] = labels[first[alike]]
        depth = np.linspace(-0.5, 0.5, 2 * self.layers + 1)
        points = sheet.points[:, None] + (depth + self.halved[:, None] / 2)[..., None] * fibres[:, None]

        at = sheet.facets[:, None, brick.FACET_POINT], np.arange(1, len(depth), 2)[:, None] + brick.LEVEL
        used = np.zeros(points.shape[:2], dtype=bool)
        used[at] = True
        labels = len(depth) * labels[:, None] + np.arange(len(depth))
        _, first, nodes = np.unique(labels[used], return_index=True, return_inverse=True)
        self.lattice: Ints = np.full(used.shape, -1)
        """The node at each place, or -1 where a brick has none."""
        self.lattice[used] = nodes
        self.coordinates: Floats = points[used][first]
        self.bricks: Ints = self.lattice[at].reshape(-1, 20)
        """Shaped (elements, 20), and ordered by facet and then by layer."""
        own = np.nonzero(used)[0][first]
        self.columns: Ints = np.where(own < sheet.grid.size, own % len(sheet.theta), 0)
        """The column of each node, or 0 if it lies off the grid."""
        if brick.gradients(self.coordinates[self.bricks])[1].min() <= 0:
            cause = "the imperfection is too deep, or the meridian bends more tightly than the wall is thick"
            raise SolverError(f"the wall folds over itself: {cause}")

    def fibre(self, point: int) -> list[int]:
        """The nodes through the wall at one point of the sheet, from the inside out."""
        nodes = self.lattice[point]
        return nodes[nodes >= 0].tolist()

    def nodes_at(self, points: Ints) -> Ints:
        """All those of some fibres."""
        return np.setdiff1d(self.lattice[points], -1)

    def on_side(self, points: Ints) -> Ints:
        """The nodes of some fibres that lie in a side of the part, in their order."""
        nodes = self.lattice[points]
        nodes[self.halved[points], 1:] = -1
        return nodes[nodes >= 0]

    def on_mid_surface(self, values: np.ndarray) -> np.ndarray:
        """Nodal vectors averaged through the wall, at the sheet's points."""
        inner, outer = values[self.lattice[:, 0]], values[self.lattice[:, -1]]
        return np.where(self.halved[:, None], inner, 0.5 * (inner + outer))

    def nodal(self, forces: Floats, moments: Floats | None = None) -> Floats:
        """Forces at the sheet's points, shared by the two faces. A moment is a couple between those."""
        inner, outer = self.lattice[:, 0], self.lattice[:, -1]
        used, found = inner >= 0, np.zeros_like(self.coordinates)
        couple = np.zeros_like(forces)
        for point in np.flatnonzero(moments).tolist() if moments is not None else ():
            assert moments is not None
            couple[point] = moments[point] * self.turning(point)
        np.add.at(found, inner[used], (forces / 2 - couple)[used])
        np.add.at(found, outer[used], (forces / 2 + couple)[used])
        return found

    def turning(self, point: int) -> Floats:
        """Its product with the movement of a fibre's outer node from its inner one is their rotation."""
        inner, outer = self.coordinates[self.lattice[point, [0, -1]]]
        angle = self.sheet.angles[point]
        along = np.cross(outer - inner, [-math.sin(angle), math.cos(angle), 0.0])
        return along / (along @ along)


def _fibres(sheet: Sheet, mode: ModeShape | None) -> Floats:
    """From the inner face to the outer. At an apex that is along the axis, so that both faces close."""
    wall = sheet.wall
    directions = outward_normals(sheet.model, sheet.places, sheet.theta, mode)
    for row in sheet.poles:
        lean = -wall.normal[row, 0] / wall.tangent[row, 0]
        rows = np.flatnonzero(sheet.places.segment == sheet.places.segment[row])
        distance = np.abs(sheet.places.s[rows] - sheet.places.s[row])
        reach = max(APEX_REACH * abs(lean) * wall.thickness[row], np.sort(distance)[2])
        along = np.insert(wall.tangent[rows], 1, 0.0, axis=1)[:, None] + 0 * sheet.theta[:, None]
        fading = np.maximum(1 - distance / reach, 0.0)[:, None, None]
        directions[rows] += lean * fading * to_cartesian(along, sheet.theta)
    return sheet.symmetric(wall.thickness[:, None, None] * directions)


def _shared_rows(model: Model, sheet: Sheet) -> dict[int, int]:
    """The rows whose nodes are those of an earlier end of their joint."""
    shared, wall = {}, sheet.wall
    across = wall.thickness[:, None] * wall.normal
    for joint in model.joints:
        rows = [sheet.rows[end] for end in joint.ends]
        for index, row in enumerate(rows):
            for other in rows[:index]:
                alike = np.abs(across[row] - across[other]).max() < SMOOTH * wall.thickness[row]
                if alike and sheet.coincide(row, other) and other not in shared:
                    shared[row] = other
    return shared
