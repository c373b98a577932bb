"""Could a mesh miss a buckle? Every point of the wall says which waves are critical there.

Take the wall as a shallow shell that is everywhere as it is at one point. A wave of number k in the
direction phi is then unstable if

    D k^4 + (kappa + b k^2)^2 / C + c < N k^2,

where N is the compression and D the tangent bending stiffness in that direction, and kappa the curvature and
C the membrane compliance across it. b couples the two where one face has yielded, and c is the stiffness of
any bed. For an elastic cylinder this is Koiter's circle. The mesh must be able to form the shortest unstable
wave, along and around.

Short waves around may lie in a band of compression that is too narrow to hold them. So these are confirmed on
the whole meridian through the point, as if the shell were like it all round.
"""

import math
from collections.abc import Iterator

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.model.bedding import normal_stiffness
from shellcap.model.koiter import STUBBIEST
from shellcap.model.shell import Model
from shellcap.solvers.builtin.accuracy.protocol import (
    FORMED,
    Demand,
    LoadedWall,
    Meridians,
    Mesh,
    Spread,
    elements_of,
)
from shellcap.solvers.builtin.accuracy.spread import unformed_spread
from shellcap.solvers.response import MOST_ERROR, Cause

ROOM = 1.3
"""A buckle on one side is a packet of waves, whose shortest have about this multiple of its own number."""
HINGE = 0.7
"""The length of the elements at a hinge, in thicknesses. The strain there gathers in one element however
short that is, which a real wall cannot do, so finer rungs keep this length."""
LIMP = 0.03
"""A wall with less than this share of its elastic bending stiffness is a hinge, whatever its forces. Its
elastic core is then under a third of its thickness."""
SAMPLED = 1.25
"""The ratio between the wave numbers that are tried. A buckling load is then missed by some 3% at most."""
AT_FREE_EDGE = 2.0
"""A free edge buckles under half the force that the wall inside it needs (Hoff and Soong, 1965)."""
PACKET = 8.0
"""A buckle that can spread over so many half-waves to each side is within 1% of an endless one."""
AHEAD = 1.15
"""Elements are demanded for this factor on the forces, so that the finer mesh seldom fails in its turn."""

_TINY = np.finfo(float).tiny ** 0.25
_COS, _SIN = (part(np.linspace(0.0, np.pi, 24, endpoint=False)) for part in (np.cos, np.sin))
_ALONG, _ACROSS = np.array([_COS**2, _SIN**2, 2 * _SIN * _COS]), np.array([_SIN**2, _COS**2, -_SIN * _COS])


def wave_numbers(most: float, ratio: float = SAMPLED) -> Ints:
    """A sample of the numbers of waves to the circle, from 2 up to some number."""
    return np.unique(np.rint(2 * ratio ** np.arange(math.log(max(most, 2) / 2, ratio) + 1e-9))).astype(int)


class Waves:
    """The law of those waves at some points. Each of its arrays is shaped (points, directions)."""

    def __init__(self, forces: Floats, curvatures: Floats, moduli: Floats, bed: Floats | None = None) -> None:
        compliance, coupling = np.linalg.inv(moduli[:, :3, :3]), moduli[:, :3, 3:]
        offset = compliance @ coupling
        D, C, b = (
            matrix.reshape(-1, 9) @ (left[:, None] * right).reshape(9, -1)
            for matrix, left, right in (
                (moduli[:, 3:, 3:] - coupling.mT @ offset, _ALONG, _ALONG),
                (compliance, _ACROSS, _ACROSS),
                (offset, _ACROSS, _ALONG),
            )
        )
        kappa, self._compression = curvatures @ _ACROSS, -forces @ _ALONG
        # The wave is critical under a compression of bending k^2 + 2 coupled + stretching / k^2.
        self._bending = np.maximum(D + b**2 / C, _TINY)
        self._coupled, self._stretching = kappa * b / C, np.abs(kappa**2 / C)
        if bed is not None:
            self._stretching += bed[:, None]

    @property
    def bending_along(self) -> Floats:
        """The tangent bending stiffness against a wave along the meridian."""
        return self._bending[:, 0]

    def shortest(self, factor: float, directions: np.ndarray | slice = slice(None)) -> tuple[Floats, Floats]:
        """The largest unstable wave numbers per mm, along and around, under a factor on the forces."""
        half = (factor * self._compression / 2 - self._coupled) / self._bending
        spread = half**2 - self._stretching / self._bending
        k = np.sqrt(np.where((half > 0) & (spread > 0), half + np.sqrt(np.abs(spread)), 0.0))
        return (k * np.abs(_COS))[:, directions].max(axis=1), (k * _SIN).max(axis=1)

    def utilisation(self, least: Floats | float, directions: np.ndarray) -> Floats:
        """The compression over the critical one, among the waves of at least some number along."""
        floor = (np.reshape(least, (-1, 1)) / np.maximum(np.abs(_COS), _TINY)) ** 2
        squared = np.maximum(np.sqrt(self._stretching / self._bending), floor)
        critical = self._bending * squared + 2 * self._coupled + self._stretching / squared
        return (self._compression / np.maximum(critical, _TINY))[:, directions].max(axis=1)


