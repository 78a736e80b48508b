"""An incomplete entry holds its asset until a later, complete one is signed."""

from django.db.models import Q, QuerySet

from inspections.database.queries import prepared
from inspections.defects.findings import no_longer_applies, procedure_of, variant_of
from inspections.defects.inherited_holds import hold_parts_that_left
from inspections.defects.models import Hold
from inspections.journal.models import Entry
from inspections.journal.models.entries import INSPECTION, REJUDGEMENT, EntryQuerySet
from inspections.journal.transaction import JournalTransaction
from inspections.rules.judging import Status


def hold_as_incomplete(tx: JournalTransaction, entry: Entry) -> None:
    procedure = procedure_of(entry)
    named = all(key in entry.readings for key in procedure.spec.separate_by)
    hold = Hold(
        asset=tx.asset_of(entry),
        entry=entry,
        family=procedure.family,
        variant=variant_of(entry) if named else "",
    )
    if entry.kind == INSPECTION:  # one that arrives late may already have been cleared
        hold.lifted_by = _cleared_by(tx, hold, Entry.objects.all())
    hold.save()
    if hold.lifted_by is None:
        hold_parts_that_left(tx, hold, entry.counts_at)


def lift_once_judged(tx: JournalTransaction, rejudgement: Entry) -> None:
    """Its reading is judged now, so a complete entry that came since may clear the hold."""
    source = rejudgement.refers_to
    same = Q(entry=source) | Q(entry__refers_to=source)
    for hold in Hold.objects.filter(same, lifted_by=None).exclude(family=""):
        hold.lifted_by = _cleared_by(tx, hold, _since_the_hold(hold, Entry.objects.all()))
        # No reading was ever lacking here, only a limit, as for a wheelset off its car.
        lacking = {(r.check, r.side) for r in hold.entry.judged if r.status == Status.LACKING}
        was_whole = hold.entry.kind == REJUDGEMENT and source and source.complete
        if hold.lifted_by is None and was_whole and lacking <= _judged_in(rejudgement):
            hold.lifted_by = rejudgement
        hold.save()


def _since_the_hold(hold: Hold, entries: EntryQuerySet) -> EntryQuerySet:
    """Work from before a second judging was judged under the old limits."""
    return entries if hold.entry.kind == INSPECTION else entries.filter(id__gt=hold.entry_id)


def restore_holds(tx: JournalTransaction, lifters: list[Entry]) -> None:
    """Put back the holds that these entries lifted, unless other work clears them too."""
    for hold in Hold.objects.filter(lifted_by__in=lifters).exclude(entry__in=lifters):
        others = Entry.objects.exclude(id__in=[entry.id for entry in lifters])
        hold.lifted_by = _cleared_by(tx, hold, _since_the_hold(hold, others))
        hold.save()


def _cleared_by(tx: JournalTransaction, hold: Hold, entries: EntryQuerySet) -> Entry | None:
    later = entries.with_state().filter(
        asset=hold.asset_id,
        kind=INSPECTION,
        procedure__in=tx.rulebook.family(hold.family),
        performed_at__gt=hold.entry.counts_at,
        complete=True,
    )
    return next(
        (other for other in later if other.stands and clears_incomplete_hold(hold, other)), None
    )


@prepared
def _open_holds(asset: int, family: str) -> QuerySet[Hold]:
    return Hold.objects.filter(asset=asset, family=family, lifted_by=None)


def lift_incomplete_holds(entry: Entry) -> None:
    """Lift the holds that this entry clears. It must be complete, signed and sound."""
    family = procedure_of(entry).family
    for hold in _open_holds(asset=entry.asset_ids[0], family=family):
        if clears_incomplete_hold(hold, entry):
            hold.lifted_by = entry
            hold.save()


def clears_incomplete_hold(hold: Hold, entry: Entry) -> bool:
    """True if the entry is later, on the same subject, and asks for all that the held one did."""
    held, later = procedure_of(hold.entry), procedure_of(entry)
    return (
        entry.counts_at > hold.entry.counts_at
        and hold.variant in ("", variant_of(entry))
        and later.family == hold.family
        and (later.key == held.key or later.readings.keys() >= held.readings.keys())
        and not _still_unjudged(hold.entry, entry)
    )


def _still_unjudged(held: Entry, later: Entry) -> bool:
    """True if a reading lacked its limit, and was neither taken again nor judged since."""
    procedure = procedure_of(held)
    lacking = {
        (result.check, result.side)
        for result in held.judged
        if result.status == Status.LACKING
        and (check := procedure.check(result.check, result.side))
        and not check.is_fault  # which has its defect
        and not no_longer_applies(check, later)
    }
    if lacking := lacking - _judged_in(later):
        source = held.id if held.kind == INSPECTION else held.refers_to_id
        for again in Entry.objects.filter(kind=REJUDGEMENT, refers_to=source, id__gt=held.id):
            lacking -= _judged_in(again)
    return bool(lacking)


def _judged_in(entry: Entry) -> set[tuple[str, str]]:
    return {
        (result.check, result.side) for result in entry.judged if result.status != Status.LACKING
    }
