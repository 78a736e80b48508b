"""The demo's night windows: last night's from start to end, and tonight's requests."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any

from django.utils.translation import gettext as _

from inspections.register.models import Asset, Metro
from inspections.work_orders.shifts import DAY
from metro.demo.district import District
from track.layout import layout_of
from track.models import Booking
from track.morning import report_ready
from track.window.earths import place_earth, remove_earth
from track.window.nights import moment_in, tonight
from track.window.passages import record_coming_out, record_going_in
from track.window.power import clear_for_power, record_power_off, record_power_on
from track.window.requests import request_work

ASKED_AT = time(15)
GANG_HOURS: dict[str, Any] = {"starts": time(1, 30), "ends": time(4, 45)}


def _request(district: District, login: str, day: date, track: Asset, **asked: Any) -> Booking:
    given = GANG_HOURS | asked | district.signed_by(login)
    return Booking.objects.get(entry=request_work(track=track, day=day, **given))


def _works_train(district: District, day: date, track: Asset, place: str) -> Booking:
    return _request(
        district,
        "roadmaster",
        day,
        track,
        place=place,
        kind=Booking.Kind.WORKS_TRAIN,
        works_train="14",
        work=_("Bringing rails"),
        starts=time(1, 20),
        ends=time(2, 50),
    )


def work_last_night(district: District, first: Asset, second: Asset, now: datetime) -> None:
    metro = Metro.objects.get()
    day = tonight(now, metro) - DAY
    district = replace(district, now=moment_in(day, ASKED_AT, metro))
    work = _("Tightening fastenings")
    gang = _request(district, "assistant", day, first, place="ПК 5 – ПК 10", work=work, people=5)
    train = _works_train(district, day, second, "ПК 18 – ПК 36")
    leader = district.register.people["assistant"]

    district.now = moment_in(day, time(1, 20), metro)
    record_going_in(booking=train, **district.signed_by("roadmaster"))
    record_power_off(line=gang.window.line, **district.signed_by("dispatcher"))
    earth = place_earth(track=first, name="7", **district.signed_by("assistant")).earth
    district.now += timedelta(minutes=8)
    record_going_in(booking=gang, people=5, sender=leader, **district.signed_by("dispatcher"))
    district.now = moment_in(day, time(2, 40), metro)
    record_coming_out(booking=train, **district.signed_by("roadmaster"))
    district.now = moment_in(day, time(4, 30), metro)
    record_coming_out(booking=gang, people=5, **district.signed_by("assistant"))
    remove_earth(earth=earth, **district.signed_by("assistant"))
    for track in (first, second):
        starts = [section.span.start for section in layout_of(track).sections]
        report_ready(track=track, sections=starts, **district.signed_by("roadmaster"))
    clear_for_power(window=gang.window, **district.signed_by("dispatcher"))
    record_power_on(window=gang.window, **district.signed_by("dispatcher"))


def request_tonight(district: District, first: Asset, second: Asset, now: datetime) -> None:
    """The works train clashes with the first gang."""
    metro = Metro.objects.get()
    day = tonight(now, metro)
    asked_at = min(moment_in(day, ASKED_AT, metro), now - timedelta(minutes=30))
    district = replace(district, now=asked_at)
    for login, track, place, work, people in (
        ("assistant", first, "ПК 7 – ПК 8", _("Regauging"), 4),
        ("trackman", second, "ПК 10 – ПК 12", _("Clearing the drain"), 3),
    ):
        _request(district, login, day, track, place=place, work=work, people=people)
    _works_train(district, day, first, "ПК 0 – ПК 29")
