"""Many releases with one signature, and many runs from one column."""

import html
import re
from datetime import timedelta
from decimal import Decimal
from uuid import uuid4

import pytest

from inspections.deadlines.models import Run
from inspections.journal.models import Entry, Signature
from rollingstock.models import Release
from tests.world import PASSWORD


@pytest.fixture
def trains(world):
    """Three with no caution, each with its ТО-1 awaiting the foreman."""
    found = [world.add_train(number) for number in "234"]
    for train in found:
        world.serviced(
            train, "train.brake_test", "train.commission_inspection", "car.device_overhaul"
        )
        train.work = maintain(world, train)
        assert not world.status(train).has_reservations
    return found


def maintain(world, train, *faults, **given):
    entry = world.inspect(train.fitted[0], "maintenance.to1", {"faults": list(faults)}, **given)
    return world.sign(entry, world.fitter)


def orders(client, trains, **more):
    rows = {row["train"]: row for row in client.get("/api/v1/trains/sheet/").json()[0]["rows"]}
    return [
        {
            "id": uuid4(),
            "train": train.id,
            "seen": rows[train.id]["full_fingerprint"],
            "work": [{"id": e["id"], "hash": e["hash"]} for e in rows[train.id]["awaiting"]],
            **more,
        }
        for train in trains
    ]


def release(client, given, secret=PASSWORD):
    return client.post("/api/v1/trains/release-many/", {"trains": given, "secret": secret})


def left_out(reply):
    return [(each["number"], each["code"]) for each in reply.json()["left_out"]]


def released():
    return sorted(Release.objects.values_list("train__number", flat=True))


def test_each_train_gets_its_own_entry_and_a_retry_writes_nothing(world, trains, api):
    client = api(world.foreman)
    given = orders(client, trains)
    assert release(client, given, "wrong").status_code == 400
    assert released() == []
    first, count = release(client, given).json(), Signature.objects.count()
    assert [each["train"] for each in first["entries"]] == [train.id for train in trains]
    assert [world.status(train).state for train in trains] == ["ready"] * 3
    assert (release(client, given).json(), Signature.objects.count()) == (first, count)


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (lambda world, train: world.thin_flange(train.fitted[0].fitted[0]), "not_ready"),
        (lambda world, train: world.remark(train.fitted[0], topic="seal_missing"), "changed"),
        (lambda world, train: world.remove(train.fitted[0].fitted[0]), "not_ready"),
        (
            lambda world, train: world.run(hours=10, km=300, asset=train, ended_at=world.now),
            "would_pass_limit",
        ),
    ],
)
def test_one_that_changed_meanwhile_is_left_out_and_named_and_its_work_stays_unsigned(
    world, trains, api, clock, change, code
):
    client = api(world.foreman)
    given = orders(client, trains, acknowledged=True)
    clock.shift(timedelta(minutes=5))
    change(world, trains[1])
    assert left_out(release(client, given)) == [("3", code)]
    assert released() == ["2", "4"]
    assert world.fresh(trains[1].work).next_role == "depot_foreman"


def test_a_restriction_a_caution_or_a_note_needs_its_own_tick(world, trains, api):
    maintain(world, trains[0], "seal_missing")
    maintain(world, trains[1], remark="Oil on the floor")
    client, every = api(world.foreman), [world.train, *trains]
    assert world.status().readiness.cautions
    assert left_out(release(client, orders(client, every))) == [
        (n, "unacknowledged") for n in "123"
    ]
    assert left_out(release(client, orders(client, every[:3], acknowledged=True))) == []
    assert released() == ["1", "2", "3", "4"]


def test_a_caution_that_the_signed_work_ends_is_no_change(world, api):
    wash = "label: Wash, kinds: [car], procedures: [maintenance.to1], every: {days: 3}"
    world.adopt_rules(f"periods: {{wash: {{{wash}, source: {{doc: ours, standing: operator}}}}}}")
    maintain(world, world.train)
    assert "wash" in {caution.key for caution in world.status().readiness.cautions}
    client = api(world.foreman)
    given = orders(client, [world.train], acknowledged=True)
    for _retry in range(2):
        assert left_out(release(client, given)) == []


def test_the_fingerprint_without_cautions_does_not_do_for_many(world, api):
    order = {"id": uuid4(), "train": world.train.id, "seen": world.status().fingerprint}
    assert left_out(release(api(world.foreman), [order | {"acknowledged": True}])) == [
        ("1", "changed")
    ]


