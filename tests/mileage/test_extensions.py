from datetime import date, timedelta
from decimal import Decimal

import pytest

from inspections.deadlines.schedule import deadline_statuses
from inspections.deadlines.totals import with_expected_dates
from inspections.mileage.extensions import request_mileage_extension
from inspections.rules.loading import load_rulebook
from tests.refusals import invalid, refused

DAY = timedelta(days=1)


def status(world, key, asset=None):
    found = deadline_statuses([asset or world.car], metro=world.metro)
    return next(s for s in with_expected_dates(found, world.metro, world.now) if s.key == key)


def extend(world, period="to2", limit_km=5500, asset=None):
    given = {"period": period, "limit_km": Decimal(limit_km), "reason": "The shop is full"}
    given |= {"asset": asset or world.train, "agreement": "Letters 12 and 40"}
    return world.do(request_mileage_extension, world.foreman, **given)


def test_a_distance_shows_its_expected_date_from_recent_running(world, clock, page):
    assert status(world, "to3").expected_on is None
    for _day in range(3):
        clock.shift(DAY)
        world.run(km=500)
    assert status(world, "to3").expected_on == date(2026, 5, 27)  # 6,000 km more, from 15 May
    assert status(world, "tr1").expected_on is None
    assert "expected about 27.05.2026" in page(world.fitter).get("/deadlines/?show=").text


def test_running_older_than_four_weeks_does_not_set_the_pace(world, clock):
    world.run_far(14_000)
    clock.shift(30 * DAY)
    assert status(world, "wheelset_measurement", world.wheelset).expected_on is None
    world.run_far(2800)
    expected = status(world, "wheelset_measurement", world.wheelset).expected_on
    assert expected == date(2026, 6, 11) + 132 * DAY  # 13,200 km at 100 a day


class TestExtension:
    def test_only_the_head_of_the_metro_lifts_the_block_and_only_to_the_new_limit(self, world):
        world.run_far(4751)
        request = extend(world)
        assert world.status().state == "awaiting_signature"
        with refused("wrong_post"):
            world.sign(request, world.deputy)
        world.sign(request, world.chief)
        world.run(km=749)
        assert world.causes() == []
        with refused("would_pass_limit"):
            world.release()
        world.run(km="0.01")
        assert world.causes() == ["overdue"]

    def test_it_moves_no_date(self, world, clock):
        world.sign(extend(world), world.chief)
        clock.shift(15 * DAY)
        assert world.causes() == ["overdue"]

    def test_it_ends_when_the_work_is_done(self, world):
        world.sign(extend(world), world.chief)
        world.sign(world.maintain("to2"), world.fitter, world.als, world.foreman)
        world.run_far(4751, timed=True)
        assert world.causes() == ["overdue"]

    def test_one_asked_for_before_the_work_cannot_be_signed_after_it(self, world):
        request = extend(world)
        world.sign(world.maintain("to2"), world.fitter, world.als, world.foreman)
        with refused("changed"):
            world.sign(request, world.chief)

    def test_it_stops_counting_when_the_rules_come_to_forbid_it(self, world):
        world.run_far(4751)
        world.sign(extend(world), world.chief)
        world.adopt_rules("periods: {to2: {extendable: false}}")
        assert world.causes() == ["overdue"]

    @pytest.mark.parametrize(
        ("period", "limit_km", "field"),
        [
            ("to1", 9000, "period"),
            ("tr1", 9000, "period"),
            ("x", 1, "period"),
            ("to2", 4750, "limit_km"),
        ],
    )
    def test_it_needs_a_distance_and_must_raise_it(self, world, period, limit_km, field):
        with invalid(field):
            extend(world, period, limit_km)

    def test_it_cannot_stand_in_for_work_that_was_never_done(self, world):
        with invalid("period", "no record"):
            extend(world, asset=world.add("car", "9"))

    def test_ukraine_allows_none_for_works_units(self):
        periods = (load_rulebook(name).periods for name in ("ru-model", "ua-2017"))
        assert [each["works_unit_servicing"].extendable for each in periods] == [True, False]
