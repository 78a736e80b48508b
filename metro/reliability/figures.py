"""The figures of reliability, for a whole period and for each month, depot, type and system."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date, timedelta
from typing import Any, NamedTuple

from django.db.models import Q

from escalators import availability
from escalators.keys import ESCALATOR
from inspections.planning.results import JUDGED, Result, result_of
from inspections.register.access import Access, in_scope
from inspections.register.models import Asset, Unit
from inspections.register.past_statuses import PastStatuses
from inspections.web.months import last_day
from inspections.work_orders.labels import ORDERS
from inspections.work_orders.models import WorkOrder
from metro.reliability.ranges import Estimate, distance_between, middle, share
from rollingstock.reliability.records import Case, Distance, Morning, fleet_records

WORST = 10


@dataclass(frozen=True)
class Terms:
    """What is asked for. A type or a system of "" stands for those that are not known."""

    since: date
    until: date
    unit: Unit | None = None
    type: str | None = None
    system: str | None = None

    @property
    def months(self) -> list[date]:
        months = [self.since]
        while months[-1] < self.until:
            months.append(last_day(months[-1]) + timedelta(1))
        return months


class Planned(NamedTuple):
    month: date
    unit: int
    order: WorkOrder
    result: Result


class EscalatorMonth(NamedTuple):
    month: date
    unit: int
    hours: availability.Availability


@dataclass(frozen=True)
class Records:
    distances: Sequence[Distance]
    faults: Sequence[Case]
    failures: Sequence[Case]
    repairs: Sequence[Case]
    mornings: Sequence[Morning]
    planned: Sequence[Planned]
    escalators: Sequence[EscalatorMonth]

    def only(self, name: str, value: object) -> "Records":
        """Records that have no such side are left out. But every system runs the whole distance."""
        own = {
            each.name: [
                row for row in getattr(self, each.name) if getattr(row, name, None) == value
            ]
            for each in fields(self)
        }
        narrowed = Records(**own)
        return replace(narrowed, distances=self.distances) if name == "system" else narrowed

    def values_of(self, name: str) -> list[Any]:
        rows = (row for each in fields(self) for row in getattr(self, each.name))
        return sorted({getattr(row, name) for row in rows if hasattr(row, name)})


def records_of(terms: Terms, access: Access, **sides: object) -> Records:
    """`sides` narrow them further, to a `car` or a `cause`."""
    here = Q(unit__path__startswith=terms.unit.path) if terms.unit else Q()
    assets, months = in_scope(Asset.objects.filter(here), access), terms.months
    fleet = fleet_records(assets, months, access)
    agreed = ORDERS.filter(asset__in=assets, agreed_day__range=(months[0], last_day(months[-1])))
    escalators = list(assets.filter(kind=ESCALATOR))
    records = Records(
        fleet.distances,
        fleet.faults,
        fleet.failures,
        fleet.repairs,
        fleet.mornings,
        list(_planned(agreed.order_by("agreed_day", "id"), access)),
        list(_escalator_months(escalators, months, access)),
    )
    for name, value in {"type": terms.type, "system": terms.system, **sides}.items():
        if value is not None:
            records = records.only(name, value)
    return records


def _planned(orders: Any, access: Access) -> Iterator[Planned]:
    for order in orders:
        if (result := result_of(order, access.metro, access.now)) in JUDGED:
            yield Planned(order.agreed_day.replace(day=1), order.asset.unit_id, order, result)


def _escalator_months(
    escalators: list[Asset], months: list[date], access: Access
) -> Iterator[EscalatorMonth]:
    """Of those that were in service at each month's end."""
    statuses, metro = PastStatuses(escalators), access.metro
    for month in (each for each in months if each <= access.today):
        end = metro.calendar.end_of(last_day(month))
        if own := [each for each in escalators if statuses.was_in_service(each, end)]:
            days = {"since": month, "until": last_day(month)}
            for row in availability.report(own, metro=metro, now=access.now, **days).escalators:
                yield EscalatorMonth(month, row.escalator.unit_id, row)


@dataclass(frozen=True)
class Figures:
    car_km: float
    faults: int
    km_between_failures: Estimate
    trains_available: Estimate
    available_each_morning: float | None
    released_each_morning: float | None
    hours_to_repair: Estimate
    repeat_faults: Estimate
    plan_kept: Estimate
    escalators_available: Estimate


def figures_of(records: Records) -> Figures:
    km, days = (
        float(sum(each.km for each in records.distances)),
        len({m.day for m in records.mornings}),
    )
    trains = sum(each.trains for each in records.mornings)
    available = trains - sum(len(each.stopped) for each in records.mornings)
    hours = [each.hours for each in records.escalators]
    service = sum(each.service_hours for each in hours)
    return Figures(
        car_km=km,
        faults=len(records.faults),
        km_between_failures=distance_between(km, len(records.failures)),
        trains_available=share(available, trains),
        available_each_morning=available / days if days else None,
        released_each_morning=sum(m.released for m in records.mornings) / days if days else None,
        hours_to_repair=middle([each.hours for each in records.repairs]),
        repeat_faults=share(sum(c.is_repeat for c in records.faults), len(records.faults)),
        plan_kept=share(
            sum(p.result == Result.KEPT for p in records.planned), len(records.planned)
        ),
        # Every hour is counted, so it is no sample, and has no range.
        escalators_available=Estimate(
            round(service), 1 - sum(each.hours_out for each in hours) / service if service else None
        ),
    )


class Group(NamedTuple):
    key: Any
    figures: Figures


class WorstCar(NamedTuple):
    car: Asset
    failures: int
    faults: int


@dataclass(frozen=True)
class Reliability:
    terms: Terms
    total: Figures
    months: list[Group]
    units: list[Group]
    types: list[Group]
    systems: list[Group]  # the worst first
    worst_cars: list[WorstCar]
    causes: list[tuple[str, int]]  # of repairs, the commonest first


def reliability_of(terms: Terms, access: Access) -> Reliability:
    records = records_of(terms, access)

    def by(name: str, keys: Sequence[Any] = ()) -> list[Group]:
        own = keys or records.values_of(name)
        return [Group(key, figures_of(records.only(name, key))) for key in own]

    failures = Counter(case.car for case in records.failures if case.car)
    faults = Counter(case.car for case in records.faults if case.car)
    cars = [WorstCar(car, failures[car], faults[car]) for car in failures | faults]
    return Reliability(
        terms,
        figures_of(records),
        by("month", terms.months),
        by("unit"),
        by("type"),
        sorted(
            by("system"), key=lambda g: (-g.figures.km_between_failures.records, -g.figures.faults)
        ),
        sorted(cars, key=lambda each: (-each.failures, -each.faults, each.car.number))[:WORST],
        Counter(case.cause for case in records.repairs).most_common(),
    )
