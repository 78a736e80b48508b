"""Tell people, in their digest, of the orders that they get, lose, or that move."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from inspections.notifications.models import Reminder
from inspections.register.access import Access, in_scope
from inspections.work_orders.crews import assignees
from inspections.work_orders.labels import ORDERS, order_rows
from inspections.work_orders.models import WorkOrder
from inspections.work_orders.own_orders import in_turn

ORDER = "order"
NEW, CHANGED, GONE = "new", "changed", "gone"
BATCH = 1000


def note_changed_orders(now: datetime) -> None:
    if WorkOrder.objects.filter(is_announced=False).exists():
        _note(now)


@transaction.atomic
def _note(now: datetime) -> None:
    changed = WorkOrder.objects.filter(is_announced=False).select_for_update(skip_locked=True)
    orders = list(
        changed.order_by("id").prefetch_related("person", "crew__memberships__person")[:BATCH]
    )
    ids = [order.id for order in orders]
    WorkOrder.objects.filter(id__in=ids).update(is_announced=True)
    last: dict[int, dict[int, str]] = defaultdict(dict)
    told = Reminder.objects.filter(source=ORDER, row_id__in=ids).order_by("id")
    for row_id, person, step in told.values_list("row_id", "person", "step"):
        last[row_id][person] = step
    reminders = []
    for order in orders:
        before = {person for person, step in last[order.id].items() if step != GONE}
        has_it = set() if order.cancelled_at else {person.id for person in assignees(order)}
        steps = dict.fromkeys(has_it, NEW) | dict.fromkeys(before, GONE)
        steps |= dict.fromkeys(before & has_it, CHANGED)
        about = {"source": ORDER, "row_id": order.id, "cycle": order.changed_at.isoformat()}
        reminders += [
            Reminder(person_id=person, step=step, created_at=now, **about)
            for person, step in sorted(steps.items())
        ]
    Reminder.objects.bulk_create(reminders, ignore_conflicts=True)


def order_news(reminders: list[Reminder], access: Access) -> Iterator[dict[str, Any]]:
    """As `describe_deadlines` gives rows. What came and went between two digests is left out."""
    steps = defaultdict(list)
    for reminder in sorted(reminders, key=lambda each: each.id):
        if reminder.source == ORDER:
            steps[reminder.row_id].append(reminder.step)
    if not steps:
        return
    orders = in_turn(list(in_scope(ORDERS.filter(id__in=list(steps), closed_by=None), access)))
    for row in order_rows(orders, access):
        order, (first, *_rest) = row.order, steps[row.order.id]
        if steps[order.id][-1] != GONE:
            news = _("New work order") if first == NEW else _("Changed work order")
        elif first == NEW:
            continue
        else:
            news = pgettext("order", "Cancelled") if order.cancelled_at else _("No longer yours")
        yield {
            "state_label": news,
            "label": f"{order} {row.job}",
            "asset_label": row.subject,
            "text": " · ".join(filter(None, (str(order.when), row.assignee, row.about))).rstrip(
                "."
            ),
            "citation": order.cancel_reason,
            "url": order.get_absolute_url(),
        }
