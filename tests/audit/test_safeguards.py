"""Backups and checkpoints that fail or stop are told of, by health and by mail."""

import random
import shutil
from datetime import UTC, datetime, timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from prometheus_client.parser import text_string_to_metric_families

from inspections.acts.rendering import render_owed
from inspections.approvals.people import save_person
from inspections.audit.checkpoints import write_if_due
from inspections.keys import make_keys
from inspections.mail.models import Message
from inspections.register.models import Metro, Person
from metro.backups import folder
from metro.backups.contents import checked_manifest
from metro.tasks import watch_safeguards
from tests.district import run_file
from tests.importing import bring_wheels
from tests.photos import attach, picture


@pytest.fixture(autouse=True)
def data(settings, tmp_path):
    settings.DATA_DIR = data = tmp_path / "data"
    settings.MEDIA_ROOT, settings.CHECKPOINT_DIR = data / "files", data / "checkpoints"
    settings.CHECKPOINT_KEY, settings.BACKUP_DIR = data / "keys/checkpoint", data / "backups"
    make_keys()
    return data


def back_up(*arguments):
    call_command("backup", *arguments, stdout=StringIO())


def mailed(world):
    """The subjects since the last call."""
    watch_safeguards()
    letters = Message.objects.filter(person=world.admin, address="admin@example.org")
    subjects = sorted(letter.subject.removeprefix("Test Metro: ") for letter in letters)
    letters.delete()
    return subjects


@pytest.fixture
def reachable_admin(world):
    Person.objects.filter(id=world.admin.id).update(email="admin@example.org", language="en")


@pytest.mark.parametrize("kind", ["acts", "attachments", "recordings", "imports"])
def test_o2_a_backup_holds_every_file_that_a_row_names_or_is_not_made(
    world, district, data, tmp_path, kind
):
    world.sign(entry := world.measure())
    attach(world, picture(), entry=entry)
    render_owed(now=world.now)
    district.process(run_file())
    bring_wheels(world, f"{world.wheelset.number};2026-01-05;29;29;1;1")
    back_up(tmp_path / "whole.zip")
    files = [path for path in (data / "files" / kind).rglob("*") if path.is_file()]
    for path in files:
        path.write_bytes(b"other")
    with pytest.raises(CommandError, match=f"files/{kind}/.* was altered"):
        back_up(tmp_path / "copy.zip")
    shutil.rmtree(data / "files" / kind)
    with pytest.raises(CommandError, match=f"files/{kind}/.* is missing"):
        back_up(tmp_path / "copy.zip")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["data", "whole.zip"]


@pytest.mark.usefixtures("reachable_admin")
def test_a_failed_backup_is_mailed_daily_and_the_rest_can_still_be_kept(
    world, client, clock, data, settings
):
    attach(world, picture(), entry=world.measure())
    (data / "files").rename(data / "aside")
    with pytest.raises(CommandError, match="is incomplete"):
        back_up("--incomplete")
    [kept] = settings.BACKUP_DIR.iterdir()
    assert kept.name.endswith("-incomplete.zip")
    health = client.get("/healthz").json()
    assert (health["status"], health["backup"]) == ("degraded", "failed")
    watch_safeguards()
    assert "files/attachments/" in Message.objects.get(person=world.admin).text
    assert (mailed(world), mailed(world)) == (["The backup failed"], [])
    clock.shift(timedelta(days=1))
    write_if_due(now=world.now)
    assert mailed(world) == ["The backup failed"]
    (data / "aside").rename(data / "files")
    back_up()
    assert (client.get("/healthz").json()["backup"], mailed(world)) == ("ok", [])


@pytest.mark.usefixtures("reachable_admin")
def test_routines_that_never_run_or_have_stopped_become_stale(world, client, clock, settings):
    def stale():
        return {part for part, state in client.get("/healthz").json().items() if state == "stale"}

    assert mailed(world) == []
    clock.shift(timedelta(hours=3))
    assert mailed(world) == ["There is no recent checkpoint"]
    clock.shift(timedelta(hours=24))
    write_if_due(now=world.now)
    assert mailed(world) == ["There is no recent backup"]
    clock.shift(timedelta(days=7))
    write_if_due(now=world.now)
    back_up()
    assert mailed(world) == ["No backup has been test-restored lately"]
    assert stale() == {"beat", "workers", "backup_check"}
    settings.METRO_BACKUP_HOURS = 0
    assert stale() == {"beat", "workers"}
    settings.METRO_BACKUP_HOURS = 26
    Metro.objects.update(is_demo=True)
    assert stale() == {"beat", "workers"}


