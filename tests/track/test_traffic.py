"""Closing and opening, the morning report, and turnouts."""

from datetime import timedelta

import pytest

from inspections.acts.models import Act
from inspections.acts.rendering import act_html, render_pdf
from inspections.mail.models import Message
from inspections.readiness.holds import lift_hold, place_hold
from inspections.register.editions import Origin
from inspections.rule_changes.proposals import propose_rulebook
from tests.pdfs import text_of
from tests.refusals import invalid, refused
from track.models import SpeedWarning
from track.morning import report_ready
from track.warnings.ending import note_trains_passed


def test_closing_and_opening_each_end_with_the_dispatchers_order(world, district):
    with refused("wrong_post"):
        district.close(by=district.worker)
    entry = district.close()
    assert district.states()[1] == "unreported"
    with refused("not_closed"):
        district.open(entry.closure)
    world.sign(entry, world.dispatcher)
    opening = district.open(entry.closure)
    with refused("wrong_post"):
        world.sign(opening, world.dispatcher)
    world.sign(opening, district.roadmaster)
    assert district.states() == ["unreported", "closed", "unreported"]
    world.sign(opening, world.dispatcher)
    assert (district.states()[1], world.fresh(entry.closure).state) == ("unreported", "opened")


def test_a_closure_outlasts_its_plan_and_a_rejected_opening(world, district, clock):
    closure = district.closed()
    world.sign(district.open(closure), district.roadmaster, rejection="Tools left")
    clock.shift(timedelta(days=3))
    with refused("closed"):
        district.report_ready(1)
    assert district.report_ready(0, 2)
    assert district.open(closure)


def test_an_unfit_defect_blocks_the_opening_of_its_own_stretch_only(world, district):
    here, elsewhere = district.closed(), district.closed("ПК 9 – ПК 10")
    flaw = district.break_rail("ПК 6")
    with refused("not_ready"):
        district.open(here)
    world.sign(district.open(elsewhere), district.roadmaster, world.dispatcher)
    district.repair(flaw)
    assert district.open(here)


def test_a_failure_after_the_leaders_entry_stops_the_order(world, district):
    opening = world.sign(district.open(district.closed("ПК 14 – ПК 16")), district.roadmaster)
    district.inspect_turnout(blade_gap_mm=4)
    with refused("not_ready"):
        world.sign(opening, world.dispatcher)
    district.take_out_of_use(district.turnout)
    world.sign(opening, world.dispatcher)


def test_only_a_listed_foreman_reports_and_the_report_holds_for_the_operating_day(
    world, district, clock
):
    with refused("no_certificate"):
        district.report_ready(by=district.neighbour)
    district.find("rail.flaw_detection", "ПК 17", faults=["rail_flaw"])
    district.report_ready(0, 2)
    assert district.states() == ["ready", "unreported", "restricted"]
    clock.shift(timedelta(hours=22))  # 02:30 that night
    assert district.states()[0] == "ready"
    clock.shift(timedelta(minutes=31))
    assert district.states()[0] == "unreported"


def test_a_report_is_all_or_nothing_and_names_known_sections(world, district):
    district.break_rail("ПК 6")
    with refused("not_ready") as caught:
        district.report_ready()
    assert ("West – East" in caught.value.message, district.states()[0]) == (True, "unreported")
    with invalid("sections"):
        world.order(report_ready, district.roadmaster, track=district.track, sections=[7])


def test_a_section_that_was_blocked_must_be_reported_again(world, district):
    district.report_ready()
    flaw = district.break_rail("ПК 6")
    assert district.states() == ["ready", "blocked", "ready"]
    district.repair(flaw)
    assert district.states() == ["ready", "unreported", "ready"]


def test_a_hold_on_a_turnout_lapses_the_report_of_its_section(world, district):
    district.report_ready()
    hold = world.do(place_hold, district.worker, asset=district.turnout, reason="Smoke").hold
    world.order(lift_hold, district.roadmaster, hold=hold, reason="A heater")
    assert district.states() == ["ready", "unreported", "ready"]


def test_a_repair_date_that_passes_blocks_with_no_write_at_all(district, clock):
    district.find("rail.flaw_detection", "ПК 2", faults=["rail_flaw"])
    clock.shift(timedelta(days=11))
    assert district.states() == ["blocked", "blocked", "unreported"]


