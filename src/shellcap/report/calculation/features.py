"""The part of a calculation that gives each opening, frame, stringer and local support."""

import math
from collections.abc import Iterator, Sequence

from shellcap.design.sites import Site, sites_of
from shellcap.model.local import Arcs, Opening, Plate, Repeated, RigidPatches, Stringers
from shellcap.report.calculation.actions import as_typed
from shellcap.report.calculation.check import Check
from shellcap.report.calculation.wording import Table, number
from shellcap.systems.shell.recipe import Shell
from shellcap.systems.tower import Tower

_SIDES = {1: "outside", -1: "inside", 0: "centred"}


def feature_table(check: Check) -> Table | None:
    """Each as it was typed, and as it was modelled. Brackets and columns are given among the supports."""
    study = check.findings.study
    sites: dict[Repeated, Site] = {site.feature: site for site in sites_of(check.model)}
    rows = [
        [name, as_typed(study.document, (key, place)), "; ".join(_words(sites[each]) for each in features)]
        for name, key, place, features in _typed(check)
    ]
    caption = "Sizes are in mm along the mid-surface, and θ is the angle of the centre of the first."
    if isinstance(study.system, Tower):
        caption += " Under every load case, θ = 0 is the compressed side at the base."
    if check.model.openings:
        caption += " A pressure on an opening is carried by its edge."
    return Table(["Feature", "As typed", "As modelled"], rows, caption) if rows else None


def _typed(check: Check) -> Iterator[tuple[str, str, int, Sequence[Repeated]]]:
    model, system = check.model, check.findings.study.system
    yield from (("Opening", "openings", n, [each]) for n, each in enumerate(model.openings))
    yield from (("Stringers", "stringers", n, [each]) for n, each in enumerate(model.stringers))
    arcs, patches = iter(model.arcs), iter(model.rigid_patches)
    for place, keys in enumerate(system.supports if isinstance(system, Shell) else ()):
        if keys.width is not None and keys.hold:
            yield "Support", "supports", place, [next(patches)] if keys.z else [next(arcs) for _ in keys.at]


def _words(site: Site) -> str:
    each, (low, high) = site.feature, (number(round(z, 6)) for z in site.edges)
    where = f"{each.count} at θ = {number(math.degrees(each.theta))}°, z = {low}" + f" to {high}" * (
        low != high
    )
    if isinstance(each, Opening):
        shape = "an ellipse" if each.corner is None else f"a rectangle with corners of {number(each.corner)}"
        frame = f"a frame {_plate(each.frame)}" if each.frame else "no frame"
        return f"{where}: {shape}, {number(each.width)} wide and {number(each.height)} high, with {frame}"
    if isinstance(each, Stringers):
        return f"{where}: {_plate(each.plate)}, with {'held' if each.held else 'free'} ends"
    assert isinstance(each, Arcs | RigidPatches)
    kind = "arcs of the edge" if isinstance(each, Arcs) else "rigid patches"
    return f"{where}: {kind}, {number(2 * each.half_angle * site.r)} wide; held: {', '.join(each.held)}"


def _plate(plate: Plate) -> str:
    words = f"{number(plate.depth)} deep and {number(plate.t)} thick, {_SIDES[plate.side]}"
    if plate.flange:
        words += f", with a flange of {number(plate.flange[0])} by {number(plate.flange[1])}"
    return words + f", fy = {number(plate.material.first_yield)} MPa" * bool(plate.material.flow)
