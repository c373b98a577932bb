"""A first study of a system: its example, with the analyses that are forecast to finish quickly."""

import re
import unicodedata
from pathlib import Path
from tempfile import TemporaryDirectory

from shellcap.errors import InputError
from shellcap.solving.campaign import Campaign
from shellcap.study.commented import as_shipped, commented
from shellcap.study.examples import GALLERY, shipped_tables, small_example
from shellcap.study.study import load_study

QUICK = 30.0
"""Core-seconds."""
_CHEAPER = (["LBA", "MNA"], ["LBA"], ["LA"])


def starter_files(system: str, file: Path, name: str) -> dict[Path, str]:
    """The text of a system's or an example's study, and of its tables, by path. Nothing is written there."""
    name = re.sub(r"[^\w .+-]+", "-", unicodedata.normalize("NFC", name))[:60].strip(" .+-") or system
    if system in GALLERY:
        return {file: as_shipped(system, name)} | {
            file.parent / table: text for table, text in shipped_tables(system).items()
        }
    example, refusal = small_example(system, name), ""
    tables = {file.parent / table: text for table, text in example.tables.items()}
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for table, text in example.tables.items():
            (folder / table).write_text(text, encoding="utf-8")
        for solver in ("builtin", "calculix"):
            forecasts = {}
            for analyses in (example.data["analyses"], *_CHEAPER):
                text = commented(example.data | {"solver": solver, "analyses": analyses})
                try:
                    forecasts[text] = _seconds(folder / file.name, text)
                except InputError as error:
                    refusal = str(error).replace(str(folder / file.name), "the draft")
                if forecasts.get(text, QUICK) < QUICK:
                    return {file: text} | tables
            if forecasts:
                return {file: min(forecasts, key=forecasts.__getitem__)} | tables
    raise InputError(
        f"no study of `{system}` can be made up: {refusal}\n"
        f"Give its fields `examples=[...]`, or put a study of it in config/{system}.yaml."
    )


def _seconds(path: Path, text: str) -> float:
    campaign = Campaign(load_study(path, text=text), path.parent / "results")
    return sum(campaign.cost(cell).seconds for cell in campaign.cells.values())
