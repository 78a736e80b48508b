"""A write that hangs with its unit's lock, and the database behind a pooler."""

import json
import re
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait

import psycopg
import pytest

from tests.servers import DATABASE, wait_for
from tests.services.infrastructure import PgBouncer, running

on_postgresql = pytest.mark.skipif(not DATABASE, reason="run by `make test-full`")
CHECK_CARS = ("--for", "car", "--unit", "North unit", "--dry-run")
PHONES = 12  # three times the threads of a web process


def is_busy(reply):
    code = json.loads(reply.body).get("error", {}).get("code")
    return (reply.status, code, int(reply.getheader("Retry-After", 0)) > 0) == (503, "busy", True)


def test_o1_a_held_lock_turns_its_depot_away_and_costs_the_others_nothing(small_metro):
    metro = small_metro
    metro.start("web", "web")
    assert metro.record(metro.north).status == 201
    metro.hold_unit("North unit")
    with ThreadPoolExecutor(PHONES) as pool:
        tries = [pool.submit(metro.record, metro.north) for _phone in range(PHONES)]
        wait(tries, return_when=FIRST_COMPLETED)
        assert metro.health()["database"] == "ok"
        assert metro.call("web", "/api/v1/entries/", token=metro.south["tokens"][0])[0] == 200
        if DATABASE:  # SQLite has one lock for all
            assert metro.record(metro.south).status == 201
        # All that was answered while the first of them still waited for the lock.
        assert not all(each.done() for each in tries)
        assert all(is_busy(each.result()) for each in tries)
    metro.kill("holder")
    assert metro.record(metro.north).status == 201
    assert "Traceback" not in metro.logs()


@on_postgresql
def test_the_database_ends_a_transaction_that_was_left_open(small_metro):
    metro = small_metro
    metro.env["METRO_METRICS_TOKEN"] = "scraper"
    metro.start("web", "web")
    metro.hold_unit("North unit", METRO_PROCESS="web")
    assert is_busy(metro.record(metro.north))
    metrics = metro.request("web", "/metrics", token="scraper").body.decode()
    assert float(re.search(r"^metro_oldest_write_seconds (.*)", metrics, re.M)[1]) >= 5
    wait_for(lambda: metro.record(metro.north).status == 201)
    assert metro.processes["holder"].poll() is None


@on_postgresql
@pytest.mark.parametrize(("mode", "size"), [("session", 8), ("transaction", 2)])
def test_o9_it_works_behind_pgbouncer_with_the_same_limits(small_metro, mode, size):
    metro = small_metro
    with running(PgBouncer, metro.env["DATABASE_URL"], mode, size) as pooler:
        metro.env["DATABASE_URL"] = pooler.url
        metro.env["METRO_PREPARED_QUERIES"] = str(mode == "session")
        for command in (["migrate"], ["backup", "copy.zip"], ["verify"]):
            assert (done := metro.run(*command)).returncode == 0, done.stderr
        metro.start("web", "web")
        with ThreadPoolExecutor(4) as pool:
            replies = pool.map(metro.record, [metro.north, metro.south] * 10)
        assert {reply.status for reply in replies} == {201}
        metro.hold_unit("North unit")
        assert is_busy(metro.record(metro.north))
        assert metro.record(metro.south).status == 201
        assert metro.health()["database"] == "ok"
        (metro.folder / "cars.csv").write_text("number;name\nN1;New")
        checked = metro.run("import", "assets", "cars.csv", *CHECK_CARS)
        assert checked.returncode == 0, checked.stdout + checked.stderr
        with psycopg.connect(pooler.url) as stranger:  # the next user of those connections
            assert stranger.execute("SHOW lock_timeout").fetchone() == ("0",)
        metro.close()
