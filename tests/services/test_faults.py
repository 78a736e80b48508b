"""Eight crews and a foreman at work, while processes and servers die."""

import pytest

from tests.inbox import Inbox
from tests.servers import wait_for
from tests.services.load import Load, check_nothing_was_lost

pytestmark = pytest.mark.slow
CLIENTS, EACH = 8, 250


def start_all(metro):
    metro.env["METRO_RETRY_SECONDS"] = "10"
    for name, roles in {
        "web1": ["web"],
        "web2": ["web"],
        "mailer": ["reminders"],
        "printer": ["acts", "imports"],
        "beat": ["beat"],
    }.items():
        metro.start(name, *roles)


def test_nothing_is_lost_or_doubled_when_each_part_is_killed(postgres, redis, cluster):
    metro = cluster(postgres, redis)
    crews, depot = metro.ask("set_up_with_a_depot", CLIENTS)
    start_all(metro)
    with Inbox().listening(metro.smtp_port) as inbox:
        with Load(metro, crews, EACH, depot) as load:
            load.reach(200)
            metro.kill("web1")
            load.reach(300)
            metro.start("web1")
            load.reach(420)
            for worker in ("printer", "mailer"):
                metro.kill(worker)
            load.reach(600)  # crews go on with no worker
            metro.start("printer")
            metro.start("mailer")
            load.reach(850)
            redis.kill()
            load.reach(1100)  # and with no broker
            redis.start()
            load.reach(1400)
            postgres.kill()
            status, health = metro.call("web2", "/healthz")
            assert (status, health["database"]) == (503, "down")
            wait_for(lambda: any("unavailable" in str(reply) for reply in load.failures))
            postgres.start()
        check_nothing_was_lost(metro, load, inbox, CLIENTS * EACH)
    assert all(process.poll() is None for process in metro.processes.values())


def test_the_same_load_on_sqlite_never_finds_the_database_locked(cluster):
    metro = cluster()
    crews, depot = metro.ask("set_up_with_a_depot", CLIENTS)
    start_all(metro)
    with Inbox().listening(metro.smtp_port) as inbox:
        with Load(metro, crews, EACH, depot) as load:
            pass
        check_nothing_was_lost(metro, load, inbox, CLIENTS * EACH)
    assert (load.failures, "database is locked" in metro.logs()) == ([], False)
