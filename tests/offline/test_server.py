from datetime import timedelta
from uuid import uuid4

import pytest
import segno

from inspections.journal.models import Entry
from tests.world import GOOD_WHEELS


def item_of(copy, id_, key):
    """As copy.js puts it together."""
    item = dict(copy["assets"][str(id_)]["item"])
    passport = copy["passports"][item.pop("passports")][key]
    card = copy["job_cards"][item.pop("job_cards")].get(key)
    return item | {
        "job_card": card,
        "passport": passport,
        "last": item["last"].get(key, {}),
        "places": item["places"].get(key, []),
    }


def test_the_copy_holds_each_form_as_its_page_does_and_nothing_of_another_depot(
    world, district, hall, api
):
    (
        world.add_train("9", "south"),
        world.sign(world.measure()),
        world.thin_flange(world.wheelsets[0]),
    )
    for person, asset in (
        (world.fitter, world.car),
        (district.roadmaster, district.track),
        (hall.operator, hall.first),
    ):
        client = api(person)
        copy = client.get("/api/v1/offline/copy/").json()
        held = copy["assets"][str(asset.id)]
        assert held["forms"]
        for key, subjects in held["forms"].items():
            form = client.get(f"/api/v1/assets/{asset.id}/forms/{key}/").json()
            assert [item_of(copy, id_, key) for id_ in subjects] == form["items"]
            assert copy["procedures"][key] == form["procedure"]
            assert form["ruler"] in (None, held["ruler"])
        assert "Train 9" not in [each["label"] for each in copy["assets"].values()]
    train = api(world.fitter).get("/api/v1/offline/copy/").json()["assets"][str(world.train.id)]
    assert "24.8" in train["blockers"][0]


@pytest.mark.parametrize(
    ("hours_ago", "error_s", "moved_h", "flags", "is_sound"),
    [
        (2, 40, 0, [], True),
        (30, 0, 0, ["late"], True),
        (2, -7200, 0, ["clock_wrong"], True),
        (2, 0, 3, ["clock_moved"], False),
    ],
)
def test_work_keeps_its_time_and_a_wrong_clock_or_a_late_arrival_is_flagged(
    world, api, hours_ago, error_s, moved_h, flags, is_sound
):
    done_at = world.now - timedelta(hours=hours_ago)
    entry = {"id": uuid4(), "asset": world.wheelset.id, "procedure": "wheelset.measurement"}
    entry |= {"readings": GOOD_WHEELS, "instrument": world.gauge.id, "performed_at": done_at}
    fault = {"id": uuid4(), "description": "Smoke", "severity": "unfit", "performed_at": done_at}
    client = api(world.fitter)
    for second in (0, 1):  # a retry carries another time of sending
        clock = {"error_s": error_s, "sent_at": world.now + timedelta(0, second, hours=moved_h)}
        replies = (
            client.post("/api/v1/entries/batch/", {"entries": [entry], "clock": clock}),
            client.post(f"/api/v1/assets/{world.car.id}/fault/", fault | {"clock": clock}),
        )
        assert [reply.status_code for reply in replies] == [201, 201]
    made = Entry.objects.filter(uuid__in=[entry["id"], fault["id"]])
    assert [(e.performed_at, e.flags, e.is_sound) for e in made] == [(done_at, flags, is_sound)] * 2
    assert world.causes() == ["defect"]


def test_one_persons_queue_is_never_taken_as_anothers(world, api):
    fault = {"id": uuid4(), "description": "Smoke", "severity": "unfit"}
    reply = api(world.colleague).post(
        f"/api/v1/assets/{world.car.id}/fault/",
        fault,
        headers={"Metro-Person": str(world.fitter.id)},
    )
    assert (reply.json()["error"]["code"], world.open_defects()) == ("other_person", [])


def test_tags_are_for_the_list_as_filtered_and_hold_each_assets_address(world, page, settings):
    world.add("car", "900", "south")
    text = page(world.foreman).get("/assets/tags/", {"kind": "car"}).text
    code = segno.make(f"{settings.METRO_URL}/assets/{world.car.id}/", error="q")
    assert (text.count('class="tag"'), "Car 101" in text) == (1, True)
    assert code.svg_inline(omitsize=True, light="#fff") in text


def test_a_copy_is_sent_again_only_after_a_write_or_once_the_clock_changes_it(world, api, clock):
    client, address = api(world.fitter), "/api/v1/offline/copy/"

    def asked(tag, client=client, **headers):
        return client.get(address, headers={"If-None-Match": tag, **headers})

    tag = client.get(address)["ETag"]
    clock.shift(timedelta(hours=2))
    same = asked(tag)
    assert (same.status_code, same.content, same["Metro-Now"][:16]) == (
        304,
        b"",
        "2026-05-12T06:30",
    )
    assert asked(tag, api(world.colleague)).status_code == 200
    assert asked(tag, **{"Accept-Language": "uk"}).status_code == 200
    assert asked('W/"x-٣"').status_code == 200
    assert api(world.outsider).get(address).json()["assets"] == {}
    world.thin_flange()
    assert (changed := asked(tag)).status_code == 200
    clock.shift(timedelta(hours=18))
    assert asked(changed["ETag"]).status_code == 200
