"""What goes over the wire to a real SMTP server."""

from urllib.parse import quote

import environ
import pytest
import trustme

from inspections.mail.models import Message
from inspections.mail.outbox import send_owed
from tests.inbox import Inbox, text_of
from tests.servers import free_port, wait_for
from tests.services.cluster import Cluster

pytestmark = [
    pytest.mark.filterwarnings("ignore:Requiring AUTH while not requiring TLS"),
    pytest.mark.filterwarnings("ignore:Session.login_data is deprecated"),
]
LOGIN = ("records@metro.invalid", "p@ss:w/rd+ %1")
SCHEMES = ["smtp+tls", "smtp+ssl"]
SUBJECT = "Колёсная пара не годна. " * 60
TEXT = "Износ выше нормы = 2 мм \n.\nНа всех осях.\n"


def email_url(scheme, port, login=LOGIN):
    return f"{scheme}://{':'.join(quote(part, safe='') for part in login)}@127.0.0.1:{port}"


@pytest.fixture
def send(world, settings):
    """Sends one Russian mail to the server at this EMAIL_URL, and gives its row."""

    def sent(url):
        for name, value in environ.Env.email_url_config(url).items():
            setattr(settings, name, value)
        settings.DEFAULT_FROM_EMAIL = "Метрополитен <records@metro.invalid>"
        message = Message.objects.create(
            message_id="<1@metro.invalid>",
            person=world.foreman,
            address=world.foreman.email,
            subject=SUBJECT.strip(),
            text=TEXT,
            html=f"<p>{SUBJECT}</p>",
            created_at=world.now,
            next_attempt_at=world.now,
        )
        send_owed(now=world.now)
        return world.fresh(message)

    return sent


@pytest.fixture
def authority(tmp_path, monkeypatch):
    """An operator's own, trusted as the docs say."""
    (own := trustme.CA()).cert_pem.write_to_path(tmp_path / "ca.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
    return own


@pytest.mark.parametrize("offers_8bit", [True, False])
def test_russian_mail_goes_as_seven_bit_text_in_short_lines(send, offers_8bit):
    inbox = Inbox()
    inbox.offers_8bit = offers_8bit
    with inbox.listening(port := free_port()):
        assert send(f"smtp://127.0.0.1:{port}").state == "sent"
    [envelope], [letter] = inbox.envelopes, inbox.letters
    assert envelope.content.isascii()
    lines = envelope.content.split(b"\r\n")
    assert max(map(len, lines)) <= 100
    assert not any(b"\r" in line or b"\n" in line for line in lines)
    # A subject that is folded before its first word is parsed with that space.
    assert letter["Subject"].lstrip() == SUBJECT.strip()
    assert letter["From"].addresses[0].display_name == "Метрополитен"
    assert text_of(letter).replace("\r\n", "\n") == TEXT
    assert text_of(letter, "html") == f"<p>{SUBJECT}</p>"


@pytest.mark.parametrize("scheme", SCHEMES)
def test_mail_is_sent_over_tls_with_a_login(send, authority, scheme):
    port, certificate = free_port(), authority.issue_cert("127.0.0.1")
    with Inbox().listening_securely(port, scheme, certificate, LOGIN) as inbox:
        assert send(email_url(scheme, port)).state == "sent"
    assert (inbox.logins, len(inbox.letters)) == ([LOGIN], 1)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("fault", ["local issuer", "mismatch"])
def test_an_untrusted_server_gets_no_password_and_the_mail_stays_owed(
    send, authority, scheme, fault
):
    certificate = (
        authority.issue_cert("other.invalid")
        if fault == "mismatch"
        else trustme.CA().issue_cert("127.0.0.1")
    )
    with Inbox().listening_securely(port := free_port(), scheme, certificate, LOGIN) as inbox:
        message = send(email_url(scheme, port))
    attempt = message.attempts.get()
    assert (message.state, attempt.outcome) == ("waiting", "unreachable")
    assert (inbox.logins, inbox.letters) == ([], [])
    assert "EMAIL_URL" in attempt.reply
    assert fault in attempt.reply


def test_a_server_that_offers_no_starttls_gets_no_password(send):
    inbox = Inbox()
    options = {
        "auth_require_tls": False,
        "authenticator": lambda *given: inbox.logins.append(given),
    }
    with inbox.listening(port := free_port(), **options):
        message = send(email_url("smtp+tls", port))
    assert (message.state, inbox.logins, inbox.letters) == ("waiting", [], [])
    assert "STARTTLS" in message.attempts.get().reply


def test_a_wrong_password_loses_no_mail(send, authority):
    port, certificate = free_port(), authority.issue_cert("127.0.0.1")
    with Inbox().listening_securely(port, "smtp+tls", certificate, LOGIN):
        message = send(email_url("smtp+tls", port, ("records", "wrong")))
    assert (message.state, "535" in message.attempts.get().reply) == ("waiting", True)


@pytest.mark.slow
@pytest.mark.process
def test_a_worker_sends_over_tls_to_a_server_of_a_private_authority(tmp_path, authority):
    metro = Cluster(tmp_path / "metro")
    metro.env["EMAIL_URL"] = email_url("smtp+tls", metro.smtp_port)
    metro.ask("set_up", 1)
    certificate = authority.issue_cert("127.0.0.1")
    with Inbox().listening_securely(metro.smtp_port, "smtp+tls", certificate, LOGIN) as inbox:
        try:
            metro.start("worker", "reminders")
            metro.start("beat", "beat")
            wait_for(lambda: inbox.letters, 180)
        finally:
            metro.close()
    assert set(inbox.logins) == {LOGIN}
    assert all(envelope.content.isascii() for envelope in inbox.envelopes)
    assert LOGIN[1] not in metro.logs()
