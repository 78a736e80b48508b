"""What is guessed, left out or asked about in a clerk's own table."""

from datetime import date
from decimal import Decimal

import pytest

from tests.judge.command import WHEELS, judge_text
from tests.spreadsheets import spreadsheet

HEAD = "Толщ. гребня лев.;Толщ. гребня прав.;Прокат Л;Прокат П"
GOOD = "29;29;1;1"


@pytest.fixture
def table(tmp_path):
    return lambda text, *flags: judge_text(tmp_path / "in.csv", text, *WHEELS, *flags)


@pytest.mark.parametrize(
    ("heading", "key"),
    [
        ("Ползун слева", "flat_depth_left_mm"),
        ("Глуб. ползуна, мм (правое колесо)", "flat_depth_right_mm"),
        ("Левое колесо: неравн. прокат", "uneven_wear_left_mm"),
        ("Повзун ліворуч", "flat_depth_left_mm"),
        ("Ø колеса П", "diameter_right_mm"),
        ("Wheel dia. LH", "diameter_left_mm"),
        ("Межбанд. расст.", "back_to_back_mm"),
    ],
)
def test_a_short_heading_is_known(table, heading, key):
    assert table(f"{HEAD};{heading}\n{GOOD};7\n").records[0]["readings"][key] == "7"


@pytest.mark.parametrize(
    "heading",
    [
        "Длина ползуна Л",
        "Глубина слева",
        "Прокат Л (повторно)",
        "Ползун Л, см",
        "Sd",
        "Выщербина, мм",
        "",
    ],
)
def test_numbers_that_may_be_a_reading_are_asked_about_however_late_they_come(table, heading):
    text = f"{HEAD};{heading}\n" + f"{GOOD};\n" * 1200 + f"{GOOD};2\n"
    asked = table(text)
    assert (asked.status, asked.out, "--map" in asked.err) == (2, "", True)
    assert table(text, "--map", f"{heading or 5}=flat_depth_left_mm").verdicts[-1] == "unfit"
    assert table(text, "--map", f"{heading or 5}=").verdicts[-1] == "fit"


@pytest.mark.parametrize("heading", ["Смена", "Таб. №", "Температура", "depot_id", "Бригада"])
def test_other_numbers_are_only_named(table, heading):
    run = table(f"{HEAD};{heading}\n{GOOD};3\n")
    assert (run.verdicts, heading in run.err) == (["fit"], True)


def test_mapping_other_readings_by_hand_does_not_excuse_a_close_one(table):
    run = table(
        f"{HEAD.replace('Прокат Л', 'Wt')};Длина ползуна Л\n{GOOD};2\n",
        "--map",
        "Wt=tread_wear_left_mm",
    )
    assert (run.status, "“Длина ползуна Л” has numbers" in run.err) == (2, True)


def test_a_pair_needs_its_order_and_both_its_halves(table):
    text = "Гребень;Прокат П/Л\n29/24;1/2\n29;1/2\n29/-;01.фев\n"
    assert "--sides left-right" in table(text).err
    pair, single, spoilt = table(text, "--sides", "right-left").records
    assert [pair["readings"][f"{name}_left_mm"] for name in ("flange_thickness", "tread_wear")] == [
        "24",
        "2",
    ]
    assert "needs two values" in single["error"]
    assert "Excel has turned this into a date" in spoilt["error"]


@pytest.mark.parametrize("cell", [date(2026, 2, 1), "01.фев", 46054])
def test_a_reading_that_excel_took_for_a_date_is_refused(table, cell):
    [record] = table(spreadsheet("xlsx", [HEAD.split(";"), [29, 29, cell, Decimal("1.4")]])).records
    assert record["error"].startswith("Row 2, column “Прокат Л”")


def test_axles_counted_within_a_bogie_are_the_cars_own(table):
    run = table(f"Вагон;Тележка;Ось;{HEAD}\n1011;2;1;{GOOD}\n;;2;{GOOD}\n1012;;1;{GOOD}\n")
    assert [each.get("asset") for each in run.records] == ["1011/3", "1011/4", None]


def test_a_forgotten_number_is_not_taken_from_the_car_above(table):
    run = table(f"Вагон;Ось;{HEAD}\n1011;3;{GOOD}\n;4;{GOOD}\n;1;{GOOD}\n")
    assert [each["asset"] for each in run.records] == ["1011/3", "1011/4", None]


@pytest.mark.parametrize(
    ("titles", "day"),
    [
        ("Обмер от 20.12.2026", "2026-12-20"),
        ("УТВЕРЖДАЮ\n«14» декабря 2026 г.\nДата обмера: 20.12.2026", "2026-12-20"),
        ("УТВЕРЖДАЮ\n«14» декабря 2026 г.\nЖурнал обмера", None),
        ("Приложение 2 к приказу от 01.02.2015", None),
        ("Обмеры за 14–20 декабря 2026 г.", None),
        ("Обмеры с 14.12.2026 по 20.12.2026", None),
    ],
)
def test_a_title_dates_the_rows_only_if_it_can_mean_nothing_else(table, titles, day):
    assert table(f"{titles}\n№ КП;{HEAD}\n7;{GOOD}\n").records[0]["date"] == day


def test_sheets_that_may_be_copies_are_not_read_together_unasked(table):
    file = spreadsheet("xlsx", {n: [HEAD.split(";"), [29, 29, 1, 1]] for n in ("Май", "Май (2)")})
    assert "Several sheets hold such a table: Май, Май (2). Choose one" in table(file).err
    assert table(file, "--sheet", "*").verdicts == ["fit", "fit"]


def test_a_column_for_signatures_makes_no_signature_lines(table):
    run = table(f"№ КП;{HEAD};Подпись\n7;{GOOD};______\n8;;;;;______\nМастер;;;;;______\n")
    assert run.verdicts == ["fit", "incomplete"]
