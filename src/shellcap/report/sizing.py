"""What a sizing has found, and what that proves."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import pandas as pd

from shellcap.design.sizing import Checked
from shellcap.design.verdict import Finding
from shellcap.report.calculation.wording import utilisation
from shellcap.words import counted


@dataclass(frozen=True)
class Sizing:
    """The lightest design that was found to pass. Masses are in tonnes."""

    values: dict[str, float] | None
    """By parameter. It is None if no design passes, and so are the next three."""
    utilisation: float | None
    mass: float | None
    mass_saved: float | None
    """Against `mass_as_written`. It is negative if the study's own design is the lighter."""
    mass_as_written: float
    proved: bool
    """Whether every lighter design fails or is impossible; or if none passes, whether every design does."""
    proof: str
    """What is known of the other designs, in words."""
    report: Path | None
    """The calculation of the chosen design."""
    designs: pd.DataFrame = field(repr=False, compare=False)
    """A row for each design that was checked."""

    def as_json(self) -> dict[str, Any]:
        """Plain values, with None for what is not known."""
        rows = self.designs.astype(object).where(self.designs.notna(), None).to_dict("records")
        plain = {each.name: getattr(self, each.name) for each in fields(self)}
        return plain | {"report": self.report and str(self.report), "designs": rows}

    def __str__(self) -> str:
        if self.values is None or self.mass is None or self.mass_saved is None:
            return f"No design passes. {self.proof}"
        return "\n".join(
            [
                f"Chosen: {design_words(self.values)}, with a utilisation of {utilisation(self.utilisation)}",
                f"Mass: {mass_words(self.mass, self.mass_as_written)}",
                self.proof,
                f"Calculation: {self.report}",
            ]
        )


def design_words(values: Mapping[str, float]) -> str:
    """A design as the command takes it."""
    return " ".join(f"{name}={value:.12g}" for name, value in values.items())


def mass_words(mass: float, as_written: float) -> str:
    """A mass, and what it saves.

    >>> mass_words(0.6, 0.8)
    '600 kg, which saves 200 kg (25.0%) on the 800 kg of the study as written'
    """
    change = f"{_weighed(abs(as_written - mass))} ({abs(1 - mass / as_written):.1%})"
    effect = f"saves {change} on" if mass <= as_written else f"adds {change} to"
    return f"{_weighed(mass)}, which {effect} the {_weighed(as_written)} of the study as written"


def _weighed(tonnes: float) -> str:
    return f"{float(f'{tonnes:.4g}'):,g} t" if tonnes >= 1 else f"{1e3 * tonnes:.4g} kg"


def design_line(values: Mapping[str, float], mass: float, checked: Checked) -> str:
    """What has come of one design."""
    words = [design_words(values), _weighed(mass) * math.isfinite(mass), checked.verdict]
    if checked.utilisation:
        shown = utilisation(checked.utilisation) if checked.passes else f"at least {checked.utilisation:.3f}"
        words[-1] += f", utilisation {shown}"
    if checked.reason and not checked.passes:
        words[-1] += f" ({checked.reason})"
    return "  ".join(filter(None, words))


def proof_words(verdicts: list[str], checked: int, count: int, *, found: bool, exhaustive: bool) -> str:
    """What a search has shown.

    Args:
        verdicts: Those of the designs that are lighter than the chosen one, or of all if none was `found`.
        checked: How many designs it has checked.
        count: How many there are.
        found: Whether one passes.
        exhaustive: Whether it has left out none that matters.
    """
    if found and exhaustive and not verdicts:
        return "It is the lightest of all the designs."
    which = "lighter design" if found else "design"
    tally = ", ".join(f"{verdict}: {verdicts.count(verdict)}" for verdict in dict.fromkeys(verdicts))
    words = [f"Every {which} was checked ({tally})."]
    if not exhaustive:
        words = [
            f"{checked:,} of {count:,} designs were checked"
            + f" (of the {which}s, {tally})" * bool(tally)
            + "."
        ]
        if found:
            words.append(
                "No lighter one passes that differs from it in one parameter, "
                "or by one step up in one and one step down in another."
            )
        words.append(f"Another {which} may pass. To check them all, raise `exhaustive` to {count}.")
    if undecided := verdicts.count(Finding.OPEN):
        words.append(
            f"{counted(undecided, f'{which} has', f'{which}s have')} no verdict, and may be adequate."
        )
    return " ".join(words)
