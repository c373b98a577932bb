"""The error that is estimated from the results of ever finer rungs."""

import pytest

from shellcap.solvers.builtin.accuracy.convergence import Result, estimated_error, is_ragged, standing
from shellcap.solvers.response import EquilibriumPath, Point


def error(*values, **keys):
    return estimated_error([Result(value, **keys) for value in values])


def test_the_estimate_bounds_what_is_left_of_the_error():
    assert error(102.0, 100.0) == pytest.approx(0.02)
    slow = [100 + 10 * 0.7**n for n in range(3)]
    assert error(*slow) == pytest.approx(slow[-1] / 100 - 1, rel=0.1)
    assert error(None, 100.0) is error(100.0, None) is None


def test_a_falling_collapse_load_is_taken_to_converge_slowly():
    assert error(100.5, 100.0, hinged=True) == pytest.approx(0.0125)


def test_two_rungs_that_cannot_hold_their_mode_need_a_third():
    assert error(100.0, 100.1, tail=1.5) > 0.01
    assert error(100.2, 100.0, 100.1, tail=1.5) < 0.01


def test_a_disagreement_about_the_event_gives_the_lower_load_and_is_no_error_of_the_mesh():
    kink, finer_kink, limit = Result(100.4, "kink"), Result(100.0, "kink"), Result(160.0, "limit_point")
    assert standing([kink, limit]) == (0, None)
    assert standing([kink, finer_kink, limit]) == (1, pytest.approx(0.004))


def test_two_rungs_that_agree_after_others_have_swung_up_and_down_need_a_third():
    assert error(0.731, 0.675, 0.703, 0.699) > 0.03
    assert error(0.675, 0.703, 0.699, 0.701) < 0.01
    assert error(0.8, 0.72, 0.703, 0.699) < 0.01


def test_a_ragged_kink_needs_three_rungs_that_agree():
    assert error(3.256, 3.228, ragged=True) > 0.01 and error(10.15, 9.91, 9.94, ragged=True) > 0.01
    assert error(3.34, 3.345, 3.35, ragged=True) < 0.01


def test_the_lowest_of_some_ragged_kinks_stands_and_their_scatter_is_no_error_of_the_mesh():
    def kinks(*values):
        return standing([Result(value, "kink", ragged=True) for value in values])

    assert kinks(3.307, 3.258, 3.344) == (1, pytest.approx(0.0075, rel=0.01))
    assert kinks(3.2, 3.258, 3.344)[0] == 1
    assert kinks(1.26, 1.259, 1.375)[1] > 0.05
    index, still_falling = kinks(10.26, 9.93, 9.99, 9.72)
    assert index == 3 and still_falling > 0.02


@pytest.mark.parametrize("fall", [(), (0.15,), (0.15, 0.07)])
@pytest.mark.parametrize(("dip", "ragged"), [(0.17, True), (0.05, False)])
def test_the_last_step_does_not_decide_whether_a_kink_is_ragged(fall, dip, ragged):
    margins = (0.5, 0.3, dip, 0.2, 0.24, *fall)
    points = [Point(n, n, 1.0, margin, yielded=1.0) for n, margin in enumerate(margins, 1)]
    assert is_ragged(EquilibriumPath.through(points)) == ragged


def test_agreement_with_a_rung_that_could_not_hold_its_mode_is_not_enough():
    """These are the rungs of a patch of pressure, whose kink lies at 10.49."""
    rungs = [Result(10.27, tail=35.0), Result(10.72, tail=8.0), Result(10.79, tail=0.5)]
    assert estimated_error(rungs) > 10.79 / 10.49 - 1 > 0.01 > estimated_error(rungs[1:])
