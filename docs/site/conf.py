"""Sphinx's settings for `make docs`. What only a site needs is added here, and not in the pages."""

import re
import sys
from importlib.resources import files
from pathlib import Path

from sphinx.application import Sphinx

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE))

project = "shellcap"
copyright = "The shellcap contributors"
extensions = ["myst_parser", "mathml"]
exclude_patterns = ["site"]
highlight_language = "text"
smartquotes = False  # They would turn the two hyphens of an option into a dash.

myst_enable_extensions = ["dollarmath", "html_image"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 4

html_theme = "furo"
html_title = "shellcap"
html_math_renderer = "mathml"
html_css_files = ["manual.css"]
html_static_path = ["manual.css", str(files("ziamath.fonts") / "STIXTwoMath-Regular.ttf")]
html_copy_source = False


def navigation(readme: str) -> str:
    """The sidebar, from the README's table of pages. A bold row starts a section."""
    table = readme.partition("\n## Manual\n")[2]
    _, *parts = re.split(r"^\| \*\*(.+?)\*\* \|.*$", table, flags=re.MULTILINE)
    trees = []
    for caption, rows in zip(parts[::2], parts[1::2], strict=True):
        pages = re.findall(r"^\| \[(.+?)\]\(docs/(\S+)\.md\)", rows, re.MULTILINE)
        entries = "".join(f"{title} <{page}>\n" for title, page in pages)
        trees.append(f"```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n")
    return "\n".join(trees)


def add_navigation(app: Sphinx, page: str, source: list[str]) -> None:
    if page == app.config.root_doc:
        source[0] += "\n" + navigation((HERE.parents[1] / "README.md").read_text(encoding="utf-8"))


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_navigation)
