"""The start of a CalculiX GNA on brackets at r/t = 50. Its buckle forms stably, at 0.57 of the LBA."""

from dataclasses import replace

import numpy as np

from shellcap.extraction import kink
from shellcap.extraction.resistance import critical_point
from shellcap.solvers.response import EquilibriumPath, Point, Stop

STATES = [
    (0.751997, 456147, 2.950),
    (1.090396, 668782, 1.531),
    (1.581075, 981326, 0.402),
    (1.765484, 1095109, 0.141),
    (1.836512, 1137145, 0.219),
    (1.978566, 1223910, 0.286),
    (2.262676, 1401912, 0.325),
]
PATH = EquilibriumPath.through([Point(w, load, stable=1, margin=m, yielded=0) for w, load, m in STATES])


def test_without_a_local_gauge_the_margin_alone_shows_a_buckle():
    found = critical_point(replace(PATH, local_displacement=np.full(len(PATH), np.nan)), Stop.FINISHED)
    assert found.criterion == "kink"
    assert 981326 < found.value < 1137145


def test_a_local_gauge_that_does_not_soften_shows_none():
    assert critical_point(replace(PATH, local_displacement=PATH.displacement), Stop.FINISHED).value is None


def test_the_quick_look_passes_over_no_kink(monkeypatch):
    random, paths = np.random.default_rng(3), []
    for _ in range(400):
        load = np.sort(1 - random.uniform(0, 0.9, 8) ** 2)
        stiffness = np.exp(-random.exponential(random.uniform(0.01, 0.3), 8).cumsum())
        moved = np.cumsum(np.diff(load, prepend=0) * 2 / (stiffness + np.append(1, stiffness[:-1])))
        margin = np.exp(1 - random.exponential(0.4, 8).cumsum()) * random.lognormal(
            0, random.choice([0, 0.3]), 8
        )
        yielded = np.clip(random.uniform(0, 3) * (load - random.uniform(0.3, 1.2)), 0, 1)
        paths.append(EquilibriumPath(moved, load, np.ones(8), margin, moved, yielded, load, stiffness))
    passed_over = [path for path in paths if not kink._any_sign(path, 8)]
    monkeypatch.setattr(kink, "_any_sign", lambda *given: True)
    assert 100 < len(passed_over) < 300
    assert not any(kink.kinks(path, 8) for path in passed_over)
    assert sum(bool(kink.kinks(path, 8)) for path in paths) > 10
