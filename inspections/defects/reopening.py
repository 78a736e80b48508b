"""When the proof of a repair or of a lifted hold is taken back, so is what rested on it."""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import Q

from inspections.defects.inherited_holds import as_if_on, hold_parts_that_left
from inspections.defects.models import Defect, Hold
from inspections.defects.remeasurement import is_renewal, remeasurement_problem
from inspections.journal.models import Entry, Placement
from inspections.journal.models.entries import REMOVAL, REPAIR, VOID
from inspections.journal.transaction import JournalTransaction
from inspections.register.models import Asset
from inspections.rules.spans import uncovered


def reopen_unproven_repairs(tx: JournalTransaction, asset: Asset) -> None:
    """Reopen each repaired defect whose re-measurement, as since corrected, no longer passes."""
    real = Defect.objects.filter(asset=asset, findings__withdrawn_by=None).distinct()
    corrected = Entry.objects.filter(asset=asset, corrects__isnull=False).values("sheet")
    questioned = real.filter(closed_by__kind=REPAIR, closed_by__refers_to__sheet__in=corrected)
    for defect in questioned.select_related("closed_by"):
        # It stays closed if a later defect of the same check already covers it.
        repeats = real.filter(Q(closed_by=None) | Q(closed_by__kind=REPAIR), repeats=defect)
        repeats = repeats.filter(found_at__gte=defect.found_at)
        assert defect.closed_by is not None
        problem = remeasurement_problem(defect, _latest_version(defect.closed_by.refers_to_id))
        spans = (repeat.span for repeat in repeats if repeat.span)
        is_uncovered = uncovered(defect.span, spans) if defect.span else not repeats.exists()
        rests_on_it = defect.needs_reading or is_renewal(defect.closed_by.refers_to)
        if rests_on_it and problem and is_uncovered:
            defect.closed_by = None
            defect.save()
            hold_again(tx, defect)
    _restore_unproven_holds(tx, asset)


def _latest_version(entry_id: int | None) -> Entry:
    entry = Entry.objects.with_state().get(id=entry_id or 0)
    corrections = Entry.objects.with_state().filter(corrects=entry)
    successor = next((e for e in corrections if e.state != Entry.State.REJECTED), None)
    return _latest_version(successor.id) if successor else entry


def hold_again(tx: JournalTransaction, defect: Defect) -> None:
    """The defect is open again, so the parts that have left with no retest are held."""
    if defect.asset:
        tx.include([defect.asset])
        hold_parts_that_left(
            tx,
            defect,
            defect.found_at,
            is_cleared=lambda part: defect.measured and has_passed_since(tx, part, defect),
        )


def _restore_unproven_holds(tx: JournalTransaction, whole: Asset) -> None:
    """Of the parts that were cleared by a retest of this asset."""
    parts = Placement.objects.filter(parent=whole).values("part")
    lifted = Hold.objects.filter(asset__in=parts, entry__kind=REMOVAL, lifted_by__kind="lifting")
    for hold in lifted.select_related("asset", "entry"):
        measured = Defect.objects.filter(id__in=hold.defects, measured=True)
        real = measured.exclude(closed_by__kind=VOID).filter(findings__withdrawn_by=None)
        if not all(has_passed_since(tx, hold.asset_id, defect) for defect in real.distinct()):
            tx.include([hold.asset])
            Hold.objects.filter(id=hold.id).update(lifted_by=None)
            tx.announce_failures([hold.entry])


def has_passed_since(tx: JournalTransaction, part: int, defect: Defect) -> bool:
    """True if a signed retest of some train, made with this part in it, would clear the defect."""
    return any(
        not remeasurement_problem(as_if_on(defect, retest.asset_id), retest)
        for retest in tests_with(tx, part, defect.family, defect.found_at)
    )


def tests_with(tx: JournalTransaction, part: int, family: str, since: datetime) -> Iterator[Entry]:
    """The signed entries of that family on whatever the part stood in at the time."""
    stays, entries = Placement.objects.filter(part=part), Entry.objects.measurements().with_state()
    same = entries.filter(procedure__in=tx.rulebook.family(family), performed_at__gt=since)
    for entry in same.filter(asset__in=stays.values("parent")):
        if entry.stands and stays.at(entry.counts_at).filter(parent=entry.asset_id).exists():
            yield entry
