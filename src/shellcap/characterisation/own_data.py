"""What a stored study of any system says: the points of its curves, in its own parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from textwrap import shorten

import numpy as np
import pandas as pd
import yaml

from shellcap.errors import InputError
from shellcap.store.results import Results
from shellcap.study.study import Study, load_study
from shellcap.systems.terms import Written

_FAMILIES = ("load_case", "loads", "quality_class")
"""Each combination of these has a rule of its own."""
_OF_A_POINT = ["curve", "label", "cell", "status", "criterion", "resistance", "R_pl", "R_cr", "slenderness"]
_CONDITIONS = ("supports", "ends", "elastic_edges", "imperfection")
_LONGEST_QUOTE = 400


@dataclass(frozen=True)
class Points:
    """Points of capacity curves. A user's parameter may have any name, so they have a table to themselves."""

    shells: pd.DataFrame
    """The parameters of each point: first those that the study gives, and then those that follow."""
    found: pd.DataFrame
    """Its `curve`, its `resistance`, and R_pl, R_cr, kappa, alpha_G and alpha_I where they are computed."""
    variables: tuple[str, ...]
    """The parameters that the study gives, with several values."""
    swept: str
    proportional: bool
    """Whether R_pl is proportional to fy."""
    adaptive: str | None = None
    """The variable along which the run placed the points, to a tolerance."""

    def rows(self, chosen: np.ndarray | pd.Series) -> "Points":
        """Some of the points."""
        return replace(self, shells=self.shells[chosen], found=self.found[chosen])

    @property
    def solved(self) -> pd.Series:
        """True for each point that has a resistance."""
        return self.found["resistance"].notna()


@dataclass(frozen=True)
class OwnData:
    """The points of a study's GMNIA curves, or else of its GMNA curves."""

    analysis: str
    points: Points
    families: pd.DataFrame
    """The load case, quality class and the like of each point."""
    fits: pd.DataFrame
    constants: Mapping[str, float]
    """The parameters that have one value."""
    derived: Mapping[str, str]
    """The study's expressions for the parameters that follow from others, each after those that it needs."""
    uses_kappa: bool
    basis: str
    """The imperfection and the material, in words."""
    loads: Mapping[str, str]
    """Those of each load case, as the study writes them."""
    conditions: Mapping[str, str]
    """Likewise its supports and its imperfection."""


def own_data(results: Results, method: str) -> OwnData:
    """Read a study, with the curves' fits by one method. Raises InputError if it has nothing to offer."""
    if results.fits.empty:
        cause = "there are no capacity curves; add GMNIA, and name the parameter to sweep in `curves.sweep`"
        raise InputError(f"{results.file}: {cause}")
    analysis = "GMNIA" if (results.fits["analysis"] == "GMNIA").any() else "GMNA"
    fits = results.fits[(results.fits["analysis"] == analysis) & (results.fits["method"] == method)]
    curves = results.curves[results.curves["analysis"] == analysis].reset_index(drop=True)
    study = load_study(results.file, text=results.study, files=results.files)
    uses_kappa = analysis == "GMNIA" and study.settings.curves.plastic_reference == "imperfect"
    found = _found(curves, results.cells, uses_kappa)
    if found["resistance"].isna().all():
        raise InputError(f"{results.file}: no {analysis} cell has a resistance; see `shellcap status`")
    shells, material = _given(curves, results, study), study.settings.material
    variables = tuple(name for name in shells if shells[name].nunique() > 1)
    constants = {name: float(shells[name].iloc[0]) for name in shells if name not in variables}
    if "thickness" not in shells and (thickness := getattr(study.system, "thickness", None)):
        constants["thickness"] = thickness
    derived = _derived(study, shells)
    constants |= {name: getattr(material, name) for name in ("E", "nu") if name not in shells}
    proportional = study.system.collapse_is_proportional() and not material.stress_strain
    families = curves[
        [name for name in _FAMILIES if name in curves and (curves[name].fillna("") != "").all()]
    ]
    points = Points(
        shells, found, variables, study.swept, proportional, study.adaptive.name if study.adaptive else None
    )
    written = _basis(study, analysis), *_as_written(study, analysis)
    return OwnData(analysis, points, families, fits, constants, derived, uses_kappa, *written)


