"""The night sheet, its timetable, and the round."""

import re
from datetime import time, timedelta

import pytest

from inspections.rules.names import fold
from rollingstock.models import Allocation, Route
from rollingstock.night_sheet import night_sheets
from rollingstock.timetable import RouteTimes, allocate, save_timetable
from tests.refusals import invalid, refused
from tests.world import PASSWORD

SOUND = {"faults": []}


@pytest.fixture
def depot(world):
    """At 04:30. Train 10 leaves at 06:00, 9 at 06:10 and 1 at 07:00, and 11 is the reserve."""
    world.trains = {"1": world.train} | {n: world.add_train(n) for n in ("9", "10", "11")}
    times = {"A": time(6), "B": time(6, 10), "C": time(7)}
    routes = [RouteTimes(route, at, time(23)) for route, at in times.items()]
    save_timetable(unit=world.units["north"], weekdays=routes, by=world.foreman, now=world.now)
    give(world, {"10": ("A", "10"), "9": ("B", "9"), "1": ("C", "2")})
    return world


def give(world, places, by=None):
    changes = [(world.trains[n], {"route": r, "track": t}) for n, (r, t) in places.items()]
    allocate(changes=changes, by=by or world.foreman, now=world.now)


def sheet(world):
    return night_sheets(world.trains.values(), metro=world.metro, now=world.now)[0]


def at_risk(world):
    return [row.train.number for row in sheet(world).rows if row.is_at_risk]


def test_rows_go_by_departure_and_are_counted_against_the_timetable(depot, page):
    depot.release(train=depot.trains["9"], route="B")
    text = page(depot.foreman).get("/board/").text
    assert re.findall(r'data-number="(\d+)"', text) == [
        "9",
        "10",
        "1",
        "11",
    ]  # 9 is signed for 05:30
    assert "<strong>1 / 3</strong> routes covered" in text
    assert "<strong>1 / 1</strong> reserves usable" in text


def test_with_no_timetable_trains_go_by_number_as_numbers(world, page):
    for number in ("10", "9"):
        world.add_train(number)
    client = page(world.foreman)
    assert re.findall(r'data-number="(\d+)"', client.get("/board/").text) == ["1", "9", "10"]
    for address in ("/assets/?kind=train", "/assets/?kind=train&sort=number"):
        assert re.findall(r">Train (\d+)<", client.get(address).text) == ["1", "9", "10"]


def test_a_departure_is_at_risk_when_its_train_is_blocked_or_its_hour_has_come(depot, clock):
    assert at_risk(depot) == []
    depot.thin_flange()
    assert at_risk(depot) == ["1"]
    clock.shift(timedelta(minutes=35))
    assert at_risk(depot) == ["10", "1"]


def test_work_that_would_run_out_on_the_line_is_shown_before_the_release_is_refused(depot):
    depot.run(hours=17, km=500)
    row = sheet(depot).rows[2]
    assert (depot.causes(), [s.key for s in row.daily_due]) == ([], ["to1"])
    assert not row.lacks_only_signatures
    with refused("would_pass_limit"):
        depot.release()
    depot.sign(depot.maintain(), depot.fitter)
    assert sheet(depot).rows[2].lacks_only_signatures


def test_in_the_evening_the_sheet_is_for_tomorrow_and_offers_the_days_run(depot, clock):
    release = depot.release()
    assert sheet(depot).rows[0].last_run is None
    clock.shift(timedelta(hours=18))
    row = sheet(depot).rows[2]
    assert (row.release, row.last_run.release, row.last_run.is_plan) == (None, release.uuid, True)
    assert row.departs_at - depot.now == pytest.approx(
        timedelta(hours=8.5), abs=timedelta(minutes=1)
    )


def test_a_route_goes_to_one_train_and_must_be_in_the_timetable(depot):
    with invalid("0.route", "Train 10 has route a too"):
        give(depot, {"11": ("a", "")})
    with invalid("0.route", "not in the timetable"):
        give(depot, {"11": ("Z", "")})
    for person in (depot.fitter, depot.outsider):
        with refused("forbidden"):
            give(depot, {"11": ("", "4")}, person)
    give(depot, {"10": ("B", ""), "9": ("A", "")})
    assert [row.train.number for row in sheet(depot).rows] == ["9", "10", "1", "11"]


