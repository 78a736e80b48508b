"""Figures that come twice, late, for the wrong turn or with a slip."""

from datetime import timedelta
from decimal import Decimal

import pytest

from inspections.journal.models import Entry
from inspections.mileage.meters import Meter, record_meter_reading
from inspections.procedures.annulment import annul_entry
from tests.audit.forging import verify
from tests.importing import bring
from tests.refusals import invalid, refused
from tests.turns import at, lifetime, used

HOUR = timedelta(hours=1)


@pytest.fixture(autouse=True)
def _the_records_stay_whole(world):
    yield
    assert verify() == []


def bring_rows(world, *rows, head="asset;date;km;hours"):
    return bring(world, "\n".join([head, *rows]), "mileage", "train", by=world.foreman)


def sign_what_waits(world):
    world.sign(list(Entry.objects.filter(pending__isnull=False)), world.deputy)


def a_turn(world, clock, **plan):
    """Released at 04:30, accepted, and back by 01:30."""
    release = world.release(**plan)
    world.accept()
    clock.move_to(at(13, "01:30"))
    return release


class TestTurns:
    def test_a_driver_cannot_accept_long_before_the_departure(self, world, clock):
        world.release(departs_at=at(13, "00:30"), hours=Decimal(2), returns_at=at(13, "02:30"))
        with refused("too_early"):
            world.accept()
        clock.move_to(at(12, "23:00"))
        world.accept()

    def test_the_evening_turn_does_not_wipe_the_mornings(self, world, clock):
        world.release(departs_at=at(12, "05:30"), returns_at=at(12, "13:30"))
        evening = {"departs_at": at(12, "15:30"), "returns_at": at(13, "00:30")}
        with refused("already_released"):
            world.release(**evening)
        clock.move_to(at(12, "06:00"))
        world.release(**evening)
        assert used(world)[0] == 17

    def test_a_default_plan_counts_no_more_than_its_turn_once_that_is_over(self, world, clock):
        clock.move_to(at(12, "23:50"))
        world.release()
        clock.move_to(at(13, "03:00"))
        world.release()
        assert used(world)[0] == Decimal("19.17")

    def test_distance_alone_keeps_no_more_hours_than_there_were(self, world, clock):
        world.release()
        clock.move_to(at(12, "09:00"))
        world.sign(world.maintain())
        world.run(km=110)
        assert lifetime(world) == (Decimal("3.5"), 110)

    def test_a_train_that_ran_though_withdrawn_does_not_correct_yesterday(self, world, clock):
        a_turn(world, clock)
        world.run(18, 600)
        world.sign(world.maintain())
        release = world.release()
        world.accept()
        world.annul(release)
        clock.move_to(at(14, "00:30"))
        world.run("18.5", 610)
        assert used(world)[0] == 18.5

    def test_maintenance_timed_just_after_the_departure_did_not_follow_the_run(self, world, clock):
        a_turn(world, clock)
        world.sign(world.maintain(performed_at=at(12, "06:00")))
        world.run(18, 600)
        assert used(world)[0] == 18


class TestFigures:
    def test_a_car_runs_less_than_its_train_only_with_a_signature(self, world, clock):
        a_turn(world, clock)
        world.run(1, 20, asset=world.car)
        world.run(18, 600)
        assert lifetime(world) == (18, 600)

    def test_token_hours_for_an_accepted_turn_need_a_supervisor(self, world, clock):
        a_turn(world, clock)
        world.run("0.01")
        assert used(world)[0] == 18

    def test_a_correction_cannot_take_a_run_into_another_turn(self, world, clock):
        a_turn(world, clock)
        world.sign(world.maintain())
        world.release()
        clock.move_to(at(14, "01:20"))
        run = world.run("17.5", 585, ended_at=at(13, "00:30"))
        with invalid("ended_at", "another turn"):
            world.run("17.5", 585, ended_at=at(14, "00:30"), corrects=run, remark="The date")

    def test_a_correction_counts_after_a_rejected_annulment(self, world, clock):
        a_turn(world, clock)
        annulment = world.annul(world.run("17.5", 585, by=world.foreman))
        world.run("19.5", 855)
        world.sign(annulment, world.deputy, rejection="No")
        world.run("17.6", 590)
        sign_what_waits(world)
        assert lifetime(world) == (Decimal("17.6"), 590)

    def test_an_unsigned_correction_is_rejected_and_not_annulled(self, world):
        lowered = world.run(1, 60, corrects=world.run(19, 600), remark="Wrong train")
        with refused("unsigned_correction"):
            world.annul(lowered)


