"""The search's choices on made-up landscapes, against the lowest of every shape at every step."""

import math
import random
from collections import defaultdict

import pytest

from shellcap.design.descent import LAST_STEP, Descent, Result, Shape, factor


def search(shapes, resistance, depth=1.0, amplitudes=True):
    """The lowest resistance that is found, and the trials. The perfect shell carries 1."""
    descent = Descent(shapes, {shape.group: 1.0 for shape in shapes}, amplitudes=amplitudes)
    known = defaultdict(dict)
    while wanted := descent.next_round(known):
        for index, step in wanted:
            known[index][step] = Result(resistance(shapes[index], factor(step)), depth * factor(step))
    trials = {(index, step): result.value for index in known for step, result in known[index].items()}
    return min(trials.values()), trials


def exhaustive(shapes, resistance):
    return min(resistance(shape, factor(step)) for shape in shapes for step in range(LAST_STEP + 1))


def around(critical, group="bay"):
    return [Shape(group, n, n) for n in sorted(range(2, 22), key=lambda n: abs(n - critical - 0.1))]


def koiter(sensitivity, amplitude):
    return 1 / (1 + sensitivity * amplitude ** (2 / 3))


@pytest.mark.parametrize("weakest", range(2, 22))
def test_the_weakest_wave_number_is_found_wherever_it_lies(weakest):
    def resistance(shape, amplitude):
        return koiter(0.8 / (1 + 0.03 * (shape.waves - weakest) ** 2), amplitude)

    lowest, trials = search(around(8), resistance)
    assert lowest == pytest.approx(1 / 1.8) and len(trials) <= 25


@pytest.mark.parametrize("jump", [0.95, 0.8, 0.6, 0.45, 0.3, 0.2, 0.1, 0.05])
def test_a_deep_shape_that_stiffens_the_shell_hides_no_weaker_amplitude(jump):
    def resistance(shape, amplitude):
        return 1.4 if amplitude > jump else koiter(2 / (1 + 0.05 * (shape.waves - 9) ** 2), amplitude)

    lowest, _ = search(around(8), resistance, depth=6.0)
    assert lowest <= 1.03 * exhaustive(around(8), resistance)


def test_a_second_bay_and_an_axisymmetric_mode_are_not_passed_over():
    shapes = [*around(8), *around(12, "other"), Shape("bay", "n0", 0), Shape("bay", "n0", 0)]
    for weak in (lambda s: s.group == "other" and s.waves == 12, lambda s: s is shapes[-1]):
        lowest, _ = search(
            shapes, lambda shape, amplitude, weak=weak: koiter(1.5 if weak(shape) else 0.3, amplitude)
        )
        assert lowest == pytest.approx(0.4)


@pytest.mark.parametrize("seed", range(5))
def test_modes_that_differ_at_random_are_all_tried(seed):
    rng = random.Random(seed)
    shapes = [Shape("side", number, rng.randrange(6, 15), pure=False) for number in range(20) for _ in "+-"]
    sensitivity = [rng.uniform(0.2, 1.0) for _ in range(20)]
    lowest, _ = search(shapes, lambda shape, amplitude: koiter(sensitivity[shape.mode], amplitude))
    assert lowest == pytest.approx(koiter(max(sensitivity), 1))


def test_the_governing_shape_is_repeated_at_90_per_cent_and_a_strong_group_costs_one_trial():
    shapes = [*around(8), *around(8, "strong")]
    _, trials = search(
        shapes, lambda s, a: koiter(1 / (1 + abs(s.waves - 8)) if s.group == "bay" else 0.1, a)
    )
    assert (0, 1) in trials and [pair for pair in trials if pair[0] >= 20] == [(20, 0)]


def test_a_shell_that_no_shape_harms_takes_no_more_trials_than_the_median_may():
    assert len(search(around(8), lambda shape, amplitude: 1.0)[1]) <= 30


@pytest.mark.parametrize("power", [1 / 2, 2 / 3, 1])
def test_a_small_loss_that_grows_by_koiter_s_laws_has_no_interval_split(power):
    _, trials = search(around(8), lambda shape, amplitude: 1 / (1 + 0.035 * amplitude**power), depth=0.5)
    assert {step for _, step in trials} == {0, 1, 7}


@pytest.mark.parametrize("sensitivity", [0.03, 0.06, 0.12, 0.25])
@pytest.mark.parametrize("jump", [0.95, 0.75, 0.55, 0.4, 0.25])
@pytest.mark.parametrize("kept", [0.0, 0.3, 0.6, 0.8])
def test_a_jump_that_keeps_a_part_of_the_loss_hides_nothing_that_matters(sensitivity, jump, kept):
    def resistance(shape, amplitude):
        return 1 / (1 + sensitivity * amplitude * (kept if amplitude > jump else 1))

    assert search(around(8), resistance, depth=2.0)[0] <= 1.02 * exhaustive(around(8), resistance)


def test_both_signs_of_one_shell_take_only_one_place_among_the_leaders():
    shapes = [Shape("side", number, 5, pure=False) for number in range(3) for _ in "+-"]

    def resistance(shape, amplitude):
        if shape.mode == 2:
            return 0.73 if amplitude > 0.6 else koiter(0.9, amplitude)
        return koiter(0.39 + 0.01 * shape.mode, amplitude)

    assert search(shapes, resistance)[0] == pytest.approx(exhaustive(shapes, resistance))


def test_a_search_for_the_worst_mode_keeps_its_amplitude_and_survives_failures():
    def resistance(shape, amplitude):
        return math.inf if shape.waves == 8 else 1 + 0.02 * abs(shape.waves - 15)

    lowest, trials = search(around(8), resistance, amplitudes=False)
    assert lowest == 1 and {step for _, step in trials} == {0}
