"""Solve a deck's linear step with flat MITC4 shells (Dvorkin and Bathe, 1984). It knows only the keywords."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from solvers.abaqus.readback import rigid

CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
DRILLING = 1e-3


def functions(at):
    factors = 1 + CORNERS * at
    return factors.prod(axis=1) / 4, (CORNERS * factors[:, ::-1]).T / 4


def strains(xy, at):
    """Membrane strains, curvatures, shears and the drilling slip, by each node's six movements."""
    values, slopes = functions(at)
    jacobian = slopes @ xy
    (dx, dy), rates = np.linalg.solve(jacobian, slopes).swapaxes(0, 1), np.zeros((len(xy), 9, 4, 6))
    rates[:, 0, :, 0], rates[:, 1, :, 1], rates[:, 2, :, 0], rates[:, 2, :, 1] = dx, dy, dy, dx
    rates[:, 3, :, 4], rates[:, 4, :, 3], rates[:, 5, :, 4], rates[:, 5, :, 3] = dx, -dy, dy, -dx
    rates[:, 8, :, 0], rates[:, 8, :, 1], rates[:, 8, :, 5] = dy / 2, -dx / 2, values
    shears = np.zeros((len(xy), 2, 4, 6))
    for axis, side in ((0, -1), (0, 1), (1, -1), (1, 1)):
        own, rising = functions(side * np.eye(2)[1 - axis])
        share, tangent = (1 + side * at[1 - axis]) / 2, rising[axis] @ xy
        shears[:, axis, :, 2] += share * rising[axis]
        shears[:, axis, :, 3:5] += share * own[:, None] * (tangent[:, ::-1] * [-1, 1])[:, None]
    rates = rates.reshape(-1, 9, 24)
    rates[:, 6:8] = np.linalg.solve(jacobian, shears.reshape(-1, 2, 24))
    return rates, np.linalg.det(jacobian)


def stiffness(deck):
    quads, (t, E), nu = deck.mesh.cells_dict["quad"], deck.sections(), float(deck.rows("ELASTIC")[0][1])
    normals, centres = deck.areas()
    corners = deck.points[quads] - centres[:, None]
    first = corners[:, 2] - corners[:, 0]
    axes = np.stack([first, np.cross(normals, first), normals], axis=1)
    axes /= np.linalg.norm(axes, axis=2, keepdims=True)
    local, plane = corners @ axes.mT, np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]]) / (1 - nu**2)
    moduli, turns = np.zeros((len(quads), 9, 9)), np.zeros((len(quads), 4, 6, 4, 6))
    moduli[:, :3, :3], moduli[:, 3:6, 3:6] = (np.multiply.outer(E * each, plane) for each in (t, t**3 / 12))
    moduli[:, 6:, 6:] = np.multiply.outer(E * t / (2 + 2 * nu), np.diag([5 / 6, 5 / 6, DRILLING]))
    for node in range(4):
        turns[:, node, :3, node, :3] = turns[:, node, 3:, node, 3:] = axes
        # A warped element's corner reaches its plane by a rigid arm.
        turns[:, node, :2, node, 3:] = local[:, node, 2, None, None] * axes[:, 1::-1] * [[-1], [1]]
    blocks = 0.0
    for at in CORNERS / 3**0.5:
        rates, area = strains(local[..., :2], at)
        rates = rates @ turns.reshape(-1, 24, 24)
        blocks = blocks + rates.mT @ (area[:, None, None] * moduli) @ rates
    places = (6 * quads[..., None] + np.arange(6)).reshape(-1, 24)
    where = places.repeat(24, axis=1).ravel(), np.tile(places, 24).ravel()
    return sparse.csr_array((blocks.ravel(), where), (6 * len(deck.points),) * 2)


def basis(deck):
    """All the movements, by those that are neither coupled nor held."""
    size, free = 6 * len(deck.points), np.ones((len(deck.points), 6), bool)
    following = sparse.lil_array((size, size))
    for leader, node, last in deck.couplings():
        assert free[node].all(), "a node is coupled twice"
        free[node, :last] = False
        arm = rigid(deck.points[node] - deck.points[leader])
        following[6 * node : 6 * node + last, 6 * leader : 6 * leader + 6] = arm[:last]
    assert all(free[place] for place in deck.held()), "a direction is both coupled and held"
    free[tuple(np.transpose(deck.held()))] = False
    found = sparse.block_diag([deck.axes(node).T for node in range(len(free))], "csc")[:, free.ravel()]
    step, following = found, following.tocsr()
    while (step := following @ step).count_nonzero():
        found = found + step
    return found


def forces(deck):
    found, (areas, _), quads = np.zeros((len(deck.points), 6)), deck.areas(), deck.mesh.cells_dict["quad"]
    for name, direction, size in deck.rows("CLOAD"):
        found[deck.nodes(name)] += float(size) * deck.axes(deck.nodes(name)[0])[int(direction) - 1]
    for name, kind, size, *direction in deck.rows("DLOAD"):
        own = deck.elements(name)
        each = float(size) * areas[own]
        if kind == "GRAV":
            mass = np.linalg.norm(each, axis=1) * deck.sections()[0][own] * float(deck.rows("DENSITY")[0][0])
            each = np.outer(mass, np.array(direction, dtype=float))
        np.add.at(found[:, :3], quads[own], each[:, None] / 4)
    return found


def solved(deck):
    """The six movements of each node."""
    free = basis(deck)
    matrix = (free.T @ stiffness(deck) @ free).tocsc()
    factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return (free @ factors.solve(free.T @ forces(deck).ravel())).reshape(-1, 6)
