"""The operator's own plans, events, and how work is counted as on time or late."""

from datetime import date, datetime, timedelta
from uuid import uuid4
from zoneinfo import ZoneInfo

import pytest

from inspections.assets.incidents import report_incident
from inspections.deadlines.models import Deadline, Fulfilment
from inspections.deadlines.schedule import deadline_status_of
from inspections.journal.models import Entry
from inspections.rule_changes.proposals import propose_period, propose_plan, propose_plan_end
from tests.refusals import invalid, refused

FIXED = {"months": "1", "counted_from": "2027-01-31"}


def plan(world, every, **given):
    usual = {"label": "Washing", "procedure": "car.inspection", "kind": "car", "reason": "Order 5"}
    entry = world.do(propose_plan, world.admin, every=every, **usual | given)
    return world.sign(entry, world.chief).details["plan"]


def due(world, key, asset=None):
    return deadline_status_of(
        Deadline.objects.get(asset=asset or world.car, period=key), world.metro
    ).due


@pytest.fixture
def done_on(world, clock):
    def inspect(day):
        clock.move_to(
            datetime.fromisoformat(f"2027-{day} 12:00").replace(tzinfo=ZoneInfo("Europe/Kyiv"))
        )
        return world.sign(world.inspect(world.car, "car.inspection", {"faults": []}), world.fitter)

    return inspect


def test_monthly_from_31_january(world, done_on):
    rolling, fixed = plan(world, {"months": "1"}), plan(world, FIXED)
    assert (due(world, fixed).due_on, due(world, fixed).state(world.now)) == (
        date(2027, 1, 31),
        "ok",
    )
    dates = []
    for day in ("01-31", "02-28"):
        done_on(day)
        dates.append([f"{due(world, key).due_on:%m-%d}" for key in (rolling, fixed)])
    assert dates == [["02-28", "02-28"], ["03-28", "03-31"]]


def test_early_work_moves_a_fixed_plan_on_once_and_late_work_stays_late(world, done_on, page):
    key, dates = plan(world, FIXED), []
    for day in ("01-29", "01-30", "03-20", "03-29"):
        entry = done_on(day)
        dates.append((f"{due(world, key).due_on:%m-%d}", entry))
    assert [day for day, _entry in dates] == ["02-28", "02-28", "03-31", "04-30"]
    counted = Fulfilment.objects.filter(period=key).order_by("id")
    assert [row.is_late for row in counted] == [False, True, False]
    late = dates[2][1]
    assert (
        "Done after its deadline: Washing" in page(world.foreman).get(late.get_absolute_url()).text
    )
    world.annul(late)
    assert not counted.filter(is_late=True).exists()


def test_three_missed_periods_are_listed_from_the_first(world, done_on, clock, page):
    key = plan(world, FIXED, blocks=True)
    done_on("01-31")
    clock.shift(timedelta(days=100))
    assert "by 28.02.2027" in page(world.foreman).get(f"/deadlines/?period={key}&show=overdue").text
    done_on("05-11")
    assert due(world, key).due_on == date(2027, 5, 31)


def test_a_plan_for_one_asset_binds_only_it_until_it_is_ended(world):
    other = world.add_train("2").fitted[0]
    entry = world.do(
        propose_plan,
        world.foreman,
        asset=world.car,
        label="Watch it",
        procedure="car.inspection",
        every={"km": "100"},
        blocks=True,
        reason="Noisy",
    )
    assert world.causes() == []
    key = world.sign(entry, world.chief).details["plan"]
    world.sign(world.inspect(world.car, "car.inspection", {"faults": []}), world.fitter)
    world.run(km=101)
    assert (world.causes(), Deadline.objects.filter(asset=other, period=key).exists()) == (
        ["overdue"],
        False,
    )
    world.sign(world.do(propose_plan_end, world.admin, plan=key, reason="Cured"), world.chief)
    assert (world.causes(), Deadline.objects.filter(period=key).exists()) == ([], False)


def test_a_plan_says_what_is_wrong_with_it(world):
    for field, every, given in (
        ("", {}, {}),
        ("", FIXED | {"km": "5"}, {}),
        ("months", {"months": "1.5"}, {}),
        ("procedure", {"days": "5"}, {"kind": "wheelset"}),
    ):
        with invalid(field):
            plan(world, every, **given)
    with refused("forbidden"):
        world.do(
            propose_plan,
            world.foreman,
            kind="car",
            label="All",
            procedure="car.inspection",
            every={"days": "1"},
            reason="No",
        )


def test_changing_a_period_recomputes_its_deadlines(world):
    entry = world.do(propose_period, world.admin, period="to2", every={"days": "5"}, reason="Order")
    world.sign(entry, world.chief)
    assert Deadline.objects.get(asset=world.car, period="to2").due_on == date(2026, 5, 16)


def test_work_is_late_by_its_hours_only_if_they_were_run_before_it(world, clock):
    world.run(hours=21)
    world.sign(world.maintain())
    clock.shift(timedelta(hours=30))
    world.run(hours=19, ended_at=world.now - timedelta(hours=9))
    world.run(hours=5)
    world.sign(world.maintain(performed_at=world.now - timedelta(hours=7)))
    assert [row.is_late for row in Fulfilment.objects.filter(period="to1").order_by("id")] == [
        True,
        False,
    ]


def test_a_suspect_brake_makes_its_test_due_until_that_is_done(world):
    world.serviced(world.train, "train.brake_test")
    world.sign(world.change_passport(world.train, design_distance_m=100), world.chief)
    world.do(report_incident, world.driver, asset=world.train, event="brake_suspect")
    assert due(world, "train_brake_test", world.train).state(world.now) == "due"
    readings = {
        "mode": "emergency",
        "speed_kmh": 40,
        "gradient_permille": 0,
        "setting": "tunnel",
        "distance_m": 70,
    }
    world.sign(world.inspect(world.train, "train.brake_test", readings))
    assert due(world, "train_brake_test", world.train).state(world.now) == "ok"
    with invalid("event"):
        world.do(report_incident, world.driver, asset=world.train, event="lift")


def test_a_plan_is_added_on_the_assets_page_and_its_signer_is_shown_it(world, page):
    typed = {"id": uuid4(), "asset": world.car.id, "kind": "", "name": "Washing", "reason": "Order"}
    typed |= {"procedure": "car.inspection", "months": "1", "counted_from": "2027-01-31", "km": ""}
    reply = page(world.foreman).post(f"/assets/{world.car.id}/plan/", typed, follow=True)
    assert reply.status_code == 200
    shown = page(world.chief).get(Entry.objects.latest("id").get_absolute_url()).text
    assert all(text in shown for text in ("every 1 mo from 31.01.2027", "Car № 101"))
