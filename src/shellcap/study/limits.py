"""The limits of a study. Those on its size apply to totals, and are checked before its cells are made."""

import numpy as np

from shellcap.model.focus import PLAIN, Carrier, Focus
from shellcap.model.koiter import shortest_half_wave
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.schema import MOST_CELLS
from shellcap.study.document import Document
from shellcap.study.settings import MeshSettings

MOST_SEGMENTS_IN_ALL = 2_000_000
"""Summed over the cells, each of which holds its own model in memory."""
MOST_ELEMENTS = 100_000
"""Along the meridian of an even mesh."""
USUAL_PER_HALF_WAVE = 4
"""What that count takes where the study leaves the size of elements to the solver."""
_SHARES = (np.arange(8) + 0.5) / 8


def check_cells(document: Document, cells: int, segments: int) -> None:
    """Refuse too many cells, or too many for the `segments` that each has."""
    if cells > MOST_CELLS:
        raise document.error(("grid",), f"this is {cells:,} cells; the limit is {MOST_CELLS:,}")
    if cells * segments > MOST_SEGMENTS_IN_ALL:
        cause = f"{cells:,} cells of {segments:,} segments are {cells * segments:,} segments in all"
        raise document.error(("grid",), f"{cause}; the limit is {MOST_SEGMENTS_IN_ALL:,}. Split the study")


def check_elements(document: Document, model: Model, mesh: MeshSettings) -> None:
    """Refuse a meridian that is too long for the size of its elements."""
    waves = shortest_half_wave(model.wall(Places.along([length * _SHARES for length in model.lengths])))
    half_waves = float(model.lengths @ (1 / waves).reshape(-1, len(_SHARES)).mean(axis=1))
    each = mesh.elements_per_half_wave or USUAL_PER_HALF_WAVE
    if each * half_waves > MOST_ELEMENTS:
        too_fine = USUAL_PER_HALF_WAVE * half_waves <= MOST_ELEMENTS
        drawn = next((key for key in ("segments", "strakes", "length") if key in document.data), "grid")
        raise document.error(
            ("mesh", "elements_per_half_wave") if too_fine else (drawn,),
            f"the meridian is {half_waves:,.0f} half-waves of a buckle long, which at {each:g} to each is "
            f"{each * half_waves:,.0f} elements; the limit is {MOST_ELEMENTS:,}",
        )


def check_focus(document: Document, model: Model, focus: Focus) -> None:
    """Refuse the name of a mode that a shell cannot have."""
    frames = focus.carrier == Carrier.PLATES and any(opening.frame for opening in model.openings)
    if focus.waves is not None and model.local_features:
        cause = (
            f"its wall is not the same all round, so no mode has exactly {focus.waves} waves; "
            f"`{PLAIN}{focus.name}` is that of its plain wall"
        )
    elif focus.carrier == Carrier.BOW and model.local_features:
        cause = f"its bow is that of its plain wall, which is named `{PLAIN}{focus.name}`"
    elif focus.needs_plates and not (model.stringers or frames):
        cause = f"the mode `{focus.carrier}` needs stringers" + " or a frame" * (
            focus.carrier == Carrier.PLATES
        )
    else:
        return
    raise document.error(("imperfection", "modes"), cause)
