"""A month of deadlines as a calendar."""

import calendar
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from django.db.models import Count, Min, Q, QuerySet
from django.db.models.functions import Coalesce
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from inspections.deadlines.labels import form_url
from inspections.deadlines.models import Deadline
from inspections.deadlines.totals import daily_km, day_reached
from inspections.notifications.expiries import Expiry, expiries
from inspections.overview import filters
from inspections.overview.lists import deadline_tabs, most_pressing
from inspections.register.access import Access, in_scope
from inspections.register.models import Asset
from inspections.rules.names import in_number_order
from inspections.rules.schema import Right
from inspections.web.lists import filter_controls
from inspections.web.months import last_day, month_asked, month_links
from inspections.web.requests import access_for

NARROWING = ("kind", "unit", "responsible")
NAMED = 3
Mark = tuple[date, dict[str, Any]]


class MonthFilters(filters.Deadlines):
    ON_PAGE = NARROWING


def _state(day: date, today: date) -> str:
    return "overdue" if day < today else "near" if day == today else "recorded"


def _work(
    rows: QuerySet[Deadline], first: date, access: Access, query: dict[str, str]
) -> Iterator[Mark]:
    dated = rows.filter(due_on__range=(first, last_day(first))).values_list("due_on", "period")
    groups = list(dated.order_by("due_on", "period").annotate(Count("id"), Min("asset")))
    alone = [asset for _day, _period, count, asset in groups if count == 1]
    assets = Asset.objects.select_related("unit", "head").in_bulk(alone)
    for day, key, count, id_ in groups:
        period = access.rulebook.periods[key]
        url = reverse("deadlines", query=query | {"show": "", "period": key, "on": str(day)})
        if count == 1 and access.may(Right.RECORD, assets[id_]):
            url = form_url(assets[id_], period.procedures[0])
        about = f"№\N{NO-BREAK SPACE}{assets[id_]}" if count == 1 else f"({count})"
        yield day, {"label": period.label, "about": about, "url": url}


def _expected(
    rows: QuerySet[Deadline], first: date, access: Access, query: dict[str, str]
) -> Iterator[Mark]:
    """Work that goes by distance, on the day when the recent running would reach it."""
    if last_day(first) < access.today:
        return
    periods = access.rulebook.periods
    by_distance = [key for key, period in periods.items() if period.every and period.every.km]
    rows = rows.filter(period__in=by_distance, done_at__isnull=False)
    rates, wholes = (
        daily_km(rows.values_list("asset", flat=True), access.now),
        defaultdict[tuple[date, str], set[str]](set),
    )
    for asset, key, km, extended_km, due_on, whole in rows.order_by().values_list(
        "asset",
        "period",
        "km",
        "extended_km",
        "due_on",
        Coalesce("asset__head__number", "asset__number"),
    ):
        every = periods[key].every
        left = (extended_km or (every and every.km) or 0) - km
        day = day_reached(left, rates.get(asset), access.today) if left > 0 else None
        if day and first <= day <= last_day(first) and not (due_on and due_on <= day):
            wholes[day, key].add(whole)
    for (day, key), numbers in sorted(wholes.items()):
        named = sorted(numbers, key=in_number_order)
        about = f"№\N{NO-BREAK SPACE}{', '.join(named[:NAMED])}{'…' * (len(named) > NAMED)}"
        url = reverse("deadlines", query=query | {"show": "", "period": key})
        yield (
            day,
            {"label": f"≈ {periods[key].label}", "about": about, "url": url, "state": "expected"},
        )


def _expiring(
    expiry: Expiry, rows: QuerySet[Any], first: date, query: dict[str, str]
) -> Iterator[Mark]:
    dated = rows.filter(**{f"{expiry.date_field}__range": (first, last_day(first))})
    for day, count in Counter(dated.values_list(expiry.date_field, flat=True)).items():
        url = reverse(f"deadlines-{expiry.name}", query=query | {"show": "", "on": str(day)})
        yield day, {"label": expiry.label, "about": f"({count})", "url": url}


def month(request: HttpRequest) -> HttpResponse:
    access, first = access_for(request), month_asked(request)
    query = {name: request.GET[name] for name in NARROWING if request.GET.get(name)}
    filtered = MonthFilters(query, in_scope(most_pressing(), access), request=request)
    marks = [
        *_work(filtered.qs, first, access, query),
        *_expected(filtered.qs, first, access, query),
    ]
    elsewhere = Q(due_on=None) | ~Q(due_on__range=(first, access.today - timedelta(days=1)))
    overdue = [
        (
            pgettext("many", "Work"),
            "deadlines",
            filtered.qs.filter(elsewhere, overdue_from__lte=access.now).count(),
        )
    ]
    for expiry in expiries(access.metro, access.today):
        rows = filters.Expiring(
            query, in_scope(expiry.rows(), access), request=request, expiry=expiry
        ).qs
        marks += _expiring(expiry, rows, first, query)
        earlier = rows.filter(**{f"{expiry.date_field}__lt": min(first, access.today)})
        overdue.append((expiry.label, f"deadlines-{expiry.name}", earlier.count()))
    by_day = defaultdict(list)
    for day, mark in marks:
        by_day[day].append({"state": _state(day, access.today)} | mark)
    context = month_links(first) | {
        "title": _("Calendar"),
        "tabs": deadline_tabs(access),
        "filters": filter_controls(filtered),
        "kept": {"month": f"{first:%Y-%m}"},
        "today": access.today,
        "weekdays": WEEKDAYS_ABBR.values(),
        "days": [
            (day if day.month == first.month else None, by_day[day])
            for day in calendar.Calendar().itermonthdates(first.year, first.month)
        ],
        "is_empty": not marks,
        "overdue": [
            (label, reverse(route, query=query | {"show": "overdue"}), count)
            for label, route, count in overdue
            if count
        ],
    }
    return render(request, "overview/month.html", context)
