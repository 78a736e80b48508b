import json
from io import StringIO
from uuid import uuid4

import pytest
from django.core.management import call_command

from inspections.acts.rendering import render_owed
from inspections.journal.models import Entry
from tests.pdfs import text_of
from tests.world import GOOD_WHEELS, PASSWORD


def created(reply):
    assert reply.status_code == 201, reply.json()
    return reply.json()


def post(client, path, **body):
    return client.post(f"/api/v1/{path}/", {"id": str(uuid4()), **body})


def sign(client, *entries, **more):
    seen = [{"id": entry["id"], "hash": entry["hash"]} for entry in entries]
    return client.post("/api/v1/signatures/", {"entries": seen, "secret": PASSWORD, **more})


def measurement(world, **readings):
    given = {"asset": world.wheelset.id, "procedure": "wheelset.measurement"}
    return given | {
        "id": str(uuid4()),
        "readings": GOOD_WHEELS | readings,
        "instrument": world.gauge.id,
    }


def test_the_main_job(world, api):
    fitter, foreman, train = api(world.fitter), api(world.foreman), f"trains/{world.train.id}"

    def release():
        seen = foreman.get(f"/api/v1/{train}/").json()["fingerprint"]
        return post(foreman, f"{train}/release", seen=seen, secret=PASSWORD)

    created(post(fitter, f"assets/{world.train.id}/run", hours="21,0", km=700))
    failing = created(post(fitter, "entries", **measurement(world, flange_thickness_left_mm=24.8)))
    assert (failing["verdict"], failing["results"][0]["clause"]) == ("unfit", "12.3")

    error = release().json()["error"]
    assert (error["code"], [each["cause"] for each in error["blockers"]]) == (
        "not_ready",
        ["defect", "overdue"],
    )
    assert "24.8" in error["blockers"][0]["text"]

    passing = created(post(fitter, "entries", **measurement(world)))
    path = f"defects/{error['blockers'][0]['defect']}/repair"
    repair = created(post(fitter, path, description="Turned", remeasurement=passing["id"]))
    given = {"asset": world.car.id, "procedure": "maintenance.to1", "readings": {"faults": []}}
    to1 = created(post(fitter, "entries", **given))
    for signer in (fitter, foreman):
        created(sign(signer, repair, passing, to1))
    released = created(release())
    assert foreman.get(f"/api/v1/{train}/").json()["state"] == "ready"

    [act] = foreman.get(f"/api/v1/acts/?entry={released['id']}").json()["results"]
    assert act["sha256"] is None
    assert foreman.get(f"/api/v1/acts/{act['id']}/pdf/").json()["error"]["code"] == "not_rendered"
    render_owed(now=world.now)
    pdf = foreman.get(f"/api/v1/acts/{act['id']}/pdf/", headers={"Accept": "application/pdf"})
    assert "Акт готовности состава" in text_of(pdf.content)
    [deadline] = fitter.get("/api/v1/deadlines/?period=to1").json()["results"]
    assert (deadline["state"], deadline["hours_left"]) == ("near", "2.00")


def test_the_author_cannot_approve_and_a_wrong_secret_signs_nothing(world, api):
    foreman = api(world.foreman)
    entry = created(post(foreman, "entries", **measurement(world), crew=[world.fitter.id]))
    assert (
        sign(api(world.fitter), entry, secret="no").json()["error"]["fields"][0]["field"]
        == "secret"
    )
    created(sign(api(world.fitter), entry))
    reply = sign(foreman, entry)
    assert (reply.status_code, reply.json()["error"]["code"]) == (403, "own_work")


def test_a_retry_gives_the_first_entry_and_other_content_a_conflict(world, api):
    fitter, body = api(world.fitter), measurement(world)
    assert created(post(fitter, "entries", **body)) == created(post(fitter, "entries", **body))
    reply = post(fitter, "entries", **body | {"remark": "More"})
    assert (reply.status_code, reply.json()["error"]["code"]) == (409, "conflict")


def test_a_json_number_is_judged_as_written_and_not_as_a_float(world, api):
    body = json.dumps(measurement(world, tread_wear_left_mm="X"))
    body = body.replace('"X"', "3.00000000000000000001")
    reply = api(world.fitter).post("/api/v1/entries/", body, content_type="application/json")
    assert created(reply)["verdict"] == "unfit"


def test_a_batch_names_each_bad_field_in_the_persons_language_and_saves_nothing(world, api):
    bad = measurement(world, tread_wear_left_mm="1,520", flange="2")
    body = {"entries": [measurement(world), bad]}
    reply = api(world.fitter).post(
        "/api/v1/entries/batch/", body, headers={"Accept-Language": "uk"}
    )
    assert {each["field"]: each["message"] for each in reply.json()["error"]["fields"]} == {
        "entries.1.readings.tread_wear_left_mm": (
            "«1,520» може означати 1.520 або 1520. Введіть одне з цих значень."
        ),
        "entries.1.readings.flange": "Невідомий ключ.",
    }
    assert not Entry.objects.filter(kind="inspection").exists()


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"id": "7"}, "id"),
        ({"asset": 10**30}, "asset"),
        ({"asset": {"id": 1}}, "asset"),
        ({"procedure": "wheels"}, "procedure"),
        ({"readings": []}, "readings"),
        ({"readings": {"tread_wear_left_mm": [1]}}, "readings.tread_wear_left_mm"),
        ({"performed_at": "9999-12-31T23:00:00Z"}, "performed_at"),
        ({"performed_at": "0026-05-01T10:00"}, "performed_at"),
        ({"performed_at": "0001-01-01T00:00"}, "performed_at"),
        ({"instrument": 999}, "instrument"),
        ({"remark": "a\x00b"}, "remark"),
        ({"corrects": "latest"}, "corrects"),
        ({"instrumnet": 1}, "instrumnet"),
    ],
)
def test_bad_input_names_its_field(world, api, change, field):
    reply = post(api(world.fitter), "entries", **measurement(world) | change)
    assert reply.status_code == 400
    assert [problem["field"] for problem in reply.json()["error"]["fields"]] == [field]


