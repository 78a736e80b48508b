"""The database, and those of its settings on which the records depend."""

from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.db import connection

from inspections.database.limits import open_writes
from metro.doctor.findings import Findings, explained, fine, problem, warning
from metro.health import takes_writes
from metro.management.base import require_metro, require_up_to_date

# With any of these off, a power cut can lose entries that were acknowledged, or the database.
DURABILITY = ("fsync", "synchronous_commit", "full_page_writes")
LONG_OPEN_SECONDS = 120
FEWEST_FREE_CONNECTIONS = 10


def check_database() -> Findings:
    try:
        metro = require_metro()
        require_up_to_date()
    except CommandError as error:
        yield explained(str(error))
        return
    if not takes_writes():
        remedy = "Free space on its disk, and make sure that it is not a standby or read-only."
        yield problem("it takes no writes", remedy)
    version = ".".join(map(str, connection.get_database_version()))
    yield fine(f"{connection.display_name} {version} holds “{metro.name}”, and takes writes")


def check_database_settings() -> Findings:
    return _of_sqlite() if connection.vendor == "sqlite" else _of_postgresql()


def _rows(sql: str) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(sql)
        return list(cursor.fetchall())


def _of_sqlite() -> Findings:
    if _rows("PRAGMA journal_mode") != [("wal",)]:
        remedy = "Keep it on a local disk. For several machines, move to PostgreSQL."
        yield problem("the file is not in WAL mode, so readers wait for writers", remedy)
    if (damage := _rows("PRAGMA quick_check(1)")[0][0]) != "ok":
        remedy = "Stop the metro, keep a copy of the data folder, and restore the last backup."
        yield problem(f"the file is damaged: {damage}", remedy)
    yield fine("WAL mode, and the file is sound")


def _of_postgresql() -> Findings:
    setting = dict(_rows("SELECT name, setting FROM pg_settings"))
    for name in DURABILITY:
        if setting[name] == "off":
            yield problem(f"{name} is off, so a power cut can lose entries", _turn_on(name))
    if setting["autovacuum"] == "off":
        yield warning("autovacuum is off, so the tables will bloat", _turn_on("autovacuum"))
    if setting["server_encoding"] != "UTF8":
        remedy = "Back up, and restore into a database made with `createdb --encoding UTF8`."
        yield problem(f"its encoding is {setting['server_encoding']}", remedy)
    [(used, pid)] = _rows("SELECT sum(numbackends), pg_backend_pid() FROM pg_stat_database")
    if int(setting["max_connections"]) - used < FEWEST_FREE_CONNECTIONS:
        text = f"{used} of its {setting['max_connections']} connections are in use"
        yield warning(text, "Raise max_connections, or run fewer processes.")
    # A pooler tells its client a process id of its own making.
    if pid != connection.connection.info.backend_pid and settings.METRO_PREPARED_QUERIES:
        remedy = "That is right by session. If it works by transaction, set it to false."
        yield warning("a pooler stands in between, and METRO_PREPARED_QUERIES is true", remedy)
    for pid, seconds in open_writes():
        if seconds > LONG_OPEN_SECONDS:
            text = f"process {pid} has had a write open for {seconds:.0f} s, and may hold a unit"
            yield problem(text, f"End it, which undoes it: SELECT pg_terminate_backend({pid});")
    yield fine("commits are durable, and no write is stuck")


def _turn_on(name: str) -> str:
    return f"Set {name} = on in postgresql.conf, and for this database and role, then reload it."
