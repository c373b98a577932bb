"""The actions and combinations on the calculation sheet. The results are made up."""

import html
import re

from shellcap.report.gathering import findings_of
from shellcap.report.page.document import write_page

CHECK = {"analyses": ["GMNIA"], "grid": {"quality_class": "B"}, "design_check": {"k_GMNIA": 1}}


def sheet(campaign):
    page = write_page(findings_of(campaign)).read_text(encoding="utf-8")
    assert "<i>odd" not in page
    text = html.unescape(re.sub(r"<[^>]+>", "", page.replace("</td>", "|")))
    return text.replace("\N{NO-BREAK SPACE}", " ").replace("\N{MULTIPLICATION SIGN}", "x")


def test_a_shell_shows_each_action_its_factors_and_what_governs(made_up):
    keys = {
        "system": "shell",
        "material": {"E": 2e5, "fy": 355, "density": 7.85e-9},
        "segments": [{"name": "wall", "from": [100, 0], "to": [100, 150], "t": 1}],
        "supports": [{"at": "wall.from", "hold": "BC1r"}, {"at": "wall.to", "hold": "BC2f"}],
        "imperfection": {"form": "weld", "at": 75},
        "actions": {
            "G": [{"weight": 1}, {"axial": -10, "at": "wall.to"}],
            "<i>odd": {"axial": -20, "at": "wall.to"},
        },
        "combinations": {"calm": {"G": 1.35}, "snow": {"G": 1.2, "<i>odd": 1.5}},
    }
    text = sheet(made_up(**CHECK, **keys))
    assert "under combination snow (1.2 x G + 1.5 x <i>odd)" in text
    assert "G|weight: 1|" in text and "<i>odd|axial: -20; at: wall.to|" in text
    assert re.search(r"calm\|1.35 x G\|[\d.]+\|\|\s+snow\|1.2 x G \+ 1.5 x <i>odd\|[\d.]+\|governs\|", text)
    assert "1.5 x <i>odd, axial: -20|Axial edge load 30 N/mm" in text and "Self-weight: 1.35 x" in text


def test_a_tower_shows_a_weight_that_has_no_factor(made_up, desk):
    keys = desk.tower(load_cases=None, actions={"G": {"V": 1e5}}, combinations={"A": {"G": 1.35}})
    text = sheet(made_up(**keys | CHECK, imperfection={"form": "weld"}))
    assert "At z = 300 mm the slope changes too much for a straight gauge" in text
    assert "A|1.35 x G + 1 x self-weight|" in text and "G|V: 100000|" in text
