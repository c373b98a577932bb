"""Turn the output of a deck into a response."""

from collections.abc import Sequence

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.errors import SolverError
from shellcap.solvers.abaqus.deck import Deck
from shellcap.solvers.abaqus.output.job import AbaqusJob, JobStatus, NodeTable
from shellcap.solvers.ends import cantilever_tip
from shellcap.solvers.modes import listed
from shellcap.solvers.response import EquilibriumPath, Point, Response, static_readings

MOVEMENTS = ("U1", "U2", "U3", "UR1", "UR2", "UR3")
REACTIONS = ("RF1", "RF2", "RF3", "RM1", "RM2", "RM3")


def _values(table: NodeTable, nodes: Ints, columns: Sequence[str]) -> Floats:
    """Some columns at some nodes. ABAQUS leaves out rows that are all zero."""
    if not (set(columns) <= set(table.columns) and np.isin(table.nodes, nodes).all()):
        raise SolverError(f"the table of set {table.set_name} in the .dat file does not belong to this deck")
    found = np.zeros((int(nodes.max()) + 1, len(columns)))
    found[table.nodes] = table.values[:, [table.columns.index(column) for column in columns]]
    return found[nodes]


def buckling(deck: Deck, job: AbaqusJob, load: float) -> Response:
    """The lowest positive eigenvalues, with their modes."""
    tables = [table for table in job.tables if table.set_name == "WALL"]
    if len(tables) != len(job.eigenvalues):
        values = sorted(load * value for value in job.eigenvalues if value > 0)
        return Response(eigenvalues=tuple(values[: deck.problem.numerics.modes]))
    nodes, found = np.unique(deck.mesh.elements), zip(job.eigenvalues, tables, strict=True)
    modes = (
        (load * v, deck.mesh.mode_shape(_values(table, nodes, MOVEMENTS[:3]))) for v, table in found if v > 0
    )
    return listed(deck.problem, modes)


def fails_under_constant_loads(deck: Deck, job: AbaqusJob) -> bool:
    """Whether the step that applies them has become unstable, or has lost its equilibrium."""
    own = [increment for increment in job.increments if increment.step == 1]
    lost = job.status is JobStatus.ABORTED and len(job.steps) == 1
    return deck.holds_loads and bool(own) and (lost or any(each.negative_eigenvalues for each in own))


def points(deck: Deck, job: AbaqusJob, load: float, preload: float = 0.0) -> list[Point]:
    """The converged increments of the Riks step, as far as both their loads and their tables are written."""
    tables = {(table.step, table.increment, table.set_name): table for table in job.tables}
    found: list[Point] = []
    unstable, large = False, deck.analysis.large_displacements
    held: tuple[float, Floats | float] = (0.0, 0.0)
    for increment in job.increments:
        if increment.negative_eigenvalues is None and large:
            break  # Without the .msg file a bifurcation would pass unseen.
        unstable |= bool(increment.negative_eigenvalues)
        holding = deck.holds_loads and increment.step == 1
        if not (increment.riks or holding):
            continue
        monitor, gauge = (
            tables.get((increment.step, increment.number, name)) for name in ("MONITOR", "GAUGE")
        )
        if monitor is None or (gauge is None and deck.gauge):
            break
        displacement, moved = _displacement(deck, monitor), np.zeros(())
        if gauge and deck.gauge:
            moved = _values(gauge, deck.mesh.grid[deck.gauge.rows], MOVEMENTS[:3])
        if holding:
            held = displacement, moved
            continue
        displacement -= held[0]
        found.append(
            Point(
                displacement,
                preload + increment.load_factor * (load - preload),
                stable=float(not unstable) if large else np.nan,
                local_displacement=deck.gauge(displacement, moved - held[1], large=large)
                if deck.gauge
                else displacement,
            )
        )
    return found


def linear(deck: Deck, job: AbaqusJob, load: float) -> Response:
    """The one point of an LA, and the tip's movement and the base's reactions of a cantilever."""
    tables = {(table.step, table.set_name): table for table in job.tables}
    last, tip, readings = 1 + deck.holds_loads, cantilever_tip(deck.model), {}
    if not {(1, "MONITOR"), (last, "MONITOR"), *([] if tip is None else [(last, "BASE")])} <= set(tables):
        raise SolverError("the .dat file lacks the table of set MONITOR or BASE")
    if tip is not None and deck.supports.rings[tip] in deck.monitor[0]:
        moved = _values(tables[last, "MONITOR"], deck.monitor[0], MOVEMENTS)[
            deck.monitor[0] == deck.supports.rings[tip]
        ]
        base = _values(tables[last, "BASE"], deck.supports.node_sets["BASE"], REACTIONS)
        readings = static_readings(moved[0] / load, base[0] / load)
    held = _displacement(deck, tables[1, "MONITOR"]) if deck.holds_loads else 0.0
    point = Point(_displacement(deck, tables[last, "MONITOR"]) - held, load)
    return Response(path=EquilibriumPath.through([point]), readings=readings)


def _displacement(deck: Deck, table: NodeTable) -> float:
    nodes, weights = deck.monitor
    return float((weights * _values(table, nodes, MOVEMENTS)).sum())
