"""The night window. The test clock stands at 04:30."""

from datetime import date, time, timedelta
from uuid import uuid4

import pytest

from inspections.mail.models import Message
from inspections.printouts.rendering import render_next
from inspections.register.changes import save_shared
from inspections.register.models import Line
from tests.audit.forging import verify
from tests.pdfs import text_of
from tests.refusals import invalid, refused
from tests.world import PASSWORD
from track.models import Booking, Window
from track.window.alerts import alert_late_gangs
from track.window.labels import print_night

HOUR = timedelta(hours=1)
PERMIT = {"contractor": "Cableworks", "contractor_foreman": "Their foreman"}
PERMIT |= {"permit_number": "17", "permit_completed_on": date(2026, 5, 10)}


def mailed(words):
    return {each.person.username for each in Message.objects.filter(subject__contains=words)}


def test_the_line_is_not_clear_while_anyone_or_anything_is_in(world, district, night):
    gang, train = night.ask(), night.ask_for_train("ПК 10 – ПК 20")
    night.go_in(train, by=world.dispatcher)
    night.power_off()
    earth = night.earth(name="E7")
    night.go_in(gang, 4)
    night.come_out(gang, 3)

    with refused("still_in") as caught:
        night.clear()
    for words in (f"led by {district.assistant.name}. People in: 1", "Earth E7", "W1"):
        assert words in caught.value.message
    night.come_out(gang, 1)
    night.unearth(earth)
    with refused("still_in") as caught:
        night.clear()
    assert "W1" in caught.value.message
    assert "E7" not in caught.value.message
    night.come_out(train, by=world.dispatcher)
    district.report_ready(0, 1)
    with refused("unreported") as caught:
        night.clear()
    assert "East" in caught.value.message
    with refused("not_cleared"):
        night.power_on()

    district.report_ready(2)
    night.clear()
    night.power_on()
    assert night.window.power == "on"
    assert verify() == []


def test_a_gang_goes_in_only_with_power_off_and_its_whole_stretch_earthed(night):
    gang = night.ask("ПК 5 – ПК 7")
    with refused("not_allowed_in"):
        night.go_in(gang)
    with refused("power_not_off"):
        night.earth()
    night.power_off()
    night.earth("ПК 0 – ПК 6")
    with refused("not_allowed_in") as caught:
        night.go_in(gang)
    assert "ПК 6 – ПК 7" in caught.value.message

    night.earth("ПК 6 – ПК 20", "E2")
    night.go_in(gang)
    assert not mailed("")


def test_a_gang_that_is_in_against_the_rules_is_recorded_and_takes_the_clearance_back(
    world, district, night
):
    gang = night.ask()
    night.power_off()
    district.report_ready()
    night.clear()
    with refused("not_allowed_in"):
        night.go_in(gang)

    night.go_in(gang, already_in=True)

    assert night.window.power == "off"
    assert {"dispatcher", "roadmaster"} <= mailed("Red")
    assert district.states() == ["ready", "unreported", "ready"]
    with refused("still_in"):
        night.power_on()


def test_a_section_is_reported_only_after_its_work(district, night):
    district.report_ready()
    night.power_off()
    assert set(district.states()) == {"unreported"}
    district.report_ready()
    earth, gang = night.earth("ПК 2 – ПК 16"), night.ask()
    night.go_in(gang)
    night.unearth(earth)

    assert district.states() == ["ready", "unreported", "ready"]
    assert "no earth" in str(list(night.board().alarms()))
    with refused("still_in"):
        district.report_ready(1)


def test_a_report_made_before_three_holds_for_the_coming_day(world, district, night, clock):
    clock.shift(22 * HOUR)  # 02:30
    night.power_off()
    district.report_ready()
    clock.shift(2 * HOUR)
    night.clear()
    clock.shift(20 * HOUR)
    assert set(district.states()) == {"ready"}
    clock.shift(3 * HOUR)
    assert set(district.states()) == {"unreported"}


