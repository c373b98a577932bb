"""The models of the first release as its ids saw them: the fields that were not at their defaults.

This is a record of that release. No formula or constant here may change, even where the product's own does.
"""

import math
from itertools import accumulate
from typing import Any

import numpy as np

from shellcap.model.gauges import CALIBRATED_KINKS
from shellcap.systems.system import Case

Fields = dict[str, Any]

_QUALITY_PARAMETER = {"A": 40.0, "B": 25.0, "C": 16.0}
_DIMPLE_TOLERANCE = {"A": 0.006, "B": 0.010, "C": 0.016}
_GRAVITY = 9810.0
_LARGEST_STEP = 0.05
"""Of the radius at a junction, over the thickness. A smaller step was closed, and a larger one refused."""


class Unknown(Exception):
    """The first release could not have modelled a case."""


def model_fields(system_name: str, keys: Any, case: Case) -> Fields:
    """The model of a case, given the study keys of its system as attributes."""
    if system_name not in _BUILDERS:
        raise Unknown
    material = {"E": case.material.E, "nu": case.material.nu} | _given(flow=case.material.flow)
    return {"material": material} | _BUILDERS[system_name](keys, case)


def _given(**fields: Any) -> Fields:
    return {name: value for name, value in fields.items() if value}


class _Tube:
    """The dimensions and reference resistances of a uniform cylinder."""

    def __init__(self, keys: Any, case: Case) -> None:
        self.case, self.number = case, case.geometry.number
        t = self.t = keys.thickness
        r = self.r = self.number("r_over_t") * t
        self.length = self.number("omega") * math.sqrt(r * t)
        self.half_wave = _half_wave(r, t, case)
        self.fy, self.stress = _yield_stress(case), _classical_stress(r, t, case)
        self.critical_moment = math.pi * r**2 * t * self.stress
        self.plastic_modulus = 4 * r**2 * t + t**3 / 3

    def fields(self, share: float, weld: float, elastic: float, plastic: float) -> Fields:
        """A share of the length with a weld at one height, and the estimate of its resistance."""
        case, depth = self.case, 0.0
        if case.imperfection and case.imperfection.quality_class:
            quality, gauged = case.imperfection.quality_class, case.imperfection.gauges
            depth = 0.7 if gauged else math.sqrt(self.number("r_over_t")) / _QUALITY_PARAMETER[quality]
        elif case.imperfection:
            depth = case.imperfection.delta_over_t or 0.0
        elastic, plastic = elastic / (1 + 2 * depth**0.7), plastic / (1 + 0.4 * depth)
        estimate = min(elastic, plastic) if case.fy is None or case.analysis.large_displacements else plastic
        wall = {"height": self.length * share, "r_bottom": self.r, "r_top": self.r, "thickness": self.t}
        return {"strakes": (wall,), "load_estimate": estimate} | _imperfection(case, [(weld, wall, wall)])

    def ringed(self, keys: Any, load: Fields, elastic: float, plastic: float) -> Fields:
        """The upper half, between a mirror plane and a ring."""
        fields = self.fields(0.5, 0.0, elastic, plastic) | {"base": "mirror", "top": keys.ends, "load": load}
        if keys.elastic_edges and self.case.analysis.hardens:
            fields["elastic_zones"] = ((self.length / 2 - 3 * self.half_wave, self.length / 2),)
        return fields

    def supported(self, keys: Any, low: float, high: float, *, fixed: bool) -> Fields:
        """A sector with half of a local support."""
        half_width = self.number("d_over_sqrt_rt") * math.sqrt(self.r * self.t)
        area = 2 * keys.supports * self.t * (half_width * (1 if fixed else 2) + (high - low) / 2)
        return self.fields(1.0, high + self.half_wave, 0.5 * area * self.stress, area * self.fy) | {
            "base": "round",
            "top": "round",
            "load": {},
            "line_load": {"at_top": fixed},
            "support": {"low": low, "high": high, "half_angle": half_width / self.r, "fixed": fixed},
            "sector": math.pi / keys.supports,
        }


def _bending(keys: Any, case: Case) -> Fields:
    tube = _Tube(keys, case)
    share = 0.6 + 0.4 / (1 + tube.number("big_omega") ** 2 / 2)
    return tube.ringed(keys, {"moment": 1.0}, share * tube.critical_moment, tube.plastic_modulus * tube.fy)


