"""A work order on paper (наряд)."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.job_cards.cards import Cards
from inspections.printouts.models import Printout
from inspections.printouts.requesting import request_printout
from inspections.register.access import Access, access_of, in_scope
from inspections.register.models import Person
from inspections.rules.errors import InputError
from inspections.work_orders.labels import ORDERS, OrderRow, order_facts, order_rows
from inspections.work_orders.models import WorkOrder
from inspections.work_orders.own_orders import in_turn

MOST_PRINTED = 100


def print_orders(
    *, id: UUID, orders: Sequence[WorkOrder], author: Person, now: datetime
) -> Printout:
    if len(orders) > MOST_PRINTED:
        raise InputError.at(
            "orders", _("One print holds up to %(n)s orders.") % {"n": MOST_PRINTED}
        )
    title = f"{_('Work order')} {orders[0]}" if len(orders) == 1 else _("Work orders")
    terms = {"orders": sorted({order.id for order in orders})}
    return request_printout(id, access_of(author, now), "work_orders", terms, title)


def orders_context(terms: Mapping[str, Any], access: Access) -> dict[str, Any]:
    orders = in_turn(list(in_scope(ORDERS.filter(id__in=terms["orders"]), access)))
    sheets = [
        {"row": row, "facts": order_facts(row), "operations": _operations(row, access)}
        for row in order_rows(orders, access)
    ]
    return {"sheets": sheets, "place": orders[0].asset.unit if orders else access.person.unit}


def _operations(row: OrderRow, access: Access) -> list[Any]:
    """Of each of its parts' job cards, once."""
    if row.order.procedure not in access.rulebook.procedures:
        return []
    cards = Cards([row.order.procedure], access.rulebook)
    found = (cards.for_work(item.asset, row.order.procedure, access.now) for item in row.items)
    return list(
        {str(each.label): each for card in found for each in card.operations.values()}.values()
    )
