"""The meshes, imperfections and modes that the page draws, for as many cells as it can hold."""

import json
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.errors import ShellcapError
from shellcap.meshing.blocks.mesh import BlockMesh
from shellcap.meshing.blocks.whole import all_round
from shellcap.meshing.rule import Divisions
from shellcap.model.mode import ModeShape
from shellcap.model.outline import extents, is_open
from shellcap.model.pieces import Kind
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.model.surface import deviation
from shellcap.report.figures import spread
from shellcap.report.findings import Findings
from shellcap.report.page.blocks import borders, packed_cover, packed_pieces
from shellcap.report.page.packing import Json, coordinates, number, numbers, quantised
from shellcap.report.page.profiles import packed_meridian
from shellcap.report.profiles import meridians
from shellcap.report.shapes import ShapeReader, Shapes, close_up, wall_places
from shellcap.report.skin import at_rest, cover, deepest_drawn, imperfection_on, planned_blocks, with_pieces
from shellcap.solvers.builtin.around import has_elements
from shellcap.store.outcome import Outcome, Status

MOST_PICTURED = 300
MOST_VALUES = 5_000_000
"""Of all fields together, a byte each. The cells that a user names do not count."""
MOST_MODES = 10
"""Of a cell that a user has not named."""
MOST_ROWS, MOST_COLUMNS = 240, 192
COLUMNS_PER_FEATURE = 12
"""A shell with many stringers or supports has more columns, up to three times as many."""
_PROFILE_BYTES = 90
"""Of one row of a linear analysis."""
_SAME = 1e-7
"""Places are the same within this share of the shell's size."""


def pictures(findings: Findings, chosen: Sequence[str]) -> dict[str, Json]:
    """The pictures of the chosen cells, and of the others in order of their interest."""
    read, found, size = ShapeReader(findings.modes), {}, 0
    for name in dict.fromkeys([*chosen, *_by_interest(findings)]):
        if size > MOST_VALUES:
            break
        outcome = findings.outcomes[name]
        try:
            shapes = read(outcome)
            picture = found[name] = _picture(
                findings, outcome, shapes, None if name in chosen else MOST_MODES
            )
        except ShellcapError as error:
            found[name] = {"error": str(error).replace(str(findings.folder), str(findings.study.folder))}
            continue
        if outcome.response and outcome.response.profile:
            picture["meridians"] = list(
                map(packed_meridian, meridians(shapes.model, outcome.response.profile))
            )
        if name not in chosen:
            size += _PROFILE_BYTES * len(outcome.response.profile.get("s", ())) if outcome.response else 0
            fields = list(filter(None, [picture["imperfection"], *picture["modes"]]))
            size += sum(len(field["rows"]["z"]) * len(field["theta"]) for field in fields)
            size += sum(len(json.dumps(each.get("pieces", ""))) for each in (picture["mesh"], *fields))
    return found


