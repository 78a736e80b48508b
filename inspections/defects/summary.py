"""How the findings of one defect add up to its severity, speed and repair date."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from fractions import Fraction

from inspections.defects.models import Defect, Finding
from inspections.journal.transaction import JournalTransaction
from inspections.rules.judging import Result
from inspections.rules.schema import Verdict
from inspections.rules.spans import hull


def _rank(severity: str) -> int:
    return list(Verdict).index(Verdict(severity))


def repair_date(tx: JournalTransaction, defect: Defect, finding: Finding) -> date:
    entry, date_of = finding.entry, tx.metro.calendar.date_of
    procedure = entry.rulebook.procedures.get(entry.procedure)
    if (fault := procedure and procedure.spec.faults.get(defect.check_key)) and fault.repair_days:
        return date_of(entry.counts_at) + timedelta(days=fault.repair_days)
    days = getattr(tx.rulebook.settings.repair_days, finding.severity)
    return date_of(entry.recorded_at if finding.id else tx.now) + timedelta(days=days)


def note_finding(tx: JournalTransaction, defect: Defect, finding: Finding) -> None:
    """Start a defect, or bring its repair date forward if this finding is graver."""
    entry, severity, repair_by = finding.entry, finding.severity, repair_date(tx, defect, finding)
    if not defect.severity:
        defect.entry, defect.found_at, defect.place = entry, entry.counts_at, entry.place
        defect.severity, defect.repair_by = severity, repair_by
    elif _rank(severity) < _rank(defect.severity):
        defect.severity, defect.repair_by = severity, min(defect.repair_by, repair_by)


def sum_up(tx: JournalTransaction, defect: Defect, findings: Sequence[Finding]) -> None:
    """The gravest finding speaks for the defect; of equal ones, the last recorded."""

    def gravity(finding: Finding) -> tuple[int, Fraction, int]:
        excess = Result(**finding.result).excess if finding.result else Fraction(0)
        return -_rank(finding.severity), excess, finding.entry.id

    gravest = max(findings, key=gravity)
    if _rank(gravest.severity) > _rank(defect.severity):  # a graver finding was withdrawn
        soonest = min(repair_date(tx, defect, finding) for finding in findings)
        defect.repair_by = max(defect.repair_by, soonest)
    defect.entry, defect.severity = gravest.entry, gravest.severity
    defect.found_at = max(finding.entry.counts_at for finding in findings)
    defect.speed_limit_kmh = min(filter(None, (f.speed_limit_kmh for f in findings)), default=None)
    if spans := [finding.span for finding in findings if finding.span]:
        defect.span, defect.peak_mm, defect.result = hull(spans), gravest.peak_mm, gravest.result
        if locator := tx.locator(tx.assets[defect.asset_id]):
            defect.place = locator.text(hull(spans))


def standing_findings(defects: Iterable[int]) -> dict[int, list[Finding]]:
    """By defect. Of each entry only what `sum_up` reads is loaded, since there may be thousands."""
    rows = Finding.objects.filter(defect__in=defects, withdrawn_by=None).select_related("entry")
    of_entry = ("edition", "procedure", "performed_at", "recorded_at")
    wanted = (*(each.name for each in Finding._meta.fields), *(f"entry__{n}" for n in of_entry))
    found = defaultdict(list)
    for finding in rows.only(*wanted):
        found[finding.defect_id].append(finding)
    return found


def sum_up_all(tx: JournalTransaction, defects: set[int]) -> None:
    """For `tx.defer`, once many findings have joined these defects."""
    findings = standing_findings(defects)
    for defect in Defect.objects.filter(id__in=list(findings)):
        sum_up(tx, defect, findings[defect.id])
        defect.save()
