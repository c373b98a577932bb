"""`modes.npz`, the mode shapes of one cell."""

import io
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from shellcap.errors import ShellcapError
from shellcap.model.mode import ModeShape
from shellcap.model.pieces import Kind, Piece
from shellcap.model.segment import Places
from shellcap.model.shell import Model
from shellcap.store.first_release.modes import whole_mode
from shellcap.store.soundness import MODES, modes_content

FORMAT_VERSION, WITHOUT_PIECES = 3, 2
"""A file is of the earlier version if that can hold it."""
_OF_A_PIECE = ("feature", "kind", "root", "tip", "shares")


class NoShapes(ShellcapError):
    """Some results were kept without their mode shapes."""


def packed_modes(modes: Sequence[ModeShape]) -> bytes:
    """The file of some shapes that share their grid."""
    grid, file = modes[0], io.BytesIO()
    pieces: dict[str, Any] = {"pieces": len(grid.pieces)} if grid.pieces else {}
    for n, piece in enumerate(grid.pieces):
        pieces |= {f"piece_{n}_{name}": getattr(piece, name) for name in _OF_A_PIECE}
        pieces[f"piece_{n}_kind"] = piece.kind.value
        pieces[f"piece_{n}_displacement"] = np.array([m.pieces[n].displacement for m in modes], np.float32)
    np.savez(
        file,
        format_version=FORMAT_VERSION if pieces else WITHOUT_PIECES,
        segment=grid.places.segment,
        s=grid.places.s,
        z=grid.z,
        theta=grid.theta,
        displacement=np.array([mode.displacement for mode in modes], dtype=np.float32),
        **pieces,
    )
    return file.getvalue()


def read_modes(folder: Path, model: Model) -> list[ModeShape]:
    """The shapes stored for a cell, each of the whole shell. `model` places those of the first format."""
    try:
        with np.load(io.BytesIO(modes_content(folder))) as stored:
            z, theta, shapes = stored["z"], stored["theta"], stored["displacement"].astype(float)
            if "format_version" not in stored:
                return [whole_mode(model, z, theta, shape) for shape in shapes]
            if stored["format_version"] > FORMAT_VERSION:
                raise ValueError("they were written by a later shellcap")
            places, pieces = Places(stored["segment"], stored["s"]), list(_pieces(stored))
            return [
                ModeShape(places, z, theta, shape, tuple(each[n] for each in pieces))
                for n, shape in enumerate(shapes)
            ]
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
        raise ShellcapError(f"{folder / MODES}: the modes cannot be read ({error})") from error


def _pieces(stored: Mapping[str, np.ndarray]) -> Iterator[list[Piece]]:
    """Each piece, in every mode."""
    for n in range(int(stored.get("pieces", 0))):
        feature, kind, root, tip, shares = (stored[f"piece_{n}_{name}"] for name in _OF_A_PIECE)
        modes = stored[f"piece_{n}_displacement"].astype(float)
        yield [Piece(int(feature), Kind(str(kind)), root, tip, shares, moved) for moved in modes]
