"""A release is for one turn, and every run belongs to its turn, in whatever order it comes."""

from datetime import timedelta
from decimal import Decimal
from itertools import permutations
from uuid import uuid4

import pytest
from django.db import transaction

from inspections.deadlines.models import Deadline
from inspections.journal.models import Entry
from inspections.mileage.meters import Meter, record_meter_reading
from inspections.rules.errors import Unconfirmed
from tests.importing import bring, check, counts, problems
from tests.refusals import invalid, refused
from tests.turns import at, lifetime, used


@pytest.fixture
def out(world, clock):
    """The release of a train that left at 05:30 on the 12th, with a driver."""
    release = world.release()
    world.accept()
    clock.move_to(at(12, "23:20"))
    return release


def mileage(world, *rows, variant="train", take=bring):
    return take(
        world, "\n".join(["asset;date;km;hours", *rows]), "mileage", variant, by=world.fitter
    )


def read(world, reading, asset=None, hours=0, **given):
    given |= {"asset": asset or world.train, "meter": Meter(Decimal(reading))}
    return world.do(record_meter_reading, world.fitter, hours=Decimal(hours), **given)


def two_days_by_meter(world, clock):
    """Two turns since the meter showed 5,000 km, with no figures yet."""
    read(world, 5000)
    for day in (12, 13):
        world.release()
        clock.move_to(at(day, "23:40"))
        world.sign(world.maintain())
        clock.move_to(at(day + 1, "04:00"))


class TestTheTurn:
    def test_r2_a_short_release_ends_with_its_turn(self, world, clock):
        world.run(hours=18, km=600)
        world.release(hours=Decimal(2))
        clock.move_to(at(12, "07:29"))
        assert world.status().state == "ready"
        clock.move_to(at(12, "21:30"))
        assert world.status().state == "awaiting_release"
        with refused("not_released"):
            world.accept()

    @pytest.mark.parametrize("hour", ["00:10", "02:55", "05:00"])
    def test_b3_a_release_in_the_night_is_for_the_coming_day(self, world, clock, hour):
        clock.move_to(at(13, hour))
        release = world.release().release
        assert (str(release.day), release.valid_until) == ("2026-05-13", at(14, "01:00"))
        clock.move_to(at(14, "00:50"))
        world.accept()

    def test_the_return_is_never_later_than_the_hours_left(self, world):
        world.run(hours="1.5", km=50)
        with invalid("returns_at", "18.5 h"):
            world.release(returns_at=at(13, "00:01"))
        assert world.release().release.valid_until == at(13, "00:00")

    def test_a_late_figure_brings_the_return_forward(self, world, clock):
        world.release()
        world.run(hours=2, km=50, ended_at=world.now)
        assert world.status().release.valid_until == at(12, "23:30")

    def test_a_date_that_passes_at_midnight_only_shortens_the_turn(self, world):
        world.adopt_rules("periods: {tr1: {every: {days: 1}}}")
        assert world.release().release.valid_until == at(13, "00:00")

    def test_the_plan_follows_the_times_given(self, world, api):
        body = {"id": uuid4(), "seen": world.status().fingerprint, "secret": "correct horse"}
        body |= {"departs_at": "2026-05-12T16:00", "returns_at": "2026-05-12T19:00", "route": "12"}
        client = api(world.foreman)
        assert client.post(f"/api/v1/trains/{world.train.id}/release/", body).status_code == 201
        shown = client.get(f"/api/v1/trains/{world.train.id}/").json()["release"]
        assert (shown["departs_at"], shown["route"]) == ("2026-05-12T16:00:00+03:00", "12")
        assert used(world) == (3, 100)

    @pytest.mark.parametrize(
        ("times", "field"),
        [
            ({"departs_at": at(12, "03:00")}, "departs_at"),
            ({"departs_at": at(14, "05:30")}, "departs_at"),
            ({"returns_at": at(12, "05:00")}, "returns_at"),
            ({"returns_at": at(12, "08:00"), "hours": Decimal(5)}, "hours"),
        ],
    )
    def test_times_that_make_no_turn_are_refused(self, world, times, field):
        with invalid(field):
            world.release(**times)

    def test_a_release_that_lapses_before_its_departure_counts_as_nothing(self, world):
        world.release()
        world.void(world.thin_flange())
        assert used(world) == (0, 0)
        world.release()

    @pytest.mark.parametrize(("hour", "counted"), [("05:00", (0, 0)), ("09:00", (18, 600))])
    def test_a_withdrawn_release_counts_only_if_the_train_had_left(
        self, world, clock, hour, counted
    ):
        release = world.release()
        clock.move_to(at(12, hour))
        world.annul(release)
        assert (world.status().state, used(world)) == ("awaiting_release", counted)

    def test_tomorrows_release_can_be_signed_before_todays_ends(self, world, clock):
        world.release(hours=Decimal(2), km=Decimal(70), returns_at=at(13, "01:00"))
        clock.move_to(at(13, "00:30"))
        world.release()
        assert used(world) == (20, 670)


