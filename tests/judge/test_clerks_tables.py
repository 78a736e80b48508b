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


WIDE = "Гребень 1Л;Гребень 1П;Гребень 2Л;Гребень 2П;Прокат 1Л;Прокат 1П;Прокат 2Л;Прокат 2П"
THIN = "22;29;1;1"


@pytest.mark.parametrize(
    ("text", "verdicts"),
    [
        (f"Вагон;{WIDE};Дефекты\n1;29;29;29;29;1;1;1;1;нет\n2;;;;;;;;;axle_crack", "fit fit error"),
        (
            "КП;Параметр;Л;П;Дефекты\n1;Гребень;29;29;нет\n;Прокат;1;1;axle_crack\n2;;;;axle_crack",
            "unfit error",
        ),
        (f"Примечание;КП;{HEAD}\n;1-1;{GOOD}\nСреднее из трёх замеров;1-2;{THIN}", "fit unfit"),
        (f"КП;Как;{HEAD}\n5012;всего 2 замера;{THIN}\nВсего;;29;29;1;1", "unfit"),
        (f"КП;{HEAD};Выявленные дефекты\n1;{GOOD};\n;;;;;Трещина оси", "fit unfit"),
        ("Колёсная пара № 1-1\nПараметр;Л;П\nГребень;22;29\nПрокат;1;1\nМастер ______;;", "unfit"),
    ],
)
def test_no_finding_is_lost_with_a_row_that_looks_like_no_record(table, text, verdicts):
    assert table(text).verdicts == verdicts.split()


@pytest.mark.parametrize(
    "text",
    [
        f"КП;{HEAD};Дефекты при осмотре\n1;{GOOD};Трещина оси",
        f"КП;{HEAD};Ползун на колесе, глубина\n1;{GOOD};2,5 мм.",
        f"Вагон;Ось;{HEAD}\nТележка 2;;;;;\n1011;1;{THIN}",
        f"Вагон;Тележка;Ось;{HEAD}\n1011;задняя;1;{THIN}",
    ],
)
def test_what_could_hide_a_finding_or_move_it_stops_the_file(table, text):
    run = table(text)
    assert (run.status, run.out) == (2, "")


def test_bogies_are_counted_through_with_the_wheels_across_too(table):
    run = table(f"Вагон;Тележка;{WIDE}\n1011;2;29;29;29;29;1;1;1;1")
    assert [each["asset"] for each in run.records] == ["1011/3", "1011/4"]


@pytest.mark.parametrize(
    ("title", "line", "second"),
    [
        ("Вагон № 1011, 19.12.2026", "Вагон 1012 от 20.12.2026", ("1012/2", "2026-12-20")),
        ("Вагон № 1011, 19.12.2026", "Обмер 20.12.2026", ("1011/2", "2026-12-20")),
        ("Вагон № 1011, 19.12.2026", "КП переставлена с вагона 1012", ("1011/2", "2026-12-19")),
        ("Вагон № 1011, 19.12.2026", "Дата последней обточки 05.03.2026", ("1011/2", "2026-12-19")),
        ("Вагон 81-717 1011. Шаблон поверен 15.01.2026", "Без замечаний", (None, None)),
    ],
)
def test_a_line_between_the_rows_is_a_caption_only_if_it_says_no_more(table, title, line, second):
    record = table(f"{title}\nОсь;{HEAD}\n1;{GOOD}\n{line};;;;\n2;{GOOD}").records[-1]
    assert (record["asset"], record["date"]) == second


def test_a_cars_number_is_no_year(table):
    assert table(f"Обмер, вагон 2014\nКП;Дата;{HEAD}\n1;30.12;{GOOD}").verdicts == ["error"]
