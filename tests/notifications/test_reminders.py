from datetime import date, timedelta

import pytest

from inspections.approvals.instruments import save_instrument
from inspections.approvals.people import save_person
from inspections.approvals.settings import save_settings
from inspections.mail.folder import kept_mail
from inspections.mail.models import Message
from inspections.mail.outbox import send_owed
from inspections.notifications.awaiting import announce_pending
from inspections.notifications.reminders import sweep


@pytest.fixture
def mailed(world):
    """Sweeps, and gives the texts that the foreman has not been shown yet."""
    world.save(save_person, world.foreman, language="en")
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
    world.run(hours=18, ended_at=world.now)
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
        world.save(save_person, person, email="")
    world.run(hours=18)
    mailed()
    assert Message.objects.latest("id").person == world.chief


def test_a_stored_asset_stops_reminding(world, mailed):
    world.update(world.car, status="stored")
    world.run(hours=18)
    assert mailed() == []


def test_names_stay_text_in_headers_and_html(world, settings, tmp_path):
    settings.EMAIL_BACKEND = "inspections.mail.folder.MailFolderBackend"
    settings.MAIL_DIR = tmp_path
    world.save(save_settings, world.metro, name="Метро\nBcc: x@metro.invalid")
    world.update(world.train, number="<b>1</b>")
    sweep(now=world.now)
    send_owed(now=world.now)
    letter = kept_mail(limit=1)[0]
    assert letter["Subject"].strip().startswith("Метро Bcc: x@metro.invalid: ")
    assert letter["Bcc"] is None
    assert "&lt;b&gt;1&lt;/b&gt;" in letter.get_body(("html",)).get_content()
    assert "<b>1</b>" in letter.get_body(("plain",)).get_content()


def told(person):
    return [message.text for message in Message.objects.filter(person=person).order_by("id")]


def test_a_digest_comes_once_a_day_at_the_persons_hour(world, mailed, clock):
    world.save(save_person, world.foreman, digest_hour=9)
    assert mailed() == []
    world.run(hours=18)
    assert mailed() == []
    clock.shift(timedelta(hours=4, minutes=20))  # 08:50
    world.run(hours=3)
    assert mailed() == []
    clock.shift(timedelta(minutes=10))
    [digest] = mailed()
    assert (digest.count("ТО-1"), digest.startswith("Overdue: ТО-1")) == (1, True)
    world.run_far(3500)
    clock.shift(timedelta(hours=23, minutes=50))
    assert mailed() == []
    clock.shift(timedelta(minutes=10))
    assert mailed()[0].startswith("Due soon: ТО-2")


def test_what_was_done_before_the_digest_is_left_out_of_it(world, mailed, clock):
    world.save(save_person, world.foreman, digest_hour=9)
    mailed()
    world.run(hours=18)
    mailed()
    world.sign(world.maintain())
    clock.shift(timedelta(hours=5))
    assert mailed() == []


def test_a_day_of_downtime_loses_nothing_and_a_repeated_sweep_doubles_nothing(world, mailed, clock):
    world.save(save_person, world.foreman, digest_hour=9)
    clock.shift(timedelta(days=10, hours=5))
    assert mailed() == []
    clock.shift(timedelta(days=1, hours=18))  # past the next digest, and before the one after
    [digest] = mailed()
    assert "Due soon: ТО-2" in digest
    assert mailed() == mailed() == []


def test_what_stays_overdue_climbs_a_level_at_a_time(world, clock):
    head = world.hire("head", "depot_head", "north")
    world.update(world.train, responsible=world.fitter)
    escalation, reached = (world.fitter, world.foreman, head, world.chief), []
    for _step in escalation:
        sweep(now=world.now)
        reached.append([len(told(person)) for person in escalation])
        clock.shift(timedelta(days=3))
    assert reached == [[1, 0, 0, 0], [1, 1, 0, 0], [1, 1, 1, 0], [1, 1, 1, 1]]


def test_certificates_calibrations_and_repairs_remind_until_renewed_or_withdrawn(
    world, mailed, clock
):
    world.save(save_instrument, world.gauge, calibrated_until=date(2026, 6, 11))
    world.fitter.certificates.filter(kind="axle_testing").update(expires_on=date(2026, 6, 1))
    world.maintain("to1", "seal_missing")
    clock.shift(timedelta(minutes=5))
    [text] = mailed()
    assert ("Gauge № 7" in text, "Test fitter" in text, "Defect" in text) == (True, True, False)
    assert "/people/" in told(world.fitter)[0]
    clock.shift(timedelta(days=8))
    assert "Due soon: Defect №" in mailed()[0]
    world.certify(world.fitter, "axle_testing")
    world.save(save_instrument, world.gauge, in_use=False)
    clock.shift(timedelta(days=30))
    [text] = mailed()
    assert ("Gauge" in text, "Test fitter" in text, "Overdue: Defect №" in text) == (
        False,
        False,
        True,
    )


def test_an_unfit_finding_and_an_entry_to_sign_are_told_at_once(world):
    world.save(save_person, world.foreman, language="en", digest_hour=9)
    entry = world.thin_flange().entry
    announce_pending(now=world.now)
    [finding] = told(world.foreman)
    assert ("24.8" in finding, told(world.colleague)) == (True, [])
    world.sign(entry, world.fitter)
    for _again in range(2):
        announce_pending(now=world.now)
    [_finding, waiting] = told(world.foreman)
    assert entry.get_absolute_url() in waiting
    assert told(world.outsider) == told(world.chief) == []
