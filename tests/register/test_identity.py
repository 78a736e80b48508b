import pytest
from django.core.management import call_command
from django.test import Client

from inspections.approvals.people import save_person
from inspections.assets.registration import register_asset
from inspections.errors import TooOften
from inspections.journal.labels import subject_of
from inspections.logins.credentials import identify
from inspections.register.changes import save_shared, save_unit
from inspections.register.labels import asset_label
from inspections.register.models import Line, Station, Unit
from inspections.rules.errors import InputError
from inspections.rules.names import match_key
from tests.twins import twin_of
from tests.world import PASSWORD


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("0252", "№ 252"),
        ("КП-0412", "kП - 412"),
        ("Депо «Северное»", 'депо "Северное"'),
        ("Депо «Северное»", "ДЕПО Северное"),
        ("Fitter", "fittеr"),
        ("1011", "1\N{NO-BREAK SPACE}011"),
        ("1011-01", "1011–1"),
    ],
)
def test_spellings_of_one_name_share_a_key(one, other):
    assert match_key(one) == match_key(other)


@pytest.mark.parametrize(
    ("one", "other"), [("1.05", "1.5"), ("1001", "101"), ("10", "1"), ("1-11", "11-1"), ("№", "#")]
)
def test_different_names_keep_different_keys(one, other):
    assert match_key(one) != match_key(other)


def test_no_new_twin_is_let_in(world):
    station = world.save(save_shared, Station(), name="Hill", line=world.line)
    north = world.units["north"]
    for add, field in [
        (lambda: world.add("car", "0101"), "number"),
        (lambda: world.update(world.add("car", "7"), number="№ 101"), "number"),
        (lambda: world.hire("Fitter", "fitter", "south"), "username"),
        (lambda: world.save(save_unit, Unit(), name="north «unit»", parent=north.parent), "name"),
        (lambda: world.save(save_shared, Line(), name="RED"), "name"),
        (lambda: world.save(save_shared, Station(), name='"Hill"', line=station.line), "name"),
    ]:
        with pytest.raises(InputError) as refusal:
            add()
        assert [problem.field for problem in refusal.value.problems] == [field]


def test_two_depots_may_each_have_a_shop_of_one_name(world):
    for depot in ("north", "south"):
        world.save(save_unit, Unit(), name="Shop 1", parent=world.units[depot])
    assert Unit.objects.filter(name="Shop 1").count() == 2


def test_a_login_is_found_however_it_is_spelt_by_page_and_by_api(world):
    assert Client().post("/login/", {"username": "FITTER", "password": PASSWORD}).status_code == 302
    asked = {"username": "Fittеr", "password": PASSWORD, "name": "A program"}
    assert Client().post("/api/v1/tokens/", asked, "application/json").status_code == 201
    assert world.fitter.tokens.filter(name="A program").exists()


@pytest.mark.parametrize("login", ["fitter", "nobody"])
def test_other_spellings_buy_no_more_guesses(world, login):
    for n in range(1, 6):
        with pytest.raises(InputError):
            identify(username=login[:n].upper() + login[n:], password="wrong", address="a")
    with pytest.raises(TooOften):
        identify(username=login.upper(), password=PASSWORD, address="a")


def test_an_escalators_number_belongs_to_its_station(world):
    def add(station, number):
        values = {"kind": "escalator", "number": number, "unit": world.units["north"]}
        values |= {"line": world.line, "station": station}
        return register_asset(values=values, by=world.admin, now=world.now)

    hill, port = (
        world.save(save_shared, Station(), name=n, line=world.line) for n in ("Hill", "Port")
    )
    first, second = add(hill, "1"), add(port, "1")
    with pytest.raises(InputError, match="already has this number"):
        add(port, "01")
    with pytest.raises(InputError, match="already has this number"):
        world.update(first, station=port)
    entry = world.earlier_service(second, "escalator.examination")
    world.save(save_shared, port, name="Harbour")
    assert asset_label(world.metro.rulebook, world.fresh(second)) == "Escalator 1, Harbour"
    assert subject_of(entry) == "Escalator 1, Harbour"
    call_command("verify")


def test_twins_from_before_keep_working_and_are_listed_until_one_is_renamed(world, page, api):
    assert "/twins/" not in page(world.admin).get("/").text
    car, person = twin_of(world.add("car", "7"), "0101"), twin_of(world.driver, "Fitter")

    def found(number):
        reply = api(world.admin).get("/api/v1/assets/", {"kind": "car", "number": number})
        return {row["id"] for row in reply.json()["results"]}

    assert [found(n) for n in ("101", "0101")] == [{world.car.id}, {car.id}]
    assert found("00101") == {world.car.id, car.id}
    for login, holder in (("fitter", world.fitter), ("Fitter", person)):
        assert identify(username=login, password=PASSWORD, address="a") == holder
    with pytest.raises(InputError):
        identify(username="FITTER", password=PASSWORD, address="a")
    world.update(car, name="Still edited")
    world.save(save_person, person, name="Still edited")

    assert "/twins/" in page(world.admin).get("/").text
    listed = page(world.admin).get("/twins/").text
    assert all(row.get_absolute_url() in listed for row in (car, world.car, person, world.fitter))
    world.update(car, number="7")
    world.save(save_person, person, username="driver")
    assert "No two people" in page(world.admin).get("/twins/").text
