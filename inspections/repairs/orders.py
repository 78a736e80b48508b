"""A supervisor's ways out of a defect: void it, give more time, or scrap the asset."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from uuid import UUID

from django.db.models import Q
from django.utils.translation import gettext as _

from inspections.assets.fitting import MovedSince, detach, take_moves_back
from inspections.assets.registration import require_not_scrapped, save_with_parts
from inspections.defects.models import Defect
from inspections.defects.reopening import reopen_unproven_repairs
from inspections.errors import Forbidden, Refused
from inspections.journal.corrections import add_second_signer
from inspections.journal.details import EntryDetails
from inspections.journal.kinds import EntryKind, Fact, Submission
from inspections.journal.labels import subject_of
from inspections.journal.models import Entry, Placement
from inspections.journal.models.entries import REJUDGEMENT, VOID
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.procedures.completions import recount_corrected, rejected_corrections_behind
from inspections.register.changes import save_logged
from inspections.register.dates import date_text, require_plausible
from inspections.register.models import Asset, Person
from inspections.repairs.closing import close_defects, open_defect_of, reopen_defects
from inspections.rules.errors import InputError
from inspections.rules.schema import Right


def void_defect(
    *, id: UUID, defect: Defect, seen: str, reason: str, signer: Signer, now: datetime
) -> Entry:
    """For a typo or the wrong asset. `seen` is the defect's fingerprint as the signer saw it."""
    given = Submission(VoidEntry, id, defect.asset, seen=seen, remark=reason, defect=defect)
    return submit(given, by=signer, now=now)


class VoidEntry(EntryKind):
    key, right = VOID, Right.SUPERVISE
    can_be_annulled = True
    remark_is_reason = True

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        defect = open_defect_of(self.entry)
        if given.seen != defect.fingerprint:
            raise Refused("changed", _("This defect has been found again. Look at it once more."))
        # A second judging is the finding of whoever took the reading.
        author, again = self.entry.author, Q(entry__kind=REJUDGEMENT)
        own = (~again & Q(entry__author=author)) | (again & Q(entry__refers_to__author=author))
        if defect.findings.filter(own).exists():
            raise Forbidden("own_work", _("Another supervisor must void what you found yourself."))

    def apply(self, tx: JournalTransaction) -> None:
        close_defects([open_defect_of(self.entry)], self.entry)
        reopen_unproven_repairs(tx, tx.asset_of(self.entry))
        recount_corrected(tx, rejected_corrections_behind([self.entry.defect_id or 0]))

    def undo(self, tx: JournalTransaction) -> None:
        reopen_defects(tx, self.entry)
        recount_corrected(tx, rejected_corrections_behind([self.entry.defect_id or 0]))


def extend_repair_date(
    *, id: UUID, defect: Defect, repair_by: date, reason: str, signer: Signer, now: datetime
) -> Entry:
    require_plausible("repair_by", repair_by.year)
    details = RepairDateEntry.Details(repair_by=repair_by)
    given = Submission(RepairDateEntry, id, defect.asset, details, remark=reason, defect=defect)
    return submit(given, by=signer, now=now)


class RepairDateEntry(EntryKind):
    key, right = "extension", Right.SUPERVISE
    can_be_annulled = True
    remark_is_reason = True

    class Details(EntryDetails):
        repair_by: date

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        repair_by = self.details.repair_by
        if repair_by <= open_defect_of(self.entry).repair_by or repair_by < tx.access.today:
            raise InputError.at("repair_by", _("Give a later date, and not one that has passed."))

    def apply(self, tx: JournalTransaction) -> None:
        defect = open_defect_of(self.entry)
        defect.repair_by = self.details.repair_by
        defect.save()

    def undo(self, tx: JournalTransaction) -> None:
        """Back to the latest other extension, or else to the date that its findings gave it."""
        defect = Defect.objects.get(id=self.entry.defect_id or 0)
        orders = Entry.objects.with_state().filter(kind=self.key, defect=defect)
        days, calendar = tx.rulebook.settings.repair_days, tx.metro.calendar
        first = min(
            calendar.date_of(finding.entry.recorded_at) + timedelta(getattr(days, finding.severity))
            for finding in defect.findings.select_related("entry")
        )
        others = [RepairDateEntry(order).details.repair_by for order in orders if order.stands]
        defect.repair_by = min(defect.repair_by, max([first, *others]))
        defect.save()

    def describe(self) -> Iterator[Fact]:
        yield _("Repair by"), date_text(self.details.repair_by)


def scrap_asset(*, id: UUID, asset: Asset, reason: str, signer: Signer, now: datetime) -> Entry:
    return submit(Submission(ScrappingEntry, id, asset, remark=reason), by=signer, now=now)


class ScrappingEntry(EntryKind):
    """Once two have signed: ends its service, takes it off its parent and closes its defects."""

    key, right = "scrapping", Right.SUPERVISE
    can_be_annulled = True
    remark_is_reason = True

    class Details(EntryDetails):
        was_stored: bool = False

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        if self._scrappable(tx).status == Asset.Status.STORED:
            self.details.was_stored = True
        add_second_signer(tx, self.entry)

    def _scrappable(self, tx: JournalTransaction) -> Asset:
        require_not_scrapped(asset := tx.asset_of(self.entry))
        if asset.fitted:
            raise Refused("has_parts", _("Remove its parts first."))
        return asset

    def apply(self, tx: JournalTransaction) -> None:
        asset = self._scrappable(tx)
        scrapped = {"status": Asset.Status.SCRAPPED}
        save_logged(asset, scrapped, unit=asset.unit, by=tx.access.person, now=tx.now)
        detach(tx, asset, self.entry)
        close_defects(list(Defect.objects.filter(asset=asset, closed_by=None)), self.entry)

    def annulment_needs_two(self, annuller: Person) -> bool:
        return Asset.objects.filter(
            id=self.entry.asset_ids[0], status=Asset.Status.SCRAPPED
        ).exists()

    def annulment_touches(self) -> list[int]:
        return list(
            Placement.objects.filter(removed_by=self.entry).values_list("parent", flat=True)
        )

    def undo(self, tx: JournalTransaction) -> None:
        """It returns with its defects: to its place if that has stayed empty, or as a spare."""
        if not Entry.objects.with_state().get(id=self.entry.id).is_fully_signed:
            return
        status = Asset.Status.STORED if self.details.was_stored else Asset.Status.IN_SERVICE
        save_with_parts(tx, tx.asset_of(self.entry), {"status": status}, judge=False)
        with suppress(MovedSince):
            take_moves_back(tx, [self.entry], self.annulment)
        reopen_defects(tx, self.entry)

    def timeline_note(self) -> str:
        return subject_of(self.entry)
