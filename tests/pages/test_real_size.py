"""Pages that stay short in a large depot, and what their words say."""

import re
from datetime import timedelta

from inspections.journal.models import Entry
from inspections.register.models import Instrument
from tests.world import PASSWORD

SOUND = {"faults": []}


def own_menu(client):
    row = client.get("/").text.split('<nav class="sections"')[1].split("<details")[0]
    return re.findall(r">([^<>]+)</a>", row)


def test_each_post_has_its_own_work_in_the_menus_row(world, district, hall, page):
    assert own_menu(page(world.fitter)) == [
        "Home",
        "Round",
        "Night sheet",
        "Defects",
        "Deadlines",
        "Offline",
    ]
    assert own_menu(page(world.foreman))[:3] == ["Home", "Night sheet", "Fleet"]
    assert own_menu(page(world.driver)) == ["Home", "Night sheet", "Remarks", "Warnings"]
    assert own_menu(page(district.roadmaster))[:3] == ["Home", "Track", "Warnings"]
    assert own_menu(page(hall.operator))[:2] == ["Home", "Escalators"]
    assert own_menu(page(world.admin))[:2] == ["Home", "Register"]
    assert 'href="/tracks/"' in page(world.driver).get("/").text  # under More


def test_record_offers_what_is_due_first_and_each_tab_has_its_own(world, page):
    world.run(hours=19)
    client, address = page(world.fitter), f"/assets/{world.car.id}/"
    text = client.get(address).text
    assert re.findall(r"/record/([\w.]+)/", text)[0] == "maintenance.to1"
    assert "Due soon: ТО-1" in text
    for tab, words in (
        ("passport", "Lifetime distance"),
        ("wear", "Too few readings"),
        ("entries", "Part fitted"),
        ("deadlines", "ТР-2</a>"),
    ):
        assert words in client.get(f"{address}?tab={tab}").text
    assert "Lifetime distance" not in text


def test_a_trains_deadline_is_one_line_and_its_cars_are_named_in_the_plural(world, page):
    train = world.add_train("2", cars=3)
    world.run(hours=21, asset=train)
    client = page(world.foreman)
    text = client.get("/deadlines/?period=to1", headers={"Accept-Language": "ru"}).text
    assert (text.count("Срок истёк</span>"), "Вагоны 201, 202, 203" in text) == (1, True)
    assert client.get("/deadlines/?period=to1&each=1").text.count("Overdue</span>") == 3


def test_the_calendar_shows_when_work_by_distance_is_expected(world, page, clock):
    for _day in range(2):
        clock.shift(timedelta(days=1))
        world.run(hours=5, km=750, ended_at=world.now)
    days = page(world.foreman).get("/deadlines/calendar/").text.split("<time ")
    assert [day[10:20] for day in days if "≈ ТО-2 №\N{NO-BREAK SPACE}1" in day] == ["2026-05-17"]


def test_a_round_is_signed_at_once_with_only_its_findings_in_full(world, page):
    cars = [car for number in "23" for car in world.add_train(number, cars=2).fitted]
    work = [world.inspect(car, "maintenance.to1", SOUND) for car in cars]
    work.append(world.maintain("to1", "seal_missing"))
    for person, address in (
        (world.fitter, "/journal/sign/"),
        (world.foreman, "/journal/sign/all/"),
    ):
        client = page(person)
        text = client.get(address).text
        assert (text.count("<article"), text.count("<tr><td><a")) == (1, 4)
        sent = {
            "entries": re.findall('name="entries" value="([^"]*)"', text)[:5],
            "secret": PASSWORD,
        }
        assert client.post(f"{address}?back=/round/", sent | {"decision": "sign"}).url == "/round/"
    assert {world.fresh(entry).state for entry in work} == {Entry.State.SIGNED}


def test_an_entry_that_any_supervisor_may_sign_names_the_nearest_post(world, page):
    repair = world.sign(
        world.repair(world.maintain("to1", "coupler").findings.get().defect), world.fitter
    )
    text = page(world.fitter).get(repair.get_absolute_url(), headers={"Accept-Language": "ru"}).text
    assert "Ждёт подписи: Мастер<" in text


def test_work_with_no_record_is_not_called_expired_and_a_release_is_ready_not_fit(world, page):
    world.release()
    client, russian = page(world.foreman), {"Accept-Language": "ru"}
    assert "Готов, с оговорками" in client.get(
        "/journal/?kind=release", headers=russian
    ).text.replace("Готов с", "Готов, с")
    text = client.get(world.add_car("9").get_absolute_url(), headers=russian).text
    assert "ТО-1: записей о выполнении ещё нет." in text


def test_a_new_instrument_starts_in_use(world, page):
    client = page(world.foreman)
    assert re.search(r'checked id="f-in_use"', client.get("/instruments/add/").text)
    Instrument.objects.update(in_use=False)
    assert not re.search(
        r'checked id="f-in_use"', client.get(f"/instruments/{world.gauge.id}/").text
    )
