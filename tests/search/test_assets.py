import pytest

from inspections.register.models import Asset, Station
from metro.search.page import ROWS


@pytest.mark.parametrize(
    ("typed", "found"),
    [("cокол", "Сокол"), ("ВАГОН 101", "Car 101"), ("tp-7", "ТР-7"), ("обмер", "Wheelset meas")],
)
def test_one_box_finds_whatever_the_case_or_alphabet(world, search, typed, found):
    Station.objects.create(name="Сокол", line=world.line)
    world.add("wheelset", "ТР-7"), world.measure()
    assert found in search(typed).text


@pytest.mark.parametrize("stored", ["1012", "001012", "№ 1012"])
def test_a_number_is_found_first_however_it_is_introduced(world, search, stored):
    world.add("car", "10120"), world.add("wheelset", "1012-1")
    car = world.add("car", stored)
    typed = ["1012", "№ 1012", "№1012", "#1012", "No. 1012", "N1012", "01012", "номер 1012"]
    typed += ["вагон 1012", "вагона № 1012", "вагону №1012", "ваг. 1012", "car 1012", "1012 вагон"]
    assert [each for each in typed if not search(each).starts_with(car)] == []


def test_a_kind_tells_apart_assets_with_one_number(world, search):
    car, wheelset, other = (
        world.add(kind, number)
        for kind, number in (("car", "1011-1"), ("wheelset", "1011-1"), ("wheelset", "1011-2"))
    )
    for typed in ("кп 1011-1", "КП № 1011 – 01", "колёсной пары 1011-1", "колісна пара 1011-1"):
        assert search(typed).among(car, wheelset, other) == [wheelset], typed
    assert search("вагон 1011-1").among(car, wheelset, other) == [car]


def test_an_exact_number_is_not_crowded_out_by_shorter_ones_that_hold_it(world, search):
    for n in range(ROWS + 1):
        world.add("wheelset", f"7{n}")
    padded = world.add("wheelset", "000007")
    found = search("7")
    assert (found.starts_with(padded), "Show more" in found.text) == (True, True)


@pytest.mark.parametrize("stored", ["«Красная стрела»", '"Красная стрела"', "Красная стрела"])
def test_a_name_is_found_with_or_without_quotation_marks(world, search, stored):
    longer, named = world.add("train", "8"), world.add("train", "99")
    world.update(longer, name="Красная стрела 2"), world.update(named, name=stored)
    for typed in ("красная стрела", "«Красная стрела»", 'состав "Красная стрела"'):
        assert search(typed).among(longer, named) == [named, longer], typed
    assert named in search("красной стрелы")


def test_an_apostrophe_makes_no_difference(world, search):
    station = Station.objects.create(name="Лук’янівська", line=world.line)
    world.update(world.train, name="Сім’я")
    for typed in ("Лук'янівська", "лукянівській"):
        assert search(typed).links == [f"/duty/{station.id}/"]
    assert world.train in search("сім'я")


def test_a_type_finds_its_cars_and_is_shown(world, search):
    types = ("81-717", "81-717.5М", "81-714", "81-7170", "Еж3")
    plain, modern, _other, _longer, old = cars = [
        world.add("car", f"50{n}", type=type_) for n, type_ in enumerate(types)
    ]
    for typed in ("81-717", "вагоны типа 81–717", "717"):
        assert search(typed).among(*cars) == [plain, modern], typed
    assert search("81-717.5м").among(*cars) == [modern]
    assert search("ЕЖ3").among(*cars) == [old]
    assert "81-717.5М" in search("81-717").row(modern)


def test_a_serial_number_finds_a_component_and_says_where_it_is(world, search):
    world.fit_component("ТД-004512", position=61)
    motor = Asset.objects.get(kind="traction_motor")
    for typed in ("ТД-004512", "тд-4512", "4512", "двигатель 4512", "зав. № 004512"):
        assert search(typed).starts_with(motor), typed
    assert "Car 101" in search("4512").row(motor)


def test_a_station_tells_escalators_apart(world, search):
    def escalator(number, station):
        asset = world.add("escalator", number)
        world.update(asset, station=station)
        return asset

    park, hill = (Station.objects.create(name=n, line=world.line) for n in ("Парковая", "Горная"))
    machines = [escalator("11", park), escalator("1", park), escalator("1", hill)]
    eleventh, first, elsewhere = machines
    for typed in ("эскалатор 1 Парковая", "ескалатор № 1 на станции «Парковой»", "Парковая 1"):
        assert search(typed).among(*machines) == [first, eleventh], typed
    assert search("эскалатор 1 Горная").among(*machines) == [elsewhere]
    assert search("Парковая").links[0] == f"/duty/{park.id}/"
