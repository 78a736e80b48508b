import logging
from datetime import timedelta

from inspections.acts.rendering import render_owed
from inspections.logins.tokens import issue_token
from inspections.mail.outbox import send_owed
from inspections.notifications.models import WorkerHeartbeat
from inspections.notifications.reminders import sweep
from metro.logs import Formatter
from metro.processes import QUEUES
from tests.district import run_file


def ailing(client):
    health = client.get("/healthz").json()
    return {
        part for part in ("database", "beat", "outbox", "acts", "imports") if health[part] != "ok"
    }


def test_health_tells_a_stale_beat_from_a_growing_outbox_and_acts_behind(world, client, clock):
    world.sign(world.measure())
    sweep(now=world.now)
    assert ailing(client) == set()
    clock.shift(timedelta(minutes=6))
    assert ailing(client) == {"beat"}
    clock.shift(timedelta(minutes=10))
    sweep(now=world.now)
    assert ailing(client) == {"outbox", "acts"}
    send_owed(now=world.now)
    render_owed(now=world.now)
    health = client.get("/healthz").json()
    assert (ailing(client), health["workers"], health["status"]) == (set(), "stale", "degraded")
    WorkerHeartbeat.objects.bulk_create(WorkerHeartbeat(queue=q, at=world.now) for q in QUEUES)
    assert client.get("/healthz").json()["status"] == "ok"


def test_health_tells_of_a_recording_that_no_worker_takes(world, district, client, clock):
    district.upload(run_file())
    clock.shift(timedelta(minutes=16))
    assert "imports" in ailing(client)


def test_with_no_beat_the_pages_still_show_what_is_overdue(world, page, clock):
    clock.shift(timedelta(days=20))
    assert "ТО-2" in page(world.foreman).get("/deadlines/?show=overdue").text


def test_a_log_line_names_its_request_and_holds_no_secret(world, client, caplog):
    secret = issue_token(person=world.foreman, name="feed", now=world.now, is_feed=True)[1]
    caplog.handler.setFormatter(Formatter())
    with caplog.at_level(logging.INFO, "metro"):
        reply = client.get(
            f"/calendar/{secret}.ics?q=typed", headers={"X-Request-ID": "abcdef-123"}
        )
        odd = client.get("/login/", headers={"X-Request-ID": "a b"})
        logging.getLogger("metro").error("Cannot reach redis://:hunter2@localhost/0")
    assert reply["X-Request-ID"] == "abcdef-123"
    assert "[abcdef-123] metro.requests: GET /calendar/metro_***.ics 200" in caplog.text
    assert f"[{odd['X-Request-ID']}]" in caplog.text
    assert not any(text in caplog.text for text in (secret, "typed", "hunter2", "a b"))
