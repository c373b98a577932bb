"""ABAQUS behind the common interface."""

import re
import shutil
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from shellcap.errors import SolverError
from shellcap.meshing.part import Part
from shellcap.meshing.rule import Divisions, mesh_rule
from shellcap.model.analysis import Analysis
from shellcap.model.problem import Problem
from shellcap.model.symmetry import load_symmetry
from shellcap.solvers.abaqus import results
from shellcap.solvers.abaqus.deck import Deck
from shellcap.solvers.abaqus.mesh import ELEMENTS_PER_HALF_WAVE
from shellcap.solvers.abaqus.output.job import AbaqusJob, JobStatus, read_job
from shellcap.solvers.abaqus.program import Program, find_abaqus, licence_tokens
from shellcap.solvers.abaqus.supports import check_supports
from shellcap.solvers.estimate import rough_resistance
from shellcap.solvers.job import SHELL_OF_REVOLUTION, Cost, Installation, Job, check_size, check_taken
from shellcap.solvers.loading import check_loads
from shellcap.solvers.local.grid import ON_BLOCKS
from shellcap.solvers.modes import modes_wanted
from shellcap.solvers.response import BRACKET, EquilibriumPath, Point, Response, Stop
from shellcap.solvers.sheets import divisions_of, rough_counts
from shellcap.solvers.springs import check_springs
from shellcap.solvers.templates import Templates

MOST_ELEMENTS = 5_000_000
"""A larger mesh was asked for by mistake, and its deck alone would fill the memory."""
LONGEST_ARC = 0.04
"""Riks's step, as a fraction of the estimated resistance."""
LONGER_IF_SMALL = 5
"""With small displacements no critical point can be jumped, so a step may be this many times as long."""
LOCATING_ARC = 0.8 * BRACKET
"""The step of the second run: a little under the bracket, so that two neighbouring points close it."""
INCREMENTS = 400
"""The most of a Riks step: many times those that reach the estimated resistance."""
SCRATCH = ("odb", "stt", "mdl", "res", "prt", "sim", "com", "lck", "023", "cid", "simdir", "odb_f", "SMABulk")
_TEMPLATES = {Analysis.LA: "linear.inp.j2", Analysis.LBA: "buckle.inp.j2"}
_FOOTNOTE = "** shellcap reads this job by its {nodes} nodes and a reference load of {load!r}\n"
_STOPS = {JobStatus.ABORTED: Stop.NO_CONVERGENCE, JobStatus.INCREMENT_LIMIT: Stop.STEP_LIMIT}


class Abaqus:
    """Solves problems with ABAQUS/Standard, and reads its text files."""

    takes = SHELL_OF_REVOLUTION | ON_BLOCKS | {"patches", "springs"}
    elements_per_half_wave: float = ELEMENTS_PER_HALF_WAVE

    def __init__(self, installation: Installation) -> None:
        self._installation = installation
        self._templates = Templates("abaqus", installation.templates)
        given = installation.tokens
        self.licence_tokens = licence_tokens(installation.cpus) if given is None else given

    def check(self) -> None:
        """Raise `SolverError` if ABAQUS is not installed."""
        find_abaqus(self._installation.command)

    def fingerprint(self, analysis: Analysis) -> str:
        """A digest of the templates that an analysis uses."""
        return self._templates.digest(_TEMPLATES.get(analysis, "riks.inp.j2"))

    def cost(self, problem: Problem) -> Cost:
        """A forecast from the number of elements. It has not been measured on ABAQUS."""
        check_taken(problem.model, self.takes, "ABAQUS")
        check_loads(problem.model)
        check_springs(problem, "ABAQUS")
        check_supports(problem.model)
        rule, symmetry = mesh_rule(problem, ELEMENTS_PER_HALF_WAVE), load_symmetry(problem.model)
        along, around = rough_counts(problem.model, rule, symmetry, Part(), 1)
        elements = along * around
        check_size(elements, MOST_ELEMENTS)
        solutions = {Analysis.LA: 2, Analysis.LBA: 15}.get(
            problem.analysis, 200 / problem.numerics.step_scale
        )
        seconds = 15 + solutions * elements * 1e-4 / self._installation.cpus**0.7
        return Cost(seconds, 1000 + 0.06 * elements, 1 + elements / 5000)

    def divisions(self, problem: Problem) -> Divisions:
        """The element boundaries of a problem's mesh."""
        return divisions_of(problem.model, mesh_rule(problem, ELEMENTS_PER_HALF_WAVE), 1)

    def write_deck(self, job: Job) -> None:
        """Write the deck that `solve` would run first."""
        check_taken(job.problem.model, self.takes, "ABAQUS")
        text = _first_deck(Deck(job, self._templates), _reference_load(job.problem))
        (job.folder / "job.inp").write_text(text, encoding="ascii", errors="replace")

    def recover(self, job: Job) -> Response | None:
        """Read a job that has ended, or that was stopped after its answer was known."""
        if not (job.folder / "job.dat").exists():
            return None
        with (job.folder / "job.dat").open("rb") as stream:
            heading = re.search(rb"shellcap ([a-z]+-[0-9a-f]{12})", stream.read(200_000), re.IGNORECASE)
        if heading and (other := heading[1].decode().lower()) != job.folder.name:
            raise SolverError(f"job.dat is the output of another cell, {other}")
        deck, output = Deck(job, self._templates), read_job(job.folder / "job")
        load = _written_load(job, deck)
        if output.status is JobStatus.UNFINISHED and not _enough(job, deck, output, load):
            return None
        return _described(_response(job, deck, output, load), deck, output)

    def solve(self, job: Job) -> Response:
        """Run the analysis. A critical point that is not yet located closely gets a second run."""
        check_taken(job.problem.model, self.takes, "ABAQUS")
        deck, started = Deck(job, self._templates), time.perf_counter()
        load = _reference_load(job.problem)
        output = self._run(
            job, "job", _first_deck(deck, load), lambda output: _enough(job, deck, output, load)
        )
        response = _response(job, deck, output, load)
        if job.problem.analysis.large_displacements:
            response = self._located(job, deck, results.points(deck, output, load)) or response
        return replace(_described(response, deck, output), solver_seconds=time.perf_counter() - started)

    def _run(self, job: Job, name: str, text: str, enough: Callable[[AbaqusJob], bool]) -> AbaqusJob:
        try:
            return Program(self._installation, job.folder / name, job.deadline, enough).run(text)
        finally:
            for suffix in () if self._installation.keep_scratch else SCRATCH:
                path = job.folder / f"{name}.{suffix}"
                shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)

    def _located(self, job: Job, deck: Deck, coarse: list[Point]) -> Response | None:
        """The path with its last stable steps retraced in short ones, or None if that adds nothing."""
        first = _first_past(coarse)
        if first is None or first < 3 or job.answered(EquilibriumPath.through(coarse[:first])):
            return None
        if np.ptp([point.load for point in coarse[first - 2 : first + 1]]) <= BRACKET * coarse[first].load:
            return None
        kept = coarse[: first - 1]
        preload, arc = kept[-1].load, LOCATING_ARC
        text = deck.render(
            "riks.inp.j2",
            load=2 * preload,
            preload=preload,
            preload_step=1 / len(kept),
            first_arc=arc,
            longest_arc=arc,
            increments=INCREMENTS,
        )

        def joined(output: AbaqusJob) -> list[Point]:
            return kept + results.points(deck, output, 2 * preload, preload)

        fine = joined(self._run(job, "fine", text, lambda output: _first_past(joined(output)) is not None))
        return None if _first_past(fine) is None else Response(path=EquilibriumPath.through(fine))


