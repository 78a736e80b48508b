"""What a new or overhauled escalator needs before it starts, and what its papers say."""

from datetime import timedelta

import pytest

from inspections.defects.faults import report_fault
from inspections.journal.cautions import verdict_shown
from tests.refusals import invalid, refused
from tests.station import ALL_RUNS, EXAMINED, PASSPORT, SOUND

OUTSIDE = {"outsider": "Test Inspector", "body": "Test Body", "document": "77/1"}


NEW = EXAMINED | {"skirt_gap_right_mm": 5}


def install(hall, **passport):
    hall.first = hall.add("escalator", "9", "escalators", **PASSPORT | passport)


def test_t4_it_does_not_start_with_no_brake_test_on_record(hall, page):
    install(hall)
    hall.work("examination", EXAMINED | {"stage": "in_service"})
    hall.check()
    assert hall.state() == "stopped"
    assert "must be done before any use" in page(hall.operator).get("/escalators/").text
    hall.test_brakes()
    assert hall.state() == "ready"


@pytest.mark.parametrize("stage", ["installed", "overhauled"])
def test_t4_a_new_machine_does_not_start_without_the_inspectors_permit(hall, stage):
    install(hall)
    hall.test_brakes()
    hall.work("examination", NEW | {"stage": stage})
    hall.check()
    assert hall.state() == "stopped"
    hall.work("inspector_permit", OUTSIDE)
    hall.check()
    assert hall.state() == "ready"


def test_t10_an_overhaul_is_not_accepted_over_a_cracked_chain(world, hall):
    given = {"asset": hall.first, "description": "A cracked chain", "severity": "unfit"}
    defect = world.do(report_fault, hall.operator, **given).findings.get().defect
    hall.work("overhaul", {"order": "17"})
    with invalid("0.procedure", "must be repaired first"):
        hall.work("acceptance", {"passed": True}, hall.foreman, hall.head)
    hall.mend(defect)
    hall.work("acceptance", {"passed": True}, hall.foreman, hall.head)


def test_t10_an_acceptance_is_not_signed_over_a_fault_found_meanwhile(world, hall):
    hall.work("overhaul", {"order": "17"})
    waiting = hall.work("acceptance", {"passed": True}, hall.foreman)
    world.do(report_fault, hall.operator, asset=hall.first, description="Chain", severity="unfit")
    with refused("defect_open"):
        world.sign(waiting, hall.head)


def test_t10_an_act_lists_the_open_defects_and_is_not_headed_fit(world, hall):
    given = {"asset": hall.first, "description": "A cracked chain", "severity": "unfit"}
    world.do(report_fault, hall.operator, **given)
    hall.test_brakes()
    text = world.last_act()
    assert "A cracked chain" in text
    assert "Итог: Проверки пройдены, но не готов" in text


def test_an_act_and_a_check_say_what_a_new_machine_still_lacks(world, hall, page):
    install(hall, nominal_speed_ms="0.9")
    hall.work("examination", NEW | {"stage": "installed", "speed_ms": "0.9"})
    text = world.last_act()
    assert "Эксплуатация разрешена" not in text
    assert "Разрешение государственного инспектора" in text
    check = hall.check(signed=False)
    signing = page(hall.operator).get(check.get_absolute_url()).text.partition("Your signature")[2]
    assert verdict_shown(world.fresh(check))[0] == "caution"
    assert "inspector’s permit" in signing


def test_a_check_and_a_report_of_readiness_carry_an_open_defect(world, hall):
    install(hall, nominal_speed_ms="0.9")
    world.serviced(hall.first, "escalator.brake_test")
    hall.work("examination", EXAMINED | {"stage": "in_service", "speed_ms": "0.9"})
    outage = hall.take_out(hall.first, hall.operator, hall.dispatcher)
    check = hall.check()
    report = hall.put_back(outage, hall.operator)
    world.sign(report, hall.dispatcher)
    assert hall.state() == "ready"
    assert len(hall.status().readiness.restrictions) == 1
    assert (verdict_shown(world.fresh(check))[0], bool(report.typed_details.defects)) == (
        "caution",
        True,
    )


def test_a_permit_corrected_to_before_the_examination_no_longer_counts(world, hall, clock):
    install(hall)
    hall.test_brakes()
    hall.work("examination", NEW | {"stage": "installed"})
    permit = hall.work("inspector_permit", OUTSIDE)
    hall.check()
    assert hall.state() == "ready"
    given = {"corrects": permit, "performed_at": world.now - timedelta(days=3), "remark": "Date"}
    world.inspect(hall.first, "escalator.inspector_permit", OUTSIDE, hall.operator, **given)
    assert hall.state() != "ready"


def test_a_check_redated_to_before_the_stop_no_longer_counts(world, hall, clock):
    clock.shift(4 * 3600)
    early = world.now - timedelta(minutes=30)
    hall.clear(hall.stop())
    clock.shift(600)
    check = hall.check()
    assert hall.state() == "ready"
    given = {"corrects": check, "performed_at": early, "remark": "It was made before the stop"}
    world.inspect(hall.first, "escalator.prestart", SOUND, hall.operator, **given)
    assert hall.state() == "unchecked"


def test_a_permit_does_not_count_before_a_first_examination_has_passed(world, hall):
    install(hall)
    hall.test_brakes()
    readings = NEW | {"stage": "installed", "faults": ["interlock_landing"]}
    hall.work("examination", readings)
    [defect] = world.open_defects()
    with invalid("0.procedure"):
        hall.work("inspector_permit", OUTSIDE)
    hall.mend(defect)
    hall.work("examination", EXAMINED | {"stage": "in_service"})
    hall.check()
    assert hall.state() != "ready"


def test_a_brake_test_from_a_standstill_is_refused(hall):
    with invalid("0.readings.speed_ms"):
        hall.test_brakes(ALL_RUNS[:1], speed_ms="0")


def test_a_new_machines_gap_is_not_mended_by_naming_another_stage(world, hall):
    install(hall)
    hall.work("examination", NEW | {"stage": "installed", "step_gap_mm": 9})
    [defect] = world.open_defects()
    with invalid("remeasurement", "would still fail"):
        hall.mend(defect, hall.work("examination", NEW | {"stage": "in_service", "step_gap_mm": 9}))
    hall.mend(defect, hall.work("examination", NEW | {"stage": "in_service"}))
