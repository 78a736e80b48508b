"""Raising orders and handing them out, through the API and the pages."""

import html
import re
from datetime import timedelta
from uuid import uuid4

import pytest

from inspections.mail.models import Message
from inspections.notifications.reminders import sweep
from inspections.printouts.models import Printout
from inspections.printouts.rendering import render_next
from inspections.register.models import Person
from inspections.work_orders.models import WorkOrder
from inspections.work_orders.orders import cancel_orders
from tests.pdfs import page_texts
from tests.refusals import invalid, refused

DAY, TO2, ORDERS = timedelta(days=1), "maintenance.to2", "/api/v1/work-orders/"


def asked(world, **more):
    return {
        "id": uuid4(),
        "asset": world.train.id,
        "procedure": TO2,
        "day": "2026-05-13",
        "shift": "night",
        **more,
    }


def test_an_order_is_raised_once_however_often_it_is_sent(world, api):
    client, body = api(world.foreman), asked(world, place="Pit 3")
    first, again = (client.post(ORDERS, body) for _try in range(2))
    assert (first.status_code, again.json()) == (201, first.json())
    shown = first.json()
    assert (shown["state"], shown["place"], [i["asset"] for i in shown["items"]]) == (
        "open",
        "Pit 3",
        [world.car.id],
    )
    assert shown["form"] == f"/assets/{world.train.id}/record/{TO2}/?only={world.car.id}"
    assert (
        client.post(ORDERS, body | {"procedure": "maintenance.to3"}).json()["error"]["code"]
        == "conflict"
    )
    assert client.post(ORDERS, asked(world)).json()["error"]["code"] == "already_ordered"


@pytest.mark.parametrize(
    ("field", "wrong"),
    [
        ("day", {"day": "2026-05-11"}),
        ("day", {"day": "9999-12-31"}),
        ("shift", {"shift": "evening"}),
        ("procedure", {"procedure": "escalator.prestart"}),
        ("procedure", {"procedure": "nonsense"}),
        ("procedure", {"procedure": ""}),
        ("asset", {"asset": None}),
        ("state", {"state": "done"}),
    ],
)
def test_bad_input_names_its_field(world, api, field, wrong):
    reply = api(world.foreman).post(ORDERS, asked(world, **wrong))
    assert [each["field"] for each in reply.json()["error"]["fields"]] == [field]
    assert not WorkOrder.objects.exists()


def test_only_a_supervisor_over_the_asset_orders_and_only_those_who_can_record_are_given_it(world):
    for person in (world.fitter, world.outsider):
        with refused("forbidden"):
            world.raise_order(TO2, by=person)
    for person in (world.driver, world.outsider):
        with invalid("person"):
            world.raise_order(TO2, person=person)
    with invalid("members"):
        world.form_crew(world.outsider)
    with invalid("parts"):
        world.raise_order(TO2, parts=[world.wheelset])


def test_a_change_to_many_is_all_or_nothing(world, api):
    orders = [world.raise_order(TO2, days_ahead=days) for days in (1, 8)]
    cancel_orders(orders=orders[1:], reason="No pit", by=world.foreman, now=world.now)
    body = {"orders": [each.uuid for each in orders], "person": world.fitter.id}
    assert api(world.foreman).post(f"{ORDERS}change/", body).json()["error"]["code"] == "closed"
    assert world.fresh(orders[0]).person is None

    reply = api(world.foreman).patch(f"{ORDERS}{orders[0].uuid}/", {"shift": "day"})
    assert (reply.json()["day"], reply.json()["shift"]) == ("2026-05-13", "day")


def test_the_list_tells_late_orders_by_the_end_of_their_shift(world, api, clock):
    night, _day = (world.raise_order(TO2, shift=shift) for shift in ("night", "day"))

    def late():
        rows = api(world.fitter).get(ORDERS, {"state": "late"}).json()["results"]
        return [(row["number"], row["state"]) for row in rows]

    assert late() == []
    clock.shift(timedelta(hours=4))
    assert late() == [(night.id, "late")]
    clock.shift(timedelta(hours=12))
    assert len(late()) == 2


def test_an_order_follows_its_asset_to_another_depot(world, api):
    order = world.raise_order(TO2, crew=world.form_crew(), place="Pit 3")
    world.approve_month()
    world.update(world.train, unit=world.units["south"])
    moved = world.fresh(order)
    assert (moved.crew, moved.agreed, moved.place) == (None, None, "")
    assert [len(api(p).get(ORDERS).json()["results"]) for p in (world.foreman, world.outsider)] == [
        0,
        1,
    ]


def test_a_campaign_spreads_over_days_and_counts_only_fresh_work(world, api, page):
    trains = [world.train, world.add_train("2"), world.add_train("3")]
    earlier = world.inspect(world.car, "car.inspection", {"faults": []})
    body = {"id": uuid4(), "name": "Couplers", "procedure": "car.inspection", "each_day": 2}
    body |= {"assets": [train.id for train in trains], "day": "2026-05-12", "shift": "night"}
    client = api(world.foreman)
    assert [client.post("/api/v1/campaigns/", body).json()["total"] for _try in range(2)] == [3, 3]
    assert [order.day.day for order in WorkOrder.objects.order_by("id")] == [12, 12, 13]

    world.sign(earlier, world.fitter)
    world.sign(world.inspect(trains[1].fitted[0], "car.inspection", {"faults": []}), world.fitter)
    assert client.get(f"/api/v1/campaigns/{body['id']}/").json()["done"] == 1
    assert "1 / 3" in page(world.fitter).get("/campaigns/").text


