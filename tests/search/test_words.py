import unicodedata

import pytest

from inspections.defects.faults import report_fault
from inspections.repairs.repairs import record_repair


def fault(world, text, **given):
    given = {"asset": world.car, "description": text, "severity": "defect"} | given
    return world.do(report_fault, world.driver, **given).findings.get().defect


def flat(world, **given):
    return world.measure(flat_depth_left_mm="2", **given).findings.get().defect


def test_a_defect_is_found_by_its_checks_label_in_any_language(world, search):
    defect, other = flat(world), world.thin_flange()
    for typed in ("ползуны", "глубины ползунов", "повзуни", "flats", "ползун слева"):
        assert search(typed).among(defect, other) == [defect], typed
    assert defect not in search("ползун справа")
    assert search("гребень").among(defect, other) == [other]


def test_a_hit_shows_the_words_that_found_it(world, search):
    defect = flat(world, remark="После юза на спуске")
    assert search("ползуны", language="ru").marked == ["ползуна"]
    assert "Глубина ползуна" in search("ползуны", language="en").row(defect)
    found = search("ползун юзом", language="ru")
    assert (found.marked, "После юза" in found.row(defect)) == (["ползуна", "юза"], True)


def test_a_long_text_is_shown_around_its_hit(world, search):
    filler = "Всё прочее в порядке. " * 15
    remark = world.remark(text=f"Скрип. {filler}Заедают двери. {filler}")
    row = search("дверь").row(remark)
    assert ("Заедают двери" in row, len(row) < 300) == (True, True)
    assert search("скрип дверь").marked == ["Скрип", "двери"]


@pytest.mark.parametrize(
    ("written", "typed"),
    [
        ("Не закрывается дверь", "двери"),
        ("НЕ ЗАКРЫВАЕТСЯ ДВЕРЬ", "не закрываются двери"),
        ("Стук («ДВEPЬ»)", "дверями"),
        ("Трещина оси", "ось"),
        ("Износ колодок", "колодка"),
        ("Потёртый поручень", "потертые поручни"),
        (unicodedata.normalize("NFD", "Ослабла гайка"), "гайки"),
        ("Не зачиняються двері", "дверей"),
        ("Тріщина біля отвору", "отвір"),
        ("Пошкоджене з’єднання", "з'єднанням"),
        ("The doors are sticking", "door sticks"),
        ("Заменён блок 004512", "4512"),
        ("Течь после ТО-2", "то-2 течи"),
    ],
)
def test_peoples_own_words_are_found_in_any_form(world, search, written, typed):
    records = [fault(world, written), world.remark(text=written)]
    others = [fault(world, "Осмотр двора, 2 door"), world.remark(text="Освещение 45120")]
    found = search(typed)
    assert found.among(*records, *others) == records
    assert found.marked


def test_a_remark_is_found_by_its_topic_and_its_answer(world, search):
    remark, other = world.remark(topic="doors", text="Заедает"), world.remark(text="Шум")
    assert search("двері заедают").among(remark, other) == [remark]
    world.answer(other)
    found = search("adjusting")
    assert (found.among(remark, other), found.marked) == ([other], ["Adjusted"])


def test_the_defect_that_a_remark_opened_is_found_by_its_topic(world, search):
    remark = world.remark(topic="lighting", text="Темно", unsafe=True)
    assert remark.entry.findings.get().defect in search("освещения")


def test_a_defect_is_found_by_its_place_and_its_repair(world, search):
    defect = fault(world, "Течь", place="Под кабиной")
    world.do(record_repair, world.fitter, defect=defect, description="Заменена прокладка")
    assert defect in search("кабина")
    assert "Заменена прокладка" in search("течи прокладки").row(defect)


def test_an_assets_number_narrows_the_words(world, search):
    train = world.add_train("2")
    here, there = world.remark(text="Дверь"), world.remark(train.fitted[0], text="Дверь")
    unrelated, defect = world.remark(text="Шум"), flat(world)
    for typed in ("двери 101", "двери вагона № 101"):
        assert search(typed).among(here, there, unrelated) == [here], typed
    assert search("двери 2").among(here, there) == [there]
    assert (defect in search("ползун 101"), defect in search("ползун 201")) == (True, False)


def test_what_is_open_comes_before_what_is_closed(world, search):
    first, second, third = (world.remark() for _each in range(3))
    world.sign(world.answer(third), world.driver)
    assert search("doors").among(first, second, third) == [second, first, third]


def test_what_people_typed_stays_text(world, search):
    world.remark(text="<b>дверь</b> & mark amp")
    text = search("<b>двери</b> mark amp").text
    assert "&lt;<mark>b</mark>&gt;<mark>дверь</mark>" in text
    assert "<b>" not in text


def test_a_word_too_long_for_an_index_is_still_recorded(world, search):
    word = "".join(chr(ord("а") + n * n % 2003 % 32) for n in range(2000))
    assert world.remark(text=f"{word} дверь") in search("двери")


@pytest.mark.parametrize(
    "typed",
    [
        *("", " ", "№", "«»", "-", "%", "_", "\\", "[", "(", "*", "'", "\0", "²", "٣", "ß", "İ"),
        *("ъ" * 100, "9" * 40, "1-" * 50, "a b c d e f g h i j k l", "0", "наряд", "门", "é-\\d"),
    ],
)
def test_whatever_is_typed_gets_a_page(world, search, typed):
    remark = world.remark()
    assert remark not in search(typed)
