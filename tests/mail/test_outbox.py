from datetime import timedelta

import pytest

from inspections.approvals.people import save_person
from inspections.mail.models import Message
from inspections.mail.outbox import send_owed
from inspections.notifications.reminders import sweep
from tests.inbox import Inbox, text_of
from tests.servers import free_port


@pytest.fixture
def port(world, settings):
    """Where mail goes. The foreman and the deputy are each owed one."""
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    sweep(now=world.now)
    return settings.EMAIL_PORT


def fate(person):
    message = Message.objects.get(person=person)
    return message.state, [attempt.outcome for attempt in message.attempts.all()]


def send_for(world, clock, times, **wait):
    for _ in range(times):
        for _sweep in range(2):
            send_owed(now=world.now)
        clock.shift(timedelta(**wait))


def test_an_outage_of_any_length_is_outlasted_with_growing_waits(world, port, clock):
    send_for(world, clock, 16, minutes=1, seconds=1)
    assert fate(world.foreman) == ("waiting", ["unreachable"] * 4)  # at 0, 2, 6 and 14 minutes
    send_for(world, clock, 2, days=6)
    with Inbox().listening(port) as inbox:
        send_for(world, clock, 2, hours=1)
    [letter] = inbox.to("foreman")
    assert letter["Message-ID"] == Message.objects.get(person=world.foreman).message_id
    assert "/record/train.brake_test/" in text_of(letter, "html")


def test_a_temporary_refusal_is_tried_again_for_five_days(world, port, clock):
    with Inbox(foreman="451 Later", deputy="452 Mailbox full").listening(port) as inbox:
        send_for(world, clock, 1, hours=1)
        del inbox.replies["foreman"]
        send_for(world, clock, 5, days=1)
        assert fate(world.deputy)[0] == "waiting"
        send_for(world, clock, 2, days=1)
    assert fate(world.foreman) == ("sent", ["deferred", "sent"])
    assert fate(world.deputy) == ("failed", ["deferred"] * 7)


def test_a_permanent_refusal_holds_up_nothing_and_is_shown_for_sending_again(
    world, port, clock, page, api
):
    with Inbox(foreman="550 No such mailbox").listening(port) as inbox:
        send_for(world, clock, 2, hours=1)
        assert (fate(world.foreman), fate(world.deputy)[0]) == (("failed", ["refused"]), "sent")
        assert (
            "550 No such mailbox" in page(world.admin).get("/deadlines/outbox/?state=failed").text
        )
        assert page(world.foreman).get("/deadlines/outbox/").status_code == 403
        [failed] = api(world.auditor).get("/api/v1/messages/?state=failed").json()["results"]
        assert (
            api(world.auditor).post(f"/api/v1/messages/{failed['id']}/send-again/").status_code
            == 403
        )
        world.save(save_person, world.foreman, email="right@metro.invalid")
        page(world.admin).post(f"/deadlines/outbox/{failed['id']}/")
        send_for(world, clock, 1, hours=1)
    assert [letter["Message-ID"] for letter in inbox.to("right")] == [failed["message_id"]]


def test_deadlines_with_nobody_to_remind_are_listed(world, api):
    def unheard():
        return {row["subject"] for row in api(world.admin).get("/api/v1/messages/unheard/").json()}

    world.save(save_person, world.chief, email="")
    assert unheard() == {"Test chief"}  # their own certificate
    for person in (world.foreman, world.deputy):
        world.save(save_person, person, email="")
    assert {"Train 1", "Gauge № 7"} <= unheard()


@pytest.mark.parametrize("reply", ["530 Authentication required", "454 TLS not available"])
def test_a_refusal_of_our_server_is_not_held_against_the_recipient(world, port, reply):
    with Inbox(foreman=reply, deputy=reply).listening(port):
        send_for_now(world)
    assert fate(world.foreman) == ("waiting", ["unreachable"])


def test_a_mistake_in_our_own_settings_loses_no_mail_but_a_bad_address_fails(world, port, settings):
    Message.objects.filter(person=world.deputy).update(address="two@at@metro.invalid")
    settings.DEFAULT_FROM_EMAIL = "two@at@metro.invalid"
    with Inbox().listening(port):
        send_for_now(world)
    assert fate(world.foreman) == ("waiting", ["unreachable"])
    assert fate(world.deputy) == ("failed", ["refused"])


def test_health_tells_when_everyone_is_refused(world, port, client):
    Message.objects.create(
        **Message.objects.values().first()
        | {"id": None, "message_id": "3", "person_id": world.als.id}
    )
    with Inbox(foreman="554 Relay denied", deputy="554 Relay denied").listening(port):
        send_for_now(world)
    assert client.get("/healthz").json()["outbox"] == "refused"


def send_for_now(world):
    for _sweep in range(2):
        send_owed(now=world.now)
