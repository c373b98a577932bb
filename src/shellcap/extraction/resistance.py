"""The resistance that a response shows, and the criterion that decided it."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from shellcap.extraction.collapse import plastic_collapse
from shellcap.extraction.kink import SCATTER, kink
from shellcap.extraction.plateau import handed_to_springs, plateau
from shellcap.model.analysis import Analysis
from shellcap.solvers.response import (
    BRACKET,
    CARRIED_ON_SPRINGS,
    COLLAPSE_ON_SPRINGS,
    CRUSHING,
    DEFORMATION_THEORY,
    FAR_LOWER,
    FLOW_THEORY_LEAD,
    IN_PROPORTION,
    IN_PROPORTION_BY,
    MOST_ERROR,
    PRECISION,
    SPRINGS_AS_LOADS,
    EquilibriumPath,
    Response,
    Stop,
    about_to_snap,
)

STILL_STIFF, STIFF_FROM = 0.95, 0.95
"""A snap is a bifurcation if the path kept this share of its stiffness since this share of the load."""
VANISHED = PRECISION / 2
"""A margin this small puts buckling well within the precision of a resistance."""
LEAST_DUCTILITY = 4.0
"""An MNA goes on to this many times its elastic displacement, for an early plateau may yet rise. It may stop
sooner if its last two steps have changed the load by no more than the `PRECISION` of a resistance."""
LONG_TAIL = 8.0
"""At this many times its elastic displacement, a path that still creeps up gives the load it has carried,
provided that its collapse load is known within `MOST_ERROR`."""


class Criterion(StrEnum):
    """What decided a resistance."""

    BIFURCATION = "bifurcation"
    LIMIT_POINT = "limit_point"
    KINK = "kink"
    EIGENVALUE = "eigenvalue"
    PLATEAU = "plateau"
    CONVERGENCE_INDICATOR = "convergence_indicator"
    CARRIED_LOAD = "carried_load"
    NONE = "none"


@dataclass(frozen=True)
class Resistance:
    """A resistance, or the reason why there is none."""

    criterion: Criterion
    value: float | None = None
    uncertainty: float | None = None
    """How far the critical point may lie from `value` on this path. It leaves out the error of the mesh."""
    peak: float | None = None
    """The highest load on the computed path. It is no resistance."""
    note: str = ""
    faint_kink: float | None = None
    """The load of a kink that would be `FAR_LOWER`, and that only the scatter of the margin keeps out."""


def resistance_of(analysis: Analysis, response: Response) -> Resistance:
    """Apply the criteria that suit an analysis."""
    if analysis is Analysis.LA:
        return Resistance(Criterion.NONE, note="a linear analysis has no resistance")
    if response.stop is Stop.CONSTANT_LOADS:
        return Resistance(Criterion.NONE, note="the shell fails under its constant loads alone")
    if analysis is Analysis.LBA:
        positive = [value for value in response.eigenvalues if value > 0]
        if not positive:
            return Resistance(Criterion.NONE, note="no positive eigenvalue was found")
        return Resistance(Criterion.EIGENVALUE, min(positive))
    if not len(response.path):
        return Resistance(Criterion.NONE, note="not even the first step converged")
    if analysis.large_displacements:
        found = _in_proportion(critical_point(response.path, response.stop), response)
        found = _within_deformation_theory(found, response)
        found = _within_collapse(_without_thickening(found, response), response)
        return replace(found, faint_kink=_faint_kink(response.path, found.value))
    found = collapse_load(response.path)
    if response.readings.get(SPRINGS_AS_LOADS):
        note = "a lower bound: the forces of the springs keep their elastic distribution"
        return replace(found, note=f"{note}. {found.note}" if found.note else note)
    return found


def is_answered(analysis: Analysis, path: EquilibriumPath) -> bool:
    """Whether a path that is still being traced already fixes the resistance."""
    if analysis.large_displacements:
        return critical_point(path, None).value is not None
    far = _ductility(path) >= LEAST_DUCTILITY
    level = len(path) > 2 and np.ptp(path.load[-3:]) <= PRECISION * path.load[-1]
    return bool(far or level) and collapse_load(path).value is not None


def collapse_load(path: EquilibriumPath) -> Resistance:
    """The plastic collapse load, if the path has converged on one."""
    collapse, peak = plastic_collapse(path.displacement, path.load), float(path.load.max())
    load, uncertainty, criterion = collapse.load, collapse.uncertainty, Criterion(collapse.criterion)
    if collapse.converged:
        return Resistance(criterion, load, uncertainty, peak, collapse.note)
    if load and uncertainty and uncertainty <= MOST_ERROR * load and _ductility(path) >= LONG_TAIL:
        carried = min(load, peak)
        note = f"the path levels off slowly, so it is not extended. {collapse.note}".strip()
        return Resistance(criterion, carried, load - carried + uncertainty, peak, note)
    note = f"the collapse load has not converged. {collapse.note}".strip()
    return Resistance(Criterion.NONE, peak=peak, note=note)


def _ductility(path: EquilibriumPath) -> float:
    """The last displacement, over that of an elastic shell under the last load."""
    return float(path.displacement[-1] / path.load[-1] * path.load[0] / path.displacement[0])


def critical_point(path: EquilibriumPath, stop: Stop | None) -> Resistance:
    """The first of kink, plateau, bifurcation and limit point, on a path with large displacements.

    Args:
        path: The path.
        stop: Why it ended, or None if it is still being traced.
    """
    peak, first = float(path.load.max()), first_past(path)
    if first == 0:
        return Resistance(Criterion.NONE, peak=peak, note="the first step is already past the critical point")
    found, rising = [_vanished_margin(path, first) or loss_of_stability(path, first, stop)], path[:first]
    if load := kink(rising):
        found.append(Resistance(Criterion.KINK, load, _uncertainty(rising, load)))
    if load := plateau(rising):
        note = "the path has levelled off, and its later rise is not counted"
        found.append(Resistance(Criterion.PLATEAU, load, _uncertainty(rising, load), note=note))
    return replace(min(found, key=lambda each: each.value or math.inf), peak=peak)


def _faint_kink(path: EquilibriumPath, value: float | None) -> float | None:
    """As in `Resistance`, whichever criterion has decided the `value`."""
    faint = value and kink(path[: first_past(path)], SCATTER)
    return faint if value and faint and faint * (1 + FAR_LOWER) < value else None


def _uncertainty(path: EquilibriumPath, load: float) -> float:
    """Of a load that is interpolated between two points: a quarter of their distance."""
    after = min(max(int(np.searchsorted(path.load, load)), 1), len(path) - 1)
    return max(float(path.load[after] - path.load[after - 1]) / 4, PRECISION * load)


def _in_proportion(found: Resistance, response: Response) -> Resistance:
    """The path of the scaled loads can begin too late to show its kink or its plateau."""
    load = float(response.readings.get(IN_PROPORTION, 0.0))
    if not load or (found.value and found.value <= load):
        return found
    note = "this shows where the held loads rise with the others, and holding them would hide it"
    return Resistance(
        Criterion(str(response.readings[IN_PROPORTION_BY])), load, BRACKET * load, found.peak, note
    )


def _within_deformation_theory(found: Resistance, response: Response) -> Resistance:
    """Flow theory can keep a wall stable far beyond its real strength, so its lead is limited."""
    if not (hencky := float(response.readings.get(DEFORMATION_THEORY, 0.0))):
        return found
    highest = min((1 + FLOW_THEORY_LEAD) * hencky, float(response.path.load.max()))
    if found.value and found.value <= highest:
        return found
    note = (
        f"by deformation theory the yielded wall buckles at {hencky:.4g}. Flow theory keeps the elastic "
        f"shear modulus, which the least imperfection takes away, so it counts for {FLOW_THEORY_LEAD:.0%} "
        "more at most"
    )
    return Resistance(Criterion.BIFURCATION, highest, BRACKET * highest, found.peak, note)


def _without_thickening(found: Resistance, response: Response) -> Resistance:
    """A wall that is being crushed thickens, and so carries more than any plastic mechanism allows."""
    load = float(response.readings.get(CRUSHING, math.inf))
    if not found.value or found.value <= load:
        return found
    note = (
        f"reduced from {found.value:.4g}, since the wall is crushed and may owe the rest to growing thicker"
    )
    return replace(found, value=load, note="; ".join(filter(None, (found.note, note))))


def _within_collapse(found: Resistance, response: Response) -> Resistance:
    """Linear springs would carry a wall that has collapsed for ever."""
    carried = response.readings.get(CARRIED_ON_SPRINGS)
    if (collapse := response.readings.get(COLLAPSE_ON_SPRINGS, carried)) is None:
        return found
    limit = handed_to_springs(response.path[: first_past(response.path)], float(collapse))
    if limit is None or (found.value and found.value <= limit):
        return found
    if carried is not None:
        note = "the wall has yielded on its springs, and its MNA has found no collapse load"
        if not (limit and carried):
            return Resistance(Criterion.NONE, peak=found.peak, note=note)
        note += ", so no more counts than that has carried, which is a lower bound"
        return Resistance(Criterion.CARRIED_LOAD, limit, PRECISION * limit, found.peak, note)
    if not limit:
        return Resistance(
            Criterion.NONE, note="the wall collapses on its springs under its constant loads alone"
        )
    note = "the wall has reached its plastic collapse load, and what the springs then carry is not counted"
    return Resistance(Criterion.PLATEAU, limit, PRECISION * limit, found.peak, note)


def first_past(path: EquilibriumPath) -> int:
    """The number of points before the first that is unstable, or at which the load has begun to fall."""
    past = (np.diff(path.load, prepend=0.0) < 0) | (path.stiffness < 0) | (path.stable == 0)
    return int(past.argmax()) if past.any() else len(path)


def loss_of_stability(path: EquilibriumPath, first: int, stop: Stop | None) -> Resistance:
    """The critical point before the `first` point that is unstable or lower, or else at the path's end."""
    value = float(path.load[first - 1])
    if first < len(path):
        rise = float(path.load[first]) - value
        if path.stiffness[first] < 0:
            criterion = turning_point(path, first)
            # The load is already falling there, so the peak lay above both points.
            value += max(rise, 0.0) * (criterion is Criterion.LIMIT_POINT)
            return Resistance(criterion, value, PRECISION * value)
        if rise < 0:
            return Resistance(turning_point(path, first), value, _room_above(path, first))
        return Resistance(Criterion.BIFURCATION, value, rise)
    if stop is not Stop.NO_CONVERGENCE:
        return Resistance(Criterion.NONE, note="the path ends before any critical point")
    if not about_to_snap(path.load, path.margin):
        return Resistance(Criterion.NONE, note="convergence was lost with no sign of a critical point")
    note = "a snap: the margin against buckling was vanishing, and there is no equilibrium just beyond"
    criterion = Criterion.BIFURCATION if _still_stiff(path) else Criterion.LIMIT_POINT
    return Resistance(criterion, value, BRACKET * value, note=note)


