"""The night window's board, and the list of nights."""

from datetime import date
from typing import Any

from django.db.models import Count, Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.database.queries import prepared
from inspections.journal.kinds import Link, Panel
from inspections.register.access import Access, in_scope
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Line
from inspections.rules.schema import Right
from inspections.web.lists import Column, badge, link, list_page
from inspections.web.requests import access_for, find
from inspections.work_orders.shifts import DAY
from track import filters
from track.keys import PLACEABLE, TRACK
from track.models import Booking, Window
from track.models.windows import OPEN
from track.pages.tabs import window_tabs
from track.window.board import night_of
from track.window.labels import describe_night, power_look
from track.window.nights import tonight, tracks_of, window_of
from track.window.occupants import BOOKINGS, booking_name
from track.window.power import obstacles_of, section_names

Power = Window.Power
WINDOWS = Window.objects.select_related("line")


def own_lines(access: Access) -> QuerySet[Line]:
    """Those on which this person has assets; or else all that have a track."""
    with_tracks = Line.objects.filter(id__in=Asset.objects.filter(kind=TRACK).values("line"))
    seen = in_scope(Asset.objects.filter(kind__in=(TRACK, *PLACEABLE)), access)
    own = with_tracks.filter(id__in=seen.values("line"))
    return (own if own.exists() else in_scope(with_tracks, access)).order_by("id")


def load_window(request: HttpRequest, line: int, day: str) -> Window:
    try:
        night = date.fromisoformat(day)
    except ValueError:
        raise Http404 from None
    if not 1900 < night.year < 2200:
        raise Http404
    return window_of(find(request, Line.objects.all(), id=line), night)


def step_url(route: str, window: Window) -> str:
    return reverse(route, args=[window.line_id, window.day.isoformat()])


def current(request: HttpRequest) -> HttpResponse:
    """The first of this person's lines on which a night is going on, or else their first."""
    access = access_for(request)
    if not (lines := list(own_lines(access))):
        return render(request, "track/window.html", {"title": _("Night window")})
    going_on = WINDOWS.filter(line__in=lines, power__in=OPEN).order_by("-day", "line").first()
    return _board(request, going_on or window_of(lines[0], tonight(access.now, access.metro)))


def window(request: HttpRequest, line: int, day: str) -> HttpResponse:
    return _board(request, load_window(request, line, day))


def _board(request: HttpRequest, window: Window) -> HttpResponse:
    access = access_for(request)
    night, tracks = night_of(window, access), tracks_of(window.line_id)
    context, today = describe_night(night), tonight(access.now, access.metro)
    for row in context["rows"]:
        row["actions"] = _booking_actions(row["booking"], access)
    for step in context["steps"]:
        step["is_seen"] = access.sees(step["entry"].asset)
    waiting = obstacles_of(window, access.metro, access.now) if window.power == Power.OFF else None
    may_report = any(access.may(Right.REPORT, track) for track in tracks)
    context |= {
        "title": _("Night window"),
        "tabs": window_tabs(),
        "now": access.now,
        "lines": [Window(line=line, day=window.day) for line in own_lines(access)],
        "neighbours": [Window(line=window.line, day=window.day + by) for by in (-DAY, DAY)],
        "unfinished": night.unfinished(),
        "earths": [
            (
                earth,
                asset_label(access.rulebook, earth.track),
                access.may(Right.REPORT, earth.track),
            )
            for earth in night.earths
        ],
        "inside": sum(each.inside for each in night.bookings if not each.is_train),
        "trains": sum(each.inside for each in night.bookings if each.is_train),
        "standing": sum(earth.is_standing for earth in night.earths),
        "waiting": waiting,
        "unreported": waiting and section_names(waiting.unreported, access.metro),
        "power_steps": _power_steps(window, today, access, tracks),
        "earth_url": may_report and window.day == today and step_url("window-earth", window),
        "request_url": may_report and window.day >= today and step_url("window-request", window),
        "print_url": window.id and step_url("window-print", window),
    }
    return render(request, "track/window.html", context)


def _power_steps(window: Window, today: date, access: Access, tracks: list[Asset]) -> list[Link]:
    """The next one first."""
    if not any(access.may(Right.DISPATCH, track) for track in tracks):
        return []
    steps = (
        (_("Clear for power"), "window-clear", window.power == Power.OFF),
        (_("Power on"), "window-power-on", window.power == Power.CLEAR),
        (_("Power off"), "window-power-off", window.power != Power.OFF and window.day == today),
    )
    return [(label, step_url(route, window)) for label, route, is_next in steps if is_next]


def _booking_actions(booking: Booking, access: Access) -> list[Link]:
    """The next one first."""
    assets = [booking.track, *([booking.order.asset] if booking.order else [])]
    rights = (Right.DISPATCH, Right.SUPERVISE)
    answers = any(access.may(right, asset) for right in rights for asset in assets)
    leads, is_train = answers or access.person == booking.leader, booking.is_train
    is_waiting = not (booking.has_been_in or booking.is_withdrawn)
    may_enter = leads and (booking.has_been_in or not booking.is_withdrawn)
    going_in = (
        _("More go in") if booking.inside else _("In again") if booking.has_been_in else _("In")
    )
    offered = (
        (_("Is back") if is_train else _("Out"), "booking-out", leads and booking.inside),
        (
            _("Set off") if is_train else going_in,
            "booking-in",
            may_enter and not (is_train and booking.inside),
        ),
        (
            _("Withdraw the request"),
            "booking-withdraw",
            is_waiting and (leads or access.person.id == booking.entry.author_id),
        ),
    )
    return [(label, reverse(route, args=[booking.id])) for label, route, may in offered if may]


def nights(request: HttpRequest) -> HttpResponse:
    asked = Count("bookings", filter=Q(bookings__is_withdrawn=False))
    return list_page(
        request,
        WINDOWS.annotate(asked=asked).order_by("-day", "line"),
        title=_("All nights"),
        columns=[
            Column(_("Night"), lambda row: link(row.get_absolute_url(), row.night), "day"),
            Column(_("Line"), lambda row: row.line, "line__name"),
            Column(_("State"), lambda row: badge(*power_look(row))),
            Column(_("Requests"), lambda row: row.asked),
        ],
        filters=filters.Windows,
        empty=_("No night has been recorded. A metro that keeps no windows needs none."),
        tabs=window_tabs(),
    )


@prepared
def _led_by(leader: int, day: date) -> QuerySet[Booking, Any]:
    coming = Q(window__day=day, has_been_in=False, is_withdrawn=False)
    return Booking.objects.filter(coming | Q(inside__gt=0), leader=leader).values_list("id")


def own_work_panel(access: Access) -> Panel | None:
    """The gangs that this person leads tonight, or has still in."""
    if not access.may(Right.RECORD):
        return None
    led = _led_by(leader=access.person.id, day=tonight(access.now, access.metro))
    own = BOOKINGS.filter(id__in=[id_ for (id_,) in led]) if led else ()
    rows: list[dict[str, Any]] = [
        {"booking": each, "name": booking_name(each), "actions": _booking_actions(each, access)[:1]}
        for each in own
    ]
    return ("track/window_panel.html", {"rows": rows}) if rows else None
