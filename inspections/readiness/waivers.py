"""A waiver lets a unit work for a time while a blocking period has no figure."""

from collections.abc import Iterator
from datetime import date, datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.deadlines.schedule import DeadlineStatus
from inspections.journal.details import EntryDetails
from inspections.journal.kinds import EntryKind, Fact, Submission
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.readiness.models import Waiver
from inspections.register.changes import require_known
from inspections.register.dates import date_text, require_plausible
from inspections.register.models import Metro, Person, Unit
from inspections.rules.errors import InputError
from inspections.rules.schema import Right


def request_waiver(
    *, id: UUID, unit: Unit, period: str, last_day: date, reason: str, author: Person, now: datetime
) -> Entry:
    require_plausible("last_day", last_day.year)
    details = WaiverEntry.Details(period=period, last_day=last_day)
    return submit(Submission(WaiverEntry, id, unit, details, remark=reason), by=author, now=now)


class WaiverEntry(EntryKind):
    key, right = "waiver", Right.REGISTER
    remark_is_reason = True
    can_be_annulled = True

    class Details(EntryDetails):
        period: str
        last_day: date

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        require_known("period", self.details.period, tx.rulebook.periods)
        if tx.rulebook.periods[self.details.period].is_set:
            raise InputError.at("period", _("Only a period that has no figure can be waived."))
        if self.details.last_day < tx.access.today:
            raise InputError.at("last_day", _("This time has already passed."))

    def apply(self, tx: JournalTransaction) -> None:
        Waiver.objects.create(
            unit=self.entry.journal.unit,
            entry=self.entry,
            period=self.details.period,
            last_day=self.details.last_day,
        )

    def undo(self, tx: JournalTransaction) -> None:
        Waiver.objects.filter(entry=self.entry).delete()

    def topic(self) -> object:
        return self.entry.rulebook.periods[self.details.period].label

    def describe(self) -> Iterator[Fact]:
        yield _("Last day"), date_text(self.details.last_day)


def waivers_in_force(metro: Metro, now: datetime) -> list[Waiver]:
    live = Waiver.objects.filter(last_day__gte=metro.calendar.date_of(now))
    return list(live.select_related("unit"))


def waiver_for(status: DeadlineStatus, waivers: list[Waiver]) -> Waiver | None:
    same = (waiver for waiver in waivers if waiver.period == status.key)
    return next((waiver for waiver in same if waiver.unit.contains(status.asset.unit)), None)
