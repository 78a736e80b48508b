"""Lifetime totals, and how far an asset has lately been running each day."""

import math
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db.models import Min, OuterRef, Q, Subquery, Sum

from inspections.deadlines.models import Run, exact
from inspections.deadlines.schedule import Standing
from inspections.register.models import Asset, Metro
from inspections.rules.periods import Usage
from inspections.rules.rulebook import OPENING_KM

LATELY = timedelta(weeks=4)  # whole weeks, so that weekends weigh the same in any window
FURTHEST_DAYS = 50 * 365


def opening_km(asset: Asset) -> Decimal:
    return Decimal(asset.passport.get(OPENING_KM, 0))


def lifetime_of(assets: Iterable[Asset]) -> dict[int, Usage]:
    """By id. A release's plan counts until its real run is entered."""
    totals = {asset.id: Usage(km=opening_km(asset)) for asset in assets}
    runs = Run.objects.filter(asset__in=list(totals)).values_list("asset")
    for asset, hours, km in runs.annotate(Sum("hours"), Sum("km")):
        totals[asset] += Usage(exact(hours), exact(km))
    return totals


def km_run(asset: int | OuterRef, **when: object) -> Subquery:
    """For an annotation: the distance of those runs that meet the lookups."""
    runs = Run.objects.filter(asset=asset, **when).values("asset")
    return Subquery(runs.annotate(total=Sum("km")).values("total"))


def daily_km(assets: Iterable[int], now: datetime) -> dict[int, Decimal]:
    """Over the last four weeks, or since it began running if that was later. None if it stood."""
    runs = Run.objects.filter(asset__in=assets, km__gt=0, ended_at__range=(now - 2 * LATELY, now))
    recent = Sum("km", filter=Q(ended_at__gt=now - LATELY))
    return {
        asset: exact(km) / min(LATELY.days, (now - first).days + 1)
        for asset, km, first in runs.values_list("asset").annotate(
            lately=recent, first=Min("ended_at")
        )
        if km
    }


def day_reached(km: Decimal | float, rate: Decimal | float | None, today: date) -> date | None:
    """When that much more will have been run, at the daily rate."""
    if km <= 0:
        return today
    days = math.ceil(float(km) / float(rate)) if rate else math.inf
    return today + timedelta(days) if days <= FURTHEST_DAYS else None


def with_expected_dates(
    standings: Iterable[Standing], metro: Metro, now: datetime
) -> list[Standing]:
    """For showing only: whether work is overdue never depends on a guess."""
    standings = list(standings)
    rates = daily_km({standing.asset.id for standing in standings}, now)

    def expected(standing: Standing) -> date | None:
        due = standing.due
        left = due.extended_km - due.used.km if due.extended_km else due.km_left
        if due.done_at is None or left is None or left <= 0:
            return None
        return day_reached(left, rates.get(standing.asset.id), metro.calendar.date_of(now))

    return [replace(standing, expected_on=expected(standing)) for standing in standings]
