"""Limits on guessing. They are kept in the database, so that all processes count together."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.errors import TooOften
from inspections.logins.models import Attempts

WINDOW = timedelta(minutes=15)


@dataclass(frozen=True)
class Limit:
    secret: str
    most: int
    login: str = ""
    address: str = ""

    @property
    def key(self) -> dict[str, str]:
        return {"secret": self.secret, "login": self.login, "address": self.address}


def for_password(login: str, address: str) -> list[Limit]:
    """The limits on passwords.

    The lowest is by address too, so a stranger cannot lock anyone out.
    """
    return [
        Limit("password", 5, login, address),
        Limit("password", 50, login),
        Limit("password", 200, address=address),  # a whole depot may share one
    ]


def for_code(login: str) -> list[Limit]:
    return [Limit("code", 5, login)]


def for_signing(login: str) -> list[Limit]:
    """Counted apart from logging in, so that a stranger cannot use these attempts up."""
    return [Limit("signing", 5, login)]


def for_linking(person_id: int) -> list[Limit]:
    """Counted apart from signing, which a namesake in the directory could otherwise stop.

    Not by login, or an administrator could rename it to get more guesses.
    """
    return [Limit("linking", 5, f"#{person_id}")]


def for_token(address: str) -> list[Limit]:
    return [Limit("token", 20, address=address)]


def for_reset(asked: str, address: str) -> list[Limit]:
    return [Limit("reset", 3, asked), Limit("reset", 20, address=address)]


@transaction.atomic
def count_attempt(limits: list[Limit]) -> None:
    """Count one attempt against every limit. If one is used up, refuse and count none."""
    now = timezone.now()
    for limit in limits:
        rows = Attempts.objects.select_for_update()
        row, _is_new = rows.get_or_create(**limit.key, defaults={"since": now})
        if not row.count or now >= row.since + WINDOW:
            row.count, row.since = 0, now
        if row.count >= limit.most:
            wait = row.since + WINDOW - now
            message = _("Too many attempts. Try again in %(minutes)s min.")
            raise TooOften(message % {"minutes": -(-wait // timedelta(minutes=1))}, wait)
        row.count += 1
        row.save(update_fields=["count", "since"])


@contextmanager
def attempt(limits: list[Limit]) -> Iterator[None]:
    """Counted first, so that guesses sent together cannot pass the limit. Success takes it back.

    Not for use inside a transaction, whose failure would take it back too.
    """
    count_attempt(limits)
    yield
    for limit in limits:
        counted = Attempts.objects.filter(**limit.key, count__gt=0)
        counted.update(count=0 if limit.login else F("count") - 1)


def forgive(login: str, *, only: tuple[str, ...] = ()) -> None:
    counts = Attempts.objects.filter(login=login)
    (counts.filter(secret__in=only) if only else counts).update(count=0)


def forget_old(*, now: datetime) -> None:
    Attempts.objects.filter(since__lt=now - WINDOW).delete()
