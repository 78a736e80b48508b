import re
from datetime import date, timedelta
from uuid import uuid4

import pytest
from django.db import OperationalError

from inspections.journal.labels import book_of
from inspections.journal.models import Journal
from inspections.printouts import rendering, requesting
from inspections.printouts.models import Printout
from inspections.printouts.rendering import render_next
from tests.pdfs import text_of
from tests.refusals import invalid, refused

DAY = timedelta(days=1)
MARKUP = "<b>Ґудзик</b> & Ё"


def printed(world, printout):
    render_next(now=world.now)
    return text_of(bytes(world.fresh(printout).pdf))


def passport(world, asset, by=None, **given):
    return world.do(requesting.print_passport, by or world.foreman, asset=asset, **given)


def book(world, since=12, until=12, by=None):
    days = {"since": date(2026, 5, since), "until": date(2026, 5, until)}
    return world.do(
        requesting.print_book,
        by or world.foreman,
        unit=world.units["north"],
        book="readiness",
        **days,
    )


def test_a_fitting_is_in_the_passports_of_both_the_car_and_the_wheelset(world, clock):
    world.sign(world.measure(remark=MARKUP))
    world.run(km=1234)
    clock.shift(DAY)
    world.swap(world.wheelset, world.add_spare())
    car = printed(world, passport(world, world.car))
    for expected in ("Passport: Car 101", "Wheelset spare 2 13.05.2026 04:30 still there", "1234"):
        assert expected in car
    wheelset = printed(world, passport(world, world.wheelset))
    for expected in (
        "Car 101 2 12.05.2026 04:20 13.05.2026 04:30",
        "Too few readings",
        MARKUP,
        "28.5",
    ):
        assert expected in wheelset


def test_the_readiness_book_holds_its_period_with_corrections_marked_and_its_head(world, clock):
    first = world.sign(world.maintain())
    world.sign(world.maintain(corrects=first, remark=MARKUP))
    world.sign(world.maintain("to2"), world.fitter, rejection="Wrong kind")
    world.sign(world.maintain("to3"), world.fitter, world.als, world.foreman)
    world.release()
    world.accept()
    clock.shift(DAY)
    world.maintain("tr1")
    text = printed(world, book(world))
    for expected in (
        "Entries № 1 to 6",
        "replaced by № 2",
        "replaces № 1",
        MARKUP,
        "Wrong kind",
        "Checked: Test als",
        "Performed: Test driver",
        Journal.objects.get(book="readiness").head,
    ):
        assert expected in text
    assert "ТР-1" not in text


def test_a_book_leaves_out_another_depots_assets_and_says_so(world):
    leaving = world.add_train("2")
    world.maintain()
    world.inspect(leaving.fitted[0], "maintenance.to1", {"faults": []})
    world.maintain()
    world.update(leaving, unit=world.units["south"])
    text = printed(world, book(world))
    assert ("Car 201" in text, "another unit: 1." in text) == (False, True)


def test_a_book_that_is_empty_or_backwards_is_refused(world):
    with invalid("", "no entry"):
        book(world)
    world.maintain()
    world.maintain()
    with invalid("until", "before the start"):
        book(world, since=13)
    with invalid("", "no entry"):
        book(world, by=world.outsider)


def test_a_print_is_made_in_the_readers_language_and_shown_to_them_alone(world, page):
    client, typed = page(world.auditor), {"id": uuid4(), "asset": world.car.id}
    address = client.post(
        f"/assets/{world.car.id}/print/", typed, headers={"Accept-Language": "uk"}
    ).url
    assert client.get(f"{address}pdf/").status_code == 409
    render_next(now=world.now)
    assert "Паспорт: Вагон 101" in text_of(client.get(f"{address}pdf/").content)
    assert page(world.chief).get(f"{address}pdf/").status_code == 404
    with refused("forbidden"):
        passport(world, world.car, world.outsider)
    with refused("conflict"):
        passport(world, world.car, id=typed["id"])


def test_one_that_its_worker_dies_on_is_tried_once_more_and_then_reported(
    world, clock, monkeypatch
):
    def die(_html):
        raise SystemExit

    printout = passport(world, world.car)
    monkeypatch.setattr(rendering, "lay_out_whole", die)
    for _attempt in range(2):
        with pytest.raises(SystemExit):
            render_next(now=world.now)
        render_next(now=world.now)  # still claimed, so not taken again
        clock.shift(timedelta(minutes=16))
    render_next(now=world.now)
    assert world.fresh(printout).state == "failed"
    clock.shift(7 * DAY)
    render_next(now=world.now)
    assert not Printout.objects.exists()


def test_an_annulled_entry_says_so_with_the_book_and_number_of_its_annulment(world):
    annulment = world.annul(world.sign(world.maintain()))
    text = printed(world, book(world))
    assert annulment.journal.book != "readiness"
    assert f"annulled by № {annulment.number} ({book_of(annulment)})" in text
    assert not any(word in text for word in ("replaced", "Corrected"))


def test_a_wheels_wear_reads_down_one_column_and_each_book_has_its_own(world):
    world.measure()
    world.thin_flange(confirmed=True)
    world.measure(flat_depth_left_mm="0.1")
    world.release(train=world.add_train("2"), route="17")
    days = {"since": date(2026, 5, 12), "until": date(2026, 5, 12), "unit": world.units["north"]}

    def columns(name):
        printout = world.do(requesting.print_book, world.foreman, book=name, **days)
        rows = re.findall(r"<tr.*?</tr>", rendering.printout_html(printout, world.now), re.DOTALL)[
            1:
        ]
        cells = (re.findall(r"<t[dh][ >].*?</t[dh]>", row, re.DOTALL) for row in rows)
        texts = ([" ".join(re.sub("<.*?>", " ", cell).split()) for cell in row] for row in cells)
        return {heading: own for heading, *own in zip(*texts, strict=True)}

    wheels = columns("wheelsets")
    assert wheels["Flange thickness, left 25 … 33 mm"] == ["29 mm", "24.8 mm Unfit", "29 mm"]
    assert ["0.1 mm" in text or "33 mm" in text for text in wheels["Entry"]] == [
        False,
        False,
        True,
    ]
    assert columns("readiness")["Route"] == ["17"]


def test_a_busy_database_does_not_count_against_a_print(world, clock, monkeypatch):
    def time_out(_html):
        raise OperationalError("canceling statement due to lock timeout")

    printout = passport(world, world.car)
    with monkeypatch.context() as busy:
        busy.setattr(rendering, "lay_out_whole", time_out)
        for _attempt in range(3):
            render_next(now=world.now)
            clock.shift(timedelta(minutes=2))
    render_next(now=world.now)
    assert world.fresh(printout).state == "ready"
