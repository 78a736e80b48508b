from datetime import timedelta
from decimal import Decimal

import pytest

from inspections.deadlines.totals import daily_km, lifetime_of
from inspections.mileage.meters import Meter, record_meter_reading
from inspections.rules.periods import Usage
from tests.refusals import invalid

HOUR = timedelta(hours=1)


def km(world, *assets):
    totals = lifetime_of(world.fresh(asset) for asset in assets)
    return [totals[asset.id].km for asset in assets]


@pytest.fixture
def swapped(world, clock):
    """The spare, fitted two hours ago in place of the world's wheelset."""
    spare = world.add_spare()
    clock.shift(10 * HOUR)
    world.swap(world.wheelset, spare)
    clock.shift(2 * HOUR)
    return spare


def test_a_run_entered_late_goes_to_the_wheelset_that_was_there_then(world, swapped):
    world.run(km=500, ended_at=world.now - 3 * HOUR)
    world.run(km=40)
    assert km(world, world.car, world.wheelset, swapped) == [540, 500, 40]


def test_a_run_entered_late_goes_to_a_car_that_is_now_in_another_depot(world, clock):
    clock.shift(10 * HOUR)
    world.reform(world.train, [new := world.add_car("7")])
    world.update(world.car, unit=world.units["south"])
    world.run(hours=21, km=500, ended_at=world.now - HOUR)
    assert km(world, world.car, world.wheelset, new) == [500, 500, 0]
    assert world.causes(world.car) == ["overdue"]


def test_a_correction_of_the_figures_stays_with_the_parts_that_ran(world, swapped):
    run = world.run(km=500, ended_at=world.now - 3 * HOUR)
    world.run(km=550, corrects=run, remark="Misread")
    assert km(world, world.wheelset, swapped) == [550, 0]


def test_a_corrected_time_credits_the_right_part_at_once_and_relieves_the_other_when_signed(
    world, swapped
):
    run = world.run(km=500)
    correction = world.run(km=500, ended_at=world.now - 3 * HOUR, corrects=run, remark="Earlier")
    assert km(world, world.car, world.wheelset, swapped) == [500, 500, 500]
    world.sign(correction, world.foreman)
    assert km(world, world.car, world.wheelset, swapped) == [500, 500, 0]


def test_moving_a_run_later_onto_another_part_also_needs_a_supervisor(world, swapped):
    run = world.run(km=500, ended_at=world.now - 3 * HOUR)
    correction = world.run(km=500, ended_at=world.now, corrects=run, remark="Later")
    assert (correction.signers, km(world, world.wheelset)) == (["supervisor"], [500])


def test_a_rejected_correction_gives_back_what_it_raised(world):
    run = world.run(hours=17, km=500)
    awaiting = world.run(hours=16, km=520, corrects=run, remark="Misread")
    typo = world.run(hours=16, km=2520, corrects=awaiting, remark="Again")
    totals = km(world, world.car)
    for correction in (typo, awaiting):
        world.sign(correction, world.foreman, rejection="No")
        totals += km(world, world.car)
    assert totals == [2520, 520, 500]


def test_a_run_cannot_end_while_an_axle_is_off_nor_before_the_records_began(world, clock):
    clock.shift(10 * HOUR)
    world.remove(world.wheelset)
    with invalid("ended_at", "position 2 of Car 101 was empty"):
        world.run(km=500)
    with invalid("ended_at", "earlier service"):
        world.run(km=500, ended_at=world.now - 48 * HOUR)


def test_an_impossible_or_repeated_run_is_refused(world):
    with invalid("km", "Check the digits"):
        world.run(hours=1, km=6000)
    first = world.run(hours=10, km=350, ended_at=world.now)
    with invalid("ended_at", f"№ {first.number}"):
        world.run(hours=10, km=350, ended_at=first.performed_at)


def test_a_plan_counts_against_deadlines_but_is_never_shown_as_run(world, page):
    world.release()
    assert km(world, world.car) == [0]
    shown = page(world.fitter).get(world.car.get_absolute_url()).text
    assert "18 of 20 h on the line (a planned run included)" in shown