def test_a_shut_section_is_named_and_does_not_keep_the_line_dead(district, night):
    night.power_off()
    district.break_rail("ПК 6")
    district.report_ready(0, 2)
    with invalid("with_shut_sections", "West – East"):
        night.clear()

    assert night.clear(with_shut_sections=True).details["shut"] == [["1", "ПК 2 – ПК 16"]]
    night.power_on()
    assert district.speed_at(600) == 0


def test_every_track_of_the_line_counts_but_for_yards(world, district, night):
    second = district.add_track("2")
    world.add("track", "9", "track", track_class="yard")
    night.power_off()
    district.report_ready()
    with refused("unreported") as caught:
        night.clear()
    assert "Track 2" in caught.value.message
    assert "Track 9" not in caught.value.message

    night.earth(track=second)
    world.update(second, by=world.admin, line=None)
    with refused("still_in"):
        night.clear()


def test_a_gang_left_in_since_another_night_still_stops_the_power(district, night, clock):
    gang = night.ask()
    night.power_off()
    earth, old = night.earth(), night.window
    night.go_in(gang)
    night.unearth(earth)
    clock.shift(21 * HOUR)
    with refused("not_allowed_in"):
        night.go_in(gang)
    night.power_off()

    assert Window.objects.get(id=old.id).power == "unfinished"
    assert night.board().unfinished() == [old]
    with refused("still_in"):
        night.clear()
    night.come_out(gang)
    district.report_ready()
    night.clear()


def test_who_reports_a_gang(world, district, night):
    gang = night.ask()
    night.power_off()
    night.earth()
    with refused("forbidden"):
        night.go_in(gang, by=district.worker)
    night.go_in(gang, 4, by=district.worker, leader=district.worker)
    gang = world.fresh(gang)
    assert gang.leader == district.worker

    with refused("forbidden"):
        night.come_out(gang, by=district.assistant)
    with invalid("people", "Only 4"):
        night.come_out(gang, 5)
    with invalid("remark"):
        night.come_out(gang, by=district.roadmaster)
    night.come_out(gang, by=district.roadmaster, remark="I counted them on the platform")
    with refused("not_in"):
        night.come_out(gang)
    with refused("forbidden"):
        night.power_off(by=district.roadmaster)


def test_a_retry_counts_nobody_twice(world, night):
    gang, id_ = night.ask(), uuid4()
    night.power_off()
    night.earth()
    assert night.go_in(gang, id=id_) == night.go_in(gang, id=id_)
    assert night.come_out(gang, 1, id=(id_ := uuid4())) == night.come_out(gang, 1, id=id_)
    assert world.fresh(gang).inside == 3


@pytest.mark.parametrize("denied", ["gang", "earth"])
def test_a_phoned_step_counts_at_once_and_falls_if_it_is_denied(world, district, night, denied):
    gang, phoned = night.ask(), {"by": world.dispatcher, "sender": district.assistant}
    night.power_off()
    earth = night.earth(**phoned)
    night.go_in(gang, **phoned)
    steps = {"gang": night.come_out(gang, **phoned), "earth": night.unearth(earth, **phoned)}
    district.report_ready()
    night.clear()
    assert steps[denied].author == district.assistant

    world.sign(night.message_of(steps[denied]), district.assistant, rejection="I never said so")

    assert night.window.power == "off"
    assert "dispatcher" in mailed("Red")
    with refused("still_in") as caught:
        night.clear()
    assert ("Earth E1" in caught.value.message) == (denied == "earth")
    assert verify() == []


def test_a_gang_that_is_late_out_is_mailed_about_once(world, district, night, clock):
    gang, prompt = night.ask(), night.ask("ПК 9 – ПК 10")
    night.power_off()
    night.earth()
    night.go_in(gang)
    night.go_in(prompt)
    night.come_out(prompt)
    alert_late_gangs(now=world.now)
    assert not mailed("")

    clock.shift(HOUR)
    for _sweep in range(2):
        alert_late_gangs(now=world.now)

    assert {"dispatcher", "assistant", "roadmaster"} <= mailed("№ 1")
    assert Message.objects.filter(person=world.dispatcher).count() == 1
    assert "Late out: № 1" in str(list(night.board().alarms()))


