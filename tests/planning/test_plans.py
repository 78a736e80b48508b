"""Drafting a month, its approval, its changes and its report."""

from datetime import date, time, timedelta
from uuid import uuid4

import pytest
from django.db import connection

from inspections.deadlines.models import Deadline
from inspections.journal.labels import facts_of
from inspections.planning.drafting import ask_for_draft, draft_next
from inspections.planning.models import Draft
from inspections.printouts.models import Printout
from inspections.printouts.rendering import render_next
from inspections.rule_changes.proposals import propose_plan
from inspections.work_orders.capacity import save_capacity
from inspections.work_orders.models import WorkOrder
from inspections.work_orders.orders import cancel_orders
from rollingstock.timetable import RouteTimes, save_timetable
from tests.audit.forging import verify
from tests.pdfs import text_of
from tests.refusals import invalid, refused

DAY, MAY, TO2, TO3 = timedelta(days=1), date(2026, 5, 1), "maintenance.to2", "maintenance.to3"


@pytest.fixture(autouse=True)
def _nothing_else_is_owed(world):
    world.serviced(world.train, "train.brake_test", "train.commission_inspection")


def orders(**which):
    return list(WorkOrder.objects.filter(**which).order_by("day", "id"))


def drafted():
    return [(order.procedure, order.day.day, order.shift) for order in orders()]


def month(world, api, route="month"):
    asked = {"unit": world.units["north"].id, "month": "2026-05"}
    return api(world.foreman).get(f"/api/v1/plans/{route}/", asked).json()


def test_a_draft_places_work_by_the_distance_that_is_left(world):
    """At most 660 km a day: 4750 km last seven days, and 9500 km fourteen."""
    assert world.draft().misfits == []
    assert drafted() == [(TO2, 19, "night"), (TO3, 26, "night")]
    assert {order.state(world.metro, world.now) for order in orders()} == {"draft"}


def test_long_work_goes_by_day_unless_the_timetable_needs_the_train(world):
    unit, who = world.units["north"], {"by": world.foreman, "now": world.now}
    save_capacity(unit=unit, long_work=[{"procedure": TO3, "days": 2}], **who)
    world.draft()
    assert drafted() == [(TO2, 19, "night"), (TO3, 25, "day")]

    save_timetable(unit=unit, weekdays=[RouteTimes("1", time(6))], **who)
    misfits = world.draft().misfits
    assert [(m["procedure"], m["by"], m["placed_on"], m["why"]) for m in misfits] == [
        (TO3, "2026-05-26", None, "no_room")
    ]


def test_a_repair_joins_a_visit_but_an_unfit_one_does_not_wait(world):
    world.sign(world.maintain("to1", "seal_missing"))
    unfit = world.thin_flange()
    world.draft()
    assert [(o.defect == unfit, o.day.day) for o in orders(procedure="")] == [
        (True, 13),
        (False, 19),
    ]


def test_a_wear_forecast_brings_a_turning_into_the_draft(world, clock):
    for flange in ("26.6", "26.3", "26.0", "25.7", "25.4"):
        clock.shift(2 * DAY)
        world.run(km=1200, ended_at=world.now)
        world.sign(world.measure(flange_thickness_left_mm=flange, confirmed=True))
    world.draft()
    [turning] = orders(procedure="wheelset.turning")
    assert [item.asset for item in turning.items.all()] == [world.wheelset]
    assert world.today < turning.day <= world.today + 3 * DAY


def test_a_new_draft_keeps_what_a_person_has_moved(world):
    world.draft()
    world.move(first := orders()[0], day=date(2026, 5, 15))
    world.draft()
    assert orders()[0] == first
    assert drafted() == [(TO2, 15, "night"), (TO3, 22, "night"), (TO2, 29, "night")]


def test_a_later_month_says_what_is_needed_before_it(world):
    misfits = world.draft(date(2026, 6, 1)).misfits
    assert [(m["by"], m["why"]) for m in misfits] == [
        ("2026-05-19", "before"),
        ("2026-05-26", "before"),
    ]
    assert {order.day.month for order in orders()} == {6}


