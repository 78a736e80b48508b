from datetime import date
from decimal import Decimal

import pytest
from django.utils import translation

from inspections.deadlines.models import Completion, Deadline, Run
from inspections.errors import Forbidden, Refused
from inspections.imports.exporting import register_sheet, template_of
from inspections.imports.importers import IMPORTERS
from inspections.imports.models import Import
from inspections.imports.uploading import apply_import
from inspections.journal.models import Entry
from inspections.register.access import access_of
from inspections.register.models import Asset, Change, Person, Station
from inspections.rules.errors import InputError
from tests.importing import bring, check, counts, problems, upload, written
from tests.twins import twin_of
from track.layout import layout_of

CARS = "Номер;Наименование;Линия\n0252;Головной;red\n0253;;Синяя\n"


def test_a_check_changes_nothing_and_the_same_file_twice_doubles_nothing(world):
    before = Change.objects.count()
    assert counts(check(world, CARS, "assets", "car")) == {"added": 2}
    assert Change.objects.count() == before
    job = bring(world, CARS, "assets", "car")
    assert job.summary["notes"] == ["A new line: Синяя."]
    assert Asset.objects.get(number="0252").line == world.line
    before = Change.objects.count(), Entry.objects.count()
    assert counts(bring(world, CARS, "assets", "car")) == {"skipped": 2}
    assert (Change.objects.count(), Entry.objects.count()) == before


def test_a_number_that_lost_its_zero_is_matched_aloud_where_only_one_fits(world):
    bring(world, "number;name\n0252;a\n0253;b", "assets", "car")
    twin_of(world.add("car", "7"), "00253")
    job = bring(world, "number;name\n252;Renamed", "assets", "car")
    assert (counts(job), job.summary["notes"]) == ({"changed": 1}, ["“252” was taken for № 0252."])
    job = check(world, "number;name\n253;Which", "assets", "car")
    assert problems(job) == [(2, "number", "“253” fits more than one.")]


def test_one_bad_row_keeps_all_out_and_each_is_named(world):
    rows = "number;back_to_back_mm;unit\nA;1440;\nB;wide;\nC;1440;South unit\nA;1441;\n;1440;"
    job = check(world, rows, "assets", "wheelset")
    assert [(row, column) for row, column, _cause in problems(job)] == [
        *((3, "back_to_back_mm"), (4, "unit"), (5, "number"), (6, "number"))
    ]
    with pytest.raises(Refused):
        apply_import(job=job, author=world.admin)
    assert not Asset.objects.filter(number="A").exists()


def test_a_file_without_a_header_is_mapped_by_hand_and_remembered(world):
    rows = "A01N01\tHill\tplatform\t2\nA01N02\thill\tstreet\t2\nB02S01\tPort\tstreet\t3\n"
    chosen = {"columns": {"number": 0, "station": 1, "name": 2}, "fixed": {"line": "Red"}}
    job = bring(world, rows, "assets", "escalator", **chosen)
    assert counts(job) == {"added": 3, "stations": 2}
    again = upload(world, rows, "assets", "escalator")
    assert {"columns": again.columns, "fixed": again.fixed} == chosen


def test_a_needed_column_that_is_missing_is_asked_for(world):
    with pytest.raises(InputError, match="Choose a column for “Line”"):
        check(world, "Station;Opened\nHill;1960", "stations")


def test_a_loosened_passport_awaits_a_second_person_and_is_proposed_once(world):
    rows = "number;back_to_back_mm\n101-1;1438"
    assert counts(bring(world, rows, "assets", "wheelset")) == {"changed": 1}
    assert counts(bring(world, rows, "assets", "wheelset")) == {"skipped": 1}
    world.sign(Entry.objects.get(kind="passport", pending__isnull=False), world.chief)
    assert Asset.objects.get(number="101-1").passport["back_to_back_mm"] == "1438"


def test_people_come_with_posts_and_certificates_and_without_passwords(world):
    rows = (
        "login;name;post;certificate;issued_on;expires_on\n"
        "t1;Test One;fitter;knowledge_test;02.05.2026;01.05.2028\n"
        "t1;;;car_inspection;2026-05-02;2027-05-01\n"
    )
    bring(world, rows, "people")
    person = Person.objects.get(username="t1")
    assert (person.appointments.get().post, person.has_usable_password()) == ("fitter", False)
    assert [c.issued_on for c in person.certificates.all()] == [date(2026, 5, 2)] * 2
    assert counts(bring(world, rows, "people")) == {"skipped": 2}


def test_a_file_gives_nobody_more_rights_or_reach_than_their_forms(world):
    with pytest.raises(Forbidden):
        upload(world, "login;post\nforeman;metro_head", "people", by=world.foreman)
    with pytest.raises(Forbidden):
        upload(world, "asset;date;km\n1;11.05.2026;5", "mileage", "train", by=world.outsider)
    job = check(
        world, "asset;date;km\n1;11.05.2026;5", "mileage", "train", by=world.outsider, unit="south"
    )
    assert problems(job) == [(2, "asset", "“1” is not known in this unit.")]


