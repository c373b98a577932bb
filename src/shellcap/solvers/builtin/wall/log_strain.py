"""The logarithmic measure of membrane strains that are large enough to yield the wall right through.

Metal thickens as it is squashed, and thins as it is stretched. A material law in Green's strain has the
opposite effect. Without hardening, a squashed wall would then slip along bands in its own plane, and a
stretched one would carry too much. So the law sees each principal membrane strain x as

    e = x - q,   q = max(|x| - x0, 0)^2.

That is the logarithmic strain to the second order, counted from x0 = (1 - nu) fy / E, the least strain at
which a membrane force can yield the whole wall.

With the forces N of the law and J = de/dx, the forces on Green's strains are J N, and the tangent is
J D J + N . d2e/dx2. Both are simple in the basis (a, b, c) of the larger principal strain, the smaller one
and the shear between them. There the slope of the chord, k = (q_a - q_b) / (x_a - x_b), takes the place of a
derivative for c.
"""

import math
from typing import NamedTuple

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.solvers.builtin.kernels.compiled import compiled

Three = tuple[float, float, float]


class Strained(NamedTuple):
    """The points at which a principal strain lies beyond x0."""

    points: Ints
    bases: Floats
    """The vectors a, b and c of each, in the section's components."""
    rates: Floats
    """The diagonal of J."""
    second: Floats
    """The second derivatives of q_a and q_b, and the derivatives of k by x_a and x_b."""


def logarithmic(strains: Floats, onset: Floats) -> tuple[Floats, Strained | None]:
    """The strains that the material's law sees, given x0 at each point."""
    seen, *found = _logarithmic(strains, onset)
    return seen, Strained(*found) if len(found[0]) else None


@compiled
def _logarithmic(strains: Floats, onset: Floats) -> tuple[Floats, Ints, Floats, Floats, Floats]:
    half = math.sqrt(0.5)
    radii = np.sqrt(strains[1] ** 2 + strains[2] ** 2)
    points = np.flatnonzero(half * (np.abs(strains[0]) + radii) > onset)
    seen, count = strains.copy() if len(points) else strains, len(points)
    bases, rates, second = np.empty((count, 3, 3)), np.empty((count, 3)), np.empty((count, 4))
    for index, p in enumerate(points):
        radius, x0, basis = radii[p], onset[p], bases[index]
        cosine, sine = (strains[1, p] / radius, strains[2, p] / radius) if radius else (1.0, 0.0)
        basis[0, 0], basis[0, 1], basis[0, 2] = half, half * cosine, half * sine
        basis[1, 0], basis[1, 1], basis[1, 2] = half, -half * cosine, -half * sine
        basis[2, 0], basis[2, 1], basis[2, 2] = 0.0, -sine, cosine
        xa, xb = half * (strains[0, p] + radius), half * (strains[0, p] - radius)
        a, b = max(xa - x0, 0.0) + min(xa + x0, 0.0), max(xb - x0, 0.0) + min(xb + x0, 0.0)
        for k in range(3):
            seen[k, p] -= a * a * basis[0, k] + b * b * basis[1, k]
        chord, by_a, by_b = a + b, 1.0, 1.0
        if a * b <= 0:
            chord = (a * a - b * b) / (xa - xb)
            by_a, by_b = (2 * a - chord) / (xa - xb), (chord - 2 * b) / (xa - xb)
        rates[index, 0], rates[index, 1], rates[index, 2] = 1 - 2 * a, 1 - 2 * b, 1 - chord
        second[index, 0], second[index, 1] = 2.0 * (a != 0), 2.0 * (b != 0)
        second[index, 2], second[index, 3] = by_a, by_b
    return seen, points, bases, rates, second


@compiled
def _times_rates(basis: Floats, rates: Floats, x: float, y: float, z: float) -> Three:
    """J times a vector."""
    a = rates[0] * (basis[0, 0] * x + basis[0, 1] * y + basis[0, 2] * z)
    b = rates[1] * (basis[1, 0] * x + basis[1, 1] * y + basis[1, 2] * z)
    c = rates[2] * (basis[2, 1] * y + basis[2, 2] * z)
    return (
        basis[0, 0] * a + basis[1, 0] * b,
        basis[0, 1] * a + basis[1, 1] * b + basis[2, 1] * c,
        basis[0, 2] * a + basis[1, 2] * b + basis[2, 2] * c,
    )


@compiled
def onto_green(n: Floats, points: Ints, bases: Floats, rates: Floats) -> None:
    """Turn the resultants `n` of the law into J N."""
    for index, p in enumerate(points):
        n[0, p], n[1, p], n[2, p] = _times_rates(bases[index], rates[index], n[0, p], n[1, p], n[2, p])


@compiled
def into_tangent(
    m: Floats, n: Floats, points: Ints, bases: Floats, rates: Floats, second: Floats, necks: bool
) -> None:
    """Turn the moduli `m` of the law into the tangent, given the resultants `n` on Green's strains.

    Without `necks`, the stiffness that a stretched wall loses by thinning is left out.
    """
    forces = np.empty(3)
    for index, p in enumerate(points):
        basis, own = bases[index], rates[index]
        for i in range(6):
            m[i, p], m[i + 6, p], m[i + 12, p] = _times_rates(basis, own, m[i, p], m[i + 6, p], m[i + 12, p])
        for i in range(0, 36, 6):
            m[i, p], m[i + 1, p], m[i + 2, p] = _times_rates(basis, own, m[i, p], m[i + 1, p], m[i + 2, p])
        for i in range(3):
            forces[i] = (basis[i, 0] * n[0, p] + basis[i, 1] * n[1, p] + basis[i, 2] * n[2, p]) / own[i]
        if not necks:
            forces[0], forces[1] = min(forces[0], 0.0), min(forces[1], 0.0)
        aa, bb = second[index, 0] * forces[0], second[index, 1] * forces[1]
        by_a, by_b = second[index, 2], second[index, 3]
        cc, ac, bc = by_a * forces[0] + by_b * forces[1], by_a * forces[2], by_b * forces[2]
        for i in range(3):
            a, b, c = basis[0, i], basis[1, i], basis[2, i]
            for j in range(3):
                m[6 * i + j, p] -= (
                    (aa * a + ac * c) * basis[0, j]
                    + (bb * b + bc * c) * basis[1, j]
                    + (ac * a + bc * b + cc * c) * basis[2, j]
                )
