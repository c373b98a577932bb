"""The symmetry classes of a part: between them they hold every movement of the whole shell.

A state that repeats m times round the axis has modes that are Bloch waves. In cylindrical components they
are the real parts of fields with

    U(theta + 2 pi / m) = exp(2 pi i k / m) U(theta),    k = 0 ... m / 2.

If the state is symmetric about theta = 0 too, exp(-i k theta) U has real radial and axial components and
an imaginary circumferential one on both sides of the half sector. For k = 0 and k = m / 2 the real and the
imaginary part of U are then classes of their own. A plane of symmetry at z = 0 splits each class in two.
The stiffness couples no two classes, so a state is stable if and only if it is stable in each.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np
from scipy import linalg

from shellcap.arrays import Floats
from shellcap.meshing.grid import buckle_waves
from shellcap.meshing.sheet import Sheet
from shellcap.model.mode import ModeShape
from shellcap.model.statics import free_movements
from shellcap.solvers.calculix.constraints import Constraints, Equation, terms
from shellcap.solvers.calculix.control import RX, UX, VERSINE_Y, WORK
from shellcap.solvers.calculix.fibres import Fibres
from shellcap.solvers.calculix.mesh import SolidMesh
from shellcap.solvers.calculix.supports import Supports
from shellcap.solvers.local.modes import from_zero, on_grid, pieces_of
from shellcap.solvers.local.sheet import BlockSheet

NEXT_WAVES, NEXT_SHORT_WAVES = 1.04, 1.08
"""The ratios of the wave numbers that a path tests, up to and beyond twice those of Koiter's buckles. The
buckling load is flat at its minimum, so a step of 8% misses that by about 0.3%."""
MOST_WAVES = 6.0
"""Times those of Koiter's buckles. A junction under internal pressure forms about half as many."""
SHORTEST_WAVE = 4.0
"""In thicknesses. A shorter one is no buckle of a shell."""
POINTS_PER_WAVE = 12
"""Of a mode that is drawn from a slice."""


class Field(Enum):
    """Which part of U the unknowns of a class are."""

    REAL = "real"
    IMAGINARY = "imaginary"
    BOTH = "the real part, and then the imaginary part"
    COMPLEX = "complex"


@dataclass(frozen=True)
class Class:
    """One symmetry class."""

    waves: int
    """k. On a slice it is the number of waves round the shell."""
    field: Field
    along: int
    """1 if it is symmetric about z = 0, -1 if antisymmetric, and 0 if there is no such plane."""