def _axial(keys: Any, case: Case) -> Fields:
    tube = _Tube(keys, case)
    area, share = 2 * math.pi * tube.r * tube.t, min(1.0, 33 / tube.number("big_omega") ** 2)
    return tube.ringed(keys, {"axial": 1.0}, area * tube.stress * share, area * tube.fy)


def _combined(keys: Any, case: Case) -> Fields:
    tube = _Tube(keys, case)
    r, t, n_over_m = tube.r, tube.t, tube.number("n_over_m")
    force = n_over_m * (2 * math.pi * r * t) / tube.plastic_modulus
    local = (1 + force * r / 2) / (0.8 * tube.critical_moment)
    column = force * tube.length**2 / (math.pi**3 * case.material.E * r**3 * t)
    plastic = tube.plastic_modulus * tube.fy / (1 + 0.8 * n_over_m)
    return tube.ringed(keys, _given(moment=1.0, axial=force), 1 / (local + column), plastic)


def _band(keys: Any, case: Case) -> Fields:
    tube = _Tube(keys, case)
    r, t, h = tube.r, tube.t, tube.number("h_over_r") * tube.r
    elastic = case.material.E * (t / r) ** 2.5 * max(0.45 * r / h + 0.1, 0.92 * r / tube.length)
    plastic = tube.fy * t / r * max(1.0, 0.5 + 1.8 * (r * t) ** 0.5 / h)
    own = {"base": "mirror", "top": "round", "load": {}, "band": {"low": -h / 2, "high": h / 2}}
    return tube.fields(0.5, 0.0, elastic, plastic) | own


def _brackets(keys: Any, case: Case) -> Fields:
    tube = _Tube(keys, case)
    height = tube.number("h_over_sqrt_rt") * math.sqrt(tube.r * tube.t)
    return tube.supported(keys, (tube.length - height) / 2, (tube.length + height) / 2, fixed=False)


def _columns(keys: Any, case: Case) -> Fields:
    tube = _Tube(keys, case)
    return tube.supported(keys, 0.0, tube.number("h_over_L") * tube.length, fixed=True)


def _tower(keys: Any, case: Case) -> Fields:
    given, flange, strakes = dict(case.geometry.given), keys.top_flange, _strakes(keys)
    levels = list(accumulate(strake["height"] for strake in strakes))
    loads, weight = keys.load_cases[given["load_case"]], _GRAVITY * (case.density or 0.0)
    volume = 2 * math.pi * strakes[-1]["r_top"] * flange.thickness * flange.height if flange else 0.0
    sense = math.copysign(1, loads.M + loads.Q * levels[-1])
    follower = given.get("loads") == "follower" or keys.follower_loads is True
    load = {
        "moment": sense * loads.M,
        "axial": loads.V + weight * volume,
        "shear": sense * loads.Q,
        "torque": loads.T,
        "arm": flange.height if flange else 0.0,
        "follower": follower and case.analysis.large_displacements,
    }
    fields: Fields = {"strakes": strakes, "base": "clamped", "top": "clamped", "load": _given(**load)}
    junctions = list(zip(levels, strakes, strakes[1:], strict=False)) or [(0.0, strakes[0], strakes[0])]
    fields |= _imperfection(case, junctions) | _given(unit_weight=weight)
    if loads.T or "eigenmode" in fields or case.analysis == "LBA":
        fields["sector"] = 2 * math.pi
    estimates = (
        _strake_estimate(case, strake, load, weight, levels[-1], low)
        for strake, low in zip(strakes, [0.0, *levels], strict=False)
    )
    return fields | {"load_estimate": min(estimates)}


def _strakes(keys: Any) -> tuple[Fields, ...]:
    tops = [*(strake.r_bottom for strake in keys.strakes[1:]), keys.strakes[-1].r_top]
    pairs = list(zip(keys.strakes, tops, strict=True))
    if any(abs(top - strake.r_top) > _LARGEST_STEP * strake.thickness for strake, top in pairs):
        raise Unknown
    return tuple(
        {"height": s.height, "r_bottom": s.r_bottom, "r_top": top, "thickness": s.thickness}
        for s, top in pairs
    )


