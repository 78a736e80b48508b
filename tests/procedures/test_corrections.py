from datetime import timedelta

import pytest

from inspections.acts.models import Act
from inspections.audit.journals import verify_journals
from tests.refusals import invalid, refused


def correct(world, old, **given):
    return world.measure(corrects=old, remark="Misread", performed_at=old.performed_at, **given)


def test_a_correction_lifts_a_block_only_when_a_supervisor_has_signed_it(world):
    wrong = world.thin_flange().entry
    right = world.sign(correct(world, wrong), world.fitter)
    assert world.causes() == ["defect"]
    world.sign(right, world.foreman)
    assert world.causes() == []
    assert (world.fresh(wrong).state, world.fresh(wrong).verdict) == ("corrected", "unfit")
    assert right.sheet == wrong.sheet


def test_a_supervisor_is_added_where_the_procedure_names_none(world):
    wrong = world.inspect(world.car, "car.inspection", {"faults": ["coupler"]})
    right = world.inspect(
        world.car, "car.inspection", {"faults": []}, corrects=wrong, remark="Typo"
    )
    assert right.signers == ["inspecting_fitter", "supervisor"]


def test_a_rejected_or_uncalibrated_correction_lifts_nothing(world):
    wrong = world.thin_flange().entry
    world.sign(correct(world, wrong), world.colleague, rejection="It was 24.8")
    world.sign(correct(world, wrong, instrument=None))
    assert world.causes() == ["defect"]


def test_correcting_one_sighting_leaves_a_defect_that_another_entry_also_found(world):
    first = world.thin_flange().entry
    world.thin_flange(by=world.colleague)
    world.sign(correct(world, first))
    assert world.causes() == ["defect"]


def test_a_correction_of_a_correction_withdraws_the_first_finding_too(world):
    second = correct(world, world.thin_flange().entry, flange_thickness_left_mm="24.7")
    world.sign(correct(world, second))
    assert world.causes() == []


def test_a_correction_to_a_failure_blocks_at_once_and_takes_back_the_deadline(world):
    world.run(hours=21)
    passed = world.sign(world.maintain())
    world.maintain("to1", "coupler", corrects=passed, remark="Missed it")
    assert world.causes() == ["defect", "overdue"]


def test_correcting_the_date_moves_the_deadline_back(world, clock):
    world.run(hours=21, ended_at=world.now)
    passed = world.sign(world.maintain())
    world.sign(
        world.maintain(corrects=passed, remark="Date", performed_at=world.now - timedelta(hours=9))
    )
    assert world.causes() == ["overdue"]


def test_a_signed_correction_completes_an_incomplete_entry(world):
    world.sign(correct(world, world.measure(tread_wear_left_mm=None)))
    assert world.causes() == []


def test_a_correction_needs_a_reason_the_same_asset_and_the_latest_version(world):
    old = world.measure()
    with invalid("0.remark"):
        world.measure(corrects=old)
    with invalid("0.corrects"):
        world.measure(world.wheelsets[0], corrects=old, remark="Wrong axle")
    correct(world, old)
    with refused("already_corrected"):
        correct(world, old)
    with refused("not_awaiting"):
        world.sign(old)


def test_a_run_is_corrected_upwards_at_once_and_downwards_by_a_supervisor(world):
    raised = world.run(hours=23, corrects=world.run(hours=8), remark="Two shifts")
    assert world.causes() == ["overdue"]
    lowered = world.run(hours=18, corrects=raised, remark="A typo")
    assert world.causes() == ["overdue"]
    world.sign(lowered, world.foreman)
    assert world.causes() == []


def test_what_a_corrected_run_raises_counts_while_what_it_lowers_waits(world):
    correction = world.run(hours=21, km=10, corrects=world.run(hours=1, km=20), remark="Both")
    assert (correction.signers, world.causes()) == (["supervisor"], ["overdue"])


