"""The shape functions: quartic polynomials along the meridian, and a Fourier series around it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from shellcap.arrays import Floats, Ints
from shellcap.model.pieces import DEGREE, NODES
from shellcap.model.supports import Movement

GAUSS_POINTS, GAUSS_WEIGHTS = legendre.leggauss(DEGREE)
"""One point fewer than full integration, so that the element does not lock."""

PLAIN = 3
"""An oval section that has turned through a large angle holds harmonics up to this order."""

POSITION, DIRECTOR = slice(0, 3), slice(3, 6)
"""The six components of a field: the radial, circumferential and axial ones of two vectors."""
CIRCUMFERENTIAL = np.array([False, True, False] * 2)
SYMMETRIC, ANTISYMMETRIC = 0, 1
"""The phase of a term, about the plane theta = 0."""
RIGID_TERMS = {
    Movement.X: (1, SYMMETRIC),
    Movement.Y: (1, ANTISYMMETRIC),
    Movement.Z: (0, SYMMETRIC),
    Movement.ABOUT_X: (1, ANTISYMMETRIC),
    Movement.ABOUT_Y: (1, SYMMETRIC),
    Movement.ABOUT_Z: (0, ANTISYMMETRIC),
}
"""The order and the phase of each rigid movement."""


def lagrange(points: Floats, nodes: Floats = NODES) -> Floats:
    """The values and the slopes of the polynomials through some nodes, shaped (2, points, nodes)."""
    polynomials = np.linalg.inv(legendre.legvander(nodes, len(nodes) - 1))
    return np.array([legendre.legval(points, c).T for c in (polynomials, legendre.legder(polynomials))])


@dataclass(frozen=True)
class Circumference:
    """The waves of a series round one circle, and the angles at which it is integrated.

    A term of order n has the phase n theta, up to the order `plain`. Each further order adds to that an angle
    u, which runs `stretch` times as fast as theta at theta = 0: tan(u / 2) = stretch tan(theta / 2). So the
    first terms hold rigid movements and ovalisation exactly, and a few more resolve short buckles on the
    compressed side. du/dtheta is a first harmonic of u, so inextensional bending stays exact too.

    The terms are rational functions of exp(i theta). Their products are integrated exactly at even steps of
    their mean phase, phi, as in the rational form of Szego's rule.
    """

    count: int
    period: int = 1
    """How often the state repeats round the axis; 0 if it is the same all round."""
    reflected: bool = True
    """Whether it is symmetric about theta = 0, so that half a period is enough."""
    highest: int = 0
    """The highest order."""
    stretch: float = 1.0
    plain: int = PLAIN

    @cached_property
    def theta(self) -> Floats:
        """The integration points."""
        arc = 2 * np.pi / self.period / (1 + self.reflected) if self.period else 0.0
        return self.theta_at((np.arange(self.count) + 0.5) * arc / self.count)

    @cached_property
    def weights(self) -> Floats:
        """Their weights, which stand for the whole circumference."""
        return 2 * np.pi / self.count / (1 + self._share * self._quickening(self.theta))

    def phases(self, orders: Ints, theta: Floats) -> Floats:
        """Those of some orders, with one more axis for the angles."""
        return orders[..., None] * theta + np.maximum(orders - self.plain, 0)[..., None] * self._lead(theta)

    def wave_numbers(self, orders: Ints, theta: Floats) -> Floats:
        """Their derivatives by theta."""
        return orders[..., None] + np.maximum(orders - self.plain, 0)[..., None] * self._quickening(theta)

    def theta_at(self, phi: Floats) -> Floats:
        """The angles of some mean phases from 0 to 2 pi, by Newton's method from a table."""
        if self.stretch == 1:
            return phi
        table = np.linspace(0.0, 2 * np.pi, 257)
        theta = np.interp(phi, table + self._share * self._lead(table), table)
        for _ in range(3):
            theta -= (theta + self._share * self._lead(theta) - phi) / (
                1 + self._share * self._quickening(theta)
            )
        return theta

    @property
    def _share(self) -> float:
        """Of the terms that are stretched."""
        return max(self.highest - self.plain, 0) / (self.highest + 1)

    def _lead(self, theta: Floats) -> Floats:
        """u - theta."""
        pole = (self.stretch - 1) / (self.stretch + 1)
        return 2 * np.arctan2(pole * np.sin(theta), 1 - pole * np.cos(theta))

    def _quickening(self, theta: Floats) -> Floats:
        """Its derivative."""
        return self.stretch / (1 + (self.stretch**2 - 1) * np.sin(theta / 2) ** 2) - 1


