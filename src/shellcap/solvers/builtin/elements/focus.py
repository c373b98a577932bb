"""The stresses that count in an LBA for one [named mode](../../../model/focus.py).

The whole wall keeps its stiffness, and the shell its constant loads.
"""

from dataclasses import replace

import numpy as np

from shellcap.arrays import Floats
from shellcap.errors import Skipped
from shellcap.meshing.blocks.mesh import THETA
from shellcap.model.focus import Carrier, Focus
from shellcap.solvers.builtin.elements.quads import Quads
from shellcap.solvers.builtin.elements.shapes import POINTS
from shellcap.solvers.builtin.elements.shell import Shell, State
from shellcap.solvers.builtin.wall.forms import MEMBRANE, PRINCIPAL

STIFFER = 100.0
"""The factor on the stiffness of the plates, for a mode between them."""


def focused(shell: Shell, state: State, focus: Focus) -> State:
    """A linear state with only the stresses that a focus keeps. It may stiffen the shell's plates."""
    quads, ties, resultants = shell.quads, shell.ties, state.section.resultants
    low, high = focus.heights or (-np.inf, np.inf)
    z = shell.model.wall(quads.places).z.reshape(-1, POINTS)
    weights = 1.0 * ((low <= z) & (z <= high))
    if focus.carrier == Carrier.PLATES:
        weights *= ~quads.on_wall[:, None]
    if focus.carrier == Carrier.ACROSS:
        weights *= _at_feet(quads)
        meridional = np.zeros_like(resultants)
        meridional[MEMBRANE] = np.outer(np.linalg.inv(PRINCIPAL)[0], PRINCIPAL[:, 0] @ resultants[MEMBRANE])
        resultants = meridional
    if focus.carrier == Carrier.BETWEEN:
        shell.section.stiffness[:, (~quads.on_wall).repeat(resultants.shape[1] // quads.count)] *= STIFFER
    if not weights.any():
        raise Skipped(f"nothing lies within the heights of {focus.name}")
    padding = resultants.shape[1] // quads.count - POINTS
    resultants = resultants * np.pad(weights, ((0, 0), (0, padding)), "edge").ravel()
    pulled = np.zeros(len(ties.reference), bool)
    if not focus.carrier:
        pulled[ties.of_elements[weights.any(axis=1)]] = True
        for body in ties.bodies:
            pulled[body.first : body.first + 4] = low <= ties.reference[body.first, 2] <= high
    stresses = replace(
        state.stresses,
        resultants=quads.on_forms(resultants),
        pressure=state.stresses.pressure * weights * (not focus.carrier),
        springs=state.stresses.springs * pulled[ties.springs.vectors].any(axis=1),
    )
    return replace(state, stresses=stresses, section=replace(state.section, resultants=resultants))


def _at_feet(quads: Quads) -> Floats:
    """Weights by which the wall's points nearest to each stringer carry the force of the whole section."""
    weights, volumes = np.zeros_like(quads.areas), quads.areas * quads.thickness
    corners, model = quads.mesh.coordinates[quads.nodes, THETA], quads.mesh.lines.model
    for index in sorted({index for stringers in model.stringers for index in stringers.over}):
        own = quads.places.segment.reshape(-1, POINTS) == index
        feet = np.zeros_like(own)
        for stringers in (each for each in model.stringers if index in each.over):
            beside = quads.on_wall & (np.abs(stringers.off_centre(corners)).min(axis=1) < 1e-9)
            away = np.abs(stringers.off_centre(quads.coordinates[..., THETA]))
            feet |= own & beside[:, None] & (away <= (1 + 1e-6) * away.min(axis=1, keepdims=True))
        weights[feet] = volumes[own].sum() / volumes[feet].sum()
    return weights