def _vanished_margin(path: EquilibriumPath, first: int) -> Resistance | None:
    """A margin that cannot be told from zero, on a path that goes on: rounding then decides its sign."""
    vanished = np.flatnonzero(path.margin[:first] <= VANISHED)
    if not len(vanished) or path.load[first - 1] <= (1 + PRECISION) * (load := float(path.load[vanished[0]])):
        return None
    note = "the margin against buckling vanishes here, though the computed path goes on"
    softened = turning_point(path, vanished[0] + 1) is Criterion.LIMIT_POINT
    return Resistance(
        Criterion.KINK if softened else Criterion.BIFURCATION, load, PRECISION * load, note=note
    )


def turning_point(path: EquilibriumPath, first: int) -> Criterion:
    """A path that turns while it is still stiff has met the bifurcation of a nearly perfect shell."""
    load = path.load[:first]
    earlier, near = np.interp(load[-1] * np.array([STIFF_FROM, 1 - BRACKET]), load, path.stiffness[:first])
    return Criterion.BIFURCATION if near >= STILL_STIFF * earlier else Criterion.LIMIT_POINT


def _still_stiff(path: EquilibriumPath) -> bool:
    """Whether the path itself was not softening, as it would before a limit point."""
    load = np.append(0.0, path.load)
    with np.errstate(divide="ignore"):
        stiffness = np.diff(load) / np.diff(path.displacement, prepend=0.0)
    return bool(stiffness[-1] >= STILL_STIFF * np.interp(STIFF_FROM * load[-1], load[1:], stiffness))


def _room_above(path: EquilibriumPath, first: int) -> float:
    """How far the load can have risen in the step in which it fell, had it kept its stiffness."""
    load, displacement = np.append(0.0, path.load), np.append(0.0, path.displacement)
    before, after = np.abs(np.diff(displacement[first - 1 : first + 2]))
    rise = load[first] - load[first - 1]
    return float(rise * after / before if before > 0 else rise)
