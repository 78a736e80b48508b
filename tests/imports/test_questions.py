"""What is asked before a file goes in, by page and by command."""

from datetime import timedelta

import pytest

from inspections.imports.models import Import
from inspections.imports.uploading import apply_import
from inspections.journal.models import Entry
from inspections.register.models import Asset, Person, Unit
from inspections.rules.errors import InputError, Unconfirmed
from tests.importing import WHEELS, bring, check, counts, problems, upload, worked
from tests.twins import twin_of

MEASUREMENT = ("readings", "wheelset.measurement")
GOOD = "29;29;1;1"
READINGS = WHEELS.removeprefix("asset;date;")


@pytest.fixture
def file(tmp_path):
    def written(text):
        (path := tmp_path / "own.csv").write_text(text)
        return path

    return written


def test_a_column_that_may_be_a_reading_must_be_answered(world, route, file):
    def brought(row, **given):
        path = file(f"{WHEELS};Глубина слева\n{row};11.05.2026;{GOOD};2,5\n")
        return route(path, *MEASUREMENT, world.foreman, mode="current", **given)

    asked = brought("101-1")
    assert not asked.is_applied
    assert "“Глубина слева” has numbers (2,5), and resembles: Flat depth, left" in asked.text
    assert brought("101-1", answers={"unused.6": "-"}).is_applied
    assert world.open_defects() == []
    assert brought("101-2").is_applied  # the answer is saved with the columns
    Import.objects.update(state="taken_back")
    assert brought("101-3", answers={"unused.6": "flat_depth_left_mm"}).is_applied
    assert [defect.asset.number for defect in world.open_defects()] == ["101-3"]


def test_a_program_that_leaves_a_reading_out_must_say_so(world):
    rows = f"{WHEELS};Ползун Л\n101-1;11.05.2026;{GOOD};2,5\n"
    columns = {key: index for index, key in enumerate(WHEELS.split(";"))}
    with pytest.raises(InputError, match=r"unused\.6"):
        check(world, rows, *MEASUREMENT, mode="current", columns=columns)
    assert counts(
        check(world, rows, *MEASUREMENT, mode="current", columns=columns, unused=[6])
    ) == {"added": 1}


@pytest.mark.parametrize(
    ("rows", "column"),
    [
        ("№;Тип\n1;81-717\n2;81-714", None),
        ("Номер;Изделие;Тип\n1;5001;81-717\n2;5002;81-714", None),
        ("№;Зав. №\n17;5001\n4;5002", None),
        ("№;Тип\n5001;81-717\n5002;81-714", 0),
        ("Номер;Наименование\n1;Первый\n2;Второй", 0),
        ("№ п/п;Зав. №;№ вагона\n21;940;5001\n22;941;5002", 2),
    ],
)
def test_a_row_counter_is_never_taken_for_the_numbers(world, rows, column):
    job = upload(world, rows, "assets", "car")
    assert job.columns.get("number") == column
    assert column is not None or any("number" in each["keys"] for each in job.preview["questions"])


def test_a_column_is_known_by_its_values(world):
    job = upload(
        world,
        "Что;;Где;Толщина гребня;Прокат\n101-1;11.05.2026;Л;29;1\n101-1;11.05.2026;П;29;1",
        *MEASUREMENT,
    )
    assert job.columns == {
        "asset": 0,
        "date": 1,
        "side": 2,
        "flange_thickness_mm": 3,
        "tread_wear_mm": 4,
    }
    other = upload(
        world, f"asset;Следующий обмер;{READINGS}\n101-1;11.05.2026;{GOOD}", *MEASUREMENT
    )
    assert "date" not in other.columns


def test_a_move_is_shown_first_with_both_places_and_must_be_confirmed(world, route, file):
    world.add("car", "7"), world.add("car", "8")
    path = file("Номер;Наименование;Подразделение\n8;Spare;\n7;;South unit\n")
    asked = route(path, "assets", "car", world.admin)
    assert not asked.is_applied
    assert asked.text.index("Car 7. Unit: North unit → South unit") < asked.text.index(
        "Name: — → Spare"
    )
    assert Asset.objects.get(number="7").unit == world.units["north"]
    assert route(path, "assets", "car", world.admin, confirm=True).is_applied
    assert Asset.objects.get(number="7").unit == world.units["south"]


