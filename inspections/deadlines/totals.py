"""Lifetime totals, and how far an asset has lately been running each day."""

import math
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db.models import Max, Min, OuterRef, Q, Subquery, Sum
from django.db.models.functions import Coalesce

from inspections.deadlines.models import Run, exact
from inspections.deadlines.schedule import DeadlineStatus
from inspections.register.models import Asset, Metro
from inspections.rules.periods import Usage
from inspections.rules.rulebook import OPENING_KM

LATELY = timedelta(weeks=4)  # whole weeks, so that weekends weigh the same in any window
FURTHEST_DAYS = 50 * 365


def opening_km(asset: Asset) -> Decimal:
    return Decimal(asset.passport.get(OPENING_KM, 0))


def lifetime_of(assets: Iterable[Asset], *, with_plans: bool = False) -> dict[int, Usage]:
    """By id. `with_plans` adds what releases have planned, where no real run replaces it yet."""
    totals = {asset.id: Usage(km=opening_km(asset)) for asset in assets}
    runs = Run.objects.filter(Q() if with_plans else Q(is_plan=False), asset__in=list(totals))
    for asset, hours, km in runs.values_list("asset").annotate(Sum("hours"), Sum("km")):
        totals[asset] += Usage(exact(hours), exact(km))
    return totals


def km_run(asset: int | OuterRef, **when: object) -> Subquery:
    """For an annotation: the distance of those runs that meet the lookups."""
    runs = Run.objects.filter(asset=asset, **when).values("asset")
    return Subquery(runs.annotate(total=Sum("km")).values("total"))


def daily_km(assets: Iterable[int], now: datetime) -> dict[int, Decimal]:
    """By asset, km a day over the last four weeks or since it began. Idle assets are left out."""
    runs = Run.objects.filter(asset__in=assets, ended_at__range=(now - 2 * LATELY, now))
    rows = runs.values_list("asset").annotate(
        lately=Sum("km", filter=Q(ended_at__gt=now - LATELY)),
        hours_lately=Sum("hours", filter=Q(ended_at__gt=now - LATELY)),
        first_run=Min("ended_at", filter=Q(km__gt=0)),
        first_record=Min("ended_at"),  # may be a meter's first reading, which starts the count
    )
    rates, day = {}, timedelta(days=1)
    for asset, km, hours, first_run, first_record in rows:
        if km:
            began = first_record if first_record < first_run else first_run - day
            days = min(max(round((now - began) / day), 1), LATELY.days)
            rates[asset] = exact(km) / max(days, exact(hours) // 24)  # one run may sum up weeks
    return rates


def day_reached(km: Decimal | float, rate: Decimal | float | None, today: date) -> date | None:
    """When that much more will have been run, at the daily rate."""
    if km <= 0:
        return today
    days = math.ceil(float(km) / float(rate)) if rate else math.inf
    return today + timedelta(days) if days <= FURTHEST_DAYS else None


def with_expected_dates(
    statuses: Iterable[DeadlineStatus], metro: Metro, now: datetime
) -> list[DeadlineStatus]:
    """For showing only: whether work is overdue never depends on a guess."""
    statuses = list(statuses)
    assets = {
        status.asset.id
        for status in statuses
        if (every := status.due.every) and (every.hours or every.km) and status.due.done_at
    }
    if not assets:
        return statuses
    rates, plans = daily_km(assets, now), Run.objects.filter(asset__in=assets, is_plan=True)
    planned = dict(plans.values_list("asset").annotate(at=Max(Coalesce("back_after", "ended_at"))))

    def expected(status: DeadlineStatus) -> date | None:
        due = status.due
        left = due.extended_km - due.used.km if due.extended_km else due.km_left
        if due.done_at is None or left is None or left <= 0:
            return None
        return day_reached(left, rates.get(status.asset.id), metro.calendar.date_of(now))

    def has_plan(status: DeadlineStatus) -> bool:
        due, last_plan = status.due, planned.get(status.asset.id)
        by_use = due.every and (due.every.hours or due.every.km)
        return bool(by_use and last_plan and due.done_at and last_plan >= due.done_at)

    return [replace(s, expected_on=expected(s), has_plan=has_plan(s)) for s in statuses]
