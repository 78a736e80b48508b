"""What an entry holds against its asset from the moment it is recorded, signed or not."""

from django.db.models import Q, QuerySet

from inspections.journal.models import Defect, Entry, Finding, Hold
from inspections.journal.models.entries import INSPECTION, EntryQuerySet
from inspections.journal.placements import since_removed
from inspections.journal.sightings import Sighting, add_sightings, note_finding, sum_up
from inspections.journal.work import Work
from inspections.queries import prepared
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


def is_only_a_find(entry: Entry) -> bool:
    """A fault at its place does not say that the walk or run on which it was seen was made."""
    is_fault = entry.readings.keys() == {FAULTS} and bool(entry.readings[FAULTS])
    return is_fault and procedure_of(entry).spec.located


def severity_of(entry: Entry, result: Result) -> str | None:
    """None where the result is no finding."""
    check = procedure_of(entry).check(result.check, result.side)
    if check and check.is_fault and result.status == Status.LACKING:
        # The fault is there even if the passport cannot say how grave it is.
        return check.outcome
    return result.outcome


def open_defects_for(work: Work, entry: Entry, results: list[Result]) -> None:
    procedure = procedure_of(entry)
    failed = [(r, severity) for r in results if (severity := severity_of(entry, r))]
    if span := entry.span:
        peak = (span.start + span.end) // 2
        add_sightings(work, entry, [Sighting(span, peak, how, r, r.side) for r, how in failed])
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
        repaired = Defect.objects.filter(**identity, closed_by__kind="repair")
        if defect is None and entry.corrects:
            # The same old sighting again, with some other field put right, is no repeat.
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
        add_finding(work, defect, entry, severity, result.speed_limit_kmh)


def add_finding(work: Work, defect: Defect, entry: Entry, severity: str, speed: int | None) -> None:
    finding = Finding(entry=entry, severity=severity, speed_limit_kmh=speed)
    finding.span = entry.span
    note_finding(work, defect, finding)
    defect.save()
    finding.defect = defect
    finding.save()
    _restate(work, defect, closer=None)


def _restate(work: Work, defect: Defect, *, closer: Entry | None) -> None:
    """With no finding left that stands, `closer` closes the defect."""
    if findings := list(defect.findings.filter(withdrawn_by=None).select_related("entry")):
        sum_up(work, defect, findings)
    else:
        defect.closed_by = defect.closed_by or closer
    defect.save()


def withdraw_findings(work: Work, corrected: list[Entry], correction: Entry) -> None:
    """Also those that came of judging the corrected readings again."""
    of_corrected = Q(entry__in=corrected) | Q(entry__refers_to__in=corrected)
    findings = Finding.objects.filter(of_corrected, withdrawn_by=None)
    defects = list(Defect.objects.filter(findings__in=findings).distinct())
    findings.update(withdrawn_by=correction)
    for defect in defects:
        _restate(work, defect, closer=correction)
    Hold.objects.filter(of_corrected, lifted_by=None).update(lifted_by=correction)


def hold_parts_that_left(work: Work, entry: Entry) -> None:
    """A train's failure that is entered after it was re-formed still concerns the cars it had."""
    whole = work.asset_of(entry)
    kind = work.rulebook.kinds[whole.kind]
    if kind.parts_share_blocks and procedure_of(entry).family not in kind.after_change:
        stays = since_removed(whole, entry.counts_at).filter(removed_by__kind="removal")
        removals = list(Entry.objects.filter(id__in=stays.values("removed_by")))
        for removal in removals:
            held = {"asset_id": removal.asset_id, "lifted_by": None}
            Hold.objects.update_or_create(entry=removal, defaults=held)
        work.announce_failures(removals)


def hold_as_incomplete(work: Work, entry: Entry) -> None:
    procedure = procedure_of(entry)
    named = all(key in entry.readings for key in procedure.spec.separate_by)
    hold = Hold(
        asset=work.asset_of(entry),
        entry=entry,
        family=procedure.family,
        variant=variant_of(entry) if named else "",
    )
    if entry.kind == INSPECTION:  # one that arrives late may already have been made good
        hold.lifted_by = _made_good_by(work, hold, Entry.objects.all())
    hold.save()


def restore_holds(work: Work, lifters: list[Entry]) -> None:
    """Those that these entries lifted, unless other work makes them good too."""
    for hold in Hold.objects.filter(lifted_by__in=lifters).exclude(entry__in=lifters):
        others = Entry.objects.exclude(id__in=[entry.id for entry in lifters])
        if hold.entry.kind != INSPECTION:  # earlier work was judged under the old limits
            others = others.filter(id__gt=hold.entry_id)
        hold.lifted_by = _made_good_by(work, hold, others)
        hold.save()


def _made_good_by(work: Work, hold: Hold, entries: EntryQuerySet) -> Entry | None:
    later = entries.with_state().filter(
        asset=hold.asset_id,
        kind=INSPECTION,
        procedure__in=work.rulebook.family(hold.family),
        performed_at__gt=hold.entry.counts_at,
        complete=True,
    )
    return next((other for other in later if other.stands and makes_good(hold, other)), None)


@prepared
def _open_holds(asset: int, family: str) -> QuerySet[Hold]:
    return Hold.objects.filter(asset=asset, family=family, lifted_by=None)


def lift_incomplete_holds(entry: Entry) -> None:
    """`entry` is complete, signed and sound."""
    family = procedure_of(entry).family
    for hold in _open_holds(asset=entry.asset_ids[0], family=family):
        if makes_good(hold, entry):
            hold.lifted_by = entry
            hold.save()


def makes_good(hold: Hold, entry: Entry) -> bool:
    """Later, on the same subject, and of a procedure that asks for all that the held one did."""
    held, later = procedure_of(hold.entry), procedure_of(entry)
    return (
        entry.counts_at > hold.entry.counts_at
        and hold.variant in ("", variant_of(entry))
        and later.family == hold.family
        and (later.key == held.key or later.readings.keys() >= held.readings.keys())
    )
