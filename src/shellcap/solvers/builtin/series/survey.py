"""A quick linear look at a perfect shell: where it is stressed most, and how much it may carry.

It places meshes and sizes first steps, for every solver. It decides no result.
"""

import math
from functools import cached_property, lru_cache

import numpy as np

from shellcap.arrays import Floats
from shellcap.meshing.rule import DEEP_WELD, SPREAD, MeshRule, Spot, half_waves, meridional_divisions
from shellcap.model.analysis import Analysis
from shellcap.model.problem import Numerics, Problem
from shellcap.model.shell import Model
from shellcap.model.symmetry import load_symmetry
from shellcap.solvers.builtin.accuracy.buckles import first_highest
from shellcap.solvers.builtin.series.discretisation import Discretisation
from shellcap.solvers.builtin.series.linear import ROUGH, Buckling, linear_states
from shellcap.solvers.builtin.series.rungs import rung
from shellcap.solvers.builtin.series.shell import Shell
from shellcap.solvers.builtin.series.static import membrane_forces
from shellcap.solvers.builtin.series.structure import LoadedShell
from shellcap.solvers.response import Response

SHEAR_WEIGHT = 3.0
"""Shear buckles a wall at a far lower stress than compression does."""
AS_HIGH = 0.97
"""A place that is stressed to this share of the peak is as likely to buckle."""
MOST_ORDERS = 24
"""Of the loads. Higher harmonics would slow the survey, which only has to find the stressed places."""
ELEMENTS_PER_HALF_WAVE, POINTS_PER_TERM = 0.7, 3.0
"""A mesh as coarse as rung 0, with enough angles to find the peak of stress between the terms."""
HOOP_WEIGHT = 10.0
"""Hoop compression buckles a wall at a lower stress still, and does so all round."""


class _Elastic:
    """The part of a survey that depends on neither the imperfection nor the yield stress."""

    def __init__(self, model: Model) -> None:
        self.model, self.symmetry = model, load_symmetry(model)
        divisions = meridional_divisions(
            model, MeshRule(ELEMENTS_PER_HALF_WAVE, upper_half=self.symmetry.mirrored)
        )
        highest = max(min(self.symmetry.waves, MOST_ORDERS), self.symmetry.period)
        shell = Shell(
            model,
            Discretisation(divisions, self.symmetry, highest, points_per_term=POINTS_PER_TERM),
            large=False,
        )
        scaled, constant = linear_states(shell)
        self.compliance = float(LoadedShell(shell).control @ scaled.unknowns)
        self.places, self.theta = shell.meridian.circles, shell.space.circumference.theta
        self.wall = model.wall(self.places)
        self.forces = [membrane_forces(shell, state) for state in (scaled, constant)]
        self.stress = shell.points.by_circle(shell.section.surface_stress(scaled.strains)).max(axis=1)

    def compression(self, forces: Floats, shear_weight: float = 0.0) -> Floats:
        """The meridional compression over its classical value, shaped (circles, angles). Zero on a plate."""
        classical = self.wall.classical_force
        demand = np.maximum(-forces[0], 0.0) + shear_weight * np.abs(forces[2])
        curved = self.wall.half_wavelength < self.model.size
        return (
            demand
            * np.divide(1.0, classical, out=np.zeros(len(classical)), where=curved & (classical > 0))[:, None]
        )

    @cached_property
    def concentration(self) -> float:
        """1 less the far side's demand over that at theta = 0, for a shell that is bent as a beam."""
        if self.symmetry.period != 1 or self.symmetry.waves != 1:
            return 0.0
        if self.model.holds_loads and self.compression(self.forces[1], SHEAR_WEIGHT).any():
            return 0.0
        along, hoop, shear = self.forces[0]
        # The forces are a + b cos(theta), so these are their sizes at theta = 0 and on the far half.
        cosine = np.cos(self.theta)
        mean, bending = along.mean(axis=1), 2 * (along * cosine).mean(axis=1)
        twist = np.abs(shear).max(axis=1)
        near, far = (
            self.compression(np.array([force, 0 * mean, twist])[..., None], SHEAR_WEIGHT).max()
            for force in (mean + bending, mean + np.minimum(-bending, 0.0))
        )
        squeezed = np.maximum(-np.median(hoop.mean(axis=1) / self.wall.classical_force.clip(1e-300)), 0.0)
        return float(np.clip(1 - (far + HOOP_WEIGHT * squeezed) / near, 0.0, 1.0)) if near else 0.0

    @cached_property
    def buckling(self) -> Response:
        problem = Problem(self.model, Analysis.LBA, Numerics())
        discretisation = rung(problem, self.symmetry, 0, self.concentration)
        by_harmonics = not self.symmetry.period
        return Buckling(
            Shell(self.model, discretisation, large=False), 1, by_harmonics, tolerance=ROUGH
        ).response()


_elastic = lru_cache(maxsize=16)(_Elastic)


class Survey:
    """What a linear analysis on a coarse mesh shows of a model. Load factors are rough."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._elastic = _elastic(model.elastic().perfect())

    @property
    def compliance(self) -> float:
        """The path's displacement under a load of one."""
        return self._elastic.compliance

    @property
    def concentration(self) -> float:
        """How far buckling is confined to the side theta = 0: 1 in pure bending, 0 under a uniform load."""
        return round(self._elastic.concentration, 3)

    @property
    def first_yield(self) -> float:
        """The factor at which the scaled loads alone would first yield a surface. Infinite if elastic."""
        strength = np.array([segment.material.first_yield for segment in self._model.segments])
        return float((strength[self._elastic.places.segment] / self._elastic.stress.clip(1e-300)).min())

    @property
    def buckling(self) -> float:
        """The lowest buckling load of the perfect shell. Infinite if it has none."""
        return min(self._elastic.buckling.eigenvalues, default=math.inf)

    @property
    def drivers(self) -> tuple[float, float]:
        """The shares of hoop compression and of shear in the energy that drives the lowest modes."""
        readings = self._elastic.buckling.readings
        return float(readings.get("hoop_share", 0.0)), float(readings.get("shear_share", 0.0))

    @cached_property
    def spots(self) -> tuple[Spot, ...]:
        """Where the meridional compression peaks, unless a place that has a fine mesh anyway is as high."""
        model, wall, spots = self._model, self._elastic.wall, []
        waves = half_waves(model, self._elastic.places) * math.sqrt(2)
        known = [weld.point for weld in model.welds if weld.amplitude >= DEEP_WELD * wall.thickness.min()]
        known += [(wall.r[0], 0.0)] * model.mirrored
        near = np.zeros(len(waves), dtype=bool)
        for point in known:
            near |= np.linalg.norm(wall.point - point, axis=1) < waves
        for forces in self._elastic.forces:
            demand = self._elastic.compression(forces).max(axis=1)
            if demand.any() and demand[near].max(initial=0.0) < AS_HIGH * demand.max():
                peak = first_highest(demand)
                spots.append(Spot((float(wall.r[peak]), float(wall.z[peak])), SPREAD * float(waves[peak])))
        return tuple(spots)


def survey(model: Model) -> Survey:
    """Survey a model that has no patches."""
    return Survey(model)
