"""Each brake's stopping distances, from daily checks and tests together."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from statistics import median
from typing import Any
from uuid import UUID

from django.db.models import Q
from django.db.models.functions import Coalesce

from escalators.drift import WINDOW_DAYS, Drift, find_drift
from escalators.keys import BRAKE_TEST, DISTANCE, OVERHAUL, PRESTART, RANGES
from inspections.duty.outages import ADJUSTMENTS
from inspections.journal.models import Entry
from inspections.journal.models.entries import REPAIR
from inspections.register.models import Asset, Metro
from inspections.register.passports import passport_of

BRAKE_CHECKS = ("stopping_distance", "magnet_gap", "deceleration", "grease_on_brake")


@dataclass(frozen=True)
class Point:
    at: datetime
    mm: str
    is_test: bool
    entry: UUID


@dataclass
class Brake:
    name: str
    low: str | None
    high: str | None
    points: list[Point] = field(default_factory=list)
    adjusted: list[datetime] = field(default_factory=list)
    drift: Drift | None = None


def brakes_of(
    escalators: Sequence[Asset], metro: Metro, now: datetime, days: int = WINDOW_DAYS
) -> dict[int, list[Brake]]:
    """Each escalator's brakes with their recent stopping distances, in two queries."""
    lately = {"asset__in": escalators, "performed_at__range": (now - timedelta(days), now)}
    brakes = {
        asset.id: {
            name: Brake(name, passport.get(low), passport.get(high))
            for name, (low, high) in RANGES.items()
        }
        for asset in escalators
        for passport in [passport_of(asset, metro.rulebook)]
    }
    measured = Entry.objects.measurements().filter(**lately, procedure__in=[PRESTART, BRAKE_TEST])
    rows = measured.order_by("performed_at", "id")
    for asset, at, procedure, readings, uuid in rows.values_list(
        "asset", "performed_at", "procedure", "readings", "uuid"
    ):
        name = readings.get("brake") if procedure == BRAKE_TEST else "service"
        if DISTANCE in readings and name in RANGES:
            point = Point(at, readings[DISTANCE], procedure == BRAKE_TEST, uuid)
            brakes[asset][name].points.append(point)
    for asset, at in _adjustments(lately):
        for brake in brakes[asset].values():
            brake.adjusted.append(at)
    for own in brakes.values():
        for brake in own.values():
            brake.drift = _drift_of(brake, metro, now)
    return {asset: list(own.values()) for asset, own in brakes.items()}


def _adjustments(lately: Mapping[str, Any]) -> Any:
    """When brakes were adjusted: at a repair's re-measurement, or when maintenance began."""
    repairs = Q(kind=REPAIR, defect__check_key__in=BRAKE_CHECKS)
    work = Entry.objects.filter(
        repairs | ADJUSTMENTS | Q(procedure=OVERHAUL), **lately, pending=None
    )
    work = work.exclude(signatures__meaning="rejected")
    return work.values_list("asset", Coalesce("refers_to__performed_at", "performed_at"))


def _drift_of(brake: Brake, metro: Metro, now: datetime) -> Drift | None:
    if brake.low is None or brake.high is None:
        return None
    by_day, since = defaultdict(list), max(brake.adjusted, default=None)
    for point in brake.points:
        if since is None or point.at >= since:
            by_day[metro.calendar.operating_day(point.at).toordinal()].append(float(point.mm))
    return find_drift(
        {day: median(values) for day, values in by_day.items()},
        today=metro.calendar.operating_day(now).toordinal(),
        low=float(brake.low),
        high=float(brake.high),
        within_days=metro.rulebook.settings.drift_days,
    )
