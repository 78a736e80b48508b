"""A new password by a mailed link, which works once, and for an hour."""

from datetime import datetime

from django.contrib.auth.tokens import default_token_generator
from django.db.models import Q
from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.logins import attempts
from inspections.mail.outbox import RESET_LINK, language_of, queue_mail
from inspections.register.identity import login_meant
from inspections.register.models import Metro, Person
from inspections.rules.names import match_key


def ask_for_reset(*, asked: str, address: str, metro: Metro, now: datetime) -> None:
    """`asked` is a login or an email address. The caller cannot tell whether anyone has it."""
    attempts.count_attempt(attempts.for_reset(match_key(asked)[:150], address))
    same = Q(username=login_meant(asked)) | Q(email__iexact=asked)
    named = Person.objects.filter(same, is_active=True)
    for person in named.exclude(email=""):
        with language_of(person, metro):
            queue_mail(
                person=person,
                subject=_("Set a new password"),
                template="logins/mail/reset",
                context={"person": person, "link": RESET_LINK},
                metro=metro,
                now=now,
                has_reset_link=True,
            )


def holder_of_link(person_id: int, key: str) -> Person:
    person = Person.objects.filter(id=person_id, is_active=True).first()
    if person is None or not default_token_generator.check_token(person, key):
        raise Refused("link_used", _("This link is used or out of date. Ask for a new one."))
    return person
