"""The discrete equations against calculus and rigid-body motion."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial import Legendre
from scipy.spatial.transform import Rotation

from shellcap.meshing.rule import MeshRule, Spot, meridional_divisions
from shellcap.model.curves import Arc, Line
from shellcap.model.imperfection import WeldDepression
from shellcap.model.loads import EdgeLoad, Formula, RingLoad, SurfaceLoad, Traction
from shellcap.model.material import Material, bilinear_flow
from shellcap.model.pieces import NODES
from shellcap.model.segment import End, Joint, Segment
from shellcap.model.shell import Model
from shellcap.model.statics import load_sum
from shellcap.model.supports import Freedom, Ring, Support
from shellcap.model.surface import to_cartesian, to_cylindrical
from shellcap.model.symmetry import Symmetry, symmetry_of
from shellcap.solvers.builtin.series.discretisation import Discretisation
from shellcap.solvers.builtin.series.orders import element_orders
from shellcap.solvers.builtin.series.shell import Shell
from shellcap.solvers.builtin.series.tangent import Stiffness, Tangent
from shellcap.solvers.builtin.wall.material import von_mises

STEEL = Material(2e5, 0.3, bilinear_flow(2e5, 300, 0.02))
BASE, TOP = End(0, False), End(1, True)
WALLS = (
    Segment("wall", Line((30, 0), (30, 20)), (1.2, 1.0), STEEL),
    Segment("cone", Line((29.7, 20), (22, 45)), (1.0, 1.0), STEEL),
    Segment("rib", Line((30.5, 20), (36, 20)), (1.0, 1.0), STEEL),
)
BRANCHED = Model(
    WALLS,
    (Joint((End(0, True), End(1, False), End(2, False))),),
    (Support(BASE, tuple(Freedom)),),
    (Ring(TOP, True, arm=5),),
    (RingLoad(TOP, moment=40, shear=1, axial=2), SurfaceLoad(Traction.WEIGHT, 1e-4, (0, 1))),
    welds=(WeldDepression((30, 10), 0.5, 13),),
)
DOME = Model(
    (Segment("dome", Arc.between((30, 0), (0, 30), (0, 0)), (1.0, 1.0), STEEL),),
    supports=(Support(BASE, tuple(Freedom)),),
    loads=(SurfaceLoad(Traction.PRESSURE, -1e-3, (0,)), RingLoad(End(0, True), shear=0.1)),
)
MODELS = {
    "branched": BRANCHED,
    "pinned": replace(BRANCHED, rings=(Ring(TOP, False),)),
    "twisted": replace(BRANCHED, loads=(RingLoad(TOP, moment=40, torque=9),)),
    "pressed": DOME,
}


def shell_of(model, large=True, highest=4, stretch=1.0, symmetry=None, lean=False):
    divisions = meridional_divisions(model, MeshRule(0.4))
    discretisation = Discretisation(divisions, symmetry or symmetry_of(model), highest, stretch)
    if lean:
        orders = element_orders(model, divisions, [Spot(model.point(BASE), 0.0)], 0.5, 2, highest)
        assert orders.min() < orders.max()
        discretisation = replace(discretisation, orders=orders)
    return Shell(model, discretisation, large)


def tangent_of(shell, state):
    stiffness = Stiffness(shell, state, state.stresses if shell.large else None)
    return Tangent(stiffness, shell.space.family, state.stresses, exact=True)


@pytest.mark.parametrize(("large", "lean"), [(False, False), (True, False), (True, True)])
@pytest.mark.parametrize("name", MODELS)
def test_the_factors_invert_the_derivative_of_the_forces(name, large, lean):
    shell, random = shell_of(MODELS[name], large, stretch=1.3, lean=lean), np.random.default_rng(1)
    free, virgin, at_rest = (
        shell.path.constraints.free,
        shell.section.virgin,
        tangent_of(shell, shell.at_rest()),
    )
    unknowns, direction = (at_rest.solve(free * random.standard_normal(len(free))) for _ in range(2))
    unknowns *= 0.01 / np.abs(shell.state(unknowns, 0, virgin, None).strains).max()
    direction *= 1e-6 * np.abs(unknowns).max() / np.abs(direction).max()
    state = shell.state(unknowns, 5e3, virgin, None)
    assert state.section.flow is not None
    ahead, behind = (shell.state(unknowns + sign * direction, 5e3, virgin, None).residual for sign in (1, -1))
    found = tangent_of(shell, state).solve((behind - ahead) / 2)
    assert np.abs(found - direction).max() < 2e-3 * np.abs(direction).max()


def test_the_quartic_that_the_gauss_points_miss_has_its_true_hoop_energy():
    """The movement is a (P4 - 1), whose two parts have the mean squares a^2 / 9 and a^2."""
    r, length, a = 100, 1e5, 1e-3
    wall = Segment("wall", Line((r, 0), (r, length)), (1.0, 1.0), Material(2e5, 0.0))
    model = Model((wall,), supports=(Support(BASE, tuple(Freedom)),))
    shell = Shell(model, Discretisation((np.array([0.0, length]),), Symmetry(1), 3), large=False)
    field = np.zeros(shell.space.shape)
    field[0, :, 0, 0] = a * (Legendre.basis(4)(NODES) - 1)
    work = -field.ravel() @ shell.state(field.ravel(), 0, shell.section.virgin, None).residual
    assert work == pytest.approx(2e5 * (a / r) ** 2 * (1 + 1 / 9) * 2 * np.pi * r * length, rel=1e-3)


def test_negative_pivots_count_the_negative_eigenvalues():
    shell = shell_of(replace(DOME, loads=DOME.loads[:1]), large=False, highest=7, symmetry=Symmetry(1))
    rest, free = shell.at_rest(), np.flatnonzero(shell.path.constraints.free)
    stiff = tangent_of(shell, rest)
    loaded = shell.state(stiff.solve(rest.unit_load), 1.0, shell.section.virgin, None)
    growing = Tangent(Stiffness(shell, rest, None), shell.space.family, loaded.stresses)
    operator = np.array([stiff.solve(growing.softening(unit))[free] for unit in np.eye(stiff.size)[free]])
    loads = 1 / np.sort(np.linalg.eigvals(operator).real)[::-1][:12]
    for count in (0, 1, 5, 11):
        load = (loads[count] + loads[count - 1]) / 2 if count else loads[0] / 2
        shifted = Stiffness(shell, rest, rest.stresses.plus(loaded.stresses, load))
        assert Tangent(shifted, shell.space.family, loaded.stresses).negatives == count


@pytest.mark.parametrize("stretch", [1.0, 3.0])
def test_a_large_rigid_movement_strains_neither_walls_nor_joints(stretch):
    free = replace(BRANCHED, rings=(), loads=(), welds=())
    shell = shell_of(free, highest=7, stretch=stretch, symmetry=Symmetry(1, reflected=False))
    family, around = shell.space.family, shell.space.circumference
    phi = around.theta
    turn, values = (
        Rotation.from_rotvec([0.4, -0.9, 0.3]).as_matrix(),
        family.values(shell.reference, around, phi),
    )
    shift = np.outer(np.ones(len(values)), [300, -200, 50])[:, None]
    shift[shell.meridian.element_nodes[len(shell.meridian.lengths) :, -1]] = (
        0  # A bracing's tangent only turns.
    )
    moved = [
        to_cylindrical(to_cartesian(values[..., part], phi) @ turn.T + offset, phi)
        for part, offset in ((slice(3), shift), (slice(3, 6), 0))
    ]
    change = family.fit(np.concatenate(moved, axis=-1), around, phi) - shell.reference
    assert np.abs(shell.kinematics.strains(shell.space.gradient(change)[:, 0])).max() < 1e-10
    constraints, joint = shell.path.constraints, [shell.meridian.node(end) for end in free.joints[0].ends]
    tied = constraints.field(change.ravel() * constraints.free, shell.rates_at_rest)[0]
    assert tied[joint] == pytest.approx(change[joint], abs=1e-10)


def test_yielding_fibres_lie_on_the_flow_curve():
    shell = shell_of(DOME)
    strains = 0.01 * np.random.default_rng(2).standard_normal(shell.section.stiffness.shape)
    state = shell.section.respond(strains, shell.section.virgin)
    flow = state.flow.swapaxes(2, 3)
    flowing, hardened = flow[..., 3] > 0, state.history.fibres[:, :, 3]
    assert flowing.mean() > 0.9
    expected = 300 + 2e5 * 0.02 / 0.98 * hardened[flowing]
    assert von_mises(flow[flowing].T) == pytest.approx(expected, rel=1e-8)


def test_a_load_that_jumps_inside_an_element_keeps_its_sum():
    patch = Formula("1 if 7.3 < z < 7.9 else 0", levels=(7.3, 7.9))
    model = replace(BRANCHED, loads=(SurfaceLoad(Traction.FRICTION, patch, (0,)),))
    divisions = tuple(np.array([0.0, segment.length]) for segment in model.segments)
    shell = Shell(model, Discretisation(divisions, Symmetry(0), 0), False)
    assert shell.scaled.dead[0, :, 0, 2].sum() == pytest.approx(-2 * np.pi * 30 * 0.6)
    assert load_sum(model, constant=False)[0][2] == pytest.approx(-2 * np.pi * 30 * 0.6)


@pytest.mark.parametrize("half_arc", [0.0123, 0.0262, 0.1, 1.0])
def test_a_load_on_an_arc_keeps_its_sum(half_arc):
    load = EdgeLoad(TOP, Freedom.AXIAL, Formula(f"1 if abs(theta) < {half_arc} else 0"))
    shell = shell_of(replace(BRANCHED, rings=(), loads=(load,)), large=False)
    assert shell.scaled.dead[0, :, 0, 2].sum() == pytest.approx(2 * half_arc * 22, rel=1e-3)
