"""A depot's work through the API alone."""

from datetime import timedelta
from uuid import uuid4

import pytest

from inspections.journal.models import Entry
from inspections.printouts.rendering import render_next
from tests.pdfs import text_of
from tests.world import PASSWORD

SECRET = {"secret": PASSWORD}


@pytest.fixture
def call(api):
    def as_person(person, path, sent=None, status=None):
        client, address = api(person), f"/api/v1/{path}"
        reply = (
            client.get(address) if sent is None else client.post(address, {"id": uuid4(), **sent})
        )
        assert reply.status_code == (status or (200 if sent is None else 201)), reply.content
        return reply.json()

    return as_person


def test_parts_are_moved_and_their_history_read(world, call, clock):
    spare, extra, car = world.add_spare(), world.add_car("7"), f"assets/{world.car.id}"
    clock.shift(timedelta(days=1))
    call(world.foreman, f"assets/{world.wheelset.id}/swap/", {"other": spare.id, "reason": "Worn"})
    call(
        world.foreman,
        f"assets/{world.train.id}/reform/",
        {"parts": [extra.id, world.car.id], "reason": "Longer"},
    )
    for day, position, second in ((12, 1, "101-2"), (13, 2, "spare")):
        then = call(world.driver, f"{car}/formation/?at=2026-05-{day}T12:00")
        assert (then["position"], then["above"][0]["number"], then["parts"][1]["number"]) == (
            position,
            "1",
            second,
        )
    assert (
        call(world.driver, f"{car}/formation/?at=soon", status=400)["error"]["fields"][0]["field"]
        == "at"
    )
    stays = call(world.driver, f"assets/{world.wheelset.id}/placements/")["results"]
    assert [(stay["parent_number"], stay["removed_at"][:10]) for stay in stays] == [
        ("101", "2026-05-13")
    ]
    kinds = [entry["kind"] for entry in call(world.driver, f"{car}/timeline/?limit=4")["results"]]
    assert kinds == ["fitting", "removal", "fitting", "removal"]
    for route in ("formation/?at=2026-05-12T12:00", "placements/", "timeline/"):
        call(world.outsider, f"{car}/{route}", status=404)


def test_mileage_is_entered_extended_and_read(world, call, clock):
    train = f"assets/{world.train.id}"
    for reading in ("1 000", "1 500,5"):
        call(world.fitter, f"{train}/meter/", {"reading": reading, "hours": 0})
        clock.shift(timedelta(hours=12))
    asked = {"period": "to2", "limit_km": 6000, "agreement": "Letter 3", "reason": "Busy"}
    entry = call(world.foreman, f"{train}/mileage-extension/", asked)
    world.sign(Entry.objects.get(uuid=entry["id"]), world.chief)
    row = call(world.driver, f"fleet/{world.car.id}/")
    assert (row["km"], row["km_per_day"], row["next_work"]["extended_km"]) == (
        "500.50",
        "500.50",
        "6000.00",
    )
    assert row["next_work"]["expected_on"] == "2026-05-24"


def test_a_train_is_signed_released_accepted_and_explained(world, call):
    work, train = world.sign(world.maintain("to2"), world.fitter), f"trains/{world.train.id}/"
    assert call(world.driver, train)["awaiting"] == ["als_responsible"]
    world.sign(work, world.als, world.foreman)
    seen = {"seen": call(world.driver, train)["fingerprint"], **SECRET}
    assert call(world.driver, f"{train}accept/", seen, 409)["error"]["code"] == "not_released"
    call(world.foreman, f"{train}release/", seen)
    accepted = call(world.driver, f"{train}accept/", seen)
    [release] = call(world.auditor, "releases/?day=2026-05-12")["results"]
    assert release["acceptance"] == accepted["id"]
    grounds = call(world.auditor, f"releases/{release['id']}/grounds/")
    [to2] = (period for period in grounds["periods"] if period["period"] == "to2")
    assert (to2["assets"], to2["entries"], to2["state"]) == ([world.car.id], [str(work.uuid)], "ok")
    assert grounds["work_before"][-1] == str(work.uuid)


def test_a_remark_is_written_answered_and_checked(world, call, api):
    remark = call(
        world.driver,
        "remarks/",
        {"asset": world.car.id, "text": "Dim", "topic": "lighting", "again": True},
    )
    answer = call(
        world.fitter, f"remarks/{remark['id']}/answer/", {"text": "Lamp changed", **SECRET}
    )
    assert [
        r["id"] for r in call(world.driver, "remarks/?state=answered&repeat=true")["results"]
    ] == [remark["id"]]
    seen = [{"id": answer["id"], "hash": answer["hash"]}]
    api(world.driver).post("/api/v1/signatures/", {"entries": seen, **SECRET})
    assert call(world.driver, f"remarks/{remark['id']}/")["state"] == "closed"
    assert call(world.outsider, "remarks/")["results"] == []


def test_wear_and_the_lathe_plan_are_read(world, call, clock):
    for mm in ("29", "28", "27", "26"):
        clock.shift(timedelta(weeks=4))
        world.run(km=14_000)
        world.measure(flange_thickness_left_mm=mm)
    left = call(world.fitter, f"wear/{world.wheelset.id}/")["series"][0]
    assert (left["status"], left["limit"], left["expected"]["km_left"]) == (
        "forecast",
        "25",
        14_000,
    )
    assert [point["value"] for point in left["points"]] == ["29", "28", "27", "26"]
    plan = call(world.fitter, "wear/lathe/")
    assert ([w["number"] for w in plan["within"]["30"]], len(plan["too_few"])) == (["101-2"], 3)


def test_a_passport_and_a_book_are_printed(world, call, api):
    world.maintain()
    days = {"since": "2026-05-01", "until": "2026-05-31"}
    for route, sent, expected in (
        ("passport", {"asset": world.car.id}, "Passport: Car 101"),
        ("book", {"unit": world.car.unit_id, "book": "readiness", **days}, "Maintenance ТО-1"),
    ):
        address = f"printouts/{call(world.fitter, f'printouts/{route}/', sent)['id']}/"
        render_next(now=world.now)
        assert call(world.fitter, address)["state"] == "ready"
        reply = api(world.fitter).get(f"/api/v1/{address}pdf/", HTTP_ACCEPT="application/pdf")
        assert expected in text_of(reply.content)
    assert call(world.foreman, "printouts/")["results"] == []
