"""Deadlines by whole asset, such as a train with its cars and wheelsets: each work said once."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.core.paginator import Paginator
from django.db.models import F, Min
from django.db.models.functions import Coalesce
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from inspections.deadlines.labels import deadline_text, form_url, state_label
from inspections.deadlines.schedule import DeadlineStatus
from inspections.overview import filters, lists
from inspections.register.access import Access, in_scope
from inspections.register.labels import asset_label, numbered
from inspections.register.models import Asset
from inspections.rules.names import in_number_order
from inspections.rules.periods import State
from inspections.rules.schema import Right
from inspections.web.lists import filter_controls
from inspections.web.requests import access_for
from inspections.work_orders.labels import new_order_url

ON_A_PAGE, NAMED = 20, 3


def deadlines(request: HttpRequest) -> HttpResponse:
    if request.GET.keys() & {"sort", "export", "each"}:
        return lists.deadlines(request)
    access, given = access_for(request), {"show": "near", **request.GET.dict()}
    filtered = filters.Deadlines(given, in_scope(lists.most_pressing(), access), request=request)
    rows = filtered.qs.annotate(whole=Coalesce("asset__head", "asset"))
    wholes = rows.values("whole").annotate(overdue=Min("overdue_from"), near=Min("near_from"))
    order = (F(name).asc(nulls_last=True) for name in ("near", "overdue", "whole"))
    page = Paginator(wholes.order_by(*order), ON_A_PAGE).get_page(request.GET.get("page"))
    by_whole: dict[int, list[DeadlineStatus]] = {each["whole"]: [] for each in page}
    for status in lists.as_statuses(rows.filter(whole__in=list(by_whole)), access):
        by_whole[status.asset.head_id or status.asset.id].append(status)
    context = {
        "title": _("Deadlines"),
        "tabs": lists.deadline_tabs(access),
        "filters": filter_controls(filtered),
        "kept": {
            k: v for k, v in given.items() if k in filtered.filters and k not in filtered.ON_PAGE
        },
        "is_filtered": any(request.GET.get(name) for name in filtered.filters),
        "items": [describe_whole(own, access) for own in by_whole.values()],
        "page": page,
        "empty": lists.NOTHING_DUE,
        "can_export": bool(by_whole),
    }
    return render(request, "overview/by_asset.html", context)


def describe_whole(statuses: list[DeadlineStatus], access: Access) -> dict[str, Any]:
    whole = statuses[0].asset.head or statuses[0].asset
    label = asset_label(access.rulebook, whole)
    return {"asset": whole, "label": label, "lines": work_lines(statuses, whole, access)}


def work_lines(
    statuses: Iterable[DeadlineStatus], subject: Asset, access: Access
) -> list[dict[str, Any]]:
    """One for each work and state, with the figures of the part that comes first."""
    alike = defaultdict(list)
    for status in statuses:
        alike[status.due.state(access.now), status.key, status.asset.kind].append(status)

    def order(key: tuple[State, str, str]) -> tuple[int, bool]:
        """What goes by hours runs out within a day, so it comes first."""
        every = access.rulebook.periods[key[1]].every
        return list(State).index(key[0]), not (every and every.hours)

    lines = []
    for state, key, kind in sorted(alike, key=order):
        own = alike[state, key, kind]
        first = min(own, key=_soonest)
        numbers = sorted((status.asset.number for status in own), key=in_number_order)
        parts = numbered(access.rulebook, kind, numbers) if first.asset != subject else ""
        if len(numbers) > NAMED:
            ends = numbered(access.rulebook, kind, [numbers[0], "…", numbers[-1]])
            parts = f"{ends} ({len(numbers)})"
        may_record = access.may(Right.RECORD, first.asset)
        lines.append(
            {
                "label": first.period.label,
                "procedure": first.period.procedures[0],
                "url": form_url(first.asset, first.period.procedures[0]) if may_record else "",
                "order_url": _order_url(own, subject, access),
                "parts": parts,
                "state": state.value,
                "state_label": state_label(state),
                "text": deadline_text(first),
            }
        )
    return lines


def _order_url(statuses: list[DeadlineStatus], subject: Asset, access: Access) -> str:
    if not access.may(Right.SUPERVISE, subject):
        return ""
    parts = [status.asset.id for status in statuses if status.asset != subject]
    return new_order_url(asset=subject.id, procedure=statuses[0].period.procedures[0], parts=parts)


def _soonest(status: DeadlineStatus) -> tuple[object, ...]:
    due = status.due
    return (due.due_on is None, due.due_on, -due.used.km, -due.used.hours)
