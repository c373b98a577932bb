"""Springs in ABAQUS: an element between each node and the ground, in a direction that is fixed."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from shellcap.model.surface import to_cartesian
from shellcap.solvers.abaqus.mesh import ShellMesh
from shellcap.solvers.springs import spread_springs
from shellcap.solvers.templates import number

DIGITS = 6
"""Springs whose stiffness and slope agree to so many digits share a set."""
Kind = tuple[int, float | None, float]
"""A direction from 1 to 6, the slope in degrees of its cylindrical axes or None for x, y and z, and a
stiffness."""


def spring_cards(mesh: ShellMesh) -> str:
    """Their elements, numbered after those of the wall."""
    sets: dict[Kind, list[int]] = defaultdict(list)
    for node, (direction, slope, stiffness) in _at_nodes(mesh):
        sets[direction, slope, float(f"{stiffness:.{DIGITS}g}")].append(node)
    slopes = list(dict.fromkeys(slope for _, slope, _ in sets if slope is not None))
    lines, element = (
        ["** Springs. Their axes are cylindrical, and turned about the circumference."],
        len(mesh.elements),
    )
    for count, angle in enumerate(slopes, start=1):
        lines += [f"*ORIENTATION, NAME=SLOPE_{count}, SYSTEM=CYLINDRICAL", "0., 0., 0., 0., 0., 1."]
        lines.append(f"2, {number(angle)}")
    for count, ((direction, slope, stiffness), nodes) in enumerate(sets.items(), start=1):
        lines.append(f"*ELEMENT, TYPE=SPRING1, ELSET=SPRINGS_{count}")
        lines += [f"{own}, {node}" for own, node in enumerate(nodes, start=element + 1)]
        axes = "" if slope is None else f", ORIENTATION=SLOPE_{slopes.index(slope) + 1}"
        lines += [f"*SPRING, ELSET=SPRINGS_{count}{axes}", str(direction), f"{stiffness:.{DIGITS}E}"]
        element += len(nodes)
    return "".join(f"{line}\n" for line in lines)


def _at_nodes(mesh: ShellMesh) -> Iterator[tuple[int, Kind]]:
    """Each point of the sheet takes its share of the springs round it, in their mean direction."""
    sheet = mesh.sheet
    poles = set(mesh.grid[sheet.poles].ravel().tolist())
    for each in spread_springs(sheet):
        shares, sums = each.stiffness[:, None] * each.shares, np.zeros((len(sheet.points), 4))
        np.add.at(sums, each.points, shares[..., None] * np.insert(each.directions, 3, 1.0, axis=1)[:, None])
        for point in np.flatnonzero(sums[:, 3]).tolist():
            node, (radial, around, axial, stiffness) = int(mesh.nodes[point]), sums[point].tolist()
            if node in poles:  # Cylindrical axes have no meaning there.
                squares = to_cartesian(sums[point, :3], sheet.angles[point]) ** 2
                own = stiffness * squares / squares.sum()
                yield from ((node, (axis + 1, None, own[axis])) for axis in range(3) if own[axis])
            elif around:
                yield node, (5 if each.turns else 2, 0.0, stiffness)
            else:
                yield node, (1, round(float(np.degrees(np.arctan2(-axial, radial))), DIGITS) + 0.0, stiffness)
