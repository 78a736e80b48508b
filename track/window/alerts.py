"""Mail for a gang that is late out, and for anyone who is in when the record says otherwise."""

from collections.abc import Callable
from datetime import datetime

from django.db import transaction
from django.utils.translation import gettext as _

from inspections.database.held_rows import take_unless_held
from inspections.journal.transaction import JournalTransaction
from inspections.mail.outbox import language_of, queue_mail
from inspections.notifications.escalation import EscalationChain
from inspections.register.access import holders_of, people_over
from inspections.register.dates import time_text
from inspections.register.models import Metro
from inspections.rules.schema import Right
from track.models import Booking
from track.window.occupants import BOOKINGS, Occupant, booking_name, occupant_text


def alert_late_gangs(*, now: datetime) -> None:
    """Once for each time that a gang or a works train goes in."""
    for booking in BOOKINGS.filter(inside__gt=0, ends_at__lt=now, is_alerted=False):

        def subject(late: Booking = booking) -> str:
            words = {"name": booking_name(late), "time": time_text(late.ends_at)}
            return _("%(name)s is late out: it was due by %(time)s") % words

        with transaction.atomic():
            untold = Booking.objects.filter(id=booking.id, inside__gt=0, is_alerted=False)
            if take_unless_held(untold) and untold.update(is_alerted=True):
                _mail(booking, subject, Metro.objects.get(), now)


def alert_breach(tx: JournalTransaction, occupant: Occupant) -> None:
    def subject() -> str:
        return _("%(line)s is not clear: power may be on") % {"line": occupant.window.line}

    _mail(occupant, subject, tx.metro, tx.now)


def _mail(occupant: Occupant, subject: Callable[[], str], metro: Metro, now: datetime) -> None:
    """To the track's dispatchers, the nearest supervisors of the work, and its leader."""
    people = people_over(occupant.track, holders_of(Right.DISPATCH, metro, now))
    for level in EscalationChain(metro, now).mailed(occupant.entry.asset or occupant.track)[:1]:
        people |= level
    if isinstance(occupant, Booking):
        people.add(occupant.leader)
    for person in sorted(people, key=lambda each: each.id):
        if person.email:
            with language_of(person, metro):
                text = occupant_text(occupant, metro.rulebook)
                queue_mail(
                    person=person,
                    subject=subject(),
                    template="track/mail/window",
                    context={"window": occupant.window, "text": text},
                    metro=metro,
                    now=now,
                )
