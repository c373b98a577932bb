"""A step of the lower bound respects every shell, however many alike lie nearer to the rule."""

import numpy as np
import pytest

from shellcap.characterisation.tightening import _best_step


def test_a_crowd_of_like_shells_hides_no_other():
    # Minimise -x - y, under 5,000 rows x <= 0.01 or a little more, and one row y <= 0.2.
    judged = np.concatenate([[0.0], np.linspace(0.01, 0.011, 5000), [0.2]])
    linear = np.vstack([[-1.0, -1.0], np.tile([-1.0, 0.0], (5000, 1)), [0.0, -1.0]])
    step, near = _best_step(judged, linear, np.array([[-0.5, 0.5]] * 2), np.arange(1, 61))
    assert step == pytest.approx([0.01, 0.2])
    assert 5001 in near