def unformed_buckles(model: Model, mesh: Mesh, state: LoadedWall) -> list[Demand]:
    """What a mesh lacks in order to form every wave in which a state is unstable."""
    on_wall = state.around.on_wall if isinstance(state.around, Spread) else True
    bed = normal_stiffness(model, state.places) * on_wall if model.beds else None
    wall, waves = model.wall(state.places), Waves(state.forces, state.curvatures, state.moduli, bed)
    thickness = state.around.thickness if isinstance(state.around, Spread) else wall.thickness
    stubbiest = np.pi / (STUBBIEST * thickness)
    limp = waves.bending_along < LIMP * wall.E * thickness**3 / (12 * (1 - wall.nu**2))
    hinged = limp | (waves.shortest(1.0, slice(1))[0] > stubbiest)
    if isinstance(spread := state.around, Spread):
        unstable, wanted = (np.minimum(waves.shortest(factor), stubbiest) for factor in (1.0, AHEAD))
        hinges = _hinges(mesh, state, hinged & spread.on_wall, HINGE * thickness)
        return [*unformed_spread(state, spread, unstable, wanted), *hinges]
    around = np.minimum(waves.shortest(AT_FREE_EDGE)[1], stubbiest) * wall.r
    return [
        # Waves that run around may feel less of the wall than this law takes, so they vouch for no others.
        *_along(mesh, state, waves, np.abs(_COS) >= _SIN, stubbiest),
        *_along(mesh, state, waves, np.abs(_COS) < _SIN, stubbiest),
        *_hinges(mesh, state, hinged, HINGE * wall.thickness),
        *_around(mesh, spread, around),
    ]


def _along(
    mesh: Mesh, state: LoadedWall, waves: Waves, directions: np.ndarray, stubbiest: Floats
) -> Iterator[Demand]:
    """A long stretch that is critical need only form a packet where it is most so.

    The rest of it is then less critical than a place whose stability the solver does test.
    """
    (segment, low, high), element, s = elements_of(mesh), state.element, state.places.s
    lengths = high - low
    formed = FORMED * np.pi / lengths

    def by_element(values: Floats) -> Floats:
        most = np.zeros(len(lengths))
        np.maximum.at(most, element, values)
        return most

    used = np.where(formed[element] < stubbiest, waves.utilisation(formed[element], directions), 0.0)
    blind = by_element(used) > 1
    able, wanted = ~blind, np.minimum(waves.shortest(AHEAD, directions)[0], stubbiest)
    while blind.any():
        worst = first_highest(np.where(blind[element], used, 0.0))
        own, profile = element[worst], by_element(waves.utilisation(formed[element[worst]], directions))
        stretch, reach = _run(profile > 1, segment, own), PACKET * np.pi / wanted[worst]
        tested = able & stretch & (profile >= (1 - MOST_ERROR) * used[worst])
        if any(lengths[_run(tested, segment, k)].sum() >= reach for k in np.flatnonzero(tested).tolist()):
            blind[own] = False
            continue
        # Each point stands for the length up to its neighbours.
        points = _run(blind, segment, own)[element] & (used > 1) & (np.abs(s - s[worst]) <= reach)
        margin = lengths[element[points]] / 4
        first = float(max((s[points] - margin).min(), s[worst] - reach))
        last = float(min((s[points] + margin).max(), s[worst] + reach))
        yield Demand(Cause.BUCKLE, int(segment[own]), first, last, float(np.pi / wanted[points].max()))
        blind &= ~(stretch if last - first >= reach else np.isin(np.arange(len(blind)), element[points]))


def _hinges(mesh: Mesh, state: LoadedWall, hinged: np.ndarray, longest: Floats) -> Iterator[Demand]:
    segment, low, high = elements_of(mesh)
    left = np.isin(np.arange(len(low)), state.element[hinged])
    while left.any():
        run = _run(left, segment, int(left.argmax()))
        points, left = hinged & run[state.element], left & ~run
        if ((high - low)[state.element] > FORMED * longest)[points].all():
            softest = first_highest(np.where(points, 1 / state.moduli[:, 3, 3], 0.0))
            at, length = float(state.places.s[softest]), float(longest[softest])
            yield Demand(Cause.BUCKLE, int(segment[run][0]), at - length, at + length, longest=length)


def first_highest(values: Floats) -> int:
    """Rounding does not decide between equal values."""
    return int((values >= (1 - 1e-6) * values.max()).argmax())


def _run(chosen: np.ndarray, segment: Ints, index: int) -> np.ndarray:
    """The chosen elements that one of them reaches without a gap, on its own segment."""
    number = np.cumsum(~chosen) + segment
    return chosen & (number == number[index])


def _around(mesh: Mesh, state: Meridians, critical: Floats) -> Iterator[Demand]:
    (segment, low, high), waves = elements_of(mesh), wave_numbers(critical.max())
    formed = mesh.waves(state.theta).T / ROOM
    for meridian, (points, most) in enumerate(zip(state.points, formed, strict=True)):
        blind = (waves[:, None] > most) & ~np.isin(waves, mesh.packets)[:, None]
        suspect = blind & (waves[:, None] <= SAMPLED * critical[points].max(axis=1))
        counts = np.where(suspect.any(axis=1), blind.sum(axis=1), 0)
        # Wave numbers that the same elements cannot form are tried together, and the shortest first.
        for count in np.unique(counts[counts > 0])[::-1]:
            rows = np.flatnonzero(counts == count)
            unstable = rows[state.unstable(meridian, blind[rows[0]], waves[rows])]
            for row, at in np.argwhere(suspect[unstable]):
                number, theta = float(waves[unstable[row]]), float(state.theta[meridian])
                yield Demand(Cause.BUCKLE, int(segment[at]), low[at], high[at], waves=number, theta=theta)
            if len(unstable):
                break
