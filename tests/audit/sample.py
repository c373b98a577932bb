"""Which cells go to CalculiX, or to the elements around."""

from collections import Counter

from audit.cells import drawn
from audit.solving import planned

from shellcap.errors import ShellcapError

CANDIDATES, LONGEST_FORECAST = 400, 25
"""Cells are chosen from so many of the first, with a forecast under so many seconds."""


def chosen(seed, cells, count, forecast):
    """Cheap cells, each of the kind, the analysis and the shape that have been taken least so far."""
    cheap, taken, numbers = {}, Counter(), []
    for number in range(min(cells, CANDIDATES) if count else 0):
        study = drawn(seed, number)
        try:
            seconds = forecast(study, planned(study)[0].problem)
        except ShellcapError:
            continue
        if seconds <= LONGEST_FORECAST:
            cheap[number] = seconds, (study.kind, study.keys["analyses"], study.shape)
    while cheap and len(numbers) < count:
        numbers.append(min(cheap, key=lambda n: (sum(taken[trait] for trait in cheap[n][1]), cheap[n][0])))
        taken.update(cheap.pop(numbers[-1])[1])
    return numbers
