"""Writes on several connections at once."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, Event

from django.db import connection
from django.db.backends.base.base import BaseDatabaseWrapper

from inspections.errors import Refused


def at_once(*jobs):
    """Each job's result, or the code of its refusal."""
    barrier = Barrier(len(jobs))

    def run(job):
        try:
            barrier.wait(timeout=30)
            return job()
        except Refused as refusal:
            return refusal.code
        finally:
            connection.close()

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))


def overtaking(monkeypatch):
    def race(first, second):
        """Runs `second` when `first` has made all its checks and is about to commit.

        Where `second` waits for the lock, as it should, `first` goes on after a second.
        """
        checked, finished, commit = Event(), Event(), BaseDatabaseWrapper.commit

        def pause(database):
            if not checked.is_set():
                checked.set()
                finished.wait(timeout=1)
            commit(database)

        def then():
            assert checked.wait(timeout=30)
            try:
                return second()
            finally:
                finished.set()

        monkeypatch.setattr(BaseDatabaseWrapper, "commit", pause)
        return at_once(first, then)

    return race
