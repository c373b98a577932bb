"""The parts of the validation. Each can be run alone, and fails if one of its rows does."""

import math
from typing import NamedTuple

from validation.band_rule import BAND_RULE
from validation.cylinders import CYLINDERS, SUPPORTED
from validation.followed import DISC_SPRING, ON_OWN_DECKS
from validation.general_shells import SHELLS
from validation.local_features import LOCAL_FEATURES
from validation.reference import Origin, Reference, study_in
from validation.tower import TOWERS
from validation.walls import WALLS


class Part(NamedTuple):
    solver: str
    references: list[Reference]


def named(references, *names):
    by_name = {reference.name: reference for reference in references}
    return [by_name[name] for name in names]


def on_both(example, analysis):
    study = study_in(f"config/{example}.yaml") | {"analyses": [analysis]}
    source = Origin.CALCULIX, f"config/{example}.yaml"
    return Reference(f"{example} {analysis}", study, "load factor", math.nan, 0.03, *source)


ON_BOTH = [
    *(on_both(example, analysis) for example in ("head", "junction") for analysis in ("LBA", "MNA")),
    on_both("stiffened", "LBA"),
    on_both("silo", "LBA"),
    on_both("silo", "GMNIA"),
]
ON_CALCULIX = named(
    CYLINDERS,
    "bending LBA, r/t 100, omega 20",
    "bending GNIA, r/t 100, omega 50, delta/t 0.5",
    "bending GMNIA, r/t 100, omega 50, delta/t 0.5",
    "axial GNIA, r/t 100, omega 30, delta/t 0.5",
    "axial GMNA, r/t 200, big_omega 1",
    "band LBA, r/t 100, h/r 0.1, L/r 4",
    "band MNA, r/t 100, h/r 0.2, L/r 4",
) + named(TOWERS, "tower LC1 LA, tip_ux", "tower LC1 LA, base_My")
PARTS = {
    "shells": Part("builtin", SHELLS),
    "cylinders": Part("builtin", CYLINDERS),
    "band": Part("builtin", BAND_RULE),
    "tower": Part("builtin", TOWERS),
    "snap": Part("builtin", DISC_SPRING),
    "walls": Part("builtin", WALLS),
    "supports": Part("builtin", SUPPORTED),
    "followed": Part("calculix", ON_OWN_DECKS),
    "both": Part("calculix", ON_BOTH),
    "local": Part("calculix", LOCAL_FEATURES),
    "calculix": Part("calculix", ON_CALCULIX),
}
