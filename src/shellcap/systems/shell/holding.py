"""The supports of a drawn shell, and the check that they hold it."""

from collections.abc import Sequence

import numpy as np

from shellcap.model.loads import EdgeLoad, Load, RingLoad
from shellcap.model.segment import End
from shellcap.model.shell import Model
from shellcap.model.statics import free_movements, held_movements, unbalanced_movements
from shellcap.model.supports import Freedom, Movement, Ring, Support
from shellcap.systems.shell.frame import Named
from shellcap.systems.shell.keys import SupportKeys
from shellcap.systems.system import ImpossibleCase, Key
from shellcap.systems.terms import Scope


def supports_of(given: Sequence[SupportKeys], frame: Named) -> tuple[tuple[Support, ...], tuple[Ring, ...]]:
    """The held edges and the rigid rings. What is held at a ring's joint is held on the ring as a body."""
    model = frame.model
    held: dict[End, set[Freedom]] = {}
    rings: dict[End, tuple[End, bool]] = {}
    for number, keys in enumerate(given):
        for word in keys.at if keys.width is None else ():
            end = frame.end(word, key := ("supports", number, "at"))
            same = (other for other in held if same_edge(model, end, other))
            held.setdefault(next(same, end), set()).update(keys.held)
            if keys.ring and model.is_pole(end):
                raise ImpossibleCase(key, f"`{word}` is a pole, which takes Q and V without a ring")
            if keys.ring and model.joined(end)[0] in rings:
                raise ImpossibleCase(key, f"there is a ring at `{word}` already")
            if keys.ring:
                rings[model.joined(end)[0]] = end, keys.ring == "clamped"
    found = []
    for end, clamped in rings.values():
        freedoms = set[Freedom]().union(*(held.pop(other, ()) for other in model.joined(end)))
        found.append(Ring(end, clamped, tuple(held_movements(model, end, tuple(freedoms)))))
    supports = (Support(end, tuple(f for f in Freedom if f in freedoms)) for end, freedoms in held.items())
    return tuple(support for support in supports if support.held), tuple(found)


def same_edge(model: Model, first: End, second: End) -> bool:
    """Whether two ends are joined, with no arm between them."""
    together = np.allclose(model.point(first), model.point(second), rtol=0, atol=1e-9 * model.size)
    return second in model.joined(first) and bool(together)


def check_held(model: Model, scope: Scope, case: Key, floating: bool) -> None:
    """Refuse a shell that nothing holds axially, or that the loads of a case would move as a body.

    A movement on which the loads do no work, such as the twist of a head, may stay free. So may that
    along the axis, if the study says that the shell is `floating`.
    """
    free, sprung = free_movements(model), ", or give it springs that way" * bool(model.springs)
    if (model.arcs or model.rigid_patches) and free[:, Movement.ABOUT_X : Movement.ABOUT_Z].any():
        # Its weight does no work on a tilt at first, and would yet topple it.
        cause = "the shell is free to move: it can tilt on its local supports; add some, or hold `rotation`"
        raise scope.refusal(("supports",), cause)
    if not floating and free[:, Movement.Z].any():
        cause = (
            f"the shell is free to move along its axis; hold an end `axial`, or as BC1r or BC1f{sprung}. "
            "If its loads balance and no end is held, say `floating: true`"
        )
        raise ImpossibleCase(("supports",), cause)
    for movement in unbalanced_movements(model):
        if movement[Movement.Z]:
            how, remedy = "move along its axis", "`axial`"
        elif movement[Movement.ABOUT_Z]:
            how, remedy = "twist", "`circumferential`"
        elif np.abs(movement[Movement.ABOUT_X :]).max() > 1e-9:
            how, remedy = "tilt", "`axial` all round"
        else:
            how, remedy = "move sideways", "`radial` or `circumferential`"
        cause = f"the shell is free to move: load case {case[-1]} would make it {how}; hold an edge {remedy}"
        raise scope.refusal(("supports",), cause + sprung)
    if all(load.constant or _goes_into_a_support(model, load) for load in model.loads):
        raise scope.refusal(case, "every scaled load acts on a freedom that is held, so it strains nothing")


def _goes_into_a_support(model: Model, load: Load) -> bool:
    if not isinstance(load, EdgeLoad | RingLoad):
        return False
    here = [end for end in model.joined(load.at) if same_edge(model, end, load.at)]
    freedoms = tuple(freedom for support in model.supports if support.at in here for freedom in support.held)
    movements = [movement for ring in model.rings if ring.at in here for movement in ring.held]
    if isinstance(load, EdgeLoad):
        on_ring = load.freedom is Freedom.AXIAL and Movement.Z in movements
        return load.freedom in freedoms or on_ring
    return set(np.flatnonzero(load.forces)) <= {*movements, *held_movements(model, load.at, freedoms)}
