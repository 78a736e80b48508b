"""Orders on the home page."""

from collections import Counter
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.database.queries import prepared
from inspections.journal.kinds import Panel
from inspections.register.access import Access
from inspections.register.models import Unit
from inspections.rules.schema import Right
from inspections.work_orders.labels import order_rows
from inspections.work_orders.models import OPEN, WorkOrder
from inspections.work_orders.own_orders import own_orders, version_of
from inspections.work_orders.pages.shift import shift_url
from inspections.work_orders.shifts import Shift, shift_at


@prepared
def _nobodys(since: date, until: date) -> QuerySet[WorkOrder, Any]:
    rows = WorkOrder.objects.filter(OPEN, crew=None, person=None, is_draft=False)
    rows = rows.filter(day__gte=since, day__lte=until)
    return rows.values_list("day", "shift", "asset__unit", "asset__unit__path")


def orders_panel(access: Access) -> Panel | None:
    """Their own orders up to the next shift; and for a supervisor, those not yet handed out.

    It is drawn even with none, so that a phone learns that its last order was taken away.
    """
    if not access.may(Right.RECORD):
        return None
    now, own = shift_at(access.now, access.metro), own_orders(access)
    shown = [order for order in own if order.when.rank <= now.next.rank]
    waiting = _to_hand_out(now, access) if access.may(Right.SUPERVISE) else []
    rows = order_rows(shown, access) if shown else []
    groups = (
        (_("Your orders for this shift"), [r for r in rows if r.order.when.rank <= now.rank]),
        (_("Your orders for the next shift"), [r for r in rows if r.order.when == now.next]),
    )
    context = {"groups": [each for each in groups if each[1]], "to_hand_out": waiting}
    return "work_orders/home_panel.html", context | {"version": version_of(own)}


def _to_hand_out(now: Shift, access: Access) -> list[tuple[str, str, int]]:
    paths = tuple(held.unit.path for held in access.posts(Right.SUPERVISE))
    counts = Counter(
        (Shift(day, part), unit)
        for day, part, unit, path in _nobodys(since=now.day, until=now.next.day)
        if path.startswith(paths) and Shift(day, part) in (now, now.next)
    )
    ordered = sorted(counts, key=lambda key: (key[0].rank, key[1]))
    names = dict(Unit.objects.values_list("id", "name")) if len({u for _s, u in counts}) > 1 else {}
    return [
        (
            " · ".join(filter(None, (str(shift), names.get(unit)))),
            shift_url(shift, unit),
            counts[shift, unit],
        )
        for shift, unit in ordered
    ]
