"""`study.h5`, the record of a study. `docs/results.md` describes its layout."""

import io
import json
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote, unquote

import h5py
import numpy as np
import pandas as pd

from shellcap.arrays import Floats
from shellcap.readers.snapshot import remembered, snapshot
from shellcap.store.archive import Archive
from shellcap.store.atomic import write_bytes
from shellcap.store.outcome import Outcome
from shellcap.store.seals import USER_BLOCK, user_block
from shellcap.study.study import Study

FORMAT = "shellcap study"
FORMAT_VERSION = 1
_RESISTANCES: tuple[str, ...] = (
    "resistance",
    "uncertainty",
    "peak",
    "deformation_theory",
    "in_proportion",
    "R_cr",
    "R_pl",
    "R_elastic",
    "R_perfect_elastic",
)
_RESISTANCES += ("R_k", "R_d", "R_GMNIA", "design_load", "eigenvalue", "check_resistance")
_UNITS = {"fy": "MPa", "seconds": "s", "solver_seconds": "s", "mass": "tonne"}
_UNITS |= {"wall_stress": "MPa", "plate_stress": "MPa"}
_UNITS |= dict.fromkeys(("z", "buckle_height", "gauge_z", "gauge_length", "delta_0", "delta_m"), "mm")
_UNITS |= dict.fromkeys(("half_wave", "measured_peak"), "mm")
_UNITS |= {
    name + axis: unit
    for name, unit in (("tip_u", "mm"), ("tip_r", "rad"), ("base_F", "N"), ("base_M", "N mm"))
    for axis in "xyz"
}
_STRESS_UNITS = dict.fromkeys(("s", "r", "t", "u_r", "u_theta", "u_z", "u_normal"), "mm") | {
    "theta": "degree"
}
_STRESS_UNITS |= {"Q_s": "N/mm", "von_mises": "MPa"} | {
    name.format(direction): unit
    for name, unit in (
        ("N_{}", "N/mm"),
        ("M_{}", "N mm/mm"),
        ("sigma_{}_outer", "MPa"),
        ("sigma_{}_inner", "MPa"),
    )
    for direction in ("s", "theta", "stheta")
}
_CHUNK = 2**20


def attributes_of(study: Study) -> dict[str, object]:
    """The name, system, units and versions."""
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "shellcap_version": version("shellcap"),
        "name": study.settings.name,
        "system": study.system_name,
        "solver": study.settings.solver,
        "quantity": study.system.quantity,
        "resistance_unit": study.system.unit,
        "units": "N, mm, MPa, tonne, rad",
    }


def named_files(study: Study) -> dict[str, bytes]:
    """Every table and template that a study names, by its path from the study's folder."""
    with snapshot(study.document.path.absolute().parent, study.files) as files:
        for template in study.settings.templates.values():
            remembered(template, template.read_bytes)
    return files


def read_files(file: h5py.File) -> dict[str, bytes]:
    """The same, as stored. The first release stored none."""
    return {unquote(name): data[:].tobytes() for name, data in file.get("files", {}).items()}


def read_archive(file: h5py.File) -> Archive | None:
    """The cells' records and overrides. The first two releases stored none."""
    return Archive.from_data(json.loads(file["records"][:].tobytes())) if "records" in file else None


def write_study(
    path: Path,
    study: Study,
    tables: Mapping[str, pd.DataFrame],
    outcomes: Iterable[Outcome],
    archive: Archive | None = None,
) -> None:
    """Write the whole file anew. It is built in memory, so a full disk cannot leave HDF5 half way."""
    image = io.BytesIO()
    with h5py.File(image, "w", userblock_size=USER_BLOCK) as file:
        file.attrs.update(attributes_of(study))
        file["study"] = study.document.text
        files = file.create_group("files", track_order=True)
        for name, stored in named_files(study).items():
            files[quote(name, safe=" ")] = np.frombuffer(stored, np.uint8)
        if archive:
            text = json.dumps(archive.as_data(), separators=(",", ":"))
            content = np.frombuffer(text.encode(), np.uint8)
            file.create_dataset("records", data=content, chunks=(min(len(content), _CHUNK),), compression=1)
        units = _UNITS | dict.fromkeys(_RESISTANCES, study.system.unit)
        for name, table in tables.items():
            own_units = _STRESS_UNITS if name == "stresses" else {}
            _write_table(file.create_group(name, track_order=True), table, units | own_units)
        paths, eigenvalues = file.create_group("paths"), file.create_group("eigenvalues")
        for outcome in outcomes:
            response = outcome.response
            if response and len(response.path):
                _write_path(paths, outcome.cell.id, response.path_fields)
            if response and response.eigenvalues:
                eigenvalues[outcome.cell.id] = response.eigenvalues
    whole = image.getbuffer()
    whole[:USER_BLOCK] = user_block(whole)
    write_bytes(path, whole)


def _write_path(group: h5py.Group, cell: str, fields: Mapping[str, Floats]) -> None:
    """The low-level calls spare h5py from building the compound type anew for every cell."""
    rows = np.stack(list(fields.values()), axis=1, dtype="f8")
    kind = _path_type(tuple(fields))
    space = h5py.h5s.create_simple((len(rows),))
    h5py.h5d.create(group.id, cell.encode(), kind, space).write(space, space, rows, kind)


@cache
def _path_type(names: tuple[str, ...]) -> h5py.h5t.TypeID:
    return h5py.h5t.py_create(np.dtype([(name, "f8") for name in names]))


def _write_table(group: h5py.Group, table: pd.DataFrame, units: Mapping[str, str]) -> None:
    """Numbers get HDF5's own checksum too, which any program that reads them verifies."""
    for name, column in table.items():
        if pd.api.types.is_numeric_dtype(column):
            group.create_dataset(name, data=column.to_numpy(), fletcher32=len(column) > 0)
            group[name].attrs["unit"] = units.get(name, "")
        else:
            group.create_dataset(name, data=column.fillna("").to_numpy(object), dtype=h5py.string_dtype())


def read_table(group: h5py.Group) -> pd.DataFrame:
    """A group of columns as a table."""
    return pd.DataFrame(
        {name: data.asstr()[:] if data.dtype == object else data[:] for name, data in group.items()}
    )
