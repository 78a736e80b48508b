"""Directory login, against a real OpenID provider."""

import json
import re
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta

import pyotp
import pytest
import requests
import time_machine
from django.conf import settings as defaults
from django.test import Client, RequestFactory
from django.utils import timezone
from joserfc import jwt
from joserfc.jwk import RSAKey

from inspections.approvals.people import save_person
from inspections.errors import Refused
from inspections.journal.models import Entry
from inspections.logins import provider
from inspections.logins.credentials import confirm
from inspections.mail.models import Message
from inspections.register.models import Appointment, Person
from inspections.rules.errors import InputError
from tests.audit.forging import verify
from tests.directory import Directory
from tests.refusals import refused
from tests.servers import ROOT, free_port
from tests.world import PASSWORD

pytestmark = [pytest.mark.process, pytest.mark.slow]
PIN = "135790"
UNVERIFIED = "reply could not be verified"


@pytest.fixture(scope="module")
def _running(tmp_path_factory):
    with Directory(tmp_path_factory.mktemp("directory")).running(defaults.METRO_URL) as directory:
        directory.add("fitter")
        yield directory


@pytest.fixture
def directory(_running, settings):
    for name, value in _running.settings.items():
        setattr(settings, name, value)
    return _running


def real_time(ahead=0):
    """The test metro lives in a fixed night, but the provider's tokens carry today's date."""
    return time_machine.travel(time_machine.escape_hatch.time.time() + ahead)


class Visitor(Client):
    def __init__(self, directory, **headers):
        super().__init__(headers=headers)
        self.directory = directory

    def set_out(self, login, onward="", edit=str):
        """The address to which the directory sends them back."""
        with real_time():
            address = self.get("/login/directory/", {"next": onward}).url
        return self.directory.answer(edit(address), login)

    def come_back(self, address, late=0):
        with real_time(late):
            reply = self.get(address)
        return self.get(reply.url, follow=True)

    def enter(self, login, **how):
        return self.come_back(self.set_out(login, **how))

    def link(self, login, secret=PASSWORD, **how):
        assert place(self.enter(login, **how)) == "/login/link/"
        return self.post("/login/link/", {"password": secret}, follow=True)

    def choose_pin(self, pin=PIN, again=PIN):
        return self.post("/account/pin/", {"pin": pin, "again": again})

    @property
    def who(self):
        person = Person.objects.filter(id=self.session.get("_auth_user_id")).first()
        return person and person.username


@pytest.fixture
def visitor(world, directory):
    return lambda **headers: Visitor(directory, **headers)


def place(reply):
    return reply.request["PATH_INFO"]


def is_turned_back(reply, words):
    return place(reply) == "/login/" and words in reply.text and reply.client.who is None


def newcomer(world, directory, login, post):
    """Someone in the register and in the directory, who has no password here."""
    values = {"username": login, "name": login, "email": f"{login}@metro.invalid"}
    person = world.save(save_person, Person(), unit=world.units["north"], **values)
    world.appoint(person, post, "north")
    world.certify(person, "knowledge_test")
    if waiting():  # a foreman's post
        world.sign(waiting(), world.deputy)
    directory.add(login)
    return person


def waiting():
    return list(Entry.objects.filter(kind="register_change", pending__isnull=False).order_by("id"))


