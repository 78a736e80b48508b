"""Each of the depots' own files gives its right result, by page and by command."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.test import Client

from inspections.assets.registration import register_asset
from inspections.deadlines.models import Run
from inspections.journal.models import Entry
from inspections.register.changes import save_shared, save_unit
from inspections.register.models import Asset, Person, Station
from tests.cases import DATA
from tests.judge.command import WHEELS, judge
from tests.world import PASSWORD

FILES = DATA / "depot-files"
CHRISTMAS = datetime(2026, 12, 25, 10, tzinfo=UTC)
UNFIT = "unfit"


@pytest.fixture
def bring(world, route, clock):
    def brought(name, kind, variant="", **options):
        clock.move_to(CHRISTMAS)
        person = world.admin if kind == "people" else world.foreman
        options |= {"mode": "current"} if kind == "readings" else {}
        return route(FILES / name, kind, variant, person, **options)

    return brought


def imported():
    return Entry.objects.filter(refers_to__kind="import").order_by("id")


def wheelsets(*cars):
    return [f"{car}-{axle}" for car in cars for axle in (1, 2, 3, 4)]


@pytest.mark.parametrize(
    ("name", "numbers", "failing", "told"),
    [
        ("flat.csv", ["1011-1"], ("1011-1", "flat_depth", "left"), "Flat depth, left: 2.5"),
        ("car-and-axle.xlsx", wheelsets(1011), ("1011-3", "flange_thickness", "left"), ""),
        (
            "car-per-row.xlsx",
            wheelsets(1011, 1012),
            ("1011-3", "flange_thickness", "left"),
            "axles run across",
        ),
        (
            "sheet-per-car.xlsx",
            wheelsets(1011, 1012),
            ("1012-2", "flange_thickness", "left"),
            "1011, 1012",
        ),
        ("merged.ods", ["1011-1"], ("1011-1", "flange_thickness", "right"), ""),
        ("slash.csv", ["1011-1"], None, "two values in a cell"),
        ("numrow.csv", ["1011-1"], None, "Row 2 numbers the columns"),
        ("footer.csv", ["1011-1"], None, "Row 4 is a signature line"),
        ("1c.xls", ["1011-1"], None, ""),
    ],
)
def test_readings(world, bring, name, numbers, failing, told):
    world.add_car("1011"), world.add_car("1012")
    outcome = bring(name, "readings", "wheelset.measurement")
    assert (outcome.is_applied, told in outcome.text) == (True, True), outcome.text
    verdicts = [UNFIT if failing and number == failing[0] else "fit" for number in numbers]
    assert [(e.asset.number, e.verdict) for e in imported()] == list(
        zip(numbers, verdicts, strict=True)
    )
    found = [(d.asset.number, d.check_key, d.side) for d in world.open_defects()]
    assert found == ([failing] if failing else [])
    assert judge(FILES / name, "--json", *WHEELS).verdicts == verdicts
    if name == "slash.csv":
        readings = imported().get().readings
        assert [readings[f"flange_thickness_{side}_mm"] for side in ("left", "right")] == [
            "29",
            "28.5",
        ]


def test_a_car_and_an_axle_mean_the_wheelset_that_was_there_then(world, bring, clock):
    car = world.tree(world.add_car("1011"))
    world.swap(car.fitted[1], world.add_spare("before"))
    clock.move_to(datetime(2026, 12, 22, tzinfo=UTC))
    world.swap(car.fitted[2], world.add_spare("after"))
    assert bring("car-and-axle.xlsx", "readings", "wheelset.measurement").is_applied
    assert [e.asset.number for e in imported()] == ["1011-1", "before", "1011-3", "1011-4"]
    assert imported().get(verdict=UNFIT).asset.number == "1011-3"


def test_dates_as_clerks_write_them(world, bring):
    for number in range(17):
        world.add_spare(str(number))
    outcome = bring("dates.csv", "readings", "wheelset.measurement")
    assert not outcome.is_applied
    for cause in (
        "“05.05” is not a date. It lacks the year.",
        "is in the year 26",
        "years ahead, in 2062",
    ):
        assert cause in outcome.text
    assert "Bad rows: 3" in outcome.text
    days = [each.get("date") for each in judge(FILES / "dates.csv", "--json", *WHEELS).records]
    assert days == [
        None if n in (12, 15, 16) else "2026-09-05" if n == 10 else "2026-05-05" for n in range(17)
    ]


def test_a_second_stations_escalators_are_new_machines(world, bring):
    central, park = (
        world.save(save_shared, Station(), name=n, line=world.line)
        for n in ("Центральная", "Парковая")
    )
    for number in ("1", "2"):
        values = {"kind": "escalator", "number": number, "unit": world.units["north"]}
        register_asset(
            values=values | {"line": world.line, "station": central}, by=world.admin, now=world.now
        )
    assert bring("esc-per-station.csv", "assets", "escalator").is_applied
    machines = Asset.objects.filter(kind="escalator").order_by("id")
    assert [(each.station, each.number, each.passport) for each in machines] == [
        *((central, number, {}) for number in "12"),
        *((park, number, {"type": "ЭТ-3"}) for number in "12"),
    ]


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("rownum.csv", ["Unused columns: “№”"]),
        ("footer-cars.csv", ["Row 4 holds totals", "Row 6 is a signature"]),
    ],
)
def test_only_cars_become_cars(bring, name, told):
    outcome = bring(name, "assets", "car")
    assert outcome.is_applied
    assert all(note in outcome.text for note in told)
    cars = Asset.objects.filter(kind="car", parent=None)
    assert [(car.number, car.passport["type"]) for car in cars] == [
        ("5001", "81-717"),
        ("5002", "81-714"),
    ]


def test_a_year_alone(bring):
    assert bring("year2.csv", "assets", "car").is_applied
    assert Asset.objects.get(number="5003").passport == {"built_on": "1989-01-01"}


def test_numbers_that_excel_has_spoilt(bring):
    before, outcome = Asset.objects.count(), bring("sci.csv", "assets", "wheelset")
    assert "Excel has rounded a long number to “2,90012E+11”" in outcome.text
    assert "Excel has turned this into a date, “янв.01”" in outcome.text
    assert (outcome.is_applied, Asset.objects.count()) == (False, before)


def test_a_login_in_other_letters_is_the_same_person(world, bring):
    Person.objects.filter(id=world.fitter.id).update(name="Демо-слесарь")
    before, outcome = Person.objects.count(), bring("people-case.csv", "people")
    assert (outcome.is_applied, Person.objects.count()) == (True, before)
    assert "May log in: yes → no" in outcome.text
    for login in ("fitter", "Fitter"):
        assert (
            Client().post("/login/", {"username": login, "password": PASSWORD}).status_code != 302
        )


def test_people_of_one_depot_whatever_its_quotation_marks(world, bring):
    depot = world.save(save_unit, world.units["north"], name="Депо «Северное»")
    assert bring("people.csv", "people").is_applied
    people = Person.objects.filter(username__startswith="045").order_by("username")
    assert [(p.username, p.unit, p.appointments.get().post) for p in people] == [
        *(("0457", depot, "fitter"), ("0458", depot, "foreman"), ("0459", depot, "fitter"))
    ]


@pytest.fixture
def runs(world):
    trains = [world.add("train", number) for number in ("101", "102", "103", "201")]
    for train in trains:
        world.fit(world.add_car(f"{train}1"), train, 1)

    def found(figure="km"):
        rows = Run.objects.filter(asset__in=trains).order_by("asset", "ended_at")
        zone = world.metro.calendar.zone
        return [
            (r.asset.number, r.ended_at.astimezone(zone).date(), getattr(r, figure)) for r in rows
        ]

    return found


def december(day):
    return date(2026, 12, day)


def test_days_across_the_columns(bring, runs):
    outcome = bring("month-mileage.xlsx", "mileage", "train")
    assert runs() == [
        *(("101", december(18), 410), ("101", december(19), 395)),
        *(("102", december(18), 388), ("102", december(19), 402), ("102", december(20), 399)),
    ]
    assert "Row 3 (20.12.2026) has “ТО-2” in place of a figure" in outcome.text


def test_a_days_total_is_no_run(bring, runs):
    assert "Row 4 holds totals" in bring("totals-mileage.csv", "mileage", "train").text
    assert runs() == [("101", december(20), 410), ("102", december(20), 388)]


def test_hours_as_a_time(bring, runs):
    assert bring("hours.xlsx", "mileage", "train").is_applied
    assert [hours for *_run, hours in runs("hours")] == [Decimal("17.5"), Decimal("16.75"), 16]


def test_an_odometer_is_no_days_run(bring, runs):
    outcome = bring("odo-as-run.csv", "mileage", "train")
    assert (outcome.is_applied, runs()) == (False, [])
    assert "If these are a meter’s readings" in outcome.text


def test_a_mended_file_corrects_the_first(world, bring, runs):
    assert bring("fixed-run1.csv", "mileage", "train").is_applied
    outcome = bring("fixed-run2.csv", "mileage", "train")
    assert "401 km, 0 h (corrects: Run: 410 km, 0 h)" in outcome.text
    world.sign(Entry.objects.get(kind="run", corrects__isnull=False), world.chief)
    assert runs() == [("201", december(20), 401)]
