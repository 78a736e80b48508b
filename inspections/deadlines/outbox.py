"""Mail is queued as rows and sent by the worker, at least once."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any
from urllib.parse import urlsplit
from uuid import uuid4

from django.conf import settings
from django.core.mail import EmailMultiAlternatives
from django.db.models import F
from django.template.loader import render_to_string
from django.utils import timezone, translation

from inspections.deadlines.models import Message
from inspections.register.models import Metro, Person

logger = logging.getLogger(__name__)
BATCH = 100
FIRST_RETRY = timedelta(minutes=2)
LONGEST_RETRY = timedelta(hours=1)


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
        created_at=now,
        next_attempt_at=now,
    )


def send_owed(*, now: datetime) -> None:
    for message in Message.objects.filter(next_attempt_at__lte=now).order_by("id")[:BATCH]:
        # Moving the next attempt claims the row. If this process dies, that attempt follows.
        wait = min(FIRST_RETRY * 2 ** min(message.attempts, 10), LONGEST_RETRY)
        row = Message.objects.filter(id=message.id)
        unclaimed = row.filter(attempts=message.attempts, sent_at=None)
        if not unclaimed.update(attempts=F("attempts") + 1, next_attempt_at=now + wait):
            continue
        try:
            _as_mail(message).send()
        except (OSError, ValueError) as error:
            logger.warning("Mail %s was not sent: %s", message.message_id, error)
            row.update(last_error=str(error))
        else:
            row.update(sent_at=now, next_attempt_at=None, last_error="")


def _as_mail(message: Message) -> EmailMultiAlternatives:
    mail = EmailMultiAlternatives(
        message.subject,
        message.text,
        to=[message.address],
        headers={"Message-ID": message.message_id, "Auto-Submitted": "auto-generated"},
    )
    mail.attach_alternative(message.html, "text/html")
    return mail