def test_nobody_releases_beyond_their_post_or_unit_or_signs_another_trains_work(world, trains, api):
    given = orders(api(world.foreman), trains[:2])
    assert left_out(release(api(world.outsider), given)) == [("", "not_found")] * 2
    assert {code for _n, code in left_out(release(api(world.colleague), given))} == {"wrong_post"}
    mixed = given[0] | {"work": given[0]["work"] + given[1]["work"]}
    assert left_out(release(api(world.foreman), [mixed])) == [("2", "changed")]
    assert released() == []


def test_the_page_puts_exceptions_first_and_drops_a_tick_when_its_train_changes(
    world, trains, page
):
    maintain(world, trains[2], "seal_missing")
    world.thin_flange()
    client = page(world.foreman)
    address = client.post(
        "/board/", {"action": "release", "train": [t.id for t in (world.train, *trains)]}
    ).url
    text = client.get(address).text
    order = ("Cannot go yet", "Flange thickness", "A seal is missing", "With no restriction")
    assert sorted(order, key=text.index) == list(order)

    def sent(text):
        names = ("id", "order", "ticked")
        return {
            n: list(map(html.unescape, re.findall(f'name="{n}" value="([^"]*)"', text)))
            for n in names
        }

    assert " checked>" in client.post(address, sent(text) | {"secret": "wrong"}).text
    world.remark(trains[2].fitted[0], topic="equipment_missing")
    again = client.post(address, sent(text) | {"secret": "wrong"}).text
    assert " checked>" not in again
    done = client.post(address, sent(again) | {"secret": PASSWORD, "ticked": []}, follow=True).text
    assert "Trains released: 2." in done
    assert "Not released: 4. It has a restriction" in done


@pytest.fixture
def turns(world, trains, clock):
    """The keys of their rows, once they are back."""
    releases = [world.sign(t.work, world.foreman) and world.release(train=t) for t in trains]
    clock.shift(timedelta(hours=22))
    return [f"{entry.asset_id}.{entry.uuid}" for entry in releases]


def real_runs(trains):
    runs = Run.objects.filter(asset__in=trains, is_plan=False).order_by("asset")
    return list(runs.values_list("asset__number", "hours", "km"))


def test_a_column_saves_its_good_rows_and_asks_about_the_rest(world, trains, turns, page):
    client, form = page(world.fitter), {"id": uuid4()}
    typed = {f"km.{key}": km for key, km in zip(turns, ("590", "59", "5,9,0"), strict=True)}
    reply = client.post("/board/", form | typed | {f"hours.{turns[0]}": "17:40"})
    assert (reply.status_code, real_runs(trains)) == (400, [("2", Decimal("17.67"), 590)])
    assert all(
        each in reply.text for each in ("far from the plan", 'value="5,9,0"', "not a number")
    )

    [confirmed] = re.findall('name="confirmed" value="([^"]*)"', reply.text)
    form |= {"confirmed": confirmed}
    assert client.post("/board/", form | {f"km.{turns[1]}": "60"}).status_code == 400
    assert client.post("/board/", form | {f"km.{turns[1]}": "59"}).status_code == 302
    assert [run[::2] for run in real_runs(trains)] == [("2", 590), ("3", 59)]


def test_a_figure_that_a_colleague_has_entered_meanwhile_is_not_lost_or_doubled(
    world, trains, turns, page
):
    sent = {"id": uuid4(), f"km.{turns[0]}": "590"}
    for _retry in range(2):
        assert page(world.fitter).post("/board/", sent).status_code == 302
    reply = page(world.foreman).post("/board/", {"id": uuid4(), f"km.{turns[0]}": "595"})
    assert "Train 2: “595” is not saved." in reply.text
    assert len(real_runs(trains)) == 1


def test_runs_by_the_api_share_a_sheet_so_that_they_are_annulled_at_once(world, trains, turns, api):
    runs = [
        {"id": uuid4(), "train": k.split(".")[0], "release": k.split(".")[1], "km": 580}
        for k in turns
    ]
    runs[2]["release"] = runs[0]["release"]
    reply = api(world.fitter).post("/api/v1/trains/runs/", {"runs": runs})
    assert left_out(reply) == [("4", "invalid")]
    assert len(set(Entry.objects.filter(kind="run").values_list("sheet"))) == 1
