"""Several connections at once. On SQLite in `make test`, and on PostgreSQL in `make test-full`."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, Event
from uuid import uuid4

from django.db import connection

from inspections.acts.models import Act
from inspections.errors import Refused
from inspections.journal import fitting, inspecting, signing
from inspections.journal.models import Entry, Placement
from inspections.journal.verifying import verify_journals
from rollingstock import release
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


def overtaken(monkeypatch, module, name, first, second):
    """Runs `second` while `first` stands between its checks and its write, at `module.name`.

    Where `second` waits for the lock, as it should, `first` goes on after a second.
    """
    checked, finished, step = Event(), Event(), getattr(module, name)

    def pause(*args, **kwargs):
        if not checked.is_set():
            checked.set()
            finished.wait(timeout=1)
        return step(*args, **kwargs)

    def then():
        assert checked.wait(timeout=30)
        try:
            return second()
        finally:
            finished.set()

    monkeypatch.setattr(module, name, pause)
    return at_once(first, then)


def test_a_failing_reading_that_lands_inside_a_release_takes_it_back(committed_world, monkeypatch):
    w = committed_world
    _release, defect = overtaken(monkeypatch, release, "decide", w.release, w.thin_flange)
    assert w.status().state == "blocked"
    w.void(defect)
    assert w.status().state == "awaiting_release"


def test_a_release_that_lands_inside_a_failing_reading_is_refused(committed_world, monkeypatch):
    w, seen = committed_world, committed_world.status().fingerprint
    results = overtaken(
        monkeypatch, inspecting, "issue_acts", w.thin_flange, lambda: w.release(seen=seen)
    )
    assert (results[1], Release.objects.count()) == ("not_ready", 0)


def test_a_release_that_lands_inside_another_is_refused(committed_world, monkeypatch):
    w = committed_world
    results = overtaken(monkeypatch, release, "decide", w.release, lambda: w.release(w.deputy))
    assert (results[1], Release.objects.count()) == ("already_released", 1)


def test_two_approvals_of_the_same_work_at_once_leave_one(committed_world, monkeypatch):
    w = committed_world
    work = w.sign(w.maintain(), w.fitter)
    approvals = [lambda person=person: w.sign(work, person) for person in (w.foreman, w.deputy)]
    assert overtaken(monkeypatch, signing, "_sign", *approvals)[1] == "not_awaiting"
    assert work.signatures.filter(meaning="approved").count() == 1


def test_one_spare_swapped_into_two_places_at_once_ends_in_one(committed_world, monkeypatch):
    w, spare = committed_world, committed_world.add_spare()
    swaps = [lambda old=old: w.swap(old, spare) for old in w.wheelsets[:2]]
    overtaken(monkeypatch, fitting, "_remove", *swaps)
    fitted = [part.number for part in w.tree(w.car).fitted]
    assert fitted == ["101-2", "spare", "101-3", "101-4"]
    stays = Placement.objects.filter(parent=w.car, removed_at=None).order_by("position")
    assert [stay.part.number for stay in stays] == fitted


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
