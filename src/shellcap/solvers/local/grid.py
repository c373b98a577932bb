"""The circles and the meridians of a deck's block mesh."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shellcap.arrays import Floats
from shellcap.meshing.blocks.boxes import Sector, boxes_of, clear_angle, surfaces
from shellcap.meshing.blocks.lines import Band, Lines, along, around
from shellcap.meshing.grid import COMPRESSED_SIDE, Stressed, at_kinks, on_far_side, waves_around
from shellcap.meshing.part import Part
from shellcap.meshing.rule import MeshRule, Stretch
from shellcap.model.outline import extents
from shellcap.model.shell import Model
from shellcap.model.symmetry import Symmetry
from shellcap.solvers.job import Unsupported

ON_BLOCKS = frozenset({"openings", "stringers", "arcs", "rigid_patches"})
"""The fields of `Model` that a deck takes from the block mesh."""
WEB_WAVE, STOCKY_WEB = 2.0, 25.0
"""A web buckles in half-waves of about twice its depth. One that is shorter than 25 of the web's thicknesses
needs a strain of about 0.7%, so it is not meshed for."""


def on_blocks(model: Model) -> bool:
    """Whether the decks of a model are made from the block mesh."""
    return any(getattr(model, name) for name in ON_BLOCKS)


def on_local_supports(model: Model) -> bool:
    """Whether it has arcs or patches, whose corners yield at once."""
    return bool(model.arcs or model.all_patches)


def block_lines(model: Model, rule: MeshRule, symmetry: Symmetry, part: Part, stressed: Stressed) -> Lines:
    """The grid of a part, which is the whole shell or the least sector of its `symmetry`."""
    runs = surfaces(model)
    features = extents(model, runs)
    boxes = boxes_of(features)
    spots = (*stressed.spots, *at_kinks(model)) if rule.buckles else tuple(at_kinks(model))
    own = replace(rule, spots=spots, stretches=tuple(_along_stringers(model)) * rule.buckles)
    clear = 0.0 if part.reflected else clear_angle(features, boxes)
    if clear is None:
        cause = "a deck of this shell needs one meridian that is clear of every opening and patch"
        raise Unsupported("openings" if model.openings else "supports", cause)
    wave = math.pi / waves_around(model, rule, symmetry)
    far = on_far_side(model, symmetry, stressed, wave, math.pi / 3) if rule.graded else wave
    bands = [Band(0.0, math.pi, far), Band(0.0, COMPRESSED_SIDE[1], wave)]
    bands += [Band(0.0, math.pi, math.tau / each.count) for each in model.stringers]
    sector = Sector(0.0 if symmetry.reflected else clear, symmetry.period, symmetry.reflected)
    theta = around(model, rule, sector, features, boxes, bands)
    if part.closed:
        theta = _all_round(model, sector, theta, clear)
        sector = Sector(float(theta[0]), 1, False)
    return Lines(model, rule, sector, runs, features, boxes, along(model, own, features, boxes), theta)


def _along_stringers(model: Model) -> Iterator[Stretch]:
    """A panel or a web may buckle anywhere along them. A panel's half-wave is about its width."""
    for each in model.stringers:
        web = max(WEB_WAVE * each.plate.depth, STOCKY_WEB * each.plate.t)
        for index in each.over:
            r = max(model.point(end)[0] for end in model.ends if end.segment == index)
            yield Stretch(index, 0.0, model.segments[index].length, min(web, math.tau * r / each.count))


def _all_round(model: Model, sector: Sector, theta: Floats, clear: float) -> Floats:
    """A sector's meridians, repeated so that the mesh keeps its symmetry. They start near a `clear` one."""
    period = np.append(theta[:-1], 2 * theta[-1] - theta[:0:-1]) if sector.reflected else theta[:-1]
    angles = np.add.outer(math.tau / sector.period * np.arange(sector.period), period).ravel()
    start = angles[np.abs((angles - clear + math.pi) % math.tau - math.pi).argmin()]
    if any(abs(each.off_centre(start)) < 1e-9 for each in model.stringers):
        start, angles = clear, np.append(angles, clear)
    return start + np.append(np.sort((angles - start) % math.tau), math.tau)
