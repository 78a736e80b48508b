"""Findings that have a place along a track. Those that lie close together are one defect."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from dataclasses import asdict, dataclass

from django.db.models import Q

from inspections.defects.models import Defect, Finding
from inspections.defects.summary import note_finding, standing_findings, sum_up, sum_up_all
from inspections.journal.models import Entry
from inspections.journal.models.entries import REPAIR
from inspections.journal.transaction import JournalTransaction
from inspections.rules.judging import Result
from inspections.rules.spans import Span, hull, merged, millimetres

SUMMED_UP = (
    *("entry", "severity", "found_at", "speed_limit_kmh", "repair_by"),
    *("place", "start_mm", "end_mm", "peak_mm", "result"),
)


@dataclass(frozen=True)
class LocatedFinding:
    span: Span
    peak: int
    severity: str
    result: Result
    side: str = ""


class _Neighbourhood:
    """The defects of one check and side, by the hundred metres, since there may be thousands."""

    CELL = 100_000

    def __init__(self, within: int) -> None:
        self.within = within
        self.cells: dict[int, dict[int, Defect]] = defaultdict(dict)

    def _cells(self, span: Span) -> range:
        return range(span.start // self.CELL, span.end // self.CELL + 1)

    def add(self, defect: Defect) -> None:
        assert defect.span is not None
        for cell in self._cells(defect.span):
            self.cells[cell][id(defect)] = defect

    def near(self, span: Span) -> list[Defect]:
        reach = span.widened(self.within)
        found = {key: d for cell in self._cells(reach) for key, d in self.cells[cell].items()}
        return [defect for defect in found.values() if defect.span and defect.span.meets(reach)]


def add_located_findings(
    tx: JournalTransaction,
    entry: Entry,
    located_findings: Sequence[LocatedFinding],
    *,
    among_many: bool = False,
) -> None:
    """Add each finding to every open defect of its check that lies near it, or else open one."""
    if not located_findings:
        return
    procedure = entry.rulebook.procedures[entry.procedure]
    within = millimetres(tx.rulebook.settings.same_place_m)
    reach = hull(located.span for located in located_findings).widened(within)
    same = {"asset_id": entry.asset_id, "family": procedure.family}
    same["variant"] = "/".join(str(entry.readings.get(k, "")) for k in procedure.spec.separate_by)
    known = Defect.objects.filter(
        Q(closed_by=None) | Q(closed_by__kind=REPAIR),
        start_mm__lte=reach.end,
        end_mm__gte=reach.start,
        **same,
    )
    around: dict[tuple[str, str], _Neighbourhood] = defaultdict(lambda: _Neighbourhood(within))
    for defect in known:
        around[defect.check_key, defect.side].add(defect)

    touched: dict[int, tuple[Defect, list[Finding]]] = {}
    for located in located_findings:
        result, neighbours = located.result, around[located.result.check, located.side]
        near = neighbours.near(located.span)
        repaired = sorted((d for d in near if d.closed_by_id), key=lambda defect: defect.id)
        defects = [d for d in near if not d.closed_by_id] or _seen_before(entry, located, repaired)
        if not defects:
            check = procedure.check(result.check, result.side)
            assert check is not None
            defect = Defect(**same, check_key=result.check, side=located.side)
            defect.measured, defect.needs_inspection = bool(result.limit), check.needs_inspection
            defect.repeats, defect.span = repaired[-1] if repaired else None, located.span
            defects = [defect]
        for defect in defects:
            finding = Finding(defect=defect, entry=entry, severity=located.severity)
            finding.span, finding.peak_mm = located.span, located.peak
            finding.speed_limit_kmh, finding.result = result.speed_limit_kmh, asdict(result)
            note_finding(tx, defect, finding)
            defect.span = hull([defect.span or located.span, located.span])
            neighbours.add(defect)
            touched.setdefault(id(defect), (defect, []))[1].append(finding)
    _store(tx, list(touched.values()), among_many)


def _seen_before(entry: Entry, located: LocatedFinding, repaired: list[Defect]) -> list[Defect]:
    """The repaired defects whose own finding this correction only repeats."""
    same = {"entry__in": entry.earlier_versions, "severity": located.severity}
    return [
        defect
        for defect in (repaired if entry.corrects else [])
        if defect.found_at >= entry.counts_at
        and defect.findings.filter(**same, **Finding.at(located.span)).exists()
    ]


def _store(
    tx: JournalTransaction, touched: list[tuple[Defect, list[Finding]]], among_many: bool
) -> None:
    old = [defect for defect, _findings in touched if defect.id]
    earlier = {} if among_many else standing_findings([defect.id for defect in old])
    for defect, findings in touched:
        if among_many and defect.id:
            tx.defer(sum_up_all, defect.id)
        else:
            sum_up(tx, defect, [*earlier.get(defect.id, []), *findings])
    Defect.objects.bulk_create([defect for defect, _findings in touched if not defect.id])
    # As an upsert, since bulk_update builds a CASE for each field of each row.
    Defect.objects.bulk_create(
        old, update_conflicts=True, unique_fields=["id"], update_fields=SUMMED_UP
    )
    Finding.objects.bulk_create([finding for _defect, findings in touched for finding in findings])


def split_off(tx: JournalTransaction, defect: Defect, findings: list[Finding]) -> list[Finding]:
    """Give defects of their own to findings that only a withdrawn one had joined to the rest.

    Returns those that the defect keeps. Otherwise one repair would close faults that lie far apart.
    """
    spans = {finding: finding.span for finding in findings if finding.span}
    if defect.closed_by_id or len(spans) < len(findings):
        return findings
    within = millimetres(tx.rulebook.settings.same_place_m)
    places = merged(Span(start, end + within) for start, end in spans.values())
    groups = [[each for each in findings if place.holds(spans[each])] for place in places]
    kept, *others = sorted(groups, key=lambda group: min(each.id for each in group))
    for group in others:
        part = copy(defect)
        part.pk, part._state.adding = None, True
        sum_up(tx, part, group)
        part.save()
        Finding.objects.filter(id__in=[each.id for each in group]).update(defect=part)
    return kept
