"""A fault that no list names, in the worker's own words."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.defects.findings import add_finding
from inspections.defects.models import Defect
from inspections.journal.dates import PhoneClock, note_clock, note_date
from inspections.journal.details import EntryDetails
from inspections.journal.kinds import EntryKind, Fact, Submission, filled
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.register.changes import require_known
from inspections.register.models import Asset, Person
from inspections.rules.schema import Right, Verdict

SEVERITIES = (Verdict.UNFIT, Verdict.RESTRICTED, Verdict.DEFECT)


def report_fault(
    *,
    id: UUID,
    asset: Asset,
    description: str,
    severity: str,
    author: Person,
    now: datetime,
    place: str = "",
    remedy: str = "",
    speed_limit_kmh: int | None = None,
    performed_at: datetime | None = None,
    clock: PhoneClock | None = None,
) -> Entry:
    require_known("severity", severity, SEVERITIES)
    given = Submission(
        FaultEntry,
        id,
        asset,
        FaultEntry.Details(remedy=remedy, speed_limit_kmh=speed_limit_kmh),
        clock=clock,
        performed_at=performed_at,
        remark=description,
        verdict=severity,
        place=place,
    )
    return submit(given, by=author, now=now)


class FaultEntry(EntryKind):
    """Opens a defect at once. Its verdict is the severity that its author chose."""

    key, right = "fault", Right.REPORT
    opens_defects = can_be_annulled = may_come_late = True

    class Details(EntryDetails):
        remedy: str
        speed_limit_kmh: int | None

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        entry = self.entry
        list(note_date(tx, entry))  # a fault is accepted however it is dated
        note_clock(entry, given.clock)
        if entry.place.strip() and (locator := tx.locator(tx.asset_of(entry))):
            # A place in the worker's own words stays as it is, and counts for the whole asset.
            with suppress(ValueError):
                self.details.span = span = locator.parse(entry.place)
                entry.place = locator.text(span)

    def record(self, tx: JournalTransaction) -> None:
        defect = Defect(asset=tx.asset_of(self.entry))
        add_finding(tx, defect, self.entry, self.entry.verdict, self.details.speed_limit_kmh)
        tx.announce_failures([self.entry])

    def describe(self) -> Iterator[Fact]:
        return filled(
            (_("Remedy"), self.details.remedy),
            (_("Speed limit, km/h"), self.details.speed_limit_kmh),
        )

    def remedy(self) -> str:
        return self.details.remedy
