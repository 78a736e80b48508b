"""What needs the lathe, and when."""

from dataclasses import dataclass

from django.db.models import QuerySet

from inspections.register.access import Access, in_scope
from inspections.register.models import Asset
from rollingstock.models import WHEELSET
from rollingstock.wear.history import Wear, wear_of

HORIZONS = (30, 60, 90)  # days
WHEELSETS = Asset.objects.filter(kind=WHEELSET)


@dataclass(frozen=True)
class LathePlan:
    within: dict[int, list[Wear]]  # by horizon: those expected after the one before, and by it
    possibly: list[Wear]  # expected later, but their range begins within the last horizon
    too_few: list[Wear]


def lathe_plan(wheelsets: QuerySet[Asset], access: Access) -> LathePlan:
    kept = in_scope(wheelsets, access).exclude(status=Asset.Status.SCRAPPED)
    plan = LathePlan({days: [] for days in HORIZONS}, [], [])
    for wear in wear_of(kept, metro=access.metro, now=access.now):
        expected, earliest = wear.expected_day, wear.earliest_day
        left = (expected - access.today).days if expected else None
        if left is not None and left <= HORIZONS[-1]:
            plan.within[next(days for days in HORIZONS if left <= days)].append(wear)
        elif earliest and (earliest - access.today).days <= HORIZONS[-1]:
            plan.possibly.append(wear)
        elif wear.has_too_few:
            plan.too_few.append(wear)
    for group in plan.within.values():
        group.sort(key=lambda wear: wear.expected_day or access.today)
    plan.possibly.sort(key=lambda wear: wear.earliest_day or access.today)
    return plan
