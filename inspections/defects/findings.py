"""Open a defect for each failed check, from the moment that it is recorded, signed or not."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

from django.db.models import F, Q, QuerySet

from inspections.defects.inherited_holds import hold_parts_that_left
from inspections.defects.located_findings import LocatedFinding, add_located_findings, split_off
from inspections.defects.models import Defect, Finding, Hold
from inspections.defects.summary import note_finding, standing_findings, sum_up, sum_up_all
from inspections.defects.unjudged import withdraw_unjudged
from inspections.journal.models import Entry
from inspections.journal.models.entries import IMPORT, REJUDGEMENT, REPAIR
from inspections.journal.placements import as_it_stood, main_parts
from inspections.journal.transaction import JournalTransaction
from inspections.register.models import Asset
from inspections.rules.judging import Result, Status
from inspections.rules.names import fold
from inspections.rules.procedures import Check, Procedure
from inspections.rules.values import FAULTS

SEEN_AGAIN = "seen_again"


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


def no_longer_applies(check: Check, entry: Entry) -> bool:
    """True if the entry has all the check's readings, and they take it out of the check's reach."""
    was_run = any((r.check, r.side) == (check.key, check.side) for r in entry.judged)
    return bool(check.when) and not was_run and entry.readings.keys() >= set(check.readings)


def severity_of(entry: Entry, result: Result) -> str | None:
    """The severity of the defect that this result opens, or None if it opens none."""
    check = procedure_of(entry).check(result.check, result.side)
    if check and check.is_fault and result.status == Status.LACKING:
        # The fault is there even if the passport cannot say how grave it is.
        return check.outcome
    return result.outcome


def open_defects_for(
    tx: JournalTransaction, entry: Entry, results: list[Result], *, among_many: bool = False
) -> None:
    """Every route by which a check can fail comes through here.

    With `among_many`, a defect that the finding joins is summed up only by `tx.run_deferred`.
    """
    procedure = procedure_of(entry)
    failed = [(r, severity) for r in results if (severity := severity_of(entry, r))]
    if span := entry.span:
        peak = (span.start + span.end) // 2
        located = [LocatedFinding(span, peak, how, r, r.side) for r, how in failed]
        add_located_findings(tx, entry, located, among_many=among_many)
        return
    for result, severity in failed:
        check = procedure.check(result.check, result.side)
        assert check is not None
        for asset in _where_it_lies(tx, entry, check):
            _open_on(tx, asset, entry, result, severity, among_many=among_many)


def _open_on(
    tx: JournalTransaction,
    asset: Asset,
    entry: Entry,
    result: Result,
    severity: str,
    *,
    among_many: bool = False,
) -> None:
    defect = _defect_for(entry, asset, result, severity)
    if not defect.id and (check := procedure_of(entry).check(result.check, result.side)):
        defect.needs_inspection = check.needs_inspection
    add_finding(tx, defect, entry, severity, result.speed_limit_kmh, among_many=among_many)


def found_by_position(wholes: Iterable[int], since: datetime) -> QuerySet[Finding]:
    """Open findings that were made on one of these assets, and put on a part that stood in it."""
    found = Finding.objects.filter(entry__asset__in=wholes, entry__performed_at__gte=since)
    found = found.filter(withdrawn_by=None, defect__closed_by=None)
    return found.exclude(defect__asset=F("entry__asset"))


def place_again(tx: JournalTransaction, wholes: set[int], since: datetime, cause: Entry) -> None:
    """Other parts turn out to have stood in these assets, so such findings are theirs."""
    for finding in list(found_by_position(wholes, since).select_related("entry", "defect")):
        entry, defect = finding.entry, finding.defect
        key = (defect.check_key, defect.side)
        result = next(each for each in entry.judged if (each.check, each.side) == key)
        check = procedure_of(entry).check(*key)
        assert check is not None
        parts = _where_it_lies(tx, entry, check)
        for part in parts:
            if not entry.findings.filter(
                defect__asset=part, defect__check_key=check.key, withdrawn_by=None
            ).exists():
                _open_on(tx, part, entry, result, finding.severity)
        if defect.asset not in parts:
            Finding.objects.filter(id=finding.id).update(withdrawn_by=cause)
            _restate(tx, defect, closer=cause)


def _where_it_lies(tx: JournalTransaction, entry: Entry, check: Check) -> list[Asset]:
    """The entry's asset; or the part that a fault names; or each car that must be inspected."""
    asset, spec = tx.asset_of(entry), procedure_of(entry).spec
    fault = spec.faults.get(check.key)
    position = fault and entry.readings.get(fault.part_at or "")
    if not (position or (check.needs_inspection and asset.kind not in spec.kinds)):
        return [asset]
    parts = main_parts(as_it_stood(asset, entry.counts_at), tx.rulebook)
    if position:
        parts = [part for part in parts if part.position == Decimal(position)]
    tx.include(parts)
    return parts or [asset]


