"""The forms of a night's requests and steps. Each returns to the night's board."""

from collections.abc import Iterable
from datetime import date
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.journal.phoned_messages import possible_senders, takes_messages
from inspections.journal.signing_rights import SigningRights
from inspections.register.access import Access, covers, holders_of
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Person
from inspections.rules.schema import Right
from inspections.web.forms import Form, form_page
from inspections.web.inputs import Input, Options
from inspections.web.requests import access_for, find
from inspections.web.returning import way_back
from inspections.work_orders.labels import order_rows
from inspections.work_orders.models import WorkOrder
from inspections.work_orders.shifts import DAY, Part, Shift
from track.inputs import windows as inputs
from track.layout import layout_of
from track.models import Booking, Placing, Window
from track.pages.windows import load_window
from track.window.board import night_of
from track.window.earths import gangs_under
from track.window.nights import tonight, tracks_of, usual_break
from track.window.occupants import BOOKINGS, EARTHS, booking_name, occupant_text
from track.window.power import obstacles_of, section_names

NIGHTS_AHEAD = 31
OF_PERMIT = ("contractor", "permit")
BREACHES = ("not_allowed_in", "power_not_off")


def _page(form: Form, window: Window, subject: object = "", **context: Any) -> HttpResponse:
    request = form.request
    form.input_class.require_right(request, form.target)
    if request.method == "POST" and (entry := form.submit()):
        messages.success(request, _("Saved."))
        night = Window(line_id=entry.typed_details.line, day=entry.typed_details.day)
        return redirect(way_back(request) or night.get_absolute_url())
    # Offered only after a refusal, so that nobody ticks it out of habit.
    if not (request.POST.get("already_in") or (form.refusal and form.refusal.code in BREACHES)):
        form.options = {**form.options, "already_in": None}
    back, template = window.get_absolute_url(), "track/window_form.html"
    return form_page(form, back=back, subject=subject or window, template=template, **context)


def _named(people: Iterable[Person]) -> list[tuple[int, str]]:
    return [(person.id, person.name) for person in people]


def _senders(access: Access, assets: Iterable[Asset]) -> list[tuple[int, str]] | None:
    """None for someone who takes no messages."""
    rights = SigningRights(access)
    taken = [asset for asset in assets if takes_messages(rights, asset)]
    posts = (key for key, post in access.rulebook.posts.items() if Right.RECORD in post.rights)
    return _named(possible_senders(access, taken, posts)) if taken else None


def _leaders(access: Access, assets: list[Asset]) -> Options:
    holders = holders_of(Right.RECORD, access.metro, access.now)
    able = {held.person for held in holders if any(covers(held, asset) for asset in assets)}
    return _named(sorted(able, key=str))


def _tracks(access: Access, tracks: Iterable[Asset]) -> Options:
    return [(track.id, asset_label(access.rulebook, track)) for track in tracks]


def request_work(request: HttpRequest, line: int, day: str) -> HttpResponse:
    access, window = access_for(request), load_window(request, line, day)
    tracks = [track for track in tracks_of(line) if access.may(Right.REPORT, track)]
    return _request_page(request, window, tracks, tracks, {})


def request_for_order(request: HttpRequest, order: UUID) -> HttpResponse:
    access = access_for(request)
    found = find(request, WorkOrder.objects.select_related("asset__line"), uuid=order)
    if (line := found.asset.line) is None:
        raise Http404
    [row], tracks = order_rows([found], access), tracks_of(line)
    initial: dict[str, Any] = {"order": found.uuid, "work": f"{row.subject}: {row.job}"}
    initial |= {"leader": found.person_id, "people": found.crew and len(found.crew.members)}
    if placing := Placing.objects.filter(asset=found.asset).select_related("track").first():
        place = placing.span and layout_of(placing.track).text(placing.span)
        initial |= {"track": placing.track_id, "place": place}
    elif found.asset in tracks:
        place = found.defect.place if found.defect else found.place
        initial |= {"track": found.asset_id, "place": place}
    day = max(found.day, tonight(access.now, access.metro))
    return _request_page(request, Window(line=line, day=day), tracks, [found.asset], initial)


