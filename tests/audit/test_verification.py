import hashlib
import json

import pytest
from django.db import DatabaseError, connection, transaction

from inspections.audit.stored_files import verify_entry_files
from inspections.database.append_only import drop_triggers, install_triggers
from inspections.journal.models import Entry, Event
from inspections.readiness.holds import lift_hold, place_hold
from tests.audit.forging import sql, tamper, verify
from tests.district import run_file

GUARDED = [
    "journal_entry",
    "journal_signature",
    "journal_event",
    "acts_act",
    "register_change",
]


@pytest.fixture
def entries(world):
    """Numbers 1 to 3 of the wheelset book; the second is unfit."""
    made = [
        world.sign(world.measure()),
        world.thin_flange().entry,
        world.measure(world.wheelsets[0]),
    ]
    world.do(place_hold, world.driver, asset=world.car, reason="Noise")
    return made


@pytest.mark.parametrize("table", GUARDED)
@pytest.mark.parametrize("statement", ["UPDATE {} SET id = id", "DELETE FROM {}"])
def test_the_database_refuses_raw_sql_that_changes_or_deletes(entries, table, statement):
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        sql(statement.format(table))


def test_the_database_refuses_its_own_roundabout_ways_too(entries):
    statement = "INSERT OR REPLACE INTO journal_entry SELECT * FROM journal_entry"
    if connection.vendor == "postgresql":
        sql("SET CONSTRAINTS ALL IMMEDIATE")
        statement = "TRUNCATE journal_entry CASCADE"
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        sql(statement)


def test_dropped_triggers_come_back_after_a_migration(entries):
    tamper()
    install_triggers()
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        Entry.objects.update(verdict="fit")


def test_untouched_journals_verify(entries):
    assert verify() == []


def test_the_chain_can_be_checked_with_sha256_alone(entries):
    previous = ""
    events = Event.objects.filter(journal=entries[0].journal).order_by("seq")
    assert [event.kind for event in events] == [
        "entry",
        "signature",
        "signature",
        "act",
        "entry",
        "entry",
    ]
    for event in events:
        assert json.loads(event.text, parse_float=pytest.fail)["previous"] == previous
        previous = hashlib.sha256(event.text.encode()).hexdigest()
        assert previous == event.hash


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ("verdict = 'fit'", "verdict"),
        ("readings = '{}'", "readings"),
        ("author_name = 'Someone else'", "author"),
        ("asset_id = asset_id + 1", "asset"),
        ("signers = '[]'", "signers"),
    ],
)
def test_verify_names_the_first_altered_entry(entries, change, named):
    tamper(f"UPDATE journal_entry SET {change} WHERE id IN ({entries[1].id}, {entries[2].id})")
    assert verify() == [f"North unit / wheelsets: entry 2 was altered ({named})"]


def test_verify_sees_an_entry_that_was_altered_together_with_its_hashed_text(entries):
    tamper(
        f"UPDATE journal_entry SET verdict = 'fit' WHERE id = {entries[1].id}",
        """UPDATE journal_event SET text = replace(text, '"verdict":"unfit"', '"verdict":"fit"')""",
    )
    assert verify() == ["North unit / wheelsets: entry 2 was altered"]


@pytest.mark.parametrize("with_its_event", [False, True])
def test_verify_names_a_missing_entry_even_at_the_tail(entries, with_its_event):
    last = entries[2].id
    tamper(
        f"DELETE FROM journal_pending WHERE entry_id = {last}",
        f"DELETE FROM journal_entry WHERE id = {last}",
        *[f"DELETE FROM journal_event WHERE kind = 'entry' AND row_id = {last}"] * with_its_event,
    )
    assert verify()[0] == "North unit / wheelsets: entry 3 is missing"


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        (
            "UPDATE journal_signature SET signer_name = 'X' WHERE meaning = 'performed'",
            "a signature on entry 1 was altered",
        ),
        (
            "DELETE FROM journal_signature WHERE meaning = 'performed'",
            "a signature on entry 1 is missing",
        ),
        ("DELETE FROM journal_event WHERE kind = 'act'", "written after entry 1 are missing"),
        ("UPDATE acts_act SET content = '{}'", "act 1 was altered"),
        (
            "UPDATE register_edition SET content = replace(content, '\"25\"', '\"20\"')",
            "its text was altered",
        ),
        ("UPDATE journal_defect SET closed_by_id = entry_id", "is marked closed"),
        ("UPDATE journal_defect SET severity = 'defect'", "marked milder"),
        ("DELETE FROM journal_finding", "entry 2 has lost its defect"),
        ("DELETE FROM journal_hold", "entry 1 has lost its hold"),
        ("UPDATE journal_hold SET lifted_by_id = entry_id", "lifted by no signed entry"),
    ],
)
def test_verify_sees_tampering_around_the_entries(entries, statement, named):
    tamper(statement)
    assert named in verify()[0]


def test_verify_sees_a_signature_that_was_slipped_in(entries, world):
    genuine = entries[0].signatures.first()
    genuine.pk, genuine.entry = None, entries[2]
    genuine.save()
    assert "is not in the chain" in verify()[0]


def test_journals_verify_after_every_way_of_ending_a_block(world):
    reading = world.thin_flange(tread_wear_left_mm=None).entry
    world.sign(world.measure(corrects=reading, remark="Typo"))
    world.void(world.thin_flange())
    defect = world.thin_flange()
    again = world.measure()
    world.sign([again, world.repair(defect, again)])
    hold = world.do(place_hold, world.driver, asset=world.car, reason="Noise").hold
    world.order(lift_hold, world.foreman, hold=hold, reason="Found it")
    world.release()
    assert verify() == []


def test_verify_tells_of_tables_that_have_lost_their_triggers(world):
    connection.check_constraints()
    drop_triggers()
    [problem] = verify()
    assert "journal_entry" in problem


def test_details_altered_past_reading_are_reported_like_any_other_change(world, district):
    recording = district.record(run_file(end=50))
    drop_triggers()
    Entry.objects.filter(id=recording.id).update(details={"file": "gone"})
    assert [each.problem for each in verify_entry_files()] == ["its details were altered"]
