"""The logarithmic measure of a wall's shortening, once that is large enough to yield it right through.

A material law in Green's strain makes a compressed wall carry less as it shortens, where real metal thickens
and carries more. Without hardening, the wall would then slip along bands in its own plane. So the law sees

    e = x - min(x + x0, 0)^2

for each principal membrane strain x. That is the logarithmic strain to the second order, counted from
x0 = (1 - nu) fy / E, the least shortening at which compression can yield the whole wall. Stretching keeps
Green's measure, so the wall does not neck.

With the forces N of the law and J = de/dx, the forces on Green's strains are J N, and the tangent is
J D J + N . d2e/dx2. Both are simple in the basis (a, b, c) of the larger principal strain, the smaller one
and the shear between them.
"""

import math

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.solvers.builtin.kernels.compiled import compiled

Three = tuple[float, float, float]

_ROOT_HALF = math.sqrt(0.5)


@compiled
def shortened(strains: Floats, onset: Floats) -> tuple[Ints, Floats]:
    """The points that have shortened by over x0, their `onset`, and a row for each.

    It holds min(x + x0, 0) of both principal strains, the difference of these two over that of the strains,
    and the cosine and sine of twice the principal direction.
    """
    points, rows, count = np.empty(len(onset), np.int64), np.empty((len(onset), 5)), 0
    for p in range(len(onset)):
        radius = math.sqrt(strains[1, p] ** 2 + strains[2, p] ** 2)
        smaller = _ROOT_HALF * (strains[0, p] - radius) + onset[p]
        if smaller < 0:
            larger = _ROOT_HALF * (strains[0, p] + radius) + onset[p]
            points[count], rows[count, 0], rows[count, 1] = p, min(larger, 0.0), smaller
            rows[count, 2] = smaller / (smaller - larger) if larger > 0 else 1.0
            rows[count, 3] = strains[1, p] / radius if radius else 1.0
            rows[count, 4] = strains[2, p] / radius if radius else 0.0
            count += 1
    return points[:count].copy(), rows[:count].copy()


@compiled
def _basis(row: Floats, basis: Floats) -> None:
    basis[0, 0], basis[0, 1], basis[0, 2] = _ROOT_HALF, _ROOT_HALF * row[3], _ROOT_HALF * row[4]
    basis[1, 0], basis[1, 1], basis[1, 2] = _ROOT_HALF, -_ROOT_HALF * row[3], -_ROOT_HALF * row[4]
    basis[2, 0], basis[2, 1], basis[2, 2] = 0.0, -row[4], row[3]


@compiled
def _rates(row: Floats) -> Three:
    """The diagonal of J."""
    return 1 - 2 * row[0], 1 - 2 * row[1], 1 - row[2] * (row[0] + row[1])


@compiled
def logarithmic(strains: Floats, points: Ints, rows: Floats) -> Floats:
    """The strains that the material's law sees."""
    out, basis = strains.copy(), np.empty((3, 3))
    for index, p in enumerate(points):
        _basis(rows[index], basis)
        for k in range(3):
            out[k, p] -= rows[index, 0] ** 2 * basis[0, k] + rows[index, 1] ** 2 * basis[1, k]
    return out


@compiled
def _times_rates(basis: Floats, rates: Three, x: float, y: float, z: float) -> Three:
    a = rates[0] * (basis[0, 0] * x + basis[0, 1] * y + basis[0, 2] * z)
    b = rates[1] * (basis[1, 0] * x + basis[1, 1] * y + basis[1, 2] * z)
    c = rates[2] * (basis[2, 1] * y + basis[2, 2] * z)
    return (
        basis[0, 0] * a + basis[1, 0] * b,
        basis[0, 1] * a + basis[1, 1] * b + basis[2, 1] * c,
        basis[0, 2] * a + basis[1, 2] * b + basis[2, 2] * c,
    )


@compiled
def onto_green(resultants: Floats, points: Ints, rows: Floats) -> None:
    """Turn the forces N of the law into J N."""
    basis, n = np.empty((3, 3)), resultants
    for index, p in enumerate(points):
        _basis(rows[index], basis)
        n[0, p], n[1, p], n[2, p] = _times_rates(basis, _rates(rows[index]), n[0, p], n[1, p], n[2, p])


@compiled
def stiffen(moduli: Floats, resultants: Floats, points: Ints, rows: Floats) -> None:
    """Turn the `moduli` D of the law into the tangent, given the forces J N."""
    basis, forces, m = np.empty((3, 3)), np.empty(3), moduli
    for index, p in enumerate(points):
        _basis(rows[index], basis)
        rates, share = _rates(rows[index]), rows[index, 2]
        for i in range(6):
            m[i, p], m[i + 6, p], m[i + 12, p] = _times_rates(
                basis, rates, m[i, p], m[i + 6, p], m[i + 12, p]
            )
        for i in range(0, 36, 6):
            m[i, p], m[i + 1, p], m[i + 2, p] = _times_rates(basis, rates, m[i, p], m[i + 1, p], m[i + 2, p])
        for i in range(3):
            forces[i] = 0.0
            for k in range(3):
                forces[i] += basis[i, k] * resultants[k, p] / rates[i]
        u, v = share**2, share * (2 - share)
        aa, bb = 2 * forces[0] * (rows[index, 0] < 0), 2 * forces[1]
        cc, ac, bc = u * forces[0] + v * forces[1], u * forces[2], v * forces[2]
        for i in range(3):
            a, b, c = basis[0, i], basis[1, i], basis[2, i]
            for j in range(3):
                m[6 * i + j, p] -= (
                    (aa * a + ac * c) * basis[0, j]
                    + (bb * b + bc * c) * basis[1, j]
                    + (ac * a + bc * b + cc * c) * basis[2, j]
                )
