"""The linear response: an LA, and the start of every other analysis."""

import re

import numpy as np

from shellcap.solvers.calculix.deck import Deck
from shellcap.solvers.calculix.program import Program
from shellcap.solvers.calculix.state import Printout, surface_stress
from shellcap.solvers.calculix.tangent import WallState
from shellcap.solvers.ends import cantilever_tip, fixed_end
from shellcap.solvers.response import EquilibriumPath, Point, Response, static_readings

_FLOW_CURVE = re.compile(r"^\*PLASTIC.*\n(?:(?:\*\*|[^*\n]).*\n|\n)*", re.IGNORECASE | re.MULTILINE)


def linear_run(deck: Deck, program: Program, name: str, load: float, constant: float) -> Printout:
    """Solve for some factors on the scaled loads and on the constant ones, with the wall kept elastic."""
    text = deck.render("linear.inp.j2", **deck.loaded(load, constant))
    program.run(name, _FLOW_CURVE.sub("", text) if deck.analysis.plastic else text)
    return Printout(program.folder / f"{name}.dat", deck, nonlinear=False)


def stressed(deck: Deck, printout: Printout, load: float, constant: float) -> WallState:
    """The undeformed wall with the stresses of a printout, under its factors on the two kinds of loads."""
    both = (load, deck.scaled), (constant, deck.constant)
    rings = [(*pair, factor) for factor, loads in both for pair in loads.rings]
    pressures = load * deck.scaled.pressures + constant * deck.constant.pressures
    return WallState(
        printout.stress, pressures, rings, stretching=printout.displacements if deck.springs else 0.0
    )


def linear_analysis(deck: Deck, program: Program) -> Response:
    """The response at a load of one. Its displacement is that of the scaled loads alone."""
    total = linear_run(deck, program, "job", 1.0, 1.0)
    scaled = linear_run(deck, program, "linear", 1.0, 0.0) if deck.holds_loads else total
    point = Point(scaled.displacement, 1.0, stress=float(surface_stress(deck, total.stress).max()))
    return Response(path=EquilibriumPath.through([point]), readings=_readings(deck, total))


def _readings(deck: Deck, printout: Printout) -> dict[str, float | str]:
    tip, base, part = cantilever_tip(deck.model), fixed_end(deck.model), deck.mesh.sheet.part
    if tip is None or base is None:
        return {}
    forces = printout.reactions("BASE", deck.supports.fixed["BASE"], 1.0, 1.0)
    levers = deck.mesh.coordinates - [0.0, 0.0, deck.model.point(base)[1]]
    reactions = np.append(forces.sum(axis=0), np.cross(levers, forces).sum(axis=0)) / part.share
    return static_readings(part.kept * deck.control.tip(tip, printout.control), part.kept * reactions)
