"""Judge the latest readings again when their limits may have moved."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from functools import partial
from uuid import UUID, uuid4

from django.db.models import Q
from django.db.models.functions import Least

from inspections import plugins
from inspections.journal import findings
from inspections.journal.locations import judge_at
from inspections.journal.models import Defect, Entry, Finding
from inspections.journal.models.entries import INSPECTION, REJUDGEMENT, of_no_withdrawn_import
from inspections.journal.protocols import is_run
from inspections.journal.work import Work
from inspections.register.models import Appointment, Asset
from inspections.rules.expressions import names_in
from inspections.rules.judging import Result, Status
from inspections.rules.procedures import Check, Procedure
from inspections.rules.schema import Verdict, worst
from inspections.rules.values import FAULTS, parse_readings, still_valid


def rejudge(work: Work, assets: Iterable[Asset]) -> None:
    """Write a new entry wherever a limit or an outcome differs. Old entries keep their verdicts."""
    assets = [asset for asset in assets if asset.status != Asset.Status.SCRAPPED]
    for listener in plugins.on_rejudging:
        listener(work, assets)
    for asset in assets:
        # A fault is current for as long as its defect is open, whatever was entered since.
        open_faults = Finding.objects.filter(
            defect__asset=asset, defect__closed_by=None, withdrawn_by=None
        )
        current = set(open_faults.values_list("entry", "defect__check_key"))
        for source, fresh in list(_latest_readings(asset, {entry for entry, _check in current})):
            faults = [check for entry, check in current if entry == source.id]
            if source.procedure in work.rulebook.procedures:
                _rejudge_entry(work, asset, source, fresh, faults)


def post_behind(work: Work, asset: Asset) -> Appointment:
    """In which a new judgement is entered: that of whoever moved the limits."""
    return (work.access.posts(over=asset) or work.access.appointments)[0]


def _latest_readings(asset: Asset, also: set[int]) -> Iterator[tuple[Entry, set[str]]]:
    """Each entry with the readings in it that no later, signed entry has taken again."""
    # A listed fault that a driver reported is judged as an inspection's is.
    reported = Q(id__in=also) & ~Q(procedure="") & ~Q(kind=REJUDGEMENT)
    reported &= ~Q(kind__in=list(plugins.remeasurers))  # their own service judges them again
    history = Entry.objects.with_state().filter(
        Q(kind=INSPECTION) | reported, of_no_withdrawn_import(), asset=asset
    )
    superseded: dict[tuple[str, str], dict[str, UUID]] = defaultdict(dict)
    imported: dict[tuple[str, str], set[str]] = defaultdict(set)
    for entry in history.order_by(Least("performed_at", "recorded_at").desc(), "-id").iterator(500):
        taken = superseded[findings.procedure_of(entry).family, findings.variant_of(entry)]
        # The runs of one protocol do not replace each other: the worst decides.
        alongside = {key for key, sheet in taken.items() if sheet == entry.sheet and is_run(entry)}
        fresh = entry.readings.keys() - (taken.keys() - alongside) - {FAULTS}
        if entry.is_imported:  # which replaces only older imports, never a crew's reading
            older = imported[findings.procedure_of(entry).family, findings.variant_of(entry)]
            fresh -= older
            older |= fresh if not entry.is_corrected else set()
        # Until its correction is signed, a corrected entry may yet be the one that stands.
        replaced = entry.is_corrected and _is_replaced(entry)
        if entry.id in also or (fresh and not replaced):
            yield entry, fresh
        if entry.stands:
            taken |= dict.fromkeys(fresh, entry.sheet)


def _is_replaced(entry: Entry) -> bool:
    corrections = Entry.objects.with_state().filter(corrects=entry)
    return any(
        (other.is_sound and other.is_fully_signed) or (other.is_corrected and _is_replaced(other))
        for other in corrections
    )


def _rejudge_entry(
    work: Work, asset: Asset, source: Entry, fresh: set[str], faults: list[str]
) -> None:
    rulebook = work.rulebook
    procedure = rulebook.procedures[source.procedure]
    readings = still_valid(source.readings, partial(parse_readings, rulebook, procedure))
    judged = judge_at(asset, source.span, procedure.key, readings, rulebook, work.ruler(asset))

    def is_current(check: Check) -> bool:
        if check.is_fault or check.is_hazard:
            return check.key in faults
        used = set(names_in(check.value, "reading"))
        return bool(used & fresh if used else fresh)

    current = {(check.key, check.side) for check in procedure.checks if is_current(check)}
    results = [result for result in judged.results if (result.check, result.side) in current]
    earlier = Entry.objects.filter(kind=REJUDGEMENT, refers_to=source).order_by("id")
    before = {(r.check, r.side): r for entry in [source, *earlier] for r in entry.judged}
    # Voided only because the part had left that place, perhaps; back there, it fails anew.
    voided = Finding.objects.filter(entry__in=earlier, defect__closed_by__kind="void")
    for check in voided.values_list("defect__check_key", "defect__side"):
        if check in before and before[check].outcome and not _is_open(asset, procedure, *check):
            del before[check]
    if source.is_imported:  # as history, a failure opened nothing while a later reading stood
        found = Finding.objects.filter(entry__in=[source, *earlier])
        opened = set(found.values_list("defect__check_key", "defect__side"))
        before = {check: r for check, r in before.items() if not r.outcome or check in opened}
    changed = [r for r in results if _gist(r) != _gist(before.get((r.check, r.side)))]
    if not changed:
        return

    lacking = [result for result in changed if result.status == Status.LACKING]
    outcomes = [r.outcome or Verdict.FIT for r in results]
    entry = work.draft(
        kind=REJUDGEMENT,
        uuid=uuid4(),
        about=asset,
        post=post_behind(work, asset),
        book=procedure.spec.book,
        signers=[],
        procedure=procedure.key,
        performed_at=source.counts_at,
        place=source.place,
        details={"span": list(source.span)} if source.span else {},
        refers_to=source,
        readings=judged.readings,
        passport=judged.passport,
        results=[asdict(result) for result in results],
        missing=sorted({key for result in results for key in result.lacks}),
        complete=not lacking,
        verdict=worst(
            outcomes + [Verdict.INCOMPLETE for r in results if r.status == Status.LACKING]
        ),
    )
    work.write([entry])
    # A finding that was already there has its defect, or was voided or repaired on purpose.
    new = [r for r in changed if _consequence(r) != _consequence(before.get((r.check, r.side)))]
    findings.open_defects_for(work, entry, new)
    if lacking:
        findings.hold_as_incomplete(work, entry)
    if lacking or any(result.outcome for result in new):
        work.announce_failures([entry])


def _is_open(asset: Asset, procedure: Procedure, check: str, side: str) -> bool:
    same = {"family": procedure.family, "check_key": check, "side": side}
    return Defect.objects.filter(asset=asset, closed_by=None, **same).exists()


def _consequence(result: Result | None) -> object:
    return (result.outcome, result.speed_limit_kmh) if result else (None, None)


def _gist(result: Result | None) -> object:
    return result and (result.status, result.limit, _consequence(result))
