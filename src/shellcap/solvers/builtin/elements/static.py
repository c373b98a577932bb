"""The linear analysis: displacements, stress resultants and surface stresses along some meridians."""

from itertools import compress

import numpy as np

from shellcap.arrays import Floats
from shellcap.meshing.blocks.mesh import SHEET, THETA, U
from shellcap.model.loads import RingLoad
from shellcap.model.outline import is_open
from shellcap.model.segment import Places
from shellcap.model.statics import free_movements
from shellcap.model.supports import Movement
from shellcap.model.surface import to_cylindrical
from shellcap.solvers.builtin.elements.linear import linear_states
from shellcap.solvers.builtin.elements.sampling import SEARCHED
from shellcap.solvers.builtin.elements.shapes import GAUSS, ORDER, at_places, on_grid
from shellcap.solvers.builtin.elements.shell import Shell, State
from shellcap.solvers.builtin.elements.structure import LoadedShell
from shellcap.solvers.builtin.wall.forms import BENDING, ODD, SHEAR
from shellcap.solvers.builtin.wall.material import von_mises
from shellcap.solvers.builtin.wall.profile import profile_of, profile_places
from shellcap.solvers.response import EquilibriumPath, Point, Response, static_readings, without_noise


def linear_analysis(shell: Shell) -> Response:
    """The response to the scaled loads at a load of one, together with the constant loads.

    The path's one point holds the displacement under the scaled loads alone, and the highest stress of all,
    in the wall or in a plate on it.
    """
    scaled, constant = linear_states(shell)
    total = shell.state(scaled.unknowns + constant.unknowns, 1.0, scaled.section.history, shell.constant)
    quads, spread = shell.quads, on_grid(SEARCHED, SEARCHED, (GAUSS, GAUSS))[0]
    direct, bending = (
        np.moveaxis(spread @ quads.by_element(part), -1, 0)
        for part in shell.section.elastic_stresses(total.strains)
    )
    highest = np.maximum(von_mises(direct + bending), von_mises(direct - bending))
    on_wall = highest * quads.on_wall[:, None]
    at = (on_grid(SEARCHED, SEARCHED)[0][:, ORDER] @ shell.mesh.coordinates[quads.nodes])[
        on_wall >= (1 - 1e-4) * on_wall.max()
    ]
    at = at[at[:, THETA].argmin()]
    worst, place = np.degrees(at[THETA]) % 360, shell.mesh.lines.runs[round(at[SHEET])].places(at[[U]])
    sector = shell.mesh.lines.sector
    model = shell.model
    centres = [np.degrees(each.theta) % 360 for each in (*model.openings, *model.arcs, *model.all_patches)]
    degrees = np.unique(np.round([*range(0, 181 if sector.reflected else 360, 90), worst, *centres], 9))
    point = Point(float(LoadedShell(shell).control @ scaled.unknowns), 1.0, stress=float(highest.max()))
    parts = {"wall_stress": on_wall, "plate_stress": highest[~quads.on_wall]} if model.local_features else {}
    return Response(
        path=EquilibriumPath.through([point]),
        readings=_readings(shell, total)
        | {name: float(own.max()) for name, own in parts.items() if own.size},
        profile=_profile(shell, total, degrees, place, worst),
    )


def _readings(shell: Shell, state: State) -> dict[str, float | str]:
    """For a cantilever, the six movements of its loaded ring and the six reactions of its one support.

    Springs have no one reaction. On them it has the movements alone, unless it could drift or tilt.
    """
    model, ties, sector = shell.model, shell.ties, shell.mesh.lines.sector
    bodies = {ties.rings[load.at] for load in model.loads_of(RingLoad)}
    held = [support.at for support in model.supports] + [each.at for each in model.rings if each.held]
    loose = free_movements(model)[:, : Movement.ABOUT_Z].any() if model.springs else len(held) != 1
    if len(bodies) != 1 or loose or model.arcs or model.all_patches:
        return {}
    first = bodies.pop().first
    tip = np.append(
        state.field[first], np.cross(np.eye(3), state.field[first + 1 : first + 4]).sum(axis=0) / 2
    )
    if model.springs:
        return static_readings(without_noise(tip), None)
    # The loads are those of the mesh, which knows the weight of a frame, and that an opening has none.
    forces = sum(loading.forces(shell.quads, ties, None) for loading in (shell.scaled, shell.constant))
    arms = ties.reference - np.outer(ties.is_point, [0.0, 0.0, model.point(held[0])[1]])
    base = -np.append(ties.is_point @ forces, np.cross(arms, forces).sum(axis=0))
    # What the sector's images cancel.
    base[[0, 1, 3, 4] * (sector.period > 1) + [1, 3, 5] * sector.reflected] = 0.0
    return static_readings(without_noise(tip), without_noise(base))


def _rows(shell: Shell, highest: Places) -> Places:
    """Those of the grid, with one at the highest stress, and at the top and the foot of each opening."""
    lines = shell.mesh.lines
    places = profile_places(lines.divisions)
    edges = (
        box.run.places(np.array([box.centre + side * box.opening.height / 2]))
        for box in lines.boxes
        for side in (-1, 1)
    )
    for place in (highest, *edges):
        if np.abs(places.s[places.segment == place.segment] - place.s).min() > 1e-6 * shell.model.thinnest:
            segment, s = np.append(places.segment, place.segment), np.append(places.s, place.s)
            places = Places(segment, s)[np.lexsort((s, segment))]
    return places


def _profile(shell: Shell, state: State, degrees: Floats, place: Places, worst: float) -> dict[str, list]:
    """Where a meridian crosses an opening, it has no rows. The highest stress is at `place` and `worst`."""
    quads, sampler, places = shell.quads, shell.sampler, _rows(shell, place)
    theta, _, reflected = sampler.folded(np.radians(degrees))
    found = sampler.find(places, theta)
    moved = to_cylindrical(sampler.movements(found, state.field[shell.ties.of_elements[:, ::2]]), theta)
    # Stresses run on more smoothly than resultants where an element has two thicknesses.
    powers = np.ones(SHEAR.stop)
    powers[BENDING] = 2
    own = quads.by_element(state.section.resultants[: SHEAR.stop]) / quads.thickness[..., None] ** powers
    shapes = at_places(found.xi.reshape(-1, 2), GAUSS)[0].reshape(*found.element.shape, -1)
    resultants = np.einsum("ptg,ptgk->ptk", shapes, own[found.element])
    resultants *= shell.model.wall(places).thickness[:, None, None] ** powers
    moved[:, reflected, 1] *= -1
    resultants[:, reflected] *= np.where(np.isin(np.arange(SHEAR.stop), ODD), -1, 1)
    profile, rows = profile_of(
        shell.model, places, degrees, *(np.moveaxis(x, -1, 0) for x in (moved, resultants))
    )
    # The highest stress is often at the very edge of a hole, which an element follows only closely.
    highest = (places.segment[rows] == place.segment) & np.isclose(places.s[rows], place.s)
    kept = ~is_open(shell.model, places[rows], np.radians(degrees)).T | np.outer(
        np.isclose(degrees, worst), highest
    )
    return {name: list(compress(column, kept.flat)) for name, column in profile.items()}
