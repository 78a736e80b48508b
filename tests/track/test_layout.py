from datetime import timedelta
from decimal import Decimal

import pytest

from inspections.journal.labels import facts_of
from inspections.journal.models import Entry
from tests.district import DESIGN, TO_THE_END
from tests.refusals import invalid, refused
from track.models import LayoutVersion


def limits(entry):
    return {r.check: tuple(map(Decimal, r.limit.values())) for r in entry.judged if r.limit}


@pytest.mark.parametrize(
    ("place", "gauge", "cant"),
    [
        ("ПК 3", "1520", "0"),
        ("ПК 4+25", "1523.75", "20"),
        ("ПК 5", "1535", "80"),
        ("ПК 8+90", "1521.5", "8"),
        ("ПК 18", "1520", "0"),
    ],
)
def test_the_design_gives_the_limits_at_a_point(district, place, gauge, cant):
    [entry] = district.measure({place: (gauge, cant)})
    gauge, cant = Decimal(gauge), Decimal(cant)
    assert limits(entry)["gauge"] == (gauge - 4, gauge + 8)
    assert (limits(entry)["cross_level"], entry.verdict) == ((cant - 4, cant + 4), "fit")


def test_an_older_nominal_gauge_holds_on_its_element_and_runs_out_along_the_transition(district):
    district.lay_out(design=[DESIGN[0] | {"nominal_gauge_mm": 1524}, *DESIGN[1:]])
    entries = district.measure({"ПК 1": (1524, 0), "ПК 4+50": (1530, 40), "ПК 10": (1520, 0)})
    assert [limits(entry)["gauge"][0] for entry in entries] == [1520, Decimal("1525.5"), 1516]


def test_a_cant_permit_holds_on_its_curve_alone(district):
    steep = DESIGN[2] | {"cant_mm": 130, "cant_permit": True}
    district.lay_out(design=[*DESIGN[:2], steep, *DESIGN[3:]])
    curve, straight = district.measure({"ПК 6": (1535, 130), "ПК 1": (1520, 130)})
    assert (curve.verdict, "max_cant" in {r.check for r in straight.judged if r.outcome}) == (
        "fit",
        True,
    )


def test_a_point_with_no_design_is_not_judged_but_the_safety_limit_still_is(district):
    sound, spread = district.measure({"ПК 19": (1520, 60), "ПК 19+50": (1549, 0)})
    assert (sound.verdict, sound.missing) == ("incomplete", ["track_design"])
    assert [r.check for r in sound.judged if r.status != "lacking"] == ["gauge_limit"]
    assert (spread.verdict, [d.check_key for d in district.world.open_defects()]) == (
        "unfit",
        ["gauge_limit"],
    )


def test_a_layout_waits_for_a_second_person_who_sees_what_changes(world, district):
    entry = district.propose(design=TO_THE_END)
    assert dict(facts_of(entry)) == {
        "Before": "ПК 9 – ПК 18: Straight",
        "After": "ПК 9 – ПК 20: Straight",
        "Note": "Survey",
    }
    with refused("own_work"):
        world.sign(entry, district.roadmaster)
    assert district.measure({"ПК 19": (1520, 0)})[0].verdict == "incomplete"
    world.sign(entry, district.district_head)
    assert district.measure({"ПК 19+10": (1520, 0)})[0].verdict == "fit"
    old, new = LayoutVersion.objects.order_by("id")
    assert (old.until, new.until) == (new.since, None)


def test_of_two_proposals_the_second_cannot_undo_the_first_unseen(world, district):
    first, second = district.propose(design=TO_THE_END), district.propose(end="ПК 21")
    world.sign(first, district.district_head)
    with refused("changed"):
        world.sign(second, district.district_head)


def test_a_new_design_judges_the_latest_readings_again_and_keeps_the_old_verdict(world, district):
    [entry] = district.measure({"ПК 6": (1535, 80)})
    district.lay_out(design=[*DESIGN[:2], DESIGN[2] | {"cant_mm": 70}, *DESIGN[3:]])
    [defect] = world.open_defects()
    assert (defect.check_key, defect.place, defect.entry.kind) == (
        "cross_level",
        "ПК 6",
        "rejudgement",
    )
    assert world.fresh(entry).verdict == "fit"


