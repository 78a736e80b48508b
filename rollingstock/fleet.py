"""The fleet with its mileage, and the work that each asset needs next."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from inspections.deadlines.schedule import DeadlineStatus, deadline_statuses
from inspections.deadlines.totals import daily_km, lifetime_of, with_expected_dates
from inspections.register.access import Access
from inspections.register.models import Asset
from inspections.rules.periods import State, Usage
from rollingstock.models import CAR, TRAIN, WHEELSET, WORKS_TRAIN, WORKS_UNIT

KINDS = (CAR, TRAIN, WHEELSET, WORKS_UNIT, WORKS_TRAIN)
FLEET = Asset.objects.filter(kind__in=KINDS).select_related("unit", "parent", "head")


@dataclass(frozen=True)
class FleetRow:
    asset: Asset
    lifetime: Usage
    km_per_day: Decimal
    next_work: DeadlineStatus | None


def fleet_rows(assets: list[Asset], access: Access) -> list[FleetRow]:
    metro, now = access.metro, access.now
    totals, rates = lifetime_of(assets), daily_km([asset.id for asset in assets], now)
    soonest: dict[int, DeadlineStatus] = {}
    dated = with_expected_dates(deadline_statuses(assets, metro=metro), metro, now)
    for status in sorted(dated, key=lambda status: _when(status, access)):
        if _when(status, access) < date.max:
            soonest.setdefault(status.asset.id, status)
    return [
        FleetRow(asset, totals[asset.id], rates.get(asset.id, Decimal(0)), soonest.get(asset.id))
        for asset in assets
    ]


def _when(status: DeadlineStatus, access: Access) -> date:
    """Work that goes by hours alone, such as the daily ТО-1, has no date until it is overdue."""
    state = status.due.state(access.now)
    if state in (State.OVERDUE, State.DUE):
        return date.min if state == State.OVERDUE else access.today
    return min(filter(None, (status.due.due_on, status.expected_on)), default=date.max)
