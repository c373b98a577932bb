"""The plateau of a path does not depend on the steps in which the path was followed."""

import numpy as np
import pytest

from shellcap.extraction.plateau import plateau
from shellcap.solvers.response import EquilibriumPath, Point


def softening(first, ratio, yielding):
    """P = w / (1 + w) + 0.12 w, whose wall yields by some share for each unit of w."""
    w = first * ratio ** np.arange(int(np.log(60 / first) / np.log(ratio)))
    rows = zip(w, w / (1 + w) + 0.12 * w, np.minimum(yielding * w, 1), 1 / (1 + w) ** 2 + 0.12, strict=True)
    return EquilibriumPath.through([Point(x, P, yielded=y, stiffness=k) for x, P, y, k in rows])


@pytest.mark.parametrize("yielding", [0, 0.01])
def test_long_steps_give_the_plateau_of_short_ones(yielding):
    coarse, fine = (plateau(softening(*steps, yielding)) for steps in ((0.3, 1.25), (0.001, 1.02)))
    assert coarse == pytest.approx(fine, rel=0.01)
