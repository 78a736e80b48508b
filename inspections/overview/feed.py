"""A person's deadlines as an iCalendar feed. Its address is its only key."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from inspections.deadlines.labels import describe_deadlines
from inspections.logins.tokens import live_token
from inspections.mail.outbox import language_of
from inspections.notifications.escalation import EscalationChain
from inspections.notifications.expiries import expiries
from inspections.overview.lists import as_statuses, most_pressing
from inspections.register.access import Access, access_of, in_scope
from inspections.rules.schema import Right

AHEAD = timedelta(days=92)
MOST = 3000


def _rows(access: Access) -> Iterator[dict[str, Any]]:
    """What they answer for; and for a crew member, the work that they can record."""
    escalation, person, until = (
        EscalationChain(access.metro, access.now),
        access.person.id,
        access.today + AHEAD,
    )
    theirs = escalation.assets_of(person, "asset")
    work = in_scope(most_pressing(), access).filter(theirs)
    if access.may(Right.RECORD) and not access.may(Right.SUPERVISE):
        work = in_scope(most_pressing(), access, Right.RECORD)
    work = work.filter(Q(due_on__lte=until) | Q(near_from__lte=access.now))
    yield from describe_deadlines(as_statuses(work[:MOST], access), access.rulebook, access.now)
    for expiry in expiries(access.metro, access.today):
        rows = in_scope(expiry.rows(), access).filter(expiry.of_person(person, escalation))
        rows = rows.filter(**{f"{expiry.date_field}__lte": until}).order_by(expiry.date_field)
        yield from map(expiry.describe, rows[:MOST])


def _plain(text: str) -> str:
    """iCalendar has no way to write a control character."""
    return "".join(c for c in " ".join(text.split()) if c.isprintable())


def calendar_of(access: Access) -> bytes:
    import icalendar  # large, and seldom needed

    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//Metro Records//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", icalendar.vText(_plain(access.metro.name)))
    for row in _rows(access):
        is_overdue, event = row["state"] == "overdue", icalendar.Event()
        # What is overdue stays on today, where it is seen.
        day = access.today if is_overdue else row["due_on"] or access.today
        summary = f"{row['label']}: {row['asset_label']}"
        event.add("uid", f"{row['uid']}@{urlsplit(settings.METRO_URL).hostname}")
        event.add("dtstamp", access.now)
        event.add("dtstart", day)
        event.add("dtend", day + timedelta(days=1))
        event.add("summary", _plain(f"{row['state_label']}. {summary}" if is_overdue else summary))
        event.add("description", _plain(f"{row['text']}. {row['citation']}"))
        event.add("url", settings.METRO_URL + row["url"])
        event.add("transp", "TRANSPARENT")
        calendar.add_component(event)
    return bytes(calendar.to_ical())


@login_not_required
@require_safe
@never_cache
def feed(request: HttpRequest, secret: str) -> HttpResponse:
    if (token := live_token(request, secret, is_feed=True)) is None:
        raise Http404
    access = access_of(token.person, timezone.now())
    with language_of(token.person, access.metro):
        return HttpResponse(calendar_of(access), "text/calendar; charset=utf-8")