class TestItsRun:
    def test_b1_a_run_with_no_time_belongs_before_the_nights_maintenance(self, world, clock, out):
        world.sign(world.maintain())
        clock.move_to(at(13, "02:00"))
        run = world.run(hours="17.5", km=585)
        assert (run.refers_to, used(world)) == (out, (0, 585))
        assert at(12, "23:19") < run.performed_at < at(12, "23:21")
        world.release()

    def test_b1_so_does_one_that_had_no_release(self, world, clock):
        clock.move_to(at(13, "01:00"))
        world.sign(world.maintain())
        clock.move_to(at(13, "02:00"))
        world.run(hours="17.5", km=585)
        assert used(world) == (0, 585)

    def test_but_not_one_that_can_have_followed_the_maintenance(self, world, clock):
        world.sign(world.maintain())
        clock.move_to(at(12, "23:30"))
        world.run(hours="17.5", km=585)
        assert used(world) == (Decimal("17.5"), 585)

    def test_yesterdays_figure_leaves_todays_release_in_force(self, world, clock, out):
        world.sign(world.maintain())
        clock.move_to(at(13, "02:00"))
        world.release()
        clock.move_to(at(13, "10:00"))
        assert world.run(hours="17.5", km=585).refers_to == out
        assert (world.status().state, used(world)) == ("ready", (18, 1185))
        with invalid("ended_at", "already entered"):
            world.run(hours="17.5", km=585)

    def test_r3_distance_without_hours_keeps_the_planned_hours(self, world, clock, out):
        world.run(hours=0, km=600, planned_in=out)
        assert used(world) == (18, 600)
        clock.move_to(at(13, "04:00"))
        with refused("would_pass_limit"):
            world.release()

    def test_r3_no_hours_at_all_need_a_supervisor_if_a_driver_took_the_train(self, world, out):
        nothing = world.run(planned_in=out)
        assert used(world) == (18, 600)
        world.sign(nothing, world.foreman)
        assert used(world) == (0, 0)

    def test_a_second_figure_is_a_correction_and_says_so(self, world, out):
        first = world.run(hours=17, km=560)
        second = world.run(hours="17.5", km=585)
        assert (second.corrects, used(world)) == (first, (Decimal("17.5"), 585))

    def test_a_run_that_is_said_to_be_apart_from_the_turn_adds_to_it(self, world, out):
        world.run(hours=17, km=560)
        world.run(hours="0.5", km=14, is_extra=True)
        assert used(world) == (Decimal("17.5"), 574)

    def test_b2_an_imported_day_replaces_its_plan(self, world, out):
        mileage(world, "1;12.05.2026;585;")
        assert (used(world), world.status().last_release.is_planned) == ((18, 585), False)

    def test_b2_so_does_a_file_that_lists_cars(self, world, out):
        mileage(world, "101;12.05.2026;585;17", variant="car")
        assert used(world) == (17, 585)

    def test_each_car_of_a_train_has_its_own_row_for_the_same_turn(self, world, clock):
        train = world.add_train("2", cars=2)
        world.release(train=train)
        clock.move_to(at(13, "09:00"))
        mileage(world, "201;12.05.2026;585;17", "202;12.05.2026;585;17", variant="car")
        assert [used(world, car) for car in train.fitted] == [(17, 585)] * 2

    @pytest.mark.parametrize("is_released", [True, False])
    def test_b2_a_mended_file_corrects_the_first(self, world, clock, is_released):
        if is_released:
            world.release()
        clock.move_to(at(13, "09:00"))
        mileage(world, "1;12.05.2026;410;12")
        assert counts(mileage(world, "1;12.05.2026;401;12")) == {"changed": 1}
        correction = Entry.objects.get(kind="run", corrects__isnull=False)
        world.sign(correction, world.foreman)
        assert lifetime(world) == (12, 401)
        assert counts(mileage(world, "1;12.05.2026;401;12")) == {"skipped": 1}

    def test_a_days_row_is_shared_among_its_turns(self, world, clock):
        world.release(hours=Decimal(3), km=Decimal(100))
        clock.move_to(at(12, "16:00"))
        world.release(hours=Decimal(6), km=Decimal(200))
        clock.move_to(at(13, "09:00"))
        mileage(world, "1;12.05.2026;290;8.7")
        assert used(world) == lifetime(world) == (Decimal("8.7"), 290)
        assert counts(mileage(world, "1;12.05.2026;290;8.7")) == {"skipped": 1}

    def test_a_file_says_which_figures_are_far_from_their_plan(self, world, out):
        job = mileage(world, "1;12.05.2026;58;1,7", take=check)
        assert any("far from" in note for note in job.summary["unlikely"])

    def test_any_order_gives_the_same_totals(self, world, clock):
        read(world, 5000, world.car)
        release = world.release()
        clock.move_to(at(13, "03:00"))
        steps = [
            lambda: world.sign(world.maintain(performed_at=at(12, "23:30"))),
            lambda: world.run(hours="17.5", km=585, planned_in=release),
            lambda: read(world, 5590, world.car, ended_at=at(12, "23:40")),
        ]
        for order in permutations(steps):
            with transaction.atomic():
                for step in order:
                    step()
                assert (used(world), lifetime(world)) == ((0, 590), (Decimal("17.5"), 590))
                transaction.set_rollback(True)


