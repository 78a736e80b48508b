"""Check each journal's chain, and the tables that queries use against it."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.db.models import Exists, F, Min, OuterRef, Q, Subquery

from inspections.assets.swaps import ReformingEntry, SwapEntry
from inspections.database.append_only import unguarded_tables
from inspections.deadlines.models import Completion
from inspections.defects.faults import SEVERITIES
from inspections.defects.models import Defect, Finding, Hold
from inspections.hashing import canonical, sha256
from inspections.journal import chain
from inspections.journal.details import UnreadableDetails
from inspections.journal.kinds import keys_of_kinds, kind_of
from inspections.journal.models import Entry, Event, Journal, Signature
from inspections.journal.models.entries import (
    ANNULMENT,
    HOLD,
    IMPORT,
    INSPECTION,
    REJUDGEMENT,
    REPAIR,
    SEAL,
    SEALS,
    VOID,
)
from inspections.journal.seals import SEALS_AT_ONCE
from inspections.readiness.holds import LiftingEntry
from inspections.register.models import Edition
from inspections.repairs.orders import ScrappingEntry
from inspections.rules.schema import Verdict

CHUNK = 500
MOVES = (SwapEntry.key, ReformingEntry.key)


@dataclass(frozen=True)
class Verification:
    subject: str
    events: int = 0
    head: str = ""
    problem: str = ""  # the first one; empty where all is well


def verify_journals() -> Iterator[Verification]:
    for edition in Edition.objects.iterator(1):
        if not _is_its_own_hash(edition):
            yield Verification(f"rulebook {edition}", problem="its text was altered")
    strays = _strays()
    for journal in Journal.objects.select_related("unit").order_by("id"):
        problem = next(_chain_problems(journal), "") or strays.get(journal.id, "")
        try:
            problem = problem or next(_state_problems(journal), "")
        except UnreadableDetails:
            problem = "an entry that ends one of its blocks was altered"
        yield Verification(str(journal), journal.last_seq, journal.head, problem)


def verify_triggers() -> Iterator[Verification]:
    if tables := sorted(unguarded_tables()):
        problem = f"{', '.join(tables)} can be changed; `metro migrate` guards them again"
        yield Verification("append-only tables", problem=problem)


def _is_its_own_hash(edition: Edition) -> bool:
    return sha256(canonical(_parsed(edition.content))) == edition.digest


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return None


def _chain_problems(journal: Journal) -> Iterator[str]:
    """Check the chain only up to the head that was read, so that newer entries raise no alarm."""
    previous, seq, number = "", 0, 0
    at_once = SEALS_AT_ONCE if journal.book == SEALS else CHUNK
    while events := list(
        Event.objects.filter(journal=journal, seq__gt=seq, seq__lte=journal.last_seq).order_by(
            "seq"
        )[:at_once]
    ):
        rows = {
            kind: table.model._default_manager.select_related(*table.related).in_bulk(
                [event.row_id for event in events if event.kind == kind]
            )
            for kind, table in chain.CHAINED.items()
        }
        for event in events:
            seq += 1
            if event.seq != seq:
                yield _missing(journal, number, event.seq - seq)
            number += event.kind == "entry"
            if event.kind == SEAL:
                if not _is_sound_seal(event, journal, seq, previous):
                    yield f"seal {seq} was altered"
                previous = event.hash
                continue
            row = rows.get(event.kind, {}).get(event.row_id)
            name = _name(event, number)
            if row is None:
                yield f"{name} is missing"
            text = chain.event_text(
                journal, seq, previous, event.kind, row, chain.version_in(event.text)
            )
            if text != event.text or sha256(text) != event.hash:
                yield f"{name} was altered{_changed_fields(event.text, text)}"
            if isinstance(row, Entry) and (row.hash, row.journal_id) != (event.hash, journal.id):
                yield f"{name} was altered"
            previous = event.hash
    if seq < journal.last_seq:
        yield _missing(journal, number, journal.last_seq - seq)
    if (previous, number) != (journal.head, journal.last_number):
        yield f"the chain does not end at the journal's head, after entry {number}"
    last_seq = Subquery(Journal.objects.filter(id=journal.id).values("last_seq"))
    if Event.objects.filter(journal=journal, seq__gt=last_seq).exists():
        yield f"the chain runs past the journal's head, after entry {number}"


def _is_sound_seal(event: Event, journal: Journal, seq: int, previous: str) -> bool:
    text = chain.framed(journal, seq, previous, SEAL, _body(event.text))
    return journal.book == SEALS and text == event.text and sha256(text) == event.hash


def _strays() -> dict[int, str]:
    """By journal, the first row that no event covers. It reads whole tables, so it runs once."""
    found: dict[int, str] = {}
    for kind, table in chain.CHAINED.items():
        rows = table.model._default_manager
        chained = Exists(Event.objects.filter(kind=kind, row_id=OuterRef("pk")))
        strays = rows.filter(~chained).order_by().values_list(table.journal)
        for journal, first in strays.annotate(Min("pk")):
            found.setdefault(journal, f"the {kind} “{rows.get(pk=first)}” is not in the chain")
    return found


def _missing(journal: Journal, number: int, count: int) -> str:
    """Describe a gap in the chain, by the missing entry's number if an entry is missing."""
    following = Entry.objects.filter(journal=journal, number=number + 1).values("id")
    chained = Event.objects.filter(kind="entry", row_id__in=following).exists()
    if number < journal.last_number and not chained:
        return f"entry {number + 1} is missing"
    if journal.book == SEALS:
        return f"{count} seal(s) are missing"
    return f"{count} signature(s) or act(s) written after entry {number} are missing"


