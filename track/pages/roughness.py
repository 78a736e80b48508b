"""The line's roughest stretches, and each one's history."""

from datetime import timedelta
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.register.access import Access, in_scope
from inspections.register.dates import date_text, time_text
from inspections.register.labels import asset_label
from inspections.rules.schema import Right
from inspections.rules.wording import number_text
from inspections.trends import FEWEST
from inspections.web.lists import PAGE_SIZE, Column, badge, filter_controls, link, table
from inspections.web.requests import access_for, find
from inspections.work_orders.labels import new_order_url
from track import filters
from track.keys import SURFACING
from track.layout import layouts_of
from track.pages.tabs import track_tabs
from track.recordings.trend import History, histories_of
from track.situation import TRACKS
from track.time_chart import time_chart

SOON = timedelta(days=90)
DRAWN_AHEAD = 365  # days


def _mm(value: float) -> str:
    return number_text(f"{value:.2f}")


def outlook(history: History, access: Access) -> tuple[str, str]:
    """The class and the text of a badge."""
    if history.is_worked_on:
        return "awaiting", _("Worked on since its last run")
    if history.is_past_limit:
        return "overdue", _("Past the limit")
    if history.limit is None:
        return "unset", _("no limit set")
    if history.trend is None:
        words = {"n": len(history.points), "needed": FEWEST}
        return "recorded", _("Runs: %(n)s of the %(needed)s needed") % words
    if (expected := history.expected) is None:
        return "ok", _("Not within five years")
    return "due" if expected <= access.today + SOON else "recorded", date_text(expected)


def range_text(history: History) -> str:
    if history.is_past_limit or not history.earliest:
        return ""
    return f"{date_text(history.earliest)} – {date_text(history.latest) if history.latest else '…'}"


def _growth(history: History) -> str:
    return number_text(f"{history.trend.slope * 30:+.3f}") if history.trend else ""


def ranking(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    filtered = filters.OnLine(request.GET, in_scope(TRACKS, access), request=request)
    tracks, rules = list(filtered.qs), access.rulebook.contents.roughness
    layouts, worst = layouts_of(tracks), dict[object, History]()
    for each in sorted(histories_of(tracks, access.metro), key=lambda history: history.rank):
        worst.setdefault((each.track.id, each.span), each)
    page = Paginator(list(worst.values()), PAGE_SIZE).get_page(request.GET.get("page"))

    def place(row: History) -> str:
        where = f"{asset_label(access.rulebook, row.track)}, {layouts[row.track.id].text(row.span)}"
        return link(reverse("track-roughness", args=[row.track.id, row.span.start]), where)

    def now(row: History) -> str:
        return _mm(row.runs[-1].mm) + (f" / {_mm(row.limit)}" if row.limit else "")

    columns = [
        Column(_("Stretch"), place),
        Column(_("Measure"), lambda row: rules[row.measure].label),
        Column(_("Last run / limit, mm"), now),
        Column(_("In 30 days"), _growth),
        Column(_("Reaches the limit"), lambda row: badge(*outlook(row, access))),
        Column(_("Likely range"), range_text),
    ]
    context = {
        "title": _("The roughest stretches"),
        "intro": _(
            "By the standard deviation on the rougher rail, the soonest to reach its limit first. "
            "A forecast guides the plan, and blocks nothing."
        ),
        "tabs": track_tabs(),
        "filters": filter_controls(filtered),
        "items": page,
        "page": page,
        "table": table(columns, page),
        "empty": _(
            "No recording has been measured yet. Upload a trolley’s or recording car’s file."
        ),
    }
    if not any(rule.limit_mm for rule in rules.values()):
        context["more_actions"] = [
            (_("Give the limits on the Rules page"), reverse("rules", query={"show": "unset"}))
        ]
    return render(request, "list.html", context)


def _chart(history: History, label: object, access: Access) -> dict[str, Any]:
    band = []
    if trend := history.trend:
        last = history.runs[-1].day
        shown_until = history.latest.toordinal() if history.latest else last + DRAWN_AHEAD
        first, end = trend.fitted[0][0], min(max(shown_until, last + 30), last + DRAWN_AHEAD)
        days = [first + (end - first) * n / 20 for n in range(21)]
        band = [(day, trend.at(day), trend.margin(day)) for day in days]
    return time_chart(
        label,
        {"left": [(run.day, run.mm) for run in history.runs]},
        limits=[history.limit] if history.limit else [],
        work=[access.metro.calendar.date_of(at).toordinal() for at in history.work],
        band=band,
    )


def stretch(request: HttpRequest, id: int, start: int) -> HttpResponse:
    access, track = access_for(request), find(request, TRACKS, id=id)
    own = [each for each in histories_of([track], access.metro) if each.span.start == start]
    if not own:
        raise Http404
    span, rules = own[0].span, dict[str, Any](access.rulebook.contents.roughness.items())
    layout, view = layouts_of([track])[track.id], {"from": span.start, "to": span.end}
    runs = {run.recording: run.measured_at for each in own for run in each.runs}
    values = [{run.recording: _mm(run.mm) for run in each.runs} for each in own]
    columns = [
        Column(
            _("Recording"),
            lambda id_: link(reverse("recording", args=[id_], query=view), time_text(runs[id_])),
        ),
        *(Column(rules[each.measure].label, mm.get) for each, mm in zip(own, values, strict=True)),
    ]
    may_order = access.may(Right.SUPERVISE, track) and SURFACING in access.rulebook.procedures
    context = {
        "title": f"{_('Roughness')}: {layout.text(span)}",
        "track": track,
        "label": ", ".join(
            filter(None, (asset_label(access.rulebook, track), layout.names_at(span)))
        ),
        "measures": [
            {
                "chart": _chart(
                    each, f"{rules[each.measure].label}, {access.rulebook.unit_label('mm')}", access
                ),
                "outlook": outlook(each, access),
                "range": range_text(each),
                "growth": _growth(each),
            }
            for each in own
        ],
        "runs": table(columns, sorted(runs, key=runs.__getitem__, reverse=True)),
        "order_url": may_order
        and new_order_url(asset=track.id, procedure=SURFACING, place=layout.text(span)),
    }
    return render(request, "track/roughness.html", context)
