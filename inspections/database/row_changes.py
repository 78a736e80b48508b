"""Triggers note each change to a sealed table, and a row has one digest on either database.

A model is sealed if it has a `SEAL`. Digests add up by table and owner, so that the sum of all
the sealed changes must equal the sum of the rows that are there.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, time
from functools import cache
from hashlib import sha256
from typing import Any

import orjson
from django.apps import apps
from django.db import connection, models
from django.db.backends.base.base import BaseDatabaseWrapper

NOTES = "metro_changed_rows"
MODULUS = 1 << 128
CHUNK = 2000
Sums = dict[tuple[str, int], int]  # by table and owner


@dataclass(frozen=True)
class Seal:
    owner: str  # the field by which `metro verify` names a change: the asset, where there is one
    without: tuple[str, ...] = ()  # fields that decide nothing


class SealedTable:
    def __init__(self, model: type[models.Model], seal: Seal) -> None:
        self.model, self.name = model, model._meta.db_table
        fields = [each for each in model._meta.fields if each.name not in seal.without]
        self.readers = {str(each.column): _reader(each) for each in fields}
        self.owner: Any = model._meta.get_field(seal.owner)

    def digest(self, text: str) -> tuple[tuple[str, int], int]:
        """`text` is a row as the database writes it in JSON."""
        row, values = orjson.loads(text), {}
        for column, read in self.readers.items():
            try:
                value = None if row[column] is None else read(row[column])
            except (ValueError, TypeError):  # SQLite takes any value in any column
                value = ["unreadable", row[column]]
            # So that a later release can add a column that is empty in the old rows.
            if value is not None and value is not False and value != "":
                values[column] = value
        hashed = sha256(orjson.dumps([self.name, values], option=orjson.OPT_SORT_KEYS)).digest()
        owner = row[self.owner.column]
        return (self.name, owner if isinstance(owner, int) else 0), int.from_bytes(hashed[:16])

    def as_json(self, row: str, database: BaseDatabaseWrapper) -> str:
        """The SQL that gives a row in JSON."""
        if database.vendor == "postgresql":
            return f"to_jsonb({row})::text"
        pairs = (f"'{column}', {row}.{database.ops.quote_name(column)}" for column in self.readers)
        return f"json_object({', '.join(pairs)})"

    def digests(self) -> Iterator[tuple[tuple[str, int], int]]:
        """Of all its rows, a chunk at a time."""
        key, last = f"t.{self.model._meta.pk.column}", -(2**63)
        query = (
            f"SELECT {key}, {self.as_json('t', connection)} FROM {self.name} t "
            f"WHERE {key} >= %s ORDER BY 1 LIMIT {CHUNK}"
        )
        while True:
            with connection.cursor() as cursor:
                cursor.execute(query, [last])
                rows = cursor.fetchall()
            yield from (self.digest(text) for _key, text in rows)
            if len(rows) < CHUNK:
                return
            last = rows[-1][0] + 1


def _reader(field: "models.Field[Any, Any]") -> Callable[[Any], Any]:
    if isinstance(field, models.DateTimeField):
        return _instant
    if isinstance(field, models.DecimalField):
        return lambda number: f"{number + 0:.{field.decimal_places}f}"
    if isinstance(field, models.BooleanField):
        return lambda flag: bool(flag) if flag in (0, 1) else flag
    if isinstance(field, models.JSONField):
        return lambda value: orjson.loads(value) if isinstance(value, str) else value
    if isinstance(field, models.UUIDField):  # only PostgreSQL writes the dashes
        return lambda text: str(text).replace("-", "")
    if isinstance(field, models.TimeField):
        return lambda text: time.fromisoformat(text).isoformat()
    return lambda value: value


def _instant(text: str) -> str:
    moment = datetime.fromisoformat(text)
    return (moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment).isoformat()


@cache
def sealed_tables() -> dict[str, SealedTable]:
    found = (SealedTable(m, seal) for m in apps.get_models() if (seal := getattr(m, "SEAL", None)))
    return {table.name: table for table in found}


def prepare_notes(database: BaseDatabaseWrapper) -> None:
    """The table of notes is no model, since it is empty between writes."""
    columns = "name text, was text, became text"
    with database.cursor() as cursor:
        if database.vendor == "postgresql":
            cursor.execute(f"CREATE UNLOGGED TABLE IF NOT EXISTS {NOTES} ({columns}, tx bigint)")
            cursor.execute(f"CREATE INDEX IF NOT EXISTS {NOTES}_tx ON {NOTES} (tx)")
            cursor.execute(
                "CREATE OR REPLACE FUNCTION note_change() RETURNS trigger LANGUAGE plpgsql AS "
                f"$$ BEGIN INSERT INTO {NOTES} VALUES "
                "(TG_TABLE_NAME, to_jsonb(OLD)::text, to_jsonb(NEW)::text, txid_current()); "
                "RETURN NULL; END $$"
            )
        else:
            cursor.execute(f"CREATE TABLE IF NOT EXISTS {NOTES} ({columns})")
        cursor.execute(f"DELETE FROM {NOTES}")


def noting_triggers(database: BaseDatabaseWrapper) -> Iterator[tuple[str, str, str]]:
    """The name, table and definition of each."""
    for name, table in sealed_tables().items():
        update = f"UPDATE OF {', '.join(map(database.ops.quote_name, table.readers))}"
        if database.vendor == "postgresql":
            action = "FOR EACH ROW EXECUTE FUNCTION note_change()"
            yield f"{name}_noted", name, f"AFTER INSERT OR DELETE OR {update} ON {name} {action}"
            continue
        was, became = (table.as_json(row, database) for row in ("OLD", "NEW"))
        for event, rows in (
            ("INSERT", f"NULL, {became}"),
            (update, f"{was}, {became}"),
            ("DELETE", f"{was}, NULL"),
        ):
            action = f"BEGIN INSERT INTO {NOTES} VALUES ('{name}', {rows}); END"
            yield f"{name}_noted_{event[:6].lower()}", name, f"AFTER {event} ON {name} {action}"


def forget_notes() -> None:
    with connection.cursor() as cursor:
        own = " WHERE tx = txid_current()" if connection.vendor == "postgresql" else ""
        cursor.execute(f"DELETE FROM {NOTES}{own}")


def take_notes() -> Sums:
    """What this transaction has changed. Each sum is the new rows' digests less the old ones'."""
    sums: Sums = defaultdict(int)
    tables, is_postgresql = sealed_tables(), connection.vendor == "postgresql"
    with connection.cursor() as cursor:
        cursor.execute(
            f"DELETE FROM {NOTES} WHERE tx = txid_current() RETURNING name, was, became"
            if is_postgresql
            else f"SELECT name, was, became FROM {NOTES}"
        )
        while notes := cursor.fetchmany(CHUNK):
            for name, was, became in notes:
                for sign, text in ((-1, was), (1, became)):
                    if text:
                        key, digest = tables[name].digest(text)
                        sums[key] += sign * digest
    if sums and not is_postgresql:
        forget_notes()
    return {key: total % MODULUS for key, total in sums.items() if total % MODULUS}
