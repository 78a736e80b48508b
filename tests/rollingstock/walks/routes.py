"""The ways by which a finding or a run reaches the product. Each gives the entry that it made."""

from uuid import uuid4

from django.test import Client
from django.utils.html import strip_tags
from rest_framework.test import APIClient

from inspections.defects.faults import report_fault
from inspections.journal.models import Entry
from inspections.logins.tokens import issue_token
from tests.importing import bring
from tests.rollingstock.walks.terms import ZONE

ROUTES = CALL, API, PAGE, IMPORT, PHONE = ("call", "API", "page", "import", "phone")
BATCH = "/api/v1/entries/batch/"


def _browser(person):
    client = Client()
    client.force_login(person)
    return client


def _send(world, person, address, body):
    _token, secret = issue_token(person=person, name="walk", now=world.now)
    client = APIClient(headers={"Authorization": f"Bearer {secret}"})
    reply = client.post(address, body, format="json")
    assert reply.status_code == 201, reply.text


def _submit(person, address, typed):
    reply = _browser(person).post(address, typed)
    assert reply.status_code == 302, " ".join(strip_tags(reply.text).split())


def _phone_clock(world):
    return {"clock": {"error_s": 2, "sent_at": world.now}}


def _given(**fields):
    return {name: value for name, value in fields.items() if value is not None}


def send_inspection(world, route, asset, procedure, readings, by, **given):
    """A phone gives `performed_at`. An import gives its summary, which stands for its one row."""
    if route == CALL:
        return world.inspect(asset, procedure, readings, by, **given)
    if route == IMPORT:
        cells = {"asset": asset.number, "date": f"{world.now.astimezone(ZONE):%Y-%m-%d %H:%M:%S}"}
        rows = (";".join(row) for row in zip(*(cells | readings).items(), strict=True))
        return bring(world, "\n".join(rows), "readings", procedure, mode="current").entry
    body = given | {"id": uuid4(), "asset": asset.id, "procedure": procedure, "readings": readings}
    body |= _given(
        instrument=given.get("instrument") and given["instrument"].id,
        corrects=given.get("corrects") and given["corrects"].uuid,
        crew=given.get("crew") and [person.id for person in given["crew"]],
    )
    if route == API:
        _send(world, by, "/api/v1/entries/", body)
    elif route == PHONE:
        _send(world, by, BATCH, {"entries": [body]} | _phone_clock(world))
    else:  # the page's script posts its form as a batch, with the page's session
        browser = _browser(by)
        assert browser.get(f"/assets/{asset.id}/record/{procedure}/").status_code == 200
        reply = browser.post(BATCH, {"entries": [body]}, content_type="application/json")
        assert reply.status_code == 201, reply.text
    return Entry.objects.get(uuid=body["id"])


def send_fault(world, route, asset, description, mild, seen_at):
    """On a page it is a driver's remark that the train must not run, so it is never mild."""
    body = {"id": uuid4(), "description": description, "severity": "defect" if mild else "unfit"}
    if route == CALL:
        return world.do(report_fault, world.driver, asset=asset, **body)
    if route == PAGE:
        typed = {"id": body["id"], "asset": asset.id, "text": description, "unsafe": "on"}
        _submit(world.driver, f"/assets/{asset.id}/remark/", typed)
    else:
        late = {"performed_at": seen_at} | _phone_clock(world) if route == PHONE else {}
        _send(world, world.driver, f"/api/v1/assets/{asset.id}/fault/", body | late)
    return Entry.objects.get(uuid=body["id"])


def send_run(world, route, train, hours, km, *, ended_at, release, is_extra, day, corrects):
    """The batch takes no runs, so a phone's is a late one to the API, with its time."""
    if route == CALL:
        given = {"ended_at": ended_at, "planned_in": release, "is_extra": is_extra}
        amends = {"corrects": corrects, "remark": "A typo"} if corrects else {}
        return world.run(hours, km, asset=train, **given, **amends)
    if route == IMPORT:
        rows = f"asset;date;km;hours\n{train.number};{day};{km};{hours if hours or not km else ''}"
        before = Entry.objects.latest("id").id
        bring(world, rows, "mileage", "train", by=world.fitter)
        return Entry.objects.get(kind="run", id__gt=before)
    body = {"id": uuid4(), "km": str(km), "confirmed": True} | _given(
        hours=str(hours) if hours else None,
        ended_at=ended_at and ended_at.isoformat(),
        release=release and release.uuid,
        extra=is_extra or None,
        corrects=corrects and corrects.uuid,
        remark=corrects and "A typo",
    )
    if route == PAGE:
        _submit(world.fitter, f"/assets/{train.id}/run/", body)
    else:
        _send(world, world.fitter, f"/api/v1/assets/{train.id}/run/", body)
    return Entry.objects.get(uuid=body["id"])