@dataclass(frozen=True, eq=False)
class Family:
    """The Fourier terms of one symmetry class, or of several classes, its members, that are built alike.

    A symmetric term of order n is cos(n theta), and sin(n theta) for a circumferential component. An
    antisymmetric one is that turned by a quarter of a wave. Terms are listed by rising |n|.
    """

    name: str
    """Its kind around the axis."""
    orders: Ints
    """Shaped (members, terms)."""
    phases: Ints
    along: int = 0
    """1 or -1 for modes that are symmetric or antisymmetric about z = 0; 0 if the whole length is meshed."""
    travelling: bool = False
    """Whether its modes differ from one period of the state to the next, other than in their sign."""

    @property
    def key(self) -> tuple[str, int]:
        """What tells it from the other families of a problem, on every mesh."""
        return self.name, self.along

    @property
    def members(self) -> int:
        """The number of classes."""
        return len(self.orders)

    @property
    def terms(self) -> int:
        """The number of terms in each."""
        return len(self.phases)

    @cached_property
    def alive(self) -> np.ndarray:
        """Which components of each term are not zero all round, shaped (terms, 6)."""
        constant = (self.orders[0] == 0)[:, None]
        return ~constant | (np.equal.outer(self.phases, CIRCUMFERENTIAL))

    def term_of(self, movement: Movement) -> int | None:
        """The term that holds a rigid movement, if one does."""
        terms = list(zip(np.abs(self.orders[0]).tolist(), self.phases.tolist(), strict=True))
        return terms.index(RIGID_TERMS[movement]) if RIGID_TERMS[movement] in terms else None

    def waves(self, around: Circumference, theta: Floats) -> np.ndarray:
        """The terms as complex waves, whose real parts they are. Shaped (members, 2 kinds, terms, angles)."""
        turned = np.array([1, -1j, -1])[self.phases + CIRCUMFERENTIAL[:2, None]]
        return turned[..., None] * np.exp(1j * around.phases(self.orders, theta))[:, None]

    def values(self, field: Floats, around: Circumference, theta: Floats, member: int = 0) -> Floats:
        """Coefficients (..., terms, components) at some angles, shaped (..., angles, components)."""
        return _by_kind(field, self._table(around, theta, member))

    def fit(self, values: Floats, around: Circumference, theta: Floats) -> Floats:
        """The inverse of `values`, by least squares from evenly spread angles that outnumber the terms."""
        table, alive = self._table(around, theta, 0), self.alive.T[:2, :, None]
        inverses = np.linalg.inv(table @ table.mT + ~alive * np.eye(self.terms)) @ (table * alive)
        return _by_kind(values, inverses.mT)

    def _table(self, around: Circumference, theta: Floats, member: int) -> Floats:
        """A member's terms in a radial and in a circumferential component, shaped (2, terms, angles)."""
        quarters = self.phases + np.arange(2)[:, None]
        return np.cos(around.phases(self.orders[member], theta) - np.pi / 2 * quarters[..., None])


def _by_kind(values: Floats, tables: Floats) -> Floats:
    """Each component of some values (..., rows, components), times the table of its kind."""
    product = np.empty((*values.shape[:-2], tables.shape[-1], values.shape[-1]))
    for c in range(values.shape[-1]):
        product[..., c] = values[..., c] @ tables[int(CIRCUMFERENTIAL[c])]
    return product