class TestFiles:
    def test_the_right_one_can_be_brought_again_after_a_wrong_one(self, world, clock):
        a_turn(world, clock)
        for figures in ("585;17.5", "855;19.5", "585;17.5"):
            bring_rows(world, f"1;12.05.2026;{figures}")
        sign_what_waits(world)
        assert lifetime(world) == (17.5, 585)

    def test_annulling_the_second_leaves_the_other_trains_of_the_first(self, world, clock):
        other = world.add_train("2")
        world.release(train=other)
        a_turn(world, clock)
        bring_rows(world, "1;12.05.2026;585;17.5", "2;12.05.2026;500;16")
        bring_rows(world, "1;12.05.2026;855;19.5")
        wrong = Entry.objects.filter(kind="run").latest("id")
        world.order(annul_entry, world.deputy, entry=wrong, reason="Last year’s", whole_sheet=True)
        assert (used(world), lifetime(world, other)) == ((18, 600), (16, 500))

    def test_one_after_each_turn_adds_up(self, world, clock):
        world.release(hours=Decimal(4), km=Decimal(130))
        clock.move_to(at(12, "15:00"))
        bring_rows(world, "1;12.05.2026;125;4")
        world.release(hours=Decimal(5), km=Decimal(170))
        clock.move_to(at(13, "02:00"))
        bring_rows(world, "1;12.05.2026;165;5")
        assert lifetime(world) == (9, 290)

    def test_a_day_with_no_release_that_was_typed_next_morning_counts_once(self, world, clock):
        clock.move_to(at(13, "09:00"))
        world.run("17.5", 585)
        bring_rows(world, "1;12.05.2026;585;17.5")
        assert lifetime(world) == (17.5, 585)


class TestMeters:
    @pytest.fixture
    def read(self, world):
        def read(reading, hours=0, **given):
            given |= {"asset": world.train, "meter": Meter(Decimal(reading))}
            return world.do(record_meter_reading, world.fitter, hours=Decimal(hours), **given)

        return read

    @pytest.fixture
    def night(self, world, clock, read):
        """The meter showed 1,000 km before the turn, and ТО-1 is done."""
        read(1000)
        release = a_turn(world, clock)
        world.sign(world.maintain())
        return release

    def test_a_first_reading_puts_its_hours_in_their_turn(self, world, clock, read):
        a_turn(world, clock)
        world.sign(world.maintain())
        read(1585, "17.5")
        assert (lifetime(world)[0], used(world)[0]) == (17.5, 0)

    def test_the_same_reading_twice_counts_once(self, world, clock, night, read):
        read(1585, "17.5")
        clock.shift(60)
        with invalid("ended_at", "already entered"):
            read(1585, "17.5")
        bring_rows(world, "1;12.05.2026;1585;17.5", head="asset;date;reading;hours")
        assert lifetime(world) == (17.5, 585)

    @pytest.mark.parametrize("order", [1, -1])
    @pytest.mark.parametrize("typed_hours", ["17.5", 0])
    def test_hours_by_run_and_by_meter_count_once(
        self, world, clock, night, read, order, typed_hours
    ):
        for step in [lambda: world.run(typed_hours, 585), lambda: read(1585, "17.5")][::order]:
            step()
            clock.shift(300)
        assert (lifetime(world), used(world)[0]) == ((17.5, 585), 0)

    def test_yesterdays_reading_leaves_the_turn_that_is_under_way(self, world, clock, night, read):
        world.release()
        clock.move_to(at(13, "08:00"))
        read(1585, "17.5")
        assert (lifetime(world), used(world), world.status().state) == (
            (17.5, 585),
            (18, 1185),
            "ready",
        )

    def test_a_late_reading_takes_its_own_turns_hours(self, world, clock, night, read):
        world.release()
        clock.move_to(at(14, "01:30"))
        read(2170, 17)
        read(1585, "17.5", ended_at=at(13, "01:10"))
        assert lifetime(world) == (34.5, 1170)

    @pytest.mark.parametrize(("reading", "hours"), [(1600, "1.8"), (4585, 0)])
    def test_a_reading_that_its_turn_cannot_hold_is_refused(self, night, read, reading, hours):
        with invalid("reading"):
            read(reading, hours)

    def test_one_far_from_the_plan_is_asked_about(self, night, read):
        with invalid("reading", "far from the plan"):
            read(1058, confirmed=False)
        assert read(1058, confirmed=True).details["far_from_plan"]

    def test_an_unchanged_one_takes_no_distance_off_an_accepted_turn_alone(
        self, world, night, read
    ):
        read(1000)
        assert used(world)[1] == 600


def test_an_unsigned_twin_from_before_the_run_is_not_offered_as_the_way_out(world, clock):
    world.sign(world.maintain())
    world.maintain()
    clock.move_to(at(13, "03:00"))
    world.run(21, ended_at=world.now)
    [overdue] = [each for each in world.status().readiness.blockers if each.cause == "overdue"]
    assert overdue.awaiting is None
