"""Copies of entries that were made through the write path, chained as it chains them."""

import json
from collections import defaultdict
from types import SimpleNamespace
from uuid import uuid4

from django.core.management.color import no_style
from django.db import connection, models

from inspections.database.sealing import sealed
from inspections.hashing import sha256
from inspections.journal.chain import event_text
from inspections.journal.models import Entry, Event, Journal, Signature


def values_of(row):
    return {field.attname: getattr(row, field.attname) for field in row._meta.fields}


class Copier:
    """Writes by COPY, since a million entries would take the write path hours."""

    def __init__(self):
        self.rows, self.last_ids, self.journals = defaultdict(list), {}, {}
        self.models, self.signatures = {}, {}

    def add(self, model, **values):
        if model not in self.last_ids:
            self.last_ids[model] = model.objects.aggregate(last=models.Max("id"))["last"] or 0
        self.last_ids[model] += 1
        row = SimpleNamespace(**values | {"id": self.last_ids[model]})
        self.rows[model].append(row)
        return row

    def entry(self, model, asset, at, **changes):
        if model.id not in self.models:
            self.models[model.id] = values_of(model) | {"corrects": None, "refers_to": None}
            self.signatures[model.id] = [values_of(s) for s in model.signatures.all()]
        journal, uuid = self._journal(asset.unit_id, model.journal.book), uuid4()
        journal.last_number += 1
        own = {"uuid": uuid, "sheet": uuid, "journal_id": journal.id, "number": journal.last_number}
        own |= {"asset_id": asset.id, "asset_was": asset.was, "refers_to_id": None}
        own |= {"performed_at": at, "recorded_at": at}
        entry = self.add(Entry, **self.models[model.id] | own | changes)
        entry.hash = self._chain(journal, "entry", entry)
        signed = {"entry": entry, "entry_id": entry.id, "entry_hash": entry.hash, "signed_at": at}
        for signature in self.signatures[model.id]:
            self._chain(journal, "signature", self.add(Signature, **signature | signed))
        return entry

    def _journal(self, unit, book):
        if (unit, book) not in self.journals:
            self.journals[unit, book] = Journal.objects.get_or_create(unit_id=unit, book=book)[0]
        return self.journals[unit, book]

    def _chain(self, journal, kind, row):
        journal.last_seq += 1
        text = event_text(journal, journal.last_seq, journal.head, kind, row)
        journal.head = sha256(text)
        link = {"journal_id": journal.id, "seq": journal.last_seq, "hash": journal.head}
        self.add(Event, kind=kind, row_id=row.id, text=text, **link)
        return journal.head

    @sealed()
    def store(self):
        with connection.cursor() as cursor:
            for model, rows in self.rows.items():
                # A replica checks no keys, but fires no triggers either, and a seal needs them.
                role = "origin" if hasattr(model, "SEAL") else "replica"
                cursor.execute(f"SET LOCAL session_replication_role = {role}")
                _copy(cursor, model, rows)
            cursor.execute("SET LOCAL session_replication_role = origin")
            for statement in connection.ops.sequence_reset_sql(no_style(), list(self.rows)):
                cursor.execute(statement)
        Journal.objects.bulk_update(self.journals.values(), ["last_number", "last_seq", "head"])
        self.rows.clear()
        self.last_ids.clear()  # the seal takes the next events


def _copy(cursor, model, rows):
    fields = [
        (f.attname, f.get_default(), isinstance(f, models.JSONField)) for f in model._meta.fields
    ]
    columns = ", ".join(f'"{field.column}"' for field in model._meta.fields)
    with cursor.copy(f"COPY {model._meta.db_table} ({columns}) FROM STDIN") as stream:
        for row in map(vars, rows):
            stream.write_row(
                [
                    json.dumps(row.get(name, default)) if is_json else row.get(name, default)
                    for name, default, is_json in fields
                ]
            )
