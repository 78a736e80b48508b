"""Mail to the administrators about what protects the records."""

from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from inspections.audit.models import Safeguard
from inspections.audit.safeguards import FAILED, OK, STALE, routine_states, start_watching
from inspections.audit.storage import storage_state
from inspections.mail.outbox import language_of, queue_mail
from inspections.register.access import holders_of
from inspections.register.models import Metro, Person
from inspections.rules.schema import Right

AGAIN_AFTER = timedelta(days=1)
SUBJECTS = {
    (Safeguard.BACKUP, FAILED): _("The backup failed"),
    (Safeguard.BACKUP, STALE): _("There is no recent backup"),
    (Safeguard.BACKUP_CHECK, FAILED): _("A backup could not be restored"),
    (Safeguard.BACKUP_CHECK, STALE): _("No backup has been test-restored lately"),
    (Safeguard.CHECKPOINT, FAILED): _("The checkpoint failed"),
    (Safeguard.CHECKPOINT, STALE): _("There is no recent checkpoint"),
    (Safeguard.STORAGE, "low"): _("The server’s disk is nearly full"),
    (Safeguard.STORAGE, "full"): _("The server’s disk is full"),
}
CANNOT_WRITE = _("The server cannot write to its data folder")


def mail_what_ails(*, now: datetime) -> None:
    """At once, and then daily while it lasts."""
    if (metro := Metro.objects.first()) is None:
        return
    start_watching(now=now)
    states = routine_states(now=now) | {Safeguard.STORAGE: storage_state()}
    for row in Safeguard.objects.filter(name__in=states):
        as_read = Safeguard.objects.filter(name=row.name, mailed_at=row.mailed_at)
        if states[row.name] == OK:
            # A disk at its limit would otherwise be mailed each time that it crosses it.
            if row.mailed_at and row.name != Safeguard.STORAGE:
                as_read.update(mailed_at=None)
        elif row.mailed_at is None or abs(now - row.mailed_at) >= AGAIN_AFTER:
            subject = SUBJECTS.get((row.name, states[row.name]), CANNOT_WRITE)
            with transaction.atomic():
                if as_read.update(mailed_at=now):  # or another worker was first
                    mail_administrators(subject, "ailing", {"safeguard": row}, metro, now)


def administrators(metro: Metro, now: datetime) -> set[Person]:
    """Those of the whole metro, since a depot's cannot reach the server."""
    posts = holders_of(Right.ADMINISTER, metro, now)
    return {held.person for held in posts if held.unit.parent_id is None}


def mail_administrators(
    subject: object, template: str, context: dict[str, Any], metro: Metro, now: datetime
) -> None:
    for person in administrators(metro, now):
        if person.email:
            with language_of(person, metro):
                queue_mail(
                    person=person,
                    subject=str(subject),
                    template=f"audit/mail/{template}",
                    context=context,
                    metro=metro,
                    now=now,
                )