def _request_page(
    request: HttpRequest, window: Window, tracks: list[Asset], over: list[Asset], initial: Any
) -> HttpResponse:
    access = access_for(request)
    first = tonight(access.now, access.metro)
    days: set[date] = {window.day, *(first + n * DAY for n in range(NIGHTS_AHEAD))}
    starts, ends = (
        f"{timezone.localtime(at):%H:%M}" for at in usual_break(window.day, access.metro)
    )
    form = Form(request, inputs.WorkRequestInput)
    form.initial = {"day": window.day, "starts": starts, "ends": ends, **initial}
    form.options = {
        "day": [(day, Shift(day, Part.NIGHT)) for day in sorted(days)],
        "track": _tracks(access, tracks),
        "leader": _leaders(access, over),
        "sender": _senders(access, over),
    }
    is_typed = any(text for name, text in request.POST.items() if name.startswith(OF_PERMIT))
    return _page(form, window, window.line, folded="contractor", is_unfolded=is_typed)


def booking_step(request: HttpRequest, id: int, input_class: type[Input]) -> HttpResponse:
    access, booking = access_for(request), find(request, BOOKINGS, id=id)
    assets = [booking.track, *([booking.order.asset] if booking.order else [])]
    form, senders = (
        Form(request, input_class, target=booking, focus="people"),
        _senders(access, assets),
    )
    form.options = {"sender": senders, "leader": _leaders(access, assets)}
    if booking.is_train:
        form.options = {**form.options, "people": None, "leader": None}
    else:
        form.required, form.initial = ["people"], {"sender": booking.leader_id if senders else None}
    notices = []
    if input_class is inputs.GoingInInput:
        others = night_of(booking.window, access).clashing_with(booking)
        notices = [
            ("restricted", f"{_('Clashes with')}: {occupant_text(each, access.rulebook)}")
            for each in others
            if each.inside
        ]
    subject = (
        f"{booking_name(booking)}. {asset_label(access.rulebook, booking.track)}, {booking.place}"
    )
    return _page(form, booking.window, subject, notices=notices, note=_who(booking))


def _who(booking: Booking) -> str:
    leader = f"{_('Work leader')}: {booking.leader.name}."
    is_counted = booking.inside and not booking.is_train
    return (
        f"{leader} {_('People still in: %(n)s.') % {'n': booking.inside}}" if is_counted else leader
    )


def place_earth(request: HttpRequest, line: int, day: str) -> HttpResponse:
    access, window = access_for(request), load_window(request, line, day)
    tracks = [track for track in tracks_of(line) if access.may(Right.REPORT, track)]
    options = {"track": _tracks(access, tracks), "sender": _senders(access, tracks)}
    return _page(Form(request, inputs.EarthInput, options=options, focus="name"), window)


def remove_earth(request: HttpRequest, id: int) -> HttpResponse:
    access, earth = access_for(request), find(request, EARTHS, id=id)
    options = {"sender": _senders(access, [earth.track])}
    return _page(
        Form(request, inputs.EarthRemovalInput, target=earth, options=options),
        earth.window,
        occupant_text(earth, access.rulebook),
        notices=[
            ("unfit", f"{_('Still in')}: {occupant_text(gang, access.rulebook)}")
            for gang in gangs_under(earth)
        ],
    )


def power_step(request: HttpRequest, line: int, day: str, input_class: type[Input]) -> HttpResponse:
    access, window = access_for(request), load_window(request, line, day)
    form, notices = Form(request, input_class, target=window, initial={"line": line}), []
    if input_class is inputs.PowerOffInput:
        window = Window(line=window.line, day=tonight(access.now, access.metro))
    elif input_class is inputs.ClearanceInput:
        found = obstacles_of(window, access.metro, access.now)
        shut = "; ".join(section_names(found.shut, access.metro))
        notices = [("restricted", f"{_('No traffic')}: {shut}")] if shut else []
        form.options = {} if shut else {"with_shut_sections": None}
        if not request.POST:  # after which the refusal says it
            notices += [
                ("unfit", f"{_('Still in')}: {occupant_text(each, access.rulebook)}")
                for each in found.occupants
            ]
    return _page(form, window, notices=notices)


def print_night(request: HttpRequest, line: int, day: str) -> HttpResponse:
    window = load_window(request, line, day)
    form = Form(request, inputs.NightPrintInput, target=window)
    return form_page(form, back=window.get_absolute_url(), subject=window)
