"""Holes, plates and local supports in VTU files, figures and the page."""

import math
from dataclasses import replace

import meshio
import numpy as np
import pytest

from shellcap.model.eigenmodes import Imperfect
from shellcap.model.imperfection import Eigenmode
from shellcap.model.surface import to_cylindrical
from shellcap.report.gathering import findings_of
from shellcap.report.page.document import write_page
from shellcap.report.profiles import meridians
from shellcap.report.shapes import ShapeReader, Shapes
from shellcap.report.sketch.section import sketch
from shellcap.report.skin import with_pieces
from shellcap.report.summary import summary
from shellcap.report.vtu import write_vtu
from shellcap.solvers.response import EquilibriumPath, Point, Response
from shellcap.store.record import Record, cell_folder, write_record

R, HEIGHT = 40, 60
KEYS = {
    "system": "shell",
    "analyses": ["LBA"],
    "material": {"E": 2e5, "fy": 250},
    "grid": {},
    "segments": [{"name": "wall", "from": [R, 0], "to": [R, HEIGHT], "t": 1}],
    "supports": [{"at": "wall.from", "hold": "BC1r"}, {"at": "wall.to", "hold": "BC2f"}],
    "load_cases": {"case": [{"at": "wall.to", "axial": -1}]},
    "openings": {"z": 30, "count": 2, "width": 16, "height": 24, "frame": {"depth": 6, "t": 2}},
}
RIBS = {
    "over": "wall",
    "count": 2,
    "theta": math.pi / 2,
    "depth": 8,
    "t": 1.5,
    "flange": {"width": 6, "t": 3},
}
PATCHES = {"over": "wall", "z": [48, 54], "hold": ["radial"], "count": 4, "theta": math.pi / 4, "width": 5}


def shapes_of(campaign):
    (outcome,) = (each for each in campaign.outcomes().values() if each.cell.problem.analysis == "LBA")
    return ShapeReader(campaign.modes)(outcome)


def test_a_vtu_file_has_the_true_area_of_every_part(made_up, desk):
    keys = KEYS | {"stringers": RIBS, "supports": [*KEYS["supports"], PATCHES]}
    write_vtu(desk.folder / "a.vtu", shapes_of(made_up(**keys)))
    mesh = meshio.read(desk.folder / "a.vtu")
    quads, part, t = mesh.cells_dict["quad"], mesh.cell_data["part"][0], mesh.cell_data["thickness"][0]
    corners = mesh.points[quads]
    facets = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2
    edge = math.pi * (3 * (8 + 12) - math.sqrt((3 * 8 + 12) * (8 + 3 * 12)))  # Ramanujan's, for an ellipse.
    wall = math.tau * R * HEIGHT - 2 * math.pi * 8 * 12 - 4 * 6 * 5
    volumes = np.bincount(part, t * np.linalg.norm(facets, axis=1))
    assert volumes == pytest.approx(
        [wall, 2 * edge * 6 * 2, 2 * 8 * 1.5 * HEIGHT, 2 * 6 * 3 * HEIGHT, 120], rel=2e-3
    )
    assert ((facets * corners[:, 0])[part == 0, :2].sum(axis=1) > 0).all()
    assert np.abs(corners[part == 3, :, 1]) == pytest.approx(R + 0.5 + 8 + 1.5)

    # The wall is one sheet, whose only free edges are its ends and its holes.
    sides = np.sort(np.stack([quads, np.roll(quads, 1, axis=1)], -1)[part % 4 == 0].reshape(-1, 2))
    sides, counts = np.unique(sides, axis=0, return_counts=True)
    free = np.linalg.norm(np.diff(mesh.points[sides[counts == 1]], axis=1), axis=2).sum()
    assert free == pytest.approx(2 * math.tau * R + 2 * edge, rel=2e-3)


def test_the_plates_of_a_vtu_file_are_as_bent_as_its_imperfection_says(made_up, desk):
    shapes = shapes_of(made_up(**KEYS | {"stringers": RIBS}))
    problem, mode = shapes.solved.problem, with_pieces(shapes.solved.problem, shapes.modes[0])
    model = replace(problem.model, eigenmode=Eigenmode(1, 0.5))
    dented = replace(problem, analysis=type(problem.analysis)("GNIA"), model=model)
    for name, solved in (("a", Imperfect(problem)), ("b", Imperfect(dented, mode))):
        write_vtu(desk.folder / f"{name}.vtu", Shapes(solved, [mode]))
    plain, bent = (meshio.read(desk.folder / f"{name}.vtu") for name in "ab")
    assert bent.points - plain.points == pytest.approx(0.5 * plain.point_data["mode_1"], abs=2e-3)
    assert bent.point_data["imperfection"] == pytest.approx(bent.points - plain.points, abs=1e-5)
    # The made-up mode is cos 4 theta outwards, and a stringer lies on a crest of it.
    flange = plain.cells_dict["quad"][plain.cell_data["part"][0] == 3].ravel()
    y = plain.points[flange, 1]
    assert to_cylindrical(plain.point_data["mode_1"][flange], np.sign(y) * np.pi / 2)[
        :, 0
    ].max() == pytest.approx(1, 0.01)


