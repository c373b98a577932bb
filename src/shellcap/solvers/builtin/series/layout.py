"""Where the numbers of a [factorisation](factorisation.py) lie, for one family on one mesh."""

from typing import NamedTuple

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.model.pieces import DEGREE, NODES
from shellcap.solvers.builtin.kernels.lanes import LANES
from shellcap.solvers.builtin.kernels.panels import ROWS, padded
from shellcap.solvers.builtin.series.assembly import INNER_BLOCKS, LOCAL_NODES
from shellcap.solvers.builtin.series.basis import CIRCUMFERENTIAL
from shellcap.solvers.builtin.series.constraints import Constraints

RAMP = (NODES + 1) / 2
_HIERARCHY = np.vstack([np.ones(DEGREE + 1), np.eye(DEGREE + 1)[1:-1], RAMP])
"""Within an element, the shape functions of the two ends are a constant and a ramp. The large stiffness of a
short element against shear and stretch then never has to cancel in a smooth mode, as it could not in single
precision."""


class Elements(NamedTuple):
    """The rows of each element's matrix in turn."""

    coefficients: Ints
    """The place of each in a field, or -1 for one that only fills a tile."""
    starts: Ints
    """Where each element begins in that list."""
    pivots: Ints
    """How many of its rows are eliminated within it."""
    origins: Ints
    """Where each panel of L is kept."""
    widths: Ints
    """The rows of one node."""


class Skyline(NamedTuple):
    """The matrix between the unknowns that no element holds inside it."""

    tie_starts: Ints
    """Where each coefficient's ties begin in the next list."""
    tie_rows: Ints
    """The rows that it moves with."""
    unknowns: Ints
    """The unknown of each row."""
    origins: Ints
    firsts: Ints
    """Those of its panels."""


class Layout:
    """The plan of one family's factorisations."""

    def __init__(self, constraints: Constraints) -> None:
        self.shapes = constraints.space.shapes
        self.along: Floats = _HIERARCHY @ self.shapes.along
        """The shape functions along each element."""
        # An end with fewer terms than its element has rows for the rest too, which no unknown moves.
        counts = self.shapes.counts.max(axis=1)[:, CIRCUMFERENTIAL.astype(int)]
        present = self.shapes.counts[:, LOCAL_NODES].sum(axis=2) > 0
        self.terms: Ints = np.multiply(present[..., None], counts[:, None], order="C").reshape(
            len(counts), -1
        )
        self.tops: Ints = self.terms.cumsum(axis=1) - self.terms
        """The number of rows of each block of each element, and the first of them."""
        self.elements = self._elements(constraints.block)
        self.row_of: Ints = np.full(len(constraints.free), -1)
        """The row of each unknown in the skyline."""
        self.skyline = self._skyline(constraints)

    def _elements(self, block: int) -> Elements:
        tops, terms = self.tops, self.terms.ravel()
        pivots, ends = padded(tops[:, INNER_BLOCKS], LANES), self.terms[:, INNER_BLOCKS:].sum(axis=1)
        tops[:, INNER_BLOCKS:] += (pivots - tops[:, INNER_BLOCKS])[:, None]
        panels = padded(pivots + ends, ROWS) // ROWS
        starts = ROWS * np.append(0, panels.cumsum())
        blocks, term = np.repeat(np.arange(len(terms)), terms), _within(terms)
        nodes, component = self.shapes.nodes[:, LOCAL_NODES].ravel()[blocks // 6], blocks % 6
        coefficients = np.full(starts[-1], -1)
        coefficients[(starts[:-1, None] + tops).ravel()[blocks] + term] = (
            nodes * block + 6 * self.shapes.live[CIRCUMFERENTIAL[component].astype(int), term] + component
        )
        entries = ROWS * np.minimum(ROWS * (_within(panels) + 1), np.repeat(pivots, panels))
        self.panel_entries = int(entries.sum())
        self.end_starts: Ints = np.append(0, (ends * (ends + 1) // 2).cumsum())
        """Where what is left between each element's ends is kept."""
        return Elements(coefficients, starts, pivots, entries.cumsum() - entries, ends // 2)

    def _skyline(self, constraints: Constraints) -> Skyline:
        meridian, block = constraints.space.meridian, constraints.block
        # Within a node the unknowns run by component, as they do in an element.
        within = np.arange(block).reshape(-1, 6).T.ravel()
        candidates = (meridian.sequence[:, None] * block + within).ravel()
        unknowns = candidates[constraints.free[candidates]]
        self.row_of[unknowns] = np.arange(len(unknowns))
        tie_starts, tie_rows = constraints.tie_starts, self.row_of[constraints.tie_unknowns]
        tops = np.arange(0, len(unknowns), ROWS)
        firsts = tops.copy()
        # Each element joins the highest row that moves its ends to the lowest.
        starts, ends = tie_starts[::block], meridian.element_nodes[:, [0, -1]]
        moved, low, high = (
            starts[:-1] < starts[1:],
            np.full(meridian.nodes, len(unknowns)),
            np.full(meridian.nodes, -1),
        )
        low[moved], high[moved] = (
            each.reduceat(tie_rows, starts[:-1][moved]) for each in (np.minimum, np.maximum)
        )
        low, high = low[ends].min(axis=1), high[ends].max(axis=1)
        np.minimum.at(firsts, high[high >= 0] // ROWS, low[high >= 0])
        firsts = np.minimum.accumulate(firsts[::-1])[::-1] // LANES * LANES
        entries = ROWS * (tops + ROWS - firsts)
        self.skyline_entries = int(entries.sum())
        return Skyline(tie_starts, tie_rows, unknowns, entries.cumsum() - entries - ROWS * firsts, firsts)


def _within(counts: Ints) -> Ints:
    """From 0 up to each count in turn."""
    return np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
