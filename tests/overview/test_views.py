"""The lists, the calendar, the feed and the overview."""

import re
from datetime import date, timedelta
from uuid import uuid4

import icalendar

from inspections.acts.models import Act
from inspections.acts.rendering import render_pdf
from inspections.printouts.models import Printout
from inspections.printouts.rendering import printout_html
from tests.pdfs import text_of
from tests.refusals import invalid


def assets_listed(client, query):
    return {
        row["asset"]
        for row in client.get(f"/api/v1/deadlines/?period=to2&{query}").json()["results"]
    }


def test_the_list_narrows_by_unit_kind_and_responsible_person(world, api):
    second, southern = world.add_train("2"), world.add_train("3", "south").fitted[0]
    world.update(second, responsible=world.fitter)
    client, cars = api(world.chief), [world.car.id, second.fitted[0].id, southern.id]
    for query, expected in (
        (f"responsible={world.foreman.id}", cars[:1]),
        (f"responsible={world.fitter.id}", cars[1:2]),
        (f"responsible={world.chief.id}", []),
        (f"unit={world.units['south'].id}", cars[2:]),
        (f"unit={world.units['metro'].id}&kind=car", cars),
        ("kind=wheelset", []),
    ):
        assert assets_listed(client, query) == set(expected), query
    with invalid("responsible"):
        world.update(second, responsible=world.outsider)


def test_each_kind_of_expiry_is_listed_within_scope_with_its_form(world, api):
    defect = world.thin_flange()
    mine, theirs = (
        {
            name: api(person).get(f"/api/v1/expiries/{name}/").json()["results"]
            for name in ("repairs", "calibrations")
        }
        for person in (world.foreman, world.outsider)
    )
    assert [row["url"] for rows in mine.values() for row in rows] == [
        defect.get_absolute_url(),
        f"/instruments/{world.gauge.id}/edit/",
    ]
    assert theirs == {"repairs": [], "calibrations": []}


def test_the_calendar_puts_each_deadline_on_its_day_and_leads_to_its_form(world, page):
    def day(month, iso):
        shown = page(world.foreman).get(f"/deadlines/calendar/?month={month}").text
        return re.search(rf'datetime="{iso}".*?</li>', shown, re.DOTALL)[0]

    assert f"/assets/{world.train.id}/record/maintenance.to2/" in day("2026-05", "2026-05-25")
    assert "Calibration" in day("2026-12", "2026-12-31")
    world.add_train("2")
    address = re.search(r'href="(.*?)"', day("nonsense", "2026-05-25"))[1].replace("&amp;", "&")
    assert page(world.foreman).get(address).text.count("/record/maintenance.to2") == 2


def test_a_feed_holds_its_owners_deadlines_as_text_until_it_is_revoked(world, api, client):
    world.update(world.car, number="1,2;3\\n\r\nEND:VEVENT")
    world.add_train("3", "south")
    made = api(world.foreman).post("/api/v1/me/feed/").json()
    events = icalendar.Calendar.from_ical(client.get(made["url"]).content).walk("VEVENT")
    [to2] = [event for event in events if event["summary"].startswith("ТО-2")]
    assert (to2["dtstart"].dt, "1,2;3" in to2["summary"]) == (date(2026, 5, 25), True)
    secret = re.search(r"metro_[\w-]+", made["url"])[0]
    assert (
        client.get("/api/v1/me/", headers={"Authorization": f"Bearer {secret}"}).status_code == 401
    )
    renewed = api(world.foreman).post("/api/v1/me/feed/").json()
    assert client.get(made["url"]).status_code == 404
    api(world.foreman).delete(f"/api/v1/tokens/{renewed['id']}/")
    assert client.get(renewed["url"]).status_code == 404


def test_the_overview_counts_a_months_work_and_ages_defects_and_prints(world, api, page, clock):
    world.sign(world.maintain())
    world.run(hours=21, ended_at=world.now)
    world.sign(world.maintain("to1", "seal_missing"))
    world.void(world.thin_flange())
    clock.shift(timedelta(days=12))
    found = api(world.foreman).get("/api/v1/overview/?month=2026-05").json()
    assert found["total"] == {"name": "", "on_time": 1, "late": 1, "overdue": 2}
    [defects] = found["defects"]
    assert (defects["found"], defects["open_by_age"], defects["past_repair_date"]) == (
        1,
        [0, 1, 0, 0],
        1,
    )
    assert api(world.foreman).get("/api/v1/overview/?month=2026-04").json()["total"]["late"] == 0
    assert api(world.outsider).get("/api/v1/overview/?month=2026-05").json()["units"] == []
    page(world.foreman).post(
        "/deadlines/overview/", {"id": uuid4(), "month": "2026-05", "unit": ""}
    )
    text = text_of(render_pdf(printout_html(Printout.objects.get(), world.now)))
    assert "Monthly report: May 2026" in text
    assert "North unit 1 1 50 % 2" in text


def test_an_entry_at_0030_has_one_date_on_the_page_in_the_api_and_in_the_act(
    world, page, api, clock
):
    clock.shift(timedelta(hours=20))
    entry = world.sign(world.measure())
    assert "13.05.2026 00:30" in page(world.foreman).get(entry.get_absolute_url()).text
    listed = api(world.foreman).get("/api/v1/entries/?since=2026-05-13&until=2026-05-13").json()
    assert listed["results"][0]["performed_at"].startswith("2026-05-13T00:30")
    act = Act.objects.get(sheet=entry.sheet).content
    assert (act["date"], act["entries"][0]["performed"]) == ("13.05.2026", "13.05.2026 00:30")


def test_a_person_sets_their_own_hour(world, page):
    for typed, kept in (("18", 18), ("", None)):
        page(world.fitter).post("/account/", {"digest_hour": typed})
        assert world.fresh(world.fitter).digest_hour == kept
