"""The openings, stringers and local supports of a wall that is rolled out flat."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes

from shellcap.arrays import Floats
from shellcap.model.local import Opening, Repeated, Stringers
from shellcap.model.outline import Extent, Quadrant, extents
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.report.shapes import distance_along
from shellcap.report.sketch.labels import INK, SUPPORT


def draw_outlines(axes: Axes, model: Model, run: Sequence[int]) -> None:
    """Draw those of one wall, over the angle from -180° to 180° and `distance_along`."""

    def along(places: Places) -> Floats:
        return distance_along(model, run, places)[0]

    for extent in (extent for extent in extents(model) if extent.run.segments[0] in run):
        feature, (u, offsets) = extent.feature, outline(extent)
        y = along(extent.run.places(u))
        for x in _copies(feature, offsets):
            if isinstance(feature, Stringers):
                axes.plot(x, y, color=INK, linewidth=min(1.0, 15 / feature.count))
            elif isinstance(feature, Opening):
                axes.fill(
                    x, y, facecolor="w", edgecolor=INK, linewidth=1.4 if feature.frame else 0.4, zorder=3
                )
            else:
                axes.fill(x, y, facecolor=SUPPORT, linewidth=0, zorder=3)
    for arcs in (arcs for arcs in model.arcs if arcs.at.segment in run):
        y = along(model.place(arcs.at)).repeat(2)
        for x in _copies(arcs, np.array([-arcs.half_angle, arcs.half_angle])):
            axes.plot(
                x.clip(-180, 180), y, color=SUPPORT, lw=4, solid_capstyle="butt", zorder=4, clip_on=False
            )


def outline(extent: Extent) -> tuple[Floats, Floats]:
    """Points round a feature, or along a stringer: distances on the wall, and angles from its centre."""
    if isinstance(opening := extent.feature, Opening):
        quadrant = Quadrant(opening)
        along, around = quadrant.at(np.linspace(0.0, quadrant.end, 200))
        along, around = np.append(along, along[::-1]), np.append(around, -around[::-1])
        u = extent.centre + np.append(along, -along)
        return u, np.append(around, -around) / extent.run.wall(u).r
    u = np.linspace(extent.low, extent.high, 33)
    if isinstance(opening, Stringers):
        return u, 0 * u
    return np.append(u, u[::-1]), np.repeat([-extent.half_angle, extent.half_angle], len(u))


def _copies(feature: Repeated, offsets: Floats) -> Iterator[Floats]:
    """The degrees of each. One that lies across the seam is there at both sides."""
    for centre in np.add.outer(np.degrees(feature.angles) % 360, [-360, 0]).ravel():
        if np.abs(x := centre + np.degrees(offsets)).min() <= 180 + 1e-9:
            yield x