class TestSlips:
    @pytest.mark.parametrize(
        ("figures", "field"), [({"km": 3_231_722}, "km"), ({"hours": 1800, "km": 600}, "hours")]
    )
    def test_b4_a_figure_that_the_time_cannot_hold_is_refused(self, world, figures, field):
        with invalid(field, "Check the digits"):
            world.run(**figures)

    def test_b4_nor_can_three_minutes_after_a_release(self, world, clock):
        clock.move_to(at(12, "09:00"))
        release = world.release()
        clock.shift(180)
        for named in (release, None):
            with invalid("km", "Check the digits"):
                world.run(km=2850, planned_in=named)

    def test_b4_nor_in_a_file(self, world, out):
        [(row, _column, message)] = problems(mileage(world, "1;12.05.2026;5850;", take=check))
        assert (row, "Check the digits" in message) == (2, True)

    def test_a_figure_far_from_the_plan_is_asked_about_on_the_page(self, world, out, page):
        client, address = page(world.fitter), f"/assets/{world.train.id}/run/"
        typed = {"id": uuid4(), "hours": "1,75", "km": "58", "release": out.uuid, "confirmed": ""}
        assert "far from the plan" in client.post(address, typed).text
        assert used(world) == (18, 600)
        assert client.post(address, typed | {"confirmed": "on"}).status_code == 302
        assert used(world) == (Decimal("1.75"), 58)

    def test_and_by_the_api_if_the_program_can_answer(self, world, out, api):
        client, address = api(world.fitter), f"/api/v1/assets/{world.train.id}/run/"
        typed = {"id": uuid4(), "hours": 2, "km": 70}
        asked = client.post(address, typed | {"confirmed": False}).json()
        assert asked["error"]["code"] == "unconfirmed"
        assert client.post(address, typed).json()["details"]["far_from_plan"]

    def test_also_where_its_release_lapsed_but_the_train_ran_on(self, world, clock):
        release = world.release()
        clock.move_to(at(12, "09:00"))
        world.annul(release)
        clock.move_to(at(12, "23:30"))
        with pytest.raises(Unconfirmed):
            world.run(hours=17, km=56, confirmed=False)
        world.run(hours=3, km=100, confirmed=False)

    def test_b4_a_run_is_annulled_even_between_two_meter_readings(self, world, clock):
        read(world, 5000)
        clock.shift(timedelta(days=1))
        slip = world.run(hours=17, km=1600, ended_at=at(12, "23:00"))
        read(world, 5600)
        world.annul(slip)
        assert lifetime(world) == (0, 600)

    def test_an_annulled_figure_gives_way_to_the_plan(self, world, out):
        world.annul(world.run(hours=10, km=350))
        assert used(world) == (18, 600)
        assert world.run(hours=17, km=560).corrects is None

    def test_a_supervisor_needs_another_to_annul_their_own_run(self, world):
        annulment = world.annul(world.run(hours=21, km=700, by=world.foreman))
        assert world.causes() == ["overdue"]
        world.sign(annulment, world.deputy)
        assert world.causes() == []

    def test_a_refusal_shows_its_sum_and_where_to_mend_each_figure(self, world, clock, out, api):
        run = world.run(hours=1, km=30, is_extra=True)
        clock.move_to(at(13, "04:00"))
        body = {"id": uuid4(), "seen": world.status().fingerprint, "secret": "correct horse"}
        reply = api(world.foreman).post(f"/api/v1/trains/{world.train.id}/release/", body).json()
        [blocker] = reply["error"]["blockers"]
        assert "37 of 20 h" in blocker["text"]
        assert [(term["hours"], term["url"]) for term in blocker["sum"]] == [
            ("1", f"/assets/{world.train.id}/run/?corrects={run.uuid}"),
            ("18", f"/assets/{world.train.id}/run/?release={out.uuid}"),
            ("18", ""),
        ]


