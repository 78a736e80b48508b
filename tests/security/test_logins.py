import re
from datetime import timedelta

import pyotp
import pytest
from django.contrib.auth.tokens import default_token_generator
from django.core.management import call_command
from django.test import Client

from inspections.approvals.passwords import reset_password
from inspections.approvals.people import save_person
from inspections.approvals.posts import save_appointment
from inspections.audit.journals import verify_journals
from inspections.logins.credentials import change_credentials, confirm
from inspections.logins.directory import link_account
from inspections.mail.models import Message
from inspections.mail.outbox import send_owed
from inspections.register.models import Appointment, Certificate, Change
from inspections.rules.errors import RulebookError
from inspections.rules.loading import BUNDLED, load_rulebook, parse_rulebook
from tests.inbox import Inbox, text_of
from tests.refusals import invalid, refused
from tests.servers import free_port
from tests.world import PASSWORD


def log_in(login="fitter", password=PASSWORD, address="192.0.2.1", client=None, **more):
    client = client or Client(REMOTE_ADDR=address)
    return client.post("/login/", {"username": login, "password": password, **more})


def is_in(client):
    return client.get("/account/").status_code == 200


def ask_for_token(client, **given):
    body = {"username": "fitter", "password": PASSWORD, "name": "test"} | given
    return client.post("/api/v1/tokens/", body, content_type="application/json")


@pytest.mark.parametrize("login", ["fitter", "nobody"])
def test_five_wrong_passwords_shut_one_address_out_for_a_quarter_of_an_hour(world, clock, login):
    assert [log_in(login, "guess").status_code for _ in range(6)] == [400] * 5 + [429]
    assert "Try again in 15 min." in log_in(login).text
    refusal = ask_for_token(Client(REMOTE_ADDR="192.0.2.1"), username=login)
    assert (refusal.status_code, int(refusal["Retry-After"]) > 800) == (429, True)
    assert log_in(address="192.0.2.2").status_code == 302
    assert log_in("foreman").status_code == 302
    clock.shift(timedelta(minutes=15))
    assert log_in().status_code == 302


def test_guesses_from_many_addresses_stop_at_fifty_and_leave_signing_alone(world):
    for _ in range(60):
        log_in(password="guess")  # only five of these count
    statuses = [log_in(password="guess", address=f"198.51.100.{n}").status_code for n in range(46)]
    assert statuses == [400] * 45 + [429]
    assert confirm(world.fitter, PASSWORD)
    call_command("unlock", "fitter")
    assert log_in().status_code == 302


def test_one_address_may_try_many_logins_but_not_without_end(world):
    for _ in range(3):
        assert log_in("foreman").status_code == 302  # success is not counted
    statuses = [log_in(f"login{n}", "guess").status_code for n in range(201)]
    assert statuses == [400] * 200 + [429]


@pytest.mark.parametrize(("proxies", "status"), [(0, 429), (1, 400)])
def test_a_forwarded_address_is_believed_only_from_our_own_proxy(world, settings, proxies, status):
    settings.METRO_PROXIES = proxies
    for n in range(6):
        client = Client(headers={"X-Forwarded-For": f"192.0.2.1, 198.51.100.{n}"})
        reply = log_in(password="guess", client=client)
    assert reply.status_code == status


def test_five_wrong_pins_stop_signing_until_an_administrator_sets_a_password(world, api):
    change_credentials(person=world.fitter, current_password=PASSWORD, pin="246810")
    entry, client = world.measure(), api(world.fitter)

    def sign(secret):
        seen = [{"id": entry.uuid, "hash": entry.hash}]
        return client.post("/api/v1/signatures/", {"entries": seen, "secret": secret}).status_code

    for _ in range(4):
        sign("000000")
    confirm(world.fitter, "246810")  # a right one starts the count afresh
    assert [sign("000000") for _ in range(5)] + [sign("246810")] == [400] * 5 + [429]
    with refused("too_often"):
        change_credentials(person=world.fitter, current_password=PASSWORD, pin="135790")
    assert not entry.signatures.exists()
    assert world.measure().pk, "recording needs no secret"
    world.save(save_person, world.fitter, password="another long phrase")
    assert sign("another long phrase") == 201


