"""The part of a calculation that says what was checked: geometry, material, supports and loads."""

import io
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from markupsafe import Markup

from shellcap.model.curves import Arc, Line
from shellcap.model.loads import Formula
from shellcap.model.material import Material
from shellcap.model.segment import End
from shellcap.model.shell import Model
from shellcap.model.supports import Movement, Ring
from shellcap.report.calculation.check import Check
from shellcap.report.calculation.wording import Table, number

_TALLEST = 5.8
"""In inches, so that the elevation fits under the verdict with its lettering at full size."""


def elevation(check: Check) -> Markup:
    """The dimensioned section under the governing load case, as SVG whose text stays text."""
    import matplotlib

    from shellcap.report.sketch.section import sketch

    governing, stream = check.verdict.governing, io.StringIO()
    name = (
        str(governing.outcome.cell.parameters.get("load_case", ""))
        if governing
        else next(iter(check.load_cases))
    )
    welded = [t.outcome.cell.problem.model.welds for t in check.search.trials.values()]
    model = replace(check.load_cases[name], welds=next(filter(None, welded), ()))
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": repr(check.verdict.parameters)}):
        figure = sketch({f"Load case {name}" if name else "": model})
        figure.set_figheight(min(figure.get_figheight(), _TALLEST))
        figure.savefig(stream, format="svg", bbox_inches="tight")
    drawing = re.sub(r"<(metadata|style)\b.*?</\1>", "", stream.getvalue(), flags=re.DOTALL)
    return Markup(drawing[drawing.index("<svg") :])


def pieces_by_name(model: Model) -> dict[str, list[int]]:
    """The segments under their names, from the top down. A branch may have cut one into pieces."""
    named: dict[str, list[int]] = {}
    for index, segment in enumerate(model.segments):
        named.setdefault(segment.name, []).append(index)
    middle = {n: sum(model.point(End(p[i], bool(i)))[1] for i in (0, -1)) for n, p in named.items()}
    return dict(sorted(named.items(), key=lambda item: -middle[item[0]]))


def _parts(model: Model) -> list[tuple[str, list[int]]]:
    """The same, but each ring of a family by itself, numbered from the lowest."""
    parts = []
    for name, pieces in pieces_by_name(model).items():
        chains = [pieces[:1]]
        for before, after in pairwise(pieces):
            if math.dist(model.point(End(before, True)), model.point(End(after, False))) > 1e-6 * model.size:
                chains.append([])
            chains[-1].append(after)
        chains.sort(key=lambda chain: model.point(End(chain[0], False))[1])
        parts += [(f"{name} {n}" if len(chains) > 1 else name, chain) for n, chain in enumerate(chains, 1)][
            ::-1
        ]
    return parts


def parameters(check: Check) -> str:
    """The values of the study's own parameters, those that follow from others too."""
    geometry, own = check.search.structures[0].geometry, check.findings.study.system.own_parameters()
    return ", ".join(
        f"{name} = {float(value):.6g}" for name, value in geometry.given + geometry.derived if name in own
    )


def segment_table(check: Check) -> Table:
    """A row for each strake or segment."""
    model, rows = check.model, []
    for name, pieces in _parts(model):
        first, last = model.segments[pieces[0]], model.segments[pieces[-1]]
        (r_0, z_0), (r_1, z_1) = model.point(End(pieces[0], False)), model.point(End(pieces[-1], True))
        sizes = [
            _span(model, *ends) for ends in ((z_0, z_1), (r_0, r_1), (first.thickness[0], last.thickness[1]))
        ]
        length = sum(model.segments[index].length for index in pieces)
        rows.append(
            [name, _shape(model, pieces[0]), *sizes, number(length), number(first.material.first_yield)]
        )
    sizes = ["#z (mm)", "#r (mm)", "#t (mm)", "#Length (mm)", "#f_y (MPa)"]
    caption = "Dimensions are those of the mid-surface" + ("; z is from midspan." if model.mirrored else ".")
    return Table([check.part.capitalize(), "Shape", *sizes], rows, caption)


def _span(model: Model, *ends: float) -> str:
    return " to ".join(dict.fromkeys(number(end if abs(end) > 1e-9 * model.size else 0.0) for end in ends))