def test_a_contractor_needs_its_permit_in_good_time(district, night):
    with invalid("permit_number"):
        night.ask(**PERMIT | {"permit_number": ""})
    with invalid("permit_completed_on", "10.05.2026"):
        night.ask(**PERMIT | {"permit_completed_on": date(2026, 5, 11)})
    gang = night.ask(**PERMIT)
    night.power_off()
    night.earth()
    with invalid("leader", "technical supervisor"):
        night.go_in(gang, by=district.worker, leader=district.worker)
    night.go_in(gang)


def test_clashes_need_the_same_track_place_and_time(world, district, night):
    order = world.raise_order("rail.walk", district.track, by=district.roadmaster)
    gang = night.ask("ПК 5 – ПК 7", ends=time(5), order=order)
    train = night.ask_for_train("ПК 6 – ПК 12", starts=time(4), ends=time(5))
    night.ask_for_train("ПК 5 – ПК 6", order=order)  # which serves the gang
    night.ask("ПК 12 – ПК 14")
    later = night.ask("ПК 6+50 – ПК 7", starts=time(5))
    night.ask("ПК 5 – ПК 7", track=district.add_track("2"))
    night.withdraw(night.ask("ПК 0 – ПК 20"))
    assert night.board().clashes == [(gang, train)]

    night.go_in(train, by=world.dispatcher)
    assert (train, later) not in night.board().clashes


def test_a_late_works_train_clashes_with_the_gang_that_follows_it(world, night, clock):
    train, gang = night.ask_for_train(ends=time(4, 45)), night.ask(starts=time(4, 45))
    night.go_in(train, by=world.dispatcher)
    assert night.board().clashes == []
    clock.shift(HOUR / 2)
    assert night.board().clashes == [(train, gang)]


def test_a_machine_gang_is_told_of_a_window_that_is_too_short(night):
    night.ask()
    assert list(night.board().shortfalls()) == []
    night.ask("ПК 9 – ПК 10", kind="machines")
    [(_state, text)] = night.board().shortfalls()
    assert "at least 5 h" in text
    assert "4 h 30 min" in text


@pytest.mark.parametrize(
    ("field", "given"),
    [
        ("ends", {"starts": time(5), "ends": time(2)}),
        ("ends", {"ends": time(3)}),
        ("place", {"place": "ПК 90"}),
        ("people", {"people": None}),
        ("works_train", {"kind": "works_train"}),
    ],
)
def test_a_slip_in_a_request_names_its_field(night, field, given):
    with invalid(field):
        night.ask(**given)
    assert not Window.objects.exists()


def test_a_request_is_withdrawn_until_its_gang_goes_in(district, night):
    gang = night.ask()
    with refused("requested"):
        night.ask()
    with refused("forbidden"):
        night.withdraw(gang, district.worker)
    night.withdraw(gang)
    night.power_off()
    night.earth()
    with refused("not_allowed_in"):
        night.go_in(gang)
    night.go_in(again := night.ask())
    with refused("not_waiting"):
        night.withdraw(again)


def test_a_mistaken_power_step_has_a_way_back(world, district, night):
    world.annul(night.power_off(), district.roadmaster)
    assert night.window.power == "not_yet_off"

    off = night.power_off()
    district.report_ready()
    night.clear()
    with invalid("", "gone on"):
        world.annul(off, district.roadmaster)
    night.power_off()
    assert (night.window.power, set(district.states())) == ("off", {"ready"})


def test_another_service_asks_from_its_own_order_and_goes_in(world, district, night, page):
    world.units["signals"] = world.units["south"]
    stop = world.add("train_stop", "S1", "signals")
    district.lay_out(assets=[{"asset": stop, "start": "ПК 3", "end": "ПК 3+02"}])
    mechanic = world.hire("mechanic", "senior_electromechanic", "signals")
    order, own = world.raise_order("train_stop.inspection", stop, by=mechanic), page(mechanic)
    address = f"/windows/order/{order.uuid}/"
    assert address in own.get(order.get_absolute_url()).text
    form = own.get(address).context["form"]
    sent = {each.name: each.value for each in form.controls}
    assert sent["place"] == "ПК 3 – ПК 3+02"

    reply = own.post(address, sent | {"people": 2, "secret": PASSWORD}, follow=True)

    gang = Booking.objects.get()
    assert (gang.track, gang.order, gang.entry.asset) == (district.track, order, stop)
    assert f"/windows/requests/{gang.id}/in/" in reply.text
    night.power_off()
    night.earth()
    night.go_in(gang, 2, by=world.dispatcher, sender=mechanic)
    night.come_out(gang, 2)


