"""The loads that a study of `system: shell` makes of its keys."""

import math

import numpy as np
import pytest
from systems.shell.studies import LOAD, ROOF, arms, force

from shellcap import InputError
from shellcap.model.loads import intensity_at
from shellcap.model.segment import End


def test_pressure_acts_on_the_outside_of_a_closed_dome(model):
    tank = model()
    assert [segment.length for segment in tank.segments] == pytest.approx([3000, 500 * math.pi])
    assert tank.is_pole(End(1, True)) and arms(tank) == [0]
    assert force(tank) == pytest.approx([0, 0, -0.1 * math.pi * 1e6], abs=1e-3)


@pytest.mark.parametrize(
    ("load", "expected"),
    [
        ("{at: wall.to, axial: -2}", [0, 0, -4000 * math.pi]),
        ("{at: wall.to, radial: cos(theta)}", [1000 * math.pi, 0, 0]),
        ("{at: roof.to, V: 7, Q: 3}", [3, 0, -7]),
        ("{friction: 1e-3 if 1000 < z and z < 1001 else 0, over: wall}", [0, 0, -2 * math.pi]),
        ("{wind: 0.002}", [-0.002 * (0.28 + 0.04 * 2 / 4) * math.pi * 3e6, 0, 0]),
        ("{liquid: {density: 1e-9, level: H + R}}", [0, 0, 9.81e-6 * math.pi * 1e9 / 3]),
    ],
)
def test_the_sum_of_a_load(model, load, expected):
    assert force(model((LOAD, load))) == pytest.approx(expected, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("ends", ["from: [R, 0], to: [R, H]", "from: [R, H], to: [R, 0]"])
def test_the_wall_carries_what_janssen_s_solid_does_not_put_on_the_floor(model, ends):
    silo = model(
        ("from: [R, 0], to: [R, H]", ends), (LOAD, "{janssen: {unit_weight: 9e-6, K: 0.5, mu: 0.4}}")
    )
    pressure = silo.loads[0].intensity
    outwards = (
        intensity_at(pressure, np.array([[1000.0, 0.0]]), np.zeros(1))
        * silo.wall(silo.sampled(2)).normal[0, 0]
    )
    assert -force(silo)[2] == pytest.approx(math.pi * 1e6 * (9e-6 * 3000 - outwards.item() / 0.5))


def test_the_mesh_is_told_where_a_load_jumps(model):
    band = model((LOAD, "{external_pressure: 1 if abs(z - 1234) < 0.5 else 0}"))
    assert band.loads[0].intensity.levels == pytest.approx([1233.5, 1234, 1234.5])
    lid = model(
        (ROOF, "  - {from: [R, H], to: [0, H], t: 20}\n"), (LOAD, "{external_pressure: 1 if r < 40 else 0}")
    )
    assert lid.segments[-1].length == pytest.approx(40) and force(lid)[2] == pytest.approx(-1600 * math.pi)


@pytest.mark.parametrize("centre", [0, 0.3, math.pi])
def test_a_load_on_a_narrow_arc_is_kept_or_refused_wherever_it_lies(model, centre):
    def with_patch(size, half_angle):
        patch = f"{size} if cos(theta - {centre}) > cos({half_angle}) else 0"
        return model((LOAD, f'{LOAD}\n    - {{at: wall.to, axial: "{patch}"}}'))

    assert len(with_patch(-500, 0.03).loads) == 2
    assert len(with_patch(0, 0.03).loads) == 1
    with pytest.raises(InputError, match=r"axial: .* acts on only 0\.[23]\d* degrees"):
        with_patch(-500, 0.002)
