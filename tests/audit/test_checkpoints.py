import json
from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from inspections.audit.checkpoints import write_checkpoint, write_if_due
from inspections.database.append_only import drop_triggers, install_triggers
from inspections.deadlines.models import Completion
from inspections.hashing import sha256
from inspections.journal import chain
from inspections.journal.models import Entry, Event, Journal, Pending


@pytest.fixture(autouse=True)
def _folders(settings, tmp_path):
    settings.CHECKPOINT_DIR, settings.CHECKPOINT_KEY = tmp_path / "own", tmp_path / "key"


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
