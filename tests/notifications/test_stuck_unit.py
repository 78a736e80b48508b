"""A transaction that never ends holds one unit and its rows. The sweeps go on for the others."""

from contextlib import contextmanager
from datetime import timedelta
from uuid import uuid4

import pytest
from django.db import connection, connections
from django.utils import timezone

from inspections.approvals.people import save_person
from inspections.database.jobs import PAUSE
from inspections.deadlines.models import Deadline
from inspections.imports.processing import process_next
from inspections.imports.uploading import apply_import
from inspections.mail.models import Message
from inspections.notifications.reminders import sweep
from inspections.planning.drafting import ask_for_draft, draft_next
from inspections.register.models import Person, Unit
from tests.district import COLUMNS, run_file
from tests.importing import check
from tests.night import Night
from track.models import Booking, Recording, Rejudging, SpeedWarning
from track.recordings import processing
from track.recordings.rejudging import rejudge_next
from track.recordings.uploading import settle_columns
from track.warnings.escalation import escalate
from track.window.alerts import alert_late_gangs

pytestmark = pytest.mark.skipif(
    connection.vendor != "postgresql", reason="on SQLite, a writer holds every unit"
)


@contextmanager
def stuck(rows):
    """Meanwhile, a sweep that waits for one of these rows fails."""
    other = connections.create_connection("default")
    table, ids = rows.model._meta.db_table, list(rows.values_list("id", flat=True))
    assert ids
    with other.cursor() as cursor:
        cursor.execute("BEGIN")
        cursor.execute(f"SELECT FROM {table} WHERE id = ANY(%s) FOR NO KEY UPDATE", [ids])
    with connection.cursor() as cursor:
        cursor.execute("SET lock_timeout = '3s'")
    try:
        yield
    finally:
        other.close()
        connection.close()


def unit(id_):
    return Unit.objects.filter(id=id_)


def told():
    return set(Message.objects.values_list("person__username", flat=True))


def states(*jobs):
    return [type(job).objects.get(id=job.id).state for job in jobs]


@pytest.mark.parametrize("held", ["deadlines", "foreman"])
def test_the_digests_of_another_depot_go_out(committed_world, clock, held):
    world = committed_world
    world.add_train("2", "south")
    for person in (world.foreman, world.outsider):
        world.save(save_person, person, digest_hour=9)
    sweep(now=world.now)
    Message.objects.all().delete()
    clock.shift(timedelta(days=15))
    rows = {
        "deadlines": Deadline.objects.filter(asset__unit=world.units["north"]),
        "foreman": Person.objects.filter(id=world.foreman.id),
    }
    with stuck(rows[held]):
        sweep(now=world.now)
        assert told() & {"foreman", "outsider"} == {"outsider"}
    sweep(now=world.now)
    assert Message.objects.filter(person=world.foreman).count() == 1


def test_a_held_warning_is_escalated_after_the_others(committed_world, district, clock):
    held, other = district.warn(), district.warn()
    clock.shift(timedelta(days=2))
    escalated = SpeedWarning.objects.filter(is_escalated=True).values_list("id", flat=True)
    with stuck(SpeedWarning.objects.filter(id=held.id)):
        escalate(now=committed_world.now)
    assert set(escalated.all()) == {other.id}
    escalate(now=committed_world.now)
    assert set(escalated.all()) == {held.id, other.id}


def test_a_held_booking_does_not_keep_back_another_gangs_alert(committed_world, district, clock):
    night = Night(district)
    held, other = night.ask(), night.ask("ПК 9 – ПК 10")
    night.power_off()
    night.earth()
    for gang in (held, other):
        night.go_in(gang)
    clock.shift(timedelta(hours=1))
    alerted = Booking.objects.filter(is_alerted=True).values_list("id", flat=True)
    with stuck(Booking.objects.filter(id=held.id)):
        alert_late_gangs(now=committed_world.now)
    assert set(alerted.all()) == {other.id}
    alert_late_gangs(now=committed_world.now)
    assert set(alerted.all()) == {held.id, other.id}


def test_another_depots_import_goes_first(committed_world, clock):
    world = committed_world
    files = [
        check(world, f"number;name\n{name};New", "assets", "car", unit=name)
        for name in ("north", "south")
    ]
    jobs = [apply_import(job=job, author=world.admin) for job in files]
    with stuck(unit(world.units["north"].id)):
        for _sweep in range(5):
            process_next(now=world.now)
        assert states(*jobs) == ["applying", "applied"]
    clock.shift(PAUSE)
    process_next(now=world.now)
    assert states(*jobs) == ["applied", "applied"]


def test_another_depots_plan_is_drafted_first(committed_world):
    world = committed_world
    asked = {"month": world.now.date().replace(day=1), "now": world.now}
    drafts = [
        ask_for_draft(id=uuid4(), unit=person.unit, author=person, **asked)
        for person in (world.foreman, world.outsider)
    ]
    with stuck(unit(world.units["north"].id)):
        draft_next(now=world.now)
        assert states(*drafts) == ["waiting", "ready"]
    draft_next(now=world.now)
    assert states(*drafts) == ["ready", "ready"]


def test_a_recording_waits_for_its_unit_without_using_up_its_attempts(committed_world, district):
    recording = district.upload(run_file(), choose_columns=True)
    district.work_through()
    given = {"author": district.worker, "now": committed_world.now}
    settle_columns(recording=committed_world.fresh(recording), **given, **COLUMNS)
    attempts = Recording.objects.get().attempts
    with stuck(unit(district.track.unit_id)):
        processing.process_next(clock=timezone.now)
    assert Recording.objects.values_list("state", "attempts").get() == ("waiting", attempts)
    processing.process_next(clock=timezone.now)
    assert states(recording) == ["done"]


def test_a_track_is_judged_again_as_soon_as_its_unit_is_free(committed_world, district):
    district.record(run_file())
    Recording.objects.update(judged_under="other limits")
    post = district.roadmaster.appointments.get()
    Rejudging.objects.create(track=district.track, post=post, next_attempt_at=committed_world.now)
    with stuck(unit(district.track.unit_id)):
        rejudge_next(clock=timezone.now)
    rejudge_next(clock=timezone.now)
    assert not Rejudging.objects.exists()
