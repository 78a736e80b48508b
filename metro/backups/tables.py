"""Every table as JSON Lines, in a form that either database reads."""

import base64
import json
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import IO, Any

from django.apps.registry import Apps
from django.core.management.color import no_style
from django.db import connection, models

NOT_KEPT = ("auth", "contenttypes", "sessions")  # Django's own; a restore logs everyone out
CHUNK = 500
Table = type[models.Model]


def tables_of(apps: Apps) -> dict[str, Table]:
    found = apps.get_models(include_auto_created=True)
    return {m._meta.label_lower: m for m in found if m._meta.app_label not in NOT_KEPT}


def _text(value: Any) -> str:
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def dump(table: Table) -> Iterator[bytes]:
    names = [field.attname for field in table._meta.concrete_fields]
    for row in table._base_manager.order_by("pk").values(*names).iterator(CHUNK):
        yield json.dumps(row, sort_keys=True, ensure_ascii=False, default=_text).encode() + b"\n"


def load(table: Table, lines: IO[bytes]) -> None:
    fields = {field.attname: field for field in table._meta.concrete_fields}

    def row_of(line: bytes) -> models.Model:
        return table(**{name: fields[name].to_python(v) for name, v in json.loads(line).items()})

    while chunk := [row_of(line) for line in islice(lines, CHUNK)]:
        table._base_manager.bulk_create(chunk)


def reset_sequences(tables: Iterable[Table]) -> None:
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables)):
            cursor.execute(statement)
