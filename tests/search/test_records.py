"""Work orders, acts and entries; and what comes first."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from inspections.journal.models import Entry
from metro.search import entries


def test_a_work_order_is_found_by_its_number(world, search):
    order, other = world.raise_order("maintenance.to2"), world.raise_order("maintenance.to3")
    for typed in ("наряд {}", "наряда №{}", "work order {}", "order 00{}"):
        assert search(typed.format(order.id)).links == [order.get_absolute_url()], typed
    assert other in search(f"№ {other.id}")


def test_a_work_order_is_found_by_its_note_and_its_work(world, search):
    noted = world.raise_order("maintenance.to2", note="Взять запасные колодки")
    repair = world.raise_order(defect=world.thin_flange())
    answer = world.raise_order(answers=world.remark(text="Скрип", topic="doors").entry)
    orders = [noted, repair, answer, world.raise_order("maintenance.to3")]
    for typed, order in (
        ("колодок", noted),
        ("наряд ТО-2", noted),
        ("то-2 колодка", noted),
        ("гребни", repair),
        ("ремонт гребня", repair),
        ("скрипит", answer),
        ("двери", answer),
    ):
        assert search(typed).among(*orders) == [order], typed
    assert "Взять запасные колодки" in search("колодок").row(noted)


def test_an_exact_number_comes_before_assets_that_only_hold_it(world, search):
    world.add("car", f"9{(defect := world.thin_flange()).id}9")
    world.update(world.train, number="X")
    assert search(f"№ {defect.id}").starts_with(defect)


def test_a_defect_and_a_remark_are_found_by_their_numbers(world, search):
    defect, remark = world.thin_flange(), world.remark()
    assert search(f"дефект {defect.id}").links == [defect.get_absolute_url()]
    assert search(f"зауваження № {remark.entry.number}").links == [remark.get_absolute_url()]


def test_an_act_and_an_entry_are_found_by_number_title_and_uuid(world, search):
    act = (entry := world.sign(world.measure())).acts.get()
    for typed in ("№ 1", "акт 1", "акт обмера № 1", "акты обмера", str(act.uuid)):
        assert act in search(typed), typed
    for typed in (f"запись {entry.number}", "обмеры колёсных пар", str(entry.uuid)):
        assert entry in search(typed), typed
    assert act not in search("вагон 1")


@pytest.mark.parametrize("typed", ["обмер", "установ"])
def test_an_entry_is_found_by_its_title_however_old(world, search, monkeypatch, typed):
    world.measure(), world.maintain(), world.maintain()
    everything = search(typed).links
    monkeypatch.setattr(entries, "RECENT", 2)
    assert Entry.objects.count() > entries.RECENT
    assert search(typed).links == everything != []


def test_more_hits_take_no_more_queries(world, search):
    def count():
        world.raise_order(answers=world.remark(text="Ползун").entry)
        world.raise_order(defect=world.thin_flange(next(wheelsets), remark="Ползун"))
        with CaptureQueriesContext(connection) as log:
            assert search("ползуны").links
        return len(log)

    wheelsets = iter(world.wheelsets)
    _first, few, _more, many = (count() for _each in range(4))
    assert many == few
