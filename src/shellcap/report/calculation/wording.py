"""How a calculation writes its numbers, names and tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from shellcap.model.analysis import Analysis
from shellcap.model.loads import RingLoad, varies_around
from shellcap.model.shell import Model
from shellcap.rrd.symbols import SYMBOLS
from shellcap.store.outcome import Outcome
from shellcap.systems.system import Value

NOTHING = "\N{EN DASH}"
DIGITS = 4
_UNITS = {"N": (1e-3, "kN"), "N mm": (1e-6, "kNm")}
_SIZES = {"radius": "r", "outer_diameter": "d", "length": "L", "thickness": "t"}


def number(value: float | None) -> str:
    """Four significant digits, or all of a whole part, and never an exponent.

    >>> [number(value) for value in (33000.4, 12.0, -0.0123456, 0, None)]
    ['33,000', '12', '-0.01235', '0', '\N{EN DASH}']
    """
    if value is None or not math.isfinite(value):
        return NOTHING
    decimals = max(0, DIGITS - 1 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def stress(value: float | None) -> str:
    """MPa, to one decimal, so that a column lines up and round-off shows as zero."""
    return NOTHING if value is None else f"{value:,.1f}"


def utilisation(value: float | None) -> str:
    """Three decimals, rounded up, so that one above 1 never reads as 1.000."""
    return NOTHING if value is None else f"{math.ceil(round(1000 * value, 6)) / 1000:.3f}"


def engineers_unit(unit: str) -> tuple[float, str]:
    """The factor from the unit of a study's resistances to that of the calculation, and the latter's name."""
    return _UNITS.get(unit, (1.0, unit))


def load(value: float | None, unit: str) -> str:
    """A resistance or a load with its unit.

    >>> load(1.1275e10, "N mm"), load(1.2, "")
    ('11,275 kNm', '1.2')
    """
    factor, name = engineers_unit(unit)
    return NOTHING if value is None else f"{number(factor * value)} {name}".strip()


def subject(parameters: Mapping[str, Value]) -> str:
    """What tells one checked structure from another."""
    words = []
    for name, value in parameters.items():
        text = value if isinstance(value, str) else number(value)
        if name == "quality_class":
            words.append(f"quality class {text}")
        elif name == "fy":
            words += [f"fy = {text} MPa"] * bool(value)
        elif name in _SIZES:
            words.append(f"{_SIZES[name]} = {text} mm")
        elif value or name != "hardening":
            words.append(f"{SYMBOLS.get(name, name)} = {text}")
    return ", ".join(words)


def load_case(outcome: Outcome) -> str:
    """The name of a cell's load case, if the study names any, and how a check has varied it."""
    given = outcome.cell.parameters
    words = [str(given.get("load_case", "")), f"{given['loads']} loads" if "loads" in given else ""]
    words += (
        [f"held loads \N{MULTIPLICATION SIGN} {given['held_factor']:.4g}"] if "held_factor" in given else []
    )
    return ", ".join(filter(None, words))


def shape(outcome: Outcome) -> str:
    """The form of a cell's imperfection, with the number or the name of its mode."""
    model, given = outcome.cell.problem.model, outcome.cell.parameters
    if wanted := model.eigenmode:
        read = outcome.response.readings if outcome.response else {}
        name = wanted.name or int(read.get("mode_used", given.get("mode", 0)))
        words = f"LBA mode {name}" if name else "an LBA mode"
        words += " of the held loads" * ("mode_loads" in given)
        words += f" in {wanted.strake}" * bool(wanted.strake)
        return words + (", outwards" if wanted.amplitude > 0 else ", inwards")
    if model.measured:
        return "measured shape" + ", reversed" * (given.get("sign") == -1)
    if "weld_set" in given and len(model.welds) > 1:
        return (
            f"{len(model.welds)} welds that lie apart, up to z = {number(max(w.z for w in model.welds))} mm"
        )
    if len(model.welds) == 1 and not model.mirrored:
        return f"weld depression {height(model, model.welds[0].z)}"
    return "weld depression" + "s" * (len(model.welds) > 1) if model.welds else "perfect shell"


def imperfection(outcome: Outcome) -> str:
    """A cell's imperfection in a few words."""
    given = outcome.cell.parameters
    return shape(outcome) + (
        f", at {share(float(given['amplitude_factor']))}" if "amplitude_factor" in given else ""
    )


def share(factor: float) -> str:
    """An amplitude as a share of the tolerance.

    >>> share(0.478), share(0.012)
    ('48%', '1.2%')
    """
    return f"{factor:.0%}" if factor >= 0.1 else f"{factor:.1%}"


def height(model: Model, z: float) -> str:
    """A level of the shell."""
    if model.mirrored:
        return "at midspan" if abs(z) < 1e-4 * model.size else f"{number(abs(z))} mm from midspan"
    return f"at z = {number(z if abs(z) > 1e-9 * model.size else 0.0)} mm"


def has_waves(model: Model) -> bool:
    """Whether a buckle runs all round, so that its waves can be counted: nothing singles out one side."""
    if model.local_features or model.measured or model.eigenmode:
        return False
    return not any(
        each.bends if isinstance(each, RingLoad) else varies_around(each.intensity) for each in model.loads
    )


def criterion(outcome: Outcome, found: str = "none") -> str:
    """What decided a result, or why there is none. A check may have `found` another criterion."""
    if found == "constant_loads":
        return "it fails under the held loads alone"
    if found.startswith("largest_"):
        return found.replace("_", " tolerable ")
    if outcome.resistance.value is None:
        return "not yet solved" if outcome.record is None else f"none: {outcome.resistance.note}"
    if outcome.cell.problem.analysis is Analysis.LBA:
        return "lowest eigenvalue"
    return str(outcome.resistance.criterion).replace("_", " ")


def error(outcome: Outcome) -> str:
    """The estimated error of discretisation."""
    found = outcome.response.discretisation_error if outcome.response else None
    return NOTHING if found is None else f"{found:.2%}"


@dataclass(frozen=True)
class Table:
    """Rows of text. A heading that starts with "#" is that of a column of numbers."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    caption: str = ""
    marked: Sequence[int] = ()
    """The rows that govern."""
    cells: Sequence[str] = field(default=())
    """For each row, the cell that its first entry links to."""

    @property
    def shown(self) -> list[int]:
        """The columns that hold anything."""
        return [n for n in range(len(self.headings)) if any(row[n] not in ("", NOTHING) for row in self.rows)]
