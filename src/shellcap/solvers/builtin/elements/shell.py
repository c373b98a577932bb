"""The discrete shell: its forces and its stiffness in any state."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shellcap.arrays import Floats
from shellcap.meshing.blocks.mesh import BlockMesh
from shellcap.model.mode import ModeShape
from shellcap.solvers.builtin.elements.classes import Class, Freedoms, classes_of, made_symmetric
from shellcap.solvers.builtin.elements.factors import Factors, Unknowns
from shellcap.solvers.builtin.elements.foundation import Foundation
from shellcap.solvers.builtin.elements.geometry import Surface, nodal_vectors
from shellcap.solvers.builtin.elements.loading import Loading, loading_of, summed
from shellcap.solvers.builtin.elements.quads import Quads
from shellcap.solvers.builtin.elements.sampling import Sampler
from shellcap.solvers.builtin.elements.shapes import stress_matrix
from shellcap.solvers.builtin.elements.stiffness import Condensed
from shellcap.solvers.builtin.elements.ties import Ties
from shellcap.solvers.builtin.newton.loaded import Summable
from shellcap.solvers.builtin.wall.section import History, SectionState


@dataclass(frozen=True)
class Stresses(Summable):
    """All that gives a state its stress stiffness. It is linear in these."""

    resultants: Floats
    """What does work on the forms of the strains at each point, weighted."""
    pressure: Floats
    springs: Floats


@dataclass(frozen=True)
class State:
    """The shell at some values of its unknowns, in equilibrium or not."""

    unknowns: Floats
    load: float
    field: Floats
    """The change of each vector."""
    strains: Floats
    section: SectionState
    stresses: Stresses
    by_element: Floats
    """The forces that each element needs on its vectors."""
    residual: Floats
    unit_load: Floats

    @cached_property
    def values(self) -> Floats:
        """The unknowns, and last the load."""
        return np.append(self.unknowns, self.load)


class Shell:
    """One model on one mesh. Forces are those of the whole shell.

    Args:
        mesh: The elements of a sector.
        surface: The imperfect wall.
        layers: The points through a wall that can yield.
        large: Whether displacements are large.
    """

    def __init__(self, mesh: BlockMesh, surface: Surface, layers: int, large: bool) -> None:
        self.mesh, self.model, self.large = mesh, mesh.lines.model, large
        self.ties = ties = Ties(mesh, made_symmetric(mesh, nodal_vectors(mesh, surface)))
        self.quads = Quads(mesh, ties.reference[ties.of_elements], layers, large)
        self.section, self.classes = self.quads.section, classes_of(mesh.lines.sector)
        self.scaled, self.constant = (loading_of(self.quads, ties, constant) for constant in (False, True))
        self.foundation = Foundation(self.quads, ties) if self.model.springs else None
        self._freedoms, self._unknowns = Freedoms(ties), dict[Class, Unknowns]()
        self.path = self.unknowns_of(self.classes[0])

    @cached_property
    def sampler(self) -> Sampler:
        """What finds its fields anywhere on the wall."""
        return Sampler(self.quads)

    def unknowns_of(self, kind: Class) -> Unknowns:
        """Those of a symmetry class."""
        if kind not in self._unknowns:
            self._unknowns[kind] = Unknowns(self.ties, self._freedoms.of(kind))
        return self._unknowns[kind]

    def at_rest(self, scaled: Loading | None = None) -> State:
        """The unloaded shell."""
        return self.state(np.zeros(self.path.size), 0.0, self.section.virgin, None, scaled)

    def shape(self, field: Floats, share: float = 1.0) -> tuple[Floats, Floats]:
        """The vectors in which equilibrium is found, after a share of a change: all, and by element."""
        moved = share * self.large * field
        return self.ties.reference + moved, self.quads.reference + moved[self.ties.of_elements]

    def state(
        self,
        unknowns: Floats,
        load: float,
        history: History,
        held: Loading | None,
        scaled: Loading | None = None,
    ) -> State:
        """The state that is reached in one step from a history, under the `held` and the `scaled` loads."""
        quads, ties, springs, scaled = self.quads, self.ties, self.ties.springs, scaled or self.scaled
        field = self.path.field(unknowns)[0]
        # The rates half way are exact for a quadratic.
        (midway, midway_own), (current, own) = self.shape(field, 0.5), self.shape(field)
        change = field[ties.of_elements]
        change[:, ::2] -= change[:, :1].copy()
        strains = quads.strains(midway_own, change)
        section = self.section.respond(strains, history)
        resultants = quads.on_forms(section.resultants)
        pulls = springs.stiffness * (springs.rates(midway) * field[springs.vectors]).sum(axis=(1, 2))
        by_element = stress_matrix(resultants) @ own
        resisting = summed(ties.of_elements, by_element, len(field))
        resisting += summed(springs.vectors, pulls[:, None, None] * springs.rates(current), len(field))
        if self.foundation:
            resisting += self.foundation.forces(field)
        moved, pressure = field if self.large else None, load * scaled.pressure
        applied = scaled.forces(quads, ties, moved)
        if held:
            resisting, pressure = resisting - held.forces(quads, ties, moved), pressure + held.pressure
        unit_load = self.path.reduced(applied)
        residual = load * unit_load - self.path.reduced(resisting)
        stresses = Stresses(resultants, pressure, pulls)
        return State(unknowns, load, field, strains, section, stresses, by_element, residual, unit_load)

    def condensed(self, state: State, stresses: Stresses | None) -> Condensed:
        """The stiffness of a state's material in its shape, and of some stresses."""
        (current, own), moduli = self.shape(state.field), self.section.tangent(state.section)
        resultants, pressure, pulls = vars(stresses).values() if stresses else (None, None, None)
        terms = self.quads.tangent_terms(own, moduli, resultants, pressure)
        ground = self.foundation.in_elements if self.foundation else None
        return Condensed(self.quads.count, terms, self.ties.springs.matrices(current, pulls), ground)


