"""The stress design of Annex D for each strake of a checked structure, from the stresses of its LA."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from shellcap.design.search import DesignSearch
from shellcap.design.sites import without_corners
from shellcap.model.analysis import Analysis
from shellcap.model.curves import point_at
from shellcap.model.loads import scaled
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.rules.strake_check import WITHOUT_CLASS, StrakeCheck, check_strake, hoop_force, stretch_of
from shellcap.store.outcome import Outcome


@dataclass(frozen=True)
class Linear:
    """The LA of one load case, at the design load."""

    case: str
    outcome: Outcome
    model: Model
    profile: dict[str, np.ndarray]
    """The forces and stresses along the meridian, but for those that depend on the mesh."""


def at_design_load(model: Model, factor: float) -> Model:
    """A model whose scaled loads are multiplied by a factor."""
    return replace(
        model, loads=tuple(load if load.constant else scaled(load, factor) for load in model.loads)
    )


def linear_analyses(search: DesignSearch) -> list[Linear]:
    """Those that can be scaled to the design load. With held loads, an LA holds at a factor of 1 alone."""
    found, factor = {}, search.check.design_load or 1.0
    for point in search.structures:
        outcome, model = search.references.get((Analysis.LA, point)), search.model(point)
        if (
            outcome
            and outcome.response
            and outcome.response.profile
            and (factor == 1 or not model.holds_loads)
        ):
            profile = {
                name: factor * column if name.startswith(("N_", "sigma_", "von_mises")) else column
                for name, column in without_corners(model, outcome.response.profile).items()
            }
            case = str(outcome.cell.parameters.get("load_case", ""))
            found[case] = Linear(case, outcome, at_design_load(model, factor), profile)
    return list(found.values())


def strake_checks(search: DesignSearch, linear: Linear) -> Iterator[tuple[int, StrakeCheck]]:
    """Each segment that the rule covers, with its check."""
    model, profile, (depth, grade) = linear.model, linear.profile, search.amplitude
    for index, segment in enumerate(model.segments):
        if stretch_of(model, index) is None:
            continue
        start, end = (point_at(segment.curve, s)[1] for s in (0.0, segment.length))
        share = (profile["z"] - start) / (end - start)
        rows = (profile["segment"] == segment.name) & (share > -1e-6) & (share < 1 + 1e-6)
        places = Places.on(index, segment.length * share[rows].clip(0, 1))
        forces = {name: profile[name][rows] for name in ("N_s", "N_stheta")}
        forces["N_theta"] = hoop_force(model, places, np.radians(profile["theta"][rows]))
        if found := check_strake(model, places, forces, grade or WITHOUT_CLASS, search.check.gamma_M1, depth):
            yield index, found
