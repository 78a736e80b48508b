"""A sudden stop holds the escalator until its cause is recorded and removed."""

from collections.abc import Iterator
from datetime import datetime
from uuid import UUID

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from escalators.keys import CLEARED, ESCALATOR, PRESTART, RESTART, STOP
from inspections.deadlines.labels import form_url
from inspections.duty.models import Outage
from inspections.duty.outages import OutageEntry, begin_outage, end_outage, still_out
from inspections.errors import Refused
from inspections.journal.dates import PhoneClock, note_clock, note_date, refuse_future
from inspections.journal.details import EntryDetails
from inspections.journal.kinds import EntryKind, Fact, Link, Submission, filled
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.readiness.follow_ups import owe_after_work
from inspections.register.changes import require_known
from inspections.register.dates import time_text
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.schema import Right


def require_escalator(asset: Asset) -> None:
    if asset.kind != ESCALATOR:
        raise InputError.at("", _("This procedure is not for this kind of asset."))


def record_stop(
    *,
    id: UUID,
    escalator: Asset,
    author: Person,
    now: datetime,
    stopped_at: datetime | None = None,
    remark: str = "",
    clock: PhoneClock | None = None,
) -> Entry:
    """Like any failure, it counts at once, however it is dated."""
    require_escalator(escalator)
    given = Submission(
        StopEntry, id, escalator, performed_at=stopped_at, remark=remark, clock=clock
    )
    return submit(given, by=author, now=now)


class StopEntry(OutageEntry):
    key = STOP
    can_be_annulled = True

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        list(note_date(tx, self.entry))
        note_clock(self.entry, given.clock)
        self.entry.signers = []

    def record(self, tx: JournalTransaction) -> None:
        super().record(tx)
        begin_outage(tx, self.entry, self.entry.counts_at)
        tx.announce_failures([self.entry])

    def undo(self, tx: JournalTransaction) -> None:
        Outage.objects.filter(entry=self.entry).delete()

    def hold_text(self) -> str:
        text = _("Stopped suddenly at %(time)s.") % {"time": time_text(self.entry.counts_at)}
        return f"{text} {self.entry.remark}".strip()

    def way_out(self) -> Link:
        return _("Record the cause"), reverse("stop-clear", args=[self.entry.uuid])


def clear_stop(
    *,
    id: UUID,
    stop: Outage,
    cause: str,
    signer: Signer,
    now: datetime,
    remedy: str = "",
    restart: bool = False,
    cleared_at: datetime | None = None,
) -> Entry:
    """With `restart`, the cause is not removed: the rulebook must allow that for it."""
    if stop.entry.kind != STOP:
        raise InputError.at("", _("This is not a sudden stop."))
    given = Submission(
        RestartEntry if restart else ClearedEntry,
        id,
        stop.asset,
        StopEnding.Details(cause=cause, remedy=remedy),
        sheet=stop.entry.sheet,
        refers_to=stop.entry,
        performed_at=cleared_at,
    )
    return submit(given, by=signer, now=now)


class StopEnding(EntryKind):
    """Gives a stop's cause, and ends its hold. It refers to the stop."""

    right = Right.RECORD
    instead = gettext_lazy("The escalator may have run since. Report the stop again.")

    class Details(EntryDetails):
        cause: str
        remedy: str

    details: Details

    @property
    def stop(self) -> Entry:
        assert self.entry.refers_to is not None
        return self.entry.refers_to

    @property
    def cause_label(self) -> str:
        return str(self.entry.rulebook.contents.stop_causes[self.details.cause].label)

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        require_known("cause", self.details.cause, tx.rulebook.contents.stop_causes)
        still_out(self.stop)
        refuse_future("cleared_at", self.entry)
        if self.entry.performed_at < self.stop.counts_at.replace(second=0, microsecond=0):
            raise InputError.at("cleared_at", _("The end is before the start."))

    def apply(self, tx: JournalTransaction) -> None:
        at = max(self.entry.counts_at, self.stop.counts_at)
        end_outage(self.entry, at)
        owe_after_work(tx, self.entry, at)

    def describe(self) -> Iterator[Fact]:
        return filled((_("Remedy"), self.details.remedy), (_("Cause"), self.cause_label))

    def links(self) -> list[Link]:
        escalator = self.entry.asset
        return [(_("Pre-start check"), form_url(escalator, PRESTART))] if escalator else []


class ClearedEntry(StopEnding):
    key = CLEARED

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        super().prepare(tx, given)
        if not self.details.remedy.strip():
            raise InputError.at("remedy", _("Say how the cause was removed."))


class RestartEntry(StopEnding):
    """The cause is not removed. The rulebook may allow that once in an operating day."""

    key = RESTART

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        super().prepare(tx, given)
        if not tx.rulebook.contents.stop_causes[self.details.cause].one_restart:
            raise InputError.at("restart", _("The rules allow no restart after this cause."))
        stops = Outage.objects.filter(asset=self.entry.asset_id, entry__kind=STOP)
        last = stops.exclude(ended_at=None).select_related("ending").order_by("ended_at").last()
        if last and last.ending and last.ending.kind == RESTART:
            day = tx.metro.calendar.operating_day
            if day(last.ending.counts_at) >= day(self.stop.counts_at):
                message = _("It has had its one restart. Find and remove the cause.")
                raise Refused("restarted", message)


def stop_ending(entry: Entry) -> StopEnding:
    return RestartEntry(entry) if entry.kind == RESTART else ClearedEntry(entry)
