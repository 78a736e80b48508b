"""Beat's look at the tables agrees with the sweeps on what there is to do."""

from datetime import timedelta
from uuid import uuid4

from django.core.files.base import ContentFile

from inspections.imports.models import Import
from inspections.imports.uploading import upload_import
from inspections.notifications.awaiting import announce_pending
from inspections.planning.drafting import ask_for_draft
from inspections.printouts.models import Printout
from metro.beat import WORK, tasks_without_work
from metro.celery import app
from tests.district import run_file
from track.models import Rejudging, Roughness


def with_work(world):
    return {task.rpartition(".")[2] for task in WORK.keys() - tasks_without_work(world.now)}


def work_through(world):
    app.loader.import_default_modules()
    for _round in range(10):
        for task in WORK.keys() - tasks_without_work(world.now):
            app.tasks[task]()
    assert with_work(world) == set()


def test_it_sees_mail_and_acts_until_they_are_dealt_with(world):
    work_through(world)
    entry = world.measure()
    assert with_work(world) == {"send_mail"}
    announce_pending(now=world.now)
    work_through(world)
    world.sign(entry)
    assert with_work(world) == {"render_acts"}
    work_through(world)
    world.thin_flange()
    announce_pending(now=world.now)
    assert with_work(world) == {"send_mail"}
    work_through(world)


def test_it_sees_files_plans_and_printouts(world, clock):
    work_through(world)
    given = {"unit": world.units["north"], "now": world.now}
    file = ContentFile(b"number\n7", "cars.csv")
    what = {"file": file, "kind": "assets", "variant": "car", "options": {}}
    upload_import(id=uuid4(), author=world.admin, **what, **given)
    for state in Import.State:
        Import.objects.update(state=state)
        assert with_work(world) == ({"process_imports"} if state in Import.BUSY else set())
    Import.objects.all().delete()

    ask_for_draft(id=uuid4(), month=world.now.date().replace(day=1), author=world.foreman, **given)
    assert with_work(world) == {"draft_plans"}
    work_through(world)

    times = {"requested_at": world.now, "next_attempt_at": world.now + timedelta(minutes=1)}
    Printout.objects.create(uuid=uuid4(), person=world.foreman, kind="book", terms={}, **times)
    assert with_work(world) == set()
    clock.shift(60)
    assert with_work(world) == {"render_printouts"}


def test_it_sees_each_stage_of_a_recording(world, district):
    district.record(run_file())
    work_through(world)
    post = district.roadmaster.appointments.get()
    for cause in (
        lambda: Roughness.objects.all().delete(),
        lambda: Rejudging.objects.create(
            track=district.track, post=post, next_attempt_at=world.now
        ),
        lambda: district.upload(run_file(end=900), choose_columns=True),
    ):
        cause()
        assert with_work(world) == {"process_recordings"}
        work_through(world)
