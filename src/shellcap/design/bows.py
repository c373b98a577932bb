"""Whether a shell's bow as a column could govern.

A stocky tube yields long before its Euler load, so that mode lies far up the list of an LBA. Yet a bow e
raises the stress of a beam of radius r by the share

    s = 2 a (e / r) / (1 - R / R_E),

where a is the part of its greatest compression that is the same all round, R its load and R_E the Euler load.
Its resistance is then about 1 / (1 + s) of the perfect shell's.
"""

import math

from shellcap.design.modes import Catalogue
from shellcap.model.eigenmodes import BOW

SHORTEST_COLUMN = 3.0
"""In radii. A shorter shell is no beam, and its bow would add under 4% to its stress."""


def bow_could_govern(catalogue: Catalogue, perfect: float, lowest: float, offset: float) -> bool:
    """Given the perfect shell's resistance, and the lowest so far. `offset` stands for any held loads.

    The lowest eigenvalue takes the place of R_E, which overestimates s.
    """
    radius, bottom, top = catalogue.model.bounds
    even = max((each.evenness_over_radius for each in catalogue.wall_regions()), default=0.0)
    if top - bottom < SHORTEST_COLUMN * radius or not even:
        return False
    euler = min((mode.eigenvalue for mode in catalogue.listed()), default=math.inf)
    reserve = 1 - (lowest + offset) / (euler + offset)
    return reserve <= 0 or perfect + offset < (1 + 2 * BOW * (top - bottom) * even / reserve) * (
        lowest + offset
    )
