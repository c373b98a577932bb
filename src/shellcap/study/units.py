"""Values that can be solved for, but look like other units than N, mm, MPa and tonnes."""

import math
from collections.abc import Iterator
from itertools import accumulate

from shellcap.model.material import Material
from shellcap.readers.magnitudes import (
    LOAD_STRESSES,
    MODULI,
    SHORTEST,
    STRESS_UNITS,
    THINNEST,
    WEIGHT_FACTORS,
    YIELD_STRESSES,
    unlike,
)
from shellcap.study.document import Key
from shellcap.study.settings import Settings
from shellcap.systems.cylinder import Cylinder
from shellcap.systems.system import ImpossibleCase, System
from shellcap.systems.tower import Tower

Doubt = tuple[Key, str]

_DENSITY_UNITS = {"kg/m3": 1e-12, "t/m3": 1e-9, "kg/mm3": 1e-3, "kN/m3": 1e-9 / 9.81, "N/mm3": 1 / 9810}
_DENSITIES = (1e-9, 2.5e-8)
"""In tonnes per cubic mm, from water to beyond the densest metal."""
_HIGHEST_SWEPT, _LOWEST_SWEPT = (10, 2e4), (1, 2e4)
"""The ends of a sweep of fy, in MPa. One that varies the slenderness goes far beyond real steels."""
_LARGEST_YIELD_STRAIN = 0.1
"""No metal comes near it, so fy and E are then in different units."""
_LEAST_DESIGN_LOAD = 2e-3
"""As a share of the perfect shell's resistance: twice what that resistance itself would read in kN."""


def unit_warnings(settings: Settings, system: System) -> list[Doubt]:
    """Each doubtful key, with the cause."""
    doubts = [*_material(settings), *_design_load(settings, system)]
    if isinstance(system, Cylinder) and (t := min(system.grid.thickness or [system.thickness])) < THINNEST:
        key = ("grid", "thickness") if system.grid.thickness else ("thickness",)
        doubts.append((key, f"{t:g} looks like metres; it is read as mm"))
    if isinstance(system, Tower):
        doubts += list(_tower_sizes(system)) or _tower_loads(system)
        doubts += _tower_totals(system) if settings.design_check else ()
    return doubts


def unfactored_weights(settings: Settings, system: System) -> Iterator[Doubt]:
    """Each combination of a tower that takes self-weight once, as a load case does. It bars no check."""
    if isinstance(system, Tower) and settings.material.density:
        for name in (name for name in system.combinations if system.design_loads(name).weight is None):
            cause = "none of its actions has `weight`, so self-weight is taken with a factor of 1"
            yield system.cases.key(name), f"{cause}; put `weight: 1` into the permanent action"


def _material(settings: Settings) -> Iterator[Doubt]:
    material, swept = settings.material, settings.grid.fy
    causes: dict[Key, str] = {("material", "E"): unlike(material.E, "MPa", *MODULI, STRESS_UNITS)}
    if material.fy:
        causes["material", "fy"] = unlike(material.fy, "MPa", *YIELD_STRESSES, STRESS_UNITS)
    if swept:
        highest = unlike(max(swept), "MPa", *_HIGHEST_SWEPT, STRESS_UNITS)
        causes["grid", "fy"] = highest or unlike(min(swept), "MPa", *_LOWEST_SWEPT, STRESS_UNITS)
    fy = max(swept, default=material.fy or 0.0)
    if fy >= _LARGEST_YIELD_STRAIN * material.E and not any(causes.values()):
        causes["material", "E"] = f"{material.E:g} is under ten times fy = {fy:g}; both are read as MPa"
    if material.density:
        causes["material", "density"] = unlike(material.density, "t/mm3", *_DENSITIES, _DENSITY_UNITS)
    return ((key, cause) for key, cause in causes.items() if cause)


def _design_load(settings: Settings, system: System) -> Iterator[Doubt]:
    load = settings.design_check.design_load if settings.design_check else None
    fy = min(settings.grid.fy, default=settings.material.fy)
    if not (load and fy and system.unit):
        return
    material, least = Material(settings.material.E, settings.material.nu), math.inf
    for geometry in system.corners():
        try:
            known = system.critical_resistance(geometry, material), system.plastic_resistance(geometry, fy)
        except ImpossibleCase:
            return  # Planning refuses it.
        least = min(least, *(resistance or math.inf for resistance in known))
    if load < _LEAST_DESIGN_LOAD * least < math.inf:
        cause = f"{load:g} is read as {system.unit}, and the perfect shell carries some {least:.2g}"
        yield ("design_check", "design_load"), f"{cause}; is it in kN or metres?"


def _tower_sizes(tower: Tower) -> Iterator[Doubt]:
    thinnest = min(tower.strakes, key=lambda strake: strake.thickness)
    shortest = min(tower.strakes, key=lambda strake: strake.height / strake.r_bottom)
    metres = "which looks like metres; every length is read as mm"
    if thinnest.thickness < THINNEST:
        yield ("strakes",), f"strake {thinnest.name} has t = {thinnest.thickness:g}, {metres}"
    elif shortest.height < SHORTEST * shortest.r_bottom:
        yield ("strakes",), f"strake {shortest.name} has h = {shortest.height:g}, {metres}"
    if flange := tower.top_flange:
        for name, size, least in (("height", flange.height, 5), ("thickness", flange.thickness, 0.5)):
            if 0 < size < least:
                yield ("top_flange", name), f"{size:g} looks like metres; it is read as mm"


def _tower_loads(tower: Tower) -> Iterator[Doubt]:
    """Each load is judged by the highest stress that it causes alone, by beam theory."""
    strakes = tower.strakes[::-1]
    areas = [2 * math.pi * strake.r_bottom * strake.thickness for strake in strakes]
    moduli = [area * strake.r_bottom / 2 for area, strake in zip(areas, strakes, strict=True)]
    arms = accumulate(strake.height for strake in strakes)
    force, moment = ("N", "kN or MN"), ("N mm", "N m, kN m or MN m")
    per_unit = {
        "Q": (max(arm / modulus for arm, modulus in zip(arms, moduli, strict=True)), *force),
        "M": (1 / min(moduli), *moment),
        "V": (1 / min(areas), *force),
        "T": (0.5 / min(moduli), *moment),
    }
    for entry in (entry for case in tower.cases.names for entry in tower.entries(case)):
        for name, (factor, unit, others) in per_unit.items():
            load = entry.factor * getattr(entry.keys, name)
            stress = abs(load) * factor
            if load and not LOAD_STRESSES[0] <= stress <= LOAD_STRESSES[1]:
                guess = f"it looks like {others}" if stress < LOAD_STRESSES[0] else "no metal bears that"
                cause = f"{load:g} is read as {unit}, and causes a stress of {stress:.2g} MPa; {guess}"
                yield (*entry.key, name), entry.preface + cause


def _tower_totals(tower: Tower) -> Iterator[Doubt]:
    """What all the loads of a case come to."""
    for case in tower.cases.names:
        loads, key, (low, high) = tower.design_loads(case), tower.cases.key(case), WEIGHT_FACTORS
        if loads.V < 0:
            yield (*key, "V"), "it lifts the tower; a positive V is a compression"
        if loads.weight is not None and not low <= loads.weight <= high:
            usual = f"which is usually from {low:g} to {high:g}"
            yield (*key, "weight"), f"{loads.weight:g} is read as a factor on self-weight, {usual}"
