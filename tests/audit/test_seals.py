"""`metro verify` covers every table that decides readiness."""

import re
from datetime import timedelta

import pytest
from django.apps import apps
from django.db import DatabaseError, connection, models, transaction
from django.test.utils import CaptureQueriesContext

from inspections.audit.sealed_tables import verify_sealed_tables
from inspections.database.append_only import AppendOnly
from inspections.database.row_changes import sealed_tables
from inspections.journal.chain import CHAINED
from inspections.journal.models import Event
from inspections.readiness.remembered import Memory
from inspections.register.models import Certificate
from tests.audit.forging import sql, tamper, verify
from tests.scenario import play
from tests.world import PASSWORD

# A new table must be sealed, or be in the chain, or be listed here with the reason.
DECIDES_NOTHING = {
    "journal.Journal": "its head is checked against its chain",
    "journal.Event": "the chain itself",
    "register.Edition": "append-only, and named by its own hash",
    "register.Change": "an append-only log",
    "register.Token": "signs nothing",
    "logins.DirectoryAccount": "signs nothing",
    "logins.Attempts": "counts guesses",
    "deadlines.Fulfilment": "figures of lateness",
    "work_orders.Capacity": "only guides a draft",
    "track.Roughness": "worked out from the kept files, and only guides a draft",
    "planning.Draft": "a job's progress",
    "deadlines.Reminder": "mail",
    "deadlines.Heartbeat": "health",
    "deadlines.WorkerHeartbeat": "health",
    "audit.Safeguard": "health",
    "deadlines.Message": "mail",
    "deadlines.Attempt": "mail",
    "acts.ActFile": "append-only, and checked against its file",
    "acts.Owed": "a queue",
    "imports.Import": "a file on its way to the journal",
    "printouts.Printout": "a queue",
    "printouts.PrintoutPart": "the bytes of a long print",
    "rollingstock.Route": "suggests a turn, and the release keeps what was signed",
    "rollingstock.Allocation": "suggests a route in the same way",
    "track.Recording": "its entry holds the hashes of its file and report",
    "track.Profile": "each recording's entry keeps a copy",
    "track.Rejudging": "a queue",
}


def own_models():
    return [m for m in apps.get_models() if not m.__module__.startswith("django.")]


def is_covered(model):
    return model._meta.db_table in sealed_tables() or any(
        model is table.model and issubclass(model, AppendOnly) for table in CHAINED.values()
    )


def named():
    return [f"{each.subject}: {each.problem}" for each in verify_sealed_tables()]


def test_every_table_is_covered_or_known_to_decide_nothing():
    assert {m._meta.label for m in own_models() if not is_covered(m)} == DECIDES_NOTHING.keys()


def test_readiness_and_signing_read_only_tables_that_are_covered(scene, api, settings, monkeypatch):
    monkeypatch.setattr(Memory, "state", ({}, {}))  # or it would look up what an earlier test left
    settings.METRO_PREPARED_QUERIES = False  # so that the log shows their SQL
    client = api(scene.auditor)
    with CaptureQueriesContext(connection) as log:
        for name in ("trains", "tracks", "escalators"):
            assert client.get(f"/api/v1/{name}/").json()["results"]
        scene.sign(scene.maintain())
    text = " ".join(query["sql"] for query in log if query["sql"].startswith("SELECT"))
    read = {m for m in own_models() if re.search(f'(FROM|JOIN) "{m._meta.db_table}"', text)}
    assert {"deadlines.Deadline", "register.Certificate"} <= {m._meta.label for m in read}
    uncovered = {model._meta.label for model in read if not is_covered(model)}
    assert uncovered <= {"journal.Journal", "register.Edition", "register.Token"}


def another_value(field, column):
    """SQL for a value that differs, and that the column will take."""
    if isinstance(field, models.BooleanField):
        return f"NOT {column}"
    if isinstance(field, models.JSONField):
        return """'{"forged": "1"}'"""
    if isinstance(field, models.DateTimeField):
        return "'2031-01-01 00:00:00'"
    if isinstance(field, models.DateField | models.TimeField):
        return "'2031-01-01'" if isinstance(field, models.DateField) else "'04:44:00'"
    if isinstance(field, models.CharField | models.TextField):
        return "'x'"
    return f"COALESCE({column}, 0) + 1"


