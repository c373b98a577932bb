"""Points and normals of the imperfect mid-surface."""

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.mode import ModeShape
from shellcap.model.segment import Places
from shellcap.model.shell import ON_AXIS, Model


def to_cartesian(vectors: Floats, theta: Floats) -> Floats:
    """Turn radial, circumferential and axial components, shaped (..., angles, 3), into x, y and z."""
    cos, sin = np.cos(theta), np.sin(theta)
    radial, around = vectors[..., 0], vectors[..., 1]
    x = radial * cos - around * sin
    turned = np.empty((*x.shape, 3), x.dtype)
    turned[..., 0], turned[..., 1], turned[..., 2] = x, radial * sin + around * cos, vectors[..., 2]
    return turned


def to_cylindrical(vectors: Floats, theta: Floats) -> Floats:
    """The inverse of `to_cartesian`."""
    return to_cartesian(vectors, -theta)


def deviation(model: Model, places: Places, theta: Floats, mode: ModeShape | None) -> Floats:
    """How far the imperfections move the mid-surface: cylindrical components, shaped (places, angles, 3).

    `mode` is the normalised LBA mode, where the model has an eigenmode imperfection.
    """
    moved, point = np.zeros((len(places), len(theta), 3)), model.wall(places).point
    for weld in model.welds:
        depth = weld.depth(np.linalg.norm(point - weld.point, axis=1))
        moved[..., ::2] -= np.outer(depth, weld.normal)[:, None]
    if model.measured:
        moved[..., ::2] += _measured(model, places, theta) + _closing_joints(model, places, theta)
    if model.eigenmode:
        if mode is None:
            raise ValueError("an eigenmode imperfection needs its mode")
        moved += model.eigenmode.amplitude * mode.at(places, theta)
    return moved


def _measured(model: Model, places: Places, theta: Floats) -> Floats:
    """The radial and axial parts of the measured deviations."""
    outwards = np.zeros((len(places), len(theta)))
    for shape in model.measured:
        rows = places.segment == shape.segment
        outwards[rows] += shape.deviation(places.s[rows], theta)
    return outwards[..., None] * model.wall(places).normal[:, None]


def _closing_joints(model: Model, places: Places, theta: Floats) -> Floats:
    """What keeps joints closed: every end takes the mean movement of the measured ones beside it.

    The difference dies out along its segment, within two bending half-wavelengths.
    """
    moved, scanned = np.zeros((len(places), len(theta), 2)), {shape.segment for shape in model.measured}
    for joint in model.joints:
        own = {end: _measured(model, model.place(end), theta)[0] for end in joint.ends}
        leading = [own[end] for end in joint.ends if end.segment in scanned]
        for end in joint.ends if leading else ():
            at, rows = model.place(end), places.segment == end.segment
            reach = min(model.segments[end.segment].length, 2 * model.wall(at).half_wavelength[0])
            fading = np.cos(np.pi / 2 * np.minimum(np.abs(places.s[rows] - at.s) / reach, 1.0)) ** 2
            moved[rows] += fading[:, None, None] * (np.mean(leading, axis=0) - own[end])
    return moved


def mid_surface(model: Model, places: Places, theta: Floats, mode: ModeShape | None) -> Floats:
    """x, y and z of the imperfect mid-surface, shaped (places, angles, 3)."""
    points = deviation(model, places, theta, mode)
    points[..., ::2] += model.wall(places).point[:, None]
    return to_cartesian(points, theta)


def outward_normals(model: Model, places: Places, theta: Floats, mode: ModeShape | None) -> Floats:
    """Unit normals of the imperfect mid-surface, as x, y and z. At a pole they are the perfect wall's."""
    step, wall = 1e-5, model.wall(places)
    lengths = model.lengths[places.segment]
    ahead, behind = (
        Places(places.segment, np.clip(places.s + sign * 100 * step * wall.thickness, 0.0, lengths))
        for sign in (1, -1)
    )
    along = mid_surface(model, ahead, theta, mode) - mid_surface(model, behind, theta, mode)
    around = mid_surface(model, places, theta + step, mode) - mid_surface(model, places, theta - step, mode)
    normals, poles = np.cross(around, along), np.abs(wall.r) < ON_AXIS * lengths
    perfect = np.insert(wall.normal[poles], 1, 0.0, axis=1)[:, None] + 0 * theta[:, None]
    normals[poles] = to_cartesian(perfect, theta)
    return normals / np.linalg.norm(normals, axis=-1, keepdims=True)
