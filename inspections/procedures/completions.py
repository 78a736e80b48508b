"""Count work toward deadlines and follow-ups, and take that back."""

from collections.abc import Iterable

from django.db.models import QuerySet

from inspections.deadlines.models import Call, Completion, Fulfilment
from inspections.deadlines.schedule import refresh_deadlines
from inspections.defects.findings import reports_only_a_fault
from inspections.defects.incomplete import lift_incomplete_holds, restore_holds
from inspections.defects.protocols import completion_of, is_test_attempt, still_counts
from inspections.journal.models import Entry, Signature
from inspections.journal.models.entries import INSPECTION
from inspections.journal.transaction import JournalTransaction
from inspections.procedures.listed_places import is_at_a_listed_place, recount_places
from inspections.readiness.follow_ups import settle_follow_ups, settle_unmet
from inspections.readiness.models import FollowUp
from inspections.register.models import Asset
from inspections.rules.schema import Verdict
from inspections.rules.spans import Span


def credit_work(
    tx: JournalTransaction, entry: Entry, procedure: str, spans: Iterable[Span | None]
) -> None:
    asset = tx.asset_of(entry)
    done = {"entry": entry, "asset": asset, "procedure": procedure, "done_at": entry.counts_at}
    Completion.objects.bulk_create(Completion(**done, **Completion.at(span)) for span in spans)
    tx.defer(_count_completions, asset.id)


def credit_inspection(tx: JournalTransaction, entry: Entry) -> bool:
    """For one that stands. True if it counts by itself, and not as a part of something larger."""
    if entry.complete:
        lift_incomplete_holds(entry)
    if is_test_attempt(entry):
        recount_protocol(tx, entry)
    elif is_at_a_listed_place(entry):
        recount_places(entry)
        tx.defer(_count_completions, tx.asset_of(entry).id)
    elif not Verdict(entry.verdict).blocks and not reports_only_a_fault(entry):
        credit_work(tx, entry, entry.procedure, [entry.span])
        return True
    return False


def recount_corrected(tx: JournalTransaction, rejected: Iterable[Entry]) -> None:
    """A failing correction counts though it is rejected, but only until its defects are voided."""
    for correction in rejected:
        old = Entry.objects.with_state().get(id=correction.corrects_id or 0)
        if not (old.stands and Verdict(correction.verdict).blocks):
            continue
        if still_counts(correction):
            withdraw_credit(tx, correction)
        elif not Completion.objects.filter(entry=old).exists():
            credit_inspection(tx, old)


def rejected_corrections_behind(defects: Iterable[int]) -> QuerySet[Entry]:
    found = Entry.objects.filter(findings__defect__in=defects, corrects__isnull=False)
    return found.filter(kind=INSPECTION, signatures__meaning=Signature.Meaning.REJECTED).distinct()


def _count_completions(tx: JournalTransaction, assets: set[int]) -> None:
    refresh_deadlines([tx.assets[asset] for asset in assets], metro=tx.metro, now=tx.now)
    settle_unmet(tx, assets)


def withdraw_credit(tx: JournalTransaction, *successors: Entry) -> None:
    """Take back the deadlines, follow-ups and holds that their earlier versions cleared.

    Several at once must be points, which count each by itself.
    """
    earlier = [version for successor in successors for version in successor.earlier_versions]
    Completion.objects.filter(entry__in=earlier).delete()
    Fulfilment.objects.filter(entry__in=earlier).delete()
    Call.objects.filter(entry__in=earlier).delete()
    restore_holds(tx, earlier)
    if earlier and is_test_attempt(earlier[-1]):
        recount_protocol(tx, earlier[-1])
    elif earlier and is_at_a_listed_place(earlier[-1]):
        recount_places(earlier[-1])
    touched = {asset for version in earlier for asset in version.asset_ids}
    refresh_deadlines(Asset.objects.filter(id__in=touched), metro=tx.metro, now=tx.now)
    settle_follow_ups(tx, touched)


def date_credit(tx: JournalTransaction, correction: Entry, *, is_rejected: bool) -> None:
    """A correction's earlier time counts at once, unless the correction is then rejected."""
    credited = Completion.objects.filter(entry__in=correction.earlier_versions)
    for row in credited.select_related("entry"):
        done_at = row.entry.counts_at if is_rejected else min(row.done_at, correction.counts_at)
        if done_at != row.done_at:
            Completion.objects.filter(id=row.id).update(done_at=done_at)
            FollowUp.objects.filter(met_by=row.entry_id).update(met_by=None)  # to be settled anew
            tx.defer(_count_completions, tx.asset_of(correction).id)


def recount_protocol(tx: JournalTransaction, attempt: Entry) -> None:
    asset = tx.asset_of(attempt)
    if first := completion_of(attempt):
        done = {"procedure": attempt.procedure, "done_at": first.counts_at}
        Completion.objects.create(entry=first, asset=asset, **done)
    else:
        Fulfilment.objects.filter(asset=asset, entry__sheet=attempt.sheet).delete()
    refresh_deadlines([asset], metro=tx.metro, now=tx.now)
    settle_follow_ups(tx, [asset.id])
