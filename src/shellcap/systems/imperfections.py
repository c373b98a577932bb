"""Put the imperfection of a case into a perfect model."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from shellcap.model.focus import mode_number
from shellcap.model.gauges import Calibration, GaugeKind, calibrate_weld
from shellcap.model.imperfection import Eigenmode, WeldDepression, class_amplitude
from shellcap.model.segment import Places, Wall
from shellcap.model.shell import Model
from shellcap.model.welds import as_one_shape, gap_shares
from shellcap.systems.measured import with_measured
from shellcap.systems.system import Imperfection, ImpossibleCase

DEEPEST = 0.35
"""The largest delta/r. At about 0.6 the inner surface of a weld folds over itself."""
FLAT = 1e-3
"""A wall is a plate where its normal is within this angle of the axis."""


def imperfect(
    model: Model,
    imperfection: Imperfection | None,
    welds: Sequence[float | Places],
    walls: Sequence[int] = (),
) -> Model:
    """A perfect model with its imperfection.

    Args:
        model: The perfect shell.
        imperfection: Its welds, eigenmode or measured shape, if it has one.
        welds: Where any welds lie: each as a height, or as the one or two sides of its circle.
        walls: The segments whose thinnest sizes an eigenmode. All by default.
    """
    if imperfection is None or imperfection.delta_over_t == 0:
        return model
    if imperfection.survey:
        return with_measured(model, imperfection, partial(_nominal, imperfection))
    if not imperfection.is_eigenmode:
        circles = (weld if isinstance(weld, Places) else model.at_height(weld) for weld in welds)
        built = tuple(_weld(model, imperfection, sides) for sides in circles)
        built = tuple(built[number] for number in imperfection.welds) or built
        return replace(model, welds=as_one_shape(built) if imperfection.as_one_shape else built)
    number = imperfection.mode or ((mode_number(name) or 1) if (name := imperfection.mode_name) else 0)
    scale = imperfection.sign * imperfection.factor
    mode = Eigenmode(number, scale, imperfection.strake or "", name=imperfection.mode_name or "")
    if not (imperfection.quality_class and (imperfection.gauges or imperfection.kind)):
        return replace(model, eigenmode=replace(mode, amplitude=scale * _of_mode(model, imperfection, walls)))
    mode = replace(
        mode,
        quality_class=imperfection.quality_class,
        gauges=imperfection.gauges,
        edition=imperfection.edition,
        kind=imperfection.kind,
        least=_of_mode(model, imperfection, walls) if imperfection.at_least_nominal else 0.0,
    )
    return replace(model, eigenmode=mode)


def _of_mode(model: Model, imperfection: Imperfection, walls: Sequence[int]) -> float:
    """The amplitude of a mode that no gauge scales, in mm."""
    places = model.sampled(3)
    wall = model.wall(places.within(walls) if walls else places)
    row = _thinnest(wall)
    return _nominal(imperfection, _hoop_radius(wall, row), float(wall.thickness[row]))


def weld_calibration(model: Model, imperfection: Imperfection, weld: WeldDepression) -> Calibration | None:
    """How a gauge sets the depth of a weld by itself, if one does. Of several, the deepest counts."""
    if not (grade := imperfection.quality_class):
        return None
    nominal, bounded, edition = (
        imperfection.nominal_at_kinks,
        imperfection.bounded_kinks,
        imperfection.edition,
    )
    found = (
        calibrate_weld(
            model,
            weld,
            grade,
            GaugeKind(gauge),
            nominal_at_kink=nominal,
            bounded_kink=bounded,
            edition=edition,
        )
        for gauge in imperfection.gauges
    )
    return max(found, key=lambda calibration: calibration.delta_m, default=None)


def measured_welds(
    model: Model, imperfection: Imperfection
) -> list[tuple[WeldDepression, Calibration | None, float]]:
    """Each weld at its full amplitude, its calibration, and the gap beside it in the whole shape."""
    perfect, found = replace(model, welds=()), []
    for weld, share in zip(model.welds, gap_shares(model.welds), strict=True):
        alone = weld_calibration(perfect, imperfection, weld)
        found.append(
            (
                weld,
                alone,
                max(float(share), 0.0) * alone.delta_0 * weld.amplitude / alone.delta_m if alone else np.nan,
            )
        )
    return found


def _weld(model: Model, imperfection: Imperfection, sides: Places) -> WeldDepression:
    """A weld takes the thinner of the plates that it joins, and the mean of their normals."""
    wall = model.wall(sides)
    thinner, normals = _thinnest(wall), wall.normal
    if not np.isfinite(wall.half_wavelength[thinner]):
        raise ImpossibleCase(("imperfection", "at"), "a flat plate has no wavelength for a weld depression")
    if len(sides) == 2 and (sides.s[0] == 0) == (sides.s[1] == 0):
        normals[normals[:, 0].argmin()] *= -1  # Drawn head to head, one has its outside on the other face.
    (r, z), normal = wall.point.mean(axis=0).tolist(), normals.sum(axis=0)
    outwards, upwards = (normal / np.linalg.norm(normal) + 0.0).tolist()
    t = float(wall.thickness[thinner])
    weld = WeldDepression((r, z), 0.0, float(wall.half_wavelength[thinner]), (outwards, upwards))
    calibration = weld_calibration(model, imperfection, weld)
    depth = calibration.delta_m if calibration else _nominal(imperfection, _hoop_radius(wall, thinner), t)
    return replace(weld, amplitude=imperfection.factor * depth)


def _thinnest(wall: Wall) -> int:
    """The thinnest place that is curved, if any is. Of equals, the one with the largest radius."""
    flat = np.abs(wall.normal[:, 0]) < FLAT
    return int(np.lexsort((-wall.r, wall.thickness, flat))[0])


def _hoop_radius(wall: Wall, row: int) -> float:
    """r / cos(beta), which EN 1993-1-6 takes for the radius of a cone. On a plate it is r."""
    cosine = abs(float(wall.normal[row, 0]))
    return float(wall.r[row]) / (cosine if cosine >= FLAT else 1.0)


def _nominal(imperfection: Imperfection, r: float, t: float) -> float:
    quality = imperfection.quality_class
    delta_over_t = (
        class_amplitude(quality, r / t, imperfection.edition) if quality else imperfection.delta_over_t or 0.0
    )
    if delta_over_t > DEEPEST * r / t:
        cause = f"delta/t = {delta_over_t:g} is too deep for r/t = {r / t:g}; the limit is {DEEPEST} r/t"
        raise ImpossibleCase(("grid", "delta_over_t"), cause)
    return delta_over_t * t