def classes_of(sheet: Sheet, *, every: bool) -> list[Class]:
    """The classes that can hold a buckle. That of the path comes first.

    With `every`, no wave number is passed over.
    """
    part, koiter, waves = sheet.part, buckle_waves(sheet.model), [0]
    slenderness = float((sheet.wall.r / sheet.wall.thickness).max())
    most = int(min(part.count // 2, MOST_WAVES * koiter, 2 * math.pi * slenderness / SHORTEST_WAVE))
    if sheet.model.stringers:  # The panels between them may buckle by turns inwards and outwards.
        most = part.count // 2
    while waves[-1] < most:
        ratio = 1.0 if every else NEXT_SHORT_WAVES if waves[-1] > 2 * koiter else NEXT_WAVES
        waves.append(min(max(waves[-1] + 1, round(ratio * waves[-1])), most))

    def fields(k: int) -> list[Field]:
        if not part.reflected:
            return [Field.COMPLEX]
        return [Field.BOTH] if 2 * k % part.count else [Field.REAL, Field.IMAGINARY]

    mirrors = (1, -1) if part.upper_half else (0,)
    return [Class(k, field, along) for along in mirrors for k in waves for field in fields(k)]


def phase(sheet: Sheet, waves: int) -> complex:
    """exp(i k theta) on the far side of a part. It is a real number where it can be."""
    value = cmath.exp(1j * waves * sheet.part.angle)
    return value.real if abs(value.imag) < 1e-12 else value


def constraints_of(
    supports: Supports, kind: Class, state: Floats | None = None, *, still_axis: bool = False
) -> Constraints:
    """All the equations of a class, with its free rigid movements pinned.

    Args:
        supports, kind: What holds the shell, and the class.
        state: The control's state, if the rings have turned.
        still_axis: Hold the rings and the poles, as any class of two waves or more does.
    """
    mesh, control = supports.mesh, supports.control
    copies = 2 if kind.field is Field.BOTH else 1
    rank = [0] * (3 * control.first) + [1 + (place >= VERSINE_Y) for place in range(WORK + 1)] * len(
        control.places
    )
    found = Constraints(rank * copies)
    poles = mesh.nodes_at(mesh.sheet.grid[mesh.sheet.poles, 0]).tolist()
    bodies = [(int(places[UX]) // 3, int(places[RX]) // 3) for places in control.places]
    if still_axis:
        nodes = [*poles, *(node for body in bodies for node in body)]
        found.add(terms(node, axis) for node in nodes for axis in np.eye(3).tolist())
    found.add(_split(kind, list(_sides(mesh, kind, bodies)), control.size))
    unused = [[(int(place), 1.0)] for place in control.places[len(control.rings) :, :VERSINE_Y].ravel()]
    own = [*_mirror(mesh, kind), *unused, *supports.fixing, *supports.rings(state), *supports.others]
    for shift in range(0, copies * control.size, control.size):
        found.add([(movement + shift, value) for movement, value in equation] for equation in own)
    if not still_axis:
        found.add(_pins(supports, kind))
    return found


def whole_shape(mesh: SolidMesh, kind: Class, movements: np.ndarray, waves: int = 0) -> ModeShape:
    """All the movements of a class, on the whole shell. Its grid suits so many `waves` too."""
    sheet = mesh.sheet
    if kind.field is Field.BOTH:
        movements = [1, 1j] @ movements.reshape(2, -1)
    moved = mesh.on_mid_surface(movements.reshape(-1, 3))
    field, factor = on_grid(sheet, moved), 1.0
    if kind.field is Field.COMPLEX and np.iscomplexobj(field):
        # Turn the wave so that it has a crest on the first meridian.
        crest = field[:, 0, ::2].ravel()[np.abs(field[:, 0, ::2]).argmax()]
        factor = abs(crest) / crest
    own = 1j if kind.field is Field.IMAGINARY else 1.0
    pieces = pieces_of(
        sheet, own * moved, cmath.exp(2j * math.pi * kind.waves / sheet.part.count), factor / own
    )
    return replace(_unfolded(sheet, kind, factor * field, waves), pieces=pieces)


def _unfolded(sheet: Sheet, kind: Class, field: np.ndarray, waves: int) -> ModeShape:
    part, theta = sheet.part, sheet.theta
    if part.reflected and sheet.model.openings:
        field = _with_parity(sheet, kind, field)
    if kind.field in (Field.REAL, Field.IMAGINARY):
        near = 1 if kind.field is Field.REAL else -1
        around = near, -near if kind.waves else near
        return ModeShape.whole(sheet.model, sheet.places, theta, field, around, kind.along)
    if kind.field is Field.BOTH:
        image = phase(sheet, 2 * kind.waves) * field[:, -2::-1].conj() * [1, -1, 1]
        field, theta = np.concatenate([field, image], axis=1), np.append(theta, 2 * theta[-1] - theta[-2::-1])
    if part.slice:
        starts = np.linspace(0.0, 2 * math.pi, POINTS_PER_WAVE * max(kind.waves, waves, 4) + 1)
        angles, shape = starts, field[:, :1] * np.exp(1j * kind.waves * starts)[:, None]
    else:
        starts = np.arange(part.count) * 2 * math.pi / part.count
        angles = np.append(starts[:, None] + theta[:-1], theta[0] + 2 * math.pi)
        copies = [field[:, :-1] * cmath.exp(1j * kind.waves * start) for start in starts]
        shape = np.concatenate([*copies, field[:, :1]], axis=1)
    return ModeShape.whole(sheet.model, sheet.places, *from_zero(angles, shape.real), along=kind.along)


def _with_parity(sheet: Sheet, kind: Class, field: np.ndarray) -> np.ndarray:
    """A field that has been carried on into an opening, less what its class forbids on the two planes."""
    field, own = field.copy(), 1j if kind.field is Field.IMAGINARY else 1.0
    for column, shift in ((0, 1.0), (-1, phase(sheet, kind.waves))):
        factors = own / shift * np.array([1, -1j, 1])
        kept = (field[:, column] * factors).real / factors
        field[:, column] = kept if np.iscomplexobj(field) else kept.real
    return field


def _sides(mesh: SolidMesh, kind: Class, bodies: list[tuple[int, int]]) -> Iterator[Equation]:
    sheet = mesh.sheet
    near, far = map(mesh.on_side, sheet.sides)
    # The planes of a reflected part may differ in their nodes. Those of the lesser are then repeated.
    near, far = (np.resize(nodes, max(len(near), len(far))) for nodes in (near, far))
    for pair in dict.fromkeys(zip(near.tolist(), far.tolist(), strict=True)):
        yield from _side(sheet, kind, *pair)
    for root in np.unique(sheet.plane_ends[:, 2]).tolist() if isinstance(sheet, BlockSheet) else ():
        if mesh.halved[root]:  # A flange's end turns with this fibre, which must not kink at the plane.
            fibres, shift = Fibres(mesh), 1.0 if root in sheet.sides[0] else phase(sheet, kind.waves)
            yield from (fibres.across(root, axis / shift) for axis in fibres.axes(root)[::2])
    for translation, rotation in bodies:
        yield from _on_axis(mesh.sheet, kind, translation, rotation)


def _on_axis(sheet: Sheet, kind: Class, translation: int, rotation: int) -> Iterator[Equation]:
    """A rigid body lies on both sides. A reflection does to its rotation the opposite of its translation."""
    yield from _side(sheet, kind, translation, translation)
    yield from _side(sheet, kind, rotation, rotation, 1j)


def _side(sheet: Sheet, kind: Class, near: int, far: int, sense: complex = 1.0) -> Iterator[Equation]:
    """On a reflected part, only the real part of each of these equations holds."""
    cos, sin, shift = math.cos(sheet.part.angle), math.sin(sheet.part.angle), phase(sheet, kind.waves)
    turned = [cos, sin, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0]
    for axis, (direction, real) in enumerate(zip(turned, (True, False, True), strict=True)):
        if sheet.part.reflected:
            factor = sense * (-1j if real else 1.0)
            yield [(3 * near + axis, factor)]
            yield terms(far, [factor / shift * value for value in direction])
        elif not sheet.part.closed:
            # Along x, y or z, so that the movement that is eliminated is the far node's.
            yield [(3 * far + axis, 1.0), *terms(near, [-shift * row[axis] for row in turned])]


def _split(kind: Class, equations: list[Equation], size: int) -> Iterator[Equation]:
    """Re(c U) = Re(c) Re(U) - Im(c) Im(U), for the parts of U that are the unknowns."""
    for equation in equations:
        if kind.field is Field.COMPLEX:
            yield equation
            continue
        real = [(movement, value.real) for movement, value in equation if abs(value.real) > 1e-12]
        imaginary = [(movement, -value.imag) for movement, value in equation if abs(value.imag) > 1e-12]
        if kind.field is Field.BOTH:
            yield [*real, *((movement + size, value) for movement, value in imaginary)]
        else:
            yield [*real] if kind.field is Field.REAL else [*imaginary]


def _mirror(mesh: SolidMesh, kind: Class) -> Iterator[Equation]:
    for node in mesh.nodes_at(mesh.sheet.grid[0]).tolist() if kind.along else ():
        yield from ([(3 * node + axis, 1.0)] for axis in ((2,) if kind.along > 0 else (0, 1)))


def _pins(supports: Supports, kind: Class) -> Iterator[Equation]:
    """Hold one movement for each rigid movement that is free in a class. That restrains nothing else."""
    mesh, model, copies = supports.mesh, supports.model, 2 if kind.field is Field.BOTH else 1
    free = free_movements(model).T / np.repeat([model.size, 1.0], 3)[:, None]
    if not free.size:
        return
    equations = list(_split(kind, list(_on_axis(mesh.sheet, kind, 0, 1)), 6))
    across = {1: (2, 3, 4), -1: (0, 1, 5), 0: ()}[kind.along]
    equations += [[(6 * copy + movement, 1.0)] for copy in range(copies) for movement in across]
    matrix = np.zeros((len(equations) + 1, 6 * copies), dtype=complex)
    for row, equation in zip(matrix, equations, strict=False):
        for movement, value in equation:
            row[movement] += value
    free = linalg.block_diag(*[free] * copies)
    _, sizes, vectors = np.linalg.svd(matrix @ free)
    allowed = free @ vectors[int((sizes > 1e-9).sum()) :].conj().T
    rigid = np.zeros((supports.control.size, 6))
    for axis, unit in enumerate(np.eye(3)):
        rigid[axis : mesh.coordinates.size : 3, axis] = 1.0
        rigid[: mesh.coordinates.size, 3 + axis] = np.cross(unit, mesh.coordinates / model.size).ravel()
    if allowed.size:
        fields = linalg.block_diag(*[rigid] * copies) @ allowed
        pivots = linalg.qr(fields.T, mode="r", pivoting=True)[1]
        yield from ([(int(movement), 1.0)] for movement in pivots[: allowed.shape[1]])