def test_a_route_is_handed_to_a_reserve_once(depot, page):
    depot.thin_flange()
    client, sent = page(depot.foreman), {"hand_over": f"{depot.trains['11'].id}:C"}
    assert f'value="{sent["hand_over"]}"' in client.get(f"/board/?open={depot.train.id}").text
    replies = [client.post(f"/trains/{depot.train.id}/hand-over/", sent, follow=True) for _ in "12"]
    assert "Route C goes to train 11." in replies[0].text
    assert "changed meanwhile" in replies[1].text
    assert [(r.train.number, r.route) for r in sheet(depot).rows[2:]] == [("11", "C"), ("1", "")]


def test_the_line_up_page_leaves_what_a_colleague_changed_and_names_a_wrong_row(depot, page):
    client, id_ = page(depot.foreman), depot.train.id
    sent = dict(
        re.findall(r'name="([\w.]+\.\d+)" value="([^"]*)"', client.get("/board/line-up/").text)
    )
    give(depot, {"9": ("B", "15")})
    wrong = client.post("/board/line-up/", sent | {f"route.{id_}": "A"})
    assert (wrong.status_code, "Train 10 has route A too." in wrong.text) == (400, True)
    assert client.post("/board/line-up/", sent | {f"track.{id_}": "7"}).status_code == 302
    assert sorted(Allocation.objects.values_list("track", flat=True)) == ["10", "15", "7"]


def test_a_pasted_timetable_names_its_bad_line_and_keeps_the_text(depot, page):
    client, address = page(depot.foreman), f"/board/timetable/{depot.units['north'].id}/"
    for text, error in (
        ("1\t05:40\n\n2\t25:00", "Line 3: Give a time such as 05:40."),
        ("1 05:40\n1 05:50", "Line 2: Route 1 is listed twice."),
        ("1", "Line 1: Give the route, its departure"),
    ):
        reply = client.post(address, {"weekdays": text, "weekends": ""})
        assert (reply.status_code, error in reply.text, text in reply.text) == (400, True, True)
    assert (
        client.post(address, {"weekdays": "7 а;5.40;0:30\r\n", "weekends": "8 6:00"}).status_code
        == 302
    )
    assert list(Route.objects.order_by("id").values_list("number", "departs_at", "returns_at")) == [
        ("7 а", time(5, 40), time(0, 30)),
        ("8", time(6), None),
    ]


def test_the_api_sets_the_timetable_and_the_routes_and_reads_the_sheet(world, api):
    client, unit = api(world.foreman), world.units["north"].id
    routes = [{"route": "1", "departs_at": "06:00"}, {"route": "2", "departs_at": "06:05"}]
    assert (
        client.post("/api/v1/routes/timetable/", {"unit": unit, "weekdays": routes}).status_code
        == 201
    )
    own = {"train": world.train.id, "route": "2", "track": "5"}
    assert client.post("/api/v1/trains/allocate/", {"trains": [own]}).json() == {"trains": [own]}
    [depot] = client.get("/api/v1/trains/sheet/").json()
    assert (depot["needed"], depot["covered"], depot["without_train"]) == (2, 0, ["1"])
    assert depot["rows"][0]["departs_at"] == "2026-05-12T06:05:00+03:00"
    assert depot["rows"][0]["is_released"] is False
    assert api(world.outsider).get("/api/v1/routes/").json()["results"] == []


def test_one_trains_release_is_offered_its_routes_times_and_returns_to_the_sheet(depot, page):
    client, address = page(depot.foreman), f"/trains/{depot.train.id}/release/"
    text = client.get(address).text
    assert all(f'value="{each}"' in text for each in ("2026-05-12T07:00", "2026-05-12T23:00", "C"))
    sent = dict(re.findall(r'name="(id|seen)" value="([^"]*)"', text)) | {"secret": PASSWORD}
    assert client.post(f"{address}?back=/board/", sent).url == "/board/"
    assert client.post(f"{address}?back=//elsewhere.example/", sent).url.startswith("/journal/")


