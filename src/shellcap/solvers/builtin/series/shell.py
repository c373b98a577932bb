"""The discrete shell: its forces and its stiffness in any state."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.mode import ModeShape
from shellcap.model.shell import Model
from shellcap.solvers.builtin.newton.loaded import Summable
from shellcap.solvers.builtin.series.basis import Family
from shellcap.solvers.builtin.series.constraints import Constraints
from shellcap.solvers.builtin.series.discretisation import Discretisation
from shellcap.solvers.builtin.series.geometry import reference_field
from shellcap.solvers.builtin.series.hoop_strain import QuarticHoops
from shellcap.solvers.builtin.series.layout import Layout
from shellcap.solvers.builtin.series.loading import Loading, loading_of
from shellcap.solvers.builtin.series.meridian import Meridian
from shellcap.solvers.builtin.series.points import Points
from shellcap.solvers.builtin.series.space import Space
from shellcap.solvers.builtin.series.springs import Foundation
from shellcap.solvers.builtin.wall import kinematics, ring
from shellcap.solvers.builtin.wall.pressure import pressure_force, pressure_stiffness
from shellcap.solvers.builtin.wall.section import History, Section, SectionState


@dataclass(frozen=True)
class Stresses(Summable):
    """All that gives a state its stress stiffness. It is linear in these."""

    resultants: Floats
    """What does work on the forms of the strains at each point, weighted."""
    pressure: Floats
    """The weighted pressure that follows the wall."""
    on_bodies: Floats
    """For each ring or pole, the forces of the wall that do work on its shift and its rotation matrix."""


@dataclass(frozen=True)
class State:
    """The shell at some values of its unknowns, in equilibrium or not."""

    unknowns: Floats
    load: float
    field: Floats
    change: Floats
    """The change of the slots at the integration points."""
    strains: Floats
    section: SectionState
    stresses: Stresses
    by_element: Floats
    """The forces that each element needs at its nodes."""
    forces: Floats
    """Their sum, with those of the springs and less the loads on the wall. At a support, the reactions."""
    movements: Floats
    """Those of each ring or pole, as far as they change its stiffness."""
    rates: Floats
    """The rates of its affine numbers by them."""
    residual: Floats
    """The unbalanced forces on the unknowns."""
    unit_load: Floats
    """The forces of a load of one on the unknowns."""
    hoops: Floats
    """What the stiffness of the `QuarticHoops` is made from."""

    @cached_property
    def values(self) -> Floats:
        """The unknowns, and last the load."""
        return np.concatenate((self.unknowns, (self.load,)))


class Unknowns:
    """One family of modes on the shell's mesh, ready to be assembled."""

    def __init__(self, space: Space, reference: Floats, path: Family) -> None:
        self.space, self.family = space, space.family
        self.constraints = Constraints(space, reference, path)

    @cached_property
    def layout(self) -> Layout:
        """The plan of its factorisations."""
        return Layout(self.constraints)


