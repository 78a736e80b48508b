"""Several connections at once. On SQLite in `make test`, and on PostgreSQL in `make test-full`."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from uuid import uuid4

from django.db import connection

from inspections.acts.models import Act
from inspections.errors import Refused
from inspections.journal.models import Entry
from inspections.journal.verifying import verify_journals
from rollingstock.models import Release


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


def test_approve_and_reject_at_once_make_one_decision(committed_world):
    w = committed_world
    entry = w.sign(w.measure(), w.fitter)
    results = at_once(
        lambda: w.sign(entry, w.foreman), lambda: w.sign(entry, w.deputy, rejection="No")
    )
    assert results.count("not_awaiting") == 1
    assert entry.signatures.count() == 2


def test_a_retry_that_overtakes_its_first_try_makes_one_entry(committed_world):
    name = uuid4()
    results = at_once(*[lambda: committed_world.measure(id=name)] * 4)
    assert set(results) == {Entry.objects.get(kind="inspection")}


def test_two_releases_at_once_leave_one(committed_world):
    w = committed_world
    results = at_once(lambda: w.release(w.foreman), lambda: w.release(w.deputy))
    assert results.count("already_released") == 1
    assert Release.objects.count() == 1


def test_a_release_racing_a_failing_reading_never_stays_in_force(committed_world):
    w = committed_world
    for _ in range(5):
        _release, defect = at_once(lambda: w.release(hours=1), w.thin_flange)
        w.void(defect)
        assert w.status().state == "awaiting_release"


def test_entries_and_acts_from_two_depots_are_numbered_without_gaps(committed_world):
    w = committed_world
    far = w.add_train("2", "south").fitted[0].fitted[0]
    far_fitter = w.hire("far", "fitter", "south")

    def in_the_south():
        w.sign(w.measure(far, by=far_fitter, instrument=None), far_fitter, w.outsider)

    at_once(*[lambda: w.sign(w.measure()), in_the_south] * 3)
    assert sorted(Act.objects.values_list("number", flat=True)) == [1, 2, 3, 4, 5, 6]
    assert [report.problem for report in verify_journals() if report.problem] == []
