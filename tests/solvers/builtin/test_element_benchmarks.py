"""The quadrilateral on the standard benchmarks of shell elements.

The linear ones are from MacNeal and Harder (1985) and Belytschko et al. (1985), and those with large
rotations from Sze, Liu and Lo (2004). All values are second-hand, from public transcriptions. No study can
state a force at a point of the wall or an open panel, so these are put on a sector by hand.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import pytest

from shellcap.meshing.blocks.boxes import Sector
from shellcap.meshing.blocks.mesh import THETA, BlockMesh
from shellcap.model.analysis import Analysis
from shellcap.model.curves import Arc, Line
from shellcap.model.material import Material
from shellcap.model.problem import Numerics, Problem
from shellcap.model.segment import End, Segment
from shellcap.model.shell import Model
from shellcap.model.supports import Freedom, Support
from shellcap.model.symmetry import Symmetry
from shellcap.solvers.builtin.elements import classes
from shellcap.solvers.builtin.elements.geometry import Surface
from shellcap.solvers.builtin.elements.loading import summed
from shellcap.solvers.builtin.elements.rungs import rung
from shellcap.solvers.builtin.elements.shapes import SHAPES
from shellcap.solvers.builtin.elements.shell import Shell, Tangent
from shellcap.solvers.builtin.elements.ties import Ties

DIAPHRAGMS = tuple(Support(End(0, last), (Freedom.RADIAL, Freedom.CIRCUMFERENTIAL)) for last in (False, True))
X, Y = np.eye(3)[:2]
QUARTER = Sector(0.0, 2, True)


@dataclass(frozen=True)
class Panel(Sector):
    """Half of an open panel, from its crown to a straight edge."""

    angle: float = 0.0

    @property
    def end(self):
        return self.angle


@pytest.fixture
def open_edge(monkeypatch):
    """The last meridian of a sector is no plane of symmetry."""
    borders_of = classes.borders_of

    def crown_only(mesh):
        crown, edge = borders_of(mesh)
        return [crown, replace(edge, nodes=edge.nodes[:0], sources=edge.sources[:0])]

    monkeypatch.setattr(classes, "borders_of", crown_only)


def meshed(curve, t, material, along, around, sector=QUARTER, supports=(), large=False):
    """`along` and `around` are the borders of the elements, as shares."""
    model = Model((Segment("wall", curve, (t, t), material),), supports=supports)
    lines = rung(Problem(model, Analysis.LA, Numerics()), Symmetry(2), 0).lines
    divisions, theta = (model.lengths[0] * np.array(along),), sector.end * np.array(around)
    mesh = BlockMesh(replace(lines, sector=sector, divisions=divisions, theta=theta))
    return Shell(mesh, Surface(model, None), 9, large)


def even(count):
    return np.linspace(0, 1, count + 1)


def both_ways(half):
    """Borders that are the same to each side of the middle."""
    return np.append(1 - np.array(half[:0:-1]), 1 + np.array(half)) / 2


def vector_at(shell, share, theta):
    node = shell.mesh.nodes_at(np.array([0, share * shell.model.lengths[0], theta, 0, 0]))
    assert node >= 0
    return shell.ties.position[node]


def load(shell, forces):
    """By vector: the sum of a force and of its images."""
    for vector, force in forces.items():
        shell.scaled.dead[vector] = force


def newton(shell, state, *, load=None, vector=None, moved=None):
    """Equilibrium under a load, or with a vector moved along x by so much."""
    control = np.zeros_like(state.field)
    control[vector or 0] = X
    control, start = shell.path.reduced(control), state
    if load is not None:
        state = shell.state(state.unknowns, load, shell.section.virgin, None)
    for iteration in range(25):
        # The stresses of the first iterates are those of a wall that has stretched as it turned.
        stresses = start.stresses if iteration < 3 else state.stresses
        condensed = shell.condensed(state, stresses if shell.large else None)
        tangent = Tangent(shell, state, condensed, shell.classes[0], stresses)
        change, more = tangent.solve(state.residual), 0.0
        if load is None:
            by_load = tangent.solve(state.unit_load)
            more = (moved - control @ (state.unknowns + change)) / (control @ by_load)
            change = change + more * by_load
        state = shell.state(state.unknowns + change, state.load + more, shell.section.virgin, None)
        if not shell.large or np.abs(change).max() < 1e-4 * np.abs(state.unknowns).max():
            return state
    raise AssertionError("no equilibrium")


def under(shell, loads):
    """The field under each of some rising loads."""
    state, fields = shell.at_rest(), {}
    for each in loads:
        state = newton(shell, state, load=each)
        fields[each] = state.field
    return fields


def hemisphere(force, along, around, large):
    curve = Arc.between((10.0, 0.0), (10 * math.sin(math.pi / 10), 10 * math.cos(math.pi / 10)), (0.0, 0.0))
    shell = meshed(curve, 0.04, Material(6.825e7, 0.3), along, around, large=large)
    out, inwards = vector_at(shell, 0, 0), vector_at(shell, 0, math.pi / 2)
    load(shell, {out: 2 * force * X, inwards: -2 * force * Y})
    return shell, out, inwards


def test_the_scordelis_lo_roof(open_edge):
    """0.3024 is the usual value, and 0.3006 that of thin-shell theory."""
    roof = Panel(0.0, 1, True, math.radians(40))
    shell = meshed(Line((25, 0), (25, 50)), 0.25, Material(4.32e8, 0), even(4), even(3), roof, DIAPHRAGMS)
    weight = -90 * (shell.quads.areas @ SHAPES[0])[..., None] * X
    shell.scaled.dead[:] = summed(shell.ties.of_elements[:, ::2], weight, len(shell.scaled.dead))
    assert 0.3006 < -under(shell, [1.0])[1.0][vector_at(shell, 0.5, roof.end), 0] < 0.3024


def test_the_pinched_cylinder():
    graded = [0, 0.06, 0.15, 0.3, 0.6, 1]
    shell = meshed(
        Line((300, 0), (300, 600)), 3, Material(3e6, 0.3), both_ways(graded), graded, QUARTER, DIAPHRAGMS
    )
    point = vector_at(shell, 0.5, 0)
    load(shell, {point: -2 * X})
    # A wall that shears creeps past the value of thin-shell theory, without limit, as the mesh is refined.
    assert 1 < -under(shell, [1.0])[1.0][point, 0] / 1.8248e-5 < 1.02


def test_the_pinched_hemisphere():
    shell, out, inwards = hemisphere(2, even(4), even(4), large=False)
    field = under(shell, [1.0])[1.0]
    assert [field[out, 0], -field[inwards, 1]] == pytest.approx([0.094, 0.094], rel=0.01)


def test_the_hemisphere_with_large_rotations():
    shell, out, inwards = hemisphere(400, even(4), even(6), large=True)
    fields = under(shell, [0.03, 0.1, 0.25, 0.5, 0.75, 1.0])
    for share, expected in {0.1: (1.499, 1.840), 0.5: (3.406, 5.902), 1.0: (4.067, 8.178)}.items():
        assert (fields[share][out, 0], -fields[share][inwards, 1]) == pytest.approx(expected, rel=0.01)


def test_the_open_cylinder_that_is_pulled_apart():
    curve, material = Line((4.953, 0), (4.953, 10.35)), Material(10.5e6, 0.3125)
    shell = meshed(
        curve, 0.094, material, both_ways([0, 0.12, 0.4, 1]), [0, 0.08, 0.25, 0.5, 0.8, 1], large=True
    )
    point = vector_at(shell, 0.5, 0)
    load(shell, {point: 2 * 40_000 * X})
    fields = under(shell, [0.015, 0.05, 0.1, 0.2, 0.35, 0.45, 0.5, 0.525, 0.55, 0.6, 0.8, 1.0])
    moved = [fields[share][point, 0] for share in (0.05, 0.2, 0.5, 1.0)]
    assert moved == pytest.approx([1.260, 2.079, 2.473, 2.768], rel=0.01)


@pytest.mark.parametrize(("t", "sag", "peak"), [(12.7, 11.293, 0.7421), (6.35, 12.892, 0.1953)])
def test_the_hinged_roof_at_its_peak(t, sag, peak, open_edge, monkeypatch):
    def hinged(ties):
        edge = ties._position[np.isclose(ties.mesh.coordinates[:, THETA], 0.1)]
        for axis in np.eye(3):
            ties._hold(edge[:, None], axis)

    monkeypatch.setattr(Ties, "_hold_edges", hinged)
    monkeypatch.setattr(classes, "free_movements", lambda model: [])
    curve, roof = Line((2540, 0), (2540, 508)), Panel(0.0, 1, True, 0.1)
    shell = meshed(curve, t, Material(3102.75, 0.3), even(4), even(2), roof, large=True)
    centre, state = vector_at(shell, 0.5, 0), None
    load(shell, {centre: -3000 * X})
    for share in (0.4, 0.8, 1.0):
        state = newton(shell, state or shell.at_rest(), vector=centre, moved=-share * sag)
    assert state.load == pytest.approx(peak, rel=0.01)
