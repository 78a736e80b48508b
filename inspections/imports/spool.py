"""Entries that are judged and chained ahead, in a scratch file, so that storing them is brief.

They go in a journal of their own. Nobody else writes to it, so its hashes need no lock.
"""

import json
import pickle
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, connections, models

from inspections.hashing import sha256
from inspections.journal import chain
from inspections.journal.models import Entry, Event, Journal

CHUNK = 50  # held in memory, by each of a file’s parts
AT_ONCE = 1000
LATER = ("id", "journal_id", "refers_to_id")  # known only when the rows are stored
FIELDS = [field for field in Entry._meta.concrete_fields if field.attname not in LATER]


class Spool:
    def __init__(self, journal: Journal) -> None:
        self.journal, self._chunk = journal, list[tuple[list[Any], str]]()
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 (see `close`)
        self._columns = [(field.attname, _preparer(field)) for field in FIELDS]

    def close(self) -> None:
        self._file.close()

    def add(self, entry: Entry) -> None:
        journal, entry.details = self.journal, entry.typed_details.as_finished_json()
        entry.number = journal.last_seq = journal.last_number = journal.last_number + 1
        text = chain.event_text(journal, entry.number, journal.head, "entry", entry)
        entry.hash = journal.head = sha256(text)
        values = vars(entry)
        row = [
            prepare(values[name]) if prepare else values[name] for name, prepare in self._columns
        ]
        self._chunk.append((row, text))
        if len(self._chunk) == CHUNK:
            self._flush()

    def _flush(self) -> None:
        pickle.dump(self._chunk, self._file, pickle.HIGHEST_PROTOCOL)
        self._chunk = []

    def _chunks(self) -> Iterator[list[tuple[list[Any], str]]]:
        self._flush()
        end = self._file.tell()
        self._file.seek(0)
        while self._file.tell() < end:
            yield pickle.load(self._file)

    def store(self, summary: Entry) -> None:
        """Within the caller's transaction."""
        self.journal.save()
        names = [str(field.column) for field in FIELDS]
        stored, at = 0, names.index("hash")
        spooled = (each for chunk in self._chunks() for each in chunk)
        while chunk := list(islice(spooled, AT_ONCE)):
            rows = ([*row, self.journal.id, summary.id] for row, _text in chunk)
            _insert(Entry, [*names, "journal_id", "refers_to_id"], rows)
            ids = Entry.objects.filter(journal=self.journal, number__gt=stored).order_by("number")
            events = (
                (self.journal.id, seq, "entry", id_, text, row[at])
                for seq, (id_, (row, text)) in enumerate(
                    zip(ids.values_list("id", flat=True), chunk, strict=True), stored + 1
                )
            )
            _insert(Event, ["journal_id", "seq", "kind", "row_id", "text", "hash"], events)
            stored += len(chunk)


def _preparer(field: "models.Field[Any, Any]") -> Callable[[Any], Any] | None:
    if isinstance(field, models.JSONField):
        return json.JSONEncoder(ensure_ascii=False).encode
    if isinstance(field, models.DateTimeField | models.UUIDField):
        return partial(field.get_db_prep_save, connection=connections[DEFAULT_DB_ALIAS])
    return None


def _insert(
    model: type[models.Model], columns: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Insert rows directly, since the ORM would take several times as long as the database."""
    quote = connection.ops.quote_name
    table = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with cursor.cursor.copy(f"COPY {table} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.executemany(
                f"INSERT INTO {table} VALUES ({', '.join(['%s'] * len(columns))})", list(rows)
            )
