"""The stress resultants of the wall: elastic, less what yielding takes away, by Simpson's rule."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.model.material import Material
from shellcap.solvers.builtin.kernels.lanes import LANES
from shellcap.solvers.builtin.wall.forms import (
    BENDING,
    LENGTH,
    LENGTH_SLOPE,
    MEMBRANE,
    MODULI,
    SHEAR,
    STRAINS,
)
from shellcap.solvers.builtin.wall.log_strain import Strained, into_tangent, logarithmic, onto_green
from shellcap.solvers.builtin.wall.material import (
    YIELD_FORM,
    return_to_surface,
    soften_moduli,
    von_mises,
    yielding_quads,
)

SHEAR_FACTOR = 5 / 6
"""Reissner's factor on the stiffness in transverse shear, for a stress that is parabolic through the wall."""


@dataclass(frozen=True)
class History:
    """The quads of points that have yielded, and their fibres' history, shaped (quads, layers, 4, points)."""

    quads: Ints
    fibres: Floats


@dataclass(frozen=True)
class SectionState:
    """The answer to some strains."""

    resultants: Floats
    history: History
    flow: Floats | None = None
    """The stress and the multiplier of the history's fibres; zero for those that are not yielding."""
    strained: Strained | None = None
    """The points whose membrane strains are [measured by their logarithm](log_strain.py)."""
    hencky: bool = False
    """Whether its tangent is that of deformation theory."""

    def by_deformation_theory(self) -> "SectionState":
        """The same, but with the tangent of Hencky's theory, whose shear modulus is the secant one.

        That is the consistent tangent of one step that makes all the plastic strain, so it has the
        multiplier m = equivalent plastic strain / equivalent stress.
        """
        if self.flow is None:
            return self
        flow, stress = self.flow.copy(), von_mises(np.moveaxis(self.flow, 2, 0))
        np.divide(self.history.fibres[:, :, -1], stress, out=flow[:, :, -1], where=stress > 0)
        return replace(self, flow=flow, hencky=True)


