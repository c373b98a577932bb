"""A mode that is named by what it is, where its number would be too high or too unsteady to name it."""

import re
from dataclasses import dataclass
from enum import StrEnum

PLAIN = "plain/"
"""Before a number or a name: that mode of the [plain wall](plain.py)."""
MOST_NUMBERED = 200
_NUMBER = r"-?\d+(?:\.\d+)?"
_NAME = re.compile(
    r"(?P<kind>n(?P<waves>\d{1,4})|(?P<carrier>across|between|plates|bow))?"
    rf"(?:(?(kind)/)z(?P<low>{_NUMBER})\.\.(?P<high>{_NUMBER}))?"
)


class Carrier(StrEnum):
    """The part of a shell that is to buckle."""

    ACROSS = "across"
    """The meridional force acts along the feet of the stringers, so it cannot buckle the wall between."""
    BETWEEN = "between"
    """The stringers are made so stiff that only the wall between them can buckle."""
    PLATES = "plates"
    """Only the stresses of the stringers and the frames count."""
    BOW = "bow"
    """The wall is made so stiff in bending that the shell can buckle only as a column."""


@dataclass(frozen=True)
class Focus:
    """An LBA finds the lowest mode with so many `waves`, or under the stresses between two `heights` alone.

    >>> Focus.named("n0/z2000..4000")
    Focus(waves=0, heights=(2000.0, 4000.0), carrier='')
    >>> Focus(heights=(-12.5, 40.0), carrier="across").name
    'across/z-12.5..40'
    """

    waves: int | None = None
    heights: tuple[float, float] | None = None
    carrier: str = ""
    """One of `Carrier`, in place of `waves`."""

    @classmethod
    def named(cls, name: str) -> "Focus":
        """The focus of a name, or `ValueError`."""
        if not (name and (found := _NAME.fullmatch(name))):
            raise ValueError(f"{name!r} is no name of a mode")
        heights = (float(found["low"]), float(found["high"])) if found["low"] else None
        if heights and heights[0] >= heights[1]:
            raise ValueError(f"in {name}, the lower height comes first")
        return cls(int(found["waves"]) if found["waves"] else None, heights, found["carrier"] or "")

    @property
    def needs_plates(self) -> bool:
        """Whether only a shell with stringers or frames has it."""
        return self.carrier not in ("", Carrier.BOW)

    @property
    def name(self) -> str:
        """As `imperfection.modes` takes it."""
        words = [self.carrier] * bool(self.carrier) if self.waves is None else [f"n{self.waves}"]
        if self.heights:
            words.append("z" + "..".join(f"{z + 0.0:.6f}".rstrip("0").rstrip(".") for z in self.heights))
        return "/".join(words)


def mode_number(name: str) -> int | None:
    """The number within a name, if it has one in place of a focus.

    >>> mode_number("plain/3"), mode_number("plain/n3")
    (3, None)
    """
    found = re.fullmatch(rf"{PLAIN}([0-9]{{1,3}})", name)
    return int(found[1]) if found and 1 <= int(found[1]) <= MOST_NUMBERED else None


def mode_name(name: str) -> str:
    """The usual spelling of a name, or `ValueError`."""
    if number := mode_number(name):
        return f"{PLAIN}{number}"
    plain = name.startswith(PLAIN)
    if (focus := Focus.named(name.removeprefix(PLAIN))).needs_plates and plain:
        raise ValueError(f"the plain wall has no stringers or frames, and so no mode `{focus.carrier}`")
    return PLAIN * plain + focus.name
