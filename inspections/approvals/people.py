"""Add or change a person, and with that their login."""

from copy import copy
from datetime import datetime

from django.utils.translation import gettext as _

from inspections.approvals.entries import propose_login
from inspections.approvals.powers import is_being_set_up, person_decides, signs_too
from inspections.database.sealing import sealed
from inspections.logins import attempts
from inspections.logins.directory import linked_subject
from inspections.mail.outbox import language_of, queue_mail
from inspections.register.access import Access, access_of
from inspections.register.changes import (
    Changes,
    locked,
    require_over,
    require_over_person,
    save_logged,
    set_password,
)
from inspections.register.models import Person
from inspections.rules.errors import InputError
from inspections.rules.schema import Right


@sealed()
def save_person(person: Person, changes: Changes, *, by: Person, now: datetime) -> Person:
    access, person, changes = access_of(by, now), locked(person), dict(changes)
    unit = require_over(access, Right.ADMINISTER, person, changes, "unit")
    if person.id:
        require_over_person(access, person)
    if person == by and changes.get("is_active") is False:
        raise InputError.at("is_active", _("You cannot shut yourself out."))
    for name in ("password", "drop_authenticator") if person == by else ():
        if changes.get(name):  # that page asks for the present ones
            raise InputError.at(name, _("Change your own under My account."))
    note, before = dict[str, object](), copy(person)
    if password := changes.pop("password", ""):
        set_password(person, password)
        note["password"] = "***"
    elif not person.id:
        person.set_unusable_password()
    if changes.pop("drop_authenticator", False) and person.authenticator_key:
        person.authenticator_key, note["authenticator_key"] = "", False
    if person.id and person.is_active and changes.get("is_active") is False:
        _shut_out(person, now)
    # Their own change counts too if it may come from the directory, which asks for no password.
    is_unproven = person != by or linked_subject(person) is not None
    if changes.get("email", person.email) != person.email and is_unproven and not is_being_set_up():
        person.email_set_by = by
    save_logged(person, changes, unit=unit, by=by, now=now, note=note)
    if password and needs_confirming(person, access):
        propose_login(person, "password", by, access)
    if note:
        attempts.forgive(person.username)
    if (note or person.email != before.email) and before.id not in (None, by.id):
        tell_of_change(before, access)
    return person


def needs_confirming(person: Person, administrator: Access) -> bool:
    """True if that administrator, signing as this person, could free a train alone."""
    is_enough = person_decides(administrator, person) or signs_too(administrator)
    return person.awaits_signature or (is_enough and not is_being_set_up())


def _shut_out(leaver: Person, now: datetime) -> None:
    """End a leaver's password, PIN and tokens, so that none works if the login is opened again."""
    leaver.set_unusable_password()
    leaver.pin = leaver.authenticator_key = leaver.code = ""
    leaver.code_expires_at = None
    leaver.tokens.filter(revoked_at=None).update(revoked_at=now)


def tell_of_change(person: Person, access: Access) -> None:
    """Mail the person at their old address, since an administrator could now sign as them."""
    if person.email:
        with language_of(person, access.metro):
            queue_mail(
                person=person,
                subject=_("Your login was changed"),
                template="logins/mail/changed",
                context={"person": person, "by": access.person},
                metro=access.metro,
                now=access.now,
            )
