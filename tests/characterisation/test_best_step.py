"""A step of the lower bound respects every shell, however many alike lie nearer to the rule."""

import numpy as np
import pandas as pd
import pytest

from shellcap.characterisation.tightening import _best_step, midway


def test_a_crowd_of_like_shells_hides_no_other():
    # Minimise -x - y, under 5,000 rows x <= 0.01 or a little more, and one row y <= 0.2.
    judged = np.concatenate([[0.0], np.linspace(0.01, 0.011, 5000), [0.2]])
    linear = np.vstack([[-1.0, -1.0], np.tile([-1.0, 0.0], (5000, 1)), [0.0, -1.0]])
    step, near = _best_step(judged, linear, np.array([[-0.5, 0.5]] * 2), np.arange(1, 61))
    assert step == pytest.approx([0.01, 0.2])
    assert 5001 in near


def test_cells_of_two_curves_that_share_a_length_by_chance_are_no_neighbours():
    r_over_t = np.tile(100 * 5 ** np.linspace(0, 1, 11), 2)
    cells = pd.DataFrame({"r_over_t": r_over_t, "big_omega": np.repeat([0.5, 2.5], 11)})
    cells = cells.assign(omega=(cells.r_over_t * cells.big_omega).round(6), amplitude="a", fy=460.0)
    cells = cells.assign(delta_over_t=0.1, M_pl=1.0, M_cr=1.0, resistance=1.0)
    assert cells.omega.duplicated().sum() == 1
    assert len(midway(cells)) == 2 * 10 + 11
