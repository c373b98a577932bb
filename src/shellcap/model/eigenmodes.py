"""Choose and scale the LBA mode of an eigenmode imperfection, once the LBA is solved."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from operator import attrgetter

import numpy as np

from shellcap.errors import Skipped, SolverError
from shellcap.model.gauges import CORNER, FLATTEST, GaugeKind, calibrate_mode
from shellcap.model.imperfection import Eigenmode, ModeKind
from shellcap.model.mode import ModeShape
from shellcap.model.outline import is_open
from shellcap.model.problem import Problem
from shellcap.model.run import Run, bays_of
from shellcap.model.shell import Model

BOW = 1 / 150
"""A column's bow over its height: that of EN 1993-1-1 for curve c in a plastic analysis, from memory."""
TWIST = 1 / 50
"""How far a stiffener bends, over its depth: the twist of EN 1993-1-5, Annex C, from memory."""
RIGID_SECTION = 0.8
"""A section moves as a whole if it moves along itself by this share of its radial movement."""
_DEPTH = attrgetter("delta_m")
_TOLERANCES: dict[tuple[Model, bytes], dict[str, float | str]] = {}
_MOST_REMEMBERED = 64


@dataclass(frozen=True)
class Imperfect:
    """A problem whose eigenmode, if it has one, is given by its shape and its amplitude in mm."""

    problem: Problem
    mode: ModeShape | None = None
    readings: tuple[tuple[str, float | str], ...] = ()
    """Which mode was taken, and how it was calibrated."""


def with_eigenmode(problem: Problem, modes: Sequence[ModeShape]) -> Imperfect:
    """Give a problem the mode that it asks for, from those of its LBA in rising order.

    Raises:
        Skipped: If no mode lies in the strake that it names.
        SolverError: If there are too few modes, or no gauge can measure the one that it names.
    """
    model, wanted = problem.model, problem.model.eigenmode
    assert wanted is not None
    number = wanted.number
    if wanted.strake:
        homes = [model.segments[mode.places.segment[mode.crest]].name for mode in modes]
        if wanted.strake not in homes:
            cause = f"none of the LBA's {len(modes)} modes lies in strake {wanted.strake}; raise lba_modes"
            raise Skipped(cause)
        number = homes.index(wanted.strake) + 1
    if number > len(modes):
        raise SolverError(f"its imperfection is mode {number}, but the LBA found {len(modes)}")
    mode, amplitude = modes[number - 1], wanted.amplitude
    readings: dict[str, float | str] = {"mode_used": number} if not wanted.name else {}
    readings["waves_used"] = mode.waves
    if wanted.quality_class:
        found = _remembered(model, wanted, mode)
        if not math.isfinite(float(found["delta_m"])):
            cause = f"leaves no gap under the gauge {found['gauge']}, so it cannot be scaled"
            raise SolverError(f"mode {wanted.name or number} {cause}")
        amplitude *= float(found["delta_m"])
        readings |= found
    return Imperfect(
        _with(problem, Eigenmode(number, amplitude, name=wanted.name)), mode, tuple(readings.items())
    )


def _remembered(model: Model, wanted: Eigenmode, mode: ModeShape) -> dict[str, float | str]:
    """`_tolerance`, which takes as long as a small GMNIA, and is the same at every amplitude of a search."""
    signed = replace(wanted, amplitude=float(np.sign(wanted.amplitude)))
    key = replace(model, eigenmode=signed, loads=()), hashlib.sha256(mode.displacement.tobytes()).digest()
    if key not in _TOLERANCES:
        if len(_TOLERANCES) >= _MOST_REMEMBERED:
            del _TOLERANCES[next(iter(_TOLERANCES))]
        _TOLERANCES[key] = _with_plates(model, wanted, mode)
    return _TOLERANCES[key]


def _with_plates(model: Model, wanted: Eigenmode, mode: ModeShape) -> dict[str, float | str]:
    """A plate that bends more than the wall moves is bent as deeply as the wall could be, or by `TWIST`.

    To scale such a mode until its wall met a gauge would fold the plate over.
    """
    bending, piece = mode.bending(model)
    if not piece or bending < 1 - 1e-4:
        return _tolerance(model, wanted, mode)
    crest = np.abs(np.where(is_open(model, mode.places, mode.theta), 0.0, mode.normal(model))).max()
    found = _tolerance(model, wanted, mode.times(1 / min(crest, 1.0)))
    reach = float(np.linalg.norm(piece.tip - piece.root, axis=-1).max())
    if TWIST * reach <= float(found["delta_m"]) < math.inf:
        return found
    return {"gauge": "twist", "gauge_length": reach, "delta_m": max(TWIST * reach, wanted.least)}


def _tolerance(model: Model, wanted: Eigenmode, mode: ModeShape) -> dict[str, float | str]:
    """The largest amplitude, delta_m, that the quality class allows a mode, with the gauge that sets it."""
    # On springs a shell may tilt as a body, which no gauge can see.
    if (wanted.kind == ModeKind.SWAY or model.springs) and _is_a_column(mode):
        return {"gauge": "bow", "delta_m": max(BOW * (model.bounds[2] - model.bounds[1]), wanted.least)}
    measure = partial(
        calibrate_mode,
        model,
        mode,
        int(np.sign(wanted.amplitude)),
        wanted.quality_class,
        edition=wanted.edition,
    )
    found = measure(tuple(map(GaugeKind, wanted.gauges))) if wanted.gauges else None
    if found and wanted.kind == ModeKind.HOOP and mode.waves > 1 and (bay := _bay_at_crest(model, mode)):
        # A long gauge sees more of a few waves than the bay's short one, and the wall must satisfy both.
        curved = min(measure((GaugeKind.CURVED,)), measure((GaugeKind.CURVED,), runs=[bay]), key=_DEPTH)
        found = max(found, curved, key=_DEPTH) if math.isfinite(curved.delta_m) else found
    if not found or found.delta_m < wanted.least:
        return {"gauge": "none", "delta_m": wanted.least}
    gauge: dict[str, float | str] = {
        "gauge": str(found.gauge),
        "gauge_z": found.z,
        "gauge_length": found.length,
    }
    return {**gauge, "delta_0": found.delta_0, "delta_m": found.delta_m}


def _is_a_column(mode: ModeShape) -> bool:
    """Whether the section at the crest moves sideways as a whole, and so leaves no gap under any gauge."""
    radial, around = np.abs(mode.displacement[mode.crest, :, :2]).max(axis=0)
    return mode.waves == 1 and bool(around > RIGID_SECTION * radial)


def _bay_at_crest(model: Model, mode: ModeShape) -> Run | None:
    """That bay, if the curved gauge can be laid at the crest."""
    place = mode.places[[mode.crest]]
    if abs(model.wall(place).normal[0, 0]) < FLATTEST:
        return None
    return next(bay for bay in bays_of(model, CORNER) if place.segment[0] in bay.segments)


def as_solved(problem: Problem, modes: Sequence[ModeShape], readings: Mapping[str, float | str]) -> Imperfect:
    """The problem that gave some readings, without searching or calibrating again."""
    wanted = problem.model.eigenmode
    assert wanted is not None
    sign = float(readings.get("sign_used", 1)) if wanted.searched_signs else 1.0
    factor = sign * float(readings.get("delta_m", 1))
    known = Eigenmode(
        int(readings.get("mode_used", wanted.number)), factor * wanted.amplitude, name=wanted.name
    )
    return with_eigenmode(_with(problem, known), modes)


def _with(problem: Problem, eigenmode: Eigenmode) -> Problem:
    return replace(problem, model=replace(problem.model, eigenmode=eigenmode))
