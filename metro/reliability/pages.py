"""Reliability on a page and in print."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date, datetime
from typing import Any
from uuid import uuid4

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from inspections.register.access import Access, in_scope
from inspections.register.dates import date_text, time_text
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Unit
from inspections.rules.rulebook import TYPE
from inspections.rules.wording import number_text
from inspections.web.forms import Control, Form
from inspections.web.inputs import labelled
from inspections.web.lists import PAGE_SIZE, Column, link, table
from inspections.web.months import month_text
from inspections.web.requests import access_for
from metro.reliability import inputs
from metro.reliability.chart import chart_of
from metro.reliability.figures import Group, Reliability, Terms, records_of, reliability_of
from metro.reliability.labels import (
    Measure,
    cause_text,
    lines_of,
    list_titles,
    measures,
    system_text,
    tenths_text,
)
from rollingstock.models import CAR


def _records_url(terms: Terms, figure: str, **more: Any) -> str:
    return reverse(
        "reliability-records", query={**inputs.query_of(terms), "figure": figure, **more}
    )


def _card(measure: Measure, found: Reliability) -> dict[str, Any]:
    estimate, total, facts = getattr(found.total, measure.key), found.total, []
    counted = "faults" if measure.records == "repeats" else measure.records
    facts.append(
        (measure.counted, number_text(estimate.records), _records_url(found.terms, counted))
    )
    if measure.records == "failures":
        facts.append(
            (
                _("Distance, km"),
                number_text(round(total.car_km)),
                _records_url(found.terms, "distance"),
            )
        )
    if measure.records == "mornings" and total.available_each_morning is not None:
        facts.append((_("Available, on average"), tenths_text(total.available_each_morning), ""))
        facts.append((_("Released, on average"), tenths_text(total.released_each_morning or 0), ""))
    return {
        "measure": measure,
        "value": measure.value_text(estimate),
        "range": measure.range_text(estimate),
        "url": _records_url(found.terms, measure.records),
        "facts": facts,
        "chart": chart_of(measure, found.months),
    }


def _breakdown(
    heading: str, groups: list[Group], name: Callable[[Any], str], terms: Callable[[Any], Terms]
) -> dict[str, Any]:
    def column(measure: Measure) -> Column:
        def cell(group: Group) -> str:
            estimate = getattr(group.figures, measure.key)
            if not (value := measure.value_text(estimate)):
                return ""
            shown = link(_records_url(terms(group.key), measure.records), value)
            likely = measure.range_text(estimate)
            return (
                format_html('{}<br><span class="cite">{}</span>', shown, likely)
                if likely
                else shown
            )

        return Column(measure.label, cell)

    def counted(label: str, figure: str, count: Callable[[Group], int]) -> Column:
        return Column(
            label, lambda g: count(g) and link(_records_url(terms(g.key), figure), count(g))
        )

    columns = [
        counted(_("Faults"), "faults", lambda group: group.figures.faults),
        counted(_("Failures"), "failures", lambda group: group.figures.km_between_failures.records),
        *map(column, measures()),
    ]
    filled = [each for each in columns if any(map(each.cell, groups))]
    rows = [group for group in groups if any(each.cell(group) for each in filled)]
    return table([Column(heading, lambda group: name(group.key)), *filled], rows)


def _shown(found: Reliability, access: Access) -> dict[str, Any]:
    terms, rulebook, units = found.terms, access.rulebook, Unit.objects.in_bulk()
    cars = [
        Column(
            _("Car"),
            lambda each: link(each.car.get_absolute_url(), asset_label(rulebook, each.car)),
        ),
        Column(
            _("Failures"),
            lambda e: (
                e.failures and link(_records_url(terms, "failures", car=e.car.id), e.failures)
            ),
        ),
        Column(
            _("Faults"),
            lambda e: e.faults and link(_records_url(terms, "faults", car=e.car.id), e.faults),
        ),
    ]
    causes = [
        Column(_("Cause"), lambda each: cause_text(each[0], rulebook)),
        Column(
            _("Repairs"),
            lambda e: link(_records_url(terms, "repairs", cause=e[0] or inputs.UNKNOWN), e[1]),
        ),
    ]
    parts = [
        (
            _("By month"),
            _breakdown(
                _("Month"), found.months, month_text, lambda m: replace(terms, since=m, until=m)
            ),
        ),
        (
            _("By unit"),
            _breakdown(
                _("Unit"),
                found.units,
                lambda u: units[u].name,
                lambda u: replace(terms, unit=units[u]),
            ),
        ),
        (
            _("By type of car"),
            _breakdown(
                _("Type"),
                found.types,
                lambda t: t or _("Not recorded"),
                lambda t: replace(terms, type=t),
            ),
        ),
        (
            _("By system"),
            _breakdown(
                _("System"),
                found.systems,
                lambda s: system_text(s, rulebook),
                lambda s: replace(terms, system=s),
            ),
        ),
        (_("The worst cars"), table(cars, found.worst_cars)),
        (_("Causes of faults"), table(causes, found.causes)),
    ]
    cards = [_card(measure, found) for measure in measures()]
    return {
        "about": _about(terms, access),
        "cards": [card for card in cards if card["value"]],
        "parts": [(heading, shown) for heading, shown in parts if shown["rows"]],
    }


def _about(terms: Terms, access: Access) -> str:
    sides = [
        terms.unit,
        terms.type is not None and (terms.type or _("Not recorded")),
        terms.system is not None and system_text(terms.system, access.rulebook),
    ]
    return " · ".join(map(str, filter(None, (inputs.period_text(terms), *sides))))


def _filters(terms: Terms, access: Access) -> list[Control]:
    cars = in_scope(Asset.objects.filter(kind=CAR), access).order_by()
    types = {
        str(each) for each in cars.values_list(f"passport__{TYPE}", flat=True).distinct() if each
    }
    this = access.today.replace(day=1)
    months = Terms(
        min(terms.since, this.replace(year=this.year - 3)), max(terms.until, this)
    ).months
    months = [m for m in months[::-1] if m.year >= this.year - 3 or m in (terms.since, terms.until)]
    lists = {
        "since": (_("From"), [(f"{month:%Y-%m}", month_text(month)) for month in months]),
        "until": (_("To"), [(f"{month:%Y-%m}", month_text(month)) for month in months]),
        "unit": (_("Unit"), [(str(u.id), u.name) for u in in_scope(Unit.objects.all(), access)]),
        "type": (_("Type"), [(each, each) for each in sorted(types)]),
        "system": (
            _("System"),
            [(k, str(v)) for k, v in labelled(access.rulebook.contents.systems)],
        ),
    }
    asked = inputs.query_of(terms)
    return [
        Control(name, label, value=str(asked.get(name, "")), options=options)
        for name, (label, options) in lists.items()
    ]


def reliability(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    if request.method == "POST":
        form = Form(request, inputs.ReliabilityPrintInput)
        if printout := form.submit():
            return redirect(printout)
        terms = None
    else:
        form = Form(request, inputs.TermsInput)
        terms = form.submit(request.GET)
    terms = terms or inputs.terms_of(access.today)
    context = _shown(reliability_of(terms, access), access) | {
        "title": _("Reliability"),
        "filters": _filters(terms, access),
        "errors": form.all_errors,
        "hidden": {"id": uuid4(), **inputs.query_of(terms)},
    }
    return render(request, "reliability/page.html", context, status=form.status)


def reliability_context(asked: Mapping[str, Any], access: Access) -> dict[str, Any]:
    since, until = (date.fromisoformat(f"{asked[name]}-01") for name in ("since", "until"))
    unit = Unit.objects.filter(id=asked.get("unit", 0)).first()
    terms = inputs.terms_of(
        access.today, since, until, unit, asked.get("type", ""), asked.get("system", "")
    )
    return _shown(reliability_of(terms, access), access) | {"place": unit or access.person.unit}


def records(request: HttpRequest) -> HttpResponse:
    if (asked := Form(request, inputs.RecordsInput).submit(request.GET)) is None:
        raise Http404
    access, (terms, figure, sides) = access_for(request), asked
    found = records_of(terms, access, **sides)
    page = Paginator(lines_of(found, figure, access.rulebook), PAGE_SIZE).get_page(
        request.GET.get("page")
    )
    title, values = list_titles()[figure]
    columns = [
        Column(
            _("Date"), lambda e: time_text(e.at) if isinstance(e.at, datetime) else date_text(e.at)
        ),
        Column(_("Asset"), lambda line: line.subject),
        Column(_("Details"), lambda line: link(line.url, line.text)),
        Column(values, lambda line: tenths_text(line.value or 0), on_page=bool(values)),
    ]
    context = {
        "title": title,
        "about": _about(terms, access),
        "table": table(columns, page),
        "page": page,
        "back": reverse("reliability", query=inputs.query_of(terms)),
    }
    return render(request, "reliability/records.html", context)
