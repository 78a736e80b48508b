"""Directory login for someone who has no password: their first login, and their first PIN.

The administrator who typed their login could have named an account of their own. So both steps
are confirmed by a supervisor, wherever the use of a one-time code would be.
"""

from datetime import datetime

from django.utils.translation import gettext as _

from inspections.approvals.passwords import confirm_if_needed
from inspections.database.sealing import sealed
from inspections.errors import Forbidden
from inspections.logins.credentials import hash_pin
from inspections.logins.directory import (
    Identity,
    link_account,
    linked_subject,
    matched_field,
    person_named,
)
from inspections.mail.outbox import language_of, queue_mail
from inspections.register.changes import locked, save_logged
from inspections.register.models import Change, Metro, Person
from inspections.rules.errors import InputError


@sealed()
def link_newcomer(*, person: Person, identity: Identity, metro: Metro, now: datetime) -> Person:
    """The first account to come under their name becomes theirs, and no other after it."""
    person = locked(person)
    subject = linked_subject(person)
    is_unclaimed = subject in (None, identity.subject) and not person.has_secret
    if not is_unclaimed or person_named(identity.name) != person:
        message = _(
            "This login belongs to another account in the directory. "
            "Ask your administrator for a one-time code."
        )
        raise Forbidden("other_account", message)
    if subject is None:
        link_account(person, identity.subject)
        _confirm(person, now)
        _tell(person, metro, now)
    return person


@sealed()
def choose_first_pin(*, person: Person, pin: str, now: datetime) -> None:
    """The directory never replaces a PIN, or whoever runs it could sign as anyone."""
    person = Person.objects.select_for_update(no_key=True).get(id=person.id)
    if person.has_secret or linked_subject(person) is None:
        raise InputError.at("", _("Your login has changed meanwhile. Reload this page."))
    person.pin = hash_pin(pin)
    save_logged(person, {}, unit=person.unit, by=person, now=now, note={"pin": "***"})
    _confirm(person, now)


def _confirm(person: Person, now: datetime) -> None:
    changes = Change.objects.filter(record="person", record_id=person.id)
    naming = changes.filter(after__has_key=matched_field()).order_by("id").last()
    confirm_if_needed(person, "directory", naming.by if naming else person, now)


def _tell(person: Person, metro: Metro, now: datetime) -> None:
    if person.email:
        with language_of(person, metro):
            queue_mail(
                person=person,
                subject=_("First login through the directory"),
                template="logins/mail/linked",
                context={"person": person},
                metro=metro,
                now=now,
            )
