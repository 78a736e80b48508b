"""For how many days a distance or a number of hours can be trusted to last."""

import math
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from statistics import fmean
from typing import NamedTuple

from inspections.deadlines.totals import daily_km
from inspections.register.models import Asset
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Interval
from inspections.work_orders.hooks import full_day_of

MARGIN = 1.1  # running may be a tenth more than expected
DAYS_IN_HAND = 2  # full days, for a spell of long turns
ALL_DAY = 24
MONTH, YEAR = 28, 365


class Pace(NamedTuple):
    km: float  # on an average day
    full_km: float  # on a whole day in service
    hours: float = ALL_DAY

    def days_for_km(self, km: Decimal | float) -> float:
        """Even if every day is a full one; or else at the average, with some days in hand."""
        if km < 0:
            return -1
        if not self.km:
            return math.inf
        full, average = self.full_km * MARGIN, self.km * MARGIN
        return max(float(km) // full, (float(km) - DAYS_IN_HAND * full) // average)

    def days_for_hours(self, hours: Decimal) -> float:
        return float(hours) // self.hours

    def days_in_service(self, every: Interval) -> float:
        """Of a whole period, as far as it goes by use."""
        return min(
            self.days_for_km(every.last_km) if every.km else math.inf,
            self.days_for_hours(every.hours) if every.hours else math.inf,
        )

    def cycle(self, every: Interval) -> float:
        """About how many days lie between two such works."""
        by_calendar = (
            every.days,
            every.operating_days,
            every.months and every.months * MONTH,
            every.dates and YEAR // len(every.dates),
        )
        return min([self.days_in_service(every), *(days for days in by_calendar if days)])


def usual_pace(whole: Asset, rulebook: Rulebook) -> Pace:
    if full := full_day_of(whole, rulebook):
        return Pace(float(full.km), float(full.km), float(full.hours))
    return Pace(0, 0)


def paces_of(wholes: Sequence[Asset], rulebook: Rulebook, now: datetime) -> dict[int, Pace]:
    """By whole. One that has lately stood idle is expected to run as others of its kind do."""
    runners = {each.id: whole for whole in wholes for each in (whole, *whole.fitted)}
    own: dict[int, float] = defaultdict(float)
    for asset, km in daily_km(list(runners), now).items():
        own[runners[asset].id] = max(own[runners[asset].id], float(km))
    by_kind = defaultdict(list)
    for id_, rate in own.items():
        by_kind[runners[id_].kind].append(rate)
    paces = {}
    for whole in wholes:
        usual, alike = usual_pace(whole, rulebook), by_kind[whole.kind]
        rate = max(own.get(whole.id, 0), fmean(alike)) if alike else usual.km
        paces[whole.id] = Pace(rate, max(rate, usual.full_km), usual.hours)
    return paces
