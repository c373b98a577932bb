"""A small study of `system: shell`, and changes to its text."""

import math

from shellcap.model.statics import load_sum

STUDY = """\
system: shell
analyses: LBA
material: {E: 200000, fy: 250, density: 8e-9}
grid: {R: 1000, H: 3000, t: 10}
segments:
  - {name: wall, from: [R, 0], to: [R, H], t: t}
  - {name: roof, from: [R, H], to: [0, H + R], centre: [0, H], t: 5}
supports:
  - {at: wall.from, hold: BC1r}
load_cases:
  A:
    - {external_pressure: 0.1}
"""
LOAD, ROOF = (
    "{external_pressure: 0.1}",
    "  - {name: roof, from: [R, H], to: [0, H + R], centre: [0, H], t: 5}\n",
)
WELDS = ("LBA", "GNIA"), ("t: 10}", "t: 10, delta_over_t: 0.5}")
FLAT, TEE = "over: wall, depth: 60, t: 6", "over: wall, depth: 60, t: 6, flange: {width: 50, t: 8}"


def rings(*families):
    return added("stiffeners:", *(f"  - {{{family}}}" for family in families))


def added(*lines):
    return "supports:", "\n".join([*lines, "supports:"])


def force(model, constant=False):
    return load_sum(model, constant)[0][:3]


def arms(model):
    return sorted(
        round(max(math.dist(*map(model.point, (j.ends[0], e))) for e in j.ends), 6) for j in model.joints
    )