def test_wrong_tokens_are_limited_and_do_not_stop_a_right_one(world, client, api):
    wrong = {"headers": {"Authorization": "Bearer metro_guess"}}
    assert {client.get("/api/v1/me/", **wrong).status_code for _ in range(20)} == {401}
    assert client.get("/api/v1/me/", **wrong).json()["error"]["code"] == "too_often"
    assert client.get("/calendar/metro_guess.ics").status_code == 429
    assert api(world.fitter).get("/api/v1/me/").status_code == 200


@pytest.mark.parametrize(
    ("asked", "led_to"), [("/board/", "/board/"), ("//elsewhere.invalid/", "/"), ("login", "login")]
)
def test_logging_in_leads_on_only_within_the_metro(world, asked, led_to):
    assert log_in(next=asked).url == led_to


@pytest.fixture
def inbox(settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    with Inbox().listening(settings.EMAIL_PORT) as listening:
        yield listening


def mailed_link(world, inbox, asked="fitter"):
    Client().post("/login/reset/", {"asked": asked})
    send_owed(now=world.now)
    return re.search(r"/login/reset/\S+", text_of(inbox.to("fitter")[-1]))[0]


def test_a_mailed_link_sets_a_password_once_and_ends_old_sessions(world, inbox, page, client):
    old_session, link = page(world.fitter), mailed_link(world, inbox, "FITTER@metro.invalid")
    message = Message.objects.get(person=world.fitter)
    assert link not in message.text + message.html, "administrators and auditors read the outbox"
    assert "too common" in client.post(link, {"password": "password"}).text
    assert client.post(link, {"password": "another long phrase"}).url == "/login/"
    assert client.post(link, {"password": "a third long phrase"}).url == "/login/reset/"
    assert (is_in(client), is_in(old_session), log_in().status_code) == (False, False, 400)
    assert log_in(password="another long phrase").status_code == 302
    assert Change.objects.latest("id").after == {"password": "***"}


def test_a_link_lasts_an_hour_and_is_for_its_own_person(world, inbox, client, clock):
    link = mailed_link(world, inbox)
    assert client.get(link).status_code == 200
    assert (
        client.get(link.replace(f"/{world.fitter.id}/", f"/{world.chief.id}/")).status_code == 302
    )
    clock.shift(timedelta(minutes=61))
    assert client.get(link).status_code == 302


def test_asking_for_a_link_tells_nothing_and_cannot_flood_a_mailbox(world, client):
    for asked in ("fitter", "nobody"):
        replies = [client.post("/login/reset/", {"asked": asked}) for _ in range(4)]
        assert [reply.status_code for reply in replies] == [302, 302, 302, 429]
    assert [message.person for message in Message.objects.all()] == [world.fitter] * 3


@pytest.fixture
def code(world, page, clock):
    """The fitter has turned an authenticator on. Gives its next code."""
    client = page(world.fitter)
    key = re.search(r'authenticator-key">(\w+)', client.get("/account/authenticator/").text)[1]

    def next_code():
        clock.shift(30)
        return pyotp.TOTP(key).at(world.now)

    typed = {"current_password": PASSWORD, "code": "12345"}
    assert key in client.post("/account/authenticator/", typed).text
    assert client.post("/account/authenticator/", typed | {"code": next_code()}).status_code == 302
    return next_code


def test_with_an_authenticator_the_password_alone_is_not_enough_and_a_code_works_once(code, client):
    assert log_in(client=client, next="/board/").url == "/login/code/"
    assert not is_in(client)
    assert client.post("/login/code/", {"code": (used := code())}).url == "/board/"
    assert is_in(client)
    assert ask_for_token(Client()).json()["error"]["fields"][0]["field"] == "code"
    assert ask_for_token(Client(), code=used).status_code == 400
    assert ask_for_token(Client(), code=code()).status_code == 201


def test_codes_cannot_be_guessed_by_giving_the_password_again(code, client):
    for _ in range(5):
        log_in(client=client)
        assert client.post("/login/code/", {"code": "abcdef"}).status_code == 400
    assert client.post("/login/code/", {"code": code()}).status_code == 429


def test_the_code_must_follow_the_password_within_minutes(code, client, clock):
    assert client.post("/login/code/", {"code": code()}).url == "/login/"
    log_in(client=client)
    clock.shift(timedelta(minutes=6))
    assert client.post("/login/code/", {"code": code()}).url == "/login/"


def test_an_authenticator_is_turned_off_with_its_code(world, code, page):
    client, typed = page(world.fitter), {"current_password": PASSWORD, "code": "abcdef"}
    assert client.post("/account/authenticator/", typed).status_code == 400
    client.post("/account/authenticator/", typed | {"code": code()})
    assert log_in().url == "/"


def test_an_administrator_drops_a_lost_authenticator_and_its_owner_is_told(world, code, page):
    world.save(save_person, world.fitter, drop_authenticator=True, email="new@metro.invalid")
    assert log_in().url == "/"
    told = Message.objects.get(person=world.fitter)
    assert (told.address, "Test admin" in told.text) == ("fitter@metro.invalid", True)
    assert page(world.admin).get("/changes/").status_code == 200


def test_a_session_ends_after_four_idle_hours_even_with_a_board_open(world, page, clock):
    client = page(world.foreman)
    for _ in range(3):
        assert is_in(client)
        clock.shift(timedelta(hours=3))
    assert client.get("/board/", headers={"HX-Request": "true"}).status_code == 200
    clock.shift(timedelta(minutes=61))
    assert not is_in(client)


def test_a_leaver_loses_everything_at_once_and_for_good_and_their_signatures_stand(
    world, page, api, client
):
    entry, session, by_token = world.sign(world.measure()), page(world.fitter), api(world.fitter)
    unused = page(world.fitter)
    feed = by_token.post("/api/v1/me/feed/").json()["url"]
    for is_active in (False, True):
        world.save(save_person, world.fitter, is_active=is_active)
        assert not is_in(unused if is_active else session)
        assert (by_token.get("/api/v1/me/").status_code, client.get(feed).status_code) == (401, 404)
        assert log_in().status_code == 400
        assert world.fresh(entry).state == "signed"
    assert not any(report.problem for report in verify_journals())


def test_an_administrator_neither_signs_nor_gives_themselves_the_right_to(world):
    with refused("wrong_post"):
        world.sign(world.measure(), world.admin)
    with refused("own_rights"):
        world.appoint(world.admin, "foreman", "north")
    with refused("own_rights"):
        world.certify(world.admin, "knowledge_test")
    assert not Certificate.objects.filter(person=world.admin).exists()

    world.appoint(world.foreman, "administrator", "metro")
    held = Appointment.objects.get(person=world.foreman, post="foreman")
    with refused("own_rights"):
        world.save(save_appointment, held, by=world.foreman, unit=world.units["metro"])
    world.save(save_appointment, held, by=world.foreman, ends_on=world.now.date())


def test_no_rulebook_lets_an_administrator_sign():
    assert not any(load_rulebook(name).can_sign("administrator") for name in BUNDLED)
    for change in (
        "roles: {supervisor: {right: administer}}",
        "posts: {administrator: {rights: [administer, supervise]}}",
    ):
        with pytest.raises(RulebookError, match="do not include signing"):
            parse_rulebook(
                f"name: ours\ntitle: Ours\nextends: ru-model\n{change}", file="ours.yaml"
            )


def test_an_administrator_takes_no_login_over_unnoticed_nor_their_own_without_its_password(world):
    world.save(save_person, world.fitter, is_active=False)
    taken = {"is_active": True, "password": "another long phrase", "email": "x@metro.invalid"}
    world.save(save_person, world.fitter, **taken)
    assert Message.objects.get().address == "fitter@metro.invalid"
    with invalid("password"):
        world.save(save_person, world.admin, password="another long phrase")


def test_a_reset_link_buys_no_more_guesses_at_the_code(world, code, inbox, client):
    for _ in range(5):
        ask_for_token(client, code="abcdef")
    client.post(mailed_link(world, inbox), {"password": "another long phrase"})
    assert ask_for_token(client, password="another long phrase", code=code()).status_code == 429


def test_a_session_key_that_is_no_key_is_no_session(world, client):
    assert client.get("/", headers={"Cookie": r'sessionid="aaaaaaaaaa\000"'}).status_code == 302


def test_a_session_from_the_directory_cannot_win_a_password_by_changing_its_own_address(world):
    """Whoever runs the directory could have opened that session."""
    world.release()  # so that the metro is no longer being set up
    world.appoint(world.foreman, "administrator", "metro")
    link_account(foreman := world.fresh(world.foreman), "subject")
    save_person(foreman, {"email": "operator@example.org"}, by=foreman, now=world.now)
    key = default_token_generator.make_token(world.fresh(foreman))
    reset_password(person_id=foreman.id, key=key, password="another horse 9", now=world.now)
    assert world.fresh(foreman).awaits_signature
