"""Checks of the time that an entry gives for its work, and of the phone's clock."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils.translation import gettext as _

from inspections.journal.models import Entry
from inspections.journal.transaction import JournalTransaction
from inspections.register.dates import require_plausible
from inspections.rules.errors import InputError, Problem
from inspections.rules.values import YEARS

CLOCK_SLACK = timedelta(minutes=5)


@dataclass(frozen=True)
class PhoneClock:
    """The clock of a phone that dated the work itself, after comparing it with the server's."""

    error_s: int  # what it added to its own time
    sent_at: datetime  # with the same added


def note_clock(entry: Entry, clock: PhoneClock | None) -> None:
    if clock and abs(clock.sent_at - entry.recorded_at) > CLOCK_SLACK:
        entry.flags.append(Entry.Flag.CLOCK_MOVED)
    elif clock and abs(clock.error_s) > CLOCK_SLACK.total_seconds():
        entry.flags.append(Entry.Flag.CLOCK_WRONG)


def note_date(tx: JournalTransaction, entry: Entry) -> Iterator[Problem]:
    if entry.performed_at.year not in YEARS:
        yield Problem("performed_at", _("Check the year."))
        entry.typed_details.dated, entry.performed_at = entry.performed_at.isoformat(), tx.now
        entry.flags.append(Entry.Flag.MISDATED)
    lateness = entry.recorded_at - entry.performed_at
    if lateness < -CLOCK_SLACK:
        entry.flags.append(Entry.Flag.FUTURE)
    elif lateness > timedelta(hours=tx.rulebook.settings.late_after_hours):
        entry.flags.append(Entry.Flag.LATE)


def refuse_future(name: str, entry: Entry) -> None:
    require_plausible(name, entry.performed_at.year)
    if entry.performed_at > entry.recorded_at + CLOCK_SLACK:
        raise InputError.at(name, _("This date is in the future."))
