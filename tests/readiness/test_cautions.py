"""Wherever "fit" or "ready" appears, it says what was not judged or checked."""

import json
from datetime import timedelta

from tests.judge.command import GOOD_WHEELS, WHEELS, judge
from tests.refusals import refused

DIAMETER = "procedures: {wheelset.measurement: {checks: {diameter: {limits: [{min: 730}]}}}}"
UNJUDGED = "Not judged, since no limit is set"


def cautions(world, api, cause):
    train = api(world.foreman).get(f"/api/v1/trains/{world.train.id}/").json()
    return [each["key"] for each in train["readiness"]["cautions"] if each["cause"] == cause]


def test_t4_a_track_that_was_never_checked_is_ready_only_with_cautions(world, district, page):
    client = page(district.roadmaster)
    assert "Rail flaw detection" in client.get(f"/tracks/{district.track.id}/report/").text
    report = district.report_ready()
    assert "Ready, with cautions" in client.get("/morning/").text
    signed = {(each["cause"], each["key"]) for each in report.details["cautions"]}
    assert signed >= {("overdue", "track_recording"), ("no_record", "rail_flaw_detection")}


def test_a_reading_with_no_limit_is_said_from_its_entry_to_the_release(world, page, api):
    entry = world.measure(diameter_left_mm="700")
    answer = api(world.fitter).get(f"/api/v1/entries/{entry.uuid}/").json()
    assert (answer["verdict"], answer["cautions"]) == (
        "fit",
        [{"cause": "not_judged", "key": "diameter"}],
    )
    assert "Fit, with cautions" in page(world.fitter).get(entry.get_absolute_url()).text
    world.sign(entry)
    assert cautions(world, api, "not_judged") == ["diameter"]
    for address in (world.train.get_absolute_url(), f"/trains/{world.train.id}/release/"):
        assert UNJUDGED in page(world.foreman).get(address).text, address
    world.release()
    assert "Ready, with cautions" in page(world.foreman).get("/board/").text
    assert "Без оценки: норма не задана: Диаметр" in world.last_act()


def test_it_ends_when_the_limit_is_given_or_the_reading_is_annulled(world, api):
    first, second = (world.sign(world.measure(diameter_left_mm="780")) for _ in range(2))
    world.annul(first)
    assert cautions(world, api, "not_judged") == ["diameter"]
    world.annul(second)
    assert cautions(world, api, "not_judged") == []
    world.sign(world.measure(diameter_left_mm="780"))
    world.adopt_rules(DIAMETER)
    assert cautions(world, api, "not_judged") == []


def test_a_period_that_does_not_block_becomes_one_by_the_clock(world, api, clock):
    world.adopt_rules("periods: {commission_inspection: {every: {days: 3}}}")
    world.serviced(world.train, "train.commission_inspection")
    assert cautions(world, api, "overdue") == []
    clock.shift(timedelta(days=3))
    assert cautions(world, api, "overdue") == ["commission_inspection"]


def test_a_release_is_refused_for_a_caution_that_its_signer_did_not_see(world):
    seen = world.status().full_fingerprint
    world.sign(world.measure(diameter_left_mm="780"))
    with refused("changed"):
        world.release(seen=seen)


def test_a_machine_with_nothing_unsaid_is_plainly_ready(hall, page):
    hall.check()
    board = page(hall.operator).get("/escalators/").text
    assert (">Ready<" in board, "Ready, with cautions" in board) == (True, False)


def test_metro_judge_says_so_too(tmp_path):
    records = (GOOD_WHEELS, GOOD_WHEELS | {"diameter_left_mm": 700})
    (path := tmp_path / "wheels.jsonl").write_text(
        "\n".join(json.dumps({"readings": each}) for each in records)
    )
    assert "Fit: 1. Fit, with cautions: 1." in judge(path, *WHEELS).out


def test_an_act_cites_a_provisional_figure_by_what_it_is(world, district, page):
    entry = district.inspect_turnout(gauge_blade_tip_mm=1540)
    world.sign(entry, district.roadmaster, district.signals, district.station_master)
    source = world.metro.rulebook.contents.documents["ua-2003"]
    text = world.last_act()
    assert "подлежит подтверждению метрополитеном" in text
    assert source.short.ru not in text
    assert source.title.en in page(world.chief).get("/rules/").text
