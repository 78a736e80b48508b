"""One speed for each place, from warnings, defects and closures, wherever it is shown."""

from datetime import timedelta

import pytest

from inspections.assets.registration import register_asset
from inspections.defects.faults import report_fault
from inspections.mail.models import Message
from inspections.readiness.permits import request_permit
from tests.refusals import invalid, refused

MINUTE = timedelta(minutes=1)


@pytest.mark.parametrize("gauge", [1565, 1570, 1500])
def test_t1_a_turnout_past_the_safety_limit_of_gauge_is_unfit(world, district, gauge):
    entry = district.inspect_turnout(gauge_blade_tip_mm=gauge)
    assert (entry.verdict, district.states()[1]) == ("unfit", "blocked")


def test_t1_a_turnouts_act_says_what_was_not_judged(world, district):
    entry = district.inspect_turnout(gauge_blade_tip_mm=1540)
    world.sign(entry, district.roadmaster, district.signals, district.station_master)
    text = world.last_act()
    assert "Итог: Годен, с оговорками" in text
    assert "Без оценки: норма не задана: Ширина колеи" in text


@pytest.mark.parametrize("fault", [{"cant_mm": 90}, {"twist_mm": 60}, {"level_mm": 70}], ids=str)
def test_t2_a_gross_fault_stops_traffic(district, fault):
    district.report_ready()
    assert district.by_hand("ПК 10", **fault).verdict == "unfit"
    assert district.states()[1] == "blocked"


def test_t3_no_warning_gives_a_speed_over_an_unfit_gauge(world, district):
    waiting = district.request(speed_limit_kmh=80, place="ПК 10 – ПК 11")
    district.by_hand("ПК 10+50", gauge_mm=1555)
    with invalid("speed_limit_kmh", "allows no traffic"):
        district.request(speed_limit_kmh=80, place="ПК 10 – ПК 11")
    with refused("too_fast"):
        world.sign(waiting, world.dispatcher)


def test_t3_no_warning_is_faster_than_a_defect_under_it(district):
    district.by_hand("ПК 10+50", twist_mm=45)
    with invalid("speed_limit_kmh", "allows 15 km/h at most"):
        district.request(speed_limit_kmh=60, place="ПК 10 – ПК 11")
    district.warn(speed_limit_kmh=15, place="ПК 10 – ПК 11")
    district.warn(speed_limit_kmh=60, place="ПК 11 – ПК 12")


def test_t3_the_slip_prints_closed_stretches_and_what_a_later_defect_allows(district):
    district.warn(speed_limit_kmh=60, place="ПК 10 – ПК 11")
    district.by_hand("ПК 10+50", twist_mm=45)
    district.closed("ПК 5 – ПК 7")
    text = district.slip()
    assert "ПК 10+50: 15 km/h" in text
    assert "ПК 5 – ПК 7 Until it is opened No traffic" in text


def test_every_page_and_the_api_give_the_same_speeds(world, district, page, api):
    district.warn(speed_limit_kmh=60, place="ПК 10 – ПК 11")
    district.by_hand("ПК 10+50", twist_mm=28)
    district.closed("ПК 17 – ПК 18")
    track = api(district.roadmaster).get(f"/api/v1/tracks/{district.track.id}/").json()
    assert [(*each["span"].values(), each["speed_limit_kmh"]) for each in track["speeds"]] == [
        (1_000_000, 1_050_000, 60),
        (1_050_000, 1_050_000, 40),
        (1_050_000, 1_100_000, 60),
        (1_700_000, 1_800_000, 0),
    ]
    assert [section["speed_limit_kmh"] for section in track["sections"]] == [None, 40, 0]
    for address in ("/warnings/", "/tracks/", "/morning/"):
        assert ">40 km/h<" in page(world.dispatcher).get(address).text, address


def test_t6_an_unplaced_train_stop_counts_against_its_stations_track(world, district):
    values = {"kind": "train_stop", "number": "9", "unit": world.units["track"]}
    values |= {"line": world.line, "station": district.stations[1]}
    stop = register_asset(values=values, by=world.admin, now=world.now)
    district.report_ready()
    world.do(report_fault, district.signals, asset=stop, description="Down", severity="unfit")
    assert district.states() == ["ready", "blocked", "blocked"]  # and the section that leads to it
    assert Message.objects.filter(person=world.dispatcher).exists()