class Shell:
    """One model on one mesh. Forces are those of the whole circumference.

    Args:
        model: The structure.
        discretisation: Its mesh and its series.
        large: Whether displacements are large.
        mode: The shape of its eigenmode imperfection, if it has one.
    """

    def __init__(
        self, model: Model, discretisation: Discretisation, large: bool, mode: ModeShape | None = None
    ) -> None:
        self.model, self.discretisation, self.large = model, discretisation, large
        self.meridian = meridian = Meridian(model, discretisation.divisions)
        self.points = points = Points(meridian, discretisation.circumferences)
        self.space = space = Space(points, discretisation.path)
        self.reference = reference_field(space, mode)
        slots = space.gradient(self.reference)[:, 0]
        self.kinematics = kinematics.Kinematics(slots, large, points.on_wall)
        circles, materials = meridian.all_circles, [segment.material for segment in model.segments]
        can_yield = model.yields(circles) & (np.arange(len(circles)) < len(meridian.circles))
        t, own = model.wall(circles).thickness[points.circle], circles.segment[points.circle]
        self.section = Section(t, materials, own, can_yield[points.circle], discretisation.layers, large)
        self.areas = points.weights * self.kinematics.area
        self._hoops = QuarticHoops(space)
        self.foundation = Foundation(space) if model.springs else None
        self.scaled, self.constant = (loading_of(space, slots, constant) for constant in (False, True))
        self._unknowns: dict[tuple[str, int], Unknowns] = {}
        self.path = self.unknowns_of(space.family)
        self._at_rest = np.zeros((len(self.path.constraints.bodies), 6))
        self.rates_at_rest: Floats = ring.affine(self._at_rest)[1]
        self._no_pressure = np.zeros(points.count)
        self._fixed: dict[Loading, tuple[Floats, Floats, Floats]] = {}
        """The forces of those loadings on which no movement has an effect."""
        self._turns = large and any(body.turns for body in self.path.constraints.bodies)

    def unknowns_of(self, family: Family) -> Unknowns:
        """The unknowns of a family."""
        if family.key not in self._unknowns:
            known = [self.space, *(each.space for each in self._unknowns.values())]
            twin = next((space for space in known if space.family.name == family.name), None)
            space = twin.mirrored(family) if twin else Space(self.points, family)
            self._unknowns[family.key] = Unknowns(space, self.reference, self.space.family)
        return self._unknowns[family.key]

    def at_rest(self) -> State:
        """The unloaded shell."""
        return self.state(np.zeros(len(self.path.constraints.free)), 0.0, self.section.virgin, None)

    def state(
        self,
        unknowns: Floats,
        load: float,
        history: History,
        held: Loading | None,
        scaled: Loading | None = None,
    ) -> State:
        """The state that is reached in one step from a history.

        It carries the `held` loads, and `load` times the `scaled` ones, which are by default the model's.
        """
        space, constraints, scaled = self.space, self.path.constraints, scaled or self.scaled
        if self._turns:
            movements = unknowns[constraints.body_unknowns]
            numbers, rates = ring.affine(movements)
            field = constraints.field(unknowns, rates, numbers)
        else:
            movements, rates = self._at_rest, self.rates_at_rest
            field = constraints.field(unknowns, rates)
        change = space.gradient(field)[:, 0]
        current, strains = self.kinematics.current(change), self.kinematics.strains(change)
        section = self.section.respond(strains, history)
        resultants = self.kinematics.on_forms(section.resultants, self.areas)
        conjugates = kinematics.stress_times(resultants, current[:, None])
        by_element = space.element_forces(conjugates)
        hoops = self._hoops.resist(field, current, history, by_element)
        on_wall, on_rings, unit_load = self._applied(scaled, current, movements, rates)
        forces, residual = space.summed(by_element), load * on_rings
        if self.foundation:
            forces += self.foundation.forces(field, change)
        if scaled.on_wall:
            forces -= load * on_wall
        pressure = self._no_pressure if scaled.pressure is None else load * scaled.pressure
        if held:
            on_wall, on_rings, _ = self._applied(held, current, movements, rates)
            forces, residual = forces - on_wall, residual + on_rings
            pressure = pressure if held.pressure is None else pressure + held.pressure
        resisting, on_bodies = constraints.balance(forces, rates)
        stresses = Stresses(resultants, pressure, on_bodies)
        residual -= resisting
        return State(
            unknowns, load, field, change, strains, section, stresses, by_element, forces, movements, rates,
            residual, unit_load, hoops,
        )  # fmt: skip

    def _applied(
        self, loading: Loading, slots: Floats, movements: Floats, rates: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The nodal forces of some loads on the wall, their forces on the rings, and both on the unknowns."""
        if loading in self._fixed:
            return self._fixed[loading]
        constraints, on_wall = self.path.constraints, loading.dead
        if loading.pressure is not None:
            on_wall = on_wall + self.space.forces(pressure_force(loading.pressure, slots)[:, None])
        on_rings = np.zeros(len(constraints.free))
        for load in loading.on_rings:
            for body, movement in zip(constraints.bodies, movements, strict=True):
                if load.at in body.junction.ends:
                    turned = (
                        load.forces.reshape(2, 3) @ ring.rotation(movement[3:]).T
                        if load.follower
                        else load.forces
                    )
                    on_rings[body.unknowns[body.moving]] += turned.ravel()[body.moving]
        found = on_wall, on_rings, constraints.reduced(on_wall, rates) + on_rings
        turning = on_wall.any() or any(load.follower for load in loading.on_rings)
        if not self.large or (loading.pressure is None and not (self._turns and turning)):
            self._fixed[loading] = found
        return found

    def stiffness(self, state: State, stresses: Stresses | None, extra: Floats | float = 0.0) -> Floats:
        """The stiffness between the slots: of a state's material in its shape, and of some stresses.

        `extra` is added to the section's moduli.
        """
        slots, moduli = self.kinematics.current(state.change), self.section.tangent(state.section) + extra
        resultants = stresses.resultants if stresses else np.zeros_like(state.strains)
        points = self.kinematics.stiffness(slots, self.areas * moduli, resultants)
        points[:, -1] = state.hoops
        if self.foundation:
            self.foundation.stiffen_points(points)
        if stresses and stresses.pressure.any():
            points[:, :-1] += pressure_stiffness(stresses.pressure, slots)
        return points