class TestMeters:
    def test_b5_a_late_run_is_not_added_to_a_cars_own_meter(self, world, clock):
        read(world, 70_000, world.car)
        clock.move_to(at(13, "00:30"))
        read(world, 70_600, world.car)
        clock.move_to(at(13, "09:00"))
        world.run(hours=18, km=600, ended_at=at(12, "23:30"))
        assert lifetime(world) == lifetime(world, world.wheelset) == (18, 600)

    def test_a_reading_replaces_the_plans_of_the_turns_before_it(self, world, clock):
        two_days_by_meter(world, clock)
        reading = read(world, 6170)
        assert (used(world), lifetime(world)) == ((0, 1170), (36, 1170))
        world.annul(reading)
        assert (used(world), lifetime(world)) == ((0, 1200), (0, 0))

    def test_a_reading_in_the_middle_of_a_turn_neither_ends_it_nor_counts_twice(self, world, clock):
        read(world, 5000)
        release = world.release()
        clock.move_to(at(12, "10:00"))
        read(world, 5150)
        assert (world.status().state, used(world)) == ("ready", (18, 600))
        clock.move_to(at(13, "02:00"))
        world.run(hours="17.5", km=585, planned_in=release)
        read(world, 5585)
        assert lifetime(world) == (Decimal("17.5"), 585)

    def test_a_reading_can_come_late_and_any_can_be_annulled(self, world, clock):
        read(world, 5000)
        clock.move_to(at(14, "02:00"))
        read(world, 6100)
        between = read(world, 5500, ended_at=at(13, "02:00"))
        assert lifetime(world) == (0, 1100)
        world.annul(between)
        assert lifetime(world) == (0, 1100)

    @pytest.mark.parametrize("order", list(permutations([12, 13])))
    def test_a_late_readings_hours_replace_the_plan_too(self, world, clock, order):
        two_days_by_meter(world, clock)
        for day in order:
            read(world, 5000 + (day - 11) * 585, hours=17, ended_at=at(day, "23:00"))
        assert lifetime(world) == (34, 1170)

    def test_hours_for_two_turns_count_once_when_a_reading_comes_between(self, world, clock):
        two_days_by_meter(world, clock)
        both = read(world, 6170, hours=34, ended_at=at(13, "23:00"))
        read(world, 5585, ended_at=at(12, "23:00"))
        assert lifetime(world) == (34, 1170)
        world.annul(both)
        assert lifetime(world) == (18, 585)

    @pytest.mark.parametrize(("hours", "read_at"), [(0, "21:00"), (15, "21:00"), (15, "23:50")])
    def test_a_turn_that_a_reading_ends_early_came_before_that_evenings_work(
        self, world, clock, hours, read_at
    ):
        read(world, 5000)
        world.release()
        clock.move_to(at(12, "21:30"))
        world.sign(world.measure())
        clock.move_to(at(13, "02:00"))
        read(world, 5500, hours=hours, ended_at=at(12, read_at))
        since = Deadline.objects.get(asset=world.wheelset, period="wheelset_measurement")
        assert since.km == 0
