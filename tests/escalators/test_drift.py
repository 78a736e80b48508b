from datetime import timedelta

from escalators.drift import find_drift
from tests.benchmarks.brake_drift import detections, false_alarms


def drift(values):
    return find_drift(dict(enumerate(values)), today=len(values), low=470, high=900, within_days=21)


def test_steady_brakes_are_seldom_flagged_and_worsening_ones_before_they_fail():
    assert false_alarms(noise=15, brakes=40, seed=7) <= 0.05
    share, notice = detections(noise=15, rate=5, brakes=100, seed=7)
    assert share >= 0.95
    assert notice >= 10


def test_it_names_the_limit_that_is_approached_and_when():
    rising, falling = drift(range(700, 800, 10)), drift(range(650, 550, -10))
    assert (rising.limit_mm, rising.days_left, falling.limit_mm, falling.days_left) == (
        900,
        11,
        470,
        9,
    )


def test_few_readings_equal_readings_one_slip_and_a_distant_limit_flag_nothing():
    for values in (range(800, 870, 10), [890] * 20, [880] * 19 + [899], range(600, 620)):
        assert drift(values) is None


def test_the_board_flags_a_drift_without_blocking_and_forgets_it_after_an_adjustment(hall, clock):
    for mm in range(700, 800, 10):
        clock.shift(timedelta(days=1))
        hall.check(stopping_distance_mm=mm)
    hall.test_brakes([("emergency", "down", 400)])
    service, emergency = hall.status().brakes
    assert (hall.state(), service.drift.days_left, len(emergency.points)) == ("ready", 11, 1)
    outage = hall.take_out(hall.first, hall.operator, hall.dispatcher)
    hall.check(stopping_distance_mm=790)
    hall.put_back(outage, hall.operator, hall.dispatcher, adjusted=True)
    assert hall.status().brakes[0].drift is None
