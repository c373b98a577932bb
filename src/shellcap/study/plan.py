"""All the cells of a study: those that it asks for, and those that they need."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from shellcap.model.analysis import Analysis
from shellcap.model.focus import PLAIN, Focus, mode_number
from shellcap.model.problem import Numerics, Problem
from shellcap.model.shell import Model
from shellcap.model.tracking import Tracking
from shellcap.revisions import REVISIONS
from shellcap.study.cell import Cell, Origin, digest
from shellcap.study.grid import Grid, GridPoint
from shellcap.study.limits import check_cells, check_elements, check_focus
from shellcap.study.study import Study
from shellcap.study.tracking import tracking_of
from shellcap.systems.system import Geometry, ImpossibleCase
from shellcap.systems.table_columns import column_of

NUMBERED = 20
"""How many of the lowest modes the built-in solver lists for a search."""
MODES_ON_LOCAL_SUPPORTS = 8
"""The candidates of a search there. Buckles beside a support are few, and each is costly."""
USUAL_MODES, MODES_OF_STRAKES, MODES_TO_SEARCH_STRAKES = 4, 10, 100
"""How many an LBA finds by default: of a cylinder, of a shell whose parts can each buckle, and where the
first mode of each strake is wanted, which may come late."""


class Plan:
    """The cells of a study.

    Args:
        study: What is planned.
        fingerprint: Gives a solver's digest of its templates for an analysis. Only what follows a `+`, the
            digest of the study's own, enters an id, so that an upgrade of the shipped ones loses no result.
        stored_as: Gives the id under which a cell is stored, which may be one of the first release.
    """

    def __init__(
        self,
        study: Study,
        fingerprint: Callable[[str, Analysis], str],
        stored_as: Callable[[Cell, GridPoint], str] = lambda cell, point: cell.id,
    ) -> None:
        self.study, self.grid, self._stored_as = study, Grid(study), stored_as
        self.cells: dict[str, Cell] = {}
        self.points: dict[str, GridPoint] = {}
        """Where each cell lies in the grid."""
        self._at: dict[Analysis, dict[GridPoint, Cell]] = {analysis: {} for analysis in Analysis}
        self._sources: dict[tuple[GridPoint, str | None, int], Cell] = {}
        self._trials: dict[tuple[Analysis, GridPoint, str, str | None], Cell] = {}
        self.trials: set[str] = set()
        """The cells that only a search has asked for."""
        self.fingerprint = cache(fingerprint)
        stresses = [Analysis.LA] if study.settings.design_check and study.settings.solver == "builtin" else []
        self._analyses = list(
            dict.fromkeys([*study.settings.analyses, *self._reference_analyses(), *stresses])
        )
        self._size = sum(map(study.cell_count, self._analyses))
        self._within_limits: set[Geometry] = set()
        check_cells(study.document, self._size, 1)
        for geometry in dict.fromkeys(one for each in self._analyses for one in self.grid.corners(each)):
            self._check_size(geometry, self.grid.model(Analysis.LA, GridPoint(geometry)))
        for analysis in self._analyses:
            for point in self.grid.points(analysis):
                if study.adaptive:
                    self._problem(analysis, point)  # The ends of the range must be possible.
                else:
                    self.add(analysis, self.reference_point(analysis, point))
        self.twins: dict[str, str] = {}
        """For each cell that is cross-checked, the cell that checks it."""
        if check := study.settings.cross_check:
            # Hashes order the cells at random, and so that a longer grid keeps most of its sample.
            cells = [cell for cell in self.cells.values() if cell.problem.analysis is not Analysis.LA]
            cells = [cell for cell in cells if not self.points[cell.id].plain]
            cells = [
                cell for cell in cells if not (cell.problem.numerics.cluster or cell.problem.numerics.focus)
            ]
            for cell in sorted(cells, key=lambda cell: cell.id[-12:])[: check.cells]:
                self._add_twin(cell, check.solver)

    @property
    def swept(self) -> str:
        """The column of the parameter that varies along a capacity curve."""
        return column_of(self.study.swept)

    @property
    def curve_analyses(self) -> list[Analysis]:
        """The analyses whose resistances form capacity curves. A tower has none unless fy varies."""
        if self.swept != "fy" and self.swept not in dict(self.grid.first(Analysis.LA).geometry.given_columns):
            return []
        return [analysis for analysis in dict.fromkeys(self.study.settings.analyses) if analysis.hardens]

    def cell(self, analysis: Analysis, point: GridPoint) -> Cell | None:
        """The cell that answers for an analysis at a point, if the study has one."""
        return self._at[analysis].get(point.seen_by(analysis))

    def reference(self, analysis: Analysis, point: GridPoint) -> tuple[Cell | None, float]:
        """The cell that gives a resistance at a point, and the factor to apply to its own."""
        cell = self.cell(analysis, point)
        if cell or analysis.large_displacements or not (analysis.plastic and point.fy):
            return cell, 1.0
        solved = self.reference_point(analysis, point)
        return self.cell(analysis, solved), point.fy / (solved.fy or point.fy)

    def closed_forms(self, point: GridPoint) -> tuple[float | None, float | None]:
        """Rcr and Rpl at a point, where they are to come from formulas."""
        if self.study.settings.curves.references == "computed":
            return None, None
        system, material = self.study.system, self.grid.case(Analysis.LBA, GridPoint(point.geometry)).material
        plastic = None if point.fy is None else system.plastic_resistance(point.geometry, point.fy)
        return system.critical_resistance(point.geometry, material), plastic

    def _reference_analyses(self) -> list[Analysis]:
        """The analyses that the capacity curves need for their reference resistances."""
        if not self.curve_analyses:
            return []
        critical, plastic = self.closed_forms(self.grid.first(Analysis.MNA))
        imperfect = self.study.settings.curves.plastic_reference == "imperfect"
        needed = {
            Analysis.LBA: critical is None,
            Analysis.MNA: plastic is None,
            Analysis.MNIA: imperfect and Analysis.GMNIA in self.curve_analyses,
        }
        return [analysis for analysis, need in needed.items() if need]

    def points_of(self, analysis: Analysis) -> list[GridPoint]:
        """The points at which an analysis has a cell."""
        return list(self._at[analysis])

    def companions(self, analysis: Analysis) -> list[Analysis]:
        """The small-displacement analyses that go with each point of an adaptive curve."""
        return [a for a in self._analyses if not a.large_displacements and a.imperfect <= analysis.imperfect]

    def reference_point(self, analysis: Analysis, point: GridPoint) -> GridPoint:
        """Where a collapse load is proportional to fy, one serves them all unless the study asks for each."""
        if not self.study.system.collapse_is_proportional():
            return point
        if analysis in self.study.settings.analyses or point.fy is None:
            return point
        return replace(point, fy=self.study.yield_stresses[0])

    def stand_in(self, analysis: Analysis, point: GridPoint, cell: Cell) -> None:
        """Let another cell answer for an analysis at a point."""
        self._at[analysis][point] = cell

    def add(self, analysis: Analysis, point: GridPoint) -> Cell:
        """The cell of an analysis at a point, with any that it needs."""
        if known := self._at[analysis].get(point):
            return known
        problem, source = self._problem(analysis, point), None
        if (mode := problem.model.eigenmode) and point.imperfection:
            if point.imperfection.worst:
                signs = tuple(sorted(set(self.study.settings.imperfection.signs), reverse=True))
                problem = replace(
                    problem, model=replace(problem.model, eigenmode=replace(mode, searched_signs=signs))
                )
                source = self._add_cluster(GridPoint(self.study.system.mode_source(point.geometry)))
            else:
                source = self.modes_of(point.geometry, point.imperfection.mode_name, trial=False)
        cell = self._register(self.study.settings.solver, problem, point, source.id if source else None)
        self._at[analysis][point] = cell
        return cell

    def modes_of(
        self,
        geometry: Geometry,
        name: str | None = None,
        count: int = 0,
        *,
        trial: bool = True,
        held_alone: bool = False,
        plain: bool = False,
    ) -> Cell:
        """The LBA that gives a geometry its modes: the study's own, one for a named mode, or one for more."""
        point = GridPoint(self.study.system.mode_source(geometry), held_alone=held_alone, plain=plain)
        if name and name.startswith(PLAIN):
            if not self.grid.model(Analysis.LBA, point).local_features:
                cause = f"`{name}` needs openings, stringers or local supports; leave out `{PLAIN}`"
                raise self.study.document.error(("imperfection", "modes"), cause)
            point, number = replace(point, plain=True), mode_number(name)
            name, count = (None, max(number, NUMBERED)) if number else (name.removeprefix(PLAIN), count)
        if not (name or held_alone or point.plain) and count <= self._numerics(Analysis.LBA).modes:
            return self.add(Analysis.LBA, point)
        if (point, name, count) not in self._sources:
            problem, solver = self._problem(Analysis.LBA, point), self.study.settings.solver
            numerics = replace(problem.numerics, modes=count)
            if name or point.plain:
                own_mesh = problem.numerics if solver == "builtin" else Numerics()
                solver, numerics = "builtin", replace(own_mesh, modes=count, around="auto")
            if name:
                check_focus(self.study.document, problem.model, focus := Focus.named(name))
                graded = numerics.graded and focus.waves is None
                numerics = replace(numerics, modes=1, focus=focus, graded=graded)
            cell = self._register(solver, replace(problem, numerics=numerics), point, None, trial=trial)
            self._sources[point, name, count] = cell
        return self._sources[point, name, count]

    def trial(self, analysis: Analysis, point: GridPoint, solver: str, needs: str | None = None) -> Cell:
        """The cell of a search at a point, in the grid or not. It `needs` the LBA of any mode."""
        key = (analysis, point, solver, needs)
        known = self._at[analysis].get(point)
        if known and (known.solver, known.needs) == (solver, needs):
            return known
        if key not in self._trials:
            problem = replace(self._problem(analysis, point), tracking=None)
            if solver != self.study.settings.solver:
                problem = replace(problem, numerics=replace(problem.numerics, elements_per_half_wave=None))
            if point.plain:
                problem = replace(problem, numerics=replace(problem.numerics, around="auto"))
            self._trials[key] = self._register(solver, problem, point, needs, trial=True)
        return self._trials[key]

    def followed(self, trial: Cell, tracking: Tracking) -> Cell:
        """The same trial, with its path followed on or monitored."""
        problem = replace(trial.problem, tracking=tracking)
        return self._register(trial.solver, problem, self.points[trial.id], trial.needs, trial=True)

    def _problem(self, analysis: Analysis, point: GridPoint) -> Problem:
        self._check_size(point.geometry, model := self.grid.model(analysis, point))
        try:
            tracking = tracking_of(self.study.settings, analysis, model, point.geometry)
        except ImpossibleCase as error:
            raise self.study.document.error(error.key, str(error)) from None
        return Problem(model, analysis, self._numerics(analysis), tracking)

    def _check_size(self, geometry: Geometry, model: Model) -> None:
        if geometry not in self._within_limits:
            check_cells(self.study.document, self._size, len(model.segments))
            check_elements(self.study.document, model, self.study.settings.mesh)
            self._within_limits.add(geometry)

    def _add_cluster(self, point: GridPoint) -> Cell:
        """The LBA whose modes a search tries. Only the built-in solver gives one for every wave number."""
        problem, solver = self._problem(Analysis.LBA, point), self.study.settings.solver
        if problem.model.local_features:
            numerics = replace(problem.numerics, modes=MODES_ON_LOCAL_SUPPORTS, cluster=True)
        else:
            own_mesh = problem.numerics if solver == "builtin" else Numerics()
            solver, numerics = "builtin", replace(own_mesh, modes=1, cluster=True, around="auto")
        return self._register(solver, replace(problem, numerics=numerics), point, None)

    def _add_twin(self, cell: Cell, solver: str) -> None:
        """The same problem on another solver, at that solver's own mesh. It takes the same eigenmode."""
        numerics = replace(cell.problem.numerics, elements_per_half_wave=None)
        problem = replace(cell.problem, numerics=numerics, tracking=None)
        self.twins[cell.id] = self._register(solver, problem, self.points[cell.id], cell.needs).id

    def _register(
        self, solver: str, problem: Problem, point: GridPoint, needs: str | None, *, trial: bool = False
    ) -> Cell:
        analysis = problem.analysis
        templates, _, own_templates = self.fingerprint(solver, analysis).partition("+")
        origin = Origin(REVISIONS[solver], templates, digest(solver, own_templates, problem, needs))
        name = f"{analysis.lower()}-{origin.problem}"
        parameters = self.grid.parameters(point) | ({"modes": "worst"} if problem.numerics.cluster else {})
        if focus := problem.numerics.focus:
            parameters["mode_name"] = PLAIN * point.plain + focus.name
        cell = Cell(name, solver, problem, parameters, needs, origin=origin)
        if trial:
            self.trials |= {name} - self.cells.keys()
        elif not problem.tracking and (stored := self._stored_as(cell, point)) != name:
            cell = replace(cell, id=stored)
        self.points.setdefault(cell.id, point)
        return self.cells.setdefault(cell.id, cell)

    def _numerics(self, analysis: Analysis) -> Numerics:
        settings, form = self.study.settings, self.study.settings.imperfection
        usual = MODES_OF_STRAKES if self.study.system.strake_names() else USUAL_MODES
        usual = MODES_TO_SEARCH_STRAKES if form.strakes else usual
        numbers = [number for number in form.modes if isinstance(number, int)]
        return Numerics(
            settings.mesh.elements_per_half_wave,
            settings.mesh.graded,
            settings.step_scale if analysis.nonlinear else 1.0,
            max([settings.lba_modes or usual, *numbers]) if analysis is Analysis.LBA else 1,
            around=settings.mesh.around if settings.solver == "builtin" else "auto",
        )
