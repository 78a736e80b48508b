from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller

from inspections.deadlines.mail_folder import kept_mail
from inspections.deadlines.models import Message
from inspections.deadlines.outbox import send_owed
from inspections.deadlines.reminders import sweep
from inspections.register import saving
from tests.servers import free_port


@pytest.fixture
def mailed(world):
    """Sweeps, and gives the texts that the foreman has not been shown yet."""
    world.save(saving.save_person, world.foreman, language="en")
    shown = set()

    def new_texts():
        sweep(now=world.now)
        messages = Message.objects.filter(person=world.foreman).exclude(id__in=shown)
        texts = [message.text for message in messages]
        shown.update(message.id for message in messages)
        return texts

    new_texts()  # the train's brake test and commission inspection have no history
    return new_texts


def test_each_step_of_each_cycle_is_mailed_once(world, mailed):
    world.run(hours=15)
    assert mailed() == []
    world.run(hours=1)
    [near] = mailed()
    assert "Due soon: ТО-1, Car 101" in near
    assert "16 of 20 h on the line" in near
    assert f"/assets/{world.train.id}/record/maintenance.to1/" in near
    world.run(hours=1)
    assert mailed() == mailed() == []
    world.run(hours=4)
    assert mailed()[0].startswith("Overdue: ТО-1")
    world.sign(world.maintain())
    world.run(hours=18)
    assert mailed()[0].startswith("Due soon: ТО-1")


def test_a_date_is_announced_as_it_nears_and_again_when_it_passes(world, mailed, clock):
    clock.shift(timedelta(days=10))
    assert mailed() == []
    clock.shift(timedelta(days=1))
    assert "Due soon: ТО-2" in mailed()[0]
    clock.shift(timedelta(days=3))
    assert "Overdue: ТО-2" in mailed()[0]
    assert mailed() == []


def test_the_nearest_supervisors_are_told_each_in_their_language(world, mailed):
    Message.objects.all().delete()
    world.run(hours=18)
    mailed()
    texts = {message.person.username: message.text for message in Message.objects.all()}
    assert texts.keys() == {"foreman", "deputy"}
    assert "18 из 20 ч" in texts["deputy"]


def test_with_nobody_in_the_depot_to_tell_it_goes_up_the_tree(world, mailed):
    for person in (world.foreman, world.deputy):
        world.save(saving.save_person, person, email="")
    world.run(hours=18)
    mailed()
    assert Message.objects.latest("id").person == world.chief


def test_a_stored_asset_stops_reminding(world, mailed):
    world.update(world.car, status="stored")
    world.run(hours=18)
    assert mailed() == []


class Inbox:
    def __init__(self):
        self.letters = []

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address.startswith("deputy@"):
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.letters.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


def test_mail_outlasts_an_smtp_outage_and_one_bad_address(world, mailed, settings, clock):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    send_owed(now=world.now)
    assert not Message.objects.exclude(sent_at=None).exists()

    server = Controller(Inbox(), hostname="127.0.0.1", port=settings.EMAIL_PORT)
    server.start()
    try:
        for _ in range(3):
            clock.shift(timedelta(hours=1))
            send_owed(now=world.now)
    finally:
        server.stop()
    [letter] = server.handler.letters
    assert letter["Message-ID"] == Message.objects.get(person=world.foreman).message_id
    assert "Braking distance test" in letter.get_body(("html",)).get_content()
    assert "No such mailbox" in Message.objects.get(person=world.deputy).last_error


def test_names_stay_text_in_headers_and_html(world, settings, tmp_path):
    settings.EMAIL_BACKEND = "inspections.deadlines.mail_folder.MailFolderBackend"
    settings.MAIL_DIR = tmp_path
    world.save(saving.save_shared, world.metro, name="Метро\nBcc: x@metro.invalid")
    world.update(world.train, number="<b>1</b>")
    sweep(now=world.now)
    send_owed(now=world.now)
    letter = kept_mail(limit=1)[0]
    assert letter["Subject"].strip().startswith("Метро Bcc: x@metro.invalid: ")
    assert letter["Bcc"] is None
    assert "&lt;b&gt;1&lt;/b&gt;" in letter.get_body(("html",)).get_content()
    assert "<b>1</b>" in letter.get_body(("plain",)).get_content()
