"""Follow the path of a structure: first its constant loads, and then those that are scaled."""

import math
from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass, field
from functools import partial

from shellcap.model.mode import ModeShape
from shellcap.solvers.activity import doing
from shellcap.solvers.builtin.newton.deformation import deformation_buckling
from shellcap.solvers.builtin.newton.protocol import State, Structure
from shellcap.solvers.builtin.newton.stepper import ArcStepper, Footing
from shellcap.solvers.path.steps import HINT_REACHED, Plan
from shellcap.solvers.path.tracing import Tracer
from shellcap.solvers.response import PRECISION, EquilibriumPath, Stop


@dataclass(frozen=True)
class Traced:
    """A path, and what lies behind it."""

    stop: Stop
    path: EquilibriumPath = field(default_factory=lambda: EquilibriumPath.through([]))
    states: tuple[State, ...] = ()
    """The state of each point. A last point that lies past the critical point has none."""
    mode: ModeShape | None = None
    """The mode that was nearest to buckling when the resistance became known."""
    suspects: frozenset[Hashable] = frozenset()
    """The symmetry classes that had to be watched, besides those that always are."""
    to_peak: Callable[[], EquilibriumPath] | None = None
    """If a kink or a plateau ended the search, this gives the path up to its peak."""
    deformation_buckling: Callable[[float], float | None] | None = None
    """Gives the load at which it buckles by deformation theory, if that is under a given one."""


def follow(
    structure: Structure,
    step_scale: float,
    answered: Callable[[EquilibriumPath], bool],
    deadline: float = math.inf,
    hint: float | None = None,
    *,
    suspects: Collection[Hashable] = (),
    bracket: float = PRECISION,
) -> Traced:
    """Trace a path until its resistance is known.

    Args:
        structure: The shell.
        step_scale: A factor on the length of the steps.
        answered: Says whether a path so far fixes the resistance.
        deadline: The `time.monotonic()` at which to give up with an error.
        hint: The resistance that is expected, as from a coarser mesh. It only saves steps.
        suspects: Symmetry classes that are expected to buckle there. They too only save steps.
        bracket: The share of its load to which the critical point is located.
    """
    origin: State | None = structure.at_rest()
    if held := structure.holding():
        with doing("the constant loads"):
            origin = under_constant_loads(structure, held, step_scale, answered, deadline)
    if origin is None:
        return Traced(Stop.CONSTANT_LOADS)
    stepper = ArcStepper(structure, origin, hint)
    plan = Plan(step_scale, structure.large, bracket=bracket, hint=hint)
    tracer = Tracer(stepper, plan, answered, deadline)
    if hint and (suspects := [key for key in structure.classes if key in suspects]):
        tracer.search(until=HINT_REACHED * hint)
        if not _gone_back(tracer, stepper, suspects) and tracer.stations:
            tracer.stations[-1] = stepper.watch(tracer.stations[-1], suspects)
    stop = _search_every_class(tracer, stepper, structure)
    mode = stepper.mode_shape(tracer.critical_state) if tracer.critical_state else None
    states = tuple(station.state.state for station in tracer.stations)
    onwards = tracer.to_peak if stop is Stop.FINISHED and structure.large else None
    hencky = partial(deformation_buckling, stepper, tuple(tracer.stations)) if states else None
    watched = frozenset(stepper.watched) - set(structure.watched)
    return Traced(stop, tracer.path, states, mode, watched, onwards, hencky)


def _search_every_class(tracer: Tracer[Footing], stepper: ArcStepper, structure: Structure) -> Stop:
    """Search for the critical point, and again from further back whenever another class has failed first.

    Most classes never decide, so the steps leave some out. All are tested once the search has ended.
    """
    while True:
        stop = tracer.search()
        with doing("testing every symmetry class"):
            if not _gone_back(tracer, stepper, list(structure.classes)):
                return stop


def _gone_back(tracer: Tracer[Footing], stepper: ArcStepper, classes: list[Hashable]) -> bool:
    """Test some classes. If one is unstable, go back to the last station where it was not, and watch it."""
    stations = tracer.stations
    if not (stations and (failing := stepper.unstable(stations[-1], classes))):
        return False
    stable, unstable = -1, len(stations) - 1
    while unstable - stable > 1:
        middle = (stable + unstable + 1) // 2
        if sooner := stepper.unstable(stations[middle], failing):
            unstable, failing = middle, sooner
        else:
            stable = middle
    tracer.go_back(unstable)
    if tracer.stations:
        stepper.watch(tracer.stations[-1], failing)  # Its own margin stays, since that may show a kink.
    else:
        stepper.watched += failing
    return True


def path_up_to(
    structure: Structure,
    load: float,
    step_scale: float,
    answered: Callable[[EquilibriumPath], bool],
    deadline: float,
) -> EquilibriumPath:
    """The path from rest of a structure that holds no loads, until it is answered or has reached a load."""
    stepper = ArcStepper(structure, structure.at_rest(), ceiling=load)
    tracer = Tracer(stepper, Plan(step_scale, structure.large, bracket=PRECISION), answered, deadline)
    tracer.search(until=load)
    return tracer.path


def under_constant_loads(
    structure: Structure,
    held: Structure,
    step_scale: float,
    answered: Callable[[EquilibriumPath], bool],
    deadline: float,
) -> State | None:
    """The structure's state under its constant loads alone, or None if it fails under them."""

    def done(path: EquilibriumPath) -> bool:
        return bool(path.load[-1] >= 1 or answered(path))

    plan = Plan(step_scale, held.large, bracket=PRECISION)
    stepper = ArcStepper(held, held.at_rest(), ceiling=1.0)
    tracer = Tracer(stepper, plan, done, deadline)
    _search_every_class(tracer, stepper, held)
    if not tracer.stations or tracer.stations[-1].point.load < 1 or answered(tracer.path):
        return None
    state = tracer.stations[-1].state.state
    return structure.state(state.unknowns, 0.0, state.section.history)
