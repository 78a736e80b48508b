"""Lays out track/night_chart.html: each track's places across, and the night's hours down."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from django.utils import timezone

from inspections.register.labels import asset_label
from inspections.rules.spans import Span, hull
from track.axis import Axis
from track.models import Booking
from track.window.board import Night, Stay
from track.window.occupants import booking_name

HOUR = timedelta(hours=1)
HEIGHT = 260
ROW = 15  # a label's height
LONGEST = timedelta(hours=16)  # a gang that nobody signed out must not squeeze the night flat


def clock_text(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%H:%M}"


class Hours:
    """The upright axis."""

    def __init__(self, moments: list[datetime]) -> None:
        self.start = min(moments).replace(minute=0, second=0, microsecond=0) - HOUR / 2
        self.end = min(max(moments) + HOUR / 4, self.start + LONGEST)

    def at(self, moment: datetime) -> int:
        share = (moment - self.start) / (self.end - self.start)
        return round(HEIGHT * min(max(share, 0), 1))

    def box(self, stay: Stay) -> dict[str, int]:
        top, bottom = map(self.at, stay)
        return {"y": top, "height": max(bottom - top, 3)}

    def lines(self) -> Iterator[dict[str, Any]]:
        step = HOUR if self.end - self.start <= 10 * HOUR else 2 * HOUR
        moment = self.start + HOUR / 2
        while moment <= self.end:
            yield {"y": self.at(moment), "text": clock_text(moment)}
            moment += step


def night_chart(night: Night) -> list[dict[str, Any]]:
    """One drawing for each track that has work."""
    shown = [each for each in night.bookings if each.has_been_in or not each.is_withdrawn]
    moments = [*night.planned, *(at for each in shown for at in (each.starts_at, each.ends_at))]
    hours = Hours(moments + [at for stays in night.stays.values() for stay in stays for at in stay])
    now, drawings = night.access.now, []
    for track in sorted({each.track for each in shown}, key=lambda each: each.number):
        own, layout = [each for each in shown if each.track == track], night.layouts[track.id]
        axis = Axis(layout.span or hull(_span(each) for each in own))
        drawings.append(
            {
                "label": asset_label(night.access.rulebook, track),
                "plan": axis.plan(layout) if layout.span else None,
                "height": HEIGHT,
                "hours": list(hours.lines()),
                "break": hours.box(night.planned),
                "now": hours.at(now) if hours.start < now < hours.end else None,
                "bookings": list(_bookings(night, own, axis, hours)),
                "clashes": [
                    axis.box(_span(a).clipped(_span(b)), **hours.box(_shared(night, a, b)))
                    for a, b in night.clashes
                    if a.track == track
                ],
            }
        )
    return drawings


def _span(booking: Booking) -> Span:
    assert booking.span is not None
    return booking.span


def _shared(night: Night, *pair: Booking) -> Stay:
    starts, ends = zip(*map(night.hours, pair), strict=True)
    return max(starts), min(ends)


def _bookings(
    night: Night, own: list[Booking], axis: Axis, hours: Hours
) -> Iterator[dict[str, Any]]:
    labels: list[tuple[float, int]] = []
    for each in own:
        box = axis.box(_span(each), **hours.box((each.starts_at, each.ends_at)))
        across, down = axis.share(sum(_span(each).clipped(axis.view)) / 2), box["y"] + ROW - 1
        while any(abs(across - x) < 0.09 and abs(down - y) < ROW for x, y in labels):
            down += ROW
        labels.append((across, down))
        yield box | {
            "booking": each,
            "title": f"{booking_name(each)}: {each.place}",
            "is_late": each.state(night.access.now) == Booking.State.LATE,
            "label_y": down,
            "anchor": "start" if across < 0.04 else "end" if across > 0.96 else "middle",
            "stays": [hours.box(stay) for stay in night.stays[each.id]],
        }
