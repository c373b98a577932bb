"""CalculiX behind the common interface."""

from dataclasses import replace

import numpy as np

from shellcap.meshing.part import Part
from shellcap.meshing.rule import Divisions, mesh_rule
from shellcap.model.analysis import Analysis
from shellcap.model.problem import Problem
from shellcap.model.statics import work_scale
from shellcap.model.symmetry import load_symmetry, symmetry_of
from shellcap.solvers.calculix.buckling import SPARE_MODES, buckling_analysis
from shellcap.solvers.calculix.classes import whole_shape
from shellcap.solvers.calculix.deck import Deck
from shellcap.solvers.calculix.linear import linear_analysis
from shellcap.solvers.calculix.mesh import ELEMENTS_PER_HALF_WAVE, brick_rule, layers, least_part, wide_part
from shellcap.solvers.calculix.program import Program, find_ccx
from shellcap.solvers.calculix.readback import WrittenModel
from shellcap.solvers.calculix.stepper import CalculixStepper
from shellcap.solvers.calculix.tangent import Tangents
from shellcap.solvers.estimate import estimate, rough_resistance
from shellcap.solvers.job import SHELL_OF_REVOLUTION, Cost, Installation, Job, check_size, check_taken
from shellcap.solvers.loading import check_loads
from shellcap.solvers.local.grid import ON_BLOCKS, on_blocks, on_local_supports
from shellcap.solvers.local.modes import normalised
from shellcap.solvers.modes import steadied
from shellcap.solvers.path.steps import YIELDING_STEP, Plan
from shellcap.solvers.path.tracing import Tracer
from shellcap.solvers.response import EquilibriumPath, Response, Stop
from shellcap.solvers.sheets import divisions_of, rough_counts
from shellcap.solvers.springs import check_springs
from shellcap.solvers.templates import Templates

MOST_BRICKS = 300_000
"""A larger mesh was asked for by mistake: its factorisation would need over 100 GB."""
SCRATCH = (
    "*.rout",
    "*.rin",
    "*.frd",
    "*.12d",
    "*.cvg",
    "*.sti",
    "*.mas",
    "*.dof",
    "linear.dat",
    "held.dat",
    "spooles.out",
)
STEP_ON_PATCHES = 0.15
"""The yielding step beside a local support or an opening, which yields at a small share of the resistance."""
FIXED_STEPS = np.append(np.linspace(0.5, 1.5, 21), np.geomspace(1.5, 5, 21)[1:])
"""Those of a deck that runs by itself, in units of the elastic travel at the estimated resistance."""


def _templates_of(analysis: Analysis) -> tuple[str, ...]:
    own = {Analysis.LA: (), Analysis.LBA: ("buckle.inp.j2",)}.get(analysis, ("step.inp.j2",))
    return "linear.inp.j2", *own