def test_a_gross_cross_level_on_a_turnout_does_not_leave_full_speed(world, district):
    district.inspect_turnout(cross_level_mm=90)
    assert district.speed_at(1510) == 0


def test_rail_wear_follows_the_passport_and_layout(world, district, clock):
    district.inspect("rail.wear", "ПК 10", side_wear_left_mm=16)
    assert district.speed_at(1000) == 0
    world.sign(world.change_passport(district.track, rail_type="r50"), world.chief)
    clock.shift(MINUTE)
    world.sign(district.inspect("rail.wear", "ПК 10", side_wear_left_mm=16), district.worker)
    district.inspect("rail.wear", "ПК 6", side_wear_left_mm=16)
    assert (district.speed_at(600), district.speed_at(1000)) == (60, 80)


def test_a_warning_cannot_be_ordered_fast_over_an_unfit_rail_out_of_use(world, district):
    district.break_rail("ПК 5+50")
    district.take_out_of_use(district.track)
    with invalid("speed_limit_kmh"):
        district.warn(speed_limit_kmh=80)


def test_another_permit_does_not_put_a_secured_track_back_in_use(world, district):
    district.report_ready()
    district.take_out_of_use(district.track)
    assert district.speed_at(600) == 0
    given = {"asset": district.track, "purpose": "transfer", "conditions": "A works trolley"}
    until = world.now + timedelta(hours=2)
    entry = world.do(request_permit, district.worker, expires_at=until, **given)
    world.sign(entry, district.roadmaster)
    assert (district.speed_at(600), district.states()[1]) == (0, "out_of_use")


def test_a_permit_asked_for_before_an_unfit_finding_does_not_set_it_aside(world, district, clock):
    given = {"asset": district.turnout, "purpose": "out_of_use", "conditions": "Drive is off"}
    until = world.now + timedelta(hours=12)
    entry = world.do(request_permit, district.worker, expires_at=until, **given)
    clock.shift(MINUTE)
    district.inspect_turnout(gauge_frog_straight_mm=1570)
    with refused("changed"):
        world.sign(entry, district.roadmaster)
    assert district.speed_at(1510) == 0


def test_a_report_made_over_a_broken_rail_out_of_use_never_turns_ready(world, district, clock):
    flaw = district.break_rail("ПК 6")
    district.take_out_of_use(district.track)
    district.report_ready(1)
    clock.shift(timedelta(hours=11))
    district.repair(flaw)
    clock.shift(timedelta(hours=2))
    assert district.states()[1] == "unreported"


def test_the_slip_gives_a_turnouts_warning_on_each_track(world, district):
    second = district.add_track("2")
    district.lay_out(
        second, assets=[{"asset": district.turnout, "start": "ПК 7", "end": "ПК 7+30"}]
    )
    district.warn(asset=district.turnout, place="", speed_limit_kmh=15)
    assert district.speed_at(710, second) == 15
    assert "Track 2, West – East, ПК 7 – ПК 7+30" in district.slip()


def test_the_slip_follows_a_turnout_that_the_layout_moved(world, district):
    district.warn(asset=district.turnout, place="", speed_limit_kmh=15)
    district.lay_out(assets=[{"asset": district.turnout, "start": "ПК 7", "end": "ПК 7+30"}])
    assert district.speed_at(710) == 15
    assert "ПК 7 – ПК 7+30" in district.slip()


def test_the_slip_keeps_a_defects_speed_on_the_second_track_under_a_tunnel(world, district):
    tunnel = world.add("tunnel", "T", "track", built_on="2000-01-01", benchmarks="A, B")
    world.sign(world.earlier_service(tunnel, "tunnel.levelling"), world.chief)
    placed = {"asset": tunnel, "start": "ПК 9", "end": "ПК 14"}
    turnout = {"asset": district.turnout, "start": "ПК 15", "end": "ПК 15+30"}
    district.lay_out(assets=[placed, turnout])
    district.lay_out(second := district.add_track("2"), assets=[placed])
    readings = {"gauge_mm": 1520, "cant_mm": 0, "twist_mm": 45}
    given = {"place": "ПК 10", "instrument": district.gauge}
    world.inspect(second, "track.geometry", readings, district.worker, **given)
    assert "Track 2" in district.slip()
    district.warn(asset=tunnel, place="", speed_limit_kmh=15)
    text = district.slip()
    assert "Track 1" in text
    assert "Track 2" in text
