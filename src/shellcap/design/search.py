"""The search of a design check: the least resistance of one structure within its tolerance."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace

from shellcap.design.bows import bow_could_govern
from shellcap.design.candidates import Candidate, of_modes, of_one_weld, of_ripples, of_welds
from shellcap.design.deformation import Limits
from shellcap.design.descent import LEADERS, TOLERANCE, Shape
from shellcap.design.local_modes import catalogue_of
from shellcap.design.modes import Catalogue, Mode, in_one_phase, modes_in
from shellcap.design.regions import RIVAL_KIND, Region
from shellcap.design.seeking import Seeking
from shellcap.design.trials import Trial, Waiting
from shellcap.design.worst import is_sought
from shellcap.model.analysis import Analysis
from shellcap.model.imperfection import Eigenmode
from shellcap.model.loads import RingLoad
from shellcap.model.shell import Model
from shellcap.model.statics import load_sum
from shellcap.model.symmetry import load_symmetry
from shellcap.store.outcome import Outcome, Status
from shellcap.study.cell import Cell
from shellcap.study.grid import GridPoint
from shellcap.study.imperfections import Amplitude, amplitudes, chooses_its_forms, gauges_of, weld_shape
from shellcap.study.plan import Plan
from shellcap.systems.system import Imperfection, Parameters

BESIDE = (0.2, 0.4)
"""A trial in doubt that may govern is repeated so many steps shallower, which is by 2% and by 4%."""
MOST_REPEATED = 6
"""With more trials in doubt than this, the fault lies with the structure, and none is repeated."""
MOST_OFFSET = 2.0
"""In design loads. Resistances are compared with the constant loads added, up to so much."""
_SAME_STRUCTURE = ("load_case", "loads")
"""The parameters over which one verdict is taken."""


class DesignSearch(Seeking):
    """The search for one verdict, over all the load cases of a structure.

    Args:
        plan: The study's cells.
        structures: A point without an imperfection for each load case.
        amplitude: The tolerance.
    """

    def __init__(self, plan: Plan, structures: list[GridPoint], amplitude: Amplitude) -> None:
        settings = plan.study.settings
        assert settings.design_check is not None
        self.check, self.structures, self.amplitude = settings.design_check, structures, amplitude
        limits = Limits(self.check.largest_rotation, self.check.largest_displacement)
        super().__init__(plan, Analysis.GMNIA, settings.solver, limits)
        form = settings.imperfection
        self.forms = ("weld", "eigenmode") if chooses_its_forms(settings) else form.form
        self.strakes = () if form.strakes == ("all",) else form.strakes
        """Those to which the study confines the modes."""
        named = "modes" in form.model_fields_set and "worst" not in form.modes
        self.named_modes = form.modes if named else ()
        self._seeks_modes = "eigenmode" in self.forms and (not named or bool(form.strakes))
        load = self.check.design_load or 1.0
        self._catalogues = {point: catalogue_of(self, point, self.strakes, load) for point in structures}
        self._of_held_loads = {
            point: catalogue_of(self, replace(point, held_alone=True), self.strakes)
            for point, catalogue in self._catalogues.items()
            if catalogue.model.holds_loads
        }
        self.cases = [
            replace(point, held_factor=f) for point in structures for f in self._held_factors(point)
        ]
        """Each load case with each factor on its constant loads."""
        self._given = [
            (point, plan.add(Analysis.GMNIA, point))
            for structure in structures
            for shape in plan.grid.imperfections
            if (shape.delta_over_t, shape.quality_class) == amplitude
            for point in [replace(structure, imperfection=shape)]
        ]
        self.references: dict[tuple[Analysis, GridPoint], Outcome] = {}
        """The LA, the LBA and the MNA of each of the `structures`, pending or not."""
        self.sources: list[Outcome] = []
        """The LBAs from which it takes modes."""
        self.left_out: list[Region] = []
        """Parts of the wall that could govern, beyond those that it has room for."""
        self.pressed_by_held_loads: set[GridPoint] = set()
        """The `structures` in which constant loads bring a bay near to buckling, as no weld shows."""
        self.without_a_ripple: set[GridPoint] = set()
        """Those in which a support needs a ripple, and the plain wall has none to offer."""
        self.following_change: float | None = None
        """The share by which the weakest shape gains if the loads on a ring turn with it."""
        self.covered: dict[str, str] = {}
        """For a trial in doubt, a sure one of the same shape at nearly the same amplitude."""

    @property
    def parameters(self) -> Parameters:
        """What tells its verdict from the others of the study."""
        return (*_structure(self.structures[0]), *Imperfection(*self.amplitude).columns.items())

    @property
    def in_doubt(self) -> dict[str, Trial]:
        """The trials that may truly lie under the lowest, and for which no other stands in."""
        return {
            name: trial
            for name, trial in self.trials.items()
            if self.may_govern(trial) and name not in self.covered and not _lacks_its_mode(trial.outcome)
        }

    @property
    def typical(self) -> Cell:
        """The GMNA, as if it had an eigenmode."""
        cell = self._perfect(self.structures[0])
        model = replace(cell.problem.model, eigenmode=Eigenmode(1, cell.problem.model.thinnest))
        return replace(cell, problem=replace(cell.problem, model=model, analysis=Analysis.GMNIA))

    def model(self, point: GridPoint) -> Model:
        """The perfect shell of one of its `structures`, with the materials of a GMNIA."""
        return self._perfect(point).problem.model

    def _perfect(self, case: GridPoint) -> Cell:
        return self.plan.trial(Analysis.GMNA, case, self.solver)

    def perfect(self, case: GridPoint) -> Trial | None:
        """The GMNA of one of its `cases`, once that is solved."""
        return self.trials.get(self._perfect(case).id)

    def _held_catalogues(self, structure: GridPoint) -> list[Catalogue]:
        """The modes of the constant loads alone, if those come near to buckling any part.

        An LBA holds them, so it lists the modes that the scaled loads drive, which may be quite others.
        """
        found = self._of_held_loads.get(structure)
        return [found] if found and found.regions().are_notable else []

    def _held_factors(self, point: GridPoint) -> tuple[float, ...]:
        """A constant load gets the margin of the others. It may also help, so it is tried without too."""
        margin = self.check.gamma_M1 / self.check.k
        return tuple(dict.fromkeys([margin, 1.0])) if self.model(point).holds_loads else (1.0,)

    def _replay(self) -> None:
        self._start()
        self.covered, self.sources, self.left_out, self.following_change = {}, [], [], None
        self.pressed_by_held_loads, self.without_a_ripple = set(), set()
        self._begin()
        if not self._has_failed():
            candidates = [each for case in self.cases for each in self._candidates(case)]
            perfect: dict[Hashable, float] = {}
            for candidate in candidates:
                if (trial := self.perfect(replace(candidate.point, imperfection=None))) and trial.value:
                    perfect[candidate.shape.group] = trial.value
            self._descend(candidates, perfect, amplitudes=True, offset=self._offset())
        if not self._has_failed():
            self._try_bows()
            self._let_loads_follow()
            self._settle_doubts()

    def _has_failed(self) -> bool:
        return any(trial.value == 0 for trial in self.trials.values())

    def _begin(self) -> None:
        """The perfect shell, and what the study itself names."""
        plan, cells = self.plan, {}
        for point in self.structures:
            bare = GridPoint(point.geometry)
            cells[Analysis.LA, point] = plan.trial(Analysis.LA, bare, "builtin")
            own_modes = self._seeks_modes and plan.study.system.mode_source(point.geometry) == point.geometry
            cells[Analysis.LBA, point] = (
                self._catalogues[point].numbered if own_modes else plan.add(Analysis.LBA, bare)
            )
            cells[Analysis.MNA, point] = plan.trial(Analysis.MNA, point.seen_by(Analysis.MNA), self.solver)
        self.references = dict(zip(cells, self.asked(cells.values()), strict=True))
        first = [cell for each in self._catalogues.values() for cell in each.first_cells if self._seeks_modes]
        self.asked(first)
        # The trials behind a `modes: worst` are those of this search too.
        given = [cell for _, cell in self._given if not is_sought(cell)]
        if not self._noted([*given, *map(self._perfect, self.cases)]):
            raise Waiting
        self.solved([*cells.values(), *first])

    def _sized(self, shape: Imperfection) -> Imperfection:
        depth, grade = self.amplitude
        return replace(shape, delta_over_t=depth, quality_class=grade, edition=self.check.edition)

    @property
    def _moded(self) -> Imperfection:
        study = self.plan.study
        return self._sized(Imperfection(gauges=gauges_of(study.settings, study.system, "eigenmode")))

    @property
    def _signs(self) -> tuple[int, ...]:
        return tuple(dict.fromkeys(self.plan.study.settings.imperfection.signs))

    def _candidates(self, case: GridPoint) -> Iterator[Candidate]:
        settings, system = self.plan.study.settings, self.plan.study.system
        structure = replace(case, held_factor=1.0)
        catalogue, (depth, grade) = self._catalogues[structure], self.amplitude
        for point, _ in self._given:
            shape = point.imperfection
            if (
                shape
                and shape.survey
                and shape.factor == 1
                and replace(point, imperfection=None) == structure
            ):
                yield Candidate(replace(case, imperfection=shape), Shape((case, shape)))
        if not (depth or grade):
            return
        held = self._held_catalogues(structure)
        if any(
            not bay.meridional and bay.utilisation >= RIVAL_KIND
            for each in held
            for bay in each.regions().rivals
        ):
            self.pressed_by_held_loads.add(structure)
        if "weld" in self.forms:
            welded = self._sized(weld_shape(settings, system))
            point = replace(case, imperfection=welded)
            yield from dict.fromkeys(
                weld
                for each in (catalogue, *held)
                for regions in each.wall_regions()
                for weld in of_welds(self.plan, point, regions)
            )
            for heights in () if welded.at else catalogue.weld_lines():
                yield from of_one_weld(self.plan, point, heights)
        if "eigenmode" in self.forms:
            moded, signs = self._moded, self._signs
            point, modes = replace(case, imperfection=moded), self._modes(structure)
            yield from of_modes(point, modes, signs, round_=catalogue.round, gauged=True)
            walls = catalogue.plain_walls if self._seeks_modes else []
            if walls:
                yield from of_ripples(point, catalogue.ripples(), signs, gauged=True)
                self._note_sources(catalogue.sources)
                self.without_a_ripple |= {structure} if catalogue.lacks_a_ripple() else set()
            for wall in walls:
                yield from self._of_plain_wall(
                    point, self._listed(wall), signs, round_=wall.round, checking=True
                )
            point = replace(case, imperfection=replace(moded, of_held_loads=True))
            for each in held if self._seeks_modes else ():
                modes = [(("held", region), mode) for region, mode in self._listed(each)]
                yield from of_modes(point, modes, signs, round_=each.round and catalogue.round, gauged=True)
                for wall in each.plain_walls:
                    round_ = wall.round and walls[0].round
                    yield from self._of_plain_wall(
                        point, self._listed(wall), signs, round_=round_, checking=True
                    )

    def _modes(self, structure: GridPoint) -> list[tuple[Hashable, Mode]]:
        """A mode that the study names is a group by itself, so that it is sure to be tried."""
        found: list[tuple[Hashable, Mode]] = []
        for wanted in self.named_modes:
            name = wanted if isinstance(wanted, str) else None
            (source,) = self.solved([self.plan.modes_of(structure.geometry, name)])
            self._note_sources([source])
            found += [(wanted, mode) for mode in modes_in(source) if wanted in (mode.number, mode.name)]
        return found + (self._listed(self._catalogues[structure]) if self._seeks_modes else [])

    def _listed(self, catalogue: Catalogue) -> list[tuple[Hashable, Mode]]:
        found = catalogue.modes()
        self._note_sources(catalogue.sources)
        left_out = (region for regions in catalogue.wall_regions() for region in regions.left_out)
        self.left_out = list(dict.fromkeys([*self.left_out, *left_out]))
        packets = not (catalogue.round or catalogue.model.local_features)
        return in_one_phase(found) if packets and load_symmetry(catalogue.model).reflected else found

    def _note_sources(self, sources: list[Outcome]) -> None:
        self.sources = list({each.cell.id: each for each in [*self.sources, *sources]}.values())

    def _offset(self) -> float:
        """The constant loads as a load factor.

        Under large ones, a little strength is a large share of the rest.
        """
        models = [model for model in map(self.model, self.structures) if model.holds_loads]
        ratios = [load_sum(model, True)[1] / load_sum(model, False)[1] for model in models]
        return min(max(ratios, default=0.0), MOST_OFFSET * (self.check.design_load or 1.0))

    def _try_bows(self) -> None:
        """A quality class allows a column a deep bow. The deepest is the worst, but 90% is asked for too."""
        if not (self._seeks_modes and self.amplitude[1] and self.governing) or self.strakes:
            return
        lowest, bows = self.governing.value or 0.0, list[Candidate]()
        for case in self.cases:
            catalogue, perfect = self._catalogues[replace(case, held_factor=1.0)], self.perfect(case)
            if bow_could_govern(catalogue, (perfect and perfect.value) or 0.0, lowest, self._offset()):
                modes = [(mode.name, mode) for mode in catalogue.bow()]
                self._note_sources(catalogue.sources)
                point = replace(case, imperfection=self._moded)
                bows += of_modes(point, modes, self._signs, round_=catalogue.round, gauged=True)
        trials = self._tried([(bow, 0) for bow in bows])
        self._tried([(bow, 1) for bow, trial in zip(bows, trials, strict=True) if trial is self.governing])

    def _let_loads_follow(self) -> None:
        """Repeat the lowest trial with loads that turn with their ring, and if need be the next."""
        if any("loads" in dict(point.geometry.given) for point in self.structures):
            return  # The study has both ways.
        chosen = [name for name in self.candidates if self.trials[name].value is not None]
        by_shape: dict[Candidate, tuple[float, Trial]] = {}
        for name in sorted(chosen, key=lambda name: self.trials[name].value or 0.0):
            by_shape.setdefault(self.candidates[name][0], (self.candidates[name][1], self.trials[name]))
        leaders = [
            ((replace(candidate, point=replace(candidate.point, following=True)), step), trial)
            for candidate, (step, trial) in by_shape.items()
            if _could_follow(trial.outcome.cell.problem.model)
        ][:LEADERS]
        for (_, fixed), turning in zip(leaders, self._tried([pair for pair, _ in leaders[:1]]), strict=False):
            if turning.value and fixed.value:
                self.following_change = turning.value / fixed.value - 1
            if (turning.value or 0.0) < (1 - TOLERANCE) * (fixed.value or 0.0):
                self._tried([pair for pair, _ in leaders])

    def _settle_doubts(self) -> None:
        """Repeat each trial in doubt a little shallower.

        A solver's doubt is mostly that of one problem alone.
        """
        for point, cell in self._given:
            if cell.id in self.trials:
                self.candidates.setdefault(cell.id, (Candidate(point, Shape(point), source=cell.needs), 0))
        chosen = list(self.candidates.items())
        for more in BESIDE:
            doubted = {
                name: (candidate, step + more)
                for name, (candidate, step) in chosen
                if name not in self.covered
                and self.may_govern(self.trials[name])
                and self.trials[name].outcome.response
                and not self.trials[name].outcome.outdated
            }
            if len(doubted) > MOST_REPEATED:
                return
            for name, trial in zip(doubted, self._tried(list(doubted.values())), strict=True):
                if not self.may_govern(trial):
                    step = doubted[name][1] - more
                    earlier = (
                        n
                        for n, (c, s) in self.candidates.items()
                        if c == doubted[name][0] and step <= s < step + more
                    )
                    self.covered |= dict.fromkeys(earlier, trial.outcome.cell.id)


def _lacks_its_mode(outcome: Outcome) -> bool:
    """Whether a strake has none among the lowest. If it could govern, it gets one by its heights."""
    return outcome.status is Status.SKIPPED and "mode_strake" in outcome.cell.parameters


def _could_follow(model: Model) -> bool:
    """Whether a force keeps its direction on a ring that the loads tilt, as on top of a tower."""
    loads = [load for load in model.loads_of(RingLoad) if load.at in {ring.at for ring in model.rings}]
    forces = any((load.shear or load.axial or load.torque) and not load.follower for load in loads)
    return forces and not model.mirrored and any(load.bends for load in loads)


def _structure(point: GridPoint) -> Parameters:
    given = (item for item in point.geometry.given_columns if item[0] not in _SAME_STRUCTURE)
    return (*given, ("fy", point.fy or 0.0), ("hardening", point.hardening or 0.0))


def design_searches(plan: Plan) -> list[DesignSearch]:
    """One for each structure and amplitude of a study that asks for the check, in a fixed order."""
    if not plan.study.settings.design_check:
        return []
    groups: dict[Parameters, list[GridPoint]] = defaultdict(list)
    for point in plan.grid.structures(Analysis.GMNIA):
        groups[_structure(point)].append(point)
    return [
        DesignSearch(plan, points, each)
        for points in groups.values()
        for each in amplitudes(plan.study.settings)
    ]
