"""The plastic collapse load of a materially nonlinear analysis (MNA), from its load-displacement path."""

from dataclasses import dataclass

import numpy as np

from shellcap.arrays import Floats
from shellcap.extraction import loading_branch
from shellcap.extraction.loading_branch import Branch
from shellcap.extraction.path_end import Reading, at_end, at_peak, before_hardening
from shellcap.solvers.response import BRACKET

TURNED_BACK = 0.999
"""A path that ends under this share of its furthest displacement has turned back by more than rounding."""


@dataclass(frozen=True)
class Collapse:
    """A plastic collapse load and how far it can be trusted. Loads are magnitudes."""

    load: float | None
    """None if the path does not support a number."""
    uncertainty: float | None
    """The half-width of the range that should hold the true load, in the unit of the load."""
    criterion: str
    """`plateau`, `convergence_indicator` or `none`."""
    converged: bool
    """Whether the uncertainty is at most 0.5% of the load."""
    note: str
    """Why there is no number, or what was left out."""
    path: tuple[Floats, Floats]
    """All displacements and loads, with the first loading turned positive."""
    used: Branch
    """The points that the result rests on."""

    @property
    def summary(self) -> str:
        """The result in one line."""
        if self.load is None or self.uncertainty is None:
            return "No plastic collapse load"
        how = "the plateau" if self.criterion == "plateau" else "the Convergence Indicator Plot"
        state = "converged" if self.converged else "not converged"
        share = self.uncertainty / self.load
        return f"Plastic collapse load {self.load:.5g} +/- {share:.2%}, from {how} ({state})"


def plastic_collapse(displacement: Floats, load: Floats) -> Collapse:
    """The collapse load of a path, given in the order in which it was traced.

    It is the plateau if the path reaches one, and otherwise the load at which the Convergence Indicator
    Plot (Doerich and Rotter, 2011a) reaches zero. Unloading and spurious hardening are left out.

    Args:
        displacement: At each point, in any unit and of either sign.
        load: At the same points, from an analysis with small displacements.

    Returns:
        The load with its uncertainty and criterion. If the path shows none, `load` is None and `note` says
        why.

    Raises:
        ValueError: If the two are not one-dimensional and equally long.

    >>> curvature = np.linspace(1, 3.3, 12)  # A rectangular beam, stopped 3% short of its plastic moment.
    >>> round(plastic_collapse(curvature, 1.5 - 0.5 / curvature**2).load, 2)
    1.5
    """
    displacement, load = np.asarray(displacement, dtype=float), np.asarray(load, dtype=float)
    if displacement.ndim != 1 or displacement.shape != load.shape:
        raise ValueError("displacement and load must be one-dimensional and equally long")
    finite = int(np.cumprod(np.isfinite(displacement) & np.isfinite(load)).sum())
    notes = ["The path is cut at its first value that is not finite."] if finite < len(load) else []
    path = loading_branch.oriented(displacement[:finite], load[:finite])
    branch = loading_branch.advancing(*path)
    if len(branch) and path[0][-1] < TURNED_BACK * branch.displacement[-1]:
        notes.append("The path turns back; the points after the turn are left out.")
    reading, used = _read(branch)
    converged = bool(reading.load and reading.uncertainty and reading.uncertainty <= BRACKET * reading.load)
    note = " ".join([reading.note, *notes]).strip()
    return Collapse(reading.load, reading.uncertainty, reading.criterion, converged, note, path, used)


def trusted(branch: Branch) -> Branch:
    """The points that a collapse load would rest on, without the cost of finding it."""
    return branch if len(branch) < 3 else _trimmed(branch)[2]


def _trimmed(branch: Branch) -> tuple[float, Branch, Branch]:
    """The noise of the loads, the branch before they fall, and that before it stiffens."""
    noise = loading_branch.load_noise(branch)
    rising = loading_branch.before_fall(branch, noise)
    return noise, rising, loading_branch.before_stiffening(rising, noise) if len(rising) > 2 else rising


def _read(branch: Branch) -> tuple[Reading, Branch]:
    """Trim the branch to what can be trusted, and read it."""
    if len(branch) < 3:
        return Reading(note="The path has fewer than three points of growing displacement."), branch
    noise, rising, used = _trimmed(branch)
    remarks = []
    if len(used) < len(rising):
        reading = before_hardening(used, noise)
        remarks.append(f"Spurious hardening beyond displacement {used.displacement[-1]:.4g} is left out.")
    else:
        reading = at_peak(used, noise) if len(used) < len(branch) else at_end(used, noise)
    if len(rising) < len(branch):
        remarks.append(_fall(branch, len(rising)))
    return reading._replace(note=" ".join([reading.note, *remarks]).strip()), used


def _fall(branch: Branch, rising: int) -> str:
    """The warning for a branch whose load falls after its first `rising` points."""
    peak, after = branch.load[:rising].max(), branch.load[rising:]
    recovered = np.flatnonzero((after > peak) & (np.minimum.accumulate(after) < peak))
    lowest = after[: recovered[0] if recovered.size else None].min()
    return (
        f"The load falls from {peak:.4g} to {lowest:.4g} beyond displacement "
        f"{branch.displacement[rising - 1]:.4g}, which it cannot do in an MNA: "
        "if the analysis was geometrically nonlinear, its peak is no plastic collapse load."
    )
