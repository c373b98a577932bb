"""The pressures of a liquid, a bulk solid and the wind, as formulas in z and theta."""

import numpy as np

from shellcap.model.loads import GRAVITY, HYDROSTATIC, Formula, Intensity, Traction, intensity_at
from shellcap.model.segment import Wall
from shellcap.systems.shell.load_keys import Contents, Solid
from shellcap.systems.system import Key
from shellcap.systems.terms import Scope

WIND = ((-0.54, 0.16), (0.28, 0.04), (1.04, -0.20), (0.36, -0.05), (-0.14, 0.05))
"""(a, b) of the harmonics 0 to 4 round an isolated silo with a closed roof (EN 1993-4-1, Annex C)."""
SQUATTEST = 2.0
"""The largest d/H that enters those coefficients. Beyond it they would lose their suction at the sides."""
SUCTION = {"closed": 0.0, "vented": 0.4, "open": 0.6}
"""Inside a silo with such a top, over the stagnation pressure (EN 1993-4-1, Annex C, from memory)."""
SAME_RADIUS = 0.02
"""The share by which the radii of one silo's strakes may differ."""


def _filling(keys: Contents, wall: Wall, scope: Scope, key: Key) -> tuple[float, float]:
    """The unit weight and the level of the contents."""
    level = float(wall.z.max()) if keys.level is None else scope.number(keys.level, (*key, "level"))
    if keys.unit_weight is not None:
        return scope.positive(keys.unit_weight, (*key, "unit_weight")), level
    return GRAVITY * scope.positive(keys.density or 0.0, (*key, "density")), level


def liquid(keys: Contents, wall: Wall, scope: Scope, key: Key) -> Intensity:
    """p = gamma y on the inside, at the depth y under the surface."""
    gamma, level = _filling(keys, wall, scope, key)
    pressure = Formula(HYDROSTATIC, (("gamma", gamma), ("level", level)), (level,))
    return pressure if level > wall.z.min() else 0.0


def janssen(keys: Solid, wall: Wall, scope: Scope, key: Key) -> dict[Traction, Intensity]:
    """Janssen (1895): p = K gamma z0 (1 - exp(-y / z0)) with z0 = r / (2 mu K), and the friction mu p."""
    gamma, level = _filling(keys, wall, scope, key)
    K, mu = scope.positive(keys.K, (*key, "K")), scope.positive(keys.mu, (*key, "mu"))
    z0 = _radius(wall, scope, key) / (2 * mu * K)

    def growing_to(limit: float) -> Intensity:
        values = ("level", level), ("limit", limit), ("z0", z0)
        return Formula("limit * (1 - exp(-max(level - z, 0) / z0))", values, (level,))

    limits = {Traction.PRESSURE: K * gamma * z0, Traction.FRICTION: mu * K * gamma * z0}
    return {kind: growing_to(limit) for kind, limit in limits.items() if level > wall.z.min()}


def wind(stagnation: Intensity, wall: Wall, height: float, top: str, scope: Scope, key: Key) -> Intensity:
    """The outward pressure -q sum (a + b d/H) cos(k theta) - c q, of a wind that meets the wall at theta = 0.

    H is the `height` of the whole structure. The air inside has one pressure, so c takes the largest q.
    """
    squatness = min(2 * _radius(wall, scope, key) / height, SQUATTEST)
    around = " + ".join(f"{-a - b * squatness:.10g} * cos({k} * theta)" for k, (a, b) in enumerate(WIND))
    if not isinstance(stagnation, Formula):
        around += f" - {SUCTION[top]}" * bool(SUCTION[top])
        return Formula(f"q * ({around})", (("q", stagnation),)) if stagnation else 0.0
    q = intensity_at(stagnation, wall.point, np.linspace(-np.pi, np.pi, 73))
    suction = SUCTION[top] * float(max(q.flat, key=abs))
    text = f"({stagnation.text}) * ({around})" + f" + {-suction:.10g}" * bool(suction)
    return Formula(text, stagnation.parameters, stagnation.levels)


def _radius(wall: Wall, scope: Scope, key: Key) -> float:
    if np.ptp(wall.r) > SAME_RADIUS * wall.r.max():
        cause = (
            f"it needs one cylinder, not radii from {wall.r.min():g} to {wall.r.max():g}; name it in `over`"
        )
        raise scope.refusal(key, cause)
    return float(wall.r.max())
