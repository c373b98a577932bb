"""How long the next step along a path may be.

Lengths are arc lengths without dimension: on a straight path, a step of 0.1 adds a tenth to the load. Each
rule below gives a longest step for its own reason, and the shortest of them is taken.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Generic, TypeVar

from shellcap.solvers.response import BRACKET, MOST_KINK_YIELD, WIDEST_KINK_MARGIN, Point

State = TypeVar("State")

LONGEST_STEP, LONGEST_PLASTIC_STEP = 0.6, 0.3
"""Plastic strains grow in one direction for a whole step, which is too soft while a hinge folds."""
GROWTH = 2.0
"""A step is at most this many times as long as the last, over which its prediction was fitted."""
FALLING_REACH = 2.0
"""A parabola that turns over within a step gains at most half as much as its tangent does."""
YIELDING_STEP = 0.1
"""The usual `Plan.yielding_step`."""
SOFTENING_PER_STEP = 0.12
"""The change of stiffness that a step aims at, as a share of the first stiffness."""
CHORD_SOFTENING = 0.1
"""The same where only chords are known, so that nothing but their closeness locates a kink or a peak."""
LARGEST_SOFTENING = 0.25
"""A step that changes it by more may have jumped a kink or a snap."""
LEAST_FIRST_MARGIN, MOST_FIRST_YIELD = 0.3, 0.75
"""A first step that ends with less margin, or with more of the thickness yielded, may have done so too."""
SAFE_STEP, SAFE_RISE = 0.01, 0.003
"""No step this short, or that adds so little to the load, is cut down for its change of stiffness."""
HINT_REACHED, HINT_AIM = 0.96, 0.98
"""From under the first share of the hint, a step goes no further than the second, lest it overshoot. From
there it goes no further than the hint."""
MOST_SHORTFALL = 0.3
"""A step stops short of the expected critical point by at most this share of the way there."""
FURTHEST_TREND = 3.0
"""The trend of the margin is trusted up to this many times the distance that the margin itself shows."""
LEVELLING, LEVELLING_STEP = 0.9, 0.07
"""A kink is found from the least margin, which may be near if the reserve shrinks by less than this share of
the load's rise. A step then adds at most this to the load, or more as the root of a wide margin."""
INSIDE = 0.9
"""A step that is to close a bracket uses this share of it, since its rise is only a forecast."""
FIRST_OF_BUCKLING, FIRST_OF_EXTENT = 0.5, 0.05
"""The first step goes no further than these shares of the linear response's buckling load, and of the
deformation at which the path would be given up."""
LARGEST_STRAIN = 0.25
"""Of the mid-surface. A path is given up there, since the solvers' materials serve only small strains."""


@dataclass(frozen=True)
class Plan:
    """How a path is to be followed."""

    step_scale: float
    stability: bool
    """Whether the path can lose stability. One with small displacements cannot."""
    yielding_step: float = YIELDING_STEP
    """The most that a step adds to the load once the wall yields, for plastic strains depend on the path."""
    bracket: float = BRACKET
    """The share of its load to which a critical point is located."""
    hint: float | None = None
    """The load at which the critical point is expected."""


@dataclass(frozen=True)
class Station(Generic[State]):
    """A point of a path, with the solver's state there and the path's direction."""

    point: Point
    state: State
    rate: float
    """The derivative of the load by the arc length."""
    behind: float
    """The length of the step that led here. Each station has its own measure, and this is in the new one."""
    extent: float
    """How far the shell has deformed. The path is given up at 1."""
    to_yield: float = math.inf
    """The share by which the stresses of an elastic wall could grow until first yield, if that is known."""
    jumped: bool = False
    """Whether some part of the shell seems to have snapped through in the step that led here."""

    def arc_for(self, rise: float) -> float:
        """The length in which the load would rise by so much along the tangent."""
        return rise / self.rate if self.rate > 0 else math.inf


Stations = Sequence[Station[Any]]


class Reason(StrEnum):
    """What limits a step."""

    LONGEST = "no step is longer"
    GROWTH = "the last step was short"
    YIELDING = "the wall is yielding"
    SOFTENING = "the stiffness is changing"
    BUCKLING = "the margin against buckling is closing"
    LEVELLING = "the margin is narrow, and is levelling off as at a kink"
    PEAK = "the peak past a kink is sought"
    HINT = "the critical point is expected here"
    OBSTACLE = "a longer step has failed"


