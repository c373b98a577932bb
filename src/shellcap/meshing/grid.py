"""The structured meshes of CalculiX and ABAQUS: where their element boundaries lie, along and around."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Protocol

import numpy as np

from shellcap.arrays import Floats
from shellcap.meshing.part import Part
from shellcap.meshing.rule import (
    Divisions,
    MeshRule,
    Spot,
    buckles_locally,
    graded_points,
    half_waves,
    meridional_divisions,
)
from shellcap.model.bedding import most_bedded_waves
from shellcap.model.koiter import most_waves
from shellcap.model.loads import RingLoad
from shellcap.model.segment import Places, Wall
from shellcap.model.shell import Model, Zone
from shellcap.model.supports import Patches
from shellcap.model.symmetry import Symmetry, load_symmetry

COMPRESSED_SIDE = (0.0, math.pi / 3)
"""The angles at which bending can buckle the wall: the stress is at least half its peak."""
FEWEST_WAVES = 4.0
"""A thick tube is meshed as if it formed this many waves, to follow ovalisation and the yield front."""
COLLAPSE_WAVES = 6.0
"""For an analysis without buckles, whose collapse load depends on finding the neutral axis."""
OVERTONE = 2
"""A load or a shape of n waves sets up this multiple of n."""
KINK, KINK_REFINEMENT = math.radians(10.0), 0.25
"""Where the meridian turns by this angle, a half-wave is taken as this share of the usual. A narrow band
of hoop compression buckles there, in waves that the tension beside it keeps far shorter than Koiter's."""
PATCH_REFINEMENT = 0.04
"""Next to a patch, a half-wave is taken as this share of the patch's height or width.

The wall collapses by slipping along the patch's edge, and any element there widens the patch.
"""
CORNER = 4.0
"""Along a patch's side, the last element before a corner is this many times as long as it is wide."""


class Stressed(Protocol):
    """Where a linear analysis has found a shell to be stressed most."""

    @property
    def spots(self) -> tuple[Spot, ...]:
        """The places along the meridian."""

    @property
    def concentration(self) -> float:
        """How far buckling is confined to the side theta = 0: 1 in pure bending, 0 under a uniform load."""


def divide(model: Model, rule: MeshRule, symmetry: Symmetry, part: Part, stressed: Stressed) -> Divisions:
    """The element boundaries of a part of a shell.

    Args:
        model, rule: The shell, and how fine its mesh is.
        symmetry: That of its loads and its shape, which the mesh keeps.
        part: What is meshed.
        stressed: Where it is likely to buckle.
    """
    spots = _beside_patches(model, model.patches) if model.patches else (*stressed.spots, *at_kinks(model))
    along = meridional_divisions(model, replace(rule, spots=spots, upper_half=model.mirrored))
    if model.mirrored and not part.upper_half:
        along = (np.append(model.segments[0].length - along[0][:0:-1], along[0]),)
    if part.slice:
        return Divisions(along, np.array([0.0, part.angle]))
    size = math.pi / waves_around(model, rule, symmetry) / rule.elements_per_half_wave
    if model.patches:
        half = _around_patch(model, model.patches, rule, size)
    else:
        largest = on_far_side(model, symmetry, stressed, size, math.pi / 3 / rule.elements_per_half_wave)
        half = _graded((0.0, math.pi / max(symmetry.period, 1)), {COMPRESSED_SIDE: size}, largest, rule)
    theta = half
    for _ in range(round(part.angle / half[-1]) - 1):
        theta = np.append(theta, 2 * theta[-1] - theta[: -len(half) - 1 : -1][1:])
    return Divisions(along, theta)


def on_far_side(model: Model, symmetry: Symmetry, stressed: Stressed, size: float, coarsest: float) -> float:
    """The angle that is resolved away from the compressed side, where it is `size`."""
    # A measured shape has buckles of its own on every side.
    concentration = stressed.concentration if symmetry.period == 1 and not model.measured else 0.0
    return max(size, coarsest if concentration >= 1 else min(coarsest, size / (1 - concentration)))


def buckle_waves(model: Model) -> float:
    """The most waves that a buckle forms round the shell.

    That is Koiter's number. A plate has none, and buckles in half-waves of about twice its width. One
    that is narrower than 2 sqrt(r t) is too stocky to buckle before a shell of its thickness would. A stiff
    bed shortens the buckles of either.
    """
    places = model.sampled(9)
    wall, lengths = model.wall(places), model.lengths
    width = np.maximum(lengths[places.segment], 2 * np.sqrt(np.abs(wall.r) * wall.thickness))
    own = float(np.maximum(most_waves(wall), np.pi * wall.r / (2 * width)).max())
    return max(FEWEST_WAVES, own, most_bedded_waves(model))


