"""Plan against done."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime

from django.db import models
from django.utils.translation import pgettext_lazy

from inspections.register.models import Metro
from inspections.work_orders.models import WorkOrder


class Result(models.TextChoices):
    KEPT = "kept", pgettext_lazy("plan", "Done in time")
    LATE = "late", pgettext_lazy("plan", "Done late")
    MISSED = "missed", pgettext_lazy("plan", "Not done")
    AHEAD = "ahead", pgettext_lazy("plan", "Still to come")
    NEEDLESS = "needless", pgettext_lazy("plan", "No longer needed")
    EXTRA = "extra", pgettext_lazy("plan", "Outside the plan")


JUDGED = (Result.KEPT, Result.LATE, Result.MISSED)  # "plan kept" is the first one's share of these


def result_of(order: WorkOrder, metro: Metro, now: datetime) -> Result:
    """Against the shift that the head agreed, wherever the order has been moved since."""
    if order.agreed is None:
        return Result.EXTRA
    end = order.end_if_begun(order.agreed, metro)
    if order.done_at:
        return Result.KEPT if order.done_at <= end else Result.LATE
    if order.closed_by_id:
        return Result.NEEDLESS
    return Result.MISSED if end <= now else Result.AHEAD


def count_results(orders: Iterable[WorkOrder], metro: Metro, now: datetime) -> Counter[Result]:
    return Counter(result_of(order, metro, now) for order in orders)