class TestSomeoneWithAPassword:
    def test_gives_it_once_and_then_needs_the_directory_alone(self, committed_world, visitor):
        """With no transaction around the test, so that a write in a GET's snapshot would fail."""
        first, second = visitor(), visitor()
        assert place(first.link("fitter", onward="/deadlines/")) == "/deadlines/"
        assert place(second.enter("fitter", onward="/deadlines/")) == "/deadlines/"
        assert (first.who, second.who) == ("fitter", "fitter")

    def test_is_not_led_to_another_site(self, visitor):
        reply = visitor().link("fitter", onward="//elsewhere.invalid/")
        assert reply.redirect_chain[0][0] == "/"

    def test_is_still_asked_for_the_authenticators_code(self, world, visitor):
        visitor().link("fitter")
        key = pyotp.random_base32()
        Person.objects.filter(username="fitter").update(authenticator_key=key)
        phone = visitor()
        assert (place(phone.enter("fitter")), phone.who) == ("/login/code/", None)
        phone.post("/login/code/", {"code": pyotp.TOTP(key).at(world.now)})
        assert phone.who == "fitter"

    def test_is_not_kept_out_by_a_strangers_guesses_at_the_password(self, visitor):
        visitor().link("fitter")
        guess = {"username": "fitter", "password": "guess"}
        assert [Client().post("/login/", guess).status_code for _ in range(6)][-1] == 429
        assert visitor().enter("fitter").client.who == "fitter"

    def test_cannot_be_taken_over_by_an_administrator_who_renames_them(
        self, world, directory, visitor
    ):
        directory.add("spare")
        world.save(save_person, world.foreman, username="spare")
        phone = visitor()
        assert place(phone.enter("spare")) == "/login/link/"
        guesses = [phone.post("/login/link/", {"password": "guess"}).status_code for _ in range(6)]
        assert (guesses, phone.who) == ([400] * 5 + [429], None)
        world.save(save_person, world.foreman, username="SPARE")
        assert phone.post("/login/link/", {"password": "guess"}).status_code == 429
        assert confirm(world.fresh(world.foreman), PASSWORD)

    def test_a_new_password_ends_the_link_that_the_old_one_made(self, world, visitor):
        visitor().link("fitter")
        world.save(save_person, world.fitter, password="another horse")
        reply = visitor().enter("fitter")
        assert (place(reply), reply.client.who) == ("/login/link/", None)

    def test_a_new_account_under_the_same_name_is_a_stranger(self, directory, visitor):
        visitor().link("fitter")
        directory.add("fitter")
        reply = visitor().enter("fitter")
        assert (place(reply), reply.client.who) == ("/login/link/", None)

    def test_the_next_person_on_a_shared_phone_replaces_the_last(self, world, visitor):
        (phone := visitor()).force_login(world.foreman)
        phone.link("fitter")
        assert phone.who == "fitter"


class TestSomeoneWithNoPassword:
    def test_chooses_a_pin_and_signs_with_that_alone(self, committed_world, directory, visitor):
        world = committed_world
        person, phone = newcomer(world, directory, "newcomer", "fitter"), visitor()
        assert place(phone.enter("newcomer")) == "/account/pin/"
        with pytest.raises(InputError, match="no PIN yet"):
            confirm(world.fresh(person), "directory horse")
        assert "The two PINs differ" in phone.choose_pin(again="135791").text
        assert "6 to 12 digits" in phone.choose_pin("12", "12").text
        assert phone.choose_pin().status_code == 302
        with pytest.raises(InputError, match="Wrong password or PIN"):
            confirm(world.fresh(person), "directory horse")
        assert confirm(world.fresh(person), PIN)
        assert "впервые вошли" in Message.objects.get(person=person).text
        assert (waiting(), verify()) == ([], [])

    def test_the_directory_never_replaces_a_pin(self, world, directory, visitor):
        person, first, second = newcomer(world, directory, "new", "fitter"), visitor(), visitor()
        for phone in (first, second):
            phone.enter("new")
        first.choose_pin()
        assert second.choose_pin("222222", "222222").status_code == 400
        assert second.post("/account/pin/", {"secret": "1", "pin": "222222"}).status_code == 400
        assert world.fresh(person).check_pin(PIN)
        assert second.post("/account/pin/", {"secret": PIN, "pin": "222222"}).status_code == 302
        assert world.fresh(person).check_pin("222222")

    def test_a_phone_left_logged_in_cannot_choose_it(self, world, directory, visitor):
        person, phone = newcomer(world, directory, "new", "fitter"), visitor()
        with real_time():
            phone.enter("new")
        with real_time(timedelta(minutes=11).total_seconds()):
            assert "Log in once more" in phone.choose_pin().text
        assert not world.fresh(person).pin

    def test_a_foreman_signs_only_once_a_supervisor_has_confirmed_it(
        self, world, directory, visitor, page
    ):
        person, phone = newcomer(world, directory, "new", "foreman"), visitor()
        defect = world.thin_flange()
        for step in (lambda: phone.enter("new"), phone.choose_pin):
            step()
            with refused("not_confirmed"):
                world.void(defect, world.fresh(person))
            [entry] = waiting()
            shown = page(world.deputy).get(entry.get_absolute_url()).text
            assert "under a name that Test admin gave" in shown
            with real_time(60):
                world.sign(entry, world.deputy)
        assert not world.fresh(person).awaits_signature

    def test_a_foreman_who_administers_cannot_become_a_second_signer(
        self, world, directory, visitor
    ):
        person = newcomer(world, directory, "new", "fitter")
        world.appoint(world.foreman, "administrator", "metro")
        directory.add("spare")
        save_person(person, {"username": "spare"}, by=world.foreman, now=world.now)
        visitor().enter("spare")
        assert world.fresh(person).awaits_signature
        assert world.foreman.id in waiting()[-1].typed_details.barred

    def test_a_second_account_under_their_name_is_refused(self, world, directory, visitor):
        newcomer(world, directory, "new", "fitter")
        visitor().enter("new")
        directory.add("new")
        assert is_turned_back(visitor().enter("new"), "belongs to another account")


