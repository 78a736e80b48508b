"""A track from layout to morning report, through the API alone."""

from datetime import timedelta
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.district import COLUMNS, run_file, wide
from tests.world import PASSWORD


@pytest.fixture
def call(api):
    def send(person, path, data=None, status=None, **options):
        client = api(person)
        if data is None:
            reply = client.get(f"/api/v1/{path}")
        else:
            reply = client.post(f"/api/v1/{path}", data, **options)
        assert reply.status_code == (status or (200 if data is None else 201)), reply.content
        return reply.json()

    return send


def new(**fields):
    return {"id": str(uuid4()), **fields}


def sign(call, entry_id, *people):
    for person in people:
        seen = {"id": entry_id, "hash": call(person, f"entries/{entry_id}/")["hash"]}
        call(person, "signatures/", {"entries": [seen], "secret": PASSWORD})


def upload(call, district, content):
    data = new(
        track=district.track.id,
        instrument=district.trolley.id,
        file=SimpleUploadedFile("a.csv", content),
    )
    path = (
        f"recordings/{call(district.worker, 'recordings/upload/', data, format='multipart')['id']}/"
    )
    district.work_through()
    return path


def test_a_layout_is_read_back_in_the_form_in_which_it_is_proposed(district, call):
    track, foreman = f"tracks/{district.track.id}/", district.roadmaster
    layout = call(foreman, f"{track}layouts/")["results"][0]["layout"]
    error = call(foreman, f"{track}layout/", new(**layout, reason="Same"), 400)["error"]
    assert error["fields"][0]["message"] == "Nothing has changed."
    layout["design"][2]["cant_mm"] = "60,5"
    sign(
        call,
        call(foreman, f"{track}layout/", new(**layout, reason="Survey"))["id"],
        district.district_head,
    )
    assert [v["until"] is None for v in call(foreman, f"{track}layouts/")["results"]] == [
        True,
        False,
    ]
    there = call(foreman, f"{track}place/?place=450 m")
    assert (there["place"], there["passport"]["design_cant_mm"]) == ("ПК 4+50", "30.25")
    assert (
        call(foreman, f"{track}place/?place=there", status=400)["error"]["fields"][0]["field"]
        == "place"
    )


def test_recordings_are_uploaded_mapped_analysed_and_compared(world, district, call, api, clock):
    def bumps(shift):
        return lambda metre: (10 if (metre - shift) in (100, 100.5, 333, 1040) else 2, 0)

    first = upload(call, district, content := run_file(off=bumps(0)))
    assert call(district.worker, first)["preview"]["headings"] == ["m", "gauge", "cant"]
    call(district.worker, f"{first}analysis/", status=409)
    call(district.worker, f"{first}columns/", COLUMNS)
    district.work_through()
    analysis = call(district.worker, f"{first}analysis/")
    assert analysis["findings"][0]["span"] == {"start_mm": 100_000, "end_mm": 100_500}
    assert analysis["standard_deviations"][3]["by_channel"] == {"gauge": "0.000", "cant": "0.000"}
    assert b"".join(api(district.worker).get(f"/api/v1/{first}file/").streaming_content) == content
    assert call(district.worker, "recording-profiles/")["results"][0]["columns"]["metres"] == "m"
    clock.shift(timedelta(days=30))
    second = upload(call, district, run_file(off=bumps(3)))
    assert call(district.worker, f"{second}comparison/")["shift_mm"] == 3_000
    assert [d["place"] for d in call(district.worker, "defects/")["results"]][
        -1
    ] == "ПК 1 – ПК 1+03,5"
    for path in (first, f"{first}file/", f"{first}analysis/", f"tracks/{district.track.id}/"):
        call(world.outsider, path, status=404)


def test_warnings_closures_events_and_the_report(world, district, call):
    track, leader, secret = f"tracks/{district.track.id}/", district.assistant, {"secret": PASSWORD}
    asked = {"asset": district.track.id, "reason": "Work", "term": "open_ended", **secret}
    warnings = [
        call(leader, "warnings/", new(**asked, place=place, speed_limit_kmh=speed))
        for place, speed in (("ПК 3 – ПК 6", 40), ("ПК 5 – ПК 7", 25))
    ]
    for warning in warnings:
        sign(call, warning["entry"], world.dispatcher)
    speeds = call(leader, track)["speeds"]
    assert [(s["span"]["end_mm"], s["speed_limit_kmh"]) for s in speeds] == [
        (500_000, 40),
        (700_000, 25),
    ]
    cancellation = call(
        leader, f"warnings/{warnings[0]['id']}/cancel/", new(reason="Done", **secret)
    )
    sign(call, cancellation["id"], world.dispatcher)
    assert [w["number"] for w in call(world.driver, "warnings/?state=in_force")["results"]] == [2]
    assert call(world.driver, "warnings/slip/", new(line=world.line.id))["state"] == "waiting"

    until = (world.now + timedelta(hours=1)).isoformat()
    closing = call(
        leader, f"{track}close/", new(place="East", reason="Lift", planned_until=until, **secret)
    )
    sign(call, closing["id"], world.dispatcher)
    call(leader, f"{track}event/", new(event="lift", place="East"))
    district.record(run_file(off=wide(1700, 1701, by=30)))
    [closure] = call(leader, "closures/?state=closed")["results"]
    refusal = call(leader, f"closures/{closure['id']}/open/", new(**secret), 409)["error"]
    assert refusal["blockers"][0]["text"].startswith(
        "ПК 17 – ПК 17+01. Safety limit of gauge: 1550"
    )
    call(district.roadmaster, f"{track}report/", new(sections=[0, 200_000], **secret))
    state = call(world.dispatcher, track)
    assert [section["state"] for section in state["sections"]] == ["ready", "restricted", "blocked"]
    assert {
        "period": "track_recording",
        "state": "due",
        "spans": [{"start_mm": 1_600_000, "end_mm": 2_000_000}],
    } in state["owed"]