def test_a_correction_keeps_the_time_of_the_work_unless_it_gives_another(world, clock):
    old = world.sign(world.maintain())
    clock.shift(timedelta(hours=3))
    undated = world.maintain(corrects=old, remark="Note")
    shown = old.performed_at.replace(second=0, microsecond=0)
    from_a_form = world.maintain(corrects=undated, remark="Note", performed_at=shown)
    assert undated.performed_at == from_a_form.performed_at == old.performed_at


def repaired(world):
    defect = world.measure(flat_depth_left_mm="0.9").findings.get().defect
    reading = world.measure(flat_depth_left_mm="0")
    world.sign([reading, world.repair(defect, reading)])
    return defect, reading


@pytest.mark.parametrize(
    ("change", "reopens"),
    [
        ({"flat_depth_left_mm": "0.1"}, False),
        ({}, True),
        ({"flat_depth_left_mm": "0", "instrument": None}, True),
    ],
)
def test_a_repair_stands_only_while_its_remeasurement_does(world, change, reopens):
    defect, reading = repaired(world)
    correct(world, reading, **change)
    assert world.open_defects() == ([defect] if reopens else [])


def test_putting_right_another_field_of_a_repaired_failure_is_no_repeat(world):
    defect, _reading = repaired(world)
    correct(world, defect.entry, flat_depth_left_mm="0.9", tread_wear_left_mm="1.3")
    assert world.open_defects() == []


def test_when_a_correction_is_rejected_the_first_entry_can_be_signed_after_all(world):
    old = world.sign(world.measure(), world.fitter)
    world.sign(correct(world, old, tread_wear_left_mm="1"), world.colleague, rejection="No")
    assert world.fresh(world.sign(old, world.foreman)).state == "signed"
    assert Act.objects.count() == 1


def test_correcting_earlier_service_does_not_credit_a_part_fitted_since(world):
    service = world.sign(
        world.earlier_service(world.train, "wheelset.full_examination"), world.chief
    )
    world.remove(world.wheelset)
    world.fit(world.add("wheelset", "no history"), world.car, 2)
    later = world.earlier_service(world.train, "wheelset.full_examination", 2, corrects=service)
    world.sign(later, world.chief)
    assert world.causes() == ["overdue"] * 3


def test_annulling_work_signed_on_the_wrong_car_takes_back_its_deadline_and_its_act(world):
    world.run(hours=21)
    work = world.sign(world.maintain())
    world.release()
    with refused("forbidden"):
        world.annul(work, world.fitter)
    world.annul(work)
    assert (world.causes(), world.fresh(work).state) == (["overdue"], "corrected")
    assert Act.objects.get(number=2, supersedes__number=1).content["conclusion"]["verdict"] != "fit"


def test_annulling_a_remeasurement_reopens_its_defect(world):
    defect, reading = repaired(world)
    world.annul(reading)
    assert world.open_defects() == [defect]


def test_only_a_second_person_annuls_a_failure_and_the_journals_still_verify(world):
    entry = world.thin_flange(by=world.foreman, tread_wear_left_mm=None).entry
    with refused("own_work"):
        world.annul(entry, world.foreman)
    world.annul(entry, world.deputy)
    assert world.causes() == []
    assert [report.problem for report in verify_journals() if report.problem] == []


def test_an_earlier_date_counts_at_once_unless_it_is_rejected(world):
    world.run(hours=21, ended_at=world.now)
    passed = world.sign(world.maintain())
    earlier = world.maintain(
        corrects=passed, remark="Date", performed_at=world.now - timedelta(hours=9)
    )
    assert world.causes() == ["overdue"]
    world.sign(earlier, world.fitter, rejection="It was right")
    assert world.causes() == []


def test_annulling_an_unsigned_correction_cannot_drop_the_failure_that_it_corrects(world):
    mistaken = correct(world, world.thin_flange().entry)
    with refused("unsigned_correction"):
        world.annul(mistaken)
    assert world.causes() == ["defect"]
