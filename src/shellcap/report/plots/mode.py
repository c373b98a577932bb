"""The buckling mode of one cell."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import LightSource, to_rgba
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from shellcap.arrays import Floats
from shellcap.model.mode import ModeShape
from shellcap.model.outline import extents, is_open
from shellcap.model.pieces import Kind, Piece
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.model.surface import to_cartesian
from shellcap.report.paper.sheet import SIDE_BY_SIDE, SMALL_FONT, PaperFigure, dress
from shellcap.report.paper.widths import DOUBLE
from shellcap.report.shapes import close_up, distance_along
from shellcap.report.sketch.labels import SUPPORT
from shellcap.report.sketch.outlines import draw_outlines
from shellcap.report.skin import Cover, cover, deepest_drawn, drawn_pieces

DRAWN_AMPLITUDE = 0.06
"""Of a mode, as a share of the radius."""
FEWEST_LINES = 60
"""A mode on a coarser grid is interpolated, so that its picture shows no facets."""
PLATE_SHADE = 0.8
"""A plate is so much darker than the wall."""
NOTABLE_BENDING = 0.3
"""A plate that bends by this share of the amplitude has a panel of its own."""
_SCALE: dict[str, Any] = {"cmap": "coolwarm", "vmin": -1, "vmax": 1, "shading": "gouraud", "rasterized": True}


def draw_mode(model: Model, mode: ModeShape, width: float | None = None) -> PaperFigure:
    """A mode in space, and on the developed wall that holds its crest. Of a long shell, the part near it."""
    mode = _smoothed(mode)
    normal, wall = mode.normal(model), model.wall(mode.places)
    low, high = close_up(model, float(mode.z[mode.crest]))
    shown = (wall.z >= low - 1e-6) & (wall.z <= high + 1e-6)
    width = width or DOUBLE
    grid = (1, 2) if width >= SIDE_BY_SIDE else (2, 1)
    figure = PaperFigure.sized(width, (0.45 if grid[0] == 1 else 1.35) * width)
    places = figure.add_gridspec(*grid)
    _in_space(figure.add_subplot(places[0], projection="3d"), model, mode, shown, (low, high))

    run = next(run for run in model.runs if mode.places.segment[mode.crest] in run)
    rows = np.concatenate([np.flatnonzero(shown & (mode.places.segment == index)) for index in run])
    along, label = distance_along(model, run, mode.places[rows])
    far = mode.theta[:-1] >= np.pi - 1e-9
    near = mode.theta <= np.pi + 1e-9
    angles = np.degrees(np.concatenate([mode.theta[:-1][far] - 2 * np.pi, mode.theta[near]]))
    around, opened = (
        np.hstack([each[rows, :-1][:, far], each[rows][:, near]])
        for each in (normal, is_open(model, mode.places, mode.theta))
    )
    bending, plate = mode.bending(model)
    if plate and bending > NOTABLE_BENDING:
        parts = places[1].subgridspec(1, 2, width_ratios=[3, 1])
        panels = [figure.add_subplot(parts[n]) for n in (0, 1)]
        _flat_plate(panels[1], model, plate)
    else:
        panels = [figure.add_subplot(places[1])]
    developed = panels[0]
    image = developed.pcolormesh(angles, along, around.clip(-1, 1), **_SCALE)
    developed.set(xlim=(-180, 180), ylim=(along.min(), along.max()))
    draw_outlines(developed, model, run)
    dress(developed, r"$\theta$ (degrees)", label)
    developed.grid(False)
    developed.set_xticks(range(-180, 181, 90))
    bar = figure.colorbar(image, ax=panels, ticks=[-1, 0, 1])
    bar.set_label("Normal displacement, outwards" + ", and bending" * (len(panels) > 1), fontsize=SMALL_FONT)
    bar.ax.tick_params(labelsize=SMALL_FONT)
    theta, distance = np.meshgrid(angles, along)
    figure.data = pd.DataFrame(
        {
            "along": distance.ravel(),
            "theta": theta.ravel(),
            "u_normal": np.where(opened, np.nan, around).ravel(),
        }
    )
    return figure


def _flat_plate(axes: Any, model: Model, piece: Piece) -> None:
    """The bending of the one plate that bends most."""
    extent, at = extents(model)[piece.feature], piece.coordinates
    bending, offsets = piece.deflection(extent), extent.feature.off_centre(at[..., 1])
    centres = (at[..., 1] - offsets)[:, 0, 0]
    own = np.cos(centres - centres[np.abs(bending).max(axis=(1, 2)).argmax()]) > 1 - 1e-9
    places, across = (
        extent.run.places(extent.centre + at[..., 0].ravel()),
        at[..., 2 + (piece.kind is Kind.FLANGE)],
    )
    along, label = distance_along(model, next(run for run in model.runs if places.segment[0] in run), places)
    along = along.reshape(bending.shape)
    if piece.kind is Kind.FRAME:
        along = np.degrees(np.arctan2(offsets * extent.radius, at[..., 0]))
        along, label = along[:, 2:3] + (along - along[:, 2:3] + 180) % 360 - 180, "Round the hole (degrees)"
        axes.set_yticks(range(-180, 181, 90))
    for strip in np.flatnonzero(own):
        axes.pcolormesh(across[strip], along[strip], bending[strip], **_SCALE)
    dress(axes, f"{piece.kind.capitalize()} (mm)", label)
    axes.grid(False)


def _faces(grids: Floats) -> Floats:
    """The corners of the cells of some grids, which have x, y, z and a value on their last axis."""
    below, above = grids[..., :-1, :, :], grids[..., 1:, :, :]
    return np.stack([below[..., :-1, :], below[..., 1:, :], above[..., 1:, :], above[..., :-1, :]], axis=-2)


def _in_space(
    space: Any, model: Model, mode: ModeShape, shown: np.ndarray, span: tuple[float, float]
) -> None:
    """All segments and plates are one collection of faces, so that the nearer ones hide the others."""
    normal, wall, covered = mode.normal(model), model.wall(mode.places), cover(model, mode)
    amplitude = min(DRAWN_AMPLITUDE * model.bounds[0], deepest_drawn(model))
    r, z = np.moveaxis(wall.point[:, None] + amplitude * normal[..., None] * wall.normal[:, None], -1, 0)
    kept = (shown[1:] & shown[:-1] & (np.diff(mode.places.segment) == 0))[:, None] & (
        covered != Cover.NOTHING
    )
    parts = [_faces(np.dstack([r * np.cos(mode.theta), r * np.sin(mode.theta), z, normal]))[kept]]
    facing = np.degrees(mode.theta[np.abs(normal[mode.crest]).argmax()]) - 25
    shades = [np.ones(len(parts[0]))]
    for piece, points, movement, deflection in drawn_pieces(model, mode):
        own = _faces(np.concatenate([points + amplitude * movement, deflection[..., None]], axis=-1))
        heights = _faces(points)[..., 2].mean(axis=-1)
        within = (heights >= span[0] - amplitude) & (heights <= span[1] + amplitude)
        # A face is lit by its normal, which on the wall points outwards, and on a plate towards the eye.
        own, towards = own[within], to_cartesian(np.array([1.0, 0.0, 0.3]), np.radians(facing))
        if piece.kind is Kind.WALL:
            outwards = to_cartesian(piece.normals(extents(model)[piece.feature]), piece.coordinates[..., 1])
            towards = outwards[:, 1:, 1:][within]
        facets = np.cross(own[:, 2, :3] - own[:, 0, :3], own[:, 3, :3] - own[:, 1, :3])
        parts.append(np.where(((facets * towards).sum(axis=1) < 0)[:, None, None], own[:, ::-1], own))
        shades.append(np.full(len(own), 1.0 if piece.kind is Kind.WALL else PLATE_SHADE))
    faces = np.concatenate(parts)
    colours, corners = colormaps["coolwarm"](faces[..., 3].mean(axis=1) / 2 + 0.5), faces[..., :3]
    colours[:, :3] *= np.concatenate(shades)[:, None]
    colours[np.flatnonzero(covered[kept] == Cover.SUPPORT)] = to_rgba(SUPPORT)
    light = {"shade": True, "lightsource": LightSource(100 - facing, 25)}
    style = {"linewidth": 0, "antialiased": False, "rasterized": True}
    space.add_collection3d(Poly3DCollection(corners, facecolors=colours, **light, **style))
    least, most = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    space.set(xlim=(least[0], most[0]), ylim=(least[1], most[1]), zlim=(least[2], most[2]))
    size = most - least
    space.set_box_aspect(size, zoom=1.15 if size[2] < 1.5 * size[0] else 1.0)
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
    return replace(mode, places=places, z=z, theta=theta, displacement=mode.at(places, theta))
