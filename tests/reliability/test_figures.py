"""The edges of each definition. tests/simulation/ holds the sums to a depot's truth."""

import html
import re
from datetime import timedelta
from uuid import uuid4

import pytest

from inspections.defects.faults import report_fault
from inspections.printouts.models import Printout
from inspections.printouts.rendering import render_next
from metro.reliability.ranges import distance_between, middle, share
from tests.pdfs import text_of
from tests.rollingstock.test_works_trains import add_unit

HOUR, ROUTE = timedelta(hours=1), "/api/v1/reliability/"


def total(world, api, person=None, **asked):
    return api(person or world.chief).get(ROUTE, asked).json()["total"]


def failures(world, api, **asked):
    return total(world, api, **asked)["km_between_failures"]["records"]


def fail(world, asset=None, severity="unfit", **given):
    found = {"asset": asset or world.car, "description": f"Smoke {uuid4()}", "severity": severity}
    return world.do(report_fault, world.driver, **found, **given).findings.get().defect


def test_ranges_match_published_tables():
    """Garwood's 90% limits for 1 and 10 events, and the sign test's ranks for 10 values."""
    assert distance_between(1, 1)[2:] == pytest.approx((1 / 4.744, 1 / 0.0513), rel=1e-3)
    assert distance_between(1, 10)[2:] == pytest.approx((1 / 16.962, 1 / 5.425), rel=1e-3)
    assert distance_between(1, 0)[1:] == (None, pytest.approx(1 / 2.996, rel=1e-3), None)
    assert middle(range(1, 11))[1:] == (5.5, 2, 9)
    assert middle([1, 2, 3, 4])[1:] == (2.5, None, None)
    assert share(0, 10)[1:] == pytest.approx((0, 0, 0.213), abs=1e-3)


def test_one_release_fails_once_and_a_voided_or_mild_fault_is_no_failure(world, api, clock):
    world.release()
    clock.shift(3 * HOUR)
    fail(world, severity="defect")
    assert failures(world, api) == 0
    first, second = fail(world), fail(world, world.wheelset)
    assert failures(world, api) == 1
    world.void(first)
    assert (failures(world, api), failures(world, api, system="wheelsets")) == (1, 1)
    world.void(second)
    assert (failures(world, api), total(world, api)["faults"]) == (0, 1)


@pytest.mark.parametrize(("hours", "counted"), [(0, 1), (16, 0)])
def test_an_inspection_counts_only_before_the_departure(world, api, clock, hours, counted):
    world.release()
    clock.shift(hours * HOUR)
    world.thin_flange()
    assert failures(world, api) == counted


def test_a_fault_with_no_release_is_no_failure(world, api):
    fail(world)
    assert (failures(world, api), total(world, api)["faults"]) == (0, 1)


def test_a_wheelsets_fault_stays_with_the_car_that_it_was_in(world, api, clock):
    world.release()
    fail(world, world.wheelset)
    clock.shift(2 * HOUR)
    world.swap(world.wheelset, world.add_spare())
    clock.shift(24 * HOUR)
    shown = api(world.chief).get(ROUTE).json()
    assert [(car["car"], car["failures"]) for car in shown["worst_cars"]] == [(world.car.id, 1)]
    available = shown["total"]["trains_available"]
    assert (available["value"], available["records"]) == (0.5, 2)


def test_another_depot_sees_none_of_it(world, api):
    world.run(km=100, ended_at=world.now)
    fail(world)
    shown = total(world, api, world.outsider)
    assert (shown["car_km"], shown["faults"], total(world, api)["car_km"]) == (0, 0, 100)
    assert api(world.outsider).get(f"{ROUTE}records/", {"figure": "faults"}).json() == []


def test_escalators_have_the_share_of_their_own_report(world, hall, api, clock):
    clock.shift(3 * HOUR)
    hall.check()
    hall.set_mode("up")
    hall.stop()
    clock.shift(2 * HOUR)
    days = {"since": "2026-05-01", "until": "2026-05-31"}
    own = api(world.chief).get("/api/v1/escalators/availability/", days).json()["escalators"]
    lost = sum(each["hours_out"] for each in own) / sum(each["service_hours"] for each in own)
    assert lost > 0
    shown = total(world, api, since="2026-05")["escalators_available"]
    assert shown["value"] == pytest.approx(1 - lost, abs=1e-5)


@pytest.mark.parametrize(
    "asked", [{"since": "2026-06"}, {"since": "2020-01"}, {"until": "May"}, {"until": "0001-01"}]
)
def test_a_wrong_period_is_said_on_the_page_and_in_the_api(world, api, page, asked):
    assert [f["field"] for f in api(world.chief).get(ROUTE, asked).json()["error"]["fields"]] == [
        "until"
    ]
    reply = page(world.chief).get("/reliability/", asked)
    assert (reply.status_code, 'role="alert"' in reply.text) == (400, True)


def test_each_figure_opens_its_records_and_prints_with_its_definition_and_range(world, page, clock):
    release = world.release()
    clock.shift(4 * HOUR)
    defect = fail(world)
    world.run(hours=3, km=100, planned_in=release)
    clock.shift(2 * HOUR)
    world.sign(world.repair(defect, cause="wear"))
    desk = page(world.chief)
    links = set(re.findall(r'href="(/reliability/records/[^"]+)"', desk.get("/reliability/").text))
    texts = {link: desk.get(html.unescape(link)).text for link in links}
    assert len(links) > 10
    assert [
        link for link, text in texts.items() if "<td" not in text and "repeats" not in link
    ] == []
    assert all(defect.get_absolute_url() in t for link, t in texts.items() if "failures" in link)

    desk.post("/reliability/", {"id": uuid4()})
    render_next(now=world.now)
    text = text_of(bytes(Printout.objects.get().pdf))
    for words in (
        "Car-km between service failures 100 likely 21 to 1",
        "The median time from",
        "too few to be sure",
    ):
        assert words in text


def test_storing_a_train_leaves_its_past_as_it_was(world, api, clock):
    broken = world.add_train("2")
    world.release()
    fail(world, broken)
    clock.shift(25 * 24 * HOUR)
    world.update(broken, status="stored")
    clock.shift(24 * HOUR)
    may, june = (
        total(world, api, since=m, until=m)["trains_available"] for m in ("2026-05", "2026-06")
    )
    assert (may["value"], may["records"], june["records"]) == (0.5, 40, 2 * 5 + 1)


def test_a_works_vehicles_wheelset_is_no_part_of_the_fleet(world, api):
    vehicle = add_unit(world, "M", "mgm_1")
    fail(world, world.tree(vehicle).fitted[0])
    assert total(world, api)["faults"] == 0