@pytest.mark.parametrize(
    ("rows", "what", "surprise"),
    [
        ("login;name\nFITTER;Other fitter", ("people",), "Test fitter → Other fitter"),
        (
            "Номер\n5001\n5002\nЗапасные вагоны",
            ("assets", "car"),
            "“Запасные вагоны” does not look like",
        ),
        *(
            (f"Номер;Тип\n{number};81-717", ("assets", "car"), f"“{number}” looks like a figure")
            for number in ("101.0", "101,00", "7,701", "7.701", "7 701")
        ),
        (
            f"Вагон;Ось;Дата;{READINGS}\n101;1;11.05.2020;{GOOD}",
            MEASUREMENT,
            "older than the record of its parts",
        ),
    ],
)
def test_other_surprises_are_confirmed_too(world, api, rows, what, surprise):
    job = check(world, rows, *what, mode="history")
    [text] = job.summary["surprises"]
    assert surprise in text
    address = f"/api/v1/imports/{job.uuid}/apply/"
    assert api(world.admin).post(address).status_code == 400
    assert api(world.admin).post(address, {"confirmed": True}).status_code == 201
    assert worked(world, job).state == "applied"


def test_an_unlikely_figure_is_asked_about_on_the_page_and_told_to_a_program(world):
    job = check(world, f"{WHEELS}\n101-1;11.05.2026;285;29;1;1", *MEASUREMENT, mode="current")
    assert job.summary["unlikely"] == [
        "Row 2: Flange thickness, left, mm: 285 is unlikely. Check it."
    ]
    with pytest.raises(Unconfirmed):
        apply_import(job=job, author=world.admin, confirmed=False)
    assert worked(world, apply_import(job=job, author=world.admin)).state == "applied"


def test_a_confirmation_does_not_cover_a_surprise_that_came_later(world):
    car = world.add("car", "7", unit="south")
    job = check(world, "number;unit\n7;South unit", "assets", "car", unit="metro")
    world.update(car, by=world.admin, unit=world.units["north"])
    job = worked(world, apply_import(job=job, author=world.admin, confirmed=True))
    assert (job.state, len(job.summary["surprises"])) == ("checked", 1)
    assert world.fresh(car).unit == world.units["north"]


def test_the_day_of_a_swap_needs_a_time(world, clock):
    clock.shift(timedelta(days=1, hours=8))
    world.swap(world.wheelsets[0], world.add_spare())
    clock.shift(timedelta(days=1))
    rows = f"Вагон;Ось;Дата;{READINGS}\n101;1;13.05.2026%s;{GOOD}"
    [(_row, _column, cause)] = problems(check(world, rows % "", *MEASUREMENT, mode="history"))
    assert "had 101-1, spare in position 1 on 13.05.2026" in cause
    bring(world, rows % " 09-00", *MEASUREMENT, mode="history")
    assert Entry.objects.get(refers_to__kind="import").asset.number == "101-1"


def test_a_line_of_text_names_the_unit_of_the_rows_under_it(world):
    rows = "Номер;Тип\nSouth unit;\n5001;81-717\n%s;\n5002;81-714"
    bring(world, rows % "NORTH unit", "assets", "car", unit="metro")
    assert [car.unit.name for car in Asset.objects.filter(number__startswith="500")] == [
        "South unit",
        "North unit",
    ]
    misspelt = check(world, rows % "Norht unit", "assets", "car", unit="metro")
    assert problems(misspelt) == [(5, "Unit", "“Norht unit” is not known in this unit.")]


def test_a_year_alone_leaves_a_whole_date_of_that_year(world):
    world.add("car", "7", built_on="1989-06-15")
    assert counts(check(world, "Номер;Год выпуска\n7;1989 г.", "assets", "car")) == {"skipped": 1}
    assert (
        "years ahead" in problems(check(world, "Номер;Год выпуска\n7;2089", "assets", "car"))[0][2]
    )


