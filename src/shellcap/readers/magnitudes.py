"""What a number looks like when it is in another unit than N, mm or MPa. Studies and hand rules share it."""

from collections.abc import Mapping

THINNEST = 0.2
"""In mm. Any wall up to 200 mm is thinner than this when it is given in metres."""
SHORTEST = 0.02
"""In radii. A wall up to 20 radii long is shorter than this when its length alone is given in metres."""
MODULI = (4e4, 5e5)
"""In MPa, from magnesium to tungsten."""
YIELD_STRESSES = (10.0, 2300.0)
"""In MPa, up to the strongest steels. Mild steel lies above that in kgf per square cm."""
WEIGHT_FACTORS = (0.5, 3.0)
"""The usual factors on self-weight."""
LOAD_STRESSES = (0.5, 2e4)
"""In MPa. A design load causes less only if it is a thousand times too small."""
STIFFEST_SOIL = 1.0
"""In N per cubic mm, as for rock. Any soil is stiffer than this when it is given in MN per cubic metre."""
STRESS_UNITS = {"GPa": 1e3, "Pa": 1e-6, "kPa": 1e-3, "kN/cm2": 10.0}


def unlike(value: float, unit: str, low: float, high: float, others: Mapping[str, float]) -> str:
    """Nothing if a value is from `low` to `high`, and otherwise the first unit that would put it there.

    `others` gives the factor from each other unit to `unit`.

    >>> unlike(210, "MPa", *MODULI, STRESS_UNITS)
    '210 looks like GPa, but is read as MPa; that would be 210000'
    """
    if low <= value <= high:
        return ""
    for name, factor in others.items():
        if low <= value * factor <= high:
            return f"{value:g} looks like {name}, but is read as {unit}; that would be {value * factor:.6g}"
    return f"{value:g} is read as {unit}, in which a metal has {low:g} to {high:g}"
