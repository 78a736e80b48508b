"""What the planner must know of trains: their timetable, their running and their wear."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta

from inspections.register.access import Access
from inspections.register.models import Asset, Unit
from inspections.rules.periods import Usage
from inspections.rules.rulebook import Rulebook
from inspections.work_orders.hooks import Fleet, Foreseen, PlanningHooks
from rollingstock.models import TRAIN, TRAINS, WHEELSET, Route
from rollingstock.turn_plans import usual_usage
from rollingstock.wear.history import Wear, wear_of
from rollingstock.wear.lathe import HORIZONS

TURNING = "wheelset.turning"


def turning_day(wear: Wear) -> date | None:
    """The start of its likely range. A wide range must not send it to the lathe months early."""
    expected, earliest = wear.expected_day, wear.earliest_day
    return max(earliest, expected - timedelta(HORIZONS[-1])) if expected and earliest else None


class RollingStockPlanning(PlanningHooks):
    def foreseen(self, wholes: list[Asset], until: date, access: Access) -> Iterator[Foreseen]:
        wheelsets = [part for each in wholes for part in each.with_parts() if part.kind == WHEELSET]
        if wheelsets and TURNING in access.rulebook.procedures:
            for wear in wear_of(wheelsets, metro=access.metro, now=access.now):
                km = wear.km + (wear.km_per_day or 0) * (until - wear.today).days
                is_near = any(series.may_reach_a_limit(km) for series in wear.series)
                if is_near and (day := turning_day(wear)):
                    yield Foreseen(wear.wheelset, TURNING, day)

    def fleet(self, unit: Unit) -> Fleet | None:
        if not Asset.objects.filter(unit=unit, kind=TRAIN).exists():
            return None
        routes = Counter(Route.objects.filter(unit=unit).values_list("at_weekends", flat=True))
        return Fleet(TRAIN, routes[False], routes[True] or routes[False])

    def full_day(self, whole: Asset, rulebook: Rulebook) -> Usage | None:
        return usual_usage(whole, rulebook.settings) if whole.kind in TRAINS else None