class Calculix:
    """Solves problems with CalculiX's `ccx`, on one thread."""

    takes = SHELL_OF_REVOLUTION | ON_BLOCKS | {"patches", "springs"}
    licence_tokens = 0
    elements_per_half_wave: float = ELEMENTS_PER_HALF_WAVE

    def __init__(self, installation: Installation) -> None:
        self._installation = installation
        self._templates = Templates("calculix", installation.templates)

    def check(self) -> None:
        """Raise `SolverError` if CalculiX is not installed."""
        find_ccx(self._installation.command)

    def fingerprint(self, analysis: Analysis) -> str:
        """A digest of the templates that an analysis uses."""
        return self._templates.digest(*_templates_of(analysis))

    def cost(self, problem: Problem) -> Cost:
        """A forecast from the number of bricks and the width of the band."""
        model, analysis = problem.model, problem.analysis
        check_taken(model, self.takes, "CalculiX")
        check_loads(model)
        check_springs(problem, "CalculiX")
        symmetry = load_symmetry(model)
        if model.eigenmode or model.measured:
            # An eigenmode is mostly as symmetric as its loads, but for its waves.
            symmetry = replace(
                symmetry, period=symmetry.period or 1, reflected=symmetry.reflected and not model.measured
            )
        part = wide_part(problem, symmetry) if self._is_own(analysis) else least_part(problem, symmetry)
        along, around = rough_counts(model, brick_rule(problem, sliced=part.slice), symmetry, part, 2)
        bricks, width = along * around * layers(problem), min(along, around) * layers(problem)
        check_size(bricks, MOST_BRICKS)
        solutions = {Analysis.LA: 2, Analysis.LBA: 15}.get(analysis, 100 / problem.numerics.step_scale)
        seconds = solutions * (0.02 + bricks * (6e-4 + 2.5e-5 * width) * (1 + 2 * part.slice))
        if on_blocks(model):  # Its factors are sparse, and each symmetry class has its own.
            classes = part.count / 2 + 1 if mesh_rule(problem, ELEMENTS_PER_HALF_WAVE).buckles else 0
            seconds = solutions * (0.02 + bricks * (7e-4 + 7e-5 * classes))
        return Cost(seconds, 400 + bricks * (0.4 + 0.015 * width), bricks / 400)

    def solve(self, job: Job) -> Response:
        """Run the analysis."""
        check_taken(job.problem.model, self.takes, "CalculiX")
        problem, symmetry = job.problem, symmetry_of(job.problem.model, job.mode)
        part = (
            wide_part(problem, symmetry) if self._is_own(problem.analysis) else least_part(problem, symmetry)
        )
        deck = Deck(job, self._templates, part)
        program = Program(find_ccx(self._installation.command), job.folder, job.deadline)
        try:
            if problem.analysis is Analysis.LA:
                response = linear_analysis(deck, program)
            else:
                tangents = self._tangents(deck)
                if problem.analysis is Analysis.LBA:
                    response = buckling_analysis(deck, program, tangents, job.deadline)
                else:
                    response = self._nonlinear(job, deck, program, tangents)
        finally:
            if not self._installation.keep_scratch:
                for path in [path for pattern in SCRATCH for path in job.folder.glob(pattern)]:
                    path.unlink()
        return replace(
            response,
            elements=len(deck.mesh.bricks),
            nodes=len(deck.mesh.coordinates),
            version=program.version,
            solver_seconds=program.seconds,
        )

    def divisions(self, problem: Problem) -> Divisions:
        """The element boundaries of a problem's mesh, on the whole shell."""
        model, symmetry = problem.model, load_symmetry(problem.model)
        sliced = not (symmetry.period or model.eigenmode or model.measured or self._is_own(problem.analysis))
        return divisions_of(model, brick_rule(problem, sliced=sliced), 2)

    def write_deck(self, job: Job) -> None:
        """Write a deck that runs by itself. It holds the whole shell wherever that could buckle."""
        check_taken(job.problem.model, self.takes, "CalculiX")
        problem, analysis = job.problem, job.problem.analysis
        buckles = mesh_rule(problem, ELEMENTS_PER_HALF_WAVE).buckles
        deck = Deck(
            job,
            self._templates,
            Part() if buckles else wide_part(problem, symmetry_of(problem.model, job.mode)),
        )
        if analysis.nonlinear:
            text = deck.render("path.inp.j2", steps=_fixed_steps(deck))
        elif analysis is Analysis.LBA:
            held = deck.loaded(0.0) if deck.holds_loads else None
            live = deck.loaded(rough_resistance(problem) / 2, 0.0)
            text = deck.render(
                "buckle.inp.j2", modes=problem.numerics.modes + SPARE_MODES, constant_loads=held, **live
            )
        else:
            text = deck.render("linear.inp.j2", **deck.loaded(1.0))
        (job.folder / "job.inp").write_text(text)

    def recover(self, job: Job) -> None:
        """Nothing: CalculiX's own output does not prove that no buckling mode was passed over."""

    def _is_own(self, analysis: Analysis) -> bool:
        return self._templates.replaces(*_templates_of(analysis))

    def _tangents(self, deck: Deck) -> Tangents:
        """Those of the deck as it is written. Supports that its templates add are given to every class."""
        if not self._is_own(deck.analysis):
            return Tangents(deck.mesh, deck.control, list(deck.materials.values()), deck.springs)
        written = WrittenModel(deck)
        deck.supports.others += written.further_supports()
        return Tangents(deck.mesh, deck.control, written.materials(), deck.springs)

    def _nonlinear(self, job: Job, deck: Deck, program: Program, tangents: Tangents) -> Response:
        stepper = CalculixStepper(deck, program, tangents, keep_scratch=self._installation.keep_scratch)
        if not stepper.hold():
            return Response(Stop.CONSTANT_LOADS)

        def gauged(path: EquilibriumPath) -> EquilibriumPath:
            if len(stepper.gauge.rows) or deck.model.watched_height is not None:
                return path
            return replace(path, local_displacement=np.full(len(path), np.nan))

        notched = deck.model.openings or on_local_supports(deck.model)
        yielding_step = STEP_ON_PATCHES if notched else YIELDING_STEP
        plan = Plan(job.problem.numerics.step_scale, deck.analysis.large_displacements, yielding_step)
        tracer = Tracer(stepper, plan, lambda path: job.answered(gauged(path)), job.deadline)
        stop = tracer.run()
        verdict = tracer.critical_state and tracer.critical_state.verdict
        if not verdict or verdict.mode is None:
            return Response(stop, gauged(tracer.path))
        shape = steadied(deck.model, whole_shape(deck.mesh, verdict.kind, verdict.mode))
        mode = normalised(deck.model, shape, verdict.sense)
        return Response(stop, gauged(tracer.path), modes=(mode,))


def _fixed_steps(deck: Deck) -> list[dict[str, object]]:
    """Steps past the estimated resistance. With constant loads, the load itself is raised after those."""
    load = rough_resistance(deck.problem)
    if deck.holds_loads or not deck.drive.equations or deck.model.watched_height is not None:
        return [deck.loaded(step * load) for step in [0.0] * deck.holds_loads + FIXED_STEPS.tolist()]
    work = estimate(deck.model).compliance * work_scale(deck.model) * deck.mesh.sheet.part.fraction
    return [
        deck.loaded(step * load, work=step * load * work / deck.drive.size) for step in FIXED_STEPS.tolist()
    ]
