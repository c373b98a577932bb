"""The meshes on which a path goes on: with the symmetry that a mode leaves, and as fine as its folds need."""

import math
from dataclasses import replace

import numpy as np
from numpy.polynomial import legendre

from shellcap.arrays import Floats
from shellcap.model.pieces import DEGREE, NODES
from shellcap.model.symmetry import Symmetry
from shellcap.solvers.builtin.series.basis import DIRECTOR, SYMMETRIC
from shellcap.solvers.builtin.series.discretisation import Discretisation
from shellcap.solvers.builtin.series.shell import Shell, State
from shellcap.solvers.builtin.series.tails import LONGEST_TAIL
from shellcap.solvers.builtin.series.tangent import Tangent
from shellcap.solvers.path.lanczos import buckling_margin

MULTIPLES = 6
"""A mode of n waves feeds 2n, 3n and so on as it deepens. The series starts with so many multiples of n."""
MORE_TERMS = 1.5
"""The factor on a series that has proved too short."""
LEAST_ROTATION = 0.05
"""In radians. A smaller one counts as this, since the mesh of the resistance was accepted for such shapes."""
SHORTEST_ELEMENT = 2.0
"""In thicknesses. A plastic hinge would gather in ever shorter ones, where shell theory no longer holds."""
_LAST_LEGENDRE = np.linalg.inv(legendre.legvander(NODES, DEGREE))[-1]


def with_every_term(mesh: Discretisation) -> Discretisation:
    """The same series in every element, since a buckle spreads as it deepens."""
    return replace(mesh, orders=None)


def widened(mesh: Discretisation, tangent: Tangent) -> Discretisation:
    """The mesh whose path can take up the lowest mode of a stable `tangent` in another symmetry class."""
    family, symmetry = tangent.family, mesh.symmetry
    mode = buckling_margin(tangent.solve, tangent.softening, tangent.size)[1]
    orders = np.abs(family.orders[np.abs(mode.reshape(family.members, -1)).max(axis=1).argmax()])
    period = math.gcd(symmetry.period, *orders.tolist())
    highest = max(mesh.highest, 2 * int(orders.max())) if family.name.startswith("packet") else mesh.highest
    if period:
        highest = period * max(math.ceil(highest / period), MULTIPLES)
    divisions = mesh.divisions
    if family.along < 0:
        (upper,) = divisions
        divisions = (np.concatenate([[0.0], 2 * upper[0] - upper[-2:0:-1], upper]),)
    reflected = symmetry.reflected and bool((family.phases == SYMMETRIC).any())
    left = Symmetry(period, reflected, family.along > 0, symmetry.waves)
    return replace(mesh, divisions=divisions, symmetry=left, highest=highest, orders=None, packets=())


def refined(shell: Shell, state: State) -> Discretisation | None:
    """A finer mesh, if the last terms of this one hold too much of a state's rotations."""
    mesh, meridian, space = shell.discretisation, shell.meridian, shell.space
    turns = state.field[0, meridian.element_nodes[: len(meridian.lengths)]][..., DIRECTOR]
    around, family = space.circumference, space.family
    at_angles = family.values(turns, around, around.theta)
    allowed = LONGEST_TAIL * max(float(np.linalg.norm(at_angles, axis=-1).max()), LEAST_ROTATION)
    along = np.linalg.norm(np.tensordot(_LAST_LEGENDRE, at_angles, (0, 1)), axis=-1).max(axis=1)
    thickness = shell.model.wall(meridian.circles).thickness.reshape(-1, DEGREE).mean(axis=1)
    along *= meridian.lengths >= 2 * SHORTEST_ELEMENT * thickness
    last = family.orders[0] == family.orders[0].max()
    tail = float(np.sqrt((turns[:, :, last] ** 2).sum(axis=(2, 3))).max()) if around.period else 0.0
    if max(along.max(), tail) <= allowed:
        return None
    # What is near to the limit is refined too, for each refinement starts the path again.
    if tail > allowed / 2:
        highest = around.period * math.ceil(MORE_TERMS * mesh.highest / around.period)
        mesh = replace(mesh, highest=highest, orders=None, packets=())
    if (coarse := along > allowed / 4).any():
        mesh = replace(mesh, divisions=_halved(mesh.divisions, coarse), orders=None)
    return mesh


def _halved(divisions: tuple[Floats, ...], chosen: np.ndarray) -> tuple[Floats, ...]:
    parts = np.split(chosen, np.cumsum([len(s) - 1 for s in divisions])[:-1])
    return tuple(np.union1d(s, ((s[:-1] + s[1:]) / 2)[own]) for s, own in zip(divisions, parts, strict=True))
