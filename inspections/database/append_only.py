"""Database triggers that refuse to change or remove rows, or that note changes for the seals.

They are installed after every `migrate`, not by a migration, because SQLite drops a table's
triggers whenever a later migration rebuilds it. A migration that must change such rows, or fill a
new column in them, calls `drop_triggers` first.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from django.apps import apps
from django.db import DEFAULT_DB_ALIAS, connections, models, transaction
from django.db.backends.base.base import BaseDatabaseWrapper

from inspections.database.row_changes import noting_triggers, prepare_notes
from inspections.database.rows import QuickToLoad

MESSAGE = "this table is append-only"


class AppendOnly(QuickToLoad):
    class Meta:
        abstract = True


def _guarded_models() -> list[type[models.Model]]:
    return [model for model in apps.get_models() if issubclass(model, AppendOnly)]


def _triggers(connection: BaseDatabaseWrapper) -> Iterator[tuple[str, str, Callable[[], str]]]:
    """The name and table of each trigger, and what gives its definition."""
    tables = connection.introspection.table_names()
    refusals = ["change"] if connection.vendor == "postgresql" else ["update", "delete", "replace"]
    for model in _guarded_models():
        if (table := model._meta.db_table) in tables:
            for refused in refusals:
                yield (
                    f"{table}_no_{refused}",
                    table,
                    partial(_definition, connection, table, refused),
                )
    for name, table, definition in noting_triggers(connection):
        if table in tables:
            yield name, table, partial(str, definition)


def _definition(connection: BaseDatabaseWrapper, table: str, refused: str) -> str:
    on_table = f"ON {connection.ops.quote_name(table)}"
    if connection.vendor == "postgresql":
        action = "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        return f"BEFORE UPDATE OR DELETE OR TRUNCATE {on_table} {action}"
    action = f"BEGIN SELECT RAISE(ABORT, '{MESSAGE}'); END"
    if refused == "replace":  # which removes the rows that it collides with, and fires no DELETE
        return f"BEFORE INSERT {on_table} WHEN {_collision(connection, table)} {action}"
    return f"BEFORE {refused.upper()} {on_table} {action}"


def _collision(connection: BaseDatabaseWrapper, table: str) -> str:
    quote = connection.ops.quote_name
    with connection.cursor() as cursor:
        constraints = connection.introspection.get_constraints(cursor, table).values()
    keys = {tuple(c["columns"]) for c in constraints if c["unique"] or c["primary_key"]}
    matches = (" AND ".join(f"{quote(c)} = NEW.{quote(c)}" for c in key) for key in sorted(keys))
    return " OR ".join(f"EXISTS (SELECT 1 FROM {quote(table)} WHERE {match})" for match in matches)


def unguarded_tables(using: str = DEFAULT_DB_ALIAS) -> set[str]:
    """The tables that lack a trigger, as after an interrupted migration or restore."""
    connection = connections[using]
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT tgname FROM pg_trigger WHERE tgenabled <> 'D'"
            if connection.vendor == "postgresql"
            else "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        )
        present = {name for (name,) in cursor.fetchall()}
    return {table for name, table, _definition_of in _triggers(connection) if name not in present}


def drop_triggers(using: str = DEFAULT_DB_ALIAS) -> None:
    connection = connections[using]
    with connection.cursor() as cursor:
        for name, table, _definition_of in list(_triggers(connection)):
            on_table = f" ON {table}" if connection.vendor == "postgresql" else ""
            cursor.execute(f"DROP TRIGGER IF EXISTS {name}{on_table}")


def install_triggers(using: str = DEFAULT_DB_ALIAS, **_signal: Any) -> None:
    connection = connections[using]
    with transaction.atomic(using), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
                f"$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{MESSAGE}'; END $$"
            )
        drop_triggers(using)
        prepare_notes(connection)
        for name, _table, definition in list(_triggers(connection)):
            cursor.execute(f"CREATE TRIGGER {name} {definition()}")
