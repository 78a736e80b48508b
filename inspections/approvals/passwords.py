"""People choose their own passwords: by a mailed link, or with a printed one-time code.

An administrator who gave the address or saw the code could have used it. So one whose signature
can free a train signs again only once a supervisor has confirmed the login.
"""

import secrets
from datetime import datetime, timedelta

from django.contrib.auth.hashers import check_password, make_password
from django.utils.translation import gettext as _

from inspections.approvals.entries import propose_login
from inspections.approvals.people import needs_confirming, tell_of_change
from inspections.database.sealing import sealed
from inspections.logins import attempts
from inspections.logins.resetting import holder_of_link
from inspections.register.access import access_of
from inspections.register.changes import locked, require_over_person, save_logged, set_password
from inspections.register.identity import login_meant
from inspections.register.models import Person
from inspections.rules.errors import InputError

CODE_LASTS = timedelta(days=7)
# None that looks like another, in print or in Cyrillic.
CODE_SIGNS, CODE_LENGTH = "23456789DFGJLNQRSVWZ", 12


@sealed()
def issue_code(*, person: Person, by: Person, now: datetime) -> str:
    """It is shown this once, and ends any earlier one. Their password works until it is used."""
    access, person = access_of(by, now), locked(person)
    require_over_person(access, person)
    if person == by or not person.is_active:
        raise InputError.at("", _("A code is for another person, who may log in."))
    code = "".join(secrets.choice(CODE_SIGNS) for _place in range(CODE_LENGTH))
    person.code, person.code_expires_at, person.code_given_by = (
        make_password(code),
        now + CODE_LASTS,
        by,
    )
    save_logged(person, {}, unit=person.unit, by=by, now=now, note={"code": "***"})
    tell_of_change(person, access)
    return "-".join(code[start : start + 4] for start in range(0, CODE_LENGTH, 4))


def use_code(*, username: str, code: str, password: str, address: str, now: datetime) -> Person:
    username, typed = login_meant(username), "".join(filter(str.isalnum, code.upper()))
    with attempts.attempt(attempts.for_password(username, address)):
        found = Person.objects.filter(
            username=username, is_active=True, code_expires_at__gt=now
        ).first()
        # Hashed either way, so that the time taken does not tell whether the login exists.
        if not (check_password(typed, found.code) if found else not make_password(typed)):
            raise InputError.at("code", _("Wrong login or code, or the code is out of date."))
    assert found is not None
    with sealed():
        if (person := locked(found)).code != found.code:
            raise InputError.at("code", _("Wrong login or code, or the code is out of date."))
        return _choose(person, password, "code", person.code_given_by, now)


@sealed()
def reset_password(*, person_id: int, key: str, password: str, now: datetime) -> Person:
    list(Person.objects.filter(id=person_id).select_for_update(no_key=True).values("id"))
    person = holder_of_link(person_id, key)
    return _choose(person, password, "link", person.email_set_by, now)


def _choose(
    person: Person, password: str, how: str, given_by: Person | None, now: datetime
) -> Person:
    """It ends their sessions and clears their PIN. An authenticator is still asked for."""
    set_password(person, password)
    person.code, person.code_expires_at, person.code_given_by = "", None, None
    # Not the authenticator's, or a mailbox alone would buy guesses at it.
    attempts.forgive(person.username, only=("password", "signing"))
    save_logged(person, {}, unit=person.unit, by=person, now=now, note={"password": "***"})
    confirm_if_needed(person, how, given_by, now)
    return person


def confirm_if_needed(person: Person, how: str, given_by: Person | None, now: datetime) -> None:
    """Ask a supervisor to confirm a login that this administrator could have taken."""
    if (
        given_by
        and person.appointments.exists()
        and needs_confirming(person, access_of(given_by, now))
    ):
        propose_login(person, how, given_by, access_of(person, now))
