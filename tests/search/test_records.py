"""Work orders, acts and entries; and what comes first."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from metro.search.page import ROWS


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
        ("наряды двери", answer),
        ("ремонт", repair),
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
def test_an_entry_is_found_by_its_title_however_old(world, search, clock, typed):
    world.measure()
    found = search(typed).links
    clock.shift(timedelta(days=30))
    assert search(typed).links == found != []


def test_work_is_found_on_each_asset_with_the_latest_first(world, search):
    measured = [world.measure(wheelset) for wheelset in world.wheelsets[:3]][::-1]
    assert search("обмер").among(*measured) == measured


def test_the_sorts_share_the_page_and_each_leads_to_more_of_its_own(world, search):
    remarks = [world.remark(text="Скрип & стук", unsafe=True) for _each in range(ROWS)][::-1]
    found = search("скрип & стук")
    assert found.among(*remarks) == remarks[: ROWS // 2]
    assert "?q=%D1%81%D0%BA%D1%80%D0%B8%D0%BF%20%26%20" in found.text
    assert '&amp;in=remarks">Show more' in found.text
    more = search("скрип & стук", only="remarks")
    assert more.links == [remark.get_absolute_url() for remark in remarks]
    assert "Nothing was found." in search("скрип", only="no such sort").text


def test_a_rail_flaw_is_found_by_what_its_code_means(world, district, search):
    defect = district.flaw("ПК 5+10", code="21,2").findings.get().defect
    rules = world.metro.rulebook.contents.rail_flaws
    flaw_class = rules.classes[defect.entry.typed_details.flaw_class]
    for typed in (rules.kinds[defect.variant].uk, flaw_class.label.ru):
        assert defect in search(typed, district.roadmaster), typed


def test_more_hits_take_no_more_queries(world, page):
    def count():
        world.raise_order(answers=world.remark(text="Ползун").entry)
        world.raise_order(defect=world.thin_flange(next(wheelsets), remark="Ползун"))
        client = page(world.foreman)
        with CaptureQueriesContext(connection) as log:
            assert "<mark>" in client.get("/search/", {"q": "ползуны"}).text
        return len(log)

    wheelsets = iter(world.wheelsets)
    _first, few, _more, many = (count() for _each in range(4))
    assert many == few
