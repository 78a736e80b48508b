"""Open a defect for each failed check, from the moment that it is recorded, signed or not."""

from django.db.models import Q

from inspections.defects.located_findings import LocatedFinding, add_located_findings
from inspections.defects.models import Defect, Finding, Hold
from inspections.defects.summary import note_finding, sum_up
from inspections.journal.models import Entry
from inspections.journal.models.entries import REMOVAL, REPAIR
from inspections.journal.placements import since_removed
from inspections.journal.transaction import JournalTransaction
from inspections.rules.judging import Result, Status
from inspections.rules.names import fold
from inspections.rules.procedures import Procedure
from inspections.rules.values import FAULTS


def procedure_of(entry: Entry) -> Procedure:
    return entry.rulebook.procedures[entry.procedure]


def variant_of(entry: Entry, *, with_place: bool = True) -> str:
    """Which brake, direction or place the entry is about, where its procedure tells them apart."""
    spec = procedure_of(entry).spec
    parts = [str(entry.readings.get(key, "")) for key in spec.separate_by]
    return "/".join([*parts, fold(entry.place)] if spec.located and with_place else parts)


def reports_only_a_fault(entry: Entry) -> bool:
    """True if the entry only notes a fault at a place. That does not count as the whole walk."""
    is_fault = entry.readings.keys() == {FAULTS} and bool(entry.readings[FAULTS])
    return is_fault and procedure_of(entry).spec.located


def severity_of(entry: Entry, result: Result) -> str | None:
    """The severity of the defect that this result opens, or None if it opens none."""
    check = procedure_of(entry).check(result.check, result.side)
    if check and check.is_fault and result.status == Status.LACKING:
        # The fault is there even if the passport cannot say how grave it is.
        return check.outcome
    return result.outcome


def open_defects_for(tx: JournalTransaction, entry: Entry, results: list[Result]) -> None:
    procedure = procedure_of(entry)
    failed = [(r, severity) for r in results if (severity := severity_of(entry, r))]
    if span := entry.span:
        peak = (span.start + span.end) // 2
        add_located_findings(
            tx, entry, [LocatedFinding(span, peak, how, r, r.side) for r, how in failed]
        )
        return
    for result, severity in failed:
        check = procedure.check(result.check, result.side)
        assert check is not None
        identity = {
            "asset_id": entry.asset_id,
            "family": procedure.family,
            "check_key": result.check,
            "side": result.side,
            "variant": variant_of(entry),
        }
        defect = Defect.objects.filter(**identity, closed_by=None).first()
        repaired = Defect.objects.filter(**identity, closed_by__kind=REPAIR)
        if defect is None and entry.corrects:
            # A correction that repeats a finding since repaired does not open it again.
            same = {"findings__entry__in": entry.earlier_versions, "severity": severity}
            defect = repaired.filter(**same, found_at__gte=entry.counts_at).first()
        if defect is None:
            defect = Defect(
                **identity,
                # A hazard that is always reported as a failure has no passing reading to ask for.
                measured=bool(result.limit),
                needs_inspection=check.needs_inspection,
                repeats=repaired.order_by("id").last(),
            )
        add_finding(tx, defect, entry, severity, result.speed_limit_kmh)


def add_finding(
    tx: JournalTransaction, defect: Defect, entry: Entry, severity: str, speed: int | None
) -> None:
    finding = Finding(entry=entry, severity=severity, speed_limit_kmh=speed)
    finding.span = entry.span
    note_finding(tx, defect, finding)
    defect.save()
    finding.defect = defect
    finding.save()
    _restate(tx, defect, closer=None)


def _restate(tx: JournalTransaction, defect: Defect, *, closer: Entry | None) -> None:
    """Sum the defect up from its findings. If all were withdrawn, `closer` closes it."""
    if findings := list(defect.findings.filter(withdrawn_by=None).select_related("entry")):
        sum_up(tx, defect, findings)
    else:
        defect.closed_by = defect.closed_by or closer
    defect.save()


def withdraw_findings(tx: JournalTransaction, corrected: list[Entry], correction: Entry) -> None:
    """Withdraw the findings and holds of these entries, and of their second judgings."""
    of_corrected = Q(entry__in=corrected) | Q(entry__refers_to__in=corrected)
    findings = Finding.objects.filter(of_corrected, withdrawn_by=None)
    defects = list(Defect.objects.filter(findings__in=findings).distinct())
    findings.update(withdrawn_by=correction)
    for defect in defects:
        _restate(tx, defect, closer=correction)
    Hold.objects.filter(of_corrected, lifted_by=None).update(lifted_by=correction)


def hold_parts_that_left(tx: JournalTransaction, entry: Entry) -> None:
    """If a car is moved to another train before the failed test is entered, it is held too."""
    whole = tx.asset_of(entry)
    kind = tx.rulebook.kinds[whole.kind]
    if kind.parts_share_blocks and procedure_of(entry).family not in kind.after_change:
        placements = since_removed(whole, entry.counts_at).filter(removed_by__kind=REMOVAL)
        removals = list(Entry.objects.filter(id__in=placements.values("removed_by")))
        for removal in removals:
            held = {"asset_id": removal.asset_id, "lifted_by": None}
            Hold.objects.update_or_create(entry=removal, defaults=held)
        tx.announce_failures(removals)
