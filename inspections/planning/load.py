"""How much of a unit's capacity its orders take."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from inspections.register.models import Asset, Unit
from inspections.work_orders.hooks import fleet_of
from inspections.work_orders.models import Capacity
from inspections.work_orders.shifts import Part, Shift

SATURDAY = 5


@dataclass(frozen=True)
class Limits:
    """Each pair is for weekdays and for weekends. None is no limit."""

    night_visits: tuple[int | None, int | None] = (None, None)
    day_visits: tuple[int | None, int | None] = (None, None)
    in_service: tuple[int, int] = (0, 0)
    fleet: frozenset[int] = frozenset()  # the wholes of which so many must stay in service
    long_work: Mapping[str, int] = field(default_factory=dict)

    def visits(self, shift: Shift) -> int | None:
        pair = self.night_visits if shift.is_night else self.day_visits
        return pair[shift.day.weekday() >= SATURDAY]

    def needed(self, day: date) -> int:
        return self.in_service[day.weekday() >= SATURDAY]


def limits_of(unit: Unit, wholes: Sequence[Asset]) -> Limits:
    """Weekends are as weekdays unless set, and the timetable says how many must be in service."""
    own, fleet = Capacity.objects.filter(unit=unit).first() or Capacity(unit=unit), fleet_of(unit)

    def first(*figures: int | None) -> Any:
        return next((each for each in figures if each is not None), None)

    return Limits(
        (own.night_visits, first(own.weekend_night_visits, own.night_visits)),
        (own.day_visits, first(own.weekend_day_visits, own.day_visits)),
        (
            first(own.in_service, fleet and fleet.on_weekdays, 0),
            first(own.weekend_in_service, own.in_service, fleet and fleet.at_weekends, 0),
        ),
        frozenset(whole.id for whole in wholes if fleet and whole.kind == fleet.kind),
        {row["procedure"]: row["days"] for row in own.long_work},
    )


def shifts_taken(first: Shift, days: int) -> list[Shift]:
    return [Shift(first.day + timedelta(n), first.part) for n in range(days)]


class Load:
    """A visit is one whole in one shift, however many jobs it has. By day it is out of service."""

    def __init__(self, limits: Limits) -> None:
        self.limits, self.visits = limits, defaultdict[Shift, set[int]](set)

    def add(self, whole: int, first: Shift, days: int) -> None:
        for shift in shifts_taken(first, days):
            self.visits[shift].add(whole)

    def in_service(self, day: date) -> int:
        return len(self.limits.fleet - self.visits[Shift(day, Part.DAY)])

    def room(self, shift: Shift) -> float:
        most = self.limits.visits(shift)
        return math.inf if most is None else most - len(self.visits[shift])

    def has_room(self, whole: int, first: Shift, days: int) -> bool:
        leaves_service = not first.is_night and whole in self.limits.fleet
        return all(
            whole in self.visits[shift]
            or (
                self.room(shift) > 0
                and not (
                    leaves_service and self.in_service(shift.day) <= self.limits.needed(shift.day)
                )
            )
            for shift in shifts_taken(first, days)
        )
