"""The runs and plans behind a period that is overdue by hours or distance."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.deadlines.models import Run
from inspections.deadlines.schedule import DeadlineStatus
from inspections.register.dates import time_text
from inspections.rules.periods import Usage
from inspections.rules.rulebook import Rulebook

# A slip is among the latest figures. Those before them are shown as one.
LATELY, MOST_TERMS = timedelta(days=10), 6


def is_by_use(status: DeadlineStatus) -> bool:
    return bool(status.due.done_at and (status.due.past_hours or status.due.past_km))


def latest_runs(assets: set[int], now: datetime) -> dict[int, list[Run]]:
    """By asset, in one query."""
    found = defaultdict(list)
    if assets:
        rows = Run.objects.filter(asset__in=assets, ended_at__gte=now - LATELY)
        for row in rows.prefetch_related("entry").order_by("ended_at", "id"):
            found[row.asset_id].append(row)
    return found


def terms_of(
    status: DeadlineStatus, runs: list[Run], rulebook: Rulebook
) -> Iterator[dict[str, Any]]:
    """They add up to the running that the status shows."""
    deadline, done_at = status.deadline, status.due.done_at
    assert done_at is not None
    is_maintenance = status.period.procedures[0] in rulebook.maintenance
    shown = [
        row
        for row in runs
        if ((is_maintenance and row.back_after) or row.ended_at) >= done_at
        and (row.hours or row.km)
    ][-MOST_TERMS:]
    counted = Usage(deadline.hours, deadline.km)
    earlier = counted - sum((Usage(row.hours, row.km) for row in shown), Usage())
    if earlier.hours > 0 or earlier.km > 0:
        yield _term(_("Earlier running"), earlier, "")
    for row in shown:
        yield _term(_label(row), Usage(row.hours, row.km), _mending_url(row))
    if (ahead := status.due.used - counted) != Usage():
        yield _term(_("This release’s plan"), ahead, "")


def _term(text: str, usage: Usage, url: str) -> dict[str, Any]:
    return {
        "text": text,
        "hours": f"{usage.hours.normalize():f}",
        "km": f"{usage.km.normalize():f}",
        "url": url,
    }


def _label(row: Run) -> str:
    entry = row.entry
    if row.turn_id and not entry.refers_to_id:
        return _("Planned in the release of %(time)s") % {"time": time_text(entry.recorded_at)}
    return _("Run № %(number)s, to %(time)s") % {
        "number": entry.number,
        "time": time_text(entry.performed_at),
    }


def _mending_url(row: Run) -> str:
    entry = row.entry
    if row.turn_id and not entry.refers_to_id:
        return reverse("asset-run", args=[entry.asset_id], query={"release": str(entry.uuid)})
    route = "asset-meter" if "reading" in entry.typed_details.model_fields_set else "asset-run"
    return reverse(route, args=[entry.asset_id], query={"corrects": str(entry.uuid)})
