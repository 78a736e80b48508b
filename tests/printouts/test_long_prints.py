import io
import random
import re
from contextlib import nullcontext
from datetime import timedelta
from uuid import uuid4

import pytest
from django.db import OperationalError
from PIL import Image
from pypdf import PdfReader

from inspections.acts.models import Act
from inspections.acts.pdf import splitting
from inspections.attachments.attaching import MOST_TO_AN_ENTRY
from inspections.attachments.redrawing import LONGEST_SIDE
from inspections.journal.models import Journal
from inspections.printouts import book, rendering
from inspections.printouts.models import Printout, PrintoutPart
from inspections.printouts.rendering import render_next
from inspections.printouts.requesting import print_book, print_passport
from inspections.procedures.batches import Inspection, record_inspections
from tests.pdfs import faults_of, text_of
from tests.photos import attach
from tests.printouts.capped_worker import MOST_MB, peak_mb_of_printing
from tests.world import GOOD_WHEELS

LONGEST_REMARK = ("Гребень осмотрен, выщербин нет. " * 130)[:3980]
CLAIM_ENDED = rendering.LONGEST + timedelta(minutes=1)


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(book, "BATCH", 3)


def measure(world, numbers, wheelset=None, remark=""):
    """An entry for each number, marked with it."""
    usual = {"asset": wheelset or world.wheelset, "procedure": "wheelset.measurement"}
    usual |= {"readings": GOOD_WHEELS, "instrument": world.gauge}
    items = [Inspection(id=uuid4(), remark=f"{remark} mark{n}x", **usual) for n in numbers]
    return record_inspections(inspections=items, author=world.fitter, now=world.now)


def marks_in(pdf):
    return [int(n) for n in re.findall(r"mark(\d+)x", text_of(pdf))]


def ask_for_book(world):
    days = {"since": world.today, "until": world.today}
    return world.do(print_book, world.foreman, unit=world.units["north"], book="wheelsets", **days)


def download(world, page, document):
    reply = page(world.foreman).get(f"{document.get_absolute_url()}pdf/")
    pdf = reply.getvalue()
    assert (reply.status_code, int(reply["Content-Length"])) == (200, len(pdf))
    assert faults_of(pdf) == []
    return pdf


def finished(world, page, printout):
    for _sweep in range(5):
        render_next(now=world.now)
    return download(world, page, printout)


def before_part(monkeypatch, number, act):
    """Have something happen once, as the worker comes to lay out that part."""
    lay_out, count = rendering.lay_out_part, iter(range(1, 100))

    def interrupted(*html, **options):
        if next(count) == number:
            act()
        return lay_out(*html, **options)

    monkeypatch.setattr(rendering, "lay_out_part", interrupted)


@pytest.mark.usefixtures("small_batches")
def test_a_long_book_shows_its_progress_and_is_one_file_of_the_journal_as_it_was(world, page, api):
    first, *_others = measure(world, range(8))
    world.measure(corrects=first, remark="mark8x")
    head, client = Journal.objects.get(book="wheelsets").head, api(world.foreman)
    asked = {"unit": world.units["north"].id, "book": "wheelsets", "id": uuid4()}
    client.post("/api/v1/printouts/book/", asked | {"since": world.today, "until": world.today})
    address, seen = f"/api/v1/printouts/{asked['id']}/", []
    for _batch in range(3):
        assert client.get(f"{address}pdf/").status_code == 409
        render_next(now=world.now)
        measure(world, [99])
        shown = page(world.foreman).get(f"/printouts/{asked['id']}/").text
        state = client.get(address).json()
        seen.append((state["state"], state["percent"], f'value="{state["percent"]}"' in shown))
    assert seen == [("waiting", 33, True), ("waiting", 66, True), ("ready", 100, False)]
    pdf = download(world, page, Printout.objects.get())
    assert client.get(f"{address}pdf/", HTTP_ACCEPT="application/pdf").getvalue() == pdf
    assert marks_in(pdf) == list(range(9))
    text = text_of(pdf)
    for once in (head, "Entries № ", "replaced by № ", "Pages in all: 3"):
        assert text.count(once) == 1, once
    assert "Print it again" not in text


@pytest.mark.usefixtures("small_batches")
def test_a_short_print_does_not_wait_for_a_long_book_to_end(world):
    measure(world, range(7))
    long, short = ask_for_book(world), world.do(print_passport, world.foreman, asset=world.car)
    for _sweep in range(2):
        render_next(now=world.now)
    assert (world.fresh(long).state, world.fresh(short).state) == ("waiting", "ready")


