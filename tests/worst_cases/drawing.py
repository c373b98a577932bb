"""Random design checks. They are small, so that a hundred GMNIAs of each take a few minutes."""

import math
import random

from shellcap.solving.memory import InMemory
from shellcap.study.mapping import study_from


def _between(rng, low, high):
    return float(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.3g}")


def _cylinder(rng, system, r_over_t, omega, **axes):
    grid = {"r_over_t": _between(rng, *r_over_t), "omega": _between(rng, *omega)} | axes
    gauge = {"imperfection": {"gauge": "auto"}} if rng.random() < 0.5 else {}
    return {"system": system, "grid": grid} | gauge


def axial(rng):
    return _cylinder(rng, "axial", (25, 150), (5, 14))


def bending(rng):
    return _cylinder(rng, "bending", (20, 40), (4, 6))


def _shell(segments, supports, loads, **more):
    return {
        "system": "shell",
        "segments": segments,
        "supports": supports,
        "load_cases": {"one": loads},
    } | more


def _wall(rng, r_over_t, length_over_r, strakes=1, taper=1.0):
    """Strakes from the base up, of which the top one is 1 mm thick."""
    r = _between(rng, *r_over_t)
    height = r * _between(rng, *length_over_r)
    points = [
        [round(r * (1 + (taper - 1) * n / strakes), 1), round(height * n / strakes, 1)]
        for n in range(strakes + 1)
    ]
    step = rng.uniform(0.05, 0.3)
    return [
        {"name": f"s{n}", "from": points[n], "to": points[n + 1], "t": round(1 + step * (strakes - 1 - n), 2)}
        for n in range(strakes)
    ]


def _held(rng, wall):
    return [
        {"at": "s0.from", "hold": rng.choice(["BC1r", "BC1f"])},
        {"at": f"s{len(wall) - 1}.to", "hold": "BC2f"},
    ]


def vacuum(rng):
    wall = _wall(rng, (40, 150), (0.7, 2), rng.choice([1, 2]))
    r, top = wall[0]["from"][0], f"s{len(wall) - 1}.to"
    ends = [{"axial": -0.05 * r, "at": top}] * rng.choice([0, 1])
    return _shell(wall, _held(rng, wall), [{"external_pressure": 0.1}, *ends])


def stiffened(rng):
    wall = _wall(rng, (30, 70), (1.5, 3))
    r, height = wall[0]["to"]
    ring = {"at": [round(height * rng.uniform(0.35, 0.65), 1)]} if rng.random() < 0.5 else {"count": 4}
    ring |= {"over": "s0", "t": 1.5, "depth": round(r * rng.uniform(0.04, 0.15), 1)}
    return _shell(wall, _held(rng, wall), [{"external_pressure": 0.1}], stiffeners=[ring])


def torsion(rng):
    wall = _wall(rng, (35, 90), (1, 2.5))
    supports = [{"at": "s0.from", "hold": "BC1r"}, {"at": "s0.to", "ring": "clamped"}]
    return _shell(wall, supports, [{"at": "s0.to", "T": round(600 * wall[0]["from"][0] ** 2)}])


def column(rng):
    wall = _wall(rng, (15, 30), (6, 20))
    top = {"at": "s0.to", "ring": "clamped"} | rng.choice([{}, {"hold": ["radial", "circumferential"]}])
    load = {"at": "s0.to", "V": round(1000 * wall[0]["from"][0])}
    return _shell(wall, [{"at": "s0.from", "hold": "BC1r"}, top], [load])


def silo(rng):
    wall = _wall(rng, (50, 160), (0.6, 1.2), 2, rng.choice([1.0, 1.0, 0.8]))
    r, height = wall[0]["from"][0], wall[1]["to"][1]
    loads = [{"axial": -80, "at": "s1.to"}, {"friction": round(rng.uniform(5, 40) / height, 3)}]
    return _shell(wall, _held(rng, wall), [*loads, {"internal_pressure": round(rng.uniform(1, 40) / r, 4)}])


def dome(rng):
    radius, angle = _between(rng, 80, 400), math.radians(rng.uniform(20, 45))
    r, drop = round(radius * math.sin(angle), 1), round(radius * math.cos(angle), 1)
    cap = {"name": "s0", "from": [r, 0], "to": [0, math.hypot(r, drop) - drop], "centre": [0, -drop], "t": 1}
    return _shell(
        [cap], [{"at": "s0.from", "hold": rng.choice(["BC1r", "BC1f"])}], [{"external_pressure": 0.5}]
    )


def band(rng):
    keys = _cylinder(rng, "band", (40, 200), (12, 30))
    grid = keys["grid"]
    grid["h_over_r"] = round(rng.uniform(0.2, 0.95) * grid["omega"] / math.sqrt(grid["r_over_t"]), 2)
    return keys


KINDS = (axial, vacuum, torsion, silo, dome, stiffened, band, bending, column)


def drawn(seed, number):
    """The name and the keys of one check. The kinds take turns."""
    rng, kind = random.Random(f"{seed} {number}"), KINDS[number % len(KINDS)]
    keys = kind(rng)
    keys["grid"] = keys.get("grid", {}) | {"quality_class": rng.choice("ABC")}
    keys |= {"analyses": ["GMNIA"], "material": {"E": 210000, "fy": rng.choice([235, 355, 460, 690])}}
    r = keys["grid"].get("r_over_t", 0)
    load = {"axial": 1000 * r, "bending": 500 * r**2, "band": 0.2}.get(keys["system"], 1)
    return kind.__name__, keys | {"design_check": {"k_GMNIA": 1, "design_load": load}}


def solved(keys):
    """The campaign of a study, solved in memory."""
    campaign = InMemory(study_from(keys))
    campaign.solve()
    return campaign