def _reference_load(problem: Problem) -> float:
    """The load at a load proportionality factor of one."""
    return 1.0 if problem.analysis is Analysis.LA else rough_resistance(problem)


def _first_deck(deck: Deck, load: float) -> str:
    analysis, numerics = deck.analysis, deck.problem.numerics
    arc = LONGEST_ARC * numerics.step_scale
    text = deck.render(
        _TEMPLATES.get(analysis, "riks.inp.j2"),
        load=load,
        # The whole shell has a wave twice, turned about the axis, unless the loads single out one side.
        modes=modes_wanted(numerics) * (1 if deck.mesh.symmetry.period == 1 else 2),
        preload=0.0,
        first_arc=arc,
        longest_arc=arc if analysis.large_displacements else LONGER_IF_SMALL * arc,
        increments=round(INCREMENTS / numerics.step_scale),
    )
    return text.removesuffix("\n") + "\n" + _FOOTNOTE.format(nodes=len(deck.mesh.coordinates), load=load)


def _written_load(job: Job, deck: Deck) -> float:
    """The reference load of the deck that was solved elsewhere. Its mesh must be that of today's deck."""
    path = job.folder / "job.inp"
    if not path.exists():
        return _reference_load(job.problem)
    pattern = re.escape(_FOOTNOTE.split("{load")[0].format(nodes=len(deck.mesh.coordinates)))
    if not (found := re.search(pattern + r"(\d[\d.]*(?:e[-+]\d+)?)", path.read_text(encoding="latin-1"))):
        raise SolverError(
            "job.inp was written by another version of shellcap, with another mesh or load. Collect it with "
            "that version, or move the job's files away and call `shellcap deck` again"
        )
    return float(found[1])


def _first_past(points: list[Point]) -> int | None:
    """The first point that is unstable, or lower than the one before."""
    falls = np.diff([point.load for point in points], prepend=0.0) < 0
    return next((i for i, point in enumerate(points) if falls[i] or point.stable == 0), None)


def _enough(job: Job, deck: Deck, output: AbaqusJob, load: float) -> bool:
    """Whether a running job may stop. After a kink it goes on to the peak."""
    if not job.problem.analysis.nonlinear:
        return False
    points = results.points(deck, output, load)
    if job.problem.analysis.large_displacements:
        return _first_past(points) is not None
    return bool(points) and job.answered(EquilibriumPath.through(points))


def _response(job: Job, deck: Deck, output: AbaqusJob, load: float) -> Response:
    analysis = job.problem.analysis
    if analysis.nonlinear and results.fails_under_constant_loads(deck, output):
        return Response(Stop.CONSTANT_LOADS)
    cause = f"said: {output.errors[0]}" if output.errors else "ended unfinished"
    failure = SolverError(f"ABAQUS {cause} (see job.log, job.dat and job.msg)")
    if not analysis.nonlinear:
        if output.status is not JobStatus.COMPLETED:
            raise failure
        if analysis is Analysis.LA:
            return results.linear(deck, output, load)
        return results.buckling(deck, output, load)
    points = results.points(deck, output, load)
    if _enough(job, deck, output, load):
        return Response(path=EquilibriumPath.through(points))
    if output.status in (JobStatus.UNFINISHED, JobStatus.INPUT_ERROR) or not output.increments:
        raise failure
    if not points:
        raise SolverError("job.msg is missing, or job.dat lacks the node tables that the deck asks for")
    return Response(_STOPS.get(output.status, Stop.STEP_LIMIT), EquilibriumPath.through(points))


def _described(response: Response, deck: Deck, output: AbaqusJob) -> Response:
    counts = len(deck.mesh.elements), len(deck.mesh.coordinates)
    return replace(response, elements=counts[0], nodes=counts[1], version=output.version)
