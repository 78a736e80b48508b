"""What the track service adds to planned work."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.journal.kinds import Link
from inspections.register.access import Access
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.rules.spans import Span, merged
from inspections.work_orders.hooks import Foreseen, PlanningHooks
from inspections.work_orders.models import WorkOrder
from track.keys import PLACEABLE, SURFACING, TRACK
from track.layout import layouts_of
from track.recordings.trend import History, histories_of
from track.window.occupants import BOOKINGS

MOST_EARLY = timedelta(days=60)


def surfacing_day(history: History) -> date | None:
    """The start of its likely range. A wide range must not call for the work months early."""
    expected, earliest = history.expected, history.earliest
    return max(earliest, expected - MOST_EARLY) if expected and earliest else None


class TrackPlanning(PlanningHooks):
    def foreseen(self, wholes: list[Asset], until: date, access: Access) -> Iterator[Foreseen]:
        """One order for a track, by its first stretch's day. It names all due by `until`."""
        tracks = [each for each in wholes if each.kind == TRACK]
        if not tracks or SURFACING not in access.rulebook.procedures:
            return
        due = defaultdict[Asset, list[tuple[date, Span]]](list)
        for history in histories_of(tracks, access.metro):
            if (day := surfacing_day(history)) and day <= until:
                due[history.track].append((day, history.span))
        layouts = layouts_of(due)
        for track, own in due.items():
            places = "; ".join(map(layouts[track.id].text, merged(span for _day, span in own)))
            note = _("Roughness is forecast to reach its limit at: %(places)s.") % {
                "places": places
            }
            day, first = min(own)
            yield Foreseen(track, SURFACING, day, layouts[track.id].text(first), note)

    def order_links(self, order: WorkOrder, access: Access) -> list[Link]:
        asset = order.asset
        if asset.kind not in (TRACK, *PLACEABLE) or asset.line_id is None:
            return []
        booked = {each.window for each in BOOKINGS.filter(order=order, is_withdrawn=False)}
        links: list[Link] = [
            (window.night, window.get_absolute_url())
            for window in sorted(booked, key=lambda each: each.day)
        ]
        if order.is_open and not order.is_draft and access.may(Right.REPORT, asset):
            links.append(
                (_("Request night work"), reverse("window-request-order", args=[order.uuid]))
            )
        return links
