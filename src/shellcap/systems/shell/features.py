"""Adds the openings, stringers, local supports and springs of a drawn shell to its model."""

from collections.abc import Sequence
from dataclasses import replace

from shellcap.model.shell import Model
from shellcap.systems.local_features import check_fit, opening_of, stringers_of
from shellcap.systems.local_keys import OpeningKeys, StringerKeys
from shellcap.systems.shell.frame import Frame
from shellcap.systems.shell.keys import SupportKeys
from shellcap.systems.shell.local_supports import arcs_of, patches_of
from shellcap.systems.shell.meridian import Stuff
from shellcap.systems.shell.springs import springs_of
from shellcap.systems.system import Case
from shellcap.systems.terms import Scope


def added(
    model: Model,
    openings: Sequence[OpeningKeys],
    stringers: Sequence[StringerKeys],
    supports: Sequence[SupportKeys],
    frame: Frame,
    scope: Scope,
) -> Model:
    """A model that has its rings, with its springs and local features too. Any misfit is refused."""
    holes = {("openings", n): keys for n, keys in enumerate(openings)}
    ribs = {("stringers", n): keys for n, keys in enumerate(stringers)}
    patches = patches_of(supports, model, scope)
    model = replace(
        model,
        openings=tuple(opening_of(keys, model, frame.walls, scope, key) for key, keys in holes.items()),
        stringers=tuple(stringers_of(keys, model, scope, key) for key, keys in ribs.items()),
        arcs=arcs_of(supports, frame, model, scope),
        rigid_patches=tuple(patches.values()),
        springs=springs_of(supports, frame, scope),
    )
    check_fit(model, [*holes, *ribs, *patches], scope)
    return model


def of_materials(model: Model, given: Sequence[StringerKeys], case: Case) -> Model:
    """Gives its frames and its stringers their materials, once its segments have theirs."""
    openings = (
        replace(
            each, frame=each.frame and replace(each.frame, material=model.segments[each.segment].material)
        )
        for each in model.openings
    )
    scope = Scope(case.geometry)
    own = (Stuff.of(keys.material, scope, ("stringers", n, "material")) for n, keys in enumerate(given))
    stringers = (
        replace(each, plate=replace(each.plate, material=stuff.material(case)))
        for each, stuff in zip(model.stringers, own, strict=True)
    )
    return replace(model, openings=tuple(openings), stringers=tuple(stringers))
