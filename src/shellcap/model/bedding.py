"""What springs do to a wall: their stiffness at each place, and the shorter buckles that they bring."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.polynomial import legendre

from shellcap.arrays import Floats
from shellcap.model.koiter import STUBBIEST
from shellcap.model.load_grid import LoadGrid, gauss_rule, load_grids
from shellcap.model.loads import SurfaceLoad, Traction, intensity_at
from shellcap.model.segment import Places, Wall
from shellcap.model.shell import Model
from shellcap.model.springs import AROUND, NORMAL, Bed, EdgeSprings
from shellcap.model.supports import COMPONENT, Freedom

STIFFEST = 1e3
"""Edge springs count for at most this multiple of the `rigid_stiffness`, beyond which only rounding grows."""


def rigid_stiffness(model: Model, springs: EdgeSprings) -> float:
    """E, or E t^2 against a rotation. No edge is so stiff itself, so such springs are as good as a hold."""
    wall = model.wall(model.place(springs.at))
    return float(wall.E[0] * wall.thickness[0] ** (2 * (springs.freedom is Freedom.ROTATION)))


def edge_stiffness(model: Model, springs: EdgeSprings) -> float:
    """The stiffness that a solver takes."""
    return min(springs.stiffness, STIFFEST * rigid_stiffness(model, springs))


def edge_direction(model: Model, springs: EdgeSprings) -> Floats:
    """In cylindrical components. A rotation is a change of the wall's normal in this direction."""
    if springs.freedom is Freedom.ROTATION:
        return np.insert(model.wall(model.place(springs.at)).tangent[0], 1, 0.0)
    return np.eye(3)[COMPONENT[springs.freedom]]


def bed_directions(bed: Bed, wall: Wall) -> Floats:
    """In cylindrical components, shaped (places, 3)."""
    if bed.direction == AROUND:
        return np.tile(np.eye(3)[1], (len(wall.r), 1))
    return np.insert(wall.normal if bed.direction == NORMAL else wall.tangent, 1, 0.0, axis=1)


def as_load(bed: Bed) -> SurfaceLoad:
    """A load that is spread as a bed is, so that whatever integrates a load can integrate that."""
    return SurfaceLoad(Traction.FRICTION, bed.stiffness, bed.over)


def bed_grids(model: Model, bed: Bed) -> dict[int, LoadGrid]:
    """On each of its segments, the cells within which a bed hides nothing."""
    return load_grids(model, as_load(bed))


def stiffness_on(bed: Bed, points: Floats) -> Floats:
    """That of a bed on the circles through some (r, z) of its segments."""
    return np.maximum(intensity_at(bed.stiffness, points, np.zeros(1))[:, 0], 0.0)


def normal_stiffness(model: Model, places: Places) -> Floats:
    """That of all the beds together, across the wall."""
    total = np.zeros(len(places))
    for bed in (bed for bed in model.beds if bed.direction == NORMAL):
        rows = np.isin(places.segment, bed.over)
        total[rows] += stiffness_on(bed, model.wall(places).point[rows])
    return total


def bedded_places(model: Model, bed: Bed) -> Places:
    """A circle in each cell in which a bed has any stiffness."""
    lengths = [np.zeros(0)] * len(model.segments)
    for index, grid in bed_grids(model, bed).items():
        s = gauss_rule(grid.s, 2)[0]
        lengths[index] = s[stiffness_on(bed, grid.segment.curve.at(s).point) > 0]
    return Places.along(lengths)


def bed_wave_numbers(model: Model, places: Places) -> Floats:
    """(k / D)^(1/4), per mm: that in which a flat plate would buckle on the bed. Zero where there is none."""
    wall = model.wall(places)
    return (normal_stiffness(model, places) * 12 * (1 - wall.nu**2) / (wall.E * wall.thickness**3)) ** 0.25


def most_bedded_waves(model: Model) -> float:
    """The most such waves that go round the shell, though none stubbier than a buckle can be."""

    def waves() -> Iterator[float]:
        for places in (bedded_places(model, bed) for bed in model.beds if bed.direction == NORMAL):
            wall = model.wall(places)
            numbers = np.minimum(bed_wave_numbers(model, places), np.pi / (STUBBIEST * wall.thickness))
            yield float((wall.r * numbers).max(initial=0.0))

    return max(waves(), default=0.0)


def kept_by_elements(bed: Bed, grid: LoadGrid, ends: Floats, count: int) -> Floats:
    """A bed at so many Gauss points of each element between some `ends`, shaped (elements, count).

    It is the nearest polynomial, which has the same resultant and moments.
    """
    s, lengths = gauss_rule(np.union1d(ends, grid.s), count)
    element, sizes = np.searchsorted(ends[1:-1], s), np.diff(ends)
    basis = legendre.legvander(2 * (s - ends[element]) / sizes[element] - 1, count - 1)
    parts = stiffness_on(bed, grid.segment.curve.at(s).point) * lengths / sizes[element]
    terms = np.zeros((len(sizes), count))
    np.add.at(terms, element, basis * parts[:, None] * (2 * np.arange(count) + 1))
    points, weights = legendre.leggauss(count)
    return never_negative(terms @ legendre.legvander(points, count - 1).T * weights) / weights


def never_negative(shares: Floats) -> Floats:
    """Rows of shares of a stiffness, with the same sums. A negative one would make a mode of its own."""
    kept = np.maximum(shares, 0.0)
    return kept * (np.maximum(shares.sum(axis=1), 0.0) / kept.sum(axis=1).clip(1e-300))[:, None]


def has_soft_springs(model: Model) -> bool:
    """Whether it has any that `for_collapse` leaves out."""
    return bool(model.springs) and for_collapse(model).springs != model.springs


def for_collapse(model: Model) -> Model:
    """The shell whose plastic collapse is sought. It keeps only the springs that are as good as a hold.

    Linear springs would take ever more of the load from a wall that has become a mechanism. So an MNA puts in
    their place the forces that they exert on the elastic shell, and scales these with the loads. Any
    equilibrium of that shell is one of the real shell too, so its collapse load is a lower bound.
    """
    rigid = (each for each in model.edge_springs if each.stiffness >= rigid_stiffness(model, each))
    return replace(model, springs=tuple(rigid))
