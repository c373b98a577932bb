"""The plain wall of a shell: what is left of it without its local features.

It is a shell of revolution, so the series solves it cheaply. Its modes serve as imperfections of the real
shell, whose own lowest modes all lie at its features. No resistance is taken from it.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from shellcap.model.curves import point_at
from shellcap.model.segment import End
from shellcap.model.shell import Model
from shellcap.model.springs import EdgeSprings, Springs
from shellcap.model.supports import Freedom, Support


def plain(model: Model) -> Model:
    """Openings are closed, stringers left out, and local supports hold a whole circle."""
    supports = {support.at: set(support.held) for support in model.supports}
    for end, held in _held_in_parts(model):
        supports.setdefault(next((e for e in model.joined(end) if e in supports), end), set()).update(held)
    return replace(
        model,
        supports=tuple(
            Support(end, tuple(f for f in Freedom if f in held)) for end, held in supports.items() if held
        ),
        springs=tuple(map(_all_round, model.springs)),
        patches=None,
        openings=(),
        stringers=(),
        arcs=(),
        rigid_patches=(),
    )


def _all_round(springs: Springs) -> Springs:
    """Those of some arcs are spread over their whole circle."""
    if not (isinstance(springs, EdgeSprings) and (arcs := springs.arcs)):
        return springs
    return replace(springs, stiffness=springs.stiffness * arcs.count * arcs.half_angle / math.pi, arcs=None)


def _held_in_parts(model: Model) -> Iterator[tuple[End, tuple[Freedom, ...]]]:
    """A patch counts at the nearest end under it, so that all the wall above it is compressed as before."""
    yield from ((arcs.at, arcs.held) for arcs in model.arcs)
    rings = {end for ring in model.rings for end in model.joined(ring.at)}
    for patches in model.all_patches:
        run = next(run for run in model.runs if patches.segment in run)
        ends = [e for e in model.ends if e.segment in run and not (e in rings or model.is_pole(e))]
        z = point_at(model.segments[patches.segment].curve, patches.s)[1] - patches.height / 2
        heights = {end: model.point(end)[1] - z for end in ends}
        if ends:
            yield min(ends, key=lambda e: (heights[e] > 1e-6 * model.size, abs(heights[e]))), patches.held
