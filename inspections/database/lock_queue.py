"""Keeps the writers of one stuck unit from taking up all the threads of a web process.

A few threads wait for a lock in the database. Any more wait here, and are turned away once the
lock looks stuck. Ordinary writes, however many, follow each other too quickly for that.
"""

import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from threading import Condition, get_ident
from typing import Any

from django.db import DEFAULT_DB_ALIAS, OperationalError, connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper

from inspections.database.limits import LIMITS, WILL_NOT_WAIT, own_limits

Lock = frozenset[int]  # the ids of its units; none for SQLite's one lock
MOST_WAITING = 2  # of a process's four threads, unless each waits for another lock
# The seconds after which a lock looks stuck. SQLite serves its waiters in no order.
PATIENCE, SQLITE_PATIENCE = 1, 5
REMEMBERED = 10  # seconds for which a lock still looks stuck, after a thread gave up on it
SQLITE_WRITES = ("BEGIN IMMEDIATE", "INSERT", "UPDATE", "DELETE")

_changed = Condition()
_waiting: dict[int, tuple[Lock, float]] = {}  # by thread, with the time at which it began
_gave_up_at: dict[Lock, float] = {}


class LockIsStuck(OperationalError):
    """As the database's own time-out, but with no wait."""


@contextmanager
def queueing_for(units: Collection[int]) -> Iterator[None]:
    """Take the units' lock inside this."""
    state, blocks = vars(connections[DEFAULT_DB_ALIAS]), connection.atomic_blocks
    # A transaction that has been here before may hold the very lock that the others wait for.
    is_holder = bool(blocks) and blocks[0] is state.get("holds_a_unit")
    if is_holder or connection.vendor == "sqlite" or not _is_web():
        yield
        return
    with _queueing(frozenset(units), PATIENCE):
        yield
    state["holds_a_unit"] = connection.atomic_blocks[0]


def queue_sqlite_writes(connection: BaseDatabaseWrapper, **_signal: Any) -> None:
    """For each new connection. There every write takes the one lock, even a login's."""
    if connection.vendor == "sqlite" and _is_web() and _queued not in connection.execute_wrappers:
        connection.execute_wrappers.insert(0, _queued)


def _queued(execute: Callable[..., Any], sql: str, params: Any, many: bool, context: Any) -> Any:
    state = vars(context["connection"])
    if state["in_atomic_block"] or state.get(WILL_NOT_WAIT) or not sql.startswith(SQLITE_WRITES):
        return execute(sql, params, many, context)
    with _queueing(frozenset(), SQLITE_PATIENCE):
        return execute(sql, params, many, context)


def _is_web() -> bool:
    return own_limits() is LIMITS["web"]


@contextmanager
def _queueing(lock: Lock, patience: float) -> Iterator[None]:
    began = _await_a_place(lock, patience)
    try:
        yield
        _gave_up_at.pop(lock, None)
    except OperationalError:
        if time.monotonic() - began > patience:
            _gave_up_at[lock] = time.monotonic()
        raise
    finally:
        with _changed:
            del _waiting[get_ident()]
            _changed.notify_all()


def _await_a_place(lock: Lock, patience: float) -> float:
    with _changed:
        while True:
            now = time.monotonic()
            ahead = [began for wanted, began in _waiting.values() if wanted == lock]
            was_stuck = now - _gave_up_at.get(lock, float("-inf")) < REMEMBERED
            if not ahead or (len(_waiting) < MOST_WAITING and not was_stuck):
                _waiting[get_ident()] = lock, now
                return now
            if was_stuck or (left := min(ahead) + patience - now) <= 0:
                raise LockIsStuck("other requests have been waiting for this lock")
            _changed.wait(left)
