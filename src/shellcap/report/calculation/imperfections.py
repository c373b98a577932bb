"""The part of a calculation that lists each imperfection, and says how its amplitude was set."""

import re
from dataclasses import replace

import numpy as np

from shellcap.design.modes import modes_in
from shellcap.design.trials import Trial
from shellcap.model.eigenmodes import BOW, TWIST
from shellcap.model.focus import PLAIN, Carrier
from shellcap.model.gauges import CALIBRATED_KINKS
from shellcap.model.imperfection import DRAFT, QUALITY_PARAMETER, TOLERANCE_OF_2007
from shellcap.model.welds import apart
from shellcap.report.calculation import wording
from shellcap.report.calculation.check import Check
from shellcap.report.calculation.trials import by_shape
from shellcap.report.calculation.wording import NOTHING, Table, number
from shellcap.store.outcome import Outcome
from shellcap.systems.imperfections import measured_welds, weld_calibration
from shellcap.systems.system import Imperfection

_GAUGES = {
    "lgx": "meridional",
    "lgw": "across the weld",
    "lgtheta": "circumferential",
    "bow": f"none: a bow of 1/{1 / BOW:.0f}",
    "twist": f"none: a plate bent by 1/{1 / TWIST:.0f}",
}
_NAMES = {
    r"(^|/)[nz][-\d]": " A name such as n0/z0..900 means the lowest mode with 0 waves under the "
    "stresses between those heights.",
    PLAIN: f" After {PLAIN} stands a mode of the same shell without its local features, and "
    "its eigenvalue there.",
    Carrier.ACROSS: " The mode across is the lowest if the stringers carry all the meridional force.",
    Carrier.BETWEEN: " The mode between is the lowest if the stringers stay straight.",
    Carrier.BOW: " The mode bow is the lowest if the wall is too stiff to buckle except as a column.",
    Carrier.PLATES: " The mode plates is the lowest under the stresses of the stringers and frames alone.",
}
_GAUGE_HEADINGS = ["Gauge", "#Length (mm)", "#Gap δ_0 (mm)", "#Amplitude δ_m (mm)"]


def imperfection_tables(check: Check) -> list[Table]:
    """The tables of the shapes that were tried, at their full amplitudes."""
    points = check.findings.plan.points
    deepest = [trials[0] for trials in by_shape(check).values()]
    pairs = [(trial, shape) for trial in deepest if (shape := points[trial.outcome.cell.id].imperfection)]
    welded = [(t.outcome, i) for t, i in pairs if t.outcome.cell.problem.model.welds and i.factor == 1]
    modal = [(t, i) for t, i in pairs if t.outcome.cell.problem.model.eigenmode and t.outcome.response]
    scanned = [(t.outcome, i) for t, i in pairs if t.outcome.cell.problem.model.measured]
    sets = {outcome.cell.problem.model.welds: (outcome, shape) for outcome, shape in welded}
    tables = [_welds(*pair) for pair in sets.values()]
    tables += [_eigenmodes(check, modal)] if modal else []
    return tables + ([_measured(check, *scanned[0])] if scanned else [])


def _how(imperfection: Imperfection) -> str:
    grade = imperfection.quality_class
    if grade and imperfection.gauges:
        return (
            f"Each is scaled until a gauge laid on the wall shows the gap that quality class {grade} allows."
        )
    if grade and imperfection.edition != DRAFT:
        return (
            f"The amplitude is {TOLERANCE_OF_2007[grade]:g} times the larger of 4√(r t) "
            f"and 25 t, for quality class {grade}."
        )
    if grade:
        return (
            f"The amplitude is √(r t) / Q, with Q = {QUALITY_PARAMETER[grade]:g} for quality class {grade}."
        )
    if imperfection.delta_over_t is None:
        return "Its amplitude is as measured."
    return f"The amplitude is given in the study, as {number(imperfection.delta_over_t)} times the thickness."


