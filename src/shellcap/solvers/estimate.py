"""What is known of a shell before CalculiX or ABAQUS has run. It sizes meshes and steps, and is no result."""

import math
from dataclasses import dataclass
from typing import Protocol

from shellcap.meshing.grid import Stressed
from shellcap.meshing.rule import Spot
from shellcap.model.problem import Problem
from shellcap.model.shell import Model
from shellcap.model.statics import load_sum, work_scale
from shellcap.model.supports import Movement, Patches
from shellcap.solvers.local.grid import on_blocks

KNOCK_DOWN = 0.6
"""An imperfect shell buckles at about this share of the perfect one's load."""
FAR = 0.01
"""A shell has deformed notably once it has moved by this share of its size."""
RESERVE = 1.3
"""A shell collapses at about this multiple of its first yield."""


class Estimate(Stressed, Protocol):
    """Rough figures from the linear response. A load factor is infinite where there is no such failure."""

    @property
    def buckling(self) -> float:
        """The lowest buckling load."""

    @property
    def first_yield(self) -> float:
        """The load at first yield."""

    @property
    def compliance(self) -> float:
        """The path's displacement under a load of one."""


@dataclass(frozen=True)
class _OnPatches:
    buckling: float
    first_yield: float
    compliance: float
    spots: tuple[Spot, ...] = ()
    concentration: float = 0.0


def estimate(model: Model) -> Estimate:
    """The built-in solver's survey. The systems `brackets` and `columns` get a rule of thumb."""
    from shellcap.solvers.builtin.series.survey import survey

    if on_blocks(model):
        from shellcap.solvers.local.survey import LocalSurvey

        return LocalSurvey(model)
    return _on_patches(model, model.patches) if model.patches else survey(model)


def rough_resistance(problem: Problem) -> float:
    """The size of the load at which an analysis ends, to two digits."""
    found, analysis = estimate(problem.model), problem.analysis
    limits = [RESERVE * found.first_yield] if analysis.plastic else []
    if analysis.large_displacements or not analysis.plastic:
        limits.append(found.buckling * (KNOCK_DOWN if analysis.imperfect else 1.0))
    # A shell that can neither buckle nor yield ends by deforming.
    load = min(limits) if math.isfinite(min(limits)) else FAR * problem.model.size / abs(found.compliance)
    return float(f"{load:.1e}")


def _on_patches(model: Model, patches: Patches) -> Estimate:
    """The axial force enters the patches through their ends, and by shear through their sides."""
    places = model.at_height(patches.high)[:1]
    wall, material = model.wall(places), model.segments[places.segment[0]].material
    r, t = float(wall.r[0]), float(wall.thickness[0])
    ends = 1 if patches.fixed else 2
    bearing = patches.count * (2 * ends * patches.half_angle * r + patches.high - patches.low)
    total, magnitude = load_sum(model, constant=False)
    force = abs(total[Movement.Z]) or magnitude
    spread = 1 + math.log(math.pi / patches.count / patches.half_angle) / 2
    return _OnPatches(
        buckling=0.5 * bearing * float(wall.classical_force[0]) / force,
        first_yield=bearing * t * material.first_yield / RESERVE / force,
        compliance=spread * force**2 / (patches.count * material.E * t) / work_scale(model),
    )
