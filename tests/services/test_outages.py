"""Idle, or with a part down, the processes fill neither the broker nor the log, and then go on."""

import shutil
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from datetime import timedelta
from pathlib import Path

import psycopg
import pytest
from redis import Redis

from tests.servers import ROOT, wait_for
from tests.world import START

pytestmark = pytest.mark.slow


@pytest.fixture
def hurried(cluster):
    """A metro that owes one act, and whose sweeps come ten times as often as usual."""

    def make(*servers):
        metro = cluster(*servers)
        metro.token = metro.ask("owe_an_act")
        metro.env["DJANGO_SETTINGS_MODULE"] = "tests.services.hurried"
        return metro

    return make


def rows(metro, query):
    with psycopg.connect(metro.env["DATABASE_URL"]) as connection:
        return connection.execute(query).fetchall()


def is_printed(metro):
    return any(metro.folder.glob("data/files/acts/*/*.pdf"))


def let_beat_run(metro, seconds=5):
    """With these sweeps, five seconds stand for most of a minute."""
    time.sleep(seconds)
    assert [name for name, each in metro.processes.items() if each.poll() is not None] == []


@pytest.mark.parametrize("on_redis", [False, True])
def test_the_queues_of_stopped_workers_stop_growing(request, hurried, on_redis):
    redis = request.getfixturevalue("redis") if on_redis else None
    metro = hurried(None, redis)

    def queued(queue):
        if not redis:
            return len(list(metro.folder.glob(f"data/broker/messages/*.{queue}.msg")))
        with Redis.from_url(redis.url) as server:
            return server.llen(metro.env["METRO_REDIS_PREFIX"] + queue)

    metro.start("beat", "beat")
    wait_for(lambda: queued("acts") >= 20)
    let_beat_run(metro, 2)
    assert (queued("acts"), queued("imports")) == (20, 4)  # the act is owed, but no import is
    metro.start("acts", "acts")
    wait_for(lambda: is_printed(metro))


@pytest.fixture
def at_rest(postgres, redis, hurried):
    metro = hurried(postgres, redis)
    for role in ("web", "beat"):
        metro.start(role, role)
    metro.start("worker", "reminders", "acts", "imports")
    wait_for(lambda: is_printed(metro))
    return metro


def test_idle_processes_keep_their_database_sessions(at_rest):
    def sessions():
        query = "SELECT sessions FROM pg_stat_database WHERE datname = current_database()"
        return rows(at_rest, query)[0][0]

    before = sessions()
    let_beat_run(at_rest)
    assert sessions() - before <= 4  # ours, and those that the server had not yet counted


def test_an_outage_of_either_server_takes_a_few_lines_and_work_goes_on(postgres, redis, at_rest):
    metro = at_rest

    def sweeps_again():
        before = rows(metro, "SELECT at FROM deadlines_heartbeat")
        wait_for(lambda: rows(metro, "SELECT at FROM deadlines_heartbeat") != before)

    postgres.kill()
    for _request in range(30):
        assert metro.call("web", "/api/v1/entries/", token=metro.token)[0] == 503
        assert metro.call("web", "/healthz")[0] == 503
    let_beat_run(metro)
    postgres.start()
    sweeps_again()
    assert metro.call("web", "/api/v1/entries/", token=metro.token)[0] == 200
    for name in metro.processes:
        log = (metro.folder / f"{name}.log").read_text()
        assert 0 < log.count(" ERROR ") <= 5, log

    redis.kill()
    let_beat_run(metro, 2)
    redis.start()
    for _more_than_the_worker_had_taken in range(3):
        sweeps_again()
    assert (metro.folder / "beat.log").read_text().count(" ERROR ") <= 8


def test_a_worker_with_nothing_to_do_shows_that_it_is_alive(hurried):
    metro = hurried()
    metro.start("beat", "beat")
    metro.start("imports", "imports")
    wait_for(lambda: metro.ask("silent") == ["acts", "reminders"])
    metro.kill("imports")
    metro.set_clock(START + timedelta(minutes=10))
    assert metro.ask("silent") == ["acts", "imports", "reminders"]


@contextmanager
def small_disk(folder):
    folder.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=1m", "tmpfs", folder]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("a file system cannot be mounted here")
    try:
        yield
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.mark.parametrize("fault", ["full", "read-only"])
def test_the_file_broker_outlasts_a_disk_that_takes_no_writes(hurried, fault):
    metro = hurried()
    broker, scratch = metro.folder / "data/broker", metro.folder / "tmp"
    scratch.mkdir()
    metro.env["TMPDIR"] = str(scratch)
    with small_disk(broker):
        metro.start("beat", "beat")
        wait_for(lambda: any(broker.glob("messages/*.imports.msg")))
        if fault == "full":
            with suppress(OSError), (broker / "filler").open("wb", buffering=0) as filler:
                while filler.write(bytes(4096)):
                    pass
        else:  # it is refused while a file is open for writing
            wait_for(lambda: not subprocess.run(["mount", "-o", "remount,ro", broker]).returncode)
        metro.start("worker", "imports")
        let_beat_run(metro, 8)
        assert list(scratch.glob("*.msg")) == []
        assert metro.logs().count("\n") < 20, metro.logs()
        assert "The broker takes no messages" in metro.logs()

        subprocess.run(["mount", "-o", "remount,rw,size=9m", broker], check=True)
        metro.start("acts", "acts")
        wait_for(lambda: is_printed(metro))
        wait_for(lambda: not any(broker.glob("messages/*.imports.msg")))
        # The draft that was being written as the disk turned read-only could not be removed then.
        wait_for(lambda: len(list(broker.glob("tmp*"))) <= (fault == "read-only"))
        let_beat_run(metro, 0)


def test_plain_celery_runs_the_sweeps_and_kills_one_that_hangs(hurried):
    metro = hurried()
    metro.env |= {"PYTHONPATH": str(ROOT), "DJANGO_SETTINGS_MODULE": "tests.services.hanging"}
    celery = [sys.executable, "-m", "celery", "--app", "metro.celery"]
    metro.commands["beat"] = [*celery, "beat"]
    metro.commands["worker"] = [*celery, "worker", "--queues=acts", "--concurrency=1"]
    for name in metro.commands:
        metro.start(name)
    hung = metro.folder / "data/hung"
    pid, kind = wait_for(lambda: hung.exists() and hung.read_text()).split()
    assert kind == "worker"
    wait_for(lambda: not Path(f"/proc/{pid}").exists())
    wait_for(lambda: is_printed(metro))
