"""One asset's readings go in by parts too, with the result that one part would have given."""

from datetime import date, timedelta
from random import Random
from uuid import uuid4

import pytest
from django.core.management import call_command

from inspections.deadlines.models import Completion
from inspections.defects.models import Defect, Hold
from inspections.imports import readings
from inspections.imports.parts import Parts
from inspections.imports.uploading import apply_import
from inspections.journal.models import Entry
from inspections.logins.credentials import Signer
from inspections.mail.models import Message
from inspections.procedures.annulment import annul_entry
from tests.importing import WHEELS, bring, bring_wheels, check, take_back, worked
from tests.locks import statements_by_commit

GOOD, THIN, PART = "29;28,5;1,2;1,5", "24,8;28,5;1,2;1,5", "29;28,5;;1,5"
MOST_STATEMENTS = 600  # in one transaction


@pytest.fixture
def part_to_a_reading(monkeypatch):
    monkeypatch.setattr(Parts, "weight", 1)


def days(count):
    return [date(2026, 5, 1) - timedelta(days=n) for n in range(count)]


def parts_of(job):
    return list(Entry.objects.filter(kind="import", sheet=job.uuid).order_by("id"))


@pytest.mark.parametrize("subject", ["wheelset", "point"])
def test_no_transaction_grows_with_the_failures_of_one_asset(committed_world, district, subject):
    world, count = committed_world, 400
    if subject == "wheelset":
        rows, unit = [WHEELS, *(f"101-1;{day};{THIN}" for day in days(count))], "north"
    else:
        points = (f"1;{day};ПК 1;1510;0" for day in days(count))
        rows, unit = ["asset;date;place;gauge_mm;cant_mm", *points], "track"
    procedure = {"wheelset": "wheelset.measurement", "point": "track.geometry"}[subject]
    with statements_by_commit() as statements:
        job = bring(world, "\n".join(rows), "readings", procedure, mode="current", unit=unit)
        defects = list(Defect.objects.all())
        assert {
            (d.findings.count(), world.metro.calendar.date_of(d.found_at), d.entry) for d in defects
        } == {(count, days(1)[0], Entry.objects.filter(kind="inspection").latest("id"))}
        # Of the latest failure, and of one of the others.
        assert Message.objects.filter(person=Message.objects.last().person).count() <= 2
        assert job.summary["counts"]["defects"] == len(defects)
        assert take_back(world, job).state == "taken_back"
    assert max(statements) < MOST_STATEMENTS
    assert not Defect.objects.filter(closed_by=None)
    assert not Entry.objects.filter(kind="rejudgement")
    call_command("verify")


def die(_held):
    raise RuntimeError("The worker is killed")


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("mode", ["history", "current"])
@pytest.mark.usefixtures("part_to_a_reading")
def test_the_latest_reading_decides_in_whichever_part_it_lies(world, monkeypatch, mode, seed):
    """Even if the worker is killed after the first part."""
    histories = {1: [THIN, PART, GOOD], 2: [GOOD, GOOD, THIN], 3: [GOOD, GOOD, PART]}
    rows = [
        f"101-{axle};0{month}.0{month}.2026;{figures};0"
        for axle, history in histories.items()
        for month, figures in enumerate(history, 1)
    ]
    Random(seed).shuffle(rows)
    rows.sort(key=lambda row: not row.startswith(f"101-{seed};03"))
    file = "\n".join([f"{WHEELS};mileage_km", *rows])
    job = check(world, file, "readings", "wheelset.measurement", mode=mode)
    job = apply_import(job=job, author=world.admin)
    with monkeypatch.context() as patch:
        patch.setattr(readings, "let_others_in", die)
        worked(world, job)
    assert (worked(world, job).state, len(parts_of(job))) == ("applied", 9)

    found = {defect.asset.number for defect in world.open_defects()}
    held = [hold.asset.number for hold in Hold.objects.filter(lifted_by=None)]
    assert (found, held) == (
        ({"101-2"}, []) if mode == "history" else ({"101-1", "101-2"}, ["101-3"])
    )
    world.sign(parts_of(job), world.foreman)
    [done] = Completion.objects.filter(entry__refers_to__kind="import")
    assert (done.asset.number, world.metro.calendar.date_of(done.done_at).month) == ("101-1", 3)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("how", ["taken back", "rejected", "annulled"])
@pytest.mark.usefixtures("part_to_a_reading", "row_by_row")
def test_withdrawing_all_parts_opens_an_older_failure_but_none_of_their_own(world, how, order):
    own = [f"101-1;01.03.2026;{THIN}", f"101-1;01.04.2026;{GOOD}", f"101-2;01.04.2026;{GOOD}"]
    job = bring_wheels(world, *own[::order])
    bring_wheels(world, f"101-2;01.03.2026;{THIN}")
    assert (len(parts_of(job)), world.open_defects()) == (3, [])
    if how == "taken back":
        take_back(world, job)
    elif how == "rejected":
        world.sign(parts_of(job), world.foreman, rejection="Wrong file")
    else:
        given = {"entry": job.entry, "reason": "Wrong file", "signer": Signer(world.chief)}
        annul_entry(id=uuid4(), **given, now=world.now, whole_sheet=True)
    assert [defect.asset.number for defect in Defect.objects.all()] == ["101-2"]
    assert len(world.open_defects()) == 1


@pytest.mark.usefixtures("part_to_a_reading")
def test_annulling_one_part_opens_the_failure_in_another_until_that_is_annulled_too(world):
    job = bring_wheels(world, f"101-1;01.03.2026;{THIN}", f"101-1;01.04.2026;{GOOD}")
    failing, passing = parts_of(job)
    world.annul(passing, by=world.chief)
    assert len(world.open_defects()) == 1
    world.annul(failing, by=world.chief)
    assert world.open_defects() == []


def test_taking_points_back_judges_those_places_again_and_not_the_whole_track(
    committed_world, district
):
    def points(day, gauge, metres):
        rows = (f"1;{day};ПК {m // 100}+{m % 100:02};{gauge};0" for m in metres)
        file = "\n".join(["asset;date;place;gauge_mm;cant_mm", *rows])
        return bring(world, file, "readings", "track.geometry", mode="history", unit="track")

    world = committed_world
    points("01.02.2026", 1520, range(300))
    passing = points("01.04.2026", 1520, [100])
    points("01.03.2026", 1510, [100])
    assert not Defect.objects.exists()
    with statements_by_commit() as statements:
        take_back(world, passing)
    assert {defect.span.start for defect in Defect.objects.filter(closed_by=None)} == {100_000}
    assert max(statements) < MOST_STATEMENTS
