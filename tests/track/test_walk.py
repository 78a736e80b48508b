"""Faults that a walker notes or confirms, and work that comes late from a phone's queue."""

from datetime import timedelta

import pytest

from inspections.defects.labels import explain_defect
from inspections.defects.seen_again import confirm_defect
from inspections.journal.dates import PhoneClock
from tests.audit.forging import verify
from tests.refusals import invalid, refused

HOUR = timedelta(hours=1)


def confirm(district, defect, **given):
    return district.world.do(confirm_defect, district.worker, defect=defect, **given)


@pytest.mark.parametrize("thing", ["joint", "fastening", "sleeper", "contact_rail", "drainage"])
def test_each_thing_has_a_mild_fault_and_one_that_stops_traffic(world, district, thing):
    readings, given = {"faults": [f"{thing}_fault"]}, {"place": "ПК 3", "remark": "Two bolts"}
    mild = world.inspect(district.track, "rail.walk", readings, district.worker, **given)
    district.inspect("rail.walk", "ПК 9", faults=[f"dangerous_{thing}_fault"])

    assert (district.speed_at(300), district.speed_at(900)) == (None, 0)
    assert "Two bolts" in explain_defect(mild.findings.get().defect)["text"]


def test_a_fault_seen_after_its_repair_stops_the_countersignature(world, district, clock):
    defect = district.find("rail.walk", "ПК 3", faults=["joint_fault"])
    assert confirm(district, defect).verdict == ""
    repair = world.sign(world.repair(defect, by=district.worker), district.worker)
    clock.shift(HOUR)
    confirm(district, defect)

    with refused("found_again"):
        world.sign(repair, district.roadmaster)
    assert world.open_defects() == [defect]


def test_a_confirmation_that_comes_after_the_closing_counts_by_when_it_was_seen(
    world, district, clock
):
    defect = district.find("rail.walk", "ПК 3", faults=["dangerous_joint_fault"])
    before = world.now
    clock.shift(HOUR)
    district.repair(defect)
    clock.shift(HOUR)

    confirm(district, defect, performed_at=before)
    assert world.open_defects() == []
    confirm(district, defect)
    confirm(district, defect)

    [again] = world.open_defects()
    assert (again.repeats, again.place, district.speed_at(300)) == (defect, "ПК 3", 0)
    assert "Dangerous fault of a joint" in explain_defect(again)["text"]
    assert verify() == []


def test_a_queued_repair_is_dated_by_its_work(world, district, clock):
    defect = district.find("rail.walk", "ПК 3", faults=["joint_fault"])
    done_at = world.now + HOUR
    clock.shift(2 * HOUR)
    with invalid("performed_at", "reset"):
        world.repair(defect, by=district.worker, performed_at=done_at, clock=PhoneClock(0, done_at))
    assert world.repair(defect, by=district.worker, performed_at=done_at).counts_at == done_at

    district.inspect("rail.walk", "ПК 3", faults=["joint_fault"])
    with invalid("performed_at", "after this repair"):
        world.repair(defect, by=district.worker, performed_at=done_at)


def test_the_copy_holds_the_warnings_and_what_a_repair_needs(district, api):
    district.warn(hours=2)
    district.request(place="ПК 9 – ПК 10")
    district.by_hand("ПК 3", gauge_mm=1530)

    copy = api(district.worker).get("/api/v1/offline/copy/").json()

    [warning] = copy["warnings"]
    assert (warning["badge"], "ПК 5 – ПК 6" in warning["title"]) == ("40 km/h", True)
    [defect] = copy["assets"][str(district.track.id)]["defects"]
    assert (defect["span"], "check=gauge" in defect["measure_url"]) == ([300_000, 300_000], True)
    offered = {key for key, form in copy["queued_forms"].items() if "track" in form["offered"]}
    assert offered == {"event", "flaw", "replace_rail"}


def test_a_measured_defect_that_is_seen_after_its_repair_needs_measuring_again(
    world, district, clock, page
):
    defect = district.by_hand("ПК 3", gauge_mm=1531).findings.get().defect
    clock.shift(HOUR)
    district.repair(defect, world.sign(district.by_hand("ПК 3"), district.worker))
    clock.shift(HOUR)
    confirm(district, defect)
    clock.shift(HOUR)

    [again] = world.open_defects()
    assert "track.geometry" in page(district.worker).get(f"/defects/{again.id}/repair/").text
    with invalid("remeasurement"):
        district.repair(again)
    district.repair(again, world.sign(district.by_hand("ПК 3"), district.worker))
    assert world.open_defects() == []


def test_a_confirmed_fault_outlives_the_annulment_of_its_first_finding(
    world, district, clock, page
):
    first = district.flaw("ПК 5+10", flaw_class="acute")
    defect = first.findings.get().defect
    clock.shift(HOUR)
    seen = confirm(district, defect)

    world.annul(first, district.district_head)
    assert (world.open_defects(), district.speed_at(510)) == ([defect], 0)
    assert "Acutely defective" in page(district.roadmaster).get("/rails/").text
    world.annul(seen, district.district_head)
    assert (world.open_defects(), verify()) == ([], [])
