"""Service done before the records began."""

from collections.abc import Collection, Iterator
from datetime import datetime
from uuid import UUID

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from pydantic import Field

from inspections.database.rows import insert_many
from inspections.deadlines.beginnings import records_began
from inspections.deadlines.models import Completion
from inspections.deadlines.schedule import refresh_deadlines
from inspections.journal.corrections import (
    correction_url,
    counting_versions,
    make_correction,
    time_of_work,
)
from inspections.journal.dates import refuse_future
from inspections.journal.details import later
from inspections.journal.kinds import EntryKind, Fact, Submission, filled
from inspections.journal.models import Entry
from inspections.journal.models.entries import EntryQuerySet
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.mileage.usage import UsageDetails, checked_usage
from inspections.register.access import Access
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.judging import find_procedure
from inspections.rules.periods import Usage
from inspections.rules.schema import Period, Right


def record_last_service(
    *,
    id: UUID,
    asset: Asset,
    procedure: str,
    done_at: datetime,
    since: Usage,
    basis: str,
    author: Person,
    now: datetime,
    corrects: Entry | None = None,
    sheet: UUID | None = None,
    unknown: Collection[str] = (),
) -> Entry:
    """Work known from older books. It covers the asset and those of its parts that it suits.

    `since` is the running from then until the first run recorded here. `unknown` names
    "hours" or "km" if the old books do not give it.
    """
    since = checked_usage(since)
    details = LastServiceEntry.Details(procedure=procedure, hours=since.hours, km=since.km)
    if unknown:
        details.unknown = sorted(unknown)
    given = Submission(
        LastServiceEntry,
        id,
        asset,
        details,
        sheet=sheet,
        performed_at=time_of_work(done_at, corrects),
        remark=basis,
        corrects=corrects,
    )
    return submit(given, by=author, now=now, assets=_served_in(corrects))


def _served_in(corrected: Entry | None) -> QuerySet[Asset]:
    """A correction speaks of the same parts as before, wherever they are now."""
    return Asset.objects.filter(id__in=corrected.typed_details.assets if corrected else [])


class LastServiceEntry(EntryKind):
    key, right = "last_service", Right.REGISTER
    can_be_annulled, reads_deadlines = True, False

    class Details(UsageDetails):
        procedure: str
        covers: str = later()  # the numbers of `assets`
        unknown: list[str] = Field(default_factory=list)  # of "hours" and "km"

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        entry, procedure = self.entry, self.details.procedure
        refuse_future("done_at", entry)
        kinds = find_procedure(tx.rulebook, procedure).spec.kinds
        periods = (p for p in tx.rulebook.periods.values() if procedure in p.procedures)
        if any(period.every and period.every.operating_days for period in periods):
            raise InputError.at("procedure", _("A daily check must be recorded with its readings."))
        parts = _served_in(entry.corrects) if entry.corrects else tx.asset_of(entry).with_parts()
        served = [part for part in parts if part.kind in kinds]
        if not served:
            raise InputError.at("procedure", _("This procedure is not for this kind of asset."))
        if entry.corrects:
            make_correction(tx, entry)
        _require_before_the_records([part.id for part in served], entry)
        # Nothing runs some distance in no time, or for hours on the spot.
        figures = {"hours": self.details.hours, "km": self.details.km}
        if any(figures.values()) and not all(figures.values()):
            self.details.unknown = [name for name, figure in figures.items() if not figure]
        self.details.assets = [part.id for part in served]
        self.details.covers = ", ".join(map(str, served))

    def record(self, tx: JournalTransaction) -> None:
        if self.entry.corrects:
            self._credit(tx)

    def apply(self, tx: JournalTransaction) -> None:
        self._credit(tx)

    def reject_correction(self, tx: JournalTransaction) -> None:
        self._credit(tx)

    def _credit(self, tx: JournalTransaction) -> None:
        """What a correction makes stricter counts at once, and the rest when it is signed."""
        counting, versions = counting_versions([self.entry, *self.entry.earlier_versions][-1])
        figures = [LastServiceEntry(version).details for version in counting]
        Completion.objects.filter(entry__in=versions).delete()
        insert_many(
            [
                Completion(
                    entry=counting[0],
                    asset_id=asset_id,
                    procedure=figures[0].procedure,
                    done_at=min(version.counts_at for version in counting),
                    hours_since=max(each.hours for each in figures),
                    km_since=max(each.km for each in figures),
                    hours_unknown=any("hours" in each.unknown for each in figures),
                    km_unknown=any("km" in each.unknown for each in figures),
                )
                for asset_id in (figures[0].assets if figures else [])
            ]
        )
        touched = {asset_id for version in versions for asset_id in version.typed_details.assets}
        tx.defer(_refresh, *touched)

    def would_meet(self, period: Period) -> bool:
        return self.details.procedure in period.procedures

    def topic(self) -> object:
        return self.entry.rulebook.procedures[self.details.procedure].label

    def describe(self) -> Iterator[Fact]:
        return filled(
            (_("Covers"), self.details.covers),
            (
                _("Hours on the line"),
                _("not known") if "hours" in self.details.unknown else self.details.hours,
            ),
            (
                _("Distance, km"),
                _("not known") if "km" in self.details.unknown else self.details.km,
            ),
        )

    def correction_link(self, access: Access) -> str | None:
        may_correct = access.may(self.right, self.entry.asset)
        return correction_url(self.entry, "asset-last-service") if may_correct else None


def _refresh(tx: JournalTransaction, assets: set[int]) -> None:
    refresh_deadlines(Asset.objects.filter(id__in=assets), metro=tx.metro, now=tx.now)


def last_services_of(procedure: str) -> EntryQuerySet:
    return Entry.objects.filter(kind=LastServiceEntry.key, details__procedure=procedure)


def _require_before_the_records(served: list[int], entry: Entry) -> None:
    """Later work must be recorded as an inspection, with the readings and signers it needs."""
    began = records_began(served, but=entry.earlier_versions).values()
    if any(first <= entry.performed_at for first in began):
        message = _("Records were already kept here by then. Record this work as an inspection.")
        raise InputError.at("done_at", message)
