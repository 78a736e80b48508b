import json
from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.urls import reverse

from inspections.audit.checkpoints import public_key, write_checkpoint, write_if_due
from inspections.database.append_only import drop_triggers, install_triggers
from inspections.deadlines.models import Completion
from inspections.hashing import sha256
from inspections.journal import chain
from inspections.journal.models import Entry, Event, Journal, Pending
from inspections.keys import make_key
from inspections.mail.models import Message
from inspections.register.models import Person
from tests.world import PASSWORD


@pytest.fixture(autouse=True)
def _folders(settings, tmp_path):
    settings.CHECKPOINT_DIR, settings.CHECKPOINT_KEY = tmp_path / "own", tmp_path / "key"
    make_key(settings.CHECKPOINT_KEY)


def failures(*arguments):
    connection.check_constraints()
    install_triggers()  # as a careful forger would
    output = StringIO()
    try:
        call_command("verify", *arguments, stdout=output)
    except CommandError:
        return [line for line in output.getvalue().splitlines() if line.startswith("FAILED")]
    return []


@pytest.fixture
def kept(world, tmp_path):
    """A checkpoint off the machine, after two entries; and a database that guards nothing."""
    entries = [world.measure(), world.measure()]
    path = write_checkpoint(now=world.now).rename(tmp_path / "elsewhere.json")
    connection.check_constraints()
    drop_triggers()
    return entries, str(path)


def test_a_chain_rewritten_with_fresh_hashes_fails_only_against_the_checkpoint(kept):
    entries, path = kept
    journal, previous = Journal.objects.get(id=entries[0].journal_id), ""
    Entry.objects.filter(id=entries[0].id).update(remark="Never written")
    for event in Event.objects.filter(journal=journal).order_by("seq"):
        text = chain.event_text(
            journal, event.seq, previous, "entry", Entry.objects.get(id=event.row_id)
        )
        previous = sha256(text)
        Event.objects.filter(id=event.id).update(text=text, hash=previous)
        Entry.objects.filter(id=event.row_id).update(hash=previous)
    Journal.objects.filter(id=journal.id).update(head=previous)
    assert failures() == []
    [failure] = failures("--checkpoints", path)
    assert "wheelsets: it was rewritten" in failure


def test_a_chain_with_its_tail_cut_off_is_named_so_only_by_the_checkpoint(kept):
    (first, last), path = kept
    Pending.objects.filter(entry=last).delete()
    Event.objects.filter(kind="entry", row_id=last.id).delete()
    Entry.objects.filter(id=last.id).delete()
    Journal.objects.filter(id=first.journal_id).update(head=first.hash, last_seq=1, last_number=1)
    without = failures()
    assert not any("cut short" in failure for failure in without)
    [failure] = set(failures("--checkpoints", path)) - set(without)
    assert ("cut short" in failure, "ran to entry 2" in failure) == (True, True)


def test_a_journal_that_has_only_grown_passes_and_a_doctored_checkpoint_does_not(world):
    path = write_checkpoint(now=world.now)
    world.measure()
    assert failures() == []
    assert "another key" in failures("--key", "ab" * 32)[0]
    doctored = json.loads(path.read_text())
    doctored["body"]["journals"].pop()
    path.write_text(json.dumps(doctored))
    assert "damaged" in failures()[0]


def test_one_is_written_each_hour_with_a_change_and_copied_once_the_folder_is_back(
    world, clock, settings, tmp_path
):
    settings.CHECKPOINT_COPIES, counts = tmp_path / "away", []
    for minutes, writes in ((0, False), (30, True), (31, False), (61, False), (1, True)):
        clock.shift(timedelta(minutes=minutes))
        if writes:
            world.measure()
        if minutes == 1:
            settings.CHECKPOINT_COPIES.mkdir()
        write_if_due(now=world.now)
        counts.append(len(list(settings.CHECKPOINT_DIR.iterdir())))
    assert (counts, len(list(settings.CHECKPOINT_COPIES.iterdir()))) == ([1, 1, 2, 2, 3], 3)


def test_credit_that_no_signed_entry_shows_is_found(world):
    entry = world.maintain()
    Completion.objects.create(
        entry=entry, asset=world.car, procedure=entry.procedure, done_at=entry.counts_at
    )
    assert "is credited with work that it does not show" in failures()[0]


def test_o11_one_dated_ahead_does_not_cause_another_at_every_sweep(world, clock, settings):
    write_checkpoint(now=world.now + timedelta(days=400))
    for _sweep in range(5):
        clock.shift(30)
        world.measure()
        write_if_due(now=world.now)
    assert len(list(settings.CHECKPOINT_DIR.iterdir())) == 2


def start_new_key(monkeypatch, login="admin", password=PASSWORD):
    monkeypatch.setenv("METRO_ADMIN_PASSWORD", password)
    options = ("--new-key", "--as", login, "--reason", "Fire in the server room")
    call_command("checkpoint", *options, stdout=StringIO())
    return public_key()


def test_only_an_administrator_starts_a_new_key_and_only_in_place_of_a_lost_one(
    world, settings, monkeypatch, page
):
    write_checkpoint(now=world.now)
    with pytest.raises(CommandError, match="The key is there"):
        start_new_key(monkeypatch)
    settings.CHECKPOINT_KEY.unlink()
    for given, refusal in (({"login": "foreman"}, "Only an admin"), ({"password": "x"}, "Wrong")):
        with pytest.raises(CommandError, match=refusal):
            start_new_key(monkeypatch, **given)
    assert not settings.CHECKPOINT_KEY.exists()
    Person.objects.filter(id=world.admin.id).update(email="admin@example.org")
    key = start_new_key(monkeypatch)
    assert (
        f"{key[:16]}… (Fire in the server room)" in page(world.admin).get(reverse("changes")).text
    )
    assert key in Message.objects.get(person=world.admin).text


def test_a_new_key_answers_for_the_old_ones_and_hides_no_forgery(
    kept, world, clock, settings, monkeypatch
):
    (first, last), path = kept
    write_checkpoint(now=world.now)
    keys = [public_key()]
    for _loss in range(2):
        clock.shift(60)
        settings.CHECKPOINT_KEY.unlink()
        keys.append(start_new_key(monkeypatch))
    assert failures("--checkpoints", path) == failures("--key", keys[-1]) == []
    # Whoever trusts only the old key is not made to trust the new ones.
    assert ["another key" in line for line in failures("--key", keys[0])] == [True, True]
    drop_triggers()
    Pending.objects.filter(entry=last).delete()
    Event.objects.filter(kind="entry", row_id=last.id).delete()
    Entry.objects.filter(id=last.id).delete()
    Journal.objects.filter(id=first.journal_id).update(head=first.hash, last_seq=1, last_number=1)
    clock.shift(60)
    settings.CHECKPOINT_KEY.unlink()
    start_new_key(monkeypatch)
    assert any("cut short" in line for line in failures())


def test_a_key_put_in_without_the_step_answers_for_nothing_until_it_is_taken(
    world, clock, settings, monkeypatch
):
    write_checkpoint(now=world.now)
    settings.CHECKPOINT_KEY.write_text("another")
    assert "another key" in failures()[0]
    clock.shift(60)
    start_new_key(monkeypatch)
    assert failures() == []
