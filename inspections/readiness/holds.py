"""A worker holds an asset back, and a supervisor lifts the hold."""

from datetime import datetime
from uuid import UUID

from django.db.models import Q
from django.utils.translation import gettext as _

from inspections.defects.incomplete import clears_incomplete_hold
from inspections.defects.models import Defect, Hold
from inspections.defects.reopening import has_passed_since, tests_with
from inspections.errors import Refused
from inspections.journal.corrections import add_second_signer
from inspections.journal.kinds import EntryKind, Submission, kind_of
from inspections.journal.models import Entry, Placement
from inspections.journal.models.entries import HOLD, REMOVAL, REPAIR, VOID
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.register.models import Asset, Person
from inspections.rules.schema import Right, Verdict


def place_hold(*, id: UUID, asset: Asset, reason: str, author: Person, now: datetime) -> Entry:
    return submit(Submission(HoldEntry, id, asset, remark=reason), by=author, now=now)


class HoldEntry(EntryKind):
    key, right = HOLD, Right.REPORT
    can_be_annulled = True
    remark_is_reason = True

    def record(self, tx: JournalTransaction) -> None:
        Hold.objects.create(asset=tx.asset_of(self.entry), entry=self.entry)
        tx.announce_failures([self.entry])


def lift_hold(*, id: UUID, hold: Hold, reason: str, signer: Signer, now: datetime) -> Entry:
    given = Submission(LiftingEntry, id, hold.asset, remark=reason, refers_to=hold.entry)
    return submit(given, by=signer, now=now)


class LiftingEntry(EntryKind):
    """Lifts a hold. It refers to the entry that placed the hold."""

    key, right = "lifting", Right.SUPERVISE
    can_be_annulled = True
    remark_is_reason = True

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        assert self.entry.refers_to is not None
        holder = kind_of(self.entry.refers_to)
        # Unless the rulebook has since dropped the procedure, so that no such entry can be made.
        if holder.entry.hold.family in tx.rulebook.procedures:
            raise Refused("incomplete", _("Only a later complete entry clears an incomplete one."))
        if holder.has_way_out:
            message = _("A supervisor cannot lift this. Its way out is: %(action)s.")
            raise Refused("own_way_out", message % {"action": holder.way_out()[0]})
        if holder.entry.kind == REMOVAL:
            self._require_what_it_stands_for(tx, holder.entry)

    def _require_what_it_stands_for(self, tx: JournalTransaction, removal: Entry) -> None:
        """A part that left a defective train is cleared no more easily than that train."""
        left = Placement.objects.filter(removed_by=removal).values("parent")
        # A hold of 0.1.0 lists no defects.
        defects = Defect.objects.filter(
            Q(id__in=removal.hold.defects)
            if removal.hold.defects
            else Q(asset__in=left, closed_by=None, found_at__lte=removal.recorded_at)
        )
        unjudged = Hold.objects.filter(asset__in=left, lifted_by=None, entry__lt=removal.id)
        for hold in unjudged.filter(family__in=list(tx.rulebook.procedures)):
            if not _was_tested_in_full(tx, removal, hold):
                message = _(
                    "This hold stands for an incomplete “%(work)s”. Complete that, or do it in "
                    "full on the train that now has this part."
                )
                work = tx.rulebook.procedures[hold.family].label
                raise Refused("incomplete", message % {"work": work})
        needs_two = False
        for defect in (
            defects.exclude(closed_by__kind=VOID).filter(findings__withdrawn_by=None).distinct()
        ):
            if defect.measured and not has_passed_since(tx, removal.asset_ids[0], defect):
                message = _(
                    "This hold stands for defect %(defect)s. The train that now has this part "
                    "must pass that test, and the test must be signed."
                )
                raise Refused("remeasurement", message % {"defect": defect})
            is_repaired = defect.closed_by and defect.closed_by.kind == REPAIR
            is_own = defect.findings.filter(entry__author=self.entry.author).exists()
            if not (defect.measured or is_repaired):
                needs_two = needs_two or is_own or defect.severity == Verdict.UNFIT
        if needs_two:
            add_second_signer(tx, self.entry)

    def apply(self, tx: JournalTransaction) -> None:
        still_held = Hold.objects.filter(entry=self.entry.refers_to_id, lifted_by=None)
        if not still_held.update(lifted_by=self.entry):
            raise Refused("closed", _("This hold is already lifted."))

    def undo(self, tx: JournalTransaction) -> None:
        held = [hold.entry for hold in Hold.objects.filter(lifted_by=self.entry, family="")]
        Hold.objects.filter(entry__in=held).update(lifted_by=None)
        tx.announce_failures(held)


def _was_tested_in_full(tx: JournalTransaction, removal: Entry, hold: Hold) -> bool:
    if hold.family in tx.rulebook.kinds[hold.asset.kind].after_change:  # it was of the formation
        return True
    return any(
        retest.complete
        and not Verdict(retest.verdict).blocks
        and clears_incomplete_hold(hold, retest)
        for retest in tests_with(tx, removal.asset_ids[0], hold.family, hold.entry.counts_at)
    )
