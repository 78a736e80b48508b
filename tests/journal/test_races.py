"""Several connections at once. On SQLite in `make test`, and on PostgreSQL in `make test-full`."""

from decimal import Decimal
from uuid import uuid4

from django.db import connection

from inspections.acts.models import Act
from inspections.audit.journals import verify_journals
from inspections.deadlines.models import Deadline
from inspections.journal.models import Entry, Placement
from inspections.mileage.runs import record_run
from inspections.rules.periods import Usage
from rollingstock.models import Release
from tests.racing import at_once


def test_a_failing_reading_that_lands_inside_a_release_takes_it_back(committed_world, overtaken):
    w = committed_world
    _release, defect = overtaken(w.release, w.thin_flange)
    assert w.status().state == "blocked"
    w.void(defect)
    assert w.status().state == "awaiting_release"


def test_a_release_that_lands_inside_a_failing_reading_is_refused(committed_world, overtaken):
    w = committed_world
    assert overtaken(w.thin_flange, w.release)[1] == "not_ready"
    assert not Release.objects.exists()


def test_that_holds_whatever_isolation_the_server_has_by_default(committed_world, overtaken):
    def set_default(level):
        if connection.vendor == "postgresql":
            database = connection.ops.quote_name(connection.settings_dict["NAME"])
            connection.cursor().execute(
                f"ALTER DATABASE {database} SET default_transaction_isolation = '{level}'"
            )

    w = committed_world
    w.sign(w.measure())  # or opening the book would make the second wait
    set_default("repeatable read")
    try:
        assert overtaken(w.thin_flange, w.release)[1] == "not_ready"
    finally:
        set_default("read committed")


def test_a_page_shows_one_moment_whatever_is_written_while_it_is_read(committed_world, api):
    w, client, repairs = committed_world, api(committed_world.foreman), []
    defect = w.thin_flange()

    def write_meanwhile(execute, sql, *rest):
        if "register_asset" in sql and not repairs:
            repairs.append(at_once(lambda: w.void(defect)))
        return execute(sql, *rest)

    address = f"/api/v1/assets/{w.train.id}/readiness/"
    with connection.execute_wrapper(write_meanwhile):
        assert [each["cause"] for each in client.get(address).json()["blockers"]] == ["defect"]
    assert client.get(address).json()["blockers"] == []


def test_a_release_that_lands_inside_another_is_refused(committed_world, overtaken):
    w = committed_world
    w.sign(w.maintain())  # or opening the book would make the second wait
    assert overtaken(w.release, lambda: w.release(w.deputy))[1] == "already_released"
    assert Release.objects.count() == 1


def test_two_approvals_of_the_same_work_at_once_leave_one(committed_world, overtaken):
    w = committed_world
    work = w.sign(w.maintain(), w.fitter)
    results = overtaken(lambda: w.sign(work, w.foreman), lambda: w.sign(work, w.deputy))
    assert results[1] == "not_awaiting"
    assert work.signatures.filter(meaning="approved").count() == 1


def test_one_spare_swapped_into_two_places_at_once_ends_in_one(committed_world, overtaken):
    w, spare = committed_world, committed_world.add_spare()
    overtaken(lambda: w.swap(w.wheelsets[0], spare), lambda: w.swap(w.wheelsets[1], spare))
    fitted = [part.number for part in w.tree(w.car).fitted]
    assert fitted == ["101-2", "spare", "101-3", "101-4"]
    stays = Placement.objects.filter(parent=w.car, removed_at=None).order_by("position")
    assert [stay.part.number for stay in stays] == fitted


def test_a_car_in_another_depot_is_locked_while_a_run_is_taken_from_it(committed_world, overtaken):
    w = committed_world
    run = w.run(km=100)
    w.reform(w.train, [w.add_car("7")])
    w.update(w.car, unit=w.units["south"])
    correction = w.run(km=100, corrects=run, ended_at=w.now, remark="It ran later")
    overtaken(
        lambda: w.sign(correction, w.foreman),
        lambda: w.do(record_run, w.outsider, asset=w.car, usage=Usage(km=Decimal(900))),
    )
    assert Deadline.objects.get(asset=w.car, period="to2").km == 900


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


def test_entries_and_acts_from_two_depots_are_numbered_without_gaps(committed_world):
    w = committed_world
    far = w.add_train("2", "south").fitted[0].fitted[0]
    far_fitter = w.hire("far", "fitter", "south")

    def in_the_south():
        w.sign(w.measure(far, by=far_fitter, instrument=None), far_fitter, w.outsider)

    at_once(*[lambda: w.sign(w.measure()), in_the_south] * 3)
    assert sorted(Act.objects.values_list("number", flat=True)) == [1, 2, 3, 4, 5, 6]
    assert [report.problem for report in verify_journals() if report.problem] == []
