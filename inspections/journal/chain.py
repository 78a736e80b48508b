"""The hash chain of each journal. docs/architecture.md describes the hashed form.

Stored texts must verify in all later versions: to hash more, add a version; never change one.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import connection, models

from inspections.database.queries import prepared
from inspections.hashing import canonical, instant, sha256
from inspections.journal.models import Entry, Event, Journal, Pending, Signature

VERSION = 2  # adds seals, and keys in details such as a release's departure. All else is as in 1
FIRST_VERSION = '"version":1}'


def _entry_body(entry: Entry) -> dict[str, Any]:
    return {
        "id": str(entry.uuid),
        "sheet": str(entry.sheet),
        "number": entry.number,
        "kind": entry.kind,
        "procedure": entry.procedure,
        "rulebook": entry.edition_id,
        "asset": {"id": entry.asset_id, "was": entry.asset_was},
        "station": entry.station_id,
        "place": entry.place,
        "performed_at": instant(entry.performed_at),
        "recorded_at": instant(entry.recorded_at),
        "author": {"id": entry.author_id, "name": entry.author_name, "post": entry.author_post},
        "instrument": {"id": entry.instrument_id, "was": entry.instrument_was},
        "readings": entry.readings,
        "passport": entry.passport,
        "results": entry.results,
        "missing": entry.missing,
        "complete": entry.complete,
        "verdict": entry.verdict,
        "remark": entry.remark,
        "details": entry.details,
        "flags": entry.flags,
        "signers": entry.signers,
        "corrects": str(entry.corrects.uuid) if entry.corrects else None,
        "refers_to": str(entry.refers_to.uuid) if entry.refers_to else None,
        "defect": entry.defect_id,
        "request": entry.request_digest,
    }


def _signature_body(signature: Signature) -> dict[str, Any]:
    return {
        "entry": str(signature.entry.uuid),
        "number": signature.entry.number,
        "entry_hash": signature.entry_hash,
        "role": signature.role,
        "meaning": signature.meaning,
        "reason": signature.reason,
        "signer": {
            "id": signature.signer_id,
            "name": signature.signer_name,
            "post": signature.signer_post,
        },
        "signed_at": instant(signature.signed_at),
    }


@dataclass(frozen=True)
class Chained:
    """A table whose rows are events: what is hashed of a row, and the joins that this needs."""

    model: type[models.Model]
    body: Callable[[Any], dict[str, Any]]
    journal: str
    related: tuple[str, ...]


CHAINED: dict[str, Chained] = {
    "entry": Chained(Entry, _entry_body, "journal", ("corrects", "refers_to")),
    "signature": Chained(Signature, _signature_body, "entry__journal", ("entry",)),
}


def event_text(
    journal: Journal, seq: int, previous: str, kind: str, row: Any, version: int = VERSION
) -> str:
    return framed(journal, seq, previous, kind, CHAINED[kind].body(row), version)


def framed(
    journal: Journal, seq: int, previous: str, kind: str, body: object, version: int = VERSION
) -> str:
    return canonical(
        {
            "version": version,
            "journal": {"id": str(journal.uuid), "unit": journal.unit_id, "book": journal.book},
            "seq": seq,
            "previous": previous,
            "kind": kind,
            "body": body,
        }
    )


def version_in(text: str) -> int:
    """Keys are sorted, so it is the last thing in an event's text."""
    return 1 if text.endswith(FIRST_VERSION) else VERSION


@prepared
def _oldest_pending() -> models.QuerySet[Event, Any]:
    oldest = Pending.objects.order_by("entry").values("entry")[:1]
    return Event.objects.filter(kind="entry", row_id=oldest).values_list("text", flat=True)


def pending_of_first_version() -> set[int]:
    """The entries of release 0.1.0 that still await a signature."""
    if not any(text.endswith(FIRST_VERSION) for text in _oldest_pending()):
        return set()  # they were all written before any later one
    events = Event.objects.filter(kind="entry", row_id__in=Pending.objects.values("entry"))
    ids = events.filter(text__endswith=FIRST_VERSION).values_list("row_id", flat=True)
    return set(filter(None, ids))


@prepared
def _end_of(journal: int) -> models.QuerySet[Journal, tuple[int, int, str]]:
    return Journal.objects.filter(id=journal).values_list("last_number", "last_seq", "head")


def append(journal: Journal, kind: str, rows: Sequence[Any]) -> None:
    """Store new rows and their events. The caller holds the lock of the journal's unit."""
    [(journal.last_number, journal.last_seq, journal.head)] = _end_of(journal=journal.id)
    events = []
    for row in rows:
        if isinstance(row, Entry):
            journal.last_number += 1
            row.journal, row.number = journal, journal.last_number
        journal.last_seq += 1
        text = event_text(journal, journal.last_seq, journal.head, kind, row)
        journal.head = sha256(text)
        if isinstance(row, Entry):
            row.hash = journal.head
        events.append((journal.last_seq, text, journal.head))
    CHAINED[kind].model._default_manager.bulk_create(rows)
    links = zip(events, rows, strict=True)
    store_events(journal, [(seq, kind, row.pk, text, hash_) for (seq, text, hash_), row in links])


def store_events(journal: Journal, events: Sequence[tuple[int, str, int | None, str, str]]) -> None:
    """And the journal's new head. In plain SQL, since the ORM takes longer than the database."""
    with connection.cursor() as cursor:
        insert = "INSERT INTO journal_event (journal_id, seq, kind, row_id, text, hash) VALUES "
        for start in range(0, len(events), 100):
            chunk = events[start : start + 100]
            values = [value for event in chunk for value in (journal.id, *event)]
            cursor.execute(insert + ", ".join(["(%s, %s, %s, %s, %s, %s)"] * len(chunk)), values)
        cursor.execute(
            "UPDATE journal_journal SET last_number = %s, last_seq = %s, head = %s WHERE id = %s",
            [journal.last_number, journal.last_seq, journal.head, journal.id],
        )
