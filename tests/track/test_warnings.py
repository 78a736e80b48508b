from contextlib import suppress
from datetime import UTC, date, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inspections.approvals.posts import save_appointment
from inspections.defects.faults import report_fault
from inspections.errors import Forbidden
from inspections.journal.models import Entry
from inspections.mail.models import Message
from inspections.printouts.rendering import render_next
from inspections.register.changes import save_shared
from inspections.register.editions import Origin
from inspections.register.models import Line
from inspections.rule_changes.proposals import propose_rulebook
from inspections.rules.spans import Span
from tests.pdfs import text_of
from tests.refusals import invalid, refused
from track.models import SpeedWarning
from track.speeds import Speed, lowest
from track.warnings.ending import note_trains_passed
from track.warnings.escalation import escalate
from track.warnings.numbering import number_warnings
from track.warnings.requests import request_warning
from track.warnings.slip import print_slip


def in_ukraine(world):
    world.sign(
        world.do(propose_rulebook, world.admin, origin=Origin("ua-2017"), reason="Order"),
        world.chief,
    )


def state(world, warning):
    return world.fresh(warning).state(world.now)


def numbers(world, *warnings):
    fresh = [world.fresh(warning) for warning in warnings]
    number_warnings(fresh, world.metro, world.now)
    return [warning.number for warning in fresh]


def test_it_is_in_force_from_the_order_and_a_fixed_term_lapses_by_itself(world, district, clock):
    entry = district.request(hours=3)
    warning = entry.warning
    assert state(world, warning) == "requested"
    with refused("wrong_post"):
        world.sign(entry, district.district_head)
    world.sign(entry, world.dispatcher)
    for wait, expected in ((0, "coming"), (2, "in_force"), (178, "in_force"), (2, "lapsed")):
        clock.shift(timedelta(minutes=wait))
        assert state(world, warning) == expected
        assert SpeedWarning.objects.in_force(world.now).exists() == (expected == "in_force")


def test_a_request_that_is_rejected_or_too_late_takes_no_number(world, district, clock):
    rejected, late = district.request(), district.request(hours=1)
    world.sign(rejected, world.dispatcher, rejection="Wrong track")
    clock.shift(timedelta(hours=2))
    with refused("lapsed"):
        world.sign(late, world.dispatcher)
    assert state(world, rejected.warning) == "rejected"
    assert numbers(world, rejected.warning, district.warn()) == [None, 1]


@pytest.mark.parametrize(
    ("login", "hours"),
    [("assistant", 24), ("signals", 24), ("district_head", 72), ("service_head", 120)],
)
def test_the_term_is_capped_by_rank(district, login, hours):
    assert district.request(getattr(district, login), hours=hours)
    with invalid("ends_at", f"up to {hours} h"):
        district.request(getattr(district, login), hours=hours + 0.02)


def test_the_head_of_the_metro_has_no_cap_and_a_worker_no_right(world, district):
    assert district.request(world.chief, hours=1000)
    with refused("wrong_post"):
        district.request(district.worker, hours=1)
    with refused("forbidden"):
        district.request(world.outsider, hours=1)


def test_hours_are_real_ones_across_a_clock_change(world, district, clock):
    clock.move_to(datetime(2026, 10, 24, 12, tzinfo=UTC))
    start = datetime(2026, 10, 24, 20, tzinfo=world.metro.calendar.zone)
    with invalid("ends_at"):
        district.request(term="fixed", starts_at=start, ends_at=start + timedelta(days=1))


def test_in_ukraine_a_day_is_for_emergencies_and_five_days_need_the_head(world, district):
    in_ukraine(world)
    with invalid("emergency", "in an emergency"):
        district.request(hours=2)
    assert district.request(hours=24, emergency=True)
    assert district.request(term="first_trains")
    with invalid("ends_at", "under 120 h"):
        district.request(district.service_head, hours=120)
    assert district.request(district.service_head, hours=119.9)


def test_an_open_ended_warning_never_lapses_and_the_next_rank_is_told_once(world, district, clock):
    warning = district.warn()
    for hours in (23.9, 0.2, 500):
        clock.shift(timedelta(hours=hours))
        escalate(now=world.now)
        told = [message.person for message in Message.objects.all()]
        assert told == ([] if hours == 23.9 else [district.district_head])
    assert (state(world, warning), warning.is_past_term(world.now)) == ("in_force", True)


def test_a_warning_for_the_first_trains_ends_only_when_the_dispatcher_says_so(
    world, district, clock
):
    first, other = district.warn(term="first_trains"), district.warn()
    clock.shift(timedelta(days=2))
    assert (first.trains, state(world, first)) == (5, "in_force")
    with refused("forbidden"):
        world.order(note_trains_passed, district.assistant, warning=first)
    with refused("not_counted"):
        world.order(note_trains_passed, world.dispatcher, warning=other)
    world.order(note_trains_passed, world.dispatcher, warning=first)
    assert state(world, first) == "ended"


