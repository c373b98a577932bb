"""The linear analysis: displacements, stress resultants and surface stresses along the meridian."""

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.loads import RingLoad
from shellcap.model.pieces import DEGREE, NODES
from shellcap.model.statics import free_movements
from shellcap.model.supports import Movement
from shellcap.solvers.builtin.series.basis import GAUSS_POINTS, POSITION, lagrange
from shellcap.solvers.builtin.series.linear import linear_states
from shellcap.solvers.builtin.series.rings import affine_coefficients
from shellcap.solvers.builtin.series.shell import Shell, State
from shellcap.solvers.builtin.series.structure import LoadedShell
from shellcap.solvers.builtin.wall import ring
from shellcap.solvers.builtin.wall.forms import BENDING, MEMBRANE, ODD, SHEAR
from shellcap.solvers.builtin.wall.material import von_mises
from shellcap.solvers.builtin.wall.profile import ROWS, cartesian, profile_of, profile_places
from shellcap.solvers.response import EquilibriumPath, Point, Response, static_readings, without_noise


def linear_analysis(shell: Shell) -> Response:
    """The response to the scaled loads at a load of one, together with the constant loads.

    The path's one point holds the displacement under the scaled loads alone, and the highest stress of all.
    """
    scaled, constant = linear_states(shell)
    total = shell.state(scaled.unknowns + constant.unknowns, 1.0, scaled.section.history, shell.constant)
    profile = _profile(shell, total)
    stress = max(profile["von_mises"])
    point = Point(float(LoadedShell(shell).control @ scaled.unknowns), 1.0, stress=stress)
    return Response(path=EquilibriumPath.through([point]), readings=_readings(shell, total), profile=profile)


def membrane_forces(shell: Shell, state: State) -> Floats:
    """The meridional, hoop and shear force per mm at the wall's points, shaped (3, circles, angles)."""
    return shell.points.by_circle(cartesian(state.section.resultants[MEMBRANE]))


def _profile(shell: Shell, state: State) -> dict[str, list]:
    """Columns along the meridians at every 90 degrees that differ, and along the one stressed most."""
    meridian, around, family = shell.meridian, shell.space.circumference, shell.space.family
    places = profile_places(meridian.divisions)
    wall, walls = shell.model.wall(places), len(meridian.lengths)
    at_points = shell.points.by_circle(state.section.resultants[: SHEAR.stop]).reshape(
        SHEAR.stop, walls, DEGREE, -1
    )
    at_rows = np.einsum("rg,kegt->kert", lagrange(ROWS, GAUSS_POINTS)[0], at_points).reshape(
        SHEAR.stop, len(places), -1
    )
    degrees = np.arange(0.0, 181.0 if around.reflected else 360.0) if around.period else np.zeros(1)
    theta = np.radians(degrees)
    resultants = _turned(at_rows, shell, theta)
    t = wall.thickness[:, None]
    direct, bending = resultants[MEMBRANE] / t, 6 * resultants[BENDING] / t**2
    highest = np.maximum(von_mises(direct + bending), von_mises(direct - bending)).max(axis=0)
    worst = int((highest >= (1 - 1e-4) * highest.max()).argmax())
    angles = sorted({worst, *np.flatnonzero(degrees % 90 == 0).tolist()})
    nodal = family.values(
        state.field[0][meridian.element_nodes[:walls]][..., POSITION], around, theta[angles]
    )
    moved = np.einsum("rn,entc->cert", lagrange(ROWS, NODES)[0], nodal).reshape(3, len(places), -1)
    return profile_of(shell.model, places, degrees[angles], moved, resultants[..., angles])[0]


def _turned(resultants: Floats, shell: Shell, theta: Floats) -> Floats:
    """Resultants at other angles, by the Fourier series through their values at the integration angles."""
    around = shell.space.circumference
    if not around.period:
        return resultants
    if around.reflected:
        odd = np.isin(np.arange(len(resultants)), ODD)
        resultants = np.concatenate(
            [resultants, np.where(odd, -1, 1)[:, None, None] * resultants[..., ::-1]], axis=2
        )
    count = resultants.shape[2]
    orders = np.arange((count + 1) // 2)
    spectrum = np.fft.rfft(resultants)[..., orders] * np.where(orders, 2, 1) / count
    return (spectrum @ np.exp(1j * around.period * np.outer(orders, theta - around.theta[0]))).real


def _readings(shell: Shell, state: State) -> dict[str, float | str]:
    """For a cantilever, the six movements of its loaded ring and the six reactions of its one support.

    Springs have no one reaction. On them it has the movements alone, unless it could drift or tilt.
    """
    model, meridian, family = shell.model, shell.meridian, shell.space.family
    loaded = {load.at for load in model.loads_of(RingLoad)}
    bodies = [body for body in shell.path.constraints.bodies if loaded & set(body.junction.ends)]
    held = [support.at for support in model.supports] + [each.at for each in model.rings if each.held]
    if model.springs:
        placed = len(bodies) == 1 and not free_movements(model)[:, : Movement.ABOUT_Z].any()
        return static_readings(state.unknowns[bodies[0].unknowns], None) if placed else {}
    if len(bodies) != 1 or len(held) != 1 or not (junction := meridian.junction(held[0])):
        return {}
    reactions, height = np.zeros(6), model.point(held[0])[1]
    for node in map(meridian.node, junction.ends):
        by_affine = affine_coefficients(
            shell.reference[node], family, family, shell.space.circumference, height, True
        )
        reactions += state.forces[0, node].ravel() @ by_affine @ ring.affine(np.zeros((1, 6)))[1][0]
    return static_readings(state.unknowns[bodies[0].unknowns], without_noise(reactions))
