"""Quicker ways between rows and models, for the tables that are used by the thousand."""

from collections.abc import Collection, Sequence
from functools import cache, partial
from typing import Any, Self

import orjson
from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models.base import ModelState
from django.db.models.expressions import Col

from inspections.database.queries import is_known_django

MOST_VALUES = 999  # in one statement, on any SQLite


class QuickToLoad(models.Model):
    """Made from its row without `__init__`, which is most of the cost of loading thousands."""

    class Meta:
        abstract = True

    @classmethod
    def from_db(
        cls, db: str | None, field_names: Collection[str], values: Collection[Any], **newer: Any
    ) -> Self:
        if not is_known_django():
            return super().from_db(db, field_names, values, **newer)
        row = cls.__new__(cls)
        row.__dict__.update(zip(field_names, values, strict=True))
        row._state = ModelState()
        row._state.adding, row._state.db = False, db
        return row


class QuickJSONField(models.JSONField):
    """Not for what is hashed: this parser would make a float of a very long integer."""

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        is_column = isinstance(expression, Col | models.ExpressionWrapper)
        if is_column and value is not None:
            return orjson.loads(value)
        return super().from_db_value(value, expression, connection)

    def deconstruct(self) -> Any:
        name, _path, args, kwargs = super().deconstruct()
        return name, "django.db.models.JSONField", args, kwargs  # the same to a migration


def insert_many(rows: Sequence[models.Model], *, replacing: Sequence[str] = ()) -> None:
    """As `bulk_create`, at a fraction of its cost, but the rows do not learn their ids.

    `replacing` names a unique key. A stored row with the same key takes the new one's values.
    """
    if not rows:
        return
    meta, database = rows[0]._meta, connections[DEFAULT_DB_ALIAS]
    fields, quoted = [each for each in meta.fields if not each.primary_key], database.ops.quote_name
    columns = {each.name: quoted(str(each.column)) for each in fields}
    on_conflict = ""
    if replacing:
        others = (f"{c} = EXCLUDED.{c}" for name, c in columns.items() if name not in replacing)
        key = ", ".join(columns[name] for name in replacing)
        on_conflict = f" ON CONFLICT ({key}) DO UPDATE SET {', '.join(others)}"
    # A train's parts have mostly the same figures, so each is made ready once.
    ready = [(f.attname, cache(partial(f.get_db_prep_save, connection=database))) for f in fields]
    start = f"INSERT INTO {quoted(meta.db_table)} ({', '.join(columns.values())}) VALUES "
    marks, at_once = f"({', '.join(['%s'] * len(fields))})", MOST_VALUES // len(fields)
    with database.cursor() as cursor:
        for first in range(0, len(rows), at_once):
            chunk = [vars(row) for row in rows[first : first + at_once]]
            values = [prepare(row[name]) for row in chunk for name, prepare in ready]
            cursor.execute(start + ", ".join([marks] * len(chunk)) + on_conflict, values)
