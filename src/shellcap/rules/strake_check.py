"""The stress design of Annex D for each straight wall of a model, as a check of plausibility.

A strake is taken as a cylinder of its own thickness, as long as the whole stretch of wall between the two
places that hold it round. A cone has the radius r / cos(beta) of its hoop curvature. Springs hold nothing
here, so a wall that ends on them alone has a free edge, which the rule does not cover.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.curves import Line
from shellcap.model.imperfection import QUALITY_PARAMETER
from shellcap.model.loads import Formula, Load, RingLoad, SurfaceLoad, Traction, intensity_at
from shellcap.model.segment import End, Places
from shellcap.model.shell import Model
from shellcap.model.supports import Freedom
from shellcap.rules.stress_design import Interaction, Wall

FLATTEST = np.radians(65.0)
"""The largest angle between a cone and its axis. A flatter one may snap through, which is not covered."""
STIFF_KINK = np.radians(10.0)
"""A wall that turns by more than this is taken to be held round there."""
THINNEST = 1e4
"""The largest r/t that is checked. Not far beyond it the meridional curve has no elastic-plastic range."""
WITHOUT_CLASS = "C"
"""The quality class of the rule where a study names none: the poorest."""


@dataclass(frozen=True)
class StrakeCheck:
    """The place of one segment that is nearest to the limit. Triples are meridional, hoop, shear."""

    length: float
    ends: str
    stresses: tuple[float, ...]
    """MPa, positive in compression, and zero in tension."""
    resistances: tuple[float, ...]
    """The design values, MPa."""
    utilisation: float


def stretch_of(model: Model, index: int) -> tuple[float, str] | None:
    """The length and the ends of the wall that a segment is part of; None where the rule does not apply."""
    if not _is_conical(model, index) or model.local_features:
        return None
    segments, conditions = _stretch(model, index)
    length = float(model.lengths[segments].sum())
    return None if "BC3" in conditions else (length, "-".join(sorted(conditions)))


def _stretch(model: Model, index: int) -> tuple[list[int], list[str]]:
    """The segments of that wall, and the conditions at its ends."""
    segments, conditions = [index], []
    for last in (False, True):
        end = End(index, last)
        for _ in model.segments:
            if not (beyond := _running_on(model, end)):
                break
            segments.append(beyond.segment)
            end = End(beyond.segment, not beyond.last)
        conditions.append(_condition(model, end))
    return segments, conditions


def _transformed_length(model: Model, index: int, t: Floats) -> Floats:
    """The length at which a wall of some thickness buckles under the pressure that buckles a stepped one.

    That pressure goes as t^2.5 / L, so each course counts for its height times (t / t_i)^2.5. This is the
    transformed shell of the tank standards, from memory.
    """
    segments = _stretch(model, index)[0]
    thicknesses = np.array([np.mean(model.segments[each].thickness) for each in segments])
    return (t[:, None] / thicknesses) ** 2.5 @ model.lengths[segments]


def _is_conical(model: Model, index: int) -> bool:
    straight = isinstance(model.segments[index].curve, Line)
    closed = any(model.is_pole(End(index, last)) for last in (False, True))
    return straight and not closed and abs(_tangent(model, End(index, False))[1]) >= np.cos(FLATTEST)


def _tangent(model: Model, end: End) -> Floats:
    return model.wall(model.place(end)).tangent[0]


def _running_on(model: Model, end: End) -> End | None:
    """The end that continues a wall, if nothing holds the wall round there."""
    others = [other for other in model.joined(end) if other != end]
    if len(others) != 1 or _held(model, end) or not _is_conical(model, others[0].segment):
        return None
    return others[0] if abs(_tangent(model, end) @ _tangent(model, others[0])) >= np.cos(STIFF_KINK) else None


def _held(model: Model, end: End) -> str:
    """The edge condition that a support or a rigid ring gives, or nothing."""
    joined = model.joined(end)
    held = {freedom for support in model.supports if support.at in joined for freedom in support.held}
    if any(ring.at in joined for ring in model.rings):
        return "BC1"
    if held & {Freedom.RADIAL, Freedom.CIRCUMFERENTIAL}:
        return "BC1" if Freedom.AXIAL in held else "BC2"
    return ""


def _condition(model: Model, end: End) -> str:
    return _held(model, end) or ("BC2" if len(model.joined(end)) > 1 else "BC3")


def hoop_force(model: Model, places: Places, theta: Floats) -> Floats:
    """N_theta = p r / cos(beta) on one straight segment, in N/mm, at a place and an angle for each row.

    This is membrane theory, as the rule intends. A linear analysis adds local hoop forces at every edge and
    joint, which are far too short to buckle the wall.
    """
    wall, force = model.wall(places), np.zeros(len(places))
    angles, columns = np.unique(theta, return_inverse=True)
    for load in model.loads_of(SurfaceLoad):
        if load.kind is Traction.PRESSURE and places.segment[0] in load.over:
            force += intensity_at(load.intensity, wall.point, angles)[np.arange(len(places)), columns]
    return force / wall.hoop_curvature


def check_strake(
    model: Model,
    places: Places,
    forces: Mapping[str, Floats],
    quality_class: str,
    gamma_m1: float,
    delta_over_t: float | None = None,
) -> StrakeCheck | None:
    """Check one segment, or return None if the rule does not cover it.

    Args:
        model: The shell, whose materials must yield.
        places: Some places, all on that segment.
        forces: N_s, N_theta and N_stheta at each, in N/mm and positive in tension.
        quality_class: A, B or C.
        gamma_m1: The partial factor.
        delta_over_t: An amplitude for the meridional check, in place of that of the class.
    """
    index = int(places.segment[0])
    if (stretch := stretch_of(model, index)) is None:
        return None
    at, material = model.wall(places), model.segments[index].material
    r, t = 1 / np.abs(at.hoop_curvature), at.thickness
    if not material.flow or (r > THINNEST * t).any() or (2 * r < t).any():
        return None
    wall = Wall.of(r=r, t=t, length=stretch[0], fy=material.first_yield, E=material.E, ends=stretch[1])
    depth = np.sqrt(r / t) / QUALITY_PARAMETER[quality_class] if delta_over_t is None else delta_over_t
    length = _transformed_length(model, index, t)
    hoop = Wall.of(r=r, t=t, length=length, fy=material.first_yield, E=material.E, ends=stretch[1])
    parts = wall.meridional(depth), hoop.hoop(quality_class), wall.shear(quality_class)
    resistances = np.array([part.characteristic for part in parts]) / gamma_m1
    stresses = np.maximum([-forces["N_s"], -forces["N_theta"], np.abs(forces["N_stheta"])], 0.0) / t
    utilisation = Interaction.of(*(part.chi for part in parts)).utilisation(list(stresses / resistances))
    worst = int(utilisation.argmax())
    found = (tuple(values[:, worst].tolist()) for values in (stresses, resistances))
    return StrakeCheck(*stretch, next(found), next(found), float(utilisation[worst]))


def uniform_cylinder(model: Model, quality_class: str, delta_over_t: float | None = None) -> float | None:
    """The characteristic load factor of one cylinder under uniform loads; None for any other shell.

    The loads may be an external pressure, an axial force and a torque, none of which is held.
    """
    stepped = len(model.segments) > 1 or len(set(model.segments[0].thickness)) > 1
    if model.local_features or model.springs or stepped:
        return None
    places = Places.on(0, 0.0)
    wall = model.wall(places)
    r, upwards = float(wall.r[0]), float(wall.tangent[0, 1])
    ends = np.zeros((2, 2))
    for load in model.loads:
        if load.constant or (line := _as_line_loads(load, r)) is None:
            return None
        if not isinstance(load, SurfaceLoad):
            ends[int(load.at.last)] += line
    # The loads of one end are carried to the other, or balanced by its loads.
    tension, shear = upwards * ends[:, 0] * [-1, 1], ends[:, 1]
    forces = {"N_s": tension.min(keepdims=True), "N_stheta": np.abs(shear).max(keepdims=True)}
    if abs(upwards) < 1 - 1e-9 or (hoop := hoop_force(model, places, np.zeros(1))) > 0:
        return None
    found = check_strake(model, places, forces | {"N_theta": hoop}, quality_class, 1.0, delta_over_t)
    return 1 / found.utilisation if found and found.utilisation else None


def _as_line_loads(load: Load, r: float) -> tuple[float, float] | None:
    """The upward and the circumferential force per mm that a load puts on an edge, if it is uniform."""
    if isinstance(load, RingLoad):
        around = 2 * np.pi * r
        return None if load.bends else (-load.axial / around, load.torque / (around * r))
    if isinstance(load.intensity, Formula):
        return None
    if isinstance(load, SurfaceLoad):
        return (0.0, 0.0) if load.kind is Traction.PRESSURE else None
    lines = {Freedom.AXIAL: (load.intensity, 0.0), Freedom.CIRCUMFERENTIAL: (0.0, load.intensity)}
    return lines.get(load.freedom)
