"""What a reader sees in place of a column's name. An underscore starts a subscript."""

from collections.abc import Collection

from shellcap.model.loads import RingLoad
from shellcap.model.shell import Model
from shellcap.rrd.symbols import SYMBOLS
from shellcap.systems.system import System

_LOADS = {
    "resistance": "Resistance",
    "check_resistance": "Second solver",
    "eigenvalue": "Eigenvalue",
    "design_load": "Design load",
    "R_GMNIA": "Lowest result",
    "R_k": "R_k",
    "R_d": "R_d",
    "R_cr": "R_cr, closed form",
    "R_pl": "R_pl, closed form",
    "uncertainty": "Uncertainty on this path",
    "deformation_theory": "Buckling load by deformation theory",
    "in_proportion": "Resistance with all loads in proportion",
    "peak": "Peak load, not a resistance",
}
_OTHERS = SYMBOLS | {
    "hardening": "E_h/E",
    "fy": "f_y (MPa)",
    "quality_class": "Class",
    "over_critical": "R/R_cr",
    "over_plastic": "R/R_pl",
    "buckle_height": "Height of the crest (mm)",
    "waves": "Waves around",
    "seconds": "Time (s)",
    "mass": "Mass (t)",
    "wall_stress": "Highest stress in the wall (MPa)",
    "plate_stress": "Highest stress in a plate (MPa)",
    "z": "Height (mm)",
    "gauge_z": "Height of the gauge (mm)",
    "gauge_length": "Gauge length (mm)",
    "delta_0": "δ_0 under the gauge (mm)",
    "delta_m": "δ_m in the model (mm)",
    "c_delta": "δ_m/δ_0",
    "check_cell": "Checked by",
    "check_criterion": "Its criterion",
    "differs": "Beyond the tolerance",
    "discretisation_error": "Discretisation error (%)",
    "cluster": "Modes in its cluster",
    "followed_to": "Followed to a displacement of",
    "follow_end": "End of the followed path",
    "caution": "Caution",
    "n_over_m": "n/m",
    "shellcap_version": "shellcap version",
    "modes": "Choice of mode",
    "mode_strake": "Strake of the mode",
    "strake": "Strake or segment",
    "half_wave": "Shortest half-wave kept (mm)",
    "measured_peak": "Largest measured deviation (mm)",
    "junction": "Weld between",
    "radius": "r (mm)",
    "outer_diameter": "Outer diameter (mm)",
    "length": "L (mm)",
    "thickness": "t (mm)",
    "difference": "Difference (%)",
}
_OTHERS |= {
    f"{name}{axis}": f"{words}_{axis} ({unit})"
    for name, words, unit in (
        ("tip_u", "Tip displacement u", "mm"),
        ("tip_r", "Tip rotation φ", "rad"),
        ("base_F", "Base force F", "N"),
        ("base_M", "Base moment M", "N mm"),
    )
    for axis in "xyz"
}


def column_label(name: str, unit: str, own: Collection[str] = ()) -> str:
    """The heading of a column. `unit` is that of the study's resistances, and `own` are a user's names.

    >>> column_label("resistance", "N mm"), column_label("load_case", "")
    ('Resistance (N mm)', 'Load case')
    """
    if name in own:
        return name.replace("_", " ")
    if name in _LOADS:
        return f"{_LOADS[name]} ({unit})" if unit else _LOADS[name]
    return _OTHERS.get(name) or name[0].upper() + name[1:].replace("_", " ")


def is_static(name: str) -> bool:
    """Whether a column is a result of a linear analysis."""
    return name.startswith(("tip_", "base_")) or name in ("mass", "wall_stress", "plate_stress")


def load_label(system: System) -> str:
    """The ordinate of an equilibrium path."""
    return system.quantity.capitalize() + (f" ({system.unit})" if system.unit else "")


def displacement_label(model: Model) -> str:
    """The abscissa of an equilibrium path: the movement on which the loads do work."""
    if model.watched_height is not None:
        return "Inward deflection (mm)"
    scaled = [load for load in model.loads if not load.constant]
    rings = [load for load in scaled if isinstance(load, RingLoad)]
    acting = [name for name in ("shear", "moment", "axial", "torque") if any(getattr(r, name) for r in rings)]
    if not (model.work_scale and acting):
        return "Displacement (mm)" if model.work_scale else "Mean movement of the loads (mm)"
    unit = "mm" if acting[0] in ("shear", "axial") else "rad"
    plain = {"moment": "End rotation", "axial": "Shortening"}.get(acting[0])
    alone = len(acting) == 1 and len(rings) == len(scaled)
    return f"{plain if plain and alone else 'Work-conjugate displacement'} ({unit})"
