"""How long a process may wait for the database, or make it wait. docs/monitoring.md lists them."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.backends.base.base import BaseDatabaseWrapper


@dataclass(frozen=True)
class Limits:
    """In seconds."""

    lock: int
    sqlite_lock: int  # longer, since all units share it, and those who wait form no queue
    statement: int
    idle_write: int  # between two statements of a transaction
    idle_snapshot: int  # the same for a read-only one, which holds up no writer


LIMITS = {
    "web": Limits(lock=5, sqlite_lock=15, statement=60, idle_write=30, idle_snapshot=120),
    "worker": Limits(lock=30, sqlite_lock=30, statement=600, idle_write=120, idle_snapshot=7200),
    "command": Limits(lock=60, sqlite_lock=60, statement=3600, idle_write=600, idle_snapshot=7200),
}
ALWAYS = {
    "jit": "off",  # compiling a query just in time takes longer than any of ours runs
    # With these, the server drops a machine that has vanished within a minute.
    "tcp_keepalives_idle": "30",
    "tcp_keepalives_interval": "10",
    "tcp_keepalives_count": "3",
    "tcp_user_timeout": "60s",
}
IDLE = "idle_in_transaction_session_timeout"
WILL_NOT_WAIT = "will_not_wait"  # a flag on a connection


def own_limits() -> Limits:
    return LIMITS.get(os.environ.get("METRO_PROCESS", ""), LIMITS["command"])


def apply_limits(connection: BaseDatabaseWrapper, **_signal: Any) -> None:
    """For each new connection. Not as start-up options, which PgBouncer refuses."""
    if connection.vendor == "sqlite":
        connection.connection.execute(f"PRAGMA busy_timeout = {own_limits().sqlite_lock * 1000}")
    elif settings.METRO_PREPARED_QUERIES:
        with connection.wrap_database_errors:
            connection.connection.execute(_setting_sql(connection, "SESSION"))
    elif _limit_each_transaction not in connection.execute_wrappers:
        # First, since Django's `execute_wrapper` takes the last one off when it ends.
        connection.execute_wrappers.insert(0, _limit_each_transaction)


def _setting_sql(connection: BaseDatabaseWrapper, scope: str) -> str:
    limits = own_limits()
    values = {
        "lock_timeout": f"{limits.lock}s",
        "statement_timeout": f"{limits.statement}s",
        IDLE: f"{limits.idle_write}s",
        **ALWAYS,
    }
    # What the operator has put in DATABASE_URL stands.
    given = connection.settings_dict["OPTIONS"].get("options", "")
    kept = {name: value for name, value in values.items() if f"{name}=" not in given}
    return "; ".join(f"SET {scope} {name} = '{value}'" for name, value in kept.items())


def _limit_each_transaction(
    execute: Callable[..., Any], sql: str, params: Any, many: bool, context: dict[str, Any]
) -> Any:
    """A pooler that works by transaction would hand a session's settings to other clients."""
    connection = context["connection"]
    raw = connection.connection
    if raw.info.transaction_status.name != "IDLE":
        return execute(sql, params, many, context)
    with connection.wrap_database_errors, raw.transaction() if raw.autocommit else nullcontext():
        raw.execute(_setting_sql(connection, "LOCAL"))
        return execute(sql, params, many, context)


@contextmanager
def without_waiting() -> Iterator[None]:
    """For a write that can be skipped. On SQLite it fails rather than wait behind another."""
    connection = connections[DEFAULT_DB_ALIAS]
    if connection.vendor != "sqlite":
        yield
        return
    with connection.cursor() as cursor:
        [usual] = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute("PRAGMA busy_timeout = 100")
        vars(connection)[WILL_NOT_WAIT] = True
        try:
            yield
        finally:
            vars(connection)[WILL_NOT_WAIT] = False
            cursor.execute(f"PRAGMA busy_timeout = {usual}")


def open_writes() -> list[tuple[int, float]]:
    """On PostgreSQL, those that hold or await a unit: the process of each, and its age in seconds.

    The server hides the age of other roles' sessions, so they are left out.
    """
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        cursor.execute(
            "SELECT pid, extract(epoch FROM clock_timestamp() - xact_start)::float8 "
            "FROM pg_stat_activity WHERE datname = current_database() AND xact_start IS NOT NULL "
            "AND pid IN (SELECT pid FROM pg_locks "
            "WHERE relation = 'register_unit'::regclass AND mode <> 'AccessShareLock')"
        )
        return list(cursor.fetchall())