def _name(event: Event, number: int) -> str:
    if event.kind == "entry":
        return f"entry {number}"
    body = _body(event.text)
    if event.kind == "signature":
        return f"a signature on entry {body.get('number', '?')}"
    return f"{event.kind} {body.get('number', '?')}"


def _body(text: str) -> dict[str, Any]:
    parsed = _parsed(text)
    body = parsed.get("body") if isinstance(parsed, dict) else None
    return body if isinstance(body, dict) else {}


def _changed_fields(hashed: str, present: str) -> str:
    was, now = _body(hashed), _body(present)
    names = [name for name in now if was.get(name) != now[name]]
    return f" ({', '.join(names)})" if names else ""


def _state_problems(journal: Journal) -> Iterator[str]:
    """A block must not vanish from the working tables unless a signed entry ended it."""
    entries = Entry.objects.filter(journal=journal).order_by("number")
    is_imported = Q(refers_to__kind=IMPORT)  # history, of which only the latest counts
    finds = keys_of_kinds(lambda kind: kind.opens_defects)
    failing = entries.filter(kind__in=finds, verdict__in=SEVERITIES).exclude(is_imported)
    for entry in failing.filter(~Exists(Finding.objects.filter(entry=OuterRef("pk"))))[:1]:
        yield f"entry {entry.number} has lost its defect"
    settled = Q(pending=None) & ~Q(signatures__meaning=Signature.Meaning.REJECTED)
    in_force = Q(kind__in=keys_of_kinds(lambda kind: kind.has_way_out)) & settled
    holding = entries.filter(Q(kind=HOLD) | Q(complete=False) | in_force)
    for entry in holding.filter(hold=None).exclude(is_imported)[:1]:
        yield f"entry {entry.number} has lost its hold"

    credited = Completion.objects.filter(entry__journal=journal).select_related("entry")
    unearned = Q(entry__pending__isnull=False) | Q(
        entry__signatures__meaning=Signature.Meaning.REJECTED
    )
    unearned |= Q(done_at__gt=F("entry__performed_at"))
    other_work = ~Q(procedure=F("entry__procedure"), asset=F("entry__asset"))
    unearned |= Q(entry__kind=INSPECTION) & (
        other_work | Q(entry__verdict__in=["unfit", "incomplete"])
    )
    for completion in credited.filter(unearned)[:1]:
        yield f"entry {completion.entry.number} is credited with work that it does not show"

    signed = Entry.objects.with_state()
    defects = Defect.objects.filter(entry__journal=journal).order_by("id")
    for chunk in _chunks(defects.exclude(closed_by=None).iterator(CHUNK)):
        closers = signed.in_bulk([defect.closed_by_id for defect in chunk])
        for defect in chunk:
            closer = closers[defect.closed_by_id]
            closes = closer.defect_id == defect.id and closer.kind in (REPAIR, VOID)
            of_asset = defect.asset_id in closer.asset_ids
            # A move that is dated back shows that the finding was another part's.
            moves = closer.kind in MOVES and defect.asset_id in (closer.typed_details.locks or [])
            if not closer.is_fully_signed or not (
                closes
                or moves
                or closer.corrects_id
                or (of_asset and closer.kind == ScrappingEntry.key)
            ):
                yield f"defect {defect.id} is marked closed, but no signed entry closes it"
    unfit = Finding.objects.filter(defect=OuterRef("pk"), withdrawn_by=None, severity=Verdict.UNFIT)
    for defect in defects.filter(Exists(unfit)).exclude(severity=Verdict.UNFIT)[:1]:
        yield f"defect {defect.id} is marked milder than it was found"
    holds = Hold.objects.filter(entry__journal=journal).exclude(lifted_by=None).order_by("id")
    for chunk in _chunks(holds.select_related("entry").iterator(CHUNK)):
        lifters = signed.in_bulk([hold.lifted_by_id for hold in chunk])
        for hold in chunk:
            lifter = lifters[hold.lifted_by_id]
            completes = (
                hold.family
                and lifter.kind in (INSPECTION, ANNULMENT, REJUDGEMENT)
                and hold.asset_id in lifter.asset_ids
            )
            ends_it = lifter.kind == LiftingEntry.key or kind_of(hold.entry).has_way_out
            lifts = ends_it and hold.entry_id in (lifter.refers_to_id, lifter.corrects_id)
            lifts = lifts or (lifter.kind in MOVES and lifter.sheet == hold.entry.sheet)
            if not lifter.is_fully_signed or not (completes or lifts or lifter.kind == ANNULMENT):
                yield f"the hold of entry {hold.entry.number} is lifted by no signed entry"


def _chunks(rows: Iterator[Any]) -> Iterator[list[Any]]:
    while chunk := list(islice(rows, CHUNK)):
        yield chunk
