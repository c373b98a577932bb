"""A resistance far above the perfect shell's references, or above the hand rule's, needs a cause."""

from collections.abc import Iterator

import numpy as np

from shellcap.design.doubt import Doubt
from shellcap.design.hand_rule import Linear, linear_analyses, strake_checks
from shellcap.design.search import DesignSearch
from shellcap.model.analysis import Analysis
from shellcap.model.gauges import CORNER
from shellcap.model.loads import Formula, SurfaceLoad, Traction
from shellcap.model.run import bays_of
from shellcap.model.segment import Places
from shellcap.model.statics import load_sum
from shellcap.rules.strake_check import hoop_force

ABOVE_A_REFERENCE, ABOVE_THE_RULE = 1.05, 1.5
"""From these ratios a resistance is far above an LBA or an MNA, and above that of Annex D."""
SHORT = 6.0
"""In bending half-wavelengths. In a shorter bay the edges support every buckle."""
UNEVEN = 0.8
"""A stress varies if somewhere in its bay it is under this share of its peak."""


def comparisons(search: DesignSearch, lowest: float) -> Iterator[str | Doubt]:
    """A note for each excess of R_GMNIA that has a known cause, and a doubt for each that has none."""
    yield from _against_references(search, lowest)
    checks = [
        (found, index, la) for la in linear_analyses(search) for index, found in strake_checks(search, la)
    ]
    if not checks:
        return
    found, index, linear = max(checks, key=lambda each: each[0].utilisation)
    # The rule's utilisation is of all the loads, so the held ones are added by their size.
    held, gamma = load_sum(linear.model, True)[1] / load_sum(linear.model, False)[1], search.check.gamma_M1
    utilisation = gamma * (1 + held) / (lowest / (search.check.design_load or 1.0) + gamma * held)
    if (ratio := found.utilisation / utilisation) > ABOVE_THE_RULE:
        excess = f"R_GMNIA is {ratio:.2f} times the resistance by Annex D"
        if causes := list(_caution_of_the_rule(search, linear, index)):
            yield f"{excess}. That rule {', and '.join(causes)}"
        else:
            step = "compare the supports and loads with those of the rule, and name no imperfection"
            yield Doubt(f"{excess}, which should suit this wall", step)


def _against_references(search: DesignSearch, lowest: float) -> Iterator[str | Doubt]:
    for analysis in (Analysis.LBA, Analysis.MNA):
        found = [
            (value, point)
            for (kind, point), outcome in search.references.items()
            if kind is analysis and (value := outcome.resistance.value)
        ]
        value, point = min(found, key=lambda pair: pair[0], default=(np.inf, None))
        if point is None or lowest <= ABOVE_A_REFERENCE * value:
            continue
        excess, perfect = (
            f"R_GMNIA is {lowest / value:.2f} times the {analysis} of the perfect shell",
            search.perfect(point),
        )
        hardens = analysis is Analysis.MNA and any(
            len(s.material.flow) > 1 for s in search.model(point).segments
        )
        if perfect and perfect.value:
            cause = "the steel hardens" if hardens else "the shell gains strength as it changes its shape"
            yield (
                f"{excess}. Its GMNA is {perfect.value / value:.2f} times that too: "
                f"{cause}, which an {analysis} leaves out"
            )
        else:
            yield Doubt(
                f"{excess}, and no GMNA explains it", "lower `largest_rotation`, or design to that load"
            )


def _caution_of_the_rule(search: DesignSearch, linear: Linear, index: int) -> Iterator[str]:
    """What Annex D leaves out for the segment that it finds weakest."""
    model, profile = linear.model, linear.profile
    bay = next(bay for bay in bays_of(model, CORNER) if index in bay.segments)
    wall = bay.wall(np.linspace(0.0, bay.length, 33))
    middle = Places.on(index, model.lengths[index] / 2)
    if hoop_force(model, middle, np.zeros(1))[0] > 0:
        yield "takes no credit for internal pressure"
    if np.ptp(wall.thickness) > 0 or np.ptp(wall.r) > 0:
        yield "takes a stepped or conical wall as a cylinder"
    rows = np.isin(profile["segment"], [model.segments[n].name for n in bay.segments])
    forces = np.hypot(profile["N_s"][rows], profile["N_stheta"][rows])
    pressures = [load for load in model.loads_of(SurfaceLoad) if load.kind is Traction.PRESSURE]
    patchy = any(isinstance(p.intensity, Formula) or not set(bay.segments) <= set(p.over) for p in pressures)
    notable = forces.max() > 0.01 * np.abs(profile["N_theta"][rows]).max()
    if patchy or (notable and forces.min() < UNEVEN * forces.max()):
        yield "takes the highest stress to act everywhere"
    if bay.length < SHORT * wall.half_wavelength.min():
        yield "takes little credit for the edges of so short a wall"
    if len(model.segments[index].material.flow) > 1:
        yield "takes no credit for hardening"
    if model.springs:
        yield "takes no credit for springs"
    if not search.amplitude[1]:
        yield "keeps the amplitudes of class C for hoop stress and shear"