def _strake_estimate(case: Case, strake: Fields, load: Fields, weight: float, top: float, z: float) -> float:
    r, t = strake["r_bottom"], strake["thickness"]
    bending = abs(load["moment"] + load["shear"] * (top + load["arm"] - z)) / (math.pi * r**2 * t)
    direct = bending + (abs(load["axial"]) + weight * 2 * math.pi * r * t * (top - z)) / (2 * math.pi * r * t)
    shear = abs(load["torque"]) / (2 * math.pi * r**2 * t) + 0.5 * abs(load["shear"]) / (math.pi * r * t)
    critical = _classical_stress(r, t, case)
    torsional = 1.3 * critical * (r * t / top**2) ** 0.25
    knocked_down = critical / (1 + 2 * (math.sqrt(r / t) / 25) ** 0.7 * case.analysis.imperfect)
    elastic = 1 / math.hypot(direct / knocked_down, shear / torsional)
    plastic = _yield_stress(case) / float(np.hypot(direct, math.sqrt(3) * shear))
    return min(elastic, plastic) if case.analysis.large_displacements or case.fy is None else plastic


def _imperfection(case: Case, junctions: list[tuple[float, Fields, Fields]]) -> Fields:
    """An eigenmode, or a weld at each junction: a height with the strakes below and above it."""
    wanted = case.imperfection
    if wanted is None or wanted.delta_over_t == 0:
        return {}
    if not (wanted.mode or wanted.strake):
        return {"welds": tuple(_weld(case, *junction) for junction in junctions)}
    mode = {"number": wanted.mode or 0, "amplitude": wanted.sign * wanted.factor} | _given(
        strake=wanted.strake
    )
    if wanted.quality_class and wanted.gauges:
        return {"eigenmode": mode | {"quality_class": wanted.quality_class, "gauges": wanted.gauges}}
    thinnest = min((s for _, *pair in junctions for s in pair), key=lambda strake: strake["thickness"])
    amplitude = mode["amplitude"] * _nominal_depth(case, thinnest["r_bottom"], thinnest["thickness"])
    return {"eigenmode": mode | {"amplitude": amplitude}}


def _weld(case: Case, z: float, below: Fields, above: Fields) -> Fields:
    wanted, r, t = case.imperfection, above["r_bottom"], min(below["thickness"], above["thickness"])
    assert wanted is not None
    half_wave, depth = _half_wave(r, t, case), _nominal_depth(case, r, t)
    if wanted.quality_class and wanted.gauges:
        length = 4 * math.sqrt(r * t) if wanted.gauges[0] == "lgx" else 25 * t
        target = _DIMPLE_TOLERANCE[wanted.quality_class] * length
        angles = [math.atan2(s["r_bottom"] - s["r_top"], s["height"]) for s in (below, above)]
        slopes = [math.tan(angle) for angle in angles]
        half = length / 2 / math.hypot(1, sum(slopes) / 2)
        x = math.pi * half / half_wave
        gap = target * length / (2 * half) - half * (slopes[0] - slopes[1]) / 2
        depth = gap / (1 - math.exp(-x) * (math.cos(x) + math.sin(x)))
        if depth <= 0 or (wanted.nominal_at_kinks and abs(angles[0] - angles[1]) >= math.radians(0.5)):
            depth = target
        elif wanted.bounded_kinks and angles[1] - angles[0] < CALIBRATED_KINKS[0]:
            raise Unknown  # Its weld was shallower than today's, so its result cannot stand in.
    return {"z": z, "amplitude": wanted.factor * depth, "half_wavelength": half_wave}


def _nominal_depth(case: Case, r: float, t: float) -> float:
    assert case.imperfection is not None
    if quality := case.imperfection.quality_class:
        return math.sqrt(r / t) / _QUALITY_PARAMETER[quality] * t
    return (case.imperfection.delta_over_t or 0.0) * t


def _half_wave(r: float, t: float, case: Case) -> float:
    return math.pi * math.sqrt(r * t) / (3 * (1 - case.material.nu**2)) ** 0.25


def _classical_stress(r: float, t: float, case: Case) -> float:
    return case.material.E * t / (r * (3 * (1 - case.material.nu**2)) ** 0.5)


def _yield_stress(case: Case) -> float:
    return case.material.flow[0][1] if case.material.flow else math.inf


_BUILDERS = {
    "bending": _bending,
    "axial": _axial,
    "combined": _combined,
    "band": _band,
    "brackets": _brackets,
    "columns": _columns,
    "tower": _tower,
}