def test_a_lost_key_is_mailed_in_the_administrators_language(world, client, settings):
    world.save(save_person, world.admin, email="admin@example.org", language="ru")
    settings.CHECKPOINT_KEY.unlink()
    write_if_due(now=world.now)
    assert client.get("/healthz").json()["checkpoint"] == "failed"
    watch_safeguards()
    letter = Message.objects.filter(person=world.admin).last()
    assert "контрольную точку" in letter.subject
    assert "keys/checkpoint is missing" in letter.text


def test_a_file_that_cannot_be_read_is_named_and_the_rest_can_be_kept(world, data, tmp_path):
    attach(world, picture(), entry=world.measure())
    [photo] = data.glob("files/attachments/*/*")
    photo.unlink()
    photo.symlink_to("/proc/self/mem")  # whose first read fails as a bad sector's does
    with pytest.raises(CommandError, match=f"{photo} cannot be read"):
        back_up(tmp_path / "rest.zip", "--incomplete")
    held = checked_manifest(tmp_path / "rest.zip")["sha256"]
    assert ("keys/checkpoint" in held, any(photo.name in name for name in held)) == (True, False)


def test_a_mistyped_name_is_not_checked_by_making_a_new_backup(world, tmp_path):
    with pytest.raises(CommandError, match="There is no file"):
        back_up("--check", tmp_path / "typo.zip")


def test_pruning_keeps_days_weeks_months_and_years_and_nothing_else_is_touched(tmp_path):
    (own := tmp_path / "own").mkdir()
    others = {"2020-01-01T1300.zip", "before-upgrade-2020-01-01T130000Z.zip", "notes.txt"}
    others |= {f"metro-2037-01-0{day}T130000Z.zip" for day in range(1, 9)}  # of a wrong clock
    others.add("metro-2023-01-01T130000Z-incomplete.zip")  # the only one of its kind
    for name in others:
        (own / name).touch()
    day, chance = datetime(2024, 1, 1, 13, tzinfo=UTC), random.Random(21)
    checked = folder.name_for(folder.WHOLE, day)
    while day <= datetime(2026, 6, 17, 13, tzinfo=UTC):  # a Wednesday
        for hours in range(chance.choice([1, 1, 2])):
            (own / folder.name_for(folder.WHOLE, day + timedelta(hours=hours))).touch()
        folder.prune(own, now=day + timedelta(hours=2), spared=[checked])
        day += timedelta(days=1)
    assert [f"{made:%y-%m-%d}" for made in folder.backups_in(own, day).values()] == [
        *(f"26-06-{day}" for day in range(17, 10, -1)),
        *("26-06-07", "26-05-31", "26-05-24"),
        *("26-04-30", "26-03-31", "26-02-28", "26-01-31", "25-12-31", "25-11-30", "25-10-31"),
        *("25-09-30", "25-08-31", "25-07-31"),
        *("24-12-31", "24-01-01"),
    ]
    assert others <= {path.name for path in own.iterdir()}


def test_metrics_are_off_by_default_and_closed_to_all_but_their_token(world, api, client, settings):
    def ask(token):
        headers = {"Authorization": f"Bearer {token}", "Host": "192.0.2.7:8000"}
        return client.get("/metrics", headers=headers)

    def figures():
        families = text_string_to_metric_families(ask("scraper").text)
        return {(s.name, *s.labels.values()): s.value for each in families for s in each.samples}

    assert (client.get("/metrics").status_code, ask("").status_code) == (404, 404)
    settings.METRO_METRICS_TOKEN = "scraper"
    refused = (client.get("/metrics"), ask("guess"), ask("я"), api(world.admin).get("/metrics"))
    assert {reply.status_code for reply in refused} == {401}
    before = figures()
    world.measure()
    back_up()
    after = figures()
    assert after["metro_entries_total",] == before["metro_entries_total",] + 1
    assert (after["metro_part_ok", "database"], after["metro_part_ok", "beat"]) == (1, 0)
    last = ("metro_last_success_timestamp_seconds", "backup")
    assert (before[last], abs(after[last] - world.now.timestamp()) < 600) == (0, True)