class Section:
    """The wall at every integration point.

    Args:
        thickness: That of each point.
        materials, own: Some materials, and the index of each point's. The four points of a quad share one.
        can_yield: Whether each point may, if its material can.
        layers: The points through the wall. Simpson's rule is exact for a full hinge with 4 k + 1.
        large: Whether the strains are Green's, and not their linear part.
    """

    def __init__(
        self,
        thickness: Floats,
        materials: Sequence[Material],
        own: Ints,
        can_yield: np.ndarray,
        layers: int,
        large: bool,
    ) -> None:
        t, (E, nu, strength) = thickness, np.array([(m.E, m.nu, m.first_yield) for m in materials])[own].T
        self.thickness, self.moduli = t, E / np.array([1 - nu, 1 + nu, 1 + nu])
        self.stiffness = np.empty((STRAINS, len(t)))
        self.stiffness[MEMBRANE], self.stiffness[BENDING] = self.moduli * t, self.moduli * t**3 / 12
        self.stiffness[SHEAR] = SHEAR_FACTOR * self.moduli[2] / 2 * t
        # Penalties keep the director's length. The second removes a mode that the Gauss points miss.
        self.stiffness[LENGTH], self.stiffness[LENGTH_SLOPE] = E * t, E * t**3 / 12
        self.first_yield: Floats = np.where(can_yield, strength, np.inf)
        self.yields = bool(np.isfinite(self.first_yield).any())
        self._onset = self.first_yield / self.moduli[0] if large and self.yields else None
        curves = np.full((len(materials), max(len(material.flow) for material in materials), 3), np.inf)
        for curve, material in zip(curves, materials, strict=True):
            if material.flow:
                flow = np.array(material.flow)
                curve[: len(flow)] = np.column_stack([flow, material.hardening_modulus(flow[:, 0])])
        simpson = np.array([1.0, *([4.0, 2.0] * layers)[: layers - 2], 1.0]) / (3 * (layers - 1))
        fibres = np.column_stack([np.linspace(-0.5, 0.5, layers), simpson])
        self._constants = (
            np.vstack([t, self.moduli, self.first_yield]),
            own[::LANES].copy(),
            curves,
            fibres,
        )
        self.virgin = History(np.zeros(0, np.int64), np.zeros((0, layers, 4, LANES)))

    def elastic_stresses(self, strains: Floats) -> tuple[Floats, Floats]:
        """The direct stress, and what bending adds at the outer surface, were the wall elastic."""
        return strains[MEMBRANE] * self.moduli, strains[BENDING] * self.moduli * (self.thickness / 2)

    def surface_stress(self, strains: Floats) -> Floats:
        """The larger von Mises stress of the two surfaces, were the wall elastic."""
        direct, bending = self.elastic_stresses(strains)
        return np.maximum(von_mises(direct + bending), von_mises(direct - bending))

    def most_sheared(self, state: SectionState, hardened: float) -> float:
        """The largest transverse shear force on a circle, over fy t / sqrt(3). fy may have `hardened`."""
        strength = np.fmax(self.first_yield, hardened) * self.thickness / np.sqrt(3)
        return float((np.abs(state.resultants[SHEAR.start]) / strength).max())

    def to_first_yield(self, strains: Floats) -> float:
        """By what factor the stresses could grow until first yield. Infinite if nothing can yield."""
        used = float((self.surface_stress(strains) / self.first_yield).max())
        return 1 / used if used else np.inf

    def highest_stress(self, strains: Floats, state: SectionState, points: slice = slice(None)) -> float:
        """The largest von Mises stress: at the surfaces of some points, or in a fibre that is yielding."""
        surface = np.minimum(self.surface_stress(strains), self.first_yield)[points].max()
        return float(
            max(surface, 0.0 if state.flow is None else von_mises(np.moveaxis(state.flow, 2, 0)).max())
        )

    def most_squashed(self, strains: Floats, state: SectionState) -> float:
        """The largest N . strain / (fy t) where the area shrinks. A hinge shortens under little N."""
        work = (state.resultants[MEMBRANE] * strains[MEMBRANE]).sum(axis=0)
        return float(
            (work / (self.first_yield * self.thickness))[strains[MEMBRANE.start] < 0].max(initial=0.0)
        )

    def most_yielded(self, strains: Floats, state: SectionState) -> float:
        """The largest share of the thickness that has yielded."""
        return float(self.yielded(strains, state.history.quads).max(initial=0.0))

    def yielded(self, strains: Floats, quads: Ints) -> Floats:
        """The share of the thickness at some quads of points that would be past yield in an elastic wall.

        The squared equivalent stress is a quadratic in the depth, whose roots bound the elastic core.
        """
        points = (LANES * quads[:, None] + np.arange(LANES)).ravel()
        direct, bending = (stress[:, points] for stress in self.elastic_stresses(strains))
        a, b, c = (YIELD_FORM @ (x * y) for x, y in ((bending, bending), (direct, bending), (direct, direct)))
        a += 1e-18 * self.first_yield[points] ** 2
        half = np.sqrt(np.maximum(b * b - a * (c - self.first_yield[points] ** 2), 0.0)) / a
        return 1 - (np.clip(half - b / a, -1, 1) - np.clip(-half - b / a, -1, 1)) / 2

    def respond(self, strains: Floats, before: History) -> SectionState:
        """The state after one step from a history."""
        seen, strained = (strains, None) if self._onset is None else logarithmic(strains, self._onset)
        state = self._by_law(seen, before)
        if strained is None:
            return state
        onto_green(state.resultants, strained.points, strained.bases, strained.rates)
        return replace(state, strained=strained)

    def _by_law(self, strains: Floats, before: History) -> SectionState:
        resultants = self.stiffness * strains
        if not self.yields:
            return SectionState(resultants, before)
        quads = yielding_quads(strains, self._constants[0], before.quads)
        if not len(quads):
            return SectionState(resultants, before)
        fibres, flow, flowing = return_to_surface(
            quads, *self._constants, strains, before.quads, before.fibres, resultants
        )
        return SectionState(resultants, History(quads, fibres), flow if flowing else None)

    def tangent(self, state: SectionState) -> Floats:
        """The moduli that relate resultants to strains, in the pattern `MODULI`."""
        moduli = np.zeros((MODULI.max() + 1, len(self.thickness)))
        moduli[MODULI] = self.stiffness
        if state.flow is not None:
            soften_moduli(state.history.quads, *self._constants, state.history.fibres, state.flow, moduli)
        if state.strained:
            # Deformation theory is asked about buckles alone.
            into_tangent(moduli, state.resultants, *state.strained, not state.hencky)
        if state.hencky:
            in_plane, moments = moduli[:36].reshape(6, 6, -1), _stress_stiffness(state.resultants[BENDING])
            in_plane[MEMBRANE, BENDING] -= moments
            in_plane[BENDING, MEMBRANE] -= moments
        return moduli


def _stress_stiffness(moments: Floats) -> Floats:
    """How some moments couple stretching with bending, since Green's strains are quadratic.

    The classical theory of plastic buckling leaves that out, and lets moments work on rotations alone. With
    it, a hinge that has yielded right through would crumple in waves as short as the mesh allows.
    """
    total, difference, shear = moments / np.sqrt(2)
    return np.array([[total, difference, shear], [difference, total, 0 * total], [shear, 0 * total, total]])