class TestWhoIsMeant:
    def test_a_stranger_is_told_so_and_is_not_registered(self, directory, visitor):
        before = (Person.objects.count(), Appointment.objects.count())
        directory.add("stranger")
        reply = visitor().enter("stranger", onward="/app/")
        assert is_turned_back(reply, "knows you as “stranger”, but no such person")
        assert 'name="next" value="/app/"' in reply.text
        assert (Person.objects.count(), Appointment.objects.count()) == before

    def test_a_leaver_is_refused(self, world, visitor):
        visitor().link("fitter")
        world.save(save_person, world.fitter, is_active=False)
        assert is_turned_back(visitor().enter("fitter"), "no such person")

    @pytest.mark.parametrize(
        ("account", "is_meant"), [("PETRO1", True), ("petro01", False), ("рetro1", False)]
    )
    def test_only_case_may_differ(self, world, directory, visitor, account, is_meant):
        world.save(save_person, Person(), username="petro1", name="P", unit=world.units["north"])
        directory.add(account)
        assert visitor().enter(account).client.who == ("petro1" if is_meant else None)

    def test_an_email_address_must_be_verified_and_one_persons(
        self, world, directory, visitor, settings
    ):
        settings.METRO_OIDC_CLAIM = "email"
        for doubtful in ({}, {"verified": "no"}):
            directory.add("mailer", email="Driver@metro.invalid", **doubtful)
            assert is_turned_back(visitor().enter("mailer"), "has not verified your email")
        directory.add("mailer", email="Driver@metro.invalid", verified="yes")
        assert visitor().link("mailer").client.who == "driver"
        world.save(save_person, world.fitter, email="driver@metro.invalid")
        assert is_turned_back(visitor().enter("mailer"), "fits more than one person")

    def test_a_claim_that_is_not_sent_is_named(self, visitor, settings):
        settings.METRO_OIDC_CLAIM = "staff_number"
        assert is_turned_back(visitor().enter("fitter"), "did not send your “staff_number”")


@pytest.fixture
def altering(monkeypatch):
    """Changes the provider's real reply on its way, to one that a faulty provider might give."""

    def alter(change):
        send = requests.Session.send

        def altered(session, request, **options):
            reply = send(session, request, **options)
            if request.url.endswith("/token"):
                reply._content = json.dumps(change(reply.json())).encode()
            return reply

        monkeypatch.setattr(requests.Session, "send", altered)

    return alter


def signed_again(directory, key=None, without=(), **changed):
    def change(reply):
        token = jwt.decode(reply["id_token"], directory.key)
        claims = {name: token.claims[name] for name in token.claims.keys() - set(without)}
        return reply | {
            "id_token": jwt.encode(token.header, claims | changed, key or directory.key)
        }

    return change


