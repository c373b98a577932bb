"""Which ends of a shell are held, as the decks need to know."""

from shellcap.model.loads import RingLoad
from shellcap.model.segment import End
from shellcap.model.shell import Model
from shellcap.model.supports import Freedom, Movement
from shellcap.solvers.loading import ring_of


def held_ends(model: Model) -> list[End]:
    """The end of each ring and of each support."""
    return [each.at for holds in (model.rings, model.supports, model.arcs) for each in holds]


def fixed_end(model: Model) -> End | None:
    """The first edge that cannot move at all."""
    ends = [support.at for support in model.supports if set(support.held) == set(Freedom)]
    ends += [ring.at for ring in model.rings if ring.clamped and set(ring.held) == set(Movement)]
    return next((end for end in ends if not model.is_pole(end)), None)


def cantilever_tip(model: Model) -> int | None:
    """The index of the one loaded ring, if the shell is held at one fixed edge and nowhere else.

    A stringer passes some of its force to that edge through ties, which CalculiX's reactions leave out.
    """
    rings = {ring_of(model, load) for load in model.loads_of(RingLoad)}
    holds = len(model.supports) + sum(bool(ring.held) for ring in model.rings)
    holds += len(model.all_patches) + len(model.arcs) + len(model.stringers) + len(model.springs)
    return rings.pop() if len(rings) == 1 and holds == 1 and fixed_end(model) else None