def test_a_flood_that_is_over_is_not_found_again_under_other_rules(world, district, clock):
    flood = district.find("track.flooding", "ПК 3", water_level="web")
    clock.shift(timedelta(hours=1))
    district.repair(flood)
    world.change_passport(district.track, setting="surface")
    world.sign(Entry.objects.filter(kind="passport").last(), world.chief)
    assert world.open_defects() == []


def test_a_section_on_the_surface_has_its_own_speed_in_water(district):
    district.lay_out(
        sections=[{"name": "Bridge", "start": "ПК 10", "end": "ПК 12", "setting": "surface"}]
    )
    places = ("ПК 3", "bridge", "ПК 9 – ПК 10+50")
    speeds = [
        district.inspect("track.flooding", p, water_level="foot").judged[0].speed_limit_kmh
        for p in places
    ]
    assert speeds == [35, 20, 20]


def test_a_short_picket_moves_the_posts_past_it_until_records_lie_there(district):
    district.lay_out(pickets=[{"picket": 2, "length_m": 60}])
    [entry] = district.measure({"360 м": (1520, 0)})
    assert (entry.place, limits(entry)["cross_level"]) == ("ПК 4", (-4, 4))
    with invalid("pickets", "ПК 2"):
        district.propose(pickets=[])
    assert district.propose(pickets=[{"picket": 2, "length_m": 60}, {"picket": 11, "length_m": 90}])


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"end": "ПК 0"}, "end"),
        ({"start": "somewhere"}, "start"),
        ({"design": [DESIGN[0], DESIGN[0] | {"start": "ПК 3", "end": "ПК 6"}]}, "design.1.start"),
        ({"design": DESIGN[:2]}, "design.1.kind"),
        ({"design": [DESIGN[2] | {"radius_m": None}]}, "design.0.radius_m"),
        ({"design": [DESIGN[2] | {"radius_m": 3}]}, "design.0.radius_m"),
        ({"design": [DESIGN[0] | {"radius_m": 300}]}, "design.0.radius_m"),
        ({"design": [DESIGN[0], DESIGN[1] | {"cant_mm": 5}, DESIGN[2]]}, "design.1.cant_mm"),
        ({"design": [DESIGN[0] | {"end": "ПК 21"}]}, "design.0.end"),
        ({"sections": [{"start": "ПК 1", "end": "ПК 2"}]}, "sections.0.name"),
        ({"pickets": [{"picket": 1, "length_m": 90}] * 2}, "pickets.1.picket"),
    ],
)
def test_a_mistake_in_a_layout_names_its_row_and_field(district, typed, field):
    with invalid(field):
        district.propose(**typed)


def test_the_form_keeps_its_rows_after_a_mistake_and_drops_the_empty_ones(district, page):
    typed = {"id": "0" * 32, "start": "ПК 0", "end": "ПК 9", "reason": "Survey"}
    typed |= {"design.0.kind": "", "design.7.kind": "curve", "design.7.start": "ПК 1"}
    typed |= {"design.7.end": "ПК 2", "design.7.radius_m": "wide"}
    client, address = page(district.roadmaster), f"/tracks/{district.track.id}/layout/"
    reply = client.post(address, typed)
    assert (reply.status_code, "“wide” is not a number." in reply.text) == (400, True)
    assert 'value="wide" id="f-design.0.radius_m"' in reply.text
    assert (
        "Curve radius: 450"
        in client.post(address, typed | {"design.7.radius_m": "450"}, follow=True).text
    )


def test_a_warning_over_a_whole_track_with_no_layout_fixes_no_picket(district):
    other = district.add_track("2")
    district.warn(asset=other, place="")
    assert district.lay_out(other, pickets=[{"picket": 2, "length_m": 60}])
