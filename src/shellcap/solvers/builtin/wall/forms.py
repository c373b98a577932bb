"""The ten strains of the shell. Each is a dot product of two vectors, and so a quadratic form in the slots.

With x the position, d the director, and 1 and 2 the derivatives along and around, they are the changes of

    membrane   x1.x1 / 2   x2.x2 / 2   x1.x2
    bending    x1.d1       x2.d2       x1.d2 + x2.d1
    shear      x1.d        x2.d
    director   d.d / 2     d.d1

These are the Green-Lagrange strains of a shell with one director (Simo and Fox, 1989). For a strain g'Hg / 2
in the slots g, the rate is B = Hg, and the exact tangent is B'DB plus the sum of the resultants times H.
"""

import numpy as np

from shellcap.arrays import Floats

VALUE, ALONG, AROUND = 0, 1, 2
SLOTS = 18
"""The *slots* of a point are the value, the derivative by s and the derivative by theta of six components:
the radial, circumferential and axial ones of x, and then of d."""
STRAINS = 10
MEMBRANE, BENDING, SHEAR, LENGTH, LENGTH_SLOPE = slice(0, 3), slice(3, 6), slice(6, 8), 8, 9
ALONG_FORCE, HOOP_FORCE, SHEAR_FORCE = 0, 1, 2
"""The membrane rows of resultants that do work on the forms themselves."""


def _vector(first: int, kind: int) -> Floats:
    """The matrix that takes a vector from the slots. The cylindrical directions turn with theta."""
    matrix = np.zeros((3, 6, 3))
    matrix[range(3), range(first, first + 3), kind] = 1.0
    if kind == AROUND:
        matrix[0, first + 1, VALUE], matrix[1, first, VALUE] = -1.0, 1.0
    return matrix.reshape(3, SLOTS)


def _dot(a: Floats, b: Floats) -> Floats:
    """H such that the dot product of two vectors is g'Hg / 2."""
    return a.T @ b + b.T @ a


X, X1, X2, D, D1, D2 = (_vector(first, kind) for first in (0, 3) for kind in (VALUE, ALONG, AROUND))
FORMS = np.array(
    [
        *(_dot(X1, X1) / 2, _dot(X2, X2) / 2, _dot(X1, X2)),
        *(_dot(X1, D1), _dot(X2, D2), _dot(X1, D2) + _dot(X2, D1)),
        *(_dot(X1, D), _dot(X2, D)),
        *(_dot(D, D) / 2, _dot(D, D1)),
    ]
)

PRINCIPAL = np.array([[1.0, 1.0, 0.0], [-1.0, 1.0, 0.0], [0.0, 0.0, 1.0]]) / np.sqrt(2)
"""Sum, difference and shear: in these measures both Hooke's law and the yield function are diagonal."""
CARTESIAN = np.kron(np.eye(2), PRINCIPAL)
"""The same for the membrane and the bending strains together."""
ODD = [MEMBRANE.stop - 1, BENDING.stop - 1, SHEAR.stop - 1]
"""The strains that a reflection in a meridian reverses."""

MODULI = np.array([0, 7, 14, 21, 28, 35, 36, 37, 38, 39])
"""Where each strain's own modulus lies among a section's 40. The first 36 couple membrane and bending."""
LOWER = np.tri(SLOTS, dtype=bool)
PAIRS = LOWER * (LOWER.cumsum().reshape(LOWER.shape) - 1)
"""A stiffness between slots is kept as its lower triangle, row by row. This numbers its entries."""
