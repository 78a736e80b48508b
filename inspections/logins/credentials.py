"""Passwords and PINs: asked for to log in, and again at each signature."""

import re
from dataclasses import dataclass

from django.contrib.auth import authenticate
from django.contrib.auth.hashers import make_password
from django.utils.translation import gettext as _

from inspections.logins import attempts
from inspections.register.changes import set_password
from inspections.register.identity import login_meant
from inspections.register.models import Person
from inspections.rules.errors import InputError

PIN = re.compile(r"[0-9]{6,12}")


@dataclass(frozen=True)
class Signer:
    """A person who has just given their password or PIN, to `confirm`."""

    person: Person


def identify(*, username: str, password: str, address: str) -> Person:
    """If they use an authenticator, its code is still to be checked."""
    username = login_meant(username)
    with attempts.attempt(attempts.for_password(username, address)):
        person = authenticate(username=username, password=password)
        if not isinstance(person, Person):
            raise InputError.at("", _("Wrong login or password."))
        return person


def confirm(person: Person, secret: str) -> Signer:
    """Hashing is slow, so this is done before a write takes its locks."""
    if not person.has_secret:
        raise InputError.at("secret", _("You have no PIN yet. Choose one under My account."))
    require_secret(person, secret, attempts.for_signing(person.username), field="secret")
    return Signer(person)


def require_secret(
    person: Person, secret: str, limits: list[attempts.Limit], *, field: str
) -> None:
    with attempts.attempt(limits):
        by_pin = bool(person.pin and PIN.fullmatch(secret) and person.check_pin(secret))
        if not (by_pin or person.check_password(secret)):
            raise InputError.at(field, _("Wrong password or PIN."))


def require_password(person: Person, current_password: str) -> None:
    with attempts.attempt(attempts.for_signing(person.username)):
        if not person.check_password(current_password):
            raise InputError.at("current_password", _("Wrong password."))


def change_credentials(
    *, person: Person, current_password: str, password: str = "", pin: str = ""
) -> None:
    """A new password without a new PIN also clears the old PIN."""
    require_password(person, current_password)
    hashed = hash_pin(pin) if pin else ""
    if password:
        set_password(person, password)
    person.pin = hashed or person.pin
    person.save(update_fields=["password", "pin"])


def change_pin(*, person: Person, secret: str, pin: str) -> None:
    """For someone who logs in through the directory, and so has no password to give."""
    confirm(person, secret)
    # Unless a new password or their leaving has cleared it meanwhile.
    if not Person.objects.filter(id=person.id, pin=person.pin).update(pin=hash_pin(pin)):
        raise InputError.at("", _("Your login has changed meanwhile. Reload this page."))


def hash_pin(pin: str) -> str:
    if not PIN.fullmatch(pin):
        raise InputError.at("pin", _("A PIN has 6 to 12 digits."))
    return make_password(pin)
