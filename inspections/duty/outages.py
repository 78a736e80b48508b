"""Take equipment out of use with consent, and put it back once that is countersigned."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import ClassVar
from uuid import UUID

from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.assets.registration import require_not_scrapped
from inspections.deadlines.models import Completion
from inspections.defects.models import Hold
from inspections.duty.models import Outage
from inspections.errors import Refused
from inspections.journal.details import EntryDetails, Instant
from inspections.journal.kinds import EntryKind, Fact, Link, Submission, filled
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.readiness.blockers import NotReady, Readiness, readiness_of
from inspections.readiness.cautions import note_cautions, note_defects
from inspections.readiness.follow_ups import fresh_from, owe_after_work
from inspections.register.dates import require_plausible, time_text
from inspections.register.models import Asset, Metro, Person
from inspections.rules.errors import InputError
from inspections.rules.schema import Right

ISOLATION, MAINTENANCE = "isolation", "maintenance"


def request_outage(
    *,
    id: UUID,
    asset: Asset,
    reason: str,
    signer: Signer,
    now: datetime,
    planned_until: datetime | None = None,
    sender: Person | None = None,
) -> Entry:
    """The work may begin once it has all its signatures. `sender` made it by phone."""
    require_plausible("planned_until", (planned_until or now).year)
    details = PlannedOutageEntry.Details(planned_until=planned_until)

    def submission(tx: JournalTransaction) -> Submission:
        kind = OUTAGE_KINDS[tx.rulebook.kinds[asset.kind].outage]
        _require_phoning_allowed(kind, sender)
        return Submission(kind, id, asset, details, sender=sender, remark=reason)

    return submit(submission, by=signer, now=now, assets=[asset])


def _require_phoning_allowed(kind: type["PlannedOutageEntry"], sender: Person | None) -> None:
    if sender and not may_be_phoned(kind.key):
        raise InputError.at("sender", _("This entry cannot be made by phone."))


def begin_outage(tx: JournalTransaction, entry: Entry, at: datetime) -> None:
    Outage.objects.filter(entry=entry).update(began_at=at)
    Hold.objects.create(asset=tx.asset_of(entry), entry=entry)
    owe_after_work(tx, entry, at)


def request_return(
    *,
    id: UUID,
    outage: Outage,
    work_done: str,
    signer: Signer,
    now: datetime,
    test: str = "",
    adjusted: bool = False,
    sender: Person | None = None,
) -> Entry:
    """`test` says how it was tried. `adjusted` says that its readings start anew."""
    if (start := OUTAGE_KINDS.get(outage.entry.kind)) is None:
        raise Refused("own_way_out", _("This is not ended by a return to use."))
    if start is IsolationEntry and not test.strip():
        raise InputError.at("test", _("Say how it was tested."))
    _require_phoning_allowed(start, sender)
    given = Submission(
        start.ended_by,
        id,
        outage.asset,
        ReturnEntry.Details(test=test, adjusted=adjusted),
        sender=sender,
        sheet=outage.entry.sheet,
        remark=work_done,
        refers_to=outage.entry,
    )
    return submit(given, by=signer, now=now)


class ReturnEntry(EntryKind):
    """Puts an asset back into use. It refers to the entry that took the asset out."""

    right = Right.REPORT
    falls_with_its_message = True
    instead = gettext_lazy("People may be relying on it. Take the equipment out of use again.")

    class Details(EntryDetails):
        test: str
        adjusted: bool

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        assert self.entry.refers_to is not None
        readiness = _require_clear(tx, still_out(self.entry.refers_to))
        note_cautions(self.details, readiness.cautions)
        note_defects(self.details, readiness.restrictions)
        _require_fresh_checks(tx, tx.asset_of(self.entry))

    def record(self, tx: JournalTransaction) -> None:
        Outage.objects.filter(entry=self.entry.refers_to_id or 0).update(ending=self.entry)

    def apply(self, tx: JournalTransaction) -> None:
        _require_clear(tx, Outage.objects.get(ending=self.entry))
        end_outage(self.entry, tx.now)

    def reject_phone_message(self, tx: JournalTransaction) -> None:
        """The sender denies having reported the work finished, so it is out of use again."""
        Outage.objects.filter(ending=self.entry).update(ended_at=None)
        Hold.objects.filter(lifted_by=self.entry).update(lifted_by=None)

    def describe(self) -> Iterator[Fact]:
        return filled(
            (_("How it was tested"), self.details.test),
            (_("The brake was adjusted"), self.details.adjusted and _("yes")),
        )


class RestorationEntry(ReturnEntry):
    key = "restoration"


class ReturnToServiceEntry(ReturnEntry):
    key = "return_to_service"


# The entries after which a machine's readings start anew.
ADJUSTMENTS = Q(kind=ReturnToServiceEntry.key, details__adjusted=True)


class OutageEntry(EntryKind):
    """Any entry that takes an asset out of use, planned or not."""

    right = Right.REPORT
    has_way_out = True

    def record(self, tx: JournalTransaction) -> None:
        Outage.objects.create(asset=tx.asset_of(self.entry), entry=self.entry)

    def links(self) -> list[Link]:
        return [self.way_out()] if self.entry.outage.state == Outage.State.OUT_OF_USE else []


class PlannedOutageEntry(OutageEntry):
    """Takes effect once it has every consent. The rulebook says which kind an asset needs."""

    ended_by: ClassVar[type[ReturnEntry]]
    instead = gettext_lazy(
        "People may be working under it. Reject it while it awaits consent, or return the "
        "equipment to use."
    )

    class Details(EntryDetails):
        planned_until: Instant | None

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        require_not_scrapped(asset := tx.asset_of(self.entry))
        if self.details.planned_until and self.details.planned_until <= tx.now:
            raise InputError.at("planned_until", _("This time has already passed."))
        if Outage.objects.open().filter(asset=asset, entry__kind=self.key).exists():
            raise Refused("out_of_use", _("It is already out of use, or that awaits consent."))

    def apply(self, tx: JournalTransaction) -> None:
        begin_outage(tx, self.entry, tx.now)

    def describe(self) -> Iterator[Fact]:
        if until := self.details.planned_until:
            yield _("Planned until"), time_text(until)

    def hold_text(self) -> str:
        return f"{self.title()}, {self.entry.author_name}: {self.entry.remark}"

    def way_out(self) -> Link:
        label = self.entry.rulebook.actions[self.ended_by.key].label
        return label, reverse("outage-end", args=[self.entry.uuid])


class IsolationEntry(PlannedOutageEntry):
    key, ended_by = ISOLATION, RestorationEntry


class MaintenanceEntry(PlannedOutageEntry):
    key, ended_by = MAINTENANCE, ReturnToServiceEntry


OUTAGE_KINDS = {kind.key: kind for kind in (IsolationEntry, MaintenanceEntry)}


def _require_fresh_checks(tx: JournalTransaction, asset: Asset) -> None:
    """A check made as the work began says nothing of how the asset was left."""
    lately = Completion.objects.filter(asset=asset, done_at__gte=fresh_from(tx))
    for key in tx.rulebook.kinds[asset.kind].after_work:
        if not lately.filter(procedure__in=tx.rulebook.counting_as(key)).exists():
            message = _("“%(work)s” must be done after the work, and in the last %(n)s minutes.")
            words = {
                "work": tx.rulebook.procedures[key].label,
                "n": tx.rulebook.settings.fresh_minutes,
            }
            raise Refused("stale_check", message % words)


def still_out(entry: Entry) -> Outage:
    outage = Outage.objects.filter(entry=entry).first()
    if outage is None or outage.state != Outage.State.OUT_OF_USE:
        raise Refused("not_out", _("It is not out of use, or its return awaits a signature."))
    return outage


def readiness_to_return(asset: Asset, metro: Metro, now: datetime) -> Readiness:
    """As it would be without its outages. It must come from `Asset.objects.trees`."""
    [readiness] = readiness_of([asset], metro=metro, now=now, afresh=True)
    others = [b for b in readiness.blockers if not (b.hold and b.hold.entry.kind in OUTAGE_KINDS)]
    return replace(readiness, blockers=others)


def _require_clear(tx: JournalTransaction, outage: Outage) -> Readiness:
    readiness = readiness_to_return(tx.assets[outage.asset_id], tx.metro, tx.now)
    if readiness.blockers:
        message = _("It cannot go back into use while anything else blocks it.")
        raise NotReady("not_ready", message, readiness.blockers, tx.metro)
    return readiness


def end_outage(ending: Entry, at: datetime) -> None:
    Outage.objects.filter(entry=ending.refers_to_id or 0).update(ending=ending, ended_at=at)
    Hold.objects.filter(entry=ending.refers_to_id).update(lifted_by=ending)


def may_be_phoned(key: str) -> bool:
    """For the kind of an outage, or of its return."""
    return key in (IsolationEntry.key, RestorationEntry.key)