def test_the_page_draws_a_hole_as_a_hole(browser, made_up):
    campaign = made_up(**KEYS)
    browser.open(write_page(findings_of(campaign)), f"#cell={next(iter(campaign.cells))}")
    caption = browser.texts("#cell figcaption")[0]
    assert "sector of 90°" in caption and "Fourier" not in caption
    # Seen along the axis of the two holes, the page shows through them.
    script = """(() => {{
      const picture = Object.values(DATA.pictures)[0], canvas = html("canvas", {{width: 600, height: 600}});
      paintSurface(canvas, {}[0], [], 0, 0);
      const {{data}} = canvas.getContext("2d").getImageData(150, 150, 300, 300);
      return data.filter((value, i) => i % 4 === 3 && !value).length;
    }})()"""
    for surface in (
        "meshSurface(picture.mesh, picture.span)",
        "fieldSurface({...picture.modes[0], deepest: 1e-9}, picture.span)",
    ):
        seen = browser.js(script.format(surface)) / (0.95 * 600 / (2 * (R + 3))) ** 2
        # The frame is square to the wall, so its inner edge narrows the view.
        assert seen == pytest.approx(math.pi * 8 * 12 * (R - 3) / R, rel=0.03)


def test_the_sketch_shows_each_feature_where_it_is(desk):
    hole = KEYS["openings"] | {"count": 1}
    keys = KEYS | {"openings": hole, "stringers": RIBS, "supports": [*KEYS["supports"], PATCHES]}
    figure = sketch({"": desk.only_cell(**keys).problem.model})
    section, outside = figure.axes
    (cut,), (seen,) = (
        [p.get_xy() for p in a.patches if p.get_facecolor() == (1, 1, 1, 1)] for a in figure.axes
    )
    assert cut[:, 0].min() > 0 and [cut[:, 1].min(), cut[:, 1].max()] == pytest.approx([18, 42], abs=0.1)
    assert np.ptp(seen, axis=0) == pytest.approx([2 * R * math.sin(8 / R), 24], rel=1e-3)
    assert max(np.max(line.get_xdata()) for line in section.lines) == pytest.approx(R + 0.5 + 8)
    assert {text.get_text() for text in outside.texts} == {
        "opening\n16 by 24\nframe 6 by 2",
        "2 stringers from θ = 90°\n8 by 1.5, outside\nflange 6 by 3",
        "4 rigid patches from θ = 45°\n5 by 6\nradial held",
    }


def test_the_stresses_break_off_at_an_opening(made_up):
    campaign = made_up(solved=["LA"], **KEYS | {"analyses": ["LA"]})
    (outcome,) = campaign.outcomes().values()
    found = {each.theta: each for each in meridians(outcome.cell.problem.model, outcome.response.profile)}
    (gap,) = np.flatnonzero(np.isnan(found[0].along))
    assert found[0].along[[gap - 1, gap + 1]] == pytest.approx([18, 42], abs=1.5)
    assert not np.isnan(found[90].along).any()
    readings = outcome.response.readings
    assert readings["wall_stress"] == pytest.approx(max(outcome.response.profile["von_mises"]), rel=0.01)
    assert max(readings["wall_stress"], readings["plate_stress"]) == outcome.response.path.stress[0]


@pytest.mark.parametrize(("last", "shown"), [(1.5, "≥ 1.5"), (1.3, "1.4")])
def test_the_peak_stands_beside_a_kink(browser, made_up, desk, last, shown):
    campaign = made_up(**KEYS | {"analyses": ["GNA"]})
    (cell,) = campaign.cells.values()
    loads, margins = [0.5, 0.9, 1.0, 1.1, 1.4, last], [1.0, 0.1, 0.01, 0.1, 0.4, 0.4]
    points = [
        Point(n + 1, load, 1, margin) for n, (load, margin) in enumerate(zip(loads, margins, strict=True))
    ]
    response = Response(path=EquilibriumPath.through(points))
    write_record(cell_folder(desk.results, cell.id), Record(response, 1.0, origin=cell.origin))
    findings = findings_of(campaign.afresh())
    page = write_page(findings)
    browser.open(page, f"#cell={cell.id}")
    assert browser.texts("#cell .result b")[1:] == ["kink", shown]
    assert "The kink decides" in summary(findings.study, findings.tables, [page])
