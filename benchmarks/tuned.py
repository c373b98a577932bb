"""Which numbers of a module are tuned: someone chose them, and they could move a result or a cost.

A number is tuned unless a rule here says otherwise, and every release is judged by the same rules. The four
lists of names are model-labelled: a model wrote them from a reading of the source.

Arithmetic on bare numbers, such as 1 / 3, is one value. Inline, 0, 1 and 2 are not seen, though a few of them
were chosen too. A guard is an inline number within 1e-6 of 0 or 1, which keeps rounding from deciding.
"""

import ast
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

FIXED_NAMES = """
    ALONG ALONG_FORCE AT_FREE_EDGE BLOCKS CARTESIAN CIRCUMFERENTIAL ENTRIES_PER_LINE FACET FALLING_REACH FEWER
    FORMS GAUSS LANES LINE_WEIGHTS LOCAL_NODES MAGNITUDE MEMBRANE MODULI NODES ODD OUTER PAIRS POSITION
    PRINCIPAL QUARTIC RADIAL RAMP RIGID_TERMS ROW_ENTRIES SHARES SHEAR_FACTOR SHEET SIZE SLOTS STRAINS
    SYMMETRIC VALUE X YIELD_FORM _ADDED_AT _ALL_ROUND _ALONG _BY_KIND _BY_PRODUCT _CHOICES _COEFFICIENTS
    _DIRECTOR_ALONG _FINE _force _HELD_ON_MIRROR _HIERARCHY _HOOP _IDENTITY _IDLE _INSIDE _JITTER
    _LAST_LEGENDRE _LAST_POLYNOMIAL _MEDIAN_DEVIATION _MOVEMENTS _NO_NUMBERS _ORDER _ORIGINS _OUTWARD _PACKED
    _PADDED _RATES _REGISTERS _ROWS _SAMPLED _SPRING _TO_GAUSS _TO_TERMS _TURNING _UNIFORM_DEVIATION _VECTOR
    _VECTORS profile.ROWS protocol.SAMPLES shapes.POINTS DEGREE _KINDS
"""
"""Statements, by their first name, that hold mathematics, a published value, or the layout of an array."""
FIXED_MODULES = """
    anderson assembly columns constraints factorisation factors forms foundation kinematics lanes layout
    material monitors panels profile quads ring section shapes shell space springs static stiffness structure
    ties warm_up hoop_strain hourglass rings
"""
"""Those whose inline numbers are all the theory's coefficients, strides, angles in degrees, or guards."""
FIXED_FUNCTIONS = """
    _affordable _blocks _coordinates _fading _last_digit _plates _remove_unused bed_wave_numbers elements
    half_waves megabytes off_grid on_surface operations rough_counts run_program theta
"""
"""The same for single functions of other modules."""
SHAPING = "empty eye full indices moveaxis ndindex ones range repeat reshape tile transpose zeros"
"""Calls whose numbers are the shape of an array."""
GUARD = 1e-6


class Number(NamedTuple):
    """One value of the source."""

    kind: str
    """`tuned`, `guard` or `fixed`."""
    line: int
    owner: str
    text: str


def classified(file: Path) -> Iterator[Number]:
    """Every named value of a module, and every inline one but 0, 1 and 2."""
    for statement in ast.parse(file.read_text()).body:
        if not isinstance(statement, ast.Assign | ast.AnnAssign):
            yield from _inline(statement, "", file.stem in FIXED_MODULES.split())
            continue
        name = next(each.id for each in ast.walk(statement) if isinstance(each, ast.Name))
        kind = "fixed" if {name, f"{file.stem}.{name}"} & {*FIXED_NAMES.split()} else "tuned"
        for value in _named(statement.value):
            yield Number(kind, value.lineno, name, ast.unparse(value))


def _is_number(node: ast.AST | None) -> bool:
    return isinstance(node, ast.Constant) and type(node.value) in (int, float)


def _is_bare(node: ast.AST) -> bool:
    if isinstance(node, ast.BinOp):
        return _is_bare(node.left) and _is_bare(node.right)
    return _is_bare(node.operand) if isinstance(node, ast.UnaryOp) else _is_number(node)


def _named(node: ast.expr | None) -> Iterator[ast.expr]:
    """Each item of a tuple or a mapping is a value, and so is each end of a `Fade`."""
    is_fade = isinstance(node, ast.Call) and ast.unparse(node.func) == "Fade"
    if isinstance(node, ast.Tuple | ast.Dict) or is_fade:
        for item in ast.iter_child_nodes(node):
            yield from _named(item)
    elif node and any(map(_is_number, ast.walk(node))):
        yield node


def _inline(node: ast.AST, owner: str, fixed: bool) -> Iterator[Number]:
    if _is_bare(node):
        text = ast.unparse(node)
        if (size := abs(eval(text))) not in (0, 1, 2):
            is_guard = size <= GUARD or abs(size - 1) < 2 * GUARD
            yield Number("guard" if is_guard else "fixed" if fixed else "tuned", node.lineno, owner, text)
        return
    if isinstance(node, ast.FunctionDef):
        owner, fixed = node.name, fixed or node.name in FIXED_FUNCTIONS.split()
    for child in ast.iter_child_nodes(node):
        yield from _inline(child, owner, fixed or _is_fixed(child, node))


def _is_fixed(node: ast.AST, parent: ast.AST) -> bool:
    """Whether it is an index, a power, an axis, a shape, or part of a message."""
    match parent:
        case ast.Subscript():
            return node is parent.slice
        case ast.BinOp(op=ast.Pow()):
            return node is parent.right
        case ast.Call(func=ast.Attribute(attr=name) | ast.Name(id=name)):
            return node is not parent.func and name in SHAPING.split()
    return isinstance(parent, ast.JoinedStr) or getattr(parent, "arg", None) == "axis"
