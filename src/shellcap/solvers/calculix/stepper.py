"""One step of a nonlinear analysis: restart CalculiX from a stored state, then test the new one."""

import math
import re
import shutil
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from shellcap.arrays import Floats
from shellcap.errors import SolverError
from shellcap.solvers.calculix.classes import classes_of
from shellcap.solvers.calculix.deck import Deck
from shellcap.solvers.calculix.linear import linear_run, stressed
from shellcap.solvers.calculix.pencil import Pencils
from shellcap.solvers.calculix.program import Program
from shellcap.solvers.calculix.stability import Stability, stability
from shellcap.solvers.calculix.state import Printout, surface_stress
from shellcap.solvers.calculix.tangent import Tangents
from shellcap.solvers.estimate import estimate
from shellcap.solvers.gauge import Gauge
from shellcap.solvers.local.grid import on_local_supports
from shellcap.solvers.path.sense import sense_of
from shellcap.solvers.path.steps import FIRST_OF_BUCKLING, FIRST_OF_EXTENT, LARGEST_STRAIN, Station
from shellcap.solvers.response import BRACKET, Point, about_to_snap

RAMPED_STEP = 0.03
"""In a yielding wall, a step that adds more than this fraction is split into increments."""
STILL_STIFF = 0.7
"""But not while the path keeps this share of its secant stiffness, and no step has diverged."""
RUNAWAY = 10
"""An iteration that moves a node by this many times the size of the shell has diverged."""
LEAST_DRIVEN = 0.5
"""The loads on rings and edges drive a path if they do this share of its work. The weight does the rest."""
FIRST_ON_PATCHES = 0.7
"""The corners of a patch yield at once, so there it ends at this share of the load that yields its sides."""
LARGEST_TURN = 1.4
"""In radians. A path is given up there, short of the quarter turn at which a sine stops telling the angle."""
LARGEST_DUCTILITY = 300.0
"""With small displacements it is given up at this many times the elastic displacement."""
_FACELESS = re.compile(r"^\*SURFACE, NAME=NO_FACES\n(?=\*)", re.MULTILINE)
"""A copy of the first release's template has this empty surface, on which CalculiX may crash."""


@dataclass(frozen=True)
class Restart:
    """A converged state that CalculiX can go on from."""

    name: str
    travel: float
    """What the steps prescribe: the work of the drive, or else the load. It is zero under the held loads."""
    values: Floats
    """The state of the control nodes, and last the load."""
    slope: Floats
    """Their change with the travel in the step that led here."""
    plastic_strain: Floats | float = 0.0
    verdict: Stability | None = None
    snapping: bool = False
    """If so, a step that diverges from here has met the snap, and patience would be wasted."""
    moved: Floats | float = 0.0
    """The displacements of its nodes."""

    def forecast(self, travel: float) -> Floats:
        """The values further on."""
        return self.values + (travel - self.travel) * self.slope


