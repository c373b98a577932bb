"""Parametric finite-element studies of shell buckling.

The names in `__all__` are the public interface. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from shellcap.api import figures, run_study, size, solve
    from shellcap.characterisation.applying import design_rule
    from shellcap.errors import InputError, ShellcapError, SolverError
    from shellcap.extraction.collapse import plastic_collapse
    from shellcap.model.koiter import koiter_ellipse
    from shellcap.model.strake import Strake
    from shellcap.reliability.bending import bending_reliability
    from shellcap.report.characterising import characterise
    from shellcap.rrd.capacity_curve import CapacityCurve
    from shellcap.rules.cylinder_design import design_cylinder
    from shellcap.rules.shell_design import design_band, design_bending
    from shellcap.rules.tube_design import design_tube
    from shellcap.store.results import Results

__all__ = [
    "CapacityCurve",
    "InputError",
    "Results",
    "ShellcapError",
    "SolverError",
    "Strake",
    "bending_reliability",
    "characterise",
    "design_band",
    "design_bending",
    "design_cylinder",
    "design_rule",
    "design_tube",
    "figures",
    "koiter_ellipse",
    "plastic_collapse",
    "run_study",
    "size",
    "solve",
]

# Imported on first use, since every job of a run imports this package and needs none of them.
_HOMES = {
    "CapacityCurve": "rrd.capacity_curve",
    "InputError": "errors",
    "Results": "store.results",
    "ShellcapError": "errors",
    "SolverError": "errors",
    "Strake": "model.strake",
    "bending_reliability": "reliability.bending",
    "characterise": "report.characterising",
    "design_band": "rules.shell_design",
    "design_bending": "rules.shell_design",
    "design_cylinder": "rules.cylinder_design",
    "design_rule": "characterisation.applying",
    "design_tube": "rules.tube_design",
    "figures": "api",
    "koiter_ellipse": "model.koiter",
    "plastic_collapse": "extraction.collapse",
    "run_study": "api",
    "size": "api",
    "solve": "api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'shellcap' has no attribute {name!r}")
    return getattr(import_module(f"shellcap.{_HOMES[name]}"), name)
