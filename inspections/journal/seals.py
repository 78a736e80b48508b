"""Seals: the events that put the working tables under the chain. See docs/architecture.md."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any
from uuid import UUID

import orjson
from django.apps import apps as installed
from django.db import connection

from inspections.database.row_changes import MODULUS, SealedTable, Sums
from inspections.hashing import sha256
from inspections.journal.chain import framed, store_events
from inspections.journal.models import Journal
from inspections.journal.models.entries import SEAL, SEALS
from inspections.register.models import Unit

MOST_SUMS = 2000  # in one event
SEALS_AT_ONCE = 50  # to read, since a full seal is some 85 KB of text


def write_seal(sums: Sums, unit: int | None) -> None:
    """Each unit has a chain of seals, so that its writes do not wait for another's."""
    unit = unit or Unit.head().id
    if not _append(sums, unit):
        Journal.objects.get_or_create(unit_id=unit, book=SEALS)
        _append(sums, unit)


def _append(sums: Sums, unit: int) -> bool:
    """In plain SQL, since every write does it. False if the unit has no such chain yet."""
    lock = " FOR NO KEY UPDATE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        query = (
            "SELECT id, uuid, last_seq, head FROM journal_journal WHERE unit_id = %s AND book = %s"
        )
        cursor.execute(query + lock, [unit, SEALS])
        if (found := cursor.fetchone()) is None:
            return False
    id_, uuid, seq, head = found
    journal = Journal(
        id=id_, uuid=UUID(str(uuid)), unit_id=unit, book=SEALS, last_seq=seq, head=head
    )
    events, remaining = [], iter(sorted(sums.items()))
    while chunk := list(islice(remaining, MOST_SUMS)):
        body: dict[str, dict[str, str]] = defaultdict(dict)
        for (table, owner), total in chunk:
            body[table][str(owner)] = f"{total:032x}"
        journal.last_seq += 1
        text = framed(journal, journal.last_seq, journal.head, SEAL, body)
        journal.head = sha256(text)
        events.append((journal.last_seq, SEAL, None, text, journal.head))
    store_events(journal, events)
    return True


def sums_in(text: str) -> Iterator[tuple[tuple[str, int], int]]:
    for table, totals in orjson.loads(text)["body"].items():
        yield from (((table, int(owner)), int(total, 16)) for owner, total in totals.items())


def seal_as_they_stand(apps: Any, labels: list[str]) -> None:
    """For the migration that first puts these models under seal. `apps` is that migration's."""
    head = apps.get_model("register.Unit").objects.filter(parent=None).first()
    if head is None:
        return
    apps.get_model("journal.Journal").objects.get_or_create(unit=head, book=SEALS)
    for label in labels:
        sums: Sums = defaultdict(int)
        seal = installed.get_model(label).SEAL
        for key, digest in SealedTable(apps.get_model(label), seal).digests():
            sums[key] = (sums[key] + digest) % MODULUS
        _append(sums, head.id)