@pytest.mark.usefixtures("small_batches")
@pytest.mark.parametrize("death", [SystemExit, OperationalError])
def test_a_book_goes_on_from_its_last_whole_batch(world, page, clock, monkeypatch, death):
    def die():
        raise death

    measure(world, range(8))
    printout = ask_for_book(world)
    render_next(now=world.now)
    first_batch = list(printout.parts.values_list("id", flat=True))
    monkeypatch.setattr(splitting, "PART_WEIGHT", 1500)
    before_part(monkeypatch, 2, die)
    with pytest.raises(death) if death is SystemExit else nullcontext():  # the other puts it off
        render_next(now=world.now)
    render_next(now=world.now)  # still claimed, so not taken again
    assert printout.parts.count() == 2
    clock.shift(CLAIM_ENDED)
    assert marks_in(finished(world, page, printout)) == list(range(8))
    assert printout.parts.filter(id__in=first_batch).exists()


@pytest.mark.usefixtures("small_batches")
def test_a_worker_that_was_taken_for_dead_adds_nothing(world, page, clock, monkeypatch, caplog):
    def stall():
        clock.shift(CLAIM_ENDED)
        render_next(now=world.now)

    measure(world, range(8))
    printout = ask_for_book(world)
    before_part(monkeypatch, 2, stall)
    assert marks_in(finished(world, page, printout)) == list(range(8))
    assert "taken over by another worker" in caplog.text


@pytest.mark.usefixtures("small_batches")
def test_a_book_says_so_if_an_asset_leaves_the_unit_while_it_is_printed(world, page):
    leaving = world.add_spare()
    measure(world, range(4))
    measure(world, [4], leaving)
    printout = ask_for_book(world)
    render_next(now=world.now)
    world.update(leaving, unit=world.units["south"])
    pdf = finished(world, page, printout)
    assert (marks_in(pdf), "Print it again" in text_of(pdf)) == ([0, 1, 2, 3], True)


@pytest.mark.usefixtures("small_batches")
def test_no_parts_are_kept_of_a_book_that_failed_or_is_old(world, page, clock, monkeypatch):
    measure(world, range(4))
    finished(world, page, old := ask_for_book(world))
    failing = ask_for_book(world)
    before_part(monkeypatch, 2, lambda: 1 / 0)
    for _sweep in range(2):
        render_next(now=world.now)
    assert world.fresh(failing).state == "failed"
    assert set(PrintoutPart.objects.values_list("printout", flat=True)) == {old.id}
    clock.shift(rendering.KEPT + timedelta(hours=1))
    render_next(now=world.now)
    assert not PrintoutPart.objects.exists()


def test_a_passports_chart_draws_one_of_the_marks_that_would_cover_each_other(world):
    measure(world, range(5))
    world.measure(flange_thickness_left_mm="28")
    printout = world.do(print_passport, world.foreman, asset=world.wheelset)
    flange, tread = rendering.printout_html(printout, world.now).split("<svg")[1:]
    assert (flange.count("<circle"), tread.count("<circle")) == (2, 1)


@pytest.mark.slow
@pytest.mark.process
def test_a_long_book_and_a_long_passport_are_printed_in_bounded_memory(committed_world, page):
    world = committed_world
    measure(world, range(40), remark=LONGEST_REMARK)
    measure(world, range(40, 510))
    printouts = ask_for_book(world), world.do(print_passport, world.foreman, asset=world.wheelset)
    assert peak_mb_of_printing(world.now) < MOST_MB
    for printout in printouts:
        assert marks_in(download(world, page, printout)) == list(range(510))


@pytest.mark.slow
@pytest.mark.process
def test_an_act_with_the_most_photos_is_printed_in_bounded_memory(committed_world, page):
    world, size = committed_world, (LONGEST_SIDE, LONGEST_SIDE)
    entry, dice = world.measure(), random.Random(1)
    for _photo in range(MOST_TO_AN_ENTRY):
        noise = Image.frombytes("RGB", size, dice.randbytes(3 * LONGEST_SIDE**2))  # the largest
        noise.save(photo := io.BytesIO(), "JPEG")
        attach(world, photo.getvalue(), entry=entry)
    world.sign(entry)
    assert peak_mb_of_printing(world.now) < MOST_MB
    pages = PdfReader(io.BytesIO(download(world, page, Act.objects.get()))).pages
    drawn = [sheet.get_contents().get_data().count(b" Do") for sheet in pages]
    assert sum(drawn) == MOST_TO_AN_ENTRY