def _shape(model: Model, index: int) -> str:
    curve = model.segments[index].curve
    if isinstance(curve, Line):
        out, up = (abs(end - start) / curve.length for start, end in zip(curve.start, curve.end, strict=True))
        return (
            "cylinder"
            if out < 1e-9
            else "plate"
            if up < 1e-9
            else f"cone, {math.degrees(math.asin(out)):.1f}°"
        )
    if isinstance(curve, Arc):
        kind = "sphere" if abs(curve.centre[0]) < 1e-6 * curve.radius else "torus"
        return f"{kind}, R = {number(curve.radius)} mm"
    return "spline"


def materials(check: Check) -> list[str]:
    """A sentence for each material, with its segments if there are several."""
    users: dict[Material, dict[str, None]] = {}
    for segment in check.model.segments:
        users.setdefault(segment.material, {})[segment.name] = None
    lines = [
        f"{', '.join(names)}: " * (len(users) > 1) + _material(material) for material, names in users.items()
    ]
    density = check.findings.study.settings.material.density
    return lines + ([f"Density {number(1e12 * density)} kg/m³"] if density else [])


def _material(material: Material) -> str:
    words = f"E = {number(material.E)} MPa, Poisson's ratio {number(material.nu)}"
    if not material.flow:
        return f"{words}, elastic"
    words += f", yield stress {number(material.first_yield)} MPa"
    if len(material.flow) == 1:
        return f"{words}, no hardening"
    (strain, stress), fy = material.flow[-1], material.first_yield
    if len(material.flow) == 2:
        return f"{words}, then a slope of {number((stress - fy) / (strain + (stress - fy) / material.E))} MPa"
    return f"{words}, hardening by a table of {len(material.flow)} points up to {number(stress)} MPa"


def supports(check: Check) -> Iterator[str]:
    """A sentence for each support, set of springs and rigid ring."""
    from shellcap.report.sketch.section import support_words

    model = check.model
    for support in model.supports:
        name, held = support_words(support), ", ".join(support.held)
        words = f"{name} (held: {held})" if name.startswith("BC") else name
        yield f"{edge_words(model, support.at)}: {words}"
    yield from _springs(model)
    for ring in model.rings:
        arm = f"; the loads act {number(ring.arm)} mm above it" if ring.arm else ""
        held = "clamped" if ring.clamped else "pinned"
        yield f"{edge_words(model, ring.at)}: a rigid ring, to which the wall is {held}{_freedoms(ring)}{arm}"
    if getattr(check.findings.study.system, "floating", False):
        yield "Floating: its loads balance, and nothing holds it along its axis"
    if patches := model.patches:
        width, kind = 2 * patches.half_angle * model.bounds[0], "columns" if patches.fixed else "brackets"
        heights = _span(model, patches.low, patches.high)
        yield f"{patches.count} {kind}, {number(width)} mm wide, at z = {heights} mm"


def _springs(model: Model) -> Iterator[str]:
    from shellcap.report.sketch import springs as sketch_springs

    for springs in model.edge_springs:
        where = f", on {springs.arcs.count} arcs" if springs.arcs else ""
        yield f"{edge_words(model, springs.at)}: springs, {sketch_springs.edge_words(springs)} of edge{where}"
    for bed in model.beds:
        names, law = ", ".join(dict.fromkeys(model.segments[index].name for index in bed.over)), ""
        if isinstance(formula := bed.stiffness, Formula):
            values = "".join(f", {name} = {number(value)}" for name, value in formula.parameters)
            law = f". In N and mm: {formula.text.replace(' * ', '·')}{values}"
        yield f"Over {names}: springs, {sketch_springs.bed_words(model, bed)}{law}"
    if model.springs:
        yield (
            "The springs are linear: they pull as they push, and never yield. The strength of the ground is "
            "not checked, and what they would carry beyond the collapse of the wall is not counted"
        )


def _freedoms(ring: Ring) -> str:
    ways = {
        Movement.X: "sway",
        Movement.Z: "move axially",
        Movement.ABOUT_Y: "tilt",
        Movement.ABOUT_Z: "twist",
    }
    free = [words for movement, words in ways.items() if movement not in ring.held]
    return f", free to {', '.join(free[:-1])}{' and ' * (len(free) > 1)}{free[-1]}" if free else ", fixed"


def edge_words(model: Model, end: End) -> str:
    """An end of the shell, by its height."""
    return f"{'Pole' if model.is_pole(end) else 'Edge'} at z = {_span(model, model.point(end)[1])} mm"
