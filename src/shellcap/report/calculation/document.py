"""The calculation of each verdict, as the values that `calculation.html.j2` sets out."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from shellcap.design.hand_rule import linear_analyses
from shellcap.design.sites import without_corners
from shellcap.design.verdict import Verdict
from shellcap.model.imperfection import DRAFT
from shellcap.model.loads import RingLoad, SurfaceLoad, Traction
from shellcap.report.calculation import structure, wording
from shellcap.report.calculation.actions import action_tables, case_words
from shellcap.report.calculation.check import Check
from shellcap.report.calculation.features import feature_table
from shellcap.report.calculation.imperfections import imperfection_tables
from shellcap.report.calculation.loads import load_table
from shellcap.report.calculation.stresses import hand_table, stress_table
from shellcap.report.calculation.trials import reference_table, shown_peak, trial_plot, trial_table
from shellcap.report.calculation.wording import number
from shellcap.report.findings import Findings
from shellcap.report.profiles import meridians

_SCOPE = (
    "This is the GMNIA check of buckling and plastic collapse in prEN 1993-1-6, as Sadowski and Seidel "
    "(2023) describe it. Fatigue, cyclic plasticity, rupture, connections and foundations are not checked."
)
_FROM_MEMORY = (
    "The limit of deformation, the search of the amplitudes and any amplitudes of the 2007 edition are from "
    "memory of its clause 8.7.2. Check them against the text."
)
_IMPERFECTIONS = (
    "The search tried the imperfections listed, and a form that is no weld or "
    "eigenmode may be worse. The wall "
    "must be built to the tolerances that they stand for. {} and residual stresses are not "
    "modelled, and buckling as a column only if that is among the modes."
)
_LOCAL_SUPPORTS = (
    "A local support is rigid. Neither it nor its connection is checked, and the supports share the load as "
    "if none settled."
)
_EDITIONS = {DRAFT: "prEN 1993-1-6, the draft of 2021", "2007": "EN 1993-1-6:2007"}


def calculation(findings: Findings, verdict: Verdict) -> dict[str, Any]:
    """All parts of one calculation. A part that has nothing to say is empty, and is left out of the page."""
    check = Check(findings, verdict)
    linear = linear_analyses(verdict.search)
    hand, governing = hand_table(check, linear) if linear else None, verdict.governing
    case = governing.outcome.cell.parameters.get("load_case", "") if governing else ""
    shown = next((analysis for analysis in linear if analysis.case == case), linear[0] if linear else None)
    factor, unit = wording.engineers_unit(check.unit)
    limited = governing and governing.criterion.startswith("largest_")
    figures: dict[str, Any] = {
        "cell": governing.outcome.cell.id if governing and governing.value else None,
        "factor": factor,
        "label": findings.study.system.quantity.capitalize() + (f" ({unit})" if unit else ""),
        "designLoad": verdict.design_load,
        "limit": governing.value if governing and limited else None,
        "trials": trial_plot(check),
        "meridian": None,
    }
    if shown and shown.outcome.response:
        profile = without_corners(shown.model, shown.outcome.response.profile)
        figures["meridian"] = meridians(
            shown.model, {name: column.tolist() for name, column in profile.items()}, verdict.design_load
        )[0]
    return {
        "subject": wording.subject(dict(verdict.parameters)),
        "verdict": _verdict(check),
        "part": check.part,
        "elevation": structure.elevation(check),
        "segments": structure.segment_table(check),
        "parameters": structure.parameters(check),
        "materials": structure.materials(check),
        "supports": list(structure.supports(check)),
        "features": feature_table(check),
        "actions": action_tables(check),
        "loads": load_table(check),
        "imperfections": imperfection_tables(check),
        "references": reference_table(check),
        "results": trial_table(check),
        "stresses": stress_table(check, linear) if linear else None,
        "stress_case": shown.case if shown else "",
        "hand": hand and hand[0],
        "hand_utilisation": hand and wording.utilisation(hand[1]),
        "limits": list(_limits(check, bool(linear))),
        "figures": figures,
    }


def _verdict(check: Check) -> dict[str, Any]:
    verdict, governing = check.verdict, check.verdict.governing
    found: dict[str, Any] = {
        "finding": str(verdict.finding),
        "doubts": [(_sentence(doubt.reason), _sentence(doubt.next_step)) for doubt in verdict.doubts],
        "notes": [*map(_sentence, verdict.notes), *_following(check)],
        "edition": _EDITIONS[check.settings.edition] if check.search.amplitude[1] else "",
        "design_load": wording.load(verdict.design_load, check.unit),
        "k": number(check.settings.k),
        "gamma": number(check.settings.gamma_M1),
        "resists": verdict.design is not None,
        "utilisation": verdict.design and wording.utilisation(verdict.design_load / verdict.design),
        "R_k": wording.load(verdict.characteristic, check.unit),
        "R_d": wording.load(verdict.design, check.unit),
        "trials": len(check.search.trials),
        "governing": None,
    }
    if governing:
        outcome = governing.outcome
        case = case_words(check, governing)
        depth = f" (δ_m = {number(governing.amplitude)} mm)" if governing.amplitude else ""
        found["governing"] = {
            "cell": outcome.cell.id,
            "result": wording.load(governing.value, check.unit),
            "case": wording.imperfection(outcome) + depth + f", under {case}" * bool(case),
            "criterion": wording.criterion(outcome, governing.criterion),
            "peak": wording.load(peak, check.unit) if (peak := shown_peak(check, governing)) else "",
            "place": check.place(outcome),
            "error": wording.error(outcome),
        }
    return found


def _sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:]}."


def _following(check: Check) -> Iterator[str]:
    if (change := check.search.following_change) is not None:
        yield (
            "Loads that turn with the top change the lowest result by "
            f"{change:+.1%}. The lower of the two stands."
        )


def _limits(check: Check, has_stresses: bool) -> Iterator[str]:
    """What the checker must accept, or check elsewhere."""
    settings, models = check.settings, [check.search.model(point) for point in check.search.structures]
    responses = [trial.outcome.response for trial in check.search.trials.values() if trial.outcome.response]
    loads = [load for model in models for load in model.loads]
    yield _SCOPE
    loads_are = "The loads"
    if not check.unit and check.verdict.design_load != 1:
        loads_are = f"The loads, times F_d = {number(check.verdict.design_load)} unless they are held,"
    added = "but those of the combinations" if action_tables(check) else "to those typed"
    yield f"{loads_are} are taken as design values. shellcap adds no load factor {added}."
    if any(model.holds_loads for model in models):
        yield "Held loads are applied first and stay. The resistance is a factor on the others."
    if not any(isinstance(load, SurfaceLoad) and load.kind is Traction.WEIGHT for load in loads):
        yield "Self-weight is not included."
    elif any(ring.arm for ring in check.model.rings):
        yield "The top flange is rigid, and V includes its weight."
    if turning := {load.follower for load in loads if isinstance(load, RingLoad)}:
        ways = " or ".join("turn with it" if turns else "keep their direction" for turns in sorted(turning))
        yield f"Loads on a rigid ring {ways}. The ring stays round and plane."
    typed = f"The calibration factor k_GMNIA = {number(settings.k_GMNIA)} is as the author typed it"
    if "k_from" in settings.model_fields_set:
        basis = "a test, which may not raise a resistance" if settings.k_from == "test" else "a known result"
        yield f"{typed}, and is said to come from {basis}. It is not verified."
    else:
        yield f"{typed}. The study does not say what it was calibrated on."
    local = check.model.local_features
    yield _IMPERFECTIONS.format("Features that are not listed above" if local else "Openings, attachments")
    if check.model.arcs or check.model.all_patches:
        yield _LOCAL_SUPPORTS
    also = f", or the path's displacement reaches {number(settings.largest_displacement)}" * bool(
        settings.largest_displacement
    )
    yield (
        "A trial ends at its first critical point, or where the wall has turned by "
        f"{number(settings.largest_rotation)} rad{also}."
    )
    if any(len(response.path) and np.isnan(response.path.rotation).all() for response in responses):
        yield (
            "Some results hold no rotations, so that limit is not applied to them. "
            "Only the built-in solver gives any."
        )
    yield _FROM_MEMORY
    ends = ", except near the ends, where it is kept elastic" * bool(check.model.elastic_zones)
    yield f"The material follows von Mises' yield criterion{ends}."
    if any(len(response.path) and response.discretisation_error is None for response in responses):
        yield "Where no error is given, none was estimated. Show by a finer mesh that it is small."
    if not has_stresses:
        yield "Linear stresses are not shown. They need an LA at the design load, on the built-in solver."
