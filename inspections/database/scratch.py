"""A transaction that tries writes out. It locks no row, waits for none, and keeps nothing.

Both databases look for a table's name among the connection's temporary tables first. So just
before a table is first written to, a temporary one with the same rows is put in front of it.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, transaction

from inspections.database.snapshots import one_moment
from inspections.database.stand_ins import PostgresqlStandIns, SqliteStandIns

WRITE = re.compile(r'\s*(?:INSERT (?:OR \w+ )?INTO|UPDATE|DELETE FROM) "?(\w+)')
SAVEPOINT = re.compile(r'(ROLLBACK TO |RELEASE )?SAVEPOINT "(\w+)"')
# Django then asks for no row lock, and does not group by a key alone, which a view lacks.
WITHOUT = ("has_select_for_update", "allows_group_by_selected_pks")


def is_scratch() -> bool:
    return bool(vars(connections[DEFAULT_DB_ALIAS]).get("is_scratch"))


@contextmanager
def scratch() -> Iterator[None]:
    """Reads see the records as they were at the start, with what has been written within."""
    database = connections[DEFAULT_DB_ALIAS]
    usual = {name: getattr(database.features, name) for name in WITHOUT}
    with one_moment(read_only=False), transaction.atomic():
        vars(database)["is_scratch"] = True
        vars(database.features).update(dict.fromkeys(WITHOUT, False))
        try:
            with database.execute_wrapper(_Diversion(database)):
                yield
        finally:
            vars(database)["is_scratch"] = False
            vars(database.features).update(usual)
        transaction.set_rollback(True)


class _Diversion:
    """Sees each statement first, and makes the stand-in that it needs."""

    def __init__(self, database: Any) -> None:
        is_sqlite = database.vendor == "sqlite"
        self.stand_ins = (SqliteStandIns if is_sqlite else PostgresqlStandIns)(database)
        self.made: list[tuple[Callable[[str], None], str]] = []
        self.made_before: dict[str, int] = {}  # by savepoint

    def __call__(self, execute: Callable[..., Any], sql: str, *given: Any) -> Any:
        if write := WRITE.match(sql):
            self._once(self.stand_ins.add, write[1])
            if " ON CONFLICT" in sql:
                self._once(self.stand_ins.allow_upserts, write[1])
        result = execute(sql, *given)
        if savepoint := SAVEPOINT.match(sql):
            self._follow(*savepoint.groups())
        return result

    def _once(self, make: Callable[[str], None], table: str) -> None:
        if (make, table) not in self.made:
            make(table)
            self.made.append((make, table))

    def _follow(self, action: str | None, savepoint: str) -> None:
        if action is None:
            self.made_before[savepoint] = len(self.made)
        elif action == "ROLLBACK TO ":
            # It has dropped these. If they waited for the next write, each bad row would make them.
            for make, table in self.made[self.made_before[savepoint] :]:
                make(table)
        else:
            del self.made_before[savepoint]
