"""Argon2id, and the hashes of release 0.1.0."""

import pytest
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.test import Client

from inspections.logins.credentials import confirm
from inspections.register.models import Person
from metro import settings as production
from tests.refusals import invalid
from tests.world import PASSWORD

NEW, PIN = "argon2$argon2id$v=19$m=19456,t=2,p=1$", "471108"


@pytest.fixture
def fitter(world, settings):
    settings.PASSWORD_HASHERS = production.PASSWORD_HASHERS
    old = [PBKDF2PasswordHasher().encode(secret, "a" * 22, 1000) for secret in (PASSWORD, PIN)]
    Person.objects.filter(id=world.fitter.id).update(password=old[0], pin=old[1])
    return world.fresh(world.fitter)


def upgraded(world):
    person = world.fresh(world.fitter)
    return person.password.startswith(NEW), person.pin.startswith(NEW)


def test_each_old_hash_is_replaced_when_it_is_used_and_still_works(world, fitter):
    with invalid("secret"):
        confirm(fitter, "000000")
    assert upgraded(world) == (False, False)
    for secret, expected in ((PIN, (False, True)), (PASSWORD, (True, True))):
        for _again in range(2):
            confirm(world.fresh(fitter), secret)
        assert upgraded(world) == expected


def test_logging_in_on_one_phone_does_not_log_another_out(world, fitter, page):
    first, second = page(fitter), Client()
    second.post("/login/", {"username": "fitter", "password": PASSWORD})
    assert upgraded(world)[0]
    assert [client.get("/").status_code for client in (first, second)] == [200, 200]


def test_an_upgrade_never_brings_back_a_password_that_was_changed_meanwhile(world, fitter):
    changed = world.fresh(fitter)
    changed.set_password("another horse")
    changed.save(update_fields=["password"])
    assert fitter.check_password(PASSWORD)
    assert world.fresh(fitter).check_password("another horse")
