"""The north depot at its real size: a timetable, 31 more trains, and half a night's work done."""

from collections.abc import Sequence
from datetime import UTC, datetime, time, timedelta
from typing import Any

from django.utils.translation import gettext as _

from inspections.journal.models import Entry
from inspections.register.models import Asset, Metro
from metro.demo.depot import KMH, Depot, new_train
from rollingstock.night_sheet import row_of
from rollingstock.timetable import RouteTimes, allocate, save_timetable

NUMBERS, CARS, ROUTES = range(105, 136), 8, 32
HOUR_OF_THE_NIGHT, PEAK_ROUTES = 3, 6
ON_DELIVERY = (
    *("car.commissioning", "car.reservoir_test", "car.device_overhaul"),
    *("wheelset.full_examination", "train.brake_test"),
)
# In the order of their departures. The last three are the reserve.
LINE_UP = [102, 105, 106, 104, 107, 108, 103, *range(109, 120), 101, *range(120, 136)]
RELEASED, ACCEPTED, MAINTAINED, RUNS_ENTERED = 3, 1, 12, 2  # how many of the new trains


def night_zone(now: datetime) -> str:
    """A time zone in which it is now the middle of the night. In these names, minus is east."""
    ahead = (HOUR_OF_THE_NIGHT - now.astimezone(UTC).hour + 11) % 24 - 11
    return f"Etc/GMT{-ahead:+}"


def timetable(routes: int) -> list[RouteTimes]:
    def route(index: int) -> RouteTimes:
        hour, minute = divmod(5 * 60 + 20 + index * 4, 60)
        back = time(20 if index >= routes - PEAK_ROUTES else (hour + 17) % 24, minute)
        return RouteTimes(str(index + 1), time(hour, minute), back)

    return [route(index) for index in range(routes)]


def add_new_train(depot: Depot, number: int) -> Asset:
    """With no history here but what the old books say."""
    train, delivered = depot.add(new_train(number, CARS)), 60 + number * 37 % 110
    days = {
        **dict.fromkeys(ON_DELIVERY, delivered),
        "train.commission_inspection": 20 + number * 11 % 40,
        "wheelset.measurement": 5 + number * 17 % 50,
        "maintenance.to3": 1 + number % 5,
        "maintenance.to1": 0,
    }
    depot.enter_earlier_service(train, [(work, ago, ago * 14 * KMH) for work, ago in days.items()])
    return train


def line_up(depot: Depot, trains: Sequence[Asset], routes: list[RouteTimes]) -> None:
    """Each takes the next route, and those left over are the reserve."""
    who: dict[str, Any] = {"by": depot.register.people[depot.foreman], "now": depot.now}
    save_timetable(unit=trains[0].unit, weekdays=routes, **who)
    numbers = [*(each.route for each in routes), *[""] * len(trains)]
    changes = [
        (train, {"route": numbers[index], "track": str(index * 3 % len(trains) + 1)})
        for index, train in enumerate(trains)
    ]
    allocate(changes=changes, **who)


def release_yesterday(depot: Depot, train: Asset, route: RouteTimes, now: datetime) -> Entry:
    calendar, back = Metro.objects.get().calendar, route.returns_at or time()
    day = calendar.date_of(now) - timedelta(days=1)
    depot.now = calendar.at(day, time(4))
    return depot.release(
        train,
        accepted=False,
        route=route.route,
        departs_at=calendar.at(day, route.departs_at),
        returns_at=calendar.at(day + timedelta(days=back < route.departs_at), back),
    )


def turn_of(train: Asset, now: datetime) -> dict[str, Any]:
    """By the timetable, as `release_train` takes it."""
    row = row_of(train, metro=Metro.objects.get(), now=now)
    times = {"departs_at": row.asked.departs_at, "returns_at": row.asked.returns_at}
    return {"route": row.route, **times}


def work_half_the_night(depot: Depot, old: list[Asset], now: datetime) -> None:
    depot.now, routes = now - timedelta(days=2), timetable(ROUTES)
    trains = [add_new_train(depot, number) for number in NUMBERS]
    in_order = sorted([*old, *trains], key=lambda train: LINE_UP.index(int(train.number)))
    line_up(depot, in_order, routes)
    releases = {
        train: release_yesterday(depot, train, route, now)
        for train, route in zip(in_order, routes, strict=False)
        if train not in (*old, *trains[:RELEASED])
    }
    depot.now = now - timedelta(hours=3)
    for train in trains[RELEASED:][:RUNS_ENTERED]:
        depot.run(train, 17, releases[train])
    for index, train in enumerate(trains[:MAINTAINED]):
        depot.now = now - timedelta(minutes=160 - 8 * index)
        _inspect(depot, train, is_approved=index < RELEASED)
    depot.now = now - timedelta(minutes=30)
    for index, train in enumerate(trains[:RELEASED]):
        depot.release(train, accepted=index < ACCEPTED, **turn_of(train, depot.now))


def _inspect(depot: Depot, train: Asset, *, is_approved: bool) -> None:
    found = {
        "1113": ({"doors_severity": "unfit"}, _("The third door on the right does not close")),
        "1166": ({"compressor_severity": "defect"}, _("The compressor knocks as it starts")),
    }
    readings, notes = {}, {}
    for car in train.fitted:
        fault, notes[car] = found.get(car.number, ({}, ""))
        readings[car] = {"faults": [], **fault}
    signers = [depot.fitter, *[depot.foreman] * is_approved]
    depot.record("maintenance.to1", readings, *signers, notes=notes)
