"""The openings, stringers and local supports of a sketch: where its section cuts them, and from outside."""

import math
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from shellcap.arrays import Floats
from shellcap.model.local import Arcs, Opening, Plate, Repeated, RigidPatches, Stringers
from shellcap.model.outline import Extent, extents, is_open
from shellcap.model.shell import Model
from shellcap.report.shapes import LONGEST_VIEW, wall_places
from shellcap.report.sketch.labels import INK, QUIET, SMALL, SUPPORT, Label, apart, length, write_labels
from shellcap.report.sketch.loads import SIDES
from shellcap.report.sketch.outlines import outline

_PLATE, _FACE = "#BBBBBB", "#F1F1EE"


def draw_cuts(axes: Axes, model: Model, stretch: Floats, gap: float) -> None:
    """Those that the meridians at 0 and pi cut. A stringer is turned into that plane, as a rib is.

    The line of the outside face lies a `gap` from the wall.
    """
    for extent in extents(model):
        feature, u = extent.feature, np.linspace(extent.low, extent.high, 401)
        for side, mirror in zip(SIDES, stretch * [[1, 1], [-1, 1]], strict=True):
            cut = np.full(len(u), isinstance(feature, Stringers))
            if isinstance(feature, Opening):
                cut = is_open(model, extent.run.places(u), np.array([side]))[:, 0]
            elif isinstance(feature, RigidPatches):
                cut[:] = abs(feature.off_centre(side)) <= extent.half_angle
            if cut.any():
                _draw_cut(axes, extent, u[cut], mirror, gap)
    for arcs in model.arcs:
        for side, mirror in zip(SIDES, stretch * [[1, 1], [-1, 1]], strict=True):
            if abs(arcs.off_centre(side)) <= arcs.half_angle:
                axes.plot(*mirror * model.point(arcs.at), "s", color=SUPPORT, ms=5, zorder=5)


def _draw_cut(axes: Axes, extent: Extent, u: Floats, mirror: Floats, gap: float) -> None:
    feature, wall = extent.feature, extent.run.wall(u)
    if isinstance(feature, RigidPatches):
        axes.plot(*(wall.point * mirror).T, color=SUPPORT, lw=5, solid_capstyle="butt", zorder=3)
        return
    if isinstance(feature, Opening):
        half = wall.normal * (wall.thickness[:, None] / 2 + 1.7 * gap / np.abs(mirror))
        axes.fill(*(np.vstack([wall.point + half, (wall.point - half)[::-1]]) * mirror).T, "w", zorder=4.1)
        axes.plot(*(wall.point * mirror).T, color=QUIET, lw=0.5, linestyle=(0, (3, 3)), zorder=4.2)
    plate = feature.plate if isinstance(feature, Stringers) else feature.frame
    if plate:
        foot = wall.thickness[:, None] / 2 * plate.side * isinstance(feature, Stringers)
        first, last = ((wall.point + (foot + h) * wall.normal) * mirror for h in _heights(plate))
        if isinstance(feature, Stringers):
            axes.fill(*np.vstack([first, last[::-1]]).T, facecolor=_PLATE, linewidth=0, zorder=2)
            axes.plot(*last.T, color=INK, lw=1.2 if plate.flange else 0.4, solid_capstyle="butt", zorder=3)
        else:
            axes.plot(*np.stack([first, last])[:, [0, -1]].transpose(2, 0, 1), color=INK, lw=1.4, zorder=4.3)


def _heights(plate: Plate) -> tuple[float, float]:
    return (0.0, plate.side * plate.depth) if plate.side else (-plate.depth / 2, plate.depth / 2)


