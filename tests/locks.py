"""Real locks, held and met on connections of their own."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

from django.db import connection

from inspections.journal.transaction import writing


@contextmanager
def impatient():
    """This connection fails at once wherever it would wait for a lock."""
    is_sqlite = connection.vendor == "sqlite"

    def at_once(execute, sql, params, many, context):
        # Before each statement, so that it outweighs the limit that a transaction begins with.
        if not sql.startswith(("ROLLBACK", "SET")):
            limit = "PRAGMA busy_timeout = 0" if is_sqlite else "SET lock_timeout = 1"
            connection.connection.execute(limit)
        return execute(sql, params, many, context)

    try:
        with connection.execute_wrapper(at_once):
            yield
    finally:
        connection.close()


@contextmanager
def held(world, unit="north", doing=lambda: None):
    """Another connection has the unit's lock, and has not committed what it did under it."""
    is_held, is_over = Event(), Event()

    def hold():
        try:
            with writing(by=world.admin, now=world.now, units=[world.units[unit]]):
                doing()
                is_held.set()
                is_over.wait(timeout=120)
        finally:
            is_held.set()
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        holder = pool.submit(hold)
        is_held.wait()
        try:
            yield
        finally:
            is_over.set()
        holder.result()


@contextmanager
def statements_by_commit():
    """Fills a list with the number of statements in each transaction that is committed."""
    done, count = [], 0

    def note(execute, sql, params, many, context):
        nonlocal count
        if connection.in_atomic_block:
            if not connection.run_on_commit:  # so it is the first of its transaction
                count = 0
                connection.on_commit(lambda: done.append(count))
            count += 1
        return execute(sql, params, many, context)

    with connection.execute_wrapper(note):
        yield done
