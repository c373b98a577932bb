"""A design check as a calculation. Its LAs are solved, and its other results are made up."""

import base64
import math
import re

import meshio
import numpy as np
import pytest

import shellcap
from shellcap.report.gathering import findings_of
from shellcap.report.page.document import write_page
from shellcap.report.writing import report
from shellcap.store.record import Record, cell_folder, write_record

STEEL = {"E": 210e3, "fy": 355}
TUBE = {
    "analyses": ["GMNIA"],
    "material": STEEL,
    "thickness": 10,
    "imperfection": {"form": "weld"},
    "grid": {"r_over_t": 100, "L_over_r": 4, "quality_class": "B"},
    "design_check": {"k_GMNIA": 0.9, "design_load": 7.5e9},
}
VESSEL = {
    "system": "shell",
    "analyses": ["GMNIA"],
    "material": STEEL,
    "grid": {"R": 2000, "quality_class": "B"},
    "segments": [
        {"name": "wall", "from": ["R", 0], "to": ["R", 12000], "t": 20},
        {"name": "dome", "from": ["R", 12000], "to": [0, 14000], "centre": [0, 12000], "t": 20},
    ],
    "stiffeners": [{"name": "ring", "over": "wall", "spacing": 6000, "depth": 200, "t": 20}],
    "supports": [{"at": "wall.from", "hold": "BC1r"}],
    "load_cases": {"vacuum": [{"external_pressure": 0.1}]},
    "imperfection": {"form": "eigenmode", "modes": 1, "signs": 1},
    "design_check": {"k_GMNIA": 1},
}


def show(browser, campaign):
    browser.open(write_page(findings_of(campaign)))
    return browser.js("['verdict', 'calculation'].map(id => document.getElementById(id).innerText).join()")


def rows(browser):
    """The rows of the last table, which is that of the hand rule."""
    table = "[...document.querySelectorAll('.sheet')].at(-1)"
    return browser.js(
        f"[...{table}.tBodies[0].rows].map(row => [...row.cells].map(cell => cell.textContent))"
    )


def test_a_tube_reads_as_a_calculation_and_prints_on_a4(browser, made_up):
    text = show(browser, made_up(solved=["LA"], error=0.004, **TUBE))
    assert browser.js("document.querySelector('section').id") == "verdict" and not browser.texts("#capacity")
    # The made-up GMNIA is 0.45 Mcr.
    design = 0.9 * 0.45 * math.pi * 210e3 * 1000 * 10**2 / math.sqrt(2.73) / 1.1
    assert browser.texts("#verdict dd b") == [f"{design / 1e6:,.0f} kNm"]
    for words in ("Passes", "M = 7,500 kNm", "at midspan", "0.40%, estimated", "Q = 25", "secondary sources"):
        assert words in text
    assert not re.search(r"[a-z]_[a-zA-Z]|\de[+-]\d|waves? around|N mm", text)
    hand = shellcap.design_cylinder(
        r=1000, t=10, length=4000, **STEEL, quality_class="B", ends="BC1-BC1", sigma_x=7.5e9 / (math.pi * 1e7)
    )
    assert float(rows(browser)[0][-1]) == pytest.approx(hand.utilisation, abs=0.003)
    assert (
        len(browser.texts("[data-governing] canvas")) == 2
        and len(browser.texts("[data-stresses] .plot")) == 4
    )

    pdf = base64.b64decode(browser.call("Page.printToPDF", preferCSSPageSize=True)["data"])
    pages = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)
    assert 3 <= len(pages) <= 6 and {(round(float(w)), round(float(h))) for w, h in pages} == {(595, 842)}


