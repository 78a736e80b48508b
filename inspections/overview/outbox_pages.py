"""What was mailed, what failed, and the deadlines that have nobody to remind."""

from itertools import islice
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.deadlines.labels import describe_deadlines
from inspections.mail.models import Message
from inspections.mail.outbox import send_again
from inspections.notifications.escalation import EscalationChain
from inspections.notifications.expiries import expiries
from inspections.overview import filters
from inspections.overview.lists import as_statuses, deadline_tabs, line_columns, most_pressing
from inspections.register.access import Access, in_scope
from inspections.register.dates import time_text
from inspections.register.models import Unit
from inspections.rules.schema import Right
from inspections.web.lists import Column, badge, link, list_page, table
from inspections.web.requests import access_for

BADGES = {"waiting": "awaiting", "sent": "fit", "failed": "unfit"}
MOST_UNHEARD = 200


def messages_for(access: Access) -> QuerySet[Message]:
    """The messages without their texts, which may name assets that an administrator cannot see."""
    rows = Message.objects.select_related("person__unit").prefetch_related("attempts")
    rows = rows.defer("text", "html").order_by("-id")
    if access.may(Right.AUDIT):
        return rows
    access.require(Right.ADMINISTER)
    return in_scope(rows, access, Right.ADMINISTER)


def unheard(access: Access) -> list[dict[str, Any]]:
    """The most pressing deadlines of which nobody can be mailed, for lack of an address."""
    escalation = EscalationChain(access.metro, access.now)
    if escalation.mailed(Unit.head()):  # everything climbs to them
        return []
    work = in_scope(most_pressing(), access).iterator(500)
    alone = islice((row for row in work if not escalation.mailed(row.asset)), MOST_UNHEARD)
    rows = describe_deadlines(as_statuses(alone, access), access.rulebook, access.now)
    for expiry in expiries(access.metro, access.today):
        dated = in_scope(expiry.rows(), access).order_by(expiry.date_field).iterator(500)
        rows += map(
            expiry.describe,
            islice((r for r in dated if not expiry.levels(r, escalation)), MOST_UNHEARD),
        )
    return rows


def _state(message: Message) -> str:
    return badge(BADGES[message.state], message.get_state_display())


def outbox(request: HttpRequest) -> HttpResponse:
    access = access_for(request)

    def last_reply(message: Message) -> str:
        return next((attempt.reply for attempt in list(message.attempts.all())[-1:]), "")

    return list_page(
        request,
        messages_for(access),
        title=_("Outbox"),
        columns=[
            Column(_("Subject"), lambda m: link(reverse("message", args=[m.id]), m.subject)),
            Column(_("Recipient"), lambda m: f"{m.person}, {m.address}", "address"),
            Column(_("State"), _state, "state"),
            Column(_("When"), lambda message: time_text(message.created_at), "created_at"),
            Column(_("Reply"), last_reply),
        ],
        filters=filters.Messages,
        empty=_("No mail yet."),
        template="overview/outbox.html",
        tabs=deadline_tabs(access),
        unheard=table(line_columns(), unheard(access)),
    )


def message(request: HttpRequest, id: int) -> HttpResponse:
    access = access_for(request)
    found = get_object_or_404(messages_for(access), id=id)
    if request.method == "POST":
        send_again(message=found, by=access.person, now=access.now)
        messages.success(request, _("It will be sent again in a moment."))
        return redirect(request.path)
    columns = [
        Column(_("When"), lambda attempt: time_text(attempt.at)),
        Column(_("Result"), lambda attempt: attempt.get_outcome_display()),
        Column(_("Reply"), lambda attempt: attempt.reply),
    ]
    facts = [(_("Recipient"), f"{found.person}, {found.address}"), ("Message-ID", found.message_id)]
    if found.next_attempt_at:
        facts.append((_("Next attempt"), time_text(found.next_attempt_at)))
    context = {
        "title": found.subject,
        "state": _state(found),
        "facts": facts,
        "person": found.person,
        "attempts": table(columns, found.attempts.all()),
        "may_send": found.state != Message.State.SENT and access.may(Right.ADMINISTER),
    }
    return render(request, "overview/message.html", context)
