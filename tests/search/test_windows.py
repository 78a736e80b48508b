"""A search reads the open and the newest records first. That must not show in what it finds."""

from uuid import uuid4

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from inspections.defects.faults import report_fault
from inspections.work_orders.models import WorkOrder
from metro.search import narrowing, page, windows
from rollingstock.models import Remark


@pytest.fixture
def set_window(monkeypatch):
    def to(size):
        monkeypatch.setattr(narrowing, "recent", lambda _size, near: windows.recent(size, near))

    return to


@pytest.fixture
def records(world):
    """A defect, a remark, and an order for each."""

    def make(text, is_open=False, asset=None):
        given = {"asset": asset or world.car, "description": text, "severity": "defect"}
        fault = report_fault(id=uuid4(), author=world.driver, now=world.now, **given)
        defect, remark = fault.findings.get().defect, world.remark(asset, text=text)
        orders = world.raise_order(defect=defect), world.raise_order(answers=remark.entry)
        if not is_open:
            world.void(defect)
            world.sign(world.answer(remark), world.driver)
            assert Remark.objects.get(id=remark.id).is_closed
            assert not any(WorkOrder.objects.get(id=each.id).is_open for each in orders)
        return defect, remark, *orders

    return make


def test_an_old_hit_is_found_behind_many_newer_records(records, search, set_window):
    old = records("Скрипит дверь")
    for _each in range(6):
        records("Не горит фара")
    set_window(2)
    for typed in ("двери", "скрипит дверь", "дверь 101"):
        assert len(search(typed).among(*old)) == len(old), typed
    assert old[1] in search("двери", only="remarks")


def test_the_order_is_kept_wherever_the_window_ends(records, search, set_window, monkeypatch):
    monkeypatch.setattr(page, "ROWS", 3)
    monkeypatch.setattr(page, "FEWEST", 3)
    still_open, _oldest, older = (records("Дверь", is_open=n == 0) for n in range(3))
    records("Фара")
    newest = records("Дверь")
    records("Фара")
    expected = [each[sort] for sort in (0, 1) for each in (still_open, newest, older)]
    expected += [still_open[3], still_open[2], newest[3]]
    for size in range(1, 14):
        set_window(size)
        found = search("двери")
        assert found.links == [each.get_absolute_url() for each in expected], size
        assert found.text.count("Show more") == 3, size


def test_a_new_order_is_found_by_its_old_defect_which_keeps_its_place(
    world, search, set_window, monkeypatch
):
    monkeypatch.setattr(page, "ROWS", 1)
    monkeypatch.setattr(page, "FEWEST", 1)
    *old, newer, other = (
        world.thin_flange(wheelset, remark=text)
        for wheelset, text in zip(world.wheelsets, ("Скрип", "Скрип", "Скрип", ""), strict=False)
    )
    orders = [world.raise_order(defect=each) for each in (other, *old)]
    for defect in (*old, newer, other):
        world.void(defect)
    set_window(2)
    assert search("скрип").links == [newer.get_absolute_url(), orders[-1].get_absolute_url()]


def test_a_word_that_fills_the_page_from_new_records_reads_no_older_note(
    records, search, set_window, monkeypatch
):
    monkeypatch.setattr(page, "ROWS", 1)
    monkeypatch.setattr(page, "FEWEST", 1)
    *_older, newest = (records("Дверь") for _each in range(4))
    set_window(2)
    with CaptureQueriesContext(connection) as log:
        found = search("двери")
    assert found.among(*newest) == [newest[0], newest[1], newest[3]]
    reads = [each["sql"] for each in log if "\"remark\" <> ''" in each["sql"]]
    assert ["refers_to_id IN" in sql for sql in reads] == [True]
