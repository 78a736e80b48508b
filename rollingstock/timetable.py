"""A depot's timetable, and the route and stabling track of each of its trains."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.database.queries import prepared
from inspections.errors import Refused
from inspections.journal.transaction import writing
from inspections.mileage.turns import start_of_service
from inspections.register.models import Asset, Metro, Person, Unit
from inspections.rules.errors import InputError, Problem
from inspections.rules.names import fold
from inspections.rules.schema import Right
from rollingstock.models import TRAIN, Allocation, Route

DAY = timedelta(days=1)
# The night's work is for tomorrow once both of these have passed.
AFTER_OPENING, AFTER_LAST_DEPARTURE = timedelta(hours=12), timedelta(hours=1)
SATURDAY = 5


class RouteTimes(NamedTuple):
    route: str
    departs_at: time
    returns_at: time | None = None


class Departure(NamedTuple):
    route: str
    departs_at: datetime
    returns_at: datetime | None


@dataclass(frozen=True)
class ServiceDay:
    """The day whose departures a depot is preparing."""

    date: date
    opens_at: datetime
    departures: dict[str, Departure]  # by folded route number
    has_timetable: bool


def save_timetable(
    *,
    unit: Unit,
    weekdays: Sequence[RouteTimes],
    weekends: Sequence[RouteTimes] = (),
    by: Person,
    now: datetime,
) -> list[Route]:
    """Replace it whole. With no routes for weekends, those of weekdays run every day."""
    routes, problems = [], []
    for name, lines in (("weekdays", weekdays), ("weekends", weekends)):
        seen = set()
        for index, (number, departs_at, returns_at) in enumerate(lines):
            if fold(number) in seen:
                message = _("Route %(route)s is listed twice.") % {"route": number}
                problems.append(Problem(f"{name}.{index}.route", message))
            if departs_at == returns_at:
                message = _("The return cannot be at the time of the departure.")
                problems.append(Problem(f"{name}.{index}.returns_at", message))
            seen.add(fold(number))
            times = {"departs_at": departs_at, "returns_at": returns_at}
            routes.append(Route(unit=unit, number=number, at_weekends=name == "weekends", **times))
    if problems:
        raise InputError(*problems)
    with writing(by=by, now=now, units=[unit]) as tx:
        tx.access.require(Right.REGISTER, unit)
        Route.objects.filter(unit=unit).delete()
        return Route.objects.bulk_create(routes)


@prepared
def _routes(units: list[int]) -> QuerySet[Route]:
    return Route.objects.filter(unit__among=units).order_by("departs_at", "id")


def service_days(units: Iterable[int], metro: Metro, now: datetime) -> dict[int, ServiceDay]:
    """By unit."""
    units, today, days = list(units), metro.calendar.date_of(now), {}
    routes = _routes(units=units)
    for unit in units:
        own = [route for route in routes if route.unit_id == unit]
        day = _service_day(own, today, metro)
        last = (each.departs_at + AFTER_LAST_DEPARTURE for each in day.departures.values())
        is_over = now >= max([day.opens_at + AFTER_OPENING, *last])
        days[unit] = _service_day(own, today + DAY, metro) if is_over else day
    return days


def _service_day(routes: list[Route], day: date, metro: Metro) -> ServiceDay:
    at_weekends = day.weekday() >= SATURDAY and any(route.at_weekends for route in routes)
    calendar, departures = metro.calendar, {}
    for route in routes:
        if route.at_weekends == at_weekends:
            returns_at = None
            if (back := route.returns_at) is not None:
                returns_at = calendar.at(day if back > route.departs_at else day + DAY, back)
            departs_at = calendar.at(day, route.departs_at)
            departures[fold(route.number)] = Departure(route.number, departs_at, returns_at)
    return ServiceDay(day, start_of_service(metro, day), departures, bool(routes))


@prepared
def _allocations(trains: list[int]) -> QuerySet[Allocation]:
    return Allocation.objects.filter(train__among=trains)


def allocations_of(trains: Sequence[Asset]) -> dict[int, Allocation]:
    """By train. One that has none, or has changed depot since, gets a blank one."""
    stored = {
        (row.train_id, row.unit_id): row for row in _allocations(trains=[t.id for t in trains])
    }
    return {
        train.id: stored.get((train.id, train.unit_id))
        or Allocation(train_id=train.id, unit_id=train.unit_id)
        for train in trains
    }


def allocate(
    *, changes: Sequence[tuple[Asset, Mapping[str, str]]], by: Person, now: datetime
) -> list[Allocation]:
    """Set the `route` or the `track` of each train, all or nothing. Problems go by index."""
    units = {train.unit for train, _values in changes}
    with writing(by=by, now=now, units=units) as tx:
        for train, _values in changes:
            tx.access.require(Right.SUPERVISE, train)
        running = Asset.objects.filter(unit__in=units, kind=TRAIN, status=Asset.Status.IN_SERVICE)
        trains = {train.id: train for train in (*running, *(train for train, _values in changes))}
        rows = allocations_of(list(trains.values()))
        for train, values in changes:
            for name, value in values.items():
                setattr(rows[train.id], name, value)
        listed = {(r.unit_id, fold(r.number)) for r in _routes(units=[unit.id for unit in units])}
        problems = [
            Problem(f"{index}.route", message)
            for index, (train, values) in enumerate(changes)
            if values.get("route") and (message := _route_problem(train, trains, rows, listed))
        ]
        if problems:
            raise InputError(*problems)
        for train, _values in changes:
            rows[train.id].save()
        return [rows[train.id] for train, _values in changes]


def _route_problem(
    train: Asset,
    trains: dict[int, Asset],
    rows: dict[int, Allocation],
    listed: set[tuple[int, str]],
) -> str:
    own = rows[train.id]
    key = (own.unit_id, fold(own.route))
    if train.kind != TRAIN:
        return _("Only a passenger train runs a route.")
    if key not in listed and any(unit == own.unit_id for unit, _route in listed):
        return _("Route %(route)s is not in the timetable.") % {"route": own.route}
    for other in rows.values():
        if other is not own and (other.unit_id, fold(other.route)) == key:
            words = {"route": own.route, "train": trains[other.train_id].number}
            return _("Train %(train)s has route %(route)s too.") % words
    return ""


def hand_route_over(
    *, route: str, train: Asset, to: Asset, by: Person, now: datetime
) -> list[Allocation]:
    """Give the route of `train` to a reserve, unless either has been given another meanwhile."""
    with writing(by=by, now=now, units=[train.unit]) as tx:
        rows = allocations_of([train, to])
        day = service_days([train.unit_id], tx.metro, now)[train.unit_id]
        is_reserve = to.unit_id == train.unit_id and fold(rows[to.id].route) not in day.departures
        if fold(rows[train.id].route) != fold(route) or not is_reserve:
            raise Refused("changed", _("The routes have been changed meanwhile. Look again."))
        return allocate(changes=[(train, {"route": ""}), (to, {"route": route})], by=by, now=now)
