from datetime import timedelta

import pytest

from inspections.defects.faults import report_fault
from inspections.defects.remeasurement import places_to_remeasure
from tests.district import GEOMETRY_LIMITS, run_file, wide
from tests.refusals import invalid, refused


@pytest.fixture
def defect(world, district, clock):
    """Gauge is wide from 100 to 112 m, and worst at 104 m."""
    district.record(run_file(off=lambda m: (12, 0) if m == 104 else wide(100, 112)(m)))
    clock.shift(timedelta(hours=1))
    return world.open_defects()[0]


def remeasure(district, *metres, gauge=1522):
    entries = district.measure({f"{metre} м": (gauge, 0) for metre in metres})
    return district.world.sign(entries, district.worker)


def test_neighbouring_points_make_one_defect_that_shows_the_worst(world, district):
    district.measure(
        {"ПК 1": (1529, 0), "ПК 1+05": (1533, 0), "ПК 1+10": (1530, 0), "ПК 2": (1529, 0)}
    )
    found = [(d.place, d.peak_mm, d.result["value"]) for d in world.open_defects()]
    assert found == [("ПК 1 – ПК 1+10", 105_000, "1533"), ("ПК 2", 200_000, "1529")]


def test_a_finding_seen_again_joins_its_open_defect_though_the_run_is_metres_off(
    world, district, defect
):
    district.record(run_file(off=wide(115, 120)))
    district.measure({"ПК 0+98": (1530, 0)})
    assert [(d.id, d.place) for d in world.open_defects()] == [(defect.id, "ПК 0+98 – ПК 1+20")]
    assert world.fresh(defect).repair_by == defect.repair_by


def test_a_good_run_alone_closes_nothing(world, district, defect):
    district.sign(district.record(run_file()))
    assert world.open_defects() == [defect]


def test_the_offered_points_clear_it_and_the_same_fault_again_is_a_repeat(
    world, district, defect, clock
):
    places = places_to_remeasure(defect, world.metro.rulebook)
    assert [span.start // 1000 for span in places] == [100, 104, 109, 112]
    district.repair(defect, remeasure(district, 100, 104, 109, 112)[0])
    assert world.open_defects() == []
    clock.shift(timedelta(days=1))
    district.record(run_file(off=wide(103, 106)))
    assert [again.repeats for again in world.open_defects()] == [defect]


@pytest.mark.parametrize(
    ("metres", "why"),
    [((300,), "worst point"), ((104,), "all along"), ((101, 106, 111), "worst point")],
)
def test_points_elsewhere_or_too_few_do_not_clear_it(district, defect, metres, why):
    with invalid("remeasurement", why):
        district.repair(defect, remeasure(district, *metres)[0])


def test_one_point_that_still_fails_spoils_the_sheet(district, defect):
    points = {"100 м": (1522, 0), "104 м": (1522, 0), "109 м": (1529, 0), "112 м": (1522, 0)}
    with invalid("remeasurement"):
        district.repair(defect, district.measure(points)[0])


def test_every_point_must_be_signed_before_the_repair_is(world, district, defect):
    entries = district.measure({f"{metre} м": (1522, 0) for metre in (100, 104, 109, 112)})
    world.sign(entries[:3], district.worker)
    with refused("remeasurement"):
        district.repair(defect, entries[0])


def test_annulling_any_of_the_points_opens_the_defect_again(world, district, defect):
    entries = remeasure(district, 100, 104, 109, 112)
    district.repair(defect, entries[0])
    world.annul(entries[2], by=district.roadmaster)
    assert world.open_defects() == [defect]


def test_a_signed_recording_clears_it_only_if_it_judged_the_whole_stretch(world, district, defect):
    for content in (run_file(start=105), run_file(skip=lambda metre: 106 < metre < 110)):
        with invalid("remeasurement", "did not judge"):
            district.repair(defect, district.sign(district.record(content)))
    whole = district.sign(district.record(run_file()))
    district.repair(defect, whole)
    assert world.open_defects() == []
    world.annul(whole, by=district.roadmaster)
    assert world.open_defects() == [defect]


def test_the_repair_page_offers_the_points_and_then_their_sheet(world, district, defect, page):
    client, address = page(district.worker), f"/defects/{defect.id}/repair/"
    assert client.get(address).text.count("place=") == 4
    entries = remeasure(district, 100, 104, 109, 112)
    assert f'<option value="{entries[0].uuid}" selected>' in client.get(address).text


def test_a_passing_entry_needs_a_readable_place_on_the_track(district):
    for place, why in (
        ("by the pump", "not a place"),
        ("ПК 21", "off this track"),
        ("", "one point"),
    ):
        with invalid("0.place", why):
            district.measure({place: (1520, 0)})


def test_a_failure_with_an_unreadable_place_is_kept_and_blocks_the_whole_track(world, district):
    entry = district.inspect("rail.flaw_detection", "by the pump", faults=["dangerous_rail_flaw"])
    assert (entry.flags, district.states()) == (["misplaced"], ["blocked"] * 3)
    given = {"place": "ПК 17", "corrects": entry, "remark": "Found the picket"}
    district.sign(
        world.inspect(district.track, entry.procedure, entry.readings, district.worker, **given)
    )
    assert district.states() == ["unreported", "unreported", "blocked"]


def test_a_fault_in_a_workers_words_is_placed_too(world, district):
    given = {"asset": district.track, "description": "A cable hangs", "severity": "unfit"}
    world.do(report_fault, district.worker, place="пк 1+5", **given)
    assert world.open_defects()[0].place == "ПК 1+05"
    assert district.states() == ["blocked", "unreported", "unreported"]


def test_a_repair_does_not_close_what_a_late_entry_has_since_added(world, district, clock):
    flood, seen_at = district.find("track.flooding", "ПК 1", water_level="foot"), world.now
    clock.shift(timedelta(hours=1))
    repair = world.repair(flood, by=district.worker)
    given = {"place": "ПК 1 – ПК 9", "performed_at": seen_at}
    world.inspect(
        district.track, "track.flooding", {"water_level": "foot"}, district.worker, **given
    )
    with refused("found_again"):
        district.sign(repair)


def test_a_small_repeat_does_not_stand_in_for_a_long_defect_whose_proof_is_annulled(
    world, district, defect, clock
):
    proof = district.sign(district.record(run_file()))
    district.repair(defect, proof)
    clock.shift(timedelta(hours=1))
    district.measure({"101 м": (1530, 0)})
    world.annul(proof, by=district.roadmaster)
    assert defect in world.open_defects()


def test_twist_at_the_very_start_of_a_track_can_be_cleared_by_a_run(world, district, clock):
    world.adopt_rules(GEOMETRY_LIMITS.replace("max: 8", "max: 6"))
    district.record(run_file(end=50, off=lambda metre: (2, -4 if metre < 1 else 4)))
    clock.shift(timedelta(hours=1))
    district.repair(world.open_defects()[0], district.sign(district.record(run_file(end=50))))
    assert world.open_defects() == []
