"""A protocol is several attempts at one test, on one sheet. The worst of them decides."""

from itertools import product

from inspections.deadlines.models import Completion
from inspections.defects.findings import procedure_of
from inspections.defects.models import Defect, Hold
from inspections.journal.models import Entry
from inspections.journal.models.entries import INSPECTION, VOID
from inspections.rules.schema import Verdict


def is_test_attempt(entry: Entry) -> bool:
    return entry.kind == INSPECTION and bool(procedure_of(entry).spec.runs_cover)


def attempts_with(entry: Entry) -> list[Entry]:
    """The latest version of each attempt on its sheet, rejected or not."""
    on_sheet = Entry.objects.with_state().filter(sheet=entry.sheet, kind=INSPECTION)
    latest = [attempt for attempt in on_sheet.order_by("id") if not attempt.is_corrected]
    return [attempt for attempt in latest if attempt.is_latest or still_counts(attempt)]


def still_counts(rejected: Entry) -> bool:
    """For a rejected correction: True while it holds its asset, or a defect of it is not voided."""
    holds = Hold.objects.filter(entry=rejected, lifted_by=None)
    return rejected.findings.exclude(defect__closed_by__kind=VOID).exists() or holds.exists()


def covers_all(attempts: list[Entry]) -> bool:
    procedure = procedure_of(attempts[0])
    keys = procedure.spec.runs_cover
    needed = set(product(*(procedure.readings[key].field.choices for key in keys)))
    return needed <= {tuple(attempt.readings.get(key) for key in keys) for attempt in attempts}


def completion_of(entry: Entry) -> Entry | None:
    """Drop the protocol's credit. Return its first attempt if it now counts as the test."""
    Completion.objects.filter(asset=entry.asset_id, entry__sheet=entry.sheet).delete()
    attempts = attempts_with(entry)
    standing = [attempt for attempt in attempts if attempt.stands]
    if any(Verdict(attempt.verdict).blocks for attempt in attempts) or not standing:
        return None
    return min(standing, key=lambda attempt: attempt.counts_at) if covers_all(standing) else None


def failed_alongside(reading: Entry, defect: Defect) -> bool:
    """True if another attempt on the sheet found the defect, so that one pass proves nothing."""
    others = (
        [attempt for attempt in attempts_with(reading) if attempt != reading]
        if is_test_attempt(reading)
        else []
    )
    return defect.findings.filter(entry__in=others, withdrawn_by=None).exists()
