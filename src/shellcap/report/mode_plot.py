"""The buckling mode of one cell."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import LightSource
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from shellcap.arrays import Floats
from shellcap.model.mode import ModeShape
from shellcap.model.outline import is_open
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.report.paper.sheet import SIDE_BY_SIDE, SMALL_FONT, PaperFigure, dress
from shellcap.report.paper.widths import DOUBLE
from shellcap.report.shapes import close_up, distance_along

DRAWN_AMPLITUDE = 0.06
"""Of a mode, as a share of the radius."""
FEWEST_LINES = 60
"""A mode on a coarser grid is interpolated, so that its picture shows no facets."""


def draw_mode(model: Model, mode: ModeShape, width: float | None = None) -> PaperFigure:
    """A mode in space, and on the developed wall that holds its crest. Of a long shell, the part near it."""
    mode = _smoothed(mode)
    normal, wall = _on_the_wall(model, mode), model.wall(mode.places)
    low, high = close_up(model, float(mode.z[mode.crest]))
    shown = (wall.z >= low - 1e-6) & (wall.z <= high + 1e-6)
    width = width or DOUBLE
    grid = (1, 2) if width >= SIDE_BY_SIDE else (2, 1)
    figure = PaperFigure.sized(width, (0.45 if grid[0] == 1 else 1.35) * width)
    _in_space(figure.add_subplot(*grid, 1, projection="3d"), model, mode, shown)

    run = next(run for run in model.runs if mode.places.segment[mode.crest] in run)
    rows = np.concatenate([np.flatnonzero(shown & (mode.places.segment == index)) for index in run])
    along, label = distance_along(model, run, mode.places[rows])
    far = mode.theta[:-1] >= np.pi - 1e-9
    near = mode.theta <= np.pi + 1e-9
    angles = np.degrees(np.concatenate([mode.theta[:-1][far] - 2 * np.pi, mode.theta[near]]))
    around = np.hstack([normal[rows, :-1][:, far], normal[rows][:, near]])
    developed = figure.add_subplot(*grid, 2)
    image = developed.pcolormesh(
        angles, along, around, cmap="coolwarm", vmin=-1, vmax=1, shading="gouraud", rasterized=True
    )
    dress(developed, r"$\theta$ (degrees)", label)
    developed.grid(False)
    developed.set_xticks(range(-180, 181, 90))
    bar = figure.colorbar(image, ax=developed, ticks=[-1, 0, 1])
    bar.set_label("Normal displacement, outwards", fontsize=SMALL_FONT)
    bar.ax.tick_params(labelsize=SMALL_FONT)
    theta, distance = np.meshgrid(angles, along)
    figure.data = pd.DataFrame(
        {"along": distance.ravel(), "theta": theta.ravel(), "u_normal": around.ravel()}
    )
    return figure


def _on_the_wall(model: Model, mode: ModeShape) -> Floats:
    """The normal displacement, which is NaN in an opening."""
    return np.where(is_open(model, mode.places, mode.theta), np.nan, mode.normal(model))


def _in_space(space: Any, model: Model, mode: ModeShape, shown: np.ndarray) -> None:
    """All segments are one collection of faces, so that the nearer ones hide the others."""
    normal, wall = _on_the_wall(model, mode), model.wall(mode.places)
    moved = wall.point[:, None] + DRAWN_AMPLITUDE * model.bounds[0] * normal[..., None] * wall.normal[:, None]
    r, z = np.moveaxis(moved, -1, 0)
    points = np.dstack([r * np.cos(mode.theta), r * np.sin(mode.theta), z, normal])
    rows = np.flatnonzero(shown[1:] & shown[:-1] & (np.diff(mode.places.segment) == 0))
    below, above = points[rows], points[rows + 1]
    faces = np.stack([below[:, :-1], below[:, 1:], above[:, 1:], above[:, :-1]], axis=2).reshape(-1, 4, 4)
    faces = faces[np.isfinite(faces).all(axis=(1, 2))]
    facing = np.degrees(mode.theta[np.nanargmax(np.abs(normal[mode.crest]))]) - 25
    colours, corners = colormaps["coolwarm"](faces[..., 3].mean(axis=1) / 2 + 0.5), faces[..., :3]
    light = {"shade": True, "lightsource": LightSource(100 - facing, 25)}
    style = {"linewidth": 0, "antialiased": False, "rasterized": True}
    space.add_collection3d(Poly3DCollection(corners, facecolors=colours, **light, **style))
    least, most = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    space.set(xlim=(least[0], most[0]), ylim=(least[1], most[1]), zlim=(least[2], most[2]))
    space.set_box_aspect(most - least, zoom=1.15)
    space.view_init(elev=18 + 35 * wall.normal[mode.crest, 1], azim=facing)
    space.set_axis_off()


def _smoothed(mode: ModeShape) -> ModeShape:
    def finer(lines: Floats, count: int) -> Floats:
        places = np.arange(len(lines))
        return np.interp(
            np.linspace(0, places[-1], -(-FEWEST_LINES // count) * places[-1] + 1), places, lines
        )

    old = mode.places
    places = Places.along([finer(old.s[rows], len(old)) for _, rows in old.by_segment()])
    z = np.concatenate([finer(mode.z[rows], len(old)) for _, rows in old.by_segment()])
    theta = finer(mode.theta, len(mode.theta) // 2)
    return ModeShape(places, z, theta, mode.at(places, theta))