def test_the_page_shows_progress_until_the_worker_is_done(world, page):
    desk, sent = (
        page(world.foreman),
        {"id": uuid4(), "unit": world.units["north"].id, "month": "2026-05"},
    )
    for _double_click in range(2):
        assert "The month is being drafted" in desk.post("/plan/", sent, follow=True).text
    draft_next(now=world.now)
    assert Draft.objects.get().percent == 100
    assert desk.get("/plan/").text.count("data-order=") == 2
    assert "data-order=" not in page(world.fitter).get("/plan/").text


@pytest.mark.parametrize("first", [date(2026, 4, 1), date(2028, 1, 1)])
def test_a_month_that_is_over_or_far_off_is_not_drafted(world, first):
    with invalid("month"):
        world.do(ask_for_draft, world.foreman, unit=world.units["north"], month=first)


def test_the_calendar_shows_the_load_and_what_a_move_leaves_unordered(world, api):
    save_capacity(unit=world.units["north"], night_visits=2, by=world.foreman, now=world.now)
    world.draft()
    shown = month(world, api)
    assert [(d["day"], d["night_capacity"]) for d in shown["load"] if d["night_visits"]] == [
        ("2026-05-19", 2),
        ("2026-05-26", 2),
    ]
    assert all(each["is_ordered"] for each in shown["due"])

    world.move(orders()[0], day=date(2026, 5, 21))
    assert [
        (d["day"], d["procedure"]) for d in month(world, api)["due"] if not d["is_ordered"]
    ] == [("2026-05-19", TO2)]


def test_only_a_head_approves_and_only_what_the_foreman_saw(world):
    world.draft()
    seen = world.plan().fingerprint
    world.move(orders()[0], shift="day")
    with refused("changed"):
        world.propose_month(seen=seen)

    proposal = world.propose_month(id=(id_ := uuid4()))
    with refused("wrong_post"):
        world.sign(proposal, world.deputy)
    with refused("awaiting"):
        world.draft()
    assert (world.plan().state, orders(is_draft=False)) == ("awaiting", [])

    world.sign(proposal, world.chief)
    assert (world.plan().state, orders(is_draft=True)) == ("approved", [])
    assert world.propose_month(id=id_) == proposal
    assert ("Day of 19.05.2026", "Maintenance ТО-2: Train 1") in facts_of(world.fresh(proposal))


def test_a_rejected_plan_can_be_drafted_again(world):
    world.draft()
    world.sign(world.propose_month(), world.chief, rejection="Too late in the month")
    assert (world.draft().state, world.plan().state) == ("ready", "draft")


def test_later_changes_are_shown_until_they_are_agreed_with_a_reason(world, page):
    world.draft()
    proposal, (first, second) = world.propose_month(), orders()
    world.move(first, day=date(2026, 5, 18))  # while the head is still reading
    world.sign(proposal, world.chief)
    cancel_orders(orders=[second], reason="Lent out", by=world.foreman, now=world.now)
    world.raise_order("car.inspection")
    assert (world.plan().state, world.plan().unagreed) == ("changed", [first, second])
    assert "Cancelled: Lent out" in page(world.fitter).get("/plan/").text

    with invalid("reason"):
        world.propose_month()
    change = world.approve_month(reason="Lent out")
    assert (change.kind, world.plan().state) == ("plan_change", "approved")
    assert ("Maintenance ТО-3: Train 1", "Night of 25.05 to 26.05.2026 → Cancelled") in facts_of(
        world.fresh(change)
    )

    with invalid("", "later changes"):
        world.annul(proposal)
    annulment = world.annul(change)
    assert world.fresh(second).agreed is None
    world.sign(annulment, world.deputy)
    assert world.plan().unagreed == [first, second]
    assert verify() == []


