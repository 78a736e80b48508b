from collections.abc import Callable
from itertools import groupby
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import format_html
from django.utils.translation import gettext as _

from inspections.administration.filters import InUnit
from inspections.database.ordering import by_number
from inspections.journal.kinds import Panel
from inspections.page_hooks import Tab
from inspections.register.access import Access
from inspections.register.labels import located_label
from inspections.register.models import Asset
from inspections.rules.procedures import SIDES
from inspections.rules.schema import Right
from inspections.web.lists import Column, badge, filter_controls, link, table
from inspections.web.requests import access_for
from inspections.work_orders.labels import new_order_url
from rollingstock.models import WHEELSET
from rollingstock.pages.tabs import tabs
from rollingstock.planning import TURNING, turning_day
from rollingstock.wear.chart import chart
from rollingstock.wear.history import Series, Wear, wear_of
from rollingstock.wear.labels import Estimate, dates, distance_left, forecast_text, mm_text
from rollingstock.wear.lathe import HORIZONS, WHEELSETS, lathe_plan

NAMED = 40


def wear_section(access: Access, asset: Asset) -> Panel | None:
    """A wheelset's charts."""
    if asset.kind != WHEELSET:
        return None
    [wear] = wear_of([asset], metro=access.metro, now=access.now)
    by_check = groupby((each for each in wear.series if each.points), lambda each: each.check)
    charts = [_chart(wear, list(sides), access) for _check, sides in by_check]
    return "rollingstock/wear.html", {"charts": charts, "table": None}


def wear_tab(access: Access, asset: Asset) -> list[Tab]:
    """A line for each wheelset under a vehicle."""
    wheelsets = [part for part in asset.fitted if part.kind == WHEELSET]

    def draw() -> Panel:
        rows = wear_of(wheelsets, metro=access.metro, now=access.now)
        return "rollingstock/wear.html", {"table": table(_columns(access), rows)}

    return [Tab("wear", _("Wear"), draw)] if wheelsets else []


def _chart(wear: Wear, sides: list[Series], access: Access) -> dict[str, Any]:
    field = sides[0].reading.field
    return chart(wear, sides) | {
        "label": f"{field.label}, {access.rulebook.unit_label(field.unit)}",
        "wheels": [
            {
                "side": series.reading.side,
                "label": str(SIDES[series.reading.side]),
                "last": mm_text(series.points[-1][1]),
                "text": forecast_text(wear, series),
            }
            for series in sides
        ],
    }


def _columns(access: Access, *, with_orders: bool = False) -> list[Column]:
    def wheelset(wear: Wear) -> str:
        label = located_label(access.rulebook, wear.wheelset)
        return link(f"{wear.wheelset.get_absolute_url()}#wear", label)

    def measure(wear: Wear) -> str:
        if series := wear.first:
            return f"{series.reading.label}: {mm_text(series.points[-1][1])}"
        if wear.has_too_few:
            return _("Too few readings")
        return _("No wear toward a limit shows in the readings.")

    def ahead(wear: Wear, estimate: Callable[[Wear, Series], Estimate]) -> str:
        if wear.first is None or wear.first.is_past_limit:
            return ""
        expected, likely = estimate(wear, wear.first)
        return format_html('<strong>{}</strong><br><span class="cite">{}</span>', expected, likely)

    def expected(wear: Wear) -> str:
        is_past = wear.first and wear.first.is_past_limit
        return badge("unfit", _("Past the limit")) if is_past else ahead(wear, dates)

    def order(wear: Wear) -> str:
        if not access.may(Right.SUPERVISE, wear.wheelset):
            return ""
        day = turning_day(wear) or access.today
        url = new_order_url(asset=wear.wheelset.id, procedure=TURNING, day=str(day))
        return link(url, _("Order the work"))

    return [
        Column(_("Wheelset"), wheelset),
        Column(_("First to a limit"), measure),
        Column(_("Distance left, km"), lambda wear: ahead(wear, distance_left)),
        Column(_("Expected"), expected),
        *[Column(_("Work order"), order)] * with_orders,
    ]


def lathe(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    filtered = InUnit(request.GET, WHEELSETS.order_by(*by_number()), request=request)
    plan = lathe_plan(filtered.qs, access)
    columns = _columns(access, with_orders=access.may(Right.SUPERVISE))
    groups = [
        (_("Within %(n)s days") % {"n": days}, rows) for days, rows in plan.within.items()
    ] + [(_("Later, but possibly within %(n)s days") % {"n": HORIZONS[-1]}, plan.possibly)]
    context = {
        "title": _("Lathe plan"),
        "tabs": tabs(),
        "filters": filter_controls(filtered),
        "groups": [(title, table(columns, rows)) for title, rows in groups],
        "too_few": len(plan.too_few),
        "named": [wear.wheelset for wear in plan.too_few[:NAMED]],
    }
    return render(request, "rollingstock/lathe.html", context)
