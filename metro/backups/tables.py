"""Every table as JSON Lines, in a form that either database reads."""

import base64
import json
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import IO, Any

from django.apps.registry import Apps
from django.core.management.color import no_style
from django.db import connection, models

# Django's own apps, so a restore logs everyone out; and how this installation's routines went.
NOT_KEPT = {"auth", "contenttypes", "sessions", "audit.safeguard"}
CHUNK = 500
Table = type[models.Model]


def tables_of(apps: Apps) -> dict[str, Table]:
    return {
        meta.label_lower: model
        for model in apps.get_models(include_auto_created=True)
        if NOT_KEPT.isdisjoint(((meta := model._meta).app_label, meta.label_lower))
    }


def _text(value: Any) -> str:
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def dump(table: Table) -> Iterator[bytes]:
    """A chunk at a time by its key, since a pooler that works by transaction allows no cursor."""
    names, key = [field.attname for field in table._meta.concrete_fields], table._meta.pk.attname
    rows = remaining = table._base_manager.order_by(key).values(*names)
    while chunk := list(remaining[: _chunk_of(table)]):
        for row in chunk:
            text = json.dumps(row, sort_keys=True, ensure_ascii=False, default=_text)
            yield text.encode() + b"\n"
        remaining = rows.filter(pk__gt=chunk[-1][key])


def _chunk_of(table: Table) -> int:
    holds_files = any(isinstance(each, models.BinaryField) for each in table._meta.concrete_fields)
    return 5 if holds_files else CHUNK


def load(table: Table, lines: IO[bytes]) -> None:
    fields = {field.attname: field for field in table._meta.concrete_fields}

    def row_of(line: bytes) -> models.Model:
        return table(**{name: fields[name].to_python(v) for name, v in json.loads(line).items()})

    while chunk := [row_of(line) for line in islice(lines, _chunk_of(table))]:
        table._base_manager.bulk_create(chunk)


def reset_sequences(tables: Iterable[Table]) -> None:
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables)):
            cursor.execute(statement)
