"""A night in words, for its page and its print."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.errors import Forbidden
from inspections.journal.kinds import kind_of
from inspections.journal.labels import title_of
from inspections.journal.models import Entry
from inspections.printouts.models import Printout
from inspections.printouts.requesting import request_printout
from inspections.register.access import Access, access_of
from inspections.register.labels import asset_label
from inspections.register.models import Line, Person
from track.models import Booking, Window
from track.window.board import Night, night_of
from track.window.chart import clock_text, night_chart
from track.window.nights import window_of
from track.window.occupants import booking_name
from track.window.passages import GangInEntry, GangOutEntry
from track.window.requests import WindowRequestEntry

LOOKS = {"planned": "awaiting", "in": "restricted", "late": "unfit", "out": "fit"}
POWER_LOOKS = {"off": "restricted", "clear": "awaiting", "on": "fit", "unfinished": "incomplete"}


def power_look(window: Window) -> tuple[str, str]:
    return POWER_LOOKS.get(window.power, "recorded"), window.get_power_display()


def booking_row(night: Night, booking: Booking) -> dict[str, Any]:
    state, permit = (
        booking.state(night.access.now),
        WindowRequestEntry(booking.entry).details.permit,
    )
    stays = [" – ".join(map(clock_text, stay)) for stay in night.stays[booking.id]]
    if booking.inside and stays:
        stays[-1] = f"{clock_text(night.stays[booking.id][-1][0])} – …"
    names = night.layouts[booking.track_id].names_at(booking.span) if booking.span else ""
    track = asset_label(night.access.rulebook, booking.track)
    return {
        "booking": booking,
        "name": booking_name(booking),
        "look": (LOOKS.get(state, "recorded"), state.label),
        "where": ", ".join(filter(None, (track, booking.place, names))),
        "hours": f"{clock_text(booking.starts_at)} – {clock_text(booking.ends_at)}",
        "stays": "; ".join(stays),
        "permit": permit and f"{_('Permit number')}: {permit.number}. {permit.foreman}",
        "clashes": ", ".join(map(booking_name, night.clashing_with(booking))),
    }


def step_row(entry: Entry) -> dict[str, Any]:
    kind = kind_of(entry)
    is_counted = entry.kind in (GangInEntry.key, GangOutEntry.key)
    taken_by = entry.typed_details.taken_by
    return {
        "entry": entry,
        "time": clock_text(entry.recorded_at),
        "title": title_of(entry),
        "people": is_counted
        and isinstance(kind, GangInEntry | GangOutEntry)
        and kind.details.people,
        "phoned": taken_by and _("by phone, taken by %(name)s") % {"name": taken_by},
        "note": " ".join(filter(None, (*kind.warnings(), entry.remark))),
    }


def describe_night(night: Night) -> dict[str, Any]:
    return {
        "window": night.window,
        "power": power_look(night.window),
        "planned": " – ".join(map(clock_text, night.planned)),
        "notices": [*night.alarms(), *night.shortfalls()],
        "clashes": len(night.clashes),
        "drawings": night_chart(night),
        "rows": [booking_row(night, each) for each in night.bookings],
        "steps": [step_row(step.entry) for step in night.steps],
    }


def print_night(*, id: UUID, window: Window, author: Person, now: datetime) -> Printout:
    access = access_of(author, now)
    if not access.appointments:
        raise Forbidden("forbidden", _("Your post does not allow this here."))
    terms = {"line": window.line_id, "day": window.day.isoformat()}
    return request_printout(id, access, "night", terms, _("Record of the night window"))


def night_context(terms: Mapping[str, Any], access: Access) -> dict[str, Any]:
    window = window_of(Line.objects.get(id=terms["line"]), date.fromisoformat(terms["day"]))
    return describe_night(night_of(window, access)) | {"place": str(window.line)}
