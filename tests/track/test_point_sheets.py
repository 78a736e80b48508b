"""A sheet of many points: how it is saved, listed, signed and taken back."""

from uuid import uuid4

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from inspections.journal.models import Entry
from inspections.procedures.annulment import annul_entry
from tests.audit.forging import verify
from tests.world import PASSWORD


def points(count, **gauges):
    """Every half metre from ПК 10. `at7` is the gauge of the point with index 7."""
    return [
        {
            "id": str(uuid4()),
            "place": f"{1000 + index / 2} м",
            "readings": {"gauge_mm": gauges.get(f"at{index}", "1521"), "cant_mm": "0"},
        }
        for index in range(count)
    ]


@pytest.fixture
def send(district, api):
    def post(sent, **more):
        body = {"asset": district.track.id, "procedure": "track.geometry", "points": sent}
        body |= {"instrument": district.gauge.id} | more
        return api(district.worker).post("/api/v1/entries/sheet/", body, format="json")

    return post


def test_a_thousand_points_are_one_sheet_and_a_retry_adds_nothing(send):
    sent = points(1000, at500="1550")
    first, again = send(sent).json(), send(sent).json()

    assert first == again
    assert {each["sheet"] for each in first} == {sent[0]["id"]}
    assert [each["place"] for each in first if each["verdict"] != "fit"] == ["ПК 12+50"]
    assert Entry.objects.filter(procedure="track.geometry").count() == 1000
    assert send(points(1001)).status_code == 400


def test_saving_takes_no_query_for_each_point(send):
    def queries(count):
        with CaptureQueriesContext(connection) as made:
            send(points(count))
        return sum("INSERT" not in each["sql"] for each in made)

    queries(2)
    assert queries(60) == queries(10)


def test_a_slip_names_its_point_and_nothing_is_saved(send):
    reply = send(points(8, at5="15x1"))
    assert [each["field"] for each in reply.json()["error"]["fields"]] == [
        "points.5.readings.gauge_mm"
    ]
    assert not Entry.objects.filter(procedure="track.geometry").exists()


def test_the_journal_gives_it_one_row_with_its_worst_verdict(district, send, page):
    sheet, own = send(points(50, at30="1550")).json()[0]["sheet"], page(district.roadmaster)

    for address in ("/journal/?book=track", f"{district.track.get_absolute_url()}?tab=entries"):
        text = own.get(address).text
        assert text.count(f"/journal/{sheet}/") == 1
        assert "ПК 10 – ПК 10+24,5 (points: 50)" in text
    [row] = own.get("/journal/?book=track").context["table"]["rows"]
    assert "Unfit" in row[2][1]
    assert len(own.get("/journal/", {"verdict": "unfit"}).context["items"]) == 1
    assert own.get("/journal/", {"book": "track", "export": "csv"}).getvalue().count(b"\n") == 51


def test_it_is_signed_on_its_summary_which_hides_no_failure(district, send, page):
    gauges = {f"at{index}": "1530" for index in range(20, 200, 20)} | {"at199": "1550"}
    sheet, own = send(points(200, **gauges)).json()[0]["sheet"], page(district.worker)
    reply = own.get(f"/journal/{sheet}/")

    [summary] = reply.context["summaries"]
    failures = [each["point"].place for each in summary["failures"] + summary["more_failures"]]
    assert (len(failures), failures[0], reply.context["cards"]) == (10, "ПК 10+99,5", [])
    assert 'data-channel="gauge_mm"' in reply.text
    [waiting] = own.get("/").context["to_sign"]["rows"]
    assert (waiting["others"], "Unfit" in waiting["badge"]) == (199, True)

    seen = [f"{entry.uuid}:{entry.hash}" for entry in reply.context["signable"]]
    own.post(f"/journal/{sheet}/", {"entries": seen, "decision": "sign", "secret": PASSWORD})
    assert Entry.objects.filter(sheet=sheet, signatures__meaning="performed").count() == 200


def test_it_is_rejected_whole_and_its_failures_still_count(world, district, send, page):
    sheet, own = send(points(20, at3="1550")).json()[0]["sheet"], page(district.worker)
    seen = [f"{entry.uuid}:{entry.hash}" for entry in Entry.objects.filter(sheet=sheet)]
    sent = {"entries": seen, "decision": "reject", "reason": "No", "secret": PASSWORD}
    own.post(f"/journal/{sheet}/", sent | {"rejected_sheets": sheet})

    assert Entry.objects.filter(sheet=sheet, signatures__meaning="rejected").count() == 20
    assert district.speed_at(1001.5) == 0


def test_one_point_is_corrected_from_its_own_page(world, district, send, page):
    sent = points(20, at0="1550")
    send(sent)
    point, own = Entry.objects.get(uuid=sent[0]["id"]), page(district.worker)
    assert f"corrects={point.uuid}" in own.get(point.get_absolute_url(), {"point": point.uuid}).text

    correction = district.by_hand("ПК 10", {"corrects": point, "remark": "A slip"})
    assert [card["entry"] for card in own.get(point.get_absolute_url()).context["cards"]] == [
        correction
    ]
    district.sign(correction)

    assert district.speed_at(1000) is None
    assert "Unfit" not in own.get("/journal/?book=track").context["table"]["rows"][-1][2][1]


def test_annulling_the_sheet_takes_back_its_defects_and_uncovers_older_readings(
    world, district, send, page, clock
):
    world.sign(district.by_hand("ПК 10+01", twist_mm=9), district.worker)
    clock.shift(60)
    sent = points(30, at7="1550")
    sent[2]["readings"]["twist_mm"] = "1"
    send(sent)
    first = Entry.objects.get(uuid=sent[0]["id"])
    world.sign(list(Entry.objects.filter(sheet=first.sheet)), district.worker)
    world.adopt_rules("procedures: {track.geometry: {checks: {twist: {limits: [{max: 8}]}}}}")

    world.order(annul_entry, district.roadmaster, entry=first, reason="Track 2", whole_sheet=True)

    assert [(d.check_key, d.place) for d in world.open_defects()] == [("twist", "ПК 10+01")]
    rows = page(district.roadmaster).get("/journal/").context["items"]
    assert sorted(each.kind for each in rows if each.sheet == first.sheet) == [
        "annulment",
        "inspection",
    ]
    assert verify() == []
