"""Work that can be signed on one line, since there is nothing in it to read."""

from collections import defaultdict
from collections.abc import Iterable
from uuid import UUID

from inspections.journal.models import Entry
from inspections.journal.models.entries import INSPECTION
from inspections.rules.schema import Verdict
from inspections.rules.values import FAULTS


def is_plain(entry: Entry) -> bool:
    """Routine work that says only "inspected, no faults found"."""
    return (
        entry.kind == INSPECTION
        and entry.verdict == Verdict.FIT
        and entry.readings == {FAULTS: []}
        and entry.rulebook.procedures[entry.procedure].spec.routine
        and not (entry.flags or entry.remark or entry.corrects_id)
    )


def plain_by_sheet(entries: Iterable[Entry]) -> dict[UUID, list[Entry]]:
    sheets = defaultdict(list)
    for entry in filter(is_plain, entries):
        sheets[entry.sheet].append(entry)
    return sheets