def cancellers(world, district, **given):
    allowed = []
    for login in (
        "worker",
        "assistant",
        "roadmaster",
        "neighbour",
        "signals",
        "district_head",
        "service_head",
    ):
        warning = district.warn(district.roadmaster, emergency=True, **given)
        with suppress(Forbidden):
            district.cancel(warning, getattr(district, login))
            allowed.append(login)
    return allowed


def test_the_author_their_direct_superior_or_a_delegate_may_cancel(world, district):
    assert cancellers(world, district) == ["roadmaster", "district_head"]
    assert cancellers(world, district, delegate=district.worker)[0] == "worker"
    post = district.district_head.appointments.get()
    world.save(save_appointment, post, ends_on=date(2026, 2, 1))
    district.district_head = district.worker
    assert cancellers(world, district) == ["roadmaster", "service_head"]


def test_in_ukraine_anyone_of_equal_or_higher_rank_may_cancel(world, district):
    in_ukraine(world)
    assert cancellers(world, district) == [
        "roadmaster",
        "neighbour",
        "signals",
        "district_head",
        "service_head",
    ]


def test_it_stays_in_force_until_the_cancellation_is_ordered(world, district):
    warning = district.warn()
    world.sign(district.cancel(warning), world.dispatcher, rejection="Not yet")
    cancellation = district.cancel(warning)
    with refused("awaiting"):
        district.cancel(warning)
    assert state(world, warning) == "in_force"
    world.sign(cancellation, world.dispatcher)
    assert state(world, warning) == "ended"
    with refused("not_live"):
        district.cancel(warning)


def test_the_last_warning_over_an_open_defect_cannot_be_cancelled(world, district, clock):
    warning = district.warn(speed_limit_kmh=35)
    district.warn(speed_limit_kmh=40)
    cancellation = district.cancel(warning)
    flood = district.find("track.flooding", "ПК 5+10 – ПК 5+40", water_level="foot")
    with refused("defect_open"):
        world.sign(cancellation, world.dispatcher)
    district.warn(speed_limit_kmh=25, place="ПК 5 – ПК 5+30")
    with refused("defect_open"):
        world.sign(cancellation, world.dispatcher)
    district.repair(flood)
    world.sign(cancellation, world.dispatcher)


@pytest.mark.parametrize(
    ("procedure", "readings", "speed"),
    [
        ("track.flooding", {"water_level": "head"}, "10"),
        ("track.visibility", {"visibility_m": 8}, "10"),
        ("track.visibility", {"visibility_m": 80}, ""),
        ("track.clearance", {"faults": ["clearance_infringed"]}, ""),
    ],
)
def test_a_grave_finding_offers_a_request_that_needs_only_a_signature(
    world, district, page, procedure, readings, speed
):
    entry = district.inspect(procedure, "ПК 3 – ПК 4", **readings)
    client, address = (
        page(district.roadmaster),
        f"/warnings/request/?defect={world.open_defects()[0].id}",
    )
    for offering in (entry, world.open_defects()[0]):
        assert address in client.get(offering.get_absolute_url()).text
    typed = {
        control.name: control.value for control in client.get(address).context["form"].controls
    }
    assert (typed["place"], typed["speed_limit_kmh"]) == ("ПК 3 – ПК 4", speed)
    assert client.post(address, typed | {"secret": "correct horse"}).status_code == 302


def test_a_request_from_a_defect_must_lie_on_it_and_keep_to_its_speed(district):
    flood = district.find("track.flooding", "ПК 5+50", water_level="foot")
    for asked, field in (
        ({}, "speed_limit_kmh"),
        ({"place": "ПК 9", "speed_limit_kmh": 35}, "place"),
    ):
        with invalid(field):
            district.request(defect=flood, **asked)
    with invalid("speed_limit_kmh", "or else the precautions"):
        district.request(speed_limit_kmh=None)


def test_the_dispatcher_sees_a_restricting_defect_whose_warning_has_lapsed(
    world, district, page, clock
):
    flood = district.find("track.flooding", "ПК 5+50", water_level="foot")
    district.warn(hours=2, defect=flood, speed_limit_kmh=35)
    for hours, is_listed in ((1, False), (2, True)):
        clock.shift(timedelta(hours=hours))
        assert (
            "that no warning covers" in page(world.dispatcher).get("/warnings/").text
        ) == is_listed


def test_each_line_numbers_its_own_warnings_throughout(world, district, clock):
    other = district.add_track("2")
    world.update(other, line=world.save(save_shared, Line(), name="Blue"))
    world.appoint(world.dispatcher, "dispatcher", "traffic", kind="track")
    first, elsewhere = district.warn(hours=1), district.warn(asset=other)
    clock.shift(timedelta(days=40))
    assert numbers(world, first, elsewhere, district.warn()) == [1, 1, 2]