def estimated_counts(model: Model, rule: MeshRule) -> tuple[float, float]:
    """About how many elements `divide` makes along and around a whole shell, at a fraction of its cost.

    Its factors are rough counts of the fine zones and the grading. They enter forecasts and limits alone.
    """
    per_half_wave, lengths = rule.elements_per_half_wave, model.lengths
    waves = buckle_waves(model)
    counts = lengths / half_waves(model, Places(np.arange(len(lengths)), lengths / 2))
    along, around = per_half_wave * float(counts.sum()), 2 * per_half_wave * waves
    if not rule.graded or model.measured:
        return along, around
    reach = 1.5 if buckles_locally(model, rule) else 4.5
    zone = math.sqrt(2) * reach + math.log1p(along / per_half_wave / 20)
    fine = float(np.minimum(counts, 2 * (1 + model.mirrored) * zone).sum())
    along = min(along, per_half_wave * fine + 1.4 * along / waves**2)
    if model.patches:
        return along + 6 * per_half_wave, around + 4 * per_half_wave * model.patches.count
    if not rule.buckles:
        return 1.5 * along, 2 * per_half_wave * COLLAPSE_WAVES
    bent = any(load.moment and not load.torque for load in model.loads_of(RingLoad))
    return along, min(around, around / 3 + 6 * per_half_wave) if bent else around


def waves_around(model: Model, rule: MeshRule, symmetry: Symmetry) -> float:
    """The number of waves that the mesh must resolve."""
    local = bool(model.local_features)
    own = buckle_waves(model) if rule.buckles or local or not rule.graded else COLLAPSE_WAVES
    repeats = 0 if local else symmetry.period
    return max(own, OVERTONE * repeats, load_symmetry(model).waves, symmetry.waves / OVERTONE)


def at_kinks(model: Model) -> Iterator[Spot]:
    """Where walls meet at an angle. A stiffener that is shorter than a half-wave is no wall."""
    for joint in model.joints:
        waves = min(float(half_waves(model, model.place(end))[0]) for end in joint.ends)
        walls = [model.wall(model.place(end)) for end in joint.ends]
        bending = min(float(wall.half_wavelength[0]) for wall in walls)
        lengths = [model.segments[end.segment].length for end in joint.ends]
        tangents = np.array([wall.tangent[0] for wall in walls])[np.array(lengths) > bending]
        if np.abs(tangents @ tangents.T).min(initial=1.0) < math.cos(KINK):
            yield Spot(model.point(joint.ends[0]), 0.0, KINK_REFINEMENT * waves)


def patched_wall(model: Model, patches: Patches) -> Wall:
    """The wall at the top of the patches."""
    return model.wall(model.at_height(patches.high)[:1])


def _slip_length(model: Model, patches: Patches) -> float:
    """The half-wave that the elements beside a patch resolve."""
    wall = patched_wall(model, patches)
    extent = min(patches.high - patches.low, 4 * patches.half_angle * wall.r[0])
    return PATCH_REFINEMENT * float(min(extent, 2 * wall.half_wavelength[0]))


def _beside_patches(model: Model, patches: Patches) -> tuple[Spot, ...]:
    """The wall slips at the top and the foot of a patch, and buckles above it. It is held at its centre."""
    wall, slip = patched_wall(model, patches), _slip_length(model, patches)
    r, (_, foot, _) = float(wall.r[0]), model.bounds
    edges = [Spot((r, z), 0.0, slip, boundary=True) for z in (patches.low, patches.high) if z > foot]
    centre = [] if patches.fixed else [Spot((r, (patches.low + patches.high) / 2), 0.0, boundary=True)]
    return *edges, *centre, Spot((r, patches.high), 1.5 * float(wall.half_wavelength[0]))


def _around_patch(model: Model, patches: Patches, rule: MeshRule, size: float) -> Floats:
    """From the middle of a patch half way to the next. Buckles form within a half-wavelength of its side."""
    wall, edge = patched_wall(model, patches), patches.half_angle
    buckles = {(0.0, edge + float(wall.half_wavelength[0] / wall.r[0])): size}
    slip = _slip_length(model, patches) / rule.elements_per_half_wave / float(wall.r[0])
    above = _graded((0.0, edge), buckles | {(edge, edge): CORNER * slip}, size, rule)
    beside = _graded((edge, math.pi / patches.count), buckles | {(edge, edge): slip}, 2 * size, rule)
    return np.append(above, beside[1:])


def _graded(span: Zone, sizes: dict[Zone, float], largest: float, rule: MeshRule) -> Floats:
    """Points across a span, at most a zone's size apart within it and up to `largest` apart far from all."""

    largest = largest if rule.graded else max(sizes.values())

    def size(x: Floats) -> Floats:
        allowed = [fine + rule.rate * np.abs(x - np.clip(x, *zone)) for zone, fine in sizes.items()]
        return np.minimum(np.min(allowed, axis=0), largest)

    return graded_points(span, size, np.ravel(list(sizes)))
