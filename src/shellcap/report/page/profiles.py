"""A linear analysis along the meridian, as data for `profile.js`."""

from shellcap.report.page.packing import Json, number, numbers
from shellcap.report.profiles import Meridian


def packed_meridian(meridian: Meridian) -> Json:
    """Lines are lists of pairs, so that they keep their order."""
    return {
        "theta": number(round(meridian.theta, 1)),
        "along": numbers(meridian.along, 6),
        "label": meridian.label,
        "segments": [[name, *numbers(ends, 6)] for name, *ends in meridian.segments],
        "panels": [
            [label, [[name, numbers(values, 4)] for name, values in lines.items()]]
            for label, lines in meridian.panels.items()
        ],
    }
