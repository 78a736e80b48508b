"""What the track service adds to planned work."""

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.journal.kinds import Link
from inspections.register.access import Access
from inspections.rules.schema import Right
from inspections.work_orders.hooks import PlanningHooks
from inspections.work_orders.models import WorkOrder
from track.keys import PLACEABLE, TRACK
from track.window.occupants import BOOKINGS


class TrackPlanning(PlanningHooks):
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