def _as_written(study: Study, analysis: str) -> tuple[dict[str, str], dict[str, str]]:
    """The loads of each case, and the other keys that a reader of the rule must know."""

    def quoted(value: object) -> str:
        text = yaml.safe_dump(
            [value], default_flow_style=True, sort_keys=False, allow_unicode=True, width=1e9
        )
        return shorten(text.strip()[1:-1], _LONGEST_QUOTE, placeholder=" and more, as in the study")

    keys = study.document.data
    names = [name for name in _CONDITIONS if name in keys and (name, analysis) != ("imperfection", "GMNA")]
    weight = ", and any self-weight" * (study.system_name == "tower")
    loads = {str(name): quoted(case) + weight for name, case in keys.get("load_cases", {}).items()}
    for name, factors in keys.get("combinations", {}).items():
        actions = {action: keys["actions"][action] for action in factors}
        loads[str(name)] = f"the factors {quoted(factors)} on {quoted(actions)}{weight}"
    return loads, {name: quoted(keys[name]) for name in names}


def _found(curves: pd.DataFrame, cells: pd.DataFrame, uses_kappa: bool) -> pd.DataFrame:
    """In `curves.csv`, R_pl holds kappa if the reference is imperfect. Here it is the perfect shell's."""
    kappa = curves["kappa"] if uses_kappa else 1.0
    resistance = curves["resistance"].where((curves["status"] == "done") & (curves["resistance"] > 0))
    marked = {
        mark: curves["cell"].isin(cells["cell"][cells[mark].astype(bool)] if mark in cells else [])
        for mark in ("doubtful", "outdated")
    }
    return curves[_OF_A_POINT].assign(
        resistance=resistance,
        R_pl=curves["R_pl"] / kappa,
        kappa=kappa,
        alpha_G=curves["R_perfect_elastic"] / curves["R_cr"],
        alpha=curves["R_elastic"] / curves["R_cr"],
        **marked,
    )


def _given(curves: pd.DataFrame, results: Results, study: Study) -> pd.DataFrame:
    """Where a cylinder's lengths are given in several measures, the first of them stands for all."""
    names = dict.fromkeys([*study.axes, "hardening", "delta_over_t"])
    columns = {name: f"grid_{name}" if f"grid_{name}" in curves else name for name in names}
    shells = pd.DataFrame({name: curves[key] for name, key in columns.items() if key in curves}, dtype=float)
    shells = shells.dropna(axis="columns", how="all")
    mixed = [name for name in shells if shells[name].isna().any()]
    if "delta_over_t" in mixed:
        raise InputError(f"{results.file}: its curves mix delta_over_t with other amplitudes; keep to one")
    if mixed:
        measure = next(name for name in mixed if name != "length")
        known = curves["cell"].map(results.cells.set_index("cell")[measure])
        shells = shells.drop(columns=mixed).assign(**{measure: known})
    return shells


def _derived(study: Study, shells: pd.DataFrame) -> dict[str, str]:
    """Their values are added to `shells`."""
    grid = getattr(study.system, "grid", None)
    axes = grid.items() if isinstance(grid, dict) else ()
    waiting, derived = {name: axis[0] for name, axis in axes if isinstance(axis[0], Written)}, {}
    while waiting:
        name = next(name for name, text in waiting.items() if text.expression.names <= set(shells))
        shells[name], derived[name] = waiting[name].expression(shells), str(waiting.pop(name))
    return derived


def _basis(study: Study, analysis: str) -> str:
    form = study.settings.imperfection.form
    shape = (
        "a perfect shell" if analysis == "GMNA" else f"a shell with the imperfection form {' or '.join(form)}"
    )
    return shape + " and a measured stress-strain curve" * bool(study.settings.material.stress_strain)
