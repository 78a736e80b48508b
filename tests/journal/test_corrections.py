from datetime import timedelta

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
    world.run(hours=21)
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
    raised = world.run(hours=28, corrects=world.run(hours=8), remark="Two shifts")
    assert world.causes() == ["overdue"]
    lowered = world.run(hours=18, corrects=raised, remark="A typo")
    assert world.causes() == ["overdue"]
    world.sign(lowered, world.foreman)
    assert world.causes() == []