def limits(stations: Stations, plan: Plan) -> dict[Reason, float]:
    """The longest next step that each rule allows."""
    last, scale = stations[-1], plan.step_scale
    found = {Reason.LONGEST: scale * LONGEST_STEP, Reason.GROWTH: max(GROWTH * last.behind, SAFE_STEP)}
    if not plan.stability:
        return found
    if last.point.yielded > MOST_KINK_YIELD:
        found[Reason.LONGEST] = scale * LONGEST_PLASTIC_STEP
    found[Reason.YIELDING] = last.arc_for(_yielding_rise(last, plan) * last.point.load)
    if lost := softening(stations):
        aim = SOFTENING_PER_STEP if math.isfinite(last.point.stiffness) else CHORD_SOFTENING
        found[Reason.SOFTENING] = max(last.behind * scale * aim / lost, scale * _safe_step(last))
    if plan.hint and last.point.load < HINT_REACHED * plan.hint:
        found[Reason.HINT] = last.arc_for(HINT_AIM * plan.hint - last.point.load)
    elif plan.hint and last.point.load < plan.hint:
        found[Reason.HINT] = last.arc_for(max(plan.hint - last.point.load, BRACKET * plan.hint))
    margins = [(station.point.load, station.point.margin) for station in stations[-2:]]
    if len(margins) > 1 and levels_off(*margins) and math.isfinite(last.point.margin):
        wide = math.sqrt(last.point.margin / WIDEST_KINK_MARGIN) if not _may_kink(last.point) else 1.0
        found[Reason.LEVELLING] = last.arc_for(scale * LEVELLING_STEP * wide * last.point.load)
    found[Reason.BUCKLING] = approach(last, distance_to_buckling(stations), _shortfall(last, plan), plan)
    return found


def _yielding_rise(last: Station[Any], plan: Plan) -> float:
    """The share that a step may add to the load: the plan's, counted from first yield.

    The margin can close suddenly as yield gets through the wall. After that a step may be longer, where a
    tangent would show that it had been too abrupt.
    """
    usual = plan.step_scale * plan.yielding_step
    if not last.point.yielded > 0:
        return last.to_yield + usual
    return GROWTH * usual if last.point.yielded >= 1 and math.isfinite(last.point.stiffness) else usual


def _may_kink(point: Point) -> bool:
    return not point.margin > WIDEST_KINK_MARGIN


def _safe_step(start: Station[Any]) -> float:
    """A step that is never too abrupt: a path may have a true corner, and a kink needs no finer place."""
    return max(SAFE_STEP, min(start.arc_for(SAFE_RISE * start.point.load), LONGEST_STEP))


def levels_off(before: tuple[float, float], after: tuple[float, float]) -> bool:
    """Whether, between two pairs of load and margin, that closes more slowly than the stresses close it."""
    return not math.prod(map(float, before)) - math.prod(map(float, after)) >= LEVELLING * (
        after[0] - before[0]
    )


def approach(last: Station[Any], distance: float, shortfall: float, plan: Plan) -> float:
    """The step towards a critical point: to just short of it, or across it from within the bracket."""
    across = INSIDE * last.arc_for(plan.bracket * last.point.load)
    if distance < INSIDE * across:
        return min(across, max(GROWTH * distance, INSIDE * plan.bracket))
    if math.isinf(distance):
        return distance
    return distance - max(shortfall * distance, across / 2)


def distance_to_buckling(stations: Stations) -> float:
    """The arc length after which the margin m is expected to vanish.

    If only the stresses changed, that would be when the load P had risen by m P. But the shape changes and
    the wall yields, so the trend of the reserve m P is the better guide wherever that is shrinking.
    """
    last = stations[-1]
    reserve = last.point.margin * last.point.load
    if not math.isfinite(reserve):
        return math.inf
    distance = last.arc_for(reserve)
    if len(stations) > 1:
        before = stations[-2].point
        if 0 < (spent := before.margin * before.load - reserve) < math.inf:
            return min(last.behind * reserve / spent, FURTHEST_TREND * distance)
    return distance


def _shortfall(last: Station[Any], plan: Plan) -> float:
    """By what share of the way a step stops short.

    That is the margin, since a forecast errs more the further it reaches. One that rests on chords instead
    of tangents is never trusted.
    """
    share = min(MOST_SHORTFALL, last.point.margin) if math.isfinite(last.point.stiffness) else MOST_SHORTFALL
    return 1 - (1 - share) * min(plan.step_scale, 1.0)


def softening(stations: Stations) -> float:
    """How much the local stiffness changed in the last step, as a share of the first stiffness.

    Tangents are compared where the solver gives them, and else chords. The step's own chord counts too: it
    is flatter than both tangents if the load has fallen and risen again within the step.
    """
    points = [Point(0.0, 0.0, local_displacement=0.0), *(station.point for station in stations)]

    def chord(end: int) -> float:
        run = points[end].local_displacement - points[end - 1].local_displacement
        return (points[end].load - points[end - 1].load) / run if run else math.nan

    if math.isfinite(points[-1].stiffness):
        slopes = [points[-2].stiffness, chord(-1), points[-1].stiffness]
    else:
        slopes = [chord(-2), chord(-1)] if len(stations) > 1 else []
    slopes = [slope for slope in slopes if math.isfinite(slope)]
    return (max(slopes) - min(slopes)) / abs(chord(1)) if slopes and math.isfinite(chord(1)) else 0.0


def too_abrupt(stations: Stations, arc: float) -> bool:
    """Whether the step of length `arc` to the last station may have jumped a kink or a snap."""
    if stations[-1].jumped and arc > SAFE_STEP:
        return True
    if len(stations) == 1:
        first = stations[0].point
        return (
            first.margin < LEAST_FIRST_MARGIN
            or first.yielded > MOST_FIRST_YIELD
            or softening(stations) > LARGEST_SOFTENING
        )
    before, last = stations[-2:]
    adds_little = arc <= _safe_step(before) and last.point.load <= (1 + 2 * SAFE_RISE) * before.point.load
    return not adds_little and arc > SAFE_STEP and softening(stations) > LARGEST_SOFTENING
