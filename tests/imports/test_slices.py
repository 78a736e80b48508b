"""A long file goes in by short transactions, with the result that one would have given."""

from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db import connection

from inspections.deadlines.models import Completion, Run
from inspections.imports import readings, slices
from inspections.imports.parts import Parts
from inspections.imports.uploading import apply_import
from inspections.journal.models import Entry
from inspections.register.models import Asset, Station
from tests.importing import WHEELS, bring, bring_wheels, check, counts, problems, take_back, worked
from tests.racing import at_once

pytestmark = pytest.mark.usefixtures("row_by_row")
CARS = "number\n5001\n5002\n5003"
GOOD, THIN = "29;28,5;1,2;1,5", "24,8;28,5;1,2;1,5"


@pytest.fixture
def meanwhile(monkeypatch):
    """Do something at each pause between two slices."""

    def at_each_pause(action):
        for module in (slices, readings):
            monkeypatch.setattr(module, "let_others_in", lambda _held: action())

    return at_each_pause


def new_cars():
    return Asset.objects.filter(number__startswith="500").count()


def test_a_crew_records_between_the_slices_of_an_import(committed_world, meanwhile):
    world, seen = committed_world, []

    def crew():
        assert not connection.in_atomic_block
        [entry] = at_once(lambda: world.measure())
        seen.append((entry.verdict, new_cars()))

    meanwhile(crew)
    assert counts(bring(world, CARS, "assets", "car")) == {"added": 3}
    assert seen == [("fit", cars) for cars in (1, 2)]
    call_command("verify")


def test_a_check_sees_what_its_earlier_rows_would_add(world, clock):
    stations = "number;line;station\n1;Green;Hill\n2;;hill\n02;;Hill"
    assert counts(check(world, stations, "assets", "escalator")) == {
        "added": 2,
        "skipped": 1,
        "stations": 1,
    }
    assert not Station.objects.exists()
    clock.shift(timedelta(days=30))
    meters = "asset;date;reading\n1;21.05.2026;1400\n1;20.05.2026;1000\n1;22.05.2026;1300"
    assert [
        row for row, *_why in problems(check(world, meters, "mileage", "train", by=world.foreman))
    ] == [4]
    runs = "asset;date;km\n1;20.05.2026;410\n1;21.05.2026;4100"
    assert [
        row for row, *_why in problems(check(world, runs, "mileage", "train", by=world.foreman))
    ] == [3]
    bring(world, runs.replace("4100", "400"), "mileage", "train", by=world.foreman)
    assert sum(run.km for run in Run.objects.filter(asset=world.wheelset)) == 810


def test_a_row_that_has_gone_bad_since_the_check_keeps_all_out(world):
    job = check(world, CARS, "assets", "car")
    world.add("car", "5003", unit="south")
    job = worked(world, apply_import(job=job, author=world.admin))
    assert (job.state, [row for row, *_why in problems(job)], new_cars()) == ("checked", [4], 1)


def test_a_row_that_goes_bad_part_of_the_way_stops_it_aloud_and_it_can_be_taken_back(
    world, meanwhile, page
):
    job = apply_import(job=check(world, CARS, "assets", "car"), author=world.admin)
    meanwhile(lambda: new_cars() == 2 and world.add("car", "5003", unit="south"))
    job = worked(world, job)
    assert (job.state, [row for row, *_why in problems(job)], new_cars()) == ("stopped", [4], 3)
    assert "only a part of it is in" in page(world.admin).get(job.get_absolute_url()).text
    meanwhile(lambda: None)
    assert (take_back(world, job).state, new_cars()) == ("taken_back", 1)


def die():
    raise RuntimeError("The worker is killed")


def test_after_a_worker_dies_the_next_finishes_it(world, meanwhile):
    job = apply_import(job=check(world, CARS, "assets", "car"), author=world.admin)
    meanwhile(lambda: new_cars() and die())
    assert (worked(world, job).state, new_cars()) == ("applying", 1)
    meanwhile(lambda: None)
    assert (worked(world, job).state, counts(job), new_cars()) == ("applied", {"added": 3}, 3)
    assert (take_back(world, job).state, new_cars()) == ("taken_back", 0)


def test_readings_go_in_parts_by_asset_under_one_signature(
    world, monkeypatch, meanwhile, clock, page
):
    monkeypatch.setattr(Parts, "weight", 25)
    rows = [f"101-{n};01.03.2026;{THIN};0" for n in (1, 2, 3)] + [
        f"101-{n};11.05.2026;{GOOD};0" for n in (1, 2)
    ]
    file = "\n".join([f"{WHEELS};mileage_km", *rows])
    job = apply_import(
        job=check(world, file, "readings", "wheelset.measurement", mode="history"),
        author=world.admin,
    )
    meanwhile(die)
    assert worked(world, job).state == "applying"
    call_command("verify")
    meanwhile(lambda: None)
    assert (worked(world, job).state, counts(job)["added"]) == ("applied", 5)
    parts = list(Entry.objects.filter(kind="import").order_by("id"))
    assert [Entry.objects.filter(refers_to=part).count() for part in parts] == [2, 2, 1]
    assert [defect.asset.number for defect in world.open_defects()] == ["101-3"]
    assert {part.sheet for part in parts} == {job.uuid}
    assert page(world.foreman).get(job.entry.get_absolute_url()).status_code == 200
    world.sign(parts, world.foreman)
    assert Completion.objects.filter(entry__refers_to__in=parts).count() == 2
    call_command("verify")
    assert (take_back(world, job).problem, world.open_defects()) == ("", [])
    assert counts(bring_wheels(world, f"101-1;01.03.2026;{THIN}"))["added"] == 1
