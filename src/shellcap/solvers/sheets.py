"""The sheet from which a deck is written: a plain grid, or the block mesh of a wall with local features.

The `order` is 1 for facets of four points, and 2 for eight. An element of the block mesh gives four of the
first, or one of the second.
"""

from dataclasses import replace
from typing import NamedTuple

from shellcap.meshing.blocks.collar import layers
from shellcap.meshing.blocks.lines import Lines
from shellcap.meshing.blocks.mesh import strips
from shellcap.meshing.blocks.whole import all_round
from shellcap.meshing.grid import Stressed, divide, estimated_counts
from shellcap.meshing.part import Part
from shellcap.meshing.rule import Divisions, MeshRule, Spot
from shellcap.meshing.sheet import Sheet
from shellcap.model.mode import ModeShape
from shellcap.model.shell import Model
from shellcap.model.symmetry import Symmetry, load_symmetry, symmetry_of
from shellcap.solvers.estimate import estimate
from shellcap.solvers.local.grid import block_lines, on_blocks
from shellcap.solvers.local.sheet import BlockSheet, divisions_on


class _Unsurveyed(NamedTuple):
    spots: tuple[Spot, ...] = ()
    concentration: float = 0.0


def sheet_of(model: Model, mode: ModeShape | None, part: Part, rule: MeshRule, order: int) -> Sheet:
    """That of a part of a shell."""
    symmetry, stressed = symmetry_of(model, mode), estimate(model)
    if on_blocks(model):
        return BlockSheet(_lines(model, rule, symmetry, part, stressed, order), mode, part, order)
    return Sheet(model, mode, part, divide(model, rule, symmetry, part, stressed), order)


def divisions_of(model: Model, rule: MeshRule, order: int) -> Divisions:
    """The element boundaries of the whole shell's grid."""
    symmetry, stressed = load_symmetry(model), estimate(model)
    if on_blocks(model):
        lines = _lines(model, rule, symmetry, Part(symmetry.period, symmetry.reflected), stressed, order)
        own = divisions_on(lines, order)
        return replace(own, theta=all_round(lines.sector, own.theta))
    return divide(model, rule, symmetry, Part(), stressed)


def rough_counts(
    model: Model, rule: MeshRule, symmetry: Symmetry, part: Part, order: int
) -> tuple[float, float]:
    """About how many facets a part has along and around. Plates and collars count as further columns."""
    if not on_blocks(model):
        along, around = estimated_counts(model, rule)
        return along / (1 + part.upper_half), 1.0 if part.slice else around * part.share
    lines = _lines(model, rule, symmetry, part, _Unsurveyed(), order)
    rows, across, added = sum(len(s) - 1 for s in lines.divisions), strips(lines), 0.0
    for box in lines.boxes:
        circles = lines.circles(box.run)
        sides = 3 * int(((circles > box.low) & (circles <= box.high)).sum())
        added += (
            box.opening.count * sides * (len(layers(lines, box)) / 2 + 2 * across * bool(box.opening.frame))
        )
    for each in model.stringers:
        length = sum(len(lines.divisions[index]) - 1 for index in each.over)
        added += each.count * length * across * (3 if each.plate.flange else 1)
    return 2 / order * rows, 2 / order * (len(lines.theta) - 1 + part.share * added / rows)


def _lines(
    model: Model, rule: MeshRule, symmetry: Symmetry, part: Part, stressed: Stressed, order: int
) -> Lines:
    rule = replace(rule, elements_per_half_wave=rule.elements_per_half_wave * order / 2)
    return block_lines(model, rule, symmetry, part, stressed)