def test_the_report_judges_each_order_by_the_shift_that_was_agreed(world, api, page, clock):
    works = (
        "car.inspection",
        "car.reservoir_examination",
        "car.device_overhaul",
        "car.brake_trial",
    )
    kept, late, missed, moved = (world.raise_order(each) for each in works)
    ahead = world.raise_order(TO2, days_ahead=5)
    world.approve_month()
    extra = world.raise_order(TO3, days_ahead=9)
    world.sign(world.inspect(world.car, kept.procedure, {"faults": []}), world.fitter)
    world.move(moved, day=world.today + DAY)
    clock.shift(DAY)
    for order in (late, moved):
        world.sign(world.inspect(world.car, order.procedure, {"passed": True}))

    results = {each["order"]: each["result"] for each in month(world, api, "report")["orders"]}
    assert [results[str(o.uuid)] for o in (kept, late, missed, moved, ahead, extra)] == [
        *("kept", "late", "missed", "late", "ahead", "extra")
    ]
    kept_share = api(world.foreman).get("/api/v1/reliability/").json()["total"]["plan_kept"]
    assert (kept_share["value"], kept_share["records"]) == (0.25, 4)

    sent = {"id": uuid4(), "unit": world.units["north"].id, "month": "2026-05"}
    page(world.foreman).post("/plan/report/", sent)
    render_next(now=world.now)
    text = text_of(bytes(Printout.objects.get().pdf))
    assert "Plan kept: 25 %" in text
    assert "Approved: Test chief" in text


@pytest.mark.parametrize(
    "forgery",
    [
        "UPDATE work_orders_workorder SET agreed_day = '2026-05-30'",
        "UPDATE work_orders_workorder SET closed_by_id = (SELECT max(id) FROM journal_entry)",
        "DELETE FROM work_orders_orderitem",
    ],
)
def test_verify_finds_an_order_that_was_changed_behind_the_journals(world, forgery):
    world.draft()
    world.approve_month()
    assert verify() == []
    with connection.cursor() as cursor:
        cursor.execute(forgery)
    assert verify() != []


def test_a_draft_that_nobody_approved_hides_nothing_once_its_days_are_past(world, clock):
    world.draft()
    clock.shift(22 * DAY)
    misfits = world.draft(date(2026, 6, 1)).misfits
    assert [(m["procedure"], m["why"], m["placed_on"]) for m in misfits] == [
        (TO2, "overdue", "2026-06-04")
    ]


def test_a_new_draft_orders_nothing_twice(world):
    world.fit(world.add_car("9"), world.train, 2)
    world.serviced(
        world.train,
        "maintenance.kr",
        "car.reservoir_test",
        "wheelset.full_examination",
        "wheelset.measurement",
    )
    world.raise_order(TO2, parts=[world.car], days_ahead=7)
    defect = world.maintain("to1", "seal_missing").findings.get().defect
    world.raise_order(defect=defect, days_ahead=15)
    world.draft()
    assert len(orders(defect=defect)) == 1
    assert [order.items.count() for order in orders(procedure=TO2, asset=world.train)] == [1, 1]


def test_work_of_a_fixed_calendar_that_joins_an_earlier_visit_meets_its_date(world):
    every = {"months": "1", "counted_from": "2026-05-12"}
    plan = {"label": "Washing", "procedure": "car.inspection", "asset": world.car, "every": every}
    world.sign(world.do(propose_plan, world.admin, reason="Order 5", **plan), world.chief)
    world.sign(world.inspect(world.car, "car.inspection", {"faults": []}), world.fitter)
    world.raise_order(TO2, days_ahead=28)
    world.draft()
    world.draft(date(2026, 6, 1))
    assert [order.day for order in orders(procedure="car.inspection")] == [date(2026, 6, 9)]


def test_a_district_and_its_escalators_get_their_periodic_work(world, district, hall):
    for foreman, asset, work in (
        (district.roadmaster, district.turnout, "turnout.quarterly_inspection"),
        (hall.foreman, hall.first, "escalator.examination"),
    ):
        deadline = Deadline.objects.filter(asset=asset, entry__isnull=False, due_on__isnull=False)
        due_on = max((each.due_on for each in deadline), default=world.today + DAY)
        asked = {"unit": asset.unit, "month": due_on.replace(day=1)}
        world.do(ask_for_draft, foreman, **asked)
        draft_next(now=world.now)
        [order] = orders(asset=asset, procedure=work)
        assert due_on - 14 * DAY <= order.day <= due_on
