"""A mode of a wall with openings, on the grid of places and angles that stores it."""

import math
from dataclasses import replace

import numpy as np

from shellcap.arrays import Floats
from shellcap.meshing.blocks.lines import Lines, half_wave_at
from shellcap.model.mode import ModeShape
from shellcap.model.outline import Quadrant, extents, is_open
from shellcap.model.run import Run
from shellcap.model.segment import Places
from shellcap.model.shell import Model

NEIGHBOURS = 40
"""A value beside an opening is interpolated from so many points of its collar."""
FADING = 0.6
"""A mode is carried on into an opening, so that splines can run through it. It fades out over this share of
a half-wave."""
ON_A_QUADRANT, NEAR_A_CREST = 33, 17
"""The samples in which a crest is sought: on a quarter of an opening's edge, and each way beside a point."""


def carried_into_boxes(lines: Lines, run: Run, at: Floats, values: np.ndarray, wanted: Floats) -> np.ndarray:
    """Some values of a wall's collars, interpolated from one list of (u, theta) to another."""
    from scipy.interpolate import RBFInterpolator

    scale = np.array([1.0, run.wall(wanted[:, 0]).r.mean()])
    _, distinct = np.unique((at * scale).round(5), axis=0, return_index=True)
    nearby = min(NEIGHBOURS, len(distinct))
    found = RBFInterpolator(at[distinct] * scale, values[distinct], nearby, kernel="cubic")(wanted * scale)
    for box in (box for box in lines.boxes if box.run is run):
        around = box.opening.off_centre(wanted[:, 1]) * run.wall(wanted[:, 0]).r
        depth = Quadrant(box.opening).depth(wanted[:, 0] - box.centre, around).clip(0)
        found *= np.exp(-((depth / (FADING * half_wave_at(run, box.centre))) ** 4))[:, None]
    return found


def from_zero(theta: Floats, values: Floats) -> tuple[Floats, Floats]:
    """A grid that goes once round from any angle, as one that starts at theta = 0."""
    from scipy.interpolate import CubicSpline

    if theta[0] == 0:
        return theta, values
    angles, least = np.sort(theta[:-1] % math.tau), 0.1 * np.diff(theta).min()
    angles = np.concatenate([[0.0], angles[(angles > least) & (angles < math.tau - least)], [math.tau]])
    closed = np.concatenate([values[:, :-1], values[:, :1]], axis=1)
    return angles, CubicSpline(theta, closed, axis=1, bc_type="periodic")(angles)


def normalised(model: Model, shape: ModeShape, sense: float = 0.0) -> ModeShape:
    """As `ModeShape.normalised`, but the crest is sought on the wall alone, up to each opening's edge."""
    if not model.openings:
        return shape.normalised(model, sense)
    sizes = np.abs(shape.normal(model)) * ~is_open(model, shape.places, shape.theta)
    row, column = np.unravel_index(sizes.argmax(), sizes.shape)
    rows = np.flatnonzero(shape.places.segment == shape.places.segment[row])
    steps = np.linspace(-1.0, 1.0, NEAR_A_CREST)
    places = Places.on(int(shape.places.segment[row]), np.interp(row + steps, rows, shape.places.s[rows]))
    theta = np.interp(column + steps, np.arange(len(shape.theta)), shape.theta)
    found = [_normal(model, shape, places, theta)[~is_open(model, places, theta)]]
    for opening, extent in zip(model.openings, extents(model), strict=False):
        along, around = Quadrant(opening).at(np.linspace(0.0, Quadrant(opening).end, ON_A_QUADRANT))
        places = extent.run.places(extent.centre + np.append(along, -along))
        offsets = np.tile(around, 2) / model.wall(places).r
        for theta in (angle + side * offsets for angle in opening.angles for side in (1, -1)):
            found.append(_normal(model, shape, places, theta).diagonal())
    values = np.concatenate(found)
    crest = float(values[(np.abs(values) >= (1 - 1e-5) * np.abs(values).max()).argmax()])
    return replace(shape, displacement=shape.displacement / (sense * abs(crest) or crest))


def _normal(model: Model, shape: ModeShape, places: Places, theta: Floats) -> Floats:
    return np.einsum("ptc,pc->pt", shape.at(places, theta)[..., ::2], model.wall(places).normal)
