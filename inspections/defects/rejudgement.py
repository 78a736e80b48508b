"""Judge the latest readings again when their limits may have moved."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from functools import cache, partial
from typing import Any
from uuid import UUID, uuid4

from django.db.models import Q, QuerySet
from django.db.models.functions import Least
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from pydantic import ConfigDict

from inspections.database.queries import prepared
from inspections.defects.findings import open_defects_for, procedure_of, variant_of
from inspections.defects.incomplete import hold_as_incomplete, lift_once_judged
from inspections.defects.models import Defect, Finding
from inspections.defects.protocols import is_test_attempt
from inspections.defects.remeasurement import survey_kinds
from inspections.defects.unjudged import note_unjudged
from inspections.journal.details import EntryDetails
from inspections.journal.drafts import draft_entry
from inspections.journal.kinds import EntryKind
from inspections.journal.locations import LOCATORS, Locator, judge_at, locator_of
from inspections.journal.models import Entry
from inspections.journal.models.entries import (
    ANNULMENT,
    INSPECTION,
    REJUDGEMENT,
    VOID,
    not_from_withdrawn_import,
)
from inspections.journal.placements import as_it_stood
from inspections.journal.points import is_point
from inspections.journal.transaction import JournalTransaction
from inspections.register.models import Appointment, Asset
from inspections.rules.expressions import names_in
from inspections.rules.judging import Judgement, Result, Status
from inspections.rules.procedures import Check, Procedure
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Verdict, worst
from inspections.rules.values import FAULTS, parse_readings, still_valid


class RejudgementEntry(EntryKind):
    """Old readings under new limits. It refers to the entry that holds them, and nobody signs."""

    key = REJUDGEMENT
    instead = gettext_lazy(
        "It follows from other entries. Annul the reading or the move behind it, or void its "
        "defect."
    )

    class Details(EntryDetails):
        # A service that judges a survey again adds keys of its own.
        model_config = ConfigDict(extra="allow")

    details: Details

    def title(self) -> str:
        procedure = str(procedure_of(self.entry).label)
        return _("%(procedure)s, judged again") % {"procedure": procedure}


def rejudge(tx: JournalTransaction, assets: Iterable[Asset], among: Q | None = None) -> None:
    """Write a new entry wherever a limit or an outcome differs. Old entries keep their verdicts."""
    assets = [asset for asset in assets if asset.status != Asset.Status.SCRAPPED]
    if among is None:
        tx.announce_new_limits(assets)
    for asset in assets:
        locator = partial(tx.locator, asset)
        # A track has thousands of points, and most have nothing to look up.
        eventful = _eventful(asset) if asset.kind in LOCATORS else None
        for source, judged, results in _judged_again(asset, tx.rulebook, locator, among):
            if eventful is None or source.id in eventful or _differs(source, results):
                _rejudge_entry(tx, asset, source, judged, results)


def at_the_points_of(versions: Iterable[Entry]) -> Q | None:
    """For `rejudge`: a point that is taken back uncovers older readings of that place alone."""
    points = [each for each in versions if each.kind != ANNULMENT]
    if points and all(is_point(each) and each.span for each in points):
        return Q(place__in={each.place for each in points})
    return None


def _eventful(asset: Asset) -> set[int | None]:
    again = Entry.objects.filter(asset=asset, kind=REJUDGEMENT).values_list("refers_to", flat=True)
    found = Finding.objects.filter(defect__asset=asset).values_list("entry", flat=True)
    return {*again, *found}


def _differs(source: Entry, results: list[Result]) -> bool:
    before = {(r.check, r.side): _gist(r) for r in source.judged}
    return source.is_imported or any(_gist(r) != before.get((r.check, r.side)) for r in results)


def would_find(asset: Asset, rulebook: Rulebook) -> Iterator[tuple[Entry, Result]]:
    """What `rejudge` would newly fail, or find lacking, under that rulebook. It writes nothing."""
    locator = cache(partial(locator_of, asset, rulebook))
    for source, _judged, results in _judged_again(asset, rulebook, locator):
        grave = [
            r for r in results if r.outcome or (r.status == Status.LACKING and source.complete)
        ]
        earlier = Entry.objects.filter(kind=REJUDGEMENT, refers_to=source) if grave else []
        before = {(r.check, r.side): r for entry in [source, *earlier] for r in entry.judged}
        for result in grave:
            old = before.get((result.check, result.side))
            if not old or (old.status, _consequence(old)) != (result.status, _consequence(result)):
                yield source, result


def _judged_again(
    asset: Asset, rulebook: Rulebook, locator: Callable[[], Locator | None], among: Q | None = None
) -> Iterator[tuple[Entry, Judgement, list[Result]]]:
    """Each entry that holds a latest reading, with the results of those readings alone."""
    # A fault is current for as long as its defect is open, whatever was entered since.
    open_faults = Finding.objects.filter(
        defect__asset=asset, defect__closed_by=None, withdrawn_by=None
    )
    still_open = set(open_faults.values_list("entry", "defect__check_key"))
    also = {entry for entry, _check in still_open}
    for source, fresh in list(_latest_readings(asset, also, among or Q())):
        if (procedure := rulebook.procedures.get(source.procedure)) is None:
            continue
        faults = [check for entry, check in still_open if entry == source.id]
        faults += source.readings[FAULTS] if FAULTS in fresh else []
        readings = still_valid(source.readings, partial(parse_readings, rulebook, procedure))
        judged = judge_at(asset, source.span, procedure.key, readings, rulebook, locator())
        current = {(c.key, c.side) for c in procedure.checks if _is_current(c, fresh, faults)}
        if (span := source.span) and (along := locator()):
            is_gone = partial(along.renewed_since, span, moment=source.counts_at)
            current = {(key, side) for key, side in current if not (side and is_gone(side))}
        yield source, judged, [r for r in judged.results if (r.check, r.side) in current]


def _is_current(check: Check, fresh: set[str], faults: list[str]) -> bool:
    if check.is_fault or check.is_hazard:
        return check.key in faults
    used = set(names_in(check.value, "reading"))
    return bool(used & fresh if used else fresh)


def post_for_rejudging(tx: JournalTransaction, asset: Asset) -> Appointment:
    """A new judgement is entered in the name and post of whoever moved the limits."""
    return (tx.access.posts(over=asset) or tx.access.appointments)[0]


def _latest_readings(asset: Asset, also: set[int], among: Q) -> Iterator[tuple[Entry, set[str]]]:
    """Each entry with the readings in it that no later, signed entry has taken again."""
    # A listed fault that a driver reported is judged as an inspection's is.
    reported = Q(id__in=also) & ~Q(procedure="") & ~Q(kind=REJUDGEMENT)
    reported &= ~Q(kind__in=survey_kinds())  # their own service judges them again
    history = Entry.objects.with_state().filter(
        Q(kind=INSPECTION) | reported, not_from_withdrawn_import(), among, asset=asset
    )
    superseded: dict[tuple[str, str], dict[str, UUID]] = defaultdict(dict)
    imported: dict[tuple[str, str], set[str]] = defaultdict(set)
    searched: set[tuple[str, str]] = set()
    for entry in history.order_by(Least("performed_at", "recorded_at").desc(), "-id").iterator(500):
        taken = superseded[procedure_of(entry).family, variant_of(entry)]
        # The runs of one protocol do not replace each other: the worst decides.
        alongside = {
            key for key, sheet in taken.items() if sheet == entry.sheet and is_test_attempt(entry)
        }
        fresh = entry.readings.keys() - (taken.keys() - alongside) - {FAULTS}
        if entry.is_imported:  # which replaces only older imports, never a crew's reading
            older = imported[procedure_of(entry).family, variant_of(entry)]
            fresh -= older
            older |= fresh if not entry.is_corrected else set()
        # As history, a fault opened nothing while a later search for faults stood.
        subject = (procedure_of(entry).family, variant_of(entry))
        if entry.is_imported and entry.readings.get(FAULTS) and subject not in searched:
            fresh |= set() if entry.findings.exists() else {FAULTS}
        if (
            entry.complete
            and FAULTS in entry.readings
            and (entry.stands or (entry.is_imported and not entry.is_corrected))
        ):
            searched.add(subject)
        # Until its correction is signed, a corrected entry may yet be the one that stands.
        replaced = entry.is_corrected and _is_replaced(entry)
        if entry.id in also or (fresh and not replaced):
            yield entry, fresh
        if entry.stands:
            taken |= dict.fromkeys(fresh, entry.sheet)


@prepared
def _corrections_of(entry: int) -> QuerySet[Entry]:
    return Entry.objects.with_state().filter(corrects=entry)


def _is_replaced(entry: Entry) -> bool:
    corrections = _corrections_of(entry=entry.id)
    return any(
        (other.is_sound and other.is_fully_signed) or (other.is_corrected and _is_replaced(other))
        for other in corrections
    )


def _rejudge_entry(
    tx: JournalTransaction, asset: Asset, source: Entry, judged: Judgement, results: list[Result]
) -> None:
    procedure = tx.rulebook.procedures[source.procedure]
    earlier = Entry.objects.filter(kind=REJUDGEMENT, refers_to=source).order_by("id")
    before = {(r.check, r.side): r for entry in [source, *earlier] for r in entry.judged}
    # A defect may have been voided only because the part left that place. Back there, it fails.
    voided = Finding.objects.filter(entry__in=earlier, defect__closed_by__kind=VOID)
    for check in voided.values_list("defect__check_key", "defect__side"):
        if check in before and before[check].outcome and not _is_open(asset, procedure, *check):
            del before[check]
    for finding in Finding.objects.filter(
        entry=source, defect__closed_by__kind=VOID
    ).select_related("defect__closed_by"):
        check = (finding.defect.check_key, finding.defect.side)
        is_back = (
            check in before
            and not earlier.filter(
                findings__defect__check_key=check[0], findings__defect__side=check[1]
            ).exists()
        )
        if is_back and not _failed_when_voided(tx, asset, source, judged.readings, finding.defect):
            del before[check]
    if source.is_imported:  # as history, a failure opened nothing while a later reading stood
        found = Finding.objects.filter(entry__in=[source, *earlier])
        opened = set(found.values_list("defect__check_key", "defect__side"))
        before = {check: r for check, r in before.items() if not r.outcome or check in opened}
    changed = [r for r in results if _gist(r) != _gist(before.get((r.check, r.side)))]
    # A check that the rules have gained, and that the reading passes, is not worth an entry.
    known = {check.key for check in procedure_of(source).checks} | {key for key, _side in before}
    if all(r.status == Status.PASSED and r.check not in known for r in changed):
        return

    lacking = [result for result in changed if result.status == Status.LACKING]
    outcomes = [r.outcome or Verdict.FIT for r in results]
    details = RejudgementEntry.Details()
    if source.span:
        details.span = source.span
    entry = draft_entry(
        tx,
        RejudgementEntry,
        uuid=uuid4(),
        about=asset,
        post=post_for_rejudging(tx, asset),
        book=procedure.spec.book,
        signers=[],
        procedure=procedure.key,
        performed_at=source.counts_at,
        place=source.place,
        details=details,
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
    tx.write([entry])
    note_unjudged([entry])
    # A finding that was already there has its defect, or was voided or repaired on purpose.
    new = [r for r in changed if _consequence(r) != _consequence(before.get((r.check, r.side)))]
    open_defects_for(tx, entry, new)
    if lacking:
        hold_as_incomplete(tx, entry)
    lift_once_judged(tx, entry)
    if lacking or any(result.outcome for result in new):
        tx.announce_failures([entry])


def _failed_when_voided(
    tx: JournalTransaction, asset: Asset, source: Entry, readings: dict[str, Any], defect: Defect
) -> bool:
    """If so, the reading was taken for a typo. If not, its limit had only moved with the part."""
    assert defect.closed_by is not None
    if source.span:
        return True
    then = as_it_stood(asset, defect.closed_by.recorded_at)
    judged = judge_at(then, None, source.procedure, readings, tx.rulebook, None)
    return (
        any((r.check, r.side) == (defect.check_key, defect.side) for r in judged.findings)
        or not defect.measured
    )


def _is_open(asset: Asset, procedure: Procedure, check: str, side: str) -> bool:
    same = {"family": procedure.family, "check_key": check, "side": side}
    return Defect.objects.filter(asset=asset, closed_by=None, **same).exists()


def _consequence(result: Result | None) -> object:
    return (result.outcome, result.speed_limit_kmh) if result else (None, None)


def _gist(result: Result | None) -> object:
    return result and (result.status, result.limit, _consequence(result))
