"""A real SMTP server on loopback."""

import ssl
from contextlib import contextmanager
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult


class Inbox:
    """`replies` holds what it answers for some logins, in place of accepting their mail."""

    def __init__(self, **replies):
        self.letters, self.replies = [], replies
        self.envelopes, self.logins, self.offers_8bit = [], [], True

    async def handle_EHLO(self, server, session, envelope, hostname, offers):  # noqa: N802
        session.host_name = hostname
        return [offer for offer in offers if self.offers_8bit or "8BITMIME" not in offer]

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if reply := self.replies.get(address.partition("@")[0]):
            return reply
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.envelopes.append(envelope)
        self.letters.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    def to(self, login):
        return [letter for letter in self.letters if letter["To"].startswith(f"{login}@")]

    @contextmanager
    def listening(self, port, host="127.0.0.1", **options):
        server = Controller(self, hostname=host, port=port, ready_timeout=60, **options)
        server.start()
        try:
            yield self
        finally:
            server.stop()

    def listening_securely(self, port, scheme, certificate, login):
        """As `smtp+tls` or `smtp+ssl`, and only for this name and password."""

        def authenticate(server, session, envelope, mechanism, given):
            self.logins.append((given.login.decode(), given.password.decode()))
            return AuthResult(success=self.logins[-1] == login, handled=False)

        certificate.configure_cert(context := ssl.create_default_context(ssl.Purpose.CLIENT_AUTH))
        # aiosmtpd counts only STARTTLS as TLS.
        secured = {
            "smtp+tls": {"tls_context": context, "require_starttls": True},
            "smtp+ssl": {"ssl_context": context, "auth_require_tls": False},
        }
        return self.listening(
            port, authenticator=authenticate, auth_required=True, **secured[scheme]
        )


def text_of(letter, kind="plain"):
    return letter.get_body((kind,)).get_content()