def forgeries(table):
    """Statements that change each column of the last row, add a row like it, and remove it."""
    name, meta = table.name, table.model._meta
    last = f"{meta.pk.column} = (SELECT MAX({meta.pk.column}) FROM {name})"
    fields = [f for f in meta.fields if f.column in table.readers and not f.primary_key]
    for field in fields:
        column = f'"{field.column}"'
        yield "change", f"UPDATE {name} SET {column} = {another_value(field, column)} WHERE {last}"
    columns = [f for f in meta.fields if not isinstance(f, models.BigAutoField)]
    listed = ", ".join(f'"{f.column}"' for f in columns)
    # As it is, and then with each column changed, since one of them may have to be unique.
    for changed in (None, *columns):
        values = (
            another_value(f, f'"{f.column}"') if f is changed else f'"{f.column}"' for f in columns
        )
        yield (
            "add",
            f"INSERT INTO {name} ({listed}) SELECT {', '.join(values)} FROM {name} WHERE {last}",
        )
    yield "remove", f"DELETE FROM {name} WHERE {last}"


def test_each_change_by_sql_is_named_or_refused(clean_database, monkeypatch):
    world = play()
    world.measure()  # so that something awaits a signature
    assert verify() == []
    tables, missed = sealed_tables(), []
    for table in list(tables.values()):
        assert table.model.objects.exists(), f"The scenario leaves no row in {table.name}"
        done = set()
        # Only this table is read again each time. The others then show as emptied.
        monkeypatch.setattr(
            "inspections.audit.sealed_tables.sealed_tables", lambda t=table: {t.name: t}
        )
        for what, statement in forgeries(table):
            if what == "add" and what in done:
                continue
            try:
                with transaction.atomic():
                    sql(statement)
                    connection.check_constraints([table.name])
                    is_named = any(f"its rows in {table.name} " in problem for problem in named())
                    transaction.set_rollback(True)
            except DatabaseError:
                continue
            done.add(what)
            missed += [] if is_named else [statement]
        assert "change" in done
    assert missed == []


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE deadlines_deadline SET hours = 0 WHERE period = 'to1'",
        "UPDATE deadlines_run SET hours = 0 WHERE asset_id = {car}",
        """UPDATE register_asset SET passport = '{{"vehicle": "car_type_d"}}' WHERE id = {car}""",
        "DELETE FROM journal_followup WHERE procedure = 'car.running_in'",
    ],
)
def test_r17_verify_names_the_asset(world, statement):
    world.run(hours=21)
    world.maintain("tr3")
    tamper(statement.format(car=world.car.id))
    [problem] = verify()
    assert problem.startswith("car 101: its rows in ")


def test_r17_later_work_does_not_wash_a_forgery_away(world, clock):
    world.run(hours=21)
    sql("UPDATE deadlines_deadline SET hours = 0 WHERE period = 'to1'")
    world.sign(world.maintain())
    clock.shift(timedelta(days=1))
    world.run(hours=3)
    assert [problem[:8] for problem in verify()] == ["car 101:"]


def test_nor_does_a_write_that_commits_after_it(committed_world):
    world = committed_world
    sql(
        "UPDATE register_certificate SET expires_on = '2099-01-01' WHERE person_id = %s",
        world.fitter.id,
    )
    world.sign(world.maintain())
    assert [problem.split(":")[0] for problem in verify()] == ["person Test fitter"]
    Certificate.objects.filter(person=world.fitter).update(expires_on="2028-01-01")
    assert verify() == []


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        (
            "UPDATE journal_event SET text = replace(text, 'deadlines_run', 'x') WHERE id = {}",
            "was altered",
        ),
        ("DELETE FROM journal_event WHERE id = {}", "1 seal(s) are missing"),
    ],
)
def test_a_seal_is_itself_in_the_chain(world, statement, named):
    world.run(hours=2)
    tamper(statement.format(Event.objects.filter(kind="seal").latest("id").id))
    assert named in verify()[0]


def test_what_people_change_for_themselves_raises_no_alarm(world, api, client):
    client.post("/login/", {"username": "fitter", "password": PASSWORD})
    own = api(world.fitter)
    own.post("/api/v1/me/digest/", {"digest_hour": 9})
    own.post("/api/v1/me/credentials/", {"current_password": PASSWORD, "pin": "123456"})
    assert world.fresh(world.fitter).pin
    assert verify() == []


def test_the_chains_of_seals_are_no_books(world, api):
    journals = api(world.auditor).get("/api/v1/journals/").json()["results"]
    assert {journal["book"] for journal in journals} == {"register"}