def _welds(outcome: Outcome, imperfection: Imperfection) -> Table:
    model, rows = outcome.cell.problem.model, []
    welds = sorted(measured_welds(model, imperfection), key=lambda each: -each[0].z)
    for weld, found, gap in welds:
        names = dict.fromkeys(model.segments[index].name for index in model.at_height(weld.z).segment[::-1])
        gauge = (
            [_GAUGES[found.gauge], number(found.length), number(round(gap, 6))] if found else [NOTHING] * 3
        )
        between = " and ".join(names) if len(model.segments) > 1 else ""
        rows.append(
            [
                wording.height(model, weld.z) if model.mirrored else number(weld.z),
                between,
                number(weld.half_wavelength),
                *gauge,
                number(weld.amplitude),
            ]
        )
    which = "A set of welds that lie apart" if imperfection.welds else "Weld depressions"
    caption = f"{which}, of Type A (Rotter and Teng, 1989), inwards and all round. {_how(imperfection)}"
    unbounded = replace(imperfection, bounded_kinks=False)
    perfect = replace(model, welds=())
    if kinks := [number(w.z) for w, found, _ in welds if found != weld_calibration(perfect, unbounded, w)]:
        concave, convex = (f"{abs(np.degrees(angle)):.3g}°" for angle in CALIBRATED_KINKS)
        caption += (
            f" At z = {' and '.join(kinks)} mm the slope changes too much for a straight gauge: a convex "
            f"turn counts as {convex} at most, and a concave one of over {concave} takes δ_m = δ_0."
        )
    if len(apart(model.welds, range(len(welds)))) < len(welds):
        caption += (
            " Welds that lie close together are scaled as one shape, and the gaps are those of that shape."
        )
    return Table(
        ["Weld" if model.mirrored else "#Weld at z (mm)", "Joins", "#Half-wave (mm)", *_GAUGE_HEADINGS],
        rows,
        caption,
    )


def _eigenmodes(check: Check, pairs: list[tuple[Trial, Imperfection]]) -> Table:
    rows, (factor, unit) = {}, wording.engineers_unit(check.unit)
    for trial, imperfection in pairs:
        outcome = trial.outcome
        read, model = outcome.response.readings if outcome.response else {}, outcome.cell.problem.model
        modes = modes_in(check.findings.outcomes[outcome.cell.needs or ""])
        names = imperfection.mode_name, read.get("mode_used")
        mode = next((m for m in modes if (m.name or m.number) in names), None)
        case = str(outcome.cell.parameters.get("load_case", "")) * (len(check.load_cases) > 1)
        rows[case, wording.shape(outcome).removeprefix("LBA mode ")] = [
            number(factor * mode.eigenvalue if mode else None),
            str(mode.waves) if mode and wording.has_waves(replace(model, eigenmode=None)) else "",
            number(round(mode.z, 6) if mode else None),
            _GAUGES.get(str(read.get("gauge")), NOTHING),
            *(number(float(read.get(name, "nan"))) for name in ("gauge_length", "delta_0")),
            number(trial.amplitude and trial.amplitude / imperfection.factor),
        ]
    caption = "Buckling modes of the perfect shell, by their deepest point. "
    if all(imperfection.gauges for _, imperfection in pairs) or not any(
        row[3] != NOTHING for row in rows.values()
    ):
        caption += _how(pairs[0][1])
    else:
        caption += (
            f"{_how(replace(pairs[0][1], gauges=()))} Where a gauge is named, it "
            "allows more, and sets the amplitude."
        )
    named = [imperfection.mode_name for _, imperfection in pairs if imperfection.mode_name]
    caption += "".join(
        words for pattern, words in _NAMES.items() if any(re.search(pattern, n) for n in named)
    )
    if any(imperfection.of_held_loads for _, imperfection in pairs):
        caption += (
            " A mode of the held loads is from an LBA of those alone, and its eigenvalue is a factor on them."
        )
    headings = [f"#Eigenvalue{f' ({unit})' * bool(unit)}", "#Waves", "#Crest at z (mm)", *_GAUGE_HEADINGS]
    return Table(["Load case", "LBA mode", *headings], [[*key, *row] for key, row in rows.items()], caption)


def _measured(check: Check, outcome: Outcome, imperfection: Imperfection) -> Table:
    model, rows = outcome.cell.problem.model, []
    for shape in model.measured:
        deepest = abs(shape.deviation(np.array(shape.s), np.linspace(0, 2 * np.pi, 721))).max()
        sizes = (len(shape.cosines[0]) - 1, shape.half_wave, deepest)
        rows.append([model.segments[shape.segment].name, *map(number, sizes)])
    assert imperfection.survey is not None
    name = imperfection.survey.scan.name
    headings = ["#Harmonics kept", "#Shortest half-wave kept (mm)", "#Largest deviation (mm)"]
    return Table(
        [check.part.capitalize(), *headings], rows, f"The shape measured in {name}. {_how(imperfection)}"
    )
