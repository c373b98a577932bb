"""Solve K x = f with the [factors](factorisation.py) of K."""

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.model.pieces import DEGREE
from shellcap.solvers.builtin.kernels.compiled import compiled, inlined
from shellcap.solvers.builtin.kernels.lanes import item
from shellcap.solvers.builtin.kernels.panels import ROWS, backwards, forwards
from shellcap.solvers.builtin.series.layout import RAMP


@compiled
def substitute(
    coefficients: Ints, starts: Ints, pivots: Ints, kept_at: Ints, widths: Ints, tie_starts: Ints,
    tie_rows: Ints, unknowns: Ints, origins: Ints, firsts: Ints, ties: Floats, panels: Floats, signs: Floats,
    skyline: Floats, skyline_signs: Floats, forces: Floats,
) -> Floats:  # fmt: skip
    """Forwards through the elements, through the skyline, and back through the elements."""
    solution, size = np.zeros(len(forces)), len(forces) // len(panels)
    x, between = np.empty(len(coefficients)), np.zeros(ROWS * len(firsts))
    dense = np.zeros(len(kept_at), np.int64)
    for member in range(len(panels)):
        columns, own_signs = panels[member], signs[member]
        given, found = forces[member * size :], solution[member * size :]
        for row in range(len(unknowns)):
            between[row] = item(given, unknowns[row])
        for element in range(len(pivots)):
            start, end, inner, width = starts[element], starts[element + 1], pivots[element], widths[element]
            own, places = x[start:end], coefficients[start:end]
            _take_inner(given, places, inner, width, own)
            forwards(
                columns, kept_at[start // ROWS :], dense[: len(own) // ROWS], inner, own_signs[start:], own
            )
            for j in range(inner, inner + 2 * width):
                place, force = item(places, j), item(own, j)
                if j < inner + width:
                    force -= item(own, j + width)
                for tie in range(item(tie_starts, place), item(tie_starts, place + 1)):
                    between[np.uint64(item(tie_rows, tie))] += item(ties, tie) * force
        forwards(skyline[member], origins, firsts, len(between), skyline_signs[member], between)
        backwards(skyline[member], origins, firsts, len(between), between)
        for row in range(len(unknowns)):
            found[np.uint64(unknowns[row])] = between[row]
        for element in range(len(pivots) - 1, -1, -1):
            start, end, inner, width = starts[element], starts[element + 1], pivots[element], widths[element]
            own, places = x[start:end], coefficients[start:end]
            for j in range(inner, inner + 2 * width):
                place, total = item(places, j), -item(own, j - width) if j >= inner + width else 0.0
                for tie in range(item(tie_starts, place), item(tie_starts, place + 1)):
                    total += item(ties, tie) * item(between, item(tie_rows, tie))
                own[np.uint64(j)] = total
            backwards(columns, kept_at[start // ROWS :], dense[: len(own) // ROWS], inner, own)
            _give_inner(own, places, inner, width, found)
    return solution


@inlined
def _take_inner(forces: Floats, places: Ints, inner: int, width: int, own: Floats) -> None:
    """An element's rows under the forces at its inner nodes, which its constant and its ramp move too."""
    for j in range(len(own)):
        own[j] = 0.0
    for k in range(width if inner else 0):
        constant = ramp = 0.0
        for node in range(DEGREE - 1):
            force = item(forces, item(places, node * width + k))
            own[np.uint64(node * width + k)] = force
            constant, ramp = constant + force, ramp + RAMP[node + 1] * force
        own[np.uint64(inner + k)], own[np.uint64(inner + width + k)] = constant, ramp


@inlined
def _give_inner(own: Floats, places: Ints, inner: int, width: int, solution: Floats) -> None:
    """Its transpose: the movements of the inner nodes."""
    for k in range(width if inner else 0):
        constant, ramp = item(own, inner + k), item(own, inner + width + k)
        for node in range(DEGREE - 1):
            row = node * width + k
            solution[np.uint64(item(places, row))] = item(own, row) + constant + RAMP[node + 1] * ramp