def test_an_answer_about_the_layout_is_saved_for_the_next_file(world):
    rows = "№ КП;Дата;Гребень;Прокат\n101-%s;11.05.2026;29/24;1/1"
    assert "which side is first" in upload(world, rows % 1, *MEASUREMENT).problem
    bring(world, rows % 1, *MEASUREMENT, mode="current", sides="right-left")
    bring(world, rows % 2, *MEASUREMENT, mode="current")
    assert [defect.side for defect in world.open_defects()] == ["left", "left"]


def saved_by_0_1_0(world, kind, variant, headings, columns, **fixed):
    preview = {"headings": headings, "rows": [], "header": [1], "sheet": "", "notes": []}
    own = {"kind": kind, "variant": variant, "preview": preview, "columns": columns, "fixed": fixed}
    who = {"unit": world.units["north"], "author": world.admin, "uploaded_at": world.now}
    Import.objects.create(file_name="2026.csv", state="applied", **own, **who)


def test_a_mapping_saved_by_0_1_0_still_works_and_loses_no_flat(world):
    headings = ["Изделие", "Когда", "s1", "s2", "w1", "w2", "Ползун слева"]
    saved_by_0_1_0(
        world, *MEASUREMENT, headings, {key: at for at, key in enumerate(WHEELS.split(";"))}
    )
    job = bring(
        world, ";".join(headings) + f"\n101-1;11.05.2026;{GOOD};2,5", *MEASUREMENT, mode="current"
    )
    assert job.preview["notes"] == ["The columns are as they were for 2026.csv."]
    assert [defect.check_key for defect in world.open_defects()] == ["flat_depth"]


def test_a_row_counter_that_0_1_0_took_for_the_numbers_is_not_taken_again(world):
    saved_by_0_1_0(world, "assets", "car", ["№", "№ вагона"], {"number": 0}, vehicle="car")
    job = upload(world, "№;№ вагона\n1;5001\n2;5002", "assets", "car")
    assert (job.columns, job.fixed) == ({"number": 1}, {"vehicle": "car"})


def test_units_come_in_any_order_and_only_once(world, row_by_row):
    rows = "Подразделение;Входит в\nЦех 1;Депо «Восточное»\nДепо Восточное;\nЦех 1;north unit\n"
    assert counts(check(world, rows, "units", unit="metro")) == {"added": 3}
    assert counts(bring(world, rows, "units", unit="metro")) == {"added": 3}
    assert {shop.parent.name for shop in Unit.objects.filter(name="Цех 1")} == {
        "Депо Восточное",
        "North unit",
    }
    assert counts(bring(world, rows, "units", unit="metro")) == {"skipped": 3}
    assert len(problems(check(world, "name;parent\nA;B\nB;A", "units"))) == 2
    bring(world, "login;name;unit\n7;Test;депо «восточное»", "people", unit="metro")
    assert Person.objects.get(username="7").unit.name == "Депо Восточное"


def test_a_row_with_no_figure_may_still_be_a_record(world):
    twin_of(world.driver, "мастер")
    people = "login;name;is_active\n0457;Test One;yes\n0458;Test Two;yes\nмастер;;no"
    assert counts(check(world, people, "people")) == {"added": 2, "changed": 1}
    bring(world, "Вагон;Тип\n5001;81-717\n5002;81-714\nВагон 5003;", "assets", "car")
    assert Asset.objects.filter(number="5003").exists()


def test_an_escalator_is_named_by_its_station_in_each_file_anew(world, clock):
    bring(world, "number;station;line\n1;Hill;Red\n1;Hill;Green\n1;Port;Red", "assets", "escalator")
    rows, what = "asset;date;hours\n1;11.05.2026;18", ("mileage", "escalator")
    for fixed in ({}, {"station": "Hill"}):
        job = check(world, rows, *what, by=world.foreman, fixed=fixed)
        assert "Several stations have a № 1" in problems(job)[0][2]
    bring(world, rows, *what, by=world.foreman, fixed={"station": "ст. Hill", "line": "green"})
    assert Entry.objects.get(kind="run").asset.line.name == "Green"
    assert "station" not in upload(world, rows, *what, by=world.foreman).fixed
