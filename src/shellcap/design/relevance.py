"""Whether the imperfections that a study allows its check can weaken the shell as it buckles.

A weld depression is round. It weakens a wall in meridional compression, but stiffens it like a ring against
the buckles that hoop compression or shear cause, which are long and wave round the circumference.
"""

from collections.abc import Iterator, Mapping

from shellcap.design.candidates import NOTABLE_SHARE
from shellcap.design.doubt import Doubt
from shellcap.design.search import DesignSearch
from shellcap.errors import ShellcapError
from shellcap.extraction.cluster import cluster_size
from shellcap.model.analysis import Analysis
from shellcap.model.plain import plain
from shellcap.model.symmetry import symmetry_of
from shellcap.solvers.response import Stop
from shellcap.store.outcome import Outcome
from shellcap.study.grid import GridPoint

LEAST_AMPLITUDE = 0.05
"""As delta/t. The finest quality class allows more than this even at r/t = 5, the thickest shell."""
ARBITRARY_MODE = "one of a cluster, whose order is arbitrary; `modes: worst` seeks the one that governs"


def lacks(search: DesignSearch) -> Iterator[Doubt]:
    """What is lacking among the GMNIAs of a search that is over."""
    depth = search.amplitude[0]
    if depth is not None and depth < LEAST_AMPLITUDE:
        step = f"give a quality_class, or a delta_over_t of {LEAST_AMPLITUDE} or more"
        yield Doubt("no imperfect shell was solved", step)
        return
    for point in search.structures:
        if doubt := _lack(search, point):
            case = dict(point.geometry.given).get("load_case")
            yield Doubt(f"{f'under {case}, ' if case else ''}{doubt.reason}", doubt.next_step)


def _lack(search: DesignSearch, point: GridPoint) -> Doubt | None:
    plan, lba = search.plan, search.references[Analysis.LBA, point]
    if lba.response and lba.response.stop is Stop.CONSTANT_LOADS:
        reason = "the LBA buckles under the constant loads alone, and so gives no modes"
        return Doubt(reason, "scale those loads with the others")
    tried = [
        t.outcome.cell for name, t in search.trials.items() if plan.points[name].geometry == point.geometry
    ]
    models = [cell.problem.model for cell in tried]
    has_modes = any(model.eigenmode for model in models)
    long_waves = any("mode_loads" in cell.parameters for cell in tried) or (has_modes and _driver_of(lba))
    if point in search.pressed_by_held_loads and not long_waves:
        reason = "the held loads cause hoop compression or shear, and no mode of that kind was tried"
        return Doubt(reason, "remove `imperfection.form` and `imperfection.modes`, or scale those loads")
    if point in search.without_a_ripple:
        reason = "only its local supports compress the wall, so no ripple was tried, and one may govern"
        step = "add the weight of the roof or the wall, or name the `imperfection.modes` that you accept"
        return Doubt(reason, step)
    if lba.response and not lba.response.eigenvalues:
        return None  # The scaled loads compress nothing.
    source = plan.study.system.mode_source(point.geometry)
    if not (has_modes or any(model.welds or model.measured for model in models)):
        return Doubt("no imperfect shell was solved", "name other imperfections, or none")
    if (has_modes and source == point.geometry) or any(
        m.measured and symmetry_of(m).waves > 1 for m in models
    ):
        return None
    try:
        driver = _driver(search, point)
        origin = next(each for each in search.structures if each.geometry == source)
        if not driver or (has_modes and _driver(search, origin) == driver):
            return None
    except ShellcapError as error:
        return Doubt(f"it is not known what buckles the perfect shell ({error})", "add its own eigenmodes")
    if has_modes:
        return Doubt(f"the perfect shell buckles in {driver}, unlike that of modes_from", "remove that key")
    reason = f"the perfect shell buckles in {driver}, for which welds are no relevant imperfection"
    return Doubt(reason, "remove `imperfection.form`, or add `eigenmode` to it")


def _driver(search: DesignSearch, point: GridPoint) -> str:
    """`hoop compression` or `shear` if they buckle the perfect shell, and otherwise nothing."""
    if found := _driver_of(search.references[Analysis.LBA, point]):
        return found
    if (model := search.model(point)).patches:
        return ""  # Local supports carry meridional loads alone.
    from shellcap.solvers.builtin.series.survey import survey

    return _named(*survey(plain(model)).drivers)


def _driver_of(lba: Outcome) -> str:
    read = lba.response.readings if lba.response else {}
    return _named(float(read.get("hoop_share", 0.0)), float(read.get("shear_share", 0.0)))


def _named(hoop: float, shear: float) -> str:
    if max(hoop, 0.0) + max(shear, 0.0) < NOTABLE_SHARE:
        return ""
    return "hoop compression" if hoop > shear else "shear"


def narrowings(search: DesignSearch) -> Iterator[str]:
    """How the study has narrowed the search, each as the end of "The study narrows the search to"."""
    study = search.plan.study
    form = study.settings.imperfection
    if not {"weld", "eigenmode"} <= set(search.forms):
        words = {"weld": "welds", "eigenmode": "eigenmodes", "measured": "a measured shape"}
        yield " and ".join(words[name] for name in search.forms)
    if form.at:
        yield "the welds at the heights that it gives"
    named = [f"mode {name}" for name in search.named_modes]
    named += [f"the modes of {study.part} {name}" for name in search.strakes]
    yield from named
    if "eigenmode" in search.forms and len(set(form.signs)) == 1:
        yield f"modes that point {'outwards' if form.signs[0] > 0 else 'inwards'}"
    if "eigenmode" in search.forms and any(
        study.system.mode_source(p.geometry) != p.geometry for p in search.structures
    ):
        yield "the modes of one load case"


def has_arbitrary_mode(outcome: Outcome, outcomes: Mapping[str, Outcome]) -> bool:
    """Whether a cell's imperfection is a mode chosen by its number, which lies in the LBA's cluster."""
    number, source = outcome.cell.parameters.get("mode"), outcomes.get(outcome.cell.needs or "")
    return bool(number and source and cluster_size(source.response) >= max(int(number), 2))