class Tangent:
    """A stiffness K in one symmetry class, factorised.

    Args:
        shell, state: The structure, and the shape that it has.
        condensed: Its elements.
        kind: The class.
        growing: The stresses that grow with the load. Their stiffness is -S.
    """

    def __init__(
        self, shell: Shell, state: State, condensed: Condensed, kind: Class, growing: Stresses
    ) -> None:
        self._shell, self._state, self.kind, self._growing = shell, state, kind, growing
        self.unknowns = shell.unknowns_of(kind)
        factors = Factors(condensed, self.unknowns)
        self.size, self.negatives, self.solve = self.unknowns.size, factors.negatives, factors.solve

    @cached_property
    def _matrices(self) -> tuple[Floats, Floats | None, Floats]:
        shell, growing = self._shell, self._growing
        pressed = growing.pressure.any()
        turning = (
            shell.quads.pressure_turning(growing.pressure, shell.shape(self._state.field)[1])
            if pressed
            else None
        )
        return (
            stress_matrix(growing.resultants),
            turning,
            growing.springs[:, None, None] * shell.ties.springs.forms,
        )

    def softening(self, vector: Floats) -> Floats:
        """S times a vector."""
        ties, (stressed, turning, pulled), forces = self._shell.ties, self._matrices, []
        for field in self.unknowns.field(vector):
            change = field[ties.of_elements]
            own = stressed @ change
            if turning is not None:
                parts = turning @ change[:, None, ::2]
                own[:, ::2] += np.stack(
                    [parts[:, a, :, b] - parts[:, b, :, a] for a, b in ((1, 2), (2, 0), (0, 1))], -1
                )
            on_springs = summed(ties.springs.vectors, pulled @ field[ties.springs.vectors], len(field))
            forces.append(summed(ties.of_elements, own, len(field)) + on_springs)
        return -self.unknowns.reduced(np.array(forces))

    def mode_shape(self, vector: Floats, *, sense: float = 0.0) -> ModeShape:
        """A small change of the unknowns as a shape of the whole wall."""
        positions = self.unknowns.field(vector)[:, self._shell.ties.of_elements[:, ::2]]
        return self._shell.sampler.mode_shape(self.kind, positions, sense)
