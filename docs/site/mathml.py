"""A Sphinx extension that typesets equations as MathML at build time, so that a page needs no network."""

import re
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.util import logging

LOGGER = logging.getLogger(__name__)
FUNCTION = re.compile(r"<mi>(?:cos|exp|ln|log|sin|tan)</mi>(?=<m[if])")
THIN_SPACE = '<mspace width="0.167em"/>'
"""TeX sets it between a function and its argument, and the converter does not."""


def typeset(node: nodes.Element, display: str) -> str:
    """The converter copies a command that it does not know into its output, so that is warned of."""
    markup = convert(node.astext(), display=display)
    for command in re.findall(r"\\[A-Za-z]+", markup):
        LOGGER.warning("%s cannot be typeset", command, location=node)
    return FUNCTION.sub(rf"\g<0>{THIN_SPACE}", markup)


def inline(translator: Any, node: nodes.math) -> None:
    translator.body.append(typeset(node, "inline"))
    raise nodes.SkipNode


def block(translator: Any, node: nodes.math_block) -> None:
    translator.body.append(f'<div class="math">{typeset(node, "block")}</div>\n')
    raise nodes.SkipNode


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_html_math_renderer("mathml", (inline, None), (block, None))
    return {"parallel_read_safe": True}
