"""Several runs of one test on one sheet. The worst of them decides."""

from itertools import product

from inspections.deadlines.models import Completion
from inspections.journal.findings import procedure_of
from inspections.journal.models import Defect, Entry
from inspections.journal.models.entries import INSPECTION
from inspections.rules.schema import Verdict


def is_run(entry: Entry) -> bool:
    return entry.kind == INSPECTION and bool(procedure_of(entry).spec.runs_cover)


def runs_with(entry: Entry) -> list[Entry]:
    """The latest version of each run on its sheet, rejected or not."""
    on_sheet = Entry.objects.with_state().filter(sheet=entry.sheet, kind=INSPECTION)
    return [run for run in on_sheet.order_by("id") if not run.is_corrected]


def covers_all(runs: list[Entry]) -> bool:
    procedure = procedure_of(runs[0])
    keys = procedure.spec.runs_cover
    needed = set(product(*(procedure.readings[key].field.choices for key in keys)))
    return needed <= {tuple(run.readings.get(key) for key in keys) for run in runs}


def completion_of(entry: Entry) -> Entry | None:
    """Drops its sheet's credit, and gives the run from which the sheet now counts, if it does."""
    Completion.objects.filter(asset=entry.asset_id, entry__sheet=entry.sheet).delete()
    runs = runs_with(entry)
    standing = [run for run in runs if run.stands]
    if any(Verdict(run.verdict).blocks for run in runs) or not standing:
        return None
    return min(standing, key=lambda run: run.counts_at) if covers_all(standing) else None


def failed_alongside(reading: Entry, defect: Defect) -> bool:
    """Or a test could be repeated until one run happened to pass."""
    others = [run for run in runs_with(reading) if run != reading] if is_run(reading) else []
    return defect.findings.filter(entry__in=others, withdrawn_by=None).exists()
