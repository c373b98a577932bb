"""Fill in the templates of the page, and write it."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

from markupsafe import Markup, escape

from shellcap.report.findings import Findings
from shellcap.report.labels import load_label
from shellcap.report.page import terms
from shellcap.report.page.charts import capacity_charts, sensitivity_charts
from shellcap.report.page.listings import listings, telling_parameters
from shellcap.report.page.overview import overview
from shellcap.report.page.packing import Json, packed_table
from shellcap.report.page.paths import packed_paths
from shellcap.report.page.pictures import pictures
from shellcap.report.page.profiles import packed_meridian
from shellcap.report.sensitivity import CLASSES
from shellcap.report.style import COLOURS
from shellcap.report.tables.study import FITTED
from shellcap.solvers.templates import Templates
from shellcap.store.atomic import write_text
from shellcap.systems.table_columns import column_of

PAGE = "report.html"
MOST_CALCULATIONS = 6
"""A study with more verdicts is a survey, and has only their table."""


class PageTemplates(Templates):
    """The templates of the page. Every value that they are given is escaped."""

    def __init__(self, replacements: dict[str, Path]) -> None:
        super().__init__("report", replacements)
        self._environment.autoescape = True
        self._environment.filters["symbol"] = _with_subscripts
        self._environment.filters["symbols"] = _with_known_symbols
        self._environment.filters["prose"] = _as_prose
        self._environment.filters["unbroken"] = _unbroken


def write_page(findings: Findings, chosen: Sequence[str] = ()) -> Path:
    """Write `report.html`. The `chosen` cells have pictures, however large the study."""
    study, telling = findings.study, telling_parameters(findings)
    rows, tables = {name: row for row, name in enumerate(findings.outcomes)}, listings(findings, telling)
    calculations = _calculations(findings)
    own = list(map(column_of, study.system.own_parameters()))
    data = {
        "calculations": [found["figures"] for found in calculations],
        "tables": {name: packed_table(table, study.system.unit, own) for name, table in tables.items()},
        "words": terms.VALUES,
        "doubtful": terms.DOUBTFUL,
        "fitted": [terms.FIT_PARAMETERS[name] for name in FITTED],
        "parameters": findings.parameters,
        "telling": telling,
        "unit": study.system.unit,
        "loadLabel": load_label(study.system),
        "colours": COLOURS,
        "classes": CLASSES,
        "capacity": capacity_charts(findings, rows),
        "sensitivity": sensitivity_charts(findings, rows),
        "paths": packed_paths(findings.outcomes.values()),
        "pictures": pictures(findings, chosen),
    }
    text = PageTemplates(study.settings.templates).render(
        "page.html.j2",
        data=data,
        embedded=_embedded(data),
        tables=tables,
        calculations=calculations,
        **overview(findings),
    )
    write_text(findings.folder / PAGE, text)
    return findings.folder / PAGE


def _calculations(findings: Findings) -> list[Json]:
    if not 0 < len(findings.verdicts) <= MOST_CALCULATIONS:
        return []
    from shellcap.report.calculation.document import calculation

    found = [calculation(findings, verdict) for verdict in findings.verdicts]
    for figures in (each["figures"] for each in found if each["figures"]["meridian"]):
        figures["meridian"] = packed_meridian(figures["meridian"])
    return found


def _embedded(data: Json) -> Markup:
    """JSON that no text within it can lead out of its script element."""
    return Markup(json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"))


def _with_subscripts(label: str) -> Markup:
    return Markup(re.sub(r"_([A-Za-z0-9]+)", r"<sub>\1</sub>", str(escape(label))))


def _with_known_symbols(text: str) -> Markup:
    """Text that may hold a user's names, whose underscores stay as they are."""
    known = r"(?<![\w.`])(?:[δR]_(?:m|d|k|GMNIA)|F_d|k_GMNIA|[ht]_i)\b"
    return Markup(re.sub(known, lambda found: _with_subscripts(found[0]), str(escape(text))))


def _as_prose(note: str) -> Markup:
    """A note that was written for a terminal, with its symbols and commands set as such."""
    text = re.sub(r"`([^`]+)`", r"<code>\1</code>", str(_with_known_symbols(note)))
    return Markup(text.replace("gamma_M1", "\N{GREEK SMALL LETTER GAMMA}<sub>M1</sub>"))


def _unbroken(words: str) -> Markup:
    """Text in which no line ends between a symbol, its number and its unit, nor within a number."""
    quantity = r"(?:\b\w+ = )?-?\b\d[\d,.]* (?:mm|kNm|kN|MPa|kPa)\b|\b\d[\d.]*e[-+]\d+"
    return Markup(re.sub(quantity, r'<span class="quantity">\g<0></span>', str(escape(words))))