def _defect_for(entry: Entry, asset: Asset, result: Result, severity: str) -> Defect:
    """The open defect that this finding joins, or else a new one."""
    identity = {
        "asset_id": asset.id,
        "family": procedure_of(entry).family,
        "check_key": result.check,
        "side": result.side,
        "variant": variant_of(entry),
    }
    repaired = Defect.objects.filter(closed_by__kind=REPAIR)
    alike = dict(identity)  # what makes it a repeat
    if result.check in procedure_of(entry).graded_faults:
        del alike["variant"]
        # Only the note tells two such faults apart, and one repair must not close both.
        identity["variant"] = fold([entry, *entry.earlier_versions][-1].remark)
    defect = Defect.objects.filter(**identity, closed_by=None).first()
    if defect is None and entry.corrects:
        # A correction that repeats a finding since repaired does not open it again.
        same = {"findings__entry__in": entry.earlier_versions, "severity": severity}
        defect = repaired.filter(**identity, **same, found_at__gte=entry.counts_at).first()
    # A hazard that is always reported as a failure has no passing reading to ask for.
    return defect or Defect(
        **identity,
        measured=bool(result.limit),
        repeats=repaired.filter(**alike).order_by("id").last(),
    )


def add_finding(
    tx: JournalTransaction,
    defect: Defect,
    entry: Entry,
    severity: str,
    speed: int | None,
    *,
    among_many: bool = False,
) -> None:
    is_joining = bool(defect.id)
    finding = Finding(entry=entry, severity=severity, speed_limit_kmh=speed)
    finding.span = entry.span
    note_finding(tx, defect, finding)
    defect.save()
    finding.defect = defect
    finding.save()
    if among_many and is_joining:
        tx.defer(sum_up_all, defect.id)
    else:
        _restate(tx, defect, closer=None)
    if defect.closed_by_id is None:
        hold_parts_that_left(tx, defect, entry.counts_at)


def _restate(tx: JournalTransaction, defect: Defect, *, closer: Entry | None) -> None:
    """Sum the defect up from its findings. If all were withdrawn, `closer` closes it."""
    if findings := standing_findings([defect.id]).get(defect.id) or _confirmations(defect):
        sum_up(tx, defect, split_off(tx, defect, findings) if closer else findings)
    else:
        defect.closed_by = defect.closed_by or closer
    defect.save()


def _confirmations(defect: Defect) -> list[Finding]:
    """Someone has since seen it with their own eyes, so it stays open on their word."""
    if defect.closed_by_id:
        return []
    seen = Entry.objects.believed().filter(kind=SEEN_AGAIN, defect=defect, findings=None)
    as_it_was = {"severity": defect.severity, "speed_limit_kmh": defect.speed_limit_kmh}
    return [
        Finding.objects.create(defect=defect, entry=entry, **as_it_was, **Finding.at(defect.span))
        for entry in seen
    ]


def withdraw_findings(tx: JournalTransaction, corrected: list[Entry], correction: Entry) -> None:
    """Withdraw the findings and holds of these entries, and of their second judgings."""
    of_corrected = Q(entry__in=corrected) | Q(entry__refers_to__in=corrected)
    if imports := [entry for entry in corrected if entry.kind == IMPORT]:
        # Its readings refer to it, and their second judgings to them.
        again = Entry.objects.filter(kind=REJUDGEMENT, refers_to__refers_to__in=imports)
        of_corrected |= Q(entry__in=list(again.values_list("id", flat=True)))
    findings = Finding.objects.filter(of_corrected, withdrawn_by=None)
    defects = list(Defect.objects.filter(findings__in=findings).distinct())
    findings.update(withdrawn_by=correction)
    for defect in defects:
        _restate(tx, defect, closer=correction)
    Hold.objects.filter(of_corrected, lifted_by=None).update(lifted_by=correction)
    withdraw_unjudged(corrected)
