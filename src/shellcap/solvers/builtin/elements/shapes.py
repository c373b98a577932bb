"""The quartic quadrilateral: its shape functions, and its strains as quadratic forms in its nodes.

The strains are the [wall's own](../wall/forms.py), by the element's two coordinates. Taken at all 5 x 5 Gauss
points, those of the membrane and of shear would lock. So each is sampled at only four points in every
direction in which it is a derivative, and interpolated from there, as in the MITC elements of Bucalem and
Bathe (1993). That leaves no mode without energy, and needs no stabilisation. The director's length is
sampled at the nodes.
"""

import numpy as np
from numpy.polynomial import legendre

from shellcap.arrays import Floats
from shellcap.model.pieces import NODES
from shellcap.solvers.builtin.series.basis import lagrange
from shellcap.solvers.builtin.wall.forms import FORMS, LENGTH

SIDE = len(NODES)
POINTS, STRAINS, VECTORS = SIDE**2, LENGTH + 1, 2 * SIDE**2
"""An element's Gauss points, the strains at each, and its vectors: each node's position and director."""
GAUSS, _WEIGHTS = legendre.leggauss(SIDE)
FEWER = legendre.leggauss(SIDE - 1)[0]
WEIGHTS = np.outer(_WEIGHTS, _WEIGHTS).ravel()
_INSIDE = np.pad(np.ones((SIDE - 2, SIDE - 2), bool), 1).ravel()
ORDER = np.argsort(_INSIDE, kind="stable")
"""An element lists the nodes of its sides first, and then those inside it, which are condensed."""
OUTER, INNER = 2 * int((~_INSIDE).sum()), 2 * int(_INSIDE.sum())
"""The vectors of each kind."""
_SAMPLED = [(FEWER, GAUSS), (GAUSS, FEWER), (FEWER, FEWER), *[(GAUSS, GAUSS)] * 3]
_SAMPLED += [(FEWER, GAUSS), (GAUSS, FEWER), (NODES, NODES)]


def on_grid(first: Floats, second: Floats, through: tuple[Floats, Floats] = (NODES, NODES)) -> Floats:
    """The polynomials through a grid, and their two slopes, on another: shaped (3, points, polynomials)."""
    (a, da), (b, db) = lagrange(first, through[0]), lagrange(second, through[1])
    return np.array([np.kron(a, b), np.kron(da, b), np.kron(a, db)])


def at_places(xi: Floats, through: Floats = NODES) -> Floats:
    """The same at some pairs of coordinates."""
    (a, da), (b, db) = (lagrange(each, through) for each in xi.T)
    return np.array(
        [(x[:, :, None] * y[:, None]).reshape(len(xi), POINTS) for x, y in ((a, b), (da, b), (a, db))]
    )


SHAPES = on_grid(GAUSS, GAUSS)[..., ORDER]


def _forms() -> Floats:
    """H, shaped (points, strains, vectors, vectors): a strain is the sum of H V_i . V_j / 2."""
    # The axial component does not turn with theta, so its slots are those of any fixed direction.
    axial = [6, 7, 8, 15, 16, 17]
    forms = np.empty((POINTS, STRAINS, VECTORS, VECTORS))
    for strain, grid in enumerate(_SAMPLED):
        shapes = on_grid(*grid)[..., ORDER]
        slots = np.einsum("kl,spn->pksnl", np.eye(2), shapes).reshape(-1, len(axial), VECTORS)
        sampled = slots.mT @ FORMS[strain][np.ix_(axial, axial)] @ slots
        forms[:, strain] = np.tensordot(on_grid(GAUSS, GAUSS, grid)[0], sampled, 1)
    return np.where(np.abs(forms) > 1e-12, forms, 0.0).reshape(-1, VECTORS, VECTORS)


QUADRATIC_FORMS = _forms()
_ROWS, _COLUMNS = np.nonzero(np.tril(QUADRATIC_FORMS.any(axis=0)))
_PACKED = np.pad(QUADRATIC_FORMS[:, _ROWS, _COLUMNS], ((0, 0), (0, 1)))
_SOURCE = np.full((VECTORS, VECTORS), len(_ROWS))
_SOURCE[_ROWS, _COLUMNS] = _SOURCE[_COLUMNS, _ROWS] = np.arange(len(_ROWS))
_BY_PRODUCT = (_PACKED[:, :-1] * np.where(_ROWS == _COLUMNS, 0.5, 1.0)).T.copy()


def strain_change(vectors: Floats, change: Floats) -> Floats:
    """The rates of the strains in a shape, times a change of it. Shaped (elements, points, strains)."""
    products = np.concatenate([vectors, change], axis=2) @ np.concatenate([change, vectors], axis=2).mT
    packed = products.reshape(len(vectors), -1).take(_ROWS * VECTORS + _COLUMNS, axis=1)
    return (packed @ _BY_PRODUCT).reshape(-1, POINTS, STRAINS)


def stress_matrix(resultants: Floats) -> Floats:
    """The sum of some resultants times their forms. It acts alike on each component of the vectors."""
    return (resultants.reshape(len(resultants), -1) @ _PACKED).take(_SOURCE, axis=1)
