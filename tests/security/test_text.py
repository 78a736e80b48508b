"""What people type stays text, wherever it goes. test_routes looks at every page."""

import csv
import io
from xml.etree import ElementTree

import icalendar
import pytest
from django.core import mail
from python_calamine import CalamineWorkbook

from inspections.acts.models import Act
from inspections.acts.rendering import act_html, render_pdf
from inspections.approvals.people import save_person
from inspections.approvals.settings import save_settings
from inspections.mail.outbox import send_owed
from inspections.register.models import Metro
from tests.pdfs import text_of

NAME = '=1+1<b>"&\r\nBcc: x@metro.invalid;'
ON_ONE_LINE = " ".join(NAME.split())


@pytest.fixture
def named(world):
    world.update(world.car, number=NAME)
    world.update(world.wheelset, number=NAME)
    world.fitter = world.save(save_person, world.fitter, name=NAME)
    world.save(save_settings, Metro.objects.get(), name=NAME)
    return world


def test_in_mail(named):
    named.thin_flange(remark=NAME)
    send_owed(now=named.now)
    letter = mail.outbox[0]
    assert (ON_ONE_LINE in letter.subject, letter.message()["Bcc"]) == (True, None)
    assert "=1+1<b>" in letter.body
    assert "=1+1&lt;b&gt;" in letter.alternatives[0].content
    assert "<b>" not in letter.alternatives[0].content


def test_in_a_calendar_feed(named, api, client):
    feed = client.get(api(named.fitter).post("/api/v1/me/feed/").json()["url"]).content
    events = icalendar.Calendar.from_ical(feed).walk("VEVENT")
    assert any(ON_ONE_LINE in event["summary"] for event in events)
    assert b"\nBcc" not in feed


def test_in_an_act(named):
    named.sign(named.measure(remark=NAME))
    printed = text_of(render_pdf(act_html(Act.objects.latest("id"))))
    assert printed.count('=1+1<b>"&') >= 4  # the metro, the wheelset, its author and the remark


def test_in_a_drawing(named):
    drawing = ElementTree.fromstring(named.status().drawing)
    assert "".join(drawing.itertext()).startswith('=1+1<b>"&')


@pytest.mark.parametrize("address", ["/assets/", "/people/", "/journal/"])
def test_in_exports(named, page, address):
    named.measure(remark=NAME)
    client = page(named.admin)
    text = client.get(f"{address}?export=csv").getvalue().decode("utf-8-sig")
    cells = [cell for row in csv.reader(io.StringIO(text, newline="")) for cell in row]
    assert any(cell.startswith("'=1+1") for cell in cells)
    assert not any(cell.startswith(("=", "Bcc")) for cell in cells)
    workbook = io.BytesIO(client.get(f"{address}?export=xlsx").getvalue())
    rows = CalamineWorkbook.from_filelike(workbook).get_sheet_by_index(0).to_python()
    assert any(str(cell).startswith("=1+1<b>") for row in rows for cell in row)