def _by_interest(findings: Findings) -> list[str]:
    """Some governing cells, LAs, LBAs and cells without a resistance, then a sample of the rest."""
    outcomes, verdicts = findings.outcomes, findings.tables["verdicts"]
    begun = [name for name, o in outcomes.items() if o.status not in (Status.PENDING, Status.SKIPPED)]
    kinds = (
        list(verdicts["cell"].dropna()) if "cell" in verdicts else [],
        [name for name in begun if outcomes[name].cell.problem.analysis in ("LA", "LBA")],
        [name for name in begun if outcomes[name].status is not Status.DONE],
    )
    first = dict.fromkeys(name for kind in kinds for name in spread(kind, MOST_PICTURED // 6))
    return [*first, *spread([name for name in begun if name not in first], MOST_PICTURED - len(first))]


def _picture(findings: Findings, outcome: Outcome, shapes: Shapes, most_modes: int | None) -> Json:
    model, problem, solver = shapes.model, shapes.solved.problem, outcome.cell.solver
    # The decks of `brackets` and `columns` have a grid of their own.
    in_blocks = (
        has_elements(problem, outcome.response)
        if solver == "builtin"
        else replace(model, patches=None).local_features
    )
    blocks = planned_blocks(problem, shapes.solved.mode) if in_blocks else None
    modes = [with_pieces(problem, mode) for mode in shapes.modes[:most_modes]]
    return {
        "span": coordinates(np.array(model.bounds[1:])),
        "mesh": _blocks(model, blocks) | {"ofDeck": solver != "builtin"}
        if blocks
        else _mesh(model, findings.solver(solver).divisions(problem)),
        "imperfection": _imperfection(shapes, blocks),
        "modes": [_field(model, mode, with_points=not n) for n, mode in enumerate(modes)],
    }


def _mesh(model: Model, mesh: Divisions) -> Json:
    places = wall_places(model, Places.along(mesh.s))
    gaps = [np.abs(s - mesh.s[index]).min() for index, s in zip(places.segment, places.s, strict=True)]
    first = np.array([s[0] for s in mesh.s])[places.segment]
    return {
        "rows": _rows(model, places),
        "theta": coordinates(mesh.theta),
        "along": mesh.along,
        "rings": np.flatnonzero(np.array(gaps) < _SAME * model.size).tolist(),
        "first": int(np.argmax(places.s >= first - _SAME * model.size)),
    }


def _blocks(model: Model, mesh: BlockMesh) -> Json:
    """The mesh of a sector, and its images all round."""
    lines, sector = mesh.lines, mesh.lines.sector
    places, theta = wall_places(model, Places.along(lines.divisions)), all_round(sector, lines.theta)
    shape = replace(at_rest(mesh), places=places, theta=theta)
    return _mesh(model, Divisions(lines.divisions, theta)) | {
        "sector": numbers([sector.start, sector.end]),
        "count": len(mesh.elements),
        "facing": number(model.local_features[0].theta if model.local_features else sector.start, 4),
        "cover": packed_cover(cover(model, shape)),
        "pieces": list(packed_pieces(model, shape, 0.0)),
    }


def _rows(model: Model, places: Places) -> Json:
    """The circles of the wall, with their normals, and the rows at which a segment starts."""
    wall = model.wall(places)
    return {
        "r": coordinates(wall.r),
        "z": coordinates(wall.z),
        "normal": quantised(wall.normal, "i1"),
        "starts": np.flatnonzero(np.diff(places.segment, prepend=-1)).tolist(),
    }


def _imperfection(shapes: Shapes, blocks: BlockMesh | None) -> Json | None:
    model, mode = shapes.model, shapes.solved.mode
    if model.eigenmode and mode:
        field = _field(model, with_pieces(shapes.solved.problem, mode).times(model.eigenmode.amplitude))
        return field | {"form": f"LBA mode {model.eigenmode.name or model.eigenmode.number}"}
    if model.measured:
        scanned = Places.along(
            [np.ravel([m.s for m in model.measured if m.segment == i]) for i in range(len(model.segments))]
        )
        places, count, form = wall_places(model, scanned), MOST_COLUMNS, "Measured shape"
    elif model.welds:
        form = "Weld depression" if len(model.welds) == 1 else f"{len(model.welds)} weld depressions"
        places, count = wall_places(model), 2
    else:
        return None
    if blocks and model.local_features:
        return _field(model, imperfection_on(at_rest(blocks), model, None)) | {"form": form}
    theta = np.linspace(0.0, 2 * np.pi, count)
    moved = ModeShape(places, model.wall(places).z, theta, deviation(model, places, theta, None))
    return _field(model, moved, MOST_ROWS * MOST_COLUMNS // count) | {"form": form}


def _field(model: Model, shape: ModeShape, most_rows: int = MOST_ROWS, *, with_points: bool = True) -> Json:
    """A displacement along the normal. Of one that is symmetric about theta = 0, half is enough.

    The modes of a cell share the points of their pieces, which only the first need be given `with_points`.
    """
    places, theta, covered = shape.places, shape.theta, cover(model, shape)
    normal = np.where(is_open(model, places, theta), 0.0, shape.normal(model))
    (bending, plate), half, features = shape.bending(model), len(theta) // 2 + 1, extents(model)
    at_holes = (p.largest_deflection(features[p.feature]) for p in shape.pieces if p.kind is Kind.WALL)
    largest = max([float(np.abs(normal).max()), *at_holes, bending])
    even = (
        np.allclose(theta + theta[::-1], 2 * np.pi)
        and np.abs(normal - normal[:, ::-1]).max() < largest / 127
        and (covered == covered[:, ::-1]).all()
    )
    if even and len(theta) % 2:
        theta, normal, covered = theta[:half], normal[:, :half], covered[:, : half - 1]
    by_row, by_column = np.abs(normal).max(axis=1), np.abs(normal).max(axis=0)
    ends = np.flatnonzero(np.diff(places.segment))
    rows = np.union1d(_kept(by_row, most_rows), [*ends, *ends + 1, *borders(covered, 0)]).astype(int)
    wanted = COLUMNS_PER_FEATURE * max((each.count for each in model.local_features), default=0)
    columns = np.union1d(
        _kept(by_column, int(np.clip(wanted, MOST_COLUMNS, 3 * MOST_COLUMNS))), borders(covered, 1)
    )
    crest = model.wall(places[[int(by_row.argmax())]])
    field = {
        "rows": _rows(model, places[rows]),
        "theta": coordinates(theta[columns]),
        "values": quantised(normal[np.ix_(rows, columns)] / (largest or 1.0), "i1"),
        "largest": number(largest),
        "closeUp": numbers(close_up(model, float(crest.z[0])), 7),
        "facing": number(theta[by_column.argmax()], 4),
        "upwards": number(crest.normal[0, 1], 2),
    }
    if not model.local_features:
        return field
    return field | {
        "cover": packed_cover(covered[np.ix_(rows[:-1], columns[:-1])]),
        "pieces": list(packed_pieces(model, shape, largest or 1.0, with_points=with_points)),
        "deepest": number(deepest_drawn(model)),
        "bendsMost": plate.kind if plate and bending == largest else None,
    }


def _kept(size: Floats, most: int) -> Ints:
    """At most about `most` lines of a grid: its ends, its crest, and chiefly those at which it moves."""
    if len(size) <= most:
        return np.arange(len(size))
    weight = np.cumsum(np.where(size > 0.03 * size.max(), 1.0, 0.1))
    even = np.searchsorted(weight, np.linspace(weight[0], weight[-1], most)[:-1])
    return np.unique([*even, size.argmax(), len(size) - 1])
