"""A real SMTP server on loopback."""

from contextlib import contextmanager
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller


class Inbox:
    """`replies` holds what it answers for some logins, in place of accepting their mail."""

    def __init__(self, **replies):
        self.letters, self.replies = [], replies

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if reply := self.replies.get(address.partition("@")[0]):
            return reply
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.letters.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    def to(self, login):
        return [letter for letter in self.letters if letter["To"].startswith(f"{login}@")]

    @contextmanager
    def listening(self, port):
        server = Controller(self, hostname="127.0.0.1", port=port, ready_timeout=60)
        server.start()
        try:
            yield self
        finally:
            server.stop()


def text_of(letter, kind="plain"):
    return letter.get_body((kind,)).get_content()
