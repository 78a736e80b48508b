"""Keep which checks of an asset have a reading and no limit, so that boards need not look."""

from collections.abc import Iterable

from django.db.models import Q

from inspections.defects.models import UnjudgedCheck
from inspections.journal.cautions import unjudged_checks
from inspections.journal.models import Entry
from inspections.journal.models.entries import REJUDGEMENT
from inspections.rules.judging import Status


def note_unjudged(entries: Iterable[Entry]) -> None:
    rows = {
        (entry.asset_id, _owner(entry, key), key): entry.id
        for entry in entries
        for key in unjudged_checks(entry.results)
    }
    UnjudgedCheck.objects.bulk_create(
        (
            UnjudgedCheck(asset_id=asset or 0, procedure=procedure, check_key=key, entry_id=entry)
            for (asset, procedure, key), entry in rows.items()
        ),
        ignore_conflicts=True,
    )


def _owner(entry: Entry, check: str) -> str:
    spec = entry.rulebook.contents.procedures[entry.procedure]
    return entry.procedure if check in spec.checks else spec.includes or entry.procedure


def withdraw_unjudged(withdrawn: list[Entry]) -> None:
    """These entries are no longer believed, but other readings may be as unjudged as theirs."""
    rows = UnjudgedCheck.objects.filter(Q(entry__in=withdrawn) | Q(entry__refers_to__in=withdrawn))
    if assets := set(rows.values_list("asset", flat=True)):
        rows.delete()
        believed = Entry.objects.filter(asset__in=assets).believed()
        others = believed.filter(results__icontains=Status.NOT_JUDGED.value)
        again = Q(kind=REJUDGEMENT) & ~Q(refers_to__in=believed)
        note_unjudged(others.exclude(again).order_by("id").iterator(500))
