"""How many of the series' terms each element has. Far from where buckles form, a few are enough."""

import math

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.meshing.rule import Spot, half_waves
from shellcap.model.koiter import most_waves
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.solvers.builtin.series.terms import whole_order

REACH = 2.8
"""On Koiter's circle, n waves die out along a tube over (his number / n)^2 half-waves. So x half-waves from
where a buckle forms, the orders that matter are those up to this many times his number over the root of x."""


def element_orders(
    model: Model, divisions: tuple[Floats, ...], spots: list[Spot], reach: float, fewest: float, highest: int
) -> Ints:
    """The highest order of each element, which falls with its distance from the likely `spots`."""
    middles = Places.along([(s[1:] + s[:-1]) / 2 for s in divisions])
    wall, centres, reaches = (
        model.wall(middles),
        [spot.point for spot in spots],
        [spot.reach for spot in spots],
    )
    beyond = (np.linalg.norm(wall.point[:, None] - np.array(centres), axis=2) - reaches).min(axis=1)
    distance = np.maximum(beyond / half_waves(model, middles), 1e-9)
    waves = np.maximum(reach * np.maximum(most_waves(wall), 1.0) / np.sqrt(distance), fewest)
    orders = np.minimum(whole_order(waves), highest)
    # The elements at a joint keep all terms, so that its ties need no care.
    firsts = np.cumsum([0, *(len(s) - 1 for s in divisions)])
    for end in (end for joint in model.joints for end in joint.ends):
        orders[firsts[end.segment + end.last] - end.last] = highest
    return orders


def off_the_edges(model: Model, spots: list[Spot]) -> list[Spot]:
    """Those spots that lie at no free or supported edge."""
    edges = [model.point(end) for end in model.ends if len(model.joined(end)) == 1 and not model.is_pole(end)]
    inner = [spot for spot in spots if all(math.dist(spot.point, edge) > model.thinnest for edge in edges)]
    return inner or spots
