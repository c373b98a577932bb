"""Has a result converged? Its error is estimated from the results of ever finer rungs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from shellcap.solvers.response import FAR_LOWER, MOST_ERROR, NEAR_SINGULAR, EquilibriumPath

SLOWEST = 1 / 1.4
"""The most of its error that a rung is taken to leave: convergence of the first order, as at a hinge."""


@dataclass(frozen=True)
class Result:
    """What one rung gave."""

    value: float | None
    criterion: str = ""
    tail: float = 0.0
    """Above 1, the shape functions were too few for its critical mode."""
    hinged: bool = False
    """Whether it is a plastic collapse load, whose hinges converge at the first order."""
    ragged: bool = False
    """Whether it is a kink in the wide margin of a yielded wall, which moves with each fibre that unloads."""


def is_ragged(path: EquilibriumPath) -> bool:
    """Whether a path has yielded, and its margin has only wide dips.

    The margin's last fall towards a peak is no dip, and its depth depends on where the last step ended.
    """
    rises = np.flatnonzero(np.diff(path.margin) > 0)
    dips = path.margin[: rises[-1] + 1] if len(rises) else path.margin
    return bool(path.yielded[-1] > 0 and np.nanmin(dips) > NEAR_SINGULAR)


def estimated_error(results: Sequence[Result]) -> float | None:
    """The relative error of the last of some results, or None if it or the one before has no value.

    With the last change d and the one before it, c, the error is |d|. That is a bound wherever a rung halves
    the error. If c has the same sign and was itself too large, the changes are taken to go on shrinking by
    q = d / c, and their sum is |d| q / (1 - q) if that is more. A collapse load that falls from the first
    rung to the second is given the slowest q. Two rungs may agree by chance, and then c counts too:
    if either cannot hold its mode, if those before them swung up and down, or if either is ragged. Rung 0 is
    not expected to hold its mode.
    """
    coarse, fine = (result.value for result in results[-2:]) if len(results) > 1 else (None, None)
    if not (coarse and fine):
        return None
    earliest = results[-3].value if len(results) > 2 else None
    change, before = coarse / fine - 1, earliest / coarse - 1 if earliest else None
    if before is None:
        ratio = SLOWEST if results[-1].hinged and change > 0 else 0.0
    else:
        ratio = min(change / before, SLOWEST) if abs(before) > MOST_ERROR else 0.0
    error = abs(change) * max(1.0, ratio / (1 - ratio))
    if before and len(results) > 3 and (first := results[-4].value) and earliest:
        earlier = first / earliest - 1
        error = max(error, min(abs(earlier), abs(before)) * (earlier * before < 0))
    if results[-1].ragged or results[-2].ragged:
        error = max(error, 2 * MOST_ERROR if before is None else abs(before) / 2)
    if (tail := max(result.tail for result in results[-1 if before is None else -2 :])) > 1:
        error = max(error, min(MOST_ERROR * tail, 1.0 if before is None else abs(before)))
    return error


def standing(results: Sequence[Result]) -> tuple[int, float | None]:
    """The index of the result that stands, and its error if that can be told.

    That is the last, unless the last two differ and disagree on the event that ends the path. Their
    difference is then no error of the mesh: the lower stands, and is held against the other rungs that found
    its event. Nor is the scatter of a ragged kink an error, so each counts as the lowest one so far.
    """
    counted = [_lowest_kink(results[: index + 1]) for index in range(len(results))]
    results = [replace(own, value=results[index].value) for own, index in zip(results, counted, strict=True)]
    last, error = len(results) - 1, estimated_error(results)
    if error is None or error <= MOST_ERROR or results[-1].criterion == results[-2].criterion:
        return counted[last], error
    lower = min(last, last - 1, key=lambda index: results[index].value or 0.0)
    alike = [each for each in results if each.criterion == results[lower].criterion]
    return counted[lower], estimated_error(alike)


def _lowest_kink(results: Sequence[Result]) -> int:
    """The index of the last result or, if that is ragged, of the lowest such that lies within its scatter.

    Rung 0 is too coarse to count.
    """
    last, loads = len(results) - 1, [result.value or 0.0 for result in results]
    ragged = [index for index in range(1, last) if results[index].ragged and results[last].ragged]
    near = [index for index in ragged if loads[index] * (1 + FAR_LOWER) >= loads[last]]
    return min([last, *near], key=loads.__getitem__)