class TestTheReply:
    def test_works_once_and_only_in_the_browser_that_asked(self, visitor):
        phone = visitor()
        address = phone.set_out("fitter")
        assert is_turned_back(visitor().come_back(address), "used or out of date")
        assert place(phone.come_back(address)) == "/login/link/"
        assert is_turned_back(phone.come_back(address), "used or out of date")

    @pytest.mark.parametrize("parameter", ["nonce", "code_challenge"])
    def test_to_another_request_is_refused(self, visitor, parameter):
        def edit(address):
            return re.sub(f"(?<=&{parameter}=)[^&]+", "A" * 43, address)

        assert is_turned_back(visitor().enter("fitter", edit=edit), UNVERIFIED)

    def test_that_has_expired_is_refused(self, visitor, caplog):
        phone = visitor()
        assert is_turned_back(phone.come_back(phone.set_out("fitter"), late=600), UNVERIFIED)
        assert "expired" in caplog.text

    @pytest.mark.parametrize(
        ("change", "logged"),
        [
            ({"iss": "https://elsewhere.invalid"}, "iss"),
            ({"aud": "another-client"}, "aud"),
            ({"key": RSAKey.generate_key(2048)}, "bad_signature"),
        ],
    )
    def test_of_another_issuer_audience_or_key_is_refused(
        self, directory, visitor, altering, caplog, change, logged
    ):
        altering(signed_again(directory, **change))
        assert is_turned_back(visitor().enter("fitter"), UNVERIFIED)
        assert re.search(f"InvalidIDTokenError.*{logged}", caplog.text)

    def test_with_no_id_token_is_refused_whatever_else_it_says(self, visitor, altering):
        said = {"sub": "1", "preferred_username": "fitter"}
        altering(lambda reply: {"access_token": reply["access_token"], "userinfo": said})
        assert is_turned_back(visitor().enter("fitter"), UNVERIFIED)

    def test_from_an_earlier_session_at_the_directory_is_refused(
        self, directory, visitor, altering
    ):
        altering(signed_again(directory, auth_time=1))
        assert is_turned_back(visitor().enter("fitter"), "did not ask who you are")

    def test_may_leave_the_name_to_the_userinfo_endpoint(self, directory, visitor, altering):
        altering(signed_again(directory, without=["preferred_username"]))
        assert visitor().link("fitter").client.who == "fitter"

    def test_that_says_no_is_told_in_the_persons_language(self, visitor):
        phone = visitor(accept_language="ru")
        address = re.sub("code=[^&]+", "error=access_denied", phone.set_out("fitter"))
        assert is_turned_back(phone.come_back(address), "отказала во входе")


class TestAnOutage:
    @pytest.fixture
    def hung(self, directory, settings):
        """An address that takes connections and never answers."""
        with socket.create_server(("127.0.0.1", 0)) as listener:
            settings.METRO_OIDC_ISSUER = f"https://127.0.0.1:{listener.getsockname()[1]}"
            yield listener

    def test_is_said_and_passwords_go_on_working(self, visitor, settings):
        settings.METRO_OIDC_ISSUER = f"https://127.0.0.1:{free_port()}"
        phone = visitor()
        assert is_turned_back(phone.get("/login/directory/", follow=True), "does not answer")
        phone.post("/login/", {"username": "fitter", "password": PASSWORD})
        assert phone.who == "fitter"

    def test_holds_only_two_of_a_web_process_threads_and_not_for_good(self, hung):
        def code_of_refusal(_number):
            with pytest.raises(Refused) as refusal:
                provider.begin(RequestFactory().get("/"), onward="", now=timezone.now())
            return refusal.value.code

        with ThreadPoolExecutor(4) as pool:
            assert set(pool.map(code_of_refusal, range(4), timeout=60)) == {"directory_silent"}
        hung.setblocking(False)
        calls = 0
        with suppress(BlockingIOError):
            while hung.accept()[0].close() is None:
                calls += 1
        assert calls == 2


class TestTheCheckOfAnInstallation:
    def test_finds_nothing_in_one_that_works_or_is_off(self, directory, settings, monkeypatch):
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", requests.certs.where())
        assert provider.provider_problem() is None
        settings.METRO_OIDC_ISSUER = ""
        assert provider.provider_problem() is None

    @pytest.mark.parametrize(
        ("name", "value", "advice"),
        [
            ("ISSUER", "http://directory.invalid", "https address"),
            ("ISSUER", "https://127.0.0.1:{closed}", "does not answer. Check METRO_OIDC_ISSUER"),
            ("ISSUER", "{issuer}/", "exact issuer"),
            ("ISSUER", "{url}", "exact issuer"),
            ("CLIENT_ID", "", "METRO_OIDC_CLIENT_ID is empty"),
            ("CLIENT_SECRET", "wrong", "METRO_OIDC_CLIENT_SECRET"),
            ("CA", "", "Set METRO_OIDC_CA"),
            ("CA", "{folder}/missing.pem", "does not exist"),
        ],
    )
    def test_says_what_to_mend(self, directory, settings, name, value, advice):
        setattr(settings, f"METRO_OIDC_{name}", value.format(closed=free_port(), **vars(directory)))
        assert advice in provider.provider_problem()


def test_without_an_issuer_nothing_offers_it(world, client):
    assert "directory" not in client.get("/login/").text
    assert client.get("/login/directory/").status_code == 404


def test_a_web_process_loads_authlib_only_when_it_is_used():
    program = "import sys, metro.wsgi, metro.urls; sys.exit('authlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT, timeout=120).returncode == 0
