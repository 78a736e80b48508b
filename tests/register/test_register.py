from datetime import date

import pytest

from inspections.approvals.people import save_person
from inspections.approvals.posts import save_appointment, save_certificate
from inspections.register.changes import save_unit
from inspections.register.models import Appointment, Certificate, Change, Person, Token, Unit
from tests.refusals import invalid, refused
from tests.world import PASSWORD


def test_a_change_of_post_keeps_who_when_before_and_after(world):
    world.save(save_appointment, world.fitter.appointments.get(), post="gang_leader")
    change = Change.objects.latest("id")
    assert (change.by, change.before, change.after) == (
        world.admin,
        {"post": "fitter"},
        {"post": "gang_leader"},
    )
    assert change.at.date() == date(2026, 5, 12)


def test_a_new_password_is_logged_without_its_value_and_clears_the_pin(world):
    Person.objects.filter(id=world.fitter.id).update(pin="set")
    with invalid("password", "too short"):
        world.save(save_person, world.fitter, password="x7q!")
    assert world.save(save_person, world.fitter, password="another phrase").pin == ""
    assert Change.objects.filter(after__has_key="password").latest("id").after["password"] == "***"


def test_only_an_administrator_changes_people_and_posts(world):
    with refused("forbidden"):
        world.save(save_person, world.fitter, by=world.foreman, name="Other")
    with refused("forbidden"):
        world.save(
            save_appointment,
            world.fitter.appointments.get(),
            by=world.fitter,
            post="foreman",
        )


@pytest.mark.parametrize("wider", [{"post": "auditor"}, {"kind": "train"}, {"unit": "metro"}])
def test_a_depots_administrator_cannot_grant_more_than_the_depot(world, wider):
    local = world.hire("local", "administrator", "north")
    post = {
        "person": local,
        "post": "foreman",
        "unit": "north",
        "starts_on": date(2026, 1, 1),
    } | wider
    with refused("forbidden"):
        world.save(
            save_appointment,
            Appointment(),
            by=local,
            **post | {"unit": world.units[post["unit"]]},
        )
    assert local.appointments.count() == 1


def test_a_depots_administrator_cannot_take_over_someone_with_a_wider_post(world):
    local = world.hire("local", "administrator", "north")
    world.save(save_person, world.chief, unit=world.units["north"])
    with refused("forbidden"):
        world.save(save_person, world.chief, by=local, password="taken over now")
    world.save(save_person, world.fitter, by=local, password="forgot the old")


def test_an_administrator_cannot_shut_themselves_out(world):
    with invalid("is_active"):
        world.save(save_person, world.admin, is_active=False)
    with invalid(""):
        world.save(save_appointment, world.admin.appointments.get(), post="auditor")


def test_a_knowledge_test_cannot_outlast_the_rulebooks_term(world):
    test = {"person": world.driver, "kind": "driver_knowledge_test", "issued_on": date(2026, 1, 31)}
    world.save(save_certificate, Certificate(), expires_on=date(2028, 1, 31), **test)
    with invalid("expires_on", "24 months"):
        world.save(save_certificate, Certificate(), expires_on=date(2028, 2, 1), **test)


def test_units_stay_one_tree(world):
    shop = world.save(save_unit, Unit(), name="Shop", parent=world.units["north"])
    with invalid("parent"):
        world.save(save_unit, world.units["north"], parent=shop)
    with invalid("parent"):
        world.save(save_unit, Unit(), name="A second head")


def test_numbers_that_look_alike_are_one_number_and_are_found_either_way(world, api):
    spare = world.add("wheelset", "КР-0252")
    with invalid("number"):
        world.add("wheelset", "kp-0252")
    world.update(spare, name="Сокол, чёрная")
    for query in ("q=KP-02", "q=сокол черная", "number=кр-0252"):
        found = api(world.fitter).get(f"/api/v1/assets/?{query}").json()["results"]
        assert [asset["id"] for asset in found] == [spare.id], query


def test_a_part_is_never_in_two_places_nor_two_parts_in_one(world):
    other, spare = world.add("car", "other"), world.add_spare()
    with invalid("part", "fitted elsewhere"):
        world.fit(world.wheelset, other, 1)
    with invalid("position", "taken"):
        world.fit(spare, world.car, 2)
    with invalid("position", "1 to 4"):
        world.fit(spare, other, 5)
    with invalid("part", "does not fit"):
        world.fit(spare, world.train, 2)
    with invalid("unit"):
        world.update(world.wheelset, unit=world.units["south"])


def test_a_token_is_stored_hashed_and_stops_working_when_revoked(world, client):
    login = {"username": "fitter", "password": PASSWORD, "name": "gauge"}
    wrong = client.post("/api/v1/tokens/", login | {"password": "x"}, "application/json")
    assert wrong.status_code == 401
    issued = client.post("/api/v1/tokens/", login, "application/json").json()
    assert issued["token"] not in str(Token.objects.values().get())
    headers = {"Authorization": f"Bearer {issued['token']}"}
    assert client.get("/api/v1/me/", headers=headers).json()["username"] == "fitter"
    assert client.delete(f"/api/v1/tokens/{issued['id']}/", headers=headers).status_code == 204
    assert client.get("/api/v1/me/", headers=headers).status_code == 401


def test_a_closed_login_loses_its_tokens_and_nobody_revokes_anothers(world, api):
    fitter = api(world.fitter)
    assert (
        api(world.colleague).delete(f"/api/v1/tokens/{world.fitter.tokens.get().id}/").status_code
        == 404
    )
    world.save(save_person, world.fitter, is_active=False)
    assert fitter.get("/api/v1/me/").status_code == 401
