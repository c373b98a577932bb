"""Buckling modes as VTU files, for ParaView."""

from pathlib import Path

import numpy as np

from shellcap.model.outline import is_open
from shellcap.model.surface import deviation, mid_surface, to_cartesian
from shellcap.report.shapes import Shapes
from shellcap.store.atomic import replacing


def write_vtu(path: Path, shapes: Shapes) -> None:
    """Write the whole imperfect mid-surface, with each mode and the imperfection as fields on it."""
    import meshio

    model, places, theta = shapes.model, shapes.modes[0].places, shapes.modes[0].theta[:-1]
    wall, imperfection = model.wall(places), deviation(model, places, theta, shapes.solved.mode)
    fields = {f"mode_{n}": mode.at(places, theta) for n, mode in enumerate(shapes.modes, start=1)}
    if shapes.solved.problem.analysis.imperfect:
        fields["imperfection"] = imperfection
    point_data: dict[str, np.ndarray] = {}
    for name, field in fields.items():
        point_data[name] = to_cartesian(field, theta).reshape(-1, 3).astype("f4")
        normal = np.einsum("ptc,pc->pt", field[..., ::2], wall.normal)
        point_data[f"{name}_normal"] = normal.ravel().astype("f4")

    grid = len(theta) * np.arange(len(places))[:, None] + np.arange(len(theta) + 1) % len(theta)
    rows = np.flatnonzero(np.diff(places.segment) == 0)
    below, above = grid[rows], grid[rows + 1]
    quads = np.stack([below[:, :-1], below[:, 1:], above[:, 1:], above[:, :-1]], axis=-1).reshape(-1, 4)
    thickness = (wall.thickness[rows] + wall.thickness[rows + 1]) / 2
    kept = ~is_open(model, places, theta).ravel()[quads].any(axis=1)
    mesh = meshio.Mesh(
        mid_surface(model, places, theta, shapes.solved.mode).reshape(-1, 3),
        [("quad", quads[kept].astype("i4"))],
        point_data=point_data,
        cell_data={
            "thickness": [np.repeat(thickness, len(theta))[kept]],
            "segment": [np.repeat(places.segment[rows], len(theta))[kept].astype("i4")],
        },
    )
    with replacing(path) as temporary:
        mesh.write(temporary, file_format="vtu")
