"""Every prepared query against its plain form. `make test-full` repeats this on PostgreSQL."""

import re
from collections import Counter
from datetime import time, timedelta
from uuid import uuid4

import django
import pytest
from django.db import connection, models
from django.test.utils import CaptureQueriesContext

from inspections.database.queries import PREPARED, PreparedQuery, prepared
from inspections.journal.models import Entry
from inspections.register.models import Asset
from inspections.work_orders.shifts import shift_at
from rollingstock.timetable import RouteTimes, allocate, save_timetable
from tests.night import Night
from tests.refusals import invalid
from tests.scenario import play
from tests.world import GOOD_WHEELS


@prepared
def numbered(numbers, kind):
    return Asset.objects.filter(number__among=numbers, kind=kind, status__startswith="in_")


def contents(row):
    """With the values of its columns and annotations, and of the rows loaded along with it."""
    if not isinstance(row, models.Model):
        return row
    own = {name: value for name, value in vars(row).items() if not name.startswith("_")}
    joined = row._state.fields_cache.items()
    forward = {name: contents(other) for name, other in joined if f"{name}_id" in own}
    return type(row), own, forward, sorted(row._state.fields_cache)


def a_night(world, page, clock):
    """What only the night sheet, the home page and search ask for."""
    trains, who = (
        [world.add_train(number) for number in ("71", "72")],
        {"by": world.foreman, "now": world.now},
    )
    save_timetable(unit=trains[0].unit, weekdays=[RouteTimes("1", time(7))], **who)
    allocate(changes=[(trains[0], {"route": "1"})], **who)
    world.release(train=trains[0])
    clock.shift(timedelta(days=1))
    tonight = {"days_ahead": int(not shift_at(world.now, world.metro).is_night)}
    world.raise_order("maintenance.to2", trains[0], **tonight)
    world.raise_order("maintenance.to2", trains[1], days_ahead=1, person=world.foreman)
    world.raise_order("maintenance.to2", days_ahead=1, person=world.foreman)
    world.sign(world.measure(by=world.foreman), world.deputy, rejection="The wrong axle")
    for _visit in range(2):
        world.remark(trains[0])
        for address in ("/", "/board/", "/api/v1/offline/copy/", trains[0].get_absolute_url()):
            assert page(world.foreman).get(address).status_code == 200
    world.remark(unsafe=True)
    for typed in ("doors", "ТО-2", "wheelset"):
        assert page(world.foreman).get("/search/", {"q": typed}).status_code == 200
    Night(world.district).ask(ends=time(11))
    assert "Gang" in page(world.district.assistant).get("/").text
    with invalid("done_at"):
        world.earlier_service(world.car, "maintenance.to1", days_ago=0)


def test_every_prepared_query_returns_what_its_plain_form_does(
    clean_database, clock, monkeypatch, api, page
):
    rows_compared = Counter()

    def both(query, **given):
        quick, plain = query.quick(given), query.plain(given)
        found, expected = ([contents(row) for row in rows] for rows in (quick, plain))
        if not query.build(**given).ordered:
            found, expected = sorted(found, key=repr), sorted(expected, key=repr)
        assert found == expected, (query.name, given)
        rows_compared[query.name] += len(quick)
        return quick

    monkeypatch.setattr(PreparedQuery, "__call__", both)

    def after_each_story(world):
        client = api(world.chief)
        for route in ("trains", "entries", f"assets/{world.train.id}/readiness"):
            assert client.get(f"/api/v1/{route}/").status_code == 200

    world = play(after_each_story)
    clock.move_to(Entry.objects.latest("id").recorded_at + timedelta(hours=1))
    sent = {"asset": world.wheelset.id, "procedure": "wheelset.measurement"}
    for readings in ({"flange_thickness_left_mm": "29"}, GOOD_WHEELS):
        sent |= {"id": uuid4(), "readings": readings, "instrument": world.gauge.id}
        for _retry in range(2):
            reply = api(world.fitter).post("/api/v1/entries/", sent | {"confirmed": True})
            assert reply.status_code == 201, reply.text
    world.sign(Entry.objects.get(uuid=sent["id"]))
    world.maintain("to2")  # owes its signatures
    a_night(world, page, clock)
    after_each_story(world)
    ours = [query.name for query in PREPARED if query is not numbered]
    assert [name for name in ours if not rows_compared[name]] == []


@pytest.mark.parametrize("form", ["quick", "plain"])
def test_it_takes_new_arguments_and_keeps_them_as_text(world, form):
    def rows(**given):
        return getattr(numbered, form)(given)

    odd = "a\"b\\c,{%s}' $1 ё"
    world.update(world.car, number=odd)
    assert rows(numbers=[odd, "1"], kind="car") == [world.car]
    assert rows(numbers={odd}, kind="car") == [world.car]
    assert rows(numbers=[odd, "1"], kind="train") == [world.train]
    assert rows(numbers=[], kind="train") == rows(numbers=["1"], kind="' OR ''='") == []


def statements_of_a_release(world):
    with CaptureQueriesContext(connection) as captured:
        world.sign(world.measure())
        world.release()
    assert world.status().state == "ready"
    return " ".join(query["sql"] for query in captured)


QUICK_SQL = re.compile("EXECUTE metro_|json_each")


def test_they_are_prepared_unless_there_is_a_reason_not_to(world):
    assert QUICK_SQL.search(statements_of_a_release(world))


def test_a_setting_turns_them_plain(world, settings):
    settings.METRO_PREPARED_QUERIES = False
    assert not QUICK_SQL.search(statements_of_a_release(world))


def test_an_unknown_version_of_django_turns_them_plain(world, monkeypatch):
    monkeypatch.setattr(django, "VERSION", (99, 0, 0, "final", 0))
    assert not QUICK_SQL.search(statements_of_a_release(world))