class CalculixStepper:
    """Runs `job.inp` for the first step and `step-NNN.inp` for each later attempt.

    An arc length is the relative growth of the travel. Where nothing drives the path, the load itself is
    raised, so that it cannot fall, and a limit point shows as a snap.
    """

    passes_snaps = False

    def __init__(self, deck: Deck, program: Program, tangents: Tangents, *, keep_scratch: bool) -> None:
        self._deck, self._program, self._tangents, self._keep_scratch = deck, program, tangents, keep_scratch
        self._large, self.gauge = deck.analysis.large_displacements, Gauge(deck.mesh.sheet)
        self._attempts = 0
        self._diverged = False
        """Once a step has diverged, the shortest plastic steps get more iterations and may cut back."""
        self._held: Printout | None = None
        self._held_softening: sparse.csr_array | None = None
        self._linear = linear = linear_run(deck, program, "linear", 1.0, 0.0)
        if not linear.displacements.any():
            raise SolverError("the scaled loads do not move the shell")
        work, scaled = deck.drive.work(linear.displacements, linear.control), deck.scaled
        weight = float((deck.mesh.nodal(scaled.surface + scaled.distributed) * linear.displacements).sum())
        share = work * deck.drive.size
        self._driven = bool(deck.drive.equations) and share > LEAST_DRIVEN * (abs(share) + abs(weight))
        slope = np.append(linear.control, 1.0) / (work if self._driven else 1.0)
        self.origin = Restart("", 0.0, 0.0 * slope, slope)
        if self._large:
            self._classes = Pencils(deck.supports, deck.drive.held if self._driven else [], every=False)
        self._first = math.nan

    def hold(self) -> bool:
        """Apply the constant loads, if there are any, and say whether the shell bears them."""
        deck = self._deck
        if deck.holds_loads:
            state = linear_run(deck, self._program, "held", 0.0, 1.0).control if self._large else None
            text = deck.render(
                "step.inp.j2", first=True, ramp=False, patient=True, **deck.loaded(0.0, 1.0, state)
            )
            if not (held := self._run("job", text)):
                return False
            verdict = self._stability(held, self.origin, 0.0) if self._large else None
            if verdict and not verdict.stable:
                return False
            if self._large:
                wall = replace(
                    stressed(deck, held, 0.0, 1.0), displacements=held.displacements, control=held.control
                )
                self._held_softening = self._tangents.softening(wall)
            values = np.append(held.control, 0.0)
            self._held = held
            self.origin = Restart(
                "job", 0.0, values, self.origin.slope, held.plastic_strain, verdict, moved=held.displacements
            )
        self._first = self._first_load() / self.origin.slope[-1]
        return True

    def step(self, start: Station[Restart] | None, arc: float) -> Station[Restart] | None:
        """Go an arc length on from a station, or from the held loads. None if no equilibrium is found."""
        before = start.state if start else self.origin
        travel = before.travel + arc * (before.travel or self._first)
        found = self.advance(before, travel)
        if found is None:
            return None
        (point, state, extent), behind = found, 1 - before.travel / travel
        return Station(point, state, (point.load - before.values[-1]) / behind, behind, extent)

    def arc_between(self, start: Station[Restart], other: Station[Restart]) -> float:
        """How far another station lies ahead of `start`."""
        return other.state.travel / start.state.travel - 1

    def advance(self, start: Restart, travel: float) -> tuple[Point, Restart, float] | None:
        """Find equilibrium at a travel. Return its point, its state and its extent."""
        self._attempts += 1
        name, folder = f"step-{self._attempts:03}" if start.name else "job", self._program.folder
        if start.name:
            shutil.copyfile(folder / f"{start.name}.rout", folder / f"{name}.rin")
        forecast, long = start.forecast(travel), travel > (1 + RAMPED_STEP) * start.travel
        yielding = bool(start.name) and (np.any(start.plastic_strain) or not self._large)
        stiff = (
            self._large
            and not self._diverged
            and start.slope[-1] * start.travel > STILL_STIFF * start.values[-1]
        )
        short = not long and forecast[-1] <= (1 + BRACKET) * start.values[-1]
        state = forecast[:-1].reshape(self._deck.control.levers.shape) if self._large else None
        text = self._deck.render(
            "step.inp.j2",
            first=not start.name,
            ramp=long and yielding and not stiff,
            patient=self._driven and yielding and short and self._diverged and not start.snapping,
            **self._deck.loaded(
                float(forecast[-1]), 1.0, state, travel + self._work(self._held) if self._driven else None
            ),
        )
        printout = self._run(name, text)
        self._diverged |= printout is None
        return self._read(name, printout, start, float(forecast[-1])) if printout else None

    def _run(self, name: str, text: str) -> Printout | None:
        try:
            converged = self._program.run(
                name, _FACELESS.sub(r"\g<0>1, S1\n", text), RUNAWAY * self._deck.model.size
            )
            return (
                Printout(self._program.folder / f"{name}.dat", self._deck, nonlinear=True)
                if converged
                else None
            )
        finally:
            if not self._keep_scratch:
                self._program.remove(name, "rin", "sti", "mas", "dof", "frd", "12d", "cvg", "dat")

    def _work(self, printout: Printout | None) -> float:
        return self._deck.drive.work(printout.displacements, printout.control) if printout else 0.0

    def _read(
        self, name: str, printout: Printout, start: Restart, applied: float
    ) -> tuple[Point, Restart, float]:
        deck, held, load, travel = self._deck, self._held, applied, applied
        if np.any(printout.plastic_strain < start.plastic_strain):
            raise SolverError(f"{name}.dat: CalculiX lost the plastic strains when it restarted")
        if self._driven:
            reactions = printout.reactions("DRIVEN", deck.drive.nodes, applied, 1.0)
            load = deck.drive.load(reactions, printout.control, deck.constant)
            travel = self._work(printout) - self._work(held)
        local = displacement = printout.displacement - (held.displacement if held else 0.0)
        if len(self.gauge.rows):
            moved = deck.mesh.on_mid_surface(printout.displacements - (held.displacements if held else 0.0))
            local = self.gauge(displacement, moved[deck.mesh.sheet.grid[self.gauge.rows]], large=self._large)
        stress = surface_stress(deck, printout.stress, yielded=bool(printout.plastic_strain.any()))
        point = Point(
            displacement,
            load,
            local_displacement=local,
            yielded=printout.yielded(),
            stress=float(stress.max()),
        )
        verdict, extent = None, displacement / load / self._linear.displacement / LARGEST_DUCTILITY
        if self._large:
            verdict, extent = self._stability(printout, start, load), self._extent(printout)
            point = replace(point, stable=float(verdict.stable), margin=verdict.margin)
        values = np.append(printout.control, load)
        slope = (values - start.values) / (travel - start.travel)
        margins = np.array([start.verdict.margin if start.verdict else np.nan, point.margin])
        snapping = about_to_snap(np.array([start.values[-1], load]), margins)
        reached = Restart(
            name, travel, values, slope, printout.plastic_strain, verdict, snapping, printout.displacements
        )
        return point, reached, extent

    def _stability(self, printout: Printout, start: Restart, load: float) -> Stability:
        state = replace(
            stressed(self._deck, printout, load, 1.0),
            displacements=printout.displacements,
            control=printout.control,
            plastic_strain=printout.plastic_strain,
            yielding=printout.plastic_strain > start.plastic_strain,
        )
        softening, held = self._tangents.softening(state), self._held_softening
        stiffness = self._tangents.material(state) - softening
        first = start.verdict.kind if start.verdict else None
        scaled = softening if held is None else softening - held
        verdict = stability(self._classes(stiffness, scaled, printout.control, first), held=held is not None)
        if verdict.mode is None or verdict.kind != classes_of(self._deck.mesh.sheet, every=False)[0]:
            return verdict
        step = np.zeros(len(verdict.mode))
        step[: printout.displacements.size] = (printout.displacements - start.moved).ravel()
        return replace(verdict, sense=sense_of(verdict.mode.real, step, scaled.dot))

    def _first_load(self) -> float:
        """The load of a first step, from the linear response."""
        deck, linear, tangents = self._deck, self._linear, self._tangents
        stress = surface_stress(deck, linear.stress)
        load = min(
            m.first_yield / max(float(stress[chosen].max()), 1e-100) for m, chosen in tangents.materials
        )
        if on_local_supports(deck.model) and deck.analysis.plastic:
            load = max(load, FIRST_ON_PATCHES * estimate(deck.model).first_yield)
        if self._large:
            load = min(load, FIRST_OF_EXTENT / self._extent(linear))
            stiffness = tangents.material(tangents.at_rest)
            stiffness = stiffness if self._held_softening is None else stiffness - self._held_softening
            pencils = self._classes(stiffness, load * tangents.softening(stressed(deck, linear, 1.0, 0.0)))
            verdict = stability(pencils, 1 / FIRST_OF_BUCKLING)
            load *= min(1.0, FIRST_OF_BUCKLING * verdict.margin) if verdict.stable else 1.0
        if not math.isfinite(load):
            raise SolverError("the shell can neither yield nor buckle")
        return load

    def _extent(self, printout: Printout) -> float:
        """How far the shell has deformed. At 1 the path is given up."""
        deck, lattice = self._deck, self._deck.mesh.lattice
        moved, (inner, outer) = printout.displacements, lattice[deck.mesh.sheet.used][:, [0, -1]].T
        fibres = deck.mesh.coordinates[outer] - deck.mesh.coordinates[inner]
        tilt = np.linalg.norm(moved[outer] - moved[inner], axis=1) / np.linalg.norm(fibres, axis=1)
        strain = printout.plastic_strain.reshape(-1, 2 * deck.mesh.layers, 4).min(axis=1).max()
        strain += (
            surface_stress(deck, printout.stress, yielded=True).max() / deck.model.segments[0].material.E
        )
        chord = 2 * math.sin(LARGEST_TURN / 2)
        return float(max(strain / LARGEST_STRAIN, tilt.max() / chord, np.abs(moved).max() / deck.model.size))