def test_a_round_goes_along_the_tracks_past_what_is_done_and_ends_at_the_last(depot, page):
    for train in depot.trains.values():
        depot.run(hours=17, km=500, asset=train)
    depot.inspect(depot.trains["9"].fitted[0], "maintenance.to1", SOUND)
    client, after, visited = page(depot.fitter), "", []
    while found := re.match(
        r"/assets/(\d+)/record/maintenance.to1/", client.get(f"/round/next/?after={after}").url
    ):
        visited.append(int(after := found[1]))
    assert visited == [depot.trains[number].id for number in ("1", "10", "11")]
    assert "Sign the round (1)" in client.get("/round/").text


def test_a_wall_stays_logged_in_only_if_its_login_can_change_nothing(world, page, clock, settings):
    walls = {person: page(person) for person in (world.auditor, world.foreman)}
    for _refresh in range(3):
        statuses = [
            w.get("/board/?view=wall", headers={"HX-Request": "true"}).status_code
            for w in walls.values()
        ]
        clock.shift(timedelta(minutes=settings.METRO_IDLE_MINUTES - 1))
    assert statuses == [200, 302]


def reroute(world, leaves, back, **weekends):
    routes = [RouteTimes("C", leaves, back)]
    save_timetable(
        unit=world.units["north"], weekdays=routes, by=world.foreman, now=world.now, **weekends
    )


def row_of(world, number="1"):
    return next(row for row in sheet(world).rows if row.train.number == number)


def test_a_train_that_fails_after_its_departure_leaves_its_route_to_be_filled(depot, clock):
    depot.release(departs_at=row_of(depot).departs_at, route="C")
    clock.shift(timedelta(hours=3))
    assert sheet(depot).covered == {fold("C")}
    depot.thin_flange()
    assert (sheet(depot).covered, row_of(depot).is_at_risk) == (set(), True)


@pytest.mark.parametrize(
    ("leaves", "back", "hours_later"),
    [(time(18, 30), time(23), 3 * 24 + 13.2), (time(0, 10), time(1, 30), 4 * 24 - 4)],
)
def test_times_that_cannot_be_signed_for_now_break_no_page(
    depot, page, clock, leaves, back, hours_later
):
    reroute(depot, time(7), time(23), weekends=[RouteTimes("C", leaves, back)])
    clock.shift(timedelta(hours=hours_later))  # to Friday evening; to the small hours of Saturday
    client, id_ = page(depot.foreman), depot.train.id
    for address in ("/board/", "/round/", f"/trains/{id_}/release/"):
        assert client.get(address).status_code == 200
    assert "Cannot go yet" in client.get(f"/board/release/?trains={id_}").text


def test_in_the_evening_a_train_on_the_line_reads_so_and_is_not_released_again(depot, page, clock):
    clock.shift(timedelta(hours=13, minutes=10))
    depot.release(hours=3)
    text = page(depot.foreman).get("/board/").text
    assert "On the line" in text
    assert re.findall(r'Select (\d+)" data-next', text) == ["10", "9"]
    assert (
        "still on the line"
        in page(depot.foreman).get(f"/board/release/?trains={depot.train.id}").text
    )
    assert f"/trains/{depot.train.id}/accept/" in page(depot.driver).get("/").text


def test_a_selected_train_that_is_already_released_is_named_and_not_called_blocked(depot, page):
    depot.release(departs_at=row_of(depot).departs_at, route="C")
    text = page(depot.foreman).get(f"/board/release/?trains={depot.train.id}").text
    assert "Already released: 1." in text
    assert "Cannot go yet" not in text
    assert 'name="order"' not in text


def test_a_long_route_needs_hours_for_all_its_length(depot):
    reroute(depot, time(5, 30), time(0, 50))
    assert row_of(depot).lacks_only_signatures
    depot.run(hours=1)
    assert [status.key for status in row_of(depot).daily_due] == ["to1"]


def test_two_turns_of_a_day_take_their_figures_in_order(depot, clock):
    releases = []
    for _peak in range(2):
        releases.append(depot.release(hours=3, km=100))
        clock.shift(timedelta(hours=9))
    for release in releases:
        assert row_of(depot).last_run.release == release.uuid
        depot.run(hours=3, km=100, planned_in=release)
    assert not row_of(depot).last_run.is_plan