def test_a_permit_takes_a_turnout_out_of_use_until_it_ends_or_more_is_found(world, district, clock):
    district.inspect_turnout(faults=["broken_blade"])
    district.take_out_of_use(district.turnout)
    district.report_ready()
    assert district.states() == ["ready", "restricted", "ready"]
    clock.shift(timedelta(hours=13))
    assert district.states()[1] == "blocked"
    district.take_out_of_use(district.turnout)
    district.inspect_turnout(faults=["broken_frog"])
    assert district.states()[1] == "blocked"


def test_a_track_that_is_out_of_use_never_shows_as_ready(district):
    district.break_rail("ПК 6")
    district.take_out_of_use(district.track)
    district.report_ready()
    assert district.states() == ["out_of_use"] * 3


def test_taking_an_unfit_turnout_off_the_layout_or_storing_it_frees_nothing(world, district):
    district.inspect_turnout(faults=["broken_blade"])
    world.update(district.turnout, status="stored")
    assert district.states() == ["unreported", "blocked", "unreported"]
    district.lay_out(assets=[])
    assert district.states() + district.states(district.add_track("2")) == ["blocked"] * 4


def test_a_defect_that_a_shorter_layout_leaves_out_counts_at_the_nearer_end(district):
    district.break_rail("ПК 19+50")
    district.lay_out(end="ПК 18", sections=[{"name": "First", "start": "ПК 0", "end": "ПК 9"}])
    assert district.states() == ["unreported", "blocked"]


def test_a_tunnel_that_is_unfit_or_overdue_for_levelling_blocks_the_track_in_it(world, district):
    tunnel = world.add("tunnel", "1", "track", built_on="1990-01-01")
    placed = [
        {"asset": tunnel, "start": "ПК 17", "end": "ПК 20"},
        {"asset": district.turnout, "start": "ПК 3"},
    ]
    district.lay_out(assets=placed)
    assert district.states() == ["unreported", "unreported", "blocked"]
    world.serviced(tunnel, "tunnel.levelling")
    assert district.states()[2] == "unreported"
    district.find("tunnel.walk", "Ring 412", tunnel, faults=["lining_damaged"])
    assert district.states()[2] == "blocked"


def test_the_commission_signs_in_order_and_an_unfit_turnout_is_closed_until_its_defect_is(
    world, district, clock, page
):
    commission = (district.roadmaster, district.signals, district.station_master)
    failing = district.inspect_turnout(blade_gap_mm=4)
    assert "4 мм" in Message.objects.get(person=world.dispatcher).text.replace("\xa0", " ")
    with refused("wrong_post"):
        world.sign(failing, district.station_master)
    world.sign(failing, *commission)
    text = text_of(render_pdf(act_html(Act.objects.get(sheet=failing.sheet))))
    for part in (
        "Акт осмотра стрелочного перевода",
        "Не годен",
        "Test signals",
        "Test station_master",
    ):
        assert part in text
    clock.shift(timedelta(hours=1))
    passing = world.sign(district.inspect_turnout(), *commission)
    assert "Closed to traffic" in page(district.worker).get("/turnouts/").text
    district.repair(world.open_defects()[0], passing)
    assert "Not blocked, with cautions" in page(district.worker).get("/turnouts/").text


@pytest.mark.parametrize(("rulebook", "speed"), [("ru-model", 10), ("ua-2017", 5)])
def test_a_trailed_switch_needs_both_services_and_then_slows_the_first_train(
    world, district, clock, rulebook, speed
):
    world.sign(
        world.do(propose_rulebook, world.admin, origin=Origin(rulebook), reason="Order"),
        world.chief,
    )
    defect = district.find("turnout.trailing", "", district.turnout, faults=["trailed"])
    clock.shift(timedelta(minutes=30))
    district.repair(defect)
    inspection = world.sign(district.inspect_turnout("turnout.after_trailing"), district.roadmaster)
    assert district.states()[1] == "blocked"
    world.sign(inspection, district.signals)
    warning, section = SpeedWarning.objects.in_force(world.now).get(), district.sections()[1]
    assert (section.state, section.speed_limit_kmh, warning.trains) == ("unreported", speed, 1)
    with refused("wrong_post"):
        district.cancel(warning, district.roadmaster)
    world.order(note_trains_passed, world.dispatcher, warning=warning)
    assert district.sections()[1].speed_limit_kmh is None
