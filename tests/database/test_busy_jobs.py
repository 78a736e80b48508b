"""A background job that meets a held lock goes on later, and is neither lost nor doubled."""

from contextlib import ExitStack, contextmanager
from datetime import timedelta
from select import select

import pytest
from django.db import connection, transaction

from inspections.database import jobs
from inspections.imports import processing, readings, slices
from inspections.imports.parts import Parts
from inspections.imports.slices import Slices
from inspections.imports.taking_back import ask_to_take_back
from inspections.imports.uploading import apply_import
from inspections.journal.models import Entry
from inspections.logins.credentials import Signer
from inspections.planning import drafting
from inspections.register.models import Asset
from inspections.work_orders.models import WorkOrder
from tests.district import COLUMNS, run_file, wide
from tests.importing import WHEELS, check, counts
from tests.locks import held, impatient
from track.recordings import processing as recordings
from track.recordings.uploading import settle_columns

LATER = timedelta(minutes=2)
MORE_THAN_ITS_ATTEMPTS = range(4)
CARS = "number\n5001\n5002\n5003"
READINGS = "\n".join([WHEELS, *(f"101-{n};01.03.2026;24;29;1;1" for n in (1, 2, 3))])


def sweep(world, job):
    with impatient():
        processing.process_next(now=world.now)
    job.refresh_from_db()
    return job.state, job.problem


def rows_in():
    cars = Asset.objects.filter(number__startswith="500")
    return cars.count() + Entry.objects.measurements().filter(refers_to__kind="import").count()


@contextmanager
def locked_after_one_step(world):
    """The unit's lock is taken in the first pause of an import."""
    with ExitStack() as lock, pytest.MonkeyPatch.context() as patch:
        patch.setattr(Slices, "seconds", 0)
        patch.setattr(Parts, "weight", 1)
        for module in (slices, readings):
            patch.setattr(module, "let_others_in", lambda _held: lock.enter_context(held(world)))
        yield


@pytest.mark.parametrize(
    "file", [(CARS, "assets", "car"), (READINGS, "readings", "wheelset.measurement")]
)
def test_an_import_and_its_taking_back_go_on_once_the_lock_is_free(committed_world, clock, file):
    world = committed_world
    job = apply_import(job=check(world, *file, mode="current"), author=world.admin)
    with locked_after_one_step(world):
        for _sweep in MORE_THAN_ITS_ATTEMPTS:
            assert (sweep(world, job), rows_in()) == (("applying", ""), 1)
            clock.shift(LATER)
    assert (sweep(world, job), rows_in(), counts(job)["added"]) == (("applied", ""), 3, 3)

    ask_to_take_back(job=job, reason="Wrong", signer=Signer(world.chief), now=world.now)
    with held(world):
        for _sweep in MORE_THAN_ITS_ATTEMPTS:
            assert sweep(world, job) == ("taking_back", "")
            clock.shift(LATER)
    assert (sweep(world, job), rows_in()) == (("taken_back", ""), 0)


def test_an_import_that_is_put_off_lets_others_pass_and_in_the_end_says_why(committed_world, clock):
    world = committed_world
    stuck = apply_import(job=check(world, "name\nShop", "units"), author=world.admin)
    other = check(world, CARS, "assets", "car", unit="south")
    with held(world):
        sweep(world, stuck)
    apply_import(job=other, author=world.admin)
    assert (sweep(world, other), world.fresh(stuck).state) == (("applied", ""), "applying")

    with held(world):
        for _sweep in range(processing.MOST_PUT_OFF - 1):
            clock.shift(LATER)
            assert sweep(world, stuck) == ("applying", "")
    clock.shift(LATER)
    state, problem = sweep(world, stuck)
    assert (state, "no fault of the file" in problem) == ("mapping", True)


@pytest.fixture
def locked_once_claimed(committed_world, monkeypatch, clock):
    """Runs a sweep again and again. Each time, a unit's lock is taken just after its claim."""

    def run(sweep_once, module, unit):
        for _sweep in MORE_THAN_ITS_ATTEMPTS:
            with ExitStack() as lock, monkeypatch.context() as patch, impatient():

                def claim(*job, lock=lock, **terms):
                    assert jobs.claim(*job, **terms)
                    lock.enter_context(held(committed_world, unit))
                    return True

                patch.setattr(module, "claim", claim)
                # On SQLite even putting it off must wait for the lock.
                patch.setattr(jobs, "sleep", lambda _s, lock=lock: lock.close(), raising=False)
                sweep_once()
            clock.shift(LATER)

    return run


def test_a_recording_is_entered_once_the_lock_is_free(world, district, locked_once_claimed):
    recording = district.upload(run_file(0, 300, off=wide(100, 110)), choose_columns=True)
    district.work_through()
    settle_columns(recording=recording, author=district.worker, now=world.now, **COLUMNS)
    locked_once_claimed(district.work_through, recordings, "track")
    assert world.fresh(recording).state == "waiting"
    district.work_through()
    assert world.fresh(recording).entry == Entry.objects.get(kind="recording")


def test_a_month_is_drafted_once_the_lock_is_free(world, locked_once_claimed):
    asked = {"unit": world.units["north"], "month": world.today.replace(day=1)}
    draft = world.do(drafting.ask_for_draft, world.foreman, **asked)
    locked_once_claimed(lambda: drafting.draft_next(now=world.now), drafting, "north")
    assert (world.fresh(draft).state, WorkOrder.objects.count()) == ("waiting", 0)
    drafting.draft_next(now=world.now)
    assert (world.fresh(draft).state, WorkOrder.objects.exists()) == ("ready", True)


def test_the_end_of_a_transaction_that_sat_idle_counts_as_trouble(committed_world):
    if connection.vendor != "postgresql":
        pytest.skip("Only PostgreSQL ends one.")

    def sit_idle():
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 1")
            select([connection.connection.fileno()], [], [], 30)  # until the server says so
            cursor.execute("SELECT 1")

    with pytest.raises(jobs.DATABASE_TROUBLE):
        sit_idle()
    assert Asset.objects.exists()
