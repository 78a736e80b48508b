"""Hold the database still for an upgrade, and keep its changes only if all of it succeeds."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.core.management.base import CommandError
from django.db import OperationalError, connection, transaction
from django.db.models import Max
from django.utils import timezone

from inspections.database.limits import IDLE
from inspections.notifications.models import Heartbeat

SWEEPS_EVERY = timedelta(seconds=15)  # with time to spare
SERVICE_MODULES = {b"metro.wsgi", b"metro.celery", b"metro.background", b"metro.supervisor"}
STOP_IT = "Stop all its processes, on every machine, and run this again."


def require_stopped() -> None:
    """An old process that wrote to the upgraded tables would leave rows that do not verify."""
    # A web server has no session until its first request.
    if pids := _own_services():
        raise CommandError(f"The metro is still running here, as process {pids[0]}. {STOP_IT}")
    if connection.vendor == "postgresql" and (others := _other_sessions()):
        raise CommandError(
            f"The metro is still running: its database has {others} other session(s). {STOP_IT} "
            "If those are a pooler's idle ones, add --stopped."
        )
    # A worker of 0.1.0 has no session between two sweeps.
    if (last := _last_sweep()) and timedelta(0) <= (age := timezone.now() - last) < SWEEPS_EVERY:
        time.sleep((SWEEPS_EVERY - age).total_seconds())
        if _last_sweep() != last:
            raise CommandError(f"The metro is still running: a worker has just swept. {STOP_IT}")


def _own_services() -> list[int]:
    """On Linux, the processes that `metro run` or `metro serve` has started for this folder."""
    marker, found = os.fsencode(f"METRO_DATA_DIR={settings.DATA_DIR}"), []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):  # it has ended, or is another user's
            command = (process / "cmdline").read_bytes().split(b"\0")
            is_service = not SERVICE_MODULES.isdisjoint(command)
            if is_service and marker in (process / "environ").read_bytes().split(b"\0"):
                found.append(int(process.name))
    return sorted(found)


def _last_sweep() -> datetime | None:
    return Heartbeat.objects.aggregate(last=Max("at"))["last"]


def _other_sessions() -> int:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() "
            "AND usename = current_user AND backend_type = 'client backend' "
            "AND pid <> pg_backend_pid()"
        )
        return int(cursor.fetchone()[0])


def all_or_nothing() -> AbstractContextManager[None]:
    """Nobody else can write meanwhile. An error, or a kill, leaves the database as it was."""
    return _on_a_copy() if connection.vendor == "sqlite" else _in_one_transaction()


@contextmanager
def _in_one_transaction() -> Iterator[None]:
    tables = ", ".join(map(connection.ops.quote_name, connection.introspection.table_names()))
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute(f"SET LOCAL {IDLE} = '12h'")  # the backup's files are copied meanwhile
            try:
                cursor.execute(f"LOCK TABLE {tables} IN EXCLUSIVE MODE")
            except OperationalError:
                raise CommandError(f"Something is writing to the database. {STOP_IT}") from None
        yield


@contextmanager
def _on_a_copy() -> Iterator[None]:
    """Django cannot migrate SQLite inside a transaction."""
    name = connection.settings_dict["NAME"]
    copy = Path(f"{name}.upgrading")
    connection.close()
    with closing(sqlite3.connect(name, isolation_level=None, timeout=5)) as live:
        try:
            # This lock outlasts its transaction, and fails if the file is open elsewhere.
            live.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            raise CommandError(f"The metro is still running: {name} is open. {STOP_IT}") from None
        try:
            _remove(copy)
            with closing(sqlite3.connect(copy)) as target:
                live.backup(target)
            connection.settings_dict["NAME"] = copy
            yield
            connection.close()
            with closing(sqlite3.connect(copy)) as upgraded:
                upgraded.backup(live)  # which is one transaction
        finally:
            connection.close()
            connection.settings_dict["NAME"] = name
            _remove(copy)


def _remove(database: Path) -> None:
    for suffix in ("", "-wal", "-shm", "-journal"):
        Path(f"{database}{suffix}").unlink(missing_ok=True)