def test_the_api_plays_a_night(world, district, api):
    leader, dispatcher = api(district.assistant), api(world.dispatcher)

    def post(client, route, **given):
        sent = {"id": str(uuid4()), "secret": PASSWORD, **given}
        return client.post(f"/api/v1/{route}/", sent, format="json")

    hours = {"day": "2026-05-12", "starts": "01:30", "ends": "05:00"}
    post(leader, "window-requests", track=district.track.id, work="Tamping", people=3, **hours)
    post(dispatcher, "windows/power-off", line=world.line.id)
    post(leader, "earths", track=district.track.id, name="E1")
    [window] = dispatcher.get("/api/v1/windows/").json()["results"]
    gang, earth = window["requests"][0]["id"], window["earths"][0]["id"]
    assert post(leader, f"window-requests/{gang}/going-in", people=3).status_code == 201
    assert leader.get(f"/api/v1/window-requests/{gang}/").json()["state"] == "in"
    assert post(dispatcher, f"windows/{window['id']}/clear").json()["error"]["code"] == "still_in"

    post(leader, f"window-requests/{gang}/coming-out", people=3)
    post(leader, f"earths/{earth}/remove")
    district.report_ready()
    for step in ("clear", "power-on"):
        post(dispatcher, f"windows/{window['id']}/{step}")
    assert dispatcher.get(f"/api/v1/windows/{window['id']}/").json()["power"] == "on"


def test_the_print_holds_the_work_and_each_step(world, district, night):
    gang = night.ask(**PERMIT)
    night.power_off()
    night.earth(name="E7")
    night.go_in(gang, by=world.dispatcher, sender=district.assistant)
    printout = world.do(print_night, world.dispatcher, window=night.window)
    render_next(now=world.now)

    text = text_of(bytes(world.fresh(printout).pdf))
    for words in ("Cableworks", "Earth placed: E7", "by phone", "It switches nothing"):
        assert words in text


def test_someone_who_joins_a_gang_cannot_make_himself_its_leader(world, district, night):
    gang = night.ask()
    night.power_off()
    night.earth()
    night.go_in(gang)
    with refused("forbidden"):
        night.go_in(gang, 1, by=district.worker, leader=district.worker)
    night.go_in(gang, 1, by=district.assistant, leader=district.worker)
    assert world.fresh(gang).leader == district.worker


def test_another_service_reads_the_night_and_reports_for_nobody(world, night):
    gang = night.ask()
    night.power_off()
    earth = night.earth()
    night.go_in(gang)
    with refused("forbidden"):
        night.come_out(gang, by=world.foreman, remark="I saw them")
    with refused("forbidden"):
        night.unearth(earth, by=world.foreman)


def test_a_report_made_by_day_does_not_hold_for_the_next_morning(district, night, clock):
    clock.shift(4 * HOUR)
    night.power_off()
    district.report_ready()
    night.clear()
    night.power_on()
    clock.shift(21 * HOUR)
    assert set(district.states()) == {"unreported"}


def test_a_request_does_not_follow_its_track_to_another_line(world, district, night):
    train = night.ask_for_train()
    world.line = world.save(save_shared, Line(), name="Blue")
    world.update(district.track, line=world.line)
    world.appoint(world.dispatcher, "dispatcher", "traffic", line=world.line)
    district.track = world.fresh(district.track)
    night.power_off()
    district.report_ready()
    night.clear()

    with refused("not_allowed_in"):
        night.go_in(world.fresh(train))
    night.go_in(world.fresh(train), already_in=True)
    assert night.window.power == "off"