def test_parts_are_fitted_and_never_in_two_places(world):
    world.add("car", "7", vehicle="car"), world.add_spare("W")
    job = check(world, "parent;position;part\n7;1;W\n7;2;W\n7;3;101-1", "formations", "car")
    assert [row for row, _column, _cause in problems(job)] == [3, 4]
    bring(world, "parent;position;part\n7;1;w", "formations", "car")
    assert Asset.objects.get(number="W").parent.number == "7"


def test_mileage_is_credited_to_the_parts_once(world):
    rows = "Состав;Дата;Пробег;Часы\n1;12.05.2026;1 520,5;20\n"
    bring(world, rows, "mileage", "train", by=world.foreman)
    assert counts(bring(world, rows, "mileage", "train", by=world.foreman)) == {"skipped": 1}
    assert Run.objects.get(asset=world.wheelset).km == Decimal("1520.5")


def test_a_used_car_counts_from_its_last_service_once_that_is_signed(world):
    car = world.add_car("77")
    rows = "asset;date;work;km\n77;01.03.2026;TO-3;{}\n"
    assert (
        "needs “Distance since, km”"
        in problems(check(world, rows.format(""), "last-service", "car"))[0][2]
    )
    bring(world, rows.format("3 100"), "last-service", "car")
    assert not Completion.objects.filter(asset=car).exists()
    world.sign(Entry.objects.get(kind="last_service", asset=car), world.chief)
    assert Completion.objects.get(asset=car).km_since == 3100
    assert counts(bring(world, rows.format("3100"), "last-service", "car")) == {"skipped": 1}


def test_a_design_awaits_its_signature_and_a_bad_element_is_named_by_its_row(world, district):
    world.units["north"] = district.track.unit
    number = district.track.number
    rows = f"track;kind;start;end;radius_m;cant_mm\n{number};straight;ПК 0;ПК 5;;\n"
    curve = f"{number};curve;ПК 5;ПК 7+50,5;%s;60\n"
    job = check(world, rows + curve % "", "design")
    assert problems(job) == [(3, "", "Radius, m: This field is required.")]
    bring(world, rows + curve % "400", "design")
    assert counts(bring(world, rows + curve % "400", "design")) == {"skipped": 2}
    world.sign(Entry.objects.get(kind="layout", pending__isnull=False), world.chief)
    design = layout_of(world.fresh(district.track)).stored()["design"]
    assert [element["kind"] for element in design] == ["straight", "curve"]


@pytest.mark.parametrize(("form", "language"), [("csv", "en"), ("csv", "ru"), ("xlsx", "uk")])
def test_the_registers_exports_import_again_unchanged(world, hall, district, form, language):
    world.update(world.car, name="=1+1")
    access = access_of(world.admin, world.now)
    exports = [
        ("stations", "", Station.objects.all()),
        ("people", "", Person.objects.all()),
        ("assets", "", Asset.objects.all()),
        ("formations", "car", Asset.objects.all()),
    ]
    for kind, variant, rows in exports:
        with translation.override(language):
            sheet = register_sheet(kind, rows, access, variant)
            file = written(sheet, form, world.metro.calendar.zone)
        job = check(world, file, kind, variant, unit="metro")
        assert (problems(job), list(counts(job))) == ([], ["skipped"]), kind
        assert len(job.columns) == len(sheet.headings), kind


@pytest.mark.parametrize("language", ["en", "ru", "uk"])
def test_every_heading_of_every_template_is_known_for_what_it_is(world, language):
    access = access_of(world.admin, world.now)
    for kind, importer in IMPORTERS.items():
        for variant, _label in importer.variants(access.rulebook):
            with translation.override(language):
                headings = template_of(kind, variant, access).headings
            reading = importer(Import(kind=kind, variant=variant), access)
            wanted = [[reading.headings.by_key[key]] for key in reading.template_keys()]
            assert list(map(reading.headings.named, headings)) == wanted, (kind, variant)


def test_an_empty_cell_does_not_extend_a_certificate(world):
    rows = "login;certificate;issued_on;expires_on\nfitter;knowledge_test;01.01.2026;\n"
    assert counts(bring(world, rows, "people")) == {"skipped": 1}


def test_two_equal_runs_of_one_day_are_asked_about(world):
    rows = "asset;date;km\n1;12.05.2026;120\n1;12.05.2026;120\n"
    assert problems(check(world, rows, "mileage", "train", by=world.fitter))[0][:2] == (3, "date")


def test_an_imported_asset_has_its_deadlines_at_once(world):
    bring(world, CARS, "assets", "car")
    periods = [
        {d.period for d in Deadline.objects.filter(asset__number=n)} for n in ("0252", "101")
    ]
    assert periods[0] == periods[1] != set()