def test_a_shift_is_handed_out_at_once_and_reaches_the_crews_home_page_and_phone(world, page):
    crew, orders = (
        world.form_crew(),
        [world.raise_order(TO2), world.raise_order("train.brake_test")],
    )
    desk, phone = page(world.foreman), page(world.fitter)
    assert "Orders to hand out" in desk.get("/").text
    before = phone.get("/api/v1/offline/copy/")

    ticked = {"orders": [each.uuid for each in orders], "crew": "", "person": "", "place": ""}
    assert "Choose a crew or a person." in desk.post("/shift/", ticked).text
    assert "Tick at least one." in desk.post("/shift/", {"crew": crew.id}).text
    assert desk.post("/shift/", ticked | {"crew": crew.id, "place": "Pit 2"}).status_code == 302

    home = phone.get("/").text
    assert "Your orders for this shift" in home
    assert home.count("Pit 2") == 2
    assert "Your orders" not in page(world.colleague).get("/").text
    assert "Orders to hand out" not in desk.get("/").text
    copy = phone.get("/api/v1/offline/copy/", headers={"If-None-Match": before["ETag"]}).json()
    assert [row["job"] for row in copy["orders"]["rows"]] == [
        "Maintenance ТО-2",
        "Train brake test",
    ]
    assert f'data-own-orders="{copy["orders"]["version"]}"' in home

    world.move(*orders, crew=None)
    assert f'data-own-orders="{before.json()["orders"]["version"]}"' in phone.get("/").text


def test_recorded_work_is_not_offered_again_while_it_awaits_a_signature(world, api):
    order = world.raise_order(TO2, person=world.fitter)
    world.maintain("to2")
    shown = api(world.fitter).get(f"{ORDERS}{order.uuid}/").json()
    assert (shown["state"], shown["form"], shown["awaits_signature"]) == ("open", "", True)


def test_each_source_leads_to_a_form_that_raises_its_order(world, page, clock):
    defect, remark = world.thin_flange(), world.remark()
    clock.shift(12 * DAY)
    desk = page(world.foreman)
    sources = {
        "/deadlines/?period=to2": {"procedure": TO2},
        defect.get_absolute_url(): {"defect": defect},
        remark.get_absolute_url(): {"answers": remark.entry},
        "/lathe/": {"procedure": "wheelset.turning", "asset": world.wheelset},
    }
    for source, expected in sources.items():
        [address] = re.findall(r'href="(/work-orders/new/[^"]+)"', desk.get(source).text)
        form = desk.get(address := html.unescape(address)).context["form"]
        sent = {control.name: control.ticked or control.value for control in form.controls}
        assert desk.post(address, {k: v for k, v in sent.items() if v}).status_code == 302, source
        assert WorkOrder.objects.filter(**expected).count() == 1
    assert "/work-orders/new/" not in desk.get(defect.get_absolute_url()).text
    assert "/work-orders/new/" not in page(world.fitter).get("/deadlines/").text


def test_each_order_prints_on_its_own_sheet_with_its_job_card(world, page):
    world.job_card({"label": "Drain <b>it</b>", "trade": "Fitter"})
    orders = [
        world.raise_order(TO2, crew=world.form_crew(), place="Pit 3"),
        world.raise_order(defect=world.thin_flange()),
    ]
    page(world.fitter).post(
        "/shift/", {"id": uuid4(), "orders": [o.uuid for o in orders], "print": "true"}
    )
    render_next(now=world.now)
    first, second = page_texts(bytes(Printout.objects.get().pdf))
    for words in (
        "Train 1: Maintenance ТО-2",
        "Night of 11.05 to 12.05.2026",
        "Crew 1: Test fitter",
        "Pit 3",
        "1. Drain <b>it</b>",
    ):
        assert words in first
    assert "Flange thickness" in second


def test_the_digest_tells_of_new_moved_and_lost_orders_once(world):
    Person.objects.update(language="en")

    def news():
        before = set(Message.objects.values_list("id", flat=True))
        sweep(now=world.now)
        new = Message.objects.filter(subject__contains="work orders").exclude(id__in=before)
        return {each.person: each.text.partition(":")[0].strip() for each in new}

    order = world.raise_order(TO2, person=world.fitter, days_ahead=1)
    assert news() == {world.fitter: "New work order"}
    assert news() == {}
    world.move(order, day=order.day + DAY)
    assert news() == {world.fitter: "Changed work order"}
    world.move(order, person=world.colleague)
    assert news() == {world.fitter: "No longer yours", world.colleague: "New work order"}
    cancel_orders(orders=[order], reason="No pit", by=world.foreman, now=world.now)
    assert news() == {world.colleague: "Cancelled"}
