"""Deadlines in words."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.deadlines.schedule import DeadlineStatus
from inspections.journal.procedure_hooks import hooks_of
from inspections.register.dates import date_text
from inspections.register.labels import located_label
from inspections.register.models import Asset
from inspections.rules.periods import Due, State
from inspections.rules.rulebook import Rulebook
from inspections.rules.wording import distance_text, number_text, source_text


def state_label(state: State) -> str:
    return {
        State.OVERDUE: _("Overdue"),
        State.UNSET: _("No figure set"),
        State.DUE: _("Due now"),
        State.NEAR: _("Due soon"),
        State.OK: _("In time"),
    }[state]


def due_text(due: Due, expected_on: date | None = None) -> str:
    if due.every is None:
        return _("the operator has not set this period")
    if due.done_at is None and due.due_on is None:
        return _("no record of it yet")
    parts = []
    if due.every.hours:
        figures = {"used": number_text(due.used.hours), "limit": number_text(due.every.hours)}
        parts.append(_("%(used)s of %(limit)s h on the line") % figures)
    if due.every.km:
        figures = {"used": number_text(due.used.km), "limit": distance_text(due.every)}
        text = _("%(used)s of %(limit)s km") % figures
        if due.extended_km:
            text += ", " + _("extended to %(km)s km") % {"km": number_text(due.extended_km)}
        if expected_on:
            text += ", " + _("expected about %(date)s") % {"date": date_text(expected_on)}
        parts.append(text)
    if due.due_on:
        parts.append(_("by %(date)s") % {"date": date_text(due.due_on)})
    return "; ".join(parts)


def deadline_text(status: DeadlineStatus) -> str:
    text = due_text(status.due, status.expected_on)
    if status.asset.span and status.due.every and status.due.done_at is None:
        text = _("part or all of it has no record yet")
    if status.due.is_called:
        text = _("called for by an event") + f"; {text}"
    return _("%(due)s (a planned run included)") % {"due": text} if status.has_plan else text


def form_url(asset: Asset, procedure: str) -> str:
    """The address for recording this work. A fitted part is recorded on its parent's form."""
    if route := hooks_of(procedure).form_route:
        return reverse(route, args=[asset.id])
    return reverse("record", args=[asset.parent_id or asset.id, procedure])


def describe_deadlines(
    statuses: Iterable[DeadlineStatus], rulebook: Rulebook, now: datetime
) -> list[dict[str, Any]]:
    """Rows for a list. Deadlines that read the same, such as ТО-1 on each car, share a row."""
    groups = defaultdict(list)
    for status in statuses:
        url = form_url(status.asset, status.period.procedures[0])
        text = deadline_text(status)
        groups[status.key, status.asset.kind, url, text].append(status)
    rows = []
    for (_key, _kind, url, text), alike in groups.items():
        first = alike[0]
        rows.append(
            {
                "uid": f"work-{first.deadline.id}",
                "due_on": first.due.due_on or first.expected_on,
                "asset": first.asset,
                "asset_label": located_label(rulebook, *(status.asset for status in alike)),
                "label": str(first.period.label),
                "state": first.due.state(now).value,
                "state_label": state_label(first.due.state(now)),
                "text": text,
                "citation": source_text(rulebook, first.period.source),
                "url": url,
            }
        )
    return rows
