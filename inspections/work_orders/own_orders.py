"""A person's own orders: for the home page, and for the phone's copy."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from django.db.models import Q, QuerySet

from inspections.database.queries import prepared
from inspections.hashing import sha256
from inspections.register.access import Access
from inspections.work_orders.labels import ORDERS, order_rows
from inspections.work_orders.models import OPEN, CrewMember, WorkOrder

AHEAD = timedelta(days=2)  # so that a copy taken by day holds both of the next shifts


@prepared
def _theirs(person: int, until: date) -> QuerySet[WorkOrder]:
    crews = CrewMember.objects.filter(person=person).values("crew")
    return ORDERS.filter(OPEN, Q(person=person) | Q(crew__in=crews), day__lte=until)


def in_turn(orders: Sequence[WorkOrder]) -> list[WorkOrder]:
    """By shift, and within it the most urgent first."""
    urgency = WorkOrder.Priority.values.index
    return sorted(orders, key=lambda order: (order.when.rank, urgency(order.priority), order.id))


def own_orders(access: Access) -> list[WorkOrder]:
    """Those that are late, and those of the next two days."""
    found = _theirs(person=access.person.id, until=access.today + AHEAD)
    return in_turn([order for order in found if access.sees(order.asset)])


def version_of(orders: Sequence[WorkOrder]) -> str:
    """By which a page tells that the phone's copy has other orders."""
    return sha256(" ".join(f"{o.id} {o.changed_at.timestamp()}" for o in orders))[:16]


def orders_for_phone(access: Access) -> dict[str, Any]:
    orders = own_orders(access)
    rows = [
        {
            "shift": str(row.order.when),
            "job": row.job,
            "subject": row.subject,
            "about": row.about,
            "priority": str(WorkOrder.Priority(row.order.priority).label) if row.urgency else "",
            "url": row.form,
        }
        for row in order_rows(orders, access)
        if row.form
    ]
    return {"version": version_of(orders), "rows": rows}
