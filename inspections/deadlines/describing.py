"""Deadlines in words."""

from datetime import date, datetime
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.deadlines.schedule import Standing
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules.periods import Due, State
from inspections.rules.rulebook import Rulebook
from inspections.rules.wording import citation, number_text, period_text


def date_text(day: date) -> str:
    return f"{day:%d.%m.%Y}"


def state_label(state: State) -> str:
    return {
        State.OVERDUE: _("Overdue"),
        State.UNSET: _("No figure set"),
        State.DUE: _("Due now"),
        State.NEAR: _("Due soon"),
        State.OK: _("In time"),
    }[state]


def due_text(due: Due) -> str:
    if due.every is None:
        return _("the operator has not set this period")
    if due.done_at is None:
        return _("no record of it yet")
    parts = []
    if due.every.hours:
        figures = {"used": number_text(due.used.hours), "limit": number_text(due.every.hours)}
        parts.append(_("%(used)s of %(limit)s h on the line") % figures)
    if due.every.km:
        limit = number_text(due.every.km)
        if due.every.window_km:
            limit += f" ± {number_text(due.every.window_km)}"
        parts.append(
            _("%(used)s of %(limit)s km") % {"used": number_text(due.used.km), "limit": limit}
        )
    if due.due_on:
        parts.append(_("by %(date)s") % {"date": date_text(due.due_on)})
    return "; ".join(parts)


def form_url(asset: Asset, procedure: str) -> str:
    """A fitted part is inspected along with its neighbours, on its parent's form."""
    return reverse("record", args=[asset.parent_id or asset.id, procedure])


def describe_standing(standing: Standing, rulebook: Rulebook, now: datetime) -> dict[str, Any]:
    source, state = standing.period.source, standing.due.state(now)
    return {
        "asset": standing.asset,
        "asset_label": asset_label(rulebook, standing.asset),
        "label": str(standing.period.label),
        "every": period_text(standing.period),
        "state": state.value,
        "state_label": state_label(state),
        "text": due_text(standing.due),
        "done_at": standing.due.done_at,
        "citation": citation(rulebook, source.doc, source.clause, source.standing),
        "url": form_url(standing.asset, standing.period.procedures[0]),
    }
