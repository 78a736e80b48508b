from datetime import date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from escalators.availability import report
from escalators.hours import record_hours
from inspections.acts.models import Act
from inspections.audit.journals import verify_journals
from inspections.deadlines.models import Deadline
from inspections.mail.models import Message
from inspections.printouts.rendering import printout_html
from inspections.printouts.requesting import print_passport
from inspections.readiness.holds import lift_hold
from tests.refusals import invalid, refused
from tests.station import EXAMINED

RESTART = "stop_causes: {overload: {one_restart: true}}"
OUTSIDE = {"outsider": "Test Inspector", "body": "Test Body", "document": "77/1"}


def test_after_a_stop_it_needs_its_cause_removed_and_then_a_new_check(world, hall):
    hall.check()
    stop = hall.stop()
    assert Message.objects.filter(person=hall.dispatcher).count() == 1
    hall.check()
    assert hall.state() == "stopped"
    with refused("own_way_out"):
        world.order(lift_hold, hall.foreman, hold=stop.entry.hold, reason="Hurry")
    with invalid("remedy"):
        hall.clear(stop, remedy=" ")
    with refused("wrong_post"):
        hall.clear(stop, by=hall.officer)
    hall.clear(stop)
    assert hall.state() == "unchecked"
    with refused("not_out"):
        hall.clear(stop)
    hall.check()
    assert hall.state() == "ready"
    assert [r.problem for r in verify_journals() if r.problem] == []


def test_a_stop_counts_however_it_is_dated(world, hall):
    hall.check()
    for moment in (world.now + timedelta(days=3), world.now.replace(year=26)):
        stop = hall.stop(stopped_at=moment)
        assert hall.state() == "stopped"
        hall.clear(stop)
        hall.check()
        assert hall.state() == "ready"


def test_one_restart_is_off_until_the_rulebook_turns_it_on_and_is_then_only_one(world, hall):
    stop = hall.stop()
    with invalid("restart"):
        hall.clear(stop, "overload", restart=True)
    world.adopt_rules(RESTART)
    with invalid("restart"):
        hall.clear(stop, "interlock", restart=True)
    hall.clear(stop, "overload", restart=True)
    assert hall.state() == "unchecked"
    with refused("restarted"):
        hall.clear(hall.stop(), "overload", restart=True)


def test_a_stop_entered_on_the_wrong_machine_is_annulled_by_another_supervisor(world, hall):
    hall.check()
    stop = hall.stop(by=hall.foreman)
    with refused("own_work"):
        world.annul(stop.entry, hall.foreman)
    world.annul(stop.entry, hall.head)
    assert hall.state() == "ready"
    assert [r.problem for r in verify_journals() if r.problem] == []


def test_maintenance_runs_from_the_permission_to_the_acknowledged_report(world, hall):
    hall.check()
    outage = hall.take_out(hall.first, hall.operator)
    assert hall.state() == "ready"
    world.sign(outage.entry, hall.dispatcher)
    assert hall.state() == "in_repair"
    with refused("not_ready"):
        hall.put_back(outage, hall.operator)
    hall.check()
    with refused("wrong_post"):
        hall.put_back(outage, hall.foreman)
    ending = hall.put_back(outage, hall.operator)
    assert hall.state() == "in_repair"
    world.sign(ending, hall.dispatcher)
    assert (hall.state(), ending.signatures.last().meaning) == ("ready", "acknowledged")


def test_a_report_is_not_acknowledged_once_something_else_blocks(world, hall):
    outage = hall.take_out(hall.first, hall.operator, hall.dispatcher)
    hall.check()
    ending = hall.put_back(outage, hall.operator)
    hall.check(idle_turns=1)
    with refused("not_ready"):
        world.sign(ending, hall.dispatcher)


def test_after_overhaul_it_waits_for_acceptance_examination_permit_and_check(world, hall):
    hall.check()
    hall.work("overhaul", {"order": "17"})
    with invalid("0.procedure", "must be done and signed first"):
        hall.work("inspector_permit", OUTSIDE)
    accepted = hall.work("acceptance", {"passed": True}, hall.foreman, hall.head)
    with invalid("0.readings.stage"):
        hall.work("overhaul_examination", EXAMINED | OUTSIDE | {"stage": "in_service"})
    examined = hall.work("overhaul_examination", EXAMINED | OUTSIDE | {"stage": "overhauled"})
    hall.check()
    assert hall.state() == "in_repair"
    hall.work("inspector_permit", OUTSIDE | {"document": "Permit 5"})
    assert hall.state() == "unchecked"
    hall.check()
    assert hall.state() == "ready"
    assert Act.objects.filter(sheet__in=[accepted.sheet, examined.sheet]).count() == 2
    printed = printout_html(world.do(print_passport, hall.operator, asset=hall.first), world.now)
    assert all(text in printed for text in ("Permit 5", "Test Inspector", "Service brake", "<svg"))


def test_hours_at_the_nominal_speed_count_toward_overhaul(world, hall, clock):
    world.adopt_rules("periods: {escalator_overhaul: {every: {km: 1000}}}")
    world.serviced(hall.first, "escalator.overhaul")
    clock.shift(timedelta(days=5))
    world.do(record_hours, hall.operator, escalator=hall.first, hours=Decimal(100))
    assert Deadline.objects.get(asset=hall.first, period="escalator_overhaul").km == 270
    with invalid("hours", "nominal speed"):
        world.do(
            record_hours, hall.operator, escalator=hall.add_escalator("3", {}), hours=Decimal(1)
        )


def test_availability_counts_each_service_hour_once_and_the_night_not_at_all(world, hall, clock):
    def at(text):
        clock.move_to(
            datetime.fromisoformat(f"2026-06-{text}").replace(tzinfo=ZoneInfo("Europe/Kyiv"))
        )

    at("01 10:00")
    stop = hall.stop()
    at("01 11:00")
    defect = hall.check(idle_turns=0).findings.get().defect
    at("01 12:00")
    hall.clear(stop)
    at("01 13:00")
    hall.mend(defect, hall.check())
    at("02 01:30")
    outage = hall.take_out(hall.first, hall.operator, hall.dispatcher)
    at("02 06:00")
    hall.check()
    hall.put_back(outage, hall.operator, hall.dispatcher)
    at("02 23:00")
    hall.stop()
    at("05 12:00")
    days = {"since": date(2026, 6, 1), "until": date(2026, 6, 2)}
    found = report([hall.first, hall.second], **days, metro=world.metro, now=world.now)
    figures = [(row.service_hours, row.hours_out, row.stops) for row in found.escalators]
    assert figures == [(39, pytest.approx(3 + 0.5 + 2, abs=0.01), 2), (39, 0, 0)]
    assert {(c.cause, c.count, round(c.hours_out)) for c in found.causes} == {
        ("object", 1, 2),
        (None, 1, 2),
    }


def test_a_check_as_maintenance_begins_does_not_end_it(hall, clock):
    outage = hall.take_out(hall.first, hall.operator, hall.dispatcher)
    hall.check()
    clock.shift(timedelta(hours=2))
    with refused("stale_check"):
        hall.put_back(outage, hall.operator)
