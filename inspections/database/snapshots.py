from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar, cast

from django.db import connection, transaction

from inspections.database.limits import IDLE, own_limits

Answer = TypeVar("Answer")
_answers: ContextVar[dict[object, Any] | None] = ContextVar("answers", default=None)


@contextmanager
def snapshot() -> Iterator[None]:
    """All reads see one moment, and no writer waits."""
    token = _answers.set({})
    try:
        with one_moment(read_only=True):
            yield
    finally:
        _answers.reset(token)


def is_in_a_snapshot() -> bool:
    return _answers.get() is not None


def once_in_a_snapshot(read: Callable[[], Answer]) -> Callable[[], Answer]:
    """For what many rows of a page ask for. Outside a snapshot it is read each time."""

    def remembered() -> Answer:
        if (answers := _answers.get()) is None:
            return read()
        if read not in answers:
            answers[read] = read()
        return cast(Answer, answers[read])

    return remembered


@contextmanager
def one_moment(*, read_only: bool) -> Iterator[None]:
    """A transaction that begins with no lock. Within another, it is only a part of that."""
    if connection.in_atomic_block:
        yield
        return
    connection.ensure_connection()
    usual = getattr(connection, "transaction_mode", None)
    connection.transaction_mode = None  # type: ignore[attr-defined]  # SQLite: take no write lock
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                mode = "READ ONLY" if read_only else "READ WRITE"
                cursor.execute(
                    f"SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, {mode}; "
                    f"SET LOCAL {IDLE} = '{own_limits().idle_snapshot}s'"
                )
            yield
    finally:
        connection.transaction_mode = usual  # type: ignore[attr-defined]