def test_the_lifetime_total_starts_from_the_passport(world):
    world.sign(world.change_passport(world.car, opening_km="1 200 000"), world.foreman)
    world.run(km="412.5")
    assert km(world, world.car, world.wheelset) == [Decimal("1200412.5"), Decimal("412.5")]


class TestMeter:
    @pytest.fixture
    def read(self, world, clock):
        def a_day_later(reading, corrects=None, planned_in=None, asset=world.train, **event):
            clock.shift(24 * HOUR)
            meter = Meter(Decimal(reading), **{key: Decimal(n) for key, n in event.items()})
            given = {"corrects": corrects, "planned_in": planned_in, "remark": "Read"}
            given |= {"asset": asset, "meter": meter, "hours": Decimal(0)}
            return world.do(record_meter_reading, world.fitter, **given)

        return a_day_later

    def test_lifetime_distance_is_kept_through_a_rollover_and_a_change(self, world, read):
        read(999_000)
        read("999600.5")
        read(200, rolled_over_at=1_000_000)
        read(35_100, old_final=450, new_start=35_000)
        read(35_500)
        assert km(world, world.train, world.wheelset) == [1950, 1950]

    @pytest.mark.parametrize(
        ("reading", "event", "field"),
        [
            (4999, {}, "reading"),
            (55_000, {}, "reading"),
            (100, {"rolled_over_at": 1_000_000}, "reading"),
            (100, {"rolled_over_at": 4000}, "rolled_over_at"),
            (100, {"old_final": 4900, "new_start": 0}, "old_final"),
            (100, {"old_final": 5100}, "new_start"),
            (100, {"old_final": 5100, "new_start": 200}, "reading"),
            (100, {"old_final": 5100, "new_start": 0, "rolled_over_at": 9999}, "rolled_over_at"),
        ],
    )
    def test_a_reading_that_cannot_follow_the_last_is_refused(
        self, world, read, reading, event, field
    ):
        read(5000)
        with invalid(field):
            read(reading, **event)

    def test_distance_entered_by_hand_or_for_the_whole_train_is_not_counted_twice(
        self, world, read, clock
    ):
        read(5000)
        read(70_000, asset=world.car)
        clock.shift(12 * HOUR)
        world.run(km=300)
        read(5500)
        read(70_520, asset=world.car)
        assert km(world, world.train, world.car, world.wheelset) == [500, 520, 520]

    def test_a_run_dated_between_two_readings_adds_only_its_hours(self, world, read, clock):
        read(5000)
        clock.shift(6 * HOUR)
        by_hand = world.run(hours=5, km=100)
        then = read(5500).performed_at - HOUR
        world.run(hours=9, km=400, ended_at=then)
        world.run(hours=6, km=100, corrects=by_hand, remark="Longer")
        read(6000)
        assert lifetime_of([world.car])[world.car.id] == Usage(15, 1000)

    def test_the_daily_rate_counts_from_the_first_reading(self, world, read, clock):
        read(5000)
        clock.shift(6 * 24 * HOUR)
        read(8500)
        assert daily_km([world.car.id], world.now) == {world.car.id: 500}

    def test_it_replaces_the_plan_of_a_release_unless_it_is_the_first(self, world, read):
        release = world.release()
        with invalid("release", "only starts the count"):
            read(5000, planned_in=release)
        read(5000)
        read(5410, planned_in=release)
        assert km(world, world.car) == [410]

    def test_a_reading_is_corrected_on_its_own_form_and_the_next_waits_for_that(self, world, read):
        read(5000)
        mistyped = read(5900)
        with invalid("corrects", "meter’s form"):
            world.run(km=1, corrects=mistyped, remark="Less")
        correction = read(5400, corrects=mistyped)
        with invalid("reading", "must be signed first"):
            read(5950)
        world.sign(correction, world.foreman)
        read(5850)
        assert km(world, world.car) == [850]
