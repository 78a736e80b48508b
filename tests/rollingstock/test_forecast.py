import pytest

from inspections.trends import IN_KM, cross, fit_trend
from tests.benchmarks.wear_backtest import SCENARIOS, back_test


def flange(*readings):
    return [(30_000 * index, mm) for index, mm in enumerate(readings)]


def reach(points, limit=25, is_upper=False):
    return cross(fit_trend(points, IN_KM), limit, is_upper=is_upper)


def test_steady_wear_reaches_the_limit_where_its_line_does():
    found = reach(flange(31, 30, 29, 28))
    assert found.expected == pytest.approx(180_000, abs=20)
    assert 140_000 < found.earliest < found.expected < found.latest < 230_000
    assert reach(flange(0, 0.5, 1, 1.5), 3, is_upper=True).expected == pytest.approx(
        180_000, abs=20
    )


@pytest.mark.parametrize("wrong", range(5))
def test_one_wrong_reading_is_left_out_wherever_it_stands(wrong):
    readings = [31, 30, 29, 28, 27]
    readings[wrong] += 2
    assert fit_trend(flange(*readings), IN_KM).outliers == [flange(*readings)[wrong]]
    assert reach(flange(*readings)).expected == pytest.approx(180_000, abs=20)


def test_a_sudden_drop_in_the_last_reading_brings_the_range_forward():
    found = reach(flange(31, 30.5, 30, 29.5, 25.5))
    assert found.earliest == pytest.approx(150_000, abs=20)


def test_three_distances_are_too_few_however_often_each_was_read():
    assert fit_trend(flange(31, 30, 29) * 2, IN_KM) is None


def test_a_wheel_that_does_not_wear_has_no_expected_end():
    found = reach(flange(30, 30.1, 29.9, 30.1, 30))
    assert (found.expected, found.latest) == (None, None)


def test_on_simulated_wear_it_beats_a_first_to_last_line_and_its_range_holds():
    for scenario in SCENARIOS[:2]:
        score = back_test(scenario, wheels=200, seed=7)
        assert all(
            own < 0.95 * line for own, line in zip(score.errors, score.baseline_errors, strict=True)
        )
        assert score.held >= 0.9
    for scenario in SCENARIOS[2:]:  # where no straight line is right
        score = back_test(scenario, wheels=200, seed=7)
        assert score.errors[1] < score.baseline_errors[1]
        assert score.held >= 0.75
