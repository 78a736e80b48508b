"""Mail is queued as rows and sent by the worker, at least once."""

import logging
import smtplib
import ssl
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from email.charset import QP, Charset
from typing import Any
from urllib.parse import urlsplit
from uuid import uuid4

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import EmailMultiAlternatives
from django.core.mail.message import sanitize_address
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from inspections.database.jobs import claim
from inspections.errors import Refused
from inspections.mail.models import Attempt, Message
from inspections.register.access import access_of
from inspections.register.models import Metro, Person
from inspections.rules.schema import Right

logger = logging.getLogger(__name__)
BATCH = 100
LONGEST_WAIT = timedelta(hours=1)
DEFERRED_FOR = timedelta(days=5)
KEPT = timedelta(days=90)
# Stands for the link to set a password, made only as the mail leaves: others read the outbox.
RESET_LINK = "[link]"
ABOUT_OUR_SERVER = (421, 454, 530)  # closing down; TLS or login wanted
Outcome = Attempt.Outcome
# Django would send 8-bit text without asking the server (RFC 6152). Every server takes 7-bit text.
SEVEN_BIT = Charset("utf-8")
SEVEN_BIT.body_encoding = QP


@contextmanager
def language_of(person: Person, metro: Metro) -> Iterator[None]:
    language = person.language or metro.language
    with translation.override(language), timezone.override(metro.time_zone):
        yield


def queue_mail(
    *,
    person: Person,
    subject: str,
    template: str,
    context: dict[str, Any],
    metro: Metro,
    now: datetime,
    has_reset_link: bool = False,
) -> None:
    """Call within `language_of`. `template` names a .txt and an .html file."""
    context = {**context, "subject": subject, "metro": metro, "site": settings.METRO_URL}
    Message.objects.create(
        message_id=f"<{uuid4()}@{urlsplit(settings.METRO_URL).hostname}>",
        person=person,
        address=person.email,
        subject=" ".join(f"{metro.name}: {subject}".split()),
        text=render_to_string(f"{template}.txt", context),
        html=render_to_string(f"{template}.html", context),
        has_reset_link=has_reset_link,
        created_at=now,
        next_attempt_at=now,
    )


def send_owed(*, now: datetime) -> None:
    started = time.monotonic()
    owed = Message.objects.filter(next_attempt_at__lte=now).order_by("next_attempt_at", "id")
    for message in owed[:BATCH]:
        attempt = _begin_attempt(message, now + timedelta(seconds=time.monotonic() - started))
        if attempt and _send(message, attempt) == Outcome.UNREACHABLE:
            return  # each of the others would only wait for the same time-out


@transaction.atomic
def _begin_attempt(message: Message, now: datetime) -> Attempt | None:
    wait = min(settings.METRO_RETRY * 2 ** min(message.tries, 12), LONGEST_WAIT)
    if claim(message, until=now + wait, counted_in="tries"):
        return Attempt.objects.create(message=message, at=now)
    return None


def _send(message: Message, attempt: Attempt) -> str:
    try:
        _as_mail(message).send()
        attempt.outcome = Outcome.SENT
    except (OSError, ValueError) as error:
        attempt.outcome, attempt.reply = _outcome_of(error)
        logger.warning("Mail %s was not sent: %s", message.message_id, attempt.reply)
    deferred = message.attempts.filter(outcome=Outcome.DEFERRED, at__lte=attempt.at - DEFERRED_FOR)
    is_given_up = attempt.outcome == Outcome.DEFERRED and deferred.exists()
    with transaction.atomic():
        attempt.save()
        row = Message.objects.filter(id=message.id)
        if attempt.outcome == Outcome.SENT:
            row.update(state=Message.State.SENT, next_attempt_at=None)
        elif attempt.outcome == Outcome.REFUSED or is_given_up:
            row.update(state=Message.State.FAILED, next_attempt_at=None)
    return attempt.outcome


def _outcome_of(error: Exception) -> tuple[Outcome, str]:
    """Only a refusal of the recipient or the text counts against the message itself."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        [(code, text)] = error.recipients.values()
    elif isinstance(error, smtplib.SMTPDataError):
        code, text = error.smtp_code, error.smtp_error  # type: ignore[assignment]
    elif isinstance(error, ssl.SSLCertVerificationError):
        with translation.override(Metro.objects.get().language):
            reason = _(
                "The mail server’s certificate is not trusted, so nothing was sent to it: "
                "%(reason)s. Check the server’s name in EMAIL_URL, and that this machine trusts "
                "the authority that issued the certificate."
            )
        return Outcome.UNREACHABLE, reason % {"reason": error.verify_message.rstrip(".")}
    else:
        return Outcome.UNREACHABLE, str(error).replace("\0", "")[:500]
    words = text.decode(errors="replace") if isinstance(text, bytes) else str(text)
    outcome = Outcome.REFUSED if code >= 500 else Outcome.DEFERRED
    if code in ABOUT_OUR_SERVER:
        outcome = Outcome.UNREACHABLE
    return outcome, f"{code} {words}".replace("\0", "")[:500]


def send_again(*, message: Message, by: Person, now: datetime) -> Message:
    """To the person's address as it now is, under the same Message-ID."""
    access_of(by, now).require(Right.ADMINISTER, message.person.unit)
    if not message.person.email:
        raise Refused("no_address", _("This person has no email address."))
    unsent = Message.objects.filter(id=message.id).exclude(state=Message.State.SENT)
    unsent.update(address=message.person.email, state=Message.State.WAITING, next_attempt_at=now)
    return Message.objects.get(id=message.id)


def forget_old(*, now: datetime) -> None:
    Message.objects.filter(created_at__lt=now - KEPT, next_attempt_at=None).delete()


def _as_mail(message: Message) -> EmailMultiAlternatives:
    try:
        sanitize_address(message.address, "utf-8")
    except ValueError as error:
        raise smtplib.SMTPRecipientsRefused({"": (553, str(error).encode())}) from None
    text, html = message.text, message.html
    if message.has_reset_link and message.address == message.person.email:
        key = default_token_generator.make_token(message.person)
        link = settings.METRO_URL + reverse("reset", args=[message.person_id, key])
        text, html = (body.replace(RESET_LINK, link) for body in (text, html))
    headers = {"Message-ID": message.message_id, "Auto-Submitted": "auto-generated"}
    mail = EmailMultiAlternatives(message.subject, text, to=[message.address], headers=headers)
    mail.encoding = SEVEN_BIT
    mail.attach_alternative(html, "text/html")
    return mail