def draw_elevation(axes: Axes, model: Model) -> None:
    """The shell from outside, facing its first feature. Of a tall one, the part that has features."""
    facing, (radius, low, high), labels = model.local_features[0].theta, model.bounds, []
    levels = [model.point(arcs.at)[1] for arcs in model.arcs]
    levels += [z for each in extents(model) for z in each.run.wall(np.array([each.low, each.high])).z]
    if high - low > 1.5 * LONGEST_VIEW * radius:
        low, high = max(low, min(levels) - 2 * radius), min(high, max(levels) + 2 * radius)
    for _, rows in (places := wall_places(model)).by_segment():
        r, z = model.wall(places[rows]).point.T
        axes.fill(np.append(r, -r[::-1]), np.append(z, z[::-1]), facecolor=_FACE, edgecolor=QUIET, lw=0.5)
    for extent in extents(model):
        u, offsets = outline(extent)
        points = extent.run.wall(u).point
        labels.append(_draw_near(axes, extent.feature, points, offsets, facing, _words(extent)))
    for arcs in model.arcs:
        points, offsets = np.tile(model.point(arcs.at), (17, 1)), arcs.half_angle * np.linspace(-1, 1, 17)
        words = f"{_so_many(arcs, 'support')}\n{2 * arcs.half_angle * points[0, 0]:.4g} wide"
        labels.append(_draw_near(axes, arcs, points, offsets, facing, f"{words}\n{_held(arcs)}"))
    unit = 0.05 * max(2 * radius, high - low)
    width = max(radius, (high - low) / 12)
    write_labels(axes, labels, 1.15 * radius, 0.9 * unit)
    heights = apart([z for z in (*levels, *model.bounds[1:]) if low <= z <= high], 0.7 * unit)
    axes.set_yticks(heights, [length(z if abs(z) > 1e-9 * unit else 0.0) for z in heights], size=SMALL)
    axes.set(
        xticks=[], xlim=(-1.1 * radius, 1.1 * radius), ylim=(low - unit, high + unit), aspect=radius / width
    )
    axes.set_title(f"Seen from θ = {math.degrees(facing):.4g}°", fontsize=9)
    axes.set_ylabel("z (mm)", size=SMALL)
    axes.spines[["top", "right", "bottom"]].set_visible(False)


def _draw_near(
    axes: Axes, feature: Repeated, points: Floats, offsets: Floats, facing: float, words: str
) -> Label:
    """Draw what can be seen of each of some features. One that is hidden by the wall has a dotted line."""
    (r, z), seen = points.T, []
    colour = INK if isinstance(feature, Opening | Stringers) else SUPPORT
    for angle in _near_angles(feature, offsets, facing):
        x = r * np.sin(np.clip(angle + offsets, -np.pi / 2, np.pi / 2))
        seen.append((abs(angle - np.pi / 6), np.array([x.max(), z[x >= x.max() - 1e-6 * r.max()].mean()])))
        if isinstance(feature, Opening):
            axes.fill(x, z, facecolor="w", edgecolor=INK, linewidth=1.8 if feature.frame else 0.6, zorder=3)
        elif isinstance(feature, Stringers):
            style = "-" if feature.plate.side > 0 else ":"
            axes.plot(x, z, style, color=INK, lw=min(1.2, 24 / feature.count), solid_capstyle="butt")
        elif isinstance(feature, Arcs):
            axes.plot(x, z, color=SUPPORT, lw=4, solid_capstyle="butt", zorder=4)
        else:
            axes.fill(x, z, facecolor=SUPPORT, linewidth=0, zorder=3)
    if not seen:
        return Label(points.mean(axis=0), f"{words}\non the far side", colour)
    return Label(min(seen, key=lambda each: each[0])[1], words, colour)


def _near_angles(feature: Repeated, offsets: Floats, facing: float) -> Iterator[float]:
    angles = (feature.angles - facing + np.pi) % math.tau - np.pi
    return iter(angles[np.abs(angles) < np.pi / 2 + offsets.max() + 1e-9].tolist())


def _words(extent: Extent) -> str:
    if isinstance(each := extent.feature, Opening):
        words = f"{_so_many(each, 'opening')}\n{length(each.width)} by {length(each.height)}"
        return words + (f"\nframe {_section(each.frame)}" if each.frame else "")
    if isinstance(each, Stringers):
        flange = f"\nflange {length(size[0])} by {length(size[1])}" if (size := each.plate.flange) else ""
        return f"{_so_many(each, 'stringer')}\n{_section(each.plate)}{flange}"
    width = 2 * each.half_angle * extent.run.wall(np.array([extent.centre])).r[0]
    name = _so_many(each, "rigid patch", "es")
    if (given := extent.run.model.patches) and each not in extent.run.model.rigid_patches:
        name = _so_many(each, "column" if given.fixed else "bracket")
    return f"{name}\n{length(width)} by {length(each.height)}\n{_held(each)}"


def _section(plate: Plate) -> str:
    return f"{length(plate.depth)} by {length(plate.t)}" + {1: ", outside", -1: ", inside", 0: ""}[plate.side]


def _held(support: Arcs | RigidPatches) -> str:
    if len(support.held) == 4:
        return "fixed"
    return f"{', '.join(support.held)} held" if support.held else "on springs"


def _so_many(feature: Repeated, kind: str, ending: str = "s") -> str:
    at = f" from θ = {math.degrees(feature.theta):.4g}°" * bool(feature.theta)
    return kind + at.replace("from", "at") if feature.count == 1 else f"{feature.count} {kind}{ending}{at}"
