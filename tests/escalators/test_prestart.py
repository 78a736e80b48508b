from datetime import datetime, timedelta
from uuid import uuid4
from zoneinfo import ZoneInfo

import pytest

from inspections.defects.faults import report_fault
from inspections.mail.models import Message
from inspections.procedures.batches import Inspection, record_inspections
from inspections.procedures.forms import describe_form
from inspections.register.access import access_of
from tests.refusals import invalid, refused
from tests.station import PASSPORT, SOUND

TYPES = """
kinds:
  escalator:
    types:
      ЭТ-2: {stopping_min_mm: 470, stopping_max_mm: 900, magnet_gap_min_mm: 2, magnet_gap_max_mm: 4}
      ЭТ-3: {stopping_min_mm: 470, stopping_max_mm: 1200}
"""


def kyiv(text, fold=0):
    return datetime.fromisoformat(text).replace(tzinfo=ZoneInfo("Europe/Kyiv"), fold=fold)


def test_it_is_ready_only_once_the_operator_has_signed_todays_check(world, hall):
    assert hall.state() == "unchecked"
    entry = hall.check(signed=False)
    assert hall.state() == "unchecked"
    with refused("wrong_post"):
        world.sign(entry, hall.foreman)
    world.sign(entry, hall.operator)
    assert (hall.state(), hall.state(hall.second)) == ("ready", "unchecked")


@pytest.mark.parametrize(
    ("day", "night"),
    [
        ("2026-06-10", "2026-06-11"),
        ("2026-10-24", "2026-10-25"),  # the clocks go back that night
        ("2026-10-25", "2026-10-26"),
        ("2027-03-27", "2027-03-28"),  # and forward
        ("2027-03-28", "2027-03-29"),
    ],
)
def test_a_check_at_0450_holds_at_0030_and_not_the_next_morning(hall, clock, day, night):
    clock.move_to(kyiv(f"{day} 04:50"))
    hall.check()
    states = []
    for hour in ("00:30", "02:59", "04:00", "04:49"):
        clock.move_to(kyiv(f"{night} {hour}"))
        states.append(hall.state())
    assert states == ["ready", "ready", "unchecked", "unchecked"]


def test_yesterdays_check_entered_today_does_not_count(world, hall, clock):
    clock.shift(timedelta(days=2))
    hall.check(at=world.now - timedelta(hours=3))
    assert hall.state() == "unchecked"


def test_a_long_stop_stays_blocked_until_repaired_retested_and_countersigned(world, hall):
    defect = hall.check(stopping_distance_mm=901).findings.get().defect
    assert "901" in Message.objects.get(person=hall.dispatcher).text
    retest = hall.check()
    assert hall.state() == "stopped"
    repair = world.sign(world.repair(defect, retest, hall.operator), hall.operator)
    assert hall.state() == "stopped"
    world.sign(repair, hall.foreman)
    assert hall.state() == "ready"


def test_a_repair_makes_the_check_lapse_even_before_it_is_countersigned(world, hall):
    hall.check()
    given = {"asset": hall.first, "description": "A lamp", "severity": "defect"}
    defect = world.do(report_fault, hall.officer, **given).findings.get().defect
    assert hall.state() == "ready"
    before = world.now
    world.repair(defect, by=hall.operator)
    assert hall.state() == "unchecked"
    hall.check(at=before)
    assert hall.state() == "unchecked"
    hall.check()
    assert hall.state() == "ready"


def test_a_repair_proven_by_a_brake_test_still_needs_a_check(hall):
    hall.check()
    [failed] = hall.test_brakes([("service", "up", 950)])
    [passed] = hall.test_brakes([("service", "up", 700)])
    hall.mend(failed.findings.get().defect, passed)
    assert hall.state() == "unchecked"


def test_an_annulled_check_does_not_count(world, hall):
    world.annul(hall.check(), hall.foreman)
    assert hall.state() == "unchecked"


def test_an_overdue_examination_stops_it_whatever_the_check(hall, clock):
    clock.shift(timedelta(days=366))
    hall.check()
    assert hall.state() == "stopped"


def test_a_stations_machines_share_one_form_and_one_sheet(world, hall):
    world.update(hall.add_escalator("3"), status="stored")
    form = describe_form(
        world.tree(hall.second), "escalator.prestart", access_of(hall.operator, world.now)
    )
    assert [item["label"] for item in form["items"]] == ["Escalator 1", "Escalator 2"]
    items = [
        Inspection(id=uuid4(), asset=asset, procedure="escalator.prestart", readings=SOUND)
        for asset in (hall.first, hall.second)
    ]
    entries = record_inspections(inspections=items, author=hall.operator, now=world.now)
    assert len({entry.sheet for entry in entries}) == 1


def test_a_missing_range_is_work_to_do_and_never_passes(hall):
    bare = hall.add_escalator("3", {k: v for k, v in PASSPORT.items() if k != "stopping_max_mm"})
    assert hall.status(bare).missing == ["stopping_max_mm"]
    assert hall.check(bare).verdict == "incomplete"
    assert hall.state(bare) == "unchecked"


def test_a_type_gives_the_ranges_that_the_passport_leaves_out(world, hall):
    world.adopt_rules(TYPES)
    typed = hall.add_escalator("3", {"type": "эт-2", "stopping_max_mm": 800})
    assert [hall.check(typed, stopping_distance_mm=mm).verdict for mm in (470, 801)] == [
        "fit",
        "unfit",
    ]
    assert world.change_passport(typed, type="ЭТ-3").signers == ["supervisor"]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"stopping_min_mm": "468.75"}, []),
        ({"stopping_min_mm": 468}, ["469 mm exceeds the deceleration limit of 0.6"]),
        ({"emergency_stopping_min_mm": 0}, ["141 mm exceeds the deceleration limit of 2"]),
        ({"emergency_brake": "constant_torque"}, ["282 mm exceeds the deceleration limit of 1"]),
        ({"magnet_gap_min_mm": 5}, ["no reading can pass"]),
    ],
)
def test_a_range_at_odds_with_the_rules_is_warned_of(hall, values, expected):
    warnings = hall.status(hall.add_escalator("3", PASSPORT | values)).warnings
    assert len(warnings) == len(expected)
    assert all(part in warning for part, warning in zip(expected, warnings, strict=True))


def test_a_second_try_in_the_morning_is_no_check_after_an_afternoons_repair(hall, clock):
    defect = hall.check(stopping_distance_mm=901).findings.get().defect
    second_try = hall.check(stopping_distance_mm=890)
    clock.shift(timedelta(hours=9))
    hall.mend(defect, second_try)
    assert hall.state() == "unchecked"


def test_earlier_service_is_no_prestart_check(world, hall):
    with invalid("procedure"):
        world.earlier_service(hall.first, "escalator.prestart", days_ago=0)


def test_a_correction_does_not_move_a_check_past_a_stop(world, hall, clock):
    first = hall.check(at=world.now + timedelta(minutes=4))
    clock.shift(timedelta(minutes=1))
    hall.clear(hall.stop())
    clock.shift(timedelta(minutes=9))
    given = {"by": hall.operator, "corrects": first, "remark": "Misread"}
    world.sign(
        world.inspect(hall.first, "escalator.prestart", SOUND, **given), hall.operator, hall.foreman
    )
    assert hall.state() == "unchecked"