def test_in_ukraine_numbers_start_again_each_month_and_live_ones_carry_over(world, district, clock):
    in_ukraine(world)
    short, cancelled, lasting = (
        district.warn(district.district_head, hours=h) for h in (1, None, None)
    )
    world.sign(district.cancel(cancelled, district.district_head), world.dispatcher)
    clock.move_to(datetime(2026, 5, 31, 20, 50, tzinfo=UTC))  # 23:50 in Kyiv
    overnight = district.warn(district.district_head, hours=2)
    assert numbers(world, short, cancelled, lasting, overnight) == [1, 2, 3, 4]
    clock.shift(timedelta(minutes=11))
    new = district.warn(district.district_head)
    assert numbers(world, short, cancelled, lasting, overnight, new) == [1, 2, 1, 2, 3]
    clock.shift(timedelta(days=31))
    assert numbers(world, lasting, overnight, new) == [1, 2, 2]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.lists(
        st.tuples(st.integers(0, 12), st.integers(0, 12), st.sampled_from((0, 10, 25, 40))),
        max_size=5,
    )
)
def test_where_limits_overlap_the_lowest_speed_holds(drawn):
    limits = [Speed(Span(2 * min(a, b), 2 * max(a, b)), speed) for a, b, speed in drawn]
    found = lowest(limits)
    for point in (Span(at, at) for at in range(25)):
        least = [
            min((s for span, s in each if span.holds(point)), default=None)
            for each in (limits, found)
        ]
        assert least[0] == least[1]


def test_any_driver_prints_the_slip_with_all_the_lines_warnings(world, district):
    district.warn(place="ПК 5 – ПК 9")
    district.warn(
        place="ПК 8 – ПК 10", speed_limit_kmh=15, reason="Water", precautions="Sound the horn"
    )
    district.request(reason="Not ordered")
    district.warn(starts_at=world.now + timedelta(days=3), reason="Next week")
    printout = world.do(print_slip, world.driver, line=world.line, train="Route 12")
    render_next(now=world.now)
    text = text_of(bytes(world.fresh(printout).pdf))
    for part in (
        "ДУ-61М",
        "Counterfoil",
        "Route 12",
        "West – East",
        "Sound the horn",
        "ПК 8 – ПК 9: 15 km/h",
    ):
        assert part in text
    assert ("Not ordered" in text, "Next week" in text) == (False, False)


def test_a_warning_about_a_turnout_holds_wherever_the_turnout_stands(world, district):
    def speeds(track=None):
        return [section.speed_limit_kmh for section in district.sections(track)]

    district.lay_out(assets=[])
    district.warn(asset=district.turnout, place="", speed_limit_kmh=10)
    assert speeds() == [10, 10, 10]
    other = district.add_track("2")
    for track, place in ((district.track, "ПК 1"), (other, "ПК 17")):
        district.lay_out(track, assets=[{"asset": district.turnout, "start": place}])
    assert (speeds(), speeds(other)) == ([10, None, None], [None, None, 10])


def test_a_defect_in_a_tunnel_keeps_the_warning_on_the_track_and_a_brief_one_is_no_cover(
    world, district
):
    tunnel = world.add("tunnel", "1", "track")
    district.lay_out(assets=[{"asset": tunnel, "start": "ПК 5", "end": "ПК 6"}])
    given = {"description": "A sagging cable", "severity": "restricted", "speed_limit_kmh": 40}
    world.do(report_fault, district.worker, asset=tunnel, **given)
    warning = district.warn()
    district.warn(term="first_trains")
    district.warn(term="fixed", ends_at=world.now + timedelta(hours=1))
    with refused("defect_open"):
        district.cancel(warning)
    district.warn(term="fixed", ends_at=world.now + timedelta(hours=23))
    assert district.cancel(warning)


def test_t8_the_report_after_listed_work_needs_a_warning_for_the_first_trains(
    world, district, page
):
    def is_shown():
        return [
            "have yet to be warned" in page(world.dispatcher).get(url).text
            for url in ("/warnings/", "/morning/")
        ]

    district.event("rail_change", "ПК 5+10 – ПК 5+35")
    with refused("unwarned"):
        district.report_ready()
    assert is_shown() == [True, True]
    warning = district.warn(term="first_trains")
    district.report_ready()
    assert district.states()[1] == "restricted"
    world.order(note_trains_passed, world.dispatcher, warning=warning)
    assert (district.states()[1], is_shown()) == ("ready", [False, False])


def test_a_phoned_request_has_its_senders_rank_and_awaits_their_signature(world, district):
    given = {"asset": district.track, "place": "ПК 1 – ПК 2", "reason": "A kink", "term": "fixed"}
    given |= {"speed_limit_kmh": 20, "sender": district.roadmaster}
    with invalid("ends_at"):
        world.order(
            request_warning, world.dispatcher, **given, ends_at=world.now + timedelta(hours=25)
        )
    entry = world.order(
        request_warning, world.dispatcher, **given, ends_at=world.now + timedelta(hours=2)
    )
    assert world.fresh(entry.warning).is_live(world.now)
    message = Entry.objects.get(refers_to=entry, pending__role="sender")
    assert world.fresh(world.sign(message, district.roadmaster)).state == "signed"


def test_t9_a_start_that_has_passed_is_said_to_have_moved(world, district, page):
    def is_said(entry):
        return "which had passed" in page(district.assistant).get(entry.get_absolute_url()).text

    late = district.request(starts_at=world.now - timedelta(hours=3))
    assert late.warning.starts_at > world.now - timedelta(minutes=1)
    assert (is_said(late), is_said(district.request())) == (True, False)