def test_a_failing_reading_is_kept_despite_an_impossible_date_and_an_unknown_gauge(world, api):
    body = measurement(world, flange_thickness_left_mm=24)
    body |= {"performed_at": "0026-05-01T10:00", "instrument": 999}
    entry = created(post(api(world.fitter), "entries", **body))
    assert (entry["flags"], world.causes()) == (["misdated", "uncalibrated"], ["defect"])
    assert entry["details"]["dated"].startswith("0026-05-01")


def test_every_kind_of_error_has_the_one_format(world, api, client):
    fitter = api(world.fitter)

    def raw(body):
        return fitter.post("/api/v1/entries/", body, content_type="application/json")

    replies = [
        (client.get("/api/v1/assets/"), 401, "not_authenticated"),
        (fitter.get("/api/v1/assets/999/"), 404, "not_found"),
        (fitter.get("/api/v1/entries/nonsense/"), 404, "not_found"),
        (fitter.get("/api/v1/entries/?cursor=cD14"), 404, "not_found"),
        (fitter.get("/api/v1/nowhere/"), 404, "not_found"),
        (fitter.get("/api/v1/entries/?since=never"), 400, "invalid"),
        (fitter.delete(f"/api/v1/assets/{world.car.id}/"), 405, "method_not_allowed"),
        (
            fitter.post("/api/v1/units/", {"name": "X", "parent": world.fitter.unit_id}),
            403,
            "forbidden",
        ),
        (raw("[]"), 400, "invalid"),
        (raw("{"), 400, "parse_error"),
        (raw('{"id": 1, "id": 2}'), 400, "parse_error"),
        (raw('{"id": "\\ud800"}'), 400, "parse_error"),
        (raw("[" * 100_000), 400, "parse_error"),
    ]
    for reply, status, code in replies:
        error = reply.json()["error"]
        assert (reply.status_code, error["code"]) == (status, code)
        assert error.keys() == {"code", "message", "fields", "blockers"}


def test_a_cursor_gives_each_row_once_while_new_ones_arrive(world, api):
    fitter, expected = api(world.fitter), [str(world.measure().uuid) for _ in range(5)]
    seen, url = [], "/api/v1/entries/?kind=inspection&limit=2"
    while url:
        body = fitter.get(url).json()
        seen, url = seen + [entry["id"] for entry in body["results"]], body["next"]
        world.measure()
    assert seen == expected[::-1]


def test_the_register_and_every_way_out_are_there_too(world, api):
    admin, foreman, chief = api(world.admin), api(world.foreman), api(world.chief)
    line = created(
        admin.post("/api/v1/lines/", {"name": "Green", "passport": {"als_primary": "да"}})
    )
    station = created(admin.post("/api/v1/stations/", {"name": "Park", "line": line["id"]}))
    values = {"kind": "sump", "number": "S1", "unit": world.fitter.unit_id, "line": line["id"]}
    sump = created(foreman.post("/api/v1/assets/", values | {"station": station["id"]}))
    path, order = f"assets/{sump['id']}", {"reason": "Checked", "secret": PASSWORD}
    assert foreman.patch(f"/api/v1/{path}/", {"name": "East"}).json()["name"] == "East"
    assert (
        created(post(foreman, f"{path}/passport", passport={"type": "K"}, reason="New"))["state"]
        == "recorded"
    )

    created(post(api(world.driver), f"{path}/hold", reason="Gas"))
    created(post(api(world.driver), f"{path}/fault", description="Leak", severity="defect"))
    state = foreman.get(f"/api/v1/{path}/readiness/").json()
    created(post(foreman, f"holds/{state['blockers'][0]['hold']}/lift", **order))
    defect = f"defects/{state['restrictions'][0]['id']}"
    created(post(foreman, f"{defect}/extend", repair_by="2026-07-01", **order))
    created(post(foreman, f"{defect}/void", seen=state["restrictions"][0]["fingerprint"], **order))
    assert foreman.get(f"/api/v1/{path}/readiness/").json() == {
        "blockers": [],
        "restrictions": [],
        "cautions": [
            {
                "cause": "no_record",
                "key": "sump_inspection",
                "assets": [int(path.split("/")[1])],
                "text": "Not on record: Sump inspection",
            }
        ],
        "speed_limit_kmh": None,
        "permit": None,
    }

    proposal = created(
        post(admin, "rules/period", period="works_unit_servicing", km="3 000", reason="Order 2")
    )
    created(sign(chief, proposal))
    assert admin.get("/api/v1/rules/").json()["data"]["periods"]["works_unit_servicing"][
        "every"
    ] == {"km": "3000"}
    form = foreman.get(f"/api/v1/assets/{world.car.id}/forms/wheelset.measurement/").json()
    assert [item["passport"]["trip_valve"] for item in form["items"]] == [True, False, False, False]


def test_the_openapi_document_is_valid_and_browsable_without_login_or_cdn(world, client):
    call_command("spectacular", validate=True, fail_on_warn=True, stdout=StringIO())
    document = client.get("/api/v1/schema/?format=json").json()
    assert "4XX" in document["paths"]["/api/v1/trains/{id}/release/"]["post"]["responses"]
    docs = client.get("/api/v1/")
    assert docs.status_code == 200
    assert "https://" not in docs.text
