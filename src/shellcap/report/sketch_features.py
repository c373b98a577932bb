"""The openings, stringers and local supports of a sketch."""

from collections.abc import Iterator

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.local import Opening, Stringers
from shellcap.model.outline import extents
from shellcap.model.shell import Model


def marked_features(model: Model) -> Iterator[tuple[Floats, str, bool]]:
    """For each family, its (r, z) along the meridian, its label, and whether it is a support."""
    for extent in extents(model):
        each, points = extent.feature, extent.run.wall(np.linspace(extent.low, extent.high, 17)).point
        if isinstance(each, Opening):
            kind = "framed opening" if each.frame else "opening"
            yield points, f"{_so_many(each.count, kind)}, {each.width:g} by {each.height:g}", False
        elif isinstance(each, Stringers):
            yield (
                points,
                f"{_so_many(each.count, 'stringer')}, {each.plate.depth:g} by {each.plate.t:g}",
                False,
            )
        elif each in model.rigid_patches:
            width = 2 * each.half_angle * points[len(points) // 2, 0]
            yield points, f"{_so_many(each.count, 'rigid support')}, {width:.4g} wide", True
    for arcs in model.arcs:
        points = np.array([model.point(arcs.at)] * 2)
        width, held = 2 * arcs.half_angle * points[0, 0], ", ".join(arcs.held) or "springs"
        yield points, f"{_so_many(arcs.count, 'support')}, {width:.4g} wide: {held}", True


def _so_many(count: int, kind: str) -> str:
    return kind if count == 1 else f"{count} {kind}s"
