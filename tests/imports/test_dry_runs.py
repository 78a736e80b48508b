"""A check takes no lock and waits for none, says what applying does, and leaves nothing behind."""

from datetime import timedelta
from uuid import uuid4

import pytest
from django.apps import apps
from django.db import connection

from inspections.errors import Refused
from inspections.imports.models import Import
from inspections.imports.taking_back import ask_to_take_back, take_back
from inspections.imports.tally import Summary
from inspections.imports.uploading import apply_import, settle_import
from inspections.journal.models import Entry
from inspections.logins.credentials import Signer
from inspections.register.access import access_of
from tests.importing import WHEELS, bring, counts, problems, upload, worked
from tests.locks import held, impatient
from tests.racing import at_once

# By kind: the file, its variant, and its unit. Most touch the very rows that the crew does.
FILES = {
    "units": ("name;parent\nShop;Yard\nYard;", "", "north"),
    "stations": ("name;line\nHill;Green\nDale;Red", "", "north"),
    "people": ("login;name;post\nfitter;Test fitter A;\nnew;New N.;fitter", "", "north"),
    "assets": ("number;name;als_fitted\n101;Renamed;no\n5001;New;\n5002;New;", "car", "north"),
    "formations": ("parent;position;part\n7;1;spare\n101;1;101-1", "car", "north"),
    "components": ("Вагон;Узел;Позиция;Зав. №\n101;Тележка;1;A\n101;Тележка;2;B", "", "north"),
    "job-cards": ("Вид ТО;Наименование операции\nТО-2;Слить\nТО-3;Смазать", "", "north"),
    "last-service": ("asset;date;work;km\n7;2025;TO-3;100\n7;2025;TO-2;50", "car", "north"),
    "mileage": ("asset;date;km\n1;13.05.2026;410\n1;14.05.2026;400", "train", "north"),
    "readings": (
        f"{WHEELS}\n101-1;01.03.2026;24;29;1;1\n101-2;01.03.2026;29;29;1;1",
        "wheelset.measurement",
        "north",
    ),
    "rails": ("track;rail;start;end;rail_type\n1;left;ПК 0;ПК 1;Р50", "", "track"),
    "design": ("track;kind;start;end\n1;straight;ПК 0;ПК 20", "", "track"),
}


@pytest.fixture(params=FILES)
def job(request, committed_world, district, clock):
    """Waiting for its check."""
    world, (content, variant, unit) = committed_world, FILES[request.param]
    world.add("car", "7", vehicle="car")
    world.add_spare()
    clock.shift(timedelta(days=3))
    by = world.foreman if request.param == "mileage" else world.admin
    job = upload(world, content, request.param, variant, by=by, unit=unit, mode="current")
    chosen = {"columns": job.columns, "fixed": job.fixed, "options": job.options}
    return settle_import(job=job, author=by, now=world.now, **chosen)


def work_in(world, job):
    if job.unit == world.units["track"]:
        return world.district.by_hand("ПК 1")
    world.add("car", uuid4().hex[:8])
    world.run(km=1)
    return world.sign(world.measure())


def all_rows():
    models = (m for m in apps.get_models(include_auto_created=True) if m is not Import)
    return {model: list(model._base_manager.order_by("pk").values_list()) for model in models}


def temporary_tables():
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT name FROM sqlite_temp_master"
            if connection.vendor == "sqlite"
            else "SELECT relname FROM pg_class WHERE relnamespace = pg_my_temp_schema()"
        )
        return cursor.fetchall()


def test_a_crew_records_after_each_row_of_a_check_and_never_waits(world, job, monkeypatch):
    recorded, count = [], Summary.count

    def crew():
        with impatient():
            recorded.append(work_in(world, job).verdict)

    monkeypatch.setattr(Summary, "count", lambda *given: (count(*given), at_once(crew)))
    assert (worked(world, job).state, problems(job)) == ("checked", [])
    assert set(recorded) == {"fit"}


def test_a_check_runs_under_a_held_lock_leaves_nothing_and_tells_what_applying_does(world, job):
    with held(world, FILES[job.kind][2], lambda: work_in(world, job)):
        with impatient():
            worked(world, job)
        assert job.bad_rows.read_text() == ""  # which is written when the last row is checked
        # SQLite has one lock for all writers, and saving the result is a write.
        assert job.state == ("checking" if connection.vendor == "sqlite" else "checked")

    before = all_rows()
    Import.objects.update(state="checking")
    told = worked(world, job).summary
    assert (all_rows(), temporary_tables()) == (before, [])
    assert counts(job).keys() & {"added", "changed"}

    job = worked(world, apply_import(job=job, author=job.author, confirmed=True))
    job.summary["counts"].pop("defects", None)  # of readings, counted only as they are opened
    assert (job.state, job.summary | {"is_checked_again": False}) == ("applied", told)


def test_a_check_does_not_wait_for_another_who_is_adding_the_same_number(committed_world):
    world = committed_world
    job = upload(world, "number\n5001", "assets", "car")
    chosen = {"columns": job.columns, "fixed": {}, "options": {}}
    job = settle_import(job=job, author=job.author, now=world.now, **chosen)
    with held(world, "south", lambda: world.add("car", "5001", "south")), impatient():
        worked(world, job)
    assert job.bad_rows.read_text() == ""


def test_seeing_whether_an_import_can_be_taken_back_waits_for_no_lock(committed_world, clock):
    world = committed_world
    clock.shift(timedelta(days=3))
    job = bring(world, FILES["mileage"][0], "mileage", "train", by=world.foreman)
    world.run(km=500, remark="Typo", corrects=Entry.objects.get(id=job.entry_ids[0]))
    job = ask_to_take_back(job=job, reason="Wrong", signer=Signer(world.chief), now=world.now)
    with held(world), impatient(), pytest.raises(Refused, match="corrected since"):
        take_back(job, access_of(world.chief, world.now), float)
