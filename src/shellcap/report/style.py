"""The colours and markers that the figures and the page share."""

COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9"),
    *("#882255", "#999933", "#332288"),
)
"""Okabe and Ito's colour-blind safe palette without its yellow, then three of Tol's muted colours."""
MARKERS = {
    "bifurcation": "o",
    "limit_point": "s",
    "kink": "^",
    "plateau": "D",
    "convergence_indicator": "v",
    "carried_load": "P",
    "none": "X",
}
FORMATS = (".png", ".pdf", ".svg")
"""The kinds of file in which a user may ask for a figure."""
