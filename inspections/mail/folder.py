"""With no SMTP server set, mail is kept in a Maildir, which any mail program can open."""

import mailbox
from collections.abc import Sequence
from email import message_from_bytes, policy
from email.message import EmailMessage as ParsedMail

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend


def _folder() -> mailbox.Maildir:
    for name in ("tmp", "new", "cur"):
        (settings.MAIL_DIR / name).mkdir(parents=True, exist_ok=True)
    return mailbox.Maildir(settings.MAIL_DIR)


class MailFolderBackend(BaseEmailBackend):
    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        for mail in email_messages:
            _folder().add(mail.message().as_bytes())
        return len(email_messages)


def kept_mail(limit: int) -> list[ParsedMail]:
    """The newest first."""
    folder = _folder()
    keys = sorted(folder.keys(), reverse=True)[:limit]
    return [message_from_bytes(folder.get_bytes(key), policy=policy.default) for key in keys]
