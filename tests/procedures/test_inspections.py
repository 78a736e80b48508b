from datetime import date, timedelta
from uuid import uuid4

from inspections.approvals.people import save_person
from inspections.journal.models import Entry
from inspections.procedures.batches import Inspection, record_inspections
from tests.refusals import invalid, refused
from tests.world import GOOD_WHEELS


def measure_car(world, **on_the_third):
    items = [
        Inspection(
            id=uuid4(),
            asset=wheelset,
            procedure="wheelset.measurement",
            readings=GOOD_WHEELS | (on_the_third if wheelset.position == 3 else {}),
            instrument=world.gauge,
        )
        for wheelset in world.wheelsets
    ]
    return record_inspections(inspections=items, author=world.fitter, now=world.now)


def test_an_entry_keeps_its_readings_limits_author_and_rulebook_as_they_were(world):
    entry = world.measure(flange_thickness_left_mm="24,80 мм")
    world.save(save_person, world.fitter, name="Renamed")
    world.update(world.wheelset, number="other")
    world.adopt_rules(
        "procedures: {wheelset.measurement: {checks: {flange_thickness: {limits: [{min: 20}]}}}}"
    )

    kept = world.fresh(entry)
    assert kept.readings["flange_thickness_left_mm"] == "24.80"
    assert (kept.verdict, kept.author_name, kept.author_post["key"]) == (
        "unfit",
        "Test fitter",
        "fitter",
    )
    assert (kept.asset_was["number"], kept.instrument_was["number"]) == ("101-2", "7")
    first = kept.judged[0]
    assert (first.limit, first.clause, first.standing) == (
        {"min": "25", "max": "33"},
        "12.3",
        "rule",
    )
    assert kept.edition_id != world.metro.edition_id


def test_a_car_is_one_sheet_and_numbers_have_no_gaps_after_a_refused_batch(world):
    with invalid("2.readings.tread_wear_left_mm", "not a number"):
        measure_car(world, tread_wear_left_mm="worn")
    entries = measure_car(world)
    assert [entry.number for entry in entries] == [1, 2, 3, 4]
    assert len({entry.sheet for entry in entries}) == 1


def test_the_same_id_again_returns_the_first_entry(world, clock):
    name = uuid4()
    first = world.measure(id=name, flange_thickness_left_mm="24")
    clock.shift(timedelta(hours=1))
    assert world.measure(id=name, flange_thickness_left_mm="24") == first
    assert Entry.objects.filter(kind="inspection").count() == 1
    assert first.findings.count() == 1


def test_other_content_or_another_author_under_the_same_id_is_a_conflict(world):
    name = uuid4()
    world.measure(id=name)
    with refused("conflict"):
        world.measure(id=name, tread_wear_left_mm="1.3")
    with refused("conflict"):
        world.measure(id=name, by=world.colleague)


def test_a_failure_counts_before_anyone_signs_and_even_when_rejected(world):
    defect = world.thin_flange()
    assert world.causes() == ["defect"]
    world.sign(defect.entry, world.colleague, rejection="Measured in the wrong place")
    assert world.causes() == ["defect"]


def test_a_defect_gets_its_repair_date_from_the_rulebook(world):
    assert world.thin_flange().repair_by == date(2026, 5, 13)


def test_a_repeat_finding_joins_the_open_defect_but_the_other_side_does_not(world):
    defect = world.thin_flange()
    assert world.thin_flange() == defect
    world.measure(flange_thickness_right_mm="24")
    assert [each.side for each in world.open_defects()] == ["left", "right"]


def test_a_fault_found_at_maintenance_joins_the_one_found_at_inspection(world):
    world.inspect(world.car, "car.inspection", {"faults": ["coupler"]})
    world.maintain("to1", "coupler")
    [defect] = world.open_defects()
    assert defect.findings.count() == 2


def test_the_same_fault_after_its_repair_is_flagged_as_a_repeat(world):
    first = world.thin_flange()
    reading = world.measure()
    world.sign([reading, world.repair(first, reading)])
    assert world.thin_flange().repeats == first


def test_a_failure_is_accepted_however_it_is_dated_and_flagged(world):
    old = world.thin_flange(performed_at=world.now - timedelta(days=100))
    ahead = world.thin_flange(world.wheelsets[0], performed_at=world.now + timedelta(days=400))
    assert (old.entry.flags, ahead.entry.flags) == (["late"], ["future"])
    assert world.causes() == ["defect", "defect"]


def test_a_failure_dated_next_year_can_be_repaired_today(world):
    defect = world.thin_flange(performed_at=world.now + timedelta(days=365))
    reading = world.measure()
    world.sign([reading, world.repair(defect, reading)])
    assert world.causes() == []


def test_an_older_failure_that_arrives_after_a_newer_pass_still_opens_a_defect(world):
    world.sign(world.measure())
    world.thin_flange(performed_at=world.now - timedelta(hours=5))
    assert world.causes() == ["defect"]


def test_a_listed_fault_opens_a_defect_even_when_its_severity_cannot_be_judged(world):
    world.update(world.train, line=None)
    entry = world.maintain("to1", "als_ars")
    assert entry.verdict == "incomplete"
    assert [defect.severity for defect in world.open_defects()] == ["unfit"]


def test_a_works_unit_gets_no_longer_braking_distance_on_the_surface(world):
    run = {"mode": "emergency", "speed_kmh": 40, "gradient_permille": 0, "setting": "surface"}
    run["distance_m"] = 120
    train = world.add("train", "9", design_distance_m=100)
    unit = world.add("works_unit", "9", design_distance_m=100)
    verdicts = [world.inspect(asset, "train.brake_test", run).verdict for asset in (train, unit)]
    assert verdicts == ["fit", "unfit"]


def test_a_procedure_must_suit_the_asset(world):
    with invalid("0.procedure"):
        world.inspect(world.car, "wheelset.measurement", GOOD_WHEELS)


def test_only_those_who_may_record_there_can(world):
    for person in (world.driver, world.outsider, world.auditor, world.admin):
        with refused("forbidden"):
            world.measure(by=person)
