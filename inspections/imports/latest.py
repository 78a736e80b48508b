"""Of all a file's readings, those that say how an asset stands now."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from inspections.defects.findings import procedure_of, variant_of
from inspections.journal.models import Entry
from inspections.rules.judging import Result, Status
from inspections.rules.procedures import Procedure
from inspections.rules.schema import Verdict
from inspections.rules.values import FAULTS


class Seen(NamedTuple):
    at: datetime
    fails: bool  # so that of two at one time the failure wins
    part: int
    number: int  # in that part's journal


@dataclass
class Deciding:
    """The numbers of those among one part's entries."""

    # With the checks that each fails, and that nothing later in the file repeats.
    failures: dict[int, set[tuple[str, str]]] = field(default_factory=dict)
    passing: set[int] = field(default_factory=set)
    blocking: set[int] = field(default_factory=set)
    unjudged: set[int] = field(default_factory=set)


class Latest:
    def __init__(self, procedure: Procedure) -> None:
        self.hazards = {c.key for c in procedure.checks if c.is_fault or c.is_hazard}
        self.checks: dict[tuple[int, str], dict[tuple[str, str], Seen]] = defaultdict(dict)
        self.records: dict[tuple[int, str], Seen] = {}  # failing where it blocks
        self.searched: dict[tuple[int, str], datetime] = {}
        self.unjudged: dict[tuple[int, int, str], int] = {}  # numbers, by part, asset and check

    def note(self, entry: Entry, part: int, results: list[Result], ends_at: datetime) -> None:
        assert entry.asset_id is not None
        subject, at = (entry.asset_id, variant_of(entry)), entry.counts_at
        whole = Seen(
            at,
            Verdict(entry.verdict).blocks or not set(entry.flags) <= {Entry.Flag.IMPORTED},
            part,
            entry.number,
        )
        self.records[subject] = max(whole, self.records.get(subject, whole))
        checks = self.checks[subject]
        if _looked_for_faults(entry):
            self.searched[subject] = max(at, self.searched.get(subject, at))
        # Of a date alone, the order within that day is unknown.
        at = max(at, ends_at) if entry.verdict != Verdict.FIT else at
        for result in results:
            key = (result.check, result.side)
            if result.status == Status.NOT_JUDGED:
                self.unjudged[part, entry.asset_id, result.check] = entry.number
            fails = bool(result.outcome) or result.check in self.hazards
            seen = Seen(at if fails else entry.counts_at, fails, part, entry.number)
            if key not in checks or seen > checks[key]:
                checks[key] = seen

    def by_part(self) -> defaultdict[int, Deciding]:
        found = defaultdict[int, Deciding](Deciding)
        for subject, checks in self.checks.items():
            for key, seen in checks.items():
                if seen.fails and (
                    key[0] not in self.hazards or seen.at >= self.searched.get(subject, seen.at)
                ):
                    found[seen.part].failures.setdefault(seen.number, set()).add(key)
        for seen in self.records.values():
            own = found[seen.part]
            (own.blocking if seen.fails else own.passing).add(seen.number)
        for (part, _asset, _check), number in self.unjudged.items():
            found[part].unjudged.add(number)
        return found


def still_current(entry: Entry, checks: set[tuple[str, str]], later_than: datetime) -> list[Result]:
    """The entry's failures that no later reading in the records has replaced."""
    procedure, variant = procedure_of(entry), variant_of(entry)
    later = (
        Entry.objects.measurements()
        .with_state()
        .filter(
            asset=entry.asset_id,
            procedure__in=entry.rulebook.family(procedure.family),
            performed_at__gte=later_than,
        )
    )
    checks = set(checks)
    for other in later.order_by("-performed_at").iterator(100):
        if (other.stands or other.flags == [Entry.Flag.IMPORTED]) and variant_of(other) == variant:
            checks -= {(result.check, result.side) for result in other.judged}
            if _looked_for_faults(other):
                checks -= {(check.key, "") for check in procedure.checks if check.is_fault}
        if not checks:
            break
    return [result for result in entry.judged if (result.check, result.side) in checks]


def _looked_for_faults(entry: Entry) -> bool:
    return entry.complete and FAULTS in entry.readings
