"""Small, thick shells that between them have every local feature, and every way of meshing one."""

from solvers.builtin.cells import wall

from shellcap.solving.memory import InMemory
from shellcap.study.mapping import study_from

FOOT, TOP = {"at": "wall.from", "hold": "BC1r"}, {"at": "wall.to", "hold": "BC2f"}
RING, ROUND = {"at": "wall.to", "ring": "clamped"}, {"at": "wall.from", "hold": "BC2f"}
CAN, AXIAL = [wall(30, 0, 50, 1)], {"at": "wall.to", "axial": -10}
STRAKES = [wall(30, 0, 21, 1.4, "low"), wall(30, 21, 50, 1)]
DOOR, RIBS = {"z": 24, "width": 12, "height": 20}, {"over": "wall", "count": 8, "depth": 4, "t": 0.8}
TEE = RIBS | {"flange": {"width": 3, "t": 0.6}}
LOW = {"at": "low.from", "hold": "BC1r"}


def shell(segments, supports, *loads, **features):
    keys = {"system": "shell", "material": {"E": 2e5, "fy": 1500, "density": 7.85e-9}, "lba_modes": 1}
    return keys | {"segments": segments, "supports": supports, "load_cases": {"case": list(loads)}} | features


FEATURED = {
    "framed door": shell(
        CAN, [FOOT, RING], {"at": "wall.to", "M": 1e4}, openings=DOOR | {"frame": {"depth": 4, "t": 1.2}}
    ),
    "door aside, in two strakes": shell(
        STRAKES, [LOW, RING], {"at": "wall.to", "M": 1e4}, openings=DOOR | {"theta": 0.5}
    ),
    "windows under vacuum": shell(
        CAN,
        [FOOT, TOP],
        {"external_pressure": 1},
        openings=DOOR | {"count": 3, "shape": "rectangle", "frame": {"depth": 3, "t": 1, "side": "inside"}},
    ),
    "flat stringers": shell(CAN, [FOOT, TOP], AXIAL, stringers=RIBS),
    "held tees": shell(CAN, [FOOT, RING], {"at": "wall.to", "V": 1e3}, stringers=TEE | {"ends": "held"}),
    "twisted stringers, with a ring": shell(
        CAN,
        [FOOT, RING],
        {"at": "wall.to", "T": 1e4},
        stringers=RIBS | {"side": "inside", "count": 6},
        stiffeners={"over": "wall", "count": 1, "depth": 3, "t": 1},
    ),
    "heavy stringers on two strakes": shell(
        STRAKES, [LOW, TOP], {"weight": 1e4}, stringers=TEE | {"over": ["low", "wall"], "count": 5}
    ),
    "arcs": shell(CAN, [ROUND, {"at": "wall.from", "hold": ["axial"], "count": 6, "width": 8}, TOP], AXIAL),
    "columns": shell(
        CAN,
        [{"over": "wall", "z": [0, 10], "hold": "BC1r", "count": 4, "width": 6}, TOP],
        {"friction": 0.2},
    ),
    "brackets": shell(
        CAN, [{"over": "wall", "z": [15, 25], "hold": ["axial"], "count": 4, "width": 6}, TOP], AXIAL
    ),
}


def problem_of(keys, analysis):
    cells = InMemory(study_from(keys | {"analyses": [analysis]})).plan.cells.values()
    return next(cell.problem for cell in cells if cell.problem.analysis == analysis)