def test_a_stiffener_divides_a_wall_and_a_dome_has_no_hand_rule(browser, made_up):
    campaign = made_up(solved=["LA"], **VESSEL)
    text = show(browser, campaign)
    assert "sphere, R = 2,000 mm" in text and "External pressure 0.1 MPa" in text
    assert "Annex D, which covers only cylinders and cones" in text
    assert f"{0.1 * math.pi * 2000**2 / 1e3:,.0f} kN downwards" in text
    (name, _, length, meridional, hoop, _), lower = rows(browser)
    assert (length, meridional, hoop) == ("6,000", "5.0 / 244.5", "10.0 / 38.1")
    assert (name, lower[0]) == ("wall, z = 6,000 to 12,000", "wall, z = 0 to 6,000")
    written = report(campaign)
    assert any(path.name.endswith("-stresses.pdf") for path in written.files)
    mesh = meshio.read(written.modes[0])
    corners = mesh.points[mesh.cells_dict["quad"]]
    area = np.linalg.norm(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]), axis=1) / 2
    assert area.sum() == pytest.approx(2 * math.pi * (2000 * 12000 + 2000**2 + 2100 * 200), rel=0.005)


def test_a_doubtful_or_missing_result_gives_no_resistance(browser, made_up, desk):
    campaign = made_up(error=0.03, **TUBE | {"design_check": {"k_GMNIA": 1, "design_load": 7500}})
    text = show(browser, campaign)
    assert re.match(r"Check the input: s\.yaml, line .* kN or metres", browser.texts("#verdict .warning")[0])
    assert text.index("Check the input") < text.index("Why there is no verdict") < text.index("Next step")
    assert "No verdict" in text and "none can be given" in text and "Utilisation" not in text
    assert "Linear stresses are not shown" in text and "may be too high" in browser.texts(".caution")[0]
    assert "doubtful: may be too high" in browser.texts("#cells td")
    for name in campaign.cells:
        write_record(cell_folder(desk.results, name), Record(None, 1, failure="it crashed"))
    assert "none: it crashed" in show(browser, campaign.afresh()) and not browser.texts("[data-governing]")


def test_a_measured_shape_and_a_search_are_each_accounted_for(browser, made_up, desk):
    (desk.folder / "shape.csv").write_text("m,n,cos,sin\n0,5,3,0\n")
    shapes = {"form": ["measured", "eigenmode"], "file": "shape.csv", "modes": "worst", "signs": 1}
    campaign = made_up(**TUBE | {"imperfection": shapes})
    text = show(browser, campaign)
    assert "The shape measured in shape.csv" in text and "LBA mode 1, outwards" in text
    assert "yes" in browser.texts("#search td") and "shape.csv" in browser.texts("#scans td")
    browser.show(next(name for name, cell in campaign.cells.items() if cell.problem.model.measured))
    assert "Measured shape, up to 4 mm" in browser.texts("#cell figcaption")[1]


def test_the_sheet_gives_every_input_as_it_was_typed(browser, made_up):
    loads = [
        {"weight": 1.35},
        {"janssen": {"unit_weight": "1.5 * 9e-6", "K": 0.6, "mu": 0.44}, "over": "wall"},
    ]
    keys = VESSEL | {"title": "<b>Silo 3", "project": "North yard", "load_cases": {"full": loads}}
    keys |= {
        "material": STEEL | {"density": 7.85e-9},
        "design_check": {"k_GMNIA": 1, "design_load": 2, "edition": 2007},
    }
    keys["stiffeners"] = [VESSEL["stiffeners"][0] | {"spacing": 4000}]
    text = show(browser, made_up(**keys))
    weight = 7.85e-9 * 9.81 * 20 * 2 * math.pi * (2000 * 12000 + 2000**2 + 2 * 2110 * 200)
    assert browser.texts("header h1") == ["<b>Silo 3"] and browser.texts(".project") == [
        "Project: North yard"
    ]
    assert f"1.35 \N{MULTIPLICATION SIGN} {weight:.4g} kN = {1.35 * weight:.4g} kN" in text
    assert "unit_weight = 1.5 * 9e-6, K = 0.6, mu = 0.44" in text and "7,850 kg/m³" in text
    assert {"ring 1", "ring 2"} < set(browser.texts(".sheet td")) and "EN 1993-1-6:2007" in text
    assert "does not say what it was calibrated on" in text and browser.texts("[data-trials] .plot")
    assert "The loads, times Fd = 2 unless they are held, are taken as design values" in text
    assert "9e-6" in browser.texts(".sheet .quantity")
